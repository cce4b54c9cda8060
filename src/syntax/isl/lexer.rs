//! The tokens of isl's notation.

use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while, take_while1};
use nom::character::complete::{char, digit1, satisfy};
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use crate::syntax::failure::NOT_UTF8;
use crate::syntax::{Parsed, Span, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'t> {
    Name(&'t str),
    Number(&'t str),
    /// A keyword or a piece of punctuation, in its usual spelling.
    Sign(&'static str),
    End,
}

/// In any case.
const KEYWORDS: [&str; 18] = [
    "and", "or", "not", "implies", "exists", "true", "false", "mod", "min", "max", "floor", "ceil", "floord",
    "ceild", "rat", "infty", "infinity", "nan",
];

/// Each before those that it starts with.
const SIGNS: &str = "-> <<= >>= << >> <= >= // < > = + - * / ^ ? : ; , | ( ) [ ] { }";

/// Other spellings, each with the usual one. isl reads only those in ASCII, but for `==`; the rest come with
/// text that is pasted from a paper.
const SYNONYMS: [(&str, &str); 22] = [
    ("−>", "->"),
    ("→", "->"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("!=", "!="),
    ("==", "="),
    ("&&", "and"),
    ("&", "and"),
    ("/\\", "and"),
    ("∧", "and"),
    ("||", "or"),
    ("\\/", "or"),
    ("∨", "or"),
    ("!", "not"),
    ("¬", "not"),
    ("∃", "exists"),
    ("%", "mod"),
    ("−", "-"),
    ("–", "-"),
    ("·", "*"),
    ("×", "*"),
];

type Scanned<'t> = IResult<&'t str, &'t str, ()>;

fn word(input: &str) -> Scanned<'_> {
    let first = satisfy(|c| c.is_ascii_alphabetic() || c == '_');
    recognize((first, take_while(|c: char| c.is_ascii_alphanumeric() || c == '_'), take_while(|c| c == '\'')))
        .parse(input)
}

/// White space and `#` comments. A backslash continues a line.
fn skip_blanks(input: &str) -> &str {
    let comment = preceded(char('#'), take_till(|c| c == '\n' || c == '\r'));
    let continuation = preceded(char('\\'), take_while1(|c| c == '\n' || c == '\r'));
    let skipped: IResult<_, _, ()> =
        many0_count(alt((take_while1(is_blank), comment, continuation))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}

fn keyword(word: &str) -> Option<&'static str> {
    KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// Whether isl reads this as the name of a variable.
pub(crate) fn is_isl_name(name: &str) -> bool {
    matches!(word(name), Ok(("", _))) && keyword(name).is_none()
}

/// Whether the text starts with the `{` of a set or the `[` of its parameters. No other syntax does.
pub(crate) fn starts_isl(text: &str) -> bool {
    skip_blanks(text).starts_with(['{', '['])
}

/// The first token at or after `from`.
pub(super) fn token(text: &str, from: usize) -> Parsed<(Token<'_>, Span)> {
    let input = skip_blanks(&text[from..]);
    let start = text.len() - input.len();
    let Some(first) = input.chars().next() else { return Ok((Token::End, Span { start: from, end: from })) };
    let mut signs = SYNONYMS.into_iter().chain(SIGNS.split(' ').map(|sign| (sign, sign)));
    let (length, token) = if let Ok((_, word)) = word(input) {
        (word.len(), keyword(word).map_or(Token::Name(word), Token::Sign))
    } else if let Ok((_, digits)) = digit1::<_, ()>(input) {
        (digits.len(), Token::Number(digits))
    } else if let Some((spelling, sign)) = signs.find(|sign| input.starts_with(sign.0)) {
        (spelling.len(), Token::Sign(sign))
    } else {
        let cause = if first == char::REPLACEMENT_CHARACTER {
            NOT_UTF8
        } else {
            "this character has no meaning in isl's notation"
        };
        return Err(Span { start, end: start + first.len_utf8() }.refuse(cause));
    };
    Ok((token, Span { start, end: start + length }))
}
