//! Preconditioned conjugate gradients.

use super::vector::{axpy, dot, vectorised};
use super::{Control, Halt};

/// A positive semidefinite system Mx = b.
pub trait Operator {
    /// out ← Mx
    fn apply(&mut self, x: &[f64], out: &mut [f64]);
    /// out ← an approximation of M⁻¹r
    fn precondition(&mut self, residual: &[f64], out: &mut [f64]);
    /// The size of a residual over the size allowed.
    fn error(&mut self, residual: &[f64]) -> f64;
}

#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub iterations: usize,
    /// At most one if the solve converged.
    pub error: f64,
}

impl Outcome {
    /// A method can go on from a solve that missed its accuracy, unless it missed by far.
    pub fn is_usable(&self) -> bool {
        self.error <= 1e4
    }
}

/// The error of CG does not fall steadily. It has stalled once it has gone this many iterations,
/// and as many again as it had taken before, without a new low.
const PATIENCE: usize = 300;

pub struct ConjugateGradients {
    direction: Vec<f64>,
    image: Vec<f64>,
    best: Vec<f64>,
}

impl ConjugateGradients {
    pub fn new(size: usize) -> Self {
        Self { direction: vec![0.0; size], image: vec![0.0; size], best: vec![0.0; size] }
    }

    /// Solves for the right-hand side in `residual`, which is overwritten. On entry `x` is a guess
    /// at the direction of the solution; on return it is the best solution found.
    pub fn solve(
        &mut self,
        system: &mut impl Operator,
        x: &mut [f64],
        residual: &mut [f64],
        limit: usize,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        let Self { direction, image, best } = self;
        if x.iter().any(|&entry| entry != 0.0) {
            system.apply(x, image);
            let length = dot(x, residual) / dot(x, image);
            let length = if length.is_finite() { length } else { 0.0 };
            x.iter_mut().for_each(|x| *x = if length == 0.0 { 0.0 } else { *x * length });
            axpy(-length, image, residual);
        }
        direction.fill(0.0);
        let (mut lowest, mut lowest_at, mut previous, mut iterations) = (f64::INFINITY, 0, 1.0, 0);
        loop {
            let error = system.error(residual);
            if error <= 1.0 {
                return Ok(Outcome { iterations, error });
            } else if error < 0.8 * lowest || iterations == 0 {
                (lowest, lowest_at) = (error, iterations);
                best.copy_from_slice(x);
            }
            if iterations >= limit || iterations > 2 * lowest_at + PATIENCE {
                break;
            }
            control.check()?;
            system.precondition(residual, image);
            let current = vectorised(
                #[inline(always)]
                || {
                    let current = dot(residual, image);
                    let beta = current / previous;
                    direction.iter_mut().zip(&*image).for_each(|(p, z)| *p = z + beta * *p);
                    current
                },
            );
            system.apply(direction, image);
            let alpha = current / dot(direction, image);
            if !(alpha.is_finite() && alpha > 0.0) {
                break;
            }
            axpy(alpha, direction, x);
            axpy(-alpha, image, residual);
            (previous, iterations) = (current, iterations + 1);
        }
        x.copy_from_slice(best);
        Ok(Outcome { iterations, error: lowest })
    }
}
