//! Variables that a thin pair of bounds determines, as a carry is by `0 ≤ a + b - 256·c < 256`.
//!
//! Such a variable is a floor of the others. Putting that in keeps the formula's size and structure,
//! where a chain of `n` carries would make `2ⁿ` cases.

use crate::logic::{Form, Item, Limited, Map, Node, Prop, Scope, Store, Substitution, Var};
use crate::number::Int;

/// The conjunction without the variables of `scope` that it determines from free ones alone, and those
/// variables, if there are any. A floor of bound variables would be harder to remove than the variable.
pub(super) fn substitute_quotients(
    store: &mut Store,
    conjuncts: &[Prop],
    scope: &mut Scope,
) -> Limited<Option<(Prop, Vec<Var>)>> {
    let (mut substitution, mut vars) = (Substitution::default(), Vec::new());
    for (form, [low, high]) in ranges(store, conjuncts) {
        store.tick(4)?;
        let mut rest = store.form(form).clone();
        let bound: Vec<Var> =
            rest.vars().filter(|&var| scope.occurs_in_item(store, Item::Var(var))).collect();
        let &[x] = &bound[..] else { continue };
        let factor = rest.remove(x);
        if store.is_plain(x) && !vars.contains(&x) && &high - low < factor.abs() {
            // low ≤ factor·x + rest ≤ high leaves only the greatest multiple up to high - rest.
            let quotient = store.floor(&(-rest).plus(high), &factor.abs());
            substitution.set_int(x, quotient.scaled(&Int::from(factor.signum())));
            vars.push(x);
        }
    }
    if vars.is_empty() {
        return Ok(None);
    }
    let body = store.and(conjuncts.iter().copied());
    Ok(Some((substitution.apply(store, body)?, vars)))
}

/// The forms that the conjuncts bound on both sides, with a lower and an upper bound.
pub(super) fn ranges(store: &Store, conjuncts: &[Prop]) -> Vec<(Form, [Int; 2])> {
    let mut ends: Map<Form, [Option<Int>; 2]> = Map::default();
    for &conjunct in conjuncts {
        if let Node::AtMost(form, bound) = store.node(conjunct) {
            let is_lower = conjunct.is_negated();
            ends.entry(*form).or_default()[usize::from(!is_lower)] = Some(bound + i64::from(is_lower));
        }
    }
    ends.into_iter().filter_map(|(form, [low, high])| Some((form, [low?, high?]))).collect()
}
