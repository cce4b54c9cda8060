//! The primal simplex method: from a solution to the best one.

use std::cmp::Ordering;

use super::feasible::PivotRule;
use super::tableau::{BasisStatus, RowId};
use super::{Side, Simplex, SimplexVar};
use crate::logic::{Budget, Limited};
use crate::number::{Int, Rational};

/// The first bound that is met when a nonbasic unknown moves.
struct BlockingBound {
    distance: Rational,
    unknown: SimplexVar,
    /// `None` for the bound of the moving unknown itself.
    row: Option<RowId>,
    bound: Int,
}

impl<R: Copy> Simplex<R> {
    /// The bound on one side of `objective` that the other bounds imply, rounded inwards, with an
    /// explanation. Precondition: `check` said true, and no bound was added since.
    pub fn optimise(&mut self, objective: SimplexVar, side: Side, budget: &Budget) -> Limited<Option<Int>> {
        let mut pivots = 0;
        loop {
            self.wake(objective);
            self.pay(budget)?;
            let Some((entering, towards)) = self.improving(objective, side, self.rule_after(pivots)) else {
                let value = self.tableau.value(objective);
                return Ok(Some(side.divide(&value.numerator, &value.denominator)));
            };
            match self.first_obstacle(entering, towards) {
                None => return Ok(None),
                Some(BlockingBound { row: None, bound, .. }) => self.shift(entering, bound),
                Some(BlockingBound { row: Some(row), bound, .. }) => self.pivot(row, entering, bound),
            }
            pivots += 1;
        }
    }

    /// A nonbasic unknown and the side to move it to; or else an explanation of the optimum.
    fn improving(
        &mut self,
        objective: SimplexVar,
        side: Side,
        rule: PivotRule,
    ) -> Option<(SimplexVar, Side)> {
        let BasisStatus::Basic(row) = self.tableau.place(objective) else {
            if self.can_move(objective, side) {
                return Some((objective, side));
            }
            self.explanation = self.bound(objective, side).iter().map(|bound| bound.reason).collect();
            return None;
        };
        let terms = self.tableau.row(row).terms.iter();
        let mut movable = terms.filter(|(unknown, factor)| self.can_move(*unknown, side.times(factor)));
        let chosen = match rule {
            PivotRule::Bland => movable.next(),
            PivotRule::Greedy => {
                movable.max_by_key(|(unknown, factor)| (self.is_free(*unknown), factor.abs()))
            }
        };
        let found = chosen.map(|(unknown, factor)| (*unknown, side.times(factor)));
        if found.is_none() {
            self.explain_row(row, side);
        }
        found
    }

    fn first_obstacle(&mut self, moving: SimplexVar, side: Side) -> Option<BlockingBound> {
        let mut first = self.bound(moving, side).map(|bound| {
            let distance = (&bound.value - self.tableau.nonbasic_value(moving)).abs().into();
            BlockingBound { distance, unknown: moving, row: None, bound: bound.value.clone() }
        });
        let mut work = 0;
        for &id in self.tableau.rows_with(moving) {
            let (row, factor) = (self.tableau.row(id), self.tableau.entry(id, moving));
            let Some(bound) = self.bound(row.basic, side.times(factor)) else { continue };
            work += 3 * super::sparse::cost(factor);
            let distance = Rational::new((&bound.value * &row.scale - &row.sum).abs(), factor.abs());
            if first.as_ref().is_none_or(|other| {
                distance.compare(&other.distance).then(row.basic.cmp(&other.unknown)) == Ordering::Less
            }) {
                first = Some(BlockingBound {
                    distance,
                    unknown: row.basic,
                    row: Some(id),
                    bound: bound.value.clone(),
                });
            }
        }
        self.tableau.work += work;
        first
    }
}
