//! The hull problem on its own: for the caller's columns, or for those of a linear program.

use super::columns::Columns;
use super::embedding::Embedding;
use super::family::{Family, Step};
use crate::linalg::{Csc, memory};
use crate::model::{Error, Model, Options, Result, Status, validate};
use crate::prepare::StandardForm;
use sprs::{CsMatViewI, SpIndex};
use std::time::Instant;

const ITERATION_LIMIT: usize = 10_000;
/// The fraction of its first weight that τ keeps, whatever the other columns would gain from it.
const TAU_RESERVE: f64 = 0.5;

/// What an algorithm of the Von Neumann family found for Px = 0, eᵀx = 1, x ≥ 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HullSolution {
    /// `Optimal` once the residual is within `tolerance`; `Infeasible` with a separator; a limit;
    /// or `NumericalFailure` if the residual stopped falling.
    pub status: Status,
    /// x.
    pub weights: Vec<f64>,
    /// ‖b⁰‖, ‖b¹‖, …, where b = Px with the columns scaled to unit length.
    pub residuals: Vec<f64>,
    /// A vector whose product with every column is positive.
    pub separator: Option<Vec<f64>>,
    /// For a linear program, the last weight of the homogenizing column.
    pub tau: Option<f64>,
    /// Wall time.
    pub seconds: f64,
}

/// Seeks weights on the simplex under which the columns sum to zero.
///
/// Columns may have any length. The default start weighs them equally at unit length. A zero
/// column is a solution by itself.
pub fn solve_hull<I: SpIndex, P: SpIndex>(
    columns: CsMatViewI<'_, f64, I, P>,
    start: Option<&[f64]>,
    options: &Options,
) -> Result<HullSolution> {
    solve_columns(&validate::from_sprs(columns)?, start, options, 0)
}

/// `base` is the number of the first column in messages.
pub fn solve_columns(columns: &Csc, start: Option<&[f64]>, options: &Options, base: usize) -> Result<HullSolution> {
    let (began, count, norms) = (Instant::now(), columns.count(), columns.norms());
    if count == 0 {
        return Err(Error::Argument("a hull problem needs at least one column".into()));
    }
    start.map_or(Ok(()), |start| check_start(start, count, base))?;
    if let Some(zero) = norms.iter().position(|&norm| norm == 0.0) {
        let weights = (0..count).map(|j| f64::from(j == zero)).collect();
        return Ok(HullSolution { status: Status::Optimal, weights, residuals: vec![0.0], ..HullSolution::default() });
    }
    let x = on_simplex((0..count).map(|j| start.map_or(1.0, |start| start[j] * norms[j])).collect());
    let mut solution = iterate(columns, &norms, x, &[], options, began)?;
    let shortest = norms.iter().copied().fold(f64::INFINITY, f64::min);
    solution.weights =
        on_simplex(solution.weights.iter().zip(&norms).map(|(weight, norm)| weight * (shortest / norm)).collect());
    Ok(solution)
}

pub fn check_start(start: &[f64], count: usize, base: usize) -> Result<()> {
    validate::finite_vector("the start", start, count, base)?;
    let total: f64 = start.iter().sum();
    match start.iter().position(|&weight| weight < 0.0) {
        Some(j) => Err(Error::Argument(format!("the start is off the simplex: weight {} is {}", j + base, start[j]))),
        None if (total - 1.0).abs() > 1e-6 => {
            Err(Error::Argument(format!("the start is off the simplex: its weights sum to {total}, not 1")))
        }
        None => Ok(()),
    }
}

/// Runs on the optimality conditions of a linear program, unscaled and without presolve, from
/// equal weights. A zero residual would be its optimum, but these algorithms approach that slowly.
pub fn von_neumann(model: &Model, options: &Options) -> Result<HullSolution> {
    let began = Instant::now();
    model.check_options(options)?;
    model.check_linear_constraints("the Von Neumann family")?;
    if !model.problem().is_linear() {
        return Err(Error::Argument(
            "the Von Neumann family needs a linear program, and this model has a quadratic objective".into(),
        ));
    } else if let Some(crossing) = model.crossed_bounds() {
        return Err(Error::Argument(crossing));
    }
    memory::probe(8 * model.problem().bytes(), "the embedding").map_err(Error::from_halt)?;
    let form = StandardForm::plain(&model.minimization());
    let embedding = Embedding::new(&form);
    let (norms, tau) = (embedding.norms(), embedding.tau());
    if norms[tau] == 0.0 {
        // With b, u and c all zero, the origin is optimal.
        let weights = (0..=tau).map(|j| f64::from(j == tau)).collect();
        return Ok(HullSolution {
            status: Status::Optimal,
            weights,
            residuals: vec![0.0],
            tau: Some(1.0),
            ..HullSolution::default()
        });
    }
    let (mut x, mut reserved) =
        (on_simplex(norms.iter().map(|&norm| f64::from(norm > 0.0)).collect()), vec![0.0; norms.len()]);
    reserved[tau] = TAU_RESERVE * x[tau];
    x[tau] -= reserved[tau];
    let mut solution = iterate(&embedding, &norms, x, &reserved, options, began)?;
    solution.weights[tau] += reserved[tau];
    Ok(HullSolution { tau: Some(solution.weights[tau]), ..solution })
}

pub fn on_simplex(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

fn iterate(
    columns: &impl Columns,
    norms: &[f64],
    x: Vec<f64>,
    reserved: &[f64],
    options: &Options,
    began: Instant,
) -> Result<HullSolution> {
    let (control, limit) = (options.control(), options.iterations_or(ITERATION_LIMIT));
    let _claim =
        control.memory.claim(64 * (columns.rows() + columns.count()), "the hull problem").map_err(Error::from_halt)?;
    let mut family =
        Family::new(columns, norms, x, reserved, options.algorithm, options.coordinates.map(|p| p as usize));
    let mut residuals = Vec::with_capacity(limit.min(ITERATION_LIMIT) + 1);
    options.log(format_args!(
        "Algorithm {} on {} rows and {} columns",
        options.algorithm.name(),
        columns.rows(),
        columns.count()
    ));
    options.log(format_args!(" iter      residual"));
    let status = loop {
        if family.residual() <= options.tolerance {
            family.recompute();
        }
        let (iteration, residual) = (residuals.len(), family.residual());
        memory::reserve(&mut residuals, 1, "the history of residuals").map_err(Error::from_halt)?;
        residuals.push(residual);
        if iteration.is_multiple_of(10usize.pow(iteration.max(1).ilog10())) {
            options.log(format_args!("{iteration:5} {residual:13.6e}"));
        }
        let progress = crate::model::Progress {
            iteration,
            primal_residual: residual,
            seconds: began.elapsed().as_secs_f64(),
            ..Default::default()
        };
        let stop_asked = options.hooks.progress.as_ref().is_some_and(|watch| watch(&progress).is_break());
        match control.check() {
            _ if residual <= options.tolerance => break Status::Optimal,
            _ if stop_asked => break Status::Interrupted,
            _ if iteration >= limit => break Status::IterationLimit,
            Err(halt) => break Status::of(halt).map_err(Error::from_halt)?,
            Ok(()) => match family.step() {
                Step::Moved => {}
                Step::Separated => break Status::Infeasible,
                Step::Stalled => break Status::NumericalFailure,
            },
        }
    };
    let separator = (status == Status::Infeasible).then_some(family.b);
    Ok(HullSolution {
        status,
        weights: family.x,
        residuals,
        separator,
        tau: None,
        seconds: began.elapsed().as_secs_f64(),
    })
}
