//! Takes the arithmetic out of `ite` terms.
//!
//! A term whose leaves are all constants has a *table*: its values, each with the formula under which
//! it is taken. An atom over such terms becomes a disjunction of those formulas. A run of tests
//! `v = k` on one term is read as a switch, so a program counter's next value costs its cases and
//! not their square. Any other `ite` term gives up what its branches have in common.

use std::rc::Rc;

use crate::logic::{
    Item, Limited, Linear, Map, Memo, Node, Prop, Rewriter, Rule, Seen, Signature, Store, Var, VarKind, deep,
};
use crate::number::Int;

/// The most values that a sum or multiple of tables may have. Beyond it, arithmetic is shorter.
const LARGEST_PRODUCT: usize = 64;
/// The most common terms that are taken out of an `ite`. Nested ones would gather them quadratically.
const LONGEST_COMMON_PART: usize = 16;

/// In every model exactly one of the formulas holds.
type ValueTable = Rc<Map<Int, Prop>>;

pub(super) fn expand(store: &mut Store, formula: Prop) -> Limited<Prop> {
    let (mut used, mut shared) = (Seen::default(), Seen::default());
    for item in store.reachable(&[formula], Signature::ITE)? {
        store.for_each_part(item, |part| {
            if let Item::Var(var) = part
                && !used.insert(var)
            {
                shared.insert(var);
            }
        });
    }
    let cases = Tabulation { shared, tables: Memo::default(), is_finite: Memo::default() };
    Rewriter::new(cases, Signature::ITE).formula(store, formula)
}

struct Tabulation {
    /// Variables with several users. The others are walked through, and need no table of their own.
    shared: Seen<Var>,
    tables: Memo<Var, Option<ValueTable>>,
    is_finite: Memo<Var, bool>,
}

impl Tabulation {
    /// Whether `var` is an `ite` term with only constants at its leaves.
    fn is_finite(&mut self, store: &Store, var: Var) -> bool {
        let VarKind::Ite(_, first, second) = store.kind(var) else { return false };
        if let Some(&known) = self.is_finite.get(&var) {
            return known;
        }
        let is_finite = deep(|| first.vars().chain(second.vars()).all(|inner| self.is_finite(store, inner)));
        self.is_finite.insert(var, is_finite);
        is_finite
    }
}

impl Rule for Tabulation {
    fn formula(rewriter: &mut Rewriter<Self>, store: &mut Store, atom: Prop) -> Limited<Option<Prop>> {
        let Some(form) = store.node(atom).form() else { return Ok(None) };
        if !store.form(form).vars().all(|var| rewriter.rule.is_finite(store, var)) {
            return Ok(None);
        }
        let Some(table) = table_of_sum(rewriter, store, &store.form(form).clone())? else { return Ok(None) };
        let holds: &dyn Fn(&Int) -> bool = match store.node(atom) {
            Node::Equals(_, value) => return Ok(Some(table.get(value).copied().unwrap_or(Prop::FALSE))),
            Node::AtMost(_, bound) => &move |value| value <= bound,
            Node::Congruent { modulus, residue, .. } => &move |value| value.modulo(modulus) == *residue,
            _ => unreachable!("only arithmetic atoms have a form"),
        };
        store.tick(table.len())?;
        let negated = 2 * table.keys().filter(|value| holds(value)).count() > table.len();
        let guards: Vec<Prop> =
            table.iter().filter(|case| holds(case.0) != negated).map(|case| *case.1).collect();
        Ok(Some(store.or(guards).negate_if(negated)))
    }

    /// `ite(c, t + g·a, t + g·b)` is `t + g·ite(c, a, b)`, which shows `t` and `g` to gcd reasoning.
    fn var(rewriter: &mut Rewriter<Self>, store: &mut Store, var: Var) -> Limited<Option<Linear>> {
        let VarKind::Ite(condition, first, second) = store.kind(var).clone() else { return Ok(None) };
        let condition = rewriter.formula(store, condition)?;
        if condition.is_constant() {
            return rewriter.term(store, if condition == Prop::TRUE { &first } else { &second }).map(Some);
        }
        let (first, second) = (rewriter.term(store, &first)?, rewriter.term(store, &second)?);
        let shared = first.terms().iter().filter(|(var, factor)| second.coefficient(*var) == Some(factor));
        let mut common = Linear::new(shared.cloned(), Int::ZERO);
        if common.terms().len() > LONGEST_COMMON_PART {
            common = Linear::default();
        }
        let (first, second) = (&first - &common, &second - &common);
        let factor = first.content().gcd(&second.content()).gcd(&(&first.constant - &second.constant));
        if factor.is_zero() {
            return Ok(Some(&common + &first));
        }
        common.constant = first.constant.modulo(&factor);
        let [first, second] = [first, second].map(|branch| branch.map(|number| number.div_floor(&factor)));
        Ok(Some(common.add_scaled(&factor, &store.ite_term(condition, first, second))))
    }
}

/// The variable, if the term is nothing else.
fn as_var(term: &Linear) -> Option<Var> {
    match term.terms() {
        [(var, factor)] if factor.is_one() && term.constant.is_zero() => Some(*var),
        _ => None,
    }
}

