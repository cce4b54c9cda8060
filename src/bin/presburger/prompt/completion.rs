//! What the tab key offers at the prompt.

use presburger::Domain;
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::commands::{Action, COMMANDS, action};
use super::names::continues_name;

/// Those that are long enough to be worth a key.
const KEYWORDS: [&str; 7] = ["ceil(", "exists ", "false", "floor(", "forall ", "implies ", "true"];

/// The names that are defined.
#[derive(Default)]
pub struct Completion(pub Vec<String>);

impl Completer for Completion {
    type Candidate = String;

    fn complete(&self, line: &str, at: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..at].trim_end_matches(continues_name);
        let commands =
            |end: &str| COMMANDS.iter().map(|entry| format!("{}{end}", &entry.name[1..])).collect();
        let mut offers: Vec<String> = match before.trim() {
            ":" => commands(" "),
            word => match word.starts_with(':').then(|| action(word).ok()).flatten() {
                Some(Action::Help) => commands(""),
                Some(Action::Abstract) => Domain::ALL.iter().map(|domain| format!("{domain} ")).collect(),
                Some(Action::Forget) => self.0.clone(),
                _ => self.0.iter().cloned().chain(KEYWORDS.map(String::from)).collect(),
            },
        };
        offers.retain(|offer| offer.starts_with(&line[before.len()..at]));
        Ok((before.len(), offers))
    }
}

impl Hinter for Completion {
    type Hint = String;
}

impl Highlighter for Completion {}

impl Validator for Completion {}

impl Helper for Completion {}
