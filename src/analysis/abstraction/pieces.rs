//! The convex pieces of a formula, one at a time.

use crate::eliminate::solve_definitions;
use crate::logic::{Constraint, Evaluator, Limited, Prop, Scope, Store, Var, implicant};
use crate::solve::Solver;

/// A piece is a conjunction of literals without `ite` terms or disequalities. On the shown variables, its
/// solutions are solutions of the formula. It keeps the other variables: projecting them away could
/// shatter it by residues, and an optimum needs no projection.
pub(super) struct Pieces {
    body: Prop,
    hidden: Scope,
    /// Knows the whole formula.
    pub solver: Solver,
}

impl Pieces {
    /// `body` is free of quantifiers.
    pub fn new(store: &mut Store, shown: &[Var], body: Prop) -> Limited<Pieces> {
        let shown = Scope::new(shown.iter().copied());
        let hidden = Scope::new(store.free_vars(body)?.into_iter().filter(|&var| !shown.contains(var)));
        let mut solver = Solver::default();
        solver.assert(store, body)?;
        Ok(Pieces { body, hidden, solver })
    }

    /// A piece with a point outside `known`, which is a formula over the shown variables.
    pub fn outside(&mut self, store: &mut Store, known: Prop) -> Limited<Option<Prop>> {
        if !self.solver.check(store, &[!known])? {
            return Ok(None);
        }
        let mut point = Evaluator::new(self.solver.model());
        let mut literals = implicant(store, self.body, &mut point, None)?;
        for literal in &mut literals {
            *literal = side_taken(store, *literal, &mut point);
        }
        if let Some((rest, _)) = solve_definitions(store, &literals, &self.hidden)? {
            literals = store.conjuncts(rest);
        }
        // The other parts have a solution whatever the shown variables are.
        let (mut parts, _) = store.partition(&literals, None)?;
        parts.retain(|part| part.vars.iter().any(|&var| !self.hidden.contains(var)));
        Ok(Some(store.and(parts.into_iter().flat_map(|part| part.formulas))))
    }
}

/// For a disequality that holds at `point`, the strict inequality that does. Anything else stays.
pub(crate) fn side_taken(store: &mut Store, literal: Prop, point: &mut Evaluator) -> Prop {
    let Some(Constraint::NonZero(term)) = store.constraint(literal) else { return literal };
    let negative = if point.value(store, &term).is_negative() { term } else { -term };
    store.non_positive(negative.plus(1))
}
