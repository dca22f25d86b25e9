//! Memory is sized before it is taken, so that a shortage is an error and never an abort.

use super::{Halt, capacity};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const MIB: usize = 1 << 20;

/// Kept free beyond each claim, for the many small allocations that nobody counts.
const HEADROOM: usize = 4 * MIB;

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
            let (size, total, there) = (bytes.div_ceil(MIB), total.div_ceil(MIB), capacity::bytes() / MIB);
            return Err(Halt::Resources(format!(
                "{purpose} needs {size} MiB, {total} MiB with what is in use, but this machine or container has {there} MiB"
            )));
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

/// Asks the system for `bytes` and gives them back untouched.
pub fn probe(bytes: usize, purpose: &str) -> Result<(), Halt> {
    if bytes < MIB / 4 {
        return Ok(());
    }
    let mut trial = Vec::<u8>::new();
    let granted = bytes <= capacity::bytes() && trial.try_reserve_exact(bytes + HEADROOM).is_ok();
    std::hint::black_box(&trial);
    if granted { Ok(()) } else { Err(refused(bytes, purpose)) }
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
    vector.try_reserve(more).map_err(|_| refused(bytes, purpose))?;
    probe(bytes.min(HEADROOM), purpose).map_err(|_| refused(bytes, purpose))
}
