//! Turns a conflict into a learnt clause, or into the decisions that caused it.

use super::{Lit, Reason, Sat};

/// How far minimisation follows reasons. It bounds the recursion; deeper finds are rare.
const DEEPEST_MINIMISATION: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Coverage {
    None,
    /// In the clause, or implied by literals that are.
    Covered,
    Uncovered,
}

#[derive(Default)]
pub(super) struct Scratch {
    marks: Vec<Coverage>,
    marked: Vec<usize>,
    /// The clause being learnt. The asserting literal is first.
    learnt: Vec<Lit>,
    levels: Vec<usize>,
}

impl Scratch {
    fn mark(&mut self, lit: Lit, mark: Coverage) {
        self.marks[lit.var()] = mark;
        self.marked.push(lit.var());
    }

    fn clear_marks(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var] = Coverage::None);
    }
}

impl Sat {
    /// The false literals that forced the variable of `lit`; `None` for a decision.
    fn antecedents(&self, lit: Lit) -> Option<&[Lit]> {
        match &self.assignments[lit.var()].reason {
            Reason::Decision => None,
            Reason::One(other) => Some(std::slice::from_ref(other)),
            Reason::Clause(id) => Some(&self.clauses.lits(*id)[1..]),
            Reason::Premises(start, end) => Some(&self.premises[*start as usize..*end as usize]),
        }
    }

    /// Resolves the conflict down to the first unique implication point of its highest level, which
    /// is not 0. Returns the level to go back to before `learn`. Activities are scaled by `decay`.
    pub fn analyse(&mut self, decay: f64) -> usize {
        let mut scratch = std::mem::take(&mut self.analysis);
        scratch.marks.resize(self.assignments.len(), Coverage::None);
        scratch.learnt.clear();
        scratch.learnt.push(Lit::TRUE);
        let level = self.conflict_level();
        let (mut resolved, mut unresolved, mut at) = (None, 0, self.trail.len());
        loop {
            let lits = resolved.and_then(|lit| self.antecedents(lit)).unwrap_or(&self.conflict);
            for &lit in lits {
                if scratch.marks[lit.var()] == Coverage::None && self.level_of(lit) > 0 {
                    scratch.mark(lit, Coverage::Covered);
                    if self.level_of(lit) == level {
                        unresolved += 1;
                    } else {
                        scratch.learnt.push(lit);
                    }
                }
            }
            self.work += 1 + lits.len() / 2;
            at = self.trail[..at]
                .iter()
                .rposition(|lit| scratch.marks[lit.var()] == Coverage::Covered)
                .expect("the conflict has a literal on its highest level");
            let lit = self.trail[at];
            unresolved -= 1;
            if unresolved == 0 {
                scratch.learnt[0] = !lit;
                break;
            }
            if let Reason::Clause(id) = self.assignments[lit.var()].reason {
                self.clauses.note_use(id);
            }
            resolved = Some(lit);
        }
        scratch.marked.iter().for_each(|&var| self.order.bump(var));
        self.order.decay(decay);
        self.minimise(&mut scratch);
        self.work += 2 * scratch.marked.len();
        scratch.clear_marks();
        let second = (1..scratch.learnt.len()).max_by_key(|&at| self.level_of(scratch.learnt[at]));
        let target = second.map_or(0, |at| {
            scratch.learnt.swap(1, at);
            self.level_of(scratch.learnt[1])
        });
        self.analysis = scratch;
        target
    }

    /// Drops the literals that the others imply.
    fn minimise(&self, scratch: &mut Scratch) {
        scratch.levels.clear();
        scratch.levels.extend(scratch.learnt.iter().map(|&lit| self.level_of(lit)));
        scratch.levels.sort_unstable();
        scratch.levels.dedup();
        for at in (1..scratch.learnt.len()).rev() {
            if self.is_implied(scratch.learnt[at], scratch, DEEPEST_MINIMISATION) {
                scratch.learnt.swap_remove(at);
            }
        }
    }

    fn is_implied(&self, lit: Lit, scratch: &mut Scratch, depth: usize) -> bool {
        let Some(antecedents) = self.antecedents(lit).filter(|_| depth > 0) else { return false };
        antecedents.iter().all(|&other| match scratch.marks[other.var()] {
            Coverage::Covered => true,
            Coverage::Uncovered => false,
            Coverage::None if self.level_of(other) == 0 => true,
            Coverage::None => {
                let implied = scratch.levels.binary_search(&self.level_of(other)).is_ok()
                    && self.is_implied(other, scratch, depth - 1);
                scratch.mark(other, if implied { Coverage::Covered } else { Coverage::Uncovered });
                implied
            }
        })
    }

    /// Stores the clause that `analyse` found, and assigns its one open literal.
    pub fn learn(&mut self) {
        let learnt = std::mem::take(&mut self.analysis.learnt);
        debug_assert!(self.value(learnt[0]).is_none() && learnt[1..].iter().all(|&lit| self.is_true(!lit)));
        let reason = self.attach(&learnt, self.analysis.levels.len() as u32);
        self.assign(learnt[0], reason);
        self.analysis.learnt = learnt;
    }

    /// Reports the level of each decision that the conflict depends on.
    pub fn blame(&mut self, mut report: impl FnMut(usize)) {
        let mut scratch = std::mem::take(&mut self.analysis);
        scratch.marks.resize(self.assignments.len(), Coverage::None);
        let mut lits = &self.conflict[..];
        for next in 0.. {
            for &lit in lits {
                if scratch.marks[lit.var()] == Coverage::None && self.level_of(lit) > 0 {
                    scratch.mark(lit, Coverage::Covered);
                }
            }
            let Some(lit) = scratch.marked.get(next).map(|&var| Lit::of(var)) else { break };
            lits = self.antecedents(lit).unwrap_or_else(|| {
                report(self.level_of(lit));
                &[]
            });
        }
        self.work += scratch.marked.len();
        scratch.clear_marks();
        self.analysis = scratch;
    }
}
