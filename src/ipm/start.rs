//! Starting points: Mehrotra's, and one near a point that the caller gives.

use super::Run;
use crate::linalg::Halt;
use crate::linalg::vector::max_abs;
use crate::newton::Accuracy;
use crate::prepare::{Iterate, StandardForm};

/// The x of least norm with Ax = b, and the y that leaves the least z and w, both shifted
/// until they are positive.
pub fn least_squares(run: &mut Run) -> Result<Iterate, Halt> {
    let (form, n) = (run.form, run.form.columns());
    let (h, f) = (vec![1.0; n], vec![0.0; n]);
    let (mut point, mut step) = (Iterate::zero(form), vec![0.0; n + form.rows()]);
    let loosely =
        |size: f64| Accuracy { primal: 1e-4 * (1.0 + size), dual: 1e-4 * (1.0 + size), scaled: 1e-2 * (1.0 + size) };

    run.update_system(&h)?;
    run.solve(&f, &form.b, loosely(max_abs(&form.b)), &mut step)?;
    point.x[..n].copy_from_slice(&step[..n]);

    let gradient: Vec<f64> = (0..n).map(|j| form.c[j] + form.q.dot_column(j, &point.x)).collect();
    run.solve(&gradient, &vec![0.0; form.rows()], loosely(max_abs(&gradient)), &mut step)?;
    point.y.copy_from_slice(&step[n..]);
    form.complete(&mut point);

    for values in [&mut point.x[form.pairs()], &mut point.z[form.pairs()]] {
        let shift = crate::tune("SH1", 1.5) * values.iter().fold(0.0, |most: f64, value| most.max(-value));
        values.iter_mut().for_each(|value| *value += shift);
    }
    Ok(point)
}

/// Mehrotra's second shift: half the complementarity over the other vector's sum, which keeps the
/// products from being far apart.
pub fn balance(form: &StandardForm, point: &mut Iterate) {
    let least = crate::tune("LEAST", 1e-2);
    let half = crate::tune("SH2", 0.5) * point.complementarity();
    let (x, z) = (&mut point.x[form.pairs()], &mut point.z[form.pairs()]);
    let shifts =
        [z.iter().sum::<f64>(), x.iter().sum()].map(|sum| if sum > 0.0 { (half / sum).max(least) } else { 1.0 });
    for (values, shift) in [x, z].into_iter().zip(shifts) {
        values.iter_mut().for_each(|value| *value += shift);
    }
}

/// An old optimum lies on the boundary, where no Newton step can move. Each pair is lifted to one
/// small product μ₀, mostly through its smaller member. The further the point is from solving the
/// present model, the larger μ₀; a useless point so becomes an ordinary cold start.
pub fn warm(run: &mut Run, mut point: Iterate) -> Iterate {
    let (form, pairs) = (run.form, run.form.pairs());
    let count = pairs.len().max(1) as f64;
    let mean = |values: &[f64]| values[pairs.clone()].iter().map(|value| value.abs()).sum::<f64>() / count;
    for (j, &upper) in form.boxed().zip(&form.upper) {
        point.x[j] = point.x[j].clamp(0.0, upper);
    }
    form.complete(&mut point);
    point.x[pairs.clone()].iter_mut().chain(&mut point.z[pairs.clone()]).for_each(|value| *value = value.max(0.0));
    run.remeasure(&point);
    let measure = &run.measure;
    let (x_size, z_size) = (mean(&point.x).max(1e-2), mean(&point.z).max(1e-2));
    let rms = |v: &[f64]| crate::linalg::vector::norm(v) / (v.len().max(1) as f64).sqrt();
    let (dp, dd) = match crate::tune("WMODE", 0.0) as usize {
        0 => (measure.primal_norm, measure.dual_norm),
        1 => (rms(&measure.rows), rms(&measure.costs)),
        _ => {
            let t = (measure.primal_norm / x_size).max(measure.dual_norm / z_size);
            (t * x_size, t * z_size)
        }
    };
    let k = crate::tune("WK", 1.0);
    let floor = crate::tune("WFLOOR", 1e-4);
    let (dp, dd) = ((k * dp).max(floor * x_size), (k * dd).max(floor * z_size));
    let mu = (dp * dd * crate::tune("WMU", 1.0))
        .max(crate::tune("WGAP", 1.0) * measure.mu)
        .max(crate::tune("WX", 0.0) * (dp * z_size + dd * x_size));
    let ratio = x_size / z_size;
    for k in pairs {
        let (x, z) = (&mut point.x[k], &mut point.z[k]);
        if *x > *z * ratio {
            *x = x.max((mu * ratio).sqrt());
            *z = z.max(mu / *x).max(crate::tune("WLIFT", 0.0) * dd);
        } else {
            *z = z.max((mu / ratio).sqrt());
            *x = x.max(mu / *z).max(crate::tune("WLIFT", 0.0) * dp);
        }
    }
    point
}
