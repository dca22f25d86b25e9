//! The trial of cost scaling on an integer network.
//!
//! Where flow takes short paths it is several times faster than the predictor-corrector, and on grids and long chains
//! far slower. Its first phases tell which.

use super::accept::Evidence;
use super::attempt::{Attempt, End, Outcome};
use super::budget::Budget;
use super::context::Context;
use super::termination::exact_flow;
use crate::linalg::{Halt, cost};
use crate::vertex::flow;
use std::time::Instant;

/// The searches of the network that may follow the last phase.
const ROUNDS: usize = 40;

#[inline(never)]
pub fn trial(context: &mut Context, budget: Budget) -> Result<Outcome, Halt> {
    let (began, Context { criteria, control, statistics, cache, reduced, .. }) = (Instant::now(), context);
    let predicted = cost::NETWORK_SOLVE * (criteria.problem.rows() + criteria.problem.columns()) as f64;
    let work = budget.for_trial(Attempt::CostScaling, predicted);
    let Some(network) = reduced.network.as_ref().filter(|_| work >= cost::LEAST_TRIAL && !cache.has_lost_cost_scaling)
    else {
        return Ok(End::Passed.into());
    };
    let near = flow::scale_costs(network, work, &mut statistics.cost_scaling_phases, control);
    let optimum =
        near.and_then(|near| near.map_or(Ok(None), |near| exact_flow(criteria, network, &near, ROUNDS, control)));
    statistics.timings.cost_scaling += began.elapsed().as_secs_f64();
    cache.has_lost_cost_scaling = matches!(optimum, Ok(None));
    let (end, found) =
        optimum?.map_or((End::OverBudget, Evidence::default()), |optimum| (End::Solved, Evidence::of(optimum)));
    Ok(Outcome { end, found, work })
}
