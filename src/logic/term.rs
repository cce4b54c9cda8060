//! Builds canonical floor and `ite` terms.

use super::{Linear, Prop, Signature, Store, Var, VarKind, deep};
use crate::number::Int;

/// Floors that `remainder_range` unfolds. Deeper nests are rare, and would make building quadratic.
const MOST_UNFOLDED: usize = 6;
/// Nested floors are flattened while the divisor stays this short. In a tower, each new floor would otherwise
/// be flattened through all the levels below it.
const MOST_FLATTENED_BITS: u64 = 256;

impl Store {
    /// `⌊dividend / divisor⌋` for a positive divisor.
    ///
    /// In a stored floor the coefficients are least remainders, the first one positive, and together
    /// coprime to the divisor; the constant lies in `0..divisor`.
    pub fn floor(&mut self, dividend: &Linear, divisor: &Int) -> Linear {
        debug_assert!(divisor.is_positive());
        let mut whole = dividend.map(|number| number.div_nearest(divisor));
        whole.constant = dividend.constant.div_floor(divisor);
        let rest = dividend.add_scaled(&-divisor, &whole);
        if rest.is_constant() {
            return whole;
        }
        &whole + &deep(|| self.floor_of_remainders(rest, divisor))
    }

    fn floor_of_remainders(&mut self, rest: Linear, divisor: &Int) -> Linear {
        // Building cannot fail. If this passes a limit, the next poll says so.
        _ = self.tick((2 + rest.terms().len()) * (2 + divisor.bits() as usize / 4));
        let common = rest.content().gcd(divisor);
        if !common.is_one() {
            return self.floor(&rest.map(|number| number.div_floor(&common)), &divisor.div_floor(&common));
        }
        if rest.leads_negative() {
            // ⌊-t/d⌋ = -⌊(t + d - 1)/d⌋
            return -self.floor(&(-rest).plus(divisor - 1), divisor);
        }
        if let Some((low, high)) = self.remainder_range(&rest)
            && low.div_floor(divisor) == high.div_floor(divisor)
        {
            return Linear::constant(low.div_floor(divisor));
        }
        if let Some((inner, inner_divisor)) = self.as_one_floor(&rest)
            && inner_divisor.bits() + divisor.bits() <= MOST_FLATTENED_BITS
        {
            return self.floor(&inner, &(inner_divisor * divisor));
        }
        Linear::var(self.intern_var(VarKind::Floor(rest, divisor.clone())))
    }

    /// `(t, d)` with `term = ⌊t/d⌋`, if the term has a floor with coefficient ±1.
    pub fn as_one_floor(&self, term: &Linear) -> Option<(Linear, Int)> {
        term.terms().iter().rev().find_map(|(var, sign)| {
            let (dividend, divisor) = self.as_floor(*var).filter(|_| sign.is_unit())?;
            let mut others = term.clone();
            others.remove(*var);
            let inner = if sign.is_one() { dividend.clone() } else { (-dividend).plus(divisor - 1) };
            Some((inner.add_scaled(divisor, &others), divisor.clone()))
        })
    }

    /// The dividend and the divisor, if `var` is a floor.
    pub fn as_floor(&self, var: Var) -> Option<(&Linear, &Int)> {
        if let VarKind::Floor(dividend, divisor) = self.kind(var) { Some((dividend, divisor)) } else { None }
    }

    /// SMT-LIB's `div`, for any divisor but zero.
    pub fn div(&mut self, dividend: &Linear, divisor: &Int) -> Linear {
        let quotient = self.floor(dividend, &divisor.abs());
        if divisor.is_negative() { -quotient } else { quotient }
    }

    /// SMT-LIB's `mod`, for any divisor but zero. It is never negative.
    pub fn modulo(&mut self, dividend: &Linear, divisor: &Int) -> Linear {
        dividend.add_scaled(&-divisor, &self.div(dividend, divisor))
    }

    /// `if condition then first else second`
    pub fn ite_term(&mut self, condition: Prop, first: Linear, second: Linear) -> Linear {
        if condition.is_negated() {
            return self.ite_term(!condition, second, first);
        }
        if condition == Prop::TRUE || first == second {
            return first;
        }
        Linear::var(self.intern_var(VarKind::Ite(condition, first, second)))
    }

    /// Bounds on a term that is a sum of remainders, such as `x - 3⌊x/3⌋`.
    ///
    /// Puts `(t - r)/d` with `0 ≤ r < d` for each `⌊t/d⌋`, and succeeds if all variables cancel.
    pub fn remainder_range(&self, term: &Linear) -> Option<(Int, Int)> {
        if !self.term_signature(term).meets(Signature::FLOOR) {
            return None;
        }
        // Invariant: scale·term lies in rest + [low, high].
        let (mut rest, mut scale, mut low, mut high) = (term.clone(), Int::ONE, Int::ZERO, Int::ZERO);
        for _ in 0..MOST_UNFOLDED {
            let newest = rest.vars().next_back()?;
            let (dividend, divisor) = self.as_floor(newest)?;
            let coefficient = rest.remove(newest);
            rest = rest.scaled(divisor).add_scaled(&coefficient, dividend);
            let reach = -coefficient * (divisor - 1);
            low = low * divisor + reach.clone().min(Int::ZERO);
            high = high * divisor + reach.max(Int::ZERO);
            scale *= divisor;
            if let Some(constant) = rest.as_constant() {
                return Some(((low + constant).div_ceil(&scale), (high + constant).div_floor(&scale)));
            }
        }
        None
    }
}
