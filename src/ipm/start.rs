//! Mehrotra's starting point.
//!
//! Its shifts are sums over all variables, so one loose bound or one penalty would throw every
//! variable out to that size. Such a big-M number is left where it is instead, and its partner in the
//! complementary pair starts small, so that their product is like the others.

use crate::cones::Side;
use crate::linalg::Halt;
use crate::linalg::vector::{axpy, dot, largest_of, max_abs, norm};
use crate::model::clamp;
use crate::newton::Accuracy;
use crate::newton::blocks::identity_blocks;
use crate::prepare::{Iterate, StandardForm};
use crate::run::Run;

/// The first shift, as a fraction of the geometric mean of the most negative entry and the typical one. Mehrotra's
/// is above the most negative entry, which lets one variable push all the others out.
const FIRST_SHIFT: f64 = 0.4;
/// A curved boundary is hard to follow from nearby, and least squares give duals that are far too small for that.
const DUAL_SHIFT_WITH_CONES: f64 = 20.0;
/// A large bound can raise the typical entry to any size, so that counts up to this many times the most negative.
const TYPICAL: f64 = 10.0;
/// The least second shift, for a point that is nearly complementary by chance.
const LEAST_SHIFT: f64 = 1e-2;
/// The shift of a start that has proved too near, over its typical entry.
const WIDENING: f64 = 30.0;
/// The weights of the least squares span at most the square of this, each way.
const WIDEST: f64 = 1e3;

/// The x of least norm with Ax = b, and the y that leaves the least z and w. Negative entries are
/// mirrored, and all are shifted.
pub fn least_squares(run: &mut Run) -> Result<Iterate, Halt> {
    let (form, n) = (run.form, run.form.columns());
    let (mut point, mut step) = (Iterate::zero(form), vec![0.0; n + form.rows()]);
    let loosely = |side: &[f64]| {
        let size = 1.0 + max_abs(side);
        Accuracy { primal: 1e-4 * size, dual: 1e-4 * size, scaled: 1e-2 * size }
    };
    // A big-M number counts by its relative error: a large slack moves freely, and a penalty stays.
    let mut h: Vec<f64> = (0..n).map(|j| (form.c[j].abs() / most_cost(run, j)).clamp(1.0, WIDEST).powi(2)).collect();
    let mut b = form.b.clone();
    for &(j, rest) in &form.large_bounds {
        h[j] = (rest / form.big_m(j).0).clamp(1.0, WIDEST).powi(-2);
        form.a.add_column(j, -rest, &mut b);
        point.x[j] = rest;
    }
    run.system.set_blocks(&identity_blocks(&form.cones));
    run.update_system(&h)?;
    run.solve(&vec![0.0; n], &b, loosely(&b), &mut step)?;
    axpy(1.0, &step[..n], &mut point.x);

    let ordinary = |j: usize| clamp(form.c[j], -most_cost(run, j), most_cost(run, j));
    let gradient: Vec<f64> = (0..n).map(|j| ordinary(j) + form.q.dot_column(j, &point.x)).collect();
    run.solve(&gradient, &vec![0.0; form.rows()], loosely(&gradient), &mut step)?;
    point.y.copy_from_slice(&step[n..]);
    form.complete(&mut point);

    for (side, values) in [(Side::Primal, &mut point.x), (Side::Dual, &mut point.z)] {
        let mut most_negative = largest_of(&values[form.pairs()], &values[form.pairs()], |value, _| -value);
        let typical = norm(&values[form.in_cones().start..]) / (form.degree() as f64).sqrt();
        for (cone, columns) in form.each_cone() {
            let violation = cone.violation(side, &values[columns.clone()]);
            cone.shift(2.0 * violation, &mut values[columns]);
            most_negative = most_negative.max(violation);
        }
        let fraction = if form.is_conic() && side == Side::Dual { DUAL_SHIFT_WITH_CONES } else { FIRST_SHIFT };
        let shift = fraction * (most_negative * typical.min(TYPICAL * most_negative)).sqrt();
        values[form.pairs()].iter_mut().for_each(|value| *value = value.abs());
        form.shift_inward(shift, values);
    }
    Ok(point)
}

