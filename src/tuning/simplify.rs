//! The settings of the simplification of formulas.

settings! {
    SimplifyTuning {
        /// Whether prime covers are tried.
        covers: bool = true,
    }
}
