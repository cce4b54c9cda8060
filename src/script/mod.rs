//! Runs SMT-LIB commands, from a file or in a dialogue over a pipe.
//!
//! A command is a method that reads its own arguments, up to and including its `)`, and only then
//! acts: so a bad command changes nothing. To add one, write such a method and name it in
//! `Script::dispatch`.

mod abstraction;
mod analysis;
mod check;
mod closure;
mod count;
mod options;
mod parametric;
mod rewrite;
mod stack;
mod stream;
mod tactic;
mod terms;

use std::fmt;

use crate::api::{Engine, Error, ErrorKind, Position};
use crate::logic::{Prop, Stop, StoreMark};
use crate::pipeline::{Assertions, Fault};
use crate::syntax::smtlib::{Reader, Symbols, Token};
use crate::syntax::{self, Expr, Failure, Syntax};

/// An SMT-LIB solver for linear integer arithmetic that answers as z3 does.
///
/// A command that fails gets `(error "...")` and changes nothing. Each command runs under the limits of
/// the [`Engine`]; a `check-sat` that reaches one answers `unknown`.
///
/// ```
/// use presburger::{Engine, Script};
///
/// let mut script = Script::new(Engine::new());
/// script.execute("(declare-const y Int) (assert (< 6 (* 3 y) 12))");
/// assert_eq!(script.execute("(check-sat) (get-value (y))"), "sat\n((y 3))\n");
/// assert_eq!(script.execute("(get-qe (exists ((x Int)) (= y (* 2 x))))"), "(= (mod y 2) 0)\n");
/// ```
#[derive(Default)]
pub struct Script {
    engine: Engine,
    options: options::Options,
    symbols: Symbols,
    /// The store as it was when the last symbol that outlives all levels had been made.
    outermost_symbols: StoreMark,
    assertions: Assertions,
    stack: stack::Stack,
    verdict: check::Verdict,
    first_error: Option<Error>,
    has_exited: bool,
}

/// What a command that went through has to say.
enum Reply {
    /// Shown only under `:print-success`.
    Success,
    Text(String),
}

impl Reply {
    fn text(text: impl Into<String>) -> Outcome {
        Ok(Reply::Text(text.into()))
    }

    fn unsupported() -> Outcome {
        Reply::text("unsupported")
    }
}

/// Why a command did not go through.
enum Refusal {
    /// It blames a place in the command, whose line and column are yet to be found.
    Text(Failure),
    Other(Error),
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Refusal {
        if let Failure::Stopped(stop) = failure { stop.into() } else { Refusal::Text(failure) }
    }
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Other(stop.into())
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Refusal {
        Refusal::Other(fault.into())
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal::Other(error)
    }
}

type Outcome = Result<Reply, Refusal>;

impl Script {
    /// A solver in its starting state, with the options and limits of `engine`.
    pub fn new(engine: Engine) -> Script {
        Script { engine, ..Script::default() }
    }

    /// The first command that was refused, or limit that was reached.
    pub fn first_error(&self) -> Option<&Error> {
        self.first_error.as_ref()
    }

    /// Runs the one command in `text`, which starts at `origin`. Returns the line or lines to send back.
    fn respond(&mut self, text: &str, origin: impl FnOnce() -> Position) -> Option<String> {
        let error = match self.command(&mut Reader::new(text)).transpose()? {
            Ok(Reply::Success) => return self.options.prints_success().then(|| "success".to_owned()),
            Ok(Reply::Text(text)) => return Some(text),
            Err(Refusal::Text(failure)) => Error::locate(failure, text, origin()),
            Err(Refusal::Other(error)) => error,
        };
        let reply =
            format!("(error \"{}\")", error.to_string().replace('"', "\"\"").replace(['\n', '\r'], " "));
        self.first_error.get_or_insert(error);
        Some(reply)
    }

    /// `None` if there is only white space.
    fn command(&mut self, reader: &mut Reader<'_>) -> Result<Option<Reply>, Refusal> {
        match reader.lexer.token()? {
            Token::End => return Ok(None),
            Token::Open => {}
            stray => {
                if stray == Token::Symbol("assert") {
                    self.lose_assertion(ErrorKind::Input);
                }
                return Err(reader.lexer.expected("`(` and a command").into());
            }
        }
        let Token::Symbol(name) = reader.lexer.token()? else {
            return Err(reader.lexer.expected("a command").into());
        };
        self.assertions.begin(self.engine.limits());
        self.dispatch(name, reader).map(Some)
    }

    fn dispatch(&mut self, name: &str, reader: &mut Reader<'_>) -> Outcome {
        match name {
            "assert" => self.assert(reader),
            "push" => self.push(reader),
            "pop" => self.pop(reader),
            "reset" => self.reset(reader),
            "reset-assertions" => self.reset_assertions(reader),
            "get-assertions" => self.get_assertions(reader),
            "check-sat" => self.check_sat(reader),
            "check-sat-assuming" => self.check_sat_assuming(reader),
            "check-sat-using" => self.check_sat_using(reader),
            "get-model" => self.get_model(reader),
            "get-value" => self.get_value(reader),
            "eval" => self.eval(reader),
            "get-unsat-core" => self.get_unsat_core(reader),
            "get-unsat-assumptions" => self.get_unsat_assumptions(reader),
            "get-qe" => self.get_qe(reader),
            "get-qe-disjunct" => self.get_qe_disjunct(reader),
            "get-interpolant" => self.get_interpolant(reader),
            "minimize" => self.add_objective(reader, analysis::Goal::Least),
            "maximize" => self.add_objective(reader, analysis::Goal::Greatest),
            "get-objectives" => self.get_objectives(reader),
            "simplify" => self.simplify(reader),
            "simplify-in-context" => self.simplify_in_context(reader),
            "get-lexmin" => self.get_lexmin(reader),
            "get-lexmax" => self.get_lexmax(reader),
            "get-min" => self.get_min(reader),
            "get-max" => self.get_max(reader),
            "get-count" => self.get_count(reader),
            "get-closure" => self.get_closure(reader),
            "get-reflexive-closure" => self.get_reflexive_closure(reader),
            "get-composition" => self.get_composition(reader),
            "get-abstraction" => self.get_abstraction(reader),
            "apply" => self.apply(reader),
            "set-option" => self.set_option(reader),
            "get-option" => self.get_option(reader),
            "get-info" => self.get_info(reader),
            "echo" => options::echo(reader),
            "set-logic" | "set-info" => Ok(reader.lexer.skip_rest().map(|()| Reply::Success)?),
            "get-proof" | "get-assignment" => reader.lexer.close().map(|()| Reply::unsupported())?,
            "exit" => {
                reader.lexer.close()?;
                self.has_exited = true;
                Ok(Reply::Success)
            }
            _ => self.introduce(name, reader),
        }
    }

    fn formula(&mut self, reader: &mut Reader<'_>) -> Result<Prop, Refusal> {
        Ok(reader.formula(&mut self.assertions.store, &self.symbols)?)
    }

    fn print(&self, value: &Expr) -> Result<String, Refusal> {
        let store = &self.assertions.store;
        Ok(syntax::print(store, value, self.engine.style(Syntax::SmtLib), store.budget())?)
    }

    /// Adds the script's own `:timeout`, and that of a tactic, to the limits of the running command.
    fn limit_question(&mut self, timeout: Option<std::time::Duration>) {
        if let Some(timeout) = timeout.into_iter().chain(self.options.timeout()).min() {
            let limits = self.assertions.store.budget().limits().within(timeout);
            self.assertions.store.set_limits(limits);
        }
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Script").field("engine", &self.engine).finish_non_exhaustive()
    }
}
