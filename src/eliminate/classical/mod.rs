//! The classical procedures for one block, each complete by itself.
//!
//! Weak Cooper and the Omega test work on conjunctions, and share `cubes` and `bounds`.

mod bounds;
mod cooper;
mod cubes;
mod floors;
mod omega;
mod weak_cooper;

pub(super) use cooper::plain_cooper;
pub(super) use cubes::{CubeWise, Technique, is_convex};
