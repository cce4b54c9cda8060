//! The values of terms, and the conversions between their sorts that z3 makes unasked.

use super::sort::WrittenSort;
use crate::logic::{Linear, Prop, Store};
use crate::syntax::{Expr, Failure, Parsed, Ratio, Span};

/// What an SMT-LIB term denotes. A Real has only integer variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Bool(Prop),
    Int(Linear),
    Real(Box<Ratio>),
}

impl From<Expr> for Operand {
    fn from(value: Expr) -> Operand {
        match value {
            Expr::Bool(formula) => Operand::Bool(formula),
            Expr::Int(term) => Operand::Int(term),
        }
    }
}

impl From<Ratio> for Operand {
    fn from(term: Ratio) -> Operand {
        Operand::Real(Box::new(term))
    }
}

impl Operand {
    pub(super) fn sort(&self) -> WrittenSort {
        match self {
            Operand::Bool(_) => WrittenSort::Bool,
            Operand::Int(_) => WrittenSort::Int,
            Operand::Real(_) => WrittenSort::Real,
        }
    }

    /// The value, and of a Real its numerator.
    pub fn skeleton(&self) -> Expr {
        match self {
            Operand::Bool(formula) => Expr::Bool(*formula),
            Operand::Int(term) => Expr::Int(term.clone()),
            Operand::Real(term) => Expr::Int(term.numerator().clone()),
        }
    }

    /// As a number. A Boolean is 1 or 0.
    pub fn to_ratio(&self, store: &mut Store) -> Ratio {
        match self {
            Operand::Bool(formula) => store.ite_term(*formula, Linear::constant(1), Linear::default()).into(),
            Operand::Int(term) => term.clone().into(),
            Operand::Real(term) => (**term).clone(),
        }
    }
}

/// A term with its place in the text.
pub(super) struct Argument {
    pub value: Operand,
    pub span: Span,
}

impl Argument {
    #[cold]
    fn mismatch(&self, wanted: &str) -> Failure {
        let found = match self.value {
            Operand::Bool(_) => "a Bool",
            Operand::Int(_) => "an Int",
            Operand::Real(_) => "a Real",
        };
        self.span.refuse(format!("expected a term of sort {wanted}, but this is {found}"))
    }

    #[inline]
    pub fn formula(&self) -> Parsed<Prop> {
        if let Operand::Bool(formula) = self.value { Ok(formula) } else { Err(self.mismatch("Bool")) }
    }

    #[inline]
    pub fn term(&self) -> Parsed<&Linear> {
        if let Operand::Int(term) = &self.value { Ok(term) } else { Err(self.mismatch("Int")) }
    }

    /// Moves the term out as an integer. A Boolean is 1 or 0, and a Real is rounded down.
    #[inline]
    pub fn take_integer(&mut self, store: &mut Store) -> Linear {
        match &mut self.value {
            Operand::Int(term) => std::mem::take(term),
            other => other.to_ratio(store).floor(store),
        }
    }

    /// Checks the sort. An Int may stand for a Real, and becomes one.
    pub fn ascribe(&mut self, sort: WrittenSort) -> Parsed<()> {
        match (sort, &mut self.value) {
            (WrittenSort::Bool, _) => self.formula().map(drop),
            (WrittenSort::Int, _) => self.term().map(drop),
            (WrittenSort::Real, Operand::Real(_)) => Ok(()),
            (WrittenSort::Real, Operand::Int(term)) => {
                self.value = Ratio::from(std::mem::take(term)).into();
                Ok(())
            }
            (WrittenSort::Real, _) => Err(self.mismatch("Real")),
            _ => sort.of_variable(self.span).map(drop),
        }
    }
}
