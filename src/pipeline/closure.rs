//! What the options mean for closures.
//!
//! The method eliminates the step's own quantifiers. The effort sets the allowances of the search for an
//! exact closure, and that of the simplification.

use super::{Answered, Options};
use crate::analysis::Relation;
use crate::analysis::closure::{Closed, Induction, closure};
use crate::logic::{Prop, Store};
use crate::simplify::simplify;

/// The fewest steps of a run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Steps {
    OneOrMore,
    ZeroOrMore,
}

impl Options {
    pub fn closure(&self, store: &mut Store, step: &Relation, steps: Steps) -> Answered<Closed> {
        self.require_exactness("a closure")?;
        let ground = Relation { changes: step.changes.clone(), formula: self.ground(store, step.formula)? };
        let (closed, inductions) = closure(store, &ground, self.effort)?;
        let shortest = if steps == Steps::ZeroOrMore { step.identity(store) } else { Prop::FALSE };
        let runs = store.or([shortest, closed.formula]);
        let formula = simplify(store, runs, Prop::TRUE, self.effort, self.shape)?;
        let answer = Closed { formula: self.purified(store, formula, Prop::TRUE)?, ..closed };
        if self.verify {
            let base = store.or([shortest, step.formula]);
            self.confirm_closure(store, step, base, answer, &inductions)?;
        }
        Ok(answer)
    }

    /// The answer contains `base` and is closed under the step. If it is exact, each other pair in it has a
    /// last step, and the inductions that rule out endless chains of those hold.
    fn confirm_closure(
        &self,
        store: &mut Store,
        step: &Relation,
        base: Prop,
        answer: Closed,
        inductions: &[Induction],
    ) -> Answered<()> {
        let longer =
            Relation { changes: step.changes.clone(), formula: answer.formula }.then(store, step.formula)?;
        let unfolded = store.or([base, longer]);
        self.confirm_implies(store, unfolded, answer.formula)?;
        if answer.is_exact {
            self.confirm_implies(store, answer.formula, unfolded)?;
            for induction in inductions {
                let counterexample = induction.counterexample(store)?;
                self.confirm(store, counterexample, None)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Sort;
    use crate::logic::random::with_random_cutoffs;
    use crate::pipeline::Fault;
    use crate::syntax::infix::read_formula;

    fn step(store: &mut Store, text: &str) -> Relation {
        let changes = [("x", "x'"), ("y", "y'")]
            .map(|(before, after)| (store.named_var(before, Sort::Int), store.named_var(after, Sort::Int)));
        Relation { changes: changes.to_vec(), formula: read_formula(store, text).unwrap() }
    }

    #[test]
    fn verification_refutes_too_little_and_a_false_claim_to_be_exact() {
        let (options, mut store) = (Options { verify: true, ..Options::default() }, Store::default());
        let step = step(&mut store, "x >= 0 and x' = x + 2");
        let mut is_refuted = |text, is_exact| {
            let answer = Closed { formula: read_formula(&mut store, text).unwrap(), is_exact };
            matches!(
                options.confirm_closure(&mut store, &step, step.formula, answer, &[]),
                Err(Fault::Refuted(_))
            )
        };
        assert!(is_refuted("0 <= x and x + 4 <= x'", false));
        assert!(is_refuted("0 <= x < x' <= x + 100", false));
        assert!(is_refuted("0 <= x < x'", true));
        assert!(!is_refuted("0 <= x < x'", false));
        assert!(!is_refuted("0 <= x < x' and 2 | x' - x", true));
    }

    #[test]
    fn a_technique_may_be_cut_off_anywhere() {
        let steps = [
            "x' = y + 1 and y' = x and x != 7",
            "x < x' <= y and y' <= y + 2",
            "(y < 4 and y' = y + 1 and x' = x) or (y = 4 and y' = 0 and x' = x + 1)",
            "x' = x + 1 and y' = (if x < 0 then y else y + x)",
        ];
        for (seed, text) in (0..4).flat_map(|seed| steps.map(|text| (seed, text))) {
            let mut store = Store::default();
            let step = step(&mut store, text);
            let (answer, inductions) =
                with_random_cutoffs(seed, || closure(&mut store, &step, Default::default())).unwrap();
            let options = Options { verify: true, ..Options::default() };
            options.confirm_closure(&mut store, &step, step.formula, answer, &inductions).unwrap();
        }
    }
}
