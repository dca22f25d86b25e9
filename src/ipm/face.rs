//! From an interior point near the optimum onto the optimal face itself (Ye; Mehrotra and Ye).
//!
//! Of each pair, the smaller is set to zero. What is left of the optimality conditions is linear,
//! and Newton steps on residuals that are summed without rounding solve it to the last place.

use super::precision::Precision;
use super::regularization::{Regularization, convexify};
use crate::linalg::Halt;
use crate::linalg::vector::{axpy, max_abs, vectorised};
use crate::newton::Accuracy;
use crate::prepare::Iterate;
use crate::run::Run;

/// The entry of H for a column that is held at a bound; and for one that is not, in doubles and in
/// extended precision.
const HELD: f64 = 1e20;
const LOOSE: (f64, f64) = (1e-10, 1e-16);
const MOST_STEPS: usize = 12;

/// The run's system, factored for one face.
pub struct Face {
    h: Vec<f64>,
    /// The right-hand side, and the step.
    side: Vec<f64>,
    step: Vec<f64>,
}

impl Face {
    /// The face on which the smaller of each pair is zero. The point moves onto its bounds.
    pub fn of(run: &mut Run, point: &mut Iterate) -> Result<Self, Halt> {
        let (form, n) = (run.form, run.form.columns());
        let mut h = vec![if run.system.report().is_extended { LOOSE.1 } else { LOOSE.0 }; n];
        convexify(run, &mut h);
        for (j, h) in h.iter_mut().enumerate().skip(form.free) {
            let upper = form.boxed().contains(&j).then(|| j + form.upper.len());
            let at_upper = upper.filter(|&s| point.x[s] < point.z[s].min(point.x[j]));
            if at_upper.is_some() || point.x[j] < point.z[j].min(upper.map_or(f64::INFINITY, |s| point.x[s])) {
                (*h, point.x[j]) = (HELD, at_upper.map_or(0.0, |s| form.upper[s - n]));
            }
        }
        run.update_system(&h)?;
        Ok(Self { h, side: vec![0.0; n + form.rows()], step: vec![0.0; n + form.rows()] })
    }

    /// Finds the Newton step from the point, and returns its size.
    fn aim(&mut self, run: &mut Run, point: &Iterate) -> Result<f64, Halt> {
        let form = run.form;
        let (f, g) = self.side.split_at_mut(form.columns());
        vectorised(
            #[inline(always)]
            || {
                for (j, f) in f.iter_mut().enumerate() {
                    *f = if self.h[j] == HELD { 0.0 } else { form.reduced_cost(j, point).high };
                }
                for (i, g) in g.iter_mut().enumerate() {
                    *g = -form.by_row.compensated_dot(i, &point.x).minus(form.b[i]);
                }
            },
        );
        run.solve(f, g, Accuracy::exact(f64::INFINITY), &mut self.step)?;
        Ok(max_abs(&self.step))
    }

    fn advance(&self, point: &mut Iterate) {
        let (dx, dy) = self.step.split_at(self.h.len());
        (0..dx.len()).filter(|&j| self.h[j] != HELD).for_each(|j| point.x[j] += dx[j]);
        axpy(1.0, dy, &mut point.y);
    }

    /// Moves x and y by one Newton step.
    pub fn step(&mut self, run: &mut Run, point: &mut Iterate) -> Result<(), Halt> {
        self.aim(run, point).map(|_| self.advance(point))
    }
}

/// The projection of the run's best point. It is optimal if the right one of each pair was the smaller.
pub fn project(run: &mut Run) -> Result<Iterate, Halt> {
    let mut point = run.best.clone();
    Precision::default().extend_if_cheap(run)?;
    Regularization::new(run).set_dual_regularization(run, &point);
    let (mut face, mut last) = (Face::of(run, &mut point)?, f64::INFINITY);
    for _ in 0..MOST_STEPS {
        let size = face.aim(run, &point)?;
        if size >= std::mem::replace(&mut last, size) {
            break;
        }
        face.advance(&mut point);
    }
    run.form.complete(&mut point);
    Ok(point)
}
