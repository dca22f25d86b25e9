//! Primal affine scaling (Dikin): the steepest descent within the ellipsoid around x.
//!
//! y = (ADAᵀ)⁻¹ADc and Δx = −D(c − Aᵀy).

use super::affine;
use super::primal::Primal;
use crate::linalg::vector::axpy;
use crate::run::{Ending, Run};

/// Up to two thirds of the way to the boundary, the dual estimates converge even on a degenerate
/// model (Tsuchiya and Muramatsu).
const TO_BOUNDARY: f64 = 2.0 / 3.0;

pub fn primal_affine(run: &mut Run) -> Ending {
    let (form, mut primal, mut length) = (run.form, Primal::start(run)?, 1.0);
    loop {
        primal.scale(run, run.setting.options.rank_one_updates)?;
        let (improving, restoring) = (primal.improving(run, length)?, primal.restoring(run)?);
        let (point, pairs) = (&mut primal.point, form.pairs());
        let (along, toward) =
            affine::weights(&point.x[pairs.clone()], &improving.x[pairs.clone()], &restoring.x[pairs], TO_BOUNDARY);
        length = if along > 0.0 {
            along
        } else {
            1.0 / primal.metric.h.iter().fold(1.0, |least: f64, &h| least.min(1.0 / h))
        };
        axpy(along, &improving.x, &mut point.x);
        axpy(toward, &restoring.x, &mut point.x);
        axpy(1.0, &improving.y, &mut point.y);
        // The artificial variable's share of the dual estimate is not carried into the next step.
        let plain = point.y.clone();
        axpy(toward / length, &restoring.y, &mut point.y);
        primal.estimate_duals(form);
        run.observe(&primal.point)?;
        primal.point.y = plain;
    }
}
