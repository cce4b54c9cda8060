//! Text to formula and back, in infix, in SMT-LIB and in isl's notation.
//!
//! The parsers build straight into a [`Store`](crate::logic::Store). Places are byte offsets; lines
//! and columns are worked out only when an error is shown.

mod arithmetic;
mod encoding;
mod expr;
mod failure;
pub(crate) mod infix;
pub(crate) mod isl;
mod print;
mod ratio;
pub(crate) mod smtlib;

pub(crate) use arithmetic::{Sum, maximum, minimum};
pub(crate) use encoding::{Decoder, decode};
pub(crate) use expr::Expr;
pub(crate) use failure::{Failure, Flaw, Parsed, Span};
pub(crate) use print::{Style, fits_smtlib, natural_key, print, print_isl, print_with_vars, spell};
pub(crate) use ratio::Ratio;

/// Levels of nesting that a parser accepts: far beyond real input, yet within a few hundred megabytes.
const MOST_NESTING: usize = 250_000;

/// One of the languages in which formulas are read and written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// As people write it: `exists x. 0 <= x < n and 2 | x + y`.
    #[default]
    Infix,
    /// SMT-LIB 2.6 over `Int` and `Bool`.
    SmtLib,
    /// Sets and maps as isl writes them: `[n] -> { S[i] : 0 <= i < n }`.
    Isl,
}

impl Syntax {
    /// SMT-LIB if the text starts with a command or a `;` comment; isl's notation if it starts with
    /// `{` or `[`; and infix otherwise.
    pub fn detect(text: &str) -> Syntax {
        if smtlib::starts_script(text) {
            Syntax::SmtLib
        } else if isl::starts_isl(text) {
            Syntax::Isl
        } else {
            Syntax::Infix
        }
    }
}

/// White space of any script, and the invisible marks that editors and web pages leave behind.
fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{1a}')
}
