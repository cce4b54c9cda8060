//! Chooses the least among candidates for the least point. Nothing here asks the solver.
//!
//! The candidates come in lists. The pieces of one list are disjoint, and those of different lists compete.

use super::Piece;
use crate::logic::{Limited, Linear, Prop, Store, deep};

/// Each candidate, cut down to where no other is less. Of equal ones the first stays.
pub(super) fn least_candidates(store: &mut Store, found: &[Vec<Piece>]) -> Limited<Vec<Piece>> {
    let mut winners = Vec::new();
    for (list, pieces) in found.iter().enumerate() {
        for piece in pieces {
            let mut conjuncts = vec![piece.region];
            for (other_list, rivals) in found.iter().enumerate().filter(|other| other.0 != list) {
                for rival in rivals {
                    store.tick(10 + 10 * rival.values.len())?;
                    let wins_ties = (rival.values.len(), other_list) < (piece.values.len(), list);
                    let is_less = precedes(store, &rival.values, &piece.values, wins_ties);
                    conjuncts.push(!store.and([rival.region, is_less]));
                }
            }
            winners.push(Piece { region: store.and(conjuncts), values: piece.values.clone() });
        }
    }
    winners.retain(|piece| piece.region != Prop::FALSE);
    Ok(winners)
}

/// The `count` values of the least candidate, wherever that has them all. The terms follow the case
/// splits that led to the pieces, so they are no larger than the search was.
pub(super) fn least_values(store: &mut Store, found: &[Vec<Piece>], count: usize) -> Limited<Vec<Linear>> {
    let mut best: Option<Piece> = None;
    for pieces in found {
        let whole = pieces.iter().filter(|piece| piece.values.len() == count);
        let region = store.or(whole.clone().map(|piece| piece.region));
        let leaves: Vec<Leaf<'_>> =
            whole.map(|piece| (store.conjuncts(piece.region), &piece.values[..])).collect();
        if leaves.is_empty() {
            continue;
        }
        let values = decision_tree(store, leaves)?;
        best = Some(match best {
            None => Piece { region, values },
            Some(best) => {
                let mut wins = precedes(store, &values, &best.values, true);
                if region != best.region {
                    wins = store.or([wins, !best.region]);
                    wins = store.and([wins, region]);
                }
                Piece {
                    region: store.or([region, best.region]),
                    values: chosen(store, wins, values, best.values),
                }
            }
        });
    }
    Ok(best.map_or_else(|| vec![Linear::default(); count], |best| best.values))
}

/// The conjuncts of a region that are not yet decided, and the values there.
type Leaf<'a> = (Vec<Prop>, &'a [Linear]);

/// There is a leaf, and the leaves are disjoint.
fn decision_tree(store: &mut Store, mut leaves: Vec<Leaf<'_>>) -> Limited<Vec<Linear>> {
    let (first, values) = leaves[0].clone();
    if leaves.iter().all(|leaf| leaf.1 == values) {
        return Ok(values.to_vec());
    }
    store.tick(leaves.len() * first.len().pow(2))?;
    let is_common = |conjunct: &Prop| leaves.iter().all(|leaf| leaf.0.contains(conjunct));
    let own: Vec<Prop> = first.iter().copied().filter(|conjunct| !is_common(conjunct)).collect();
    let is_split = |test: &Prop| leaves.iter().all(|leaf| leaf.0.contains(test) || leaf.0.contains(&!*test));
    let (test, taken) = match own.iter().copied().find(is_split) {
        Some(test) => (test, leaves.extract_if(.., |leaf| leaf.0.contains(&test)).collect()),
        None => (store.and(own), vec![leaves.remove(0)]),
    };
    let then = deep(|| decision_tree(store, taken))?;
    let otherwise = deep(|| decision_tree(store, leaves))?;
    Ok(chosen(store, test, then, otherwise))
}

fn chosen(store: &mut Store, test: Prop, then: Vec<Linear>, otherwise: Vec<Linear>) -> Vec<Linear> {
    then.into_iter().zip(otherwise).map(|(then, otherwise)| store.ite_term(test, then, otherwise)).collect()
}

/// Whether `left` is lexicographically less than `right`, as far as both go. If they agree, it is `if_equal`.
pub(crate) fn precedes(store: &mut Store, left: &[Linear], right: &[Linear], if_equal: bool) -> Prop {
    left.iter().zip(right).rev().fold(Prop::constant(if_equal), |later, (left, right)| {
        let [is_less, is_at_most] = [store.less(left, right), store.at_most(left, right)];
        if later == Prop::TRUE {
            return is_at_most;
        }
        let by_later = store.and([is_at_most, later]);
        store.or([is_less, by_later])
    })
}
