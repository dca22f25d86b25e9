//! What goes ahead of the predictor-corrector on an integer network: a sum of the supplies, and a trial of cost scaling.
//!
//! Where flow takes short paths that is several times the faster, and on grids and long chains far the slower.
//! Its first phases tell which, so it may spend a share of what the iterations would.

use super::referee::Candidate;
use super::solver::Solver;
use crate::check::DualRay;
use crate::linalg::{Halt, cost};
use crate::model::options::CostScaling;
use crate::vertex::{IntegerNetwork, flow};
use std::time::Instant;

/// Of the iterations' predicted cost.
const CREDIT: f64 = 0.6;
/// The searches of the network that may follow the last phase.
const ROUNDS: usize = 40;

impl Solver<'_> {
    /// The proof that there is no flow, if the supplies do not sum to zero. That is presolve's kind of work.
    pub fn imbalance(&self) -> Option<DualRay> {
        let problem = self.contract.problem;
        let total = Some(problem.row_lower.iter().sum::<f64>()).filter(|&total| total != 0.0 && self.may_presolve)?;
        problem.dual_ray(&vec![total.signum(); problem.rows()], [&problem.origin().x; 2])
    }

    pub fn try_cost_scaling(&mut self, network: &IntegerNetwork) -> Result<Option<Candidate>, Halt> {
        let (began, problem) = (Instant::now(), self.contract.problem);
        let credit = CREDIT * cost::NETWORK_SOLVE * (problem.rows() + problem.columns()) as f64;
        let is_allowed = self.options.cost_scaling == CostScaling::Auto && self.may_choose_a_trial();
        if !is_allowed || credit < cost::LEAST_TRIAL || self.cache.has_lost_cost_scaling {
            return Ok(None);
        }
        self.options.log(format_args!("Trying cost scaling ahead of the predictor-corrector"));
        let optimum = match flow::scale_costs(network, credit, &mut self.statistics.cost_scaling_phases, &self.control)
        {
            Ok(Some(near)) => Candidate::exact_flow(&self.contract, network, &near, ROUNDS, &self.control),
            Ok(None) | Err(Halt::Resources(_)) => Ok(None),
            Err(halt) => Err(halt),
        };
        self.statistics.timings.cost_scaling += began.elapsed().as_secs_f64();
        let optimum = optimum?;
        self.cache.has_lost_cost_scaling = optimum.is_none();
        let verdict = if optimum.is_some() { "reached the optimum" } else { "is not enough, and is left unused" };
        self.options.log(format_args!("Cost scaling {verdict}"));
        Ok(optimum)
    }
}
