//! `cerne_tableau`: solves with a basis.

use super::convert::{array, copy_out, from_base, present};
use super::guard::{free, guard};
use super::handles::{cerne_model, cerne_solution};
use crate::Tableau;
use crate::model::{Error, Result};

/// The factored basis B of the equations Ax - r = 0, where r has the activities of the rows. The
/// variables are the columns and then the rows. B has the columns of [A -I] for the basic ones.
#[derive(Default)]
pub struct cerne_tableau(Option<Tableau>);

fn factored(tableau: Option<&mut cerne_tableau>, body: impl FnOnce(&mut Tableau) -> Result<()>) -> i32 {
    let empty = || Error::Sequence("the tableau is empty: call cerne_tableau_factor first".into());
    guard(|| body(present("tableau", tableau)?.0.as_mut().ok_or_else(empty)?))
}

/// An empty tableau.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_tableau_new() -> Box<cerne_tableau> {
    Box::default()
}

/// Frees a tableau. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_tableau_free(tableau: Option<Box<cerne_tableau>>) {
    free(tableau);
}

/// Factors the basis of `solution`. The tableau keeps a copy of the matrix, and takes the model's index base.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_tableau_factor(
    tableau: Option<&mut cerne_tableau>,
    model: Option<&cerne_model>,
    solution: Option<&cerne_solution>,
) -> i32 {
    guard(|| {
        let (tableau, model, solution) =
            (present("tableau", tableau)?, present("model", model)?, present("solution", solution)?);
        Tableau::new(&model.0, &solution.0).map(|factored| tableau.0 = Some(factored))
    })
}

/// The variable at each position of B, in ascending order. With n columns, row i is variable n + i.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_tableau_get_basic(
    tableau: Option<&mut cerne_tableau>,
    rows: i32,
    basic: *mut i32,
) -> i32 {
    factored(tableau, |tableau| {
        let variables: Vec<i32> = tableau.basic().into_iter().map(|k| (k + tableau.base) as i32).collect();
        // SAFETY: the header's promise for arrays.
        unsafe { copy_out("basic", &variables, basic, rows) }
    })
}

/// Solves B x = b, where b has an entry for each row, and x for each position of B. In C the two may be one array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_tableau_solve(
    tableau: Option<&mut cerne_tableau>,
    rows: i32,
    b: *const f64,
    x: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays. The reading is over before the writing begins.
    factored(tableau, |tableau| unsafe { copy_out("x", &tableau.solve(array("b", b, rows)?)?, x, rows) })
}

/// Solves B'y = c, where c has an entry for each position of B, and y for each row. In C the two may be one array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_tableau_solve_transposed(
    tableau: Option<&mut cerne_tableau>,
    rows: i32,
    c: *const f64,
    y: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays. The reading is over before the writing begins.
    factored(tableau, |tableau| unsafe { copy_out("y", &tableau.solve_transposed(array("c", c, rows)?)?, y, rows) })
}

/// The row of the tableau at position `place` of B: alpha'x + beta'r = 0. It has 1 for the variable there,
/// and 0 for the other basic ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_tableau_get_row(
    tableau: Option<&mut cerne_tableau>,
    place: i32,
    columns: i32,
    alpha: *mut f64,
    rows: i32,
    beta: *mut f64,
) -> i32 {
    factored(tableau, |tableau| {
        let (of_columns, of_rows) = tableau.row(from_base(place, tableau.base))?;
        // SAFETY: the header's promise for arrays.
        unsafe { copy_out("alpha", &of_columns, alpha, columns).and_then(|()| copy_out("beta", &of_rows, beta, rows)) }
    })
}
