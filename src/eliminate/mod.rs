//! Takes quantifiers out.
//!
//! The files here answer for a whole formula, and `method` is the way in. Each folder answers for one
//! block `∃ vars. body`, and uses only the folders after it:
//!
//! - `strategy`, the default, chooses among techniques;
//! - `classical` and `projection` are the methods that a caller can ask for by name;
//! - `cube` projects a conjunction of literals;
//! - `block` finds blocks, and has what all methods need.

mod approximate;
mod block;
mod classical;
mod cube;
mod method;
mod projection;
mod pure;
mod sentence;
mod strategy;
#[cfg(test)]
mod tests;
mod verify;

pub use approximate::Approximation;
pub(crate) use approximate::{approximate, crude_bound};
pub(crate) use block::{Trace, open_existentials};
pub use method::Method;
pub(crate) use method::bound_quantifiers;
pub(crate) use projection::{Projection, project_at, witness_at};
pub(crate) use pure::{TooManyCases, purify};
pub(crate) use sentence::decide;
pub(crate) use strategy::{remove_quantifiers, solve_definitions};
pub(crate) use verify::second_opinion;
