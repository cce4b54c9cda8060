//! Brings every unknown within its bounds, or finds the row that shows it cannot be done.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::tableau::{BasisStatus, RowId};
use super::{Side, Simplex, SimplexVar};
use crate::logic::{Budget, Limited};
use crate::number::Int;
use crate::tuning::tuning;

/// Violated rows compared when a row is chosen. Comparing all would be quadratic on large systems.
const ROWS_COMPARED: usize = 32;
/// More unchecked unknowns than this are taken in turn, which follows a long chain of constraints link by link.
const LONG_WORKLIST: usize = 1000;
/// The most terms in a row that counts as short.
const SHORT_ROW: usize = 4;
/// Pivots, beyond one for each unknown, after which Bland's rule takes over and ensures the end.
const PIVOTS_BEFORE_BLAND: usize = 200;
/// Terms of a row that are tried for a repair without a pivot.
const UPDATES_TRIED: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PivotRule {
    Greedy,
    /// Always the least unknown. This cannot cycle.
    Bland,
}

impl<R: Copy> Simplex<R> {
    /// Whether the bounds have a rational solution. If not, the explanation is minimal.
    pub fn check(&mut self, budget: &Budget) -> Limited<bool> {
        if self.unchecked.list.is_empty() {
            return Ok(true);
        }
        self.round = self.round.wrapping_add(1);
        let is_ordered = self.unchecked.list.len() > LONG_WORKLIST;
        if is_ordered {
            self.order_unchecked(budget)?;
        }
        let mut pivots = 0;
        loop {
            self.pay(budget)?;
            let rule = self.rule_after(pivots);
            let in_turn = self.unchecked.list.len() > LONG_WORKLIST || (is_ordered && pivots == 0);
            let enough = if in_turn { 1 } else { ROWS_COMPARED };
            let Some((row, broken)) = self.broken_row(rule, enough, budget)? else { return Ok(true) };
            let basic = self.tableau.row(row).basic;
            let bound = self.bound(basic, broken).expect("a broken bound exists").clone();
            let Some(entering) = self.entering(row, !broken, rule) else {
                self.explain_row(row, !broken);
                self.explanation.push(bound.reason);
                return Ok(false);
            };
            if rule == PivotRule::Bland
                || !tuning().solve.updates_without_pivot
                || !self.update_without_pivot(row, broken, &bound.value)
            {
                self.pivot(row, entering, bound.value);
                pivots += 1;
            }
        }
    }

    /// Orders the unchecked unknowns so that each shares a variable with one that is taken before it.
    fn order_unchecked(&mut self, budget: &Budget) -> Limited<()> {
        let mut users = vec![SmallVec::<[SimplexVar; 4]>::new(); self.len()];
        for &unknown in &self.unchecked.list {
            budget.tick(1 + self.definition(unknown).len())?;
            self.definition(unknown).iter().for_each(|term| users[term.0.index()].push(unknown));
        }
        let (mut pending, mut order) = (self.unchecked.list.clone(), Vec::new());
        let mut is_placed = vec![false; self.len()];
        while let Some(unknown) = pending.pop() {
            budget.tick(1)?;
            if !std::mem::replace(&mut is_placed[unknown.index()], true) {
                order.push(unknown);
                self.definition(unknown)
                    .iter()
                    .for_each(|term| pending.extend(users[term.0.index()].drain(..)));
            }
        }
        order.reverse();
        self.unchecked.list = order;
        Ok(())
    }

    pub(super) fn rule_after(&self, pivots: usize) -> PivotRule {
        if pivots > PIVOTS_BEFORE_BLAND + self.len() { PivotRule::Bland } else { PivotRule::Greedy }
    }

    /// The side on which the basic unknown of a row would be out of bounds, were `sum` its sum.
    #[inline]
    fn broken_side(&self, row: RowId, sum: &Int) -> Option<Side> {
        let row = self.tableau.row(row);
        Side::BOTH.into_iter().find(|&side| match self.bound(row.basic, side) {
            None => false,
            Some(bound) if row.scale.is_one() => side.excludes(&bound.value, sum),
            Some(bound) => side.excludes(&(&bound.value * &row.scale), sum),
        })
    }

