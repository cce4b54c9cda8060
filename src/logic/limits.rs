//! What a caller may bound or watch, shared by all the stores of one call.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use super::{Limited, Stop};

/// A caller's function may make a system call or take a lock, so it runs only about once a millisecond.
const TICKS_PER_CALLBACK: u64 = 1 << 15;

/// A function of the caller's. The wrapper keeps what holds it `Debug` and unwind safe.
pub(crate) struct Callback<T>(AssertUnwindSafe<Arc<dyn Fn() -> T + Send + Sync>>);

impl<T> Callback<T> {
    pub fn new(function: impl Fn() -> T + Send + Sync + 'static) -> Callback<T> {
        Callback(AssertUnwindSafe(Arc::new(function)))
    }

    fn call(&self) -> T {
        (self.0.0)()
    }
}

impl<T> Clone for Callback<T> {
    fn clone(&self) -> Callback<T> {
        Callback(AssertUnwindSafe(Arc::clone(&self.0.0)))
    }
}

impl<T> fmt::Debug for Callback<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Callback")
    }
}

/// What calls have cost so far.
#[derive(Debug, Default)]
pub(crate) struct Totals {
    pub ticks: AtomicU64,
    pub peak_bytes: AtomicUsize,
}

/// The default has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub deadline: Option<Instant>,
    pub cancelled: Option<Arc<AtomicBool>>,
    /// In bytes.
    pub memory: Option<usize>,
    /// In ticks.
    pub work: Option<u64>,
    /// Says whether to stop.
    pub on_poll: Option<Callback<bool>>,
    /// Gives the bytes in use.
    pub gauge: Option<Callback<usize>>,
    pub tally: Option<Arc<Totals>>,
}

/// The limits of one call, and how far it has got.
#[derive(Debug)]
pub(super) struct Call {
    pub limits: Limits,
    ticks: AtomicU64,
    /// The least reading of the gauge, once there has been one.
    least_in_use: AtomicUsize,
    /// A callback's verdict is final: a limit that was reached once is reached at every later poll.
    verdict: std::sync::OnceLock<Stop>,
}

impl Call {
    pub fn new(limits: Limits) -> Call {
        Call { limits, ticks: 0.into(), least_in_use: usize::MAX.into(), verdict: Default::default() }
    }

    pub fn note_bytes(&self, bytes: usize) {
        if let Some(tally) = &self.limits.tally {
            tally.peak_bytes.fetch_max(bytes, Relaxed);
        }
    }

    /// Returns the ticks of the call before these.
    pub fn note_ticks(&self, ticks: u64) -> u64 {
        if let Some(tally) = &self.limits.tally {
            tally.ticks.fetch_add(ticks, Relaxed);
        }
        self.ticks.fetch_add(ticks, Relaxed)
    }

    /// Adds `ticks`, checks all limits but the deadline, and returns the ticks that are left.
    pub fn poll(&self, ticks: u64) -> Limited<u64> {
        let before = self.note_ticks(ticks);
        if self.limits.cancelled.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Stop::Cancelled);
        }
        if let Some(&stop) = self.verdict.get() {
            return Err(stop);
        }
        if before / TICKS_PER_CALLBACK < (before + ticks) / TICKS_PER_CALLBACK {
            self.ask_callbacks().inspect_err(|&stop| _ = self.verdict.set(stop))?;
        }
        self.limits.work.unwrap_or(u64::MAX).checked_sub(before + ticks).ok_or(Stop::Work)
    }

    fn ask_callbacks(&self) -> Limited<()> {
        if self.limits.on_poll.as_ref().is_some_and(Callback::call) {
            return Err(Stop::Cancelled);
        }
        if let (Some(gauge), Some(cap)) = (&self.limits.gauge, self.limits.memory) {
            // An allocator keeps what earlier calls freed, so only a call that adds to it is to blame.
            let in_use = gauge.call();
            if in_use > cap.max(self.least_in_use.fetch_min(in_use, Relaxed)) {
                return Err(Stop::Memory);
            }
        }
        Ok(())
    }
}
