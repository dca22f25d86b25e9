//! The residuals and objectives of an iterate.

use crate::check::Criteria;
use crate::linalg::vector::{dot, largest_product, max_abs, set_each};
use crate::linalg::{DoubleDouble, ThreadPool, Totals, blockwise};
use crate::prepare::{Iterate, StandardForm};

#[derive(Default)]
pub struct Measure {
    /// b − Ax, u − x − s, and Qx + c − Aᵀy − z + w.
    pub rows: Vec<f64>,
    pub bounds: Vec<f64>,
    pub costs: Vec<f64>,
    qx: Vec<f64>,
    /// The largest entries of the primal and the dual residuals.
    pub primal_norm: f64,
    pub dual_norm: f64,
    /// The same in the problem's own units, relative to the terms that they come from.
    pub primal: f64,
    pub dual: f64,
    /// The same again, over what the criteria allows each row and column, and the same for the
    /// complementarity. They must come below one.
    pub primal_error: f64,
    pub dual_error: f64,
    pub gap_error: f64,
    /// One over the residual that the criteria allows each row, and each column.
    pub row_strictness: Vec<f64>,
    pub column_strictness: Vec<f64>,
    pub objective: f64,
    pub dual_objective: f64,
    pub complementarity: f64,
    /// The mean of the complementary products.
    pub mu: f64,
    /// What the gap is measured against: about one plus the objective, in scaled units.
    pub objective_size: f64,
    /// The reciprocals of the form's scale factors, and the sizes of b and c without them.
    row_unit: Vec<f64>,
    cost_unit: Vec<f64>,
    /// 1/(1 + Qⱼⱼ). A stiff column repairs a large residual by a tiny move, so that must not set the norm.
    softness: Vec<f64>,
    b_size: f64,
    c_size: f64,
    /// The form's, which both objectives include.
    constant: f64,
}

/// A residual within the last digit of its terms is no residual. Beside a bound or a dual of 1e12 it
/// would outweigh all the true ones.
#[inline(always)]
fn unless_rounding(residual: f64, terms: f64) -> f64 {
    if residual.abs() <= f64::EPSILON * terms { 0.0 } else { residual }
}

impl Measure {
    pub fn new(form: &StandardForm, criteria: &Criteria) -> Self {
        let row_unit: Vec<f64> = form.row_scale.iter().map(|scale| 1.0 / scale).collect();
        let cost_unit: Vec<f64> = form.column_scale.iter().map(|scale| form.objective_scale / scale).collect();
        Self {
            rows: vec![0.0; form.rows()],
            bounds: vec![0.0; form.upper.len()],
            costs: vec![0.0; form.columns()],
            qx: vec![0.0; if form.is_quadratic() { form.columns() } else { 0 }],
            row_strictness: row_unit.iter().map(|unit| unit / criteria.feasibility(1.0)).collect(),
            column_strictness: form
                .c
                .iter()
                .zip(&cost_unit)
                .map(|(c, unit)| unit / criteria.dual_tolerance(c * unit))
                .collect(),
            softness: (0..if form.is_quadratic() { form.columns() } else { 0 })
                .map(|j| 1.0 / (1.0 + form.q.diagonal(j)))
                .collect(),
            b_size: largest_product(&form.ordinary_b(), &row_unit),
            c_size: largest_product(&form.c, &cost_unit),
            constant: form.constant,
            row_unit,
            cost_unit,
            ..Self::default()
        }
    }

    /// `is_exact` sums the residuals without rounding, for solves that can use such digits.
    pub fn update(
        &mut self,
        form: &StandardForm,
        criteria: &Criteria,
        point: &Iterate,
        is_exact: bool,
        pool: &ThreadPool,
    ) {
        let (x, (z, w)) = (&point.x[..form.columns()], point.z.split_at(form.columns()));
        let boxed = form.boxed();
        if form.is_quadratic() {
            form.q.map_products(pool, x, &mut self.qx, |_, product| product);
        }
        let upper_dual = |j: usize| w.get(j.wrapping_sub(boxed.start)).copied().unwrap_or(0.0);
        if is_exact || point.low.is_some() {
            let rounded = if point.low.is_some() { 0.0 } else { 2.0 };
            for (i, residual) in self.rows.iter_mut().enumerate() {
                *residual = unless_rounding(form.row_residual(i, point), rounded * form.b[i].abs());
            }
            for (j, residual) in self.costs.iter_mut().enumerate() {
                let exact = form.reduced_cost(j, point) - DoubleDouble::sum(z[j], -upper_dual(j));
                *residual = unless_rounding(exact.high, z[j] + upper_dual(j));
            }
        } else {
            form.by_row.map_terms(pool, x, &mut self.rows, |i, ax, terms| {
                unless_rounding(form.b[i] - ax, form.b[i].abs() + terms)
            });
            form.a.map_terms(pool, &point.y, &mut self.costs, |j, aty, terms| {
                let (gradient, w) = (form.c[j] + self.qx.get(j).unwrap_or(&0.0), upper_dual(j));
                unless_rounding(gradient - aty - z[j] + w, form.c[j].abs() + terms + z[j] + w)
            });
        }
        self.summarize(form, criteria, point, pool);
    }

