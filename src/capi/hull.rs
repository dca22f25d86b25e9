//! `cerne_hull`, and the Von Neumann family for other codes' iterates.

use super::constants::status_code;
use super::convert::{array, copy_out, count, index_base, look_up, present, put, text};
use super::guard::{free, guard};
use super::handles::cerne_model;
use super::matrix::Matrix;
use super::options::{cerne_options, or_defaults};
use crate::linalg::Csc;
use crate::model::{Error, Result, Status};
use crate::von_neumann::{self, HullSolution, InteriorPoint};
use libc::c_char;
use std::mem::MaybeUninit;

/// The problem Px = 0, with x not negative and summing to one, and what the Von Neumann family
/// found for it. The options `algorithm`, `coordinates`, `tolerance` and the limits apply.
#[derive(Default)]
pub struct cerne_hull {
    base: usize,
    columns: Option<Csc>,
    start: Option<Vec<f64>>,
    solution: HullSolution,
}

impl cerne_hull {
    fn columns(&self) -> Result<&Csc> {
        self.columns.as_ref().ok_or_else(|| Error::Sequence("the hull has no columns: set them first".into()))
    }
}

fn changing(hull: Option<&mut cerne_hull>, body: impl FnOnce(&mut cerne_hull) -> Result<()>) -> i32 {
    guard(|| body(present("hull", hull)?))
}

fn solved(hull: Option<&cerne_hull>, body: impl FnOnce(&HullSolution) -> Result<()>) -> i32 {
    guard(|| match &present("hull", hull)?.solution {
        HullSolution { status: Status::Unsolved, .. } => {
            Err(Error::Sequence("the hull has no result: solve it first".into()))
        }
        solution => body(solution),
    })
}

/// A hull problem with no columns, and index base 0 (in Fortran, 1).
#[unsafe(no_mangle)]
pub extern "C" fn cerne_hull_new() -> Box<cerne_hull> {
    Box::default()
}

/// Frees a hull. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_hull_free(hull: Option<Box<cerne_hull>>) {
    free(hull);
}

/// Makes the indices and starts in later calls on this hull count from `base`, 0 or 1.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_hull_set_index_base(hull: Option<&mut cerne_hull>, base: i32) -> i32 {
    changing(hull, |hull| index_base(base).map(|base| hull.base = base))
}

/// Sets P, which is `height` by `width`, and forgets any start and result. Columns may have any
/// length; a zero column is a solution by itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_hull_set_columns(
    hull: Option<&mut cerne_hull>,
    height: i32,
    width: i32,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    changing(hull, |hull| {
        let shape = (count("a column", height)?, count("a row", width)?);
        // SAFETY: the header's promise for matrices.
        let columns = unsafe { Matrix { layout, entries, rows, columns, values }.compressed(shape, hull.base) }?;
        *hull = cerne_hull { base: hull.base, columns: Some(columns), ..cerne_hull::default() };
        Ok(())
    })
}

/// Sets the first weights: not negative, and summing to one. Without them the columns start with
/// equal weights at unit length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_hull_set_start(hull: Option<&mut cerne_hull>, width: i32, weights: *const f64) -> i32 {
    changing(hull, |hull| {
        // SAFETY: the header's promise for arrays.
        let start = unsafe { array("weights", weights, width) }?;
        von_neumann::check_start(start, hull.columns()?.columns(), hull.base)
            .map(|()| hull.start = Some(start.to_vec()))
    })
}

/// Runs the algorithm on the columns that were set.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_hull_solve(hull: Option<&mut cerne_hull>, options: Option<&cerne_options>) -> i32 {
    changing(hull, |hull| {
        von_neumann::solve_columns(hull.columns()?, hull.start.as_deref(), &or_defaults(options), hull.base)
            .map(|solved| hull.solution = solved)
    })
}

/// Runs the algorithm on the optimality conditions of a linear program instead.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_hull_solve_model(
    hull: Option<&mut cerne_hull>,
    model: Option<&cerne_model>,
    options: Option<&cerne_options>,
) -> i32 {
    changing(hull, |hull| {
        von_neumann::von_neumann(&present("model", model)?.0, &or_defaults(options))
            .map(|solved| hull.solution = solved)
    })
}

