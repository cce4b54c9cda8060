//! Rewrites that sample points propose and the solver confirms, and the region that holds both.

mod floors;
pub(super) mod line;
mod mask;
pub(super) mod prune;
pub(super) mod region;
pub(super) mod rewire;
