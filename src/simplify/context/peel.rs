//! Sets aside the conjuncts that need no solver.
//!
//! If a variable occurs only in the literals on one form, with coefficient ±1, it can satisfy them
//! whatever the other variables are. So they say nothing about the rest, and the rest cannot imply them.

use super::in_context;
use crate::logic::{
    Constraint, Form, Item, Limited, Map, Memo, Node, Prop, Seen, Signature, Store, Substitution, Var,
};
use crate::number::Int;

/// The conjuncts set aside, and the others. The literals on each form must be consistent and irredundant.
pub(crate) fn peel(store: &Store, conjuncts: &[Prop]) -> Limited<(Vec<Prop>, Vec<Prop>)> {
    let (mut groups, mut rest) = (Map::<Form, Vec<Prop>>::default(), Vec::new());
    for &conjunct in conjuncts {
        match store.node(conjunct).form().filter(|_| is_plain(store, conjunct)) {
            Some(form) => groups.entry(form).or_default().push(conjunct),
            None => rest.push(conjunct),
        }
    }
    let locked = store.reachable(&rest, Signature::ANYTHING)?;
    let mut users: Memo<Var, Vec<Form>> = Memo::default();
    for &form in groups.keys() {
        store.tick(4)?;
        let open = store.form(form).vars().filter(|&var| !locked.contains(&Item::Var(var)));
        open.for_each(|var| users.entry(var).or_default().push(form));
    }
    let mut counts: Memo<Var, usize> = users.iter().map(|(var, forms)| (*var, forms.len())).collect();
    let (mut aside, mut pending): (Vec<Prop>, Vec<Form>) = (Vec::new(), groups.keys().copied().collect());
    while let Some(form) = pending.pop() {
        store.tick(4)?;
        let is_own = |(var, coefficient): &(Var, Int)| coefficient.is_unit() && counts.get(var) == Some(&1);
        // More literals on a form may still merge into fewer.
        if groups[&form].is_empty() || groups[&form].len() > 2 || !store.form(form).terms().iter().any(is_own)
        {
            continue;
        }
        aside.append(&mut groups[&form]);
        for var in store.form(form).vars() {
            if let Some(count) = counts.get_mut(&var) {
                *count -= 1;
                if *count == 1 {
                    pending.extend(&users[&var]);
                }
            }
        }
    }
    rest.extend(groups.into_values().flatten());
    Ok((aside, rest))
}

fn is_plain(store: &Store, literal: Prop) -> bool {
    !store.signature(literal).meets(Signature::FLOOR | Signature::ITE)
        && !matches!(store.node(literal), Node::Congruent { .. })
}

/// Uses each conjunct `x = y + c` to put `y + c` for `x` in the compound conjuncts, so that literals which
/// differ only by such equations become the same.
pub(crate) fn unify(store: &mut Store, conjuncts: Vec<Prop>) -> Limited<Vec<Prop>> {
    if conjuncts.iter().all(|&conjunct| store.is_literal(conjunct)) {
        return Ok(conjuncts);
    }
    let mut equations = Vec::new();
    for &conjunct in conjuncts.iter().filter(|&&conjunct| is_plain(store, conjunct)) {
        if let Some(Constraint::Zero(term)) = store.constraint(conjunct)
            && let [(_, one), (x, minus_one)] = term.terms()
            && one.is_one()
            && (-minus_one).is_one()
        {
            equations.push((*x, term));
        }
    }
    // Each variable is put in terms of an older one, whose own value is known by then.
    equations.sort();
    let (mut substitution, mut solved) = (Substitution::default(), Seen::default());
    for (x, mut value) in equations.into_iter().filter(|(x, _)| solved.insert(*x)) {
        value.remove(x);
        let value = substitution.apply_to_term(store, &value)?;
        substitution.set_int(x, value);
    }
    let unified = |&conjunct: &Prop| {
        if store.is_literal(conjunct) { Ok(conjunct) } else { substitution.apply(store, conjunct) }
    };
    let unified: Vec<Prop> = conjuncts.iter().map(unified).collect::<Limited<_>>()?;
    if unified == conjuncts {
        return Ok(conjuncts);
    }
    let whole = store.and(unified);
    let whole = in_context(store, whole)?;
    Ok(store.conjuncts(whole))
}
