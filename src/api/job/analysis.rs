//! The public calls for projections cube by cube, interpolants and optima.

use std::fmt;

use crate::analysis::{Disjuncts, cube_at, maximize};
use crate::api::value::var::vars_named;
use crate::api::{Engine, Error, Formula, Integer, Model, Term};
use crate::logic::{Limited, Prop, Store};
use crate::solve;
use crate::syntax::Expr;

/// The result of [`Engine::minimize`] or [`Engine::maximize`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Optimum {
    /// The formula has no solution.
    Infeasible,
    /// Every solution has a better one.
    Unbounded,
    /// The best value, and a solution that has it.
    Attained(Integer, Model),
}

impl Optimum {
    /// The best value, if there is one.
    pub fn value(&self) -> Option<&Integer> {
        if let Optimum::Attained(value, _) = self { Some(value) } else { None }
    }
}

/// Model-based projection, interpolants and optima. The formulas may have quantifiers.
impl Engine {
    /// A conjunction of literals that holds in `model` and implies `exists vars. formula`, or `None`
    /// if that is false in the model. All models together give finitely many such cubes.
    ///
    /// The model needs no values for `vars`. If it has some that satisfy the formula, they guide the choice.
    ///
    /// ```
    /// use presburger::{Engine, Model};
    ///
    /// let formula = "y = 2x and (x < 0 or x > 4)".parse()?;
    /// let cube = Engine::new().cube_at(["x"], &formula, &Model::from_iter([("y", 12)]))?;
    /// assert_eq!(cube.unwrap().to_string(), "y >= 10 and 2 | y");
    /// # Ok::<(), presburger::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Also if the model has no value of the right sort for one of the other free variables.
    pub fn cube_at(
        &self,
        vars: impl IntoIterator<Item = impl AsRef<str>>,
        formula: &Formula,
        model: &Model,
    ) -> Result<Option<Formula>, Error> {
        let (mut store, formula) = self.open(formula)?;
        let (vars, mut given) = (vars_named(&store, vars), store.free_vars(formula)?);
        given.retain(|var| !vars.contains(var) || model.load(&store, [*var]).is_ok());
        let point = model.load(&store, given)?;
        let cube = cube_at(&mut store, &vars, formula, &point)?;
        Ok(cube.map(|cube| Formula::extract(&store, cube)).transpose()?)
    }

    /// The finitely many cubes whose disjunction is `exists vars. formula`, each made when it is
    /// asked for. Each has a solution that no earlier one has.
    ///
    /// ```
    /// let formula = "y = 2x and (x < 0 or x > 4)".parse()?;
    /// let cubes = presburger::Engine::new().cubes(["x"], &formula)?;
    /// assert_eq!(cubes.collect::<Result<Vec<_>, _>>()?.len(), 2);
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn cubes(
        &self,
        vars: impl IntoIterator<Item = impl AsRef<str>>,
        formula: &Formula,
    ) -> Result<Cubes, Error> {
        let (mut store, formula) = self.open(formula)?;
        let vars = vars_named(&store, vars);
        let disjuncts = Disjuncts::new(&mut store, &vars, formula, Prop::TRUE)?;
        Ok(Cubes { engine: self.clone(), store, disjuncts: Some(disjuncts) })
    }

    /// A quantifier-free formula, over the variables that the two share, that follows from `first`
    /// and contradicts `second`. `None` if the two can hold together.
    ///
    /// ```
    /// let (even, odd) = ("y = 2a".parse()?, "y = 2b + 1".parse()?);
    /// let interpolant = presburger::Engine::new().interpolant(&even, &odd)?;
    /// assert_eq!(interpolant.unwrap().to_string(), "2 | y");
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn interpolant(&self, first: &Formula, second: &Formula) -> Result<Option<Formula>, Error> {
        Ok(self.interpolants([first, second])?.and_then(|mut sequence| sequence.pop()))
    }

