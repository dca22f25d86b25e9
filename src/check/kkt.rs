//! The three inequalities of an optimum. With r = Qx + c − Aᵀy − z:
//!
//! ```text
//! each row:     its violation                                            ≤ its tolerance
//! each column:  |rⱼ|                                                     ≤ its tolerance
//! the gap:      Σ|yᵢ(Aᵢx − its bound)| + Σ|zⱼ(xⱼ − its bound)| + Σ|rⱼxⱼ|  ≤ tolerance · the size of the objective
//! ```
//!
//! A cone has the one term |zᵀx| for all its columns. Without the magnitudes, the last sum is the primal objective less
//! the dual. With them its terms cannot cancel.

use super::units::{PointUnits, Scale, Units};
use super::{COST_FACTOR, Criteria, GRADIENT_FACTOR, active_bound};
use crate::linalg::CompensatedSum;
use crate::linalg::rounding::{DATA_ERROR, POINT_ROUNDING, SUM_ROUNDING};
use crate::linalg::vector::{all_finite, larger, vectorised};
use crate::model::{DualEquation, LowParts, Point, Residuals};

/// A column in tiny units may gain this many tolerances of the objective along its residual, before it has used up a
/// row.
const GAIN_FACTOR: f64 = 100.0;
/// A user would see a slope of this many tolerances, beside any costs.
const VISIBLE: f64 = 1e5;
/// x is far out if the error of the data could move a row by this much.
const FAR_OUT: f64 = 1e-4;
/// A weakly infeasible model, such as xy ≥ 1 with y = 0, has points whose misses times their sizes are about one, in
/// the units of its data. So in a model with cones that product must be below this.
const ASYMPTOTE: f64 = 1e-3;
/// A point with no residual above this is worth having, as `imprecise`.
const NEAR: f64 = 1e-6;

/// A test, and by how much a point misses it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Row(usize, f64),
    Column(usize, f64),
    Gap(f64),
    /// The cone that this column begins holds only by rounding.
    Cone(usize),
}

/// How a point stands against the termination criteria.
#[derive(Clone, Debug)]
pub struct KktReport {
    /// The three tests with their rounding terms, each scaled so that its limit is `tolerance`.
    pub residuals: Residuals,
    pub dual_objective: f64,
    /// What the gap is measured against.
    pub objective_size: f64,
    /// The row that is furthest outside its bounds, and how far.
    pub violation: Option<(usize, f64)>,
    /// The largest miss over its tolerance, without the rounding terms; and the test that has it.
    pub error: f64,
    pub fault: Fault,
    /// Whether the rows pass without their rounding terms.
    pub is_feasible: bool,
    /// Whether it would fail if the data beyond the twelfth digit of the bounds did not count as noise.
    pub leans_on_noise: bool,
    /// Whether it passes only for the size of its duals or its costs, in a model that could have a primal ray.
    pub may_hide_a_ray: bool,
    /// Whether x is so large that the twelfth digit of an entry would break its row by far.
    pub is_far_out: bool,
}

impl KktReport {
    pub fn is_near(&self) -> bool {
        self.residuals.largest() <= NEAR
    }

    /// Books a test, and returns what its miss is with the rounding term, in units of its tolerance.
    #[inline(always)]
    fn note(&mut self, miss: f64, tolerance: f64, terms: f64, fault: Fault) -> f64 {
        if miss > self.error * tolerance {
            (self.error, self.fault) = (miss / tolerance, fault);
        }
        larger(0.0, (miss - POINT_ROUNDING * terms) / tolerance)
    }
}

/// The sums that the gap is made of, and judged by.
#[derive(Clone, Copy, Default)]
struct Gap {
    signed: f64,
    magnitudes: f64,
    objective: CompensatedSum,
    /// Σ|cⱼxⱼ| + xᵀQx
    objective_terms: f64,
    /// Σ|xⱼ| times the terms of its dual equation.
    terms: f64,
}

impl Gap {
    #[inline(always)]
    fn add(&mut self, product: f64) {
        self.signed += product;
        self.magnitudes += product.abs();
    }
}

/// A dual equation that does not hold exactly.
struct DualResidual {
    column: usize,
    residual: f64,
    equation: DualEquation,
}

/// What one pass over the columns of a point gathers.
#[derive(Default)]
pub(super) struct ColumnSums {
    residuals: Vec<DualResidual>,
    gap: Gap,
}

