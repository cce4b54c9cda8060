//! What people eliminate quantifiers for: images, projections cube by cube, witnesses, interpolants, optima.
//!
//! Every function here takes formulas with or without quantifiers.

pub(crate) mod abstraction;
pub(crate) mod closure;
mod interpolant;
mod optimum;
pub(crate) mod parametric;
mod projection;
#[cfg(test)]
mod tests;
mod transition;
mod witness;

pub(crate) use interpolant::interpolants;
pub(crate) use optimum::maximize;
pub(crate) use projection::{Disjuncts, cube_at};
pub(crate) use transition::Relation;
pub(crate) use witness::{Witness, witnesses};

use crate::eliminate::{Trace, open_existentials, remove_quantifiers};
use crate::logic::{Limited, Prop, Store, Var};

/// `(vars, body)` with `formula ⇔ ∃ vars. body`, for fresh variables and a body without quantifiers.
/// What needs only a model of the formula is thus spared its outermost elimination.
pub(crate) fn matrix(store: &mut Store, formula: Prop) -> Limited<(Vec<Var>, Prop)> {
    let (vars, body) = open_existentials(store, formula)?;
    Ok((vars, remove_quantifiers(store, body, &mut Trace::default())?))
}
