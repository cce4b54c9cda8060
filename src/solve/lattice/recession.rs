//! Separates the constraints whose sums are bounded from those that can be left behind.
//!
//! The directions in which one can move for ever form a cone. A sum is bounded exactly if it is zero
//! on the whole cone, and one direction moves strictly away from all the other constraints. So any
//! integer solution of the bounded constraints extends to the whole system. The split is from
//! Bromberger, "A Reduction from Unbounded Linear Mixed Arithmetic Problems into Bounded Problems".

use super::system::{BoundedSum, SumSystem};
use crate::logic::{Budget, Limited};
use crate::number::{Int, Rational};
use crate::solve::simplex::{Side, Simplex, SimplexVar, sparse};

pub(super) struct Recession {
    /// By constraint.
    pub is_bounded: Vec<bool>,
    /// Leaves the bounded sums as they are, and takes every other away from its bound.
    direction: Vec<Int>,
}

impl Recession {
    /// Asks for a direction that is strict for all constraints. Those in the explanation of a failure
    /// add up to zero, so they are the cone's implied equalities; they are fixed, and it asks again.
    pub fn of(system: &SumSystem, budget: &Budget) -> Limited<Recession> {
        let mut is_bounded: Vec<bool> =
            system.constraints.iter().map(|each| each.width().is_some()).collect();
        let mut simplex = Simplex::<usize>::default();
        let variables: Vec<SimplexVar> = (0..system.variables).map(|_| simplex.add_variable()).collect();
        let sums: Vec<SimplexVar> =
            system.constraints.iter().map(|each| simplex.add_sum(&each.terms)).collect();
        while is_bounded.contains(&false) {
            budget.tick(4 * sums.len())?;
            simplex.undo(0);
            for (at, constraint) in system.constraints.iter().enumerate() {
                for side in Side::BOTH {
                    if is_bounded[at] {
                        simplex.restrict(sums[at], side, &Int::ZERO, at);
                    } else if constraint.bound(side).is_some() {
                        simplex.restrict(sums[at], side, &Int::from(-side.outward()), at);
                    }
                }
            }
            if simplex.check(budget)? {
                let direction =
                    integer_multiple(variables.iter().map(|&variable| simplex.value(variable)).collect());
                return Ok(Recession { is_bounded, direction });
            }
            simplex.explanation().iter().for_each(|&at| is_bounded[at] = true);
        }
        Ok(Recession { is_bounded, direction: Vec::new() })
    }

    /// Moves a solution of the bounded constraints just far enough to meet the `others`.
    pub fn extend(&self, point: &mut [Int], others: &[BoundedSum]) {
        let steps = others.iter().flat_map(|constraint| {
            let value = sparse::value_at(&constraint.terms, point);
            let speed = sparse::value_at(&constraint.terms, &self.direction);
            constraint.sides().map(move |(_, bound)| (&bound.value - &value).div_ceil(&speed))
        });
        let steps = steps.max().unwrap_or_default();
        point.iter_mut().zip(&self.direction).for_each(|(value, step)| *value += step * &steps);
    }
}

/// The shortest integer vector in the same direction, which is not zero.
fn integer_multiple(vector: Vec<Rational>) -> Vec<Int> {
    let scale = vector.iter().fold(Int::ONE, |scale, value| scale.lcm(&value.denominator));
    let scaled: Vec<Int> =
        vector.iter().map(|value| scale.div_floor(&value.denominator) * &value.numerator).collect();
    let common = scaled.iter().fold(Int::ZERO, |common, value| common.gcd(value));
    scaled.iter().map(|value| value.div_floor(&common)).collect()
}
