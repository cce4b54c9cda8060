//! The settings of the ground solver.

settings! {
    SolveTuning {
        /// A substitution can expose more equalities, but each round rebuilds the formula. Zero for none.
        substitution_rounds: usize = 3,
        /// Whether `ite` terms over constants become Boolean structure, and others give up common parts.
        ite_tables: bool = true,
        /// Whether the bounds that hold in every case of a split are added.
        hulls: bool = true,
        /// Whether an `ite` term is told the bounds that hold for both branches.
        ite_ranges: bool = true,
        /// Conflicts after which a question counts as hard: activity rather than need picks the
        /// decisions, and intervals are propagated. Both slow down a question that is easy.
        easy_conflicts: u64 = 32,
        /// Whether activity picks the decisions of a hard question.
        activity: bool = true,
        /// Whether bounds are propagated along sums.
        intervals: bool = true,
        /// Conflicts between restarts, times the Luby sequence.
        restart_unit: u64 = 64,
        /// Whether a violated row is first repaired by a whole step of one variable.
        updates_without_pivot: bool = true,
        /// Whether, among long rows, the one farthest from its bound is repaired first.
        farthest_bound: bool = true,
        /// Branches that a question gets before the lattice solver is first asked.
        free_branches: u64 = 2,
        /// Every so many branches, a Gomory cut is tried instead. Zero for never.
        branches_per_cut: u64 = 4,
        /// Whether the lattice solver is asked at all. Without it the search need not end.
        lattice: bool = true,
        /// Ticks for its first call.
        first_lattice_turn: u64 = 2_000_000,
        /// Whether it tries the unit cube test.
        unit_cube: bool = true,
        /// Whether it reduces the basis of a bounded system before it branches.
        basis_reduction: bool = true,
        /// Whether it begins with a reduction where the tableau is dense.
        dense_reduction: bool = true,
        /// Branches, for each squared variable, that it tries in a reduced basis before it slices. This
        /// makes branching cost about as much as the reductions of a few slices would.
        branches_per_square: usize = 8,
    }
}
