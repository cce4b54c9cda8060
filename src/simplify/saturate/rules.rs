//! The Boolean rewrites. Each is written for a disjunction and serves its dual as well.
//!
//! To add a rewrite, write a [`Rule`] and list it in [`ALL`]; the tests then check its soundness.

use egg::Id;

use super::arithmetic::{divide_exactly, merge_ranges, name_remainders};
use super::graph::{BooleanNode, Graph, ListKind};
use crate::logic::{Limited, Map, Store};

/// Gives classes that are equal to the list of these operands under this gate.
pub(super) type Rule = fn(&mut Graph, &mut Store, ListKind, &[Id]) -> Limited<Vec<Id>>;

/// Only the last makes floors.
pub(super) const ALL: [Rule; 8] =
    [flatten, absorb, resolve, select, factor, merge_ranges, divide_exactly, name_remainders];

/// The rules from this index on look inside literals.
pub(super) const FIRST_ARITHMETIC: usize = 5;

/// Factors tried on one list, most frequent first.
const MOST_FACTORS: usize = 2;

/// The list with the operands at `indices` replaced by `new`.
pub(super) fn replacing(
    graph: &mut Graph,
    gate: ListKind,
    operands: &[Id],
    indices: &[usize],
    new: &[Id],
) -> Id {
    let kept = operands.iter().enumerate().filter(|(index, _)| !indices.contains(index)).map(|(_, &id)| id);
    graph.list(gate, kept.chain(new.iter().copied()).collect())
}

pub(super) fn products(graph: &Graph, gate: ListKind, operands: &[Id]) -> Vec<Vec<Id>> {
    operands.iter().map(|&id| graph.operands(gate.dual(), id)).collect()
}

fn without(product: &[Id], factor: Id) -> Vec<Id> {
    product.iter().copied().filter(|&id| id != factor).collect()
}

/// `a ∨ (b ∨ c)` is `a ∨ b ∨ c`.
pub(super) fn flatten(graph: &mut Graph, _: &mut Store, gate: ListKind, operands: &[Id]) -> Limited<Vec<Id>> {
    let flat: Vec<Id> = operands.iter().flat_map(|&id| graph.operands(gate, id)).collect();
    Ok(if flat.len() > operands.len() { vec![graph.list(gate, flat)] } else { Vec::new() })
}

/// `a ∨ (a ∧ b)` is `a`, and `x ≤ 5 ∨ (x ≤ 3 ∧ b)` is `x ≤ 5`.
pub(super) fn absorb(graph: &mut Graph, _: &mut Store, gate: ListKind, operands: &[Id]) -> Limited<Vec<Id>> {
    let (products, decisive) = (products(graph, gate, operands), gate.absorbing());
    let mut dropped = Vec::new();
    for weak in 0..operands.len() {
        let covers = |strong: usize| {
            let implied = |&factor: &Id| {
                products[weak].contains(&factor)
                    || graph.knowledge(operands[weak]).excludes(decisive, graph.knowledge(factor), !decisive)
            };
            strong != weak && !dropped.contains(&strong) && products[strong].iter().all(implied)
        };
        if (0..operands.len()).any(covers) {
            dropped.push(weak);
        }
    }
    Ok(if dropped.is_empty() { Vec::new() } else { vec![replacing(graph, gate, operands, &dropped, &[])] })
}

/// `(c ∧ a) ∨ (d ∧ a ∧ b)` is `(c ∧ a) ∨ (a ∧ b)` when `c ∨ d` is valid.
pub(super) fn resolve(graph: &mut Graph, _: &mut Store, gate: ListKind, operands: &[Id]) -> Limited<Vec<Id>> {
    let (products, idle) = (products(graph, gate, operands), !gate.absorbing());
    for (index, long) in products.iter().enumerate().filter(|(_, long)| long.len() > 1) {
        for short in products.iter().filter(|short| short.len() <= long.len()) {
            let mut missing = short.iter().filter(|factor| !long.contains(factor));
            let (Some(&c), None) = (missing.next(), missing.next()) else { continue };
            let completes = |&&d: &&Id| {
                graph.are_opposite(c, d) || graph.knowledge(c).excludes(idle, graph.knowledge(d), idle)
            };
            if let Some(&d) = long.iter().filter(|factor| !short.contains(factor)).find(completes) {
                let resolvent = graph.list(gate.dual(), without(long, d));
                return Ok(vec![replacing(graph, gate, operands, &[index], &[resolvent])]);
            }
        }
    }
    Ok(Vec::new())
}

