//! The calls that add cones and quadratic rows to a model.

use super::constants::{CERNE_CONE_EXPONENTIAL, CERNE_CONE_POWER, CERNE_CONE_ROTATED, CERNE_CONE_SECOND_ORDER};
use super::convert::{self, array, from_base};
use super::handles::cerne_model;
use super::matrix::Matrix;
use super::model::{changing, indices};
use crate::cones::Cone;
use crate::model::{Error, Result};

fn cone_of(code: i32, alpha: f64) -> Result<Cone> {
    match code {
        CERNE_CONE_SECOND_ORDER => Ok(Cone::SecondOrder),
        CERNE_CONE_ROTATED => Ok(Cone::Rotated),
        CERNE_CONE_EXPONENTIAL => Ok(Cone::Exponential),
        CERNE_CONE_POWER => Ok(Cone::Power(alpha)),
        _ => Err(Error::Argument(format!("the cone is {code}; it must be one of the CERNE_CONE constants"))),
    }
}

/// Appends `count` rows, and asks that each run of `dimension` entries of Ax + constants lie in a cone.
/// The matrix A has the new rows only, and the model's columns. Only a power cone uses `alpha`.
/// The duals of these rows are those of the cones. Each row has minus its constant for a lower
/// bound, which cerne_model_set_row_bounds can change, and no upper bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_add_cones(
    model: Option<&mut cerne_model>,
    cone: i32,
    alpha: f64,
    dimension: i32,
    count: i32,
    constants: *const f64,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the header's promises for arrays and matrices.
    changing(model, |model| unsafe {
        let (constants, matrix) =
            (array("constants", constants, count)?, Matrix { layout, entries, rows, columns, values });
        let entries = matrix.triplets((constants.len(), model.columns()), model.base)?;
        model.append_cones(cone_of(cone, alpha)?, convert::count("the cone", dimension)?, entries, constants)
    })
}

/// Asks that each run of `dimension` among these `count` columns lie in a cone, as well as within their
/// bounds. The duals of the cones are part of the reduced costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_add_column_cones(
    model: Option<&mut cerne_model>,
    cone: i32,
    alpha: f64,
    dimension: i32,
    count: i32,
    columns: *const i32,
) -> i32 {
    changing(model, |model| {
        // SAFETY: the header's promise for arrays.
        let columns = unsafe { indices("columns", columns, count, model.base) }?;
        model.add_column_cones(cone_of(cone, alpha)?, convert::count("the cone", dimension)?, &columns)
    })
}

/// Makes a row a'x + x'Qx/2. Q is symmetric: give either triangle, or both. No entries make the row
/// linear again. A solve refuses a row that is not convex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_row_quadratic(
    model: Option<&mut cerne_model>,
    row: i32,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    let matrix = Matrix { layout, entries, rows, columns, values };
    changing(model, |model| {
        // SAFETY: the header's promise for matrices.
        let entries = unsafe { matrix.triplets((model.columns(), model.columns()), model.base) }?;
        model.replace_row_quadratic(from_base(row, model.base), entries)
    })
}
