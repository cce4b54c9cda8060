//! What the options mean for closures.
