//! Restores an e-graph's invariants without starting egg's clock.

use egg::{Analysis, EGraph, Language};

/// egg times each rebuild for its log, and its clock first calibrates itself for 1 to 200 ms.
pub(crate) fn rebuild<L: Language, N: Analysis<L>>(egraph: &mut EGraph<L, N>) {
    quanta::with_clock(&quanta::Clock::mock().0, || egraph.rebuild());
}
