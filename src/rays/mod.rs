//! From a vector that is nearly a ray to one that passes its [check](crate::check).

mod dependent;
mod projection;
mod zeros;

pub use dependent::references;
pub use projection::project_on_cone;

use crate::check::{DualRay, PrimalRay, RecessionCone, active_bound};
use crate::model::Problem;

fn cleaned(cone: &RecessionCone, guess: Vec<f64>) -> Option<Vec<f64>> {
    zeros::without_zeros(guess, &cone.sums, &cone.sums.transposed(), |k| cone.allowed[k])
}

impl Problem {
    /// A y near `guess` that proves that no point is feasible.
    pub fn dual_ray(&self, guess: &[f64], near: [&[f64]; 2]) -> Option<DualRay> {
        let n = self.columns();
        let has_bound = |(i, &y): (usize, &f64)| if active_bound(y, self.bounds(n + i)).is_finite() { y } else { 0.0 };
        self.checked_dual_ray(cleaned(&self.dual_cone(), guess.iter().enumerate().map(has_bound).collect())?, near)
    }

    /// A d near `guess` along which the objective falls without end.
    pub fn primal_ray(&self, guess: &[f64]) -> Option<PrimalRay> {
        let unblocked = |(j, &d): (usize, &f64)| if active_bound(-d, self.bounds(j)).is_infinite() { d } else { 0.0 };
        let cone = self.primal_cone();
        self.checked_primal_ray(&cone, cleaned(&cone, guess.iter().enumerate().map(unblocked).collect())?)
    }
}
