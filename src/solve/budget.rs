//! The one budget of work, in dense flops, for the attempts that may be in vain.
//!
//! A trial may spend a fraction of what the predictor-corrector is predicted to cost, and all trials together no more
//! than the whole of that. The simplex clean-up of a failed solve may spend as much as the solve has so far.

use super::attempt::Attempt;
use crate::first_order::Steps;
use crate::linalg::cost;
use crate::model::Problem;

/// The predictor-corrector is predicted to cost this many factorizations, and this many first-order steps besides.
const FACTORIZATIONS: f64 = 12.0;
const STEPS: f64 = 1000.0;

#[derive(Clone, Copy, Default)]
pub struct Budget {
    pub spent: f64,
}

/// The work of the predictor-corrector, where one factorization costs this much.
pub fn predicted_work(problem: &Problem, factorization: f64) -> f64 {
    FACTORIZATIONS * factorization + STEPS * Steps::cost(problem)
}

impl Budget {
    pub fn for_trial(self, trial: Attempt, predicted: f64) -> f64 {
        let fraction = match trial {
            Attempt::CostScaling => 0.6,
            Attempt::SimplexTrial => 0.25,
            // Progress earns it more.
            _ => 0.08,
        };
        (fraction * predicted).min(predicted - self.spent)
    }

    pub fn for_cleanup(self) -> f64 {
        self.spent.max(cost::LEAST_TRIAL)
    }
}
