//! What a conjunction says about one variable, sorted by kind.

use crate::linear::{Congruence, Splinters, cancel, coefficient};
use crate::logic::{Constraint, Limited, Linear, Prop, Store, Var};
use crate::number::Int;

/// The variable is a summand of every term here. A bound is a term that is `≤ 0`.
#[derive(Clone)]
pub(super) struct VarConstraints {
    pub var: Var,
    pub lowers: Vec<Linear>,
    pub uppers: Vec<Linear>,
    pub equations: Vec<Linear>,
    pub congruences: Vec<Congruence>,
}

impl VarConstraints {
    /// The literals are inequalities, equations and congruences on `var`.
    pub fn new(store: &Store, var: Var, literals: &[Prop]) -> VarConstraints {
        let mut bounds = VarConstraints {
            var,
            lowers: Vec::new(),
            uppers: Vec::new(),
            equations: Vec::new(),
            congruences: Vec::new(),
        };
        for &literal in literals {
            match store.constraint(literal) {
                Some(Constraint::NonPositive(term)) if coefficient(&term, var).is_negative() => {
                    bounds.lowers.push(term)
                }
                Some(Constraint::NonPositive(term)) => bounds.uppers.push(term),
                Some(Constraint::Zero(term)) => bounds.equations.push(term),
                Some(Constraint::Divisible(modulus, term)) => {
                    bounds.congruences.push(Congruence { modulus, term })
                }
                _ => unreachable!("other literals are rewritten before a variable is chosen"),
            }
        }
        bounds
    }

    /// The distance at which the congruences repeat.
    pub fn period(&self) -> Int {
        self.congruences.iter().fold(Int::ONE, |period, congruence| period.lcm(&congruence.period(self.var)))
    }

    pub fn splinters(&self) -> Splinters<'_> {
        Splinters::new(self.var, &Vec::from_iter(&self.lowers), &Vec::from_iter(&self.uppers))
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&Linear, &Linear)> {
        self.lowers.iter().flat_map(|lower| self.uppers.iter().map(move |upper| (lower, upper)))
    }

    /// An estimate of the cases that eliminating the variable makes, then of the literals that it adds.
    pub fn cost(&self) -> (Int, i64) {
        let (lowers, uppers) = (self.lowers.len() as i64, self.uppers.len() as i64);
        if lowers * uppers == 0 || !self.equations.is_empty() {
            return (Int::ZERO, -1);
        }
        (
            self.splinters().count() + (self.period() - 1) * lowers.min(uppers),
            lowers * uppers - lowers - uppers,
        )
    }

    /// That `equation = 0` has an integer solution, and that everything holds there.
    pub fn at(&self, store: &mut Store, equation: &Linear) -> Limited<Prop> {
        let scale = coefficient(equation, self.var).abs();
        let mut conjuncts = vec![store.divisible(&scale, equation.clone())];
        for bound in self.lowers.iter().chain(&self.uppers) {
            conjuncts.push(store.non_positive(cancel(bound, self.var, equation)));
        }
        for other in &self.equations {
            conjuncts.push(store.zero(cancel(other, self.var, equation)));
        }
        for Congruence { modulus, term } in &self.congruences {
            conjuncts.push(store.divisible(&(modulus * &scale), cancel(term, self.var, equation)));
        }
        store.tick(16 * conjuncts.len())?;
        Ok(store.and(conjuncts))
    }

    /// One congruence for all, and the conditions under which some value fits it.
    pub fn merged_congruence(&self, store: &mut Store) -> (Congruence, Vec<Prop>) {
        let (mut merged, mut conditions) = (Congruence::default(), Vec::new());
        for congruence in &self.congruences {
            let [next, condition] = merged.merge(congruence, self.var);
            conditions.push(condition);
            merged = next;
        }
        conditions.push(merged.solvable(self.var));
        (merged, conditions.into_iter().map(|it| store.divisible(&it.modulus, it.term)).collect())
    }
}
