//! Puts into a term what the context fixes: values of variables and floors, and branches of `ite` terms.

use super::facts::Facts;
use crate::logic::{Limited, Linear, Memo, Store, Var, VarKind, deep};
use crate::simplify::range::Range;

/// How deep to look for a first change. Many literals may stand on one tower of floors, and walking
/// all of it for each would be quadratic.
const PROBE_DEPTH: usize = 3;

/// `None` if nothing near the top of the term is fixed.
pub(super) fn with_fixed_values(store: &mut Store, facts: &Facts, term: &Linear) -> Limited<Option<Linear>> {
    let mut walk = Fixing { facts, images: Memo::default(), was_too_deep: false };
    let image = walk.term(store, term, PROBE_DEPTH)?;
    if image.is_none() || !walk.was_too_deep {
        return Ok(image);
    }
    walk.images.clear();
    walk.term(store, term, usize::MAX)
}

struct Fixing<'a> {
    facts: &'a Facts,
    /// For each floor met so far.
    images: Memo<Var, Option<Linear>>,
    was_too_deep: bool,
}

impl Fixing<'_> {
    fn term(&mut self, store: &mut Store, term: &Linear, depth: usize) -> Limited<Option<Linear>> {
        let mut changes = Vec::new();
        let mut constant = term.constant.clone();
        for (var, coefficient) in term.terms() {
            if let Some(image) = self.var(store, *var, depth)? {
                changes.push((*var, -coefficient));
                changes.extend(image.terms().iter().map(|(inner, factor)| (*inner, factor * coefficient)));
                constant += image.constant * coefficient;
            }
        }
        store.tick(changes.len())?;
        Ok((!changes.is_empty())
            .then(|| Linear::new(changes.into_iter().chain(term.terms().iter().cloned()), constant)))
    }

    fn var(&mut self, store: &mut Store, var: Var, depth: usize) -> Limited<Option<Linear>> {
        if let Some(value) = self.facts.fixed_value(var) {
            return Ok(Some(Linear::constant(value.clone())));
        }
        match store.kind(var) {
            VarKind::Plain(_) => Ok(None),
            VarKind::Ite(condition, first, second) => Ok(self
                .facts
                .decide(store, *condition)
                .map(|holds| if holds { first } else { second }.clone())),
            VarKind::Floor(..) if self.images.contains_key(&var) => Ok(self.images[&var].clone()),
            VarKind::Floor(..) if depth == 0 => {
                self.was_too_deep = true;
                Ok(None)
            }
            VarKind::Floor(dividend, divisor) => {
                store.tick(dividend.terms().len())?;
                if let Some(Range { low: Some(low), high: Some(high), .. }) =
                    self.facts.derived_range(dividend)
                    && low.div_floor(divisor) == high.div_floor(divisor)
                {
                    return Ok(Some(Linear::constant(low.div_floor(divisor))));
                }
                let (dividend, divisor) = (dividend.clone(), divisor.clone());
                let dividend = deep(|| self.term(store, &dividend, depth - 1))?;
                let image = dividend.map(|dividend| store.floor(&dividend, &divisor));
                self.images.insert(var, image.clone());
                Ok(image)
            }
        }
    }
}
