//! The bounds on the guarded variables, in the order in which they were found.
//!
//! A *time* is a length of the trail: the bounds at time `t` are those of its first `t` entries.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::logic::{Linear, Map, Var};
use crate::number::Int;
use crate::solve::conjunction::{Divisibility, Inequality};
use crate::solve::simplex::Side;

#[derive(Clone)]
pub(super) enum GuardedConstraint {
    Inequality(Rc<Inequality>),
    Divisibility(Rc<Divisibility>),
}

impl GuardedConstraint {
    pub fn term(&self) -> &Linear {
        match self {
            GuardedConstraint::Inequality(inequality) => &inequality.term,
            GuardedConstraint::Divisibility(divisibility) => &divisibility.congruence.term,
        }
    }
}

pub(super) struct BoundChange {
    pub var: Var,
    pub side: Side,
    pub value: Int,
    /// The constraint that propagated this bound; `None` for a decision.
    pub reason: Option<GuardedConstraint>,
    /// The justification, derived when an analysis first needs it.
    pub tight: OnceCell<Inequality>,
    /// The entry that this one improves on.
    previous: Option<usize>,
}

/// Invariant: no lower bound exceeds its upper bound.
#[derive(Default)]
pub(super) struct Trail {
    entries: Vec<BoundChange>,
    /// For each variable, its newest entry on either side.
    newest: Map<Var, [Option<usize>; 2]>,
}

impl Trail {
    pub fn declare(&mut self, var: Var) {
        self.newest.insert(var, [None; 2]);
    }

    pub fn now(&self) -> usize {
        self.entries.len()
    }

    pub fn entry(&self, index: usize) -> &BoundChange {
        &self.entries[index]
    }

    pub fn push(&mut self, var: Var, side: Side, value: Int, reason: Option<GuardedConstraint>) {
        let previous = self.newest[&var][side as usize].replace(self.entries.len());
        self.entries.push(BoundChange { var, side, value, reason, tight: OnceCell::new(), previous });
    }

    pub fn rewind(&mut self, time: usize) {
        for entry in self.entries.drain(time..).rev() {
            self.newest[&entry.var][entry.side as usize] = entry.previous;
        }
    }

    /// The present bound. Only while its guards are being added does a variable lack one.
    pub fn try_bound(&self, var: Var, side: Side) -> Option<&Int> {
        self.newest[&var][side as usize].map(|index| &self.entries[index].value)
    }

    pub fn bound(&self, var: Var, side: Side) -> &Int {
        self.try_bound(var, side).expect("a guarded variable has both bounds")
    }

    pub fn is_fixed(&self, var: Var) -> bool {
        self.bound(var, Side::Lower) == self.bound(var, Side::Upper)
    }

    /// The entry that bounds `var` at `time`.
    pub fn index_at(&self, var: Var, side: Side, time: usize) -> usize {
        std::iter::successors(self.newest[&var][side as usize], |&index| self.entries[index].previous)
            .find(|&index| index < time)
            .expect("a bound is used only after it was found")
    }

    /// The least value of `term` at `time`.
    pub fn least(&self, term: &Linear, time: usize) -> Int {
        term.terms().iter().fold(term.constant.clone(), |sum, (var, factor)| {
            sum + factor * &self.entries[self.index_at(*var, Side::Lower.times(factor), time)].value
        })
    }

    /// The newest of the entries on which the least value of `term` rests at `time`.
    pub fn newest_support(&self, term: &Linear, time: usize) -> Option<usize> {
        term.terms().iter().map(|(var, factor)| self.index_at(*var, Side::Lower.times(factor), time)).max()
    }
}