    /// One interpolant for each gap between the parts, or `None` if the parts can hold together.
    ///
    /// Each follows from the one before it and the part between them, and the last contradicts the
    /// last part. Each has only variables that occur on both sides of its gap.
    ///
    /// ```
    /// use presburger::{Engine, Formula};
    ///
    /// let path: [Formula; 3] = ["x0 = 0".parse()?, "x1 = x0 + 1".parse()?, "x1 < 0".parse()?];
    /// let sequence = Engine::new().interpolants(&path)?.unwrap();
    /// assert_eq!([sequence[0].to_string(), sequence[1].to_string()], ["x0 >= 0", "x1 >= 1"]);
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn interpolants<'f>(
        &self,
        parts: impl IntoIterator<Item = &'f Formula>,
    ) -> Result<Option<Vec<Formula>>, Error> {
        let mut store = self.store();
        let parts = parts.into_iter().map(|part| part.load(&mut store)).collect::<Limited<Vec<Prop>>>()?;
        let Some(sequence) = self.options.interpolate(&mut store, &parts)? else { return Ok(None) };
        Ok(Some(
            sequence.into_iter().map(|formula| Formula::extract(&store, formula)).collect::<Limited<_>>()?,
        ))
    }

    /// The greatest value of `objective` where `formula` holds.
    ///
    /// ```
    /// let unpayable = "forall a, b. a >= 0 and b >= 0 -> n != 7a + 11b".parse()?;
    /// let optimum = presburger::Engine::new().maximize(presburger::Var::int("n"), &unpayable)?;
    /// assert_eq!(optimum.value(), Some(&59.into()));
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn maximize(&self, objective: impl Into<Term>, formula: &Formula) -> Result<Optimum, Error> {
        let (mut store, formula) = self.open(formula)?;
        let objective = objective.into().load(&mut store)?;
        Ok(match maximize(&mut store, &objective, formula)? {
            solve::Optimum::Infeasible => Optimum::Infeasible,
            solve::Optimum::Unbounded => Optimum::Unbounded,
            solve::Optimum::Attained(value, model) => {
                let vars = [store.free_vars(formula)?, Expr::Int(objective).free_vars(&store)?].concat();
                Optimum::Attained(Integer(value), Model::extract(&store, vars, &model))
            }
        })
    }

    /// The least value of `objective` where `formula` holds.
    ///
    /// ```
    /// use presburger::{Engine, Optimum, Var};
    ///
    /// let (engine, formula, x) = (Engine::new(), "x > 10 and 7 | x".parse()?, Var::int("x"));
    /// assert_eq!(engine.minimize(&x, &formula)?.value(), Some(&14.into()));
    /// assert_eq!(engine.minimize(-&x, &formula)?, Optimum::Unbounded);
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn minimize(&self, objective: impl Into<Term>, formula: &Formula) -> Result<Optimum, Error> {
        Ok(match self.maximize(-objective.into(), formula)? {
            Optimum::Attained(value, model) => Optimum::Attained(-value, model),
            other => other,
        })
    }
}

/// The iterator of [`Engine::cubes`]. Each step runs under the limits; after an error it ends.
#[must_use = "iterators are lazy"]
pub struct Cubes {
    engine: Engine,
    store: Store,
    /// `None` after the end.
    disjuncts: Option<Disjuncts>,
}

impl Iterator for Cubes {
    type Item = Result<Formula, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut disjuncts = self.disjuncts.take()?;
        self.store.set_limits(self.engine.limits());
        let cube =
            disjuncts.next(&mut self.store).transpose()?.and_then(|cube| Formula::extract(&self.store, cube));
        self.disjuncts = cube.is_ok().then_some(disjuncts);
        Some(cube.map_err(Error::from))
    }
}

impl std::iter::FusedIterator for Cubes {}

impl fmt::Debug for Cubes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Cubes").field("finished", &self.disjuncts.is_none()).finish_non_exhaustive()
    }
}
