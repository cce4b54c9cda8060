//! Case splits on Boolean structure, and on the values of a variable.

use smallvec::SmallVec;

use super::quotients::ranges;
use crate::logic::{
    Item, Limited, Linear, Memo, Node, Prop, Scope, Set, Signature, Store, Substitution, Var, deep,
};
use crate::number::Int;

/// Formulas whose disjunction is the compound `formula`, which is no conjunction. Disjuncts without
/// the scope form one case, whose negation the others may use.
pub(super) fn cases(store: &mut Store, formula: Prop, scope: &mut Scope) -> Vec<Prop> {
    let signed = |operand: Prop| operand.negate_if(formula.is_negated());
    match *store.node(formula) {
        Node::Iff([left, right]) => {
            vec![store.and([left, signed(right)]), store.and([!left, !signed(right)])]
        }
        Node::Ite([condition, then, otherwise]) => {
            vec![store.and([condition, signed(then)]), store.and([!condition, signed(otherwise)])]
        }
        _ => {
            let (inside, outside): (Vec<Prop>, Vec<Prop>) =
                store.disjuncts(formula).into_iter().partition(|&disjunct| scope.occurs_in(store, disjunct));
            let outside = store.or(outside);
            let cases = inside.into_iter().map(|case| store.and([!outside, case])).chain([outside]);
            cases.filter(|&case| case != Prop::FALSE).collect()
        }
    }
}

/// Fewer clauses than this are split one after the other.
const LEAST_GUARDED: usize = 4;
/// Each Boolean that is tried costs a pass over the conjuncts.
const MOST_GUARDS: usize = 16;

/// A Boolean of `clause` that is not bound here, if it guards at least half of the conjuncts. A split on
/// it halves a list of guarded commands, where a split on one clause would remove only that one.
pub(super) fn common_guard(store: &Store, clause: Prop, conjuncts: &[Prop], scope: &Scope) -> Option<Prop> {
    let is_clause = |conjunct: &&Prop| store.is_conjunction(!**conjunct);
    let guards =
        store.node(*Some(&clause).filter(is_clause)?).operands().iter().map(|operand| operand.positive());
    let users = |guard: Prop| {
        let operands = conjuncts.iter().filter(is_clause).map(|&conjunct| store.node(conjunct).operands());
        operands
            .filter(|list| list.binary_search(&guard).is_ok() || list.binary_search(&!guard).is_ok())
            .count()
    };
    let free = guards.filter(|&guard| matches!(store.node(guard), Node::Bool(var) if !scope.contains(*var)));
    let (count, guard) = free.take(MOST_GUARDS).map(|guard| (users(guard), guard)).max()?;
    (count >= LEAST_GUARDED && 2 * count >= conjuncts.len()).then_some(guard)
}

/// A variable with more values than this is not split by value.
const MOST_VALUES: i64 = 8;

/// The variable that the conjuncts confine to the fewest values, if those are few, and `body` at each.
pub(super) fn each_value(
    store: &mut Store,
    conjuncts: &[Prop],
    body: Prop,
    scope: &Scope,
) -> Limited<Option<(Var, Vec<Prop>)>> {
    let count = |(form, [low, high]): (_, [Int; 2])| match store.form(form).terms() {
        [(var, _)] if scope.contains(*var) => Some(((high - &low + 1).to_i64()?, *var, low)),
        _ => None,
    };
    let Some((count @ ..=MOST_VALUES, var, low)) =
        ranges(store, conjuncts).into_iter().filter_map(count).min()
    else {
        return Ok(None);
    };
    let instance = |offset: i64| {
        let mut substitution = Substitution::default();
        substitution.set_int(var, Linear::constant(&low + offset));
        substitution.apply(store, body)
    };
    Ok(Some((var, (0..count).map(instance).collect::<Limited<_>>()?)))
}

