//! The solver's own threads. The calling thread is one of them, so callbacks stay on it.
//!
//! Work is always cut into pieces that do not depend on the number of threads, and results are
//! combined in the order of the pieces. That is why every run gives the same bits.

use super::Halt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long an idle helper keeps looking for work. Waking a sleeping one costs more than many of
/// the loops it would share.
const LINGER: Duration = Duration::from_micros(1500);

#[derive(Clone)]
pub struct Team {
    threads: usize,
    helpers: Arc<OnceLock<Helpers>>,
}

struct Helpers {
    pool: Option<rayon::ThreadPool>,
    handles: Vec<JoinHandle<()>>,
    /// Counts the jobs handed out, so that a lingering helper knows it is still wanted.
    jobs: Arc<AtomicUsize>,
    lingering: Arc<AtomicUsize>,
}

impl Drop for Helpers {
    fn drop(&mut self) {
        self.jobs.store(usize::MAX, Ordering::Relaxed);
        self.pool = None;
        for handle in self.handles.drain(..) {
            // A helper's panic has already reached the caller through its scope.
            let _ = handle.join();
        }
    }
}

impl Team {
    /// A team of `threads`, which works alone until [`Team::start`].
    pub fn new(threads: usize) -> Self {
        Self { threads: threads.max(1), helpers: Arc::default() }
    }

    /// Starts the helper threads; call it once the work is known to be large enough.
    pub fn start(&self) -> Result<(), Halt> {
        if self.threads == 1 || self.helpers.get().is_some() {
            return Ok(());
        }
        let mut helpers = Helpers { pool: None, handles: Vec::new(), jobs: Arc::default(), lingering: Arc::default() };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads - 1)
            .spawn_handler(|thread| {
                let builder = std::thread::Builder::new().name("cerne".into());
                helpers.handles.push(builder.spawn(|| thread.run())?);
                Ok(())
            })
            .build()
            .map_err(|cause| {
                let count = self.threads;
                Halt::Resources(format!("the system refused {count} threads ({cause}); lower `threads`"))
            })?;
        helpers.pool = Some(pool);
        self.helpers.get_or_init(|| helpers);
        Ok(())
    }

    /// The threads that are running, the caller's included.
    pub fn size(&self) -> usize {
        if self.helpers.get().is_some() { self.threads } else { 1 }
    }

    /// Runs `work` once on every thread, if `worthwhile`; else on the caller's alone.
    pub fn run(&self, worthwhile: bool, work: impl Fn() + Sync) {
        match self.helpers.get() {
            Some(helpers) if worthwhile => helpers.run(self.threads - 1, &work),
            _ => work(),
        }
    }

    /// Hands each item to `work` on whichever thread is free.
    pub fn for_each<I>(&self, worthwhile: bool, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: Iterator + Send,
    {
        if !worthwhile || self.size() == 1 {
            return items.for_each(work);
        }
        let queue = Mutex::new(items);
        let take = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        self.run(true, || std::iter::from_fn(take).for_each(&work));
    }

    /// `items.map(work)`, in the order of the items.
    pub fn map<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
        let several = items.len() > 1;
        self.for_each(several, items.into_iter().zip(&mut results), |(item, slot)| *slot = Some(work(item)));
        results.into_iter().flatten().collect()
    }
}

impl Helpers {
    fn run(&self, count: usize, work: &(dyn Fn() + Sync)) {
        let Some(pool) = &self.pool else { return work() };
        self.jobs.fetch_add(1, Ordering::Relaxed);
        let running = AtomicUsize::new(count);
        pool.in_place_scope(|scope| {
            for _ in 0..count {
                scope.spawn(|_| {
                    work();
                    running.fetch_sub(1, Ordering::Release);
                });
            }
            work();
            // The scope would put this thread to sleep; the others are nearly done.
            let since = Instant::now();
            while running.load(Ordering::Acquire) > 0 && since.elapsed() < LINGER {
                std::thread::yield_now();
            }
        });
        if self.lingering.load(Ordering::Relaxed) == 0 {
            self.lingering.store(count, Ordering::Relaxed);
            let (jobs, lingering) = (self.jobs.clone(), self.lingering.clone());
            pool.spawn_broadcast(move |_| {
                linger(&jobs);
                lingering.fetch_sub(1, Ordering::Relaxed);
            });
        }
    }
}

/// Runs jobs as they come, until none has come for a while or the team is dropped.
fn linger(jobs: &AtomicUsize) {
    let mut since = Instant::now();
    while since.elapsed() < LINGER && jobs.load(Ordering::Relaxed) != usize::MAX {
        if rayon::yield_now() == Some(rayon::Yield::Executed) {
            since = Instant::now();
        } else {
            std::thread::yield_now();
        }
    }
}
