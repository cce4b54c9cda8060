//! The calls of an engine, a file for each job, with the types of its results.

pub(super) mod abstraction;
pub(super) mod certificate;
pub(super) mod closure;
pub(super) mod count;
pub(super) mod cubes;
pub(super) mod decision;
pub(super) mod derivation;
pub(super) mod elimination;
pub(super) mod functions;
pub(super) mod interpolants;
pub(super) mod optimum;
pub(super) mod parametric;
pub(super) mod terms;
pub(super) mod text;
pub(super) mod transition;
pub(super) mod witnesses;
