//! Trials of the simplex method: ahead of the predictor-corrector, and after it has found no optimum.
//!
//! Long rows make a dense factor, while the bases stay sparse; and where few of those rows bind, few pivots
//! reach the optimum. The trial may spend a share of what the iterations are predicted to cost.

use super::answer::Answer;
use super::referee::Referee;
use super::solver::Solver;
use crate::linalg::{Halt, cost};
use crate::model::options::{FirstOrder, SimplexTrial};
use crate::model::{Statistics, Status};
use crate::run::Purpose;
use crate::simplex::{Outcome, Tableau};
use std::time::Instant;

/// The mean length from which rows are long.
const LONG_ROWS: usize = 50;
/// What the trial may spend, in factorizations.
const CREDIT: f64 = 3.0;
/// There is none unless one costs as much as this many passes over A.
const DEAR: f64 = 80.0;

impl Solver<'_> {
    pub fn may_choose_a_trial(&self) -> bool {
        self.options.first_order != FirstOrder::On && self.has_named_nothing()
    }

    pub fn may_pivot(&self) -> bool {
        self.options.simplex_trial == SimplexTrial::Auto && self.may_choose_a_trial()
    }

    pub fn may_try_pivots(&self, referee: &Referee) -> bool {
        let (problem, is_first) = (referee.problem(), referee.purpose == Purpose::Optimum && !self.has_used_start);
        self.may_pivot() && is_first && problem.a.entries() >= LONG_ROWS * problem.rows() && referee.network.is_none()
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

    /// About what they have cost so far, in dense flops.
    pub fn work_of_iterations(&self) -> f64 {
        let Statistics { iterations, factor_flops, factor_nonzeros, .. } = self.statistics;
        let passes = 2.0 * cost::SOLVES * cost::SPARSE_OPERATION * self.contract.problem.size() as f64;
        factor_flops + iterations as f64 * (cost::FACTOR_ENTRY * factor_nonzeros as f64 + passes)
    }

    /// Pivots from nothing may spend what the iterations have.
    pub fn credit_of_pivots(&self) -> f64 {
        self.work_of_iterations().max(cost::LEAST_TRIAL)
    }

    /// An iterate that runs far off may be heading for a ray, or for an optimum that is far out. A basis tells which.
    pub fn settle_by_pivots(&mut self) -> Result<Option<Answer>, Halt> {
        if !self.may_pivot() {
            return Ok(None);
        }
        self.options.log(format_args!("Trying the simplex method"));
        let answer = match self.pivot_from(None, self.credit_of_pivots()) {
            Err(Halt::Resources(_) | Halt::Breakdown) => return Ok(None),
            answer => answer?,
        };
        match answer.status() {
            _ if answer.is_optimal_vertex && self.options.wants_basis() => Ok(Some(answer)),
            Status::TimeLimit => Err(Halt::TimeLimit),
            Status::Interrupted => Err(Halt::Interrupted),
            status => Ok(status.is_answer().then(|| answer.without_basis())),
        }
    }
}
