//! `cerne_model`

use super::constants::sense_code;
use super::convert::{array, copy_out, count, file, from_base, index_base, offer, present, put, text};
use super::guard::{free, guard, lend};
use super::matrix::Matrix;
use crate::linalg::Csc;
use crate::model::{Error, Model, Network, Result, Sense, validate};
use libc::c_char;
use std::mem::MaybeUninit;

/// Minimize or maximize x'Qx/2 + c'x + constant, with bounds on Ax and on x.
#[derive(Default)]
pub struct cerne_model(pub(super) Model);

fn reading(model: Option<&cerne_model>, body: impl FnOnce(&Model) -> Result<()>) -> i32 {
    guard(|| body(&present("model", model)?.0))
}

fn changing(model: Option<&mut cerne_model>, body: impl FnOnce(&mut Model) -> Result<()>) -> i32 {
    guard(|| body(&mut present("model", model)?.0))
}

/// The run of `length` rows or columns from the caller's `first`, among `size`.
fn run(kind: &str, first: i32, length: i32, size: usize, base: usize) -> Result<std::ops::Range<usize>> {
    let (first, length) = (from_base(first, base), count("the arrays", length)?);
    if length == 0 {
        return Ok(0..0);
    }
    validate::index(kind, first, size, base)?;
    validate::index(kind, first + length - 1, size, base).map(|()| first..first + length)
}

/// A model with no rows and no columns, which minimizes and has index base 0.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_new() -> Box<cerne_model> {
    Box::default()
}

/// Frees a model. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_free(model: Option<Box<cerne_model>>) {
    free(model);
}

/// Makes the indices and starts in later calls on this model count from `base`, 0 or 1.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_set_index_base(model: Option<&mut cerne_model>, base: i32) -> i32 {
    changing(model, |model| index_base(base).map(|base| model.base = base))
}

/// Replaces the model by a file's: MPS, QPS or DIMACS minimum-cost flow, plain or gzipped.
/// See cerne_model_get_warnings afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_read(model: Option<&mut cerne_model>, path: *const c_char) -> i32 {
    // SAFETY: the header's promise for strings.
    changing(model, |model| Model::read(unsafe { file(path) }?).map(|read| *model = Model { base: model.base, ..read }))
}

/// Writes free MPS, gzipped if the path ends in ".gz". A failure leaves an older file whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_write(model: Option<&cerne_model>, path: *const c_char) -> i32 {
    // SAFETY: the header's promise for strings.
    reading(model, |model| model.write(unsafe { file(path) }?))
}

/// Appends `count` columns. The matrix has the model's rows and the new columns only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_add_columns(
    model: Option<&mut cerne_model>,
    count: i32,
    costs: *const f64,
    lower: *const f64,
    upper: *const f64,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the header's promises for arrays and matrices.
    changing(model, |model| unsafe {
        let (costs, lower, upper) =
            (array("costs", costs, count)?, array("lower", lower, count)?, array("upper", upper, count)?);
        let matrix =
            Matrix { layout, entries, rows, columns, values }.compressed((model.rows(), costs.len()), model.base)?;
        model.append_columns(costs, lower, upper, Some(matrix))
    })
}

/// Appends `count` rows; equal bounds make an equation. The matrix has the new rows only, and the
/// model's columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_add_rows(
    model: Option<&mut cerne_model>,
    count: i32,
    lower: *const f64,
    upper: *const f64,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the header's promises for arrays and matrices.
    changing(model, |model| unsafe {
        let (lower, upper) = (array("lower", lower, count)?, array("upper", upper, count)?);
        let triplets =
            Matrix { layout, entries, rows, columns, values }.triplets((lower.len(), model.columns()), model.base)?;
        let matrix = (entries > 0).then(|| validate::matrix(lower.len(), model.columns(), &triplets, model.base));
        model.append_rows(lower, upper, matrix.transpose()?)
    })
}

/// Replaces A. The matrix has the model's rows and columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_matrix(
    model: Option<&mut cerne_model>,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    let matrix = Matrix { layout, entries, rows, columns, values };
    changing(model, |model| {
        // SAFETY: the header's promise for matrices.
        model.replace_matrix(unsafe { matrix.compressed((model.rows(), model.columns()), model.base) }?)
    })
}

/// Replaces Q, which is symmetric: give either triangle, or both. No entries make the model linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_quadratic(
    model: Option<&mut cerne_model>,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    let matrix = Matrix { layout, entries, rows, columns, values };
    changing(model, |model| {
        // SAFETY: the header's promise for matrices.
        model.replace_quadratic(unsafe { matrix.compressed((model.columns(), model.columns()), model.base) }?)
    })
}

