//! One step of the Omega test: the shadows of one variable, and its splinters.

use super::bounds::VarConstraints;
use crate::linear::{Shadow, cancel, coefficient};
use crate::logic::{Limited, Linear, Prop, Store};

/// The rule's name, and `∃x` of the bounds: exactly, or only the shadow that is asked for.
pub(super) fn step(
    store: &mut Store,
    bounds: &VarConstraints,
    only: Option<Shadow>,
) -> Limited<(&'static str, Prop)> {
    let (bounds, mut conjuncts) = without_congruences(store, bounds);
    let [real, dark] = [shadow(store, &bounds, Shadow::Real)?, shadow(store, &bounds, Shadow::Dark)?];
    let (rule, result) = match only {
        _ if real == dark || bounds.splinters().count().is_zero() => ("exact shadow", real),
        Some(Shadow::Real) => ("real shadow", real),
        Some(Shadow::Dark) => ("dark shadow", dark),
        None => {
            let mut cases = vec![dark];
            for plane in bounds.splinters().planes() {
                cases.extend(Some(bounds.at(store, &plane)?).filter(|&splinter| splinter != Prop::FALSE));
            }
            ("dark shadow or a splinter", store.or(cases))
        }
    };
    conjuncts.push(result);
    Ok((rule, store.and(conjuncts)))
}

/// Makes the variable count the solutions of its congruences: with these as `d | g·x + t`, it now
/// stands for `(g·x + t)/d`. Also returns the conditions under which they have solutions.
fn without_congruences(store: &mut Store, bounds: &VarConstraints) -> (VarConstraints, Vec<Prop>) {
    let (congruence, conditions) = bounds.merged_congruence(store);
    let (var, solved) = (bounds.var, congruence.solved(bounds.var));
    let recount = |terms: &[Linear]| {
        let step = |term: &Linear| Linear::monomial(var, coefficient(term, var) * &congruence.modulus);
        terms.iter().map(|term| (&cancel(term, var, &solved) + &step(term)).tightened()).collect()
    };
    let (lowers, uppers) = (recount(&bounds.lowers), recount(&bounds.uppers));
    (VarConstraints { var, lowers, uppers, equations: Vec::new(), congruences: Vec::new() }, conditions)
}

fn shadow(store: &mut Store, bounds: &VarConstraints, shadow: Shadow) -> Limited<Prop> {
    let mut conjuncts = Vec::new();
    for (lower, upper) in bounds.pairs() {
        store.tick(16)?;
        conjuncts.push(store.non_positive(shadow.of(bounds.var, lower, upper)));
    }
    Ok(store.and(conjuncts))
}
