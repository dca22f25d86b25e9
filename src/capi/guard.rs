//! The border around every call: no panic crosses it, and the host's floating-point mode stays outside.

use super::constants::{CERNE_ERROR_INTERNAL, CERNE_OK, error_code};
use crate::model::Result;
use libc::{c_char, c_int};
use std::cell::RefCell;
use std::ffi::CString;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread::LocalKey;

/// Text that belongs to a thread. It has no destructor, so it serves in `atexit` handlers too.
type Slot = LocalKey<RefCell<ManuallyDrop<Option<CString>>>>;

/// Empties the slots when their thread ends.
struct Sweeper;

impl Drop for Sweeper {
    fn drop(&mut self) {
        [&LAST_ERROR, &LAST_TEXT].into_iter().for_each(|slot| _ = slot.with_borrow_mut(|text| text.take()));
    }
}

thread_local! {
    static LAST_ERROR: RefCell<ManuallyDrop<Option<CString>>> = const { RefCell::new(ManuallyDrop::new(None)) };
    static LAST_TEXT: RefCell<ManuallyDrop<Option<CString>>> = const { RefCell::new(ManuallyDrop::new(None)) };
    static SWEEPER: Sweeper = const { Sweeper };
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

/// The body of a `_free` function.
pub fn free<T>(handle: Option<Box<T>>) {
    _ = catch_unwind(AssertUnwindSafe(|| drop(handle)));
}

pub fn fail(code: i32, message: &str) -> i32 {
    keep(&LAST_ERROR, message);
    code
}

pub fn last_error() -> *const c_char {
    LAST_ERROR.with_borrow(|text| text.as_deref().unwrap_or(c"").as_ptr())
}

/// A C string that lasts until this thread's next one.
pub fn lend(text: &str) -> *const c_char {
    keep(&LAST_TEXT, text)
}

fn keep(slot: &'static Slot, text: &str) -> *const c_char {
    _ = SWEEPER.try_with(|_| ());
    slot.with_borrow_mut(|kept| kept.insert(c_string(text)).as_ptr())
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

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_while_freeing_does_not_cross() {
        struct Brittle;
        impl Drop for Brittle {
            fn drop(&mut self) {
                panic!("broken");
            }
        }
        assert!(std::panic::catch_unwind(|| super::free(Some(Box::new(Brittle)))).is_ok());
    }
}
