//! Steps that keep only the case in which the system's point lies.

use super::shadow::{BoundRows, Growth, magnitude};
use super::system::System;
use crate::linear::Shadow;
use crate::logic::{Evaluator, Limited, Linear, Store, Var};
use crate::number::Int;

/// A sum with at most this many values is fixed at the one it has. More would make too many cases.
const FEW_VALUES: i64 = 5;

impl System {
    /// Takes the first step that applies. They are in the order of how many cases they can make over
    /// all points: two for a disequality, one for each unit bound, a few for a thin slab or a small
    /// coefficient. The parametric simplex always applies, but its floors are dear for the solver.
    pub fn take_guided_step(&mut self, store: &mut Store, point: &mut Evaluator) -> Limited<()> {
        let all = self.bounds();
        store.tick(10 * self.rows.len() * all.len())?;
        if let Some((&x, _)) = all.iter().find(|(_, bounds)| bounds.has_disequality) {
            self.choose_sides(store, point, Some(x));
            return Ok(());
        }
        let applied = all.iter().any(|(&x, bounds)| self.use_tightest_bound(store, point, x, bounds, 1))
            || self.fix_thin_slab(store, point)
            || all.iter().any(|(&x, bounds)| self.use_dark_shadow(store, point, x, bounds))
            || (2..=FEW_VALUES).any(|most| {
                all.iter().any(|(&x, bounds)| self.use_tightest_bound(store, point, x, bounds, most))
            });
        if applied { Ok(()) } else { self.solve_parametrically(store, point) }
    }

    /// Turns the disequalities on `x`, or all of them, into the inequality that holds.
    pub fn choose_sides(&mut self, store: &Store, point: &mut Evaluator, x: Option<Var>) {
        for term in std::mem::take(&mut self.disequalities) {
            if x.is_some_and(|x| term.coefficient(x).is_none()) {
                self.disequalities.push(term);
            } else {
                let is_negative = self.value(store, point, &term).is_negative();
                self.rows.push(if is_negative { term } else { -term }.plus(1));
            }
        }
    }

    /// Moves `x` as near as it goes to the tightest bound on one side (Loos and Weispfenning), and keeps
    /// the gap that is left, which is less than the bound's coefficient. Each gap is a case, so this
    /// applies only if no coefficient on that side is above `most`. Unlike a shadow, this adds no rows.
    fn use_tightest_bound(
        &mut self,
        store: &Store,
        point: &mut Evaluator,
        x: Var,
        bounds: &BoundRows,
        most: i64,
    ) -> bool {
        let sides = [&bounds.lower, &bounds.upper].into_iter();
        let suitable =
            sides.filter(|side| side.iter().all(|&row| magnitude(&self.rows[row], x) <= Int::from(most)));
        let rows = suitable.min_by_key(|side| side.len()).into_iter().flatten().map(|&row| &self.rows[row]);
        let mut room = |row: &Linear| (-self.value(store, point, row)).div_floor(&magnitude(row, x));
        let Some((steps, row)) = rows.map(|row| (room(row), row.clone())).min() else { return false };
        self.unknowns[&x] += steps * row.coefficient(x).map_or(0, Int::signum);
        let gap = self.value(store, point, &row);
        self.equations.push(row.plus(-gap));
        true
    }

    fn fix_thin_slab(&mut self, store: &Store, point: &mut Evaluator) -> bool {
        let Some(slab) = self.slabs().into_iter().next().filter(|slab| slab.width < Int::from(FEW_VALUES))
        else {
            return false;
        };
        let value = self.value(store, point, &slab.term);
        self.equations.push(slab.term.plus(-value));
        true
    }

    fn use_dark_shadow(&mut self, store: &Store, point: &mut Evaluator, x: Var, bounds: &BoundRows) -> bool {
        if !bounds.can_pair(Growth::Allowed) {
            return false;
        }
        let shadow: Vec<Linear> =
            self.pairs(bounds).map(|(lower, upper)| Shadow::Dark.of(x, lower, upper).tightened()).collect();
        let holds = shadow.iter().all(|row| !self.value(store, point, row).is_positive());
        if holds {
            self.replace_by_shadow(&[x], shadow);
        }
        holds
    }
}
