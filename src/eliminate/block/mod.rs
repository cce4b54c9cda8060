//! What every method needs: the blocks of a formula, where their variables occur, and a record of steps.

mod nesting;
mod occurrences;
mod opening;
mod symmetry;
mod test_points;
mod trace;

pub(super) use nesting::{Depth, as_block, innermost_first, under_assumption, with_outer_context};
pub(super) use occurrences::{Occurrences, occurrences};
pub(crate) use opening::open_existentials;
pub(super) use symmetry::symmetry_breaking;
pub(super) use test_points::{TestPoints, both_values};
pub(crate) use trace::{Derived, Step, Trace};
