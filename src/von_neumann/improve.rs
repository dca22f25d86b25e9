//! Steps of the Von Neumann family from an iterate of an interior-point method.

use super::columns::Columns;
use super::embedding::Embedding;
use super::family::{Family, Step};
use super::hull::on_simplex;
use crate::linalg::vector::norm;
use crate::linalg::{Control, Halt, memory};
use crate::model::{Error, Model, Options, Result, Sense, validate};
use crate::prepare::{Iterate, StandardForm};

/// The fraction of every weight that stays in reserve. No variable can then fall much below this
/// share of its value, so the point stays interior and τ cannot collapse.
const RESERVE: f64 = 0.3;
/// The point is judged after each round; a round that does not improve it is the last.
const ROUND: usize = 10;
const MOST_ITERATIONS: usize = 300;
/// A better point has a merit below this, and keeps this fraction of the old one's centrality.
const BETTER: f64 = 0.98;
const CENTRED: f64 = 0.1;

/// An error below this fraction of the largest counts as that share.
const NEGLIGIBLE: f64 = 1e-3;

/// What the merit test compares.
#[derive(Clone, Copy)]
struct Quality {
    /// The primal residual, the dual residual and the complementarity.
    errors: [f64; 3],
    /// The smallest complementary product over their mean.
    centrality: f64,
}

impl Quality {
    /// `b` is the hull's residual at this point, and `tau` the unnormalized value of τ there.
    fn of(form: &StandardForm, embedding: &Embedding, point: &Iterate, b: &[f64], tau: f64) -> Self {
        let ((primal, dual), gap) = (embedding.blocks(b), point.complementarity());
        let smallest = form.pairs().map(|k| point.x[k] * point.z[k]).fold(f64::INFINITY, f64::min);
        Self {
            errors: [norm(primal) / tau, norm(dual) / tau, gap],
            centrality: smallest * form.pairs().len() as f64 / gap,
        }
    }

    /// The mean of the errors over the old ones. A residual that was already far below the
    /// others is compared with a fraction of those, or no step could ever be allowed.
    fn merit(&self, old: &Self) -> f64 {
        let floor = NEGLIGIBLE * old.errors[0].max(old.errors[1]).max(old.errors[2].sqrt().min(old.errors[2]));
        self.errors.iter().zip(old.errors).map(|(new, old)| (new + floor) / (old + floor)).sum::<f64>() / 3.0
    }
}

/// Replaces `point` if up to `limit` iterations find a better one that is still well centred.
/// Returns whether they did, and how many were taken.
pub fn improve(
    form: &StandardForm,
    point: &mut Iterate,
    limit: Option<usize>,
    options: &Options,
    control: &Control,
) -> Result<(bool, usize), Halt> {
    let embedding = Embedding::new(form);
    let _claim = control.memory.claim(100 * (embedding.count() + embedding.rows()), "the Von Neumann method")?;
    let (norms, values) = (embedding.norms(), embedding.values(point));
    if norms[embedding.tau()] == 0.0 || form.pairs().is_empty() {
        return Ok((false, 0));
    }
    let weights = on_simplex(values.iter().zip(&norms).map(|(value, norm)| value * norm).collect());

    let reserved: Vec<f64> = weights.iter().map(|weight| RESERVE * weight).collect();
    let movable = weights.iter().map(|weight| (1.0 - RESERVE) * weight).collect();
    let mut family =
        Family::new(&embedding, &norms, movable, &reserved, options.algorithm, options.coordinates.map(|p| p as usize));
    let check = |family: &Family<Embedding>| {
        let tau = (family.x[embedding.tau()] + reserved[embedding.tau()]) / norms[embedding.tau()];
        // A zero column touches no equation, so it keeps its value.
        let value = |j: usize| if norms[j] > 0.0 { (family.x[j] + reserved[j]) / norms[j] } else { values[j] * tau };
        let point = embedding.iterate(&(0..norms.len()).map(value).collect::<Vec<_>>());
        (Quality::of(form, &embedding, &point, &family.b, tau), point)
    };

    let (old, limit) = (check(&family).0, limit.unwrap_or(MOST_ITERATIONS));
    let (mut best, mut improved, mut taken) = (BETTER, false, 0);
    while taken < limit {
        let round = (0..ROUND.min(limit - taken))
            .take_while(|_| control.check().is_ok() && family.step() == Step::Moved)
            .count();
        control.check()?;
        taken += round;
        let (new, candidate) = check(&family);
        if round == 0 || !(new.merit(&old) < best && new.centrality >= CENTRED * old.centrality.min(1.0)) {
            break;
        }
        (best, improved, *point) = (BETTER * new.merit(&old), true, candidate);
    }
    Ok((improved, taken))
}

