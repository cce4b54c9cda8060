//! Transitive closures.
