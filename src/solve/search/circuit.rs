//! The gates of a search, with the clauses and the bounds that give them their meaning.

use smallvec::SmallVec;

use super::arithmetic::{Summands, Theory};
use super::intervals::Cause;
use crate::logic::{Limited, Reservation, Store};
use crate::number::Int;
use crate::solve::boolean::{Conflict, Lit, Sat};
use crate::solve::simplex::{Side, SimplexVar};

/// Bytes for a gate with its share of the tables, for the memory cap.
const GATE_BYTES: usize = 300;
/// The most operands of a conjunction that are evaluated before it is chosen.
const LONGEST_PREVIEW: usize = 8;

/// What a Boolean variable of the search stands for.
///
/// A *requirement* is a gate whose variable is in no clause and never gets a value. It holds in every
/// model, and is looked after only while something needs it.
pub(super) enum Gate {
    Input,
    And(SmallVec<[Lit; 4]>),
    /// Condition, then, else.
    Ite([Lit; 3]),
    AtMost(SimplexVar, Int),
    /// The literals for "less" and "greater" are made when the disequality first gets in the way.
    Equals(SimplexVar, Int, Option<[Lit; 2]>),
    /// The requirement that a remainder, or an `ite` term, lies between these bounds.
    Within(SimplexVar, Box<[Int; 2]>),
}

#[derive(Default)]
pub(super) struct Circuit {
    pub sat: Sat,
    pub arithmetic: Theory,
    /// By Boolean variable.
    pub gates: Vec<Gate>,
    reservation: Reservation,
}

impl Circuit {
    pub fn add_gate(&mut self, gate: Gate) -> Lit {
        self.gates.push(gate);
        self.sat.add_variable()
    }

    #[inline]
    pub fn pay(&mut self, store: &Store, work: usize) -> Limited<()> {
        store.tick(work + std::mem::take(&mut self.sat.work))
    }

    pub fn check_memory(&mut self, store: &Store) -> Limited<()> {
        let bytes = self.gates.len() * GATE_BYTES + self.sat.bytes() + self.arithmetic.bytes();
        self.reservation.resize(store.budget(), bytes)
    }

    /// Adds a clause that defines a new variable, and so cannot be false.
    pub fn define(&mut self, clause: &[Lit]) {
        if self.sat.add_clause(clause).is_err() {
            unreachable!("a definition can always be met");
        }
    }

    pub fn conjunction(&mut self, operands: SmallVec<[Lit; 4]>) -> Lit {
        let gate = self.add_gate(Gate::Input);
        operands.iter().for_each(|&operand| self.define(&[!gate, operand]));
        let clause: SmallVec<[Lit; 8]> = operands.iter().map(|&operand| !operand).chain([gate]).collect();
        self.define(&clause);
        self.gates[gate.var()] = Gate::And(operands);
        gate
    }

    pub fn choice(&mut self, operands @ [condition, then, otherwise]: [Lit; 3]) -> Lit {
        let gate = self.add_gate(Gate::Ite(operands));
        for (guard, branch) in [(condition, then), (!condition, otherwise)] {
            self.define(&[!gate, !guard, branch]);
            self.define(&[gate, !guard, !branch]);
        }
        // Implied, but they let equal branches decide the gate before the condition is known.
        self.define(&[!gate, then, otherwise]);
        self.define(&[gate, !then, !otherwise]);
        gate
    }

    pub fn sum_at_most(&mut self, terms: Summands, bound: &Int) -> Lit {
        match self.arithmetic.name(terms) {
            (unknown, Side::Upper) => self.at_most(unknown, bound.clone()),
            (unknown, Side::Lower) => !self.at_most(unknown, -bound - 1),
        }
    }

    pub fn at_most(&mut self, unknown: SimplexVar, bound: Int) -> Lit {
        if let Some(lit) = self.arithmetic.comparisons(unknown, bound.clone()).at_most {
            return lit;
        }
        let lit = self.add_gate(Gate::AtMost(unknown, bound.clone()));
        *self.arithmetic.comparisons(unknown, bound).at_most.insert(lit)
    }

    pub fn equals(&mut self, terms: Summands, value: &Int) -> Lit {
        let (unknown, side) = self.arithmetic.name(terms);
        let value = value * side.outward();
        if let Some(lit) = self.arithmetic.comparisons(unknown, value.clone()).equals {
            return lit;
        }
        let lit = self.add_gate(Gate::Equals(unknown, value.clone(), None));
        *self.arithmetic.comparisons(unknown, value).equals.insert(lit)
    }

    /// Hands the bounds of an arithmetic literal to the simplex method.
    pub fn impose(&mut self, lit: Lit) -> Result<(), Conflict> {
        let Some((unknown, bounds, reason)) = self.bounds_of(lit) else { return Ok(()) };
        for (side, value) in Side::BOTH.into_iter().zip(&bounds) {
            if let Some(value) = value {
                self.arithmetic.restrict(&mut self.sat, (unknown, side, value), Cause::Literal(reason))?;
            }
        }
        Ok(())
    }

    /// Whether the present solution agrees with an atom, or with the atoms of a short conjunction.
    pub fn is_promising(&self, lit: Lit) -> bool {
        match &self.gates[lit.var()] {
            Gate::And(operands) if !lit.is_negated() && operands.len() <= LONGEST_PREVIEW => operands
                .iter()
                .all(|&operand| self.sat.is_true(operand) || self.holds_now(operand) != Some(false)),
            _ => self.holds_now(lit).unwrap_or_else(|| self.sat.was_true(lit)),
        }
    }

    /// The truth of an arithmetic literal at the solution of the simplex method.
    pub fn holds_now(&self, lit: Lit) -> Option<bool> {
        let compare = |unknown, number| self.arithmetic.simplex.value(unknown).compare_to_integer(number);
        match &self.gates[lit.var()] {
            Gate::AtMost(unknown, bound) => Some(compare(*unknown, bound).is_le() != lit.is_negated()),
            Gate::Equals(unknown, value, _) => Some(compare(*unknown, value).is_eq() != lit.is_negated()),
            _ => None,
        }
    }

    /// The lower and upper bound that a literal sets, and the reason to give for them.
    #[inline]
    pub fn bounds_of(&self, lit: Lit) -> Option<(SimplexVar, [Option<Int>; 2], Lit)> {
        match (&self.gates[lit.var()], lit.is_negated()) {
            (Gate::AtMost(unknown, bound), false) => Some((*unknown, [None, Some(bound.clone())], lit)),
            (Gate::AtMost(unknown, bound), true) => Some((*unknown, [Some(bound + 1), None], lit)),
            (Gate::Equals(unknown, value, _), false) => {
                Some((*unknown, [Some(value.clone()), Some(value.clone())], lit))
            }
            (Gate::Within(unknown, range), _) => Some((*unknown, (**range).clone().map(Some), Lit::TRUE)),
            _ => None,
        }
    }
}
