//! What the options mean for parametric optima.
