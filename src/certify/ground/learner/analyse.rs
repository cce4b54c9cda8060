//! Turns a conflict into a learnt clause, and the reasons behind a clause into the premises of its step.

use std::cmp::Reverse;

use super::{Clause, Learner, Membership, Signed, Source, Variable, Violated};
use crate::certify::proof::{Fact, Inference, Proof};
use crate::number::Int;

/// Each conflict counts this much more than the one before.
const GROWTH: f64 = 1.0 / 0.95;
/// Activities are scaled down here, well before they overflow.
const CEILING: f64 = 1e100;
/// How far minimisation follows reasons.
const DEEPEST_MINIMISATION: usize = 32;

impl Learner {
    /// The highest level in the clause, which may lie below the present one.
    pub fn conflict_level(&self, Violated(id): Violated) -> usize {
        self.clauses[id].literals.iter().map(|&literal| self.level_of(literal)).max().unwrap_or(0)
    }

    /// Resolves a conflict above level 0 down to its first unique implication point, jumps back, and
    /// assigns what the new clause forces. Returns the length of the trail before that assignment.
    pub fn learn(&mut self, conflict: Violated, proof: &mut Proof) -> usize {
        let mut learnt = self.first_implication_point(conflict);
        self.bump_marked();
        for at in (1..learnt.len()).rev() {
            if self.is_implied(learnt[at], DEEPEST_MINIMISATION) {
                self.variables[learnt.swap_remove(at).var()].mark = Membership::Implied;
            }
        }
        self.clear_marks();
        let fact = self.derive(&learnt, conflict.0, proof);
        learnt[1..].sort_unstable_by_key(|&literal| Reverse(self.level_of(literal)));
        let glue = learnt.chunk_by(|&one, &next| self.level_of(one) == self.level_of(next)).count();
        self.backtrack(learnt.get(1).map_or(0, |&second| self.level_of(second)));
        let (id, forced) = (self.clauses.len(), learnt[0]);
        self.clauses.push(Clause {
            literals: learnt.into(),
            source: Source::Proved(fact),
            glue,
            is_used: true,
        });
        self.watch(id);
        self.assign(forced, Some(id));
        self.trail.len() - 1
    }

    /// The clause, with the one literal of the highest level first. All that took part is marked.
    fn first_implication_point(&mut self, conflict: Violated) -> Vec<Signed> {
        let level = self.conflict_level(conflict);
        let (mut learnt, mut clause, mut open, mut at) = (Vec::new(), conflict.0, 0, self.trail.len());
        loop {
            self.clauses[clause].is_used = true;
            self.work += 1 + self.clauses[clause].literals.len();
            for &literal in &self.clauses[clause].literals {
                let variable = &mut self.variables[literal.var()];
                if variable.mark == Membership::None && variable.level > 0 {
                    variable.mark = Membership::Kept;
                    self.marked.push(literal.var());
                    if variable.level == level { open += 1 } else { learnt.push(literal) }
                }
            }
            let is_marked = |literal: &Signed| self.variables[literal.var()].mark == Membership::Kept;
            at = self.trail[..at].iter().rposition(is_marked).expect("an open literal is on the trail");
            open -= 1;
            if open == 0 {
                learnt.insert(0, !self.trail[at]);
                return learnt;
            }
            clause =
                self.variables[self.trail[at].var()].reason.expect("only the first of a level is a decision");
        }
    }

    fn is_implied(&mut self, literal: Signed, depth: usize) -> bool {
        let Some(reason) = self.variables[literal.var()].reason.filter(|_| depth > 0) else { return false };
        self.work += 2;
        (0..self.clauses[reason].literals.len()).all(|at| {
            let other = self.clauses[reason].literals[at];
            if self.variables[other.var()].mark == Membership::None && self.level_of(other) > 0 {
                let mark = if self.is_implied(other, depth - 1) {
                    Membership::Implied
                } else {
                    Membership::NotImplied
                };
                self.variables[other.var()].mark = mark;
                self.marked.push(other.var());
            }
            other.var() == literal.var() || self.variables[other.var()].mark != Membership::NotImplied
        })
    }