/// CERNE_STATUS_OPTIMAL once the residual is within the tolerance, CERNE_STATUS_INFEASIBLE with a
/// separator, a limit, or CERNE_STATUS_NUMERICAL_FAILURE if the residual stopped falling.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_hull_get_status(hull: Option<&cerne_hull>, status: Option<&mut MaybeUninit<i32>>) -> i32 {
    guard(|| put("status", status, status_code(present("hull", hull)?.solution.status)))
}

/// A number by name: "iterations", the last "residual", the number of "columns", "seconds", and
/// after cerne_hull_solve_model "tau", the weight of the homogenizing column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_hull_get_number(
    hull: Option<&cerne_hull>,
    name: *const c_char,
    value: Option<&mut MaybeUninit<f64>>,
) -> i32 {
    solved(hull, |HullSolution { residuals, weights, seconds, tau, .. }| {
        let iterations = residuals.len() - 1;
        let numbers = [
            ("iterations", iterations as f64),
            ("residual", residuals[iterations]),
            ("columns", weights.len() as f64),
            ("seconds", *seconds),
        ];
        // SAFETY: the header's promise for strings.
        put(
            "value",
            value,
            look_up(unsafe { text("name", name) }?, numbers.into_iter().chain(tau.map(|tau| ("tau", tau))))?,
        )
    })
}

/// The weight of each column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_hull_get_weights(hull: Option<&cerne_hull>, width: i32, weights: *mut f64) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(hull, |solution| unsafe { copy_out("weights", &solution.weights, weights, width) })
}

/// The norm of Px for unit columns, at the start and after each iteration: one more than "iterations".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_hull_get_residuals(hull: Option<&cerne_hull>, count: i32, residuals: *mut f64) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(hull, |solution| unsafe { copy_out("residuals", &solution.residuals, residuals, count) })
}

/// For an infeasible problem, a vector whose product with every column is positive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_hull_get_separator(hull: Option<&cerne_hull>, height: i32, separator: *mut f64) -> i32 {
    solved(hull, |solution| {
        let found = solution
            .separator
            .as_ref()
            .ok_or_else(|| Error::Sequence("there is no separator: the problem was not found infeasible".into()))?;
        // SAFETY: the header's promise for arrays.
        unsafe { copy_out("separator", found, separator, height) }
    })
}

/// Takes steps of the Von Neumann family from another interior-point code's iterate, for
/// minimize c'x with Ax = b, x + s = u and A'y + z - w = c. Each row of `model` must be an equation,
/// and each column free or from 0. `y` has `rows` entries and the others `columns`; those of `s`
/// and `w` count only where there is an upper bound. `improved` receives 1 if the point was
/// replaced by a better one, which is strictly interior, and 0 if it is unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_improve_iterate(
    model: Option<&cerne_model>,
    options: Option<&cerne_options>,
    columns: i32,
    x: *mut f64,
    s: *mut f64,
    z: *mut f64,
    w: *mut f64,
    rows: i32,
    y: *mut f64,
    improved: Option<&mut MaybeUninit<i32>>,
) -> i32 {
    guard(|| {
        let (model, improved) = (&present("model", model)?.0, present("improved", improved)?);
        // The work is on copies, as the caller may pass one array for the unused s and w.
        let places = [("x", x, columns), ("s", s, columns), ("y", y, rows), ("z", z, columns), ("w", w, columns)];
        // SAFETY: the header's promise for arrays.
        let [x, s, y, z, w] =
            places.map(|(name, pointer, length)| unsafe { array(name, pointer, length) }.map(<[f64]>::to_vec));
        let mut copies = [x?, s?, y?, z?, w?];
        let [x, s, y, z, w] = &mut copies;
        improved
            .write(von_neumann::improve_iterate(model, &or_defaults(options), InteriorPoint { x, s, y, z, w })?.into());
        // SAFETY: the same arrays, which were found valid above.
        places
            .into_iter()
            .zip(copies)
            .try_for_each(|((name, pointer, length), copy)| unsafe { copy_out(name, &copy, pointer, length) })
    })
}
