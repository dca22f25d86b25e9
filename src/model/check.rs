//! The tests that an answer must pass on the model as the user gave it.

use super::problem::clamp;
use super::{Point, Problem};
use crate::linalg::Csc;
use crate::linalg::vector::{all_finite, dot, larger, max_abs};

/// A single row may miss its bound by this many tolerances of its own terms. Without this, one
/// huge value elsewhere in the model would excuse any violation.
const ROW_ALLOWANCE: f64 = 100.0;
/// Likewise for the sum of the magnitudes of the gap's terms, which could otherwise cancel.
const GAP_ALLOWANCE: f64 = 30.0;

/// The most that a ray may miss its constraints by, against the strength of its proof.
const LOOSE: f64 = 1e-7;

/// Relative distances from optimality. A point is optimal when none is above `tolerance`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Residuals {
    /// The largest violation of a row or a bound.
    pub primal: f64,
    /// The largest violation of Qx + c − Aᵀy − z = 0, or dual of the wrong sign.
    pub dual: f64,
    /// The difference between the primal and the dual objective.
    pub gap: f64,
}

impl Residuals {
    pub(crate) fn of(problem: &Problem, Point { x, y, z }: &Point) -> Self {
        let activity = Activity::of(&problem.a, x);
        let qx = Activity::of(&problem.q, x);
        let (mut residual, mut size, mut curvature, mut terms) = (0.0, 0.0, 0.0, 0.0);
        for j in 0..problem.columns() {
            terms += (qx.size[j] + problem.cost[j].abs()) * x[j].abs();
            let (qx, aty) = (qx.value[j], problem.a.dot_column(j, y));
            residual = larger(residual, (qx + problem.cost[j] - aty - z[j]).abs());
            size = [qx, aty, problem.cost[j]].into_iter().map(f64::abs).fold(size, larger);
            curvature += qx * x[j];
        }
        let rows = Support::of(y, &activity.value, &problem.row_lower, &problem.row_upper);
        let columns = Support::of(z, x, &problem.lower, &problem.upper);
        let primal = dot(&problem.cost, x) + curvature / 2.0;
        let dual = rows.value + columns.value - curvature / 2.0;
        // Among huge terms, a gap that comes out small may be an accident of rounding.
        let rounding = f64::EPSILON * (terms + rows.size + columns.size);
        let gap = (primal - dual).abs().max((rows.slackness + columns.slackness + rounding) / GAP_ALLOWANCE);
        let finite = [x, y, z].iter().all(|vector| all_finite(vector)) && (primal + dual + size).is_finite();
        Self {
            primal: activity.violation(problem, x),
            dual: residual.max(rows.loose).max(columns.loose) / (1.0 + size),
            gap: if finite { gap / (1.0 + (primal + problem.constant).abs()) } else { f64::INFINITY },
        }
    }

    pub(crate) fn largest(&self) -> f64 {
        self.primal.max(self.dual).max(self.gap)
    }
}

/// Ax, and the sum of the magnitudes of each row's terms.
struct Activity {
    value: Vec<f64>,
    size: Vec<f64>,
}

impl Activity {
    fn of(matrix: &Csc, x: &[f64]) -> Self {
        let (mut value, mut size) = (vec![0.0; matrix.rows], vec![0.0; matrix.rows]);
        for (j, &x) in x.iter().enumerate().filter(|pair| *pair.1 != 0.0) {
            for (i, a) in matrix.column(j) {
                value[i] += a * x;
                size[i] += (a * x).abs();
            }
        }
        Self { value, size }
    }

    fn violation(&self, problem: &Problem, x: &[f64]) -> f64 {
        let overall = 1.0 + max_abs(&self.value).max(max_abs(x));
        let rows = (0..problem.rows()).map(|i| {
            let excess = outside(self.value[i], problem.row_lower[i], problem.row_upper[i]);
            excess / overall.min(ROW_ALLOWANCE * (1.0 + self.size[i]))
        });
        let columns = (0..x.len()).map(|j| outside(x[j], problem.lower[j], problem.upper[j]) / (1.0 + x[j].abs()));
        rows.chain(columns).fold(0.0, larger)
    }
}

fn outside(value: f64, lower: f64, upper: f64) -> f64 {
    larger(larger(0.0, lower - value), value - upper)
}

/// The least value of mᵀv over v within its bounds, for multipliers m.
#[derive(Default)]
struct Support {
    value: f64,
    /// The sum of the magnitudes of the terms of `value`.
    size: f64,
    /// The largest multiplier whose bound is infinite; these are left out of `value`.
    loose: f64,
    /// Σ |multiplier| · distance from its bound, at the given v.
    slackness: f64,
}

