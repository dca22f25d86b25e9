//! A trial of the simplex method ahead of the predictor-corrector.
//!
//! Long rows make a dense factor, while the bases stay sparse; and where few of those rows bind, few pivots
//! reach the optimum. The trial may spend a share of what the iterations are predicted to cost.

use super::referee::Referee;
use super::solver::Solver;
use crate::ipm::Purpose;
use crate::linalg::{Halt, cost};
use crate::model::Problem;
use crate::model::options::{FirstOrder, SimplexTrial};
use crate::simplex::{Outcome, Tableau};
use std::time::Instant;

/// The mean length from which rows are long.
const LONG_ROWS: usize = 50;
/// What the trial may spend, in iterations of the predictor-corrector.
const CREDIT: f64 = 3.0;
/// There is none unless an iteration costs as much as this many passes over A.
const DEAR: f64 = 80.0;

/// The credit that the trials of one run have had.
pub struct Trial {
    credit: f64,
}

impl Trial {
    /// Whether a trial is made for an iteration of this cost: a second one only on twice the credit.
    fn is_due(&self, problem: &Problem, iteration_cost: f64) -> bool {
        let is_dear = iteration_cost >= DEAR * cost::SPARSE_OPERATION * problem.a.entries() as f64;
        is_dear && CREDIT * iteration_cost >= 2.0 * self.credit
    }
}

impl Solver<'_> {
    /// `None` if no cost would call for one.
    pub fn trial(&self, referee: &Referee, is_warm: bool) -> Option<Trial> {
        let problem = referee.problem();
        let is_allowed = self.options.simplex_trial == SimplexTrial::Auto
            && self.options.first_order != FirstOrder::On
            && self.has_named_nothing();
        let is_first = referee.purpose == Purpose::Optimum && !is_warm && !self.has_used_start;
        let suits = problem.a.entries() >= LONG_ROWS * problem.rows() && referee.network.is_none();
        (is_allowed && is_first && suits).then_some(Trial { credit: cost::LEAST_TRIAL })
    }

    /// Whether the pivots that an iteration of this cost pays for have reached the optimum.
    pub fn try_pivots(&mut self, trial: &mut Trial, referee: &mut Referee, iteration_cost: f64) -> Result<bool, Halt> {
        if !trial.is_due(referee.problem(), iteration_cost) {
            return Ok(false);
        }
        let (began, credit) = (Instant::now(), CREDIT * iteration_cost);
        trial.credit = credit;
        self.options.log(format_args!("Trying the simplex method ahead of the predictor-corrector"));
        let mut tableau = match Tableau::cold(referee.problem(), referee.control) {
            Err(Halt::Resources(_)) => return Ok(false),
            tableau => tableau?,
        };
        tableau.most_work = credit;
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
