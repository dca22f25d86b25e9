//! Whether a point is optimal.
//!
//! With r = Qx + c − Aᵀy − z, the difference between the primal and the dual objective is
//!
//! ```text
//! Σ yᵢ(Aᵢx − its bound) + Σ zⱼ(xⱼ − its bound) + rᵀx,
//! ```
//!
//! whose terms are all small near an optimum, however large the objectives are.

use super::{Contract, pressed};
use crate::linalg::CompensatedSum;
use crate::linalg::vector::{all_finite, larger, max_abs, vectorised};
use crate::model::{Point, Residuals, clamp};

/// The share of an equation's terms that rounding explains.
const ROUNDING: f64 = 1e-13;
/// What the rounding of a point itself can leave. The relative tests and the gap allow this much.
const LAST_PLACES: f64 = 4.0 * f64::EPSILON;
/// The relative test of a row is against this many times its own terms, if that is the stricter.
const ROW_ALLOWANCE: f64 = 100.0;
/// The sum of the magnitudes of the gap's terms, which could cancel, may be this many gaps.
const GAP_ALLOWANCE: f64 = 30.0;
/// However large its cost, a dual equation holds within this many tolerances, plus this share of a
/// tolerance of its terms.
const DUAL_LIMIT: (f64, f64) = (80.0, 0.08);
/// A user would see a slope of this many tolerances, beside any costs.
const VISIBLE: f64 = 1e5;
/// A row that misses by this many times `feasibility_tolerance` holds only for the size of its terms.
const SWAMPED: f64 = 1e3;
/// A point with no relative residual above this is worth having, as `imprecise`.
const NEAR: f64 = 1e-6;

/// A test, and by how much a point misses it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Row(usize, f64),
    Column(usize, f64),
    Gap(f64),
}

/// How a point stands against the contract.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub residuals: Residuals,
    pub dual_objective: f64,
    /// The row that is furthest outside its bounds, and how far.
    pub violation: Option<(usize, f64)>,
    /// The largest miss over what the contract allows, and the test that has it.
    pub error: f64,
    pub fault: Fault,
    pub is_feasible: bool,
    /// How much of the gap rounding may hide.
    pub rounding: f64,
    /// Whether the objective cancels so much that its rounding, and not the tolerance, limits the gap.
    pub is_blurred: bool,
    /// Whether a column is worth less than its dual equation misses by, and no row says how far it could go.
    pub has_open_slope: bool,
    /// Whether a dual equation passes only for the size of its terms, on a side where its column has no bound. Only
    /// then can a ray be steep enough to matter.
    pub may_hide_a_ray: bool,
    /// Whether x is so large that rounding excuses a miss that no user would.
    pub is_swamped: bool,
}

impl Verdict {
    pub fn is_optimal(&self) -> bool {
        self.error <= 1.0
    }

    pub fn is_near(&self) -> bool {
        self.residuals.largest() <= NEAR
    }

    #[inline(always)]
    fn note(&mut self, error: f64, fault: Fault) {
        if error > self.error {
            (self.error, self.fault) = (error, fault);
        }
    }
}

/// The sums that the gap is made of, and judged by.
#[derive(Default)]
struct Gap {
    signed: f64,
    /// The sum of the magnitudes of the complementary products.
    slackness: f64,
    objective: CompensatedSum,
    objective_terms: f64,
    /// The magnitudes of the terms of the dual objective, and |y|ᵀ|A||x|.
    dual_terms: f64,
    weighted_terms: f64,
    curvature: f64,
    /// The columns whose dual equations use the tolerance, with their residuals.
    slopes: Vec<(usize, f64)>,
}

impl Gap {
    /// A multiplier, the bound that it presses on, and how far its variable is from that.
    #[inline(always)]
    fn add_product(&mut self, multiplier: f64, bound: f64, distance: f64) {
        self.signed += multiplier * distance;
        self.slackness += (multiplier * distance).abs();
        self.dual_terms += (multiplier * bound).abs();
    }
}

