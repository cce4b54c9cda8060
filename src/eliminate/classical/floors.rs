//! Replaces the floors over bound variables by more bound variables.

use crate::linear::floor_bounds;
use crate::logic::{Item, Limited, Linear, Prop, Rewriter, Rule, Scope, Signature, Sort, Store, Var};

/// `(vars, body)` with `∃ scope. formula ⇔ ∃ vars. body`, where no floor mentions `vars`.
/// No `ite` term may mention the scope. A quotient has exactly one value, so its definition stands
/// beside the formula, whatever the sign under which the floor occurs.
pub(super) fn name_floors(store: &mut Store, formula: Prop, scope: &mut Scope) -> Limited<(Vec<Var>, Prop)> {
    let vars = scope.vars().iter().copied().collect();
    let mut walk = Rewriter::new(Quotients { scope, vars, conjuncts: Vec::new() }, Signature::FLOOR);
    let body = walk.formula(store, formula)?;
    walk.rule.conjuncts.push(body);
    Ok((walk.rule.vars, store.and(walk.rule.conjuncts)))
}

struct Quotients<'a> {
    scope: &'a mut Scope,
    vars: Vec<Var>,
    conjuncts: Vec<Prop>,
}

impl Rule for Quotients<'_> {
    fn var(walk: &mut Rewriter<Self>, store: &mut Store, var: Var) -> Limited<Option<Linear>> {
        let is_bound = walk.rule.scope.occurs_in_item(store, Item::Var(var));
        let Some((dividend, divisor)) = store.as_floor(var).filter(|_| is_bound) else {
            return Ok(Some(Linear::var(var)));
        };
        let (dividend, divisor) = (dividend.clone(), divisor.clone());
        let quotient = store.fresh_var(Some("q".into()), Sort::Int);
        let sides = floor_bounds(&walk.term(store, &dividend)?, &divisor, &Linear::var(quotient));
        walk.rule.vars.push(quotient);
        walk.rule.conjuncts.extend(sides.map(|side| store.non_positive(side)));
        Ok(Some(Linear::var(quotient)))
    }
}
