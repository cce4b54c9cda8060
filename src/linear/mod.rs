//! The integer linear algebra that several layers need.

pub(crate) mod lexicographic;
