//! Decides a quantified formula, eliminating no more than it must.
//!
//! A block that occurs only positively needs no elimination: its variables join the solver's. Any
//! other block gets a short try at elimination. Failing that, a Boolean stands for it, and a second
//! solver refutes each model that wrongly takes the block for false, with one projected cube as the
//! lesson. So the block is eliminated only where the outer formula looks.

use super::block::{Trace, as_block, open_existentials};
use super::projection::project_scope_at;
use super::strategy::{self, remove_quantifiers};
use crate::logic::{Evaluator, Limited, Model, Prop, Rewriter, Rule, Scope, Signature, Sort, Store, Var};
use crate::simplify::between_blocks;
use crate::solve::{Solver, satisfy};

/// The allowance for eliminating a block outright: enough for exact steps and a few cases.
const EAGER_TICKS: u64 = 15_000;
const EAGER_TICKS_PER_LITERAL: u64 = 20;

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

/// Replaces each block by its elimination, or by a Boolean.
#[derive(Default)]
struct NegativeBlocks {
    opponents: Vec<Opponent>,
    /// `stand-in → body`, for each opponent.
    links: Vec<Prop>,
}

impl Rule for NegativeBlocks {
    fn formula(walk: &mut Rewriter<Self>, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        let Some((vars, mut body)) = as_block(store, formula) else { return Ok(None) };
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
        let scope = Scope::new(vars);
        let parameters = store.free_vars(body)?.into_iter().filter(|&var| !scope.contains(var)).collect();
        let mut solver = Solver::default();
        solver.assert(store, body)?;
        walk.rule.links.push(store.implies(stand_in, body));
        walk.rule.opponents.push(Opponent { stand_in, scope, parameters, body, solver });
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
        let cube =
            project_scope_at(store, &mut self.scope, self.body, &mut Evaluator::new(self.solver.model()))?;
        Ok(Some(store.or(cube.into_iter().map(|conjunct| !conjunct).chain([self.stand_in]))))
    }
}
