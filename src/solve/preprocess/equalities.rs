//! Substitutes for the variables that top-level equalities define.

use crate::logic::{Limited, Linear, Map, Node, Prop, Store, Substitution, Var};

/// A longer definition stays an equality: substituting along a chain of sums is quadratic.
const LONGEST_DEFINITION: usize = 8;

/// The new formula, and what each variable that went stands for.
pub(super) fn substitute(store: &mut Store, formula: Prop) -> Limited<(Prop, Vec<(Var, Linear)>)> {
    let candidates = candidates(store, formula)?;
    let (mut substitution, mut solved) = (Substitution::default(), Vec::new());
    for var in store.order_definitions(&candidates)? {
        let value = substitution.apply_to_term(store, &candidates[&var])?;
        if value.terms().len() <= LONGEST_DEFINITION {
            substitution.set_int(var, value.clone());
            solved.push((var, value));
        }
    }
    Ok((substitution.apply(store, formula)?, solved))
}

/// Solves each equality for its newest plain variable of coefficient ±1 that is not yet taken.
/// Short equalities choose first, for their definitions cause the least fill.
fn candidates(store: &Store, formula: Prop) -> Limited<Map<Var, Linear>> {
    let mut equalities = Vec::new();
    for conjunct in store.conjuncts(formula) {
        store.tick(1)?;
        if let (Node::Equals(form, value), false) = (store.node(conjunct), conjunct.is_negated()) {
            equalities.push((store.form(*form), value));
        }
    }
    equalities.sort_by_key(|(form, _)| form.terms().len());
    let mut candidates = Map::default();
    for (form, value) in equalities {
        store.tick(4 + form.terms().len())?;
        let mut terms = form.terms().iter().rev();
        if let Some((var, sign)) = terms
            .find(|(var, factor)| factor.is_unit() && store.is_plain(*var) && !candidates.contains_key(var))
        {
            let mut rest = form.clone().plus(-value);
            rest.remove(*var);
            candidates.insert(*var, rest.scaled(&-sign));
        }
    }
    Ok(candidates)
}
