//! The standard form and its iterates in double-double, for iterative refinement.
//!
//! Scaling is by powers of two, so A and Q are exact. Only the shift of the columns to their bounds rounds b, c and u.

use super::{Iterate, StandardForm};
use crate::linalg::DoubleDouble;
use crate::model::{LowParts, Point, Problem};

/// What b, c and u lack of their exact values.
#[derive(Clone)]
pub struct LowData {
    pub b: Vec<f64>,
    pub c: Vec<f64>,
    pub upper: Vec<f64>,
}

impl StandardForm {
    /// Makes the form exact, so that a run on it holds its iterate in double-double.
    pub fn in_double_double(mut self, problem: &Problem) -> Self {
        let (m, n) = (problem.rows(), problem.columns());
        let lacking = |exact: DoubleDouble, scale: f64, rounded: f64| (exact * scale - rounded.into()).high;
        let mut low = LowData { b: vec![0.0; self.rows()], c: vec![0.0; self.columns()], upper: Vec::new() };
        for (i, shifted) in problem.a.compensated_times(&self.shift[..n]).into_iter().enumerate() {
            low.b[i] = lacking(shifted.double_double() - self.shift[n + i].into(), -self.row_scale[i], self.b[i]);
        }
        for (j, k) in self.origin.iter().map(|&k| k as usize).enumerate() {
            if k < n {
                let gradient = problem.q.compensated_dot(k, &self.shift).double_double() + problem.cost[k].into();
                low.c[j] = lacking(gradient, self.column_scale[j] / self.objective_scale, self.c[j]);
            }
            if self.boxed().contains(&j) {
                let (lower, upper) =
                    problem.bounds(k.checked_sub(n + m).map_or(k, |row| self.bound_rows[row] as usize));
                let (scale, rounded) = (1.0 / self.column_scale[j].abs(), self.upper[low.upper.len()]);
                low.upper.push(lacking(DoubleDouble::sum(upper, -lower), scale, rounded));
            }
        }
        self.low = Some(low);
        self
    }

    /// What the [recovered](StandardForm::recover) point lacks, if the iterate is in double-double.
    pub fn recover_low_parts(&self, iterate: &Iterate, point: &mut Point) -> Option<LowParts> {
        let (low, mut x) = (iterate.low.as_ref()?, vec![0.0; point.x.len()]);
        for (position, j) in self.origin.iter().map(|&k| k as usize).enumerate().filter(|pair| pair.1 < point.z.len()) {
            let moved = DoubleDouble { high: iterate.x[position], low: low.x[position] } * self.column_scale[position];
            let exact = moved + self.shift[j].into();
            (point.x[j], x[j]) = (exact.high, exact.low);
        }
        let of_row = |(i, &y): (usize, &f64)| {
            let scale = self.row_scale[i] * self.objective_scale;
            // The dual of its slack may have taken the place of a row's own.
            if y == iterate.y[i] * scale { low.y[i] * scale } else { 0.0 }
        };
        Some(LowParts { x, y: point.y.iter().enumerate().map(of_row).collect() })
    }

    /// b − Ax in row i, without the rounding of its sum.
    #[inline(always)]
    pub fn row_residual(&self, i: usize, Iterate { x, low, .. }: &Iterate) -> f64 {
        let mut activity = self.by_row.compensated_dot(i, x);
        if let Some((low, data)) = low.as_ref().zip(self.low.as_ref()) {
            activity.correct(self.by_row.dot_column(i, &low.x) - data.b[i]);
        }
        -activity.minus(self.b[i])
    }

    /// u − x − s for each boxed column, if the iterate is in double-double.
    pub fn bound_residuals(&self, Iterate { x, low, .. }: &Iterate) -> Option<impl Iterator<Item = f64>> {
        let (low, data) = low.as_ref().zip(self.low.as_ref())?;
        let value = |k: usize| DoubleDouble { high: x[k], low: low.x[k] };
        let uppers = self.upper.iter().zip(&data.upper).map(|(&high, &low)| DoubleDouble { high, low });
        Some(uppers.zip(self.boxed().zip(self.columns()..)).map(move |(u, (j, s))| (u - value(j) - value(s)).high))
    }
}
