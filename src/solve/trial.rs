//! A trial of the simplex method ahead of the predictor-corrector.
//!
//! Long rows make a dense factor, while the bases stay sparse; and where few of those rows bind, few pivots
//! reach the optimum. The trial may spend a share of what the iterations are predicted to cost.

use super::referee::Referee;
use super::solver::Solver;
use crate::ipm::Purpose;
use crate::linalg::{Halt, cost};
use crate::model::options::{FirstOrder, SimplexTrial};
use crate::simplex::{Outcome, Tableau};
use std::time::Instant;

/// The mean length from which rows are long.
const LONG_ROWS: usize = 50;
/// What the trial may spend, in factorizations.
const CREDIT: f64 = 3.0;
/// There is none unless one costs as much as this many passes over A.
const DEAR: f64 = 80.0;

impl Solver<'_> {
    pub fn may_try_pivots(&self, referee: &Referee) -> bool {
        let (problem, options) = (referee.problem(), self.options);
        let is_allowed = options.simplex_trial == SimplexTrial::Auto
            && options.first_order != FirstOrder::On
            && self.has_named_nothing();
        let is_first = referee.purpose == Purpose::Optimum && !self.has_used_start;
        is_allowed && is_first && problem.a.entries() >= LONG_ROWS * problem.rows() && referee.network.is_none()
    }

    /// Whether the pivots that factorizations of this cost pay for have reached the optimum.
    pub fn try_pivots(&mut self, referee: &mut Referee, factor_cost: f64) -> Result<bool, Halt> {
        let (began, pass) = (Instant::now(), cost::SPARSE_OPERATION * referee.problem().a.entries() as f64);
        if factor_cost < (DEAR * pass).max(cost::LEAST_TRIAL) {
            return Ok(false);
        }
        self.options.log(format_args!("Trying the simplex method ahead of the predictor-corrector"));
        let mut tableau = match Tableau::cold(referee.problem(), referee.control) {
            Err(Halt::Resources(_)) => return Ok(false),
            tableau => tableau?,
        };
        tableau.most_work = CREDIT * factor_cost;
        let outcome = tableau.optimize_from_afar();
        self.statistics.simplex_iterations += tableau.pivots;
        self.statistics.timings.simplex += began.elapsed().as_secs_f64();
        let is_solved = match outcome {
            Ok(Outcome::Optimal) => referee.consider(tableau.point(), || tableau.point()),
            Err(halt @ (Halt::TimeLimit | Halt::Interrupted)) => return Err(halt),
            _ => false,
        };
        let verdict = if is_solved { "reached the optimum" } else { "are not enough, and are left unused" };
        self.options.log(format_args!("{} pivots {verdict}", tableau.pivots));
        Ok(is_solved)
    }
}
