//! `cerne_solution`, and the solves that fill it.

use super::constants::{basis_code, status_code};
use super::convert::{array, copy_out, file, look_up, offer, present, put, text};
use super::guard::{free, guard, lend};
use super::handles::{cerne_model, cerne_solution};
use super::options::{cerne_options, or_defaults};
use crate::formats::scalars;
use crate::model::{BasisStatus, Error, Result, Solution, Status, validate};
use libc::c_char;
use std::mem::MaybeUninit;

pub fn solved(solution: Option<&cerne_solution>, body: impl FnOnce(&Solution) -> Result<()>) -> i32 {
    guard(|| match &present("solution", solution)?.0 {
        Solution { status: Status::Unsolved, .. } => {
            Err(Error::Sequence("the solution is empty, or only a start: solve a model first".into()))
        }
        solution => body(solution),
    })
}

pub fn held<'a, T>(what: &str, vector: &'a Option<Vec<T>>) -> Result<&'a [T]> {
    vector.as_deref().ok_or_else(|| Error::Sequence(format!("the solution has no {what}")))
}

/// An empty solution, with CERNE_STATUS_UNSOLVED.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_solution_new() -> Box<cerne_solution> {
    Box::default()
}

/// Frees a solution. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_solution_free(solution: Option<Box<cerne_solution>>) {
    free(solution);
}

/// Solves a model into `solution`. CERNE_OK means that the solve ran: the status says how it ended.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_solve(
    model: Option<&cerne_model>,
    options: Option<&cerne_options>,
    solution: Option<&mut cerne_solution>,
) -> i32 {
    guard(|| {
        let (model, solution) = (present("model", model)?, present("solution", solution)?);
        let options = &or_defaults(options);
        model.solving(options, |model| crate::solve(model, options).map(|solved| solution.0 = solved))
    })
}

/// Like cerne_solve, but starts near the point of `start`, which may be `solution` itself and may
/// be from before rows and columns were added. A poor start costs time, never the answer, and an
/// empty one is a cold start. With crossover=on or method=simplex it goes on from the start's basis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solve_from(
    model: Option<&cerne_model>,
    options: Option<&cerne_options>,
    start: *const cerne_solution,
    solution: *mut cerne_solution,
) -> i32 {
    guard(|| {
        let (model, options) = (present("model", model)?, &or_defaults(options));
        present("solution", (!solution.is_null()).then_some(()))?;
        model.solving(options, |model| {
            // SAFETY: the header's promise for handles. The two may be one, so the borrows do not overlap.
            let solved = crate::solve_from(model, options, &present("start", unsafe { start.as_ref() })?.0)?;
            // SAFETY: as above; it is not NULL.
            unsafe { (*solution).0 = solved };
            Ok(())
        })
    })
}

/// Replaces the solution by the caller's own point, as a start for cerne_solve_from. `rows` may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_set_point(
    solution: Option<&mut cerne_solution>,
    columns: i32,
    x: *const f64,
    rows: i32,
    row_duals: *const f64,
) -> i32 {
    guard(|| {
        // SAFETY: the header's promise for arrays.
        let (solution, x, y) =
            unsafe { (present("solution", solution)?, array("x", x, columns)?, array("row_duals", row_duals, rows)?) };
        validate::size(y.len(), x.len(), 0)?;
        solution.0 = Solution::from_point(x.to_vec(), y.to_vec());
        Ok(())
    })
}

/// Replaces the solution by the caller's own basis, as a start for cerne_solve_from. Each entry is a
/// CERNE_BASIS constant. Too few or too many basic ones are repaired.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_set_basis(
    solution: Option<&mut cerne_solution>,
    columns: i32,
    column_basis: *const i32,
    rows: i32,
    row_basis: *const i32,
) -> i32 {
    guard(|| {
        let (solution, statuses) = (present("solution", solution)?, |what: &str, codes, length| {
            let unknown = |code| Error::Argument(format!("{what} holds {code}, which is no CERNE_BASIS constant"));
            let status = |&code: &i32| {
                BasisStatus::ALL.into_iter().find(|&it| basis_code(it) == code).ok_or_else(|| unknown(code))
            };
            // SAFETY: the header's promise for arrays.
            unsafe { array(what, codes, length) }?.iter().map(status).collect::<Result<Vec<_>>>()
        });
        solution.0 = Solution::from_basis(
            statuses("column_basis", column_basis, columns)?,
            statuses("row_basis", row_basis, rows)?,
        );
        Ok(())
    })
}

/// Replaces `target` by a copy of `source`, which serves as the same start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_copy(target: *mut cerne_solution, source: *const cerne_solution) -> i32 {
    guard(|| {
        present("target", (!target.is_null()).then_some(()))?;
        // SAFETY: the header's promise for handles. The two may be one, so the borrows do not overlap.
        let original = &present("source", unsafe { source.as_ref() })?.0;
        validate::size(original.row_duals.len(), original.x.len(), 0)?;
        let copy = original.clone();
        // SAFETY: as above; it is not NULL.
        unsafe { (*target).0 = copy };
        Ok(())
    })
}

/// Replaces the solution by one that was written as JSON.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_read(solution: Option<&mut cerne_solution>, path: *const c_char) -> i32 {
    guard(|| {
        // SAFETY: the header's promise for strings.
        let (solution, path) = (present("solution", solution)?, unsafe { file(path) }?);
        Solution::read(path).map(|read| solution.0 = read)
    })
}

