//! Sifting: after rows or columns were added, a solve works on the [part](WorkingSet) of the model that is near its start.
//!
//! The part has the start's binding rows and basic columns. So new rows cannot make it unbounded, nor new
//! columns infeasible. Its optimum is judged on the whole; where that fails, more lines come in.

use super::referee::{Candidate, Finding};
use super::solver::Solver;
use crate::check::Contract;
use crate::linalg::Halt;
use crate::model::Point;
use crate::model::options::Method;
use crate::prepare::{Lines, WorkingSet};
use crate::run::Purpose;
use std::mem::take;

impl<'a> Solver<'a> {
    pub fn sift(&mut self, start: &Point) -> Result<Finding, Halt> {
        let Some(mut working_set) = self.working_set(start).filter(|_| self.cache.is_time_to_sift()) else {
            return Ok(Finding::Nothing);
        };
        let mut last = Candidate::tidied(&self.contract, start.clone());
        while !last.verdict.is_optimal() {
            match self.optimum_of_part(&working_set, &last.point) {
                Ok(Some(optimum)) if optimum.verdict.is_optimal() || working_set.admit(&optimum.point) => {
                    last = optimum
                }
                Ok(_) | Err(Halt::Resources(_)) => {
                    self.options.log(format_args!("Going on with the whole model"));
                    self.cache.note_sifting(false);
                    return Ok(Finding::Nothing);
                }
                Err(halt) => return Err(halt),
            }
        }
        self.cache.note_sifting(true);
        Ok(Finding::Optimum(last))
    }

    /// For a kind of which the model has more than the caller's start.
    fn working_set(&self, near: &Point) -> Option<WorkingSet<'a>> {
        let start = self.start.filter(|_| self.may_presolve && self.method == Method::PredictorCorrector)?;
        let whole = self.contract.problem;
        let kinds =
            [(Lines::Rows, start.row_duals.len() < whole.rows()), (Lines::Columns, start.x.len() < whole.columns())];
        kinds.into_iter().filter(|kind| kind.1).find_map(|kind| WorkingSet::new(whole, kind.0, near))
    }

    /// As a point of the whole.
    fn optimum_of_part(&mut self, working_set: &WorkingSet, start: &Point) -> Result<Option<Candidate>, Halt> {
        let _claim = self.control.memory.claim(self.contract.problem.bytes(), "a part of the model")?;
        let problem = &working_set.part();
        self.log_size("Near the start", problem);
        let mut inner = Solver {
            start: self.start,
            has_used_start: true,
            statistics: take(&mut self.statistics),
            cache: take(&mut self.cache),
            ..Solver::new(
                self.model,
                Contract { problem, ..self.contract },
                self.options,
                self.control.clone(),
                self.began,
            )
        };
        let finding = inner.run(Purpose::Optimum, Some(working_set.restrict(start)));
        (self.statistics, self.cache) = (inner.statistics, inner.cache);
        let in_whole = |candidate: Candidate| Candidate::tidied(&self.contract, working_set.extend(&candidate.point));
        if let Ok(Finding::Optimum(optimum)) = finding {
            return Ok(Some(in_whole(optimum)));
        } else if let Some(best) = inner.best.map(in_whole) {
            best.challenge(&mut self.best);
        }
        finding.map(|_| None)
    }
}
