//! Where, and with which sign, the variables of a block occur.

use crate::logic::{Item, Limited, Map, Node, Prop, Scope, Seen, Store, Var};

#[derive(Debug, Default)]
pub(crate) struct Occurrences {
    /// The literals of the negation normal form that have the variable as a summand, or are it.
    pub literals: Vec<Prop>,
    /// Whether it also occurs inside a floor or an `ite` term.
    pub nested: bool,
}

/// One entry for each variable of `scope` that occurs in the quantifier-free `formula`.
pub(crate) fn occurrences(store: &Store, formula: Prop, scope: &mut Scope) -> Limited<Map<Var, Occurrences>> {
    let mut found: Map<Var, Occurrences> = Map::default();
    let (mut pending, mut seen, mut nested) = (vec![formula], Seen::default(), Vec::new());
    while let Some(next) = pending.pop() {
        store.tick(2)?;
        if !store.signature(next).meets(scope.signature()) || !seen.insert(next) {
            continue;
        }
        let signed = |operand: &Prop| operand.negate_if(next.is_negated());
        match store.node(next) {
            Node::And(operands) => pending.extend(operands.iter().map(signed)),
            Node::Iff([left, right]) => pending.extend([*left, !*left, *right, !*right]),
            Node::Ite([condition, then, otherwise]) => {
                pending.extend([*condition, !*condition, signed(then), signed(otherwise)]);
            }
            _ => store.for_each_part(Item::Formula(next), |part| match part {
                Item::Var(var) if scope.contains(var) => found.entry(var).or_default().literals.push(next),
                Item::Var(var) if store.is_plain(var) => {}
                _ => nested.push(part),
            }),
        }
    }
    let mut seen = Seen::default();
    while let Some(item) = nested.pop() {
        store.tick(2)?;
        match item {
            Item::Var(var) if scope.contains(var) => found.entry(var).or_default().nested = true,
            _ if store.item_signature(item).meets(scope.signature()) && seen.insert(item) => {
                store.for_each_part(item, |part| nested.push(part));
            }
            _ => {}
        }
    }
    found.sort_unstable_keys();
    Ok(found)
}
