//! Exact steps for systems in which no unknown has a shadow as it stands.

use super::shadow::Growth;
use super::system::System;
use crate::logic::{Constraint, Limited, Linear, Map, Prop, Scope, Sort, Store, Var};
use crate::number::Int;
use crate::solve::{Optimum, Solver};

impl System {
    /// `-w ≤ g·u + p ≤ 0` with `w < g` leaves one value for `u`, which is `⌊-p/g⌋`.
    pub fn settle_quotient(&mut self, store: &mut Store) -> Limited<bool> {
        for slab in self.slabs() {
            if slab.width < self.split(&slab.term).0.content() {
                let equation = self.rounded(store, &slab.term);
                self.equations.push(equation);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Unknowns that occur only in one sum, but for bounds of their own, give way to an unknown for that
    /// sum. Parallel edges of a flow are like that, and a shadow on each would pair all its rows.
    pub fn merge_parallel_columns(&mut self, store: &mut Store) -> Limited<bool> {
        let mut columns: Map<Var, Vec<(usize, &Int)>> = Map::default();
        for (index, row) in self.rows.iter().chain(&self.disequalities).enumerate() {
            store.tick(row.terms().len())?;
            if self.unknown_terms(row).nth(1).is_some() {
                self.unknown_terms(row)
                    .for_each(|(x, factor)| columns.entry(*x).or_default().push((index, factor)));
            }
        }
        let mut firsts = Map::default();
        let twins: Vec<(Var, Var)> = columns
            .iter()
            .map(|(&x, column)| (*firsts.entry(column).or_insert(x), x))
            .filter(|(first, x)| first != x)
            .collect();
        if twins.is_empty() {
            return Ok(false);
        }
        let mut trial = self.clone();
        for (first, twin) in twins {
            store.tick(self.rows.len())?;
            let value = trial.unknowns[&twin].clone();
            trial.unknowns[&first] += value;
            trial.replace(first, &(&Linear::var(first) - &Linear::var(twin)));
        }
        let applies = trial.plain_shadow(store, Growth::Refused)?.is_some();
        if applies {
            *self = trial;
        }
        Ok(applies)
    }

    /// Looks for a basis in which some unknown has a shadow or occurs nowhere. `0 ≤ p + 463x - 983y ≤ q`
    /// is a pair of unit bounds on the one unknown `463x - 983y`.
    pub fn change_basis(&mut self, store: &mut Store) -> Limited<bool> {
        /// Each try costs a pass of Euclid's algorithm over the whole system.
        const MOST_TRIES: usize = 6;
        let occurring = self.bounds().len();
        let mut order: Vec<Linear> = self.slabs().into_iter().map(|slab| slab.term).collect();
        order.extend(self.rows.iter().chain(&self.disequalities).cloned());
        for _ in 0..order.len().min(MOST_TRIES) {
            if occurring < 2 {
                break;
            }
            let mut trial = self.clone();
            if trial.echelon(store, order.clone())?.len() < occurring
                || trial.plain_shadow(store, self.growth)?.is_some()
            {
                *self = trial;
                return Ok(true);
            }
            order.rotate_left(1);
        }
        Ok(false)
    }

    /// If moving the unknowns along some direction hurts no row, then going far enough satisfies
    /// every row that it helps, and every disequality that it changes.
    pub fn drop_receding(&mut self, store: &mut Store) -> Limited<bool> {
        let slopes: Vec<Linear> = self.rows.iter().map(|row| self.split(row).0).collect();
        let total = slopes.iter().fold(Linear::constant(1), |sum, slope| &sum + slope);
        if total.is_constant() {
            return Ok(false);
        }
        let cone: Vec<Prop> =
            slopes.into_iter().chain([total]).map(|slope| store.non_positive(slope)).collect();
        let mut solver = Solver::default();
        if !solver.check(store, &cone)? {
            return Ok(false);
        }
        let direction = solver.model();
        let is_level = |term: &Linear| {
            self.unknown_terms(term).fold(Int::ZERO, |sum, (var, c)| sum + c * direction.get(*var)).is_zero()
        };
        let level = |terms: &[Linear]| terms.iter().filter(|term| is_level(term)).cloned().collect();
        (self.rows, self.disequalities) = (level(&self.rows), level(&self.disequalities));
        Ok(true)
    }

    /// Takes a part of the system that shares no unknown with the rest. If its parameters enter only
    /// as positive multiples of one sum `s`, in rows, then it says `s ≤ m` for the greatest possible `m`.
    pub fn optimise_parameter(&mut self, store: &mut Store) -> Limited<bool> {
        let literals = self.literals(store);
        let (parts, _) = store.partition(&literals, Some(&mut Scope::new(self.unknowns.keys().copied())))?;
        for part in parts {
            store.tick(self.rows.len())?;
            let in_part = |term: &&Linear| term.vars().any(|var| part.vars.binary_search(&var).is_ok());
            let Some((sum, stand_in, constraints)) = self.with_one_parameter(store, in_part) else {
                continue;
            };
            let optimum = match sum.is_constant() && self.has_point {
                true => Optimum::Unbounded,
                false => Solver::default().maximize(store, &stand_in, &constraints)?,
            };
            self.replace_by_shadow(&part.vars, Vec::new());
            match optimum {
                Optimum::Infeasible => self.refute(),
                Optimum::Unbounded => {}
                Optimum::Attained(greatest, _) => {
                    self.emit(store, Constraint::NonPositive(sum.plus(-greatest)))
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// The sum `s`, a new variable for it, and the chosen constraints with that variable.
    fn with_one_parameter(
        &self,
        store: &mut Store,
        chosen: impl Fn(&&Linear) -> bool,
    ) -> Option<(Linear, Linear, Vec<Prop>)> {
        let (mut sum, mut rows) = (Linear::default(), Vec::new());
        for row in self.rows.iter().filter(&chosen) {
            let (unknown, mut rest) = self.split(row);
            let (constant, factor) = (std::mem::take(&mut rest.constant), rest.content());
            if !factor.is_zero() {
                let primitive = rest.map(|number| number.div_floor(&factor));
                if !sum.is_constant() && sum != primitive {
                    return None;
                }
                sum = primitive;
            }
            rows.push((unknown.plus(constant), factor));
        }
        let mut constraints = Vec::new();
        for term in self.disequalities.iter().filter(&chosen) {
            self.split(term).1.as_constant()?;
            constraints.push(!store.zero(term.clone()));
        }
        let stand_in =
            if sum.is_constant() { Linear::default() } else { Linear::var(store.fresh_var(None, Sort::Int)) };
        constraints
            .extend(rows.iter().map(|(row, factor)| store.non_positive(row.add_scaled(factor, &stand_in))));
        Some((sum, stand_in, constraints))
    }
}