impl Contract<'_> {
    /// Judges a point that [`Contract::tidy`] has put within its bounds and given duals of the right signs.
    pub fn judge(&self, point: &Point) -> Verdict {
        let mut verdict = Verdict {
            residuals: Residuals::default(),
            dual_objective: 0.0,
            violation: None,
            error: 0.0,
            fault: Fault::Gap(0.0),
            is_feasible: true,
            rounding: 0.0,
            is_blurred: false,
            has_open_slope: false,
            may_hide_a_ray: false,
            is_swamped: false,
        };
        let mut gap = Gap::default();
        self.judge_rows(point, &mut verdict, &mut gap);
        verdict.is_swamped = verdict.violation.is_some_and(|(_, miss)| miss > SWAMPED * self.feasibility);
        verdict.is_feasible = verdict.error <= 1.0 && all_finite(&point.x);
        vectorised(
            #[inline(always)]
            || self.judge_columns(point, &mut verdict, &mut gap),
        );
        self.judge_gap(point, &mut verdict, gap);
        verdict
    }

    fn judge_rows(&self, Point { x, y, .. }: &Point, verdict: &mut Verdict, gap: &mut Gap) {
        let (problem, activities) = (self.problem, self.problem.a.compensated_times(x));
        let overall = 1.0 + activities.iter().map(|activity| activity.value().abs()).fold(max_abs(x), larger);
        for (i, activity) in activities.into_iter().enumerate() {
            let (lower, upper) = (problem.row_lower[i], problem.row_upper[i]);
            let miss = larger(larger(0.0, -activity.minus(lower)), activity.minus(upper));
            if miss > 0.0 {
                let unexplained = miss - LAST_PLACES * activity.terms;
                let relative = unexplained / overall.min(ROW_ALLOWANCE * (1.0 + activity.terms));
                verdict.residuals.primal = larger(verdict.residuals.primal, relative);
                verdict.note(relative / self.tolerance, Fault::Row(i, miss));
                verdict.note(miss / (self.feasibility + ROUNDING * activity.terms), Fault::Row(i, miss));
                verdict.violation = verdict.violation.filter(|worst| worst.1 >= miss).or(Some((i, miss)));
            }
            if y[i] != 0.0 {
                let bound = pressed(y[i], (lower, upper));
                gap.add_product(y[i], bound, activity.minus(bound));
                gap.weighted_terms += y[i].abs() * activity.terms;
            }
        }
    }

    #[inline(always)]
    fn judge_columns(&self, Point { x, y, z }: &Point, verdict: &mut Verdict, gap: &mut Gap) {
        let (problem, mut size, mut worst) = (self.problem, 0.0, (0, 0.0));
        for (j, &cost) in problem.cost.iter().enumerate() {
            let (qx, aty) = (problem.q.compensated_dot(j, x), problem.a.compensated_dot(j, y));
            let residual = (qx.double_double() - aty.double_double() + cost.into() - z[j].into()).high;
            let terms = cost.abs() + qx.terms + aty.terms;
            let limit = self.tolerance * (DUAL_LIMIT.0 + DUAL_LIMIT.1 * terms);
            let in_q = if self.concavity > 0.0 { self.concavity * problem.q.diagonal(j) * x[j].abs() } else { 0.0 };
            let allowed = self.dual_allowance(cost + qx.value()).min(limit) + in_q;
            verdict.note(residual.abs() / (allowed + ROUNDING * terms), Fault::Column(j, residual.abs()));
            let is_loose = residual.abs() > allowed.min(VISIBLE * self.tolerance + in_q);
            verdict.may_hide_a_ray |= is_loose && pressed(residual, problem.bounds(j)).is_infinite();
            let unexplained = residual.abs() - LAST_PLACES * terms - in_q;
            worst = if unexplained > worst.1 { (j, unexplained) } else { worst };
            size = larger(larger(size, cost.abs()), larger(qx.value().abs(), aty.value().abs()));

            if z[j] != 0.0 {
                let bound = pressed(z[j], problem.bounds(j));
                gap.add_product(z[j], bound, x[j] - bound);
            }
            // Beside the duals of a penalty that is paid, what is allowed for rounding can exceed a column's whole cost.
            let is_slope = residual.abs() > ROUNDING * terms || unexplained > self.dual_allowance(cost);
            if is_slope && verdict.error <= 1.0 && problem.q.length(j) == 0 {
                gap.slopes.push((j, residual));
            }
            gap.signed += (residual - clamp(residual, -in_q, in_q)) * x[j];
            gap.objective.add(cost + qx.value() / 2.0, x[j]);
            gap.curvature += qx.value() * x[j];
            gap.objective_terms += (cost.abs() + qx.terms) * x[j].abs();
        }
        verdict.residuals.dual = worst.1 / (1.0 + size);
        verdict.note(verdict.residuals.dual / self.tolerance, Fault::Column(worst.0, worst.1));
    }

    fn judge_gap(&self, point @ Point { x, y, z }: &Point, verdict: &mut Verdict, gap: Gap) {
        let objective = gap.objective.minus(-self.problem.constant);
        verdict.dual_objective = objective - gap.signed;
        let allowed = self.tolerance * self.gap_unit(objective, gap.objective_terms);
        // Either side can drift to any size, and must earn no allowance by that. What the data force
        // to cancel shows in both objectives.
        let cancelling =
            gap.objective_terms.min(2.0 * (gap.dual_terms + gap.curvature.abs() + self.problem.constant.abs()));
        let of_the_point = LAST_PLACES * (gap.objective_terms + gap.weighted_terms);
        let rounding = LAST_PLACES * cancelling + of_the_point.min(GAP_ALLOWANCE * allowed);
        // Far out along a flat direction, the last places of Q itself decide the objective.
        verdict.rounding = rounding.max(if self.problem.is_linear() { 0.0 } else { LAST_PLACES * gap.objective_terms });
        verdict.is_blurred = of_the_point > GAP_ALLOWANCE * allowed || LAST_PLACES * cancelling > allowed;
        let (overlooked, has_open_slope) = self.problem.overlooked_gain(&gap.slopes, point);
        verdict.has_open_slope = has_open_slope;
        let width =
            overlooked + gap.signed.abs().max(gap.slackness.min(rounding + (gap.slackness - rounding) / GAP_ALLOWANCE));
        if [x, y, z].iter().all(|vector| all_finite(vector)) && (objective + gap.signed + rounding).is_finite() {
            verdict.residuals.gap = (width - rounding).max(0.0) / (1.0 + objective.abs());
            verdict.note(width / (allowed + rounding), Fault::Gap(width));
        } else {
            verdict.residuals.gap = f64::INFINITY;
            verdict.note(f64::INFINITY, Fault::Gap(f64::INFINITY));
        }
    }

    /// Moves x within its bounds, and zeroes each row dual that has no bound to press on. The
    /// reduced costs then follow from x and y. One that presses on a distant bound counts in the gap by
    /// that distance, as a slight slope can go far, unless it is only rounding.
    pub fn tidy(&self, Point { x, y, z }: &mut Point) {
        let problem = self.problem;
        x.iter_mut().enumerate().for_each(|(j, x)| *x = clamp(*x, problem.lower[j], problem.upper[j]));
        for (i, y) in y.iter_mut().enumerate() {
            if pressed(*y, (problem.row_lower[i], problem.row_upper[i])).is_infinite() {
                *y = 0.0;
            }
        }
        vectorised(
            #[inline(always)]
            || {
                for (j, z) in z.iter_mut().enumerate() {
                    let (qx, aty) = (problem.q.compensated_dot(j, x), problem.a.compensated_dot(j, y));
                    let reduced = (qx.double_double() - aty.double_double() + problem.cost[j].into()).high;
                    let distance = (x[j] - pressed(reduced, problem.bounds(j))).abs();
                    let is_noise =
                        reduced.abs() < ROUNDING * (self.small_cost + problem.cost[j].abs() + qx.terms + aty.terms);
                    let is_large = distance > 1.0 + 2.0 * x[j].abs();
                    *z = if distance.is_infinite() || (is_noise && is_large) { 0.0 } else { reduced };
                }
            },
        );
    }
}
