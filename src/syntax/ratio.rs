//! Terms with fractional coefficients, which all three syntaxes allow on the way to an integer or a comparison.

use super::arithmetic::{divisor, power, product};
use super::{Parsed, Span};
use crate::logic::{Linear, Store};
use crate::number::Int;

/// `numerator / denominator`, exactly. Invariant: in lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ratio {
    numerator: Linear,
    denominator: Int,
}

impl From<Linear> for Ratio {
    fn from(numerator: Linear) -> Ratio {
        Ratio { numerator, denominator: Int::ONE }
    }
}

impl std::ops::Neg for Ratio {
    type Output = Ratio;
    fn neg(self) -> Ratio {
        Ratio { numerator: -self.numerator, ..self }
    }
}

impl Ratio {
    /// For any denominator but zero.
    pub fn new(numerator: Linear, denominator: Int) -> Ratio {
        if denominator.is_one() {
            return numerator.into();
        }
        let common = numerator.content().gcd(&numerator.constant).gcd(&denominator);
        let common = if denominator.is_negative() { -common } else { common };
        Ratio {
            numerator: numerator.map(|number| number.div_floor(&common)),
            denominator: denominator.div_floor(&common),
        }
    }

    pub fn numerator(&self) -> &Linear {
        &self.numerator
    }

    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    /// The term itself, if its coefficients are whole.
    pub fn into_whole(self) -> Option<Linear> {
        self.denominator.is_one().then_some(self.numerator)
    }

    pub fn floor(&self, store: &mut Store) -> Linear {
        store.floor(&self.numerator, &self.denominator)
    }

    pub fn ceiling(&self, store: &mut Store) -> Linear {
        -store.floor(&-&self.numerator, &self.denominator)
    }

    /// The numerators of the terms over their least common denominator, and that denominator.
    pub fn align(store: &Store, terms: &[Ratio], span: Span) -> Parsed<(Vec<Linear>, Int)> {
        let mut common = Int::ONE;
        for term in terms {
            let missing = term.denominator.div_floor(&term.denominator.gcd(&common));
            common = times(store, &common, &missing, span)?;
        }
        let widened = |term: &Ratio| {
            product(store, &Linear::constant(common.div_floor(&term.denominator)), &term.numerator, span)
        };
        Ok((terms.iter().map(widened).collect::<Parsed<_>>()?, common))
    }

    pub fn sum(store: &Store, terms: &[Ratio], span: Span) -> Parsed<Ratio> {
        let (numerators, denominator) = Ratio::align(store, terms, span)?;
        let mut sum = super::Sum::default();
        numerators.iter().for_each(|numerator| sum.add(numerator));
        Ok(Ratio::new(sum.finish(store)?, denominator))
    }

    pub fn times(&self, store: &Store, factor: &Ratio, span: Span) -> Parsed<Ratio> {
        let numerator = product(store, &self.numerator, &factor.numerator, span)?;
        Ok(Ratio::new(numerator, times(store, &self.denominator, &factor.denominator, span)?))
    }

    /// `span` is that of the divisor.
    pub fn over(&self, store: &Store, by: &Ratio, span: Span) -> Parsed<Ratio> {
        let inverse =
            Ratio::new(Linear::constant(by.denominator.clone()), divisor(&by.numerator, span)?.clone());
        self.times(store, &inverse, span)
    }

    /// For an exponent that is not negative.
    pub fn power(&self, store: &Store, exponent: &Int, span: Span) -> Parsed<Ratio> {
        let denominator = power(store, &Linear::constant(self.denominator.clone()), exponent, span)?;
        Ok(Ratio::new(power(store, &self.numerator, exponent, span)?, denominator.constant))
    }
}

fn times(store: &Store, left: &Int, right: &Int, span: Span) -> Parsed<Int> {
    Ok(product(store, &Linear::constant(left.clone()), &Linear::constant(right.clone()), span)?.constant)
}
