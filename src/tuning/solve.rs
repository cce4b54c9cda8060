//! The settings of the ground solver.

settings! {
    SolveTuning {
        /// Whether a question is rewritten before the search.
        preprocess: bool = true,
    }
}
