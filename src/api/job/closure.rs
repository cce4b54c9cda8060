//! The public calls for closures.
