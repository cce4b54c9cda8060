//! The number of solutions.
