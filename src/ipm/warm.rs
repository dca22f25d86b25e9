//! Starting from a point that the caller gives.
//!
//! After a small change the same bounds are often active, and one solve on the start's face ends the
//! run. Otherwise the point is moved off the boundary, where no Newton step can move: by more the
//! further it is from solving the present model.

use super::face::solve_on_face;
use crate::cones::Side;
use crate::linalg::Halt;
use crate::linalg::rounding::REFINED_ZERO;
use crate::linalg::vector::{dot, largest_of, max_abs};
use crate::prepare::{Iterate, StandardForm};
use crate::run::{End, Measure, Run};

/// The faces that a QP tries. An LP tries one: exchanging its bounds is the simplex method's work.
const MOST_FACES: usize = 4;
/// With residuals of r times the mean entry, every entry rises by `SHIFT.0`·r^`SHIFT.1` of the mean. That
/// is for what a change of the model leaves. Mere inaccuracy asks for less, by the root of the places it is spread over.
const SHIFT: (f64, f64) = (0.25, 0.8);
/// A point that would have to rise by more than this is dropped, and the start is cold.
const USELESS: f64 = 4.0;
/// So is one whose relative residuals the shift has raised above this. Its products are then far too small
/// for them, and every step is short.
const SPOILED: f64 = 1e3;
/// The pairs that must change sides share this much of a typical positive entry on their new side.
const HEAD_START: f64 = 0.2;
/// The least residual that is assumed, as a fraction of the mean entry.
const LEAST_RESIDUAL: f64 = 1e-4;
/// No product stays below μ, or the product of the two residuals; after a change, this many times that.
const LEAST_PRODUCT: f64 = 10.0;

/// As the slack of a new cut does, or the reduced cost of a new column.
fn changes_side(point: &Iterate, k: usize) -> bool {
    point.x[k] + point.z[k] < 0.0
}

/// Solves on the face that the point suggests. For a QP, the pairs that come out negative then change
/// sides for as long as they get fewer (the primal-dual active-set method).
pub fn try_faces(run: &mut Run, start: &Iterate) -> Result<(), End> {
    let is_linear = run.form.is_linear();
    // A curved face takes more than one solve.
    if run.form.is_conic()
        || run.system.report().factor_to_solve == 0.0
        || (is_linear && run.form.pairs().any(|k| changes_side(start, k)))
    {
        return Ok(());
    }
    let (mut point, mut wrong_before) = (start.clone(), usize::MAX);
    for tried in 1..=if is_linear { 1 } else { MOST_FACES } {
        match solve_on_face(run, &mut point) {
            Err(Halt::Breakdown) => break,
            stepped => stepped?,
        };
        let wrong = settle_pairs(run.form, &mut point, run.setting.criteria.tolerance);
        if wrong == 0 {
            run.offer(&point, format_args!("Found the optimum on face {tried} from the start"))?;
        }
        // A second solve on the right face removes the bias of the first.
        if wrong > wrong_before || wrong_before == 0 {
            break;
        }
        wrong_before = wrong;
    }
    Ok(())
}

/// Fits s and z to a point on a face. Returns the number of pairs with a clearly negative side.
fn settle_pairs(form: &StandardForm, point: &mut Iterate, tolerance: f64) -> usize {
    form.complete(point);
    let mut wrong = 0;
    for k in form.pairs() {
        // `complete` gives a boxed column's reduced cost to the bound that its sign asks for.
        let (x, z) = (point.x[k], point.z[k]);
        wrong += usize::from(x.min(z).abs() > tolerance);
        (point.x[k], point.z[k]) = if x < z { (x.min(0.0), z) } else { (x, z.min(0.0)) };
    }
    wrong
}

