//! The settings of elimination.

settings! {
    EliminateTuning {
        /// Whether expansion into cases takes turns with projection.
        expansion: bool = true,
        /// Whether projection takes turns with expansion. Where nothing else applies, it runs anyway.
        projection: bool = true,
        /// Whether plain Cooper takes turns too, where a part has few variables.
        plain_cooper: bool = true,
        /// The ticks of the first turn: a fixed part, and a part for each literal of the body.
        first_turn: u64 = 20_000,
        first_turn_per_literal: u64 = 300,
        /// Splitting on each of more variables than this is predicted to lose.
        few_variables: usize = 8,
        /// Where expansion is predicted to lose, its turns are shorter by this factor.
        expansion_handicap: u64 = 16,
        /// Plain Cooper's answers are long, so its turns are shorter by this factor.
        cooper_handicap: u64 = 8,
        /// Expansion does not split on a variable with more test points than this.
        most_test_points: i64 = 40,
    }
}
