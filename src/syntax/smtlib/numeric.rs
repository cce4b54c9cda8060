//! The built-in functions whose results are numbers, with z3's meaning.

use super::Operator;
use super::cases::{self, by_value};
use super::operand::{Argument, Operand};
use super::undefined::{self, ByZero};
use crate::logic::{Linear, Store};
use crate::number::Int;
use crate::syntax::arithmetic::{Sum, absolute, divisor, not_a_linear_power, power, product};
use crate::syntax::{Flaw, Parsed, Ratio, Span};

/// Makes integers of all the arguments. If one was a Real, they are now numerators over the denominator
/// that is returned. Sums, choices and comparisons do not mind a common positive factor.
#[inline]
pub(super) fn align(store: &mut Store, arguments: &mut [Argument], span: Span) -> Parsed<Option<Int>> {
    if arguments.iter().all(|argument| matches!(argument.value, Operand::Int(_))) {
        return Ok(None);
    }
    let is_real = has_real(arguments);
    let terms: Vec<Ratio> = arguments.iter().map(|argument| argument.value.to_ratio(store)).collect();
    let (numerators, denominator) = Ratio::align(store, &terms, span)?;
    arguments.iter_mut().zip(numerators).for_each(|(argument, term)| argument.value = Operand::Int(term));
    Ok(is_real.then_some(denominator))
}

/// The result of a function whose arguments went through [`align`].
#[inline]
pub(super) fn unaligned(numerator: Linear, denominator: Option<Int>) -> Operand {
    match denominator {
        None => Operand::Int(numerator),
        Some(denominator) => Ratio::new(numerator, denominator).into(),
    }
}

fn has_real(arguments: &[Argument]) -> bool {
    arguments.iter().any(|argument| matches!(argument.value, Operand::Real(_)))
}

/// The number of arguments has been checked.
pub(super) fn apply(
    operator: Operator,
    store: &mut Store,
    arguments: &mut [Argument],
    span: Span,
) -> Parsed<Operand> {
    use Operator::*;
    Ok(match operator {
        Plus | Minus | Abs => {
            let denominator = align(store, arguments, span)?;
            unaligned(additive(operator, store, arguments)?, denominator)
        }
        Times if arguments.is_empty() => Operand::Int(Linear::constant(1)),
        Times if has_real(arguments) => real_product(store, arguments, span)?.into(),
        Times | Div | Mod | Rem => {
            let mut result = arguments[0].take_integer(store);
            for argument in &mut arguments[1..] {
                let term = argument.take_integer(store);
                store.tick(8 + result.terms().len())?;
                result = match operator {
                    Times => cases::product(store, &result, &term, span)?,
                    _ => divide(operator, store, &result, &term, argument.span)?,
                };
            }
            Operand::Int(result)
        }
        Over => {
            let mut result = arguments[0].value.to_ratio(store);
            for argument in &arguments[1..] {
                let by = argument.value.to_ratio(store);
                result = real_quotient(store, &result, &by, argument.span)?;
            }
            result.into()
        }
        Power if has_real(arguments) => real_power(store, arguments, span)?.into(),
        Power => {
            let [base, exponent] = [0, 1].map(|at| arguments[at].take_integer(store));
            Operand::Int(integer_power(store, &base, &exponent, span)?)
        }
        ToReal => arguments[0].value.to_ratio(store).into(),
        ToInt => Operand::Int(arguments[0].take_integer(store)),
        _ => unreachable!("the other functions do not give numbers"),
    })
}

fn additive(operator: Operator, store: &mut Store, arguments: &mut [Argument]) -> Parsed<Linear> {
    if let [only] = arguments {
        let term = only.take_integer(store);
        return Ok(match operator {
            Operator::Abs => absolute(store, term),
            Operator::Minus => -term,
            _ => term,
        });
    }
    let mut sum = Sum::default();
    for (at, argument) in arguments.iter().enumerate() {
        let term = argument.term()?;
        if operator == Operator::Minus && at > 0 { sum.subtract(term) } else { sum.add(term) }
    }
    Ok(sum.finish(store)?)
}

