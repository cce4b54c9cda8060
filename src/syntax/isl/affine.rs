//! Reads the terms of isl's notation. They are exact fractions until `floor` or `ceil` rounds them.
//!
//! isl groups in its own way, and this follows it: a number takes a whole factor, so `2i mod 3` is
//! `2*(i mod 3)`; and the sign of a summand belongs to a number but not to a name, so `-7 mod 3` is 2
//! while `-i mod 3` is `-(i mod 3)`, and `0 - 7 mod 3` is -1.

use super::lexer::Token;
use super::parser::{Parser, Reading};
use crate::logic::{Linear, Prop};
use crate::number::Int;
use crate::syntax::arithmetic::{maximum, minimum, numeral, power};
use crate::syntax::{Parsed, Ratio, Span};

impl Parser<'_, '_> {
    pub(super) fn affine(&mut self) -> Parsed<Ratio> {
        let start = self.span;
        let reading = self.nested(Self::sum)?;
        self.as_affine(reading, start)
    }

    pub(super) fn as_affine(&self, reading: Reading, start: Span) -> Parsed<Ratio> {
        match reading {
            Reading::Affine(term) => Ok(term),
            Reading::Formula(_) => Err(self.since(start).refuse("expected a term, but this is a formula")),
        }
    }

    /// A formula only if it is one in parentheses, and stands alone.
    pub(super) fn sum(&mut self) -> Parsed<Reading> {
        let start = self.span;
        let first = self.summand()?;
        if !self.is_at("+") && !self.is_at("-") {
            return Ok(first);
        }
        let mut summands = vec![self.as_affine(first, start)?];
        while let Token::Sign(sign @ ("+" | "-")) = self.token {
            self.advance()?;
            let (summand_start, summand) = (self.span, self.summand()?);
            let term = self.as_affine(summand, summand_start)?;
            summands.push(if sign == "-" { -term } else { term });
        }
        Ok(Reading::Affine(Ratio::sum(self.store, &summands, self.since(start))?))
    }

    /// Takes any number of signs, and says whether they negate.
    fn signs(&mut self) -> Parsed<bool> {
        let mut negate = false;
        while let Token::Sign(sign @ ("+" | "-")) = self.token {
            negate ^= sign == "-";
            self.advance()?;
        }
        Ok(negate)
    }

    fn summand(&mut self) -> Parsed<Reading> {
        let (start, is_negative) = (self.span, self.signs()?);
        if let Token::Number(_) = self.token {
            return self.multiple(is_negative);
        }
        let factor = self.factor()?;
        Ok(if is_negative { Reading::Affine(-self.as_affine(factor, start)?) } else { factor })
    }

    /// A number, and the factor that it multiplies if there is one.
    fn multiple(&mut self, is_negative: bool) -> Parsed<Reading> {
        let (start, number) = (self.span, self.number()?);
        let mut term = Ratio::from(Linear::constant(if is_negative { -number } else { number }));
        let is_touching = matches!(
            self.token,
            Token::Name(_) | Token::Sign("(" | "floor" | "ceil" | "floord" | "ceild" | "min" | "max")
        );
        if is_touching || self.accept("*")? {
            term = if self.signs()? { -term } else { term };
            let factor = self.nested(Self::summand)?;
            term = term.times(self.store, &self.as_affine(factor, start)?, self.since(start))?;
        }
        self.suffixes(term, start).map(Reading::Affine)
    }

    /// Digits, perhaps with an exponent.
    fn number(&mut self) -> Parsed<Int> {
        let (start, base) = (self.span, self.digits()?);
        if !self.accept("^")? {
            return Ok(base);
        }
        let exponent = self.digits()?;
        Ok(power(self.store, &Linear::constant(base), &exponent, self.since(start))?.constant)
    }

    fn digits(&mut self) -> Parsed<Int> {
        let Token::Number(digits) = self.token else { return Err(self.expected("a number")) };
        let number = numeral(self.store, digits, self.span)?;
        self.advance().map(|()| number)
    }

    fn divisor(&mut self) -> Parsed<Ratio> {
        let start = self.span;
        if !matches!(self.token, Token::Number(_)) {
            return Err(self.expected("a positive number as the divisor"));
        }
        let number = self.number()?;
        if number.is_zero() {
            Err(self.since(start).refuse("the divisor is zero"))
        } else {
            Ok(Linear::constant(number).into())
        }
    }

    /// After a factor: `mod m`; or some of `* c`, `/ c` and `// c`, in this order.
    fn suffixes(&mut self, mut term: Ratio, start: Span) -> Parsed<Ratio> {
        if self.accept("mod")? {
            let (modulus, span) = (self.divisor()?, self.since(start));
            let quotient = Ratio::from(term.over(self.store, &modulus, span)?.floor(self.store));
            return Ratio::sum(self.store, &[term, -quotient.times(self.store, &modulus, span)?], span);
        }
        if self.accept("*")? {
            let is_negative = self.accept("-")?;
            if !matches!(self.token, Token::Number(_)) {
                return Err(start
                    .to(self.span)
                    .refuse("one factor of a product must be a number, written in digits"));
            }
            let number = self.number()?;
            let factor = Linear::constant(if is_negative { -number } else { number });
            term = term.times(self.store, &factor.into(), self.since(start))?;
        }
        for (sign, rounds) in [("/", false), ("//", true)] {
            if self.accept(sign)? {
                let divisor = self.divisor()?;
                term = term.over(self.store, &divisor, self.since(start))?;
                term = if rounds { term.floor(self.store).into() } else { term };
            }
        }
        Ok(term)
    }

