//! Clause learning: the trail of assigned literals, and the clauses that extend it.
//!
//! The search that drives it lives in `search`. Clauses may be added at any level. One that was unit
//! when it came may miss its implication after a backjump, but no conflict is ever missed.

mod analyse;
mod clauses;
mod order;

use std::ops::Not;

use smallvec::SmallVec;

use clauses::{ClauseId, Clauses, Watch};
use order::Order;

/// A Boolean variable's index, and in the lowest bit whether it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Lit(u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);

    fn of(var: usize) -> Lit {
        Lit((var as u32) << 1)
    }

    #[inline]
    pub fn var(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Distinct for a literal and its negation.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negate_if(self, condition: bool) -> Lit {
        Lit(self.0 ^ u32::from(condition))
    }
}

impl Not for Lit {
    type Output = Lit;
    #[inline]
    fn not(self) -> Lit {
        self.negate_if(true)
    }
}

/// The false literals that forced an assignment.
#[derive(Clone, Copy, Debug)]
enum Reason {
    Decision,
    One(Lit),
    /// All but the first of the clause.
    Clause(ClauseId),
    /// A stretch of `Sat::premises`.
    Premises(u32, u32),
}

#[derive(Clone, Copy, Debug)]
struct Assignment {
    level: u32,
    reason: Reason,
}

/// Something contradicts the trail. `Sat::conflict` holds the clause whose literals are all false.
#[derive(Debug)]
pub(super) struct Conflict;

#[derive(Clone, Copy)]
struct LevelStart {
    trail: usize,
    premises: usize,
}

#[derive(Default)]
pub(super) struct Sat {
    /// By literal.
    values: Vec<Option<bool>>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<SmallVec<[Watch; 3]>>,
    assignments: Vec<Assignment>,
    /// The value that each variable had last.
    phases: Vec<bool>,
    trail: Vec<Lit>,
    propagated: usize,
    levels: Vec<LevelStart>,
    premises: Vec<Lit>,
    clauses: Clauses,
    conflict: Vec<Lit>,
    order: Order,
    analysis: analyse::Scratch,
    /// Ticks that the budget has not been told of.
    pub work: usize,
    /// By variable, its value on the longest trail without a conflict; and that trail's length.
    best_phases: Vec<Option<bool>>,
    best_length: usize,
}

impl Sat {
    /// The first variable is `Lit::TRUE`.
    pub fn add_variable(&mut self) -> Lit {
        let lit = Lit::of(self.assignments.len());
        self.values.extend([None, None]);
        self.watches.extend([SmallVec::new(), SmallVec::new()]);
        self.assignments.push(Assignment { level: 0, reason: Reason::Decision });
        self.phases.push(false);
        if lit == Lit::TRUE {
            self.assign(lit, Reason::Decision);
        }
        lit
    }

    pub fn bytes(&self) -> usize {
        self.clauses.bytes() + 2 * (size_of_val(&self.watches[..]) + size_of_val(&self.premises[..]))
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    #[inline]
    pub fn was_true(&self, lit: Lit) -> bool {
        self.phases[lit.var()] != lit.is_negated()
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    fn level_of(&self, lit: Lit) -> usize {
        self.assignments[lit.var()].level as usize
    }

    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    pub fn is_propagated(&self) -> bool {
        self.propagated == self.trail.len()
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.assignments[lit.var()] = Assignment { level: self.levels.len() as u32, reason };
        self.trail.push(lit);
    }

    /// Opens a level with a literal that is not false. The level is empty if it is true already.
    pub fn decide(&mut self, lit: Lit) {
        debug_assert!(self.value(lit) != Some(false));
        self.levels.push(LevelStart { trail: self.trail.len(), premises: self.premises.len() });
        if self.value(lit).is_none() {
            self.assign(lit, Reason::Decision);
        }
    }

    /// Records that the true literals `premises` imply `lit`.
    #[inline]
    pub fn imply(&mut self, lit: Lit, premises: &[Lit]) -> Result<(), Conflict> {
        debug_assert!(premises.iter().all(|&premise| self.is_true(premise)));
        match (self.value(lit), premises) {
            (Some(true), _) => {}
            (Some(false), _) => return Err(self.refute(premises.iter().copied().chain([!lit]))),
            (None, &[only]) => self.assign(lit, Reason::One(!only)),
            (None, _) => {
                let start = self.premises.len() as u32;
                self.premises.extend(premises.iter().map(|&premise| !premise));
                self.assign(lit, Reason::Premises(start, self.premises.len() as u32));
            }
        }
        Ok(())
    }

    /// Records that these true literals cannot hold together.
    pub fn refute(&mut self, lits: impl IntoIterator<Item = Lit>) -> Conflict {
        self.conflict.clear();
        self.conflict.extend(lits.into_iter().map(|lit| !lit));
        debug_assert!(self.conflict.iter().all(|&lit| self.is_true(!lit)));
        Conflict
    }

    /// The highest level in the conflict, which may lie below the present one.
    pub fn conflict_level(&self) -> usize {
        self.conflict.iter().map(|&lit| self.level_of(lit)).max().unwrap_or(0)
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        self.work += (self.trail.len() - start.trail) / 4;
        for lit in self.trail.drain(start.trail..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            self.phases[lit.var()] = !lit.is_negated();
            self.order.restore(lit.var());
        }
        self.premises.truncate(start.premises);
        self.levels.truncate(level);
        self.propagated = self.propagated.min(start.trail);
    }

    /// Whether the variable has taken part in a conflict of the present question.
    #[inline]
    pub fn is_bumped(&self, lit: Lit) -> bool {
        self.order.is_bumped(lit.var())
    }

    pub fn bump(&mut self, lit: Lit) {
        self.order.bump(lit.var());
    }

    /// Starts a new question, in which nothing is bumped and no trail is the best.
    pub fn forget_bumps(&mut self) {
        self.order.forget_bumps();
        self.best_phases.clear();
        self.best_length = 0;
    }

    pub fn swap_activities(&mut self) {
        self.work += self.assignments.len() / 4;
        self.order.swap_activities();
    }

    /// The most active of the bumped variables that have no value, in its saved phase.
    pub fn most_active(&mut self) -> Option<Lit> {
        loop {
            let lit = Lit::of(self.order.pop()?);
            self.work += 2;
            if self.value(lit).is_none() {
                return Some(lit.negate_if(!self.was_true(lit)));
            }
        }
    }

    /// Remembers the trail below the level of a conflict, if it is the longest so far.
    pub fn note_trail_below(&mut self, level: usize) {
        let length = self.levels[level - 1].trail;
        if length > self.best_length {
            self.best_length = length;
            self.work += length / 8;
            self.best_phases.resize(self.assignments.len(), None);
            self.trail[..length].iter().for_each(|lit| self.best_phases[lit.var()] = Some(!lit.is_negated()));
        }
    }

    pub fn on_best_trail(&self, lit: Lit) -> Option<bool> {
        Some((*self.best_phases.get(lit.var())?)? != lit.is_negated())
    }

    /// The next trail counts as the longest.
    pub fn forget_best_trail(&mut self) {
        self.best_length = 0;
    }
}
