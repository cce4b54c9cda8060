//! How much a reader has to read: each variable, digit and operator, but for `+`, `-`, `*` and `not`.

mod extremum;

pub(crate) use extremum::Extremum;

use super::{Item, Limited, Linear, Node, Prop, Seen, Store, VarKind};
use crate::number::Int;

impl Store {
    /// What occurs again costs 1 each further time.
    pub fn length(&self, formula: Prop) -> Limited<usize> {
        Ok(1 + self.length_below(vec![Item::Formula(formula.positive())])?)
    }

    pub fn term_length(&self, term: &Linear) -> Limited<usize> {
        Ok(sum_length(term).max(1) + self.length_below(term.vars().map(Item::Var).collect())?)
    }

    /// What the items cost beyond the 1 that each use of them pays.
    fn length_below(&self, mut pending: Vec<Item>) -> Limited<usize> {
        let (mut length, mut seen) = (0, Seen::default());
        while let Some(item) = pending.pop() {
            self.tick(2)?;
            if !seen.insert(item) {
                continue;
            }
            length += match item {
                Item::Formula(formula) => match self.node(formula) {
                    Node::AtMost(form, value) | Node::Equals(form, value) => {
                        sum_length(self.form(*form)) + digits(value)
                    }
                    Node::Congruent { form, modulus, residue } => {
                        1 + sum_length(self.form(*form)) + digits(modulus) + digits(residue)
                    }
                    node => 2 * node.operands().len().saturating_sub(1),
                },
                Item::Var(var) => match self.kind(var) {
                    VarKind::Plain(_) => 0,
                    VarKind::Floor(dividend, divisor) => sum_length(dividend) + digits(divisor),
                    VarKind::Ite(_, first, second) => {
                        2 + sum_length(first).max(1) + sum_length(second).max(1)
                    }
                },
            };
            self.for_each_part(item, |part| pending.push(part));
        }
        Ok(length)
    }
}

fn digits(number: &Int) -> usize {
    if number.is_zero() { 0 } else { number.abs().to_string().len() }
}

fn sum_length(sum: &Linear) -> usize {
    let summand = |coefficient: &Int| if coefficient.is_unit() { 1 } else { 1 + digits(coefficient) };
    sum.terms().iter().map(|term| summand(&term.1)).sum::<usize>() + digits(&sum.constant)
}
