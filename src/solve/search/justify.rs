//! Finds out what the assertions and assumptions *need* under the present assignment.
//!
//! A true conjunction needs all its operands, a true disjunction needs one, and an atom needs the
//! definitions of its floors and `ite` terms. Once every needed gate is justified and the needed
//! atoms have an integer solution, the formula holds, whatever the rest of the assignment says.

use super::Progress;
use super::circuit::{Circuit, Gate};
use crate::solve::boolean::{Conflict, Lit};
use crate::solve::simplex::Side;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Idle,
    Needed,
    Justified,
}

/// The lengths of the frontier's lists when a level was opened.
#[derive(Clone, Copy)]
pub(super) struct FrontierMark {
    needed: usize,
    choices: usize,
    settled_choices: usize,
    justified: usize,
    disequalities: usize,
}

#[derive(Default)]
pub(super) struct Frontier {
    /// By literal.
    status: Vec<Need>,
    /// By literal: the last gate that waited for it to become true. Backtracking leaves these as they
    /// are, which is harmless: `next_choice` looks at every unjustified gate again.
    awaited_by: Vec<Lit>,
    /// True literals and requirements.
    pub needed: Vec<Lit>,
    expanded: usize,
    /// Needed gates that were waiting for a decision, and how many at the front no longer are.
    choices: Vec<Lit>,
    settled_choices: usize,
    justified: Vec<Lit>,
    pub disequalities: Vec<Lit>,
}

impl Frontier {
    /// Makes room for the gates that were added since the last call.
    #[inline]
    pub fn cover(&mut self, circuit: &Circuit) {
        if self.status.len() < 2 * circuit.gates.len() {
            self.status.resize(2 * circuit.gates.len(), Need::Idle);
            self.awaited_by.resize(2 * circuit.gates.len(), Lit::TRUE);
        }
    }

    #[inline]
    pub fn need(&mut self, lit: Lit) {
        if self.status[lit.index()] == Need::Idle {
            self.status[lit.index()] = Need::Needed;
            self.needed.push(lit);
        }
    }

    #[inline]
    pub fn is_unjustified(&self, lit: Lit) -> bool {
        self.status[lit.index()] == Need::Needed
    }

    pub fn is_expanded(&self) -> bool {
        self.expanded == self.needed.len()
    }

    fn justify(&mut self, gate: Lit, by: &[Lit]) {
        self.status[gate.index()] = Need::Justified;
        self.justified.push(gate);
        by.iter().for_each(|&lit| self.need(lit));
    }

    pub fn mark(&self) -> FrontierMark {
        FrontierMark {
            needed: self.needed.len(),
            choices: self.choices.len(),
            settled_choices: self.settled_choices,
            justified: self.justified.len(),
            disequalities: self.disequalities.len(),
        }
    }

    pub fn undo(&mut self, mark: FrontierMark) {
        self.justified.drain(mark.justified..).for_each(|lit| self.status[lit.index()] = Need::Needed);
        self.needed.drain(mark.needed..).for_each(|lit| self.status[lit.index()] = Need::Idle);
        self.expanded = mark.needed;
        self.choices.truncate(mark.choices);
        self.settled_choices = mark.settled_choices;
        self.disequalities.truncate(mark.disequalities);
    }

    /// Takes the next needed literal, and needs what it depends on.
    pub fn expand_next(&mut self, circuit: &mut Circuit) -> Result<(), Conflict> {
        let lit = self.needed[self.expanded];
        self.expanded += 1;
        circuit.sat.work += 1;
        debug_assert!(!circuit.sat.is_true(!lit));
        match &circuit.gates[lit.var()] {
            Gate::Input => {}
            Gate::And(operands) if !lit.is_negated() => {
                operands.iter().for_each(|&operand| self.need(operand));
            }
            Gate::And(_) | Gate::Ite(_) => {
                if !self.try_to_justify(circuit, lit) {
                    self.choices.push(lit);
                }
            }
            gate @ (Gate::AtMost(unknown, _) | Gate::Equals(unknown, ..) | Gate::Within(unknown, _)) => {
                circuit.arithmetic.definitions(*unknown).iter().for_each(|&other| self.need(other));
                let (Gate::Equals(_, value, _), true) = (gate, lit.is_negated()) else {
                    return circuit.impose(lit);
                };
                let mut bounds = Side::BOTH
                    .into_iter()
                    .filter_map(|side| circuit.arithmetic.simplex.bound(*unknown, side));
                if bounds.any(|bound| bound.value == *value) {
                    circuit.arithmetic.disequalities_at_bound.push(lit);
                }
                if !self.try_to_justify(circuit, lit) {
                    self.disequalities.push(lit);
                }
            }
        }
        Ok(())
    }

    /// Reacts to a literal that has become true.
    #[inline]
    pub fn notice(&mut self, circuit: &mut Circuit, lit: Lit) -> Result<(), Conflict> {
        let gate = self.awaited_by[lit.index()];
        if gate != Lit::TRUE && self.is_unjustified(gate) {
            self.try_to_justify(circuit, gate);
        }
        if circuit.sat.is_bumped(lit) { circuit.impose(lit) } else { Ok(()) }
    }