/// Writes JSON if the path ends in ".json", and else a table with the names of `model`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_write(
    solution: Option<&cerne_solution>,
    model: Option<&cerne_model>,
    path: *const c_char,
) -> i32 {
    // SAFETY: the header's promise for strings.
    solved(solution, |solution| solution.write(&present("model", model)?.0, unsafe { file(path) }?))
}

/// One of the CERNE_STATUS constants.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_solution_get_status(
    solution: Option<&cerne_solution>,
    status: Option<&mut MaybeUninit<i32>>,
) -> i32 {
    guard(|| put("status", status, status_code(present("solution", solution)?.0.status)))
}

/// The numbers of rows and of columns that a solution, or a start, has values for. Either may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_solution_get_size(
    solution: Option<&cerne_solution>,
    rows: Option<&mut MaybeUninit<i32>>,
    columns: Option<&mut MaybeUninit<i32>>,
) -> i32 {
    let sizes = |solution: &Solution| {
        offer(rows, solution.row_basis.as_ref().map_or(0, Vec::len).max(solution.row_duals.len()) as i32);
        offer(columns, solution.column_basis.as_ref().map_or(0, Vec::len).max(solution.x.len()) as i32);
        Ok(())
    };
    match solution {
        Some(start) if !start.0.x.is_empty() || start.0.column_basis.is_some() => guard(|| sizes(&start.0)),
        _ => solved(solution, sizes),
    }
}

/// The objective at x.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_solution_get_objective(
    solution: Option<&cerne_solution>,
    objective: Option<&mut MaybeUninit<f64>>,
) -> i32 {
    solved(solution, |solution| put("objective", objective, solution.objective))
}

/// A number by its key in the command's JSON: "dual_objective", "dual_bound", "iterations", "seconds",
/// "primal_residual", "dual_residual", "gap", "largest_violation" and others. True is 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_number(
    solution: Option<&cerne_solution>,
    name: *const c_char,
    value: Option<&mut MaybeUninit<f64>>,
) -> i32 {
    solved(solution, |solution| {
        let numbers = scalars(solution).into_iter().filter_map(|(key, scalar)| Some((key, scalar.number()?)));
        // SAFETY: the header's promise for strings.
        put("value", value, look_up(unsafe { text("name", name) }?, numbers)?)
    })
}

/// "status", "message", "attempts", "violated_row", "linear_solver" or "preconditioner", as lent text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_text(
    solution: Option<&cerne_solution>,
    name: *const c_char,
    value: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    solved(solution, |solution| {
        let texts = scalars(solution).into_iter().filter_map(|(key, scalar)| Some((key, scalar.text()?)));
        let texts = [("status", solution.status.name())].into_iter().chain(texts);
        // SAFETY: the header's promise for strings.
        put("value", value, lend(look_up(unsafe { text("name", name) }?, texts)?))
    })
}

/// The value of each column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_x(solution: Option<&cerne_solution>, columns: i32, x: *mut f64) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(solution, |solution| unsafe { copy_out("x", &solution.x, x, columns) })
}

/// Ax.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_row_activities(
    solution: Option<&cerne_solution>,
    rows: i32,
    activities: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(solution, |solution| unsafe { copy_out("activities", &solution.row_activities, activities, rows) })
}

/// The y of Qx + c - A'y - z = 0, which holds for both senses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_row_duals(
    solution: Option<&cerne_solution>,
    rows: i32,
    y: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(solution, |solution| unsafe { copy_out("y", &solution.row_duals, y, rows) })
}

/// The z of Qx + c - A'y - z = 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_reduced_costs(
    solution: Option<&cerne_solution>,
    columns: i32,
    z: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(solution, |solution| unsafe { copy_out("z", &solution.reduced_costs, z, columns) })
}

/// For an infeasible model, a y with y'v > y'Ax for every v within the rows' bounds and every x within the columns'.
/// If a lower bound is above its upper bound, there is no ray.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_dual_ray(
    solution: Option<&cerne_solution>,
    rows: i32,
    ray: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(solution, |solution| unsafe { copy_out("ray", held("dual ray", &solution.dual_ray)?, ray, rows) })
}

/// For an unbounded model, a direction that keeps x feasible and improves the objective for ever.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_primal_ray(
    solution: Option<&cerne_solution>,
    columns: i32,
    ray: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    solved(solution, |solution| unsafe { copy_out("ray", held("primal ray", &solution.primal_ray)?, ray, columns) })
}

fn basis_codes(basis: &Option<Vec<BasisStatus>>) -> Result<Vec<i32>> {
    Ok(held("basis, which takes crossover=on or method=simplex", basis)?.iter().copied().map(basis_code).collect())
}

/// After crossover=on or method=simplex, a CERNE_BASIS constant for each column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_column_basis(
    solution: Option<&cerne_solution>,
    columns: i32,
    basis: *mut i32,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    guard(|| unsafe {
        copy_out("basis", &basis_codes(&present("solution", solution)?.0.column_basis)?, basis, columns)
    })
}

/// After crossover=on or method=simplex, a CERNE_BASIS constant for each row's activity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_solution_get_row_basis(
    solution: Option<&cerne_solution>,
    rows: i32,
    basis: *mut i32,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    guard(|| unsafe { copy_out("basis", &basis_codes(&present("solution", solution)?.0.row_basis)?, basis, rows) })
}
