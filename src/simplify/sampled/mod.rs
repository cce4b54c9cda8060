//! Rewrites that sample points propose and the solver confirms, and the region that holds both.

pub(super) mod candidates;
mod definitions;
mod floors;
pub(super) mod hull;
mod mask;
pub(super) mod prune;
pub(super) mod region;
pub(super) mod regression;
pub(super) mod rewire;
pub(super) mod reword;
pub(super) mod values;
