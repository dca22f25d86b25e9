//! A solve on the face that a point suggests (Ye; Mehrotra and Ye).
//!
//! Of each complementary pair, the smaller is set to zero. What is left of the optimality conditions is linear.

use super::regularization::convexify;
use crate::linalg::Halt;
use crate::linalg::vector::{axpy, vectorised};
use crate::newton::Accuracy;
use crate::prepare::Iterate;
use crate::run::Run;

/// The entry of H for a column that is held at a bound, and for one that is not.
const HELD: f64 = 1e20;
const LOOSE: f64 = 1e-10;

/// Moves the point onto the face where the smaller of each pair is zero, and takes one Newton step there.
pub fn solve_on_face(run: &mut Run, point: &mut Iterate) -> Result<(), Halt> {
    let (form, n) = (run.form, run.form.columns());
    // A square alone in Q holds its column without any bias.
    let mut h: Vec<f64> = (0..n).map(|j| if form.q.length(j) == 1 { 0.0 } else { LOOSE }).collect();
    convexify(run, &mut h);
    for (j, h) in h.iter_mut().enumerate().skip(form.free) {
        let upper = form.boxed().contains(&j).then(|| j + form.upper.len());
        let at_upper = upper.filter(|&s| point.x[s] < point.z[s].min(point.x[j]));
        if at_upper.is_some() || point.x[j] < point.z[j].min(upper.map_or(f64::INFINITY, |s| point.x[s])) {
            (*h, point.x[j]) = (HELD, at_upper.map_or(0.0, |s| form.upper[s - n]));
        }
    }
    run.update_system(&h)?;
    let (mut side, mut step) = (vec![0.0; n + form.rows()], vec![0.0; n + form.rows()]);
    let (f, g) = side.split_at_mut(n);
    vectorised(
        #[inline(always)]
        || {
            // A closure would not be inlined, and would lose the fused multiply-add.
            for (j, f) in f.iter_mut().enumerate() {
                *f = if h[j] == HELD { 0.0 } else { form.reduced_cost(j, point).high };
            }
            for (i, g) in g.iter_mut().enumerate() {
                *g = form.row_residual(i, point);
            }
        },
    );
    run.solve(f, g, Accuracy::exact(f64::INFINITY), &mut step)?;
    (0..n).filter(|&j| h[j] != HELD).for_each(|j| point.x[j] += step[j]);
    axpy(1.0, &step[n..], &mut point.y);
    Ok(())
}
