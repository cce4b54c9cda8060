//! Enumerates the solutions of a solver's assertions.

use std::iter::FusedIterator;

use super::Solver;
use crate::api::{Error, Model};
use crate::logic::{Prop, Sort, Var};

impl Solver {
    /// Each combination of values of `vars` under which the assertions can hold, once, in no particular
    /// order. There may be infinitely many. A name that no assertion uses is taken as an integer.
    ///
    /// ```
    /// let mut solver = presburger::Solver::new();
    /// solver.assert(&"n = 4a + 6b and 0 <= a <= 2 and 0 <= b <= 1".parse()?)?;
    /// let sums: Vec<_> = solver.solutions(["n"]).collect::<Result<_, _>>()?;
    /// assert_eq!(sums.len(), 6);
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn solutions(&mut self, vars: impl IntoIterator<Item = impl AsRef<str>>) -> Solutions<'_> {
        Solutions { enumeration: Enumeration::start(self, vars), solver: self }
    }

    /// As [`Solver::solutions`], with an iterator that borrows nothing.
    pub fn into_solutions(mut self, vars: impl IntoIterator<Item = impl AsRef<str>>) -> IntoSolutions {
        IntoSolutions { enumeration: Enumeration::start(&mut self, vars), solver: self }
    }
}

/// Excludes each solution that it has given, on a level of its own.
#[derive(Debug)]
struct Enumeration {
    vars: Vec<Var>,
    finished: bool,
}

impl Enumeration {
    fn start(solver: &mut Solver, vars: impl IntoIterator<Item = impl AsRef<str>>) -> Enumeration {
        solver.forget_verdict();
        solver.assertions.begin(solver.engine.limits());
        solver.push();
        let store = &mut solver.assertions.store;
        let vars = vars.into_iter().map(|name| {
            let boolean = store.find_var(name.as_ref(), Sort::Bool).filter(|var| solver.vars.contains(var));
            boolean.unwrap_or_else(|| store.named_var(name.as_ref(), Sort::Int))
        });
        let vars = vars.collect();
        solver.assertions.keep(solver.assertions.depth());
        Enumeration { vars, finished: false }
    }

    fn next(&mut self, solver: &mut Solver) -> Option<Result<Model, Error>> {
        if self.finished {
            return None;
        }
        let next = solver.call(|solver| {
            let Some(model) = solver.verdict(&[])? else { return Ok(None) };
            let store = &mut solver.assertions.store;
            let at_model: Vec<Prop> = self.vars.iter().map(|&var| model.pin(store, var)).collect();
            let here = store.and(at_model);
            solver.assertions.assert(!here);
            Ok(Some(Model::extract(&solver.assertions.store, self.vars.iter().copied(), &model)))
        });
        self.finished = !matches!(next, Ok(Some(_)));
        next.transpose()
    }
}

/// The iterator of [`Solver::solutions`]. Each step runs under the limits; after an error it ends.
/// Dropping it leaves the solver's assertions as they were.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Solutions<'a> {
    solver: &'a mut Solver,
    enumeration: Enumeration,
}

impl Iterator for Solutions<'_> {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.enumeration.next(self.solver)
    }
}

impl FusedIterator for Solutions<'_> {}

impl Drop for Solutions<'_> {
    fn drop(&mut self) {
        self.solver.pop();
    }
}

/// The iterator of [`Solver::into_solutions`]. Each step runs under the limits; after an error it ends.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct IntoSolutions {
    solver: Solver,
    enumeration: Enumeration,
}

impl Iterator for IntoSolutions {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.enumeration.next(&mut self.solver)
    }
}

impl FusedIterator for IntoSolutions {}
