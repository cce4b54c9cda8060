//! Rust's operators on formulas, terms and variables, owned or borrowed.

use std::iter::Sum;
use std::ops::{
    Add, AddAssign, BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Mul, Neg, Not, Sub, SubAssign,
};

use super::recipe::Operation;
use crate::api::{Formula, Integer, Term, Var};

/// Implements `$trait` with any right operand that converts into `$right`.
macro_rules! binary {
    ($trait:ident $method:ident($right:ty) -> $output:ty, for $($left:ty),*: $apply:expr) => {$(
        impl<T: Into<$right>> $trait<T> for $left {
            type Output = $output;

            fn $method(self, other: T) -> $output {
                let apply: fn($output, $right) -> $output = $apply;
                apply(self.into(), other.into())
            }
        }
    )*};
}

binary!(BitAnd bitand(Formula) -> Formula, for Formula, &Formula, Var, &Var: |a, b| Formula::all([a, b]));
binary!(BitOr bitor(Formula) -> Formula, for Formula, &Formula, Var, &Var: |a, b| Formula::any([a, b]));
binary!(BitXor bitxor(Formula) -> Formula, for Formula, &Formula, Var, &Var: |a, b| !a.iff(b));
binary!(Add add(Term) -> Term, for Term, &Term, Var, &Var: |a, b| [a, b].into_iter().sum());
binary!(Sub sub(Term) -> Term, for Term, &Term, Var, &Var: |a, b| [a, -b].into_iter().sum());
binary!(Mul mul(Integer) -> Term, for Term, &Term, Var, &Var: scale);

fn scale(term: Term, factor: Integer) -> Term {
    Term::recipe(Operation::Scale(factor.0), [term.0])
}

macro_rules! unary {
    ($trait:ident $method:ident -> $output:ty, for $($operand:ty),*: $apply:expr) => {$(
        impl $trait for $operand {
            type Output = $output;

            fn $method(self) -> $output {
                let apply: fn($output) -> $output = $apply;
                apply(self.into())
            }
        }
    )*};
}

unary!(Not not -> Formula, for Formula, &Formula, Var, &Var: |a| Formula::recipe(Operation::Not, [a.0]));
unary!(Neg neg -> Term, for Term, &Term, Var, &Var: |a| scale(a, (-1).into()));

/// A number on the left is an `i64`. With a second type, `(2 * x).le(y)` could not be inferred.
macro_rules! after_number {
    ($($right:ty),*) => {$(
        impl Mul<$right> for i64 {
            type Output = Term;

            fn mul(self, term: $right) -> Term {
                scale(term.into(), self.into())
            }
        }

        impl Add<$right> for i64 {
            type Output = Term;

            fn add(self, term: $right) -> Term {
                Term::from(self) + term
            }
        }

        impl Sub<$right> for i64 {
            type Output = Term;

            fn sub(self, term: $right) -> Term {
                Term::from(self) - term
            }
        }
    )*};
}

after_number!(Term, &Term, Var, &Var);

macro_rules! assigning {
    ($($trait:ident $method:ident for $type:ty: $operator:ident),*) => {$(
        impl<T: Into<$type>> $trait<T> for $type {
            fn $method(&mut self, other: T) {
                *self = (&*self).$operator(other);
            }
        }
    )*};
}

assigning!(
    BitAndAssign bitand_assign for Formula: bitand,
    BitOrAssign bitor_assign for Formula: bitor,
    AddAssign add_assign for Term: add,
    SubAssign sub_assign for Term: sub
);

impl<T: Into<Term>> Sum<T> for Term {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Term {
        Term::recipe(Operation::Add, terms.map(|term| term.into().0))
    }
}
