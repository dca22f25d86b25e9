//! Mehrotra's starting point.

use super::Run;
use crate::linalg::Halt;
use crate::linalg::vector::max_abs;
use crate::newton::Accuracy;
use crate::prepare::{Iterate, StandardForm};

/// The first shift, as a multiple of the most negative entry.
const FIRST_SHIFT: f64 = 1.5;
/// The least second shift, for a point that is nearly complementary by chance.
const LEAST_SHIFT: f64 = 1e-2;

/// The x of least norm with Ax = b, and the y that leaves the least z and w, both shifted until
/// none is negative.
pub fn least_squares(run: &mut Run) -> Result<Iterate, Halt> {
    let (form, n) = (run.form, run.form.columns());
    let (mut point, mut step) = (Iterate::zero(form), vec![0.0; n + form.rows()]);
    let loosely = |side: &[f64]| {
        let size = 1.0 + max_abs(side);
        Accuracy { primal: 1e-4 * size, dual: 1e-4 * size, scaled: 1e-2 * size }
    };
    run.update_system(&vec![1.0; n])?;
    run.solve(&vec![0.0; n], &form.b, loosely(&form.b), &mut step)?;
    point.x[..n].copy_from_slice(&step[..n]);

    let gradient: Vec<f64> = (0..n).map(|j| form.c[j] + form.q.dot_column(j, &point.x)).collect();
    run.solve(&gradient, &vec![0.0; form.rows()], loosely(&gradient), &mut step)?;
    point.y.copy_from_slice(&step[n..]);
    form.complete(&mut point);

    for values in [&mut point.x[form.pairs()], &mut point.z[form.pairs()]] {
        let shift = FIRST_SHIFT * values.iter().fold(0.0, |most: f64, value| most.max(-value));
        values.iter_mut().for_each(|value| *value += shift);
    }
    Ok(point)
}

/// The second shift: half the complementarity over the other vector's sum, which keeps the
/// products from being far apart.
pub fn balance(form: &StandardForm, point: &mut Iterate) {
    let half = point.complementarity() / 2.0;
    let (x, z) = (&mut point.x[form.pairs()], &mut point.z[form.pairs()]);
    let shifts =
        [z.iter().sum::<f64>(), x.iter().sum()].map(|sum| if sum > 0.0 { (half / sum).max(LEAST_SHIFT) } else { 1.0 });
    for (values, shift) in [x, z].into_iter().zip(shifts) {
        values.iter_mut().for_each(|value| *value += shift);
    }
}
