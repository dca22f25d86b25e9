//! A starting point near one that the caller gives.
//!
//! An old optimum lies on the boundary, where no Newton step can move. So it is lifted inside, by
//! more the further it is from solving the present model; a useless point thereby becomes an
//! ordinary cold start. Like Mehrotra's start, this takes one factorization.

use super::direction::{Lengths, Linearization, WHOLE};
use super::{Run, step};
use crate::linalg::Halt;
use crate::prepare::Iterate;

/// The least lift, as a share of the mean entry.
const LEAST_LIFT: f64 = 1e-4;
/// After the trial step, no entry is below this share of its old value, and no product below this
/// share of their mean.
const KEPT: f64 = 0.1;

pub fn start(run: &mut Run, newton: &mut Linearization, mut point: Iterate) -> Result<Iterate, Halt> {
    lift(run, &mut point);
    run.remeasure(&point);
    let mut trial = Iterate::zero(run.form);
    newton.move_to(run, &point)?;
    newton.aim_at(0.0, &point);
    newton.direction(run, &point, WHOLE, &mut trial)?;

    // A whole Newton step shows how far each variable must go. One that would overshoot its bound
    // is reflected there, which gives it the room that it lacked.
    step::advance(&mut trial, &point, Lengths { primal: 1.0, dual: 1.0 });
    for k in run.form.pairs() {
        (trial.x[k], trial.z[k]) = (trial.x[k].abs().max(KEPT * point.x[k]), trial.z[k].abs().max(KEPT * point.z[k]));
    }
    let least = KEPT * trial.complementarity() / run.form.pairs().len() as f64;
    run.form.pairs().for_each(|k| raise_product(&mut trial, k, least, 1.0));
    Ok(trial)
}

/// Moves the point within its bounds, and gives every pair a product in keeping with the residuals.
fn lift(run: &mut Run, point: &mut Iterate) {
    let (form, pairs) = (run.form, run.form.pairs());
    form.boxed().zip(&form.upper).for_each(|(j, &upper)| point.x[j] = point.x[j].min(upper).max(0.0));
    form.complete(point);
    let [x_size, z_size] = [&mut point.x, &mut point.z].map(|values| {
        values[pairs.clone()].iter_mut().for_each(|value| *value = value.max(0.0));
        (values[pairs.clone()].iter().sum::<f64>() / pairs.len() as f64).max(1e-2)
    });
    run.remeasure(point);
    let (primal, dual) =
        (run.measure.primal_norm.max(LEAST_LIFT * x_size), run.measure.dual_norm.max(LEAST_LIFT * z_size));
    pairs.for_each(|k| raise_product(point, k, run.measure.mu.max(primal * dual), x_size / z_size));
}

/// Makes xₖzₖ at least μ, through the smaller of the two; `ratio` is x over z when they are level.
fn raise_product(Iterate { x, z, .. }: &mut Iterate, k: usize, mu: f64, ratio: f64) {
    let (larger, smaller, ratio) =
        if x[k] > z[k] * ratio { (&mut x[k], &mut z[k], ratio) } else { (&mut z[k], &mut x[k], 1.0 / ratio) };
    *larger = larger.max((mu * ratio).sqrt());
    *smaller = smaller.max(mu / *larger);
}
