//! The plain facts that a formula implies: equations, congruences, and bounds on single variables.
//!
//! Elimination leaves them hidden behind sums, floors and cases. Once they are said, much of that goes.

use super::region::Region;
use crate::linear::AffineLattice;
use crate::logic::{Limited, Linear, Prop, Store, Var};
use crate::number::Int;
use crate::solve::Optimum;

/// The equations and congruences between `coordinates` that hold wherever `formula` does in `care`.
///
/// Each point outside the lattice so far raises its rank or divides its determinant, so few are needed.
pub(crate) fn lattice_hull(
    store: &mut Store,
    formula: Prop,
    coordinates: &[Linear],
    care: &mut Region,
) -> Limited<Vec<Prop>> {
    let position = |store: &Store, care: &mut Region| {
        coordinates.iter().map(|term| care.value(store, term)).collect::<Vec<Int>>()
    };
    if !care.meets(store, &[formula])? {
        return Ok(vec![Prop::FALSE]);
    }
    let mut lattice = AffineLattice::at(position(store, care));
    for slot in care.mask_of_all(store, &[formula]).slots() {
        let point: Vec<Int> = coordinates.iter().map(|term| care.value_at(store, slot, term)).collect();
        lattice.add(&point, store.budget())?;
    }
    'growing: loop {
        let (equations, congruences) = lattice.constraints(coordinates);
        let mut literals: Vec<Prop> = equations.into_iter().map(|term| store.zero(term)).collect();
        literals.extend(congruences.into_iter().map(|each| store.divisible(&each.modulus, each.term)));
        literals.retain(|&literal| literal != Prop::TRUE);
        for &literal in &literals {
            if care.meets(store, &[formula, !literal])? {
                lattice.add(&position(store, care), store.budget())?;
                continue 'growing;
            }
        }
        return Ok(literals);
    }
}

/// The least and the greatest value of `var` where `formula` holds in `care`, if there are such.
pub(crate) fn bounds(
    store: &mut Store,
    formula: Prop,
    var: Var,
    care: &mut Region,
) -> Limited<[Option<Int>; 2]> {
    let mut greatest = |objective: Linear| {
        Ok(match care.maximize(store, &objective, &[formula])? {
            Optimum::Attained(value, _) => Some(value),
            Optimum::Unbounded | Optimum::Infeasible => None,
        })
    };
    Ok([greatest(-Linear::var(var))?.map(|value| -value), greatest(Linear::var(var))?])
}

pub(crate) fn bounding_literals(store: &mut Store, var: Var, [low, high]: &[Option<Int>; 2]) -> Vec<Prop> {
    let lower = low.iter().map(|low| (-Linear::var(var)).plus(low.clone()));
    let upper = high.iter().map(|high| Linear::var(var).plus(-high));
    lower.chain(upper).map(|term| store.non_positive(term)).collect()
}
