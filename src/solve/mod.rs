//! The pipeline: prepare, iterate, recover, check.

mod attempt;
mod proof;

use crate::linalg::Halt;
use crate::model::options::{LinearSolver, Method, Preconditioner, VonNeumann};
use crate::model::{Error, Model, Options, Point, Problem, Residuals, Result, Sense, Solution, Status, validate};
use crate::vertex::{self, IntegerNetwork, Vertex};
use crate::{newton, prepare};
use attempt::{Attempt, Goal, Solver};

/// Solves a model. Infeasible, unbounded and the limits are statuses of the solution, not errors.
pub fn solve(model: &Model, options: &Options) -> Result<Solution> {
    solve_with(model, options, None)
}

/// Solves a model, starting near an earlier solution or [the caller's point](Solution::from_point).
///
/// The start may be from before rows and columns were added. A poor one costs time, never the answer.
pub fn solve_from(model: &Model, options: &Options, start: &Solution) -> Result<Solution> {
    solve_with(model, options, Some(starting_point(model, start)?))
}

fn solve_with(model: &Model, options: &Options, start: Option<Point>) -> Result<Solution> {
    let mut solver = Solver::new(model, options);
    check_options(model, options)?;
    let _claim = solver.control.memory.claim(model.problem.bytes(), "the solution").map_err(Error::from_halt)?;
    let problem = model.minimization();
    solver.log_size("Model", &problem);
    let answer = match prepare::concave_column(&problem.q, &solver.control) {
        Ok(Some(column)) => return Err(not_convex(model, column)),
        Ok(None) => match proof::crossed_bounds(model) {
            Some(answer) => Ok(answer),
            None => settle(&mut solver, &problem, start),
        },
        Err(halt) => Err(halt),
    };
    let answer = answer
        .or_else(|halt| Status::from_halt(halt).map(|status| Answer::new(status, solver.best_point(&problem))))?;
    Ok(solver.conclude(&problem, answer))
}

/// Seeks the optimum; failing that, a proof that there is none; failing that, the optimum again.
fn settle(solver: &mut Solver, problem: &Problem, start: Option<Point>) -> Result<Answer, Halt> {
    let optimality = |point: &Point| Residuals::of(problem, point).largest();
    let network = IntegerNetwork::of(problem);
    let mut goal =
        Goal { problem, error: &optimality, network: network.as_ref(), start, is_main: true, cautious: false };
    let mut attempt = solver.attempt(&goal)?;
    if attempt == Attempt::Failed && goal.start.take().is_some() {
        solver.options.log(format_args!("The start led nowhere; starting cold"));
        attempt = solver.attempt(&goal)?;
    }
    if let (Attempt::Failed, Some(relaxed)) = (&attempt, problem.without_distant_bounds()) {
        solver.options.log(format_args!("Starting again without the distant bounds, which cost accuracy"));
        attempt = solver.attempt(&Goal { problem: &relaxed, start: None, ..goal })?;
    }
    if attempt == Attempt::Failed {
        if let Some(answer) = proof::find(solver, problem)? {
            return Ok(answer);
        }
        solver.options.log(format_args!("No ray was found; starting again with more care"));
        attempt = solver.attempt(&Goal { cautious: true, ..goal })?;
    }
    match attempt {
        Attempt::Solved(point) if solver.options.crossover || solver.options.method == Method::Karmarkar => {
            to_vertex(solver, problem, point)
        }
        Attempt::Solved(point) => Ok(Answer::new(Status::Optimal, point)),
        Attempt::Failed => Ok(Answer::new(solver.failure(), solver.best_point(problem))),
    }
}

/// Without a vertex the solve has not done what was asked, but the interior optimum comes back.
fn to_vertex(solver: &mut Solver, problem: &Problem, interior: Point) -> Result<Answer, Halt> {
    let began = std::time::Instant::now();
    let crossed = vertex::crossover(problem, &interior, solver.options.tolerance, &solver.control);
    solver.statistics.timings.crossover = began.elapsed().as_secs_f64();
    let Vertex { point, mut statuses, pivots } = match crossed {
        Ok(vertex) => vertex,
        Err(halt) => {
            let mut answer = Answer::new(Status::from_halt(halt.clone()).map_err(|_| halt)?, interior);
            answer.extras.message = "crossover did not finish; the point is the interior optimum".into();
            return Ok(answer);
        }
    };
    solver.options.log(format_args!("Crossover reached a vertex in {pivots} pivots"));
    solver.statistics.crossover_pivots = pivots;
    let mut answer = Answer::new(Status::Optimal, point);
    answer.extras.row_basis = Some(statuses.split_off(problem.columns()));
    answer.extras.column_basis = Some(statuses);
    Ok(answer)
}

/// A status, with the point and the proof that go with it.
struct Answer {
    point: Point,
    /// Holds the status, and whatever else is not measured from the point.
    extras: Solution,
}

impl Answer {
    fn new(status: Status, point: Point) -> Self {
        Self { point, extras: Solution { status, ..Solution::default() } }
    }
}

fn check_options(model: &Model, options: &Options) -> Result<()> {
    let (problem, solver) = (&model.problem, options.named_solver());
    let steps_named = !matches!(options.von_neumann, VonNeumann::Auto | VonNeumann::Off);
    let can_update = matches!(options.method, Method::PrimalAffine | Method::DualAffine)
        && matches!(solver, LinearSolver::Auto | LinearSolver::Cholesky);
    let conflict = if !problem.is_linear() && options.method != Method::PredictorCorrector {
        format!(
            "method={} solves linear programs only, and this model has a quadratic objective",
            options.method.name()
        )
    } else if !problem.is_linear() && options.crossover {
        "crossover=on needs a linear program, and this model has a quadratic objective".into()
    } else if !problem.q.is_diagonal()
        && matches!(solver, LinearSolver::Cholesky | LinearSolver::Qr | LinearSolver::Pcg)
    {
        format!(
            "linear_solver={} solves the normal equations, which need a diagonal Q; use auto or augmented",
            solver.name()
        )
    } else if options.method == Method::Karmarkar && options.preconditioner == Preconditioner::SpanningTree {
        "method=karmarkar works on a form that is not a network, so it cannot use preconditioner=spanning_tree".into()
    } else if steps_named && (options.method != Method::PredictorCorrector || !problem.is_linear()) {
        format!("von_neumann={} is for method=predictor_corrector on a linear program", options.von_neumann.name())
    } else if options.rank_one_updates && !can_update {
        "rank_one_updates=on is for the affine methods, with linear_solver=auto or cholesky".into()
    } else {
        return options.check_linear_solver(problem.is_linear() && newton::is_incidence(&problem.a));
    };
    Err(Error::Option(conflict))
}

fn not_convex(model: &Model, column: usize) -> Error {
    let needed = if model.sense == Sense::Minimize {
        "positive semidefinite to minimize"
    } else {
        "negative semidefinite to maximize"
    };
    Error::NotConvex(format!(
        "the problem is not convex: Q must be {needed}, and fails at column {:?}",
        model.variable_name(column)
    ))
}

/// The start as a point of the minimization. Newer columns begin at rest and newer rows at zero.
fn starting_point(model: &Model, start: &Solution) -> Result<Point> {
    let mut point = model.problem.origin();
    for (what, given, slots) in
        [("the start's x", &start.x, &mut point.x), ("the start's row duals", &start.row_duals, &mut point.y)]
    {
        validate::finite_vector(what, given, given.len().min(slots.len()), model.base)?;
        slots[..given.len()].copy_from_slice(given);
    }
    crate::linalg::vector::scale(model.sense.sign(), &mut point.y);
    Ok(point)
}
