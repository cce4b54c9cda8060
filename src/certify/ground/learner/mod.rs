//! Clause learning in which each learnt clause is a `resolve` step with its premises.
//!
//! The solver's own learner forgets where a clause came from, and is the faster for it. Here the one
//! hypothesis holds at level 0, and every step has its negation as one more literal.

mod analyse;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Not;

use crate::certify::netlist::Wire;
use crate::certify::proof::{Fact, Lemma};
use crate::logic::Memo;

/// Learnt clauses over at most this many levels are kept for good (Audemard and Simon).
const GLUE_KEPT: usize = 2;

/// A wire, numbered among those of one refutation. The lowest bit says whether it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Signed(u32);

impl Signed {
    pub fn var(self) -> usize {
        (self.0 >> 1) as usize
    }

    fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negate_if(self, condition: bool) -> Signed {
        Signed(self.0 ^ u32::from(condition))
    }
}

impl Not for Signed {
    type Output = Signed;
    fn not(self) -> Signed {
        self.negate_if(true)
    }
}

/// Why a clause holds. The first two become steps when they are first used.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// With the literal of the conjunction.
    Gate(Signed),
    /// Two bounds on one sum.
    Order,
    Proved(Fact),
}

struct Clause {
    /// The first two are watched.
    literals: Box<[Signed]>,
    source: Source,
    /// The number of levels that it spanned when it was learnt; zero for a clause that must stay.
    glue: usize,
    is_used: bool,
}

/// The position of a clause whose literals are all false.
#[derive(Clone, Copy)]
pub(super) struct Violated(usize);

#[derive(Clone, Copy, PartialEq)]
enum Membership {
    None,
    /// In the clause being learnt.
    Kept,
    /// Implied by what is in it.
    Implied,
    NotImplied,
}

#[derive(Clone)]
struct Variable {
    wire: Wire,
    level: usize,
    position: usize,
    reason: Option<usize>,
    /// For a variable of level 0 other than the hypothesis: the step that gives its value.
    unit: Option<Fact>,
    was_true: bool,
    activity: f64,
    /// Whether the queue has it at its present activity.
    is_queued: bool,
    mark: Membership,
}

pub(super) struct Learner {
    hypothesis: Wire,
    numbers: Memo<Wire, Signed>,
    variables: Vec<Variable>,
    /// By literal.
    values: Vec<Option<bool>>,
    /// By literal: the clauses to visit when it becomes false, each with another of its literals.
    watches: Vec<Vec<(usize, Signed)>>,
    clauses: Vec<Clause>,
    pub trail: Vec<Signed>,
    propagated: usize,
    /// Where each level starts on the trail.
    levels: Vec<usize>,
    /// Variables by the bits of their activity. Entries that are out of date are skipped.
    queue: BinaryHeap<(u64, usize)>,
    increment: f64,
    marked: Vec<usize>,
    /// Ticks that the budget has not been told of.
    pub work: usize,
}

impl Learner {
    pub fn new(hypothesis: Wire) -> Learner {
        let mut learner = Learner {
            hypothesis,
            numbers: Memo::default(),
            variables: Vec::new(),
            values: Vec::new(),
            watches: Vec::new(),
            clauses: Vec::new(),
            trail: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            queue: BinaryHeap::new(),
            increment: 1.0,
            marked: Vec::new(),
            work: 0,
        };
        let assumed = learner.literal(hypothesis);
        learner.assign(assumed, None);
        learner
    }

    /// The literal for `wire`, which gets the next variable if it has none.
    pub fn literal(&mut self, wire: Wire) -> Signed {
        let next = Signed((self.variables.len() as u32) << 1);
        let positive = *self.numbers.entry(wire.positive()).or_insert(next);
        if positive == next {
            self.variables.push(Variable {
                wire: wire.positive(),
                level: 0,
                position: 0,
                reason: None,
                unit: None,
                was_true: false,
                activity: 0.0,
                is_queued: false,
                mark: Membership::None,
            });
            self.values.extend([None, None]);
            self.watches.extend([Vec::new(), Vec::new()]);
        }
        positive.negate_if(wire.is_negated())
    }

    /// The positive literal of a variable, if there are so many.
    pub fn nth(&self, var: usize) -> Option<Signed> {
        (var < self.variables.len()).then_some(Signed((var as u32) << 1))
    }

    pub fn wire(&self, literal: Signed) -> Wire {
        self.variables[literal.var()].wire.negate_if(literal.is_negated())
    }

    pub fn value(&self, literal: Signed) -> Option<bool> {
        self.values[literal.index()]
    }

    pub fn was_true(&self, literal: Signed) -> bool {
        self.variables[literal.var()].was_true != literal.is_negated()
    }

