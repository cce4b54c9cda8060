//! Adds the bounds that hold in every case of a top-level case split.
//!
//! From `x = 0 ∨ x = 40`, or from `c → x = 0` with `¬c → x = 40`, follows `0 ≤ x ≤ 40`. Told so at the
//! start, the simplex method can refute a sum of such terms without trying their cases.

use smallvec::SmallVec;

use crate::logic::{Form, Limited, Map, Node, Prop, Store};
use crate::number::Int;

/// How many connectives deep, and over how many operands of a conjunction, bounds are looked for.
const DEEPEST: u32 = 3;
const WIDEST: usize = 16;

/// `form ≤ value` or `form ≥ value`
#[derive(Clone)]
struct FormBound {
    form: Form,
    is_upper: bool,
    value: Int,
}

type FormBounds = SmallVec<[FormBound; 2]>;

pub(crate) fn with_hulls(store: &mut Store, formula: Prop) -> Limited<Prop> {
    let mut found = Vec::new();
    // What the clauses of two literals make of a condition.
    let mut consequences: Map<Prop, FormBounds> = Map::default();
    for conjunct in store.conjuncts(formula) {
        store.tick(2)?;
        if store.is_literal(conjunct) {
            continue;
        }
        found.extend(limits(store, conjunct, DEEPEST)?);
        if let (true, &[first, second]) = (store.is_conjunction(!conjunct), store.node(conjunct).operands()) {
            for (condition, excluded) in [(first, second), (second, first)] {
                let implied = limits(store, !excluded, DEEPEST)?;
                if !implied.is_empty() {
                    let known = consequences.entry(condition).or_default();
                    known.extend(implied.into_iter().take((2 * WIDEST).saturating_sub(known.len())));
                }
            }
        }
    }
    for (condition, then) in consequences.iter().filter(|entry| !entry.0.is_negated()) {
        store.tick(4 + then.len())?;
        found.extend(consequences.get(&!*condition).into_iter().flat_map(|otherwise| hull(then, otherwise)));
    }
    let mut conjuncts = vec![formula];
    for FormBound { form, is_upper, value } in found {
        store.tick(10)?;
        conjuncts.push(if is_upper {
            store.form_at_most(form, &value)
        } else {
            store.form_at_least(form, &value)
        });
    }
    Ok(store.and(conjuncts))
}

/// Bounds that `formula` implies.
fn limits(store: &Store, formula: Prop, depth: u32) -> Limited<FormBounds> {
    store.tick(2)?;
    let limit = |form: &Form, is_upper, value| FormBound { form: *form, is_upper, value };
    let mut found = FormBounds::new();
    match (store.node(formula), formula.is_negated()) {
        (Node::AtMost(form, bound), negated) => found.push(limit(form, !negated, bound + i64::from(negated))),
        (Node::Equals(form, value), false) => {
            found.extend([false, true].map(|side| limit(form, side, value.clone())))
        }
        _ if depth == 0 => {}
        (Node::And(operands), false) if operands.len() <= WIDEST => {
            for &operand in operands {
                found.extend(limits(store, operand, depth - 1)?);
            }
            found.truncate(2 * WIDEST);
        }
        (Node::And(operands), true) => return common_limits(store, operands.iter().map(|&p| !p), depth - 1),
        (Node::Ite([_, branches @ ..]), negated) => {
            return common_limits(store, branches.iter().map(|p| p.negate_if(negated)), depth - 1);
        }
        _ => {}
    }
    Ok(found)
}

fn common_limits(store: &Store, cases: impl Iterator<Item = Prop>, depth: u32) -> Limited<FormBounds> {
    let mut common: Option<FormBounds> = None;
    for case in cases {
        let own = limits(store, case, depth)?;
        let shared = common.as_ref().map(|others| hull(others, &own)).unwrap_or(own);
        if common.insert(shared).is_empty() {
            break;
        }
    }
    Ok(common.unwrap_or_default())
}

/// The weaker of each two bounds on the same side of the same form.
fn hull(first: &FormBounds, second: &FormBounds) -> FormBounds {
    let weaker = |one: &FormBound| {
        let other = second.iter().find(|other| (other.form, other.is_upper) == (one.form, one.is_upper))?;
        Some(if (one.value < other.value) == one.is_upper { other.clone() } else { one.clone() })
    };
    first.iter().filter_map(weaker).collect()
}