/// `div`, `mod`, or `rem`, which is `mod` with the sign of the divisor.
fn divide(
    operator: Operator,
    store: &mut Store,
    dividend: &Linear,
    by: &Linear,
    span: Span,
) -> Parsed<Linear> {
    let by_number = |store: &mut Store, by: &Int| {
        Ok(match operator {
            Operator::Div if by.is_zero() => undefined::by_zero(store, ByZero::Quotient, dividend),
            _ if by.is_zero() => undefined::by_zero(store, ByZero::Remainder, dividend),
            Operator::Div => store.div(dividend, by),
            Operator::Rem if by.is_negative() => -store.modulo(dividend, by),
            _ => store.modulo(dividend, by),
        })
    };
    match cases::values(store, by)? {
        Some(values) => by_value(store, by, &values, by_number),
        None => by_number(store, divisor(by, span)?),
    }
}

/// For a negative `n`, `b^n` is `1 div b^-n`.
fn integer_power(store: &mut Store, base: &Linear, exponent: &Linear, span: Span) -> Parsed<Linear> {
    if base.as_constant().is_some_and(Int::is_one) {
        return Ok(base.clone());
    }
    let exponents = cases::values(store, exponent)?.ok_or_else(|| not_a_linear_power(span))?;
    let bases = cases::values(store, base)?;
    by_value(store, exponent, &exponents, |store, exponent| {
        let raise = |store: &mut Store, base: &Linear| {
            let raised = power(store, base, &exponent.abs(), span)?;
            match exponent.is_negative() {
                true => divide(Operator::Div, store, &Linear::constant(1), &raised, span),
                false => Ok(raised),
            }
        };
        match &bases {
            Some(bases) => {
                by_value(store, base, bases, |store, base| raise(store, &Linear::constant(base.clone())))
            }
            None => raise(store, base),
        }
    })
}

fn real_product(store: &mut Store, arguments: &[Argument], span: Span) -> Parsed<Ratio> {
    let mut result = Ratio::from(Linear::constant(1));
    for argument in arguments {
        let factor = argument.value.to_ratio(store);
        let numerator = cases::product(store, result.numerator(), factor.numerator(), span)?;
        let scale = Ratio::new(Linear::constant(1), factor.denominator().clone());
        result = Ratio::new(numerator, result.denominator().clone()).times(store, &scale, span)?;
    }
    Ok(result)
}

/// With `m` a common multiple of the values `v` of the divisor's numerator, `t/v = t·(m/v) / m`.
fn real_quotient(store: &mut Store, dividend: &Ratio, by: &Ratio, span: Span) -> Parsed<Ratio> {
    let Some(values) = cases::values(store, by.numerator())? else { return dividend.over(store, by, span) };
    if values.iter().any(Int::is_zero) {
        return Err(span.refuse_as(Flaw::Nonlinear, undefined::UNDEFINED));
    }
    let inverses: Vec<Ratio> =
        values.iter().map(|value| Ratio::new(Linear::constant(1), value.clone())).collect();
    let multiple = Ratio::align(store, &inverses, span)?.1;
    let numerator = by_value(store, by.numerator(), &values, |store, value| {
        product(store, dividend.numerator(), &Linear::constant(multiple.div_floor(value)), span)
    })?;
    let scale = Ratio::new(Linear::constant(by.denominator().clone()), multiple);
    Ratio::new(numerator, dividend.denominator().clone()).times(store, &scale, span)
}

fn real_power(store: &mut Store, arguments: &[Argument], span: Span) -> Parsed<Ratio> {
    let base = arguments[0].value.to_ratio(store);
    let Some(exponent) = arguments[1].value.to_ratio(store).into_whole() else {
        return Err(arguments[1].span.refuse("roots are not supported; the exponent must be whole"));
    };
    let exponent = exponent.as_constant().ok_or_else(|| not_a_linear_power(span))?;
    let raised = base.power(store, &exponent.abs(), span)?;
    match exponent.is_negative() {
        true => real_quotient(store, &Linear::constant(1).into(), &raised, span),
        false => Ok(raised),
    }
}
