//! The general simplex method of Dutertre and de Moura, for integer bounds.
//!
//! There are variables, named sums of them, and bounds on both that can be taken back. Each bound
//! carries a reason, and a failure is explained by reasons. Invariants:
//!
//! - a nonbasic unknown is an integer within its bounds;
//! - any other unknown that is out of bounds, or is dormant and has a bound, is listed as `unchecked`.
//!
//! A sum without bounds leaves the tableau as soon as it is in the way, so the cost of a question
//! does not depend on the sums that earlier questions named.

mod cut;
mod feasible;
mod optimise;
pub(crate) mod sparse;
mod tableau;

use std::cmp::Ordering;
use std::ops::{Not, Range};

use crate::logic::{Budget, Limited};
use crate::number::{Int, Rational};
pub(crate) use sparse::{SimplexVar, Term};
use tableau::{BasisStatus, Row, Tableau};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    /// The side of `x` that bounds this side of `factor·x`.
    #[inline]
    pub fn times(self, factor: &Int) -> Side {
        if factor.is_negative() { !self } else { self }
    }

    /// How a value that breaks a bound on this side compares to the bound.
    #[inline]
    pub fn beyond(self) -> Ordering {
        match self {
            Side::Lower => Ordering::Less,
            Side::Upper => Ordering::Greater,
        }
    }

    /// Whether `value` breaks `bound`.
    #[inline]
    pub fn excludes(self, bound: &Int, value: &Int) -> bool {
        value.cmp(bound) == self.beyond()
    }

    /// The bound on this side of an integer whose bound is `dividend / divisor`.
    pub fn divide(self, dividend: &Int, divisor: &Int) -> Int {
        match self {
            Side::Lower => dividend.div_ceil(divisor),
            Side::Upper => dividend.div_floor(divisor),
        }
    }

    /// -1 or 1.
    pub fn outward(self) -> i64 {
        self.beyond() as i64
    }
}

