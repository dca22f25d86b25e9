//! The search for a certificate, on two auxiliary LPs that always have an optimum.
//!
//! An iterate that runs off along a ray carries an error of about τ, and τ cannot fall for ever. These LPs stay
//! bounded, so their rays come out exact to the last digit. They are built from the user's own rows and columns, so
//! their answers need no translation.

use super::accept::Evidence;
use super::attempt::{Attempt, End, Outcome};
use super::budget::Budget;
use super::cleanup::{push_and_optimize, worthwhile_pivots};
use super::context::{Context, Reduced};
use super::termination::Termination;
use super::{first_order, interior};
use crate::check::{Candidate, recession};
use crate::linalg::rounding::DATA_ERROR;
use crate::linalg::vector::power_of_two;
use crate::linalg::{Csc, Halt};
use crate::model::options::Method;
use crate::model::{Point, Problem};
use crate::prepare::{Scaling, is_definite};
use crate::rays::project_on_cone;
use crate::run::{Goal, Verdict};
use crate::simplex::Tableau;
use crate::vertex;
use std::time::Instant;

/// The magnifications of the rounds of refinement at the vertex of an auxiliary LP.
const MAGNIFICATIONS: [f64; 3] = [1.0, 1024.0, 1048576.0];
/// A projection may take this many times the budget of a clean-up.
const PROJECTION_BUDGET: f64 = 4.0;

/// Solves the auxiliary LP with the self-dual method, unless `method` needs no Newton system.
///
/// An interior point has all its entries to about the same absolute error. A ray whose entries span hundreds of orders
/// needs each to its own digits, so crossover follows a run that finds nothing.
///
/// The last digits of a singular Q can defeat the search, and also put the `best` point far out on the ray that it has
/// missed. Such a point stands only if the search ends at a slope of zero.
#[inline(never)]
pub fn search(
    context: &mut Context,
    goal: Goal,
    method: Method,
    budget: Budget,
    evidence: &Evidence,
) -> Result<Outcome, Halt> {
    let (model, as_given) = (context.criteria.problem, Reduced::default());
    // Q is analysed anew, as few solves come here and all would pay to keep its factor.
    let is_definite = goal == Goal::PrimalRay && !model.q.is_diagonal() && is_definite(&model.q, context.control)?;
    if goal == Goal::PrimalRay && !model.may_have_primal_ray(is_definite) {
        let mut outcome = Outcome::from(End::Passed);
        outcome.found.has_no_primal_ray = true;
        return Ok(outcome);
    }
    let _claim = context.control.memory.claim(4 * model.bytes(), "the search for a ray")?;
    let problem = &if goal == Goal::PrimalRay { steepest_ray(model) } else { least_violation(model) };
    let last = Some(Point::default());
    let has_vertex = method != Method::FirstOrder && !model.is_conic();
    // Where nothing else has given an answer, the cause may be a conflict or a slope that is within the tolerances.
    let wants_ray = has_vertex && evidence.primal_ray.is_none() && evidence.optimum().is_none();
    let mut termination = Termination {
        goal,
        wants_ray,
        problem,
        last,
        ..Termination::new(context.criteria, &as_given, context.control)
    };
    let (mut end, work) = match method {
        Method::FirstOrder => (first_order::run(context, &mut termination, None, false)?, 0.0),
        Method::Simplex => (End::Stalled, 0.0),
        _ => interior::run_precisely(context, &mut termination, Attempt::SelfDual, None)?,
    };
    let is_open = |end: &End| !matches!(end, End::Solved | End::Stopped(_) | End::OutOfMemory(_));
    let near = termination.last.take().filter(|near| !near.x.is_empty());
    if is_open(&end) && has_vertex {
        end = at_a_vertex(context, &mut termination, near.as_ref()).unwrap_or_else(End::from);
        if let Some(near) = near.filter(|_| is_open(&end)) {
            let most_work = PROJECTION_BUDGET * Budget { spent: budget.spent + work }.for_cleanup();
            end = by_projection(context, &mut termination, &near, most_work).unwrap_or_else(End::from);
        }
    } else if wants_ray && goal == Goal::PrimalRay && end == End::Solved && termination.found.primal_ray.is_none() {
        end = at_a_vertex(context, &mut termination, near.as_ref()).map_or_else(End::from, |_| End::Solved);
    }
    let mut found = termination.found;
    let is_suspect =
        model.is_quadratic() && evidence.best.as_ref().is_some_and(|best| leans_on_curvature(context, best));
    found.has_no_primal_ray = goal == Goal::PrimalRay && (end == End::Solved || (is_open(&end) && !is_suspect));
    Ok(Outcome { end, found, work })
}

/// Whether the point is so far out that the twelfth digit of Q shows in its objective.
fn leans_on_curvature(Context { criteria, .. }: &Context, point: &Candidate) -> bool {
    let terms: f64 = point.point().x.iter().enumerate().map(|(j, x)| criteria.problem.q.diagonal(j) * x * x).sum();
    point.report().is_far_out && DATA_ERROR * terms > criteria.tolerance * point.report().objective_size
}

