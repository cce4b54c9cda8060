//! The table of terms, in which equal terms are one node.
//!
//! Five kinds of node and the variables are all there is. Each constructor returns a term with the
//! meaning that its name promises, after the few normal forms that stand here with their reasons.

use std::collections::HashMap;
use std::ops::Not;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::sum::{Id, Sum};
use crate::work::Work;
use crate::{Checked, require};

/// A Boolean node, or its negation.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    pub id: Id,
    pub negated: bool,
}

/// The empty conjunction, which is the first node of every table.
pub const TRUE: Literal = Literal { id: 0, negated: false };

impl Literal {
    pub fn of(id: Id) -> Literal {
        Literal { id, negated: false }
    }

    pub fn constant(value: bool) -> Literal {
        TRUE.negate_if(!value)
    }

    pub fn negate_if(self, condition: bool) -> Literal {
        Literal { id: self.id, negated: self.negated != condition }
    }
}

impl Not for Literal {
    type Output = Literal;
    fn not(self) -> Literal {
        self.negate_if(true)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    Int,
    Bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Int(Rc<Sum>),
    Bool(Literal),
}

impl From<Sum> for Term {
    fn from(sum: Sum) -> Term {
        Term::Int(Rc::new(sum))
    }
}

impl Term {
    pub fn sort(&self) -> Sort {
        if let Term::Int(_) = self { Sort::Int } else { Sort::Bool }
    }

    pub fn int(&self) -> Checked<&Sum> {
        if let Term::Int(sum) = self { Ok(sum) } else { Err("expected an Int, not a Bool".to_owned()) }
    }

    pub fn bool(&self) -> Checked<Literal> {
        if let Term::Bool(literal) = self {
            Ok(*literal)
        } else {
            Err("expected a Bool, not an Int".to_owned())
        }
    }

    /// The node, if the term is one node as it stands.
    pub fn as_node(&self) -> Option<Id> {
        match self {
            Term::Bool(literal) => (!literal.negated).then_some(literal.id),
            Term::Int(sum) => match &sum.multiples[..] {
                [(id, factor)] if factor.is_one() && sum.constant.is_zero() => Some(*id),
                _ => None,
            },
        }
    }
}

/// Where a variable comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A declaration or a binder of the claim.
    Claim,
    /// The rule `choose`. Such a variable stands for some value, where the others stand for any.
    Chosen,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Node {
    /// With its position among the variables.
    Variable(usize, Sort, Origin),
    /// `⌊sum / divisor⌋`, for a divisor above 1.
    Div(Sum, BigInt),
    /// The integer `if condition then first else second`.
    Ite(Literal, Sum, Sum),
    /// `sum ≤ 0`
    AtMostZero(Sum),
    /// The operands are sorted.
    And(Vec<Literal>),
    Exists(Vec<Id>, Literal),
}

impl Node {
    /// The nodes directly below this one.
    pub fn parts(&self) -> Vec<Id> {
        let nodes = |sum: &Sum| Vec::from_iter(sum.multiples.iter().map(|multiple| multiple.0));
        match self {
            Node::Variable(..) => Vec::new(),
            Node::Div(sum, _) | Node::AtMostZero(sum) => nodes(sum),
            Node::Ite(condition, first, second) => [vec![condition.id], nodes(first), nodes(second)].concat(),
            Node::And(operands) => operands.iter().map(|operand| operand.id).collect(),
            Node::Exists(variables, body) => [&variables[..], &[body.id]].concat(),
        }
    }
}

/// A node, and what occurs anywhere in it.
pub struct Entry {
    pub node: Rc<Node>,
    pub has_quantifier: bool,
    pub has_chosen: bool,
}

/// The units of work for keeping a node, without its parts.
const NODE_WEIGHT: usize = 60;

pub struct Terms {
    pub entries: Vec<Entry>,
    ids: HashMap<Rc<Node>, Id>,
    /// In the order in which they were made.
    pub variables: Vec<Term>,
    pub work: Work,
}

impl Terms {
    pub fn new() -> Terms {
        let truth = Entry { node: Rc::new(Node::And(Vec::new())), has_quantifier: false, has_chosen: false };
        Terms { entries: vec![truth], ids: HashMap::new(), variables: Vec::new(), work: Work::new() }
    }

    pub fn node(&self, id: Id) -> Rc<Node> {
        Rc::clone(&self.entries[id].node)
    }

    fn intern(&mut self, node: Node) -> Checked<Id> {
        if let Some(&id) = self.ids.get(&node) {
            return Ok(id);
        }
        let parts = node.parts();
        let numbers = match &node {
            Node::Div(sum, divisor) => sum.weight() + (divisor.bits() / 32) as usize,
            Node::Ite(_, first, second) => first.weight() + second.weight(),
            Node::AtMostZero(sum) => sum.weight(),
            _ => 0,
        };
        self.work.keep(NODE_WEIGHT + 4 * parts.len() + numbers)?;
        let below = |test: fn(&Entry) -> bool| parts.iter().any(|&part| test(&self.entries[part]));
        let entry = Entry {
            has_quantifier: matches!(node, Node::Exists(..)) || below(|entry| entry.has_quantifier),
            has_chosen: matches!(node, Node::Variable(.., Origin::Chosen)) || below(|entry| entry.has_chosen),
            node: Rc::new(node),
        };
        self.ids.insert(Rc::clone(&entry.node), self.entries.len());
        self.entries.push(entry);
        Ok(self.entries.len() - 1)
    }

