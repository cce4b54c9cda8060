//! What the options mean for a projection that is made cube by cube.

use super::{Answered, Options};
use crate::analysis::{Disjuncts, cube_at};
use crate::logic::{Limited, Model, Prop, Store, Var};

/// The cubes of `∃ vars. formula` that have not been given yet.
pub(crate) struct PendingCubes {
    disjuncts: Disjuncts,
    /// The projection, within its context and outside the cubes so far. Kept for verification.
    uncovered: Vec<Prop>,
}

impl Options {
    /// A conjunction of literals that holds in `model` and implies `∃ vars. formula`, if that holds there.
    pub fn cube_at(
        &self,
        store: &mut Store,
        vars: &[Var],
        formula: Prop,
        model: &Model,
    ) -> Answered<Option<Prop>> {
        let ground = self.ground_by_chosen_method(store, formula)?;
        let cube = cube_at(store, vars, ground, model)?;
        if self.verify {
            let projection = store.quantify(vars, formula)?;
            self.confirm(store, cube.unwrap_or(!projection), Some(model))?;
            self.confirm_implies(store, cube.unwrap_or(Prop::FALSE), projection)?;
        }
        Ok(cube)
    }

    /// The cubes need to cover only where `context` holds, which does not mention `vars`.
    pub fn cubes(
        &self,
        store: &mut Store,
        vars: &[Var],
        formula: Prop,
        context: Prop,
    ) -> Limited<PendingCubes> {
        let ground = self.ground_by_chosen_method(store, formula)?;
        let uncovered = if self.verify { vec![store.quantify(vars, formula)?, context] } else { Vec::new() };
        Ok(PendingCubes { disjuncts: Disjuncts::new(store, vars, ground, context)?, uncovered })
    }

    /// These must be the options that made `pending`.
    pub fn next_cube(&self, store: &mut Store, pending: &mut PendingCubes) -> Answered<Option<Prop>> {
        let cube = pending.disjuncts.next(store)?;
        match cube {
            _ if !self.verify => {}
            Some(cube) => {
                self.confirm_implies(store, cube, pending.uncovered[0])?;
                pending.uncovered.push(!cube);
            }
            None => {
                let rest = store.and(pending.uncovered.iter().copied());
                self.confirm(store, rest, None)?;
            }
        }
        Ok(cube)
    }
}
