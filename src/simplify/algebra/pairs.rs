//! Writes two opposite bounds as one literal.
//!
//! - `8q ≤ x ≤ 8q + 7` is `q = x div 8`.
//! - `x ≤ y + 2 ∧ y ≤ x + 2` is `abs(x - y) ≤ 2`, and `x ≤ -2 ∨ x ≥ 2` is `abs(x) ≥ 2`.

use smallvec::SmallVec;

use crate::logic::{Constraint, Limited, Linear, Map, Node, Prop, Signature, Store, Var};
use crate::number::Int;
use crate::simplify::goal::Vocabulary;
use crate::simplify::sites::{Site, rewrite_sites};

/// A bound is compared with so many earlier ones on the same variables.
const MOST_PARTNERS: usize = 4;

pub(crate) fn join_pairs(store: &mut Store, formula: Prop, vocabulary: Vocabulary) -> Limited<Prop> {
    rewrite_sites(store, formula, u64::MAX, |store, site| join_at(store, site, vocabulary))
}

fn join_at(store: &mut Store, site: &mut Site, vocabulary: Vocabulary) -> Limited<()> {
    store.tick(site.operands.len())?;
    let is_bound = |&at: &usize| matches!(store.node(site.operands[at]), Node::AtMost(..));
    let bounds: Vec<usize> = (0..site.operands.len()).filter(is_bound).collect();
    // The places of the bounds so far, by their variables.
    let mut waiting: Map<SmallVec<[Var; 4]>, SmallVec<[usize; 4]>> = Map::default();
    for at in bounds {
        let Some(Constraint::NonPositive(term)) = store.constraint(site.operands[at]) else { continue };
        let earlier = waiting.entry(term.vars().collect()).or_default();
        for &partner in earlier.iter().rev().take(MOST_PARTNERS) {
            let Some(Constraint::NonPositive(other)) = store.constraint(site.operands[partner]) else {
                continue;
            };
            store.tick(4 + term.terms().len())?;
            let joined = match quotient(store, &term, &other) {
                None if vocabulary == Vocabulary::Conditionals => {
                    distance(store, &term, &other, site.is_negated)
                }
                joined => joined,
            };
            if let Some(joined) = joined
                && store.length(joined)?
                    <= store.length(site.operands[at])? + store.length(site.operands[partner])?
            {
                site.operands[at] = joined;
                site.operands[partner] = Prop::TRUE;
                break;
            }
        }
        earlier.push(at);
    }
    Ok(())
}

/// `0 ≤ t < w` is `t div w = 0`, which says something if a multiple of `w` can be taken out of `t`.
/// Both bounds are `… ≤ 0`.
fn quotient(store: &mut Store, first: &Linear, second: &Linear) -> Option<Prop> {
    let width = Int::ONE - (first + second).as_constant()?;
    let (_, coefficient) = first.terms().iter().find(|term| width > Int::ONE && term.1.abs() == width)?;
    let offset = if coefficient.is_negative() { -second } else { -first };
    let quotient = store.floor(&offset, &width);
    Some(store.zero(quotient))
}

/// `d ≤ r ∧ -d ≤ r` is `abs(d) ≤ r`, for a `d` without a constant. `-5 ≤ x ≤ 5` and `-n ≤ x + y ≤ n` read
/// well as they are, but a difference or a gap has no such chain.
fn distance(store: &mut Store, first: &Linear, second: &Linear, is_gap: bool) -> Option<Prop> {
    let two = Int::from(2);
    let doubled = first - second;
    if !doubled.constant.is_zero() || !two.divides(&doubled.content()) {
        return None;
    }
    let difference = doubled.map(|number| number.div_floor(&two));
    let rest = first - &difference;
    let is_difference =
        difference.terms().iter().any(|term| term.1.is_negative() != difference.leads_negative());
    let is_apart = difference.vars().all(|var| rest.coefficient(var).is_none());
    if store.term_signature(first).meets(Signature::ITE) || !is_apart || !(is_gap || is_difference) {
        return None;
    }
    let upright = if difference.leads_negative() { -difference } else { difference };
    let is_negative = store.non_positive(upright.clone().plus(1));
    let absolute = store.ite_term(is_negative, -&upright, upright);
    Some(store.non_positive(&absolute + &rest))
}