    fn factor(&mut self) -> Parsed<Reading> {
        let (start, token) = (self.span, self.token);
        let term = match token {
            Token::Name(name) => {
                let cause =
                    "this name is not declared; a parameter goes before the braces, as in `[n] -> { … }`";
                let var = self.lookup(name).ok_or_else(|| start.refuse(cause))?;
                self.advance().map(|()| Linear::var(var).into())?
            }
            Token::Sign("(") => match self.parenthesis()? {
                Reading::Affine(term) => term,
                formula => return Ok(formula),
            },
            Token::Sign("[") => {
                self.advance()?;
                let term = self.affine()?;
                self.expect("]")?;
                term.floor(self.store).into()
            }
            Token::Sign(function @ ("floor" | "ceil" | "floord" | "ceild" | "min" | "max")) => {
                self.call(function)?
            }
            _ => return Err(self.expected("a term or a formula")),
        };
        self.suffixes(term, start).map(Reading::Affine)
    }

    fn call(&mut self, function: &str) -> Parsed<Ratio> {
        let start = self.span;
        self.advance()?;
        self.expect("(")?;
        let mut terms = vec![self.affine()?];
        if matches!(function, "floord" | "ceild") {
            self.expect(",")?;
            let divisor = self.divisor()?;
            terms[0] = terms[0].over(self.store, &divisor, self.since(start))?;
        }
        while matches!(function, "min" | "max") && self.accept(",")? {
            terms.push(self.affine()?);
        }
        self.expect(")")?;
        let choose = match function {
            "floor" | "floord" => return Ok(terms[0].floor(self.store).into()),
            "ceil" | "ceild" => return Ok(terms[0].ceiling(self.store).into()),
            "min" => minimum,
            _ => maximum,
        };
        let terms = self.whole(&terms, self.since(start))?;
        Ok(terms.into_iter().reduce(|left, right| choose(self.store, left, right)).unwrap_or_default().into())
    }

    /// Where isl orders fractions, it leaves gaps: its `min(n/2, 3)` has no value at 7.
    pub(super) fn whole(&self, terms: &[Ratio], span: Span) -> Parsed<Vec<Linear>> {
        let whole = terms.iter().map(|term| term.clone().into_whole()).collect::<Option<_>>();
        whole.ok_or_else(|| span.refuse("this takes integers; round a fraction with `floor` or `ceil` first"))
    }

    fn parenthesis(&mut self) -> Parsed<Reading> {
        let start = self.span;
        self.advance()?;
        let was_in_element = std::mem::take(&mut self.is_in_element);
        let inner = match self.expression()? {
            Reading::Formula(condition) if self.is_at("?") => {
                Reading::Affine(self.branches(condition, start)?)
            }
            Reading::Affine(first) if self.is_at(":") && self.implied.is_some() => {
                self.advance()?;
                let condition = self.plainly(Self::formula)?;
                Reading::Affine(self.piecewise(first, condition, start)?)
            }
            other => other,
        };
        self.is_in_element = was_in_element;
        if self.token == Token::End {
            return Err(start.refuse("this `(` is never closed"));
        }
        self.expect(")").map(|()| inner)
    }

    /// A term, or `F ? s : t`.
    pub(super) fn conditional(&mut self) -> Parsed<Ratio> {
        let start = self.span;
        match self.expression()? {
            Reading::Formula(condition) if self.is_at("?") => {
                self.nested(|parser| parser.branches(condition, start))
            }
            other => self.as_affine(other, start),
        }
    }

    fn branches(&mut self, condition: Prop, start: Span) -> Parsed<Ratio> {
        self.expect("?")?;
        let then = self.plainly(Self::conditional)?;
        self.expect(":")?;
        let otherwise = self.plainly(Self::conditional)?;
        self.choice(condition, then, otherwise, start)
    }

    fn choice(&mut self, condition: Prop, then: Ratio, otherwise: Ratio, start: Span) -> Parsed<Ratio> {
        let (mut numerators, denominator) = Ratio::align(self.store, &[then, otherwise], self.since(start))?;
        let [then, otherwise] = [0, 1].map(|at| std::mem::take(&mut numerators[at]));
        Ok(Ratio::new(self.store.ite_term(condition, then, otherwise), denominator))
    }

    /// In a tuple, after `s : F`: the rest of `s : F; t : G`. The tuple exists only where some condition holds,
    /// and as in isl, the terms add up where several do.
    pub(super) fn piecewise(&mut self, first: Ratio, condition: Prop, start: Span) -> Parsed<Ratio> {
        let mut pieces = vec![(first, condition)];
        while self.accept(";")? {
            let term = self.plainly(Self::affine)?;
            pieces.push((term, if self.accept(":")? { self.plainly(Self::formula)? } else { Prop::TRUE }));
        }
        let is_defined = self.store.or(pieces.iter().map(|piece| piece.1));
        self.implied.get_or_insert_default().push(is_defined);
        let summand = |(term, condition)| self.choice(condition, term, Linear::default().into(), start);
        let summands = pieces.into_iter().map(summand).collect::<Parsed<Vec<_>>>()?;
        Ratio::sum(self.store, &summands, self.since(start))
    }
}
