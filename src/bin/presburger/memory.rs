//! Measures the process for `--memory`. The engine's own count leaves out the input, and the allocator's slack.

use std::io::{self, Read};
use std::sync::LazyLock;

/// Measuring takes a few system calls, which is little beside reading this much.
const BYTES_PER_MEASUREMENT: usize = 1 << 20;

fn resident() -> usize {
    memory_stats::memory_stats().map_or(0, |statistics| statistics.physical_mem)
}

/// Gives how much the process has grown since the first gauge was made. The program's own few megabytes
/// do not count, so that a small cap still lets small problems through.
pub fn gauge() -> impl Fn() -> usize {
    static START: LazyLock<usize> = LazyLock::new(resident);
    let start = *START;
    move || resident().saturating_sub(start)
}

/// A reader that fails when the process has outgrown its cap, as it would on one enormous command.
pub struct Capped {
    inner: Box<dyn Read>,
    is_full: Box<dyn Fn() -> bool>,
    unmeasured: usize,
}

impl Capped {
    pub fn new(inner: Box<dyn Read>, cap: usize) -> Capped {
        let gauge = gauge();
        Capped { inner, is_full: Box::new(move || gauge() > cap), unmeasured: 0 }
    }
}

impl Read for Capped {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unmeasured >= BYTES_PER_MEASUREMENT {
            self.unmeasured = 0;
            if (self.is_full)() {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
        }
        let most = buffer.len().min(BYTES_PER_MEASUREMENT);
        self.inner.read(&mut buffer[..most]).inspect(|count| self.unmeasured += count)
    }
}
