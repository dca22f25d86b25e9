//! `cerne_kernel`

use super::convert::{array, copy_out, count, from_base, index_base, look_up, present, put, text};
use super::guard::{free, guard, lend};
use super::matrix::Matrix;
use super::options::{cerne_options, or_defaults};
use crate::kernel::Kernel;
use crate::model::{Error, Result, validate};
use libc::c_char;
use std::mem::MaybeUninit;

/// Solves with ADA', or with a symmetric matrix, for a sequence of values on one pattern. Analyse
/// once; then at each iteration factor, and solve as often as needed. A factorization that is
/// stopped half way leaves none.
pub struct cerne_kernel(Kernel);

fn reading(kernel: Option<&cerne_kernel>, body: impl FnOnce(&Kernel) -> Result<()>) -> i32 {
    guard(|| body(&present("kernel", kernel)?.0))
}

fn changing(kernel: Option<&mut cerne_kernel>, body: impl FnOnce(&mut Kernel) -> Result<()>) -> i32 {
    guard(|| body(&mut present("kernel", kernel)?.0))
}

/// A kernel with a copy of these options, and index base 0 (in Fortran, 1). Its threads last until it is freed.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_kernel_new(options: Option<&cerne_options>) -> Option<Box<cerne_kernel>> {
    let mut kernel = None;
    guard(|| {
        kernel = Some(Box::new(cerne_kernel(Kernel::new(&or_defaults(options)))));
        Ok(())
    });
    kernel
}

/// Frees a kernel. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_kernel_free(kernel: Option<Box<cerne_kernel>>) {
    free(kernel);
}

/// Makes the indices and starts in later calls on this kernel count from `base`, 0 or 1.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_kernel_set_index_base(kernel: Option<&mut cerne_kernel>, base: i32) -> i32 {
    changing(kernel, |kernel| index_base(base).map(|base| kernel.base = base))
}

/// Makes later analyses eliminate the rows in this order, or an equivalent one with the same fill, in place of
/// the option `ordering`. A size of 0 goes back to the option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_set_ordering(
    kernel: Option<&mut cerne_kernel>,
    size: i32,
    order: *const i32,
) -> i32 {
    changing(kernel, |kernel| {
        // SAFETY: the header's promise for arrays.
        let order = unsafe { array("order", order, size) }?;
        validate::size(order.len(), 0, 0)?;
        kernel.set_ordering(&order.iter().map(|&row| from_base(row, kernel.base)).collect::<Vec<_>>())
    })
}

/// Takes A, which is `height` by `width`, and prepares to solve with ADA'.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_analyse_normal(
    kernel: Option<&mut cerne_kernel>,
    height: i32,
    width: i32,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    let matrix = Matrix { layout, entries, rows, columns, values };
    changing(kernel, |kernel| {
        // SAFETY: the header's promise for matrices.
        kernel.analyse_normal_matrix(unsafe {
            matrix.compressed((count("a column", height)?, count("a row", width)?), kernel.base)
        }?)
    })
}

/// Factors ADA'. `weights` is the diagonal of D, and is not negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_factor_normal(
    kernel: Option<&mut cerne_kernel>,
    width: i32,
    weights: *const f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    changing(kernel, |kernel| kernel.factor_normal(unsafe { array("weights", weights, width) }?))
}

/// Takes the pattern of a symmetric matrix, definite or not, by either triangle or both.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_analyse_symmetric(
    kernel: Option<&mut cerne_kernel>,
    size: i32,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
) -> i32 {
    changing(kernel, |kernel| {
        let (size, matrix) =
            (count("the matrix", size)?, Matrix { layout, entries, rows, columns, values: std::ptr::null() });
        // SAFETY: the header's promise for matrices.
        kernel.analyse_symmetric_entries(size, &unsafe { matrix.pattern((size, size), kernel.base) }?)
    })
}

/// Factors a symmetric matrix. Its pattern must be the one analysed, in any order or layout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_factor_symmetric(
    kernel: Option<&mut cerne_kernel>,
    size: i32,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    changing(kernel, |kernel| {
        let size = count("the matrix", size)?;
        // SAFETY: the header's promise for matrices.
        kernel.factor_symmetric_entries(size, &unsafe {
            Matrix { layout, entries, rows, columns, values }.triplets((size, size), kernel.base)
        }?)
    })
}

/// Adds U diag(weights) U' to the symmetric matrix just factored, in place of any earlier such
/// term. U is `size` by `width`. The sum is solved accurately even if the matrix alone is singular.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_set_dense_columns(
    kernel: Option<&mut cerne_kernel>,
    size: i32,
    width: i32,
    weights: *const f64,
    layout: i32,
    entries: i32,
    rows: *const i32,
    columns: *const i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the header's promises for arrays and matrices.
    changing(kernel, |kernel| unsafe {
        let weights = array("weights", weights, width)?;
        let u = Matrix { layout, entries, rows, columns, values }
            .compressed((count("a column", size)?, weights.len()), kernel.base)?;
        kernel.set_dense_matrix(u, weights)
    })
}

