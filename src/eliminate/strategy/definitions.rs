//! Substitutes the variables that a conjunction defines, all in one pass.
//!
//! Each equation or equivalence proposes one variable, and a chain of any length costs linear time.

use crate::logic::{Constraint, Definition, Item, Limited, Linear, Map, Memo, Node, Prop, Scope, Signature};
use crate::logic::{Store, Substitution, Var};

/// Up to this many definitions, expanding every one costs less than finding out which are needed.
const SHORT_CHAIN: usize = 64;

#[derive(Clone)]
enum Defined {
    Int(Linear),
    Bool(Prop),
}

/// An equation or equivalence, and the value that it gives.
impl Definition for (Prop, Defined) {
    fn items(&self) -> impl Iterator<Item = Item> {
        let (term, formula) = match &self.1 {
            Defined::Int(term) => (Some(term), None),
            Defined::Bool(formula) => (None, Some(formula)),
        };
        term.into_iter().flat_map(Linear::items).chain(formula.into_iter().flat_map(Prop::items))
    }
}

/// What substituting achieved.
pub(super) struct Solved {
    pub vars: Vec<Var>,
    pub equations: Vec<Prop>,

    pub rest: Prop,
}

/// The conjunction without the variables of `scope` that it defines, if there are any.
pub(super) fn substitute_definitions(
    store: &mut Store,
    conjuncts: &[Prop],
    scope: &Scope,
) -> Limited<Option<Solved>> {
    Ok(substitute(store, conjuncts, scope, Expand::Needed)?.map(|(solved, _)| solved))
}

/// The same conjunction, and a map from every variable that went to a value that mentions none of them.
/// The values of a chain of sums are quadratic in size.
pub(crate) fn solve_definitions(
    store: &mut Store,
    conjuncts: &[Prop],
    scope: &Scope,
) -> Limited<Option<(Prop, Substitution)>> {
    Ok(substitute(store, conjuncts, scope, Expand::All)?.map(|(solved, values)| (solved.rest, values)))
}

/// Which variables get a value in the substitution.
#[derive(Clone, Copy, PartialEq)]
enum Expand {
    All,
    /// At least those that the other conjuncts mention.
    Needed,
}

fn substitute(
    store: &mut Store,
    conjuncts: &[Prop],
    scope: &Scope,
    expand: Expand,
) -> Limited<Option<(Solved, Substitution)>> {
    let mut proposals: Map<Var, (Prop, Defined)> = Map::default();
    for &conjunct in conjuncts {
        store.tick(1)?;
        let is_open = |var: Var| scope.contains(var) && !proposals.contains_key(&var);
        if let Some((var, value)) = propose(store, conjunct, is_open) {
            proposals.insert(var, (conjunct, value));
        }
    }
    let vars = store.order_definitions(&proposals)?;
    if vars.is_empty() {
        return Ok(None);
    }
    let mut equations: Vec<Prop> = vars.iter().map(|var| proposals[var].0).collect();
    equations.sort_unstable();
    let others: Vec<Prop> =
        conjuncts.iter().copied().filter(|p| equations.binary_search(p).is_err()).collect();
    let links = if expand == Expand::Needed && vars.len() > SHORT_CHAIN {
        links(store, &vars, &proposals, &others)?
    } else {
        Memo::default()
    };
    let (mut substitution, mut summands) = (Substitution::default(), 0);
    for var in vars.iter().filter(|var| !links.contains_key(var)) {
        match &proposals[var].1 {
            Defined::Int(term) => {
                let value = substitution.apply_to_term(store, &through_links(term, &links))?;
                summands += size_of_val(value.terms());
                store.budget().fits(summands)?;
                substitution.set_int(*var, value);
            }
            Defined::Bool(formula) => {
                let value = substitution.apply(store, *formula)?;
                substitution.set_bool(*var, value);
            }
        }
    }
    let rest: Limited<Vec<Prop>> =
        others.iter().map(|&conjunct| substitution.apply(store, conjunct)).collect();
    Ok(Some((Solved { vars, equations, rest: store.and(rest?) }, substitution)))
}

/// The definitions of variables that occur only as a summand of one other definition. Expanding each of
/// them would make `s(i+1) = s(i) + a(i)` quadratic.
fn links<'a>(
    store: &Store,
    vars: &[Var],
    proposals: &'a Map<Var, (Prop, Defined)>,
    others: &[Prop],
) -> Limited<Memo<Var, &'a Linear>> {
    let (mut uses, mut opaque, mut sums) = (Memo::<Var, usize>::default(), others.to_vec(), Vec::new());
    for var in vars {
        match &proposals[var] {
            (equation, Defined::Int(term))
                if !store.signature(*equation).meets(Signature::FLOOR | Signature::ITE) =>
            {
                term.vars().for_each(|summand| *uses.entry(summand).or_default() += 1);
                sums.push((*var, term));
            }
            (equation, _) => opaque.push(*equation),
        }
    }
    let needed = store.reachable(&opaque, Signature::ANYTHING)?;
    Ok(sums
        .into_iter()
        .filter(|(var, _)| uses.get(var) == Some(&1) && !needed.contains(&Item::Var(*var)))
        .collect())
}

fn through_links(term: &Linear, links: &Memo<Var, &Linear>) -> Linear {
    let (mut pending, mut terms, mut constant) = (term.terms().to_vec(), Vec::new(), term.constant.clone());
    while let Some((var, factor)) = pending.pop() {
        let Some(link) = links.get(&var) else {
            terms.push((var, factor));
            continue;
        };
        pending.extend(link.terms().iter().map(|(inner, coefficient)| (*inner, coefficient * &factor)));
        constant += &link.constant * factor;
    }
    Linear::new(terms, constant)
}

fn propose(store: &Store, conjunct: Prop, is_open: impl Fn(Var) -> bool) -> Option<(Var, Defined)> {
    let open_boolean = |side: Prop| match *store.node(side) {
        Node::Bool(var) if is_open(var) => Some(var),
        _ => None,
    };
    let sign = |value: Prop| Defined::Bool(value.negate_if(conjunct.is_negated()));
    match *store.node(conjunct) {
        Node::Bool(_) => Some((open_boolean(conjunct)?, sign(Prop::TRUE))),
        Node::Iff([left, right]) => [(right, left), (left, right)]
            .into_iter()
            .find_map(|(side, other)| Some((open_boolean(side)?, sign(other)))),
        Node::Equals(form, _) if !conjunct.is_negated() => {
            let (var, _) =
                *store.form(form).terms().iter().rev().find(|(var, c)| c.is_unit() && is_open(*var))?;
            let Some(Constraint::Zero(mut term)) = store.constraint(conjunct) else { return None };
            let coefficient = term.remove(var);
            Some((var, Defined::Int(term.scaled(&-coefficient))))
        }
        _ => None,
    }
}
