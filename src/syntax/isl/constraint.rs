//! Reads the formulas of isl's notation. From the loosest to the tightest: `implies`, `or`, `and`, `not` and
//! `exists`, and chains of comparisons between lists of terms.

use super::lexer::Token;
use super::parser::{Parser, Reading};
use crate::logic::{Linear, Prop, Sort};
use crate::syntax::{Parsed, Ratio, Span};

const RELATIONS: [&str; 10] = ["=", "!=", "<", "<=", ">", ">=", "<<", "<<=", ">>", ">>="];

impl Parser<'_, '_> {
    pub(super) fn formula(&mut self) -> Parsed<Prop> {
        let reading = self.expression()?;
        self.as_formula(reading)
    }

    /// For what has just been read.
    fn as_formula(&self, reading: Reading) -> Parsed<Prop> {
        match reading {
            Reading::Formula(formula) => Ok(formula),
            Reading::Affine(_) => Err(self.expected("a comparison")),
        }
    }

    pub(super) fn expression(&mut self) -> Parsed<Reading> {
        let first = self.nested(Self::disjunction)?;
        if !self.is_at("implies") {
            return Ok(first);
        }
        let premise = self.as_formula(first)?;
        self.advance()?;
        let conclusion = self.nested(Self::formula)?;
        Ok(Reading::Formula(self.store.implies(premise, conclusion)))
    }

    fn disjunction(&mut self) -> Parsed<Reading> {
        self.junction(&["or", "|"], true, |parser| parser.junction(&["and"], false, Self::negation))
    }

    fn junction(
        &mut self,
        signs: &[&str],
        is_or: bool,
        operand: fn(&mut Self) -> Parsed<Reading>,
    ) -> Parsed<Reading> {
        let mut last = operand(self)?;
        let mut earlier = Vec::new();
        while signs.iter().any(|sign| self.is_at(sign)) {
            earlier.push(self.as_formula(last)?);
            self.advance()?;
            last = operand(self)?;
        }
        if earlier.is_empty() {
            return Ok(last);
        }
        earlier.push(self.as_formula(last)?);
        Ok(Reading::Formula(if is_or { self.store.or(earlier) } else { self.store.and(earlier) }))
    }

    fn negation(&mut self) -> Parsed<Reading> {
        let Token::Sign(keyword @ ("not" | "exists" | "true" | "false")) = self.token else {
            return self.chain();
        };
        self.advance()?;
        Ok(Reading::Formula(match keyword {
            "not" => {
                let operand = self.nested(Self::negation)?;
                !self.as_formula(operand)?
            }
            "exists" => self.scoped(|parser| parser.plainly(Self::quantified))?,
            truth => Prop::constant(truth == "true"),
        }))
    }

    /// `a, b = floor(i/2) : F`, in parentheses or else as far to the right as it can reach.
    fn quantified(&mut self) -> Parsed<Prop> {
        let is_enclosed = self.accept("(")?;
        let (mut vars, mut conjuncts) = (Vec::new(), Vec::new());
        loop {
            let (start, name) = (self.span, self.name()?);
            let var = self.store.fresh_var(Some(name.into()), Sort::Int);
            if self.accept("=")? {
                let value = self.affine()?;
                conjuncts.push(self.compare(&Linear::var(var).into(), "=", &value, start)?);
            }
            self.bind(name, var);
            vars.push(var);
            if !self.accept(",")? {
                break;
            }
        }
        self.expect(":")?;
        conjuncts.push(self.formula()?);
        if is_enclosed {
            self.expect(")")?;
        }
        let body = self.store.and(conjuncts);
        Ok(self.store.exists(&vars, body))
    }

    /// In `0 <= i, j < n`, each term of a list is compared with each of the next.
    fn chain(&mut self) -> Parsed<Reading> {
        let start = self.span;
        let first = match self.sum()? {
            Reading::Affine(first) if self.relation().is_some() || self.is_at(",") && !self.is_in_element => {
                first
            }
            other => return Ok(other),
        };
        let (mut left, mut atoms) = (self.list(first)?, Vec::new());
        while let Some(relation) = self.relation() {
            self.advance()?;
            let first = self.affine()?;
            let right = self.list(first)?;
            if relation.starts_with("<<") || relation.starts_with(">>") {
                atoms.push(self.lexicographic(&left, relation, &right, self.since(start))?);
            } else {
                for (left, right) in left.iter().flat_map(|left| right.iter().map(move |right| (left, right)))
                {
                    atoms.push(self.compare(left, relation, right, start)?);
                }
            }
            left = right;
        }
        if atoms.is_empty() {
            Err(self.expected("a comparison"))
        } else {
            Ok(Reading::Formula(self.store.and(atoms)))
        }
    }

    fn relation(&self) -> Option<&'static str> {
        RELATIONS.into_iter().find(|relation| self.is_at(relation))
    }

    fn list(&mut self, first: Ratio) -> Parsed<Vec<Ratio>> {
        let mut terms = vec![first];
        while !self.is_in_element && self.accept(",")? {
            terms.push(self.affine()?);
        }
        Ok(terms)
    }

    /// `<<` and its like, which order lists as words are ordered.
    fn lexicographic(&mut self, left: &[Ratio], relation: &str, right: &[Ratio], span: Span) -> Parsed<Prop> {
        if left.len() != right.len() {
            return Err(span.refuse("a lexicographic comparison takes two lists of the same length"));
        }
        self.whole(&[left, right].concat(), span)?;
        let mut holds = Prop::constant(relation.ends_with('='));
        for (left, right) in left.iter().zip(right).rev() {
            let strictly = self.compare(left, &relation[..1], right, span)?;
            let equal = self.compare(left, "=", right, span)?;
            let later = self.store.and([equal, holds]);
            holds = self.store.or([strictly, later]);
        }
        Ok(holds)
    }

    /// To isl, `s < t` is `s + 1 <= t` even between fractions, and `s != t` is `s < t or t < s`.
    pub(super) fn compare(
        &mut self,
        left: &Ratio,
        relation: &str,
        right: &Ratio,
        start: Span,
    ) -> Parsed<Prop> {
        let (sides, one) = Ratio::align(self.store, &[left.clone(), right.clone()], self.since(start))?;
        let (store, difference) = (&mut *self.store, &sides[0] - &sides[1]);
        store.tick(8)?;
        Ok(match relation {
            "=" => store.zero(difference),
            "<=" => store.non_positive(difference),
            ">=" => store.non_positive(-difference),
            "<" => store.non_positive(difference.plus(one)),
            ">" => store.non_positive((-difference).plus(one)),
            _ if one.is_one() => !store.zero(difference),
            _ => {
                let sides =
                    [-&difference, difference].map(|excess| store.non_positive(excess.plus(one.clone())));
                store.or(sides)
            }
        })
    }
}
