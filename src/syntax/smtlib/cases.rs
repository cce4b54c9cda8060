//! Terms that take only a few values, such as `(ite p 1 0)` or `(mod x 2)`. One may be a factor, a divisor
//! or an exponent: the result is linear in each case.

use super::undefined::is_undefined;
use crate::logic::{Limited, Linear, Memo, Store, Var, VarKind, deep};
use crate::number::Int;
use crate::syntax::{Parsed, Span, Sum, arithmetic};

/// Each value becomes a branch of an `ite`. This is enough for a shift by the bits of a machine word.
const MOST_VALUES: usize = 128;

/// `left · right`
#[inline]
pub(super) fn product(store: &mut Store, left: &Linear, right: &Linear, span: Span) -> Parsed<Linear> {
    if !left.is_constant() && !right.is_constant() {
        let orders = [(left, right), (right, left)];
        for (choice, factor) in orders {
            if let Some(product) =
                (Distribution { factor, span, known: Memo::default() }).term(store, choice)?
            {
                return Ok(product);
            }
        }
        for (choice, factor) in orders {
            if let Some(values) = values(store, choice)? {
                return by_value(store, choice, &values, |store, value| {
                    arithmetic::product(store, &Linear::constant(value.clone()), factor, span)
                });
            }
        }
    }
    arithmetic::product(store, left, right, span)
}

/// Multiplies `factor` into the leaves of sums and `ite` terms, if they are all numbers. Unlike a split
/// by values, this keeps the size.
struct Distribution<'a> {
    factor: &'a Linear,
    span: Span,
    known: Memo<Var, Linear>,
}

impl Distribution<'_> {
    fn term(&mut self, store: &mut Store, term: &Linear) -> Parsed<Option<Linear>> {
        let mut sum = Sum::default();
        sum.add(&arithmetic::product(
            store,
            &Linear::constant(term.constant.clone()),
            self.factor,
            self.span,
        )?);
        for (var, coefficient) in term.terms() {
            let Some(product) = deep(|| self.var(store, *var))? else { return Ok(None) };
            sum.add(&arithmetic::product(
                store,
                &Linear::constant(coefficient.clone()),
                &product,
                self.span,
            )?);
        }
        Ok(Some(sum.finish(store)?))
    }

    fn var(&mut self, store: &mut Store, var: Var) -> Parsed<Option<Linear>> {
        if let Some(known) = self.known.get(&var) {
            return Ok(Some(known.clone()));
        }
        let VarKind::Ite(condition, first, second) = store.kind(var).clone() else { return Ok(None) };
        if is_undefined(store, var) {
            return Ok(None);
        }
        let Some(first) = self.term(store, &first)? else { return Ok(None) };
        let Some(second) = self.term(store, &second)? else { return Ok(None) };
        let product = store.ite_term(condition, first, second);
        self.known.insert(var, product.clone());
        Ok(Some(product))
    }
}

/// A short ascending list that has every value of `term`, and perhaps some others.
pub(super) fn values(store: &Store, term: &Linear) -> Limited<Option<Vec<Int>>> {
    values_of_term(store, term, &mut Memo::default())
}

fn values_of_term(
    store: &Store,
    term: &Linear,
    known: &mut Memo<Var, Vec<Int>>,
) -> Limited<Option<Vec<Int>>> {
    if let Some((low, high)) = store.remainder_range(term) {
        let range =
            std::iter::successors(Some(low), |value| Some(value + 1)).take_while(|value| *value <= high);
        return Ok(few(range.take(MOST_VALUES + 1).collect()));
    }
    let mut sums = vec![term.constant.clone()];
    for (var, coefficient) in term.terms() {
        if !known.contains_key(var) {
            let Some(values) = deep(|| values_of_var(store, *var, known))? else { return Ok(None) };
            known.insert(*var, values);
        }
        store.tick(4 * sums.len() * known[var].len())?;
        let all = sums.iter().flat_map(|sum| known[var].iter().map(move |value| sum + value * coefficient));
        let Some(longer) = few(all.collect()) else { return Ok(None) };
        sums = longer;
    }
    Ok(Some(sums))
}

fn values_of_var(store: &Store, var: Var, known: &mut Memo<Var, Vec<Int>>) -> Limited<Option<Vec<Int>>> {
    Ok(match store.kind(var) {
        VarKind::Floor(dividend, divisor) => values_of_term(store, dividend, known)?
            .and_then(|values| few(values.iter().map(|value| value.div_floor(divisor)).collect())),
        VarKind::Ite(_, first, second) if !is_undefined(store, var) => {
            let Some(first) = values_of_term(store, first, known)? else { return Ok(None) };
            values_of_term(store, second, known)?.and_then(|second| few([first, second].concat()))
        }
        _ => None,
    })
}

fn few(mut values: Vec<Int>) -> Option<Vec<Int>> {
    values.sort_unstable();
    values.dedup();
    (1..=MOST_VALUES).contains(&values.len()).then_some(values)
}

/// `result(term)`, as a choice among the results for its [`values`].
pub(super) fn by_value(
    store: &mut Store,
    term: &Linear,
    values: &[Int],
    mut result: impl FnMut(&mut Store, &Int) -> Parsed<Linear>,
) -> Parsed<Linear> {
    let (last, others) = values.split_last().expect("a term has a value");
    let mut choice = result(store, last)?;
    for value in others.iter().rev() {
        store.tick(16)?;
        let (condition, then) = (store.zero(term.clone().plus(-value)), result(store, value)?);
        choice = store.ite_term(condition, then, choice);
    }
    Ok(choice)
}