/// Moves the point inside its bounds, and gives every pair a product in keeping with the residuals
/// (after Skajaa, Andersen and Ye). `None` if little would be left of it.
pub fn move_inside(run: &mut Run, mut point: Iterate, is_callers: bool) -> Option<Iterate> {
    let (form, pairs) = (run.form, run.form.pairs());
    form.boxed().zip(&form.upper).for_each(|(j, &upper)| point.x[j] = point.x[j].min(upper).max(0.0));
    form.complete(&mut point);
    let (to_z, to_x): (Vec<usize>, Vec<usize>) =
        pairs.clone().filter(|&k| changes_side(&point, k)).partition(|&k| point.x[k] < point.z[k]);
    move_into_cones(form, &mut point);
    let [x_size, z_size] = [&mut point.x, &mut point.z].map(|values| {
        values[pairs.clone()].iter_mut().for_each(|value| *value = value.max(0.0));
        ((values[pairs.clone()].iter().sum::<f64>() + form.height_in_cones(values)) / form.degree() as f64).max(1e-2)
    });
    run.remeasure(&point);
    let (primal, dual) = (run.measure.primal_norm / x_size, run.measure.dual_norm / z_size);
    let worse = if primal > dual { &run.measure.rows } else { &run.measure.costs };
    let places = worse.iter().map(|residual| residual.abs()).sum::<f64>() / max_abs(worse);
    let spread = if is_callers { 1.0 } else { places.max(1.0).sqrt() };
    let fraction = SHIFT.0 * primal.max(dual).powf(SHIFT.1) / spread;
    if fraction > USELESS || fraction.is_nan() {
        return None;
    }
    let least = (LEAST_PRODUCT / spread).max(1.0)
        * run.measure.mu.max(primal.max(LEAST_RESIDUAL) * dual.max(LEAST_RESIDUAL) * x_size * z_size);
    for (values, rising) in [(&mut point.x, &to_x), (&mut point.z, &to_z)] {
        let old = &values[pairs.clone()];
        let typical = dot(old, old) / old.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        rising.iter().for_each(|&k| values[k] += HEAD_START * typical / (to_x.len() + to_z.len()) as f64);
    }
    form.shift_inward(fraction.min(1.0) * x_size, &mut point.x);
    form.shift_inward(fraction.min(1.0) * z_size, &mut point.z);
    raise_products(form, &mut point, least, x_size / z_size);
    run.remeasure(&point);
    (run.measure.primal.max(run.measure.dual) <= SPOILED).then_some(point)
}

/// For a point that lacks only its last digits: gives every pair the least product that leaves the steps room to
/// remove the residuals.
pub fn recentre(run: &mut Run, mut point: Iterate) -> Iterate {
    let form = run.form;
    form.pairs().for_each(|k| (point.x[k], point.z[k]) = (point.x[k].max(0.0), point.z[k].max(0.0)));
    move_into_cones(form, &mut point);
    point.match_precision(form);
    run.remeasure(&point);
    let worst = |residuals: &[f64], partners: &[f64]| {
        largest_of(residuals, partners, |r, partner| r.abs() * (1.0 + partner.abs()))
    };
    let Measure { mu, rows, costs, bounds, .. } = &run.measure;
    let needed = [*mu, worst(rows, &point.y), worst(costs, &point.x), worst(bounds, &point.z[form.columns()..])];
    let least = LEAST_PRODUCT * max_abs(&needed).max(REFINED_ZERO);
    raise_products(form, &mut point, least, 1.0);
    point
}

fn move_into_cones(form: &StandardForm, Iterate { x, z, .. }: &mut Iterate) {
    for (cone, columns) in form.each_cone() {
        for (side, v) in [(Side::Primal, &mut x[columns.clone()]), (Side::Dual, &mut z[columns])] {
            cone.shift(cone.violation(side, v), v);
        }
    }
}

/// Makes each xₖzₖ at least μ, through the smaller of the two; `ratio` is x over z when they are level. In a cone both
/// may be on the boundary, and each moves inward by μ over the size of the other.
fn raise_products(form: &StandardForm, Iterate { x, z, .. }: &mut Iterate, mu: f64, ratio: f64) {
    for k in form.pairs() {
        let (larger, smaller, ratio) =
            if x[k] > z[k] * ratio { (&mut x[k], &mut z[k], ratio) } else { (&mut z[k], &mut x[k], 1.0 / ratio) };
        *larger = larger.max((mu * ratio).sqrt());
        *smaller = smaller.max(mu / *larger);
    }
    for (cone, columns) in form.each_cone() {
        let (x, z) = (&mut x[columns.clone()], &mut z[columns]);
        let (x_size, z_size) = (cone.height(x).max((mu * ratio).sqrt()), cone.height(z).max((mu / ratio).sqrt()));
        cone.shift(mu / z_size, x);
        cone.shift(mu / x_size, z);
    }
}
