//! Removes one unknown by pairing its lower bounds with its upper bounds.
//!
//! `∃x. p ≤ a·x ∧ b·x ≤ q` is `⌈p/a⌉ ≤ ⌊q/b⌋`. That is the real shadow `b·p ≤ a·q` when `a` or `b`
//! is 1, or when Pugh's dark shadow says the same. Otherwise a floor is needed, which may hold
//! parameters only.

use super::system::System;
use crate::linear::Shadow;
use crate::logic::{Limited, Linear, Map, Set, Store, Var};
use crate::number::Int;

/// Pairs beyond which a shadow is not worth making: cases by a model are cheaper.
const MOST_PAIRS: usize = 400;
/// Rows beyond which those that others imply are removed, before a shadow multiplies them.
pub(super) const PRUNE_ABOVE: usize = 24;

/// Whether a shadow may have more rows than it replaces.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Growth {
    #[default]
    Allowed,
    Refused,
}

/// The rows that bound one unknown, by index.
#[derive(Default)]
pub(super) struct BoundRows {
    pub lower: Vec<usize>,
    pub upper: Vec<usize>,
    pub has_disequality: bool,
}

impl BoundRows {
    fn pairs(&self) -> usize {
        self.lower.len() * self.upper.len()
    }

    /// How many rows the shadow adds.
    pub fn growth(&self) -> isize {
        self.pairs() as isize - (self.lower.len() + self.upper.len()) as isize
    }

    pub fn can_pair(&self, growth: Growth) -> bool {
        !self.has_disequality
            && self.pairs() <= MOST_PAIRS
            && (growth == Growth::Allowed || self.growth() <= 0)
    }
}

pub(super) fn magnitude(row: &Linear, x: Var) -> Int {
    row.coefficient(x).map_or(Int::ZERO, Int::abs)
}

impl System {
    /// For each unknown that occurs, the one whose shadow adds the fewest rows first.
    pub fn bounds(&self) -> Map<Var, BoundRows> {
        let mut all: Map<Var, BoundRows> = Map::default();
        for (index, row) in self.rows.iter().enumerate() {
            for (var, coefficient) in self.unknown_terms(row) {
                let bounds = all.entry(*var).or_default();
                if coefficient.is_negative() { &mut bounds.lower } else { &mut bounds.upper }.push(index);
            }
        }
        for (var, _) in self.disequalities.iter().flat_map(|term| self.unknown_terms(term)) {
            all.entry(*var).or_default().has_disequality = true;
        }
        all.sort_by_cached_key(|var, bounds| (bounds.growth(), *var));
        all
    }

