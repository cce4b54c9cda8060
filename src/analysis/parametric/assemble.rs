//! One term for a value that is given piece by piece.
//!
//! A piece whose term agrees there with that of another joins it. The others are chosen between by `min`
//! or `max` if that is right, else by one literal if one will do, and only then by a simplified formula.

use super::ParameterContext;
use super::wording::bulk;
use crate::logic::{Item, Limited, Linear, Map, Prop, Signature, Store};
use crate::simplify::{Effort, Shape, simplify};
use crate::syntax::Expr;

/// Each search among the branches is quadratic, so with more than this they stay in their order.
const MOST_REORDERED: usize = 12;
/// How many of the shortest literals are tried as the condition of a branch.
const MOST_TRIED_LITERALS: usize = 64;

struct GuardedTerm {
    term: Linear,
    region: Prop,
}

/// A term that has the value of each piece in its region. The regions are disjoint, and cover the context.
pub(super) fn assemble(
    store: &mut Store,
    context: &mut ParameterContext,
    pieces: impl IntoIterator<Item = (Prop, Linear)>,
    effort: Effort,
) -> Limited<Linear> {
    let mut branches = fewest_branches(store, context, pieces)?;
    // From the innermost branch outwards, so the order is reversed.
    for end in (2..=branches.len().min(MOST_REORDERED)).rev() {
        if let Some(outermost) = extreme_branch(store, context, &branches[..end])? {
            branches[outermost..end].rotate_left(1);
        }
    }
    let mut branches = branches.into_iter();
    let Some(mut rest) = branches.next() else { return Ok(Linear::default()) };
    for branch in branches {
        let condition = condition(store, context, &branch, &rest, effort)?;
        rest = GuardedTerm {
            term: store.ite_term(condition, branch.term, rest.term),
            region: store.or([branch.region, rest.region]),
        };
    }
    Ok(rest.term)
}

/// The branches with the longest regions come first, since the first needs no condition.
fn fewest_branches(
    store: &mut Store,
    context: &mut ParameterContext,
    pieces: impl IntoIterator<Item = (Prop, Linear)>,
) -> Limited<Vec<GuardedTerm>> {
    let mut regions: Map<Linear, Vec<Prop>> = Map::default();
    for (region, term) in pieces {
        regions.entry(term).or_default().push(region);
    }
    let mut groups = Vec::new();
    for (term, regions) in regions {
        groups.push((bulk(store, Expr::Int(term.clone()))?, term, regions));
    }
    groups.sort();
    for at in (0..groups.len()).rev() {
        let (length, term, regions) = groups.remove(at);
        let mut homes = Vec::new();
        for &region in &regions {
            let mut home = None;
            for (place, (_, other, _)) in groups.iter().enumerate() {
                let differs = !store.equal(&term, other);
                if !context.allows(store, &[region, differs])? {
                    home = Some(place);
                    break;
                }
            }
            let Some(home) = home else { break };
            homes.push(home);
        }
        if homes.len() == regions.len() {
            homes.into_iter().zip(regions).for_each(|(home, region)| groups[home].2.push(region));
        } else {
            groups.insert(at, (length, term, regions));
        }
    }
    let mut branches = Vec::new();
    for (_, term, regions) in groups {
        let region = store.or(regions);
        branches.push((std::cmp::Reverse(bulk(store, Expr::Bool(region))?), GuardedTerm { term, region }));
    }
    branches.sort_by_key(|branch| branch.0);
    Ok(branches.into_iter().map(|branch| branch.1).collect())
}

/// A branch whose term is an upper bound on the value everywhere, or a lower one: the outer operand of a
/// `min` or a `max`.
fn extreme_branch(
    store: &mut Store,
    context: &mut ParameterContext,
    branches: &[GuardedTerm],
) -> Limited<Option<usize>> {
    if branches.len() <= 2 {
        return Ok(None);
    }
    for (at, candidate) in branches.iter().enumerate().rev() {
        for is_upper in [true, false] {
            let mut exceptions = Vec::new();
            for other in branches {
                let (low, high) =
                    if is_upper { (&other.term, &candidate.term) } else { (&candidate.term, &other.term) };
                let exceeds = store.less(high, low);
                exceptions.push(store.and([other.region, exceeds]));
            }
            let exception = store.or(exceptions);
            if !context.allows(store, &[exception])? {
                return Ok(Some(at));
            }
        }
    }
    Ok(None)
}

/// A formula that holds in the region of `branch` and not in that of `rest`, unless their terms are equal.
fn condition(
    store: &mut Store,
    context: &mut ParameterContext,
    branch: &GuardedTerm,
    rest: &GuardedTerm,
    effort: Effort,
) -> Limited<Prop> {
    let differs = !store.equal(&branch.term, &rest.term);
    let mut separates = |store: &mut Store, condition: Prop| -> Limited<bool> {
        Ok(!context.allows(store, &[differs, branch.region, !condition])?
            && !context.allows(store, &[differs, rest.region, condition])?)
    };
    for condition in [store.at_most(&branch.term, &rest.term), store.at_most(&rest.term, &branch.term)] {
        if separates(store, condition)? {
            return Ok(condition);
        }
    }
    let mut atoms = Vec::new();
    for item in store.reachable(&[branch.region, rest.region], Signature::ANYTHING)? {
        if let Item::Formula(atom) = item
            && store.is_literal(atom)
        {
            atoms.push((bulk(store, Expr::Bool(atom))?, atom));
        }
    }
    atoms.sort_unstable();
    for literal in atoms.into_iter().take(MOST_TRIED_LITERALS).flat_map(|(_, atom)| [atom, !atom]) {
        if separates(store, literal)? {
            return Ok(literal);
        }
    }
    let either = store.or([branch.region, rest.region]);
    let care = store.and(context.assumed().iter().copied().chain([either]));
    let is_shorter = bulk(store, Expr::Bool(branch.region))? <= bulk(store, Expr::Bool(rest.region))?;
    simplify(store, if is_shorter { branch.region } else { !rest.region }, care, effort, Shape::Smallest)
}
