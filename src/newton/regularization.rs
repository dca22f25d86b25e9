//! Static regularization: what a factorization adds to the diagonal, and refinement takes out again. The terms that
//! stay in a step belong to the method, in `ipm/regularization.rs`.
//!
//! Each pivot grows by a fraction of its terms. And a matrix with kept columns has least magnitudes on its diagonal.
//! Those make it quasi-definite, so that any order of pivots is safe.
//! A regularization δ under the rows leaves an error δΔy in a solve, while the rounding of the factor goes
//! about as 1/δ. Which of the two is the larger differs between models and between iterations, so
//! δ moves toward where they are equal.

use crate::linalg::ldl::Pivoting;
use crate::linalg::vector::{larger, max_abs};

/// The caller's factorization may not survive a zero pivot, so each diagonal entry grows by this fraction of itself.
pub const OF_CALLERS_PIVOTS: f64 = 1e-14;
/// That of Cerne's pivots biases every solve, and on a very ill-conditioned matrix refinement cannot undo that. Only
/// dependent rows need all of it. If the first pivots span less than `INDEPENDENT`, there are none, and it is cut to
/// this fraction until a pivot fails.
const REDUCED: f64 = 0.1;
const INDEPENDENT: f64 = 1e9;

/// The regularization under the kept columns.
pub const OF_COLUMNS: f64 = 1e-10;
/// The first regularization under the rows, its range, and the most that it moves by between factorizations.
const FIRST: f64 = 1e-10;
const RANGE: (f64, f64) = (1e-11, 1e-6);
const MOST_CHANGE: f64 = 30.0;

pub struct StaticRegularization {
    pub of_rows: f64,
    /// The largest errors of each kind since the last factorization, in units of those allowed.
    bias: f64,
    rounding: f64,
}

impl Default for StaticRegularization {
    fn default() -> Self {
        Self { of_rows: FIRST, bias: 0.0, rounding: 0.0 }
    }
}

impl StaticRegularization {
    /// Hears of a solve's errors: what the regularization under the rows explains, and what no regularization does.
    pub fn note(&mut self, bias: f64, rounding: f64) {
        (self.bias, self.rounding) = (larger(self.bias, bias), larger(self.rounding, rounding));
    }

    /// Before a factorization.
    pub fn adapt(&mut self) {
        let (bias, rounding) = (std::mem::take(&mut self.bias), std::mem::take(&mut self.rounding));
        if bias + rounding > 0.0 {
            let change = (rounding / bias).sqrt().clamp(1.0 / MOST_CHANGE, MOST_CHANGE);
            self.of_rows = (self.of_rows * change).clamp(RANGE.0, RANGE.1);
        }
    }
}

/// Sets the regularization of the pivots for the next factorization, to `full` or a part of it.
pub fn adapt_pivots(pivoting: &mut Pivoting, d: &[f64], replaced: &[u32], full: f64, is_first: bool) {
    if !replaced.is_empty() {
        pivoting.regularization = full;
    } else if is_first {
        let least = max_abs(d) / INDEPENDENT;
        if d.iter().all(|pivot| pivot.abs() > least) {
            pivoting.regularization = REDUCED * full;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With a bias of 1e8·δ and rounding of 1e-8/δ, the two are equal at 1e-8.
    #[test]
    fn it_settles_where_its_bias_equals_the_rounding() {
        let mut regularization = StaticRegularization::default();
        for _ in 0..3 {
            regularization.note(1e8 * regularization.of_rows, 1e-8 / regularization.of_rows);
            regularization.adapt();
        }
        assert!((regularization.of_rows / 1e-8 - 1.0).abs() < 1e-9, "{}", regularization.of_rows);
    }
}
