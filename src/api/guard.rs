//! Turns a failed invariant into an error.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Error, ErrorKind};

/// Runs the body of a public call. After an internal error, nothing that `call` changed may be used again.
pub(crate) fn guarded<T>(call: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let text =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let what = text.and_then(|text| text.lines().next()).unwrap_or("no message");
        let cause = format!("internal error ({what}); please report this as a bug, with the input");
        Err(Error::new(ErrorKind::Internal, cause))
    })
}
