//! The commands for parametric optima. The constants that they do not list are the parameters.

use super::{Outcome, Refusal, Reply, Script};
use crate::analysis::parametric::Sense;
use crate::api::{LexOptimum, TermOptimum};
use crate::logic::{Item, Prop, Set, Var};
use crate::syntax::Expr;
use crate::syntax::smtlib::{Reader, Token};

impl Script {
    pub(super) fn get_lexmin(&mut self, reader: &mut Reader<'_>) -> Outcome {
        self.lex_optimum(reader, Sense::Least)
    }

    pub(super) fn get_lexmax(&mut self, reader: &mut Reader<'_>) -> Outcome {
        self.lex_optimum(reader, Sense::Greatest)
    }

    pub(super) fn get_min(&mut self, reader: &mut Reader<'_>) -> Outcome {
        self.term_optimum(reader, Sense::Least)
    }

    pub(super) fn get_max(&mut self, reader: &mut Reader<'_>) -> Outcome {
        self.term_optimum(reader, Sense::Greatest)
    }

    /// `(get-lexmin (x y))`
    fn lex_optimum(&mut self, reader: &mut Reader<'_>, direction: Sense) -> Outcome {
        let (vars, assertions) = self.question_over(reader)?;
        let found =
            LexOptimum::find(&self.engine.options, &mut self.assertions.store, direction, &vars, assertions)?;
        Reply::text(found.to_smtlib()?)
    }

    /// `(get-min TERM (x y))`
    fn term_optimum(&mut self, reader: &mut Reader<'_>, direction: Sense) -> Outcome {
        let (value, span) = reader.term(&mut self.assertions.store, &self.symbols)?;
        let Expr::Int(term) = value else {
            return Err(span.refuse("an objective must be an integer term").into());
        };
        let (vars, assertions) = self.question_over(reader)?;
        let store = &mut self.assertions.store;
        let found = self.engine.options.term_optimum(store, direction, &vars, &term, assertions)?;
        Reply::text(TermOptimum::extract(store, direction, &found)?.to_smtlib()?)
    }

    /// Reads a list of distinct constants and the end of the command. Gives them, and all that is asserted.
    pub(super) fn question_over(&mut self, reader: &mut Reader<'_>) -> Result<(Vec<Var>, Prop), Refusal> {
        reader.lexer.open()?;
        let mut vars = Set::default();
        while reader.lexer.peek()? != Token::Close {
            let store = &mut self.assertions.store;
            let (value, span) = reader.term(store, &self.symbols)?;
            let mut items = value.items();
            if let [formula @ Item::Formula(_)] = items[..] {
                items.clear();
                store.for_each_part(formula, |part| items.push(part));
            }
            let var = match items[..] {
                [Item::Var(var)] if store.is_named(var) && Expr::var(store, var) == value => var,
                _ => return Err(span.refuse("expected a declared constant").into()),
            };
            if !vars.insert(var) {
                return Err(span.refuse("this constant is listed twice").into());
            }
        }
        reader.lexer.close()?;
        reader.lexer.close()?;
        self.require_all_assertions()?;
        self.limit_question(None);
        Ok((vars.into_iter().collect(), self.assertions.conjunction()))
    }
}
