//! The calls that change costs and bounds at a list of indices.

use super::constants::bound_code;
use super::convert::{array, from_base};
use super::handles::cerne_model;
use super::model::changing;
use crate::model::{Bound, Error, Result};

fn side_of(code: i32) -> Result<Bound> {
    let found = [Bound::Lower, Bound::Upper].into_iter().find(|&side| bound_code(side) == code);
    found.ok_or_else(|| Error::Argument(format!("the side is {code}; it must be CERNE_LOWER or CERNE_UPPER")))
}

fn from_zero(indices: &[i32], base: usize) -> impl Iterator<Item = usize> + Clone {
    indices.iter().map(move |&index| from_base(index, base))
}

/// Sets the costs of `count` columns, given in any order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_costs_at(
    model: Option<&mut cerne_model>,
    count: i32,
    columns: *const i32,
    costs: *const f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    changing(model, |model| unsafe {
        model.change_costs(from_zero(array("columns", columns, count)?, model.base), array("costs", costs, count)?)
    })
}

/// Sets one bound of `count` columns, and leaves the other. `side` is CERNE_LOWER or CERNE_UPPER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_column_bounds_at(
    model: Option<&mut cerne_model>,
    side: i32,
    count: i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    changing(model, |model| {
        // SAFETY: the header's promise for arrays.
        let (columns, values) = unsafe { (array("columns", columns, count)?, array("values", values, count)?) };
        model.change_column_bounds(side_of(side)?, from_zero(columns, model.base), values)
    })
}

/// The same for rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_row_bounds_at(
    model: Option<&mut cerne_model>,
    side: i32,
    count: i32,
    rows: *const i32,
    values: *const f64,
) -> i32 {
    changing(model, |model| {
        // SAFETY: the header's promise for arrays.
        let (rows, values) = unsafe { (array("rows", rows, count)?, array("values", values, count)?) };
        model.change_row_bounds(side_of(side)?, from_zero(rows, model.base), values)
    })
}
