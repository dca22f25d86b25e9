//! What every long computation must respect: the clock, the caller's interrupt, memory, threads.

use super::memory::Budget;
use super::pool::ThreadPool;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Why a computation ended before its result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Halt {
    #[error("time_limit was reached")]
    TimeLimit,
    #[error("iteration_limit was reached")]
    IterationLimit,
    #[error("the caller interrupted the work")]
    Interrupted,
    #[error("conjugate gradients stalled before reaching the accuracy needed")]
    Stalled,
    #[error("the numbers overflowed, or a matrix was too near singular to go on")]
    Breakdown,
    /// Memory or threads were refused; the text gives the size needed.
    #[error("{0}")]
    Resources(String),
    /// The caller's own code reported a failure.
    #[error("{0}")]
    Callback(String),
}

/// Polled from any of the solver's threads; true means stop.
pub type Interrupt = Arc<dyn Fn() -> bool + Send + Sync>;

/// The limits and the threads of one solve. Clones share both.
#[derive(Clone)]
pub struct Control {
    deadline: Option<Instant>,
    interrupt: Option<Interrupt>,
    pub memory: Budget,
    pub pool: ThreadPool,
}

impl Control {
    pub fn new(seconds: f64, interrupt: Option<Interrupt>, memory: Budget, pool: ThreadPool) -> Self {
        let mut control = Self { deadline: None, interrupt, memory, pool };
        control.restart_clock(seconds);
        control
    }

    /// No limits and one thread.
    #[cfg(test)]
    pub fn unlimited() -> Self {
        Self::new(f64::INFINITY, None, Budget::new(usize::MAX), ThreadPool::new(Some(1)))
    }

    pub fn restart_clock(&mut self, seconds: f64) {
        let allowed = Duration::try_from_secs_f64(seconds).ok();
        self.deadline = allowed.and_then(|time| Instant::now().checked_add(time));
    }

    /// Fails once the time is up or the caller has asked to stop. Costs a clock reading.
    pub fn check(&self) -> Result<(), Halt> {
        if self.interrupt.as_ref().is_some_and(|asked| asked()) {
            Err(Halt::Interrupted)
        } else if self.deadline.is_some_and(|end| Instant::now() >= end) {
            Err(Halt::TimeLimit)
        } else {
            Ok(())
        }
    }

    /// [`ThreadPool::map`] for work that claims memory. Under a limit it takes the items in turn, or
    /// whether they fit would depend on the threads.
    pub fn map<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        if self.memory.is_limited() { items.into_iter().map(work).collect() } else { self.pool.map(items, work) }
    }

    /// A checker for inner loops, which reads the clock only after enough work.
    pub fn pacer(&self) -> Pacer<'_> {
        Pacer { control: self, work: 0 }
    }
}

pub struct Pacer<'a> {
    control: &'a Control,
    work: usize,
}

impl Pacer<'_> {
    /// Entries visited between two checks: a few milliseconds at most.
    const STRIDE: usize = 1 << 18;

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.work += work + 1;
        if self.work < Self::STRIDE {
            return Ok(());
        }
        self.work = 0;
        self.control.check()
    }
}
