//! Interval propagation: in `s = Σ aᵢxᵢ`, bounds on all unknowns but one bound the last.
//!
//! Derived bounds are rounded to integers, so they can refute what has a rational solution. They
//! could also creep for ever, so an unknown takes only a few between two decisions.

use std::collections::VecDeque;
use std::ops::Range;

use smallvec::SmallVec;

use super::arithmetic::Theory;
use crate::number::Int;
use crate::solve::boolean::{Conflict, Lit, Sat};
use crate::solve::simplex::{Side, Simplex, SimplexVar, sparse};
use crate::tuning::tuning;

/// Why a bound holds.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    Literal(Lit),
    /// An index into `Intervals::derivations`.
    Derived(u32),
}

struct DerivedBound {
    causes: Range<u32>,
    /// The last call of `literals` that met it.
    visit: u64,
}

#[derive(Clone, Default)]
struct UnknownUses {
    /// For a variable, the short sums that it is in.
    sums: SmallVec<[SimplexVar; 4]>,
    is_queued: bool,
    /// How many bounds were derived for it in which round.
    steps: u32,
    round: u32,
}

#[derive(Default)]
pub(super) struct Intervals {
    pub is_enabled: bool,
    /// Grows on demand.
    entries: Vec<UnknownUses>,
    changed: Vec<SimplexVar>,
    queue: VecDeque<SimplexVar>,
    round: u32,
    derivations: Vec<DerivedBound>,
    causes: Vec<Cause>,
    visit: u64,
    pending: Vec<Cause>,
    lits: Vec<Lit>,
}

impl Intervals {
    #[inline]
    pub fn note_change(&mut self, unknown: SimplexVar) {
        if self.is_enabled {
            self.changed.push(unknown);
        }
    }

    pub fn bytes(&self) -> usize {
        2 * (size_of_val(&self.entries[..])
            + size_of_val(&self.derivations[..])
            + size_of_val(&self.causes[..]))
    }

    pub fn is_idle(&self) -> bool {
        self.changed.is_empty() && self.queue.is_empty()
    }

    /// Starts a round. Returns what to give to `undo`.
    pub fn mark(&mut self) -> usize {
        self.round = self.round.wrapping_add(1);
        self.derivations.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.round = self.round.wrapping_add(1);
        self.forget(mark);
        self.changed.clear();
        self.queue.drain(..).for_each(|sum| self.entries[sum.index()].is_queued = false);
    }

    fn forget(&mut self, mark: usize) {
        if let Some(first) = self.derivations.get(mark) {
            self.causes.truncate(first.causes.start as usize);
            self.derivations.truncate(mark);
        }
    }

    /// The literals that the causes come down to.
    pub fn literals(&mut self, causes: &[Cause], work: &mut usize) -> &[Lit] {
        self.visit += 1;
        self.lits.clear();
        self.pending.extend_from_slice(causes);
        while let Some(cause) = self.pending.pop() {
            match cause {
                Cause::Literal(lit) => self.lits.push(lit),
                Cause::Derived(at) => {
                    let DerivedBound { causes, visit } = &mut self.derivations[at as usize];
                    if std::mem::replace(visit, self.visit) != self.visit {
                        self.pending
                            .extend_from_slice(&self.causes[causes.start as usize..causes.end as usize]);
                        *work += 1;
                    }
                }
            }
        }
        &self.lits
    }

    fn derive(&mut self, causes: impl Iterator<Item = Cause>) -> Cause {
        let start = self.causes.len() as u32;
        self.causes.extend(causes);
        self.derivations.push(DerivedBound { causes: start..self.causes.len() as u32, visit: 0 });
        Cause::Derived(self.derivations.len() as u32 - 1)
    }

    /// The next sum with a new bound on itself or on one of its variables.
    fn next_sum(&mut self, simplex: &Simplex<Cause>, work: &mut usize) -> Option<SimplexVar> {
        let is_short_sum = |unknown| {
            (1..=tuning().solve.longest_propagated_sum).contains(&simplex.definition(unknown).len())
        };
        for unknown in (self.entries.len()..simplex.len()).map(SimplexVar::at) {
            self.entries.push(UnknownUses::default());
            if is_short_sum(unknown) {
                simplex
                    .definition(unknown)
                    .iter()
                    .for_each(|term| self.entries[term.0.index()].sums.push(unknown));
            }
        }
        for unknown in self.changed.drain(..) {
            let sums = std::mem::take(&mut self.entries[unknown.index()].sums);
            *work += 1 + sums.len() / 4;
            for &sum in sums.iter().chain(is_short_sum(unknown).then_some(&unknown)) {
                if !std::mem::replace(&mut self.entries[sum.index()].is_queued, true) {
                    self.queue.push_back(sum);
                }
            }
            self.entries[unknown.index()].sums = sums;
        }
        self.queue.pop_front().inspect(|sum| self.entries[sum.index()].is_queued = false)
    }

