//! One step of weak Cooper elimination: a resolvent for each pair of a lower and an upper bound.
//!
//! Each resolvent has an offset between constant bounds. That is kept as a variable, or written as
//! a remainder, or, if a later step would have to look inside that remainder, expanded.

use super::bounds::VarConstraints;
use crate::linear::Pair;
use crate::logic::{Limited, Linear, Prop, Scope, Sort, Store, Var};
use crate::number::Int;

/// `∃x` of the bounds, with no floor over the other variables of `scope`.
pub(super) fn step(store: &mut Store, bounds: &VarConstraints, scope: &Scope) -> Limited<Prop> {
    for_each_pair(store, bounds, |store, pair| {
        let mut is_needed_later = false;
        let least = pair.at_least_offset(|dividend, modulus| {
            let remainder = store.modulo(dividend, modulus);
            is_needed_later = !remainder.is_constant() && dividend.vars().any(|var| scope.contains(var));
            remainder
        });
        if !is_needed_later {
            return Ok(store.non_positive(least));
        }
        let (mut cases, mut offset) = (Vec::new(), Int::ZERO);
        while offset < pair.offsets() {
            store.tick(32)?;
            let [inequality, integral, fitting] = resolvent(store, pair, &Linear::constant(offset.clone()));
            // A greater offset only makes the inequality stronger.
            if inequality == Prop::FALSE {
                break;
            }
            cases
                .extend(Some(store.and([inequality, integral, fitting])).filter(|&case| case != Prop::FALSE));
            offset += 1;
        }
        Ok(store.or(cases))
    })
}

/// `∃x` of the bounds as one conjunction, over bounded variables that are added to `offsets`.
pub(super) fn unexpanded_step(
    store: &mut Store,
    bounds: &VarConstraints,
    offsets: &mut Vec<Var>,
) -> Limited<Prop> {
    for_each_pair(store, bounds, |store, pair| {
        let mut offset = Linear::default();
        if !pair.offsets().is_one() {
            let var = store.fresh_var(Some("k".into()), Sort::Int);
            offsets.push(var);
            offset = Linear::var(var);
        }
        let range =
            [-&offset, offset.clone().plus(Int::ONE - pair.offsets())].map(|side| store.non_positive(side));
        let resolvent = resolvent(store, pair, &offset);
        Ok(store.and(range.into_iter().chain(resolvent)))
    })
}

fn for_each_pair(
    store: &mut Store,
    bounds: &VarConstraints,
    mut resolve: impl FnMut(&mut Store, &Pair) -> Limited<Prop>,
) -> Limited<Prop> {
    let (congruence, mut conjuncts) = bounds.merged_congruence(store);
    for (lower, upper) in bounds.pairs() {
        store.tick(48)?;
        conjuncts.push(resolve(store, &Pair::new(bounds.var, lower, upper, &congruence))?);
    }
    Ok(store.and(conjuncts))
}

fn resolvent(store: &mut Store, pair: &Pair, offset: &Linear) -> [Prop; 3] {
    let resolvent = pair.resolvent(offset);
    let [integral, fitting] = resolvent.congruences.map(|it| store.divisible(&it.modulus, it.term));
    [store.non_positive(resolvent.inequality), integral, fitting]
}
