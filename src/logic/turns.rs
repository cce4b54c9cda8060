//! Lets techniques take turns, where each is hopeless on some inputs and no one can tell which.

use super::{Limited, Store};

/// A technique, and the ticks of its first turn.
pub(crate) type Contender<C> = (C, u64);

impl Store {
    /// The first result, and who had it. Turns go round in order, and double with each round, so a
    /// contender that starts afresh each time loses at most half of its ticks.
    ///
    /// `turn` gives `None` to withdraw for good. Precondition: some contender never withdraws.
    pub fn take_turns<C: Copy, T>(
        &mut self,
        contenders: impl IntoIterator<Item = Contender<C>>,
        mut turn: impl FnMut(&mut Store, C) -> Limited<Option<T>>,
    ) -> Limited<(C, T)> {
        let mut queue: std::collections::VecDeque<Contender<C>> = contenders.into_iter().collect();
        loop {
            let (contender, ticks) = queue.pop_front().expect("some contender never withdraws");
            match self.attempt(ticks, |store| turn(store, contender))? {
                Some(Some(result)) => return Ok((contender, result)),
                Some(None) => {}
                None => queue.push_back((contender, ticks.saturating_mul(2).max(1))),
            }
        }
    }
}
