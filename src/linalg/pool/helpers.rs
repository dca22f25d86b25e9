//! The threads behind a [`ThreadPool`](super::ThreadPool), and the gate through which they join a job.
//!
//! The caller opens the gate, works, and closes it. It waits only for helpers that came in
//! meanwhile, so one that is asleep, off its core, or left behind by a fork, delays nobody. A scope
//! of the standard library or of rayon must wait for all, and on a busy machine that made a solve
//! thirteen times slower. That is the reason for the `unsafe` here.

#![allow(unsafe_code)]

use super::backoff::{Backoff, wait_until};
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long an idle helper keeps looking for work. Waking a sleeping one costs more than many of
/// the loops it would share.
const LINGER: Duration = Duration::from_micros(1000);

/// The gate is one word: the number of the job, whether it is open, and the helpers inside.
const OPEN: u64 = 1 << 16;
const INSIDE: u64 = OPEN - 1;
const NEXT_JOB: u64 = 2 * OPEN;

type Work<'a> = &'a (dyn Fn(bool) + Sync);

#[derive(Default)]
struct Shared {
    gate: AtomicU64,
    /// Points to a [`Work`] on the stack of the thread that has `is_taken`.
    work: AtomicPtr<()>,
    is_taken: AtomicBool,
    asleep: AtomicUsize,
    is_dismissed: AtomicBool,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

pub struct Helpers {
    shared: Arc<Shared>,
    threads: Vec<JoinHandle<()>>,
    process: u32,
}

impl Helpers {
    pub fn start(count: usize) -> std::io::Result<Self> {
        let mut helpers = Self { shared: Arc::default(), threads: Vec::new(), process: std::process::id() };
        #[cfg(unix)]
        let _inherited = super::signals::Blocked::new();
        for _ in 0..count {
            let shared = helpers.shared.clone();
            helpers.threads.push(std::thread::Builder::new().name("cerne".into()).spawn(move || shared.serve())?);
        }
        Ok(helpers)
    }

    pub fn count(&self) -> usize {
        self.threads.len()
    }

    /// Runs `work` here, and once on each helper that is free in time. Within another job it runs here alone.
    pub fn run(&self, work: Work) {
        let shared = &*self.shared;
        if shared.is_taken.swap(true, Acquire) {
            return work(true);
        }
        shared.work.store((&raw const work).cast_mut().cast(), Relaxed);
        shared.gate.fetch_add(NEXT_JOB + OPEN, SeqCst);
        let closing = Closing(shared);
        if shared.asleep.load(SeqCst) > 0 {
            self.wake();
        }
        work(true);
        drop(closing);
        if let Some(panic) = shared.panic.lock().unwrap_or_else(PoisonError::into_inner).take() {
            resume_unwind(panic);
        }
    }

    fn wake(&self) {
        self.threads.iter().for_each(|helper| helper.thread().unpark());
    }
}

/// Closes the gate and waits for those inside, even if the caller's own share of the work unwinds.
struct Closing<'a>(&'a Shared);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        self.0.gate.fetch_sub(OPEN, Relaxed);
        wait_until(|| (self.0.gate.load(Acquire) & INSIDE == 0).then_some(()));
        self.0.is_taken.store(false, Release);
    }
}

impl Drop for Helpers {
    fn drop(&mut self) {
        if self.process != std::process::id() {
            // After a fork these threads are in the parent only, and can be neither joined nor detached.
            return std::mem::forget(std::mem::take(&mut self.threads));
        }
        self.shared.is_dismissed.store(true, SeqCst);
        self.wake();
        // A helper's panic has already reached the caller.
        self.threads.drain(..).for_each(|helper| _ = helper.join());
    }
}

impl Shared {
    /// The life of a helper.
    fn serve(&self) {
        let (mut backoff, mut last_job, mut idle_since) = (Backoff::new(), 0, Instant::now());
        let is_dismissed = || self.is_dismissed.load(SeqCst);
        while !is_dismissed() {
            backoff.rest_if_crowded(is_dismissed);
            let gate = self.gate.load(Relaxed);
            if gate & OPEN != 0 && gate / NEXT_JOB != last_job {
                if self.gate.compare_exchange(gate, gate + 1, Acquire, Relaxed).is_ok() {
                    self.take_part();
                    (last_job, idle_since) = (gate / NEXT_JOB, Instant::now());
                }
            } else if idle_since.elapsed() < LINGER {
                std::hint::spin_loop();
            } else {
                self.asleep.fetch_add(1, SeqCst);
                if self.gate.load(SeqCst) / NEXT_JOB == gate / NEXT_JOB && !is_dismissed() {
                    std::thread::park();
                }
                self.asleep.fetch_sub(1, SeqCst);
                idle_since = Instant::now();
            }
        }
    }

    /// For a helper that has just been counted inside an open gate.
    fn take_part(&self) {
        // SAFETY: the pointer was stored before the gate opened, and `Closing` keeps the caller, and
        // with it the work and all that it borrows, from leaving until this helper is counted out below.
        let work = unsafe { *self.work.load(Relaxed).cast::<Work>() };
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| work(false))) {
            *self.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(panic);
        }
        self.gate.fetch_sub(1, Release);
    }
}
