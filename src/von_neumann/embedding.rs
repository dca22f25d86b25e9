//! The optimality conditions of a linear program as the columns of a hull problem.
//!
//! ```text
//! columns:   x    s    w    z    y⁺    y⁻    τ
//!          [ A    0    0    0    0     0    −b ]
//!          [ I    I    0    0    0     0    −u ]     boxed columns only
//!          [ 0    0   −I    I    Aᵀ   −Aᵀ   −c ]
//!          [ cᵀ   0    uᵀ   0   −bᵀ    bᵀ    0 ]
//! ```
//!
//! A free column has no z; that place holds its negative instead. P is never built: it is applied
//! through A. The columns are laid out as an [`Iterate`]'s x, its z, y⁺, y⁻ and τ.

use super::columns::Columns;
use crate::linalg::vector::{axpy, dot};
use crate::prepare::{Iterate, StandardForm};

pub struct Embedding<'a> {
    form: &'a StandardForm,
    /// The length of an iterate's x; the first row of the dual block; the last row.
    pairs: usize,
    dual_rows: usize,
    gap_row: usize,
}

impl<'a> Embedding<'a> {
    pub fn new(form: &'a StandardForm) -> Self {
        let dual_rows = form.rows() + form.upper.len();
        Self { form, pairs: form.pairs().end, dual_rows, gap_row: dual_rows + form.columns() }
    }

    /// The homogenizing column.
    pub fn tau(&self) -> usize {
        2 * (self.pairs + self.form.rows())
    }

    /// The values of the columns at an iterate, with τ = 1.
    pub fn values(&self, point: &Iterate) -> Vec<f64> {
        let mut values = [&point.x[..], &point.z].concat();
        for j in 0..self.form.free {
            (values[j], values[self.pairs + j]) = (point.x[j].max(0.0), (-point.x[j]).max(0.0));
        }
        values.extend([1.0, -1.0].iter().flat_map(|sign| point.y.iter().map(move |y| (sign * y).max(0.0))));
        values.push(1.0);
        values
    }

    /// The iterate that these values stand for, once divided by τ.
    pub fn iterate(&self, values: &[f64]) -> Iterate {
        let values: Vec<f64> = values.iter().map(|value| value / values[self.tau()]).collect();
        let (pairs, y) = values[..self.tau()].split_at(2 * self.pairs);
        let (mut x, mut z) = (pairs[..self.pairs].to_vec(), pairs[self.pairs..].to_vec());
        (0..self.form.free).for_each(|j| x[j] -= std::mem::take(&mut z[j]));
        Iterate { low: None, x, z, y: y.iter().zip(&y[self.form.rows()..]).map(|(plus, minus)| plus - minus).collect() }
    }

    /// The primal and the dual block of a residual.
    pub fn blocks<'b>(&self, b: &'b [f64]) -> (&'b [f64], &'b [f64]) {
        b[..self.gap_row].split_at(self.dual_rows)
    }

    fn primal_column(&self, j: usize, sign: f64, mut visit: impl FnMut(usize, f64)) {
        let form = self.form;
        form.a.column(j).for_each(|(i, value)| visit(i, sign * value));
        if let Some(k) = j.checked_sub(form.boxed().start) {
            visit(form.rows() + k, 1.0);
        }
        visit(self.gap_row, sign * form.c[j]);
    }
}