    pub fn position(&self, literal: Signed) -> usize {
        self.variables[literal.var()].position
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    fn level_of(&self, literal: Signed) -> usize {
        self.variables[literal.var()].level
    }

    fn assign(&mut self, literal: Signed, reason: Option<usize>) {
        (self.values[literal.index()], self.values[(!literal).index()]) = (Some(true), Some(false));
        let variable = &mut self.variables[literal.var()];
        (variable.level, variable.position, variable.reason) = (self.levels.len(), self.trail.len(), reason);
        self.trail.push(literal);
    }

    pub fn decide(&mut self, literal: Signed) {
        self.levels.push(self.trail.len());
        self.assign(literal, None);
    }

    /// Adds a clause before the first propagation. It has no literal twice.
    pub fn add(&mut self, literals: Vec<Signed>, source: Source) -> Result<(), Violated> {
        let id = self.clauses.len();
        self.clauses.push(Clause { literals: literals.into(), source, glue: 0, is_used: false });
        match self.clauses[id].literals[..] {
            [] => return Err(Violated(id)),
            [only] if self.value(only) == Some(false) => return Err(Violated(id)),
            [only] if self.value(only).is_none() => self.assign(only, Some(id)),
            _ => self.watch(id),
        }
        Ok(())
    }

    /// Takes in a lemma whose literals are all false.
    pub fn violate(&mut self, lemma: &Lemma) -> Violated {
        let mut literals: Vec<Signed> = lemma.clause.iter().map(|&wire| self.literal(wire)).collect();
        literals.sort_unstable_by_key(|&literal| Reverse(self.position(literal)));
        let source = Source::Proved(lemma.fact);
        self.clauses.push(Clause { literals: literals.into(), source, glue: usize::MAX, is_used: false });
        Violated(self.clauses.len() - 1)
    }

    /// Keeps a lemma for good, because it would be costly to find again.
    pub fn keep(&mut self, Violated(id): Violated) {
        self.clauses[id].glue = 0;
        self.watch(id);
    }

    fn watch(&mut self, id: usize) {
        if let [first, second, ..] = self.clauses[id].literals[..] {
            self.watches[first.index()].push((id, second));
            self.watches[second.index()].push((id, first));
        }
    }

    pub fn propagate(&mut self) -> Result<(), Violated> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!literal).index()]);
            self.work += 1 + watches.len() / 2;
            let mut outcome = Ok(());
            watches.retain_mut(|(id, other)| {
                if outcome.is_err() || self.value(*other) == Some(true) {
                    return true;
                }
                let literals = &mut self.clauses[*id].literals;
                if literals[0] == !literal {
                    literals.swap(0, 1);
                }
                *other = literals[0];
                let value = self.values[other.index()];
                if value == Some(true) {
                    return true;
                }
                if let Some(at) =
                    (2..literals.len()).find(|&at| self.values[literals[at].index()] != Some(false))
                {
                    literals.swap(1, at);
                    self.watches[literals[1].index()].push((*id, *other));
                    return false;
                }
                match value {
                    None => self.assign(*other, Some(*id)),
                    Some(_) => outcome = Err(Violated(*id)),
                }
                true
            });
            self.watches[(!literal).index()] = watches;
            outcome?;
        }
        Ok(())
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        self.work += (self.trail.len() - start) / 2;
        for literal in self.trail.drain(start..) {
            (self.values[literal.index()], self.values[(!literal).index()]) = (None, None);
            let variable = &mut self.variables[literal.var()];
            variable.was_true = !literal.is_negated();
            if variable.activity > 0.0 && !std::mem::replace(&mut variable.is_queued, true) {
                self.queue.push((variable.activity.to_bits(), literal.var()));
            }
        }
        self.levels.truncate(level);
        self.propagated = self.propagated.min(start);
    }

    /// The most active variable without a value, among those that took part in a conflict.
    pub fn most_active(&mut self) -> Option<Signed> {
        loop {
            let (activity, var) = self.queue.pop()?;
            self.work += 2;
            if activity == self.variables[var].activity.to_bits() {
                self.variables[var].is_queued = false;
                if let Some(literal) = self.nth(var).filter(|&literal| self.value(literal).is_none()) {
                    return Some(literal);
                }
            }
        }
    }

    /// At level 0: drops the less useful half of the learnt clauses.
    pub fn purge(&mut self) {
        let is_forgettable = |clause: &Clause| clause.glue > GLUE_KEPT && !clause.literals.is_empty();
        let mut ranked: Vec<usize> =
            (0..self.clauses.len()).filter(|&id| is_forgettable(&self.clauses[id])).collect();
        self.work += self.clauses.len();
        ranked.sort_unstable_by_key(|&id| (!self.clauses[id].is_used, self.clauses[id].glue, Reverse(id)));
        let learnt = ranked.iter().filter(|&&id| self.clauses[id].glue < usize::MAX).count();
        for (rank, id) in ranked.into_iter().enumerate() {
            let clause = &mut self.clauses[id];
            clause.is_used = false;
            if clause.glue == usize::MAX || rank > learnt / 2 {
                clause.literals = Box::default();
            }
        }
        for watches in &mut self.watches {
            watches.retain(|watch| !self.clauses[watch.0].literals.is_empty());
        }
    }
}
