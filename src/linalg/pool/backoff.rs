//! How threads wait, and how a helper gives way on a busy machine. None of this changes a result.

use std::fs::File;
use std::io::{Read, Seek};
use std::time::{Duration, Instant};

/// A wait spins this long, and then naps. It never yields: that gives a whole time slice to whoever
/// else wants the core, while a thread that has napped gets it back at once.
const SPIN: Duration = Duration::from_micros(300);
const NAP: Duration = Duration::from_micros(30);

/// A helper looks this often at how long it has queued for a core. It is crowded if that was a
/// quarter of the time.
const WINDOW: Duration = Duration::from_millis(2);
/// The first rest, and the longest. Each is twice the one before, for as long as the crowd stays.
const REST: (Duration, Duration) = (Duration::from_millis(25), Duration::from_millis(400));

/// Waits for another thread, which should be nearly done.
pub fn wait_until<T>(mut ready: impl FnMut() -> Option<T>) -> T {
    let mut since = None;
    loop {
        if let Some(value) = ready() {
            return value;
        } else if since.get_or_insert_with(Instant::now).elapsed() < SPIN {
            std::hint::spin_loop();
        } else {
            std::thread::sleep(NAP);
        }
    }
}

/// A helper that shares its core is often stopped in the middle of a piece that all the others then
/// wait for. So it stays out for a while.
pub struct Backoff {
    /// Linux's account of this thread; elsewhere a helper never rests.
    account: Option<File>,
    since: Instant,
    queued: Duration,
    rest: Duration,
}

impl Backoff {
    pub fn new() -> Self {
        let account = File::open("/proc/thread-self/schedstat").ok();
        Self { account, since: Instant::now(), queued: Duration::ZERO, rest: REST.0 }
    }

    pub fn rest_if_crowded(&mut self, is_dismissed: impl Fn() -> bool) {
        let window = self.since.elapsed();
        if window < WINDOW {
            return;
        }
        if self.newly_queued() > window / 4 {
            let end = Instant::now() + self.rest;
            while let Some(left) = end.checked_duration_since(Instant::now()).filter(|_| !is_dismissed()) {
                std::thread::park_timeout(left);
            }
            self.rest = (2 * self.rest).min(REST.1);
        } else {
            self.rest = self.rest.saturating_sub(window).max(REST.0);
        }
        self.since = Instant::now();
    }

    /// The time spent ready to run but without a core, since the last call.
    fn newly_queued(&mut self) -> Duration {
        let read = |account: &mut File| {
            let mut line = [0; 80];
            let length = account.rewind().and_then(|()| account.read(&mut line)).ok()?;
            std::str::from_utf8(&line[..length]).ok()?.split(' ').nth(1)?.parse().ok()
        };
        let queued = Duration::from_nanos(self.account.as_mut().and_then(read).unwrap_or(0));
        queued.saturating_sub(std::mem::replace(&mut self.queued, queued))
    }
}