    /// The most urgent of `enough` rows that are out of bounds. Unknowns found within theirs leave the list.
    fn broken_row(
        &mut self,
        rule: PivotRule,
        enough: usize,
        budget: &Budget,
    ) -> Limited<Option<(RowId, Side)>> {
        let (mut best, mut compared) = (None, 0);

        for at in (0..self.unchecked.list.len()).rev() {
            let unknown = self.unchecked.list[at];
            if !self.is_free(unknown) {
                self.wake(unknown);
            }
            budget.tick(1 + std::mem::take(&mut self.tableau.work))?;
            if let BasisStatus::Basic(row) = self.tableau.place(unknown)
                && let Some(side) = self.broken_side(row, &self.tableau.row(row).sum)
            {
                let key =
                    (if rule == PivotRule::Bland { 0.0 } else { self.urgency(row, side) }, Reverse(unknown));
                if best.is_none_or(|(other, _)| key > other) {
                    best = Some((key, (row, side)));
                }
                compared += 1;
                if compared == enough && rule == PivotRule::Greedy {
                    break;
                }
            } else {
                self.unchecked.remove_at(at);
            }
        }
        Ok(best.map(|(_, found)| found))
    }

    /// Short rows come first, as they are cheap. Among long ones, the bound that is farthest away does.
    fn urgency(&mut self, id: RowId, broken: Side) -> f64 {
        let row = self.tableau.row(id);
        let length = row.terms.len();
        let Some(bound) =
            self.bound(row.basic, broken).filter(|_| length > SHORT_ROW && tuning().solve.farthest_bound)
        else {
            return -(length as f64);
        };
        let gap = (&bound.value * &row.scale - &row.sum).to_f64().abs();
        let norm: f64 = row.terms.iter().map(|term| term.1.to_f64().abs()).sum();
        self.tableau.work += length / 4;
        // Below every short row, and rising with the distance. `max` takes care of an overflow's NaN.
        (-(SHORT_ROW as f64 + 1.0) - norm / gap).max(f64::MIN)
    }

    /// A term that can move the row towards `side`: one without bounds if there is one, since it
    /// will never have to leave the basis, and otherwise one that touches few rows.
    fn entering(&self, row: RowId, side: Side, rule: PivotRule) -> Option<SimplexVar> {
        let terms = self.tableau.row(row).terms.iter();
        let mut movable = terms.filter(|(unknown, factor)| self.can_move(*unknown, side.times(factor)));
        let chosen = match rule {
            PivotRule::Bland => movable.next(),
            PivotRule::Greedy => movable.min_by_key(|(unknown, factor)| {
                (!self.is_free(*unknown), self.tableau.rows_with(*unknown).len(), !factor.is_unit())
            }),
        };
        chosen.map(|term| term.0)
    }

    /// Repairs a row by a whole step of one nonbasic unknown, if that breaks at most one other row.
    /// This keeps the tableau sparse and its solution integral. An unknown moves once in a round.
    fn update_without_pivot(&mut self, id: RowId, broken: Side, bound: &Int) -> bool {
        let row = self.tableau.row(id);
        let gap = bound * &row.scale - &row.sum;
        let (mut best, mut work) = (None, 0);
        let movable = row.terms.iter().rev().filter(|(unknown, factor)| {
            self.entries[unknown.index()].last_update != self.round
                && self.can_move(*unknown, !broken.times(factor))
        });
        for (unknown, factor) in movable.take(UPDATES_TRIED) {
            let step = broken.times(factor).divide(&gap, factor);
            let value = self.tableau.nonbasic_value(*unknown) + &step;
            if self.excludes(*unknown, !broken.times(factor), &value)
                || self.broken_side(id, &(&row.sum + factor * &step)).is_some()
            {
                continue;
            }
            let breaks = |&&other: &&RowId| {
                work += super::sparse::cost(&self.tableau.row(other).sum);
                let sum = &self.tableau.row(other).sum + self.tableau.entry(other, *unknown) * &step;
                self.broken_side(other, &sum).is_some()
            };
            let tolerated = usize::from(best.is_none());
            let damage = self.tableau.rows_with(*unknown).iter().filter(breaks).take(tolerated + 1).count();
            if damage <= tolerated {
                best = Some((*unknown, value));
            }
            if damage == 0 {
                break;
            }
        }
        self.tableau.work += work;
        let Some((unknown, value)) = best else { return false };
        self.entries[unknown.index()].last_update = self.round;
        self.shift(unknown, value);
        true
    }
}
