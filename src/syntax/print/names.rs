//! Spells the names of free variables, and invents the others so that none hides another.

use std::borrow::Cow;

use super::phrase::Id;
use crate::logic::{Budget, Limited, Memo, Seen, Store, Var};
use crate::syntax::Syntax;
use crate::syntax::infix::is_plain_name;
use crate::syntax::smtlib::{Operator, is_simple_symbol};

/// Words of SMT-LIB that are symbols only between bars. The commands with a hyphen are left to a rule.
const RESERVED: [&str; 19] = [
    "!",
    "_",
    "as",
    "exists",
    "forall",
    "let",
    "match",
    "par",
    "lambda",
    "BINARY",
    "DECIMAL",
    "HEXADECIMAL",
    "NUMERAL",
    "STRING",
    "assert",
    "echo",
    "exit",
    "pop",
    "push",
];

/// Names that z3 refuses for a constant, with bars or without.
const UNDECLARABLE: [&str; 9] = ["true", "false", "and", "&&", "or", "xor", "distinct", "_", "as"];

/// Whether a constant of this name can be declared in SMT-LIB.
pub(crate) fn fits_smtlib(name: &str) -> bool {
    let unprintable =
        |c: char| matches!(c, '|' | '\\' | '\u{fffd}') || (c.is_control() && !c.is_ascii_whitespace());
    !name.contains(unprintable) && !UNDECLARABLE.contains(&name)
}

/// The name, quoted if it has to be. Infix can hold every name; for SMT-LIB, see [`fits_smtlib`].
pub(crate) fn spell(name: &str, syntax: Syntax) -> Cow<'_, str> {
    match syntax {
        Syntax::SmtLib => {
            let looks_special = name.starts_with('-')
                || ["reset", "check-sat", "declare-", "define-", "get-", "set-"]
                    .iter()
                    .any(|word| name.starts_with(word));
            let bare = is_simple_symbol(name) && !looks_special && !RESERVED.contains(&name);
            if bare { name.into() } else { format!("|{name}|").into() }
        }
        Syntax::Infix | Syntax::Isl if is_plain_name(name) => name.into(),
        Syntax::Infix | Syntax::Isl => {
            let escaped = name.chars().map(|character| match character {
                '`' | '\\' => format!("\\{character}"),
                _ if character.is_control() || character == '\u{fffd}' => {
                    character.escape_unicode().to_string()
                }
                _ => character.to_string(),
            });
            format!("`{}`", escaped.collect::<String>()).into()
        }
    }
}

/// Sorts names so that `x2` comes before `x10`.
pub(crate) fn natural_key(name: &str) -> (&str, usize, &str) {
    let digits = name.bytes().rev().take_while(u8::is_ascii_digit).count();
    let (stem, number) = name.split_at(name.len() - digits);
    (stem, digits, number)
}

pub(super) struct Names<'a> {
    store: &'a Store,
    syntax: Syntax,
    /// The spellings that are in use at this point of the text.
    taken: Seen<Cow<'a, str>>,
    vars: Memo<Var, Cow<'a, str>>,
    phrases: Memo<Id, String>,
    /// The last number that was put after each stem.
    counters: Memo<String, usize>,
}

impl<'a> Names<'a> {
    /// Variables that are free here but have no name of their own, as in a derivation, get one.
    pub fn new(store: &'a Store, free: &[Var], syntax: Syntax, budget: &Budget) -> Limited<Names<'a>> {
        let (taken, vars, phrases, counters) = Default::default();
        let (mut names, mut nameless) = (Names { store, syntax, taken, vars, phrases, counters }, Vec::new());
        for &var in free {
            budget.tick(16)?;
            match store.name(var).filter(|_| store.is_named(var)) {
                Some(name) => names.assign(var, spell(name, syntax)),
                None => nameless.push(var),
            }
        }
        nameless.into_iter().for_each(|var| names.bind(var));
        Ok(names)
    }

    fn assign(&mut self, var: Var, spelling: Cow<'a, str>) {
        self.taken.insert(spelling.clone());
        self.vars.insert(var, spelling);
    }

    fn numbered(&mut self, stem: &str) -> String {
        let counter = self.counters.entry(stem.to_owned()).or_default();
        loop {
            *counter += 1;
            let spelling = spell(&format!("{stem}{counter}"), self.syntax).into_owned();
            if !self.taken.contains(spelling.as_str()) {
                return spelling;
            }
        }
    }

    /// Gives a bound variable the name that it was written with, or one like it.
    pub fn bind(&mut self, var: Var) {
        let usable = |name: &&str| {
            self.syntax == Syntax::Infix || (fits_smtlib(name) && Operator::named(name).is_none())
        };
        let hint = self.store.name(var).map(|name| &**name).filter(usable).unwrap_or("v");
        let spelling = Some(spell(hint, self.syntax)).filter(|spelling| !self.taken.contains(spelling));
        let spelling = spelling.unwrap_or_else(|| self.numbered(&format!("{hint}_")).into());
        self.assign(var, spelling);
    }

    pub fn release(&mut self, var: Var) {
        if let Some(spelling) = self.vars.remove(&var) {
            self.taken.remove(&spelling);
        }
    }

    pub fn var(&self, var: Var) -> &str {
        &self.vars[&var]
    }

    pub fn store(&self) -> &'a Store {
        self.store
    }

    /// Names a phrase for the rest of the text: `t1` for a term, `f1` for a formula.
    pub fn define(&mut self, id: Id, is_term: bool) -> &str {
        let name = self.numbered(if is_term { "t" } else { "f" });
        self.taken.insert(name.clone().into());
        self.phrases.entry(id).or_insert(name)
    }

    pub fn phrase(&self, id: Id) -> Option<&str> {
        self.phrases.get(&id).map(String::as_str)
    }
}
