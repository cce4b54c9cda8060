//! Builds a graph of recipes into a store, in time linear in the graph.

use super::handle::Handle;
use super::var::vars_named;
use crate::api::Var;
use crate::logic::{Limited, Linear, Memo, Prop, Store, Substitution, deep};
use crate::number::Int;
use crate::syntax::{Expr, Sum, maximum, minimum};

/// What a recipe does with its parts. The public types see to it that their sorts are right.
pub(crate) enum Operation {
    Truth(bool),
    Number(Int),
    Var(Var),
    Not,
    And,
    Or,
    Iff,
    Ite,
    Exists(Box<[Box<str>]>),
    AtMost,
    Equal,
    Divisible(Int),
    Add,
    Scale(Int),
    Div(Int),
    Mod(Int),
    Min,
    Max,
}

pub(crate) fn build(root: &Handle, store: &mut Store) -> Limited<Expr> {
    let (mut uses, mut pending) = (Memo::<usize, u32>::default(), vec![root]);
    while let Some(handle) = pending.pop() {
        store.tick(4)?;
        let count = uses.entry(handle.address()).or_default();
        *count += 1;
        if *count == 1 {
            pending.extend(handle.parts());
        }
    }
    RecipeBuilder { store, uses, shared: Memo::default(), imports: Memo::default() }.value(root)
}

struct RecipeBuilder<'a> {
    store: &'a mut Store,
    uses: Memo<usize, u32>,
    shared: Memo<usize, Expr>,
    /// One import for each store that leaves come from, so that their common parts are copied once.
    imports: Memo<usize, Substitution>,
}

impl RecipeBuilder<'_> {
    fn is_shared(&self, handle: &Handle) -> bool {
        self.uses[&handle.address()] > 1
    }

    fn formula(&mut self, handle: &Handle) -> Limited<Prop> {
        self.value(handle).map(Expr::into_formula)
    }

    fn term(&mut self, handle: &Handle) -> Limited<Linear> {
        self.value(handle).map(Expr::into_term)
    }

    fn value(&mut self, handle: &Handle) -> Limited<Expr> {
        if let Some(value) = self.shared.get(&handle.address()) {
            return Ok(value.clone());
        }
        self.store.tick(8)?;
        let value = deep(|| match handle.operation() {
            Some(operation) => self.apply(operation, handle),
            None => self.import(handle),
        })?;
        if self.is_shared(handle) {
            self.shared.insert(handle.address(), value.clone());
        }
        Ok(value)
    }

    fn import(&mut self, handle: &Handle) -> Limited<Expr> {
        let stored = handle.stored();
        let address = std::sync::Arc::as_ptr(&stored.store).addr();
        if stored.whole && !self.imports.contains_key(&address) {
            return stored.load(self.imports.entry(address).or_default(), self.store);
        }
        stored.value.import(self.imports.entry(address).or_default(), &stored.store, self.store)
    }

    fn apply(&mut self, operation: &Operation, handle: &Handle) -> Limited<Expr> {
        let parts = handle.parts();
        Ok(match operation {
            Operation::Truth(truth) => Expr::Bool(Prop::constant(*truth)),
            Operation::Number(number) => Expr::Int(Linear::constant(number.clone())),
            Operation::Var(var) => {
                let var = var.load(self.store);
                Expr::var(self.store, var)
            }
            Operation::Not => Expr::Bool(!self.formula(&parts[0])?),
            Operation::And | Operation::Or => {
                Expr::Bool(self.junction(handle, matches!(operation, Operation::Or))?)
            }
            Operation::Add | Operation::Scale(_) => Expr::Int(self.sum(handle)?),
            Operation::Iff => {
                let (left, right) = (self.formula(&parts[0])?, self.formula(&parts[1])?);
                Expr::Bool(self.store.iff(left, right))
            }
            Operation::Ite => {
                match (self.formula(&parts[0])?, self.value(&parts[1])?, self.value(&parts[2])?) {
                    (condition, Expr::Bool(then), other) => {
                        Expr::Bool(self.store.ite(condition, then, other.into_formula()))
                    }
                    (condition, Expr::Int(then), other) => {
                        Expr::Int(self.store.ite_term(condition, then, other.into_term()))
                    }
                }
            }
            Operation::Exists(names) => {
                let body = self.formula(&parts[0])?;
                Expr::Bool(self.store.quantify(&vars_named(self.store, names), body)?)
            }
            _ => self.arithmetic(operation, parts)?,
        })
    }

    fn arithmetic(&mut self, operation: &Operation, parts: &[Handle]) -> Limited<Expr> {
        let left = self.term(&parts[0])?;
        let right = parts.get(1).map(|part| self.term(part)).transpose()?.unwrap_or_default();
        self.store.tick(left.terms().len() + right.terms().len())?;
        Ok(match operation {
            Operation::AtMost => Expr::Bool(self.store.at_most(&left, &right)),
            Operation::Equal => Expr::Bool(self.store.equal(&left, &right)),
            Operation::Divisible(modulus) => Expr::Bool(self.store.divisible(modulus, left)),
            Operation::Div(divisor) => Expr::Int(self.store.div(&left, divisor)),
            Operation::Mod(divisor) => Expr::Int(self.store.modulo(&left, divisor)),
            Operation::Min => Expr::Int(minimum(self.store, left, right)),
            Operation::Max => Expr::Int(maximum(self.store, left, right)),
            _ => unreachable!("not an operation on terms"),
        })
    }

    /// Flattens the nested junctions of the same kind that nothing else uses.
    fn junction(&mut self, handle: &Handle, is_or: bool) -> Limited<Prop> {
        let (mut operands, mut pending) = (Vec::new(), Vec::from_iter(handle.parts().iter().rev()));
        while let Some(part) = pending.pop() {
            match (part.operation(), is_or) {
                (Some(Operation::And), false) | (Some(Operation::Or), true) if !self.is_shared(part) => {
                    pending.extend(part.parts().iter().rev());
                }
                _ => operands.push(self.formula(part)?.negate_if(is_or)),
            }
        }
        Ok(self.store.and(operands).negate_if(is_or))
    }

    /// Flattens the nested sums and multiples that nothing else uses.
    fn sum(&mut self, handle: &Handle) -> Limited<Linear> {
        let (mut sum, mut pending) = (Sum::default(), vec![(Int::ONE, handle)]);
        while let Some((factor, part)) = pending.pop() {
            self.store.tick(1 + factor.bits() as usize / 64)?;
            match part.operation().filter(|_| part.address() == handle.address() || !self.is_shared(part)) {
                Some(Operation::Add) => {
                    pending.extend(part.parts().iter().rev().map(|inner| (factor.clone(), inner)))
                }
                Some(Operation::Scale(inner)) => pending.push((factor * inner, &part.parts()[0])),
                _ => sum.add(&self.term(part)?.scaled(&factor)),
            }
        }
        sum.finish(self.store)
    }
}
