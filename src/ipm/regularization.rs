//! A proximal method of multipliers, whose terms follow the residuals.
//!
//! Each step is for the problem with ρ‖x − xₖ‖²/2 added and δ‖y − yₖ‖²/2 taken from its Lagrangian:
//! H gains ρ, and the rows become AΔx + δΔy = g. The terms are centred on the iterate, so they never
//! move the optimum. They bound the weights, and hold back a variable that the barrier would push
//! out for ever because the model has no interior.
//!
//! But a step leaves ρΔx in the dual residual, and δΔy in the rows. So a term is cut as soon as that
//! bias is more than a small fraction of what the step was meant to remove.

use super::precision;
use crate::linalg::rounding::{POINT_ROUNDING, SUM_ROUNDING};
use crate::linalg::vector::{larger, largest_product, max_abs, set_each};
use crate::linalg::{Totals, blockwise};
use crate::newton::Accuracy;
use crate::prepare::Iterate;
use crate::run::{OWED_OF_RESIDUAL, Run};
use std::ops::Range;

/// Within the range `RHO`, a column is weighted as if it had another bound `LARGE` away. Beyond that
/// size ρ fades as x grows, or it would hold back a column that has far to go.
const RHO: (f64, f64) = (1e-12, 1e-6);
const LARGE: f64 = 1e3;
/// The first δ. The self-dual method needs none, as nothing drifts in it.
const DELTA: f64 = 1e-13;
/// A free column has nothing else in H. It is weighted like one whose bound is ten times its size
/// away, within this range.
const FREE: (f64, f64) = (1e-10, 1e-4);
/// Extended precision can do with this fraction of ρ.
const EXTENDED: f64 = 1e-4;

/// The bias that is borne: this fraction of the residual, or of one that is as far from done as the gap is. A row or a
/// free column has no slack to take up its bias, which then sets the rate of convergence; so it bears the second.
const BEARABLE: (f64, f64) = (0.1, 1e-3);
/// The most that a term is cut by in one step, and that ρ is in all.
const DEEPEST_CUT: f64 = 1e-2;
const WEAKEST: f64 = 1e-8;
/// Free columns have the largest weights, whose rounding spoils the rows. After a step that took so many refinements
/// their ρ grows by this factor, whatever its bias, up to this multiple of its usual size.
const STRAINED: (usize, f64) = (4, 10.0);
const STRONGEST: f64 = 100.0;

/// In extended precision, a row also gives this fraction of the tolerance.
const OF_TOLERANCE: f64 = 1e-3;

pub struct Regularization {
    rho: Vec<f64>,
    delta: Vec<f64>,
    /// The fraction that is left of ρ in the free columns, of ρ in the others, and of δ.
    free: f64,
    bounded: f64,
    rows: f64,
    /// The Newton system's count when the last step was taken.
    refinements: usize,
}

impl Regularization {
    pub fn new(run: &Run) -> Self {
        let (rho, delta) = (vec![0.0; run.form.columns()], vec![0.0; run.form.rows()]);
        let rows = f64::from(!run.setting.is_self_dual);
        Self { rho, delta, free: 1.0, bounded: 1.0, rows, refinements: 0 }
    }

    pub fn rho(&self) -> &[f64] {
        &self.rho
    }

    /// Finds ρ, and gives δ to the Newton system.
    pub fn apply(&mut self, run: &mut Run, point: &Iterate) {
        let fraction = if run.system.report().is_extended { EXTENDED } else { 1.0 };
        let (free, bounded) = self.rho.split_at_mut(run.form.free);
        for (rho, x) in free.iter_mut().zip(&point.x[..run.form.in_cones().start]) {
            let like_a_bound = 1e-2 * run.measure.mu / (1.0 + x * x);
            *rho = fraction * self.free * like_a_bound.min(FREE.1).max(FREE.0 / (1.0 + x.abs()));
        }
        let least = RHO.0.min(0.1 * run.setting.criteria.tolerance);
        let most = fraction * self.bounded * (run.measure.mu / (LARGE * LARGE)).min(RHO.1).max(least);
        let x = &point.x[free.len()..];
        run.pool().fill([bounded], blockwise!([x], |[rho]| set_each(rho, |j| most * (LARGE / x[j]).min(1.0))));
        self.set_dual_regularization(run, point);
    }

