//! Checks a result by other means than those that found it.

use super::{Answered, Fault, Options};
use crate::eliminate::{Approximation, Method, open_existentials, second_opinion};
use crate::logic::{Limited, Model, Prop, Sort, Store, Var};
use crate::solve::{Procedure, is_pseudo_boolean, satisfy};
use crate::syntax::{Syntax, natural_key, spell};

/// What each solver gets in its first turn, a few milliseconds.
const FIRST_TURN: u64 = 200_000;

impl Options {
    /// Under `verify`, checks a verdict on `formula`: a model by evaluation, and `None`, which says that there
    /// is none, by another solver. Quantifiers that a solver cannot take go to another method.
    pub fn confirm(&self, store: &mut Store, formula: Prop, model: Option<&Model>) -> Answered<()> {
        if !self.verify {
            return Ok(());
        }
        let Some(model) = model else {
            let ground = self.ground_independently(store, formula)?;
            return match self.solve_independently(store, ground)? {
                (_, None) => Ok(()),
                (judge, Some(model)) => {
                    let finding = format!("the solver {judge:?} finds a solution where there should be none");
                    Err(refuted_at(store, &[formula], &model, &finding)?)
                }
            };
        };
        let sentence = model.instantiate(store, formula)?;
        // What `satisfy` finds for the existential variables, it has evaluated.
        let ground = self.ground_independently(store, sentence)?;
        match satisfy(store, ground)? {
            Some(_) => Ok(()),
            None => {
                Err(refuted_at(store, &[formula], model, "the input is false at what should be a solution")?)
            }
        }
    }

    /// Under `verify`, checks that `conclusion` holds wherever `premise` does.
    pub fn confirm_implies(&self, store: &mut Store, premise: Prop, conclusion: Prop) -> Answered<()> {
        let counterexample = store.and([premise, !conclusion]);
        self.confirm(store, counterexample, None)
    }

    /// A quantifier-free formula that is satisfiable exactly if `formula` is.
    fn ground_independently(&self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        let body = open_existentials(store, formula)?.1;
        if store.is_quantified(body) { Ok(second_opinion(store, body, self.method)?.1) } else { Ok(body) }
    }

    /// Each solver is hopeless on some inputs, so those that had no part in the verdict take turns.
    fn solve_independently(&self, store: &mut Store, formula: Prop) -> Limited<(Procedure, Option<Model>)> {
        let judges = match self.procedure {
            Procedure::Auto | Procedure::BranchAndBound => [Procedure::Omega, Procedure::Cutsat],
            Procedure::Omega => [Procedure::BranchAndBound, Procedure::Cutsat],
            Procedure::Cutsat => [Procedure::BranchAndBound, Procedure::Omega],
        };
        store.take_turns(judges.map(|judge| (judge, FIRST_TURN)), |store, judge| {
            if (self.procedure, judge) == (Procedure::Auto, Procedure::Cutsat)
                && is_pseudo_boolean(store, formula)?
            {
                return Ok(None);
            }
            judge.satisfy(store, formula).map(Some)
        })
    }
}

/// Compares the quantifier-free `answer`, which `method` made, with another method's view of `formula`.
/// A bound need only hold on its `side`.
pub(crate) fn compare_with_second_opinion(
    store: &mut Store,
    formula: Prop,
    answer: Prop,
    care: Prop,
    method: Method,
    side: Option<Approximation>,
) -> Answered<()> {
    let (other, expected) = second_opinion(store, formula, method)?;
    for (claim, excuse) in [(true, Approximation::Over), (false, Approximation::Under)] {
        let differs = store.and([care, answer.negate_if(!claim), expected.negate_if(claim)]);
        if side != Some(excuse)
            && let Some(model) = satisfy(store, differs)?
        {
            let finding =
                format!("the answer is {claim}, but by the method {other:?} the input is {}", !claim);
            return Err(refuted_at(store, &[care, formula], &model, &finding)?);
        }
    }
    Ok(())
}

/// The fault that reports `finding`, with the values that `model` gives to the variables of `formulas`.
pub(crate) fn refuted_at(store: &Store, formulas: &[Prop], model: &Model, finding: &str) -> Limited<Fault> {
    let mut vars = Vec::new();
    for &formula in formulas {
        vars.extend(store.free_vars(formula)?.into_iter().filter_map(|var| Some((store.name(var)?, var))));
    }
    vars.sort_by(|a, b| (natural_key(a.0), a.1).cmp(&(natural_key(b.0), b.1)));
    vars.dedup();
    let value = |var: Var| match store.sort(var) {
        Sort::Int => model.get(var).to_string(),
        Sort::Bool => (!model.get(var).is_zero()).to_string(),
    };
    let point: Vec<String> =
        vars.iter().map(|(name, var)| format!("{} = {}", spell(name, Syntax::Infix), value(*var))).collect();
    let place = if point.is_empty() { String::new() } else { format!(" at {}", point.join(", ")) };
    Ok(Fault::Refuted(format!("verification failed{place}: {finding}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::infix::read_formula;

    #[test]
    fn a_wrong_answer_is_refuted_at_a_point_and_a_sound_bound_is_not() {
        let mut store = Store::default();
        let [formula, too_weak] = ["exists x. y + 2 < x and 2x < 4y + 3", "y >= 1"]
            .map(|text| read_formula(&mut store, text).unwrap());
        let mut check_as =
            |side| compare_with_second_opinion(&mut store, formula, too_weak, Prop::TRUE, Method::Auto, side);
        for side in [None, Some(Approximation::Under)] {
            let Err(Fault::Refuted(finding)) = check_as(side) else { panic!("not refuted") };
            assert!(finding.starts_with("verification failed at y = 1: the answer is true"), "{finding}");
        }
        assert!(check_as(Some(Approximation::Over)).is_ok());
    }

    #[test]
    fn a_wrong_verdict_is_refuted_and_a_right_one_is_not() {
        let options = Options { verify: true, ..Options::default() };
        for text in ["y >= 2", "exists x. y + 2 < x and 2x < 4y + 3", "forall x. x > y -> x > 2"] {
            let mut store = Store::default();
            let formula = read_formula(&mut store, text).unwrap();
            let y = store.named_var("y", Sort::Int);
            let at = |value: i64| Model::from_iter([(y, value.into())]);
            assert!(options.confirm(&mut store, formula, Some(&at(2))).is_ok());
            for wrong in [Some(&at(1)), None] {
                assert!(
                    matches!(options.confirm(&mut store, formula, wrong), Err(Fault::Refuted(_))),
                    "{text}"
                );
            }
            let too_small = read_formula(&mut store, "y < 2").unwrap();
            assert!(options.confirm_implies(&mut store, formula, !too_small).is_ok());
        }
    }
}
