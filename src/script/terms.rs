//! The commands that shorten a term or a formula: `simplify` and `simplify-in-context`.

use super::{Outcome, Reply, Script};
use crate::logic::Prop;
use crate::syntax::Expr;
use crate::syntax::smtlib::Reader;

impl Script {
    /// The answer equals the term outright, whatever is asserted. z3 lets options follow the term.
    pub(super) fn simplify(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let (value, _) = reader.term(&mut self.assertions.store, &self.symbols)?;
        reader.lexer.skip_rest()?;
        self.limit_question(None);
        self.reply_with_shorter(value, Prop::TRUE)
    }

    /// The answer equals the term wherever the assertions hold.
    pub(super) fn simplify_in_context(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let (value, _) = reader.term(&mut self.assertions.store, &self.symbols)?;
        reader.lexer.close()?;
        self.require_all_assertions()?;
        self.limit_question(None);
        let assertions = self.assertions.conjunction();
        self.reply_with_shorter(value, assertions)
    }

    fn reply_with_shorter(&mut self, value: Expr, care: Prop) -> Outcome {
        let options = &self.engine.options;
        let store = &mut self.assertions.store;
        let answer = match value {
            Expr::Bool(formula) => Expr::Bool(options.answer(store, formula, care)?),
            Expr::Int(term) => Expr::Int(options.shortened(store, &term, care)?),
        };
        Reply::text(self.print(&answer)?)
    }
}