/// The variables of `sum` are finite.
fn table_of_sum(
    rewriter: &mut Rewriter<Tabulation>,
    store: &mut Store,
    sum: &Linear,
) -> Limited<Option<ValueTable>> {
    if let Some(var) = as_var(sum) {
        return table_of_var(rewriter, store, var);
    }
    let mut table = Rc::new(Map::from_iter([(sum.constant.clone(), Prop::TRUE)]));
    for (var, factor) in sum.terms() {
        let Some(other) = table_of_var(rewriter, store, *var)? else { return Ok(None) };
        if table.len() * other.len() > LARGEST_PRODUCT {
            return Ok(None);
        }
        let mut cases = Gathered::default();
        for (value, &guard) in table.iter() {
            for (other_value, &other_guard) in other.iter() {
                cases.add(store, value + factor * other_value, [guard, other_guard])?;
            }
        }
        table = cases.into_table(store);
    }
    Ok(Some(table))
}

fn table_of_var(
    rewriter: &mut Rewriter<Tabulation>,
    store: &mut Store,
    var: Var,
) -> Limited<Option<ValueTable>> {
    if let Some(known) = rewriter.rule.tables.get(&var) {
        return Ok(known.clone());
    }
    let mut walk = TableWalk { rewriter, cases: Gathered::default(), root: var };
    let is_small = deep(|| walk.term(store, Linear::var(var), Prop::TRUE, None))?;
    let table = is_small.then(|| walk.cases.into_table(store));
    rewriter.rule.tables.insert(var, table.clone());
    Ok(table)
}

/// For each value, the formulas under which it is taken.
#[derive(Default)]
struct Gathered(Map<Int, Vec<Prop>>);

impl Gathered {
    fn add(&mut self, store: &mut Store, value: Int, conditions: [Prop; 2]) -> Limited<()> {
        let guard = store.and(conditions);
        if guard != Prop::FALSE {
            self.0.entry(value).or_default().push(guard);
        }
        store.tick(10)
    }

    fn into_table(self, store: &mut Store) -> ValueTable {
        let is_constant = self.0.len() == 1;
        let guard = |(value, guards)| (value, if is_constant { Prop::TRUE } else { store.or(guards) });
        Rc::new(self.0.into_iter().map(guard).collect())
    }
}

/// Gathers the table of `root` from the leaves of its tree.
struct TableWalk<'a> {
    rewriter: &'a mut Rewriter<Tabulation>,
    cases: Gathered,
    root: Var,
}

/// A run of failed tests `subject = k`.
#[derive(Default)]
struct Switch {
    subject: Option<Var>,
    /// Each `k`, with the formula that says its test failed.
    failed: Map<Int, Prop>,
}

impl TableWalk<'_> {
    /// Visits `term`, which is reached under `path`, and where one term's value may be `known`.
    /// False if a table is too large.
    fn term(
        &mut self,
        store: &mut Store,
        mut term: Linear,
        mut path: Prop,
        known: Option<&(Var, Int)>,
    ) -> Limited<bool> {
        let mut switch = Switch::default();
        while let Some(var) =
            as_var(&term).filter(|var| *var == self.root || !self.rewriter.rule.shared.contains(var))
        {
            let VarKind::Ite(test, first, second) = store.kind(var).clone() else { break };
            store.tick(8)?;
            term = second;
            let tested = match store.node(test) {
                Node::Equals(form, value) => {
                    as_var(store.form(*form)).map(|subject| (subject, value.clone()))
                }
                _ => None,
            };
            let condition = self.rewriter.formula(store, test)?;
            if condition == Prop::FALSE {
                continue;
            }
            if tested.as_ref().map(|pair| pair.0) != switch.subject {
                let ended = std::mem::replace(
                    &mut switch,
                    Switch { subject: tested.as_ref().map(|pair| pair.0), ..Switch::default() },
                );
                path = store.and(ended.failed.into_values().chain([path]));
            }
            match &tested {
                Some((_, value)) if switch.failed.insert(value.clone(), !condition).is_some() => continue,
                _ => {}
            }
            let taken = store.and([path, condition]);
            let is_small = deep(|| self.term(store, first, taken, tested.as_ref().or(known)))?;
            if !is_small || condition == Prop::TRUE {
                return Ok(is_small);
            }
            if tested.is_none() {
                path = store.and([path, !condition]);
            }
        }
        self.leaf(store, &term, path, known, switch)
    }

    fn leaf(
        &mut self,
        store: &mut Store,
        term: &Linear,
        mut path: Prop,
        known: Option<&(Var, Int)>,
        mut switch: Switch,
    ) -> Limited<bool> {
        let var = as_var(term);
        let known = known.filter(|pair| Some(pair.0) == var).map(|pair| &pair.1).or(term.as_constant());
        // Where the leaf is the subject itself, its own table tells the failed tests apart.
        if known.is_some() || var != switch.subject {
            path = store.and(std::mem::take(&mut switch.failed).into_values().chain([path]));
        }
        if let Some(value) = known {
            return self.cases.add(store, value.clone(), [path, Prop::TRUE]).map(|()| true);
        }
        let Some(table) = table_of_sum(self.rewriter, store, term)? else { return Ok(false) };
        for (value, &guard) in table.iter().filter(|case| !switch.failed.contains_key(case.0)) {
            self.cases.add(store, value.clone(), [path, guard])?;
        }
        Ok(true)
    }
}
