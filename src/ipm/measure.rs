//! The residuals and objectives of an iterate.

use crate::linalg::vector::{dot, largest_of, max_abs};
use crate::linalg::{Team, Wide};
use crate::model::Contract;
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
    /// The same again, over what the contract allows each row and column, and the same for the
    /// complementarity. They must come below one.
    pub primal_error: f64,
    pub dual_error: f64,
    pub gap_error: f64,
    /// One over the residual that the contract allows each row, and each column.
    pub row_strictness: Vec<f64>,
    pub column_strictness: Vec<f64>,
    pub objective: f64,
    pub dual_objective: f64,
    pub complementarity: f64,
    /// The mean of the complementary products.
    pub mu: f64,
    /// What the gap is measured against: about one plus the objective, in scaled units.
    pub gap_unit: f64,
    /// The reciprocals of the form's scale factors, and the sizes of b and c without them.
    row_unit: Vec<f64>,
    cost_unit: Vec<f64>,
    /// 1/(1 + Qⱼⱼ). A stiff column mends a large residual by a tiny move, so that must not set the norm.
    softness: Vec<f64>,
    b_size: f64,
    c_size: f64,
}

fn largest_product(a: &[f64], b: &[f64]) -> f64 {
    largest_of(a, b, |a, b| (a * b).abs())
}

/// A residual within the last place of its terms is no residual. Beside a bound or a dual of 1e12 it
/// would outweigh all the true ones.
#[inline(always)]
fn unless_rounding(residual: f64, terms: f64) -> f64 {
    if residual.abs() <= f64::EPSILON * terms { 0.0 } else { residual }
}

impl Measure {
    pub fn new(form: &StandardForm, contract: &Contract) -> Self {
        let row_unit: Vec<f64> = form.row_scale.iter().map(|scale| 1.0 / scale).collect();
        let cost_unit: Vec<f64> = form.column_scale.iter().map(|scale| form.objective_scale / scale).collect();
        Self {
            rows: vec![0.0; form.rows()],
            bounds: vec![0.0; form.upper.len()],
            costs: vec![0.0; form.columns()],
            qx: vec![0.0; if form.is_linear() { 0 } else { form.columns() }],
            row_strictness: row_unit.iter().map(|unit| unit / contract.feasibility).collect(),
            column_strictness: form
                .c
                .iter()
                .zip(&cost_unit)
                .map(|(c, unit)| unit / contract.dual_allowance(c * unit))
                .collect(),
            softness: (0..if form.is_linear() { 0 } else { form.columns() })
                .map(|j| 1.0 / (1.0 + form.q.diagonal(j)))
                .collect(),
            b_size: largest_product(&form.ordinary_b(), &row_unit),
            c_size: largest_product(&form.c, &cost_unit),
            row_unit,
            cost_unit,
            ..Self::default()
        }
    }

    /// `is_exact` sums the residuals without rounding, for solves that can use such digits.
    pub fn update(&mut self, form: &StandardForm, contract: &Contract, point: &Iterate, is_exact: bool, team: &Team) {
        let ((x, s), (z, w)) = (point.x.split_at(form.columns()), point.z.split_at(form.columns()));
        let boxed = form.boxed();
        if !form.is_linear() {
            form.q.map_products(team, x, &mut self.qx, |_, product| product);
        }
        let upper_dual = |j: usize| w.get(j.wrapping_sub(boxed.start)).copied().unwrap_or(0.0);
        if is_exact {
            for (i, residual) in self.rows.iter_mut().enumerate() {
                *residual = unless_rounding(-form.by_row.tally_column(i, x).minus(form.b[i]), 2.0 * form.b[i].abs());
            }
            for (j, residual) in self.costs.iter_mut().enumerate() {
                let exact = form.reduced_cost(j, point) - Wide::sum(z[j], -upper_dual(j));
                *residual = unless_rounding(exact.high, z[j] + upper_dual(j));
            }
        } else {
            form.by_row.map_terms(team, x, &mut self.rows, |i, ax, terms| {
                unless_rounding(form.b[i] - ax, form.b[i].abs() + terms)
            });
            form.a.map_terms(team, &point.y, &mut self.costs, |j, aty, terms| {
                let (gradient, w) = (form.c[j] + self.qx.get(j).unwrap_or(&0.0), upper_dual(j));
                unless_rounding(gradient - aty - z[j] + w, form.c[j].abs() + terms + z[j] + w)
            });
        }
        for (((residual, u), x), s) in self.bounds.iter_mut().zip(&form.upper).zip(&x[boxed.clone()]).zip(s) {
            *residual = unless_rounding(u - x - s, u + x + s);
        }

        let curvature = dot(&self.qx, x) / 2.0;
        self.objective = dot(&form.c, x) + curvature + form.constant;
        self.dual_objective = dot(&form.b, &point.y) - dot(&form.upper, w) - curvature + form.constant;
        self.complementarity = point.complementarity();
        self.mu = self.complementarity / form.pairs().len().max(1) as f64;
        let objective = self.objective * form.objective_scale;
        self.gap_unit =
            contract.gap_unit(objective, (objective - contract.problem.constant).abs()) / form.objective_scale;

        self.primal_norm = max_abs(&self.rows).max(max_abs(&self.bounds));
        self.dual_norm =
            if form.is_linear() { max_abs(&self.costs) } else { largest_product(&self.costs, &self.softness) };
        let violation =
            largest_product(&self.rows, &self.row_unit).max(largest_product(&self.bounds, &form.column_scale[boxed]));
        self.primal = violation / (1.0 + self.b_size.max(largest_product(x, &form.column_scale)));
        self.dual = largest_product(&self.costs, &self.cost_unit)
            / (1.0 + self.c_size.max(largest_product(&self.qx, &self.cost_unit)));
        self.primal_error = (self.primal / contract.tolerance).max(violation / contract.feasibility);
        self.dual_error = (self.dual / contract.tolerance).max(largest_product(&self.costs, &self.column_strictness));
        self.gap_error = self.complementarity / (contract.tolerance * self.gap_unit);
    }

    /// The difference of the objectives, over one plus the objective.
    pub fn gap(&self, form: &StandardForm) -> f64 {
        (self.objective - self.dual_objective).abs() / (1.0 / form.objective_scale + self.objective.abs())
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
