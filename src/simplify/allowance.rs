//! The ticks of a step whose cost must stay in proportion to what it saves.

use crate::logic::Store;
use crate::tuning::tuning;

/// A step starts with a part of its ticks, and earns the rest by finding something.
pub(super) struct Allowance {
    /// The tick at which to stop, unless there is a success before.
    end: u64,
    /// The tick at which to stop in any case.
    limit: u64,
    reward: u64,
}

impl Allowance {
    pub fn new(store: &Store, ticks: u64) -> Allowance {
        let now = store.budget().spent();
        let settings = &tuning().simplify;
        let advance = ticks / settings.advance_share;
        Allowance {
            end: now.saturating_add(advance),
            limit: now.saturating_add(ticks),
            reward: ticks / settings.reward_share,
        }
    }

    pub fn left(&self, store: &Store) -> u64 {
        self.end.saturating_sub(store.budget().spent())
    }

    pub fn reward(&mut self) {
        self.end = self.limit.min(self.end.saturating_add(self.reward));
    }
}
