//! The solver against brute force, against itself, and against answers known by construction.

mod hard;
mod properties;
mod scale;
mod techniques;

use crate::logic::random::variables;
use crate::logic::{Limited, Linear, Prop, Store, Var};
use crate::solve::{Solver, satisfy};

/// A conjunction under construction.
struct Problem {
    store: Store,
    vars: Vec<Var>,
    conjuncts: Vec<Prop>,
}

impl Problem {
    fn new(count: usize) -> Problem {
        let mut store = Store::default();
        Problem { vars: variables(&mut store, count), store, conjuncts: Vec::new() }
    }

    fn var(&self, at: usize) -> Linear {
        Linear::var(self.vars[at])
    }

    /// The sum with these coefficients on the first variables.
    fn sum(&self, factors: &[i64]) -> Linear {
        Linear::new(self.vars.iter().zip(factors).map(|(&var, &factor)| (var, factor.into())), 0.into())
    }

    fn at_most(&mut self, term: &Linear, high: i64) {
        self.conjuncts.push(self.store.at_most(term, &Linear::constant(high)));
    }

    fn at_least(&mut self, term: &Linear, low: i64) {
        self.at_most(&-term, -low);
    }

    fn between(&mut self, low: i64, term: &Linear, high: i64) {
        self.at_least(term, low);
        self.at_most(term, high);
    }

    fn equal(&mut self, left: &Linear, right: &Linear) {
        self.conjuncts.push(self.store.equal(left, right));
    }

    #[track_caller]
    fn within<T>(&mut self, ticks: u64, task: impl FnOnce(&mut Store, Prop) -> Limited<T>) -> T {
        let formula = self.store.and(self.conjuncts.iter().copied());
        self.store.attempt(ticks, |store| task(store, formula)).unwrap().expect("over the work budget")
    }

    /// The answer of the incremental solver, which does no preprocessing.
    #[track_caller]
    fn check(&mut self, ticks: u64) -> bool {
        self.within(ticks, |store, formula| {
            let mut solver = Solver::default();
            solver.assert(store, formula)?;
            solver.check(store, &[])
        })
    }

    #[track_caller]
    fn satisfy(&mut self, ticks: u64) -> bool {
        self.within(ticks, satisfy).is_some()
    }
}
