//! The first layer: fixes the guarded variables, and learns cutting planes from its conflicts.
//!
//! Each backjump undoes a decision and improves a bound in its place. In a finite box that cannot
//! go on for ever, whatever is forgotten.

use std::collections::VecDeque;
use std::rc::Rc;

use super::trail::{BoundChange, GuardedConstraint, Trail};
use super::{CutsatRule, NoSolution, Used};
use crate::linear::coefficient;
use crate::logic::{Limited, Map, Set, Store, Var};
use crate::number::Int;
use crate::solve::conjunction::{Divisibility, Inequality};
use crate::solve::simplex::Side;

/// How often inequalities may move one variable between two decisions. Two of them can push each
/// other across a wide box in steps of one, where a conflict would add them up at once.
const MOST_MOVES: u32 = 8;
/// Learned inequalities kept before the first Forget. Each is visited whenever a bound in it moves.
const FIRST_CAPACITY: usize = 100;
/// The capacity grows by this much at each Forget.
const CAPACITY_STEP: usize = 20;

#[derive(Default)]
struct GuardedVariable {
    /// The constraints to look at when the lower, or the upper, bound moves.
    watchers: [Vec<usize>; 2],
    /// The number of the last conflict that it took part in.
    last_conflict: u64,
    /// How often it has moved since the decision or backjump of this number.
    moves: (u64, u32),
}

#[derive(Default)]
pub(super) struct Guarded {
    trail: Trail,
    variables: Map<Var, GuardedVariable>,
    constraints: Vec<GuardedConstraint>,
    /// The places of the learned inequalities among the constraints, oldest first.
    learned: Vec<usize>,
    forgets: usize,
    /// With their watchers, for the memory cap.
    constraint_bytes: usize,
    /// Constraints that may propagate or be violated, in order and as a set.
    queue: VecDeque<usize>,
    queued: Vec<bool>,
    /// The time of each decision.
    decisions: Vec<usize>,
    conflicts: u64,
    /// Counts decisions and backjumps.
    round: u64,
}

impl Guarded {
    /// Both guards of the variable must be added before the next search.
    pub fn declare(&mut self, var: Var) {
        self.trail.declare(var);
        self.variables.insert(var, GuardedVariable::default());
    }

    /// After `fix_all`.
    pub fn value(&self, var: Var) -> &Int {
        self.trail.bound(var, Side::Lower)
    }

    /// Undoes all decisions. An inequality in one variable propagates at once, before all others.
    pub fn add_inequality(
        &mut self,
        store: &Store,
        inequality: Inequality,
        used: &mut Used,
    ) -> Result<(), NoSolution> {
        self.undo_decisions(0);
        let [(var, factor)] = inequality.term.terms() else {
            self.attach(GuardedConstraint::Inequality(Rc::new(inequality)));
            return Ok(());
        };
        let (var, side) = (*var, Side::Upper.times(factor));
        let is_violated_at = |value: &Int| (factor * value + &inequality.term.constant).is_positive();
        if self.trail.try_bound(var, !side).is_some_and(is_violated_at) {
            used.note(CutsatRule::Conflict);
            return self.analyze(store, inequality, used);
        }
        if self.trail.try_bound(var, side).is_none_or(is_violated_at) {
            used.note(CutsatRule::Propagate);
            // The inequality is tightened, so its coefficient is ±1.
            let value = -factor * &inequality.term.constant;
            self.set_bound(var, side, value, Some(GuardedConstraint::Inequality(Rc::new(inequality))));
        }
        Ok(())
    }

    /// Undoes all decisions.
    pub fn add_divisibility(&mut self, divisibility: Divisibility) {
        self.undo_decisions(0);
        self.attach(GuardedConstraint::Divisibility(Rc::new(divisibility)));
    }

    fn check_memory(&self, store: &Store) -> Limited<()> {
        store.budget().fits(2 * self.trail.now() * size_of::<BoundChange>() + self.constraint_bytes)
    }

    fn attach(&mut self, constraint: GuardedConstraint) {
        self.constraint_bytes += size_of::<Inequality>() + 2 * size_of_val(constraint.term().terms());
        let index = self.constraints.len();
        for (var, factor) in constraint.term().terms() {
            let (watchers, side) = (&mut self.variables[var].watchers, Side::Lower.times(factor));
            watchers[side as usize].push(index);
            if let GuardedConstraint::Divisibility(_) = constraint {
                watchers[!side as usize].push(index);
            }
        }
        self.constraints.push(constraint);
        self.queued.push(true);
        self.queue.push_back(index);
    }

