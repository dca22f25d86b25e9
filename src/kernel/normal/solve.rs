//! Solves with ADAᵀ, judged by their true residual.

use super::Normal;
use crate::kernel::{Aim, Reached, UNSOLVED};
use crate::linalg::ldl::BlockSolve;
use crate::linalg::refine::{Approximate, refine_truly};
use crate::linalg::vector::{all_finite, axpy, max_abs};
use crate::linalg::{Control, Halt};
use crate::model::options::LinearSolver;

/// PCG's own idea of its residual drifts, so the true one is checked, this many times at most.
const MOST_ROUNDS: usize = 4;
/// An inexact solve that misses its aim by this factor is worth another factorization.
const FAR_SHORT: f64 = 10.0;
/// No rounding excuses a residual above this fraction of the right-hand side.
const MOST_EXCUSED: f64 = 1e-2;

/// A right-hand side in the scaled rows, with the residual that it allows.
#[derive(Clone, Copy)]
struct Request<'a> {
    rhs: &'a [f64],
    allowed: f64,
    control: &'a Control,
}

impl Normal {
    /// Overwrites right-hand sides with their unrefined solutions, and says whether it could.
    pub fn solve_in_blocks(&self, vectors: &mut [f64]) -> Result<bool, Halt> {
        let Some(factor) = self.system.normal_factor().filter(|_| !self.is_damped) else { return Ok(false) };
        let rescale = |vectors: &mut [f64], by: f64| {
            vectors.iter_mut().zip(self.row_scale.iter().cycle()).for_each(|(x, scale)| *x *= scale * by)
        };
        rescale(vectors, 1.0);
        factor.solve_many(vectors)?;
        rescale(vectors, 1.0 / self.weight_scale);
        Ok(true)
    }

    /// x ← (ADAᵀ)⁻¹b. It holds b at first, unless it `is_solved` but for refinement.
    pub(in crate::kernel) fn solve(
        &mut self,
        (b, x): (&[f64], &mut [f64]),
        is_solved: bool,
        aim: Aim,
        control: &Control,
    ) -> Result<Reached, Halt> {
        let size = max_abs(b);
        if size == 0.0 {
            return Ok(Reached { residual: 0.0, is_short: false });
        } else if aim.is_owed && self.is_damped {
            self.update(false, control)?;
        }
        let rhs: Vec<f64> = b.iter().zip(&self.row_scale).map(|(b, scale)| b / size * scale).collect();
        let request = Request { rhs: &rhs, allowed: aim.tolerance * max_abs(&rhs), control };
        let from_block = is_solved.then(|| {
            x.iter_mut().zip(&self.row_scale).for_each(|(x, scale)| *x *= self.weight_scale / (scale * size));
            self.judged(request, x)
        });
        let is_enough = |reached: &Reached| all_finite(x) && (reached.residual <= request.allowed || !aim.refines);
        let reached = if let Some(reached) = from_block.filter(is_enough) {
            reached
        } else if !aim.refines && !self.is_iterative() {
            self.solve_once(&rhs, f64::INFINITY, x, control)?;
            self.judged(request, x)
        } else if aim.is_owed {
            self.measured(request, x)?
        } else {
            self.damped_or_not(request, x)?
        };
        x.iter_mut().zip(&self.row_scale).for_each(|(x, scale)| *x *= scale * size / self.weight_scale);
        Ok(Reached { residual: reached.residual / max_abs(&rhs), ..reached })
    }

    fn is_iterative(&self) -> bool {
        self.system.report().solver == LinearSolver::Pcg
    }

    /// Near a degenerate optimum y is large in directions that only light columns reach, and its rounding,
    /// times the heavy weights, can be most of the residual. With a lower limit under the weights y stays small
    /// there, and only the light columns' share of the right-hand side is missed. So a solve that falls
    /// short tries the other way, once for each D, and the system stays the way that did better.
    fn damped_or_not(&mut self, request: Request, y: &mut [f64]) -> Result<Reached, Halt> {
        let first = self.measured(request, y)?;
        if first.residual <= FAR_SHORT * request.allowed || self.has_compared || !self.has_tiny_weights() {
            return Ok(first);
        }
        self.has_compared = true;
        self.update(!self.is_damped, request.control)?;
        let mut other = y.to_vec();
        let second = self.measured(request, &mut other)?;
        if second.residual < first.residual {
            y.copy_from_slice(&other);
            return Ok(second);
        }
        self.update(!self.is_damped, request.control).map(|()| first)
    }

    fn measured(&mut self, request: Request, y: &mut [f64]) -> Result<Reached, Halt> {
        if self.is_iterative() { self.iterate(request, y) } else { self.refine(request, y) }
    }

    /// Solves again for the true residual while that falls. It is short if rounding does not explain it.
    fn iterate(&mut self, Request { rhs, allowed, control }: Request, y: &mut [f64]) -> Result<Reached, Halt> {
        let (mut residual, mut trial, mut least) = (rhs.to_vec(), vec![0.0; y.len()], f64::INFINITY);
        y.fill(0.0);
        for _ in 0..MOST_ROUNDS {
            let outcome = self.solve_once(&residual, allowed / 2.0, &mut trial, control);
            let has_stalled = outcome == Err(Halt::Stalled);
            if !has_stalled {
                outcome?;
            }
            axpy(1.0, y, &mut trial);
            residual.copy_from_slice(rhs);
            let rounding = self.subtract_image(&trial, &mut residual);
            if !all_finite(&residual) || max_abs(&residual) >= least {
                break;
            }
            least = max_abs(&residual);
            y.copy_from_slice(&trial);
            if least <= allowed + rounding {
                return Ok(Reached { residual: least, is_short: false });
            } else if has_stalled {
                break;
            }
        }
        Ok(Reached { residual: if least.is_finite() { least } else { max_abs(rhs) }, is_short: true })
    }

    /// With kept columns the factor is of a larger system, which refines its own solves. But an error that is
    /// small there is multiplied by a column's weight in the residual of ADAᵀ.
    fn refine(&mut self, request @ Request { rhs, allowed, control }: Request, y: &mut [f64]) -> Result<Reached, Halt> {
        self.solve_once(rhs, if self.dense_columns > 0 { allowed / 2.0 } else { f64::INFINITY }, y, control)?;
        let residual = refine_truly(&mut (&mut *self, control), rhs, y, allowed)?;
        Ok(if residual <= allowed { Reached { residual, is_short: false } } else { self.judged(request, y) })
    }

    /// Judges a direct solve. Weights that span nearly all the digits of a double excuse what rounding explains.
    fn judged(&self, Request { rhs, allowed, .. }: Request, y: &[f64]) -> Reached {
        let (mut left, size) = (rhs.to_vec(), max_abs(rhs));
        let rounding = self.subtract_image(y, &mut left);
        let excused = if self.has_tiny_weights() { rounding.min(MOST_EXCUSED * size) } else { 0.0 };
        Reached { residual: max_abs(&left), is_short: max_abs(&left) > allowed.max(UNSOLVED * size).max(excused) }
    }
}

impl Approximate for (&mut Normal, &Control) {
    fn invert(&mut self, b: &[f64], y: &mut [f64]) -> Result<(), Halt> {
        self.0.solve_once(b, f64::INFINITY, y, self.1).and_then(|()| self.1.check())
    }

    fn subtract_image(&mut self, y: &[f64], residual: &mut [f64]) {
        self.0.subtract_image(y, residual);
    }
}
