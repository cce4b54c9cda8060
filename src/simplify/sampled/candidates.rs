//! The sums on which a shorter literal might be written.

use super::floors::unfoldings;
use crate::logic::{Item, Limited, Linear, Prop, Set, Signature, Sort, Store, Var};
use crate::number::Int;

/// Every sum and difference of two of so many terms is tried.
const MOST_TERMS: usize = 14;
/// Of a longer sum, only few parts are likely to be needless, and finding them would be quadratic.
const MOST_SUMMANDS: usize = 8;

/// The floors and `ite` terms of a formula, and the remainders of its floors.
pub(crate) fn compound_terms(store: &mut Store, formula: Prop) -> Limited<Vec<Linear>> {
    let mut terms = Vec::new();
    for item in store.reachable(&[formula], Signature::FLOOR | Signature::ITE)? {
        let Item::Var(var) = item else { continue };
        terms.push(Linear::var(var));
        if let Some((dividend, divisor)) = store.as_floor(var) {
            let (dividend, divisor) = (dividend.clone(), divisor.clone());
            // `(a - 3) mod 8 ≥ 5` is `a mod 8 ≤ 2`.
            let unshifted = dividend.clone().plus(-&dividend.constant);
            terms.push(store.modulo(&unshifted, &divisor));
            terms.push(store.floor(&unshifted, &divisor));
            terms.push(store.modulo(&dividend, &divisor));
        }
        if terms.len() > 4 * MOST_TERMS {
            break;
        }
    }
    Ok(terms)
}

/// Sums shorter than `limit` for a literal in place of `formula`, the shortest first. `known` are terms
/// that the reader has seen.
pub(super) fn candidate_sums(
    store: &mut Store,
    formula: Prop,
    known: &[Linear],
    limit: usize,
) -> Limited<Vec<Linear>> {
    let vars = store.free_vars(formula)?;
    let mut terms: Set<Linear> = integers(store, &vars).map(Linear::var).collect();
    if store.signature(formula).meets(Signature::FLOOR | Signature::ITE) {
        for term in known {
            let atom = store.zero(term.clone());
            if !atom.is_constant() && store.free_vars(atom)?.iter().all(|var| vars.contains(var)) {
                terms.insert(term.clone());
            }
        }
        terms.extend(compound_terms(store, formula)?.into_iter().filter(|term| !term.is_constant()));
    }
    let mut measured = Vec::new();
    for term in terms.into_iter().take(MOST_TERMS) {
        measured.push((store.term_length(&term)?, term));
    }
    let mut sums = measured.clone();
    for (at, (first_length, first)) in measured.iter().enumerate() {
        store.tick(4 * at)?;
        for (second_length, second) in measured[..at].iter().filter(|other| other.0 + first_length < limit) {
            sums.extend([first - second, first + second].map(|sum| (first_length + second_length, sum)));
        }
    }
    if let Some(form) = store.node(formula).form() {
        let own = store.form(form).clone();
        for sum in unfoldings(store, &own)?.into_iter().chain(approximations(&own)) {
            sums.push((store.term_length(&sum.clone().plus(-&sum.constant))?, sum));
        }
    }
    sums.retain(|(length, sum)| *length < limit && !sum.is_constant());
    sums.sort_by_key(|entry| entry.0);
    Ok(sums.into_iter().map(|entry| entry.1).collect::<Set<Linear>>().into_iter().collect())
}

fn integers(store: &Store, vars: &[Var]) -> impl Iterator<Item = Var> {
    vars.iter().copied().filter(|&var| store.sort(var) == Sort::Int)
}

/// The sum itself, without one summand, with signs for coefficients, and with rounded coefficients.
fn approximations(sum: &Linear) -> Vec<Linear> {
    let mut sums = vec![sum.clone(), sum.map(|number| Int::from(number.signum()))];
    if sum.terms().len() <= MOST_SUMMANDS {
        for (var, coefficient) in sum.terms() {
            sums.push(sum.add_scaled(&-coefficient, &Linear::var(*var)));
            for target in (1..=3).filter(|&target| coefficient.abs() > Int::from(target)) {
                sums.push(sum.map(|number| (number * target).div_nearest(&coefficient.abs())));
            }
        }
    }
    sums.into_iter().map(Linear::tightened).collect()
}