    pub fn pairs<'a>(&'a self, bounds: &'a BoundRows) -> impl Iterator<Item = (&'a Linear, &'a Linear)> {
        bounds
            .lower
            .iter()
            .flat_map(move |&l| bounds.upper.iter().map(move |&u| (&self.rows[l], &self.rows[u])))
    }

    /// Drops these unknowns with all their constraints, and adds `shadow`.
    pub fn replace_by_shadow(&mut self, gone: &[Var], shadow: Vec<Linear>) {
        let gone: Set<Var> = gone.iter().copied().collect();
        let stays = |term: &Linear| !term.vars().any(|var| gone.contains(&var));
        self.rows.retain(stays);
        self.disequalities.retain(stays);
        self.may_be_redundant |= !shadow.is_empty();
        self.rows.extend(shadow);
        gone.iter().for_each(|x| drop(self.unknowns.swap_remove(x)));
    }

    /// Drops implied rows, if the next shadow would make the system large.
    pub fn prune(&mut self, store: &mut Store) -> Limited<bool> {
        let pairs = self.bounds().values().next().map_or(0, BoundRows::pairs);
        Ok(self.may_be_redundant && self.rows.len() + pairs > PRUNE_ABOVE && self.drop_implied_rows(store)?)
    }

    /// A step that needs no floor. Returns the name of its rule.
    pub fn plain_shadow(&mut self, store: &mut Store, growth: Growth) -> Limited<Option<&'static str>> {
        let all = self.bounds();
        let one_sided: Vec<Var> =
            all.iter().filter(|(_, bounds)| bounds.pairs() == 0).map(|(x, _)| *x).collect();
        if !one_sided.is_empty() {
            self.replace_by_shadow(&one_sided, Vec::new());
            return Ok(Some("bounded on one side"));
        }
        // Shadows that add no rows and share none are made together, so a long chain takes few rounds.
        let mut used = vec![false; self.rows.len()];
        let (mut gone, mut new_rows) = (Vec::new(), Vec::new());
        for (&x, bounds) in all.iter().filter(|(_, bounds)| bounds.can_pair(growth)) {
            let own_rows = || bounds.lower.iter().chain(&bounds.upper);
            if bounds.growth() > 0 && !gone.is_empty() {
                break;
            } else if own_rows().any(|&row| used[row]) {
                continue;
            }
            store.tick(10 * bounds.pairs())?;
            let shadow: Option<Vec<Linear>> =
                self.pairs(bounds).map(|(l, u)| Shadow::exact(x, l, u)).collect();
            let Some(shadow) = shadow else { continue };
            own_rows().for_each(|&row| used[row] = true);
            self.has_grown |= bounds.growth() > 0;
            new_rows.extend(shadow);
            gone.push(x);
        }
        self.replace_by_shadow(&gone, new_rows);
        Ok((!gone.is_empty()).then_some("exact real shadow"))
    }

    /// Removes the unknown that needs the fewest floors. A row whose unknowns all have multiples of that
    /// one's coefficient can be divided by it, which leaves a unit bound and a floor of parameters.
    pub fn floor_shadow(&mut self, store: &mut Store) -> Limited<bool> {
        let all = self.bounds();
        let mut best: Option<(Var, Vec<usize>)> = None;
        for (&x, bounds) in all.iter().filter(|(_, bounds)| bounds.can_pair(self.growth)) {
            store.tick(20 * bounds.pairs())?;
            let choices = [true, false].map(|lower_first| self.rows_to_round(x, bounds, lower_first));
            if let Some(rows) = choices.into_iter().flatten().min_by_key(Vec::len)
                && best.as_ref().is_none_or(|(_, fewest)| rows.len() < fewest.len())
            {
                best = Some((x, rows));
            }
        }
        let Some((x, to_round)) = best else { return Ok(false) };
        let rounded: Map<usize, Linear> =
            to_round.into_iter().map(|row| (row, self.rounded(store, &self.rows[row]))).collect();
        let mut shadow = Vec::new();
        for &l in &all[&x].lower {
            for &u in &all[&x].upper {
                let (lower, upper) = (&self.rows[l], &self.rows[u]);
                shadow.push(Shadow::exact(x, lower, upper).unwrap_or_else(|| match rounded.get(&l) {
                    Some(lower) => Shadow::Real.of(x, lower, upper),
                    None => Shadow::Real.of(x, lower, &rounded[&u]),
                }));
            }
        }
        self.replace_by_shadow(&[x], shadow);
        Ok(true)
    }

    /// Rows whose rounding makes every pair exact, if there are such.
    fn rows_to_round(&self, x: Var, bounds: &BoundRows, lower_first: bool) -> Option<Vec<usize>> {
        let can_round = |&index: &usize| {
            let (row, scale) = (&self.rows[index], magnitude(&self.rows[index], x));
            self.unknown_terms(row).all(|(_, coefficient)| scale.divides(coefficient))
        };
        let mut rows = Vec::new();
        for &l in &bounds.lower {
            for &u in &bounds.upper {
                if !rows.contains(&l)
                    && !rows.contains(&u)
                    && Shadow::exact(x, &self.rows[l], &self.rows[u]).is_none()
                {
                    rows.push(if lower_first { [l, u] } else { [u, l] }.into_iter().find(can_round)?);
                }
            }
        }
        Some(rows)
    }

    /// `g·u + p ≤ 0` as `u + ⌈p/g⌉ ≤ 0`, where `u` holds the unknowns.
    pub fn rounded(&self, store: &mut Store, row: &Linear) -> Linear {
        let (unknown, rest) = self.split(row);
        let content = unknown.content();
        &unknown.map(|number| number.div_floor(&content)) - &self.floor(store, &-rest, &content)
    }

    /// Drops each bound that leaves room for an integer beside every opposite bound on its unknown.
    /// Of the two rows that define `q = ⌊x/d⌋`, that leaves `d·q ≤ x` alone if all others want `q` large.
    pub fn drop_uncrossed_bounds(&mut self, store: &Store) -> Limited<bool> {
        let before = self.rows.len();
        'again: loop {
            for (&x, bounds) in self.bounds().iter().filter(|(_, bounds)| !bounds.has_disequality) {
                store.tick(10 * (bounds.lower.len() + bounds.upper.len()))?;
                let has_room = |l: usize, u: usize| {
                    Shadow::Dark
                        .of(x, &self.rows[l], &self.rows[u])
                        .as_constant()
                        .is_some_and(|gap| !gap.is_positive())
                };
                let lower = bounds.lower.iter().find(|&&l| bounds.upper.iter().all(|&u| has_room(l, u)));
                let upper = bounds.upper.iter().find(|&&u| bounds.lower.iter().all(|&l| has_room(l, u)));
                if let Some(&row) = lower.or(upper) {
                    self.rows.remove(row);
                    continue 'again;
                }
            }
            return Ok(self.rows.len() < before);
        }
    }

    /// Takes a shadow that only uncrossed bounds were in the way of. Thus in a sum of floors that grows
    /// with `x`, an upper bound takes the place of `x`.
    pub fn monotone_shadow(&mut self, store: &mut Store) -> Limited<bool> {
        let mut trial = self.clone();
        let applies = trial.drop_uncrossed_bounds(store)?
            && (trial.plain_shadow(store, self.growth)?.is_some() || trial.floor_shadow(store)?);
        if applies {
            *self = trial;
        }
        Ok(applies)
    }
}
