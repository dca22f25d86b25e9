//! The least relaxation of the bounds that makes a model feasible, by the elastic LP
//!
//! ```text
//! minimize Σ wₖ(pₖ + qₖ)   with   lowerₖ ≤ vₖ + pₖ − qₖ ≤ upperₖ   and   p, q ≥ 0
//! ```
//!
//! where v has the columns and the activities of the rows. It is solved to a vertex, so that few bounds move.

use crate::linalg::Csc;
use crate::model::validate::{self, INFINITE_FROM};
use crate::model::{Bound, Error, Model, Options, Problem, Result, Status};
use std::time::Instant;

const INFINITY: f64 = f64::INFINITY;

/// What moving each bound costs for each unit. A weight of 1e20 or more holds its bound where it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Weights {
    /// For both bounds of each row.
    pub rows: Vec<f64>,
    /// For the lower bound of each column.
    pub lower: Vec<f64>,
    /// For the upper bound of each column.
    pub upper: Vec<f64>,
}

impl Weights {
    /// One for every bound of this model.
    pub fn ones(model: &Model) -> Self {
        Self { rows: vec![1.0; model.rows()], lower: vec![1.0; model.columns()], upper: vec![1.0; model.columns()] }
    }

    fn check(&self, model: &Model) -> Result<()> {
        let lists = [
            ("row", &self.rows, model.rows()),
            ("lower", &self.lower, model.columns()),
            ("upper", &self.upper, model.columns()),
        ];
        for (kind, weights, count) in lists {
            validate::length(&format!("the list of {kind} weights"), weights.len(), count)?;
            if let Some(k) = weights.iter().position(|weight| weight.is_nan() || *weight < 0.0) {
                let (number, weight) = (k + model.base, weights[k]);
                return Err(Error::Argument(format!("{kind} weight {number} is {weight}; it must be zero or more")));
            }
        }
        Ok(())
    }

    /// For variable k, with the columns before the rows.
    fn of(&self, k: usize, side: Bound) -> f64 {
        match k.checked_sub(self.lower.len()) {
            Some(i) => self.rows[i],
            None => side.of((self.lower[k], self.upper[k])),
        }
    }
}

/// What [`relax`] returns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relaxation {
    /// [`Status::Optimal`] if the relaxation is the least, and [`Status::Infeasible`] if the bounds that are held conflict
    /// by themselves. Otherwise this says what stopped the search.
    pub status: Status,
    /// More on any other status, for people.
    pub message: String,
    /// The weighted sum of the moves; infinite if none was found.
    pub total: f64,
    /// The model with its bounds moved; or as it was, if none was found.
    pub model: Model,
}

/// Moves bounds of rows and of columns outward, by the least weighted sum that makes the model feasible.
///
/// The objective plays no part. A feasible model stays as it is.
pub fn relax(model: &Model, options: &Options, weights: &Weights) -> Result<Relaxation> {
    model.check_options(options)?;
    model.check_linear_constraints("a relaxation")?;
    weights.check(model)?;
    let (variables, began) = (model.rows() + model.columns(), Instant::now());
    validate::size(2 * variables, 3 * variables, 2 * model.entries())?;
    let mut options = Options { selection: Default::default(), ..options.clone() };
    (options.crossover, options.ranging, options.cutoff) = (true, false, None);
    let mut least = solve_elastic(model, &options, weights)?;

    // A bound that moves for free may have gone further than it must. A second LP minimizes those moves, and holds the rest.
    let mut paid = least.model.clone();
    for (k, side) in (0..variables).flat_map(|k| [(k, Bound::Lower), (k, Bound::Upper)]) {
        if weights.of(k, side) == 0.0 {
            set_bound(&mut paid, k, side, side.of(model.problem().bounds(k)))?;
        }
    }
    if (paid.row_bounds(), paid.column_bounds()) != (least.model.row_bounds(), least.model.column_bounds()) {
        let free = |weights: &[f64]| weights.iter().map(|&w| if w == 0.0 { 1.0 } else { INFINITY }).collect();
        let weights = Weights { rows: free(&weights.rows), lower: free(&weights.lower), upper: free(&weights.upper) };
        options.time_limit = (options.time_limit - began.elapsed().as_secs_f64()).max(0.0);
        let second = solve_elastic(&paid, &options, &weights)?;
        if second.status == Status::Optimal {
            least.model = second.model;
        }
    }
    Ok(least)
}

