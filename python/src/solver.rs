//! The classes that keep state: `Solver`, `Script`, and the iterator of solutions.

use std::sync::{Mutex, MutexGuard, TryLockError};

use presburger::{Engine, Error, IntoSolutions};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::analysis::{objectives, optima, optimum};
use crate::call::{Keywords, detached, engine, input_error};
use crate::convert::{FormulaLike, Names, TermLike, model, operands};
use crate::formula::Formula;

/// Waiting for the lock could deadlock: its holder takes the GIL to look at the signals.
pub fn exclusive<T>(state: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    match state.try_lock() {
        Ok(state) => Ok(state),
        Err(TryLockError::Poisoned(state)) => Ok(state.into_inner()),
        Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err("this is in use by another thread")),
    }
}

/// Answers many related questions about a stack of assertions, which may have quantifiers.
///
/// The options hold for each call. After an error the assertions are as they were. `with solver:` is a push
/// and a pop.
#[pyclass(frozen, module = "presburger")]
pub struct Solver {
    engine: Engine,
    state: Mutex<State>,
}

struct State {
    solver: presburger::Solver,
    assertions: Vec<presburger::Formula>,
    /// How many assertions there were at each push.
    levels: Vec<usize>,
    /// Those of the last check.
    assumptions: Vec<presburger::Formula>,
}

impl Solver {
    fn call<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut State) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let state = &mut *exclusive(&self.state)?;
        detached(py, || work(state))
    }
}

#[pymethods]
impl Solver {
    #[new]
    #[pyo3(signature = (**options))]
    fn new(py: Python<'_>, options: Option<&Keywords<'_>>) -> PyResult<Solver> {
        let engine = engine(py, options)?;
        let solver = presburger::Solver::with_engine(engine.clone());
        let state = State { solver, assertions: Vec::new(), levels: Vec::new(), assumptions: Vec::new() };
        Ok(Solver { engine, state: Mutex::new(state) })
    }

    /// Asserts formulas, each given by itself or in an iterable.
    #[pyo3(signature = (*formulas))]
    fn add(&self, formulas: &Bound<'_, PyTuple>) -> PyResult<()> {
        let added: Vec<_> = operands::<FormulaLike>(formulas)?.into_iter().map(|formula| formula.0).collect();
        self.call(formulas.py(), |state| {
            state.solver.assert(&presburger::Formula::all(&added))?;
            state.assertions.extend(added);
            Ok(())
        })
    }

    /// The formulas that are asserted, oldest first.
    fn assertions(&self) -> PyResult<Vec<Formula>> {
        Ok(exclusive(&self.state)?.assertions.iter().cloned().map(Formula::from).collect())
    }

    /// Opens a level.
    fn push(&self) -> PyResult<()> {
        let state = &mut *exclusive(&self.state)?;
        state.solver.push();
        state.levels.push(state.assertions.len());
        Ok(())
    }

    /// Closes levels, and drops their assertions.
    #[pyo3(signature = (levels=1))]
    fn pop(&self, py: Python<'_>, levels: usize) -> PyResult<()> {
        let state = &mut *exclusive(&self.state)?;
        let kept = state.levels.len().checked_sub(levels);
        let kept = kept.ok_or_else(|| input_error(py, "more levels are popped than pushed"))?;
        for count in state.levels.drain(kept..).rev() {
            state.solver.pop();
            state.assertions.truncate(count);
        }
        Ok(())
    }

    fn __enter__(this: Bound<'_, Self>) -> PyResult<Bound<'_, Self>> {
        this.get().push().map(|()| this)
    }

    #[pyo3(signature = (*exception))]
    fn __exit__(&self, exception: &Bound<'_, PyTuple>) -> PyResult<()> {
        self.pop(exception.py(), 1)
    }

    /// Whether the assertions and, for this once, the assumptions can hold together: sat, which is True, or
    /// unsat, which is False. A limit raises an exception.
    #[pyo3(signature = (*assumptions))]
    fn check(&self, assumptions: &Bound<'_, PyTuple>) -> PyResult<bool> {
        let assumed = operands::<FormulaLike>(assumptions)?;
        self.call(assumptions.py(), |state| {
            state.assumptions = assumed.into_iter().map(|formula| formula.0).collect();
            state.solver.check_assuming(&state.assumptions)
        })
    }

    /// The solution that the last check found.
    fn model<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let found = exclusive(&self.state)?.solver.model().cloned();
        let missing =
            || input_error(py, "there is no model: the last check of these assertions did not answer sat");
        model(py, found.ok_or_else(missing)?)
    }

