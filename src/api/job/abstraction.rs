//! The public calls for abstraction.
