//! The arithmetic that the parsers share, with the checks that keep it linear and of bounded size.

use num_bigint::BigInt;
use smallvec::SmallVec;

use super::{Failure, Flaw, Parsed, Span};
use crate::logic::{Limited, Linear, Store, Var};
use crate::number::Int;

/// Decimal conversion and gcds are quadratic and cannot be interrupted, so numbers have a limit.
const MOST_DIGITS: usize = 100_000;
const MOST_BITS: u64 = MOST_DIGITS as u64 * 10 / 3;
/// Named terms are held multiplied out. This many summands take about a gigabyte.
const MOST_HELD_SUMMANDS: usize = 40_000_000;

fn too_long(span: Span) -> Failure {
    span.refuse(format!("a number has more than {MOST_DIGITS} digits"))
}

/// The value of a run of ASCII digits.
#[inline]
pub(super) fn numeral(store: &Store, digits: &str, span: Span) -> Parsed<Int> {
    if let Ok(small) = digits.parse::<i64>() {
        return Ok(small.into());
    }
    if digits.len() > MOST_DIGITS {
        return Err(too_long(span));
    }
    store.tick(digits.len())?;
    digits.parse::<BigInt>().map(Int::from).map_err(|_| span.refuse("not a number"))
}

/// The machine words that a term's numbers take.
fn words(term: &Linear) -> usize {
    let numbers = term.terms().iter().map(|summand| &summand.1).chain([&term.constant]);
    numbers.map(|number| 1 + number.bits() as usize / 64).sum()
}

/// Adds many terms with one sort at the end, where adding them in pairs would be quadratic.
#[derive(Default)]
pub(crate) struct Sum {
    summands: SmallVec<[(Var, Int); 8]>,
    constant: Int,
}

impl Sum {
    pub fn add(&mut self, term: &Linear) {
        self.summands.extend(term.terms().iter().cloned());
        self.constant += &term.constant;
    }

    pub fn subtract(&mut self, term: &Linear) {
        self.summands.extend(term.terms().iter().map(|(var, coefficient)| (*var, -coefficient)));
        self.constant -= &term.constant;
    }

    pub fn finish(self, store: &Store) -> Limited<Linear> {
        let sum = Linear::new(self.summands, self.constant);
        store.tick(words(&sum))?;
        Ok(sum)
    }
}

pub(super) fn product(store: &Store, left: &Linear, right: &Linear, span: Span) -> Parsed<Linear> {
    let (factor, term) = match (left.as_constant(), right.as_constant()) {
        (Some(factor), _) => (factor, right),
        (_, Some(factor)) => (factor, left),
        _ => {
            let cause = "a product of variables is not linear; one factor must be a number";
            return Err(span.refuse_as(Flaw::Nonlinear, cause));
        }
    };
    let longest = term.terms().iter().map(|summand| summand.1.bits()).fold(term.constant.bits(), u64::max);
    if factor.bits() + longest > MOST_BITS {
        return Err(too_long(span));
    }
    store.tick(words(term) * (1 + factor.bits() as usize / 64))?;
    Ok(term.scaled(factor))
}

pub(super) fn not_a_linear_power(span: Span) -> Failure {
    span.refuse_as(Flaw::Nonlinear, "a power with variables is not linear; base and exponent must be numbers")
}

/// For an exponent that is not negative. `0^0` is 1.
pub(super) fn power(store: &Store, base: &Linear, exponent: &Int, span: Span) -> Parsed<Linear> {
    if exponent.is_zero() || exponent.is_one() {
        return Ok(if exponent.is_one() { base.clone() } else { Linear::constant(1) });
    }
    let base = base.as_constant().ok_or_else(|| not_a_linear_power(span))?;
    if base.is_zero() || base.is_unit() {
        return Ok(Linear::constant(if Int::from(2).divides(exponent) { base.abs() } else { base.clone() }));
    }
    let exponent = exponent.to_i64().and_then(|exponent| u32::try_from(exponent).ok());
    let least_bits = |exponent: u32| u64::from(exponent) * (base.abs().to_big().bits() - 1);
    let exponent =
        exponent.filter(|&exponent| least_bits(exponent) <= MOST_BITS).ok_or_else(|| too_long(span))?;
    store.tick(least_bits(exponent) as usize / 4)?;
    let result = Int::from(base.to_big().pow(exponent));
    if result.bits() > MOST_BITS { Err(too_long(span)) } else { Ok(Linear::constant(result)) }
}

pub(super) fn divisor(term: &Linear, span: Span) -> Parsed<&Int> {
    match term.as_constant() {
        None => {
            Err(span.refuse_as(Flaw::Nonlinear, "the divisor must be a number, not a term with variables"))
        }
        Some(number) if number.is_zero() => Err(span.refuse("the divisor is zero")),
        Some(number) => Ok(number),
    }
}

/// Counts the summands of the named terms that a parser holds, against the memory cap and its own limit.
#[derive(Default)]
pub(super) struct Held(usize);

impl Held {
    pub fn add(&mut self, store: &Store, term: &Linear, span: Span) -> Parsed<()> {
        self.0 += words(term);
        if self.0 > MOST_HELD_SUMMANDS {
            return Err(span.refuse(format!("the named terms have more than {MOST_HELD_SUMMANDS} summands")));
        }
        Ok(store.budget().fits(self.0 * size_of::<(Var, Int)>())?)
    }
}

pub(super) fn absolute(store: &mut Store, term: Linear) -> Linear {
    maximum(store, term.clone(), -term)
}

pub(crate) fn minimum(store: &mut Store, left: Linear, right: Linear) -> Linear {
    let ordered = store.at_most(&left, &right);
    store.ite_term(ordered, left, right)
}

pub(crate) fn maximum(store: &mut Store, left: Linear, right: Linear) -> Linear {
    let ordered = store.at_most(&right, &left);
    store.ite_term(ordered, left, right)
}
