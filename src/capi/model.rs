//! `cerne_model`, and the calls that change one.

use super::constants::sense_code;
use super::convert::{array, count, file, from_base, index_base, present, text};
use super::guard::{free, guard};
use super::handles::{cerne_model, cerne_solution};
use super::matrix::Matrix;
use super::options::{cerne_options, or_defaults};
use crate::model::{Error, Model, Network, Result, Sense, validate};
use libc::c_char;

pub fn reading(model: Option<&cerne_model>, body: impl FnOnce(&Model) -> Result<()>) -> i32 {
    guard(|| body(&present("model", model)?.0))
}

pub fn changing(model: Option<&mut cerne_model>, body: impl FnOnce(&mut Model) -> Result<()>) -> i32 {
    guard(|| body(&mut present("model", model)?.0))
}

/// The run of `length` rows or columns from the caller's `first`, among `size`.
pub fn run(kind: &str, first: i32, length: i32, size: usize, base: usize) -> Result<std::ops::Range<usize>> {
    let (first, length) = (from_base(first, base), count("the arrays", length)?);
    if length == 0 {
        return Ok(0..0);
    }
    validate::index(kind, first, size, base)?;
    validate::index(kind, first + length - 1, size, base).map(|()| first..first + length)
}

/// A model with no rows and no columns, which minimizes and has index base 0 (in Fortran, 1).
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_new() -> Box<cerne_model> {
    Box::default()
}

/// Frees a model. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_free(model: Option<Box<cerne_model>>) {
    free(model);
}

/// Replaces `target` by a copy of `source`, with its names and its index base.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_copy(target: *mut cerne_model, source: *const cerne_model) -> i32 {
    guard(|| {
        present("target", (!target.is_null()).then_some(()))?;
        // SAFETY: the header's promise for handles. The two may be one, so the borrows do not overlap.
        let source = &present("source", unsafe { source.as_ref() })?.0;
        validate::size(source.rows(), source.columns(), source.entries() + source.numbers.vectors().q.entries())?;
        let copy = source.clone();
        // SAFETY: as above; it is not NULL.
        unsafe { (*target).0 = copy };
        Ok(())
    })
}

/// Makes the indices and starts in later calls on this model count from `base`, 0 or 1.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_set_index_base(model: Option<&mut cerne_model>, base: i32) -> i32 {
    changing(model, |model| index_base(base).map(|base| model.base = base))
}

/// Replaces the model by a file's: MPS, QPS, CPLEX LP, CBF or DIMACS minimum-cost flow, plain or gzipped.
/// See cerne_model_get_warnings afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_read(model: Option<&mut cerne_model>, path: *const c_char) -> i32 {
    // SAFETY: the promise is passed on.
    unsafe { cerne_model_read_with(model, path, None) }
}

/// Like cerne_model_read, but takes from an MPS file the objective and the RHS, RANGES and BOUNDS sets that `options`
/// names. Only a PCx specifications file can name them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_read_with(
    model: Option<&mut cerne_model>,
    path: *const c_char,
    options: Option<&cerne_options>,
) -> i32 {
    changing(model, |model| {
        // SAFETY: the header's promise for strings.
        let read = Model::read_with(unsafe { file(path) }?, &or_defaults(options))?;
        *model = Model { base: model.base, ..read };
        Ok(())
    })
}

/// Writes CPLEX LP if the path ends in ".lp", CBF for ".cbf", and else free MPS; gzipped if it ends in ".gz". A failure
/// leaves an older file whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_write(model: Option<&cerne_model>, path: *const c_char) -> i32 {
    // SAFETY: the header's promise for strings.
    reading(model, |model| model.write(unsafe { file(path) }?))
}

/// Appends `count` columns. In the matrix, the row indices are the model's, and the column indices count from the
/// first new column.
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
        let matrix = Matrix { layout, entries, rows, columns, values };
        model.append_columns(costs, lower, upper, matrix.triplets((model.rows(), costs.len()), model.base)?)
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
        let matrix = Matrix { layout, entries, rows, columns, values };
        model.append_rows(lower, upper, matrix.triplets((lower.len(), model.columns()), model.base)?)
    })
}

/// # Safety
/// The header's promise for arrays.
pub unsafe fn indices(what: &str, indices: *const i32, count: i32, base: usize) -> Result<Vec<usize>> {
    // SAFETY: the promise is passed on.
    Ok(unsafe { array(what, indices, count) }?.iter().map(|&index| from_base(index, base)).collect())
}

/// Deletes `count` rows, given in any order; those after them move up. A cone goes with all its
/// rows, and cannot lose only some. If `start` is not NULL it
/// loses the same rows. It keeps its point and its basis, but then serves only as a start: read x from it first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_delete_rows(
    model: Option<&mut cerne_model>,
    count: i32,
    rows: *const i32,
    start: Option<&mut cerne_solution>,
) -> i32 {
    let start = start.map(|start| &mut start.0);
    // SAFETY: the header's promise for arrays.
    changing(model, |model| model.delete_rows(&unsafe { indices("rows", rows, count, model.base) }?, start))
}

/// Deletes `count` columns, from Q too. See cerne_model_delete_rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_delete_columns(
    model: Option<&mut cerne_model>,
    count: i32,
    columns: *const i32,
    start: Option<&mut cerne_solution>,
) -> i32 {
    let start = start.map(|start| &mut start.0);
    // SAFETY: the header's promise for arrays.
    changing(model, |model| model.delete_columns(&unsafe { indices("columns", columns, count, model.base) }?, start))
}

/// Sets one entry of A. Zero removes it.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_model_set_coefficient(
    model: Option<&mut cerne_model>,
    row: i32,
    column: i32,
    value: f64,
) -> i32 {
    changing(model, |model| model.set_coefficient(from_base(row, model.base), from_base(column, model.base), value))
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
        let ends = |what, nodes| indices(what, nodes, arcs, model.base);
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
        let costs = unsafe { array("costs", costs, count) };
        model.change_costs(run("column", first, count, model.columns(), model.base)?, costs?)
    })
}

/// Marks `count` columns from `first` as integer (1) or continuous (0). A solve refuses integer columns unless the
/// option "integers" is "relax".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_model_set_integrality(
    model: Option<&mut cerne_model>,
    first: i32,
    count: i32,
    integrality: *const i32,
) -> i32 {
    changing(model, |model| {
        let columns = run("column", first, count, model.columns(), model.base)?;
        // SAFETY: the header's promise for arrays.
        let mut changes = columns.zip(unsafe { array("integrality", integrality, count) }?);
        match changes.clone().find(|change| !matches!(change.1, 0 | 1)) {
            Some((j, mark)) => Err(Error::Argument(format!(
                "the integrality of column {} is {mark}; it must be 0 or 1",
                j + model.base
            ))),
            None => changes.try_for_each(|(j, &mark)| model.set_integer(j, mark == 1)),
        }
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
    let mut changes = run.zip(lower.iter().zip(upper));
    for (k, (&lower, &upper)) in changes.clone() {
        let bounds = model.checked_bounds(kind, k, lower, upper)?;
        if kind == "row" {
            model.check_cone_row(k, bounds)?;
        }
    }
    changes.try_for_each(|(k, (&lower, &upper))| set(model, k, lower, upper))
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
