//! Puts terms for the variables of a quantifier in its body.

use std::collections::{HashMap, HashSet};

use crate::sum::{Id, Sum};
use crate::terms::{Literal, Node, Term, Terms};
use crate::{Checked, require};

/// Quantified nodes, each with a quantifier-free formula that has the same value everywhere.
pub type Replacements = HashMap<Id, Literal>;

/// `body` with each value for its variable, and with its quantifiers replaced where they can be.
pub fn substitute(
    terms: &mut Terms,
    replacements: &Replacements,
    variables: &[Id],
    values: &[Term],
    body: Literal,
) -> Checked<Literal> {
    require(variables.len() == values.len(), "there must be one term for each variable")?;
    for (&variable, value) in variables.iter().zip(values) {
        let fits = matches!(*terms.node(variable), Node::Variable(_, sort, _) if sort == value.sort());
        require(fits, "a term has another sort than its variable")?;
    }
    let images = variables.iter().copied().zip(values.iter().cloned()).collect();
    Substitution { terms, replacements, variables, values, involved: None, images }.literal(body)
}

struct Substitution<'a> {
    terms: &'a mut Terms,
    replacements: &'a Replacements,
    variables: &'a [Id],
    values: &'a [Term],
    /// The variables, and every node in the values. Gathered at the first binder.
    involved: Option<HashSet<Id>>,
    images: HashMap<Id, Term>,
}

impl Substitution<'_> {
    fn literal(&mut self, literal: Literal) -> Checked<Literal> {
        Ok(self.image(literal.id)?.bool()?.negate_if(literal.negated))
    }

    fn sum(&mut self, sum: &Sum) -> Checked<Sum> {
        let images = sum.multiples.iter().map(|multiple| self.image(multiple.0));
        let images = images.collect::<Checked<Vec<Term>>>()?;
        let images = images.iter().map(Term::int).collect::<Checked<Vec<&Sum>>>()?;
        self.terms.work.spend(sum.weight())?;
        let factors = sum.multiples.iter().map(|multiple| multiple.1.clone());
        Sum::combine(&self.terms.work, sum.constant.clone(), factors.zip(images))
    }

    fn image(&mut self, id: Id) -> Checked<Term> {
        if let Some(image) = self.images.get(&id) {
            return Ok(image.clone());
        }
        self.terms.work.descend()?;
        let image = self.rebuild(id)?;
        self.terms.work.ascend();
        self.images.insert(id, image.clone());
        Ok(image)
    }

    fn rebuild(&mut self, id: Id) -> Checked<Term> {
        if let Some(&equivalent) = self.replacements.get(&id) {
            return self.literal(equivalent).map(Term::Bool);
        }
        Ok(match &*self.terms.node(id) {
            Node::Variable(position, ..) => self.terms.variables[*position].clone(),
            Node::Div(dividend, divisor) => {
                let dividend = self.sum(dividend)?;
                self.terms.div(&dividend, divisor)?.into()
            }
            Node::Ite(condition, first, second) => {
                let condition = self.literal(*condition)?;
                let (first, second) = (self.sum(first)?, self.sum(second)?);
                self.terms.ite(condition, &first, &second)?.into()
            }
            Node::AtMostZero(sum) => {
                let sum = self.sum(sum)?;
                Term::Bool(self.terms.at_most_zero(sum)?)
            }
            Node::And(operands) => {
                let operands =
                    operands.iter().map(|&operand| self.literal(operand)).collect::<Checked<_>>()?;
                Term::Bool(self.terms.and(operands)?)
            }
            Node::Exists(bound, body) => {
                // Such a binder would hide a variable from its value, or capture a part of a value.
                let involved = self.involved()?;
                require(!bound.iter().any(|id| involved.contains(id)), "a variable would be captured")?;
                let bound = bound.iter().map(|&id| self.image(id)).collect::<Checked<Vec<Term>>>()?;
                let body = self.literal(*body)?;
                self.terms.work.spend(bound.len())?;
                Term::Bool(self.terms.exists(&bound, body)?)
            }
        })
    }

    fn involved(&mut self) -> Checked<&HashSet<Id>> {
        if self.involved.is_none() {
            let (mut pending, mut seen) = (self.variables.to_vec(), HashSet::new());
            for value in self.values {
                match value {
                    Term::Bool(literal) => pending.push(literal.id),
                    Term::Int(sum) => {
                        self.terms.work.spend(sum.weight())?;
                        pending.extend(sum.multiples.iter().map(|multiple| multiple.0));
                    }
                }
            }
            while let Some(id) = pending.pop() {
                self.terms.work.spend(2)?;
                if seen.insert(id) {
                    pending.extend(self.terms.node(id).parts());
                }
            }
            self.involved = Some(seen);
        }
        Ok(self.involved.get_or_insert_default())
    }
}