    /// Assumptions of the last check that contradict the assertions: a few, or so few that none can be left out.
    #[pyo3(signature = (*, minimal=false))]
    fn unsat_core(&self, py: Python<'_>, minimal: bool) -> PyResult<Vec<Formula>> {
        let core = self.call(py, |state| {
            let core = if minimal { state.solver.minimal_core()? } else { state.solver.core() };
            Ok(core.map(|core| core.iter().map(|&at| state.assumptions[at].clone().into()).collect()))
        })?;
        core.ok_or_else(|| {
            input_error(py, "there is no core: the last check of these assertions did not answer unsat")
        })
    }

    /// Each combination of values of the variables under which the present assertions can hold, once.
    /// There may be infinitely many. The solver stays free for other use.
    fn solutions(&self, py: Python<'_>, vars: Names) -> PyResult<Solutions> {
        self.call(py, |state| {
            let mut copy = presburger::Solver::with_engine(self.engine.clone());
            copy.assert(&presburger::Formula::all(&state.assertions))?;
            Ok(Solutions(Mutex::new(copy.into_solutions(vars.0))))
        })
    }

    /// The greatest value of the objective under the assertions, or None if they cannot hold.
    fn maximize<'py>(&self, py: Python<'py>, objective: TermLike) -> PyResult<Option<Bound<'py, PyAny>>> {
        optimum(py, self.call(py, |state| state.solver.maximize(objective.0))?)
    }

    /// The least value of the objective under the assertions, or None if they cannot hold.
    fn minimize<'py>(&self, py: Python<'py>, objective: TermLike) -> PyResult<Option<Bound<'py, PyAny>>> {
        optimum(py, self.call(py, |state| state.solver.minimize(objective.0))?)
    }

    /// The lexicographic optimum under the assertions, as the function optimize() gives it.
    fn optimize<'py>(&self, objectives: &Bound<'py, PyAny>) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
        let (py, objectives) = (objectives.py(), self::objectives(objectives)?);
        optima(py, self.call(py, |state| state.solver.optimize(objectives))?)
    }

    /// A conjunction of literals that implies Exists(vars, formula) and can hold with the assertions, or None.
    fn cube(&self, py: Python<'_>, vars: Names, formula: FormulaLike) -> PyResult<Option<Formula>> {
        Ok(self.call(py, |state| state.solver.cube(vars.0, &formula.0))?.map(Formula::from))
    }
}

/// The iterator of Solver.solutions().
#[pyclass(frozen, module = "presburger")]
pub struct Solutions(Mutex<IntoSolutions>);

#[pymethods]
impl Solutions {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let solutions = &mut *exclusive(&self.0)?;
        detached(py, || solutions.next().transpose())?.map(|solution| model(py, solution)).transpose()
    }
}

/// Runs SMT-LIB commands, as the command line does in a dialogue. The options hold for each command.
#[pyclass(frozen, module = "presburger")]
pub struct Script(Mutex<presburger::Script>);

#[pymethods]
impl Script {
    #[new]
    #[pyo3(signature = (**options))]
    fn new(py: Python<'_>, options: Option<&Keywords<'_>>) -> PyResult<Script> {
        Ok(Script(Mutex::new(presburger::Script::new(engine(py, options)?))))
    }

    /// Runs the commands, and returns the replies. One that fails gets the reply (error "...").
    fn execute(&self, py: Python<'_>, commands: &str) -> PyResult<String> {
        let script = &mut *exclusive(&self.0)?;
        detached(py, || Ok(script.execute(commands)))
    }
}
