//! The commands for projections cube by cube, interpolants and optima.

use super::check::Verdict;
use super::{Outcome, Reply, Script};
use crate::analysis::{Disjuncts, maximize};
use crate::api::{Error, Integer, Value};
use crate::logic::{Limited, Linear, Model, Node, Prop};
use crate::solve::Optimum;
use crate::syntax::Expr;
use crate::syntax::smtlib::{Reader, Token};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Least,
    Greatest,
}

pub(super) struct Objective {
    goal: Goal,
    term: Linear,
    written: String,
    /// The level that it belongs to.
    pub depth: usize,
    /// Its optimum at the last check that answered `sat`, in SMT-LIB.
    best: String,
}

impl Script {
    /// One cube of an existential formula that the assertions do not exclude, or `false`.
    /// For a universal formula, one clause that they do not imply, or `true`.
    pub(super) fn get_qe_disjunct(&mut self, reader: &mut Reader<'_>) -> Outcome {
        // A quantifier over a constant body is gone once it is read, so the text has a say too.
        let mut ahead = reader.lexer.clone();
        let is_written_forall = ahead.token()? == Token::Open && ahead.token()? == Token::Symbol("forall");
        let formula = self.formula(reader)?;
        reader.lexer.close()?;
        self.require_all_assertions()?;
        self.limit_question(None);
        let (context, store) = (self.assertions.conjunction(), &mut self.assertions.store);
        let is_dual =
            is_written_forall || formula.is_negated() && matches!(store.node(formula), Node::Exists(..));
        let cube = Disjuncts::new(store, &[], formula.negate_if(is_dual), context)?.next(store)?;
        let cube = self.engine.options.purified(store, cube.unwrap_or(Prop::FALSE), Prop::TRUE)?;
        Reply::text(self.print(&Expr::Bool(cube.negate_if(is_dual)))?)
    }

    /// As in z3, the assertions play no part, and `sat` says that the two can hold together.
    pub(super) fn get_interpolant(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let sides = [self.formula(reader)?, self.formula(reader)?];
        reader.lexer.close()?;
        self.limit_question(None);
        match self.engine.options.interpolate(&mut self.assertions.store, &sides)? {
            Some(sequence) => Reply::text(self.print(&Expr::Bool(sequence[0]))?),
            None => Reply::text("sat"),
        }
    }

    /// z3 lets an `:id` follow the term.
    pub(super) fn add_objective(&mut self, reader: &mut Reader<'_>, goal: Goal) -> Outcome {
        let (value, span) = reader.term(&mut self.assertions.store, &self.symbols)?;
        let Expr::Int(term) = value else {
            return Err(span.refuse("an objective must be an integer term").into());
        };
        reader.lexer.skip_rest()?;
        let (written, depth) = (reader.lexer.slice(span).to_owned(), self.assertions.depth());
        self.stack.objectives.push(Objective { goal, term, written, depth, best: String::new() });
        self.assertions.keep(depth);
        self.verdict = Verdict::None;
        Ok(Reply::Success)
    }

    /// Improves a model of the assertions and assumptions: each objective is made as good as the
    /// earlier ones allow. One that is unbounded does not constrain the later ones.
    pub(super) fn optimise(&mut self, mut model: Model, assumptions: &[Prop]) -> Limited<Model> {
        if self.stack.objectives.is_empty() {
            return Ok(model);
        }
        let mut conjuncts = [assumptions, &[self.assertions.conjunction()]].concat();
        let store = &mut self.assertions.store;
        for objective in &mut self.stack.objectives {
            let is_least = objective.goal == Goal::Least;
            let gain = if is_least { -&objective.term } else { objective.term.clone() };
            let problem = store.and(conjuncts.iter().copied());
            objective.best = match maximize(store, &gain, problem)? {
                Optimum::Attained(value, better) => {
                    model = better;
                    conjuncts.push(store.zero(gain.plus(-&value)));
                    Value::Int(Integer(if is_least { -value } else { value })).to_smtlib()
                }
                Optimum::Unbounded => if is_least { "(* (- 1) oo)" } else { "oo" }.to_owned(),
                Optimum::Infeasible => unreachable!("the last model is a solution"),
            };
        }
        Ok(model)
    }

    pub(super) fn get_objectives(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.close()?;
        if !matches!(self.verdict, Verdict::Sat(_)) {
            return Err(Error::input(
                "there are no optima: the last check of these assertions did not answer sat",
            )
            .into());
        }
        let lines = self
            .stack
            .objectives
            .iter()
            .map(|objective| format!(" ({} {})\n", objective.written, objective.best));
        Reply::text(format!("(objectives\n{})", lines.collect::<String>()))
    }
}
