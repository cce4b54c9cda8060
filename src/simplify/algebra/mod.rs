//! Rewrites of literals that are right by algebra, and need no solver.

mod equations;
mod pairs;

pub(super) use equations::reduce_by_equations;
pub(super) use pairs::join_pairs;
