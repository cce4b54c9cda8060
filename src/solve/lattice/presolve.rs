//! Exact steps that shrink a system: equalities are solved over the integers, constraints on the
//! same sum are merged, and a variable that can always be chosen goes with its constraints.
//!
//! The first two are not those of `linear`, on which the Omega test runs: under `--verify` that is the
//! judge of this solver, so they share no arithmetic.

use super::system::{BoundedSum, Premise, Premises, SumSystem};
use crate::logic::{Budget, Limited, Memo};
use crate::number::Int;
use crate::solve::simplex::sparse::{self, Change};
use crate::solve::simplex::{Side, SimplexVar, Term};

enum BackStep {
    /// The old value of the variable is its new value plus `Σ terms + constant`.
    Shift(SimplexVar, Vec<Term>, Int),
    /// The variable is chosen last, to meet these constraints.
    Choose(SimplexVar, Vec<BoundedSum>),
}

/// How to turn a solution of the smaller system into one of the original.
pub(super) struct BackSteps(Vec<BackStep>);

impl BackSteps {
    pub fn undo(self, point: &mut [Int]) {
        for step in self.0.into_iter().rev() {
            match step {
                BackStep::Shift(variable, terms, constant) => {
                    let change = sparse::value_at(&terms, point) + constant;
                    point[variable.index()] += change;
                }
                BackStep::Choose(variable, constraints) => {
                    constraints.iter().for_each(|constraint| meet(constraint, variable, point));
                }
            }
        }
    }
}

/// Moves `variable` as little as makes `constraint` hold.
fn meet(constraint: &BoundedSum, variable: SimplexVar, point: &mut [Int]) {
    let value = sparse::value_at(&constraint.terms, point);
    if let Some(factor) = sparse::coefficient(&constraint.terms, variable)
        && let Some((side, bound)) =
            constraint.sides().find(|(side, bound)| side.excludes(&bound.value, &value))
    {
        point[variable.index()] += side.times(factor).divide(&(&bound.value - value), factor);
    }
}

struct Presolver<'a> {
    /// One that is gone has no terms.
    constraints: Vec<BoundedSum>,
    /// By variable: the constraints that it is in, and perhaps some that it has left.
    occurrences: Vec<Vec<usize>>,
    equalities: Vec<usize>,
    steps: Vec<BackStep>,
    spare: Vec<Term>,
    premises: &'a mut Premises,
    budget: &'a Budget,
}

/// The constraints that are left have coprime coefficients and distinct sums, and none is an equality.
pub(super) fn presolve(
    system: SumSystem,
    premises: &mut Premises,
    budget: &Budget,
) -> Limited<Result<(Vec<BoundedSum>, BackSteps), Premise>> {
    let mut occurrences = vec![Vec::new(); system.variables];
    for (at, constraint) in system.constraints.iter().enumerate() {
        budget.tick(2 + constraint.terms.len())?;
        constraint.terms.iter().for_each(|term| occurrences[term.0.index()].push(at));
    }
    let (equalities, steps, spare) = (Vec::new(), Vec::new(), Vec::new());
    let mut presolver = Presolver {
        constraints: system.constraints,
        occurrences,
        equalities,
        steps,
        spare,
        premises,
        budget,
    };
    loop {
        if let Err(premise) = presolver.merge()? {
            return Ok(Err(premise));
        }
        if presolver.equalities.is_empty() {
            break;
        }
        while let Some(at) = presolver.equalities.pop() {
            if let Err(premise) = presolver.solve_equality(at)? {
                return Ok(Err(premise));
            }
        }
    }
    presolver.drop_unhindered_variables()?;
    presolver.constraints.retain(|constraint| !constraint.terms.is_empty());
    Ok(Ok((presolver.constraints, BackSteps(presolver.steps))))
}

