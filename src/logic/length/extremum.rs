//! Recognises the `ite` terms that are a minimum or a maximum.

use crate::logic::{Constraint, Linear, Store, Var, VarKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Extremum {
    Min,
    Max,
}

impl Store {
    /// Which of its two branches `var` is, if its condition compares them, strictly or not.
    pub fn as_extremum(&self, var: Var) -> Option<(Extremum, &Linear, &Linear)> {
        let VarKind::Ite(condition, first, second) = self.kind(var) else { return None };
        let Constraint::NonPositive(tested) = self.constraint(*condition)? else { return None };
        let is_tested = |gap: Linear| {
            self.as_stored_bound(gap.clone()) == tested || self.as_stored_bound(gap.plus(1)) == tested
        };
        if is_tested(first - second) {
            Some((Extremum::Min, first, second))
        } else {
            is_tested(second - first).then_some((Extremum::Max, first, second))
        }
    }

    /// What [`Store::non_positive`] makes of `term`: no common factor, and no floor with coefficient ±1.
    fn as_stored_bound(&self, term: Linear) -> Linear {
        let mut term = term.tightened();
        while let Some((dividend, divisor)) = self.as_one_floor(&term) {
            term = dividend.plus(-divisor).plus(1).tightened();
        }
        term
    }

    /// The `t` of `abs(t)`, which is `max(t, -t)`.
    pub fn as_absolute(&self, var: Var) -> Option<&Linear> {
        let (Extremum::Max, first, second) = self.as_extremum(var)? else { return None };
        (*first == -second).then_some(if first.leads_negative() { second } else { first })
    }
}
