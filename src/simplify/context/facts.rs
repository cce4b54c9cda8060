//! What the surrounding formula is known to say, with cheap undoing.

use crate::logic::{Form, Linear, Memo, Node, Prop, Store, Var};
use crate::number::Int;
use crate::simplify::range::Range;

/// A form of one variable goes by that variable, so that a longer sum can look it up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Var(Var),
    Sum(Form),
}

impl Subject {
    fn of(store: &Store, form: Form) -> Subject {
        if let [(var, _)] = store.form(form).terms() { Subject::Var(*var) } else { Subject::Sum(form) }
    }
}

#[derive(Default)]
struct Layer {
    truths: Memo<Prop, bool>,
    ranges: Memo<Subject, Range>,
}

enum Undo {
    Truth(Prop, Option<bool>),
    Range(Subject, Option<Range>),
}

/// Two layers: what holds throughout the formula, and what holds at the place being visited.
#[derive(Default)]
pub(crate) struct Facts {
    global: Layer,
    local: Layer,
    trail: Vec<Undo>,
}

/// The only ways to assume something for a while. Each restores the facts however `work` ends, so a
/// walk that is cut off leaves them as it found them.
pub(super) trait Assuming: Sized {
    fn facts(&mut self) -> &mut Facts;

    /// Forgets afterwards what `work` assumed.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.facts().trail.len();
        let result = work(self);
        self.facts().undo_to(mark);
        result
    }

    /// Runs `work` under the global facts alone.
    fn isolated<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let local = std::mem::take(&mut self.facts().local);
        let trail = std::mem::take(&mut self.facts().trail);
        let result = work(self);
        self.facts().local = local;
        self.facts().trail = trail;
        result
    }
}

impl Facts {
    fn undo_to(&mut self, mark: usize) {
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Truth(formula, Some(old)) => drop(self.local.truths.insert(formula, old)),
                Undo::Truth(formula, None) => drop(self.local.truths.remove(&formula)),
                Undo::Range(subject, Some(old)) => drop(self.local.ranges.insert(subject, old)),
                Undo::Range(subject, None) => drop(self.local.ranges.remove(&subject)),
            }
        }
    }

    /// Makes the local facts the global ones. No scope may be open.
    pub fn publish(&mut self) {
        self.global = std::mem::take(&mut self.local);
        self.trail.clear();
    }

    pub fn truth(&self, formula: Prop) -> Option<bool> {
        let key = formula.positive();
        let truth = self.local.truths.get(&key).or_else(|| self.global.truths.get(&key))?;
        Some(*truth != formula.is_negated())
    }

    pub fn assume_true(&mut self, formula: Prop) {
        let old = self.local.truths.insert(formula.positive(), !formula.is_negated());
        self.trail.push(Undo::Truth(formula.positive(), old));
    }

    pub fn retract(&mut self, formula: Prop) {
        let old = self.local.truths.remove(&formula.positive());
        self.trail.push(Undo::Truth(formula.positive(), old));
    }

    fn stated(&self, subject: Subject) -> Option<&Range> {
        self.local.ranges.get(&subject).or_else(|| self.global.ranges.get(&subject))
    }

    pub fn stated_range(&self, store: &Store, form: Form) -> Option<&Range> {
        self.stated(Subject::of(store, form))
    }

    pub fn var_range(&self, var: Var) -> Option<&Range> {
        self.stated(Subject::Var(var))
    }

    pub fn fixed_value(&self, var: Var) -> Option<&Int> {
        self.var_range(var)?.value()
    }

    /// The range of a sum, from the ranges of its variables.
    pub fn derived_range(&self, sum: &Linear) -> Option<Range> {
        let (mut low, mut high) = (Some(sum.constant.clone()), Some(sum.constant.clone()));
        let (mut modulus, mut residue) = (Int::ZERO, sum.constant.clone());
        for (var, coefficient) in sum.terms() {
            let range = self.var_range(*var)?;
            let (least, most) =
                if coefficient.is_positive() { (&range.low, &range.high) } else { (&range.high, &range.low) };
            low = low.zip(least.as_ref()).map(|(sum, end)| sum + coefficient * end);
            high = high.zip(most.as_ref()).map(|(sum, end)| sum + coefficient * end);
            let (own_modulus, own_residue) = range.stride.clone().unwrap_or((Int::ONE, Int::ZERO));
            modulus = modulus.gcd(&(coefficient * own_modulus));
            residue += coefficient * own_residue;
        }
        let stride = (modulus > Int::ONE).then(|| (modulus.clone(), residue.modulo(&modulus)));
        Some(Range { low, high, stride })
    }

    /// The truth of a literal, if what is stated about its form or its variables decides it.
    pub fn decide(&self, store: &Store, literal: Prop) -> Option<bool> {
        let atom = store.node(literal);
        let by_range = atom.form().and_then(|form| {
            let stated = self.stated_range(store, form).and_then(|range| range.decides(atom));
            let sum = store.form(form);
            if stated.is_some() || sum.terms().len() == 1 {
                stated
            } else {
                self.derived_range(sum)?.decides(atom)
            }
        });
        match atom {
            Node::True => Some(literal == Prop::TRUE),
            _ if by_range.is_some() => by_range.map(|truth| truth != literal.is_negated()),
            Node::AtMost(..) => None,
            _ => self.truth(literal),
        }
    }

    /// Adds a literal. False if that is seen to be contradictory.
    pub fn assume_literal(&mut self, store: &mut Store, literal: Prop) -> bool {
        let Some(form) = store.node(literal).form() else {
            self.assume_true(literal);
            return true;
        };
        let subject = Subject::of(store, form);
        let mut range = self.stated(subject).cloned().unwrap_or_default();
        if !range.narrow(store, literal) {
            self.assume_true(literal);
        }
        self.step_over_holes(store, form, &mut range);
        let consistent = !range.is_empty();
        let old = self.local.ranges.insert(subject, range);
        self.trail.push(Undo::Range(subject, old));
        consistent
    }

    /// `x ≥ 0 ∧ x ≠ 0` is `x ≥ 1`.
    fn step_over_holes(&self, store: &Store, form: Form, range: &mut Range) {
        let is_hole = |value: &Int| {
            store.find(&Node::Equals(form, value.clone())).is_some_and(|atom| self.truth(atom) == Some(false))
        };
        while let Some(low) = range.low.clone().filter(is_hole) {
            range.raise(low + 1);
            range.align();
        }
        while let Some(high) = range.high.clone().filter(is_hole) {
            range.lower(high - 1);
            range.align();
        }
    }
}
