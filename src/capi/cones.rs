//! The calls that add cones and quadratic rows to a model, and read them back.

use super::constants::{CERNE_CONE_EXPONENTIAL, CERNE_CONE_POWER, CERNE_CONE_ROTATED, CERNE_CONE_SECOND_ORDER};
use super::convert::{self, array, from_base, put};
use super::guard::lend;
use super::handles::cerne_model;
use super::matrix::Matrix;
use super::model::{changing, indices, reading};
use crate::cones::{Cone, Cones};
use crate::model::{Error, Result};
use libc::c_char;
use serde_json::json;
use std::mem::MaybeUninit;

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

/// The cones and the quadratic rows, as lent text in JSON, with indices from the index base. Each of
/// "row_cones" and "column_cones" is a list of [CERNE_CONE constant, alpha, [members]], and
/// "quadratic_rows" is a list of [row, [[i, j, value], ...]] with both triangles.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_nonlinear(
    model: Option<&cerne_model>,
    text: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    reading(model, |model| {
        let (parts, base) = (&model.nonlinear, model.base);
        let describe = |(cone, members): (Cone, &[u32])| {
            let alpha = if let Cone::Power(alpha) = cone { alpha } else { 0.0 };
            let code = (CERNE_CONE_SECOND_ORDER..=CERNE_CONE_POWER)
                .find(|&code| cone_of(code, alpha).is_ok_and(|it| it == cone));
            json!([code, alpha, Vec::from_iter(members.iter().map(|&k| k as usize + base))])
        };
        let cones = |cones: &Cones| Vec::from_iter(cones.iter().map(describe));
        let rows = parts.quadratic_rows.iter().map(|(&row, quadratic)| {
            json!([
                row as usize + base,
                Vec::from_iter(quadratic.triplets().map(|(i, j, value)| (i + base, j + base, value)))
            ])
        });
        let (row_cones, column_cones, rows) =
            (cones(&parts.row_cones), cones(&parts.column_cones), Vec::from_iter(rows));
        let object = json!({ "row_cones": row_cones, "column_cones": column_cones, "quadratic_rows": rows });
        put("text", text, lend(&object.to_string()))
    })
}
