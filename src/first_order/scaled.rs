//! A linear program in the units and the order that the steps work in.

use super::sliced::{LANES, Lanes, Sliced, by_length, gatherable};
use crate::linalg::Csc;
use crate::linalg::vector::{inverse, larger, norm};
use crate::model::Problem;

const RUIZ_PASSES: usize = 10;

/// The columns with their values, or the rows with their duals. Padding is fixed at zero.
pub struct Side {
    /// The rows or columns of the scaled A.
    pub vectors: Sliced,
    /// The problem's number of each row or column.
    order: Vec<u32>,
    /// One of this side's values here is this much in the problem; and so is one of its residuals.
    pub unit: Vec<f64>,
    pub residual_unit: Vec<f64>,
    pub lower: Vec<Lanes>,
    pub upper: Vec<Lanes>,
}

pub struct Scaled {
    pub columns: Side,
    pub rows: Side,
    pub cost: Vec<Lanes>,
    /// The problem's objective is this times the one here, plus the constant.
    pub objective_unit: f64,
    pub constant: f64,
}

/// `value(k)` for each row or column in this order.
fn laid_out(order: &[u32], value: impl Fn(usize) -> f64) -> Vec<Lanes> {
    order
        .chunks(LANES)
        .map(|vectors| std::array::from_fn(|k| vectors.get(k).map_or(0.0, |&k| value(k as usize))))
        .collect()
}

impl Side {
    /// A vector of the problem's, as one that the other side's rows or columns can multiply.
    pub fn adopt(&self, values: Option<&[f64]>) -> Vec<Lanes> {
        let mut adopted = gatherable(self.order.len());
        for ((out, &k), unit) in adopted.as_flattened_mut().iter_mut().zip(&self.order).zip(&self.unit) {
            *out = values.map_or(0.0, |values| values[k as usize] / unit);
        }
        adopted
    }

    pub fn recover(&self, values: &[Lanes]) -> Vec<f64> {
        let mut recovered = vec![0.0; self.order.len()];
        for ((value, &k), unit) in values.as_flattened().iter().zip(&self.order).zip(&self.unit) {
            recovered[k as usize] = value * unit;
        }
        recovered
    }
}

impl Scaled {
    /// Equilibrates A so that its norm is at most one, and brings the costs and the rows' bounds to length one.
    pub fn new(problem: &Problem) -> Self {
        let (a, by_row) = (&problem.a, problem.a.transposed());
        let (row_scale, column_scale) = equilibration(a);
        let length = |values: Vec<f64>| Some(norm(&values)).filter(|&length| length > 0.0).unwrap_or(1.0);
        let cost_size = length(problem.cost.iter().zip(&column_scale).map(|(cost, scale)| cost * scale).collect());
        let side = |i: usize| row_scale[i] * nearer_bound(problem.row_lower[i], problem.row_upper[i]);
        let side_size = length((0..problem.rows()).map(side).collect());

        let (column_order, row_order) = (by_length(a), by_length(&by_row));
        let in_order = |order: &[u32], value: &dyn Fn(usize) -> f64| order.iter().map(|&k| value(k as usize)).collect();
        let columns = Side {
            vectors: Sliced::new(a, &column_order, &inverse(&row_order), |i, j| row_scale[i] * column_scale[j]),
            unit: in_order(&column_order, &|j| column_scale[j] * side_size),
            residual_unit: in_order(&column_order, &|j| cost_size / column_scale[j]),
            lower: laid_out(&column_order, |j| problem.lower[j] / (column_scale[j] * side_size)),
            upper: laid_out(&column_order, |j| problem.upper[j] / (column_scale[j] * side_size)),
            order: column_order,
        };
        let rows = Side {
            vectors: Sliced::new(&by_row, &row_order, &inverse(&columns.order), |j, i| row_scale[i] * column_scale[j]),
            unit: in_order(&row_order, &|i| row_scale[i] * cost_size),
            residual_unit: in_order(&row_order, &|i| side_size / row_scale[i]),
            lower: laid_out(&row_order, |i| problem.row_lower[i] * row_scale[i] / side_size),
            upper: laid_out(&row_order, |i| problem.row_upper[i] * row_scale[i] / side_size),
            order: row_order,
        };
        let cost = laid_out(&columns.order, |j| problem.cost[j] * column_scale[j] / cost_size);
        Self { columns, rows, cost, objective_unit: cost_size * side_size, constant: problem.constant }
    }
}

/// The size of a row's right-hand side. The further of two bounds may only stand for "very much".
fn nearer_bound(lower: f64, upper: f64) -> f64 {
    Some(lower.abs().min(upper.abs())).filter(|size| size.is_finite()).unwrap_or(0.0)
}

/// Factors for the rows and the columns: Ruiz's passes by the largest entries, and then one by their
/// sums (Pock and Chambolle).
fn equilibration(a: &Csc) -> (Vec<f64>, Vec<f64>) {
    let (mut rows, mut columns) = (vec![1.0; a.rows], vec![1.0; a.columns()]);
    for _ in 0..RUIZ_PASSES {
        if divide_by_roots(a, &mut rows, &mut columns, larger) < 1.1 {
            break;
        }
    }
    divide_by_roots(a, &mut rows, &mut columns, |sum, size| sum + size);
    (rows, columns)
}

/// Divides each row or column by the root of its magnitudes, as `gather` joins them. Returns how far from one any was.
fn divide_by_roots(a: &Csc, rows: &mut [f64], columns: &mut [f64], gather: impl Fn(f64, f64) -> f64) -> f64 {
    let (mut of_rows, mut furthest) = (vec![0.0; rows.len()], 1.0);
    let mut divide = |scale: &mut f64, size: f64| {
        if size > 0.0 {
            (*scale, furthest) = (*scale / size.sqrt(), larger(furthest, larger(size, 1.0 / size)));
        }
    };
    for (j, scale) in columns.iter_mut().enumerate() {
        let mut of_column = 0.0;
        for (i, value) in a.column(j) {
            let size = value.abs() * rows[i] * *scale;
            (of_column, of_rows[i]) = (gather(of_column, size), gather(of_rows[i], size));
        }
        divide(scale, of_column);
    }
    rows.iter_mut().zip(of_rows).for_each(|(scale, size)| divide(scale, size));
    furthest
}
