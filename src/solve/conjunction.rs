//! What the Omega test and CUTSAT++ take and give: a conjunction, and a solution or a conflict.

use std::ops::BitOrAssign;

use smallvec::SmallVec;

use crate::linear::Congruence;
use crate::logic::{Linear, Model, Set, Var};
use crate::number::Int;

/// The input constraints that something follows from, as a set of the caller's numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Origins(SmallVec<[u64; 2]>);

impl Origins {
    pub fn single(number: usize) -> Origins {
        let mut words = SmallVec::from_elem(0, number / 64);
        words.push(1 << (number % 64));
        Origins(words)
    }

    pub fn contains(&self, number: usize) -> bool {
        self.0.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    /// A number that is greater than all in the set.
    pub fn end(&self) -> usize {
        64 * self.0.len()
    }

    pub fn with(&self, other: &Origins) -> Origins {
        let mut union = self.clone();
        union |= other;
        union
    }
}

impl BitOrAssign<&Origins> for Origins {
    fn bitor_assign(&mut self, other: &Origins) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }
}

/// `term ≤ 0`
#[derive(Clone, Debug)]
pub(super) struct Inequality {
    pub term: Linear,
    pub origins: Origins,
}

impl Inequality {
    /// Adds a multiple of `other`. The factor is not negative.
    pub fn add(&mut self, factor: &Int, other: &Inequality) {
        self.term = self.term.add_scaled(factor, &other.term);
        self.origins |= &other.origins;
    }

    /// An estimate for the memory cap.
    pub fn bytes(&self) -> usize {
        size_of::<Inequality>() + self.weight() * size_of::<(Var, Int)>() + size_of_val(&self.origins.0[..])
    }

    /// The ticks that one pass over this costs. Long numbers count, for they grow without bound.
    pub fn weight(&self) -> usize {
        self.term.terms().iter().map(|term| 1 + (term.1.bits() as usize / 64) * 16).sum::<usize>() + 2
    }
}

/// A congruence, and what it follows from.
#[derive(Clone, Debug)]
pub(super) struct Divisibility {
    pub congruence: Congruence,
    pub origins: Origins,
}

/// Every variable in it counts as a plain one.
#[derive(Clone, Debug, Default)]
pub(super) struct Conjunction {
    pub inequalities: Vec<Inequality>,
    pub divisibilities: Vec<Divisibility>,
}

impl Conjunction {
    /// In the order of their first occurrence.
    pub fn vars(&self) -> Set<Var> {
        let inequalities = self.inequalities.iter().map(|inequality| &inequality.term);
        let congruences = self.divisibilities.iter().map(|divisibility| &divisibility.congruence.term);
        inequalities.chain(congruences).flat_map(Linear::vars).collect()
    }
}

#[derive(Clone, Debug)]
pub(super) enum Finding {
    Solution(Model),
    /// These input constraints, with those that have no number, contradict each other.
    Conflict(Origins),
}
