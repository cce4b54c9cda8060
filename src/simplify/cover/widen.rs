//! Widens a conjunction of literals until it touches a forbidden region on every side.

use crate::logic::{Constraint, Limited, Linear, Map, Model, Node, Prop, Signature, Store};
use crate::number::Int;
use crate::simplify::cost::literal_cost;
use crate::simplify::sampled::region::Region;

/// The literals, with each equation as its two bounds.
pub(crate) fn as_bounds(store: &mut Store, literals: &[Prop]) -> Vec<Prop> {
    let mut bounds = Vec::with_capacity(literals.len());
    for &literal in literals {
        match store.node(literal).clone() {
            Node::Equals(form, value) if !literal.is_negated() => {
                bounds.extend([store.form_at_most(form, &value), store.form_at_least(form, &value)]);
            }
            _ => bounds.push(literal),
        }
    }
    bounds
}

/// The literals, sorted, with each pair of bounds that meet as one equation.
pub(crate) fn with_equations(store: &mut Store, literals: &[Prop]) -> Vec<Prop> {
    let (mut bounds, mut result) = (Map::default(), Vec::new());
    for &literal in literals {
        let Node::AtMost(form, bound) = store.node(literal) else {
            result.push(literal);
            continue;
        };
        let (form, end) = (*form, bound + i64::from(literal.is_negated()));
        match bounds.swap_remove(&(form, end.clone())) {
            Some(other) if other != literal => result.push(store.form_equals(form, &end)),
            _ => drop(bounds.insert((form, end), literal)),
        }
    }
    result.extend(bounds.into_values());
    result.sort_unstable();
    result.dedup();
    result
}

/// A prime weakening of `literals`, which exclude `forbidden`. Later literals are dropped first.
/// The `seed` satisfies them; its neighbours often show that a literal is needed.
pub(crate) fn widen(
    store: &mut Store,
    mut literals: Vec<Prop>,
    seed: Option<&Model>,
    forbidden: &mut Region,
) -> Limited<Vec<Prop>> {
    let keep_core =
        |literals: &mut Vec<Prop>, forbidden: &Region| literals.retain(|p| forbidden.core().contains(p));
    if forbidden.meets(store, &literals)? {
        unreachable!("the literals exclude the region");
    }
    keep_core(&mut literals, forbidden);
    for candidate in literals.clone().into_iter().rev() {
        let Some(index) = literals.iter().position(|&literal| literal == candidate) else { continue };
        literals.remove(index);
        if forbidden.meets_near(store, &literals, |store| neighbours(store, seed, candidate, &Int::ONE))? {
            literals.insert(index, candidate)
        } else {
            keep_core(&mut literals, forbidden)
        }
    }
    for index in (0..literals.len()).rev() {
        if let Some(Constraint::NonPositive(term)) = store.constraint(literals[index]) {
            let bound = literals.remove(index);
            let relaxed = relax(store, bound, &term, &mut literals, seed, forbidden)?;
            literals.insert(index, relaxed);
        }
    }
    Ok(literals)
}

/// The weakest bound on `term`, or a disequality, that excludes `forbidden` with the `others`.
fn relax(
    store: &mut Store,
    bound: Prop,
    term: &Linear,
    others: &mut Vec<Prop>,
    seed: Option<&Model>,
    forbidden: &mut Region,
) -> Limited<Prop> {
    let mut reaches = |store: &mut Store, literal: Prop, distance: &Int| {
        others.push(literal);
        let meets = forbidden.meets_near(store, others, |store| neighbours(store, seed, bound, distance));
        others.pop();
        Ok(meets?.then(|| forbidden.value(store, term)))
    };
    // Invariant: `term ≤ safe` excludes the region, and the region has a point with `term = hit`.
    let (mut safe, mut best) = (Int::ZERO, bound);
    let Some(mut hit) = reaches(store, Prop::TRUE, &Int::ONE)? else { return Ok(bound) };
    for round in 0.. {
        let probe = match round {
            _ if &hit - &safe <= Int::ONE => break,
            0 => &safe + 1,
            1 => &hit - 1,
            _ => (&safe + &hit).div_floor(&Int::from(2)),
        };
        let literal = store.non_positive(term.clone().plus(-&probe));
        match reaches(store, literal, &probe)? {
            Some(value) => hit = value,
            None => (safe, best) = (probe, literal),
        }
    }
    let hole = !store.zero(term.clone().plus(-&hit));
    Ok(
        if literal_cost(store, hole) <= literal_cost(store, best)
            && reaches(store, hole, &(hit + 1))?.is_none()
        {
            hole
        } else {
            best
        },
    )
}

/// Points that differ from `seed` in one variable, and break `literal` by `distance`.
fn neighbours(store: &Store, seed: Option<&Model>, literal: Prop, distance: &Int) -> Vec<Model> {
    /// Variables of one literal that are tried.
    const MOST_MOVES: usize = 3;
    let Some(seed) = seed.filter(|_| !store.signature(literal).meets(Signature::FLOOR)) else {
        return Vec::new();
    };
    let moved = |var, value| {
        let mut point = seed.clone();
        point.set(var, value);
        point
    };
    if let Node::Bool(var) = store.node(literal) {
        return vec![moved(*var, Int::ONE - seed.get(*var))];
    }
    let (term, target) = match store.constraint(literal) {
        Some(Constraint::NonPositive(term) | Constraint::Divisible(_, term)) => (term, distance),
        Some(Constraint::NonZero(term) | Constraint::Indivisible(_, term)) => (term, &Int::ZERO),
        _ => return Vec::new(),
    };
    let gap = target - term.value(|var| seed.get(var));
    let step = |coefficient: &Int| gap.div_ceil(&coefficient.abs()) * coefficient.signum();
    term.terms()
        .iter()
        .rev()
        .take(MOST_MOVES)
        .map(|(var, coefficient)| moved(*var, seed.get(*var) + step(coefficient)))
        .collect()
}
