//! From an interior point near the optimum onto the optimal face itself (Ye; Mehrotra and Ye).
//!
//! Of each pair, the smaller is set to zero. What is left of the optimality conditions is linear,
//! and Newton steps on residuals that are summed without rounding solve it to the last place.

use super::Run;
use super::precision::Precision;
use super::regularization::{Regularization, convexify};
use crate::linalg::Halt;
use crate::linalg::vector::{axpy, max_abs};
use crate::newton::Accuracy;
use crate::prepare::Iterate;

/// The entry of H for a column that is held at a bound; and for one that is not, in doubles and in
/// extended precision.
const HELD: f64 = 1e20;
const LOOSE: (f64, f64) = (1e-10, 1e-16);
const MOST_STEPS: usize = 12;

/// The projection of the run's best point. It is optimal if the right one of each pair was the smaller.
pub fn project(run: &mut Run) -> Result<Iterate, Halt> {
    let (form, n, mut point) = (run.form, run.form.columns(), run.best.clone());
    Precision::default().extend_if_cheap(run)?;
    Regularization::new(run).soften(run, &point);

    let mut h = vec![if run.system.report().is_extended { LOOSE.1 } else { LOOSE.0 }; n];
    convexify(run, &mut h);
    for k in form.pairs().filter(|&k| run.best.x[k] < run.best.z[k]) {
        let j = if k < n { k } else { k - form.upper.len() };
        (h[j], point.x[j]) = (HELD, if k < n { 0.0 } else { form.upper[k - n] });
    }
    run.update_system(&h)?;

    let mut step = vec![0.0; n + form.rows()];
    let mut last = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let f: Vec<f64> = (0..n).map(|j| if h[j] == HELD { 0.0 } else { form.reduced_cost(j, &point).high }).collect();
        let g: Vec<f64> = form.a.tally(&point.x[..n]).iter().zip(&form.b).map(|(row, &b)| -row.minus(b)).collect();
        run.solve(&f, &g, Accuracy::exact(f64::INFINITY), &mut step)?;
        if max_abs(&step) >= std::mem::replace(&mut last, max_abs(&step)) {
            break;
        }
        (0..n).filter(|&j| h[j] != HELD).for_each(|j| point.x[j] += step[j]);
        axpy(1.0, &step[n..], &mut point.y);
    }
    form.complete(&mut point);
    Ok(point)
}
