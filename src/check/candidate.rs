//! A point that has been tested. Only this file can make one, so no point gets a status without its report.

use super::{Criteria, Fault, KktReport, active_bound};
use crate::cones::Side;
use crate::linalg::CompensatedSum;
use crate::linalg::rounding::SOLVE_ROUNDING;
use crate::linalg::vector::larger;
use crate::model::{BasisStatus, DualEquation, LowParts, Point, clamp};

/// The fraction of the objective, less its constant, that rounding x may change. More is lost only by a point that has
/// drifted far out.
const LOST_IN_ROUNDING: f64 = 1e-7;

#[derive(Clone)]
pub struct Candidate {
    point: Point,
    report: KktReport,
    /// If it is a vertex, the statuses of the columns and then of the rows.
    pub basis: Option<Vec<BasisStatus>>,
}

impl Candidate {
    pub fn point(&self) -> &Point {
        &self.point
    }

    pub fn report(&self) -> &KktReport {
        &self.report
    }

    pub fn into_parts(self) -> (Point, KktReport, Option<Vec<BasisStatus>>) {
        (self.point, self.report, self.basis)
    }

    /// Whether it passes without the rounding terms, or is the rounding of a double-double point that does.
    pub fn passes(&self) -> bool {
        self.report.error <= 1.0
    }

    pub fn rules_out_a_ray(&self) -> bool {
        self.passes() && !self.report.may_hide_a_ray
    }

    /// Whether nothing more could be learned about it.
    pub fn is_conclusive(&self) -> bool {
        self.rules_out_a_ray() && !self.report.leans_on_noise
    }

    /// Less is better. Among points that pass a vertex is best, then one that meets the tiniest data, and then one of
    /// moderate size. Among the others the residuals decide.
    pub fn rank(&self) -> (bool, [bool; 3], f64, f64) {
        let KktReport { leans_on_noise, is_far_out, residuals, error, .. } = self.report;
        match self.passes() {
            true => (false, [self.basis.is_none(), leans_on_noise, is_far_out], 0.0, error),
            false => (true, [false; 3], residuals.largest(), error),
        }
    }
}