/// `(c ∧ a) ∨ (¬c ∧ b)` is `if c then a else b`, and `c ↔ a` when `b` is `¬a`. Takes all the pairs it can.
pub(super) fn select(graph: &mut Graph, _: &mut Store, gate: ListKind, operands: &[Id]) -> Limited<Vec<Id>> {
    let products = products(graph, gate, operands);
    let (mut used, mut selections) = (Vec::new(), Vec::new());
    for wanted_iff in [true, false] {
        for (first, second) in
            (0..operands.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
        {
            let (left, right) = (&products[first], &products[second]);
            if left.len() < 2 || right.len() < 2 || used.contains(&first) || used.contains(&second) {
                continue;
            }
            let mut pairs = left.iter().flat_map(|&c| right.iter().map(move |&d| (c, d)));
            let Some((c, d)) = pairs.find(|&(c, d)| graph.are_opposite(c, d)) else { continue };
            let (a, b) = (without(left, c), without(right, d));
            let is_iff = are_opposite_products(graph, gate, &a, &b);
            if is_iff == wanted_iff {
                let (a, b) = (graph.list(gate.dual(), a), graph.list(gate.dual(), b));
                // In the dual, (c ∨ a) ∧ (d ∨ b), it is `d` that selects `a`.
                let condition = if gate == ListKind::Or { c } else { d };
                selections.push(graph.egraph.add(if is_iff {
                    BooleanNode::Iff([condition, a])
                } else {
                    BooleanNode::Ite([condition, a, b])
                }));
                used.extend([first, second]);
            }
        }
    }
    Ok(if used.is_empty() { Vec::new() } else { vec![replacing(graph, gate, operands, &used, &selections)] })
}

fn are_opposite_products(graph: &Graph, gate: ListKind, left: &[Id], right: &[Id]) -> bool {
    let (product, single) = match (left, right) {
        (&[a], &[b]) if graph.are_opposite(a, b) => return true,
        (product, &[single]) | (&[single], product) => (product, single),
        _ => return false,
    };
    // De Morgan.
    let sum = graph.operands(gate, single);
    let mirrors =
        |these: &[Id], those: &[Id]| these.iter().all(|&a| those.iter().any(|&b| graph.are_opposite(a, b)));
    mirrors(product, &sum) && mirrors(&sum, product)
}

/// `(a ∧ b) ∨ (a ∧ c)` is `a ∧ (b ∨ c)`.
pub(super) fn factor(graph: &mut Graph, _: &mut Store, gate: ListKind, operands: &[Id]) -> Limited<Vec<Id>> {
    let products = products(graph, gate, operands);
    let mut users: Map<Id, Vec<usize>> = Map::default();
    for (index, product) in products.iter().enumerate() {
        product.iter().for_each(|&factor| users.entry(factor).or_default().push(index));
    }
    let mut groups: Vec<Vec<usize>> = users.into_values().filter(|group| group.len() > 1).collect();
    groups.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
    groups.dedup();
    let factored = |group: &Vec<usize>| {
        let mut common = products[group[0]].clone();
        common.retain(|factor| group.iter().all(|&index| products[index].contains(factor)));
        let rest =
            |&index: &usize| products[index].iter().copied().filter(|id| !common.contains(id)).collect();
        let rests = group.iter().map(rest).map(|rest| graph.list(gate.dual(), rest)).collect();
        common.push(graph.list(gate, rests));
        let product = graph.list(gate.dual(), common);
        replacing(graph, gate, operands, group, &[product])
    };
    Ok(groups.iter().take(MOST_FACTORS).map(factored).collect())
}
