//! Conjunctions of linear constraints, and the premises that their bounds rest on.

use crate::logic::{Budget, Limited};
use crate::number::Int;
use crate::solve::simplex::{Bound, Side, SimplexVar, Term, sparse};

/// A set of given bounds: none, one, or the union of two earlier sets in a [`Premises`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::solve) struct Premise(u32);

impl Premise {
    pub const NONE: Premise = Premise(0);

    pub fn given(index: usize) -> Premise {
        Premise(index as u32 + 1)
    }
}

pub(super) struct Premises {
    given: usize,
    unions: Vec<[Premise; 2]>,
}

impl Premises {
    pub fn new(given: usize) -> Premises {
        Premises { given, unions: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.unions[..])
    }

    pub fn join(&mut self, first: Premise, second: Premise) -> Premise {
        if first == Premise::NONE || second == Premise::NONE || first == second {
            return first.max(second);
        }
        self.unions.push([first, second]);
        Premise((self.given + self.unions.len()) as u32)
    }

    pub fn join_all(&mut self, premises: &[Premise]) -> Premise {
        premises.iter().fold(Premise::NONE, |all, &premise| self.join(all, premise))
    }

    /// The indices of the given bounds in a set.
    pub fn members(&self, set: Premise) -> Vec<usize> {
        let mut reached = vec![false; 1 + self.given + self.unions.len()];
        reached[set.0 as usize] = true;
        for (at, parts) in self.unions.iter().enumerate().rev() {
            if reached[1 + self.given + at] {
                parts.iter().for_each(|part| reached[part.0 as usize] = true);
            }
        }
        (0..self.given).filter(|at| reached[1 + at]).collect()
    }
}

/// A value for each variable of a system, or the premises that rule one out.
pub(super) type PointOrCore = Result<Vec<Int>, Premise>;

/// `lower ≤ Σ terms ≤ upper`
#[derive(Clone, Debug, Default)]
pub(in crate::solve) struct BoundedSum {
    pub terms: Vec<Term>,
    pub bounds: [Option<Bound<Premise>>; 2],
}

impl BoundedSum {
    pub fn bound(&self, side: Side) -> Option<&Bound<Premise>> {
        self.bounds[side as usize].as_ref()
    }

    /// The bounds that are there.
    pub fn sides(&self) -> impl Iterator<Item = (Side, &Bound<Premise>)> {
        Side::BOTH.into_iter().filter_map(|side| Some((side, self.bound(side)?)))
    }

    /// `upper - lower`
    pub fn width(&self) -> Option<Int> {
        Some(&self.bound(Side::Upper)?.value - &self.bound(Side::Lower)?.value)
    }

    pub fn is_equality(&self) -> bool {
        matches!(&self.bounds, [Some(lower), Some(upper)] if lower.value == upper.value)
    }

    pub fn holds_at(&self, point: &[Int]) -> bool {
        let value = sparse::value_at(&self.terms, point);
        self.sides().all(|(side, bound)| !side.excludes(&bound.value, &value))
    }

    /// Takes `bound` if it is tighter than the present one.
    pub fn restrict(&mut self, side: Side, bound: Bound<Premise>) {
        if self.bound(side).is_none_or(|old| side.excludes(&bound.value, &old.value)) {
            self.bounds[side as usize] = Some(bound);
        }
    }

    /// Divides by the gcd of the coefficients, and rounds the bounds inwards. Fails if no integer is left.
    pub(super) fn tighten(&mut self, premises: &mut Premises) -> Result<(), Premise> {
        if self.terms.is_empty() {
            let broken = self.sides().find(|(side, bound)| side.excludes(&bound.value, &Int::ZERO));
            return broken.map_or(Ok(()), |(_, bound)| Err(bound.reason));
        }
        let divisor = sparse::make_primitive(&mut self.terms);
        if divisor.is_negative() {
            self.bounds.swap(0, 1);
        }
        for (side, bound) in Side::BOTH.into_iter().zip(&mut self.bounds) {
            if let Some(bound) = bound.as_mut().filter(|_| !divisor.is_one()) {
                bound.value = side.divide(&bound.value, &divisor);
            }
        }
        match &self.bounds {
            [Some(lower), Some(upper)] if lower.value > upper.value => {
                Err(premises.join(lower.reason, upper.reason))
            }
            _ => Ok(()),
        }
    }
}

/// Constraints on the variables `0..variables`.
#[derive(Clone, Debug)]
pub(super) struct SumSystem {
    pub variables: usize,
    pub constraints: Vec<BoundedSum>,
}

impl SumSystem {
    /// Numbers the variables that occur from 0, in their order. Also returns what they were.
    pub fn compact(
        mut constraints: Vec<BoundedSum>,
        budget: &Budget,
    ) -> Limited<(SumSystem, Vec<SimplexVar>)> {
        let terms = constraints.iter().flat_map(|constraint| &constraint.terms);
        let mut originals: Vec<SimplexVar> = terms.map(|term| term.0).collect();
        budget.tick(4 + originals.len())?;
        originals.sort_unstable();
        originals.dedup();
        for term in constraints.iter_mut().flat_map(|constraint| &mut constraint.terms) {
            term.0 = SimplexVar::at(originals.partition_point(|&original| original < term.0));
        }
        Ok((SumSystem { variables: originals.len(), constraints }, originals))
    }

    pub fn holds_at(&self, point: &[Int]) -> bool {
        self.constraints.iter().all(|constraint| constraint.holds_at(point))
    }
}
