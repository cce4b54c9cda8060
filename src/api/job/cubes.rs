//! The public calls for a projection cube by cube.

use std::fmt;

use crate::api::value::var::vars_named;
use crate::api::{Engine, Error, Formula, Model, guarded};
use crate::logic::{Prop, Store};
use crate::pipeline::PendingCubes;

/// Model-based projection. The formulas may have quantifiers.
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
    /// If a limit is reached, or the model has no value of the right sort for one of the other free variables.
    pub fn cube_at(
        &self,
        vars: impl IntoIterator<Item = impl AsRef<str>>,
        formula: &Formula,
        model: &Model,
    ) -> Result<Option<Formula>, Error> {
        self.call(formula, |store, formula| {
            let (vars, mut given) = (vars_named(store, vars), store.free_vars(formula)?);
            given.retain(|var| !vars.contains(var) || model.load(store, [*var]).is_ok());
            let point = model.load(store, given)?;
            let cube = self.options.cube_at(store, &vars, formula, &point)?;
            Ok(cube.map(|cube| Formula::extract(store, cube)).transpose()?)
        })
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
        guarded(|| {
            let (mut store, formula) = self.open(formula)?;
            let vars = vars_named(&store, vars);
            let pending = self.options.cubes(&mut store, &vars, formula, Prop::TRUE)?;
            store.budget().report();
            Ok(Cubes { engine: self.clone(), store, pending: Some(pending) })
        })
    }
}

/// The iterator of [`Engine::cubes`]. Each step runs under the limits; after an error it ends.
#[must_use = "iterators are lazy"]
pub struct Cubes {
    engine: Engine,
    store: Store,
    /// `None` after the end.
    pending: Option<PendingCubes>,
}

impl Iterator for Cubes {
    type Item = Result<Formula, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut pending = self.pending.take()?;
        self.store.set_limits(self.engine.limits());
        let cube = guarded(|| {
            let cube = self.engine.options.next_cube(&mut self.store, &mut pending)?;
            Ok(cube.map(|cube| Formula::extract(&self.store, cube)).transpose()?)
        });
        self.store.budget().report();
        self.pending = matches!(cube, Ok(Some(_))).then_some(pending);
        cube.transpose()
    }
}

impl std::iter::FusedIterator for Cubes {}

impl fmt::Debug for Cubes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Cubes").field("finished", &self.pending.is_none()).finish_non_exhaustive()
    }
}
