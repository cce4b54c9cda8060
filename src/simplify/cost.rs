//! Which of two formulas to drop first.

use crate::logic::{Limited, Node, Prop, Signature, Store};

/// What a literal costs the solver and the next elimination beyond a plain bound: a congruence or a
/// floor is one more variable to them.
pub(super) fn literal_cost(store: &Store, literal: Prop) -> usize {
    let node = store.node(literal);
    let has_floor = store.signature(literal).meets(Signature::FLOOR);
    2 * usize::from(has_floor) + usize::from(matches!(node, Node::Congruent { .. }))
}

/// Literals by length, then those with floors or `ite` terms, and then the compound formulas as they came.
/// Spelling the floors would cost more than the order is worth.
pub(crate) fn shortest_first(store: &Store, formulas: &[Prop]) -> Limited<Vec<Prop>> {
    let mut keyed = Vec::with_capacity(formulas.len());
    for &formula in formulas {
        let node = store.node(formula);
        let rank = match node.form() {
            _ if !store.is_literal(formula) => (2, 0),
            Some(form) if store.signature(formula).meets(Signature::FLOOR | Signature::ITE) => {
                (1, store.form(form).terms().len())
            }
            _ => (0, store.length(formula)?),
        };
        // Of two that are as long, an equation says more.
        keyed.push(((rank, !matches!(node, Node::Equals(..))), formula));
    }
    keyed.sort_by_key(|entry| entry.0);
    Ok(keyed.into_iter().map(|entry| entry.1).collect())
}
