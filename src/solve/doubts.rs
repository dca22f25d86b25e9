//! A second look at a point that passes as optimal, where it may pass only for the size of its numbers.

use super::answer::Answer;
use super::referee::{Candidate, Finding};
use super::solver::Solver;
use crate::ipm::Purpose;
use crate::linalg::Halt;
use crate::model::Status;
use crate::model::options::Method;

impl Solver<'_> {
    /// A better answer than an interior optimum that is in doubt. Crossover would do as much.
    pub fn second_opinion(&mut self, optimum: &Candidate) -> Result<Option<Answer>, Halt> {
        let verdict = &optimum.verdict;
        if !(verdict.has_open_slope || verdict.is_swamped) || self.options.wants_basis() {
            return Ok(None);
        }
        let other =
            if verdict.is_swamped && !self.may_pivot() { self.infeasibility()? } else { self.settle_by_pivots()? };
        Ok(other.filter(|answer| self.displaces(answer, optimum)))
    }

    /// A point that misses its rows by far gives way even to an answer that is itself not sharp.
    pub fn displaces(&self, answer: &Answer, Candidate { point, verdict }: &Candidate) -> bool {
        let is_proof = || answer.dual_ray().is_some_and(|y| self.contract.problem.outweighs(y, &point.x));
        !answer.is_swamped() && (answer.is_sharp() || (verdict.is_swamped && (answer.is_optimal_vertex || is_proof())))
    }

    /// No cost draws this search out to where the rows' rounding would hide a conflict.
    fn infeasibility(&mut self) -> Result<Option<Answer>, Halt> {
        if self.method == Method::FirstOrder {
            return Ok(None);
        }
        self.options.log(format_args!("Looking for a conflict that the rounding of the rows could hide"));
        let finding = self.attempt(|solver| solver.run(Purpose::FeasiblePoint, None))?;
        Ok(if let Finding::DualRay(ray, point) = finding { Some(self.infeasible(ray, point)) } else { None })
    }

    /// The rounding of large duals hides small costs, from the check and from the pivots. The search for a primal ray
    /// pays no penalty, and so has no such duals.
    pub fn unless_unbounded(&mut self, answer: Answer) -> Result<Answer, Halt> {
        if self.method == Method::FirstOrder || !self.contract.problem.has_open_gain() {
            return Ok(answer);
        }
        self.options.log(format_args!("Looking for a ray that the rounding of the duals could hide"));
        let finding = match self.method {
            Method::Simplex => self.attempt(Self::primal_ray_by_pivots),
            _ => self.run(Purpose::HiddenRay, None).and_then(|finding| {
                let near = self.auxiliary_point.take();
                finding.or_else(|| self.last_resorts(Purpose::PrimalRay, near.as_ref()))
            }),
        };
        let note =
            "the point passes as optimal, but the search for a ray that its large duals could hide did not finish";
        Ok(match finding {
            Ok(Finding::PrimalRay(ray)) => answer.with_ray(ray),
            Ok(_) | Err(Halt::Resources(_)) => answer,
            Err(halt) => answer.cut_short(Status::of(halt)?, note),
        })
    }
}
