//! The commands that report on the solver, or say what they are told to.

use super::check::Verdict;
use super::{Outcome, Reply, Script, quoted};
use crate::syntax::smtlib::{Reader, Token};

impl Script {
    pub(super) fn get_info(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let keyword = reader.lexer.keyword()?;
        reader.lexer.close()?;
        let work = self.assertions.store.budget().spent();
        let value = match (keyword, &self.verdict) {
            (":name", _) => quoted("presburger"),
            (":version", _) => quoted(env!("CARGO_PKG_VERSION")),
            (":authors", _) => quoted("the presburger developers"),
            (":error-behavior", _) => "continued-execution".to_owned(),
            (":assertion-stack-levels", _) => self.assertions.depth().to_string(),
            (":all-statistics", _) => return Reply::text(format!("(:work {work})")),
            (":rlimit", _) => work.to_string(),
            (":reason-unknown", Verdict::Unknown(reason)) => quoted(reason),
            (":reason-unknown", _) => quoted(""),
            _ => return Reply::unsupported(),
        };
        Reply::text(format!("({keyword} {value})"))
    }

    /// As z3 has it: without the quotation marks, unless it is told to comply with the standard.
    pub(super) fn echo(&self, reader: &mut Reader<'_>) -> Outcome {
        let Token::String(text) = reader.lexer.token()? else {
            return Err(reader.lexer.expected("a string").into());
        };
        reader.lexer.close()?;
        Reply::text(if self.options.is_compliant() {
            text.to_owned()
        } else {
            text[1..text.len() - 1].replace("\"\"", "\"")
        })
    }
}
