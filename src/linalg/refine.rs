//! Iterative refinement, accelerated by minimal residuals (GCR).
//!
//! Plain refinement crawls or diverges when the factor is of a perturbed matrix. Here each
//! correction is made orthogonal to the earlier ones in its effect, so the residual never grows
//! and a perturbation of rank k is undone in about k steps.

use super::Halt;
use super::vector::{all_finite, axpy, dot, max_abs, scale};

/// The most corrections in one refinement.
const MOST_STEPS: usize = 12;
/// The steps whose room is kept for the next.
const KEPT_STEPS: usize = 2;
/// A step that keeps more than this fraction of the residual has found nothing.
const STAGNANT: f64 = 0.7;

/// A step whose new effect is below this fraction would be stretched without bound.
const FEEBLE: f64 = 1e-6;

pub trait Correctable {
    /// Writes an approximate solution for `residual` to `step`, and its exact image to `image`.
    fn correct(&mut self, residual: &[f64], step: &mut [f64], image: &mut [f64]) -> Result<(), Halt>;
}

/// A matrix M whose residuals can be found afresh, and an approximate inverse.
pub trait Approximate {
    /// x ← about M⁻¹b
    fn invert(&mut self, b: &[f64], x: &mut [f64]) -> Result<(), Halt>;
    /// residual ← residual − Mx
    fn subtract_image(&mut self, x: &[f64], residual: &mut [f64]);
}

/// Such a matrix, with its residuals in units of the one allowed.
struct InUnits<'a, M>(&'a mut M, f64);

impl<M: Approximate> Correctable for InUnits<'_, M> {
    fn correct(&mut self, residual: &[f64], step: &mut [f64], image: &mut [f64]) -> Result<(), Halt> {
        self.0.invert(residual, step)?;
        image.fill(0.0);
        self.0.subtract_image(step, image);
        scale(-1.0, image);
        scale(self.1, step);
        Ok(())
    }
}

/// Improves x toward a residual of `allowed`, and returns the true one. Refinement's own account of it goes
/// on falling below the rounding of x.
pub fn refine_truly(matrix: &mut impl Approximate, b: &[f64], x: &mut [f64], allowed: f64) -> Result<f64, Halt> {
    let mut residual = b.to_vec();
    matrix.subtract_image(x, &mut residual);
    let before = max_abs(&residual);
    if before <= allowed {
        return Ok(before);
    }
    let mut refined = x.to_vec();
    scale(1.0 / allowed, &mut residual);
    Refiner::default().refine(&mut InUnits(matrix, allowed), &mut refined, &mut residual)?;
    residual.copy_from_slice(b);
    matrix.subtract_image(&refined, &mut residual);
    if !all_finite(&residual) || max_abs(&residual) >= before {
        return Ok(before);
    }
    x.copy_from_slice(&refined);
    Ok(max_abs(&residual))
}

/// The steps and their images. The first few stay between calls, so that most allocate nothing.
#[derive(Default)]
pub struct Refiner {
    history: Vec<(Vec<f64>, Vec<f64>)>,
}

impl Refiner {
    /// Improves `solution` until no entry of `residual` exceeds one, or progress ends. The caller
    /// scales residuals and images to mean that. Returns the number of corrections.
    pub fn refine(
        &mut self,
        system: &mut impl Correctable,
        solution: &mut [f64],
        residual: &mut [f64],
    ) -> Result<usize, Halt> {
        let (mut idle, mut corrections) = (0, 0);
        for count in 0..MOST_STEPS {
            if max_abs(residual) <= 1.0 || idle == 2 {
                break;
            } else if self.history.len() == count {
                super::memory::probe(8 * (solution.len() + residual.len()), "iterative refinement")?;
                self.history.push((vec![0.0; solution.len()], vec![0.0; residual.len()]));
            }
            let (earlier, rest) = self.history.split_at_mut(count);
            let (step, image) = &mut rest[0];
            system.correct(residual, step, image)?;
            corrections += 1;
            let raw = dot(image, image).sqrt();
            for (old_step, old_image) in earlier {
                let overlap = dot(image, old_image);
                axpy(-overlap, old_image, image);
                axpy(-overlap, old_step, step);
            }
            let (length, before) = (dot(image, image).sqrt(), dot(residual, residual));
            if !(length.is_finite() && length > FEEBLE * raw.max(before.sqrt())) {
                break;
            }
            scale(1.0 / length, image);
            scale(1.0 / length, step);
            let along = dot(residual, image);
            if along * along < 1e-2 * before && count > 0 {
                break;
            }
            axpy(along, step, solution);
            axpy(-along, image, residual);
            idle = if before - along * along > STAGNANT * STAGNANT * before { idle + 1 } else { 0 };
        }
        self.history.truncate(KEPT_STEPS);
        Ok(corrections)
    }
}
