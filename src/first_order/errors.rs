//! How far a point of the steps is from an optimum, and whether a direction looks like a ray.

use super::scaled::{Scaled, Side};
use super::sliced::Lanes;
use crate::check::recession;
use crate::linalg::vector::{dot, larger};
use crate::model::clamp;

/// A direction is taken for a ray when it misses by less than this fraction of what it proves.
const RAY: f64 = 1e-8;

#[derive(Clone, Copy, Debug, Default)]
pub struct Errors {
    pub objective: f64,
    pub dual_objective: f64,
    /// The largest residuals and the gap, relative to the largest terms.
    pub primal: f64,
    pub dual: f64,
    pub gap: f64,
    /// The same by their lengths, in the scaled units. This falls more steadily.
    pub overall: f64,
}

/// The largest and the sum of squares of a side's residuals; and the largest of what they are relative to.
#[derive(Default)]
struct Misses {
    largest: f64,
    squares: f64,
    size: f64,
}

impl Misses {
    #[inline(always)]
    fn add(&mut self, miss: f64, size: f64, unit: f64) {
        (self.largest, self.size) = (larger(self.largest, miss.abs() * unit), larger(self.size, size.abs() * unit));
        self.squares += miss * miss;
    }
}

/// Each of a side's values with its bounds and the unit of its residual.
fn vectors<'a>(side: &'a Side, values: &'a [Lanes]) -> impl Iterator<Item = (f64, (f64, f64), f64)> + 'a {
    let bounds = side.lower.as_flattened().iter().zip(side.upper.as_flattened());
    let vectors = values.as_flattened().iter().zip(bounds).zip(&side.residual_unit);
    vectors.map(|((&value, (&lower, &upper)), &unit)| (value, (lower, upper), unit))
}

/// What a multiplier adds to the dual objective; or, if it presses on no bound, what it misses by.
#[inline(always)]
fn support(multiplier: f64, (lower, upper): (f64, f64)) -> (f64, f64) {
    let bound = if multiplier > 0.0 { lower } else { upper };
    if bound.is_finite() { (multiplier * bound, 0.0) } else { (0.0, multiplier) }
}

impl Errors {
    pub fn of(lp: &Scaled, x: &[Lanes], y: &[Lanes], ax: &[Lanes], aty: &[Lanes]) -> Self {
        let (mut rows, mut columns, mut dual_objective) = (Misses::default(), Misses::default(), 0.0);
        for ((activity, bounds, unit), &y) in vectors(&lp.rows, ax).zip(y.as_flattened()) {
            rows.add(activity - clamp(activity, bounds.0, bounds.1), activity, unit);
            dual_objective += support(y, bounds).0;
        }
        let cost = lp.cost.as_flattened();
        for ((product, bounds, unit), &cost) in vectors(&lp.columns, aty).zip(cost) {
            let (term, miss) = support(cost - product, bounds);
            columns.add(miss, larger(cost.abs(), product.abs()), unit);
            dual_objective += term;
        }
        let unscaled = |objective: f64| objective * lp.objective_unit + lp.constant;
        let (objective, dual_objective) = (unscaled(dot(cost, x.as_flattened())), unscaled(dual_objective));
        let gap = (objective - dual_objective).abs() / (1.0 + objective.abs());
        Self {
            objective,
            dual_objective,
            primal: rows.largest / (1.0 + rows.size),
            dual: columns.largest / (1.0 + columns.size),
            gap,
            overall: (rows.squares + columns.squares + gap * gap).sqrt(),
        }
    }

    pub fn largest(&self) -> f64 {
        self.primal.max(self.dual).max(self.gap)
    }
}

/// Whether yᵀr − yᵀAx is positive for all r and x within their bounds, but for little.
pub fn suggests_dual_ray(lp: &Scaled, y: &[Lanes], aty: &[Lanes]) -> bool {
    let of_rows = vectors(&lp.rows, y).map(|(y, bounds, _)| support(y, bounds));
    let of_columns = vectors(&lp.columns, aty).map(|(product, bounds, _)| support(-product, bounds));
    let (proof, miss) =
        of_rows.chain(of_columns).fold((0.0, 0.0), |sum, (term, miss)| (sum.0 + term, larger(sum.1, miss.abs())));
    miss < RAY * proof
}

/// Whether the objective falls along d, and no bound blocks it by more than little.
pub fn suggests_primal_ray(lp: &Scaled, d: &[Lanes], ad: &[Lanes]) -> bool {
    let blocked = |(change, bounds, _): (f64, (f64, f64), f64)| {
        let (lower, upper) = recession(bounds);
        (change - clamp(change, lower, upper)).abs()
    };
    let miss = vectors(&lp.columns, d).chain(vectors(&lp.rows, ad)).map(blocked).fold(0.0, larger);
    miss < -RAY * dot(lp.cost.as_flattened(), d.as_flattened())
}
