//! Turns a panic into one line that asks for a report.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};

use crate::failure::Failure;

/// The place in the source of the last panic. The library's error has only the message.
static PLACE: Mutex<Option<String>> = Mutex::new(None);

/// Keeps Rust's own message off stderr, unless a backtrace is asked for.
pub fn silence_panics() {
    let default = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        *PLACE.lock().unwrap_or_else(PoisonError::into_inner) = info.location().map(ToString::to_string);
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|level| level == "full") {
            default(info);
        }
    }));
}

/// The end of the line that reports a bug.
pub fn place() -> String {
    let place = PLACE.lock().unwrap_or_else(PoisonError::into_inner).take();
    place.map_or(String::new(), |place| format!(" [version {}, {place}]", env!("CARGO_PKG_VERSION")))
}

/// For the panics that no call of the library catches: those of calls that return no `Result`, and our own.
pub fn contain<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Failure::Bug))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_one_line_and_code_5() {
        let failure = contain(|| -> Result<(), Failure> { panic!("two\nlines") }).unwrap_err();
        let (message, code) = failure.describe();
        assert_eq!((message.lines().count(), code), (1, 5));
        assert!(
            message.starts_with("error: internal error") && message.contains("please report"),
            "{message}"
        );
    }
}
