//! Whether Q is positive semidefinite.

use crate::linalg::ldl::{Assembly, Factor, Pivoting, Symbolic};
use crate::linalg::ordering::{self, Graph, Ordering};
use crate::linalg::{Control, Csc, Halt};
use std::sync::Arc;

/// With a unit diagonal, an eigenvalue this far below zero is taken for the rounding of the data.
const SHIFT: f64 = 1e-7;

/// A column at which Q shows negative curvature, if there is one.
pub fn concave_column(q: &Csc, control: &Control) -> Result<Option<usize>, Halt> {
    let size = q.columns();
    let diagonal: Vec<f64> = (0..size).map(|j| q.diagonal(j)).collect();
    if let Some(j) = (0..size).find(|&j| q.length(j) > 0 && diagonal[j] <= 0.0) {
        return Ok(Some(j));
    }
    let dominant = |j: usize| q.values(j).iter().map(|value| value.abs()).sum::<f64>() <= (2.0 + SHIFT) * diagonal[j];
    if (0..size).all(dominant) {
        return Ok(None);
    }
    let _claim = control.memory.claim(4 * q.bytes(), "the test of convexity")?;
    let (no_columns, no_rows) = (Csc::zero(size, 0), Csc::zero(0, size));
    let graph = Graph::of_sum(q, &no_columns, &no_rows, control)?;
    let symbolic = Arc::new(Symbolic::new(&graph, &ordering::first(&graph, Ordering::Auto, control)?, control)?);
    let mut matrix = Assembly::new(q, &no_rows, &symbolic.order, &symbolic.step);
    let shift = |&j: &u32| if diagonal[j as usize] > 0.0 { SHIFT * diagonal[j as usize] } else { 1.0 };
    matrix.diagonal = symbolic.order.iter().map(shift).collect();
    let mut factor = Factor::new(symbolic.clone(), Pivoting::exact(size), control)?;
    factor.compute(&matrix, control)?;
    Ok(factor.replaced.first().map(|&column| symbolic.order[column as usize] as usize))
}
