//! Rewrites a one-off question into an easier one, and translates the model back.

mod cases;
mod domains;
mod equalities;
mod hulls;

pub(super) use domains::{small_domains, with_diagrams};
pub(crate) use hulls::with_hulls;

use crate::logic::{Evaluator, Item, Limited, Linear, Model, Prop, Signature, Store, Var};
use crate::tuning::tuning;

/// A step is given up after this many ticks for each thing in the formula, and this many besides.
/// The steps are linear on all but contrived inputs.
const TICKS_PER_ITEM: u64 = 400;
const SPARE_TICKS: u64 = 2_000_000;

pub(super) struct Preprocessed {
    pub formula: Prop,
    /// The variables that went, by round, each in terms of those that its round left.
    definitions: Vec<Vec<(Var, Linear)>>,
}

/// Substitution comes first, for it makes the constants that tables need; hulls last, on the atoms that stay.
pub(super) fn preprocess(store: &mut Store, mut formula: Prop) -> Limited<Preprocessed> {
    let allowance = SPARE_TICKS + TICKS_PER_ITEM * store.node_count() as u64;
    let mut definitions = Vec::new();
    for _ in 0..tuning().solve.substitution_rounds {
        match store.attempt(allowance, |store| equalities::substitute(store, formula))? {
            Some((smaller, solved)) if !solved.is_empty() => {
                formula = smaller;
                definitions.push(solved);
            }
            _ => break,
        }
    }
    if tuning().solve.ite_tables && store.signature(formula).meets(Signature::ITE) {
        formula = store.attempt(allowance, |store| cases::expand(store, formula))?.unwrap_or(formula);
        formula = lift_long_chains(store, formula)?;
    }
    if tuning().solve.hulls {
        formula = store.attempt(allowance, |store| with_hulls(store, formula))?.unwrap_or(formula);
    }
    Ok(Preprocessed { formula, definitions })
}

/// A long chain of `ite` terms fills the tableau quadratically, and as `ite` formulas it is linear.
fn lift_long_chains(store: &mut Store, formula: Prop) -> Limited<Prop> {
    /// Shorter chains cost the tableau little.
    const LONG: usize = 500;
    /// Lifting takes longer than this only where it multiplies terms out.
    const TICKS_PER_LINK: u64 = 40;
    let mut terms = store.reachable(&[formula], Signature::ITE)?;
    terms.retain(|item| matches!(item, Item::Var(_)));
    if terms.len() < LONG {
        return Ok(formula);
    }
    Ok(store
        .attempt(TICKS_PER_LINK * terms.len() as u64, |store| store.lift_ites(formula, None))?
        .unwrap_or(formula))
}

impl Preprocessed {
    /// From a model of the new formula to one of the old.
    pub fn restore(&self, store: &Store, model: Model) -> Model {
        let mut point = Evaluator::new(model);
        for (var, term) in self.definitions.iter().rev().flatten() {
            let value = point.value(store, term);
            point.extend(*var, value);
        }
        point.model().clone()
    }
}
