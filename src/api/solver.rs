//! The public incremental solver.

use std::fmt;

use super::{Engine, Error, Formula, Model};
use crate::logic::{self, Limited, Prop, Set, Sort};
use crate::pipeline::{Assertions, CoreSize};

/// Answers many related questions about a stack of assertions, which may have quantifiers.
///
/// Each call runs under the limits of the solver's [`Engine`]. After an error the assertions are as
/// they were, and the solver can be used again.
///
/// ```
/// use presburger::{Formula, Solver};
///
/// let mut solver = Solver::new();
/// solver.assert(&"0 <= x < y".parse()?)?;
/// solver.push();
/// solver.assert(&"y = 1".parse()?)?;
/// assert!(solver.check()?);
/// assert_eq!(solver.model().unwrap().to_string(), "x = 0, y = 1");
/// solver.pop();
///
/// let assumptions: [Formula; 3] = ["x > 4".parse()?, "2 | x".parse()?, "y < 6".parse()?];
/// assert!(!solver.check_assuming(&assumptions)?);
/// assert_eq!(solver.core(), Some(&[0, 2][..]));
/// # Ok::<(), presburger::Error>(())
/// ```
#[derive(Default)]
pub struct Solver {
    engine: Engine,
    assertions: Assertions,
    /// The free variables of the assertions, and how many there were at each push.
    vars: Set<logic::Var>,
    levels: Vec<usize>,
    model: Option<Model>,
    core: Option<Vec<usize>>,
}

impl Solver {
    /// A solver with no assertions and no limits.
    pub fn new() -> Solver {
        Solver::default()
    }

    /// A solver with no assertions, and the options and limits of `engine`.
    pub fn with_engine(engine: Engine) -> Solver {
        Solver { engine, ..Solver::default() }
    }

    /// Changes the options and limits for the calls to come.
    pub fn set_engine(&mut self, engine: Engine) {
        self.engine = engine;
    }

    fn begin(&mut self) {
        (self.model, self.core) = (None, None);
        self.assertions.begin(self.engine.limits());
    }

    /// Adds a formula to the innermost level.
    pub fn assert(&mut self, formula: &Formula) -> Result<(), Error> {
        self.begin();
        let formula = formula.load(&mut self.assertions.store)?;
        self.vars.extend(self.assertions.store.free_vars(formula)?);
        self.assertions.assert(formula);
        Ok(())
    }

    /// Opens a level.
    pub fn push(&mut self) {
        self.levels.push(self.vars.len());
        self.assertions.push(1);
    }

    /// Closes the innermost level and drops its assertions. Returns `false` if no level is open.
    pub fn pop(&mut self) -> bool {
        let Some(vars) = self.levels.pop() else { return false };
        (self.model, self.core) = (None, None);
        self.vars.truncate(vars);
        self.assertions.pop(1);
        true
    }

    /// Whether the assertions can hold together.
    pub fn check(&mut self) -> Result<bool, Error> {
        self.check_assuming([])
    }

    /// Whether the assertions and, for this once, the assumptions can hold together.
    pub fn check_assuming<'f>(
        &mut self,
        assumptions: impl IntoIterator<Item = &'f Formula>,
    ) -> Result<bool, Error> {
        self.begin();
        let store = &mut self.assertions.store;
        let assumptions =
            assumptions.into_iter().map(|formula| formula.load(store)).collect::<Limited<Vec<_>>>()?;
        let assumed = store.and(assumptions.iter().copied());
        let vars = store.free_vars(assumed)?.into_iter().chain(self.vars.iter().copied());
        match self.assertions.check(&self.engine.options, &assumptions)? {
            Some(model) => self.model = Some(Model::extract(&self.assertions.store, vars, &model)),
            None => {
                // A limit that is reached now must not lose the verdict: all assumptions are a core too.
                let core = self.assertions.core(&self.engine.options, &assumptions, &[], CoreSize::Small);
                self.core = Some(core.unwrap_or_else(|_| (0..assumptions.len()).collect()));
            }
        }
        Ok(self.model.is_some())
    }

    /// If the last check said `true` and nothing was asserted or popped since: values for the free
    /// variables of the assertions and the assumptions.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// If the last check said `false` and nothing was asserted or popped since: the indices of
    /// assumptions that together contradict the assertions. They are few, but may not be the fewest.
    pub fn core(&self) -> Option<&[usize]> {
        self.core.as_deref()
    }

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
        self.begin();
        self.push();
        let store = &mut self.assertions.store;
        let vars = vars.into_iter().map(|name| {
            let boolean = store.find_var(name.as_ref(), Sort::Bool).filter(|var| self.vars.contains(var));
            boolean.unwrap_or_else(|| store.named_var(name.as_ref(), Sort::Int))
        });
        let vars = vars.collect();
        self.assertions.keep(self.assertions.depth());
        Solutions { solver: self, vars, finished: false }
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver")
            .field("assertions", &self.assertions.formulas().len())
            .field("levels", &self.levels.len())
            .finish_non_exhaustive()
    }
}

/// The iterator of [`Solver::solutions`]. Each step runs under the limits; after an error it ends.
/// Dropping it leaves the solver's assertions as they were.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Solutions<'a> {
    solver: &'a mut Solver,
    vars: Vec<logic::Var>,
    finished: bool,
}

impl Solutions<'_> {
    /// Finds a solution, and excludes it from now on.
    fn advance(&mut self) -> Limited<Option<Model>> {
        self.solver.begin();
        let Solver { engine, assertions, .. } = &mut *self.solver;
        let Some(model) = assertions.check(&engine.options, &[])? else { return Ok(None) };
        let store = &mut assertions.store;
        let at_model: Vec<Prop> = self.vars.iter().map(|&var| model.pin(store, var)).collect();
        let here = store.and(at_model);
        assertions.assert(!here);
        Ok(Some(Model::extract(&assertions.store, self.vars.iter().copied(), &model)))
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = if self.finished { None } else { self.advance().map_err(Error::from).transpose() };
        self.finished = !matches!(next, Some(Ok(_)));
        next
    }
}

impl std::iter::FusedIterator for Solutions<'_> {}

impl Drop for Solutions<'_> {
    fn drop(&mut self) {
        self.solver.pop();
    }
}