    fn set_bound(&mut self, var: Var, side: Side, value: Int, reason: Option<GuardedConstraint>) {
        self.trail.push(var, side, value, reason);
        for &index in &self.variables[&var].watchers[side as usize] {
            if !std::mem::replace(&mut self.queued[index], true) {
                self.queue.push_back(index);
            }
        }
    }

    fn undo_decisions(&mut self, kept: usize) {
        if let Some(&time) = self.decisions.get(kept) {
            self.trail.rewind(time);
            self.decisions.truncate(kept);
            self.round += 1;
        }
    }

    /// Fixes every guarded variable so that all guarded constraints hold.
    pub fn fix_all(&mut self, store: &Store, used: &mut Used) -> Result<(), NoSolution> {
        loop {
            while let Some(index) = self.queue.pop_front() {
                self.queued[index] = false;
                let conflict = match self.constraints[index].clone() {
                    GuardedConstraint::Inequality(inequality) => self.propagate(store, &inequality, used)?,
                    GuardedConstraint::Divisibility(divisibility) => {
                        self.propagate_div(store, &divisibility, used)?
                    }
                };
                if let Some(conflict) = conflict {
                    self.analyze(store, conflict, used)?;
                }
            }
            store.tick(self.variables.len())?;
            self.check_memory(store)?;
            let open = self.variables.iter().filter(|(var, _)| !self.trail.is_fixed(**var));
            let Some((&var, _)) = open.rev().max_by_key(|(_, variable)| variable.last_conflict) else {
                return Ok(());
            };
            used.note(CutsatRule::Decide);
            self.round += 1;
            self.decisions.push(self.trail.now());
            // Take the bound nearer to zero, which keeps the numbers in the second layer small.
            let [lower, upper] = Side::BOTH.map(|side| self.trail.bound(var, side).clone());
            let (side, value) =
                if lower.abs() <= upper.abs() { (Side::Upper, lower) } else { (Side::Lower, upper) };
            self.set_bound(var, side, value, None);
        }
    }

    /// Propagate, or Conflict with the violated inequality.
    fn propagate(
        &mut self,
        store: &Store,
        it: &Rc<Inequality>,
        used: &mut Used,
    ) -> Limited<Option<Inequality>> {
        store.tick(2 * it.weight())?;
        let slack = -self.trail.least(&it.term, self.trail.now());
        if slack.is_negative() {
            used.note(CutsatRule::Conflict);
            return Ok(Some(Inequality::clone(it)));
        }
        for (var, factor) in it.term.terms() {
            let Some(value) = self.improved_bound(*var, factor, &slack) else { continue };
            let moves = &mut self.variables[var].moves;
            *moves = (self.round, if moves.0 == self.round { moves.1.saturating_add(1) } else { 1 });
            if moves.1 <= MOST_MOVES {
                used.note(CutsatRule::Propagate);
                let side = Side::Upper.times(factor);
                self.set_bound(*var, side, value, Some(GuardedConstraint::Inequality(it.clone())));
            }
        }
        Ok(None)
    }

    /// The bound that `var` gets from an inequality whose term is at least `-slack`, if it is a better one.
    fn improved_bound(&self, var: Var, factor: &Int, slack: &Int) -> Option<Int> {
        let side = Side::Lower.times(factor);
        let (near, far) = (self.trail.bound(var, side), self.trail.bound(var, !side));
        ((far - near) * factor > *slack).then(|| near + slack.div_floor(&factor.abs()) * factor.signum())
    }

