//! A stack of assertions in one store: the state behind both the public solver and a script.
//!
//! The first check is often the only one, and goes to the one-shot procedure, which preprocesses.
//! Later ones share an incremental solver, which hears of assertions only when it is asked something.

use super::Options;
use crate::logic::{Budget, Limited, Memo, Model, Prop, Seen, Store, StoreMark};
use crate::solve::{Procedure, Solver, without_redundant};

/// Garbage below this size is not worth the incremental solver, which goes with it.
const LEAST_GARBAGE_BYTES: usize = 8 << 20;
/// The work, about 10 ms, spent on making a quantified formula fit for the incremental solver.
/// Beyond that, deciding it afresh with each check is likely to be cheaper than eliminating.
const GROUNDING_TICKS: u64 = 500_000;

#[derive(Default)]
pub(crate) struct Assertions {
    pub store: Store,
    entries: Vec<Entry>,
    /// The number of levels pushed.
    depth: usize,
    /// Nothing stored after the last of these is needed. Each has the depth at which it was made.
    kept: Vec<(usize, StoreMark)>,
    incremental: Option<Incremental>,
    has_checked: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CoreSize {
    /// As the refutation gives it.
    Small,
    /// Without a member that could be left out.
    Minimal,
}

struct Entry {
    formula: Prop,
    depth: usize,
}

#[derive(Default)]
struct Incremental {
    solver: Solver,
    /// How many entries the solver has.
    asserted: usize,
    /// For each push of the solver: the depth of its entries, and the index of the first.
    scopes: Vec<(usize, usize)>,
    /// Quantifier-free equivalents, or `None` where finding one was too costly.
    grounded: Memo<Prop, Option<Prop>>,
    /// The assumptions of the last check, if it was this solver that refuted them.
    refuted: Option<Vec<Prop>>,
}

impl Assertions {
    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn formulas(&self) -> impl ExactSizeIterator<Item = Prop> {
        self.entries.iter().map(|entry| entry.formula)
    }

    pub fn conjunction(&mut self) -> Prop {
        self.store.and(self.entries.iter().map(|entry| entry.formula))
    }

    /// Starts the limits of a call, and frees what is no longer needed if there is much of it.
    /// Only what was stored before the last [`Assertions::keep`] of a level still open survives.
    pub fn begin(&mut self, limits: Budget) {
        self.store.set_limits(limits);
        let kept = self.kept.last().map_or_else(StoreMark::default, |kept| kept.1);
        let garbage = self.store.mark().bytes() - kept.bytes();
        // Under a memory cap, garbage may take a third of the room that is left.
        let crowds = garbage > 0 && self.store.budget().fits(2 * garbage).is_err();
        if crowds || garbage > kept.bytes().max(LEAST_GARBAGE_BYTES) {
            self.incremental = None;
            self.store.rewind(kept);
        }
    }

    /// Protects all that has been stored so far, for as long as the level at `depth` is open.
    pub fn keep(&mut self, depth: usize) {
        self.kept.truncate(self.kept.partition_point(|kept| kept.0 < depth));
        self.kept.push((depth, self.store.mark()));
    }

    pub fn assert(&mut self, formula: Prop) {
        self.entries.push(Entry { formula, depth: self.depth });
        self.keep(self.depth);
        self.forget_core();
    }

    pub fn push(&mut self, levels: usize) {
        self.depth += levels;
    }

    /// Precondition: that many levels were pushed.
    pub fn pop(&mut self, levels: usize) {
        self.depth -= levels;
        self.entries.truncate(self.entries.partition_point(|entry| entry.depth <= self.depth));
        self.kept.truncate(self.kept.partition_point(|kept| kept.0 <= self.depth));
        self.forget_core();
        if let Some(incremental) = &mut self.incremental {
            while let Some((_, first)) = incremental.scopes.pop_if(|scope| scope.0 > self.depth) {
                incremental.solver.pop();
                incremental.asserted = first;
            }
        }
    }

    /// Drops the assertions and the levels. Nothing that was stored after `needed` is kept any longer.
    pub fn clear(&mut self, needed: StoreMark) {
        self.pop(self.depth);
        self.kept = vec![(0, needed)];
        (self.entries, self.incremental) = Default::default();
    }

    /// Drops all that was derived from the assertions, and keeps them and their levels. After an
    /// internal error, nothing that the failed call touched is used again.
    pub fn discard_derived(&mut self) {
        self.incremental = None;
    }

