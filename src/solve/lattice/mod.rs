//! Decides a conjunction of linear constraints over the integers, and always ends.
//!
//! After Lenstra: solve the equalities, set aside what is unbounded, find a direction in which the
//! rest is thin, and try each integer hyperplane across it. Every recursive call has fewer variables,
//! or as many and fewer constraints. If even the thinnest direction is wide then there is a solution
//! near the middle, where the search starts; so the cost follows the digits of the coefficients, not
//! their values.

mod presolve;
mod recession;
mod reduce;
mod relaxation;
mod system;

use super::simplex::{Bound, Side, SimplexVar, Term};
use crate::logic::{Budget, Limited, deep};
use crate::number::Int;
use crate::tuning::tuning;
use recession::Recession;
use relaxation::Relaxation;
pub(super) use system::{BoundedSum, Premise};
use system::{PointOrCore, Premises, SumSystem};

/// The basis in which the solver begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    AsGiven,
    /// For a dense system, whose pivots then run on far shorter numbers.
    Reduced,
}

pub(super) enum Solvability {
    /// A value for each variable that occurs.
    Solution(Vec<Term>),
    /// The indices of given premises that cannot hold together.
    Contradiction(Vec<usize>),
}

/// The bounds rest on the premises given as `0..premises`.
pub(super) fn solve(
    constraints: Vec<BoundedSum>,
    premises: usize,
    start: Start,
    budget: &Budget,
) -> Limited<Solvability> {
    let (system, originals) = SumSystem::compact(constraints, budget)?;
    let mut solver = Lenstra { premises: Premises::new(premises), budget };
    let outcome = match start {
        Start::AsGiven => solver.decide(system)?,
        Start::Reduced => {
            let largest = |constraint: &BoundedSum| constraint.terms.iter().map(|term| term.1.abs()).max();
            let widths: Vec<Int> = system.constraints.iter().filter_map(largest).collect();
            let (reduced, basis) = reduce::reduce(&system, &widths, budget)?;
            solver.decide(reduced)?.map(|point| basis.old_point(&point))
        }
    };
    Ok(match outcome {
        Ok(point) => Solvability::Solution(originals.into_iter().zip(point).collect()),
        Err(premise) => Solvability::Contradiction(solver.premises.members(premise)),
    })
}

/// The greatest value of `objective` at a rational solution, rounded down. There must be a solution.
pub(super) fn ceiling(
    mut constraints: Vec<BoundedSum>,
    objective: Vec<Term>,
    budget: &Budget,
) -> Limited<Option<Int>> {
    constraints.push(BoundedSum { terms: objective, bounds: [None, None] });
    let (system, _) = SumSystem::compact(constraints, budget)?;
    let relaxation = Relaxation::new(&system, budget);
    let objective = relaxation.sums[system.constraints.len() - 1];
    relaxation.ceiling(objective)
}

struct Lenstra<'a> {
    premises: Premises,
    budget: &'a Budget,
}

impl Lenstra<'_> {
    fn decide(&mut self, system: SumSystem) -> Limited<PointOrCore> {
        self.budget.fits(self.premises.bytes())?;
        let mut point = vec![Int::ZERO; system.variables];
        let (constraints, steps) = match presolve::presolve(system, &mut self.premises, self.budget)? {
            Ok(smaller) => smaller,
            Err(premise) => return Ok(Err(premise)),
        };
        let (system, originals) = SumSystem::compact(constraints, self.budget)?;
        Ok(deep(|| self.decide_inequalities(system))?.map(|values| {
            originals.iter().zip(values).for_each(|(variable, value)| point[variable.index()] = value);
            steps.undo(&mut point);
            point
        }))
    }

    /// Cheapest first: rounding, then dropping what is unbounded, and only then measuring and reducing.
    fn decide_inequalities(&mut self, system: SumSystem) -> Limited<PointOrCore> {
        let mut relaxation = Relaxation::new(&system, self.budget);
        if let Some(outcome) = relaxation.solve_or_round(&mut self.premises)? {
            return Ok(outcome);
        }
        let recession = Recession::of(&system, self.budget)?;
        if recession.is_bounded.contains(&false) {
            let mut is_bounded = recession.is_bounded.iter();
            let (constraints, others): (Vec<_>, Vec<_>) =
                system.constraints.into_iter().partition(|_| is_bounded.next() == Some(&true));
            let mut outcome = self.decide(SumSystem { variables: system.variables, constraints })?;
            outcome.iter_mut().for_each(|point| recession.extend(point, &others));
            return Ok(outcome);
        }

        // How far each sum really gets from its bounds. If not a whole step, it is an implied equality.
        let mut measured = system.clone();
        for (at, constraint) in system.constraints.iter().enumerate() {
            for (side, _) in constraint.sides() {
                let reach = relaxation.extreme(relaxation.sums[at], !side, &mut self.premises)?;
                measured.constraints[at].restrict(!side, reach.expect("every sum is bounded"));
            }
            if measured.constraints[at].width().is_some_and(|width| !width.is_positive()) {
                return self.decide(measured);
            }
        }

        if !tuning().solve.basis_reduction {
            return self.decide_reduced(&measured);
        }
        let widths: Vec<Int> = measured.constraints.iter().filter_map(BoundedSum::width).collect();
        let (reduced, basis) = reduce::reduce(&measured, &widths, self.budget)?;
        Ok(self.decide_reduced(&reduced)?.map(|point| basis.old_point(&point)))
    }

    /// Every constraint has both bounds. Branching mostly ends soon in a reduced basis; slicing always does.
    fn decide_reduced(&mut self, system: &SumSystem) -> Limited<PointOrCore> {
        let mut relaxation = Relaxation::new(system, self.budget);
        if let Some(outcome) = relaxation.solve_or_round(&mut self.premises)? {
            return Ok(outcome);
        }
        let nodes = tuning().solve.branches_per_square * system.variables * system.variables;
        if let Some(outcome) = relaxation.branch_and_bound(nodes, &mut self.premises)? {
            return Ok(outcome);
        }
        let last = SimplexVar::at(system.variables - 1);
        let mut thin = BoundedSum { terms: vec![(last, Int::ONE)], bounds: [None, None] };
        for side in Side::BOTH {
            thin.bounds[side as usize] = relaxation.extreme(last, side, &mut self.premises)?;
        }
        let candidates = std::iter::once(&thin).chain(&system.constraints);
        let thinnest = candidates.filter(|each| each.width().is_some()).min_by_key(|each| each.width());
        self.slice(system, thinnest.expect("a system without constraints has been solved"))
    }

    /// Tries each value that `across` allows its sum, from the middle outwards.
    fn slice(&mut self, system: &SumSystem, across: &BoundedSum) -> Limited<PointOrCore> {
        let [Some(lower), Some(upper)] = &across.bounds else { unreachable!("the direction is bounded") };
        let mut used = self.premises.join(lower.reason, upper.reason);
        let mut value = (&lower.value + &upper.value).div_floor(&Int::from(2));
        let mut step = Int::ONE;
        while lower.value <= value && value <= upper.value {
            let bound = Some(Bound { value: value.clone(), reason: Premise::NONE });
            let mut slice = system.clone();
            slice
                .constraints
                .push(BoundedSum { terms: across.terms.clone(), bounds: [bound.clone(), bound] });
            match self.decide(slice)? {
                Ok(point) => return Ok(Ok(point)),
                Err(premise) => used = self.premises.join(used, premise),
            }
            value += &step;
            step = -(&step + step.signum());
        }
        Ok(Err(used))
    }
}
