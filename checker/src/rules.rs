//! The rules that derive clauses. A clause is a disjunction of literals.
//!
//! Invariant: whatever values the variables of the claim have, the chosen variables have values under
//! which all derived clauses hold. So a derived clause without a chosen variable holds everywhere.

use std::collections::HashSet;

use num_bigint::BigInt;
use num_traits::Signed;

use crate::substitute::{Replacements, substitute};
use crate::sum::Sum;
use crate::terms::{Literal, Node, Origin, TRUE, Term, Terms};
use crate::{Checked, require};

pub type Clause = Vec<Literal>;

pub struct Rules {
    pub terms: Terms,
    replacements: Replacements,
    /// By node and sign: the last round of `resolve` in which the literal was false.
    falsified: Vec<[u64; 2]>,
    round: u64,
}

impl Rules {
    pub fn new(terms: Terms) -> Rules {
        Rules { terms, replacements: Replacements::new(), falsified: Vec::new(), round: 0 }
    }

    /// A conjunction implies each of its operands, and all of them together imply it.
    pub fn gate(&self, clause: Clause) -> Checked<Clause> {
        let (gate, others) = clause.split_first().ok_or("the clause is empty")?;
        let Node::And(operands) = &*self.terms.node(gate.id) else {
            return Err("the first literal is not a conjunction or its negation".to_owned());
        };
        if gate.negated {
            let has_operand = others.iter().any(|other| operands.binary_search(other).is_ok());
            require(has_operand, "the clause has no operand of the conjunction")?;
        } else {
            let others: HashSet<Literal> = others.iter().copied().collect();
            let has_all = operands.iter().all(|&operand| others.contains(&!operand));
            require(has_all, "the clause lacks the negation of an operand")?;
        }
        Ok(clause)
    }

    /// `q = ⌊t/d⌋` has `d·q ≤ t < d·q + d`, and an `ite` equals the branch that its condition selects.
    pub fn define(&mut self, term: &Term) -> Checked<Clause> {
        let (terms, itself) = (&mut self.terms, term.int()?);
        let definition = match term.as_node().map(|id| terms.node(id)).as_deref() {
            Some(Node::Div(dividend, divisor)) => {
                let least = itself.times(&terms.work, divisor.clone())?;
                let beyond = least.minus(&terms.work, &Sum::default(), divisor.clone())?;
                let bounds = vec![terms.at_most(&least, 0, dividend)?, terms.at_most(dividend, 1, &beyond)?];
                terms.and(bounds)?
            }
            Some(Node::Ite(condition, first, second)) => {
                let (first, second) = (terms.equal(itself, first)?, terms.equal(itself, second)?);
                terms.branch(*condition, first, second)?
            }
            _ => return Err("the term is neither a `div` nor an `ite`".to_owned()),
        };
        Ok(vec![definition])
    }

    /// Were every literal false, a positive number would be a sum of terms that are at most zero.
    pub fn farkas(&self, weighted: Vec<(BigInt, Literal)>) -> Checked<Clause> {
        let work = &self.terms.work;
        let mut at_most_zero = Vec::new();
        for (multiplier, literal) in &weighted {
            require(multiplier.is_positive(), "a multiplier is not positive")?;
            let Node::AtMostZero(sum) = &*self.terms.node(literal.id) else {
                return Err("a literal is not an inequality".to_owned());
            };
            at_most_zero.push(if literal.negated { sum.times(work, 1)? } else { sum.opposite(work)? });
        }
        let total = Sum::combine(work, 0, weighted.iter().map(|pair| pair.0.clone()).zip(&at_most_zero))?;
        let number = total.as_number().ok_or("the variables do not cancel")?;
        require(number.is_positive(), "the inequalities add up to no contradiction")?;
        Ok(weighted.into_iter().map(|pair| pair.1).collect())
    }

    /// Were every literal false, each premise would force its one other literal, until one has none left.
    pub fn resolve(&mut self, clause: Clause, premises: &[&Clause]) -> Checked<Clause> {
        self.round += 1;
        self.falsified.resize(self.terms.entries.len(), [0; 2]);
        self.falsify(!TRUE);
        for &literal in &clause {
            // It has `true`, or a literal and its negation.
            if self.is_false(!literal) {
                return Ok(clause);
            }
            self.falsify(literal);
        }
        for (position, premise) in premises.iter().enumerate() {
            self.terms.work.spend(1 + premise.len() / 4)?;
            let mut open = premise.iter().copied().filter(|&literal| !self.is_false(literal));
            let Some(forced) = open.next() else { return Ok(clause) };
            if open.any(|other| other != forced) {
                return Err(format!("premise {} has two literals that are not false", position + 1));
            }
            self.falsify(!forced);
        }
        Err("the premises lead to no contradiction".to_owned())
    }

    fn falsify(&mut self, literal: Literal) {
        self.falsified[literal.id][usize::from(literal.negated)] = self.round;
    }

    fn is_false(&self, literal: Literal) -> bool {
        self.falsified[literal.id][usize::from(literal.negated)] == self.round
    }

    /// If the body holds for these terms, then it holds for some.
    pub fn instance(&mut self, quantified: Literal, values: &[Term]) -> Checked<Clause> {
        let (Node::Exists(variables, body), false) = (&*self.terms.node(quantified.id), quantified.negated)
        else {
            return Err(NOT_EXISTENTIAL.to_owned());
        };
        Ok(vec![quantified, !substitute(&mut self.terms, &self.replacements, variables, values, *body)?])
    }

    /// If the body holds for some values, new variables can have them: no earlier clause will notice.
    pub fn choose(&mut self, quantified: Literal) -> Checked<Clause> {
        let (Node::Exists(variables, body), false) = (&*self.terms.node(quantified.id), quantified.negated)
        else {
            return Err(NOT_EXISTENTIAL.to_owned());
        };
        let mut values = Vec::new();
        for &variable in variables {
            if let Node::Variable(_, sort, _) = *self.terms.node(variable) {
                values.push(self.terms.new_variable(sort, Origin::Chosen)?);
            }
        }
        Ok(vec![!quantified, substitute(&mut self.terms, &self.replacements, variables, &values, *body)?])
    }

    /// Two formulas that imply each other everywhere can stand for each other, under binders too.
    pub fn replace(
        &mut self,
        quantified: Literal,
        equivalent: Literal,
        both_ways: [&Clause; 2],
    ) -> Checked<()> {
        let (old, new) = (&self.terms.entries[quantified.id], &self.terms.entries[equivalent.id]);
        require(matches!(*old.node, Node::Exists(..)) && !quantified.negated, NOT_EXISTENTIAL)?;
        // This keeps replacements from forming a cycle.
        require(!new.has_quantifier, "the replacement has a quantifier")?;
        // The value of a chosen variable may depend on variables that a binder will change.
        require(!old.has_chosen && !new.has_chosen, "a formula has a chosen variable")?;
        self.terms.work.spend(both_ways[0].len() + both_ways[1].len())?;
        require(
            implies(both_ways[0], &[!quantified, equivalent]),
            "the first clause is not the implication",
        )?;
        require(implies(both_ways[1], &[quantified, !equivalent]), "the second clause is not the converse")?;
        self.replacements.insert(quantified.id, equivalent);
        Ok(())
    }
}

const NOT_EXISTENTIAL: &str = "the formula is not an `exists`";

/// A disjunction implies any that has all its literals.
pub fn implies(clause: &[Literal], wider: &[Literal]) -> bool {
    clause.iter().all(|literal| wider.contains(literal))
}
