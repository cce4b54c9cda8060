//! The terms that the variables of polynomials stand for.
//!
//! Mostly a symbol is one variable, floor or `ite` term. It may be any sum, such as a remainder. So equal
//! polynomials are equal functions, but not the other way round.

use super::fraction::Fraction;
use super::polynomial::{Indeterminate, Polynomial, Powers, Product};
use crate::logic::{Evaluator, Limited, Linear, Memo, Set, Store, Substitution};
use crate::number::Int;

#[derive(Default)]
pub(super) struct Indeterminates(Set<Linear>);

impl Indeterminates {
    pub fn symbol(&mut self, term: Linear) -> Indeterminate {
        Indeterminate(self.0.insert_full(term).0 as u32)
    }

    pub fn term(&self, symbol: Indeterminate) -> &Linear {
        &self.0[symbol.0 as usize]
    }

    /// With a symbol for each variable of the term.
    pub fn polynomial(&mut self, term: &Linear) -> Polynomial {
        let mut sum = Polynomial::constant(term.constant.clone().into());
        for (var, coefficient) in term.terms() {
            sum.add_monomial(
                Powers::from_slice(&[self.symbol(Linear::var(*var))]),
                coefficient.clone().into(),
            );
        }
        sum
    }

    /// The polynomial as a term, if it is linear. Its coefficients are whole.
    pub fn as_term(&self, polynomial: &Polynomial) -> Option<Linear> {
        polynomial.monomials().try_fold(Linear::default(), |sum, (powers, coefficient)| match powers[..] {
            [] => Some(sum.plus(coefficient.numerator().clone())),
            [symbol] => Some(sum.add_scaled(coefficient.numerator(), self.term(symbol))),
            _ => None,
        })
    }

    /// As [`Indeterminates::polynomial`], with `(t - t mod d)/d` for each `⌊t/d⌋`. In this form the terms that
    /// grow are apart from those that repeat, so much more cancels.
    pub fn with_remainders(&mut self, store: &mut Store, term: &Linear) -> Limited<Polynomial> {
        // Invariant: term = sum + rest/scale
        let mut sum = Polynomial::default();
        let mut rest = term.clone();
        let mut scale = Int::ONE;
        while let Some(&(floor, _)) = rest.terms().iter().rfind(|term| store.as_floor(term.0).is_some()) {
            let (dividend, divisor) = store.as_floor(floor).expect("it is a floor");
            let (dividend, divisor) = (dividend.clone(), divisor.clone());
            let coefficient = rest.remove(floor);
            rest = rest.scaled(&divisor).add_scaled(&coefficient, &dividend);
            scale *= &divisor;
            let remainder = if divisor == Int::from(2) && dividend.constant.is_one() {
                // (t + 1) mod 2 = 1 - t mod 2
                let even = self.symbol(store.modulo(&dividend.plus(-1), &divisor));
                Polynomial::from_iter([
                    (Powers::new(), Fraction::ONE),
                    (Powers::from_slice(&[even]), -&Fraction::ONE),
                ])
            } else {
                Polynomial::symbol(self.symbol(dividend.add_scaled(&-divisor, &Linear::var(floor))))
            };
            sum.add_scaled(store, &Fraction::new(-coefficient, scale.clone()), &remainder)?;
        }
        sum.add_scaled(store, &Fraction::new(Int::ONE, scale), &self.polynomial(&rest))?;
        Ok(sum)
    }

    /// A remainder `r` with the values `0..m` has `r·(r - 1)···(r - m + 1) = 0`, which removes its powers from `m` up.
    pub fn lower_powers(&self, store: &Store, mut polynomial: Polynomial) -> Limited<Polynomial> {
        let degree = polynomial.degree() as i64;
        for symbol in polynomial.symbols() {
            let Some((low, high)) = store.remainder_range(self.term(symbol)) else { continue };
            let Some(high) = high.to_i64().filter(|&high| low.is_zero() && high < degree) else { continue };
            let mut vanishing = vec![Int::ONE];
            for root in 0..=high {
                vanishing.insert(0, Int::ZERO);
                (1..vanishing.len())
                    .for_each(|at| vanishing[at - 1] = &vanishing[at - 1] - &vanishing[at] * root);
            }
            vanishing.pop();
            let mut coefficients = polynomial.coefficients(symbol);
            while coefficients.len() > vanishing.len() {
                let top = coefficients.pop().expect("there are more");
                for (coefficient, factor) in coefficients.iter_mut().rev().zip(vanishing.iter().rev()) {
                    coefficient.add_scaled(store, &Fraction::from(-factor), &top)?;
                }
            }
            polynomial = Polynomial::symbol(symbol).inserted_in(store, &coefficients)?;
        }
        Ok(polynomial)
    }

    /// `product` with another term for each symbol. A term that changes is multiplied out.
    pub fn rewrite(
        &mut self,
        store: &mut Store,
        product: &Product,
        mut change: impl FnMut(&mut Store, &Linear) -> Limited<Linear>,
    ) -> Limited<Product> {
        let mut images = Vec::new();
        for symbol in product.symbols() {
            let image = change(store, self.term(symbol))?;
            if image != *self.term(symbol) {
                images.push((symbol, self.polynomial(&image)));
            }
        }
        if images.is_empty() { Ok(product.clone()) } else { product.substitute(store, &images) }
    }

    /// With a symbol for each variable, and none for a sum.
    pub fn multiplied_out(&mut self, store: &Store, product: &Product) -> Limited<Product> {
        let image = |symbol: Indeterminate| (symbol, self.polynomial(&self.term(symbol).clone()));
        product.substitute(store, &Vec::from_iter(product.symbols().into_iter().map(image)))
    }

    pub fn substitute(
        &mut self,
        store: &mut Store,
        product: &Product,
        values: &mut Substitution,
    ) -> Limited<Product> {
        self.rewrite(store, product, |store, term| values.apply_to_term(store, term))
    }

    pub fn value(&self, store: &Store, product: &Product, point: &mut Evaluator) -> Limited<Fraction> {
        let mut values = Memo::<Indeterminate, Int>::default();
        let mut value_of = |symbol: Indeterminate| {
            Fraction::from(
                values.entry(symbol).or_insert_with(|| point.value(store, self.term(symbol))).clone(),
            )
        };
        let multiply =
            |value: Fraction, factor: &Polynomial| Ok(&value * &factor.value(store, &mut value_of)?);
        product.factors().iter().try_fold(product.scalar.clone(), multiply)
    }
}
