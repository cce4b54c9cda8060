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
        /// The ticks, a few milliseconds, that branch and bound has before rivals take turns with it.
        first_turn: u64 = 200_000,
        /// The ticks that the incremental solver has before it takes turns with solving afresh.
        first_incremental_turn: u64 = 100_000,
        /// Whether CUTSAT++ is a rival on conjunctions over 0-1 variables.
        cutsat: bool = true,
        /// The most values of a variable that is turned into Booleans.
        largest_domain: usize = 8,
        /// The most nodes in the decision diagram of one atom. Zero for no diagrams.
        largest_diagram: usize = 4000,
        /// Conflicts after which a question gets atoms and lemmas beyond its own.
        conflicts_before_lemmas: u64 = 200,
        /// The widest range of a variable that then gets an atom for each bound.
        widest_named_range: i64 = 32,
        /// The most transitivity lemmas, and failed tries at one, for each gate.
        transitivity_lemmas_per_gate: usize = 128,
        /// Conflicts after which a question counts as hard: activity rather than need picks the
        /// decisions, and intervals are propagated. Both slow down a question that is easy.
        easy_conflicts: u64 = 32,
        /// Whether activity picks the decisions of a hard question.
        activity: bool = true,
        /// Whether bounds are propagated along sums.
        intervals: bool = true,
        /// Longer sums seldom give a bound, and give long explanations.
        longest_propagated_sum: usize = 24,
        /// Derived bounds that an unknown takes between two decisions.
        most_derived_bounds: u32 = 4,
        /// Conflicts in the first turn of each mode. See `search/schedule.rs` for the modes.
        stable_conflicts: u64 = 1000,
        focused_conflicts: u64 = 500,
        /// Conflicts between restarts, times the Luby sequence, in either mode.
        focused_restart_unit: u64 = 16,
        stable_restart_unit: u64 = 64,
        /// What is left of an activity after a conflict, in either mode.
        focused_decay: f64 = 0.8,
        stable_decay: f64 = 0.95,
        /// Restarts after which the stable mode takes a new best trail, even if it is shorter.
        restarts_per_rephase: u64 = 16,
        /// Whether an atom is decided as the solution of the simplex method has it.
        phase_from_solution: bool = true,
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
        /// A larger shadow of the Omega test gets its inequalities one at a time, as they are needed.
        most_pairs_at_once: i64 = 2000,
    }
}
