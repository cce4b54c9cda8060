//! The values of the parameters that lead to one branch of a decision tree.

use crate::logic::{Evaluator, Limited, Prop, Seen, Store};
use crate::solve::Solver;

/// A conjunction, and some points of it. The points answer most questions that have a solution.
#[derive(Default)]
pub(super) struct Path {
    conditions: Vec<Prop>,
    /// The conditions, and literals that they were found to imply.
    implied: Seen<Prop>,
    points: Vec<Evaluator>,
    /// Each path has its own, or the floors of all branches would have to be made whole at once.
    solver: Solver,
    /// How many conditions the solver has been told.
    asserted: usize,
}

impl Path {
    pub fn new(conditions: Vec<Prop>) -> Path {
        Path { conditions, ..Path::default() }
    }

    /// False says nothing.
    pub fn is_known_to_imply(&self, literal: Prop) -> bool {
        literal == Prop::TRUE || self.implied.contains(&literal)
    }

    /// Whether `literal` holds at some point of the path.
    pub fn meets(&mut self, store: &mut Store, literal: Prop) -> Limited<bool> {
        if self.is_known_to_imply(!literal) {
            return Ok(false);
        }
        store.tick(4 * self.points.len())?;
        if self.points.iter_mut().any(|point| point.holds(store, literal)) {
            return Ok(true);
        }
        while let Some(&next) = self.conditions.get(self.asserted) {
            self.solver.assert(store, next)?;
            self.asserted += 1;
        }
        let meets = self.solver.check(store, &[literal])?;
        if meets {
            self.points.push(Evaluator::new(self.solver.model()));
        } else {
            self.implied.insert(!literal);
        }
        Ok(meets)
    }

    /// The same path, with a solver that has yet to start.
    pub fn copy(&self) -> Path {
        Path {
            conditions: self.conditions.clone(),
            implied: self.implied.clone(),
            points: self.points.clone(),
            ..Path::default()
        }
    }

    pub fn narrow(&mut self, store: &Store, literal: Prop) {
        self.points.retain_mut(|point| point.holds(store, literal));
        self.conditions.push(literal);
        self.implied.insert(literal);
    }
}
