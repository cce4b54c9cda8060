//! Reads a certificate line by line, and hands each step to its rule.
//!
//! A step can name only earlier ones, so nothing is circular.

use std::io::{BufRead, Read};
use std::str::SplitAsciiWhitespace;

use num_bigint::BigInt;

use crate::rules::{Clause, Rules, implies};
use crate::sum::Sum;
use crate::terms::{Literal, Term, Terms};
use crate::work::is_numeral;
use crate::{Checked, quote, require};

const HEADER: &str = "presburger-certificate";
const VERSION: &str = "1";
/// An endless line is refused here.
const LONGEST_LINE: u64 = 1 << 24;

/// What a step has made.
enum Outcome {
    Term(Term),
    Clause(Clause),
    Nothing,
}

impl Outcome {
    /// The units of work for keeping it.
    fn weight(&self) -> usize {
        16 + match self {
            Outcome::Term(term) => term.int().map_or(0, Sum::weight),
            Outcome::Clause(clause) => 4 * clause.capacity(),
            Outcome::Nothing => 0,
        }
    }
}

/// Succeeds only if the certificate derives every goal.
pub fn check(terms: Terms, goals: &[Clause], mut certificate: impl BufRead) -> Checked<()> {
    let (mut rules, mut outcomes, mut line) = (Rules::new(terms), Vec::new(), String::new());
    next_line(&mut certificate, &mut line)
        .and_then(|()| header(&line))
        .map_err(|why| format!("header: {why}"))?;
    loop {
        let number = outcomes.len() + 1;
        next_line(&mut certificate, &mut line).map_err(|why| format!("step {number}: {why}"))?;
        rules.terms.work.earn(line.len());
        let mut step = Step { words: line.split_ascii_whitespace(), earlier: &outcomes };
        match step.words.next().unwrap_or_default() {
            "end" => return step.end(goals, certificate).map_err(|why| format!("end: {why}")),
            label if label == number.to_string() => {}
            label => return Err(format!("step {number}: expected its number, not {}", quote(label))),
        }
        let rule = step.words.next().unwrap_or_default();
        let outcome =
            step.apply(rule, &mut rules).map_err(|why| format!("step {number}, {}: {why}", quote(rule)))?;
        rules.terms.work.keep(outcome.weight()).map_err(|why| format!("step {number}: {why}"))?;
        outcomes.push(outcome);
    }
}

fn next_line(certificate: &mut impl BufRead, line: &mut String) -> Checked<()> {
    line.clear();
    let length = certificate.take(LONGEST_LINE).read_line(line).map_err(|error| error.to_string())?;
    require((length as u64) < LONGEST_LINE, "the line is too long")?;
    require(line.ends_with('\n'), "the certificate is cut short")
}

fn header(line: &str) -> Checked<()> {
    match line.split_ascii_whitespace().take(3).collect::<Vec<_>>()[..] {
        [HEADER, VERSION] => Ok(()),
        [HEADER, version] => Err(format!("this checker reads version {VERSION}, not {}", quote(version))),
        _ => Err("this is not a certificate".to_owned()),
    }
}

/// The words of a line that have not been read yet.
struct Step<'a> {
    words: SplitAsciiWhitespace<'a>,
    earlier: &'a [Outcome],
}

impl<'a> Step<'a> {
    fn apply(&mut self, rule: &str, rules: &mut Rules) -> Checked<Outcome> {
        let outcome = match rule {
            "gate" => Outcome::Clause(rules.gate(self.list(Step::literal)?)?),
            "define" => Outcome::Clause(rules.define(&self.term()?)?),
            "farkas" => {
                let weighted = self.list(|step| Ok((step.number(&rules.terms)?, step.literal()?)))?;
                Outcome::Clause(rules.farkas(weighted)?)
            }
            "resolve" => {
                let clause = self.list(Step::literal)?;
                require(self.words.next() == Some("by"), "expected `by`")?;
                Outcome::Clause(rules.resolve(clause, &self.list(Step::clause)?)?)
            }
            "instance" => Outcome::Clause(rules.instance(self.literal()?, &self.list(Step::term)?)?),
            "choose" => Outcome::Clause(rules.choose(self.literal()?)?),
            "replace" => {
                rules.replace(self.literal()?, self.literal()?, [self.clause()?, self.clause()?])?;
                Outcome::Nothing
            }
            _ => Outcome::Term(self.build(rule, &mut rules.terms)?),
        };
        require(self.words.next().is_none(), "the line goes on after the step")?;
        Ok(outcome)
    }

