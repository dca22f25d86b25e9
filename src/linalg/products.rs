//! The buffer that the dense products keep on each thread.
//!
//! The first product takes it, and aborts if it cannot. It goes with the thread's other
//! variables, before `atexit` handlers run, and a product after that panics.

use super::gemm::{self, Matrix, Mode};
use super::{Halt, memory};
use std::cell::Cell;

/// Twice the last-level cache that the kernels assume.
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
        memory::probe(BUFFER, "the buffer for dense products")?;
        // Some kernels need no buffer for a smaller product.
        const SIDE: usize = 48;
        let (zeros, mut product) = (vec![0.0; SIDE * SIDE], vec![0.0; SIDE * SIDE]);
        let factor = Matrix::by_column(&zeros, SIDE, SIDE, SIDE);
        gemm::subtract(&mut product, SIDE, Mode::Add, factor, factor, false);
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