    /// Justifies a needed disjunction, `ite` or disequality if the assignment allows it, and
    /// otherwise waits for the literals that would.
    pub fn try_to_justify(&mut self, circuit: &mut Circuit, gate: Lit) -> bool {
        let sat = &mut circuit.sat;
        let (operands, negated) = match &circuit.gates[gate.var()] {
            Gate::And(operands) => (&operands[..], true),
            Gate::Equals(_, _, Some(sides)) => (&sides[..], false),
            Gate::Ite([condition, then, otherwise]) => {
                let Some(truth) = sat.value(*condition) else {
                    self.awaited_by[condition.index()] = gate;
                    self.awaited_by[(!*condition).index()] = gate;
                    return false;
                };
                let branch = if truth { then } else { otherwise }.negate_if(gate.is_negated());
                if sat.is_true(branch) {
                    self.justify(gate, &[condition.negate_if(!truth), branch]);
                } else {
                    self.awaited_by[branch.index()] = gate;
                }
                return sat.is_true(branch);
            }
            _ => return false,
        };
        sat.work += 1 + operands.len() / 4;
        let mut witness = None;
        for option in operands.iter().map(|operand| operand.negate_if(negated)) {
            if !sat.is_true(option) {
                self.awaited_by[option.index()] = gate;
            } else if self.status[option.index()] != Need::Idle {
                witness = Some(option);
                break;
            } else {
                witness = witness.or(Some(option));
            }
        }
        witness.inspect(|&option| self.justify(gate, &[option])).is_some()
    }

    /// Looks at the oldest gate that is not justified. `None` if every needed gate is.
    pub fn next_choice(&mut self, circuit: &mut Circuit) -> Option<Progress> {
        while let Some(&gate) = self.choices.get(self.settled_choices) {
            if self.is_unjustified(gate) && !self.try_to_justify(circuit, gate) {
                let option = self.best_option(circuit, gate);
                return Some(if self.is_expanded() { Progress::Decide(option) } else { Progress::Continue });
            }
            self.settled_choices += 1;
            circuit.sat.work += 1;
        }
        (!self.is_expanded()).then_some(Progress::Continue)
    }

    /// An unassigned literal that helps to justify `gate`. What served last time is the best bet.
    fn best_option(&mut self, circuit: &mut Circuit, gate: Lit) -> Lit {
        match &circuit.gates[gate.var()] {
            Gate::And(operands) => {
                let mut open =
                    operands.iter().map(|&operand| !operand).filter(|&lit| circuit.sat.value(lit).is_none());
                let mut tried = 0;
                let promising = open
                    .clone()
                    .find(|&lit| circuit.sat.was_true(lit))
                    .or_else(|| open.clone().inspect(|_| tried += 1).find(|&lit| circuit.is_promising(lit)));
                let best = promising.or_else(|| open.next());
                circuit.sat.work += 2 * tried;
                best.expect("a disjunction without an open operand is a conflict")
            }
            Gate::Ite([condition, then, otherwise]) => match circuit.sat.value(*condition) {
                None => condition.negate_if(!circuit.is_promising(*condition)),
                Some(truth) => if truth { then } else { otherwise }.negate_if(gate.is_negated()),
            },
            _ => unreachable!("only disjunctions and `ite` gates are choices"),
        }
    }

    /// Turns a needed `u ≠ c` into `u < c ∨ u > c`, unless that is done.
    pub fn give_sides(&mut self, circuit: &mut Circuit, disequality: Lit) -> Result<(), Conflict> {
        let (Gate::Equals(unknown, value, None), true) =
            (&circuit.gates[disequality.var()], self.is_unjustified(disequality))
        else {
            return Ok(());
        };
        let (unknown, value) = (*unknown, value.clone());
        let sides = [circuit.at_most(unknown, &value - 1), !circuit.at_most(unknown, value.clone())];
        circuit.gates[disequality.var()] = Gate::Equals(unknown, value.clone(), Some(sides));
        self.cover(circuit);
        circuit.sat.add_clause(&[!disequality, sides[0], sides[1]])?;
        // The new atoms have missed the bounds that came before them.
        for (side, lit) in Side::BOTH.into_iter().zip(sides) {
            if let Some(bound) =
                circuit.arithmetic.simplex.bound(unknown, side).filter(|bound| bound.value == value)
            {
                let cause = bound.reason;
                circuit.arithmetic.imply(&mut circuit.sat, !lit, &[cause])?;
            }
        }
        self.try_to_justify(circuit, disequality);
        Ok(())
    }

    /// Takes a side of a disequality, or first gives it sides.
    pub fn split(&mut self, circuit: &mut Circuit, disequality: Lit) -> Progress {
        let Gate::Equals(_, _, Some([less, greater])) = circuit.gates[disequality.var()] else {
            return self.give_sides(circuit, disequality).into();
        };
        if self.try_to_justify(circuit, disequality) {
            return Progress::Continue;
        }
        let prefers_less = circuit.sat.was_true(less) || circuit.sat.is_true(!greater);
        Progress::Decide(if prefers_less && !circuit.sat.is_true(!less) { less } else { greater })
    }
}