impl Criteria<'_> {
    /// Tests x and y, which `low` extends to double-double. First x is moved within its bounds and cones, each dual
    /// without a finite bound becomes zero, and z is computed from the two.
    pub fn candidate(&self, mut point: Point, mut low: Option<LowParts>, basis: Option<Vec<BasisStatus>>) -> Candidate {
        self.project_on_bounds(&mut point, low.as_mut());
        self.epigraphs.iter().for_each(|epigraph| epigraph.complete(&mut point));
        self.problem.move_into_cones(Side::Primal, &mut point.x);
        let in_cones = self.cone_duals(&mut point, low.as_ref());
        let mut z = std::mem::take(&mut point.z);
        let sums = self.column_sums(
            &point,
            low.as_ref(),
            #[inline(always)]
            |j, equation| {
                let is_basic = basis.as_ref().is_some_and(|basis| basis[j] == BasisStatus::Basic);
                let own = || if is_basic { 0.0 } else { self.column_dual(j, point.x[j], equation) };
                z[j] = in_cones.get(j).copied().flatten().unwrap_or_else(own);
                z[j]
            },
        );
        point.z = z;
        let mut report = if low.is_some() { self.test(&point, None) } else { self.test_with_sums(&point, None, sums) };
        let rows_lean = matches!(report.fault, Fault::Row(..)) && report.residuals.largest() <= self.tolerance;
        if (report.error > 1.0 || report.leans_on_noise)
            && let Some(low) = low.or_else(|| rows_lean.then(|| self.low_parts_for_rows(&point.x)))
        {
            // The user gets the rounded point. That must pass too, with the rounding terms, and keep the objective.
            let exact = self.test(&point, Some(&low));
            let gradient = |j: usize| self.problem.cost[j] + self.problem.q.compensated_dot(j, &point.x).value();
            let lost: f64 = low.x.iter().enumerate().map(|(j, low)| gradient(j) * low).sum();
            let size = exact.objective_size.max((exact.dual_objective - self.problem.constant).abs());
            let keeps_objective = lost.abs() <= self.tolerance.max(LOST_IN_ROUNDING) * size;
            report.is_feasible |= exact.is_feasible && report.residuals.primal <= self.tolerance;
            if report.residuals.largest() <= self.tolerance
                && keeps_objective
                && (report.error > 1.0 || exact.error <= 1.0)
            {
                (report.error, report.fault) = (exact.error, exact.fault);
                (report.leans_on_noise, report.may_hide_a_ray) = (exact.leans_on_noise, exact.may_hide_a_ray);
            }
        }
        Candidate { point, report, basis }
    }

    /// The last digits of x that would meet the rows which fail, if those share no columns. A row changes each of its
    /// columns by the same fraction (Oettli and Prager).
    fn low_parts_for_rows(&self, x: &[f64]) -> LowParts {
        let (problem, rounded) = (self.problem, self.rounded_terms(x));
        let units = self.units.at(self.units.coarse, problem, x);
        let fraction = |(i, activity): (usize, CompensatedSum)| {
            let (short, over) = (-activity.minus(problem.row_lower[i]), activity.minus(problem.row_upper[i]));
            let change = larger(0.0, short) - larger(0.0, over);
            if change.abs() > self.row_tolerance(i, activity.terms, units) { change / rounded[i] } else { 0.0 }
        };
        let fractions: Vec<f64> = problem.activities(x, None).into_iter().enumerate().map(fraction).collect();
        let of_column = |(j, &x): (usize, &f64)| {
            let fraction: f64 = problem.a.column(j).map(|(i, entry)| fractions[i] * entry.signum()).sum();
            let room = (x - problem.lower[j]).min(problem.upper[j] - x);
            clamp(fraction * x.abs(), -room, room)
        };
        LowParts { x: x.iter().enumerate().map(of_column).collect(), y: vec![0.0; problem.rows()] }
    }

    /// Whether the candidate passes, or fails only by what its rounding terms allow.
    pub fn passes_up_to_rounding(&self, candidate: &Candidate) -> bool {
        candidate.report.residuals.largest() <= self.tolerance
    }

    fn project_on_bounds(&self, Point { x, y, .. }: &mut Point, low: Option<&mut LowParts>) {
        let (problem, n) = (self.problem, x.len());
        x.iter_mut().enumerate().for_each(|(j, x)| *x = clamp(*x, problem.lower[j], problem.upper[j]));
        for (i, y) in y.iter_mut().enumerate() {
            if active_bound(*y, problem.bounds(n + i)).is_infinite() {
                *y = 0.0;
            }
        }
        if let Some(low) = low {
            (0..n).filter(|&j| x[j] == problem.lower[j] || x[j] == problem.upper[j]).for_each(|j| low.x[j] = 0.0);
            (0..y.len()).filter(|&i| y[i] == 0.0).for_each(|i| low.y[i] = 0.0);
        }
    }

    /// The reduced costs of the cones' columns, moved into the dual cones. The row of a slack column takes its dual
    /// from there, as that is where the user looks for the cone's.
    fn cone_duals(&self, point: &mut Point, low: Option<&LowParts>) -> Vec<Option<f64>> {
        let (problem, members) = (self.problem, self.problem.cones.members.iter().map(|&j| j as usize));
        let mut z = vec![0.0; if problem.is_conic() { point.x.len() } else { 0 }];
        members.clone().for_each(|j| z[j] = problem.dual_equation(j, point, low).reduced_cost);
        problem.move_into_cones(Side::Dual, &mut z);
        for j in members.clone().filter(|&j| problem.is_costless(j) && problem.a.values(j) == [-1.0]) {
            let i = problem.a.pattern(j)[0] as usize;
            if problem.row_lower[i] == problem.row_upper[i] {
                point.y[i] = z[j];
            }
        }
        let mut in_cones = vec![None; z.len()];
        members.for_each(|j| in_cones[j] = Some(z[j]));
        in_cones
    }

    /// The reduced cost, if its sign has a bound. It then counts in the gap by the distance to that bound, as a slight
    /// slope can go far. But one that is only noise is left as a residual when the bound is far away.
    #[inline(always)]
    fn column_dual(&self, j: usize, x: f64, equation: &DualEquation) -> f64 {
        let problem = self.problem;
        let distance = (x - active_bound(equation.reduced_cost, problem.bounds(j))).abs();
        let is_noise = || {
            // However tiny x is, it may have been measured from its bound.
            let rounding =
                SOLVE_ROUNDING * (self.units.cost + equation.terms + problem.q.diagonal(j) * distance.min(1.0));
            let noise = match problem.is_costless(j) {
                true => rounding.max(self.costless_tolerance(j, x) * equation.terms),
                false => rounding.min(self.dual_tolerance(problem.cost[j] + equation.qx)),
            };
            equation.reduced_cost.abs() < noise
        };
        let is_far = distance > self.units.fine.x + 2.0 * x.abs();
        if distance.is_infinite() || (is_far && is_noise()) { 0.0 } else { equation.reduced_cost }
    }
}