    /// A variable that occurs in nothing so far.
    pub fn new_variable(&mut self, sort: Sort, origin: Origin) -> Checked<Term> {
        let id = self.intern(Node::Variable(self.variables.len(), sort, origin))?;
        let term = if sort == Sort::Int { Sum::node(id).into() } else { Term::Bool(Literal::of(id)) };
        self.variables.push(term.clone());
        Ok(term)
    }

    /// SMT-LIB's `div`, whose remainder is never negative.
    pub fn div(&mut self, dividend: &Sum, divisor: &BigInt) -> Checked<Sum> {
        require(!divisor.is_zero(), "division by zero")?;
        self.work.spend(dividend.weight())?;
        self.work.spend_on(&dividend.constant, divisor)?;
        let floor = match dividend.as_number() {
            Some(number) => Sum::number(number.div_floor(&divisor.abs())),
            None if divisor.abs().is_one() => dividend.clone(),
            None => Sum::node(self.intern(Node::Div(dividend.clone(), divisor.abs()))?),
        };
        // t = |d|·⌊t/|d|⌋ + r with 0 ≤ r < |d|, so the quotient by d has the sign of d as a factor.
        floor.times(&self.work, divisor.signum())
    }

    pub fn modulo(&mut self, dividend: &Sum, divisor: &BigInt) -> Checked<Sum> {
        let quotient = self.div(dividend, divisor)?;
        Sum::combine(&self.work, 0, [(BigInt::one(), dividend), (-divisor, &quotient)])
    }

    pub fn ite(&mut self, condition: Literal, first: &Sum, second: &Sum) -> Checked<Sum> {
        // Negating the condition swaps the branches.
        if condition.negated {
            return self.ite(!condition, second, first);
        }
        self.work.spend(first.weight() + second.weight())?;
        if condition == TRUE || first == second {
            return Ok(first.clone());
        }
        self.intern(Node::Ite(condition, first.clone(), second.clone())).map(Sum::node)
    }

    /// `sum ≤ 0`
    pub fn at_most_zero(&mut self, mut sum: Sum) -> Checked<Literal> {
        let Some((_, leading)) = sum.multiples.first() else {
            return Ok(Literal::constant(!sum.constant.is_positive()));
        };
        // For integers, t ≤ 0 is the negation of 1 - t ≤ 0. One of the two stands for both.
        if leading.is_negative() {
            return Ok(!self.at_most_zero(sum.opposite(&self.work)?)?);
        }
        // For integers, g·t + c ≤ 0 says the same as t + ⌈c/g⌉ ≤ 0.
        let mut gcd = leading.clone();
        for (_, coefficient) in &sum.multiples {
            self.work.spend_on(&gcd, coefficient)?;
            gcd = euclid(&self.work, coefficient.abs(), gcd)?;
        }
        self.work.spend_on(&gcd, &sum.constant)?;
        sum.multiples.iter_mut().for_each(|multiple| multiple.1 /= &gcd);
        sum.constant = sum.constant.div_ceil(&gcd);
        self.intern(Node::AtMostZero(sum)).map(Literal::of)
    }

    /// `left + gap ≤ right`
    pub fn at_most(&mut self, left: &Sum, gap: i32, right: &Sum) -> Checked<Literal> {
        self.at_most_zero(left.minus(&self.work, right, gap)?)
    }

    pub fn equal(&mut self, left: &Sum, right: &Sum) -> Checked<Literal> {
        let sides = vec![self.at_most(left, 0, right)?, self.at_most(right, 0, left)?];
        self.and(sides)
    }

    pub fn and(&mut self, mut operands: Vec<Literal>) -> Checked<Literal> {
        self.work.spend(2 * operands.len())?;
        // Order, repetition and `true` change nothing; `false` or an operand with its negation decides.
        operands.retain(|&operand| operand != TRUE);
        operands.sort_unstable();
        operands.dedup();
        if operands.contains(&!TRUE) || operands.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(!TRUE);
        }
        match operands[..] {
            [] => Ok(TRUE),
            [only] => Ok(only),
            _ => self.intern(Node::And(operands)).map(Literal::of),
        }
    }

    pub fn or(&mut self, operands: Vec<Literal>) -> Checked<Literal> {
        Ok(!self.and(operands.into_iter().map(Not::not).collect())?)
    }

    /// The Boolean `ite`, as `(condition → first) ∧ (¬condition → second)`.
    pub fn branch(&mut self, condition: Literal, first: Literal, second: Literal) -> Checked<Literal> {
        let cases = vec![self.or(vec![!condition, first])?, self.or(vec![condition, second])?];
        self.and(cases)
    }

    pub fn exists(&mut self, variables: &[Term], body: Literal) -> Checked<Literal> {
        let is_variable = |id: &Id| matches!(*self.entries[*id].node, Node::Variable(..));
        let ids: Option<Vec<Id>> = variables.iter().map(|term| term.as_node().filter(is_variable)).collect();
        let ids = ids.ok_or("only a variable can be bound")?;
        // Neither sort is empty, so a quantifier changes nothing about a constant.
        if ids.is_empty() || body.id == TRUE.id {
            return Ok(body);
        }
        self.intern(Node::Exists(ids, body)).map(Literal::of)
    }
}

/// The greatest common divisor of two numbers that are not negative, paid for step by step.
fn euclid(work: &Work, mut larger: BigInt, mut smaller: BigInt) -> Checked<BigInt> {
    while !smaller.is_zero() {
        work.spend(1 + (smaller.bits() / 512) as usize)?;
        larger %= &smaller;
        std::mem::swap(&mut larger, &mut smaller);
    }
    Ok(larger)
}
