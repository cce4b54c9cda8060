//! A system without its integrality, and the quick ways from there to an integer point.

use super::system::{PointOrCore, Premise, Premises, SumSystem};
use crate::logic::{Budget, Limited};
use crate::number::Int;
use crate::solve::simplex::{Bound, Side, Simplex, SimplexVar, Term};
use crate::tuning::tuning;

pub(super) struct Relaxation<'a> {
    system: &'a SumSystem,
    pub simplex: Simplex<Premise>,
    /// The unknown that stands for each constraint's sum.
    pub sums: Vec<SimplexVar>,
    budget: &'a Budget,
}

/// A split `variable ≤ floor ∨ variable > floor` on the path of the search.
struct OpenSplit {
    variable: SimplexVar,
    side: Side,
    bound: Int,
    mark: usize,
    is_second: bool,
}

impl<'a> Relaxation<'a> {
    /// Has no bounds yet.
    pub fn new(system: &'a SumSystem, budget: &'a Budget) -> Relaxation<'a> {
        let mut relaxation = Relaxation { system, simplex: Simplex::default(), sums: Vec::new(), budget };
        for _ in 0..system.variables {
            relaxation.simplex.add_variable();
        }
        relaxation.sums =
            system.constraints.iter().map(|constraint| relaxation.name(&constraint.terms)).collect();
        relaxation
    }

    pub fn name(&mut self, terms: &[Term]) -> SimplexVar {
        match terms {
            [(variable, factor)] if factor.is_one() => *variable,
            _ => self.simplex.add_sum(terms),
        }
    }

    /// Whether the system has a rational solution once each bound is moved inwards by a margin.
    fn impose(&mut self, margin: impl Fn(&[Term]) -> Int) -> Limited<bool> {
        for (constraint, &sum) in self.system.constraints.iter().zip(&self.sums) {
            self.budget.tick(4 + constraint.terms.len())?;
            let margin = margin(&constraint.terms);
            for (side, bound) in constraint.sides() {
                if !self.simplex.restrict(sum, side, &(&bound.value - &margin * side.outward()), bound.reason)
                {
                    return Ok(false);
                }
            }
        }
        self.simplex.check(self.budget)
    }

    fn nearest_point(&self) -> Vec<Int> {
        (0..self.system.variables).map(|at| self.simplex.value(SimplexVar::at(at)).nearest()).collect()
    }

    /// Sets the system's bounds and solves it. If that leaves the question open, tries the unit cube
    /// test of Bromberger and Weidenbach: rounding changes a sum by at most half its 1-norm, so any
    /// solution that keeps this margin rounds to an integer one.
    pub fn solve_or_round(&mut self, premises: &mut Premises) -> Limited<Option<PointOrCore>> {
        if !self.impose(|_| Int::ZERO)? {
            return Ok(Some(Err(premises.join_all(self.simplex.explanation()))));
        }
        let point = self.nearest_point();
        if self.system.holds_at(&point) {
            return Ok(Some(Ok(point)));
        }

        let half_norm = |terms: &[Term]| {
            terms.iter().fold(Int::ZERO, |sum, term| sum + term.1.abs()).div_floor(&Int::from(2))
        };
        let mark = self.simplex.mark();
        let point = (tuning().solve.unit_cube && self.impose(half_norm)?).then(|| self.nearest_point());
        self.simplex.undo(mark);
        Ok(point.map(Ok))
    }

    /// The bound on one side of `unknown` over the rational solutions, of which there must be some.
    pub fn extreme(
        &mut self,
        unknown: SimplexVar,
        side: Side,
        premises: &mut Premises,
    ) -> Limited<Option<Bound<Premise>>> {
        let is_feasible = self.simplex.check(self.budget)?;
        debug_assert!(is_feasible);
        let value = self.simplex.optimise(unknown, side, self.budget)?;
        Ok(value.map(|value| Bound { value, reason: premises.join_all(self.simplex.explanation()) }))
    }

    /// Depth-first branch and bound, on the last variables first. `None` after `nodes` branches.
    pub fn branch_and_bound(
        &mut self,
        nodes: usize,
        premises: &mut Premises,
    ) -> Limited<Option<PointOrCore>> {
        let (start, mut path, mut used) = (self.simplex.mark(), Vec::<OpenSplit>::new(), Vec::new());
        for _ in 0..nodes {
            self.budget.tick(4 + self.system.variables)?;
            let mut branch = if self.simplex.check(self.budget)? {
                let mut variables = (0..self.system.variables).rev().map(SimplexVar::at);
                let Some(variable) = variables.find(|&variable| self.simplex.is_fractional(variable)) else {
                    return Ok(Some(Ok(self.nearest_point())));
                };
                let value = self.simplex.value(variable);
                let bound = value.nearest();
                let side = if bound == value.floor() { Side::Upper } else { Side::Lower };
                OpenSplit { variable, side, bound, mark: self.simplex.mark(), is_second: false }
            } else {
                used.extend_from_slice(self.simplex.explanation());
                used.sort_unstable();
                used.dedup();
                let Some(first) = std::iter::from_fn(|| path.pop()).find(|branch| !branch.is_second) else {
                    return Ok(Some(Err(premises.join_all(&used))));
                };
                self.simplex.undo(first.mark);
                OpenSplit {
                    side: !first.side,
                    bound: first.bound + first.side.outward(),
                    is_second: true,
                    ..first
                }
            };
            branch.mark = self.simplex.mark();
            // Both halves are open: the value lay strictly between two integers within the bounds.
            self.simplex.restrict(branch.variable, branch.side, &branch.bound, Premise::NONE);
            path.push(branch);
        }
        self.simplex.undo(start);
        Ok(None)
    }

    /// The greatest value of `objective`, rounded down, if the rational solutions have one.
    pub fn ceiling(mut self, objective: SimplexVar) -> Limited<Option<Int>> {
        let is_feasible = self.impose(|_| Int::ZERO)?;
        debug_assert!(is_feasible);
        self.simplex.optimise(objective, Side::Upper, self.budget)
    }
}
