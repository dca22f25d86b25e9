//! What the affine and barrier methods share: their metric, and the step with an artificial variable.

use crate::linalg::Halt;
use crate::linalg::vector::largest_of;
use crate::newton::Accuracy;
use crate::run::Run;

/// With `rank_one_updates`, an entry of H is left as it is until it has moved by this factor.
const STALE: f64 = 1.5;

/// The Newton system for the diagonal H of a method's ellipsoid.
pub struct Metric {
    pub h: Vec<f64>,
}

impl Metric {
    pub fn new(run: &Run) -> Self {
        Self { h: vec![0.0; run.form.columns()] }
    }

    /// `lazily` leaves the entries that have moved little, so that the factor can be updated.
    pub fn set(&mut self, run: &mut Run, lazily: bool, entry: impl Fn(usize) -> f64) -> Result<(), Halt> {
        for (j, h) in self.h.iter_mut().enumerate() {
            let new = entry(j);
            if !lazily || new > STALE * *h || *h > STALE * new {
                *h = new;
            }
        }
        run.update_system(&self.h)
    }

    /// (Δx, Δy) for −HΔx + AᵀΔy = f and AΔx = g, to an error that is harmless once the solution is
    /// multiplied by `magnified`.
    pub fn solve(&self, run: &mut Run, f: &[f64], g: &[f64], magnified: f64) -> Result<(Vec<f64>, Vec<f64>), Halt> {
        let mut dx = vec![0.0; f.len() + g.len()];
        run.solve(f, g, Accuracy::exact(1e-3 * run.setting.criteria.tolerance / magnified.max(1e-30)), &mut dx)?;
        let dy = dx.split_off(f.len());
        Ok((dx, dy))
    }
}

/// The fastest relative fall of a positive variable: one over the step to the boundary.
pub fn rate(values: &[f64], change: &[f64]) -> f64 {
    largest_of(values, change, |value, change| -change / value)
}

/// The weights of a step: `improving` and `restoring` are the directions for the objective and for
/// the residual.
///
/// The residual stands for an artificial variable at one. Its cost is taken to be just high enough
/// that it falls as fast as the fastest real variable; so it goes to zero with the gap even when
/// the model has no interior. The step goes a `fraction` of the way to the boundary.
pub fn weights(values: &[f64], improving: &[f64], restoring: &[f64], fraction: f64) -> (f64, f64) {
    let fastest = largest_of(values, improving, |value, change| change.abs() / value);
    let unit = if fastest > 0.0 { 1.0 / rate(values, improving).max(1e-3 * fastest) } else { 0.0 };
    let both: Vec<f64> =
        improving.iter().zip(restoring).map(|(improving, restoring)| unit * improving + restoring).collect();
    let length = fraction / rate(values, &both).max(1.0);
    (length * unit, length)
}