impl Presolver<'_> {
    /// Tightens every constraint, merges those on the same sum, and lists the equalities.
    fn merge(&mut self) -> Limited<Result<(), Premise>> {
        let mut first_with: Memo<Vec<Term>, usize> = Memo::default();
        for at in 0..self.constraints.len() {
            self.budget.tick(4 + 2 * self.constraints[at].terms.len())?;
            let mut outcome = self.constraints[at].tighten(self.premises);
            let first = *first_with.entry(self.constraints[at].terms.clone()).or_insert(at);
            if first != at && outcome.is_ok() && !self.constraints[at].terms.is_empty() {
                let twin = std::mem::take(&mut self.constraints[at]);
                twin.sides().for_each(|(side, bound)| self.constraints[first].restrict(side, bound.clone()));
                outcome = self.constraints[first].tighten(self.premises);
            }
            if outcome.is_err() {
                return Ok(outcome);
            }
        }
        let is_equality = |constraint: &BoundedSum| !constraint.terms.is_empty() && constraint.is_equality();
        self.equalities =
            (0..self.constraints.len()).filter(|&at| is_equality(&self.constraints[at])).collect();
        // Short ones first: they cause the least fill.
        self.equalities.sort_by_key(|&at| std::cmp::Reverse(self.constraints[at].terms.len()));
        Ok(Ok(()))
    }

    /// Euclid's algorithm on the coefficients, by changes of variable, until one is ±1.
    fn solve_equality(&mut self, at: usize) -> Limited<Result<(), Premise>> {
        loop {
            if let Err(premise) = self.constraints[at].tighten(self.premises) {
                return Ok(Err(premise));
            }
            let equality = &self.constraints[at];
            let least = equality
                .terms
                .iter()
                .min_by_key(|term| (term.1.abs(), self.occurrences[term.0.index()].len()));
            let (Some((variable, factor)), [Some(lower), Some(upper)]) = (least.cloned(), &equality.bounds)
            else {
                return Ok(Ok(()));
            };
            let quotient = |number: &Int| number.div_nearest(&factor.abs()) * factor.signum();
            let constant = quotient(&lower.value);
            let terms = equality.terms.iter().map(|(other, number)| (*other, -quotient(number)));
            if factor.is_unit() {
                // The variable's own term is -1, which cancels it everywhere.
                let (terms, premise) = (terms.collect(), self.premises.join(lower.reason, upper.reason));
                self.constraints[at] = BoundedSum::default();
                return self.shift(variable, terms, constant, premise).map(Ok);
            }
            let terms = terms.filter(|term| term.0 != variable && !term.1.is_zero()).collect();
            self.shift(variable, terms, constant, Premise::NONE)?;
        }
    }

    /// Puts `variable + Σ terms + constant` for `variable`.
    fn shift(
        &mut self,
        variable: SimplexVar,
        terms: Vec<Term>,
        constant: Int,
        premise: Premise,
    ) -> Limited<()> {
        let affected = self.constraints_with(variable).to_vec();
        for at in affected {
            let constraint = &mut self.constraints[at];
            let Some(factor) = sparse::coefficient(&constraint.terms, variable).cloned() else { continue };
            let note = |other: SimplexVar, change| {
                if let Change::Appeared = change {
                    self.occurrences[other.index()].push(at);
                }
            };
            let work =
                sparse::combine((&Int::ONE, &mut constraint.terms), (&factor, &terms), &mut self.spare, note);
            for bound in constraint.bounds.iter_mut().flatten() {
                bound.value -= &factor * &constant;
                bound.reason = self.premises.join(bound.reason, premise);
            }
            self.budget.tick(4 + work)?;
        }
        self.steps.push(BackStep::Shift(variable, terms, constant));
        Ok(())
    }

    fn constraints_with(&mut self, variable: SimplexVar) -> &[usize] {
        let list = &mut self.occurrences[variable.index()];
        list.retain(|&at| sparse::position(&self.constraints[at].terms, variable).is_some());
        list.sort_unstable();
        list.dedup();
        list
    }

    fn drop_unhindered_variables(&mut self) -> Limited<()> {
        let mut pending: Vec<SimplexVar> = (0..self.occurrences.len()).map(SimplexVar::at).collect();
        let mut is_pending = vec![true; pending.len()];
        while let Some(variable) = pending.pop() {
            is_pending[variable.index()] = false;
            let list = self.constraints_with(variable).to_vec();
            self.budget.tick(2 + 2 * list.len())?;
            if list.is_empty() || !self.is_unhindered(variable, &list) {
                continue;
            }
            let dropped: Vec<BoundedSum> =
                list.iter().map(|&at| std::mem::take(&mut self.constraints[at])).collect();
            for (other, _) in dropped.iter().flat_map(|constraint| &constraint.terms) {
                if !std::mem::replace(&mut is_pending[other.index()], true) {
                    pending.push(*other);
                }
            }
            self.steps.push(BackStep::Choose(variable, dropped));
        }
        Ok(())
    }

    /// Whether the variable is bounded on one side only, or is in one constraint that it cannot step over.
    fn is_unhindered(&self, variable: SimplexVar, list: &[usize]) -> bool {
        let mut is_bounded = [false; 2];
        for constraint in list.iter().map(|&at| &self.constraints[at]) {
            let Some(factor) = sparse::coefficient(&constraint.terms, variable) else { continue };
            if list.len() == 1 && constraint.width().is_some_and(|width| width + 1 >= factor.abs()) {
                return true;
            }
            constraint.sides().for_each(|(side, _)| is_bounded[Side::times(side, factor) as usize] = true);
        }
        is_bounded != [true; 2]
    }
}
