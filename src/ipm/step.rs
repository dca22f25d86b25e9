//! How far to go along a direction.

use super::direction::Lengths;
use crate::linalg::vector::{axpy, dot};
use crate::linalg::{DoubleDouble, ThreadPool, Totals, blockwise};
use crate::prepare::Iterate;
use crate::run::Run;

/// The range of the fraction of the way to the boundary, and the product that the blocking pair is
/// left with, as a fraction of the mean.
const TO_BOUNDARY: (f64, f64) = (0.9, 0.99999);
const BLOCKING_PRODUCT: f64 = 0.1;
/// A cone that comes near its boundary off the central path takes many short steps to leave it. So the fraction is
/// within this range, by the length of the step; or more, where the step leaves still less of μ, up to the last number.
const TO_CURVED_BOUNDARY: (f64, f64, f64) = (0.9, 0.99, 0.9995);
const OF_REMAINING_MU: f64 = 0.3;

/// The mean complementary product after a step.
pub fn mu_after(run: &Run, point: &Iterate, direction: &Iterate, Lengths { primal, dual }: Lengths) -> f64 {
    let (Iterate { x, z, .. }, Iterate { x: dx, z: dz, .. }) = (point, direction);
    let terms = blockwise!([x, z, dx, dz], |[]| Totals {
        sums: [primal * dot(dx, z) + dual * dot(x, dz) + primal * dual * dot(dx, dz)],
        peaks: []
    });
    let [change] = run.pool().total(x.len(), terms).sums;
    (run.measure.mu + change / run.form.degree().max(1) as f64).max(0.0)
}

/// Mehrotra's rule: stop where the blocking variable's product is a small fraction of the mean, so
/// that steps approach the boundary as the solution nears.
pub fn lengths(run: &Run, point: &Iterate, direction: &Iterate, boundary: Lengths) -> Lengths {
    let full = boundary.map(|length| length.min(1.0));
    let (mu, (least, mut most)) = (mu_after(run, point, direction, full), TO_BOUNDARY);
    if run.form.is_conic() {
        let (short, long, last) = TO_CURVED_BOUNDARY;
        let by_length = short + (long - short) * full.primal.min(full.dual);
        most = by_length.max(1.0 - OF_REMAINING_MU * mu / run.measure.mu).min(last);
    }
    let product = BLOCKING_PRODUCT * mu;
    let length = |boundary: f64,
                  values: &[f64],
                  change: &[f64],
                  partners: &[f64],
                  partner_change: &[f64],
                  partner_length: f64| {
        if boundary * least >= 1.0 {
            return 1.0;
        }
        let reach = boundary * (1.0 + 1e-12);
        let blocking = run.form.pairs().find(|&k| values[k] + reach * change[k] <= 0.0);
        let fraction = blocking.map_or(if run.form.is_conic() { most } else { least }, |k| {
            1.0 - product / (values[k] * (partners[k] + partner_length * partner_change[k]).max(0.0))
        });
        (boundary * fraction.max(least).min(most)).min(1.0)
    };
    let primal = length(boundary.primal, &point.x, &direction.x, &point.z, &direction.z, full.dual);
    let dual = length(boundary.dual, &point.z, &direction.z, &point.x, &direction.x, full.primal);
    Lengths { primal, dual }
}

pub fn advance(point: &mut Iterate, direction: &Iterate, Lengths { primal, dual }: Lengths, pool: &ThreadPool) {
    if let Some(low) = &mut point.low {
        along_in_double_double(&mut point.x, &mut low.x, &direction.x, primal);
        along_in_double_double(&mut point.y, &mut low.y, &direction.y, dual);
    } else {
        along(&mut point.x, &direction.x, primal, pool);
        along(&mut point.y, &direction.y, dual, pool);
    }
    along(&mut point.z, &direction.z, dual, pool);
}

fn along_in_double_double(highs: &mut [f64], lows: &mut [f64], change: &[f64], length: f64) {
    for ((high, low), &change) in highs.iter_mut().zip(lows).zip(change) {
        let moved = DoubleDouble { high: *high, low: *low } + DoubleDouble::product(length, change);
        (*high, *low) = (moved.high, moved.low);
    }
}

pub fn along(values: &mut [f64], change: &[f64], length: f64, pool: &ThreadPool) {
    if length != 0.0 {
        pool.fill([values], blockwise!([change], |[values]| axpy(length, change, values)));
    }
}
