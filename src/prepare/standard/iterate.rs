//! Points of the standard form, and the way between them and those of the problem.

use super::StandardForm;
use crate::linalg::vector::dot;
use crate::linalg::{DoubleDouble, ThreadPool};
use crate::model::{LowParts, Point, Problem};

/// A point of the standard form: Qx + c − Aᵀy − z + w = 0 and x + s = u.
///
/// `x` holds the columns and then s; `z` holds their duals and then w. So entry k of one is
/// complementary to entry k of the other, from the first column that is not free.
#[derive(Clone, Debug, Default)]
pub struct Iterate {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub z: Vec<f64>,
    /// In a run in double-double, what x and y lack. Only the residuals and the steps heed it.
    pub low: Option<LowParts>,
}

impl Iterate {
    pub fn zero(form: &StandardForm) -> Self {
        Self { x: vec![0.0; form.pairs().end], y: vec![0.0; form.rows()], z: vec![0.0; form.pairs().end], low: None }
    }

    pub fn copy_from(&mut self, other: &Self, pool: &ThreadPool) {
        pool.copy(&other.x, &mut self.x);
        pool.copy(&other.y, &mut self.y);
        pool.copy(&other.z, &mut self.z);
        self.low.clone_from(&other.low);
    }

    /// Holds x and y in double-double from here on, if the form does.
    pub fn match_precision(&mut self, form: &StandardForm) {
        self.low = form.low.as_ref().map(|_| LowParts { x: vec![0.0; self.x.len()], y: vec![0.0; self.y.len()] });
    }

    /// xᵀz + sᵀw
    pub fn complementarity(&self) -> f64 {
        dot(&self.x, &self.z)
    }
}

impl StandardForm {
    /// The point of `problem` that an iterate stands for.
    pub fn recover(&self, problem: &Problem, iterate: &Iterate) -> Point {
        let n = problem.columns();
        let mut y: Vec<f64> =
            iterate.y.iter().zip(&self.row_scale).map(|(y, scale)| y * scale * self.objective_scale).collect();
        let (mut x, mut z) = (self.shift[..n].to_vec(), vec![0.0; n]);
        let dual_of = |position: usize| {
            let w = if self.boxed().contains(&position) { iterate.z[position + self.upper.len()] } else { 0.0 };
            (iterate.z[position] - w) * self.objective_scale / self.column_scale[position]
        };
        for (position, j) in self.origin.iter().map(|&k| k as usize).enumerate() {
            if j < n {
                x[j] += self.column_scale[position] * iterate.x[position];
                z[j] = dual_of(position);
            } else if dual_of(position).abs() < 0.5 * y[j - n].abs() || dual_of(position) * y[j - n] < 0.0 {
                // Such a y is mostly the error of its slack's equation, which a loose bound would magnify.
                y[j - n] = dual_of(position);
            }
        }
        self.bound_rows.iter().zip(y.split_off(problem.rows())).for_each(|(&j, dual)| z[j as usize] = dual);
        for j in (0..n).filter(|&j| problem.lower[j] >= problem.upper[j]) {
            z[j] = problem.reduced_cost(j, &x, &y);
        }
        Point { x, y, z }
    }

    /// The direction in `problem`'s columns that an iterate's x stands for, once it has gone far.
    pub fn direction(&self, problem: &Problem, iterate: &Iterate) -> Vec<f64> {
        let mut d = vec![0.0; problem.columns()];
        for (position, &j) in self.origin.iter().enumerate().filter(|pair| (*pair.1 as usize) < problem.columns()) {
            d[j as usize] = self.column_scale[position] * iterate.x[position];
        }
        d
    }

    /// The inverse of [`StandardForm::recover`] for x and y. The rest follows from the equations,
    /// so entries may be zero or negative.
    pub fn adopt(&self, problem: &Problem, point: &Point) -> Iterate {
        let bound_rows = || self.bound_rows.iter().map(|&j| j as usize);
        let values =
            [&point.x[..], &problem.a.times(&point.x), &bound_rows().map(|j| point.x[j]).collect::<Vec<_>>()].concat();
        let mut iterate = Iterate::zero(self);
        for (position, k) in self.origin.iter().map(|&k| k as usize).enumerate() {
            iterate.x[position] = (values[k] - self.shift[k]) / self.column_scale[position];
        }
        let y = point.y.iter().copied().chain(bound_rows().map(|j| problem.reduced_cost(j, &point.x, &point.y)));
        iterate.y = y.zip(&self.row_scale).map(|(y, scale)| y / (scale * self.objective_scale)).collect();
        self.complete(&mut iterate);
        iterate
    }

    /// (Qx + c − Aᵀy)ⱼ without the rounding of its sums.
    #[inline(always)]
    pub fn reduced_cost(&self, j: usize, Iterate { x, y, low, .. }: &Iterate) -> DoubleDouble {
        let (mut qx, aty) = (self.q.compensated_dot(j, x), self.a.compensated_dot(j, y));
        if let Some((low, data)) = low.as_ref().zip(self.low.as_ref()) {
            qx.correct(self.q.dot_column(j, &low.x) - self.a.dot_column(j, &low.y) + data.c[j]);
        }
        qx.double_double() - aty.double_double() + self.c[j].into()
    }

    /// Raises each pair's entry of x or of z, and moves each cone's as far along its axis.
    pub fn shift_inward(&self, length: f64, values: &mut [f64]) {
        values[self.pairs()].iter_mut().for_each(|value| *value += length);
        self.each_cone().for_each(|(cone, columns)| cone.shift(length, &mut values[columns]));
    }

    /// What is to the cones as the sum of its entries is to the orthant.
    pub fn height_in_cones(&self, values: &[f64]) -> f64 {
        self.each_cone().map(|(cone, columns)| cone.height(&values[columns])).sum()
    }

    /// Sets s = u − x, and fits the duals.
    pub fn complete(&self, iterate: &mut Iterate) {
        self.boxed()
            .zip(self.columns()..)
            .zip(&self.upper)
            .for_each(|((j, s), upper)| iterate.x[s] = upper - iterate.x[j]);
        self.fit_duals(iterate);
    }

    /// Sets z − w to the reduced cost, with one of the two at zero.
    pub fn fit_duals(&self, Iterate { x, y, z, .. }: &mut Iterate) {
        for (j, z) in z[..self.columns()].iter_mut().enumerate().skip(self.in_cones().start) {
            *z = self.c[j] + self.q.dot_column(j, x) - self.a.dot_column(j, y);
        }
        self.boxed().zip(self.columns()..).for_each(|(j, s)| (z[s], z[j]) = ((-z[j]).max(0.0), z[j].max(0.0)));
    }
}
