//! Shortens a literal by the equations that hold around it.
//!
//! Beside `2x + 3y = 2u + 3v`, the bound `5u ≤ 2x + 3y + 14` is `u ≤ v + 4`. Adding a multiple of an
//! equation keeps the meaning, so the search is over which variable to cancel with which equation.

use crate::linear::{cancel, coefficient};
use crate::logic::{Constraint, Limited, Linear, Node, Prop, Signature, Store, Substitution};
use crate::simplify::sites::{Site, rewrite_sites};

/// So many rewritings of a literal are rewritten once more, although they are no shorter: `a = b` and
/// `b = c` shorten `a + d ≤ c` only together.
const MOST_DETOURS: usize = 4;

pub(crate) fn reduce_by_equations(store: &mut Store, formula: Prop, ticks: u64) -> Limited<Prop> {
    rewrite_sites(store, formula, ticks, reduce_site)
}

fn reduce_site(store: &mut Store, site: &mut Site) -> Limited<()> {
    let is_equation = |store: &Store, p: Prop| !p.is_negated() && matches!(store.node(p), Node::Equals(..));
    store.tick(1 + (site.context.len() + site.operands.len()) / 4)?;
    let outer: Vec<Prop> = site.context.iter().copied().filter(|&p| is_equation(store, p)).collect();
    let own: Vec<usize> =
        (0..site.operands.len()).filter(|&at| is_equation(store, site.operands[at])).collect();
    for index in (0..site.operands.len()).rev() {
        let literal = site.operands[index];
        if store.node(literal).form().is_none() {
            continue;
        }
        store.tick((outer.len() + own.len()) / 4)?;
        let variables = store.signature(literal).variables();
        let siblings = own.iter().filter(|&&at| at != index).map(|&at| site.operands[at]);
        let equations: Vec<Prop> =
            siblings.chain(outer.iter().copied()).filter(|&p| is_equation(store, p)).collect();
        if equations.iter().any(|&equation| store.signature(equation).meets(variables)) {
            site.operands[index] = reduce(store, literal, &equations)?;
        }
    }
    Ok(())
}

/// Descends to the shortest rewriting, until there is no shorter one within two steps.
fn reduce(store: &mut Store, mut literal: Prop, equations: &[Prop]) -> Limited<Prop> {
    let mut length = store.length(literal)?;
    loop {
        let mut options = rewritings(store, literal, equations)?;
        if options.first().is_some_and(|best| best.0 >= length) && equations.len() > 1 && length > 3 {
            for (_, detour) in std::mem::take(&mut options).into_iter().take(MOST_DETOURS) {
                options.extend(rewritings(store, detour, equations)?.first());
            }
        }
        match options.into_iter().min().filter(|best| best.0 < length) {
            Some(best) => (length, literal) = best,
            None => return Ok(literal),
        }
    }
}

/// The literal with one variable cancelled, in every way, with the lengths and the shortest first.
fn rewritings(store: &mut Store, literal: Prop, equations: &[Prop]) -> Limited<Vec<(usize, Prop)>> {
    let Some(constraint) = store.constraint(literal) else { return Ok(Vec::new()) };
    let signature = store.signature(literal);
    let mut options = Vec::new();
    store.tick(equations.len() / 4)?;
    for &equation in equations {
        if !store.signature(equation).meets(signature.variables()) {
            continue;
        }
        let Some(Constraint::Zero(zero)) = store.constraint(equation) else { continue };
        for (var, pivot) in zero.terms() {
            if constraint.term().coefficient(*var).is_some() {
                store.tick(8 + zero.terms().len() + constraint.term().terms().len())?;
                let term = cancel(constraint.term(), *var, &zero);
                options.push(store.literal(match &constraint {
                    Constraint::Divisible(modulus, _) => Constraint::Divisible(modulus * pivot, term),
                    Constraint::Indivisible(modulus, _) => Constraint::Indivisible(modulus * pivot, term),
                    _ => constraint.with_term(term),
                }));
            }
            // Cancelling does not reach into floors and `ite` terms.
            if signature.meets(Signature::FLOOR | Signature::ITE)
                && pivot.is_unit()
                && store.is_plain(*var)
                && signature.meets(Signature::of(*var))
            {
                let mut substitution = Substitution::default();
                substitution.set_int(*var, Linear::var(*var).add_scaled(&-coefficient(&zero, *var), &zero));
                options.push(substitution.apply(store, literal)?);
            }
        }
    }
    let mut measured =
        options.into_iter().map(|option| Ok((store.length(option)?, option))).collect::<Limited<Vec<_>>>()?;
    measured.sort_unstable();
    measured.dedup();
    Ok(measured)
}
