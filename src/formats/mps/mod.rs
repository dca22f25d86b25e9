//! MPS and its quadratic extension QPS, in the fixed and the free layout.

pub mod basis;
mod draft;
mod fields;
mod names;
mod reader;
mod writer;

pub use reader::read;
pub use writer::{check_writable, write};

/// Begins the comment that gives a row's name and the exact far end of its range.
const EXACT_END: &str = "* cerne: exact end of range: ";