    /// A step that only names a term, and so claims nothing.
    fn build(&mut self, kind: &str, terms: &mut Terms) -> Checked<Term> {
        Ok(match kind {
            "var" => numbered(&terms.variables, self.word()?).ok_or("there is no such variable")?.clone(),
            "sum" => self.sum(terms)?.into(),
            "div" => {
                let (dividend, divisor) = (self.term()?, self.number(terms)?);
                terms.div(dividend.int()?, &divisor)?.into()
            }
            "ite" => terms.ite(self.literal()?, self.term()?.int()?, self.term()?.int()?)?.into(),
            "le" => Term::Bool(terms.at_most_zero(self.sum(terms)?)?),
            "and" => Term::Bool(terms.and(self.list(Step::literal)?)?),
            "exists" => {
                let body = self.literal()?;
                Term::Bool(terms.exists(&self.list(Step::term)?, body)?)
            }
            _ => return Err("there is no such rule".to_owned()),
        })
    }

    /// The goals have no chosen variable, so if they are derived they hold everywhere.
    fn end(&mut self, goals: &[Clause], mut rest: impl BufRead) -> Checked<()> {
        for (position, goal) in goals.iter().enumerate() {
            if !implies(self.clause()?, goal) {
                return Err(format!("clause {} is not what this problem and this answer need", position + 1));
            }
        }
        require(self.words.next().is_none(), "there are more clauses than this answer needs")?;
        require(rest.fill_buf().is_ok_and(<[u8]>::is_empty), "the text goes on after the end")
    }

    fn word(&mut self) -> Checked<&'a str> {
        self.words.next().ok_or_else(|| "the line ends too early".to_owned())
    }

    /// Items up to the end of the line, or up to `by`.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut items = Vec::new();
        while self.words.clone().next().is_some_and(|word| word != "by") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn number(&mut self, terms: &Terms) -> Checked<BigInt> {
        terms.work.number(self.word()?)
    }

    fn term(&mut self) -> Checked<Term> {
        let word = self.word()?;
        let positive = word.strip_prefix('-');
        match numbered(self.earlier, positive.unwrap_or(word)) {
            Some(Outcome::Term(term)) if positive.is_some() => Ok(Term::Bool(!term.bool()?)),
            Some(Outcome::Term(term)) => Ok(term.clone()),
            _ => Err(format!("{} is not an earlier term", quote(word))),
        }
    }

    fn literal(&mut self) -> Checked<Literal> {
        self.term()?.bool()
    }

    fn clause(&mut self) -> Checked<&'a Clause> {
        let word = self.word()?;
        match numbered(self.earlier, word) {
            Some(Outcome::Clause(clause)) => Ok(clause),
            _ => Err(format!("{} is not an earlier clause", quote(word))),
        }
    }

    /// A constant, and then pairs of a factor and a term.
    fn sum(&mut self, terms: &Terms) -> Checked<Sum> {
        let constant = self.number(terms)?;
        let pairs = self.list(|step| Ok((step.number(terms)?, step.term()?)))?;
        let parts = pairs.iter().map(|(factor, term)| Ok((factor.clone(), term.int()?)));
        Sum::combine(&terms.work, constant, parts.collect::<Checked<Vec<_>>>()?)
    }
}

/// The item of this number, counted from 1.
fn numbered<'i, T>(items: &'i [T], word: &str) -> Option<&'i T> {
    let number: usize = word.parse().ok().filter(|_| is_numeral(word))?;
    items.get(number.checked_sub(1)?)
}