/// The second shift: half the complementarity over the other vector's sum, which keeps the
/// products from being far apart.
pub fn balance(run: &Run, point: &mut Iterate) {
    let (form, (far_x, far_z)) = (run.form, big_m_pairs(run));
    let ordinary: Vec<usize> = form.pairs().filter(|&k| !far_x[k] && !far_z[k]).collect();
    let Iterate { x, z, .. } = point;
    let sum = |term: &dyn Fn(usize) -> f64| ordinary.iter().map(|&k| term(k)).sum::<f64>();
    let half = (sum(&|k| x[k] * z[k]) + dot(&x[form.in_cones()], &z[form.in_cones()])) / 2.0;
    let [x_shift, z_shift] = [sum(&|k| z[k]) + form.height_in_cones(z), sum(&|k| x[k]) + form.height_in_cones(x)]
        .map(|sum| if sum > 0.0 { (half / sum).max(LEAST_SHIFT) } else { 1.0 });
    form.shift_inward(x_shift, x);
    form.shift_inward(z_shift, z);

    fit_boxes(form, point);

    let Iterate { x, z, y, .. } = point;
    let products = ordinary.iter().map(|&k| x[k] * z[k]).sum::<f64>() + dot(&x[form.in_cones()], &z[form.in_cones()]);
    let degree = ordinary.len() + form.cones.degree();
    let mu = if degree == 0 { 1.0 } else { products / degree as f64 };
    for k in form.pairs() {
        if far_z[k] {
            x[k] = x[k].min(mu / z[k]);
        } else if far_x[k] {
            z[k] = z[k].min(mu / x[k]);
        }
    }
    for &(j, _) in &form.large_bounds {
        let w = if form.boxed().contains(&j) { z[j + form.upper.len()] } else { 0.0 };
        form.a.column(j).for_each(|(i, entry)| y[i] = (w - z[j]) / entry);
    }
}

/// Moves a point far out, where its products outweigh what the residuals do to the gap.
pub fn widen(run: &Run, point: &mut Iterate) {
    let (form, (far_x, far_z)) = (run.form, big_m_pairs(run));
    for (values, is_far) in [(&mut point.x, far_x), (&mut point.z, far_z)] {
        let ordinary: Vec<f64> =
            (form.in_cones().start..values.len()).filter(|&k| !is_far[k]).map(|k| values[k]).collect();
        let shift = WIDENING * norm(&ordinary) / (ordinary.len().max(1) as f64).sqrt();
        form.shift_inward(shift, values);
    }
    balance(run, point);
}

/// The shifts are of the size of the largest variables, and throw a narrow box's x and s far out of it. Both
/// shrink until x + s = u, and z and w rise together to make up for half of that, on a scale of logarithms.
fn fit_boxes(form: &StandardForm, Iterate { x, z, .. }: &mut Iterate) {
    for ((j, s), &upper) in form.boxed().zip(form.columns()..).zip(&form.upper) {
        let excess = (x[j] + x[s]) / upper;
        if excess > 1.0 {
            let rise = z[j].min(z[s]) * (excess.sqrt() - 1.0);
            (x[j], x[s], z[j], z[s]) = (x[j] / excess, x[s] / excess, z[j] + rise, z[s] + rise);
        }
    }
}

/// The largest cost of column j that is no penalty.
fn most_cost(run: &Run, j: usize) -> f64 {
    if run.starts_large { f64::INFINITY } else { run.form.big_m(j).1 }
}

/// For each pair, whether its x stands for a large bound, and whether its z stands for a penalty.
fn big_m_pairs(run: &Run) -> (Vec<bool>, Vec<bool>) {
    let form = run.form;
    let (mut far_x, mut far_z) = (vec![false; form.pairs().end], vec![false; form.pairs().end]);
    if run.starts_large && !form.has_penalties {
        return (far_x, far_z);
    }
    form.large_bounds.iter().for_each(|&(j, _)| far_x[j] = true);
    (form.free..form.columns()).for_each(|j| far_z[j] = form.c[j] > most_cost(run, j));
    for ((j, s), &upper) in form.boxed().zip(form.columns()..).zip(&form.upper) {
        far_x[s] = far_x[j] || upper > form.big_m(j).0;
    }
    (far_x, far_z)
}
