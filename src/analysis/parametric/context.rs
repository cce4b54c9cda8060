//! What is known about the parameters, as a stack of assumptions that answers questions.
//!
//! Most questions are satisfiable, and a point found earlier often shows that. Most of the others were
//! asked before, and the core of that refutation shows it. The solver gets the rest.

use std::collections::VecDeque;

use super::wording::bulk;
use crate::logic::{Evaluator, Limited, Linear, Memo, Model, Prop, Store};
use crate::solve::Solver;
use crate::syntax::Expr;

/// Trying more points than this costs as much as asking the solver.
const MOST_POINTS: usize = 48;

pub(crate) struct ParameterContext {
    solver: Solver,
    assumed: Vec<Prop>,
    /// The most recently useful first.
    points: VecDeque<Evaluator>,
    /// For the last formula of a refuted question, the formulas that it was refuted with.
    cores: Memo<Prop, Vec<Prop>>,
}

impl Default for ParameterContext {
    fn default() -> ParameterContext {
        ParameterContext {
            solver: Solver::default(),
            assumed: Vec::new(),
            points: VecDeque::from([Evaluator::new(Model::default())]),
            cores: Memo::default(),
        }
    }
}

impl ParameterContext {
    /// Holds until the innermost [`ParameterContext::within`] ends.
    pub fn assume(&mut self, formula: Prop) {
        self.assumed.push(formula);
    }

    pub fn assumed(&self) -> &[Prop] {
        &self.assumed
    }

    /// Keeps only this many assumptions.
    pub fn backtrack(&mut self, depth: usize) {
        self.assumed.truncate(depth);
    }

    /// Runs `work` under more assumptions, and takes them back however it ends.
    pub fn within<T>(&mut self, formulas: &[Prop], work: impl FnOnce(&mut ParameterContext) -> T) -> T {
        let depth = self.assumed.len();
        self.assumed.extend(formulas);
        let result = work(self);
        self.backtrack(depth);
        result
    }

    /// A point at which the assumptions and `formulas` hold.
    pub fn sample(&mut self, store: &mut Store, formulas: &[Prop]) -> Limited<Option<&mut Evaluator>> {
        let all: Vec<Prop> = self.assumed.iter().chain(formulas).copied().collect();
        store.tick(4 + all.len() + 2 * self.points.len())?;
        let last = all.last().copied().unwrap_or(Prop::TRUE);
        let is_refuted = |core: &Vec<Prop>| core.iter().all(|formula| all.contains(formula));
        if all.contains(&Prop::FALSE) || self.cores.get(&last).is_some_and(is_refuted) {
            return Ok(None);
        }
        let fits = |point: &mut Evaluator| all.iter().rev().all(|&formula| point.holds(store, formula));
        if let Some(known) = self.points.iter_mut().position(fits) {
            self.points.swap(0, known);
        } else if self.solver.check(store, &all)? {
            self.points.truncate(MOST_POINTS - 1);
            self.points.push_front(Evaluator::new(self.solver.model()));
        } else {
            self.cores.insert(last, self.solver.core().to_vec());
            return Ok(None);
        }
        Ok(self.points.front_mut())
    }

    pub fn allows(&mut self, store: &mut Store, formulas: &[Prop]) -> Limited<bool> {
        Ok(self.sample(store, formulas)?.is_some())
    }

    pub fn implies(&mut self, store: &mut Store, formula: Prop) -> Limited<bool> {
        Ok(!self.allows(store, &[!formula])?)
    }

    /// The least of some terms, as a `min` of those that can be less than all the others.
    pub fn least(&mut self, store: &mut Store, terms: Vec<Linear>) -> Limited<Linear> {
        let terms = self.possibly_least(store, terms)?;
        Ok(chain(store, terms, |store, left, right| store.at_most(left, right)))
    }

    /// As [`ParameterContext::least`], with `max`.
    pub fn greatest(&mut self, store: &mut Store, terms: Vec<Linear>) -> Limited<Linear> {
        let negations = self.possibly_least(store, terms.into_iter().map(|term| -term).collect())?;
        let terms = negations.into_iter().map(|term| -term).collect();
        Ok(chain(store, terms, |store, left, right| store.at_most(right, left)))
    }

    /// Some of the terms, among which is always the least. Where terms tie, the shorter one stays.
    pub fn possibly_least(&mut self, store: &mut Store, terms: Vec<Linear>) -> Limited<Vec<Linear>> {
        if terms.len() == 1 {
            return Ok(terms);
        }
        let measured = terms.into_iter().map(|term| Ok((bulk(store, Expr::Int(term.clone()))?, term)));
        let mut terms = measured.collect::<Limited<Vec<_>>>()?;
        terms.sort();
        for at in (0..terms.len()).rev() {
            let term = terms.remove(at);
            let wins: Vec<Prop> = terms.iter().map(|other| store.less(&term.1, &other.1)).collect();
            if wins.is_empty() || self.allows(store, &wins)? {
                terms.insert(at, term);
            }
        }
        Ok(terms.into_iter().map(|(_, term)| term).collect())
    }
}

/// The term that `prefers` chooses among one or more.
fn chain(store: &mut Store, terms: Vec<Linear>, prefers: fn(&mut Store, &Linear, &Linear) -> Prop) -> Linear {
    let choose = |left: Linear, right: Linear| {
        let condition = prefers(store, &left, &right);
        store.ite_term(condition, left, right)
    };
    terms.into_iter().reduce(choose).expect("there is a term to choose")
}