    fn bump_marked(&mut self) {
        for &var in &self.marked {
            let variable = &mut self.variables[var];
            variable.activity += self.increment;
            variable.is_queued = false;
        }
        self.increment *= GROWTH;
        let scale = if self.increment > CEILING { CEILING } else { 1.0 };
        if scale > 1.0 || self.queue.len() > 4 * self.variables.len() {
            self.increment /= scale;
            self.queue.clear();
            for (var, variable) in self.variables.iter_mut().enumerate() {
                variable.activity /= scale;
                variable.is_queued = variable.activity > 0.0;
                self.queue.extend(variable.is_queued.then(|| (variable.activity.to_bits(), var)));
            }
        }
    }

    fn clear_marks(&mut self) {
        self.marked.drain(..).for_each(|var| self.variables[var].mark = Membership::None);
    }

    /// The step for `clause`: where it is false, the reasons on the trail lead to `last` being false.
    fn derive(&mut self, clause: &[Signed], last: usize, proof: &mut Proof) -> Fact {
        for literal in clause {
            self.variables[literal.var()].mark = Membership::Kept;
            self.marked.push(literal.var());
        }
        let mut pending = vec![last];
        while let Some(id) = pending.pop() {
            self.work += 2 + self.clauses[id].literals.len();
            for literal in &self.clauses[id].literals {
                let variable = &mut self.variables[literal.var()];
                if std::mem::replace(&mut variable.mark, Membership::Kept) == Membership::None {
                    self.marked.push(literal.var());
                    pending.extend(variable.reason.filter(|_| variable.unit.is_none()));
                }
            }
        }
        let mut passed = self.marked[clause.len()..].to_vec();
        self.clear_marks();
        passed.sort_unstable_by_key(|&var| self.variables[var].position);
        let mut premises = Vec::with_capacity(passed.len() + 1);
        for var in passed {
            let Variable { unit, reason, .. } = self.variables[var];
            premises.extend(unit.or_else(|| reason.map(|id| self.fact(id, proof))));
        }
        premises.push(self.fact(last, proof));
        let wires = clause.iter().map(|&literal| self.wire(literal)).chain([!self.hypothesis]).collect();
        proof.add(Inference::Resolve { clause: wires, premises: premises.into() })
    }

    fn fact(&mut self, id: usize, proof: &mut Proof) -> Fact {
        let Clause { literals, source, .. } = &self.clauses[id];
        let fact = match *source {
            Source::Proved(fact) => return fact,
            Source::Order => proof
                .add(Inference::Farkas(literals.iter().map(|&each| (Int::ONE, self.wire(each))).collect())),
            Source::Gate(gate) => {
                let gate_first =
                    [gate].into_iter().chain(literals.iter().copied().filter(|&other| other != gate));
                proof.add(Inference::Gate(gate_first.map(|literal| self.wire(literal)).collect()))
            }
        };
        self.clauses[id].source = Source::Proved(fact);
        fact
    }

    /// At level 0: gives each literal from `start` on the trail a step, which later ones can cite.
    pub fn settle(&mut self, start: usize, proof: &mut Proof) {
        for at in start..self.trail.len() {
            let literal = self.trail[at];
            if let Some(reason) = self.variables[literal.var()].reason {
                let is_unit = self.clauses[reason].literals.len() == 1;
                let unit =
                    if is_unit { self.fact(reason, proof) } else { self.derive(&[literal], reason, proof) };
                self.variables[literal.var()].unit = Some(unit);
            }
        }
    }

    /// The negation of the hypothesis, from a conflict at level 0.
    pub fn conclude(&mut self, Violated(id): Violated, proof: &mut Proof) -> Fact {
        self.derive(&[], id, proof)
    }
}
