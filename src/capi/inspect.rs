//! The calls that read a `cerne_model` back.

use super::constants::sense_code;
use super::convert::{copy_out, from_base, offer, put, text};
use super::guard::lend;
use super::handles::cerne_model;
use super::model::{reading, run};
use crate::linalg::Csc;
use crate::model::{Result, validate};
use libc::c_char;
use std::mem::MaybeUninit;

/// The numbers of rows, of columns, of entries in A, and of entries in both triangles of Q.
/// Any of the four may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_size(
    model: Option<&cerne_model>,
    rows: Option<&mut MaybeUninit<i32>>,
    columns: Option<&mut MaybeUninit<i32>>,
    entries: Option<&mut MaybeUninit<i32>>,
    quadratic_entries: Option<&mut MaybeUninit<i32>>,
) -> i32 {
    reading(model, |model| {
        let sizes = [model.rows(), model.columns(), model.entries(), model.numbers.vectors().q.entries()];
        [rows, columns, entries, quadratic_entries]
            .into_iter()
            .zip(sizes)
            .for_each(|(out, size)| offer(out, size as i32));
        Ok(())
    })
}

/// CERNE_MINIMIZE or CERNE_MAXIMIZE.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_sense(model: Option<&cerne_model>, sense: Option<&mut MaybeUninit<i32>>) -> i32 {
    reading(model, |model| put("sense", sense, sense_code(model.sense())))
}

/// The objective's constant term.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_constant(
    model: Option<&cerne_model>,
    constant: Option<&mut MaybeUninit<f64>>,
) -> i32 {
    reading(model, |model| put("constant", constant, model.constant()))
}

/// The costs of all `count` columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_costs(model: Option<&cerne_model>, count: i32, costs: *mut f64) -> i32 {
    // SAFETY: the header's promise for arrays.
    reading(model, |model| unsafe { copy_out("costs", model.costs(), costs, count) })
}

/// # Safety
/// The header's promise for arrays.
unsafe fn copy_bounds(bounds: (&[f64], &[f64]), count: i32, lower: *mut f64, upper: *mut f64) -> Result<()> {
    // SAFETY: the promise is passed on.
    unsafe { copy_out("lower", bounds.0, lower, count).and_then(|()| copy_out("upper", bounds.1, upper, count)) }
}

/// The bounds of all `count` columns. An infinite one comes back as HUGE_VAL or its negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_column_bounds(
    model: Option<&cerne_model>,
    count: i32,
    lower: *mut f64,
    upper: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    reading(model, |model| unsafe { copy_bounds(model.column_bounds(), count, lower, upper) })
}

/// The bounds of all `count` rows. An infinite one comes back as HUGE_VAL or its negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_row_bounds(
    model: Option<&cerne_model>,
    count: i32,
    lower: *mut f64,
    upper: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    reading(model, |model| unsafe { copy_bounds(model.row_bounds(), count, lower, upper) })
}

/// The costs of `count` columns from `first`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_costs_from(
    model: Option<&cerne_model>,
    first: i32,
    count: i32,
    costs: *mut f64,
) -> i32 {
    reading(model, |model| {
        let run = run("column", first, count, model.columns(), model.base)?;
        // SAFETY: the header's promise for arrays.
        unsafe { copy_out("costs", &model.costs()[run], costs, count) }
    })
}

/// The bounds of `count` columns from `first`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_column_bounds_from(
    model: Option<&cerne_model>,
    first: i32,
    count: i32,
    lower: *mut f64,
    upper: *mut f64,
) -> i32 {
    reading(model, |model| {
        let (run, all) = (run("column", first, count, model.columns(), model.base)?, model.column_bounds());
        // SAFETY: the header's promise for arrays.
        unsafe { copy_bounds((&all.0[run.clone()], &all.1[run]), count, lower, upper) }
    })
}

/// The bounds of `count` rows from `first`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_row_bounds_from(
    model: Option<&cerne_model>,
    first: i32,
    count: i32,
    lower: *mut f64,
    upper: *mut f64,
) -> i32 {
    reading(model, |model| {
        let (run, all) = (run("row", first, count, model.rows(), model.base)?, model.row_bounds());
        // SAFETY: the header's promise for arrays.
        unsafe { copy_bounds((&all.0[run.clone()], &all.1[run]), count, lower, upper) }
    })
}

/// For `count` columns from `first`: 1 if integer, and 0 if continuous.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_integrality(
    model: Option<&cerne_model>,
    first: i32,
    count: i32,
    integrality: *mut i32,
) -> i32 {
    reading(model, |model| {
        let columns = run("column", first, count, model.columns(), model.base)?;
        let marks = columns.map(|j| model.is_integer(j).map(i32::from)).collect::<Result<Vec<_>>>()?;
        // SAFETY: the header's promise for arrays.
        unsafe { copy_out("integrality", &marks, integrality, count) }
    })
}

