//! Sifting: after rows or columns were added, a solve works on the [part](Sieve) of the model that is near its start.
//!
//! The part has the start's binding rows and basic columns. So new rows cannot make it unbounded, nor new
//! columns infeasible. Its optimum is judged on the whole; where that fails, more lines come in.

use super::referee::{Candidate, Finding};
use super::solver::Solver;
use crate::ipm::Purpose;
use crate::linalg::Halt;
use crate::model::options::Method;
use crate::model::{Contract, Point};
use crate::prepare::Sieve;
use std::mem::take;

const MOST_PARTS: usize = 3;

impl Solver<'_> {
    /// If it finds nothing, it has moved the start to the last part's optimum.
    pub fn sift(&mut self, start: &mut Point) -> Result<Finding, Halt> {
        let (whole, may_sift) = (self.contract.problem, self.may_presolve && self.method == Method::PredictorCorrector);
        let sieve = self.added.iter().filter(|_| may_sift).find_map(|&lines| Sieve::new(whole, lines, start));
        let Some(mut sieve) = sieve else { return Ok(Finding::Nothing) };
        for _ in 0..MOST_PARTS {
            let optimum = match self.optimum_of_part(&sieve, start) {
                Ok(Some(optimum)) if optimum.verdict.is_optimal() => return Ok(Finding::Optimum(optimum)),
                Ok(Some(optimum)) => optimum,
                Ok(None) | Err(Halt::Resources(_)) => break,
                Err(halt) => return Err(halt),
            };
            start.clone_from(&optimum.point);
            optimum.challenge(&mut self.best);
            if !sieve.admit(start) {
                break;
            }
        }
        self.options.log(format_args!("Going on with the whole model"));
        Ok(Finding::Nothing)
    }

    /// As a point of the whole.
    fn optimum_of_part(&mut self, sieve: &Sieve, start: &Point) -> Result<Option<Candidate>, Halt> {
        let _claim = self.control.memory.claim(self.contract.problem.bytes(), "a part of the model")?;
        let problem = &sieve.part();
        self.log_size("Near the start", problem);
        let mut inner = Solver {
            has_used_start: true,
            statistics: take(&mut self.statistics),
            experience: take(&mut self.experience),
            ..Solver::new(
                self.model,
                Contract { problem, ..self.contract },
                self.options,
                self.control.clone(),
                self.began,
            )
        };
        let finding = inner.run(Purpose::Optimum, Some(sieve.restrict(start)));
        (self.statistics, self.experience) = (inner.statistics, inner.experience);
        let in_whole = |candidate: Candidate| Candidate::tidied(&self.contract, sieve.extend(&candidate.point));
        if let Ok(Finding::Optimum(optimum)) = finding {
            return Ok(Some(in_whole(optimum)));
        } else if let Some(best) = inner.best.map(in_whole) {
            best.challenge(&mut self.best);
        }
        finding.map(|_| None)
    }
}
