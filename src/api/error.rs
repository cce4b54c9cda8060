//! What can go wrong, and where in the text.

use std::borrow::Cow;
use std::fmt;

use crate::logic::Stop;
use crate::pipeline::Fault;
use crate::syntax::{Failure, Span};

/// Characters of offending text that a message quotes, and of its line on either side.
const MOST_QUOTED: usize = 60;

/// Bad input, or a limit that was reached.
///
/// ```
/// use presburger::{ErrorKind, Formula};
///
/// let error = "x > 0 and x * y < 9".parse::<Formula>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// assert_eq!(error.location().map(|at| (at.line(), at.column(), at.text())), Some((1, 11, "x * y")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: Cow<'static, str>,
    location: Option<Box<Location>>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, is not linear integer arithmetic, or does not suit the call.
    Input,
    /// The timeout or the deadline passed.
    Timeout,
    /// A [`Cancellation`](crate::Cancellation) was triggered.
    Cancelled,
    /// The computation would take more memory than it may.
    Memory,
    /// A [pure](crate::Engine::pure) answer would be astronomically large.
    TooLarge,
    /// [Verification](crate::Engine::verify) found an answer to be wrong, which is a bug in this crate;
    /// or a claim that was given to [`Engine::certify`](crate::Engine::certify) is false.
    Refuted,
    /// An invariant failed, which is a bug in this crate. What made the call can still be used.
    Internal,
    /// The [limit on work](crate::Engine::work) was reached.
    Work,
}

/// The piece of text that an [`Error`] blames.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    position: Position,
    /// Of the offending text, in bytes.
    length: usize,
    before: String,
    text: String,
    after: String,
}

/// A line and a column, both counted from 1, and the bytes before them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    line: usize,
    column: usize,
    offset: usize,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1, offset: 0 };

    /// Where `text` ends if it starts here. Text without any `\n` may end its lines with `\r`.
    pub fn after(self, text: &str) -> Position {
        // Counting in bytes, a few at a time, is a loop that compilers vectorise.
        let count = |end: u8| {
            let in_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == end)).sum::<u8>();
            text.as_bytes().chunks(128).map(|chunk| usize::from(in_chunk(chunk))).sum::<usize>()
        };
        let (end, lines) = match count(b'\n') {
            0 => ('\r', count(b'\r')),
            lines => ('\n', lines),
        };
        let last = text.rsplit(end).next().unwrap_or_default().trim_start_matches('\u{feff}');
        Position {
            offset: self.offset + text.len(),
            line: self.line + lines,
            column: last.chars().count() + if lines == 0 { self.column } else { 1 },
        }
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<Cow<'static, str>>) -> Error {
        Error { kind, cause: cause.into(), location: None }
    }

    pub(crate) fn input(cause: impl Into<Cow<'static, str>>) -> Error {
        Error::new(ErrorKind::Input, cause)
    }

    /// A failure in `text`, which starts at `origin`.
    pub(crate) fn locate(failure: Failure, text: &str, origin: Position) -> Error {
        match failure {
            Failure::Stopped(stop) => stop.into(),
            Failure::Input(fault) => {
                let location = Some(Box::new(Location::new(text, fault.span, origin)));
                Error { kind: ErrorKind::Input, cause: fault.cause, location }
            }
        }
    }

    /// Whether the input or a limit is the reason.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What went wrong, without the place.
    pub fn message(&self) -> &str {
        &self.cause
    }

    /// The place in the text, for an error in parsing.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_deref()
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        match stop {
            Stop::Timeout | Stop::Allowance => Error::new(ErrorKind::Timeout, "the time limit was reached"),
            Stop::Cancelled => Error::new(ErrorKind::Cancelled, "the computation was cancelled"),
            Stop::Work => Error::new(ErrorKind::Work, "the limit on work was reached"),
            Stop::Memory => Error::new(ErrorKind::Memory, "the memory limit was reached"),
        }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        match fault {
            Fault::Stopped(stop) => stop.into(),
            Fault::Unsuitable(why) => Error::input(why),
            Fault::TooLarge(why) => Error::new(ErrorKind::TooLarge, why),
            Fault::Refuted(finding) => {
                Error::new(ErrorKind::Refuted, format!("{finding}; please report this as a bug"))
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(at) = &self.location {
            write!(out, "line {}, column {}", at.line(), at.column())?;
            if !at.text.is_empty() {
                write!(out, ", at `{}`", at.text)?;
            }
            out.write_str(": ")?;
        }
        out.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

impl Location {
    fn new(source: &str, span: Span, origin: Position) -> Location {
        let in_line = |character: &char| !matches!(character, '\n' | '\r');
        let shown = |character: char| match character {
            '\t' => ' ',
            _ if character.is_control() => char::REPLACEMENT_CHARACTER,
            _ => character,
        };
        let excerpt =
            |text: &str| text.chars().take_while(in_line).take(MOST_QUOTED).map(shown).collect::<String>();
        let (before, offending) = (&source[..span.start], &source[span.start..span.end]);
        let leading =
            before.chars().rev().take_while(in_line).take(MOST_QUOTED).map(char::len_utf8).sum::<usize>();
        let (mut text, mut after) = (excerpt(offending), excerpt(&source[span.end..]));
        if offending.chars().nth(text.chars().count()).is_some() {
            text.push_str("...");
            after.clear();
        }
        let lead = excerpt(before[before.len() - leading..].trim_start_matches('\u{feff}'));
        Location { position: origin.after(before), length: offending.len(), before: lead, text, after }
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.position.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.position.column
    }

    /// Where the offending text lies, in bytes of UTF-8 from the start of the input.
    pub fn span(&self) -> std::ops::Range<usize> {
        self.position.offset..self.position.offset + self.length
    }

    /// The offending text, cut short if it is long. It is empty if the input ended too early.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Two lines for a terminal: the text in its context, and carets under it.
    pub fn underline(&self) -> String {
        use unicode_width::UnicodeWidthStr;
        let (indent, carets) = (" ".repeat(self.before.width()), "^".repeat(self.text.width().max(1)));
        format!("{}{}{}\n{indent}{carets}", self.before, self.text, self.after)
    }
}
