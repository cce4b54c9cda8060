//! The proof that a relation has only pairs which some run connects.
//!
//! That every pair has a last step within the relation is no proof: `x' > x` passes that test for
//! `x' = x + 1`, but so does `true`. The count rules out the endless chain of last steps.

use super::space::{StateSpace, at_least, with_value};
use crate::eliminate::decide;
use crate::logic::{Limited, Linear, Prop, Store, Var};

/// The claim that for every `count ≥ 1`, a pair in `counted` is in `base`, or is a pair of the count before,
/// if that is positive, followed by `step`. So all of them are in `base` followed by any number of steps.
pub(crate) struct Induction {
    pub(super) space: StateSpace,
    pub(super) count: Var,
    pub(super) counted: Prop,
    pub(super) base: Prop,
    pub(super) step: Prop,
}

impl Induction {
    /// A formula that has no solution exactly if the claim is true.
    pub fn counterexample(&self, store: &mut Store) -> Limited<Prop> {
        let earlier = with_value(store, self.counted, self.count, Linear::var(self.count).plus(-1))?;
        let extended = [at_least(store, self.count, 2), self.space.chain(store, earlier, self.step)?];
        let extended = store.and(extended);
        let is_positive = at_least(store, self.count, 1);
        Ok(store.and([is_positive, self.counted, !self.base, !extended]))
    }

    pub(super) fn holds(&self, store: &mut Store) -> Limited<bool> {
        let counterexample = self.counterexample(store)?;
        Ok(decide(store, counterexample)?.is_none())
    }
}
