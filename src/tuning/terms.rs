//! The settings of the simplification of terms.

settings! {
    TermTuning {
        /// Whether the linear identities among the parts of a term are used.
        hull: bool = true,
        /// Whether choices are improved in their places.
        branches: bool = true,
        /// Whether egg rewrites inside terms.
        saturation: bool = true,
        /// The allowance of each stage, at normal effort.
        stage_ticks: u64 = 1_000_000,
        /// That of one proof. A guess that takes longer is given up, so that others get their turn.
        proof_ticks: u64 = 200_000,
        /// The rounds of the e-graph. A rewrite takes one to climb each level of the term.
        rounds: usize = 8,
        /// The terms that the rules may add to it.
        new_members: usize = 200,
        /// By how much a term may be longer than the best of its class, and still be rewritten.
        detour: usize = 4,
    }
}
