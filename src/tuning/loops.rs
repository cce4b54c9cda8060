//! The settings of the search for a closure.
//!
//! The allowances are for normal effort. Each is far above what its technique needs where it works, since
//! a failure costs the caller an exact answer. An allowance of 0 switches the technique off.

settings! {
    LoopTuning {
        /// For an affine map whose powers repeat.
        periodic_ticks: u64 = 10_000_000,
        /// For guessing and proving the powers of one path.
        extrapolation_ticks: u64 = 3_000_000,
        /// For splitting a step into paths.
        split_ticks: u64 = 5_000_000,
        /// For closing the parts of a loop, be they independent or one after the other, and joining them.
        parts_ticks: u64 = 40_000_000,
        /// For a sum of offsets.
        offset_ticks: u64 = 5_000_000,
        /// For the proof that a sum of offsets is exact.
        induction_ticks: u64 = 3_000_000,
        /// For closing a loop again after splitting on a term with few values.
        cases_ticks: u64 = 10_000_000,
        /// For paths that alternate.
        saturation_ticks: u64 = 10_000_000,
        /// For making a sum of offsets exact by unfolding its first and last steps.
        unfolding_ticks: u64 = 5_000_000,
        /// For each way to strengthen an over-approximation.
        strengthening_ticks: u64 = 2_000_000,
    }
}
