//! A finished count: polynomials in terms of the store, on disjoint regions.

use crate::logic::{Evaluator, Limited, Linear, Memo, Prop, Store};
use crate::number::Int;

/// Zero outside its pieces and its infinite region.
#[derive(Clone, Debug)]
pub(crate) struct Piecewise {
    pub infinite: Prop,
    pub pieces: Vec<(Prop, Quotient)>,
}

/// `⌊leading·Π sums / denominator⌋`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Quotient {
    /// The number and the linear factors.
    pub leading: Summand,
    pub sums: Vec<Vec<Summand>>,
    /// Positive.
    pub denominator: Int,
}

/// A number times powers of terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Summand {
    pub coefficient: Int,
    pub powers: Vec<(Linear, u32)>,
}

impl Summand {
    pub fn term(term: Linear) -> Summand {
        let mut summand = Summand { coefficient: Int::ONE, powers: Vec::new() };
        summand.multiply(term, 1);
        summand
    }

    pub fn multiply(&mut self, term: Linear, exponent: u32) {
        match (term.as_constant(), self.powers.iter_mut().find(|power| power.0 == term)) {
            (Some(number), _) => (0..exponent).for_each(|_| self.coefficient *= number),
            (None, Some(power)) => power.1 += exponent,
            (None, None) => self.powers.push((term, exponent)),
        }
    }

    fn value(&self, store: &Store, point: &mut Evaluator) -> Int {
        self.powers.iter().fold(self.coefficient.clone(), |product, (term, exponent)| {
            let base = point.value(store, term);
            (0..*exponent).fold(product, |product, _| product * &base)
        })
    }
}

impl Quotient {
    pub fn summands(&self) -> impl Iterator<Item = &Summand> {
        std::iter::once(&self.leading).chain(self.sums.iter().flatten())
    }

    pub fn terms(&self) -> impl Iterator<Item = &Linear> {
        self.summands().flat_map(|summand| &summand.powers).map(|power| &power.0)
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Linear> {
        let summands = std::iter::once(&mut self.leading).chain(self.sums.iter_mut().flatten());
        summands.flat_map(|summand| &mut summand.powers).map(|power| &mut power.0)
    }

    pub fn value(&self, store: &Store, point: &mut Evaluator) -> Int {
        let leading = self.leading.value(store, point);
        let total = |sum: &Vec<Summand>| {
            sum.iter().fold(Int::ZERO, |total, summand| total + summand.value(store, point))
        };
        self.sums.iter().map(total).fold(leading, |product, sum| product * sum).div_floor(&self.denominator)
    }

    /// In the measure of [`Store::length`], with the lengths of terms that are `known`.
    pub fn length(&self, store: &Store, known: &mut Memo<Linear, usize>) -> Limited<usize> {
        let digits = |number: &Int| if number.is_unit() { 0 } else { 1 + number.bits() as usize * 3 / 10 };
        let mut length = 2 * digits(&self.denominator);
        for summand in self.summands() {
            length += digits(&summand.coefficient).max(usize::from(summand.powers.is_empty()));
            for (term, exponent) in &summand.powers {
                if !known.contains_key(term) {
                    known.insert(term.clone(), store.term_length(term)?);
                }
                length += known[term] + usize::from(*exponent > 1);
            }
        }
        Ok(length)
    }
}

impl Piecewise {
    /// `None` where it is infinite.
    pub fn value(&self, store: &Store, point: &mut Evaluator) -> Option<Int> {
        if point.holds(store, self.infinite) {
            return None;
        }
        let piece = self.pieces.iter().find(|piece| point.holds(store, piece.0));
        Some(piece.map_or(Int::ZERO, |piece| piece.1.value(store, point)))
    }
}
