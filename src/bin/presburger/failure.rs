//! What ends a run early: its message and its exit code.

use std::io::{self, Write};
use std::process::ExitCode;

use presburger::{Error, ErrorKind};

use crate::bug;

pub const BAD_INPUT: u8 = 1;
pub const BAD_USAGE: u8 = 2;
pub const LIMIT_REACHED: u8 = 3;
pub const REFUTED: u8 = 4;
pub const INTERNAL: u8 = 5;
pub const UNCERTIFIED: u8 = 6;

pub enum Failure {
    /// With the name of the file or flag that it is about, if there is one.
    Engine(Error, Option<String>),
    /// The client has been told in the dialogue.
    Told(ErrorKind),
    Input(String),
    Usage(String),
    /// The input alone takes more than `--memory`.
    Memory,
    Output(io::Error),
    /// A panic outside the calls of the library that report their own.
    Bug,
    /// The answer was printed, but there is no certificate for it.
    Uncertified(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Engine(error, None)
    }
}

/// Writes a line to stderr, and does not mind if that is closed.
pub fn tell(message: impl std::fmt::Display) {
    _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub fn warn(message: impl std::fmt::Display) {
    tell(format_args!("warning: {message}"));
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (message, code) = self.describe();
        if !message.is_empty() {
            tell(message);
        }
        ExitCode::from(code)
    }

    /// What to write to stderr, and the exit code.
    pub fn describe(self) -> (String, u8) {
        let (message, code) = match self {
            Failure::Engine(error, source) => (located(&error, source), code_of(error.kind())),
            Failure::Told(kind) => return (String::new(), code_of(kind)),
            Failure::Input(message) => (message, BAD_INPUT),
            Failure::Usage(message) => (message, BAD_USAGE),
            Failure::Memory => ("the memory limit was reached".to_owned(), LIMIT_REACHED),
            Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return (String::new(), 0),
            Failure::Output(error) => (error.to_string(), BAD_INPUT),
            Failure::Uncertified(why) => (format!("no certificate: {why}"), UNCERTIFIED),
            Failure::Bug => {
                ("internal error; please report this as a bug, with the input".to_owned(), INTERNAL)
            }
        };
        (format!("error: {message}{}", if code == INTERNAL { bug::place() } else { String::new() }), code)
    }
}

fn located(error: &Error, source: Option<String>) -> String {
    let Some(location) = error.location() else { return error.to_string() };
    let source = source.map_or(String::new(), |source| source + ": ");
    match location.underline() {
        excerpt if excerpt.trim() == "^" => format!("{source}{error}"),
        excerpt => format!("{source}{error}\n  {}", excerpt.replace('\n', "\n  ")),
    }
}

fn code_of(kind: ErrorKind) -> u8 {
    use ErrorKind::*;
    match kind {
        Timeout | Cancelled | Memory | Work | TooLarge => LIMIT_REACHED,
        Refuted => REFUTED,
        Internal => INTERNAL,
        _ => BAD_INPUT,
    }
}
