//! Closures against breadth-first search, hulls against enumeration, and both through each interface.

mod closures;
mod constraints;
mod hulls;
mod interfaces;

use presburger::{Formula, equivalent};

fn formula(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
fn assert_means(answer: &Formula, expected: &str) {
    assert!(equivalent(answer, &formula(expected)), "{answer}\nis not\n{expected}");
}

/// The seeds of a property test. An optimised build takes many more.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..if cfg!(debug_assertions) { usual } else { 40 * usual }
}
