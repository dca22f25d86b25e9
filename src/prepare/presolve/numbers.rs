//! Arithmetic on numbers that carry rounding, and on intervals.

use crate::linalg::rounding::SOLVE_ROUNDING;
pub use crate::linalg::rounding::{CANCELLATION, DATA_ERROR};

/// A violation that is put down to the rounding of the data.
pub const FEASIBLE: f64 = 1e-9;

/// Whether a exceeds b by more than `tolerance`. That is relative only among numbers of an ordinary
/// size: a row must hold as well beside a supply of 1e9 as beside one of 100.
#[inline]
pub fn exceeds(a: f64, b: f64, tolerance: f64) -> bool {
    const ORDINARY: f64 = 1e2;
    let size = a.abs().min(b.abs());
    a - b > tolerance * (1.0 + size.min(ORDINARY)) + CANCELLATION * size.min(f64::MAX)
}

/// The interval of a·v for v in [lower, upper].
#[inline]
pub fn times(a: f64, (lower, upper): (f64, f64)) -> (f64, f64) {
    if a > 0.0 { (a * lower, a * upper) } else { (a * upper, a * lower) }
}

/// a − b, or zero where that is only what rounding has left.
#[inline]
pub fn difference(a: f64, b: f64) -> f64 {
    if (a - b).abs() <= SOLVE_ROUNDING * b.abs() { 0.0 } else { a - b }
}
