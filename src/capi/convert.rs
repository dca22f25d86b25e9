//! From C's pointers and lengths to Rust's references and slices, and back.

use crate::model::{Error, Result, validate};
use libc::c_char;
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::path::PathBuf;

/// Where a single result goes.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

pub fn present<T>(what: &str, pointer: Option<T>) -> Result<T> {
    pointer.ok_or_else(|| Error::Argument(format!("{what} is NULL")))
}

pub fn put<T>(what: &str, out: Out<T>, value: T) -> Result<()> {
    present(what, out).map(|out| _ = out.write(value))
}

/// For a result that the caller may leave out.
pub fn offer<T>(out: Out<T>, value: T) {
    out.into_iter().zip([value]).for_each(|(out, value)| _ = out.write(value));
}

pub fn count(what: &str, count: i32) -> Result<usize> {
    usize::try_from(count).map_err(|_| Error::Argument(format!("the length of {what} is negative: {count}")))
}

/// The caller's index, counted from zero. One below the base wraps, and fails its range check.
pub fn from_base(index: i32, base: usize) -> usize {
    (index as usize).wrapping_sub(base)
}

pub fn index_base(base: i32) -> Result<usize> {
    if matches!(base, 0 | 1) {
        Ok(base as usize)
    } else {
        Err(Error::Argument(format!("the index base is {base}; it must be 0 or 1")))
    }
}

fn checked_length<T>(what: &str, pointer: *const T, length: i32) -> Result<usize> {
    let length = count(what, length)?;
    present(what, (length == 0 || !pointer.is_null()).then_some(length))
}

/// # Safety
/// `pointer` is NULL or valid for `length` reads.
pub unsafe fn array<'a, T>(what: &str, pointer: *const T, length: i32) -> Result<&'a [T]> {
    let length = checked_length(what, pointer, length)?;
    // SAFETY: it is not NULL, so by the caller's promise it is valid.
    Ok(if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer, length) } })
}

/// Fills the caller's buffer, which must have exactly the length of `values`.
///
/// # Safety
/// `buffer` is NULL or valid for `length` writes.
pub unsafe fn copy_out<T: Copy>(what: &str, values: &[T], buffer: *mut T, length: i32) -> Result<()> {
    validate::length(what, checked_length(what, buffer, length)?, values.len())?;
    if !values.is_empty() {
        // SAFETY: it is not NULL, its length matches, and the library's memory is never the caller's.
        unsafe { buffer.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    }
    Ok(())
}

/// # Safety
/// `pointer` is NULL or a string that ends in a zero byte.
unsafe fn bytes<'a>(what: &str, pointer: *const c_char) -> Result<&'a CStr> {
    // SAFETY: it is not NULL, so by the caller's promise it is such a string.
    present(what, (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }))
}

/// # Safety
/// As for [`bytes`].
pub unsafe fn text<'a>(what: &str, pointer: *const c_char) -> Result<&'a str> {
    // SAFETY: the promise is passed on.
    unsafe { bytes(what, pointer) }?.to_str().map_err(|_| Error::Argument(format!("{what} is not UTF-8")))
}

/// # Safety
/// As for [`bytes`].
pub unsafe fn file(pointer: *const c_char) -> Result<PathBuf> {
    // SAFETY: the promise is passed on.
    let name = unsafe { bytes("path", pointer) }?;
    #[cfg(unix)]
    let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name.to_bytes());
    #[cfg(not(unix))]
    let name = name.to_str().map_err(|_| Error::Argument("on Windows a path must be UTF-8".into()))?;
    Ok(name.into())
}

/// The value of `name` among named values.
pub fn look_up<'a, T>(name: &str, values: impl IntoIterator<Item = (&'a str, T)> + Clone) -> Result<T> {
    values.clone().into_iter().find(|pair| pair.0 == name).map(|pair| pair.1).ok_or_else(|| {
        let names: Vec<&str> = values.into_iter().map(|pair| pair.0).collect();
        Error::Argument(format!("unknown name {name:?}; the names are {}", names.join(", ")))
    })
}