    fn forget_core(&mut self) {
        if let Some(incremental) = &mut self.incremental {
            incremental.refuted = None;
        }
    }

    /// Values under which the assertions and the assumptions hold.
    pub fn check(&mut self, options: &Options, assumptions: &[Prop]) -> Limited<Option<Model>> {
        self.store.tick(0)?;
        self.forget_core();
        let is_first = !std::mem::replace(&mut self.has_checked, true);
        if matches!(options.procedure, Procedure::Auto | Procedure::BranchAndBound)
            && !(is_first && assumptions.is_empty())
        {
            let incremental = self.incremental.get_or_insert_default();
            if let Some(verdict) = incremental.check(options, &mut self.store, &self.entries, assumptions)? {
                return Ok(verdict.then(|| incremental.solver.verified_model(&self.store)));
            }
        }
        let all =
            self.store.and(self.entries.iter().map(|entry| entry.formula).chain(assumptions.iter().copied()));
        options.decide(&mut self.store, all)
    }

    /// After a check that found no model: which of its assumptions contradict the assertions.
    /// The assertions whose indices are in `optional` count as further assumptions, after those.
    pub fn core(
        &mut self,
        options: &Options,
        assumptions: &[Prop],
        optional: &[usize],
        size: CoreSize,
    ) -> Limited<Vec<usize>> {
        let candidates: Vec<Prop> =
            assumptions.iter().copied().chain(optional.iter().map(|&at| self.entries[at].formula)).collect();
        let known = self.incremental.as_ref().filter(|_| optional.is_empty()).and_then(Incremental::core);
        let is_known = known.is_some();
        let mut core = known.unwrap_or_else(|| (0..candidates.len()).collect());
        if core.is_empty() || (is_known && size == CoreSize::Small) {
            return Ok(core);
        }
        let optional: Seen<usize> = optional.iter().copied().collect();
        let required = self.entries.iter().enumerate().filter(|(at, _)| !optional.contains(at));
        let required =
            [Entry { formula: self.store.and(required.map(|(_, entry)| entry.formula)), depth: 0 }];
        let (store, mut fresh) = (&mut self.store, Incremental::default());
        if !is_known && fresh.check(options, store, &required, &candidates)?.is_some() {
            core = fresh.core().unwrap_or(core);
            if size == CoreSize::Small {
                return Ok(core);
            }
        }
        // With a quantifier in the way, nothing but deletion finds a core.
        without_redundant(core, |rest| {
            let rest: Vec<Prop> = rest.iter().map(|&at| candidates[at]).collect();
            if let Some(holds) = fresh.check(options, store, &required, &rest)? {
                return Ok(!holds);
            }
            let all = store.and(rest.into_iter().chain([required[0].formula]));
            Ok(options.decide(store, all)?.is_none())
        })
    }
}

impl Incremental {
    /// `None` if some formula keeps its quantifiers.
    fn check(
        &mut self,
        options: &Options,
        store: &mut Store,
        entries: &[Entry],
        assumptions: &[Prop],
    ) -> Limited<Option<bool>> {
        while let Some(entry) = entries.get(self.asserted) {
            let Some(formula) = self.ground(options, store, entry.formula)? else { return Ok(None) };
            if entry.depth > self.scopes.last().map_or(0, |scope| scope.0) {
                self.solver.push();
                self.scopes.push((entry.depth, self.asserted));
            }
            self.solver.assert(store, formula)?;
            self.asserted += 1;
        }
        let grounded = assumptions.iter().map(|&assumption| self.ground(options, store, assumption));
        let Some(assumptions) = grounded.collect::<Limited<Option<Vec<Prop>>>>()? else { return Ok(None) };
        let verdict = self.solver.check(store, &assumptions)?;
        self.refuted = (!verdict).then_some(assumptions);
        Ok(Some(verdict))
    }

    fn ground(&mut self, options: &Options, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        if !store.is_quantified(formula) {
            return Ok(Some(formula));
        }
        if let Some(&known) = self.grounded.get(&formula) {
            return Ok(known);
        }
        let ground = store.attempt(GROUNDING_TICKS, |store| options.ground(store, formula))?;
        self.grounded.insert(formula, ground);
        Ok(ground)
    }

    /// The places of the solver's core among the assumptions, each formula once.
    fn core(&self) -> Option<Vec<usize>> {
        let assumptions = self.refuted.as_ref()?;
        let mut core: Seen<Prop> = self.solver.core().iter().copied().collect();
        Some((0..assumptions.len()).filter(|&at| core.remove(&assumptions[at])).collect())
    }
}
