//! How a call reaches the engine: with its options, without the GIL, and ready for Ctrl-C.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::str::FromStr;
use std::time::{Duration, Instant};

use presburger::{Engine, Error, ErrorKind};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;

use crate::convert::python_item;

/// A look at the signals takes the GIL, for which a busy thread makes us wait 5 ms.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(25);

thread_local! {
    static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
    /// What a signal handler raised during the running call.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// The options that every job takes.
pub type Keywords<'py> = Bound<'py, PyDict>;

fn look_at_signals() -> ControlFlow<()> {
    // A script goes on to its next command after an error, and that must stop as well.
    if RAISED.with_borrow(Option::is_some) {
        return ControlFlow::Break(());
    }
    let since = LAST_LOOK.get().map(|last| last.elapsed());
    if since.is_some_and(|since| since < SIGNAL_INTERVAL) {
        return ControlFlow::Continue(());
    }
    let raised = since.and_then(|_| Python::try_attach(|py| py.check_signals().err())?);
    LAST_LOOK.set(Some(Instant::now()));
    raised.map_or(ControlFlow::Continue(()), |error| {
        RAISED.set(Some(error));
        ControlFlow::Break(())
    })
}

/// Rust ends the process when an allocation fails, so by default a call stops well before that.
fn default_engine(py: Python<'_>) -> PyResult<Engine> {
    static ENGINE: PyOnceLock<Engine> = PyOnceLock::new();
    let make = || {
        let engine = Engine::new().on_poll(look_at_signals);
        let cap: Option<usize> = python_item(py, "_memory", "default_cap")?.call0()?.extract()?;
        Ok(cap.into_iter().fold(engine, Engine::memory))
    };
    ENGINE.get_or_try_init(py, make).cloned()
}

fn named<T: FromStr<Err = Error>>(option: &str, value: &Bound<'_, PyAny>) -> PyResult<T> {
    value.extract::<String>()?.parse().map_err(|error| PyValueError::new_err(format!("{option}: {error}")))
}

/// An option that is `None` keeps its default.
pub fn engine(py: Python<'_>, options: Option<&Keywords<'_>>) -> PyResult<Engine> {
    let mut engine = default_engine(py)?;
    let mut has_own_cap = false;
    for (name, value) in options.into_iter().flatten() {
        let name: String = name.extract()?;
        engine = match name.as_str() {
            "timeout" | "work" | "memory" | "effort" | "form" | "method" | "solver" | "approximate"
            | "pure" | "verify"
                if value.is_none() =>
            {
                engine
            }
            "timeout" => match Duration::try_from_secs_f64(value.extract()?) {
                Ok(timeout) => engine.timeout(timeout),
                Err(_) if value.gt(0)? => engine,
                Err(_) => return Err(PyValueError::new_err("timeout: expected seconds, at least 0")),
            },
            "work" => engine.work(value.extract()?),
            "memory" => {
                has_own_cap = true;
                engine.memory(value.extract()?)
            }
            "effort" => engine.effort(named(&name, &value)?),
            "form" => engine.shape(named(&name, &value)?),
            "method" => engine.method(named(&name, &value)?),
            "solver" => engine.procedure(named(&name, &value)?),
            "approximate" => engine.approximation(named(&name, &value)?),
            "pure" => engine.pure(value.extract()?),
            "verify" => engine.verify(value.extract()?),
            _ => {
                return Err(PyTypeError::new_err(format!(
                    "there is no option '{name}'; see presburger.Options"
                )));
            }
        };
    }
    // The default cap is on the whole process. A caller's is on the call, which only the estimate measures.
    let resident = || memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
    Ok(if has_own_cap { engine } else { engine.memory_gauge(resident) })
}

/// Runs `work` on the engine that the options describe.
pub fn run<T: Send>(
    py: Python<'_>,
    options: Option<&Keywords<'_>>,
    work: impl FnOnce(&Engine) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let engine = engine(py, options)?;
    detached(py, || work(&engine))
}

/// Runs `work` without the GIL.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    LAST_LOOK.set(None);
    let result = py.detach(work);
    match RAISED.take() {
        Some(raised) => Err(raised),
        None => result.map_err(|error| exception(py, &error)),
    }
}

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Timeout | ErrorKind::Work => "TimeLimitError",
        ErrorKind::Memory | ErrorKind::TooLarge => "MemoryLimitError",
        ErrorKind::Refuted | ErrorKind::Internal => "InternalError",
        _ => "Error",
    };
    let make = || {
        let text =
            error.location().map_or_else(|| error.to_string(), |at| format!("{error}\n{}", at.underline()));
        let exception = python_item(py, "_errors", class)?.call1((text,))?;
        exception.setattr("message", error.message())?;
        if let Some(at) = error.location() {
            exception.setattr("line", at.line())?;
            exception.setattr("column", at.column())?;
            exception.setattr("text", at.text())?;
        }
        Ok(PyErr::from_value(exception))
    };
    make().unwrap_or_else(|failure: PyErr| failure)
}

/// For bad input that the binding finds by itself.
pub fn input_error(py: Python<'_>, message: &str) -> PyErr {
    let exception = python_item(py, "_errors", "InputError").and_then(|class| class.call1((message,)));
    exception.map_or_else(|failure| failure, PyErr::from_value)
}
