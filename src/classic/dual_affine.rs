//! Dual affine scaling with bounds (Adler, Karmarkar, Resende and Veiga; Oliveira and Lyra).
//!
//! Maximize bᵀy − uᵀw with Aᵀy + z − w = c, within the ellipsoid around (z, w). With
//! dⱼ = 1/(zⱼ² + wⱼ²) the step is Δz = −Z²x and Δw = −W²s, where (x, s) is the primal estimate.

use super::affine::{self, Metric, rate};
use crate::linalg::Halt;
use crate::linalg::vector::{axpy, max_abs, norm};
use crate::prepare::{Iterate, StandardForm};
use crate::run::{Ending, Run};

const PHASE_ONE_STEP: f64 = 0.99;
const PHASE_TWO_STEP: f64 = 0.95;
/// Phase I ends when the artificial variable is down to this. If the dual has no interior it never
/// reaches zero, and phase II carries it.
const NEARLY_FEASIBLE: f64 = 1e-4;
/// A free column's dual equation has no slack; it is weighted as if it had this fraction of the least.
const FREE_SLACK: f64 = 1e-2;

pub fn dual_affine(run: &mut Run) -> Ending {
    let (form, pairs) = (run.form, run.form.pairs());
    let (mut point, mut artificial) = start(form);
    let (mut metric, mut estimate) = (Metric::new(run), vec![0.0; pairs.end]);
    run.observe(&point)?;
    loop {
        let (z, n) = (&point.z, form.columns());
        let least = FREE_SLACK * z[pairs.clone()].iter().fold(1.0, |least: f64, &z| least.min(z));
        let w = |j: usize| if form.boxed().contains(&j) { z[j + form.upper.len()] } else { 0.0 };
        metric.set(run, run.setting.options.rank_one_updates, |j| {
            if j < form.free { least * least } else { z[j] * z[j] + w(j) * w(j) }
        })?;

        let residual = run.measure.costs.clone();
        let restoring =
            direction(run, &metric, &point, &residual, &vec![0.0; form.rows()], &vec![0.0; pairs.end], None)?;
        // The estimate is found as a change from the last one, which loses fewer digits.
        let unmet: Vec<f64> = form.b.iter().zip(form.a.times(&estimate)).map(|(b, ax)| b - ax).collect();
        let improving = direction(run, &metric, &point, &vec![0.0; n], &unmet, &estimate, Some(&form.upper))?;

        let to_boundary = 1.0 / rate(&z[pairs.clone()], &restoring.z[pairs.clone()]);
        let (along, toward) = if artificial > NEARLY_FEASIBLE {
            (0.0, (PHASE_ONE_STEP * to_boundary).min(1.0))
        } else {
            affine::weights(&z[pairs.clone()], &improving.z[pairs.clone()], &restoring.z[pairs.clone()], PHASE_TWO_STEP)
        };
        artificial *= 1.0 - toward;
        for (weight, direction) in [(along, &improving), (toward, &restoring)] {
            axpy(weight, &direction.y, &mut point.y);
            axpy(weight, &direction.z, &mut point.z);
        }
        estimate = improving.x;
        point.x.copy_from_slice(&estimate);
        axpy(if along > 0.0 { toward / along } else { 0.0 }, &restoring.x, &mut point.x);
        point.x[pairs.clone()].iter_mut().for_each(|x| *x = x.max(0.0));
        if along == 0.0 {
            run.watch.reset();
        }
        run.observe(&point)?;
    }
}

/// y = b‖c‖/‖Aᵀb‖, with slacks raised until they are positive. Also returns that rise, which is
/// the artificial variable.
fn start(form: &StandardForm) -> (Iterate, f64) {
    let (mut point, length) = (Iterate::zero(form), norm(&form.a.transpose_times(&form.b)));
    axpy(if length > 0.0 { norm(&form.c) / length } else { 0.0 }, &form.b, &mut point.y);
    form.fit_duals(&mut point);
    let rise = 2.0 * max_abs(&point.z).max(1.0);
    point.z[form.pairs()].iter_mut().for_each(|z| *z += rise);
    (point, rise)
}

/// The direction with AᵀΔy + Δz − Δw = `residual`, whose primal estimate is `from` plus a change
/// with AΔx = `unmet`, and has x + s = `upper` (or zero).
fn direction(
    run: &mut Run,
    metric: &Metric,
    point: &Iterate,
    residual: &[f64],
    unmet: &[f64],
    from: &[f64],
    upper: Option<&[f64]>,
) -> Result<Iterate, Halt> {
    let (form, n) = (run.form, run.form.columns());
    // H may lag behind z² + w², so it is shared between the two in their proportion.
    let share_of_w = |j: usize, s: usize| metric.h[j] * point.z[s].powi(2) / (point.z[j].powi(2) + point.z[s].powi(2));
    let bound = |s: usize| upper.map_or(0.0, |upper| upper[s - n]);
    let mut f: Vec<f64> = (0..n).map(|j| residual[j] + metric.h[j] * from[j]).collect();
    form.boxed().zip(n..).for_each(|(j, s)| f[j] -= share_of_w(j, s) * bound(s));
    let (mut x, y) =
        metric.solve(run, &f, unmet, if upper.is_some() { 1.0 } else { run.measure.mu.max(1e-12).recip() })?;
    axpy(1.0, from, &mut x);

    let mut z: Vec<f64> =
        (0..n).map(|j| if j < form.free { 0.0 } else { residual[j] - form.a.dot_column(j, &y) }).collect();
    for (j, s) in form.boxed().zip(n..) {
        x.push(bound(s) - x[j]);
        // The smaller slack takes its own formula, and the larger what the equation leaves.
        let (dz, dw) = (
            -(metric.h[j] * point.z[j].powi(2) / (point.z[j].powi(2) + point.z[s].powi(2))) * x[j],
            -share_of_w(j, s) * x[s],
        );
        let (dz, dw) = if point.z[j] < point.z[s] { (dz, dz - z[j]) } else { (z[j] + dw, dw) };
        z[j] = dz;
        z.push(dw);
    }
    Ok(Iterate { x, y, z, low: None })
}
