//! From a vector that is nearly a ray to one that passes its [check](crate::check).

mod dependent;
mod projection;
mod zeros;

pub use dependent::references;
pub use projection::project_on_cone;

use crate::check::{ConeEntries, DualRay, PrimalRay, RecessionCone, active_bound};
use crate::cones::Side;
use crate::model::Problem;

/// How often the cones that a ray misses are taken to hold only noise, and cleared: first of the entries
/// that have no sign, and then of all but one.
const CLEARINGS: usize = 3;

impl Problem {
    /// A y near `guess` that proves that no point is feasible.
    pub fn dual_ray(&self, guess: &[f64], near: [&[f64]; 2]) -> Option<DualRay> {
        let n = self.columns();
        let has_bound = |(i, &y): (usize, &f64)| if active_bound(y, self.bounds(n + i)).is_finite() { y } else { 0.0 };
        let guess = guess.iter().enumerate().map(has_bound).collect();
        self.checked_dual_ray(self.cleaned(Side::Dual, &mut self.dual_cone(), guess)?, near)
    }

    /// A d near `guess` along which the objective falls without end.
    pub fn primal_ray(&self, guess: &[f64]) -> Option<PrimalRay> {
        let unblocked = |(j, &d): (usize, &f64)| if active_bound(-d, self.bounds(j)).is_infinite() { d } else { 0.0 };
        let mut cone = self.primal_cone();
        let ray = self.cleaned(Side::Primal, &mut cone, guess.iter().enumerate().map(unblocked).collect())?;
        self.checked_primal_ray(&cone, ray)
    }

    fn cleaned(
        &self,
        side: Side,
        RecessionCone { sums, allowed }: &mut RecessionCone,
        guess: Vec<f64>,
    ) -> Option<Vec<f64>> {
        let crossing = sums.transposed();
        let mut ray = zeros::without_zeros(guess, sums, &crossing, |k| allowed[k])?;
        for round in 0..CLEARINGS {
            let missed = ConeEntries::of(self, side, &ray).missed();
            if missed.is_empty() {
                break;
            }
            for (cone, columns) in missed.into_iter().map(|number| self.cones.get(number)) {
                for (_, &j) in
                    columns.iter().enumerate().skip(1).filter(|pair| round > 0 || !cone.is_nonnegative(side, pair.0))
                {
                    if side == Side::Dual { allowed[j as usize] = (0.0, 0.0) } else { ray[j as usize] = 0.0 }
                }
            }
            ray = zeros::without_zeros(ray, sums, &crossing, |k| allowed[k])?;
        }
        Some(ray)
    }
}
