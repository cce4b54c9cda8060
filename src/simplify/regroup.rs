//! Makes one shared subformula of operands that several conjunctions or disjunctions have in common.

use super::sharing::shared_parts;
use crate::logic::{Item, Limited, Map, Node, Prop, Rewriter, Rule, Seen, Signature, Store};

pub(super) fn share_common_operands(store: &mut Store, formula: Prop) -> Limited<Prop> {
    // Each conjunction, with its operands as they will be.
    let mut lists: Map<Prop, Vec<Prop>> = Map::default();
    for item in store.reachable(&[formula], Signature::ANYTHING)? {
        if let Item::Formula(list) = item
            && let Node::And(operands) = store.node(list)
        {
            lists.insert(list, operands.to_vec());
        }
    }
    while lists.len() > 2
        && let Some(common) = best_group(store, &lists)?
    {
        let shared = store.and(common.iter().copied());
        for (_, operands) in
            lists.iter_mut().filter(|(list, operands)| **list != shared && has_all(operands, &common))
        {
            operands.retain(|operand| common.binary_search(operand).is_err());
            operands.insert(operands.partition_point(|&operand| operand < shared), shared);
        }
        lists.entry(shared).or_insert(common);
    }
    Rewriter::new(Regroup(lists), Signature::ANYTHING).formula(store, formula)
}

fn has_all(operands: &[Prop], group: &[Prop]) -> bool {
    group.iter().all(|member| operands.binary_search(member).is_ok())
}

/// All that the users of the most frequent pair have in common.
fn best_group(store: &Store, lists: &Map<Prop, Vec<Prop>>) -> Limited<Option<Vec<Prop>>> {
    let mut counts: Map<[Prop; 2], usize> = Map::default();
    for operands in lists.values() {
        for (index, &second) in operands.iter().enumerate() {
            store.tick(index)?;
            operands[..index].iter().for_each(|&first| *counts.entry([first, second]).or_default() += 1);
        }
    }
    let Some((pair, _)) = counts.into_iter().filter(|&(_, users)| users > 1).max_by_key(|&(_, users)| users)
    else {
        return Ok(None);
    };
    let users: Vec<&Vec<Prop>> = lists.values().filter(|operands| has_all(operands, &pair)).collect();
    Ok(Some(
        users[0]
            .iter()
            .copied()
            .filter(|&member| users.iter().all(|user| has_all(user, &[member])))
            .collect(),
    ))
}

struct Regroup(Map<Prop, Vec<Prop>>);

impl Rule for Regroup {
    fn formula(regroup: &mut Rewriter<Self>, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        let Some(operands) = regroup.rule.0.get(&formula).cloned() else { return Ok(None) };
        let operands: Limited<Vec<Prop>> =
            operands.into_iter().map(|operand| regroup.formula(store, operand)).collect();
        Ok(Some(store.and(operands?)))
    }
}

/// Merges each conjunction that has one user into a conjunction above it. The size stays the same.
pub(super) fn flatten(store: &mut Store, formula: Prop) -> Limited<Prop> {
    let shared = shared_parts(store, &[formula], 0, Signature::ANYTHING)?;
    Rewriter::new(Flatten(shared), Signature::ANYTHING).formula(store, formula)
}

struct Flatten(Seen<Prop>);

impl Rule for Flatten {
    fn formula(flatten: &mut Rewriter<Self>, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        if !store.is_conjunction(formula) {
            return Ok(store.is_literal(formula).then_some(formula));
        }
        let (mut pending, mut operands) = (store.node(formula).operands().to_vec(), Vec::new());
        while let Some(operand) = pending.pop() {
            store.tick(1)?;
            if store.is_conjunction(operand) && !flatten.rule.0.contains(&operand) {
                pending.extend(store.node(operand).operands());
            } else {
                operands.push(flatten.formula(store, operand)?);
            }
        }
        Ok(Some(store.and(operands)))
    }
}
