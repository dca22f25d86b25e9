//! The primal-dual method: one Newton step toward μ = σ·gap/n, almost to the boundary.

use crate::ipm::direction::{Linearization, WHOLE};
use crate::ipm::{start, step};
use crate::prepare::Iterate;
use crate::run::{Ending, Run};

const SIGMA: f64 = 0.1;
const TO_BOUNDARY: f64 = 0.9995;

pub fn primal_dual(run: &mut Run) -> Ending {
    // The least-squares point, with nothing left below the mean of its vector.
    let mut point = start::least_squares(run)?;
    for values in [&mut point.x[run.form.pairs()], &mut point.z[run.form.pairs()]] {
        let floor = (values.iter().sum::<f64>() / values.len() as f64).max(1.0);
        values.iter_mut().for_each(|value| *value = value.max(floor));
    }
    run.watch.patience *= 3;
    let (mut newton, mut direction) = (Linearization::new(run), Iterate::zero(run.form));
    loop {
        run.observe(&point)?;
        newton.move_to(run, &point)?;
        newton.aim_at(SIGMA * run.measure.mu, &point);
        newton.direction(run, &point, WHOLE, &mut direction)?;
        let lengths = newton.to_boundary(run, &point, &direction).map(|length| (TO_BOUNDARY * length).min(1.0));
        step::advance(&mut point, &direction, lengths, run.pool());
    }
}