/// Replaces the model by a minimum-cost flow problem, whose rows are the nodes and whose columns
/// are the arcs. A node's supply is its outflow less its inflow. With integer data the flows are
/// exactly integer, and the row duals are integer node potentials that prove them optimal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_network(
    model: Option<&mut cerne_model>,
    nodes: i32,
    supply: *const f64,
    arcs: i32,
    tail: *const i32,
    head: *const i32,
    lower: *const f64,
    upper: *const f64,
    costs: *const f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    changing(model, |model| unsafe {
        validate::size(count("supply", nodes)?, count("the arcs", arcs)?, 0)?;
        let ends = |what, nodes| {
            array(what, nodes, arcs)
                .map(|nodes| nodes.iter().map(|&node| from_base(node, model.base)).collect::<Vec<_>>())
        };
        let (supply, tail, head) = (array("supply", supply, nodes)?, &ends("tail", tail)?, &ends("head", head)?);
        let (lower, upper, costs) =
            (array("lower", lower, arcs)?, array("upper", upper, arcs)?, array("costs", costs, arcs)?);
        Model::from_network_numbered(&Network { supply, tail, head, lower, upper, costs }, model.base)
            .map(|network| *model = network)
    })
}

/// Sets CERNE_MINIMIZE or CERNE_MAXIMIZE.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_set_sense(model: Option<&mut cerne_model>, sense: i32) -> i32 {
    let known = [Sense::Minimize, Sense::Maximize].into_iter().find(|&known| sense_code(known) == sense);
    let unknown = || Error::Argument(format!("the sense is {sense}; it must be CERNE_MINIMIZE or CERNE_MAXIMIZE"));
    changing(model, |model| known.map(|sense| model.set_sense(sense)).ok_or_else(unknown))
}

/// Sets the objective's constant term.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_set_constant(model: Option<&mut cerne_model>, constant: f64) -> i32 {
    changing(model, |model| model.set_constant(constant))
}

/// Sets the costs of `count` columns from `first`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_costs(
    model: Option<&mut cerne_model>,
    first: i32,
    count: i32,
    costs: *const f64,
) -> i32 {
    changing(model, |model| {
        // SAFETY: the header's promise for arrays.
        let changes =
            run("column", first, count, model.columns(), model.base)?.zip(unsafe { array("costs", costs, count) }?);
        changes.clone().try_for_each(|(j, &cost)| model.checked_cost(j, cost).map(drop))?;
        changes.into_iter().try_for_each(|(j, &cost)| model.set_cost(j, cost))
    })
}

/// Checks every bound of a run before it sets any.
///
/// # Safety
/// `lower` and `upper` are NULL or as long as `run`.
unsafe fn set_bounds(
    model: &mut Model,
    kind: &str,
    run: std::ops::Range<usize>,
    lower: *const f64,
    upper: *const f64,
    set: fn(&mut Model, usize, f64, f64) -> Result<()>,
) -> Result<()> {
    let count = run.len() as i32;
    // SAFETY: the promise is passed on.
    let (lower, upper) = unsafe { (array("lower", lower, count)?, array("upper", upper, count)?) };
    let bounds = model.checked_bound_lists(kind, run.start, lower, upper)?;
    run.zip(bounds).try_for_each(|(k, (lower, upper))| set(model, k, lower, upper))
}

/// Sets the bounds of `count` columns from `first`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_column_bounds(
    model: Option<&mut cerne_model>,
    first: i32,
    count: i32,
    lower: *const f64,
    upper: *const f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    changing(model, |model| unsafe {
        let run = run("column", first, count, model.columns(), model.base)?;
        set_bounds(model, "column", run, lower, upper, Model::set_column_bounds)
    })
}

/// Sets the bounds of `count` rows from `first`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_row_bounds(
    model: Option<&mut cerne_model>,
    first: i32,
    count: i32,
    lower: *const f64,
    upper: *const f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    changing(model, |model| unsafe {
        let run = run("row", first, count, model.rows(), model.base)?;
        set_bounds(model, "row", run, lower, upper, Model::set_row_bounds)
    })
}

/// Names a column with any UTF-8 text. "" restores the default: C1, C2 and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_column_name(
    model: Option<&mut cerne_model>,
    column: i32,
    name: *const c_char,
) -> i32 {
    // SAFETY: the header's promise for strings.
    changing(model, |model| model.set_column_name(from_base(column, model.base), unsafe { text("name", name) }?))
}

/// Names a row with any UTF-8 text. "" restores the default: R1, R2 and so on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_row_name(
    model: Option<&mut cerne_model>,
    row: i32,
    name: *const c_char,
) -> i32 {
    // SAFETY: the header's promise for strings.
    changing(model, |model| model.set_row_name(from_base(row, model.base), unsafe { text("name", name) }?))
}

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
        let sizes = [model.rows(), model.columns(), model.problem.a.entries(), model.problem.q.entries()];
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
    reading(model, |model| unsafe { copy_triplets(&model.problem.a, model.base, entries, rows, columns, values) })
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
    reading(model, |model| unsafe { copy_triplets(&model.problem.q, model.base, entries, rows, columns, values) })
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

/// What cerne_model_read had to assume or leave out, a line each, as lent text. Often "".
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_get_warnings(
    model: Option<&cerne_model>,
    warnings: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    reading(model, |model| put("warnings", warnings, lend(&model.warnings().join("\n"))))
}
