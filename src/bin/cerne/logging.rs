//! The log, on standard error.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// A write for each line would take longer than the iterations of a small model. So lines wait up to this long.
const DELAY: Duration = Duration::from_millis(20);

static WAITING: Mutex<Vec<u8>> = Mutex::new(Vec::new());

struct Delayed;

impl Write for Delayed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        WAITING.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn start(quiet: bool) {
    let mut logger = env_logger::Builder::new();
    let send_for_ever = || loop {
        std::thread::sleep(DELAY);
        flush();
    };
    if !quiet && std::thread::Builder::new().spawn(send_for_ever).is_ok() {
        logger.target(env_logger::Target::Pipe(Box::new(Delayed)));
    }
    logger
        .filter_level(if quiet { log::LevelFilter::Warn } else { log::LevelFilter::Info })
        .format(|out, record| match record.level() {
            log::Level::Error => writeln!(out, "error: {}", record.args()),
            log::Level::Warn => writeln!(out, "warning: {}", record.args()),
            _ => writeln!(out, "{}", record.args()),
        })
        .init();
}

/// Comes before any other output, and before the end. A log that cannot be written stops nothing.
pub fn flush() {
    let mut waiting = WAITING.lock().unwrap_or_else(PoisonError::into_inner);
    _ = io::stderr().write_all(&std::mem::take(&mut *waiting));
}
