//! Entries of A that are only what rounding has left of a zero.
//!
//! An entry of 5e-17 can put the exact optimum at an x of 1e18. The user wants the optimum of the model without it,
//! which the termination criteria accept if the entry does not matter there.

use crate::linalg::Csc;
use crate::linalg::rounding::DATA_ERROR;
use crate::linalg::vector::max_abs;
use crate::model::Problem;

/// The problem without the entries that are numerical zeros both in their row and in their column; `None` if it has
/// none.
pub fn without_numerical_zeros(problem: &Problem) -> Option<Problem> {
    let (a, least) = (&problem.a, DATA_ERROR * max_abs(&problem.a.value));
    if a.value.iter().all(|value| value.abs() >= least) {
        return None;
    }
    let (in_row, mut kept) = (a.largest_in_rows(), Csc::with_capacity(a.rows, a.entries()));
    for j in 0..a.columns() {
        let in_column = max_abs(a.values(j));
        kept.push_column(a.column(j).filter(|&(i, value)| value.abs() >= DATA_ERROR * in_column.min(in_row[i])));
    }
    (kept.entries() < a.entries()).then(|| Problem { a: kept, ..problem.clone() })
}