    /// Rows that contradict each other by their rounding alone would send y off along the contradiction. So a row may
    /// give what rounding explains, for a step as long as y is: that of b, and that of Ax where no static
    /// regularization of the pivots covers it. An iterate in double-double has neither.
    fn set_dual_regularization(&mut self, run: &mut Run, point: &Iterate) {
        let (form, per_step, is_rounded) = (run.form, 1.0 / max_abs(&point.y).max(1.0), point.low.is_none());
        let (of_b, of_ax) = if is_rounded { (SUM_ROUNDING, POINT_ROUNDING) } else { (0.0, 0.0) };
        for (delta, terms) in self.delta.iter_mut().zip(&form.b_terms) {
            *delta = self.rows * DELTA + of_b * terms * per_step;
        }
        if run.system.report().is_extended {
            let least = OF_TOLERANCE * run.setting.criteria.tolerance;
            for (i, row) in form.a.compensated_times(&point.x[..form.columns()]).into_iter().enumerate() {
                self.delta[i] += (of_ax * row.terms + least * form.row_scale[i].min(1.0)) * per_step;
            }
        }
        run.system.set_dual_regularization(&self.delta);
    }

    /// Cuts the terms that bias this direction, and restores a ρ that has ample room. The bias is judged twice: against
    /// the tolerances, row by row and column by column; and against the accuracy owed by a solve, which guards the gap.
    pub fn follow(&mut self, run: &Run, Iterate { x: dx, y: dy, .. }: &Iterate, accuracy: Accuracy) {
        let measure = &run.measure;
        let on_par = measure.gap_error.min(1.0 / run.setting.criteria.tolerance).max(1.0);
        let factor = |[largest, worst]: [f64; 2], owed: f64, error: f64, bearable: f64| {
            let room = bearable * (owed / OWED_OF_RESIDUAL / largest).min(error.max(on_par) / worst);
            room.clamp(DEEPEST_CUT, 1.0) * (DEEPEST_CUT * room).clamp(1.0, 1.0 / DEEPEST_CUT)
        };
        let of_columns = |columns: Range<usize>, bearable: f64| {
            let (rho, dx, strictness) =
                (&self.rho[columns.clone()], &dx[columns.clone()], &measure.column_strictness[columns]);
            let bias = blockwise!([rho, dx, strictness], |[]| {
                let mut peaks = [0.0; 2];
                for ((rho, dx), strictness) in rho.iter().zip(dx).zip(strictness) {
                    let bias = rho * dx.abs();
                    peaks = [larger(peaks[0], bias), larger(peaks[1], bias * strictness)];
                }
                Totals { sums: [], peaks }
            });
            factor(run.pool().total(rho.len(), bias).peaks, accuracy.dual, measure.dual_error, bearable)
        };
        let in_rows = [max_abs(dy), largest_product(dy, &measure.row_strictness)].map(|dy| self.rows * DELTA * dy);
        let free = match self.is_strained(run) {
            true => (self.free * STRAINED.1).min(STRONGEST),
            false => (self.free * of_columns(0..run.form.free, BEARABLE.1)).clamp(WEAKEST, self.free.max(1.0)),
        };
        self.refinements = run.system.report().refinements;
        (self.free, self.bounded, self.rows) = (
            free,
            (self.bounded * of_columns(run.form.free..self.rho.len(), BEARABLE.0)).clamp(WEAKEST, 1.0),
            self.rows * factor(in_rows, accuracy.primal, measure.primal_error, BEARABLE.1).min(1.0),
        );
    }

    /// Where extended precision is cheap, that is the better remedy. A run that has stalled may be held by the bias.
    fn is_strained(&self, run: &Run) -> bool {
        let report = run.system.report();
        let has_no_other_remedy = !report.is_extended && report.extension_cost > precision::CHEAP;
        has_no_other_remedy && run.watch.idle == 0 && report.refinements >= self.refinements + STRAINED.0
    }
}

/// Adds to H what Q lacks of being semidefinite. As a proximal term, that does not move the optimum.
pub fn convexify(run: &Run, h: &mut [f64]) {
    let sigma = run.setting.criteria.concavity;
    if sigma > 0.0 {
        h.iter_mut().enumerate().for_each(|(j, h)| *h += 2.0 * sigma * run.form.q.diagonal(j));
    }
}
