//! The system gives a process's signal to any thread that does not block it, so helper threads block them.
//!
//! A new thread inherits its mask, which leaves no moment in which it could take one.

use nix::sys::signal::{SigSet, SigmaskHow, Signal};

/// Blocks signals on this thread until it is dropped.
pub struct Blocked(Option<SigSet>);

impl Blocked {
    pub fn new() -> Self {
        // A fault belongs to the thread that makes it, and the host's crash handler should still run.
        let mut signals = SigSet::all();
        let faults = [Signal::SIGSEGV, Signal::SIGBUS, Signal::SIGFPE, Signal::SIGILL, Signal::SIGTRAP, Signal::SIGSYS];
        faults.into_iter().for_each(|fault| signals.remove(fault));
        Self(signals.thread_swap_mask(SigmaskHow::SIG_BLOCK).ok())
    }
}

impl Drop for Blocked {
    fn drop(&mut self) {
        self.0.iter().for_each(|before| _ = before.thread_set_mask());
    }
}
