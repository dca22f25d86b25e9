//! Memory is sized before it is taken, so that a shortage is an error and never an abort.

use super::{Halt, capacity};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const MIB: usize = 1 << 20;

/// Kept free beyond each claim, for the many small allocations that nobody counts.
const HEADROOM: usize = 4 * MIB;

/// A request below this is one of those.
const SMALL: usize = MIB / 4;

/// The bytes that one solve may hold at a time. Clones share the count.
#[derive(Clone)]
pub struct Budget {
    limit: usize,
    held: Arc<AtomicUsize>,
}

/// Bytes counted against a [`Budget`] until this is dropped.
#[derive(Default)]
pub struct Claim {
    bytes: usize,
    held: Arc<AtomicUsize>,
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.held.fetch_sub(self.bytes, Relaxed);
    }
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { limit, held: Arc::default() }
    }

    pub fn is_limited(&self) -> bool {
        self.limit < usize::MAX
    }

    /// Sets `bytes` aside for `purpose`, once both the limit and the system allow them.
    pub fn claim(&self, bytes: usize, purpose: &str) -> Result<Claim, Halt> {
        let total = self.held.load(Relaxed).saturating_add(bytes);
        if total > self.limit {
            return Err(Halt::Resources(format!(
                "{purpose} needs {} MiB, {} MiB with what is in use, but memory_limit is {} MiB",
                bytes.div_ceil(MIB),
                total.div_ceil(MIB),
                self.limit / MIB
            )));
        }
        if total >= MIB && total > capacity::bytes() {
            return Err(past_capacity(bytes, total, purpose));
        }
        probe(bytes, purpose)?;
        self.held.fetch_add(bytes, Relaxed);
        Ok(Claim { bytes, held: self.held.clone() })
    }
}

fn refused(bytes: usize, purpose: &str) -> Halt {
    let size = bytes.div_ceil(MIB);
    Halt::Resources(format!("{purpose} needs {size} MiB of memory, which the system refused"))
}

fn past_capacity(bytes: usize, total: usize, purpose: &str) -> Halt {
    let (size, total, there) = (bytes.div_ceil(MIB), total.div_ceil(MIB), capacity::bytes() / MIB);
    Halt::Resources(format!(
        "{purpose} needs {size} MiB, {total} MiB with what is in use, but this machine or container has {there} MiB"
    ))
}

/// Whether `bytes` fit beside all that the process holds.
fn check_capacity(bytes: usize, purpose: &str) -> Result<(), Halt> {
    // Asking the system what that is takes longer than filling a request that is so small a part of the whole.
    if bytes < capacity::bytes() >> 11 {
        return Ok(());
    }
    let total = bytes.saturating_add(capacity::resident() + HEADROOM);
    if total > capacity::bytes() { Err(past_capacity(bytes, total, purpose)) } else { Ok(()) }
}

/// Asks the system for `bytes` and gives them back untouched.
pub fn probe(bytes: usize, purpose: &str) -> Result<(), Halt> {
    if bytes < SMALL {
        return Ok(());
    }
    check_capacity(bytes, purpose)?;
    is_granted(bytes).then_some(()).ok_or_else(|| refused(bytes, purpose))
}

fn is_granted(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes + HEADROOM).is_ok();
    std::hint::black_box(&trial);
    granted
}

/// `vec![value; length]`, or an error that gives the size.
pub fn filled<T: Clone>(value: T, length: usize, purpose: &str) -> Result<Vec<T>, Halt> {
    let mut vector = Vec::new();
    reserve(&mut vector, length, purpose)?;
    vector.resize(length, value);
    Ok(vector)
}

/// `vector.reserve(more)`, or an error that gives the size.
#[inline]
pub fn reserve<T>(vector: &mut Vec<T>, more: usize, purpose: &str) -> Result<(), Halt> {
    if vector.capacity() - vector.len() >= more {
        return Ok(());
    }
    let bytes = vector.len().saturating_add(more).saturating_mul(size_of::<T>());
    if bytes >= SMALL {
        // The capacity at least doubles, and what fills it is not checked again.
        check_capacity(more.max(vector.len()).saturating_mul(size_of::<T>()), purpose)?;
    }
    let granted = vector.try_reserve(more).is_ok() && (bytes < SMALL || is_granted(bytes.min(HEADROOM)));
    granted.then_some(()).ok_or_else(|| refused(bytes, purpose))
}
