//! Starting points: Mehrotra's, and one near a point that the caller gives.

use super::Run;
use crate::linalg::Halt;
use crate::linalg::vector::max_abs;
use crate::newton::Accuracy;
use crate::prepare::{Iterate, StandardForm};

/// The x of least norm with Ax = b and x + s = u, and the y that leaves the least z and w, both
/// shifted until they are positive.
pub fn least_squares(run: &mut Run) -> Result<Iterate, Halt> {
    let (form, n) = (run.form, run.form.columns());
    let (mut h, mut f) = (vec![1.0; n], vec![0.0; n]);
    let (mut point, mut step) = (Iterate::zero(form), vec![0.0; n + form.rows()]);
    let loosely =
        |size: f64| Accuracy { primal: 1e-4 * (1.0 + size), dual: 1e-4 * (1.0 + size), scaled: 1e-2 * (1.0 + size) };

    h[form.boxed()].fill(crate::tune("HBOX", 2.0));
    h[..form.free].fill(crate::tune("HFREE", 1.0));
    let cap = crate::tune("UCAP", 0.0) * (1.0 + max_abs(&form.b));
    // A far bound says nothing of where its column lies, so it does not pull the column to it.
    form.boxed().zip(&form.upper).for_each(|(j, &u)| f[j] = if u > cap { 0.0 } else { -u * crate::tune("UPULL", 1.0) });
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
