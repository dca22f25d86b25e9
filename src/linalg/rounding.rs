//! The thresholds that tell a number from rounding error.
//!
//! Each is *derived* from the arithmetic, *published* in the manual and so a promise, or *tuned* on test models.
//! Unless stated otherwise, each is a fraction of the sum of the magnitudes of the terms that make up the number.

/// Derived. The error of a sum whose data and whose variables were each rounded once.
pub const ULPS: f64 = 2.0 * f64::EPSILON;
/// Derived. What is left of two such sums that cancel.
pub const CANCELLATION: f64 = 2.0 * ULPS;
/// Published. The rounding term of the termination criteria: an upper bound on what it costs to round a
/// double-double point to doubles.
pub const POINT_ROUNDING: f64 = 1e-15;
/// Tuned. The error of a sum that was accumulated in doubles, over many terms or pivots.
pub const SUM_ROUNDING: f64 = 1e-14;
/// Tuned. The error that a solve with a factor leaves in its solution.
pub const SOLVE_ROUNDING: f64 = 1e-13;
/// Published. Data is known to about twelve digits. A ray is exact for entries that differ from the model's by this
/// fraction, and a number this far below its neighbours is a numerical zero.
pub const DATA_ERROR: f64 = 1e-12;
/// Derived. The most that printing a number to twelve digits changes it by.
pub const PRINTING_ERROR: f64 = 5.0 * DATA_ERROR;
/// Derived. What iterative refinement with double-double residuals leaves where a zero belongs, relative to the
/// largest entry.
pub const REFINED_ZERO: f64 = 1e-30;
/// Derived, and absolute. Among numbers of about one, a double-double sum below this may have lost digits to underflow.
pub const UNDERFLOW: f64 = 1e-290;

/// Qᵢⱼ and Qⱼᵢ may differ by this fraction of √(QᵢᵢQⱼⱼ), as in an inverse that was computed in single precision.
pub const ASYMMETRY: f64 = 1e-4;
