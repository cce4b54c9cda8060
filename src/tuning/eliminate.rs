//! The settings of elimination.

settings! {
    EliminateTuning {
        /// Whether expansion into cases takes turns with projection.
        expansion: bool = true,
    }
}
