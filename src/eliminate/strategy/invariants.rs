//! Bounds that the states of an unrolled system keep from step to step.
//!
//! If the counters at the start are known to be at least 0, it is a fair guess that those after each
//! step are too. A search backwards need not tell apart the states that break such a bound.

use crate::logic::{Evaluator, Limited, Linear, Node, Prop, Set, Sort, Store, Var};
use crate::number::Int;
use crate::solve::Solver;

/// Each guess is tried on every variable of a state.
const MOST_GUESSES: usize = 3;

/// Bounds `sign·x + constant ≤ 0`, as `(sign, constant)`.
pub(super) struct Guesses(Set<(Int, Int)>);

impl Guesses {
    /// The bounds that the conjuncts of `known` put on single variables.
    pub fn from(store: &Store, known: Prop) -> Guesses {
        let bound = |literal: Prop| match store.node(literal) {
            Node::AtMost(form, end) if store.form(*form).terms().len() == 1 => {
                Some(if literal.is_negated() { (Int::MINUS_ONE, end + 1) } else { (Int::ONE, -end) })
            }
            _ => None,
        };
        let mut guesses: Set<(Int, Int)> = store.conjuncts(known).into_iter().filter_map(bound).collect();
        guesses.truncate(MOST_GUESSES);
        Guesses(guesses)
    }

    /// The conjunction of the guesses about `vars` that `premise` implies.
    pub fn implied(&self, store: &mut Store, premise: Prop, vars: &[Var]) -> Limited<Prop> {
        let (mut candidates, mut implied) = (Vec::new(), Vec::new());
        for &var in vars {
            for (sign, constant) in &self.0 {
                if store.sort(var) == Sort::Int {
                    candidates
                        .push(store.non_positive(Linear::monomial(var, sign.clone()).plus(constant.clone())));
                }
            }
        }
        let mut solver = Solver::default();
        solver.assert(store, premise)?;
        while let Some(candidate) = candidates.pop() {
            if solver.check(store, &[!candidate])? {
                let mut point = Evaluator::new(solver.model());
                candidates.retain(|&other| point.holds(store, other));
            } else {
                implied.push(candidate);
            }
        }
        Ok(store.and(implied))
    }
}
