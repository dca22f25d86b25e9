//! From an iterate that diverges to the ray that it follows (after Todd).
//!
//! Such a point is a ray but for c, or for b. One solve with the Newton system in hand takes those out:
//!
//! ```text
//! dual:    AᵀΔy + Δz = −Aᵀy − z         primal:    AΔx = −Ax
//! ```
//!
//! That is a projection in the norm of the barrier, so the result stays inside the cones long before the point
//! itself is a ray to twelve digits. An entry that it changes much is noise, where the ray has a zero. Those are set to
//! zero, and the next solve repairs the rest. A polyhedral ray can be had from a vertex instead.

use crate::linalg::Halt;
use crate::linalg::vector::{axpy, change_each, max_abs, scale, set_each};
use crate::newton::Accuracy;
use crate::prepare::Iterate;
use crate::run::{End, Run};

/// Later solves take out what regularization has left, for as long as each keeps at most this fraction of it.
const KEPT: f64 = 0.3;
/// An entry is noise if the first solve changes it by this fraction.
const NOISE: f64 = 0.1;
/// Postsolve takes only points, and one that is this far out is as good as a direction.
const FAR: f64 = 1e40;

/// Ends the run if the point, at which the Newton system has been updated, leads to a ray.
pub fn look_for_ray(run: &mut Run, point: &Iterate) -> Result<(), End> {
    let (form, measure) = (run.form, &run.measure);
    let (rise, fall) = (measure.dual_objective - form.constant, form.constant - measure.objective);
    if !form.is_conic() || measure.lead() <= rise.abs().min(fall.abs()).max(measure.complementarity) {
        return Ok(());
    }
    match if rise > fall { dual_ray(run, point) } else { primal_ray(run, point) } {
        Ok(ray) => run.offer_ray(&ray),
        Err(Halt::Breakdown) => Ok(()),
        Err(halt) => Err(halt.into()),
    }
}

/// Whether another solve is due for a ray that misses its equations by these, and missed by `before` until now.
fn is_improving(misses: f64, before: &mut f64, ray: &[f64]) -> bool {
    misses > 0.1 * f64::EPSILON * max_abs(ray) && misses < KEPT * std::mem::replace(before, misses)
}

fn unless_noise(before: f64, after: f64) -> f64 {
    if (after - before).abs() > NOISE * before.abs() { 0.0 } else { after }
}

fn dual_ray(run: &mut Run, point: &Iterate) -> Result<Iterate, Halt> {
    let (form, n, mut ray) = (run.form, run.form.columns(), Iterate { low: None, ..point.clone() });
    let net_dual = |j: usize| point.z[j] - if form.boxed().contains(&j) { point.z[j + form.upper.len()] } else { 0.0 };
    let mut f: Vec<f64> = (0..n).map(|j| -form.a.dot_column(j, &ray.y) - net_dual(j)).collect();
    let (g, mut step, mut before) = (vec![0.0; form.rows()], vec![0.0; n + form.rows()], f64::INFINITY);
    run.solve(&f, &g, Accuracy::exact(f64::INFINITY), &mut step)?;
    axpy(1.0, &step[n..], &mut ray.y);
    set_each(&mut f, |j| unless_noise(net_dual(j), -form.a.dot_column(j, &ray.y)));
    change_each(&mut ray.y, |i, y| unless_noise(point.y[i], y));
    change_each(&mut f, |j, z| -form.a.dot_column(j, &ray.y) - z);
    while is_improving(max_abs(&f), &mut before, &ray.y) {
        run.solve(&f, &g, Accuracy::exact(f64::INFINITY), &mut step)?;
        axpy(1.0, &step[n..], &mut ray.y);
        set_each(&mut f, |j| if j < form.in_cones().start { -form.a.dot_column(j, &ray.y) } else { 0.0 });
    }
    scale(FAR / max_abs(&ray.y), &mut ray.y);
    form.fit_duals(&mut ray);
    Ok(ray)
}

fn primal_ray(run: &mut Run, point: &Iterate) -> Result<Iterate, Halt> {
    let (form, n, mut before, mut is_first) = (run.form, run.form.columns(), f64::INFINITY, true);
    let (mut ray, unboxed) = (Iterate::zero(form), ..form.boxed().start);
    ray.x[unboxed].copy_from_slice(&point.x[unboxed]);
    let (mut f, mut g, mut step) = (vec![0.0; n], vec![0.0; form.rows()], vec![0.0; n + form.rows()]);
    loop {
        set_each(&mut f, |j| form.q.dot_column(j, &ray.x));
        set_each(&mut g, |i| -form.by_row.dot_column(i, &ray.x));
        if !is_improving(max_abs(&f).max(max_abs(&g)), &mut before, &ray.x) {
            scale(FAR / max_abs(&ray.x), &mut ray.x);
            return Ok(ray);
        }
        run.solve(&f, &g, Accuracy::exact(f64::INFINITY), &mut step)?;
        axpy(1.0, &step[unboxed], &mut ray.x[unboxed]);
        if std::mem::take(&mut is_first) {
            change_each(&mut ray.x[unboxed], |j, x| unless_noise(point.x[j], x));
            before = f64::INFINITY;
        }
    }
}
