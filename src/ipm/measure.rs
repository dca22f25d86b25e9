//! The residuals and objectives of an iterate.

use crate::linalg::Team;
use crate::linalg::vector::{dot, largest_of, max_abs};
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
    pub objective: f64,
    pub dual_objective: f64,
    pub complementarity: f64,
    /// The mean of the complementary products.
    pub mu: f64,
    /// What the gap is measured against: one plus the objective, in scaled units.
    pub gap_unit: f64,
    /// The reciprocals of the form's scale factors, and the sizes of b and c without them.
    row_unit: Vec<f64>,
    cost_unit: Vec<f64>,
    b_size: f64,
    c_size: f64,
}

fn largest_product(a: &[f64], b: &[f64]) -> f64 {
    largest_of(a, b, |a, b| (a * b).abs())
}

impl Measure {
    pub fn new(form: &StandardForm) -> Self {
        let row_unit: Vec<f64> = form.row_scale.iter().map(|scale| 1.0 / scale).collect();
        let cost_unit: Vec<f64> = form.column_scale.iter().map(|scale| form.objective_scale / scale).collect();
        Self {
            rows: vec![0.0; form.rows()],
            bounds: vec![0.0; form.upper.len()],
            costs: vec![0.0; form.columns()],
            qx: vec![0.0; if form.is_linear() { 0 } else { form.columns() }],
            b_size: largest_product(&form.b, &row_unit),
            c_size: largest_product(&form.c, &cost_unit),
            row_unit,
            cost_unit,
            ..Self::default()
        }
    }

    pub fn update(&mut self, form: &StandardForm, point: &Iterate, team: &Team) {
        let ((x, s), (z, w)) = (point.x.split_at(form.columns()), point.z.split_at(form.columns()));
        let boxed = form.boxed();
        form.by_row.map_products(team, x, &mut self.rows, |i, product| form.b[i] - product);
        form.a.map_products(team, &point.y, &mut self.costs, |j, product| form.c[j] - product - z[j]);
        if !form.is_linear() {
            form.q.map_products(team, x, &mut self.qx, |_, product| product);
        }
        self.costs.iter_mut().zip(&self.qx).for_each(|(cost, qx)| *cost += qx);
        self.costs[boxed.clone()].iter_mut().zip(w).for_each(|(cost, w)| *cost += w);
        for (((residual, u), x), s) in self.bounds.iter_mut().zip(&form.upper).zip(&x[boxed.clone()]).zip(s) {
            *residual = u - x - s;
        }

        let curvature = dot(&self.qx, x) / 2.0;
        self.objective = dot(&form.c, x) + curvature + form.constant;
        self.dual_objective = dot(&form.b, &point.y) - dot(&form.upper, w) - curvature + form.constant;
        self.complementarity = point.complementarity();
        self.mu = self.complementarity / form.pairs().len().max(1) as f64;
        self.gap_unit = 1.0 / form.objective_scale + self.objective.abs();

        self.primal_norm = max_abs(&self.rows).max(max_abs(&self.bounds));
        self.dual_norm = max_abs(&self.costs);
        let violation =
            largest_product(&self.rows, &self.row_unit).max(largest_product(&self.bounds, &form.column_scale[boxed]));
        self.primal = violation / (1.0 + self.b_size.max(largest_product(x, &form.column_scale)));
        self.dual = largest_product(&self.costs, &self.cost_unit)
            / (1.0 + self.c_size.max(largest_product(&self.qx, &self.cost_unit)));
    }

    pub fn gap(&self) -> f64 {
        (self.objective - self.dual_objective).abs() / self.gap_unit
    }

    pub fn is_finite(&self) -> bool {
        (self.objective + self.dual_objective + self.complementarity + self.primal + self.dual).is_finite()
    }

    /// Whether the iterate has grown so far along a ray that the rest of it hardly counts. This
    /// only raises the question; a certificate answers it.
    pub fn suggests_ray(&self, form: &StandardForm, point: &Iterate) -> bool {
        const FAR: f64 = 1e9;
        let (rise, fall) = (self.dual_objective - form.constant, form.constant - self.objective);
        let infeasible = || {
            rise > FAR * (1.0 + max_abs(&form.c) + self.dual_norm)
                && self.dual_objective > self.objective
                && rise > 1e3 * fall.abs()
        };
        let unbounded = || {
            fall > FAR * (1.0 + max_abs(&form.b) + self.primal_norm)
                && self.dual_objective > self.objective
                && fall > 1e3 * rise.abs()
        };
        rise.max(fall) > FAR && !point.x.is_empty() && (infeasible() || unbounded())
    }
}
