//! The public calls for parametric optima.
