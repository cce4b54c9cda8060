//! The commands that check satisfiability, and those that ask about the last check.

use std::time::Duration;

use super::tactic::Tactic;
use super::{Outcome, Refusal, Reply, Script};
use crate::api::{self, Error, ErrorKind, Value};
use crate::logic::{Evaluator, Model, Prop};
use crate::syntax::smtlib::Reader;
use crate::syntax::{Expr, Failure, Syntax, spell};

/// The result of the last check, until the assertions change.
#[derive(Default)]
pub(super) enum Verdict {
    #[default]
    None,
    Sat(Model),
    /// The assumptions as text, since their formulas may be freed when the next command begins.
    Unsat(Vec<String>),
    Unknown(ErrorKind),
}

#[derive(Default)]
struct Assumptions {
    formulas: Vec<Prop>,
    written: Vec<String>,
}

impl Script {
    /// z3 takes assumptions here too.
    pub(super) fn check_sat(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let assumptions = self.assumptions(reader);
        self.check(assumptions, None)
    }

    pub(super) fn check_sat_assuming(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.open()?;
        let assumptions =
            self.assumptions(reader).and_then(|list| Ok(reader.lexer.close().map(|()| list)?));
        self.check(assumptions, None)
    }

    pub(super) fn check_sat_using(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let tactic = Tactic::read(&mut reader.lexer)?;
        reader.lexer.skip_rest()?;
        self.check(Ok(Assumptions::default()), tactic.timeout)
    }

    /// Reads formulas up to a `)`.
    fn assumptions(&mut self, reader: &mut Reader<'_>) -> Result<Assumptions, Refusal> {
        let mut assumptions = Assumptions::default();
        while !reader.lexer.closes()? {
            let (formula, span) = reader.spanned_formula(&mut self.assertions.store, &self.symbols)?;
            assumptions.formulas.push(formula);
            assumptions.written.push(reader.lexer.slice(span).to_owned());
        }
        Ok(assumptions)
    }

    /// With an assertion lost, `unsat` still holds of the whole problem, but `sat` may not.
    fn check(&mut self, assumptions: Result<Assumptions, Refusal>, timeout: Option<Duration>) -> Outcome {
        self.limit_question(timeout);
        let verdict = assumptions.and_then(|assumptions| {
            Ok(
                match (self.assertions.check(&self.engine.options, &assumptions.formulas)?, self.stack.lost())
                {
                    (None, _) => Verdict::Unsat(assumptions.written),
                    (Some(_), Some(why)) => Verdict::Unknown(why),
                    (Some(model), None) => Verdict::Sat(self.optimise(model, &assumptions.formulas)?),
                },
            )
        });
        self.verdict = match verdict {
            Err(Refusal::Other(error)) => {
                let why = error.kind();
                self.first_error.get_or_insert(error);
                Verdict::Unknown(why)
            }
            verdict => verdict?,
        };
        Reply::text(match self.verdict {
            Verdict::Sat(_) => "sat",
            Verdict::Unsat(_) => "unsat",
            _ => "unknown",
        })
    }

    fn model(&self) -> Result<&Model, Error> {
        match &self.verdict {
            Verdict::Sat(model) => Ok(model),
            _ => {
                Err(Error::input("there is no model: the last check of these assertions did not answer sat"))
            }
        }
    }

    pub(super) fn get_model(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.close()?;
        Reply::text(
            api::Model::extract(&self.assertions.store, self.symbols.constants(), self.model()?)
                .definitions(),
        )
    }

    pub(super) fn get_value(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let (mut point, mut pairs) = (Evaluator::new(self.model()?.clone()), Vec::new());
        reader.lexer.open()?;
        while !reader.lexer.closes()? {
            let (term, span) = reader.term(&mut self.assertions.store, &self.symbols)?;
            pairs.push(format!("({} {})", reader.lexer.slice(span), self.value(&term, &mut point)?));
        }
        reader.lexer.close()?;
        Reply::text(format!("({})", pairs.join(" ")))
    }

    /// z3's short form of `get-value`.
    pub(super) fn eval(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let mut point = Evaluator::new(self.model()?.clone());
        let (term, _) = reader.term(&mut self.assertions.store, &self.symbols)?;
        reader.lexer.skip_rest()?;
        Reply::text(self.value(&term, &mut point)?)
    }

    fn value(&mut self, term: &Expr, point: &mut Evaluator) -> Result<String, Refusal> {
        Ok(Value::of(&mut self.assertions.store, term, point)?.to_smtlib())
    }

    /// As in z3, the core lists assumptions as well as named assertions.
    pub(super) fn get_unsat_core(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.close()?;
        self.core(self.stack.names.clone())
    }

    pub(super) fn get_unsat_assumptions(&mut self, reader: &mut Reader<'_>) -> Outcome {
        reader.lexer.close()?;
        self.core(Vec::new())
    }

    fn core(&mut self, named: Vec<(usize, String)>) -> Outcome {
        self.limit_question(None);
        let Verdict::Unsat(written) = &self.verdict else {
            return Err(Error::input(
                "there is no core: the last check of these assertions did not answer unsat",
            )
            .into());
        };
        let reread = |text: &String| Reader::new(text).formula(&mut self.assertions.store, &self.symbols);
        let formulas =
            written.iter().map(reread).collect::<Result<Vec<Prop>, _>>().map_err(
                |failure| match failure {
                    Failure::Stopped(stop) => Error::from(stop),
                    _ => Error::input("there is no core: a later declaration changed the assumptions"),
                },
            )?;
        let optional: Vec<usize> = named.iter().map(|named| named.0).collect();
        let core =
            self.assertions.core(&self.engine.options, &formulas, &optional, self.options.core_size())?;
        let label = |at: usize| match written.get(at) {
            Some(written) => written.into(),
            None => spell(&named[at - written.len()].1, Syntax::SmtLib),
        };
        Reply::text(format!("({})", core.into_iter().map(label).collect::<Vec<_>>().join(" ")))
    }
}
