//! Lets techniques take turns, where each is hopeless on some inputs and no one can tell which.

use std::collections::VecDeque;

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
        turn: impl FnMut(&mut Store, C) -> Limited<Option<T>>,
    ) -> Limited<(C, T)> {
        self.take_turns_for_best(contenders, turn, |_, _| Ok(0))
    }

    /// As [`Store::take_turns`], but the others may go on after the first result. `overtime` rates a
    /// result by the ticks that a better one would be worth, counted from the first. The least wins.
    pub fn take_turns_for_best<C: Copy, T>(
        &mut self,
        contenders: impl IntoIterator<Item = Contender<C>>,
        mut turn: impl FnMut(&mut Store, C) -> Limited<Option<T>>,
        mut overtime: impl FnMut(&Store, &T) -> Limited<u64>,
    ) -> Limited<(C, T)> {
        let mut queue: VecDeque<Contender<C>> = contenders.into_iter().collect();
        let mut best = self.next_result(&mut queue, &mut turn)?.expect("some contender never withdraws");
        let mut least = overtime(self, &best.1)?;
        let start = self.budget().spent();
        while let left @ 1.. = least.saturating_sub(self.budget().spent() - start) {
            let next = self.attempt(left, |store| store.next_result(&mut queue, &mut turn))?;
            let Some(next) = next.flatten() else { break };
            let ticks = overtime(self, &next.1)?;
            if ticks < least {
                (best, least) = (next, ticks);
            }
        }
        Ok(best)
    }

    /// A contender leaves the queue with its result. `None` if the queue runs empty.
    fn next_result<C: Copy, T>(
        &mut self,
        queue: &mut VecDeque<Contender<C>>,
        turn: &mut impl FnMut(&mut Store, C) -> Limited<Option<T>>,
    ) -> Limited<Option<(C, T)>> {
        while let Some((contender, ticks)) = queue.pop_front() {
            match self.attempt(ticks, |store| turn(store, contender))? {
                Some(Some(result)) => return Ok(Some((contender, result))),
                Some(None) => {}
                None => queue.push_back((contender, ticks.saturating_mul(2).max(1))),
            }
        }
        Ok(None)
    }
}
