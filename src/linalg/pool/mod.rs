//! The solver's own threads. The calling thread is one of them, so callbacks stay on it.
//!
//! Work is always cut into pieces that do not depend on the number of threads, and results are
//! combined in the order of the pieces. That is why every run gives the same bits.

mod backoff;
mod helpers;
#[cfg(unix)]
mod signals;
mod sweep;

pub use backoff::wait_until;
pub(crate) use sweep::blockwise;
pub use sweep::{Totals, on_block};

use super::Halt;
use helpers::Helpers;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Past this many threads, the pipeline of the factorization has no more to share out.
const MOST_AUTOMATIC: usize = 16;

#[derive(Clone)]
pub struct ThreadPool {
    threads: Option<usize>,
    helpers: Arc<OnceLock<Helpers>>,
}

impl ThreadPool {
    /// A thread pool of `threads`, or of one for each core that the caller may run on. It works alone until
    /// [`ThreadPool::start`].
    pub fn new(threads: Option<usize>) -> Self {
        Self { threads, helpers: Arc::default() }
    }

    /// Starts the helper threads; call it once the work is known to be large enough.
    pub fn start(&self) -> Result<(), Halt> {
        if self.helpers.get().is_none() {
            let cores = || std::thread::available_parallelism().map_or(1, usize::from).min(MOST_AUTOMATIC);
            let count = self.threads.unwrap_or_else(cores);
            let helpers = Helpers::start(count - 1).map_err(|cause| {
                Halt::Resources(format!("the system refused {count} threads ({cause}); lower `threads`"))
            })?;
            self.helpers.get_or_init(|| helpers);
        }
        Ok(())
    }

    /// The threads that have been started, the caller's included.
    pub fn size(&self) -> usize {
        1 + self.helpers.get().map_or(0, Helpers::count)
    }

    /// Runs `work` on the caller's thread, and if `worthwhile` once on any helper that is free. So
    /// each call must take what is left of the job, until none is. It is told whether it is the caller's.
    pub fn run(&self, worthwhile: bool, work: impl Fn(bool) + Sync) {
        match self.helpers.get() {
            Some(helpers) if worthwhile && helpers.count() > 0 => helpers.run(&work),
            _ => work(true),
        }
    }

    /// Hands each item to `work` on whichever thread is free.
    pub fn in_turn<I: Iterator + Send>(&self, worthwhile: bool, items: I, work: impl Fn(I::Item) + Sync) {
        self.hand_out(worthwhile, items, |items, _| items.next(), work);
    }

    /// The same for items that can be made in any order. The caller takes them from the front and its helpers
    /// from the back, so that in loop after loop a thread meets the data that is in its own cache.
    pub fn for_each<I: DoubleEndedIterator + Send>(&self, worthwhile: bool, items: I, work: impl Fn(I::Item) + Sync) {
        self.hand_out(
            worthwhile,
            items,
            |items, is_caller| if is_caller { items.next() } else { items.next_back() },
            work,
        );
    }

    #[inline(always)]
    fn hand_out<I: Iterator + Send>(
        &self,
        worthwhile: bool,
        items: I,
        next: fn(&mut I, bool) -> Option<I::Item>,
        work: impl Fn(I::Item) + Sync,
    ) {
        if !worthwhile || self.size() == 1 {
            return items.for_each(work);
        }
        let queue = Mutex::new(items);
        self.run(true, |is_caller| {
            let take = || next(&mut queue.lock().unwrap_or_else(PoisonError::into_inner), is_caller);
            std::iter::from_fn(take).for_each(&work)
        });
    }

    /// `items.map(work)`, in the order of the items.
    pub fn map<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
        let several = items.len() > 1;
        self.for_each(several, items.into_iter().zip(&mut results), |(item, slot)| *slot = Some(work(item)));
        results.into_iter().flatten().collect()
    }

    /// Both results. Without a free helper, `first` runs first.
    pub fn join<A: Send, B: Send>(
        &self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let (mut of_first, mut of_second) = (None, None);
        let (mut first, mut second) = (Some(first), Some(second));
        let tasks: [&mut (dyn FnMut() + Send); 2] =
            [&mut || of_first = first.take().map(|work| work()), &mut || of_second = second.take().map(|work| work())];
        self.for_each(true, tasks.into_iter(), |task| task());
        of_first.zip(of_second).expect("both tasks have run")
    }

    /// The same, but `main` stays with the caller, whose heap has memory that is mapped already. On one
    /// thread, `side` runs first.
    pub fn beside<A: Send, B: Send>(&self, side: impl FnOnce() -> A + Send, main: impl FnOnce() -> B + Send) -> (A, B) {
        if self.size() == 1 {
            return (side(), main());
        }
        let (of_main, of_side) = self.join(main, side);
        (of_side, of_main)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    fn started(threads: usize) -> ThreadPool {
        let pool = ThreadPool::new(Some(threads));
        pool.start().unwrap();
        pool
    }

    #[test]
    fn every_item_is_done_once_in_jobs_within_jobs_too() {
        let pool = started(4);
        for round in 0..2000 {
            let sums = pool.map((0..8).collect(), |k: u64| pool.map(vec![k, round], |term| term).iter().sum::<u64>());
            assert_eq!(sums, (round..round + 8).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_helpers_panic_reaches_the_caller_and_the_pool_lives_on() {
        let (pool, caller, has_come) = (started(2), std::thread::current().id(), AtomicBool::new(false));
        let job = || {
            pool.run(true, |_| {
                has_come.fetch_or(std::thread::current().id() != caller, SeqCst);
                assert_eq!(std::thread::current().id(), caller);
                wait_until(|| has_come.load(SeqCst).then_some(()));
            })
        };
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(job)).is_err());
        assert_eq!(pool.map(vec![1, 2], |k| 2 * k), [2, 4]);
    }
}
