//! The bound that any row duals give on the optimum of an LP. With z = c − Aᵀy, every feasible x has
//!
//! ```text
//! cᵀx = yᵀAx + zᵀx ≥ Σ yᵢ·(its bound) + Σ zⱼ·(its bound)
//! ```
//!
//! where each dual takes the bound that its sign belongs to.

use super::{Criteria, GRADIENT_FACTOR, active_bound};
use crate::linalg::CompensatedSum;
use crate::linalg::rounding::{PRINTING_ERROR, SOLVE_ROUNDING};

/// No feasible point has a lower objective. Only this file can make one.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct DualBound(f64);

impl Default for DualBound {
    fn default() -> Self {
        Self(f64::NEG_INFINITY)
    }
}

impl DualBound {
    pub fn value(self) -> f64 {
        self.0
    }
}

impl Criteria<'_> {
    /// A zⱼ without a finite bound leaves no bound at all, unless it is only the last digits of its terms.
    pub fn dual_bound(&self, y: &[f64]) -> DualBound {
        let (problem, n, mut sum) = (self.problem, self.problem.columns(), CompensatedSum::default());
        if !problem.is_linear() {
            return DualBound::default();
        }
        let mut y = y.to_vec();
        for (i, y) in y.iter_mut().enumerate() {
            match active_bound(*y, problem.bounds(n + i)) {
                bound if bound.is_finite() => sum.add(*y, bound),
                _ => *y = 0.0,
            }
        }
        let of_terms = PRINTING_ERROR.min(GRADIENT_FACTOR * self.tolerance);
        for (j, &cost) in problem.cost.iter().enumerate() {
            let product = problem.a.compensated_dot(j, &y);
            let z = -product.minus(cost);
            match active_bound(z, problem.bounds(j)) {
                bound if bound.is_finite() => sum.add(z, bound),
                _ if z.abs() <= of_terms * (product.terms + cost.abs()) + SOLVE_ROUNDING * self.units.cost => {}
                _ => return DualBound::default(),
            }
        }
        Some(sum.minus(-problem.constant)).filter(|bound| bound.is_finite()).map(DualBound).unwrap_or_default()
    }

    /// The objective above which a bound shows the optimum to be worse than the cutoff. One that equals it is not.
    pub fn beyond_cutoff(&self) -> f64 {
        match self.cutoff.is_finite() {
            true => self.cutoff + self.tolerance * self.objective_size(self.cutoff, self.cutoff.abs(), self.units.fine),
            false => self.cutoff,
        }
    }
}