fn at_a_vertex(context: &mut Context, termination: &mut Termination, near: Option<&Point>) -> Result<End, Halt> {
    let (began, problem, control) = (Instant::now(), termination.problem, context.control);
    let mut tableau = match near {
        Some(near) => vertex::near_optimum(problem, near, control)?,
        None => Tableau::cold(problem, control)?,
    };
    tableau.most_pivots = worthwhile_pivots(context) + problem.columns();
    let mut passes = |tableau: &mut Tableau| {
        tableau.resolve_tiny_values();
        tableau.resolve_tiny_duals();
        let (point, low) = tableau.refined_point();
        termination.test(point, low, || problem.origin()) == Verdict::Accepted
    };
    let first = push_and_optimize(&mut tableau).map(|_| passes(&mut tableau));
    let found = MAGNIFICATIONS.into_iter().fold(first, |found, magnification| match found {
        Ok(false) => tableau
            .move_origin((magnification, magnification))
            .and_then(|()| tableau.optimize())
            .map(|_| passes(&mut tableau)),
        found => found,
    });
    context.statistics.crossover_pivots += tableau.pivots;
    context.statistics.timings.crossover += began.elapsed().as_secs_f64();
    match found {
        Ok(true) => Ok(End::Solved),
        Ok(false) | Err(Halt::IterationLimit) => Ok(End::Stalled),
        Err(halt) => Err(halt),
    }
}

fn by_projection(context: &Context, termination: &mut Termination, near: &Point, most_work: f64) -> Result<End, Halt> {
    let Context { criteria, options, control, .. } = *context;
    let (model, is_dual) = (criteria.problem, termination.goal == Goal::FeasiblePoint);
    let (cone, guess) = if is_dual { (model.dual_cone(), &near.y) } else { (model.primal_cone(), &near.x) };
    let passes = |ray: &[f64]| match is_dual {
        true => termination.finds_dual_ray(&Point { y: ray.to_vec(), ..near.clone() }, model.origin()).then_some(()),
        false => termination.finds_primal_ray(ray).then_some(()),
    };
    Ok(project_on_cone(&cone, guess.clone(), passes, most_work, options, control)?
        .map_or(End::Stalled, |()| End::Solved))
}

/// The least total violation of the rows: minimize eᵀ(p + q) with Ax + p − q within their bounds.
///
/// If that is positive, its row duals prove the problem infeasible; if it is zero, its first
/// columns are a feasible point.
fn least_violation(problem: &Problem) -> Problem {
    let n = problem.columns();
    let mut elastic = Problem { q: Csc::zero(n, n), cost: vec![0.0; n], constant: 0.0, ..problem.clone() };
    for i in 0..problem.rows() {
        for (bound, sign) in [(problem.row_lower[i], 1.0), (problem.row_upper[i], -1.0)] {
            if bound.is_finite() {
                elastic.push_column(1.0, (0.0, f64::INFINITY), [(i, sign)]);
            }
        }
    }
    elastic
}

/// The steepest direction in a box that no bound ever blocks and along which Qd = 0.
///
/// If its slope is negative, it is a primal ray.
fn steepest_ray(problem: &Problem) -> Problem {
    let (m, n) = (problem.rows(), problem.columns());
    let mut cone = Problem::default();
    (0..m).for_each(|i| cone.push_row(recession(problem.bounds(n + i))));
    (0..if problem.is_quadratic() { n } else { 0 }).for_each(|_| cone.push_row((0.0, 0.0)));
    // An entry of Q has the units of two columns, which may be more than scaling can undo. So row i is over √Qᵢᵢ.
    let (roots, mut q) =
        (Vec::from_iter((0..n).map(|j| power_of_two(problem.q.diagonal(j).sqrt()))), problem.q.clone());
    q.value.iter_mut().zip(&q.index).for_each(|(value, &i)| *value /= roots[i as usize]);
    let stacked =
        Problem { a: problem.a.over(&q), cost: problem.cost.clone(), cones: problem.cones.clone(), ..cone.clone() };
    // The box follows the units of the columns, or a ray could be too flat in it to be seen.
    let reach = Scaling::of(&stacked).columns;
    let is_in_cone = problem.cones.marks(n);
    for (j, &reach) in reach.iter().enumerate() {
        let ((lower, upper), row) = (recession(problem.bounds(j)), is_in_cone[j].then_some((cone.rows(), 1.0)));
        // A cone's columns stay free, so rows hold their box.
        row.inspect(|_| cone.push_row((-reach, reach)));
        let reach = if is_in_cone[j] { f64::INFINITY } else { reach };
        cone.push_column(problem.cost[j], (lower.max(-reach), upper.min(reach)), stacked.a.column(j).chain(row));
    }
    Problem { cones: stacked.cones, ..cone }
}
