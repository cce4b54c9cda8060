//! No panic and no overrun: on graphs that are exponential as trees, and after a call was cut off.

mod faults;
mod generator;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod resident;
mod towers;
mod work;

use presburger::{Error, ErrorKind, Formula};

fn formula(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// `None` if the call ran into a limit, as it may. Any other error fails the test.
#[track_caller]
fn finished<T>(result: Result<T, Error>) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(error) if matches!(error.kind(), ErrorKind::Work | ErrorKind::Memory | ErrorKind::TooLarge) => {
            None
        }
        Err(error) => panic!("{error}"),
    }
}
