//! Arithmetic on numbers that carry rounding, and on intervals.

/// A violation that is put down to the rounding of the data.
pub const FEASIBLE: f64 = 1e-9;
/// Two numbers this close are the same number. Rules that move a solution use this one.
pub const SAME: f64 = 1e-12;
/// The share of its terms that a short sum may be off by.
pub const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Whether a exceeds b by more than `tolerance`. That is relative only among numbers of an ordinary
/// size: a row must hold as well beside a supply of 1e9 as beside one of 100.
#[inline]
pub fn exceeds(a: f64, b: f64, tolerance: f64) -> bool {
    const ORDINARY: f64 = 1e2;
    let size = a.abs().min(b.abs());
    a - b > tolerance * (1.0 + size.min(ORDINARY)) + ROUNDING * size.min(f64::MAX)
}

/// The interval of a·v for v in [lower, upper].
#[inline]
pub fn times(a: f64, (lower, upper): (f64, f64)) -> (f64, f64) {
    if a > 0.0 { (a * lower, a * upper) } else { (a * upper, a * lower) }
}

/// a − b, or zero where that is only what rounding has left.
#[inline]
pub fn difference(a: f64, b: f64) -> f64 {
    if (a - b).abs() <= 1e-13 * b.abs() { 0.0 } else { a - b }
}
