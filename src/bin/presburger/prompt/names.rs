//! Names for formulas and terms.
//!
//! A name stands for a text, not for a value: after `S := 0 <= i < n`, the quantifier of `exists i. S` binds
//! that `i`, as whoever types it means it to.

use std::collections::BTreeMap;

use presburger::{Syntax, Term};

use crate::job::Job;

struct Definition {
    infix: String,
    /// The text in isl's notation, whose tuples count where the name stands alone.
    isl: Option<String>,
}

#[derive(Default)]
pub struct Names(BTreeMap<String, Definition>);

pub fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'' | '′' | '’')
}

/// Whether this is the name of a variable, and so no keyword.
pub fn is_name(text: &str) -> bool {
    text.chars().all(continues_name)
        && text.parse::<Term>().is_ok_and(|term| matches!(&term.free_vars()[..], [var] if var.name() == text))
}

impl Names {
    /// The printed form is kept, since in it what is shared stands only once.
    pub fn define(&mut self, name: &str, job: &Job) {
        let infix = job.term.as_ref().map_or_else(|| job.formula.to_string(), Term::to_string);
        let isl = (job.from == Syntax::Isl).then(|| job.text.clone());
        self.0.insert(name.to_owned(), Definition { infix, isl });
    }

    /// `printed` is the answer in the syntax of the job.
    pub fn remember_answer(&mut self, job: &Job, printed: &str) {
        if let Some(answer) = &job.answer {
            let isl = printed.lines().last().filter(|_| job.to == Syntax::Isl).map(str::to_owned);
            self.0.insert("_".to_owned(), Definition { infix: answer.to_string(), isl });
        }
    }

    pub fn forget(&mut self, name: &str) -> bool {
        self.0.remove(name).is_some()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(name, definition)| (name.as_str(), definition.isl.as_deref().unwrap_or(&definition.infix)))
    }

    /// An infix text with each name replaced by its definition. Other syntaxes stay as they are.
    pub fn expand(&self, text: &str) -> String {
        if let Some(isl) = self.0.get(text).and_then(|definition| definition.isl.clone()) {
            return isl;
        }
        if Syntax::detect(text) != Syntax::Infix {
            return text.to_owned();
        }
        let (mut expanded, mut rest) = (String::new(), text);
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '`' => rest[1..].find('`').map_or(rest.len(), |end| end + 2),
                '0'..='9' => 1,
                _ => rest
                    .find(|character| !continues_name(character))
                    .unwrap_or(rest.len())
                    .max(first.len_utf8()),
            };
            let (word, later) = rest.split_at(length);
            match self.0.get(word).filter(|_| !later.starts_with('(')) {
                Some(definition) => expanded += &format!("({})", definition.infix),
                None => expanded += word,
            }
            rest = later;
        }
        expanded
    }
}
