//! Bounds time, memory and stack by the length of the input, so that a short text cannot ask for much.

use std::cell::Cell;

use num_bigint::BigInt;

use crate::{Checked, require};

/// A unit of work is about 20 ns, or 4 bytes kept. This much is free, and each byte of input earns more.
const FREE_UNITS: u64 = 1 << 26;
const UNITS_PER_BYTE: u64 = 64;
/// However long the input is, no more units than this are kept.
const MOST_KEPT: u64 = 1 << 30;
/// Levels of recursion, and a stack that holds them in an unoptimised build. Untouched stack costs nothing.
const MOST_DEPTH: usize = 100_000;
pub const STACK_BYTES: usize = 1 << 30;

pub struct Work {
    left: Cell<u64>,
    kept: Cell<u64>,
    depth: Cell<usize>,
}

impl Work {
    pub fn new() -> Work {
        Work { left: Cell::new(FREE_UNITS), kept: Cell::new(0), depth: Cell::new(0) }
    }

    pub fn earn(&self, bytes: usize) {
        self.left.set(self.left.get().saturating_add(UNITS_PER_BYTE * bytes as u64));
    }

    pub fn spend(&self, units: usize) -> Checked<()> {
        let left = self.left.get().checked_sub(units as u64);
        self.left.set(left.ok_or("this takes far more work than its length accounts for")?);
        Ok(())
    }

    /// Pays for what stays in memory to the end.
    pub fn keep(&self, units: usize) -> Checked<()> {
        self.kept.set(self.kept.get() + units as u64);
        require(self.kept.get() <= MOST_KEPT, "this takes more than 4 GiB of memory")?;
        self.spend(units)
    }

    /// Pays for one product, quotient or gcd, and for keeping the result.
    pub fn spend_on(&self, left: &BigInt, right: &BigInt) -> Checked<()> {
        let words = |number: &BigInt| 1 + (number.bits() / 64) as usize;
        self.spend(words(left).saturating_mul(words(right)).saturating_mul(2).saturating_add(8))
    }

    /// A numeral of decimal digits, perhaps after a minus sign.
    pub fn number(&self, text: &str) -> Checked<BigInt> {
        if !is_numeral(text.strip_prefix('-').unwrap_or(text)) {
            return Err(format!("expected a number, not {}", crate::quote(text)));
        }
        self.spend((text.len() / 64).saturating_pow(2))?;
        text.parse().map_err(|_| "expected a number".to_owned())
    }

    /// Enters a level of recursion. After a refusal nothing goes on, so only success needs to `ascend`.
    pub fn descend(&self) -> Checked<()> {
        self.depth.set(self.depth.get() + 1);
        require(self.depth.get() <= MOST_DEPTH, "a term is nested too deeply")?;
        self.spend(4)
    }

    pub fn ascend(&self) {
        self.depth.set(self.depth.get() - 1);
    }
}

pub fn is_numeral(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
