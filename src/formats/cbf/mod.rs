//! The Conic Benchmark Format, up to version 4 and without semidefinite cones.
//!
//! It has Ax + b in a list of cones, and x in another. Those that are linear become bounds.

mod reader;
mod writer;

pub use reader::{read, recognises};
pub use writer::{check_writable, write};

/// The linear cones, as bounds.
const LINEAR: [(&str, (f64, f64)); 4] = [
    ("F", (f64::NEG_INFINITY, f64::INFINITY)),
    ("L+", (0.0, f64::INFINITY)),
    ("L-", (f64::NEG_INFINITY, 0.0)),
    ("L=", (0.0, 0.0)),
];
