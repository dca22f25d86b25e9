//! The buffer that faer's dense products keep on each thread.
//!
//! The first large product takes it, and aborts if it cannot. It goes with the thread's other
//! variables, before `atexit` handlers run, and a product after that panics.

use super::{Halt, memory};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use std::cell::Cell;

/// Twice the last-level cache that faer assumes.
const BUFFER: usize = 4 * memory::MIB;

/// Made after the buffer, and so dropped before it.
struct Sentinel;

impl Drop for Sentinel {
    fn drop(&mut self) {}
}

thread_local! {
    static HAS_BUFFER: Cell<bool> = const { Cell::new(false) };
    static SENTINEL: Sentinel = const { Sentinel };
}

/// Checks that there is room for this thread's buffer, and takes it.
pub fn prepare_thread() -> Result<(), Halt> {
    if !HAS_BUFFER.get() {
        const SIDE: usize = 48;
        memory::probe(BUFFER, "the buffer for dense products")?;
        let (factor, mut product) = (Mat::<f64>::zeros(SIDE, SIDE), Mat::zeros(SIDE, SIDE));
        matmul(&mut product, Accum::Replace, &factor, factor.transpose(), 1.0, Par::Seq);
        HAS_BUFFER.set(true);
        SENTINEL.with(|_| ());
    }
    Ok(())
}

/// Runs work that multiplies dense blocks: here, or on a thread of its own if this one is ending.
pub fn with_buffer<T: Send>(work: impl FnOnce() -> Result<T, Halt> + Send) -> Result<T, Halt> {
    if !HAS_BUFFER.get() || SENTINEL.try_with(|_| ()).is_ok() {
        return prepare_thread().and_then(|()| work());
    }
    std::thread::scope(|scope| {
        let spawned = std::thread::Builder::new().spawn_scoped(scope, || prepare_thread().and_then(|()| work()));
        let stand_in = spawned.map_err(|cause| Halt::Resources(format!("the system refused a thread ({cause})")))?;
        stand_in.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
