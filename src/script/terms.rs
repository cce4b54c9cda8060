//! The commands for terms.

use super::{Outcome, Reply, Script};
use crate::syntax::Expr;
use crate::syntax::smtlib::Reader;

impl Script {
    /// z3 lets options follow the term. An integer term is canonical as it is read.
    pub(super) fn simplify(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let (mut value, _) = reader.term(&mut self.assertions.store, &self.symbols)?;
        reader.lexer.skip_rest()?;
        self.limit_question(None);
        if let Expr::Bool(formula) = &mut value {
            *formula = self.answer(*formula)?;
        }
        Reply::text(self.print(&value)?)
    }

    pub(super) fn simplify_in_context(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.skip_rest().map(|()| Reply::unsupported())?
    }
}