/// A selector is a variable that is only ever compared with constants, in conditions of `ite` terms too.
/// This gives the last of `vars` that is one, and `body` at one value for each outcome of the comparisons.
pub(super) fn each_choice(store: &mut Store, body: Prop, vars: &[Var]) -> Limited<Option<(Var, Vec<Prop>)>> {
    let mut constants: Memo<Var, Option<Vec<Int>>> =
        vars.iter().map(|&var| (var, Some(Vec::new()))).collect();
    for item in store.reachable(&[body], Scope::new(vars.iter().copied()).signature())? {
        let compared = match item {
            Item::Formula(atom) => match store.node(atom) {
                Node::AtMost(form, end) | Node::Equals(form, end) if store.form(*form).terms().len() == 1 => {
                    Some(end)
                }
                _ => None,
            },
            Item::Var(_) => None,
        };
        store.for_each_part(item, |part| {
            let Item::Var(var) = part else { return };
            match (constants.get_mut(&var), compared) {
                (Some(Some(list)), Some(end)) => list.extend([end - 1, end.clone(), end + 1]),
                (Some(entry), _) => *entry = None,
                (None, _) => {}
            }
        });
    }
    let selector = |var: &Var| Some((*var, constants.remove(var)?.filter(|list| !list.is_empty())?));
    let Some((var, mut values)) = vars.iter().rev().find_map(selector) else { return Ok(None) };
    values.sort_unstable();
    values.dedup();
    let mut cases = Set::default();
    for value in values {
        let mut substitution = Substitution::default();
        substitution.set_int(var, Linear::constant(value));
        cases.insert(substitution.apply(store, body)?);
    }
    Ok(Some((var, cases.into_iter().collect())))
}

/// A variable is not split by its residues modulo more than this.
const MOST_RESIDUES: i64 = 16;

/// `body` with `m·x + r` for `x`, for each `r`. Of all the periods `m` with which a floor repeats in one of
/// the sorted `vars`, this takes the shortest.
pub(super) fn each_residue(store: &mut Store, body: Prop, vars: &[Var]) -> Limited<Option<Vec<Prop>>> {
    let mut periods = Vec::new();
    for item in store.reachable(&[body], Signature::FLOOR)? {
        if let Item::Var(floor) = item
            && let Some((dividend, divisor)) = store.as_floor(floor)
        {
            let own = dividend.terms().iter().filter(|(var, _)| vars.binary_search(var).is_ok());
            periods.extend(
                own.filter_map(|(var, c)| Some((divisor.div_floor(&divisor.gcd(c)).to_i64()?, *var))),
            );
        }
    }
    let Some((period @ ..=MOST_RESIDUES, var)) = periods.into_iter().min() else { return Ok(None) };
    let instance = |residue: i64| {
        let mut substitution = Substitution::default();
        substitution.set_int(var, Linear::monomial(var, Int::from(period)).plus(residue));
        substitution.apply(store, body)
    };
    (0..period).map(instance).collect::<Limited<_>>().map(Some)
}

/// Estimates how many variables each case of a formula defines, which a split on it then removes.
#[derive(Default)]
pub(super) struct DefinitionCounts(Memo<Prop, u32>);

impl DefinitionCounts {
    pub fn of(&mut self, store: &Store, formula: Prop, scope: &mut Scope) -> u32 {
        if !scope.occurs_in_item(store, Item::Formula(formula.positive())) {
            return 0;
        }
        if let Some(&known) = self.0.get(&formula) {
            return known;
        }
        let signed = |operand: &Prop| operand.negate_if(formula.is_negated());
        let count = deep(|| match store.node(formula) {
            Node::Bool(_) => 1,
            Node::Equals(..) => u32::from(!formula.is_negated()),
            Node::Iff(sides) => u32::from(
                sides.iter().any(|&side| matches!(store.node(side), Node::Bool(var) if scope.contains(*var))),
            ),
            Node::And(operands) if !formula.is_negated() => operands
                .iter()
                .fold(0, |sum: u32, &operand| sum.saturating_add(self.of(store, operand, scope))),
            Node::And(operands) => self.least(store, operands.iter().map(signed), scope),
            Node::Ite([_, branches @ ..]) => self.least(store, branches.iter().map(signed), scope),
            _ => 0,
        });
        self.0.insert(formula, count);
        count
    }

    fn least(&mut self, store: &Store, cases: impl Iterator<Item = Prop>, scope: &mut Scope) -> u32 {
        let inside: SmallVec<[Prop; 8]> = cases.filter(|&case| scope.occurs_in(store, case)).collect();
        inside.into_iter().map(|case| self.of(store, case, scope)).min().unwrap_or(0)
    }
}