impl Columns for Embedding<'_> {
    fn rows(&self) -> usize {
        self.gap_row + 1
    }

    fn count(&self) -> usize {
        self.tau() + 1
    }

    fn for_each_entry(&self, j: usize, mut visit: impl FnMut(usize, f64)) {
        let (form, m, n) = (self.form, self.form.rows(), self.form.columns());
        if j < n {
            self.primal_column(j, 1.0, visit);
        } else if j < self.pairs {
            visit(m + j - n, 1.0);
        } else if j < self.pairs + form.free {
            self.primal_column(j - self.pairs, -1.0, visit);
        } else if j < self.pairs + n {
            visit(self.dual_rows + j - self.pairs, 1.0);
        } else if j < 2 * self.pairs {
            let k = j - self.pairs - n;
            visit(self.dual_rows + form.boxed().start + k, -1.0);
            visit(self.gap_row, form.upper[k]);
        } else if j < self.tau() {
            let (i, sign) = ((j - 2 * self.pairs) % m, if j < 2 * self.pairs + m { 1.0 } else { -1.0 });
            form.by_row.column(i).for_each(|(k, value)| visit(self.dual_rows + k, sign * value));
            visit(self.gap_row, -sign * form.b[i]);
        } else {
            form.b.iter().chain(&form.upper).chain(&form.c).enumerate().for_each(|(i, value)| visit(i, -value));
        }
    }

    fn products(&self, b: &[f64], out: &mut [f64]) {
        let (form, m, n, boxed) = (self.form, self.form.rows(), self.form.columns(), self.form.boxed());
        let ((primal, dual), gap) = (self.blocks(b), b[self.gap_row]);
        let (x, rest) = out.split_at_mut(self.pairs);
        let (z, y) = rest.split_at_mut(self.pairs);
        (0..n).for_each(|j| x[j] = form.a.dot_column(j, primal) + form.c[j] * gap);
        z[..n].copy_from_slice(dual);
        (0..form.free).for_each(|j| z[j] = -x[j]);
        for (k, j) in boxed.enumerate() {
            (x[j], x[n + k], z[n + k]) = (x[j] + primal[m + k], primal[m + k], form.upper[k] * gap - dual[j]);
        }
        for i in 0..m {
            y[i] = form.by_row.dot_column(i, dual) - form.b[i] * gap;
            y[m + i] = -y[i];
        }
        y[2 * m] = -dot(&form.b, primal) - dot(&form.upper, &primal[m..]) - dot(&form.c, dual);
    }

    fn add_combination(&self, weights: &[f64], sum: &mut [f64]) {
        let (form, m, n) = (self.form, self.form.rows(), self.form.columns());
        let ((x, z), tau) = (weights[..2 * self.pairs].split_at(self.pairs), weights[self.tau()]);
        let (y_plus, y_minus) = weights[2 * self.pairs..self.tau()].split_at(m);
        let (primal, dual) = sum[..self.gap_row].split_at_mut(self.dual_rows);
        let mut gap = dot(&form.c, &x[..n]) + dot(&form.upper, &z[n..]);
        for (j, &negative) in z[..form.free].iter().enumerate() {
            form.a.add_column(j, -negative, primal);
            gap -= form.c[j] * negative;
        }
        for i in 0..m {
            primal[i] += form.by_row.dot_column(i, x) - tau * form.b[i];
            form.by_row.add_column(i, y_plus[i] - y_minus[i], dual);
            gap -= form.b[i] * (y_plus[i] - y_minus[i]);
        }
        axpy(1.0, &z[form.free..n], &mut dual[form.free..]);
        axpy(-tau, &form.c, dual);
        for (k, j) in form.boxed().enumerate() {
            primal[m + k] += x[j] + x[n + k] - tau * form.upper[k];
            dual[j] -= z[n + k];
        }
        sum[self.gap_row] += gap;
    }

    fn opposite(&self, j: usize) -> Option<usize> {
        let (free, m) = (self.form.free, self.form.rows());
        [(0, self.pairs, free), (2 * self.pairs, 2 * self.pairs + m, m)].into_iter().find_map(|(plus, minus, count)| {
            let across = |from: usize, to: usize| (from..from + count).contains(&j).then(|| j - from + to);
            across(plus, minus).or(across(minus, plus))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::vector::max_abs;
    use crate::model::Problem;

    #[test]
    fn an_optimum_maps_to_a_solution_and_products_match_the_columns() {
        // minimize f + 2x − v with f + x + v = 1, f free, x ≥ 0 and 0 ≤ v ≤ 3.
        let mut problem = Problem::default();
        problem.push_row((1.0, 1.0));
        for (cost, bounds) in
            [(1.0, (f64::NEG_INFINITY, f64::INFINITY)), (2.0, (0.0, f64::INFINITY)), (-1.0, (0.0, 3.0))]
        {
            problem.push_column(cost, bounds, [(0, 1.0)]);
        }
        let form = StandardForm::plain(&problem);
        let (embedding, optimum) = (
            Embedding::new(&form),
            Iterate { low: None, x: vec![-2.0, 0.0, 3.0, 0.0], y: vec![1.0], z: vec![0.0, 1.0, 0.0, 2.0] },
        );
        let (values, mut b) = (embedding.values(&optimum), vec![0.0; embedding.rows()]);
        (0..embedding.count()).for_each(|j| embedding.for_each_entry(j, |i, entry| b[i] += entry * values[j]));
        assert!(max_abs(&b) == 0.0 && values.iter().all(|&value| value >= 0.0));
        assert_eq!(format!("{:?}", embedding.iterate(&values)), format!("{optimum:?}"));

        let (b, mut products): (Vec<f64>, _) =
            ((0..embedding.rows()).map(|i| 3f64.powi(i as i32)).collect(), vec![0.0; embedding.count()]);
        embedding.products(&b, &mut products);
        (0..embedding.count()).for_each(|j| embedding.for_each_entry(j, |i, entry| products[j] -= entry * b[i]));
        assert_eq!(max_abs(&products), 0.0);

        let weights: Vec<f64> = (0..embedding.count()).map(|j| 3f64.powi(j as i32)).collect();
        let mut sum = vec![0.0; embedding.rows()];
        embedding.add_combination(&weights, &mut sum);
        (0..embedding.count()).for_each(|j| embedding.for_each_entry(j, |i, entry| sum[i] -= entry * weights[j]));
        assert_eq!(max_abs(&sum), 0.0);
    }
}
