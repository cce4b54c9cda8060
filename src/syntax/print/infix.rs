//! Spells phrases in infix, with a few more parentheses than the grammar needs.

use super::Writer;
use super::page::Breaks;
use super::phrase::{Id, Junction, Phrase, PrintedFunction, PrintedRelation};
use super::sharing::Scope;
use crate::logic::{Limited, Memo, Sort, Var, deep};
use crate::number::Int;

/// `0 <= i < j < n` is as long as a chain can be and still be read at a glance.
const MOST_LINKS: usize = 3;

/// How well a phrase holds together without parentheses, weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cohesion {
    Loose,
    Literal,
    Sum,
    Division,
    Atom,
}

/// An operand of a conjunction, or inequalities that are written as one chain.
type Chain = smallvec::SmallVec<[Id; MOST_LINKS]>;

impl Writer<'_> {
    /// The definitions of a scope, and then its body.
    pub(super) fn infix_scope(&mut self, scope: Scope, body: Id) -> Limited<()> {
        self.page.open(0, Breaks::All);
        for &(_, id) in self.sharing.definitions(scope) {
            self.page.display(format_args!("let {} := ", self.names.define(id, self.phrases[id].is_term())));
            self.infix_phrase(id)?;
            self.page.push(" in");
            self.page.gap();
        }
        self.infix(body, Cohesion::Loose)?;
        self.page.close();
        Ok(())
    }

    fn cohesion(&self, id: Id) -> Cohesion {
        match &self.phrases[id] {
            Phrase::Truth(_) | Phrase::Var(_) | Phrase::Number(_) => Cohesion::Atom,
            Phrase::Call(..) => Cohesion::Atom,
            Phrase::Div(..) | Phrase::Mod(..) => Cohesion::Division,
            Phrase::Sum(..) => Cohesion::Sum,
            Phrase::Compare(..) | Phrase::Divides(..) | Phrase::Not(_) => Cohesion::Literal,
            _ => Cohesion::Loose,
        }
    }

    fn infix(&mut self, id: Id, needed: Cohesion) -> Limited<()> {
        if let Some(name) = self.names.phrase(id) {
            self.page.push(name);
            return Ok(());
        }
        let (open, close) = if self.cohesion(id) < needed { ("(", ")") } else { ("", "") };
        self.page.push(open);
        deep(|| self.infix_phrase(id)).map(|()| self.page.push(close))
    }

    fn infix_phrase(&mut self, id: Id) -> Limited<()> {
        self.budget.tick(4)?;
        match &self.phrases[id] {
            Phrase::Truth(truth) => self.page.display(truth),
            Phrase::Number(number) => self.number(number)?,
            Phrase::Var(var) => self.page.push(self.names.var(*var)),
            Phrase::Sum(multiples, constant) => self.infix_sum(multiples, constant)?,
            phrase @ (Phrase::Div(term, divisor) | Phrase::Mod(term, divisor)) => {
                self.infix(*term, Cohesion::Atom)?;
                self.page.push(if matches!(phrase, Phrase::Div(..)) { " div " } else { " mod " });
                self.number(divisor)?;
            }
            Phrase::Divides(modulus, term) => {
                self.number(modulus)?;
                self.page.push(" | ");
                self.infix(*term, Cohesion::Sum)?;
            }
            &Phrase::Compare(left, PrintedRelation::AtMost, right)
                if matches!(self.phrases[left], Phrase::Number(_)) =>
            {
                self.joined(&[right, left], ">= ", Cohesion::Sum, Breaks::Needed)?;
            }
            &Phrase::Compare(left, relation, right) => {
                self.joined(&[left, right], sign(relation), Cohesion::Sum, Breaks::Needed)?;
            }
            Phrase::Not(operand) => {
                self.page.push("not ");
                self.infix(*operand, Cohesion::Atom)?;
            }
            Phrase::Junction(Junction::And, operands) => self.conjunction(operands)?,
            Phrase::Junction(Junction::Or, operands) => self.disjunction(operands)?,
            Phrase::Iff(sides) => self.joined(sides, "<-> ", Cohesion::Literal, Breaks::All)?,
            Phrase::Call(function, arguments) => self.call(*function, arguments)?,
            Phrase::Ite(sort, parts) => self.conditional(*sort, *parts)?,
            Phrase::Quantified { universal, vars, body } => {
                self.infix_quantifier(if *universal { "forall " } else { "exists " }, vars, id, *body)?;
            }
        }
        Ok(())
    }

    /// Writes `items` with an operator between them, which starts the line where there is a break.
    fn separated<T>(
        &mut self,
        items: &[T],
        operator: &str,
        breaks: Breaks,
        mut write: impl FnMut(&mut Self, &T) -> Limited<()>,
    ) -> Limited<()> {
        self.page.open(if breaks == Breaks::All { 0 } else { 2 }, breaks);
        for (at, item) in items.iter().enumerate() {
            if at > 0 {
                self.page.gap();
                self.page.push(operator);
            }
            write(self, item)?;
        }
        self.page.close();
        Ok(())
    }

    fn joined(&mut self, operands: &[Id], operator: &str, needed: Cohesion, breaks: Breaks) -> Limited<()> {
        self.separated(operands, operator, breaks, |writer, &operand| writer.infix(operand, needed))
    }

    /// A lone chain needs no parentheses: `x < 0 or 3 <= x <= 5`.
    fn disjunction(&mut self, operands: &[Id]) -> Limited<()> {
        self.separated(operands, "or ", Breaks::All, |writer, &operand| {
            let is_chain = matches!(&writer.phrases[operand], Phrase::Junction(Junction::And, links)
                if links.len() <= MOST_LINKS && writer.chains(links).len() == 1);
            writer.infix(operand, if is_chain { Cohesion::Loose } else { Cohesion::Literal })
        })
    }

    fn conjunction(&mut self, operands: &[Id]) -> Limited<()> {
        self.budget.tick(4 * operands.len())?;
        self.separated(&self.chains(operands), "and ", Breaks::All, |writer, chain| {
            if let [only] = chain[..] {
                return writer.infix(only, Cohesion::Literal);
            }
            for (at, &link) in chain.iter().enumerate() {
                let Phrase::Compare(left, relation, right) = writer.phrases[link] else { continue };
                if at == 0 {
                    writer.infix(left, Cohesion::Sum)?;
                }
                writer.page.display(format_args!(" {}", sign(relation)));
                writer.infix(right, Cohesion::Sum)?;
            }
            Ok(())
        })
    }

    /// The two sides of an inequality that is written out.
    fn link(&self, id: Id) -> Option<(Id, Id)> {
        match self.phrases[id] {
            Phrase::Compare(left, PrintedRelation::AtMost | PrintedRelation::Less, right)
                if self.names.phrase(id).is_none() =>
            {
                Some((left, right))
            }
            _ => None,
        }
    }

    /// Joins each inequality to the latest chain that it continues at either end.
    fn chains(&self, operands: &[Id]) -> Vec<Chain> {
        let (mut chains, mut starts, mut ends) = (Vec::<Chain>::new(), Memo::default(), Memo::default());
        for &operand in operands {
            let Some((left, right)) = self.link(operand) else {
                chains.push(Chain::from_slice(&[operand]));
                continue;
            };
            let joint = |side: Id, open: &mut Memo<Id, usize>| {
                open.remove(&side).filter(|&at| {
                    chains[at].len() < MOST_LINKS && !matches!(self.phrases[side], Phrase::Number(_))
                })
            };
            if let Some(at) = joint(left, &mut ends) {
                chains[at].push(operand);
                ends.insert(right, at);
            } else if let Some(at) = joint(right, &mut starts) {
                chains[at].insert(0, operand);
                starts.insert(left, at);
            } else {
                starts.insert(left, chains.len());
                ends.insert(right, chains.len());
                chains.push(Chain::from_slice(&[operand]));
            }
        }
        chains
    }

    /// A positive constant goes first if nothing else is positive: `3 - x`.
    fn infix_sum(&mut self, multiples: &[(Int, Id)], constant: &Int) -> Limited<()> {
        let mut summands: Vec<_> = multiples.iter().map(|(factor, id)| (factor, Some(*id))).collect();
        if !constant.is_zero() {
            let leads = constant.is_positive() && multiples[0].0.is_negative();
            summands.insert(if leads { 0 } else { summands.len() }, (constant, None));
        }
        let mut first = true;
        self.separated(&summands, "", Breaks::Needed, |writer, &(factor, id)| {
            let tight = first && factor.is_negative();
            writer.page.push(match (std::mem::take(&mut first), factor.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => "+ ",
                (false, true) => "- ",
            });
            match id {
                None => writer.number(&factor.abs()),
                Some(id) if factor.is_unit() => {
                    writer.infix(id, if tight { Cohesion::Atom } else { Cohesion::Division })
                }
                Some(id) => {
                    writer.number(&factor.abs())?;
                    writer.page.push("*");
                    writer.infix(id, Cohesion::Atom)
                }
            }
        })
    }

    fn call(&mut self, function: PrintedFunction, arguments: &[Id]) -> Limited<()> {
        self.page.push(function.name());
        for (at, &argument) in arguments.iter().enumerate() {
            self.page.push(if at == 0 { "(" } else { ", " });
            self.infix(argument, Cohesion::Sum)?;
        }
        self.page.push(")");
        Ok(())
    }

    fn conditional(&mut self, sort: Sort, parts: [Id; 3]) -> Limited<()> {
        let branch = if sort == Sort::Int { Cohesion::Sum } else { Cohesion::Literal };
        let last = match (&self.phrases[parts[1]], &self.phrases[parts[2]]) {
            (_, Phrase::Ite(..)) => Cohesion::Loose,
            // `if c then p else x < y` could also compare an `if` term with `y`.
            (Phrase::Var(_) | Phrase::Ite(..), Phrase::Compare(..)) => Cohesion::Atom,
            _ => branch,
        };
        let condition = if matches!(self.phrases[parts[0]], Phrase::Junction(..)) {
            Cohesion::Loose
        } else {
            Cohesion::Literal
        };
        let pieces = [("if ", parts[0], condition), ("then ", parts[1], branch), ("else ", parts[2], last)];
        self.separated(&pieces, "", Breaks::All, |writer, &(keyword, part, needed)| {
            writer.page.push(keyword);
            writer.infix(part, needed)
        })
    }

    fn infix_quantifier(&mut self, head: &str, vars: &[Var], id: Id, body: Id) -> Limited<()> {
        self.page.open(2, Breaks::All);
        self.page.push(head);
        self.separated(vars, "", Breaks::Needed, |writer, &var| {
            writer.names.bind(var);
            writer.page.push(writer.names.var(var));
            writer.page.push(if Some(&var) == vars.last() { "." } else { "," });
            writer.budget.tick(8)
        })?;
        self.page.gap();
        self.infix_scope(Some(id), body)?;
        self.page.close();
        vars.iter().for_each(|&var| self.names.release(var));
        Ok(())
    }
}

fn sign(relation: PrintedRelation) -> &'static str {
    match relation {
        PrintedRelation::AtMost => "<= ",
        PrintedRelation::Less => "< ",
        PrintedRelation::Equal => "= ",
        PrintedRelation::Unequal => "!= ",
    }
}
