//! Variables that can satisfy all their literals at once.
//!
//! A formula is monotone in the literals of its negation normal form. So if one value makes all the
//! literals of a variable true, they can be replaced by `true`: a Boolean of one sign, or an integer
//! with only disequalities and bounds from one side.

use crate::eliminate::block::Occurrences;
use crate::logic::{Limited, Map, Memo, Node, Prop, Rewriter, Rule, Signature, Store, Var};

/// The formula without its one-sided variables, and those variables, if there are any.
pub(super) fn drop_one_sided(
    store: &mut Store,
    formula: Prop,
    occurrences: &Map<Var, Occurrences>,
) -> Limited<Option<(Prop, Vec<Var>)>> {
    let (mut granted, mut vars, mut filter) = (Grant(Memo::default()), Vec::new(), Signature::default());
    for (&var, found) in occurrences.iter().filter(|(var, found)| is_one_sided(store, **var, found)) {
        granted.0.extend(found.literals.iter().map(|p| (p.positive(), Prop::constant(!p.is_negated()))));
        vars.push(var);
        filter |= Signature::of(var);
    }
    if vars.is_empty() {
        return Ok(None);
    }
    Ok(Some((Rewriter::new(granted, filter).formula(store, formula)?, vars)))
}

fn is_one_sided(store: &Store, var: Var, found: &Occurrences) -> bool {
    let mut wants_large = None;
    let mut agrees = |wants: bool| *wants_large.get_or_insert(wants) == wants;
    !found.nested
        && found.literals.iter().all(|&literal| match store.node(literal) {
            Node::Bool(_) => agrees(!literal.is_negated()),
            Node::Equals(..) => literal.is_negated(),
            Node::AtMost(form, _) => agrees(
                store.form(*form).coefficient(var).is_some_and(|c| c.is_negative()) != literal.is_negated(),
            ),
            _ => false,
        })
}

/// Gives atoms their wanted truth. None occurs inside a term, or its variable would count as nested.
struct Grant(Memo<Prop, Prop>);

impl Rule for Grant {
    fn formula(grant: &mut Rewriter<Self>, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        Ok(store.is_literal(formula).then(|| *grant.rule.0.get(&formula).unwrap_or(&formula)))
    }
}