    /// The residuals of the bounds, the objectives, and the norms of all residuals.
    fn summarize(&mut self, form: &StandardForm, criteria: &Criteria, point: &Iterate, pool: &ThreadPool) {
        let (n, boxed) = (form.columns(), form.boxed());
        let (Iterate { x, y, z, .. }, StandardForm { b, c, upper: u, column_scale: unit, .. }) = (point, form);
        let Self { rows, costs, row_unit, cost_unit, column_strictness, .. } = &*self;
        let of_rows = blockwise!([b, y, rows, row_unit], |[]| Totals {
            sums: [dot(b, y)],
            peaks: [max_abs(rows), largest_product(rows, row_unit)]
        });
        let Totals { sums: [by], peaks: [row_norm, row_violation] } = pool.total(b.len(), of_rows);
        let of_columns = blockwise!([c, x, z, unit, costs, cost_unit, column_strictness], |[]| Totals {
            sums: [dot(c, x), dot(x, z)],
            peaks: [
                largest_product(x, unit),
                max_abs(costs),
                largest_product(costs, cost_unit),
                largest_product(costs, column_strictness)
            ]
        });
        let Totals { sums: [cx, xz], peaks: [x_size, cost_norm, cost_violation, cost_error] } =
            pool.total(n, of_columns);
        let (s, w, x, unit) = (&x[n..], &z[n..], &x[boxed.clone()], &unit[boxed]);
        let is_exact = form.bound_residuals(point).map(|exact| self.bounds = exact.collect()).is_some();
        let of_bounds = blockwise!([u, x, s, w, unit], |[bounds]| {
            if !is_exact {
                set_each(bounds, |j| unless_rounding(u[j] - x[j] - s[j], u[j] + x[j] + s[j]));
            }
            Totals { sums: [dot(u, w), dot(s, w)], peaks: [max_abs(bounds), largest_product(bounds, unit)] }
        });
        let Totals { sums: [uw, sw], peaks: [bound_norm, bound_violation] } =
            pool.sweep(u.len(), [&mut self.bounds], of_bounds);

        let curvature = dot(&self.qx, &point.x) / 2.0;
        self.objective = cx + curvature + form.constant;
        self.dual_objective = by - uw - curvature + form.constant;
        self.complementarity = xz + sw;
        self.mu = self.complementarity / form.degree().max(1) as f64;
        let objective = self.objective * form.objective_scale;
        self.objective_size =
            criteria.objective_size(objective, (objective - criteria.problem.constant).abs(), criteria.units.fine)
                / form.objective_scale;

        self.primal_norm = row_norm.max(bound_norm);
        self.dual_norm = if form.is_quadratic() { largest_product(&self.costs, &self.softness) } else { cost_norm };
        let violation = row_violation.max(bound_violation);
        self.primal = violation / (criteria.units.coarse.x + self.b_size.max(x_size));
        self.dual =
            cost_violation / (criteria.units.cost + self.c_size.max(largest_product(&self.qx, &self.cost_unit)));
        self.primal_error = (self.primal / criteria.tolerance).max(violation / criteria.feasibility(1.0));
        self.dual_error = (self.dual / criteria.tolerance).max(cost_error);
        self.gap_error = self.complementarity / (criteria.tolerance * self.objective_size);
    }

    /// How far the dual objective is above the primal. Only residuals can put it there.
    pub fn lead(&self) -> f64 {
        self.dual_objective - self.objective
    }

    /// Whether the objectives contradict weak duality.
    pub fn has_crossed(&self) -> bool {
        self.lead() > 0.0
    }

    /// The difference of the objectives, over one plus the objective.
    pub fn gap(&self, form: &StandardForm) -> f64 {
        self.lead().abs() / (1.0 / form.objective_scale + self.objective.abs())
    }

    pub fn is_finite(&self) -> bool {
        (self.objective + self.dual_objective + self.complementarity + self.primal + self.dual).is_finite()
    }

    /// Whether the iterate has grown so far along a ray that the rest of it hardly counts. This
    /// only raises the question; a certificate answers it.
    pub fn suggests_ray(&self, form: &StandardForm, point: &Iterate) -> bool {
        const FAR: f64 = 1e9;
        let (rise, fall) = (self.dual_objective - form.constant, form.constant - self.objective);
        let infeasible = || rise > FAR * (1.0 + max_abs(&form.c) + self.dual_norm) && rise > 1e3 * fall.abs();
        let unbounded = || fall > FAR * (1.0 + max_abs(&form.b) + self.primal_norm) && fall > 1e3 * rise.abs();
        rise.max(fall) > FAR && self.has_crossed() && !point.x.is_empty() && (infeasible() || unbounded())
    }

    /// Whether the primal objective has fallen further than the dual has risen.
    pub fn has_fallen(&self) -> bool {
        self.constant - self.objective > self.dual_objective - self.constant
    }

    /// Whether the dual objective has passed the primal by far, as when the iterate makes for a big-M number or a ray.
    /// They are compared with and without the constant: it can cancel their terms, but it can also dwarf them.
    pub fn has_diverged(&self) -> bool {
        const FAR: f64 = 1e2;
        let size = |origin: f64| (self.objective - origin).abs().min((self.dual_objective - origin).abs());
        self.lead() > FAR * (1.0 + size(0.0).min(size(self.constant)))
    }
}
