//! Decides a quantified formula, eliminating no more than it must.
//!
//! A block that occurs only positively needs no elimination: its variables join the solver's. Any
//! other block gets a short try at elimination. Failing that, a Boolean stands for it, and a second
//! solver refutes each model that wrongly takes the block for false, with one projected cube as the
//! lesson. So the block is eliminated only where the outer formula looks.

use super::block::{Trace, as_block, open_existentials, symmetry_breaking};
use super::projection::project_scope_at;
use super::strategy::{self, Backbone, remove_quantifiers};
use crate::logic::{Evaluator, Limited, Model, Prop, Rewriter, Rule, Scope, Signature, Sort, Store, Var};
use crate::simplify::between_blocks;
use crate::solve::{Solver, satisfy};
use crate::tuning::tuning;

/// The allowance for eliminating a block outright: enough for exact steps and a few cases.
const EAGER_TICKS: u64 = 15_000;
const EAGER_TICKS_PER_LITERAL: u64 = 20;
/// Once a block has given this many lessons, it is worth a search for a body whose cubes are larger.
const LESSONS_BEFORE_BACKBONE: u32 = 4;
const BACKBONE_TICKS_PER_LITERAL: u64 = 20_000;
/// The solver tries all orderings of fewer variables in no time.
const LEAST_INTERCHANGEABLE: usize = 5;
/// Enough for a few dozen swaps in every literal.
const SYMMETRY_TICKS_PER_LITERAL: u64 = 1_000;

/// Values of the free variables under which `formula`, quantified or not, holds.
pub(crate) fn decide(store: &mut Store, formula: Prop) -> Limited<Option<Model>> {
    if !store.is_quantified(formula) {
        return satisfy(store, formula);
    }
    let (_, opened) = open_existentials(store, formula)?;
    let mut walk = Rewriter::new(NegativeBlocks::default(), Signature::QUANTIFIER);
    let matrix = walk.formula(store, opened)?;
    let NegativeBlocks { mut opponents, links } = walk.rule;
    let matrix = store.and(links.into_iter().chain([matrix]));
    if opponents.is_empty() {
        let vars = store.free_vars(matrix)?;
        let matrix = in_order(store, matrix, &vars)?;
        return satisfy(store, matrix);
    }
    let mut solver = Solver::default();
    solver.assert(store, matrix)?;
    while solver.check(store, &[])? {
        let (model, mut stands) = (solver.model(), true);
        for opponent in &mut opponents {
            if let Some(lesson) = opponent.refute(store, &model)? {
                solver.assert(store, lesson)?;
                stands = false;
            }
        }
        if stands {
            return Ok(Some(solver.verified_model(store)));
        }
    }
    Ok(None)
}

/// `matrix` with those of the sorted `vars` in order that are interchangeable. That no one of `n` numbers
/// is the greatest is otherwise out of reach of clause learning from about 16 on.
fn in_order(store: &mut Store, matrix: Prop, vars: &[Var]) -> Limited<Prop> {
    if !tuning().eliminate.symmetry || vars.len() < LEAST_INTERCHANGEABLE {
        return Ok(matrix);
    }
    let ticks = SYMMETRY_TICKS_PER_LITERAL * store.size(matrix)? as u64;
    let order =
        store.attempt(ticks, |store| symmetry_breaking(store, matrix, vars, LEAST_INTERCHANGEABLE))?;
    Ok(store.and(order.into_iter().flatten().chain([matrix])))
}

/// Replaces each block by its elimination, or by a Boolean.
#[derive(Default)]
struct NegativeBlocks {
    opponents: Vec<Opponent>,
    /// `stand-in → body`, for each opponent.
    links: Vec<Prop>,
}

impl Rule for NegativeBlocks {
    fn formula(walk: &mut Rewriter<Self>, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        let Some((mut vars, mut body)) = as_block(store, formula) else { return Ok(None) };
        if store.is_quantified(body) {
            body = remove_quantifiers(store, body, &mut Trace::default())?;
            body = between_blocks(store, body)?;
        }
        let allowance = EAGER_TICKS + EAGER_TICKS_PER_LITERAL * store.size(body)? as u64;
        if let Some(result) = store.attempt(allowance, |store| {
            strategy::exists(store, &vars, body, Prop::TRUE, &mut Trace::default())
        })? {
            return Ok(Some(result));
        }
        let stand_in = store.fresh_var(None, Sort::Bool);
        let stand_in = store.boolean(stand_in);
        vars.sort_unstable();
        let body = in_order(store, body, &vars)?;
        let scope = Scope::new(vars);
        let parameters = store.free_vars(body)?.into_iter().filter(|&var| !scope.contains(var)).collect();
        let mut solver = Solver::default();
        solver.assert(store, body)?;
        walk.rule.links.push(store.implies(stand_in, body));
        walk.rule.opponents.push(Opponent { stand_in, scope, parameters, body, solver, lessons: 0 });
        Ok(Some(stand_in))
    }
}

/// Argues that `∃ scope. body` is true.
struct Opponent {
    stand_in: Prop,
    scope: Scope,
    parameters: Vec<Var>,
    body: Prop,
    solver: Solver,
    lessons: u32,
}

impl Opponent {
    /// A valid formula that `model` violates, if it takes the block for false and is wrong.
    fn refute(&mut self, store: &mut Store, model: &Model) -> Limited<Option<Prop>> {
        if model.satisfies(store, self.stand_in) {
            return Ok(None);
        }
        let pins: Vec<Prop> = self.parameters.iter().map(|&var| model.pin(store, var)).collect();
        if !self.solver.check(store, &pins)? {
            return Ok(None);
        }
        self.lessons += 1;
        if self.lessons == LESSONS_BEFORE_BACKBONE && tuning().eliminate.backbone {
            // The body is the same set as before, so the solver need not hear of it.
            let mut backbone = Backbone::new(store, &store.conjuncts(self.body), Prop::TRUE)?;
            let ticks = BACKBONE_TICKS_PER_LITERAL * store.size(self.body)? as u64;
            self.body = store.attempt(ticks, |store| backbone.finish(store))?.unwrap_or(self.body);
        }
        let cube =
            project_scope_at(store, &mut self.scope, self.body, &mut Evaluator::new(self.solver.model()))?;
        Ok(Some(store.or(cube.into_iter().map(|conjunct| !conjunct).chain([self.stand_in]))))
    }
}
