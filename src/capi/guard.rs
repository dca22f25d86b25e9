//! The border around every call: no panic crosses it, and the host's floating-point mode stays outside.

use super::constants::{CERNE_ERROR_INTERNAL, CERNE_OK, error_code};
use crate::model::Result;
use libc::{c_char, c_int};
use std::cell::RefCell;
use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread::LocalKey;

type Slot = LocalKey<RefCell<CString>>;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
    static LAST_TEXT: RefCell<CString> = RefCell::default();
}

/// Runs the body of an exported function, and turns its outcome into a code and a message.
pub fn guard(body: impl FnOnce() -> Result<()>) -> i32 {
    let _quiet = QuietFloats::enter();
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => CERNE_OK,
        Ok(Err(error)) => fail(error_code(&error), &error.to_string()),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            fail(CERNE_ERROR_INTERNAL, &format!("internal error: {}", cause.unwrap_or("no cause is known")))
        }
    }
}

pub fn fail(code: i32, message: &str) -> i32 {
    keep(&LAST_ERROR, message);
    code
}

pub fn last_error() -> *const c_char {
    LAST_ERROR.try_with(|slot| slot.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// A C string that lasts until this thread's next one.
pub fn lend(text: &str) -> *const c_char {
    keep(&LAST_TEXT, text)
}

/// A thread that is ending has lost its slots, and gets an empty string.
fn keep(slot: &'static Slot, text: &str) -> *const c_char {
    let stored = slot.try_with(|slot| {
        slot.replace(c_string(text));
        slot.borrow().as_ptr()
    });
    stored.unwrap_or(c"".as_ptr())
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// The solver computes with infinities, which a host that traps floating-point exceptions would
/// not survive. This masks the traps and rounds to nearest, then restores the mode and its flags.
struct QuietFloats([u64; 16]);

unsafe extern "C" {
    fn feholdexcept(saved: *mut u64) -> c_int;
    fn fesetround(mode: c_int) -> c_int;
    fn fesetenv(saved: *const u64) -> c_int;
}

impl QuietFloats {
    fn enter() -> Self {
        const TO_NEAREST: c_int = 0;
        let mut saved = [0; 16];
        // SAFETY: `saved` is larger than the fenv_t of any platform, and as well aligned.
        unsafe {
            feholdexcept(saved.as_mut_ptr());
            fesetround(TO_NEAREST);
        }
        Self(saved)
    }
}

impl Drop for QuietFloats {
    fn drop(&mut self) {
        // SAFETY: the buffer holds what feholdexcept stored.
        unsafe { fesetenv(self.0.as_ptr()) };
    }
}