impl Criteria<'_> {
    /// Tests a point that is within its bounds, and whose duals have the signs of finite bounds.
    pub(super) fn test(&self, point: &Point, low: Option<&LowParts>) -> KktReport {
        self.test_with_sums(point, low, self.column_sums(point, low, |j, _| point.z[j]))
    }

    pub(super) fn test_with_sums(&self, point: &Point, low: Option<&LowParts>, sums: ColumnSums) -> KktReport {
        let (&Units { coarse, fine, .. }, activities) = (&self.units, self.problem.activities(&point.x, low));
        let at = |scale: Scale| self.test_at(scale, point, &activities, &sums);
        KktReport { leans_on_noise: fine != coarse && at(fine).error > 1.0, ..at(coarse) }
    }

    fn test_at(&self, scale: Scale, point: &Point, activities: &[CompensatedSum], sums: &ColumnSums) -> KktReport {
        let mut report = KktReport {
            residuals: Residuals::default(),
            dual_objective: 0.0,
            objective_size: 0.0,
            violation: None,
            error: 0.0,
            fault: Fault::Gap(0.0),
            is_feasible: true,
            leans_on_noise: false,
            may_hide_a_ray: false,
            is_far_out: false,
        };
        let (mut gap, units) = (sums.gap, self.units.at(scale, self.problem, &point.x));
        self.test_rows(point, activities, units, &mut report, &mut gap);
        for (_, columns) in self.problem.cones.iter() {
            let mut product = CompensatedSum::default();
            columns.iter().for_each(|&j| product.add(point.z[j as usize], point.x[j as usize]));
            gap.add(product.value());
        }
        let objective = gap.objective.minus(-self.problem.constant);
        let size = self.objective_size(objective, gap.objective_terms.max(0.0), scale);
        let row_size = |i: usize| self.row_size(i, activities[i].terms, units);
        self.test_columns(point, &sums.residuals, row_size, size, &mut report);
        // Where the last digits of the data show in the objective, they may also be all that bounds it.
        report.may_hide_a_ray = (report.may_hide_a_ray || POINT_ROUNDING * gap.terms > NEAR * size)
            && self.problem.may_have_primal_ray(false);
        (report.dual_objective, report.objective_size) = (objective - gap.signed, size);
        let is_finite = [&point.x, &point.y, &point.z].into_iter().all(|vector| all_finite(vector));
        let (width, size, terms) = match is_finite && (objective + gap.magnitudes + gap.terms).is_finite() {
            true => (gap.magnitudes, size, gap.terms),
            false => (f64::INFINITY, 1.0, 0.0),
        };
        report.residuals.gap = self.tolerance * report.note(width, self.tolerance * size, terms, Fault::Gap(width));
        report
    }

    /// Σ|aᵢⱼxⱼ| for each row. A column at a bound is exact, and is left out.
    pub(super) fn rounded_terms(&self, x: &[f64]) -> Vec<f64> {
        let (problem, mut rounded) = (self.problem, vec![0.0; self.problem.rows()]);
        for j in (0..x.len()).filter(|&j| problem.lower[j] < x[j] && x[j] < problem.upper[j]) {
            let x = x[j];
            problem.a.scatter(j, &mut rounded, move |terms, entry| *terms += (entry * x).abs());
        }
        rounded
    }

    fn test_rows(
        &self,
        Point { x, y, .. }: &Point,
        activities: &[CompensatedSum],
        units: PointUnits,
        report: &mut KktReport,
        gap: &mut Gap,
    ) {
        let (problem, rounded) = (self.problem, self.rounded_terms(x));
        let in_cones = problem.cones.members.iter().map(|&j| x[j as usize].abs()).fold(0.0, larger);
        let asymptote = ASYMPTOTE * self.units.coarse.x * self.units.largest / in_cones;
        for (i, activity) in activities.iter().enumerate() {
            let (lower, upper) = (problem.row_lower[i], problem.row_upper[i]);
            let miss = larger(larger(0.0, -activity.minus(lower)), activity.minus(upper));
            report.is_far_out |= DATA_ERROR * rounded[i] > FAR_OUT * self.units.row_norms[i].min(1.0);
            if miss > 0.0 {
                let tolerance = self.row_tolerance(i, activity.terms, units).min(asymptote * self.units.row_norms[i]);
                let excess = report.note(miss, tolerance, rounded[i], Fault::Row(i, miss));
                report.residuals.primal = larger(report.residuals.primal, self.tolerance * excess);
                report.violation = report.violation.filter(|worst| worst.1 >= miss).or(Some((i, miss)));
            }
            if y[i] != 0.0 {
                gap.add(y[i] * activity.minus(active_bound(y[i], (lower, upper))));
            }
        }
        // No tolerance would make such a point feasible. Other points fail anyway, and are not asked.
        if let Some(j) = (report.residuals.primal <= NEAR).then(|| self.leaning_column(x, activities)).flatten() {
            (report.error, report.fault, report.residuals.primal) = (1.0 / self.tolerance, Fault::Cone(j), 1.0);
        }
        report.is_feasible = report.error <= 1.0 && activities.iter().all(|activity| activity.terms.is_finite());
    }

    /// `z_of` gives the reduced cost of each column, so the point's own are not read.
    pub(super) fn column_sums(
        &self,
        point: &Point,
        low: Option<&LowParts>,
        mut z_of: impl FnMut(usize, &DualEquation) -> f64,
    ) -> ColumnSums {
        let mut sums = ColumnSums::default();
        vectorised(
            #[inline(always)]
            || {
                for (j, &x) in point.x.iter().enumerate() {
                    let equation = self.problem.dual_equation(j, point, low);
                    self.add_column(j, (x, low.map_or(0.0, |low| low.x[j])), z_of(j, &equation), equation, &mut sums);
                }
            },
        );
        sums
    }

    #[inline(always)]
    fn add_column(&self, j: usize, (x, low): (f64, f64), z: f64, equation: DualEquation, sums: &mut ColumnSums) {
        let (problem, ColumnSums { residuals, gap }) = (self.problem, sums);
        let mut residual = equation.reduced_cost - z;
        if self.concavity > 0.0 {
            let explained = self.concavity * problem.q.diagonal(j) * x.abs();
            residual = residual.signum() * larger(0.0, residual.abs() - explained);
        }
        if residual != 0.0 {
            residuals.push(DualResidual { column: j, residual, equation });
            gap.add(residual * x);
        }
        // Among free columns, only those in a cone have a dual.
        let bound = active_bound(z, problem.bounds(j));
        if z != 0.0 && bound.is_finite() {
            gap.add(z * (x - bound + low));
        }
        gap.objective.add(problem.cost[j] + equation.qx / 2.0, x);
        gap.objective_terms += (problem.cost[j] * x).abs() + equation.qx * x;
        gap.terms += equation.terms * x.abs();
    }

    /// `size` is that of the objective.
    fn test_columns(
        &self,
        Point { x, z, .. }: &Point,
        residuals: &[DualResidual],
        row_size: impl Fn(usize) -> f64,
        size: f64,
        report: &mut KktReport,
    ) {
        let (problem, mut is_loose) = (self.problem, false);
        // The size of a row with one of its bounds: the upper one, the lower one, or the nearer.
        let room = |i: usize, side: usize| {
            let (upper, lower) = (problem.row_upper[i].abs(), problem.row_lower[i].abs());
            row_size(i) + [upper, lower, upper.min(lower)][side]
        };
        // A cone's columns move together. So each has the room of the one with the least, and the rounding of them all.
        let mut shared = vec![(0.0, 0.0); if problem.is_conic() { x.len() } else { 0 }];
        for (_, columns) in problem.cones.iter() {
            let columns = columns.iter().map(|&j| j as usize);
            let entries = columns.clone().flat_map(|j| problem.a.column(j));
            let in_rows = entries.map(|(i, entry)| entry.abs() / room(i, 2)).fold(0.0, larger);
            let rounding = SUM_ROUNDING * columns.clone().map(|j| z[j].abs()).fold(0.0, larger);
            columns.for_each(|j| shared[j] = (in_rows, rounding));
        }
        for &DualResidual { column: j, residual, equation: DualEquation { qx, terms, q_terms, .. } } in residuals {
            // A cost counts until a row stops it. A column without one can have a residual that leads nowhere.
            let side = |entry: f64| if problem.is_costless(j) { 2 } else { usize::from(entry * residual > 0.0) };
            let use_of_room = |(i, entry): (usize, f64)| entry.abs() / room(i, side(entry));
            let (in_cone, cone_rounding) = shared.get(j).copied().unwrap_or_default();
            let (miss, in_rows) = (residual.abs(), problem.a.column(j).map(use_of_room).fold(in_cone, larger));
            let harmless = GAIN_FACTOR * size * (in_rows + (problem.q.diagonal(j) / size).sqrt());
            let mut tolerance = self.tolerance
                * (GRADIENT_FACTOR * (problem.cost[j] + qx).abs() + harmless.min(COST_FACTOR * self.units.cost));
            // A singular Q is semidefinite only to its last digit, and no x removes the slope that this leaves.
            let rounding = POINT_ROUNDING * q_terms + cone_rounding;
            is_loose |= miss > tolerance.min(VISIBLE * self.tolerance) + rounding;
            tolerance += rounding;
            if problem.is_costless(j) {
                tolerance += self.costless_tolerance(j, x[j]) * terms;
            }
            let excess = report.note(miss, tolerance, terms, Fault::Column(j, miss));
            report.residuals.dual = larger(report.residuals.dual, self.tolerance * excess);
        }
        report.may_hide_a_ray = is_loose;
    }
}
