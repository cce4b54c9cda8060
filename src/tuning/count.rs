//! The settings of counting and parametric optima.

settings! {
    CountTuning {
        summation: bool = true,
    }
}
