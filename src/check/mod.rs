//! The contract: the tests that an answer must pass on the model as the user gave it.
//!
//! Each row and each dual equation is judged by itself, so that no huge number elsewhere can excuse
//! its error. All sums are compensated: what is allowed for is the rounding of the data and of the
//! point, never that of the check.

mod certificate;
mod optimum;
mod tiny_units;

pub use certificate::{BACKWARD_ERROR, DualRay, RecessionCone, excess, recession};
pub use optimum::{Fault, Verdict};

use crate::linalg::vector::low_quantile;
use crate::model::{Options, Problem};

/// `feasibility_tolerance=auto`, in tolerances.
const AUTO_FEASIBILITY: f64 = 100.0;
/// An objective is "far below one" from this share of it down.
const FAR_BELOW: f64 = 0.1;
/// An objective whose terms all vanish is given the scale of a small cost at this value of x.
const SMALL_VALUE: f64 = 1e-3;

/// A problem, and how near an answer to it must come.
#[derive(Clone, Copy)]
pub struct Contract<'a> {
    pub problem: &'a Problem,
    pub tolerance: f64,
    /// What any row may miss by, beyond rounding.
    pub feasibility: f64,
    /// The rounding of Q has left it this share of its diagonal short of semidefinite.
    pub concavity: f64,
    /// The size of the smaller costs, and at most one. Penalties do not move it.
    pub(crate) small_cost: f64,
}

impl<'a> Contract<'a> {
    pub fn new(problem: &'a Problem, options: &Options) -> Self {
        let feasibility = options.feasibility_tolerance.unwrap_or(AUTO_FEASIBILITY * options.tolerance);
        Self {
            problem,
            tolerance: options.tolerance,
            feasibility,
            concavity: 0.0,
            small_cost: lower_decile_of_costs(problem).min(1.0),
        }
    }

    /// For a problem that is to be solved as far as rounding lets it.
    pub fn exact(problem: &'a Problem) -> Self {
        const TOLERANCE: f64 = 1e-16;
        Self { tolerance: TOLERANCE, feasibility: TOLERANCE, ..Self::new(problem, &Options::new()) }
    }

    /// What the gap is measured against. A constant cannot loosen that, and an objective whose
    /// `terms` sum to far below one is judged at its own scale.
    pub fn gap_unit(&self, objective: f64, terms: f64) -> f64 {
        let own_scale = (terms + SMALL_VALUE * self.small_cost) / FAR_BELOW;
        own_scale.min(1.0) + objective.abs().min((objective - self.problem.constant).abs())
    }

    /// What the dual equation of a column with this gradient may miss by, beyond rounding.
    pub fn dual_allowance(&self, gradient: f64) -> f64 {
        self.tolerance * (gradient.abs() + self.small_cost / FAR_BELOW)
    }
}

/// Among the entries of c and of Q's diagonal that are not zero; infinite if there are none.
fn lower_decile_of_costs(Problem { cost, q, .. }: &Problem) -> f64 {
    let diagonal = (0..if q.entries() > 0 { cost.len() } else { 0 }).map(|j| q.diagonal(j));
    low_quantile(cost.iter().copied().chain(diagonal), 10)
}

/// The bound that a multiplier presses its variable against.
#[inline(always)]
pub fn pressed(multiplier: f64, (lower, upper): (f64, f64)) -> f64 {
    if multiplier > 0.0 { lower } else { upper }
}
