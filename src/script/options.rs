//! The commands that set and report options.

use std::time::Duration;

use super::{Outcome, Reply, Script};
use crate::logic::Memo;
use crate::pipeline::CoreSize;
use crate::syntax::smtlib::Reader;

/// The options that have an effect, with their defaults. A value must be of the same kind as the default.
const HONOURED: [(&str, &str); 7] = [
    ("print-success", "false"),
    ("global-declarations", "false"),
    ("timeout", "0"),
    ("smt.core.minimize", "false"),
    ("opt.priority", "lex"),
    ("dump-models", "false"),
    ("smtlib2-compliant", "false"),
];

/// Models, cores and assertions are always at hand, nothing is random and nothing is logged, so these
/// only remember what they were told.
const REMEMBERED: [(&str, &str); 14] = [
    ("produce-models", "true"),
    ("produce-unsat-cores", "true"),
    ("produce-unsat-assumptions", "true"),
    ("produce-assertions", "true"),
    ("produce-assignments", "false"),
    ("produce-interpolants", "true"),
    ("incremental", "true"),
    ("model", "true"),
    ("model.completion", "true"),
    ("auto-config", "true"),
    ("random-seed", "0"),
    ("smt.random-seed", "0"),
    ("verbosity", "0"),
    ("diagnostic-output-channel", "\"stderr\""),
];

/// These would change what a text or a reply means, and only the default is supported.
const FIXED: [(&str, &str); 7] = [
    ("produce-proofs", "false"),
    ("regular-output-channel", "\"stdout\""),
    ("error-behavior", "continued-execution"),
    ("numeral-as-real", "false"),
    ("model.v1", "false"),
    ("model.v2", "false"),
    ("memory-max-size", "0"),
];

/// z3's modules. What their other parameters tune, this solver does not have.
const MODULES: &str = "ackermannization algebraic combined-solver factor fixedpoint fp lp model model-evaluator \
    nlsat nnf opt parallel parser pi pp rcf rewriter sat sls smt solver tactic tptp";

/// Likewise: z3's parameters outside any module, and cvc5's checks on itself.
const TUNING: &str = "ctrl-c debug-ref-count dot-proof-file encoding expand-definitions memory-high-watermark \
    memory-high-watermark-mb memory-max-alloc-count model-validate print-warning reproducible-resource-limit \
    rlimit stats suppress-platform-verbose trace trace-file-name type-check warning well-sorted-check \
    int-real-coercions model-compress check-models check-proofs check-unsat-cores";

/// The one name of an option. As in z3, case does not count, and `_` is `-`.
fn canonical(keyword: &str) -> String {
    let name = keyword[1..].to_ascii_lowercase().replace('_', "-");
    match name.as_str() {
        "global-decls" => "global-declarations",
        "tlimit-per" | "solver.timeout" | "smt.timeout" | "opt.timeout" => "timeout",
        "minimal-unsat-cores" | "sat.core.minimize" => "smt.core.minimize",
        "interactive-mode" => "produce-assertions",
        "unsat-core" => "produce-unsat-cores",
        "proof" => "produce-proofs",
        "seed" => "random-seed",
        "verbose" => "verbosity",
        _ => return name,
    }
    .to_owned()
}

fn default(name: &str) -> Option<&'static str> {
    HONOURED.iter().chain(&REMEMBERED).chain(&FIXED).find(|option| option.0 == name).map(|option| option.1)
}

fn only_tunes(name: &str) -> bool {
    let (names, wanted) = name.split_once('.').map_or((TUNING, name), |(module, _)| (MODULES, module));
    names.split(' ').any(|known| known == wanted)
}

/// The values that were set.
#[derive(Default)]
pub(super) struct ScriptOptions(Memo<String, String>);

impl ScriptOptions {
    fn is_on(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|value| value == "true")
    }

    pub fn prints_success(&self) -> bool {
        self.is_on("print-success")
    }

    pub fn declares_globally(&self) -> bool {
        self.is_on("global-declarations")
    }

    pub fn dumps_models(&self) -> bool {
        self.is_on("dump-models")
    }

    pub fn is_compliant(&self) -> bool {
        self.is_on("smtlib2-compliant")
    }

    pub fn core_size(&self) -> CoreSize {
        if self.is_on("smt.core.minimize") { CoreSize::Minimal } else { CoreSize::Small }
    }

    /// As it was written, even if there is no such priority.
    pub fn priority(&self) -> &str {
        self.0.get("opt.priority").map_or("lex", |priority| priority.trim_matches(['"', '|']))
    }

    /// For each question. Zero means none.
    pub fn timeout(&self) -> Option<Duration> {
        self.0.get("timeout")?.parse().ok().filter(|&millis| millis > 0).map(Duration::from_millis)
    }

    /// As in z3, options outlive a reset: a client that relies on `:print-success` or `:timeout` would hang
    /// otherwise. How long declarations live is a part of the problem, and does not.
    pub fn reset(&mut self) {
        self.0.remove("global-declarations");
    }
}

/// What a value is, by its text.
fn kind(value: &str) -> &'static str {
    match value {
        "true" | "false" => "true or false",
        _ if value.bytes().all(|byte| byte.is_ascii_digit()) => "a number",
        _ if value.starts_with('"') => "a string",
        _ => "a name",
    }
}

impl Script {
    pub(super) fn set_option(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let name = canonical(reader.lexer.keyword()?);
        let default = default(&name);
        if default.is_none() && !only_tunes(&name) {
            return reader.lexer.skip_rest().map(|()| Reply::unsupported())?;
        }
        let span = reader.lexer.skip()?;
        let value = reader.lexer.slice(span);
        reader.lexer.close()?;
        if name == "opt.priority" {
            // Even a bad one is kept, so that no optimum is given under the one before it.
            self.options.0.insert(name, value.to_owned());
            self.stack.objectives.start_over();
            let is_known = matches!(self.options.priority(), "lex" | "box" | "pareto");
            return if is_known {
                Ok(Reply::Success)
            } else {
                Err(span.refuse("expected lex, box or pareto").into())
            };
        }
        if let Some(default) = default.filter(|default| kind(default) != kind(value)) {
            return Err(span.refuse(format!("expected {}", kind(default))).into());
        }
        if FIXED.iter().any(|fixed| fixed.0 == name && fixed.1 != value) {
            return Reply::unsupported();
        }
        if name == "global-declarations" && self.assertions.depth() > 0 {
            return Err(span.refuse("this option cannot change while a level is pushed").into());
        }
        if name == "smtlib2-compliant" && value == "true" {
            self.options.0.insert("print-success".to_owned(), value.to_owned());
        }
        self.options.0.insert(name, value.to_owned());
        Ok(Reply::Success)
    }

    pub(super) fn get_option(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let name = canonical(reader.lexer.keyword()?);
        reader.lexer.close()?;
        let value = self.options.0.get(&name).map(String::as_str).or_else(|| default(&name));
        value.map_or_else(Reply::unsupported, Reply::text)
    }
}
