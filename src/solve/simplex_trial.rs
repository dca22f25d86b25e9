//! The trial of the dual simplex method ahead of the predictor-corrector.
//!
//! Long rows make a dense factor, while the bases stay sparse; and where few of those rows are active, few pivots
//! reach the optimum.

use super::attempt::{Attempt, End, Outcome};
use super::budget::{Budget, predicted_work};
use super::context::Context;
use super::interior;
use super::termination::Termination;
use crate::linalg::{Halt, cost};
use crate::run::Verdict;
use crate::simplex::{self, Tableau};
use std::time::Instant;

/// The mean length from which rows are long.
const LONG_ROWS: usize = 50;
/// There is no trial unless a factorization costs as much as this many passes over A.
const EXPENSIVE: f64 = 80.0;
/// The fraction of its budget after which the trial goes on only while fewer and fewer bounds are violated.
const PATIENCE: f64 = 0.1;

#[inline(never)]
pub fn attempt(context: &mut Context, budget: Budget) -> Result<Outcome, Halt> {
    let (began, reduced) = (Instant::now(), context.reduced.clone());
    let mut termination = Termination::new(context.criteria, &reduced, context.control);
    let problem = termination.problem;
    if problem.a.entries() < LONG_ROWS * problem.rows().max(1) || reduced.network.is_some() {
        return Ok(End::Passed.into());
    }
    let Ok(mut prepared) = interior::take_prepared(context, Attempt::Main) else { return Ok(End::Passed.into()) };
    let factorization = interior::factorization_cost(context, &mut prepared, &mut |_| Ok(()))?;
    context.prepared = Some(prepared);
    context.statistics.timings.ordering += began.elapsed().as_secs_f64();
    if factorization < (EXPENSIVE * cost::SPARSE_OPERATION * problem.a.entries() as f64).max(cost::LEAST_TRIAL) {
        return Ok(End::Passed.into());
    }

    let (began, mut tableau) = (Instant::now(), Tableau::cold(problem, context.control)?);
    tableau.most_work = budget.for_trial(Attempt::SimplexTrial, predicted_work(problem, factorization));
    tableau.most_work_without_gain = PATIENCE * tableau.most_work;
    let result = tableau.optimize_from_afar();
    context.statistics.simplex_iterations += tableau.pivots;
    context.statistics.timings.simplex += began.elapsed().as_secs_f64();
    let end = match result {
        Ok(simplex::Outcome::Optimal)
            if termination.test(tableau.point(), None, || tableau.point()) == Verdict::Accepted =>
        {
            let keeps_vertices = reduced.presolved.as_ref().is_some_and(|presolved| presolved.keeps_vertices());
            (context.prepared, context.reduced_optimum) = (None, keeps_vertices.then(|| tableau.point()));
            End::Solved
        }
        Ok(_) => End::Stalled,
        Err(Halt::IterationLimit) => End::OverBudget,
        Err(halt) => halt.into(),
    };
    Ok(Outcome { end, found: termination.found, work: tableau.work() })
}