/// # Safety
/// `vectors` is NULL or valid for `size` times `sides` reads and writes.
unsafe fn right_hand_sides<'a>(kernel: &Kernel, size: i32, sides: i32, vectors: *mut f64) -> Result<&'a mut [f64]> {
    kernel.check_solvable(count("a right-hand side", size)?)?;
    if sides < 1 {
        return Err(Error::Argument(format!("the number of right-hand sides is {sides}; it must be at least 1")));
    } else if size == 0 {
        return Ok(&mut []);
    }
    // SAFETY: it is not NULL, so by the caller's promise it is valid.
    present(
        "vectors",
        (!vectors.is_null())
            .then(|| unsafe { std::slice::from_raw_parts_mut(vectors, size as usize * sides as usize) }),
    )
}

/// Overwrites `count` right-hand sides, each of length `size` and end to end, with their solutions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_solve(
    kernel: Option<&mut cerne_kernel>,
    size: i32,
    count: i32,
    vectors: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    changing(kernel, |kernel| kernel.solve(unsafe { right_hand_sides(kernel, size, count, vectors) }?))
}

/// Like cerne_kernel_solve, but aims at a residual of the argument `tolerance` times the right-hand side, and returns
/// its best even if it falls short. The statistic "residual" says how near it came.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_solve_inexact(
    kernel: Option<&mut cerne_kernel>,
    size: i32,
    count: i32,
    vectors: *mut f64,
    tolerance: f64,
) -> i32 {
    changing(kernel, |kernel| {
        // SAFETY: the header's promise for arrays.
        let vectors = unsafe { right_hand_sides(kernel, size, count, vectors) }?;
        kernel.solve_inexact(vectors, tolerance)
    })
}

/// Like cerne_kernel_solve, but leaves out the term of cerne_kernel_set_dense_columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_solve_sparse_part(
    kernel: Option<&mut cerne_kernel>,
    size: i32,
    count: i32,
    vectors: *mut f64,
) -> i32 {
    // SAFETY: the header's promise for arrays.
    changing(kernel, |kernel| kernel.solve_sparse_part(unsafe { right_hand_sides(kernel, size, count, vectors) }?))
}

/// The rows in the order of their elimination.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_get_ordering(kernel: Option<&cerne_kernel>, size: i32, order: *mut i32) -> i32 {
    reading(kernel, |kernel| {
        let rows: Vec<i32> = kernel.ordering()?.iter().map(|row| (row + kernel.base) as i32).collect();
        // SAFETY: the header's promise for arrays.
        unsafe { copy_out("order", &rows, order, size) }
    })
}

/// A statistic by name: "factor_nonzeros" (the peak), "factor_flops" and "cg_iterations" (totals),
/// "dropped_pivots", "dense_columns", "phase", "eta", or the last solve's relative "residual". Of a symmetric matrix
/// also "negative_eigenvalues", "zero_eigenvalues" and "log_determinant"; these return CERNE_ERROR_STOPPED if rounding
/// makes the inertia unsure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_get_number(
    kernel: Option<&cerne_kernel>,
    name: *const c_char,
    value: Option<&mut MaybeUninit<f64>>,
) -> i32 {
    reading(kernel, |kernel| {
        // SAFETY: the header's promise for strings.
        let (name, statistics) = (unsafe { text("name", name) }?, kernel.statistics()?);
        let is_inertia = name.ends_with("_eigenvalues") || name == "log_determinant";
        let inertia = if is_inertia { kernel.inertia()? } else { Default::default() };
        let numbers = [
            ("factor_nonzeros", statistics.factor_nonzeros as f64),
            ("factor_flops", statistics.factor_flops),
            ("cg_iterations", statistics.cg_iterations as f64),
            ("dropped_pivots", statistics.dropped_pivots as f64),
            ("dense_columns", statistics.dense_columns as f64),
            ("phase", statistics.phase as f64),
            ("eta", statistics.eta as f64),
            ("residual", statistics.residual),
            ("negative_eigenvalues", inertia.negative_eigenvalues as f64),
            ("zero_eigenvalues", inertia.zero_eigenvalues as f64),
            ("log_determinant", inertia.log_determinant),
        ];
        put("value", value, look_up(name, numbers)?)
    })
}

/// "linear_solver" or "preconditioner": the one in use, as lent text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_kernel_get_text(
    kernel: Option<&cerne_kernel>,
    name: *const c_char,
    value: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    reading(kernel, |kernel| {
        let statistics = kernel.statistics()?;
        let texts = [("linear_solver", statistics.linear_solver), ("preconditioner", statistics.preconditioner)];
        // SAFETY: the header's promise for strings.
        put("value", value, lend(look_up(unsafe { text("name", name) }?, texts)?))
    })
}
