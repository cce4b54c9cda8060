//! Reads SMT-LIB 2.6 over `Int` and `Bool`, with what z3 adds to it.
//!
//! A [`Reader`] offers the pieces of a command: tokens, sorts, terms, declarations. What a command
//! does is up to its caller, the interpreter in `script/`.

mod cases;
mod declaration;
mod framing;
mod function;
mod lexer;
mod locals;
mod numeric;
mod operand;
mod operator;
mod resolve;
mod sort;
mod symbols;
mod table;
mod term;
mod undefined;

pub(crate) use framing::Framer;
pub(crate) use lexer::{Lexer, Token, is_simple_symbol};
pub(crate) use operand::Operand;
pub(crate) use operator::Operator;
pub(crate) use symbols::{Symbols, SymbolsMark};
pub(crate) use term::Reader;
pub(crate) use undefined::{Bracket, UNDEFINED};

use super::{Parsed, is_blank};
use crate::logic::{Prop, Sort, Store};

/// Whether the text starts with a `;` comment or a command. No formula in another syntax does.
pub(crate) fn starts_script(text: &str) -> bool {
    if text.trim_start_matches(is_blank).starts_with(';') {
        return true;
    }
    let mut lexer = Lexer::new(text, 0);
    let (Ok(Token::Open), Ok(Token::Symbol(word))) = (lexer.token(), lexer.token()) else { return false };
    ["declare-", "define-", "get-", "check-sat"].iter().any(|prefix| word.starts_with(prefix))
        || matches!(word, "set-logic" | "set-info" | "set-option" | "assert" | "assert-soft" | "assert-not")
        || matches!(
            word,
            "push" | "pop" | "reset" | "reset-assertions" | "simplify" | "apply" | "exit" | "echo"
        )
}

/// One Boolean term over the given constants, with nothing around it.
pub(crate) fn read_term<'n>(
    store: &mut Store,
    text: &str,
    constants: impl IntoIterator<Item = (&'n str, Sort)>,
) -> Parsed<Prop> {
    let (mut reader, mut symbols) = (Reader::new(text), Symbols::default());
    constants.into_iter().for_each(|(name, sort)| _ = symbols.declare(store, name, sort));
    let formula = reader.formula(store, &symbols)?;
    match reader.lexer.token()? {
        Token::End => Ok(formula),
        _ => Err(reader.lexer.expected("the end of the text")),
    }
}
