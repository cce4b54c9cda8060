//! Finds variables that can be eliminated in one small conjunct, before the block is taken as a whole.

use crate::logic::{Item, Limited, Map, Prop, Scope, Signature, Store, Var};

/// For each connective over literals among `conjuncts`, by index: the variables of `scope` that no
/// other conjunct has, if there are any.
pub(super) fn local_vars(store: &Store, conjuncts: &[Prop], scope: &Scope) -> Limited<Map<usize, Vec<Var>>> {
    let vars_in = |formulas: &[Prop]| {
        let own = |item| if let Item::Var(var) = item { scope.contains(var).then_some(var) } else { None };
        Ok(store.reachable(formulas, scope.signature())?.into_iter().filter_map(own))
    };
    let (mut owners, mut others) = (Map::<Var, Option<usize>>::default(), Vec::new());
    for (index, &conjunct) in conjuncts.iter().enumerate() {
        let is_flat = store.node(conjunct).operands().iter().all(|&operand| store.is_literal(operand));
        if !is_flat || store.is_literal(conjunct) || store.signature(conjunct).meets(Signature::ITE) {
            others.push(conjunct);
            continue;
        }
        for var in vars_in(&[conjunct])? {
            owners.entry(var).and_modify(|owner| *owner = None).or_insert(Some(index));
        }
    }
    if owners.values().any(Option::is_some) {
        owners.extend(vars_in(&others)?.map(|var| (var, None)));
    }
    let mut local: Map<usize, Vec<Var>> = Map::default();
    for (var, index) in owners.into_iter().filter_map(|(var, owner)| Some((var, owner?))) {
        local.entry(index).or_default().push(var);
    }
    Ok(local)
}
