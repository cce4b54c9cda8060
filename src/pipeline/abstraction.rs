//! What the options mean for abstraction.
