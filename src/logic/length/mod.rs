//! How much a reader has to read of what the printer writes.
//!
//! Each variable, digit and operator costs 1, but `+`, `-`, `*` and `not` are free. An `if` costs 2, and
//! `min`, `max` and `abs` 1. An atom is moved to one side, so a coefficient of 1 and a constant of 0 cost
//! nothing, and `x ≥ 1` is `x > 0`. Whatever occurs again costs 1 each further time.
//!
//! `a + b ≥ 16` has length 5, `16a + 15b ≥ 241` has 10, and `r = (b div 3) mod 5` has 7.

mod extremum;
mod wording;

use std::sync::{Mutex, PoisonError};

pub(crate) use extremum::Extremum;
pub(crate) use wording::{Wording, shift_and_residue};

use super::{
    FactorId, Limited, Linear, Node, Prop, Seen, Signature, Spelling, SpeltFactor, Store, Var, VarKind, deep,
};
use crate::number::Int;

/// The spellings are forgotten after so many new atoms and terms, which keeps them small beside the store.
const MOST_USES: usize = 4096;

/// What a store remembers between measurements, since finding a spelling is a search.
#[derive(Default)]
pub(super) struct Spellings(Mutex<Wording>);

/// A copy remembers nothing.
impl Clone for Spellings {
    fn clone(&self) -> Spellings {
        Spellings::default()
    }
}

impl std::fmt::Debug for Spellings {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Spellings").finish_non_exhaustive()
    }
}

impl Store {
    pub fn length(&self, formula: Prop) -> Limited<usize> {
        match self.plain_literal_length(formula) {
            Some(length) => self.tick(1).map(|()| length),
            None => self.read(|reader| reader.formula(formula)),
        }
    }

    pub fn term_length(&self, term: &Linear) -> Limited<usize> {
        if self.term_signature(term).meets(Signature::FLOOR | Signature::ITE) {
            return self.read(|reader| reader.term(term));
        }
        self.tick(1)?;
        Ok((plain_length(term) + digits(&term.constant)).max(1))
    }

    fn read(&self, measure: impl FnOnce(&mut Measurement) -> Limited<usize>) -> Limited<usize> {
        let mut wording = self.spellings.0.lock().unwrap_or_else(PoisonError::into_inner);
        if wording.uses > MOST_USES {
            *wording = Wording::default();
        }
        let (formulas, factors) = Default::default();
        measure(&mut Measurement { store: self, wording: &mut wording, formulas, factors })
    }

    /// For the literals that need no spelling, which are most.
    fn plain_literal_length(&self, literal: Prop) -> Option<usize> {
        match self.node(literal) {
            Node::True | Node::Bool(_) => Some(1),
            _ if self.signature(literal).meets(Signature::FLOOR | Signature::ITE) => None,
            Node::AtMost(form, bound) => Some(1 + plain_length(self.form(*form)) + bound_digits(bound)),
            Node::Equals(form, value) => Some(1 + plain_length(self.form(*form)) + digits(value)),
            _ => None,
        }
    }
}

/// One measurement, and what it has read so far.
struct Measurement<'a> {
    store: &'a Store,
    wording: &'a mut Wording,
    formulas: Seen<Prop>,
    factors: Seen<SpeltFactor>,
}

impl Measurement<'_> {
    fn formula(&mut self, formula: Prop) -> Limited<usize> {
        let store = self.store;
        store.tick(1)?;
        let node = store.node(formula);
        // A negated bound is written as the opposite bound, and any other negation with `not`.
        let written = if matches!(node, Node::AtMost(..)) { formula } else { formula.positive() };
        if matches!(node, Node::Bool(_)) || !self.formulas.insert(written) {
            return Ok(1);
        }
        if let Some(length) = store.plain_literal_length(formula) {
            return Ok(length);
        }
        if node.form().is_some() {
            return self.atom(formula.positive());
        }
        let mut length = match node {
            Node::Exists(vars, _) => 1 + vars.len(),
            _ => node.operands().len() - 1,
        };
        for (at, &operand) in node.operands().iter().enumerate() {
            let keeps_sign = at == 0 && matches!(node, Node::Iff(_) | Node::Ite(_));
            length += deep(|| self.formula(operand.negate_if(formula.is_negated() && !keeps_sign)))?;
        }
        Ok(length)
    }

    fn atom(&mut self, atom: Prop) -> Limited<usize> {
        let mut side = self.wording.side(self.store, atom, self.store.budget())?;
        Ok(1 + match self.store.node(atom) {
            Node::AtMost(..) => self.summands(&side)? + bound_digits(&-side.constant),
            Node::Congruent { modulus, .. } => {
                let residue;
                (side.constant, residue) = shift_and_residue(&side.constant, modulus);
                1 + self.below(SpeltFactor::Mod(side, modulus.clone()))? + digits(&residue)
            }
            _ => self.summands(&side)? + digits(&side.constant),
        })
    }

    fn term(&mut self, term: &Linear) -> Limited<usize> {
        let spelling = self.wording.term(self.store, term, self.store.budget())?;
        self.sum(&spelling)
    }

    fn sum(&mut self, sum: &Spelling) -> Limited<usize> {
        Ok((self.summands(sum)? + digits(&sum.constant)).max(1))
    }

    fn summands(&mut self, sum: &Spelling) -> Limited<usize> {
        self.store.tick(1 + sum.summands.len())?;
        sum.summands.iter().map(|(id, coefficient)| Ok(summand_length(coefficient) + self.factor(*id)?)).sum()
    }

    fn factor(&mut self, id: FactorId) -> Limited<usize> {
        match self.wording.speller.factor(id) {
            SpeltFactor::Var(var) if self.store.is_plain(*var) => Ok(0),
            factor if self.factors.contains(factor) => Ok(0),
            factor => self.below(factor.clone()),
        }
    }

    /// What a factor costs beyond the 1 that each use of it pays.
    fn below(&mut self, factor: SpeltFactor) -> Limited<usize> {
        if !self.factors.insert(factor.clone()) {
            return Ok(0);
        }
        deep(|| match &factor {
            SpeltFactor::Div(dividend, divisor) | SpeltFactor::Mod(dividend, divisor) => {
                Ok(self.sum(dividend)? + digits(divisor))
            }
            SpeltFactor::Var(var) => self.conditional(*var),
        })
    }

    fn conditional(&mut self, var: Var) -> Limited<usize> {
        let store = self.store;
        let VarKind::Ite(condition, first, second) = store.kind(var) else { return Ok(0) };
        if let Some(operand) = store.as_absolute(var) {
            return self.term(operand);
        }
        let head = if store.as_extremum(var).is_some() { 0 } else { 1 + self.formula(*condition)? };
        Ok(head + self.term(first)? + self.term(second)?)
    }
}

fn digits(number: &Int) -> usize {
    match number.to_i64() {
        Some(small) => small.unsigned_abs().checked_ilog10().map_or(0, |log| log as usize + 1),
        // Decimal conversion is quadratic, and with so many digits one more does not matter.
        None if number.bits() > 1024 => (number.bits() as f64 * std::f64::consts::LOG10_2) as usize + 1,
        None => number.abs().to_string().len(),
    }
}

/// `t ≤ bound` is also `t < bound + 1`.
fn bound_digits(bound: &Int) -> usize {
    digits(bound).min(digits(&(bound + 1)))
}

fn summand_length(coefficient: &Int) -> usize {
    if coefficient.is_unit() { 1 } else { 1 + digits(coefficient) }
}

fn plain_length(sum: &Linear) -> usize {
    sum.terms().iter().map(|term| summand_length(&term.1)).sum()
}
