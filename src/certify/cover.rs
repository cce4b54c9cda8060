//! Finds instances of blocks until no model takes a true block for false.
//!
//! The solver names a model of the lemmas so far. Where a block is false in it though its body can be
//! satisfied there, `witness_at` gives terms that do so, and their instance rules the model out. There
//! are finitely many such terms.

use super::blocks::Prover;
use super::circuit::{Signal, Wire};
use super::proof::Lemma;
use crate::eliminate::witness_at;
use crate::logic::{Evaluator, Limited, Model, Prop, Sort, Store, Var};
use crate::solve::Solver;

/// Adds instances of `blocks` to `lemmas` until they contradict `assumed`. False if they never will.
pub(super) fn cover(
    store: &mut Store,
    prover: &mut Prover,
    assumed: &[Wire],
    lemmas: &mut Vec<Lemma>,
    blocks: &[Wire],
) -> Limited<bool> {
    let advocates = blocks.iter().map(|&block| Advocate::new(store, prover, block));
    let mut advocates = advocates.collect::<Limited<Vec<Advocate>>>()?;
    let (mut solver, mut told) = (Solver::default(), 0);
    for formula in prover.bridge.export_all(store, &prover.circuit, assumed)? {
        solver.assert(store, formula)?;
    }
    loop {
        for lemma in &lemmas[told..] {
            let literals = prover.bridge.export_all(store, &prover.circuit, &lemma.clause)?;
            let clause = store.or(literals);
            solver.assert(store, clause)?;
        }
        told = lemmas.len();
        if !solver.check(store, &[])? {
            return Ok(true);
        }
        let model = solver.model();
        for advocate in &mut advocates {
            lemmas.extend(advocate.object(store, prover, &model)?);
        }
        if told == lemmas.len() {
            return Ok(false);
        }
    }
}

/// Argues that a block is true.
struct Advocate {
    block: Wire,
    stand_in: Prop,
    vars: Box<[Var]>,
    parameters: Vec<Var>,
    body: Prop,
    solver: Solver,
}

impl Advocate {
    fn new(store: &mut Store, prover: &mut Prover, block: Wire) -> Limited<Advocate> {
        let (vars, body) = prover.block(block);
        let body = prover.instantiation(store, &Default::default()).wire(body)?;
        let body = prover.bridge.export(store, &prover.circuit, body)?;
        let stand_in = prover.bridge.export(store, &prover.circuit, block)?;
        let mut parameters = store.free_vars(body)?;
        parameters.retain(|var| !vars.contains(var));
        let mut solver = Solver::default();
        solver.assert(store, body)?;
        Ok(Advocate { block, stand_in, vars, parameters, body, solver })
    }

    /// An instance that `model` violates, if it takes the block for false and is wrong.
    fn object(&mut self, store: &mut Store, prover: &mut Prover, model: &Model) -> Limited<Option<Lemma>> {
        if model.satisfies(store, self.stand_in) {
            return Ok(None);
        }
        let pins: Vec<Prop> = self.parameters.iter().map(|&var| model.pin(store, var)).collect();
        if !self.solver.check(store, &pins)? {
            return Ok(None);
        }
        let terms = witness_at(store, &self.vars, self.body, &mut Evaluator::new(self.solver.model()))?;
        let mut values = Vec::new();
        for (&var, term) in self.vars.iter().zip(&terms) {
            values.push(match store.sort(var) {
                Sort::Int => Signal::Int(prover.bridge.import_sum(store, &mut prover.circuit, term)?),
                Sort::Bool => Signal::Bool(Wire::constant(term.constant.is_one())),
            });
        }
        prover.instance(store, self.block, values).map(Some)
    }
}
