//! The public calls that read and print under limits.

use std::str::FromStr;

use crate::api::value::handle::Handle;
use crate::api::{Engine, Error, Formula, Position};
use crate::syntax::{Expr, Syntax, infix, smtlib};

/// Text.
impl Engine {
    /// Reads an infix formula, or the conjunction of the assertions of an SMT-LIB script.
    ///
    /// # Errors
    ///
    /// Also if the text is malformed or is not linear integer arithmetic.
    pub fn parse(&self, text: &str, syntax: Syntax) -> Result<Formula, Error> {
        let mut store = self.store();
        let formula = match syntax {
            Syntax::Infix => infix::read_formula(&mut store, text),
            Syntax::SmtLib => smtlib::read_problem(&mut store, text),
        };
        let formula = formula.map_err(|failure| Error::locate(failure, text, Position::START))?;
        Ok(Formula(Handle::adopt(store, Expr::Bool(formula))))
    }

    /// Writes an infix formula, or one SMT-LIB term.
    ///
    /// # Errors
    ///
    /// Also if the syntax cannot hold the name of a free variable, or one name is used for both sorts.
    pub fn print(&self, formula: &Formula, syntax: Syntax) -> Result<String, Error> {
        formula.0.print(self.style(syntax), &self.limits())
    }
}

impl Formula {
    /// The conjunction of the assertions of an SMT-LIB script. [`Engine::parse`] does this under limits.
    ///
    /// # Errors
    ///
    /// If the script is malformed or is not linear integer arithmetic.
    pub fn from_smtlib(script: &str) -> Result<Formula, Error> {
        Engine::new().parse(script, Syntax::SmtLib)
    }
}

/// Reads the infix syntax.
impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Formula, Error> {
        Engine::new().parse(text, Syntax::Infix)
    }
}
