//! The last phase of a solve that has no answer: a ray from a vertex of an [auxiliary] problem.
//!
//! An interior point has all its entries to about the same absolute error. A ray whose entries span hundreds
//! of orders, or that proves very little, needs each to its own digits, and a basis gives that.

use super::answer::Answer;
use super::auxiliary;
use super::pivoting::push_and_optimize;
use super::solver::Solver;
use crate::linalg::Halt;
use crate::model::options::Method;
use crate::model::{Point, Problem};
use crate::simplex::Tableau;
use crate::vertex;
use std::time::Instant;

impl Solver<'_> {
    /// From the point at which the search for a feasible one ended.
    pub fn infeasible_at_a_vertex(&mut self, near: Option<Point>) -> Result<Option<Answer>, Halt> {
        let model = self.contract.problem;
        let least = self.sharp_vertex(auxiliary::least_violation, |tableau| tableau.sharpen_duals(), near)?;
        Ok(least.and_then(|least| {
            let point = auxiliary::in_model(model, &least);
            let ray = model.dual_ray(&least.y, [&model.origin().x, &point.x])?;
            Some(self.infeasible(ray, point))
        }))
    }

    /// After the search for a primal ray.
    pub fn primal_ray_at_a_vertex(&mut self) -> Result<Option<Vec<f64>>, Halt> {
        let near = self.auxiliary_point.take();
        let steepest = self.sharp_vertex(auxiliary::steepest_ray, |tableau| tableau.sharpen_values(), near)?;
        Ok(steepest.and_then(|point| self.contract.problem.primal_ray(&point.x)))
    }

    /// `None` if the pivots fail, run out or do not fit.
    fn sharp_vertex(
        &mut self,
        build: fn(&Problem) -> Problem,
        sharpen: fn(&mut Tableau),
        near: Option<Point>,
    ) -> Result<Option<Point>, Halt> {
        let Some(near) = near.filter(|_| self.method != Method::FirstOrder) else { return Ok(None) };
        self.options.log(format_args!("Looking for a ray at a vertex"));
        let (began, model, control) = (Instant::now(), self.contract.problem, self.control.clone());
        let found = auxiliary::claim(model, &control).and_then(|_claim| {
            let problem = build(model);
            let mut tableau = vertex::near_optimum(&problem, &near, &control)?;
            tableau.most_pivots = self.worthwhile_pivots() + problem.columns();
            let outcome = push_and_optimize(&mut tableau);
            self.statistics.crossover_pivots += tableau.pivots;
            outcome.map(|_| sharpen(&mut tableau)).map(|()| tableau.point())
        });
        self.statistics.timings.crossover += began.elapsed().as_secs_f64();
        match found {
            Err(halt @ (Halt::TimeLimit | Halt::Interrupted)) => Err(halt),
            found => Ok(found.ok()),
        }
    }
}
