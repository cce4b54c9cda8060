//! The commands that set and report options, and that report on the solver.

use std::time::Duration;

use super::check::Verdict;
use super::{Outcome, Reply, Script};
use crate::api::ErrorKind;
use crate::logic::Memo;
use crate::pipeline::CoreSize;
use crate::syntax::smtlib::{Reader, Token};

/// The options that are known, with their defaults. A value must be of the same kind as the default.
///
/// Models, cores and assertions are always at hand, nothing is random and nothing is logged, so most of
/// these only remember what they were told.
const OPTIONS: [(&str, &str); 20] = [
    (":print-success", "false"),
    (":global-declarations", "false"),
    (":timeout", "0"),
    (":smt.core.minimize", "false"),
    (":produce-models", "true"),
    (":produce-unsat-cores", "true"),
    (":produce-unsat-assumptions", "true"),
    (":produce-assertions", "true"),
    (":produce-interpolants", "true"),
    (":produce-proofs", "false"),
    (":produce-assignments", "false"),
    (":incremental", "true"),
    (":model", "true"),
    (":model.completion", "true"),
    (":auto_config", "true"),
    (":random-seed", "0"),
    (":smt.random_seed", "0"),
    (":verbosity", "0"),
    (":regular-output-channel", "\"stdout\""),
    (":diagnostic-output-channel", "\"stderr\""),
];

/// Options of which only the default is supported.
const FIXED: [&str; 3] = [":produce-proofs", ":produce-assignments", ":regular-output-channel"];

/// The entry for an option, under any of its names.
fn lookup(keyword: &str) -> Option<(&'static str, &'static str)> {
    let name = match keyword {
        ":global-decls" => ":global-declarations",
        ":tlimit-per" => ":timeout",
        ":minimal-unsat-cores" | ":sat.core.minimize" => ":smt.core.minimize",
        ":interactive-mode" => ":produce-assertions",
        ":unsat_core" => ":produce-unsat-cores",
        ":seed" => ":random-seed",
        name => name,
    };
    OPTIONS.into_iter().find(|option| option.0 == name)
}

/// The values that were set.
#[derive(Default)]
pub(super) struct Options(Memo<&'static str, String>);

impl Options {
    fn is_on(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|value| value == "true")
    }

    pub fn prints_success(&self) -> bool {
        self.is_on(":print-success")
    }

    pub fn declares_globally(&self) -> bool {
        self.is_on(":global-declarations")
    }

    pub fn core_size(&self) -> CoreSize {
        if self.is_on(":smt.core.minimize") { CoreSize::Minimal } else { CoreSize::Small }
    }

    /// For each question. Zero means none.
    pub fn timeout(&self) -> Option<Duration> {
        self.0.get(":timeout")?.parse().ok().filter(|&millis| millis > 0).map(Duration::from_millis)
    }

    pub fn reset(&mut self) {
        self.0.retain(|name, _| *name == ":print-success");
    }
}

/// What a value is, by its text.
fn kind(value: &str) -> &'static str {
    match value {
        "true" | "false" => "true or false",
        _ if value.bytes().all(|byte| byte.is_ascii_digit()) => "a number",
        _ if value.starts_with('"') => "a string",
        _ => "something else",
    }
}

impl Script {
    pub(super) fn set_option(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let Some((name, default)) = lookup(reader.lexer.keyword()?) else {
            return reader.lexer.skip_rest().map(|()| Reply::unsupported())?;
        };
        let span = reader.lexer.skip()?;
        let value = reader.lexer.slice(span);
        reader.lexer.close()?;
        if kind(value) != kind(default) {
            return Err(span.refuse(format!("expected {}", kind(default))).into());
        }
        if FIXED.contains(&name) && value != default {
            return Reply::unsupported();
        }
        if name == ":global-declarations" && self.assertions.depth() > 0 {
            return Err(span.refuse("this option cannot change while a level is pushed").into());
        }
        self.options.0.insert(name, value.to_owned());
        Ok(Reply::Success)
    }

    pub(super) fn get_option(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let option = lookup(reader.lexer.keyword()?);
        reader.lexer.close()?;
        let Some((name, default)) = option else { return Reply::unsupported() };
        Reply::text(self.options.0.get(name).map_or(default, String::as_str))
    }

    pub(super) fn get_info(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let keyword = reader.lexer.keyword()?;
        reader.lexer.close()?;
        let value = match keyword {
            ":name" => "\"presburger\"".to_owned(),
            ":version" => format!("\"{}\"", env!("CARGO_PKG_VERSION")),
            ":authors" => "\"the presburger developers\"".to_owned(),
            ":error-behavior" => "continued-execution".to_owned(),
            ":assertion-stack-levels" => self.assertions.depth().to_string(),
            ":all-statistics" => {
                return Reply::text(format!("(:work {})", self.assertions.store.budget().spent()));
            }
            ":reason-unknown" => match self.verdict {
                Verdict::Unknown(ErrorKind::Timeout) => "\"timeout\"",
                Verdict::Unknown(ErrorKind::Cancelled) => "\"canceled\"",
                Verdict::Unknown(ErrorKind::Memory) => "\"memout\"",
                Verdict::Unknown(_) => "\"incomplete: an assertion was refused\"",
                _ => "\"\"",
            }
            .to_owned(),
            _ => return Reply::unsupported(),
        };
        Reply::text(format!("({keyword} {value})"))
    }
}

/// Without the quotation marks, as z3 has it.
pub(super) fn echo(reader: &mut Reader<'_>) -> Outcome {
    let Token::String(text) = reader.lexer.token()? else {
        return Err(reader.lexer.expected("a string").into());
    };
    reader.lexer.close()?;
    Reply::text(text[1..text.len() - 1].replace("\"\"", "\""))
}
