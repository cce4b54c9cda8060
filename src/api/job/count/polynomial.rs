//! The public polynomial: the value of a count on one piece, to be taken apart.

use std::fmt;
use std::sync::Arc;

use super::Count;
use crate::api::value::handle::Stored;
use crate::api::{Integer, Term};
use crate::count::{Piecewise, Quotient, Summand};
use crate::logic::{Prop, Store};
use crate::syntax::Expr;

/// A sum of [`Monomial`]s, divided by a positive number and rounded down.
///
/// Its variables are [`Term`]s, which may have `div`, `mod`, `min` and `max` in them. Linear factors stay
/// whole: `n*(n + 1) div 2` has the denominator 2 and one monomial, with the factors `n` and `n + 1`.
#[derive(Clone)]
pub struct Polynomial {
    pub(super) store: Arc<Store>,
    pub(super) value: Quotient,
}

/// A number times powers of terms.
#[derive(Clone, Debug)]
pub struct Monomial {
    coefficient: Integer,
    factors: Vec<(Term, u32)>,
}

impl Polynomial {
    /// What the sum of the monomials is divided by.
    pub fn denominator(&self) -> Integer {
        Integer(self.value.denominator.clone())
    }

    /// The summands of the numerator. A product of sums is multiplied out as the iterator advances.
    pub fn monomials(&self) -> impl Iterator<Item = Monomial> {
        let sums = &self.value.sums;
        // One summand of each sum, counted up like the digits of a number.
        let next = |choice: &Vec<usize>| {
            let digit = (0..sums.len()).rfind(|&at| choice[at] + 1 < sums[at].len())?;
            let mut next = choice.clone();
            next[digit] += 1;
            next[digit + 1..].fill(0);
            Some(next)
        };
        std::iter::successors(Some(vec![0; sums.len()]), next).map(move |choice| {
            let mut product = self.value.leading.clone();
            for (sum, at) in sums.iter().zip(choice) {
                product.coefficient *= &sum[at].coefficient;
                sum[at].powers.iter().for_each(|(term, exponent)| product.multiply(term.clone(), *exponent));
            }
            self.monomial(product)
        })
    }

    fn monomial(&self, summand: Summand) -> Monomial {
        let factor = |(term, exponent)| {
            let stored = Stored::within(&self.store, Expr::Int(term));
            (Term(stored.into()), exponent)
        };
        Monomial {
            coefficient: Integer(summand.coefficient),
            factors: summand.powers.into_iter().map(factor).collect(),
        }
    }
}

impl Monomial {
    /// Never zero.
    pub fn coefficient(&self) -> &Integer {
        &self.coefficient
    }

    /// Distinct terms, each with its positive exponent.
    pub fn factors(&self) -> impl ExactSizeIterator<Item = (&Term, u32)> {
        self.factors.iter().map(|(term, exponent)| (term, *exponent))
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = Piecewise { infinite: Prop::FALSE, pieces: vec![(Prop::TRUE, self.value.clone())] };
        fmt::Display::fmt(&Count { store: Arc::clone(&self.store), value }, out)
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Polynomial({self})")
    }
}