    /// Propagate-Div, or Conflict-Div with a violated inequality that the congruence implies.
    fn propagate_div(
        &mut self,
        store: &Store,
        divisibility: &Rc<Divisibility>,
        used: &mut Used,
    ) -> Limited<Option<Inequality>> {
        let (modulus, term) = (&divisibility.congruence.modulus, &divisibility.congruence.term);
        store.tick(8 * term.terms().len())?;
        self.check_memory(store)?;
        let now = self.trail.now();
        let mut open = term.vars().filter(|&var| !self.trail.is_fixed(var));
        // With all fixed, blame the last one. It was not decided: before any decision, both of its
        // bounds were moved until they fitted.
        let fixed_at = |&var: &Var| Side::BOTH.map(|s| self.trail.index_at(var, s, now)).into_iter().max();
        let var = match (open.next(), open.next()) {
            (Some(_), Some(_)) => return Ok(None),
            (Some(var), None) => var,
            (None, _) => term.vars().max_by_key(fixed_at).expect("a constant congruence is not attached"),
        };
        let factor = coefficient(term, var);
        for (side, direction) in [(Side::Lower, 1), (Side::Upper, -1)] {
            let value =
                term.value(|v| self.trail.bound(v, if v == var { side } else { Side::Lower }).clone());
            let shortfall = (value * (-direction * factor.signum())).modulo(modulus);
            if shortfall.is_zero() {
                continue;
            }
            let step = shortfall.div_ceil(&factor.abs());
            if step > self.trail.bound(var, Side::Upper) - self.trail.bound(var, Side::Lower) {
                used.note(CutsatRule::ConflictDiv);
                return self.trail.next_multiple(store, divisibility, var, side, self.trail.now()).map(Some);
            }
            used.note(CutsatRule::PropagateDiv);
            let moved = self.trail.bound(var, side) + step * direction;
            self.set_bound(var, side, moved, Some(GuardedConstraint::Divisibility(divisibility.clone())));
        }
        Ok(None)
    }

    /// Walks the trail back until `conflict`, which is violated, propagates in the place of a decision.
    fn analyze(
        &mut self,
        store: &Store,
        mut conflict: Inequality,
        used: &mut Used,
    ) -> Result<(), NoSolution> {
        self.conflicts += 1;
        let mut time = self.trail.now();
        loop {
            store.tick(4 * conflict.weight())?;
            conflict.term = conflict.term.tightened();
            debug_assert!(self.trail.least(&conflict.term, time).is_positive());
            let Some(index) = self.trail.newest_support(&conflict.term, time) else {
                used.note(CutsatRule::Unsat);
                return Err(NoSolution::Refuted(conflict.origins));
            };
            time = index;
            let var = self.trail.entry(index).var;
            self.variables[&var].last_conflict = self.conflicts;
            if self.trail.entry(index).reason.is_some() {
                used.note(CutsatRule::Resolve);
                conflict
                    .add(&coefficient(&conflict.term, var).abs(), self.trail.justification(store, index)?);
            } else if self.trail.least(&conflict.term, index).is_positive() {
                used.note(CutsatRule::SkipDecision);
            } else {
                self.backjump(conflict, index, used);
                return Ok(());
            }
        }
    }

    fn backjump(&mut self, conflict: Inequality, decision: usize, used: &mut Used) {
        used.note(CutsatRule::Backjump);
        let var = self.trail.entry(decision).var;
        self.undo_decisions(self.decisions.partition_point(|&time| time < decision));
        // What waits was woken by bounds that are gone now.
        self.queue.drain(..).for_each(|index| self.queued[index] = false);
        if self.learned.len() >= FIRST_CAPACITY + self.forgets * CAPACITY_STEP {
            used.note(CutsatRule::Forget);
            self.forget();
        }
        used.note(CutsatRule::Learn);
        let (factor, slack) = (coefficient(&conflict.term, var), -self.trail.least(&conflict.term, decision));
        let value = self.improved_bound(var, &factor, &slack).expect("the conflict excludes the decision");
        let learned = GuardedConstraint::Inequality(Rc::new(conflict));
        self.learned.push(self.constraints.len());
        self.attach(learned.clone());
        self.set_bound(var, Side::Upper.times(&factor), value, Some(learned));
    }

    /// Drops the older half of the learned inequalities.
    fn forget(&mut self) {
        self.forgets += 1;
        let learned: Set<usize> = std::mem::take(&mut self.learned).into_iter().collect();
        self.variables.values_mut().for_each(|variable| variable.watchers = Default::default());
        self.queued.clear();
        self.constraint_bytes = 0;
        for (index, constraint) in std::mem::take(&mut self.constraints).into_iter().enumerate() {
            match learned.get_index_of(&index) {
                Some(age) if age < learned.len() / 2 => continue,
                Some(_) => self.learned.push(self.constraints.len()),
                None => {}
            }
            self.attach(constraint);
        }
    }
}
