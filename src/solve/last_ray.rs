//! The last resorts of a solve that has no answer, from the point at which the run on an [auxiliary] problem ended.
//!
//! An interior point has all its entries to about the same absolute error. A ray whose entries span hundreds
//! of orders, or that proves very little, needs each to its own digits. A basis gives that, and so can a projection.

use super::auxiliary;
use super::pivoting::push_and_optimize;
use super::referee::Finding;
use super::solver::Solver;
use crate::linalg::Halt;
use crate::model::options::Method;
use crate::model::{BasisStatus, Point, Problem};
use crate::rays::project_on_cone;
use crate::run::Purpose;
use crate::simplex::Tableau;
use crate::vertex;
use std::time::Instant;

/// A projection may take this many times the work of the iterations.
const CREDIT: f64 = 4.0;

/// Where the pivots on an auxiliary problem begin.
#[derive(Clone, Copy)]
pub enum Outset<'a> {
    Near(&'a Point),
    Basis(&'a [BasisStatus]),
    Cold,
}

impl Solver<'_> {
    /// What the run with this purpose has not found.
    pub fn last_resorts(&mut self, purpose: Purpose, near: Option<&Point>) -> Result<Finding, Halt> {
        let Some(near) = near.filter(|_| self.method != Method::FirstOrder) else { return Ok(Finding::Nothing) };
        let Ok(_claim) = auxiliary::claim(self.contract.problem, &self.control) else { return Ok(Finding::Nothing) };
        let at_a_vertex = or_nothing(self.at_a_vertex(purpose, near))?;
        match at_a_vertex {
            Finding::Nothing | Finding::FeasiblePoint(_) => {
                or_nothing(self.by_projection(purpose, near))?.or_else(|| Ok(at_a_vertex))
            }
            ray => Ok(ray),
        }
    }

    fn at_a_vertex(&mut self, purpose: Purpose, near: &Point) -> Result<Finding, Halt> {
        let (model, outset) = (self.contract.problem, Outset::Near(near));
        self.options.log(format_args!("Looking for a ray at a vertex"));
        if purpose != Purpose::FeasiblePoint {
            return self.steepest_vertex(&auxiliary::steepest_ray(model), outset);
        }
        let least = self.sharp_vertex(&auxiliary::least_violation(model), outset, |it| it.sharpen_duals())?;
        let feasible = || auxiliary::feasible_point(&self.contract, &least).map(Finding::FeasiblePoint);
        Ok(dual_ray(model, &least.y, &least).or_else(feasible).unwrap_or(Finding::Nothing))
    }

    /// The ray at the optimal vertex of the cone. One that falls, but does not pass, settles nothing.
    pub fn steepest_vertex(&mut self, cone: &Problem, outset: Outset) -> Result<Finding, Halt> {
        let (model, steepest) = (self.contract.problem, self.sharp_vertex(cone, outset, |it| it.sharpen_values())?);
        match model.primal_ray(&steepest.x) {
            Some(ray) => Ok(Finding::PrimalRay(ray)),
            None if model.fall_along(&steepest.x).is_some() => Err(Halt::Breakdown),
            None => Ok(Finding::Nothing),
        }
    }

    /// The optimal vertex of an auxiliary problem.
    fn sharp_vertex(&mut self, problem: &Problem, outset: Outset, sharpen: fn(&mut Tableau)) -> Result<Point, Halt> {
        let (began, control) = (Instant::now(), self.control.clone());
        let (mut tableau, most_work) = match outset {
            Outset::Near(point) => (vertex::near_optimum(problem, point, &control)?, f64::INFINITY),
            Outset::Basis(basis) => (Tableau::warm(problem, basis, &control)?, f64::INFINITY),
            Outset::Cold => (Tableau::cold(problem, &control)?, self.credit_of_pivots()),
        };
        (tableau.most_pivots, tableau.most_work) = (self.worthwhile_pivots() + problem.columns(), most_work);
        let outcome = optimize_closely(&mut tableau, self.contract.tolerance).map(|()| sharpen(&mut tableau));
        self.statistics.crossover_pivots += tableau.pivots;
        self.statistics.timings.crossover += began.elapsed().as_secs_f64();
        outcome.map(|()| tableau.point())
    }

    /// Most searches for a hidden ray end without a slope, and are spared this.
    fn by_projection(&self, purpose: Purpose, near: &Point) -> Result<Finding, Halt> {
        let (model, work, control) = (self.contract.problem, CREDIT * self.work_of_iterations(), &self.control);
        if purpose == Purpose::HiddenRay && model.fall_along(&near.x).is_none() {
            return Ok(Finding::Nothing);
        }
        self.options.log(format_args!("Looking for a ray by projection"));
        let found = if purpose == Purpose::FeasiblePoint {
            project_on_cone(&model.dual_cone(), near.y.clone(), |y| dual_ray(model, y, near), work, control)
        } else {
            let proof = |d: &[f64]| model.primal_ray(d).map(Finding::PrimalRay);
            project_on_cone(&model.primal_cone(), near.x.clone(), proof, work, control)
        };
        Ok(found?.unwrap_or(Finding::Nothing))
    }
}

/// A resort that fails, runs out or does not fit has found nothing.
pub fn or_nothing(found: Result<Finding, Halt>) -> Result<Finding, Halt> {
    match found {
        Err(halt @ (Halt::TimeLimit | Halt::Interrupted)) => Err(halt),
        found => Ok(found.unwrap_or(Finding::Nothing)),
    }
}

/// Neither the duals of an idle penalty nor the tolerance may hide a slope.
fn optimize_closely(tableau: &mut Tableau, tolerance: f64) -> Result<(), Halt> {
    push_and_optimize(tableau)?;
    vertex::dismiss_idle_penalties(tableau)?;
    if vertex::heed_slight_slopes(tableau, tolerance)? && tableau.dual_tolerance >= vertex::FAINT_SLOPE {
        tableau.optimize()?;
    }
    Ok(())
}

fn dual_ray(model: &Problem, guess: &[f64], elastic: &Point) -> Option<Finding> {
    let point = auxiliary::in_model(model, elastic);
    model.dual_ray(guess, [&model.origin().x, &point.x]).map(|ray| Finding::DualRay(ray, point))
}
