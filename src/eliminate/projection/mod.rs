//! Model-based projection: ask for a model that is not yet covered, project an implicant, block it.
//!
//! This is Cooper's disjunction made lazily, so only satisfiable cases ever exist. It ends because a
//! formula has finitely many implicants, each has finitely many projections (see `cube`), and a
//! blocked projection never comes back.

use super::block::{Step, Trace};
use super::cube;
use crate::logic::{Constraint, Evaluator, Limited, Linear, Model, Prop, Scope, Sort, Store, Var, implicant};
use crate::solve::{Optimum, Solver, with_hulls};

/// `∃ vars. body`, by this technique alone.
pub(super) fn exists(store: &mut Store, vars: &[Var], body: Prop, trace: &mut Trace) -> Limited<Prop> {
    let mut projection = Projection::new(body, &[]);
    let result = projection.finish(store, &mut Scope::new(vars.iter().copied()))?;
    trace.record(|| projection.step(vars, result));
    Ok(result)
}

/// A projection in progress. After a `Stop`, it goes on where it was.
pub(crate) struct Projection {
    body: Prop,
    solver: Solver,
    /// What the solver has yet to be told.
    pending: Vec<Prop>,
    cubes: Vec<Prop>,
}

impl Projection {
    /// The result will be exact wherever `context` holds.
    pub fn new(body: Prop, context: &[Prop]) -> Projection {
        Projection {
            body,
            solver: Solver::default(),
            pending: [&[body], context].concat(),
            cubes: Vec::new(),
        }
    }

    /// The disjunction of all cubes, in which subformulas without the scope stay whole.
    pub fn finish(&mut self, store: &mut Store, scope: &mut Scope) -> Limited<Prop> {
        let body = self.body;
        let mut project = |store: &mut Store, model| {
            let conjuncts = project_scope_at(store, scope, body, &mut Evaluator::new(model))?;
            Ok(store.and(conjuncts))
        };
        while self.next_cube(store, &mut project)?.is_some() {}
        Ok(store.or(self.cubes.iter().copied()))
    }

    /// What `project` makes of a model of the body that no earlier cube covers, if there is one.
    /// `project` gives a formula that holds in its model, and has finitely many results.
    pub fn next_cube(
        &mut self,
        store: &mut Store,
        mut project: impl FnMut(&mut Store, Model) -> Limited<Prop>,
    ) -> Limited<Option<Prop>> {
        while let Some(&formula) = self.pending.last() {
            let formula = if self.cubes.is_empty() { with_hulls(store, formula)? } else { formula };
            self.solver.assert(store, formula)?;
            self.pending.pop();
        }
        if !self.solver.check(store, &[])? {
            return Ok(None);
        }
        let mut cube = project(store, self.solver.model())?;
        if let Some(furthest) = self.accelerate_bound(store, cube)? {
            cube = project(store, furthest)?;
        }
        self.cubes.push(cube);
        self.pending.push(!cube);
        Ok(Some(cube))
    }

    /// If `cube` is the last one with one bound moved, more such steps may follow, as many as the bound
    /// has values. This gives the uncovered model that lies furthest in that direction.
    fn accelerate_bound(&mut self, store: &mut Store, cube: Prop) -> Limited<Option<Model>> {
        let Some(&last) = self.cubes.last() else { return Ok(None) };
        let (old, new) = (store.conjuncts(last), store.conjuncts(cube));
        let (kept, moved): (Vec<Prop>, Vec<Prop>) = new.iter().partition(|p| old.binary_search(p).is_ok());
        let [moved] = moved[..] else { return Ok(None) };
        let Some(Constraint::NonPositive(term)) = store.constraint(moved) else { return Ok(None) };
        if old.len() != new.len() || !old.iter().any(|&p| store.node(p).form() == store.node(moved).form()) {
            return Ok(None);
        }
        Ok(match self.solver.maximize(store, &term, &kept)? {
            Optimum::Attained(_, model) => Some(model),
            _ => None,
        })
    }

    /// How many there are so far.
    pub fn cubes(&self) -> usize {
        self.cubes.len()
    }

    pub fn step(&self, vars: &[Var], result: Prop) -> Step {
        Step::new("model-based projection", vars, &self.cubes, result)
    }
}

/// Conjuncts that hold at `point` and imply `∃ scope. formula`. Subformulas without the scope stay whole.
pub(super) fn project_scope_at(
    store: &mut Store,
    scope: &mut Scope,
    formula: Prop,
    point: &mut Evaluator,
) -> Limited<Vec<Prop>> {
    let literals = implicant(store, formula, point, Some(scope))?;
    cube::project_at(store, &literals, scope, point)
}

/// Literals that hold at `point` and imply `∃ vars. formula`. The formula is free of quantifiers and
/// holds at `point`. All points together give finitely many results.
pub(crate) fn project_at(
    store: &mut Store,
    vars: &[Var],
    formula: Prop,
    point: &mut Evaluator,
) -> Limited<Vec<Prop>> {
    let literals = implicant(store, formula, point, None)?;
    cube::project_at(store, &literals, &mut Scope::new(vars.iter().copied()), point)
}

/// For each of the distinct `vars` a term in the other variables, such that `formula` with these terms
/// holds at `point`. A Boolean gets the constant 0 or 1. All points together give finitely many results.
pub(crate) fn witness_at(
    store: &mut Store,
    vars: &[Var],
    formula: Prop,
    point: &mut Evaluator,
) -> Limited<Vec<Linear>> {
    let mut scope = Scope::new(vars.iter().copied());
    let literals = implicant(store, formula, point, Some(&mut scope))?;
    let mut terms = cube::witness_at(store, &literals, &mut scope, point)?;
    for (term, &var) in terms.iter_mut().zip(vars).filter(|(_, var)| store.sort(**var) == Sort::Bool) {
        *term = Linear::constant(point.model().get(var));
    }
    Ok(terms)
}
