//! A quadratic row as a rotated cone.
//!
//! With Q = FᵀF and a scale κ, the row aᵀx + ½xᵀQx ≤ u becomes
//!
//! ```text
//! aᵀx + κs₀ ≤ u,    s₁ = κ,    s_F = Fx,    2s₀s₁ ≥ ‖s_F‖².
//! ```
//!
//! Before a point is tested, s and the duals of the new rows are computed from x and the row's own dual. The tests are
//! then those of the quadratic row itself, with its gradient a + Qx.

use crate::linalg::Csc;
use crate::model::Point;

pub struct Epigraph {
    pub row: usize,
    /// The entry of s₀ in that row: κ, or −κ for a concave row with a lower bound.
    pub entry: f64,
    /// Fᵀ
    pub factor: Csc,
    /// The column of s₀, and the row for s₁. The others follow.
    pub first_column: usize,
    pub first_row: usize,
}

impl Epigraph {
    pub fn complete(&self, Point { x, y, .. }: &mut Point) {
        let (kappa, mut squares) = (self.entry.abs(), 0.0);
        let multiplier = -self.entry.signum() * y[self.row];
        for k in 0..self.factor.columns() {
            let s = self.factor.compensated_dot(k, x).value();
            (x[self.first_column + 2 + k], y[self.first_row + 1 + k]) = (s, -multiplier * s);
            squares += s * s;
        }
        let s = squares / (2.0 * kappa);
        (x[self.first_column], x[self.first_column + 1], y[self.first_row]) = (s, kappa, multiplier * s);
    }
}