impl Not for Side {
    type Output = Side;
    #[inline]
    fn not(self) -> Side {
        match self {
            Side::Lower => Side::Upper,
            Side::Upper => Side::Lower,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Bound<R> {
    pub value: Int,
    pub reason: R,
}

#[derive(Clone, Debug)]
struct UnknownState<R> {
    bounds: [Option<Bound<R>>; 2],
    /// Where the terms of a sum are. Empty for a variable.
    definition: Range<u32>,
    /// The last round in which this was moved without a pivot.
    last_update: u32,
}

/// A set of unknowns.
#[derive(Clone, Debug, Default)]
struct Worklist {
    list: Vec<SimplexVar>,
    listed: Vec<bool>,
}

impl Worklist {
    #[inline]
    fn insert(&mut self, unknown: SimplexVar) {
        if !std::mem::replace(&mut self.listed[unknown.index()], true) {
            self.list.push(unknown);
        }
    }

    fn remove_at(&mut self, at: usize) {
        self.listed[self.list.swap_remove(at).index()] = false;
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Simplex<R> {
    tableau: Tableau,
    entries: Vec<UnknownState<R>>,
    definitions: Vec<Term>,
    /// The bounds that were replaced.
    history: Vec<(SimplexVar, Side, Option<Bound<R>>)>,
    unchecked: Worklist,
    round: u32,
    explanation: Vec<R>,
}

impl<R> Default for Simplex<R> {
    fn default() -> Self {
        Simplex {
            tableau: Tableau::default(),
            entries: Vec::new(),
            definitions: Vec::new(),
            history: Vec::new(),
            unchecked: Worklist::default(),
            round: 0,
            explanation: Vec::new(),
        }
    }
}

impl<R: Copy> Simplex<R> {
    pub fn add_variable(&mut self) -> SimplexVar {
        self.add(BasisStatus::Nonbasic, &[])
    }

    /// Names a sum of variables.
    pub fn add_sum(&mut self, terms: &[Term]) -> SimplexVar {
        self.add(BasisStatus::Dormant, terms)
    }

    fn add(&mut self, place: BasisStatus, terms: &[Term]) -> SimplexVar {
        let start = self.definitions.len() as u32;
        self.definitions.extend_from_slice(terms);
        let definition = start..self.definitions.len() as u32;
        self.entries.push(UnknownState { bounds: [None, None], definition, last_update: 0 });
        self.unchecked.listed.push(false);
        self.tableau.add(place)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn unknowns(&self) -> impl Iterator<Item = SimplexVar> + use<R> {
        (0..self.len()).map(SimplexVar::at)
    }

    pub fn bytes(&self) -> usize {
        self.tableau.bytes()
            + self.definition_bytes()
            + 4 * size_of_val(&self.entries[..])
            + 2 * size_of_val(&self.history[..])
    }

    pub fn definition_bytes(&self) -> usize {
        size_of_val(&self.definitions[..])
    }

    /// The terms of a sum; none for a variable.
    #[inline]
    pub fn definition(&self, unknown: SimplexVar) -> &[Term] {
        let range = &self.entries[unknown.index()].definition;
        &self.definitions[range.start as usize..range.end as usize]
    }

    #[inline]
    pub fn is_variable(&self, unknown: SimplexVar) -> bool {
        self.entries[unknown.index()].definition.is_empty()
    }

    #[inline]
    pub fn bound(&self, unknown: SimplexVar, side: Side) -> Option<&Bound<R>> {
        self.entries[unknown.index()].bounds[side as usize].as_ref()
    }

    #[inline]
    fn is_free(&self, unknown: SimplexVar) -> bool {
        matches!(self.entries[unknown.index()].bounds, [None, None])
    }

    /// Whether the bound on this side, if there is one, excludes `value`.
    #[inline]
    pub fn excludes(&self, unknown: SimplexVar, side: Side, value: &Int) -> bool {
        self.bound(unknown, side).is_some_and(|bound| side.excludes(&bound.value, value))
    }

    pub fn value(&self, unknown: SimplexVar) -> Rational {
        if self.tableau.place(unknown) != BasisStatus::Dormant {
            return self.tableau.value(unknown);
        }
        let mut sum = Rational::from(Int::ZERO);
        for (variable, factor) in self.definition(unknown) {
            sum.add_scaled(factor, &self.tableau.value(*variable));
        }
        sum
    }

    /// The unknown is not dormant.
    #[inline]
    pub fn is_fractional(&self, unknown: SimplexVar) -> bool {
        self.row_of(unknown).is_some_and(|row| !row.scale.is_one() && !row.scale.divides(&row.sum))
    }

    #[inline]
    pub fn row_of(&self, unknown: SimplexVar) -> Option<&Row> {
        if let BasisStatus::Basic(row) = self.tableau.place(unknown) {
            Some(self.tableau.row(row))
        } else {
            None
        }
    }

    /// The reasons behind the last failure or optimum. After a failed `check`, the last is that of the
    /// broken bound, and the others follow the terms of its row: certificates read the multipliers there.
    pub fn explanation(&self) -> &[R] {
        &self.explanation
    }

    /// Adds a bound. False, with an explanation, if it crosses the opposite one.
    pub fn restrict(&mut self, unknown: SimplexVar, side: Side, value: &Int, reason: R) -> bool {
        if self.bound(unknown, side).is_some_and(|old| !side.excludes(value, &old.value)) {
            return true;
        }
        if let Some(opposite) = self.bound(unknown, !side).filter(|other| side.excludes(value, &other.value))
        {
            let reasons = [reason, opposite.reason];
            self.explanation.clear();
            self.explanation.extend(reasons);
            return false;
        }
        let bound = Bound { value: value.clone(), reason };
        let old = self.entries[unknown.index()].bounds[side as usize].replace(bound);
        self.history.push((unknown, side, old));
        if self.tableau.place(unknown) != BasisStatus::Nonbasic {
            self.unchecked.insert(unknown);
        } else if side.excludes(value, self.tableau.nonbasic_value(unknown)) {
            self.shift(unknown, value.clone());
        }
        true
    }

    /// What to give to `undo`, to get the present bounds back.
    pub fn mark(&self) -> usize {
        self.history.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (unknown, side, old) in self.history.drain(mark..).rev() {
            self.entries[unknown.index()].bounds[side as usize] = old;
        }
    }

    /// Whether the value of `unknown` depends on a sum that no longer has a bound.
    pub fn rests_on_stale_sum(&self, unknown: SimplexVar) -> bool {
        self.row_of(unknown).is_some_and(|row| row.terms.iter().any(|term| self.is_stale(term.0)))
    }

    /// Forgets all pivots, and starts again from the nearest integer point.
    pub fn start_afresh(&mut self) {
        let clamped = |unknown: SimplexVar| {
            let value = self.tableau.value(unknown).nearest();
            let broken = Side::BOTH.into_iter().find(|&side| self.excludes(unknown, side, &value));
            broken.and_then(|side| self.bound(unknown, side)).map_or(value, |bound| bound.value.clone())
        };
        let values =
            self.unknowns().map(|unknown| self.is_variable(unknown).then(|| clamped(unknown))).collect();
        self.tableau.reset(values);
        for unknown in self.unknowns() {
            if !self.is_variable(unknown) && !self.is_free(unknown) {
                self.unchecked.insert(unknown);
            }
        }
    }

    #[inline]
    fn is_stale(&self, unknown: SimplexVar) -> bool {
        self.is_free(unknown) && !self.is_variable(unknown)
    }

    fn wake(&mut self, unknown: SimplexVar) {
        if self.tableau.place(unknown) == BasisStatus::Dormant {
            let range = &self.entries[unknown.index()].definition;
            self.tableau.wake(unknown, &self.definitions[range.start as usize..range.end as usize]);
        }
    }

    fn retire_stale_rows_with(&mut self, unknown: SimplexVar) {
        for at in (0..self.tableau.rows_with(unknown).len()).rev() {
            let row = self.tableau.rows_with(unknown)[at];
            if self.is_stale(self.tableau.row(row).basic) {
                self.tableau.retire(row);
            }
        }
    }

    fn shift(&mut self, unknown: SimplexVar, value: Int) {
        self.retire_stale_rows_with(unknown);
        self.tableau.shift(unknown, value, |moved| self.unchecked.insert(moved));
    }

    fn pivot(&mut self, row: tableau::RowId, entering: SimplexVar, value: Int) {
        self.retire_stale_rows_with(entering);
        self.tableau.pivot(row, entering, value, |moved| self.unchecked.insert(moved));
    }

    /// Whether a nonbasic unknown has room on this side.
    #[inline]
    fn can_move(&self, unknown: SimplexVar, side: Side) -> bool {
        self.bound(unknown, side).is_none_or(|bound| bound.value != *self.tableau.nonbasic_value(unknown))
    }

    /// Explains why no term of a row can move its basic unknown towards `side`.
    fn explain_row(&mut self, row: tableau::RowId, side: Side) {
        debug_assert!(
            self.tableau.row(row).terms.iter().all(|term| !self.can_move(term.0, side.times(&term.1)))
        );
        let bounds = self.tableau.row(row).terms.iter().filter_map(|(unknown, factor)| {
            self.entries[unknown.index()].bounds[side.times(factor) as usize].as_ref()
        });
        self.explanation.clear();
        self.explanation.extend(bounds.map(|bound| bound.reason));
    }

    fn pay(&mut self, budget: &Budget) -> Limited<()> {
        budget.tick(1 + std::mem::take(&mut self.tableau.work))?;
        budget.fits(self.tableau.bytes())
    }
}
