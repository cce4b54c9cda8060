//! Gets the `ite` terms on a block's variables out of its literals.
//!
//! Lifting them into `ite` formulas adds no variable, but multiplies out a sum of them. Where that
//! takes long, each gets a bound variable of its own, which is linear in size.

use crate::logic::{
    Item, Limited, Linear, Prop, Rewriter, Rule, Scope, Signature, Sort, Store, Var, VarKind,
};

/// Enough to lift a sum of about five.
const LIFTING_TICKS: u64 = 2_000;

/// A conjunction that is equivalent to `conjuncts` under the block, which may get new variables.
pub(super) fn open_literals(store: &mut Store, conjuncts: &[Prop], scope: &mut Scope) -> Limited<Prop> {
    let mut naming = Rewriter::new(Naming { scope, definitions: Vec::new() }, Signature::ITE);
    let mut opened = conjuncts.to_vec();
    for conjunct in &mut opened {
        if store.is_literal(*conjunct) {
            let lifted =
                store.attempt(LIFTING_TICKS, |store| store.lift_ites(*conjunct, Some(naming.rule.scope)))?;
            *conjunct = lifted.map_or_else(|| naming.formula(store, *conjunct), Ok)?;
        }
    }
    Ok(store.and(opened.into_iter().chain(naming.rule.definitions)))
}

struct Naming<'a> {
    scope: &'a mut Scope,
    definitions: Vec<Prop>,
}

impl Rule for Naming<'_> {
    fn var(naming: &mut Rewriter<Self>, store: &mut Store, var: Var) -> Limited<Option<Linear>> {
        let VarKind::Ite(condition, first, second) = store.kind(var).clone() else { return Ok(None) };
        if !naming.rule.scope.occurs_in_item(store, Item::Var(var)) {
            return Ok(Some(Linear::var(var)));
        }
        let name = store.fresh_var(None, Sort::Int);
        naming.rule.scope.add_fresh(name);
        let [then, otherwise] = [first, second].map(|branch| store.equal(&Linear::var(name), &branch));
        naming.rule.definitions.push(store.ite(condition, then, otherwise));
        Ok(Some(Linear::var(name)))
    }
}
