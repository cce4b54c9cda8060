//! The one budget that every long loop polls.
//!
//! Work is counted in ticks of very roughly 20 ns: one node visited, one row entry updated.
//! Heuristics read only ticks, so results do not depend on the clock.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::limits::{Call, Limits};

/// Reading the clock costs about a tick; this keeps it invisible and still well inside 100 ms.
const TICKS_PER_POLL: u64 = 2048;

/// Why a computation stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Timeout,
    Cancelled,
    Memory,
    /// The caller's limit on ticks.
    Work,
    /// The allowance of a `Store::attempt` ran out. It never travels past that call.
    Allowance,
}

pub(crate) type Limited<T> = Result<T, Stop>;

/// One computation uses a budget at a time; the counters are atomic only to keep a store `Sync`.
#[derive(Debug)]
pub(crate) struct Budget {
    call: Option<Arc<Call>>,
    /// That of the call, or an earlier one.
    deadline: Option<Instant>,
    memory: usize,
    spent: AtomicU64,
    /// The part of `spent` that the call has been told of.
    reported: AtomicU64,
    next_poll: AtomicU64,
    /// The value of `spent` at which the innermost attempt ends.
    allowance: u64,
    /// Bytes that the store holds.
    stored: usize,
    /// Bytes of the live reservations.
    reserved: OnceLock<Arc<AtomicUsize>>,
}

/// Bytes of a table outside the store, which count towards the cap until this is dropped.
#[derive(Debug, Default)]
pub(crate) struct Reservation {
    total: Option<Arc<AtomicUsize>>,
    bytes: usize,
}

impl Reservation {
    /// Every call takes the budget of the same store.
    pub fn resize(&mut self, budget: &Budget, bytes: usize) -> Limited<()> {
        let total = self.total.get_or_insert_with(|| Arc::clone(budget.reserved.get_or_init(Arc::default)));
        total.fetch_add(bytes.wrapping_sub(std::mem::replace(&mut self.bytes, bytes)), Relaxed);
        budget.fits(0)
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.total.iter().for_each(|total| _ = total.fetch_sub(self.bytes, Relaxed));
    }
}

impl Default for Budget {
    fn default() -> Budget {
        Budget::of(None, None)
    }
}

/// The budget of a call that starts now.
impl From<Limits> for Budget {
    fn from(limits: Limits) -> Budget {
        let deadline = limits.deadline;
        Budget::of(Some(Arc::new(Call::new(limits))), deadline)
    }
}

impl Budget {
    #[cfg(test)]
    pub fn new(
        deadline: Option<Instant>,
        cancelled: Option<Arc<std::sync::atomic::AtomicBool>>,
        memory: Option<usize>,
    ) -> Budget {
        Limits { deadline, cancelled, memory, ..Limits::default() }.into()
    }

    fn of(call: Option<Arc<Call>>, deadline: Option<Instant>) -> Budget {
        Budget {
            memory: call.as_ref().and_then(|call| call.limits.memory).unwrap_or(usize::MAX),
            call,
            deadline,
            spent: AtomicU64::new(0),
            reported: AtomicU64::new(0),
            next_poll: AtomicU64::new(0),
            allowance: u64::MAX,
            stored: 0,
            reserved: OnceLock::new(),
        }
    }

    #[inline]
    pub fn tick(&self, work: usize) -> Limited<()> {
        let spent = self.spent() + work as u64;
        self.spent.store(spent, Relaxed);
        if spent < self.next_poll.load(Relaxed) { Ok(()) } else { self.poll() }
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// Checks that the store, the reservations and `bytes` of the caller's own structures fit the memory cap.
    pub fn fits(&self, bytes: usize) -> Limited<()> {
        let reserved = self.reserved.get().map_or(0, |reserved| reserved.load(Relaxed));
        let total = (self.stored + reserved).saturating_add(bytes);
        if total > self.memory {
            return Err(Stop::Memory);
        }
        self.call.iter().for_each(|call| call.note_bytes(total));
        Ok(())
    }

    #[cold]
    fn poll(&self) -> Limited<()> {
        let left = self.call.as_ref().map_or(Ok(u64::MAX), |call| call.poll(self.take_unreported()))?;
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Timeout);
        }
        self.fits(0)?;
        if self.spent() >= self.allowance {
            return Err(Stop::Allowance);
        }
        let interval = left.min(TICKS_PER_POLL - 1) + 1;
        self.next_poll.store(self.allowance.min(self.spent() + interval), Relaxed);
        Ok(())
    }

    fn take_unreported(&self) -> u64 {
        self.spent() - self.reported.swap(self.spent(), Relaxed)
    }

    /// Brings the call's statistics up to date. A store that outlives its call needs this at the end.
    pub fn report(&self) {
        if let Some(call) = &self.call {
            call.note_ticks(self.take_unreported());
            call.note_bytes(self.stored);
        }
    }

    pub(super) fn note_stored(&mut self, bytes: usize) {
        self.stored += bytes;
    }

    pub(super) fn stored(&self) -> usize {
        self.stored
    }

    pub(super) fn set_stored(&mut self, bytes: usize) {
        self.stored = bytes;
    }

    /// A budget for another store of the same call.
    pub fn limits(&self) -> Budget {
        self.report();
        Budget::of(self.call.clone(), self.deadline)
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// This budget, ending no later than `timeout` from now.
    pub fn within(mut self, timeout: Duration) -> Budget {
        self.deadline = Instant::now().checked_add(timeout).into_iter().chain(self.deadline).min();
        self
    }

    /// Takes the limits of `other`, and keeps the counts.
    pub(super) fn adopt(&mut self, mut other: Budget) {
        other.report();
        other.stored = self.stored;
        other.reserved = std::mem::take(&mut self.reserved);
        other.spent = self.spent().into();
        other.reported = self.spent().into();
        *self = other;
    }

    pub(super) fn allowance(&self) -> u64 {
        self.allowance
    }

    pub(super) fn set_allowance(&mut self, end: u64) {
        self.allowance = end;
        self.next_poll.fetch_min(end, Relaxed);
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        self.report();
    }
}

/// A copy has no limits: those belong to one computation.
impl Clone for Budget {
    fn clone(&self) -> Budget {
        let mut copy = Budget::default();
        copy.stored = self.stored;
        copy
    }
}
