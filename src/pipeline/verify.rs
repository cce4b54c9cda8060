//! Checks a result by other means than those that found it.

use super::{Answered, Fault};
use crate::eliminate::{Approximation, Method, second_opinion};
use crate::logic::{Limited, Model, Prop, Sort, Store, Var};
use crate::solve::satisfy;
use crate::syntax::{Syntax, natural_key, spell};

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
}