    fn may_step(&mut self, unknown: SimplexVar) -> bool {
        let entry = &mut self.entries[unknown.index()];
        entry.steps = if entry.round == self.round { entry.steps.saturating_add(1) } else { 1 };
        entry.round = self.round;
        entry.steps <= tuning().solve.most_derived_bounds
    }
}

/// How far the terms of a sum reach on one side.
struct Reach {
    /// The total of the terms that are bounded.
    total: Int,
    /// The one term that is not.
    unbounded: Option<usize>,
}

impl Theory {
    /// Lets propagation catch up with the bounds that it has not seen.
    pub(super) fn start_intervals(&mut self) {
        self.intervals.is_enabled = tuning().solve.intervals;
        self.simplex.unknowns().for_each(|unknown| self.intervals.note_change(unknown));
    }

    /// Propagates along one sum: from its variables to the sum, and from the sum back to each variable.
    pub(super) fn propagate_interval(&mut self, sat: &mut Sat) -> Result<(), Conflict> {
        let Some(sum) = self.intervals.next_sum(&self.simplex, &mut sat.work) else { return Ok(()) };
        for side in Side::BOTH {
            sat.work += 1;
            let Some(reach) = self.reach(sum, side) else { continue };
            sat.work += self.simplex.definition(sum).len() * sparse::cost(&reach.total);
            let old = self.simplex.bound(sum, side).map(|bound| bound.value.clone());
            if reach.unbounded.is_none() && old.as_ref().is_none_or(|old| side.excludes(&reach.total, old)) {
                self.bound_sum(sat, (sum, side, &reach.total), old.as_ref())?;
            }
            self.bound_variables(sat, sum, side, reach)?;
        }
        Ok(())
    }

    fn reach(&self, sum: SimplexVar, side: Side) -> Option<Reach> {
        let mut reach = Reach { total: Int::ZERO, unbounded: None };
        let has_use_for_gap = self.simplex.bound(sum, !side).is_some();
        for (at, (variable, factor)) in self.simplex.definition(sum).iter().enumerate() {
            match self.simplex.bound(*variable, side.times(factor)) {
                Some(bound) => reach.total += factor * &bound.value,
                None if has_use_for_gap && reach.unbounded.is_none() => reach.unbounded = Some(at),
                None => return None,
            }
        }
        Some(reach)
    }

    /// The cause of a bound that follows from the reach on `side` of all terms but `skipped`.
    fn derive(&mut self, sum: SimplexVar, side: Side, skipped: Option<(usize, Cause)>) -> Cause {
        let causes =
            self.simplex.definition(sum).iter().enumerate().filter_map(|(at, (variable, factor))| {
                match skipped {
                    Some((place, instead)) if place == at => Some(instead),
                    _ => self.simplex.bound(*variable, side.times(factor)).map(|bound| bound.reason),
                }
            });
        self.intervals.derive(causes)
    }

    /// The simplex method knows this bound already, so it only serves to decide atoms.
    fn bound_sum(
        &mut self,
        sat: &mut Sat,
        bound: (SimplexVar, Side, &Int),
        old: Option<&Int>,
    ) -> Result<(), Conflict> {
        let (sum, side, value) = bound;
        let mark = self.intervals.derivations.len();
        let cause = self.derive(sum, side, None);
        if self.simplex.excludes(sum, !side, value) {
            return self.restrict(sat, bound, cause);
        }
        let outcome = self.decide_atoms(sat, bound, old, cause);
        self.intervals.forget(mark);
        outcome
    }

    /// No term can fall short of its reach by more than the sum can.
    fn bound_variables(
        &mut self,
        sat: &mut Sat,
        sum: SimplexVar,
        side: Side,
        reach: Reach,
    ) -> Result<(), Conflict> {
        let Some(limit) = self.simplex.bound(sum, !side).cloned() else { return Ok(()) };
        let gap = limit.value - reach.total;
        for at in reach.unbounded.map_or(0..self.simplex.definition(sum).len(), |at| at..at + 1) {
            let (variable, factor) = &self.simplex.definition(sum)[at];
            let (variable, far) = (*variable, side.times(factor));
            let step = if factor.is_unit() { &gap * factor } else { (!far).divide(&gap, factor) };
            let value =
                self.simplex.bound(variable, far).map_or(Int::ZERO, |bound| bound.value.clone()) + step;
            if self.simplex.bound(variable, !far).is_none_or(|old| (!far).excludes(&value, &old.value))
                && self.intervals.may_step(variable)
            {
                let cause = self.derive(sum, side, Some((at, limit.reason)));
                self.restrict(sat, (variable, !far, &value), cause)?;
            }
        }
        Ok(())
    }
}