impl Support {
    fn of(multipliers: &[f64], at: &[f64], lower: &[f64], upper: &[f64]) -> Self {
        let mut support = Self::default();
        for (k, &multiplier) in multipliers.iter().enumerate() {
            let bound = if multiplier > 0.0 { lower[k] } else { upper[k] };
            if bound.is_finite() {
                support.value += multiplier * bound;
                support.size += (multiplier * bound).abs();
                support.slackness += (multiplier * (at[k] - bound)).abs();
            } else {
                support.loose = larger(support.loose, multiplier.abs());
                support.slackness += (multiplier * at[k]).abs();
            }
        }
        support
    }
}

impl Problem {
    /// The largest relative violation of a row or a bound.
    pub fn violation(&self, x: &[f64]) -> f64 {
        if all_finite(x) { Activity::of(&self.a, x).violation(self, x) } else { f64::INFINITY }
    }

    /// Moves x within its bounds, and zeroes each reduced cost that only rounding can have aimed
    /// at an infinite or very distant bound.
    pub fn tidy(&self, point: &mut Point) {
        const NOISE: f64 = 1e-10;
        const DISTANT: f64 = 1e4;
        for (j, (x, z)) in point.x.iter_mut().zip(&mut point.z).enumerate() {
            *x = clamp(*x, self.lower[j], self.upper[j]);
            let distance = if *z > 0.0 { *x - self.lower[j] } else { self.upper[j] - *x };
            if distance.is_infinite() || (z.abs() < NOISE && distance > DISTANT * (1.0 + x.abs())) {
                *z = 0.0;
            }
        }
    }

    /// Whether y proves that no point is feasible: yᵀr − yᵀAx > 0 for all r and x within their
    /// bounds. `x` is the least infeasible point known; the multipliers that rounding has left on
    /// infinite bounds must be negligible at many times its size.
    pub fn is_dual_ray(&self, y: &[f64], x: &[f64]) -> bool {
        const ROUNDING: f64 = 1e-11;
        const MARGIN: f64 = 1e2;
        let z: Vec<f64> = (0..self.columns()).map(|j| -self.a.dot_column(j, y)).collect();
        let activity = self.a.times(x);
        let rows = Support::of(y, &activity, &self.row_lower, &self.row_upper);
        let columns = Support::of(&z, x, &self.lower, &self.upper);
        let proof = rows.value + columns.value;
        let leak = |k: usize, multiplier: f64, value: f64| {
            let (lower, upper) = self.bounds(k);
            let bound = if multiplier > 0.0 { lower } else { upper };
            if bound.is_finite() { 0.0 } else { (multiplier * value).abs() }
        };
        let pairs = z.iter().zip(x).chain(y.iter().zip(&activity));
        let leaked: f64 = pairs.enumerate().map(|(k, (&multiplier, &value))| leak(k, multiplier, value)).sum();
        proof > ROUNDING * (rows.size + columns.size + max_abs(y)) + MARGIN * leaked
            && rows.loose.max(columns.loose) <= LOOSE * proof
            && all_finite(y)
    }

    /// Whether the objective falls without end along d, from any feasible point.
    pub fn is_primal_ray(&self, d: &[f64]) -> bool {
        // Each row and Qd = 0 must hold for data within this relative distance of the model's.
        const BACKWARD_ERROR: f64 = 1e-9;
        let fall = -dot(&self.cost, d);
        let terms: f64 = self.cost.iter().zip(d).map(|(c, d)| (c * d).abs()).sum();
        let holds = |error: f64, size: f64| error <= (BACKWARD_ERROR * size).min(LOOSE * fall);
        let blocked = |k: usize, change: f64| {
            let (lower, upper) = recession(self.bounds(k));
            outside(change, lower, upper)
        };
        let (rows, curvature) = (Activity::of(&self.a, d), Activity::of(&self.q, d));
        all_finite(d)
            && fall > BACKWARD_ERROR * terms
            && (0..d.len()).all(|j| blocked(j, d[j]) == 0.0 && holds(curvature.value[j].abs(), curvature.size[j]))
            && (0..self.rows()).all(|i| holds(blocked(d.len() + i, rows.value[i]), rows.size[i]))
    }
}

/// The bounds on a direction that stays within these bounds for ever.
pub fn recession((lower, upper): (f64, f64)) -> (f64, f64) {
    let open = |bound: f64| if bound.is_finite() { 0.0 } else { bound };
    (open(lower), open(upper))
}
