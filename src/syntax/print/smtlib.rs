//! Spells phrases in SMT-LIB, using only what every solver reads.

use super::Writer;
use super::page::Breaks;
use super::phrase::{Id, Junction, Phrase, PrintedRelation};
use super::sharing::Scope;
use crate::logic::{Limited, Var, deep};
use crate::number::Int;

impl Writer<'_> {
    /// The definitions of a scope, one `let` for each level, and then its body.
    pub(super) fn smtlib_scope(&mut self, scope: Scope, body: Id) -> Limited<()> {
        let levels = self.sharing.definitions(scope).chunk_by(|left, right| left.0 == right.0);
        self.page.open(0, Breaks::All);
        for level in levels.clone() {
            self.page.push("(let (");
            self.page.open(0, Breaks::All);
            for (at, &(_, id)) in level.iter().enumerate() {
                if at > 0 {
                    self.page.gap();
                }
                self.page.display(format_args!("({} ", self.names.define(id, self.phrases[id].is_term())));
                self.smtlib_phrase(id)?;
                self.page.push(")");
            }
            self.page.close();
            self.page.push(")");
            self.page.gap();
        }
        self.smtlib(body)?;
        self.page.push(&")".repeat(levels.count()));
        self.page.close();
        Ok(())
    }

    fn smtlib(&mut self, id: Id) -> Limited<()> {
        match self.names.phrase(id) {
            Some(name) => self.page.push(name),
            None => deep(|| self.smtlib_phrase(id))?,
        }
        Ok(())
    }

    fn smtlib_phrase(&mut self, id: Id) -> Limited<()> {
        self.budget.tick(4)?;
        match &self.phrases[id] {
            Phrase::Truth(truth) => self.page.display(truth),
            Phrase::Number(number) => self.numeral(number)?,
            Phrase::Var(var) => self.page.push(self.names.var(*var)),
            Phrase::Sum(multiples, constant) => self.smtlib_sum(multiples, constant)?,
            Phrase::Div(term, divisor) => self.by_constant("(div ", *term, divisor)?,
            Phrase::Mod(term, divisor) => self.by_constant("(mod ", *term, divisor)?,
            Phrase::Divides(..) => unreachable!("SMT-LIB has congruences as equations on remainders"),
            Phrase::Call(function, arguments) => {
                self.application(&format!("({} ", function.name()), arguments)?
            }
            Phrase::Compare(left, relation, right) => self.smtlib_comparison(*left, *relation, *right)?,
            Phrase::Not(operand) => self.application("(not ", &[*operand])?,
            Phrase::Junction(Junction::And, operands) => self.application("(and ", operands)?,
            Phrase::Junction(Junction::Or, operands) => self.application("(or ", operands)?,
            Phrase::Iff(sides) => self.application("(= ", sides)?,
            Phrase::Ite(_, parts) => self.application("(ite ", parts)?,
            Phrase::Quantified { universal, vars, body } => {
                self.smtlib_quantifier(if *universal { "(forall (" } else { "(exists (" }, vars, id, *body)?;
            }
        }
        Ok(())
    }

    fn numeral(&mut self, number: &Int) -> Limited<()> {
        if !number.is_negative() {
            return self.number(number);
        }
        self.page.push("(- ");
        self.number(&-number)?;
        self.page.push(")");
        Ok(())
    }

    fn application(&mut self, head: &str, arguments: &[Id]) -> Limited<()> {
        self.page.push(head);
        self.page.open(0, Breaks::All);
        for (at, &argument) in arguments.iter().enumerate() {
            if at > 0 {
                self.page.gap();
            }
            self.smtlib(argument)?;
        }
        self.page.close();
        self.page.push(")");
        Ok(())
    }

    fn by_constant(&mut self, head: &str, term: Id, divisor: &Int) -> Limited<()> {
        self.page.push(head);
        self.smtlib(term)?;
        self.page.push(" ");
        self.number(divisor)?;
        self.page.push(")");
        Ok(())
    }

    fn smtlib_comparison(&mut self, left: Id, relation: PrintedRelation, right: Id) -> Limited<()> {
        match relation {
            PrintedRelation::AtMost if matches!(self.phrases[left], Phrase::Number(_)) => {
                self.application("(>= ", &[right, left])
            }
            PrintedRelation::AtMost => self.application("(<= ", &[left, right]),
            PrintedRelation::Less => self.application("(< ", &[left, right]),
            PrintedRelation::Equal => self.application("(= ", &[left, right]),
            PrintedRelation::Unequal => {
                self.application("(not (= ", &[left, right]).map(|()| self.page.push(")"))
            }
        }
    }

    /// `(- (+ a b 1) c d)`: what is added, then what is subtracted.
    fn smtlib_sum(&mut self, multiples: &[(Int, Id)], constant: &Int) -> Limited<()> {
        let summands = multiples.iter().map(|(factor, id)| (factor, Some(*id)));
        let summands = summands.chain([(constant, None)]).filter(|summand| !summand.0.is_zero());
        let (added, subtracted): (Vec<_>, Vec<_>) = summands.partition(|summand| summand.0.is_positive());
        if subtracted.is_empty() {
            return self.total(&added);
        }
        self.page.push("(- ");
        self.page.open(0, Breaks::Needed);
        if added.is_empty() {
            self.total(&subtracted)?;
        } else {
            self.total(&added)?;
            for &(factor, id) in &subtracted {
                self.page.gap();
                self.magnitude(factor, id)?;
            }
        }
        self.page.close();
        self.page.push(")");
        Ok(())
    }

    fn total(&mut self, summands: &[(&Int, Option<Id>)]) -> Limited<()> {
        if let [(factor, id)] = *summands {
            return self.magnitude(factor, id);
        }
        self.page.push("(+ ");
        self.page.open(0, Breaks::Needed);
        for (at, &(factor, id)) in summands.iter().enumerate() {
            if at > 0 {
                self.page.gap();
            }
            self.magnitude(factor, id)?;
        }
        self.page.close();
        self.page.push(")");
        Ok(())
    }

    /// A summand without its sign.
    fn magnitude(&mut self, factor: &Int, id: Option<Id>) -> Limited<()> {
        match id {
            None => self.number(&factor.abs()),
            Some(id) if factor.is_unit() => self.smtlib(id),
            Some(id) => {
                self.page.push("(* ");
                self.number(&factor.abs())?;
                self.page.push(" ");
                self.smtlib(id).map(|()| self.page.push(")"))
            }
        }
    }

    fn smtlib_quantifier(&mut self, head: &str, vars: &[Var], id: Id, body: Id) -> Limited<()> {
        self.page.open(2, Breaks::All);
        self.page.push(head);
        self.page.open(0, Breaks::Needed);
        for (at, &var) in vars.iter().enumerate() {
            if at > 0 {
                self.page.gap();
            }
            self.names.bind(var);
            self.page.display(format_args!("({} {})", self.names.var(var), self.names.store().sort(var)));
        }
        self.page.close();
        self.page.push(")");
        self.page.gap();
        self.smtlib_scope(Some(id), body)?;
        self.page.push(")");
        self.page.close();
        vars.iter().for_each(|&var| self.names.release(var));
        Ok(())
    }
}