/// An iterate of another code for minimize cᵀx with Ax = b, x + s = u and Aᵀy + z − w = c.
///
/// `y` has an entry for each row and the others one for each column. Those of `s` and `w` count
/// only where there is an upper bound, and those of `z` only where there is a lower one.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct InteriorPoint<'a> {
    pub x: &'a mut [f64],
    pub s: &'a mut [f64],
    pub y: &'a mut [f64],
    pub z: &'a mut [f64],
    pub w: &'a mut [f64],
}

/// Takes steps of the Von Neumann family from another interior-point code's iterate. Returns true
/// if it replaced the point by a better one, which is strictly interior; else the point is unchanged.
///
/// The model must be in standard form: it minimizes, its rows are equations, and each column is
/// free or has a lower bound of zero.
pub fn improve_iterate(model: &Model, options: &Options, point: InteriorPoint<'_>) -> Result<bool> {
    model.check_linear_constraints("the Von Neumann family")?;
    check_standard_form(model)?;
    let InteriorPoint { x, s, y, z, w } = point;
    validate::finite_vector("y", y, model.rows(), model.base)?;
    memory::probe(8 * model.problem().bytes(), "the embedding").map_err(Error::from_halt)?;
    let form = StandardForm::plain(model.problem());
    let mut iterate = Iterate { y: y.to_vec(), ..Iterate::zero(&form) };
    // For each of the caller's vectors, the columns where it counts and how far their places are shifted.
    let (n, boxed) = (form.columns(), form.boxed());
    let mut parts = [
        ("x", x, 0..n, 0),
        ("s", s, boxed.clone(), boxed.len()),
        ("z", z, form.free..n, 0),
        ("w", w, boxed.clone(), boxed.len()),
    ];
    for (number, (name, given, columns, shift)) in parts.iter().enumerate() {
        validate::length(name, given.len(), n)?;
        for (k, j) in columns.clone().map(|k| (k, form.origin[k] as usize)) {
            if !(given[j].is_finite() && (given[j] > 0.0 || k < form.free)) {
                return Err(Error::Argument(format!(
                    "the point is not interior: entry {} of {name} is {}",
                    j + model.base,
                    given[j]
                )));
            }
            [&mut iterate.x, &mut iterate.z][number / 2][k + shift] = given[j];
        }
    }
    let limit = options.iteration_limit.map(|limit| limit as usize);
    let (improved, _) = improve(&form, &mut iterate, limit, options, &options.control()).map_err(Error::from_halt)?;
    for (number, (_, given, columns, shift)) in parts.iter_mut().enumerate() {
        columns.clone().for_each(|k| given[form.origin[k] as usize] = [&iterate.x, &iterate.z][number / 2][k + *shift]);
    }
    y.copy_from_slice(&iterate.y);
    Ok(improved)
}

fn check_standard_form(model: &Model) -> Result<()> {
    let problem = model.problem();
    let is_standard = |j: usize| {
        (problem.lower[j] == 0.0 && problem.upper[j] > 0.0) || problem.bounds(j) == (f64::NEG_INFINITY, f64::INFINITY)
    };
    let fault = if model.sense == Sense::Maximize || !problem.is_linear() {
        "it must minimize a linear objective".into()
    } else if let Some(i) = (0..problem.rows()).find(|&i| problem.row_lower[i] != problem.row_upper[i]) {
        format!("row {} is not an equation", i + model.base)
    } else if let Some(j) = (0..problem.columns()).find(|&j| !is_standard(j)) {
        format!("column {} is neither free nor from zero to a positive bound", j + model.base)
    } else {
        return Ok(());
    };
    Err(Error::Argument(format!("the model is not in standard form: {fault}")))
}
