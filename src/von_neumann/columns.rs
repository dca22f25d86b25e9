//! The matrix P of a hull problem, seen one column or one product at a time.

use crate::linalg::Csc;

pub trait Columns {
    fn rows(&self) -> usize;
    fn count(&self) -> usize;
    /// Calls `visit(row, value)` for the entries of column j, which has any length.
    fn for_each_entry(&self, j: usize, visit: impl FnMut(usize, f64));
    /// out ← Pᵀb
    fn products(&self, b: &[f64], out: &mut [f64]);
    /// sum ← sum + Pw
    fn add_combination(&self, weights: &[f64], sum: &mut [f64]);
    /// The column that is the negative of column j by construction, if any.
    fn opposite(&self, _j: usize) -> Option<usize> {
        None
    }

    /// The length of each column. Squares that would overflow or vanish are avoided.
    fn norms(&self) -> Vec<f64> {
        let norm = |j: usize| {
            let (mut largest, mut squares) = (0.0f64, 0.0);
            self.for_each_entry(j, |_, value| largest = largest.max(value.abs()));
            self.for_each_entry(j, |_, value| squares += (value / largest).powi(2));
            if largest >= f64::MIN_POSITIVE { largest * squares.sqrt() } else { 0.0 }
        };
        (0..self.count()).map(norm).collect()
    }
}

impl Columns for Csc {
    fn rows(&self) -> usize {
        self.rows
    }

    fn count(&self) -> usize {
        self.columns()
    }

    fn for_each_entry(&self, j: usize, mut visit: impl FnMut(usize, f64)) {
        self.column(j).for_each(|(i, value)| visit(i, value));
    }

    fn products(&self, b: &[f64], out: &mut [f64]) {
        out.iter_mut().enumerate().for_each(|(j, out)| *out = self.dot_column(j, b));
    }

    fn add_combination(&self, weights: &[f64], sum: &mut [f64]) {
        let used = weights.iter().enumerate().filter(|column| *column.1 != 0.0);
        used.for_each(|(j, &weight)| self.add_column(j, weight, sum));
    }
}
