//! Optima as terms in the parameters.