/// One entry of A; 0 if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_coefficient(
    model: Option<&cerne_model>,
    row: i32,
    column: i32,
    value: Option<&mut MaybeUninit<f64>>,
) -> i32 {
    reading(model, |model| {
        put("value", value, model.coefficient(from_base(row, model.base), from_base(column, model.base))?)
    })
}

/// # Safety
/// The header's promise for arrays.
unsafe fn copy_line(
    line: Vec<(usize, f64)>,
    base: usize,
    entries: i32,
    indices: (&str, *mut i32),
    values: *mut f64,
) -> Result<()> {
    let (index_of, value_of): (Vec<i32>, Vec<f64>) =
        line.into_iter().map(|(k, value)| ((k + base) as i32, value)).unzip();
    // SAFETY: the promise is passed on.
    unsafe {
        copy_out(indices.0, &index_of, indices.1, entries).and_then(|()| copy_out("values", &value_of, values, entries))
    }
}

/// The number of entries in one column of A.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_column_length(
    model: Option<&cerne_model>,
    column: i32,
    length: Option<&mut MaybeUninit<i32>>,
) -> i32 {
    reading(model, |model| put("length", length, model.column(from_base(column, model.base))?.len() as i32))
}

/// The entries of one column of A, with their rows ascending.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_column(
    model: Option<&cerne_model>,
    column: i32,
    entries: i32,
    rows: *mut i32,
    values: *mut f64,
) -> i32 {
    reading(model, |model| {
        let line = model.column(from_base(column, model.base))?;
        // SAFETY: the header's promise for arrays.
        unsafe { copy_line(line, model.base, entries, ("rows", rows), values) }
    })
}

/// The number of entries in one row of A.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_row_length(
    model: Option<&cerne_model>,
    row: i32,
    length: Option<&mut MaybeUninit<i32>>,
) -> i32 {
    reading(model, |model| put("length", length, model.row(from_base(row, model.base))?.len() as i32))
}

/// The entries of one row of A, with their columns ascending.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_row(
    model: Option<&cerne_model>,
    row: i32,
    entries: i32,
    columns: *mut i32,
    values: *mut f64,
) -> i32 {
    reading(model, |model| {
        let line = model.row(from_base(row, model.base))?;
        // SAFETY: the header's promise for arrays.
        unsafe { copy_line(line, model.base, entries, ("columns", columns), values) }
    })
}

/// # Safety
/// The header's promise for arrays.
unsafe fn copy_triplets(
    matrix: &Csc,
    base: usize,
    entries: i32,
    rows: *mut i32,
    columns: *mut i32,
    values: *mut f64,
) -> Result<()> {
    validate::size(0, 0, matrix.entries())?;
    let (row_of, column_of): (Vec<i32>, Vec<i32>) =
        matrix.triplets().map(|(i, j, _)| ((i + base) as i32, (j + base) as i32)).unzip();
    // SAFETY: the promise is passed on.
    unsafe {
        copy_out("rows", &row_of, rows, entries)?;
        copy_out("columns", &column_of, columns, entries)?;
        copy_out("values", &matrix.value, values, entries)
    }
}

/// All the entries of A as triplets, column by column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_matrix(
    model: Option<&cerne_model>,
    entries: i32,
    rows: *mut i32,
    columns: *mut i32,
    values: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    reading(model, |model| unsafe { copy_triplets(&model.problem().a, model.base, entries, rows, columns, values) })
}

/// All the entries of Q, in both triangles, as triplets, column by column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_get_quadratic(
    model: Option<&cerne_model>,
    entries: i32,
    rows: *mut i32,
    columns: *mut i32,
    values: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    reading(model, |model| unsafe { copy_triplets(&model.problem().q, model.base, entries, rows, columns, values) })
}

/// The name of a column, as lent text.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_column_name(
    model: Option<&cerne_model>,
    column: i32,
    name: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    reading(model, |model| put("name", name, lend(&model.column_name(from_base(column, model.base))?)))
}

/// The name of a row, as lent text.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_row_name(
    model: Option<&cerne_model>,
    row: i32,
    name: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    reading(model, |model| put("name", name, lend(&model.row_name(from_base(row, model.base))?)))
}

/// The column that has this name, its default name included. It is an error if none has, or two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_find_column(
    model: Option<&cerne_model>,
    name: *const c_char,
    column: Option<&mut MaybeUninit<i32>>,
) -> i32 {
    reading(model, |model| {
        // SAFETY: the header's promise for strings.
        put("column", column, (model.find_column(unsafe { text("name", name) }?)? + model.base) as i32)
    })
}

/// The row that has this name, its default name included. It is an error if none has, or two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_find_row(
    model: Option<&cerne_model>,
    name: *const c_char,
    row: Option<&mut MaybeUninit<i32>>,
) -> i32 {
    // SAFETY: the header's promise for strings.
    reading(model, |model| put("row", row, (model.find_row(unsafe { text("name", name) }?)? + model.base) as i32))
}

/// What cerne_model_read had to assume or leave out, a line each, as lent text. Often "".
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_warnings(
    model: Option<&cerne_model>,
    warnings: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    reading(model, |model| put("warnings", warnings, lend(&model.warnings().join("\n"))))
}