fn set_bound(model: &mut Model, k: usize, side: Bound, value: f64) -> Result<()> {
    match k.checked_sub(model.columns()) {
        Some(i) => model.set_row_bounds_at(side, &[i], &[value]),
        None => model.set_column_bounds_at(side, &[k], &[value]),
    }
}

fn solve_elastic(model: &Model, options: &Options, weights: &Weights) -> Result<Relaxation> {
    let (given, n) = (model.problem(), model.columns());
    let (elastic, moves) = elastic(given, weights);
    let solution = super::solve(&Model { numbers: elastic.into(), ..Model::default() }, options)?;
    let mut relaxation =
        Relaxation { status: solution.status, message: String::new(), total: INFINITY, model: model.clone() };
    if solution.status != Status::Optimal {
        relaxation.message = match solution.status {
            Status::Infeasible => "the bounds that may not move conflict by themselves".into(),
            status => super::report::cause_of_stop(status).map_or(solution.message, String::from),
        };
        return Ok(relaxation);
    }
    let activities = given.a.compensated_times(&solution.x[..n]);
    relaxation.total = 0.0;
    let mut made = Vec::from_iter(moves.iter().zip(&solution.x[n..]).filter(|pair| *pair.1 > 0.0).map(|pair| *pair.0));
    for &(k, side) in &made {
        let (value, bound) = (if k < n { solution.x[k] } else { activities[k - n].value() }, side.of(given.bounds(k)));
        let value = if side == Bound::Lower { value.min(bound) } else { value.max(bound) };
        relaxation.total += weights.of(k, side) * (value - bound).abs();
        set_bound(&mut relaxation.model, k, side, value)?;
    }
    // Bounds that were crossed must meet exactly, whatever the rounding of the activity.
    made.retain(|&(k, _)| given.bounds(k).0 > given.bounds(k).1);
    for (k, side) in made {
        let (lower, upper) = relaxation.model.problem().bounds(k);
        set_bound(&mut relaxation.model, k, side, side.of((lower.min(upper), lower.max(upper))))?;
    }
    Ok(relaxation)
}

/// The elastic LP, and the bound that each of its further columns moves.
fn elastic(given: &Problem, weights: &Weights) -> (Problem, Vec<(usize, Bound)>) {
    let (n, by_row) = (given.columns(), given.a.transposed());
    let mut elastic = Problem {
        q: Csc::zero(n, n),
        cost: vec![0.0; n],
        lower: vec![-INFINITY; n],
        upper: vec![INFINITY; n],
        ..Problem::default()
    };
    let (mut rows, mut moves) = (Csc::with_capacity(n, given.a.entries()), Vec::new());
    for k in 0..n + given.rows() {
        let (lower, upper) = given.bounds(k);
        let may_move = |side: Bound| weights.of(k, side) < INFINITE_FROM;
        if k < n && !may_move(Bound::Lower) && !may_move(Bound::Upper) {
            (elastic.lower[k], elastic.upper[k]) = (lower, upper);
            continue;
        }
        // Crossed bounds cannot share a row.
        let parts: &[_] = if lower > upper { &[(lower, INFINITY), (-INFINITY, upper)] } else { &[(lower, upper)] };
        for &bounds in parts.iter().filter(|bounds| bounds.0.is_finite() || bounds.1.is_finite()) {
            let sides =
                [Bound::Lower, Bound::Upper].into_iter().filter(|&side| side.of(bounds).is_finite() && may_move(side));
            moves.extend(sides.map(|side| (k, side, elastic.rows())));
            elastic.push_row(bounds);
            if k < n { rows.push_column([(k, 1.0)]) } else { rows.push_column(by_row.column(k - n)) }
        }
    }
    elastic.a = rows.transposed();
    for &(k, side, row) in &moves {
        elastic.push_column(weights.of(k, side), (0.0, INFINITY), [(row, side.of((1.0, -1.0)))]);
    }
    (elastic, moves.into_iter().map(|(k, side, _)| (k, side)).collect())
}
