//! The settings of counting and parametric optima.

settings! {
    CountTuning {
        /// Whether unknowns with an exact shadow are peeled off before the parametric simplex method.
        peeling: bool = true,
        /// Thin slabs may split a least point into this many cases in all. Each is free of the nested floors
        /// that cuts would bring.
        most_slab_cases: i64 = 8,
        /// For writing the pieces of a least point as short terms. Beyond it, they stay a tree of cases.
        assembly_ticks: u64 = 1_500_000,
        /// If the terms of a least point have more edges, it is also sought one unknown at a time.
        most_joint_bulk: usize = 300,
        /// Whether summation gets a turn before Barvinok's method.
        summation: bool = true,
        /// The ticks of that turn, which are enough for a loop nest with a dozen cases.
        first_turn: u64 = 100_000,
        /// Where summation is stuck, it cuts a slab of at most this many hyperplanes into them.
        most_summed_slices: i64 = 3,
        /// A sum or a product of counts with more pieces keeps its conditions inside the polynomial.
        most_pieces: usize = 64,
        /// The polynomials of Barvinok's cones are multiplied out if that makes no more monomials than this.
        most_expanded_monomials: usize = 20_000,
    }
}
