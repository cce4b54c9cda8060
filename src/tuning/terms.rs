//! The settings of the simplification of terms.

settings! {
    TermTuning {
        /// Whether egg rewrites inside terms.
        saturation: bool = true,
    }
}
