//! The public calls that decide.

use crate::api::{Engine, Error, Formula, Model};

/// Decision.
impl Engine {
    /// Values of all the free variables under which `formula` holds, or `None` if there are none.
    pub fn satisfy(&self, formula: &Formula) -> Result<Option<Model>, Error> {
        let (mut store, formula) = self.open(formula)?;
        let Some(model) = self.options.decide(&mut store, formula)? else { return Ok(None) };
        Ok(Some(Model::extract(&store, store.free_vars(formula)?, &model)))
    }

    /// Whether `formula` holds for all values of its free variables.
    pub fn is_valid(&self, formula: &Formula) -> Result<bool, Error> {
        let (mut store, formula) = self.open(formula)?;
        Ok(self.options.decide(&mut store, !formula)?.is_none())
    }

    /// Whether two formulas hold at the same points.
    pub fn equivalent(&self, left: &Formula, right: &Formula) -> Result<bool, Error> {
        self.is_valid(&left.iff(right))
    }
}
