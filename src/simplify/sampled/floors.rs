//! Replaces a floor by plain division where rounding changes nothing.

use super::region::Region;
use crate::logic::{Constraint, Limited, Linear, Prop, Store};
use crate::solve::Optimum;

/// An atom with as few floors as can be found, that agrees with `atom` on `care` within `context`.
pub(crate) fn without_floor(
    store: &mut Store,
    mut atom: Prop,
    context: &[Prop],
    care: &mut Region,
) -> Limited<Prop> {
    'search: loop {
        let Some(constraint) = store.constraint(atom) else { return Ok(atom) };
        for sum in unfoldings(store, constraint.term())? {
            if let Some(plainer) = fit(store, atom, &constraint, sum, context, care)? {
                atom = plainer;
                continue 'search;
            }
        }
        return Ok(atom);
    }
}

/// Positive multiples of `term`, up to a constant, with `t/d` for `⌊t/d⌋`: for all floors, then for each one;
/// then other straight lines in place of a floor.
pub(super) fn unfoldings(store: &Store, term: &Linear) -> Limited<Vec<Linear>> {
    store.tick(term.terms().len().pow(2))?;
    let unfold = |term: &Linear, var| {
        let (dividend, divisor) = store.as_floor(var)?;
        let mut rest = term.clone();
        let coefficient = rest.remove(var);
        Some(rest.scaled(divisor).add_scaled(&coefficient, dividend))
    };
    let mut sums: Vec<Linear> = term.vars().filter_map(|var| unfold(term, var)).collect();
    let mut all = term.clone();
    while let Some(next) = all.clone().vars().rev().find_map(|var| unfold(&all, var)) {
        store.tick(10 + next.terms().len() + next.constant.bits() as usize / 8)?;
        all = next;
    }
    if !sums.is_empty() && !sums.contains(&all) {
        sums.insert(0, all);
    }
    // Over a short range a floor may be constant, or rise with every step.
    for (var, coefficient) in term.terms() {
        if let Some((dividend, _)) = store.as_floor(*var) {
            let flat = term.add_scaled(&-coefficient, &Linear::var(*var));
            sums.extend([flat.add_scaled(coefficient, dividend), flat]);
        }
    }
    sums.retain(|sum| !sum.is_constant());
    Ok(sums)
}

/// The only constraint of the same kind on `sum` that could agree with `atom`, if it does.
fn fit(
    store: &mut Store,
    atom: Prop,
    kind: &Constraint,
    sum: Linear,
    context: &[Prop],
    care: &mut Region,
) -> Limited<Option<Prop>> {
    let with = |extra: &[Prop]| [context, extra].concat();
    if !matches!(kind, Constraint::NonPositive(_) | Constraint::Zero(_))
        || !care.meets(store, &with(&[atom]))?
    {
        return Ok(None);
    }
    // Most sums already fail with the constant that one point gives.
    let through_point = sum.clone().plus(-care.value(store, &sum));
    let mut candidate = store.literal(kind.with_term(through_point));
    if care.meets(store, &with(&[!atom, candidate]))? {
        return Ok(None);
    }
    if let Constraint::NonPositive(_) = kind {
        let Optimum::Attained(greatest, _) = care.maximize(store, &sum, &with(&[atom]))? else {
            return Ok(None);
        };
        candidate = store.non_positive(sum.plus(-greatest));
    }
    let agrees =
        !care.meets(store, &with(&[!atom, candidate]))? && !care.meets(store, &with(&[atom, !candidate]))?;
    Ok((agrees && store.size(candidate)? < store.size(atom)?).then_some(candidate))
}
