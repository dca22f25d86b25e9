//! Calls that belong to no handle.

use super::constants::{CERNE_ERROR_ARGUMENT, status_code};
use super::convert::text;
use super::guard::{self, guard};
use crate::model::{Error, Status};
use libc::c_char;

/// The version of the library, such as "1.0.0".
#[unsafe(no_mangle)]
pub extern "C" fn cerne_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The message of this thread's last failed call, or "". It lasts until the next failure.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_last_error() -> *const c_char {
    guard::last_error()
}

/// For bindings in other languages that find a bad argument themselves: makes `message` this
/// thread's last error, and returns CERNE_ERROR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_reject_argument(message: *const c_char) -> i32 {
    // SAFETY: the header's promise for strings.
    guard::fail(
        CERNE_ERROR_ARGUMENT,
        unsafe { text("message", message) }.unwrap_or("an argument was rejected without a message"),
    )
}

/// The name of a status, such as "optimal", or "unknown". It lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_status_name(status: i32) -> *const c_char {
    Status::ALL.into_iter().find(|&known| status_code(known) == status).map_or(c"unknown", Status::c_name).as_ptr()
}

/// Sends the log of every solve in this process to standard error. Without this call, or a log
/// callback, the library prints nothing. It fails if the process has a Rust logger already.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_log_to_stderr() -> i32 {
    use std::io::Write;
    guard(|| {
        let mut builder = env_logger::Builder::new();
        builder.filter_level(log::LevelFilter::Info).format(|out, record| writeln!(out, "{}", record.args()));
        builder.try_init().map_err(|_| Error::Sequence("a logger is installed already".into()))
    })
}
