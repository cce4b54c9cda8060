//! How each atom is written: the one choice that the printer and the measure share.

use super::{digits, summand_length};
use crate::logic::{Budget, Limited, Linear, Memo, Node, Prop, Speller, Spelling, SpeltFactor, Store};
use crate::number::Int;

/// Scaling is tried on atoms with at most so many floors. With more, the other coefficients only grow.
const FEW_FLOORS: usize = 2;

#[derive(Default)]
pub(crate) struct Wording {
    pub speller: Speller,
    sides: Memo<Prop, Spelling>,
    /// How often the speller was asked, which bounds what it holds.
    pub(super) uses: usize,
}

impl Wording {
    pub fn term(&mut self, store: &Store, term: &Linear, budget: &Budget) -> Limited<Spelling> {
        self.uses += 1;
        self.speller.spell(store, term, budget)
    }

    /// The `s` of `s ≤ 0`, of `s = 0` or of `m | s`, for an arithmetic atom that is not negated.
    pub fn side(&mut self, store: &Store, atom: Prop, budget: &Budget) -> Limited<Spelling> {
        if let Some(known) = self.sides.get(&atom) {
            return Ok(known.clone());
        }
        self.uses += 1;
        let side = match store.node(atom) {
            Node::AtMost(form, value) | Node::Equals(form, value) => {
                let is_bound = matches!(store.node(atom), Node::AtMost(..));
                self.comparison(store, &store.form(*form).clone().plus(-value), is_bound, budget)?
            }
            Node::Congruent { form, modulus, residue } => {
                let mut side = self.speller.spell_briefly(store, store.form(*form), modulus, budget)?;
                side.constant -= residue;
                side
            }
            _ => unreachable!("only arithmetic atoms have a side"),
        };
        self.sides.insert(atom, side.clone());
        Ok(side)
    }

    /// A comparison may be scaled, which can turn a floor into a remainder: seven times
    /// `3n ≤ 11·(2n div 7)` is `11·(2n mod 7) ≤ n`.
    fn comparison(
        &mut self,
        store: &Store,
        sum: &Linear,
        is_bound: bool,
        budget: &Budget,
    ) -> Limited<Spelling> {
        let mut best = self.speller.spell_briefly(store, sum, &Int::ZERO, budget)?;
        let floors =
            || sum.terms().iter().filter_map(|(var, factor)| Some((factor, store.as_floor(*var)?.1)));
        let common = floors().fold(Int::ZERO, |gcd, floor| gcd.gcd(floor.0));
        if is_bound
            && common > Int::ONE
            && let Some(divided) = self.divided(store, sum, &common, budget)?
            && self.shallow_length(&divided, 2) < self.shallow_length(&best, 2)
        {
            best = divided;
        }
        if floors().count() > FEW_FLOORS {
            return Ok(best);
        }
        for (factor, divisor) in
            floors().filter(|(factor, divisor)| !factor.is_unit() && !divisor.divides(factor))
        {
            let scale = divisor.div_floor(&divisor.gcd(factor));
            let mut scaled = self.speller.spell_briefly(store, &sum.scaled(&scale), &Int::ZERO, budget)?;
            let content = scaled.summands.iter().fold(Int::ZERO, |gcd, summand| gcd.gcd(&summand.1));
            if content > Int::ONE && (is_bound || content.divides(&scaled.constant)) {
                scaled.summands.iter_mut().for_each(|summand| summand.1 = summand.1.div_floor(&content));
                scaled.constant = scaled.constant.div_ceil(&content);
            }
            if self.shallow_length(&scaled, 2) < self.shallow_length(&best, 2) {
                best = scaled;
            }
        }
        Ok(best)
    }

    /// The store multiplies one floor of a bound out, and this puts it back: `t + d·s ≤ 0` is
    /// `⌈t/d⌉ + s ≤ 0`.
    fn divided(
        &mut self,
        store: &Store,
        sum: &Linear,
        divisor: &Int,
        budget: &Budget,
    ) -> Limited<Option<Spelling>> {
        let mut whole = sum.map(|number| number.exact_quotient(divisor).unwrap_or_default());
        let rest = sum.add_scaled(&-divisor, &whole);
        if rest.is_constant() {
            return Ok(None);
        }
        // ⌈t/d⌉ = -⌊-t/d⌋ = ⌊(t + d - 1)/d⌋
        let sign = if rest.leads_negative() { Int::MINUS_ONE } else { Int::ONE };
        let mut dividend = if rest.leads_negative() { -rest } else { rest.plus(divisor - 1) };
        whole.constant += &sign * dividend.constant.div_floor(divisor);
        dividend.constant = dividend.constant.modulo(divisor);
        let dividend = self.speller.spell_briefly(store, &dividend, &Int::ZERO, budget)?;
        let quotient = self.speller.quotient(dividend, divisor.clone());
        let mut side = self.speller.spell_briefly(store, &whole, &Int::ZERO, budget)?;
        let Err(at) = side.summands.binary_search_by_key(&quotient, |summand| summand.0) else {
            return Ok(None);
        };
        side.summands.insert(at, (quotient, sign));
        Ok(Some(side))
    }

    /// The length as a tree, down to `depth` nested divisions.
    fn shallow_length(&self, sum: &Spelling, depth: usize) -> usize {
        let below = |factor| match self.speller.factor(factor) {
            SpeltFactor::Div(dividend, divisor) | SpeltFactor::Mod(dividend, divisor) if depth > 0 => {
                self.shallow_length(dividend, depth - 1) + digits(divisor)
            }
            _ => 0,
        };
        let summands =
            sum.summands.iter().map(|(factor, coefficient)| summand_length(coefficient) + below(*factor));
        summands.sum::<usize>() + digits(&sum.constant)
    }
}

/// `(c, r)` such that `m | t + constant` is written `(t + c) mod m = r`. One of them is zero.
pub(crate) fn shift_and_residue(constant: &Int, modulus: &Int) -> (Int, Int) {
    let shift = constant.modulo(modulus);
    let residue = (-constant).modulo(modulus);
    if digits(&shift) < digits(&residue) { (shift, Int::ZERO) } else { (Int::ZERO, residue) }
}
