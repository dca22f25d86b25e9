//! A second look at a point that passes as optimal, where it may pass only for the size of its numbers.

use super::answer::Answer;
use super::auxiliary;
use super::last_ray::{Outset, or_nothing};
use super::referee::{Candidate, Finding};
use super::solver::Solver;
use crate::linalg::Halt;
use crate::model::options::Method;
use crate::model::{BasisStatus, Status};
use crate::prepare;
use crate::prepare::outliers::{BigM, at_rest};
use crate::run::Purpose;

impl Solver<'_> {
    /// A better answer than an interior optimum that is in doubt. Crossover would do as much.
    pub fn second_opinion(&mut self, optimum: &Candidate) -> Result<Option<Answer>, Halt> {
        let verdict = &optimum.verdict;
        if !(verdict.has_open_slope || self.leans_on_rounding(optimum)) || self.options.wants_basis() {
            return Ok(None);
        }
        let other =
            if verdict.is_swamped && !self.may_pivot() { self.infeasibility()? } else { self.settle_by_pivots()? };
        Ok(other.filter(|answer| self.displaces(answer, optimum)))
    }

    /// Whether a row holds only by the rounding of its terms.
    fn leans_on_rounding(&self, optimum: &Candidate) -> bool {
        optimum.verdict.violation.is_some_and(|(_, miss)| miss > self.contract.feasibility)
    }

    /// A point that misses its rows by far gives way even to an answer that is itself not sharp.
    pub fn displaces(&self, answer: &Answer, optimum: &Candidate) -> bool {
        let will_do = optimum.verdict.is_swamped && (answer.is_optimal_vertex || answer.dual_ray().is_some());
        (answer.is_sharp() || will_do) && !answer.is_swamped() && !self.is_refuted(answer, optimum)
    }

    /// Whether the answer's dual ray proves nothing about points as large as this one. A point that leans on rounding
    /// is no witness against a sharp ray.
    pub fn is_refuted(&self, answer: &Answer, optimum: &Candidate) -> bool {
        let is_witness = !(self.leans_on_rounding(optimum) && answer.is_sharp());
        is_witness && answer.dual_ray().is_some_and(|y| !self.contract.problem.outweighs(y, &optimum.point.x))
    }

    /// No cost draws this search out to where the rows' rounding would hide a conflict.
    fn infeasibility(&mut self) -> Result<Option<Answer>, Halt> {
        if self.method == Method::FirstOrder {
            return Ok(None);
        }
        self.options.log(format_args!("Looking for a conflict that the rounding of the rows could hide"));
        let finding = or_nothing(self.run(Purpose::FeasiblePoint, None))?;
        Ok(if let Finding::DualRay(ray, point) = finding { Some(self.infeasible(ray, point)) } else { None })
    }

    /// Q is analysed anew, as few solves come here and all would pay to keep its factor. A halt is met again in the search.
    fn has_open_gain(&self) -> bool {
        let problem = self.contract.problem;
        let is_definite = || !problem.is_linear() && prepare::is_definite(&problem.q, &self.control) == Ok(true);
        problem.has_open_gain(false) && problem.has_open_gain(is_definite())
    }

    /// The rounding of large duals hides small costs, from the check and from the pivots. The search for a primal ray
    /// pays no penalty, and so has no such duals.
    pub fn unless_unbounded(&mut self, answer: Answer) -> Result<Answer, Halt> {
        let is_in_doubt =
            answer.may_hide_a_ray(self.contract.tolerance) || (self.has_plunged && answer.status() == Status::Optimal);
        if !is_in_doubt || self.options.method == Method::FirstOrder || !self.has_open_gain() {
            return Ok(answer);
        }
        self.options.log(format_args!("Looking for a ray that the rounding of the duals could hide"));
        let may_pivot = self.may_pivot() || self.options.wants_basis();
        let finding = match may_pivot.then(|| self.ray_by_pivots(&answer.statuses())) {
            Some(settled @ (Ok(_) | Err(Halt::TimeLimit | Halt::Interrupted))) => settled,
            _ if self.method == Method::Simplex => Ok(Finding::Nothing),
            _ => self.run(Purpose::HiddenRay, None).and_then(|finding| {
                let near = self.auxiliary_point.take();
                finding.or_else(|| self.last_resorts(Purpose::HiddenRay, near.as_ref()))
            }),
        };
        let note =
            "the point passes as optimal, but the search for a ray that its large duals could hide did not finish";
        Ok(match finding {
            Ok(Finding::PrimalRay(ray)) => answer.with_ray(ray),
            Ok(_) => answer,
            Err(Halt::Resources(shortage)) => answer.cut_short(Status::Imprecise, &format!("{note}: {shortage}")),
            Err(halt) => answer.cut_short(Status::of(halt)?, note),
        })
    }

    /// A halt if the pivots do not settle it. Penalties are held at zero, as in a basis they would bring large duals
    /// again. A ray among the penalties themselves is sought first, unless the solve's own basis has ruled that out.
    fn ray_by_pivots(&mut self, basis: &[BasisStatus]) -> Result<Finding, Halt> {
        let (model, _claim) = (self.contract.problem, auxiliary::claim(self.contract.problem, &self.control)?);
        let (mut cone, most) = (auxiliary::steepest_ray(model), BigM::of(model, &at_rest(model)).cost);
        // An optimal basis of the model is nearly one of the cone.
        let outset = if basis.is_empty() { Outset::Cold } else { Outset::Basis(basis) };
        let first = match outset {
            Outset::Cold if most.is_finite() => self.steepest_vertex(&cone, outset)?,
            _ => Finding::Nothing,
        };
        for j in (0..model.columns()).filter(|&j| model.cost[j].abs() > most) {
            (cone.cost[j], cone.lower[j], cone.upper[j]) = (0.0, 0.0, 0.0);
        }
        first.or_else(|| self.steepest_vertex(&cone, outset))
    }
}
