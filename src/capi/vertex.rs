//! Basis files, ranges, conflicts and relaxations.

use super::constants::{bound_code, status_code};
use super::convert::{array, copy_out, count, file, present, put};
use super::guard::guard;
use super::handles::{cerne_model, cerne_solution};
use super::options::{cerne_options, or_defaults};
use super::solution::{held, solved};
use crate::Weights;
use crate::model::{Bound, Result, Solution, validate};
use libc::c_char;
use std::mem::MaybeUninit;

/// Replaces the solution by the basis in an MPS basis file, as a start for cerne_solve_from. The
/// names are those of `model`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_read_basis(
    solution: Option<&mut cerne_solution>,
    model: Option<&cerne_model>,
    path: *const c_char,
) -> i32 {
    guard(|| {
        // SAFETY: the header's promise for strings.
        let (solution, path) = (present("solution", solution)?, unsafe { file(path) }?);
        Solution::read_basis(&present("model", model)?.0, path).map(|read| solution.0 = read)
    })
}

/// Writes the basis in the MPS basis format, with the names of `model`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_write_basis(
    solution: Option<&cerne_solution>,
    model: Option<&cerne_model>,
    path: *const c_char,
) -> i32 {
    // SAFETY: the header's promise for strings.
    guard(|| present("solution", solution)?.0.write_basis(&present("model", model)?.0, unsafe { file(path) }?))
}

/// # Safety
/// `least` and `most` are NULL or valid for `length` writes.
unsafe fn copy_ranges(ranges: &Option<Vec<(f64, f64)>>, length: i32, least: *mut f64, most: *mut f64) -> Result<()> {
    let ranges = held("ranges, which take an optimal basis and ranging=on", ranges)?;
    let (lower_ends, upper_ends): (Vec<f64>, Vec<f64>) = ranges.iter().copied().unzip();
    present("most", (length == 0 || !most.is_null()).then_some(()))?;
    // SAFETY: the promise is passed on.
    unsafe { copy_out("least", &lower_ends, least, length).and_then(|()| copy_out("most", &upper_ends, most, length)) }
}

/// After ranging=on, the least and the most that each cost can be, by itself, with the basis still
/// optimal. An end that is open is infinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_cost_ranges(
    solution: Option<&cerne_solution>,
    columns: i32,
    least: *mut f64,
    most: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(solution, |solution| unsafe { copy_ranges(&solution.cost_ranges, columns, least, most) })
}

/// Likewise for the right-hand side of each row: the bound that it is nearest to, or both bounds
/// of an equation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_rhs_ranges(
    solution: Option<&cerne_solution>,
    rows: i32,
    least: *mut f64,
    most: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(solution, |solution| unsafe { copy_ranges(&solution.rhs_ranges, rows, least, most) })
}

fn codes(members: &[(usize, Bound)], length: usize) -> Vec<i32> {
    let mut codes = vec![0; length];
    members.iter().for_each(|&(k, bound)| codes[k] |= bound_code(bound));
    codes
}

/// Finds bounds of rows and columns that no point meets together. Each entry becomes 0, or the sum
/// of the CERNE_CONFLICT constants of its bounds that take part. A feasible model is an error.
///
/// `status` is CERNE_STATUS_INFEASIBLE if the set is irreducible. Otherwise it says what stopped the
/// search, and the set is the smallest so far: empty if the model has not been shown to be infeasible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_find_conflict(
    model: Option<&cerne_model>,
    options: Option<&cerne_options>,
    status: Option<&mut MaybeUninit<i32>>,
    rows: i32,
    row_bounds: *mut i32,
    columns: i32,
    column_bounds: *mut i32,
) -> i32 {
    guard(|| {
        let (model, status) = (&present("model", model)?.0, present("status", status)?);
        let outputs = [
            ("row_bounds", row_bounds, rows, model.rows()),
            ("column_bounds", column_bounds, columns, model.columns()),
        ];
        for (what, buffer, length, expected) in outputs {
            validate::length(what, count(what, length)?, expected)?;
            present(what, (expected == 0 || !buffer.is_null()).then_some(()))?;
        }
        let conflict = crate::find_conflict(model, &or_defaults(options))?;
        for ((what, buffer, length, expected), members) in outputs.into_iter().zip([&conflict.rows, &conflict.columns])
        {
            // SAFETY: the header's promise for arrays.
            unsafe { copy_out(what, &codes(members, expected), buffer, length) }?;
        }
        put("status", Some(status), status_code(conflict.status))
    })
}

/// Moves bounds of the model's rows and columns outward, by the least weighted sum that makes it
/// feasible. There is a weight for each row, and for each bound of each column; CERNE_INFINITY holds a
/// bound where it is. The objective plays no part.
///
/// Only with CERNE_STATUS_OPTIMAL has the model changed, and `total` is then that sum. With
/// CERNE_STATUS_INFEASIBLE, the bounds that are held conflict by themselves.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_relax(
    model: Option<&mut cerne_model>,
    options: Option<&cerne_options>,
    status: Option<&mut MaybeUninit<i32>>,
    total: Option<&mut MaybeUninit<f64>>,
    rows: i32,
    row_weights: *const f64,
    columns: i32,
    lower_weights: *const f64,
    upper_weights: *const f64,
) -> i32 {
    guard(|| {
        let (model, status, total) =
            (&mut present("model", model)?.0, present("status", status)?, present("total", total)?);
        // SAFETY: the header's promise for arrays.
        let list = |what: &str, weights, length| unsafe { array(what, weights, length) }.map(<[f64]>::to_vec);
        let weights = Weights {
            rows: list("row_weights", row_weights, rows)?,
            lower: list("lower_weights", lower_weights, columns)?,
            upper: list("upper_weights", upper_weights, columns)?,
        };
        let relaxation = crate::relax(model, &or_defaults(options), &weights)?;
        status.write(status_code(relaxation.status));
        total.write(relaxation.total);
        *model = relaxation.model;
        Ok(())
    })
}
