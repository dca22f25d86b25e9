//! Sequences of C calls with small, often wrong arguments. None may end in an internal error.

#![no_main]

use cerne::Options;
use std::ffi::{CString, c_char, c_void};
use std::ptr::{null, null_mut};

type Handle = *mut c_void;
type Ints = *const i32;
type Reals = *const f64;

const INTERNAL_ERROR: i32 = 10;
/// No length or dimension is above this, so that every array is long enough.
const MOST: usize = 8;

unsafe extern "C" {
    fn cerne_model_new() -> Handle;
    fn cerne_options_new() -> Handle;
    fn cerne_solution_new() -> Handle;
    fn cerne_hull_new() -> Handle;
    fn cerne_kernel_new(options: Handle) -> Handle;
    fn cerne_model_free(model: Handle);
    fn cerne_options_free(options: Handle);
    fn cerne_solution_free(solution: Handle);
    fn cerne_hull_free(hull: Handle);
    fn cerne_kernel_free(kernel: Handle);
    fn cerne_options_set(options: Handle, name: *const c_char, value: *const c_char) -> i32;
    fn cerne_model_set_index_base(model: Handle, base: i32) -> i32;
    fn cerne_model_set_sense(model: Handle, sense: i32) -> i32;
    fn cerne_model_add_columns(
        model: Handle,
        n: i32,
        c: Reals,
        l: Reals,
        u: Reals,
        layout: i32,
        e: i32,
        i: Ints,
        j: Ints,
        v: Reals,
    ) -> i32;
    fn cerne_model_add_rows(
        model: Handle,
        m: i32,
        l: Reals,
        u: Reals,
        layout: i32,
        e: i32,
        i: Ints,
        j: Ints,
        v: Reals,
    ) -> i32;
    fn cerne_model_set_matrix(model: Handle, layout: i32, e: i32, i: Ints, j: Ints, v: Reals) -> i32;
    fn cerne_model_set_quadratic(model: Handle, layout: i32, e: i32, i: Ints, j: Ints, v: Reals) -> i32;
    fn cerne_model_add_cones(
        model: Handle,
        cone: i32,
        alpha: f64,
        size: i32,
        m: i32,
        b: Reals,
        layout: i32,
        e: i32,
        i: Ints,
        j: Ints,
        v: Reals,
    ) -> i32;
    fn cerne_model_add_column_cones(model: Handle, cone: i32, alpha: f64, size: i32, n: i32, j: Ints) -> i32;
    fn cerne_model_set_row_quadratic(model: Handle, row: i32, layout: i32, e: i32, i: Ints, j: Ints, v: Reals) -> i32;
    fn cerne_model_set_network(
        model: Handle,
        m: i32,
        b: Reals,
        n: i32,
        tail: Ints,
        head: Ints,
        l: Reals,
        u: Reals,
        c: Reals,
    ) -> i32;
    fn cerne_model_set_costs(model: Handle, first: i32, n: i32, c: Reals) -> i32;
    fn cerne_model_set_row_bounds(model: Handle, first: i32, m: i32, l: Reals, u: Reals) -> i32;
    fn cerne_solve(model: Handle, options: Handle, solution: Handle) -> i32;
    fn cerne_solve_from(model: Handle, options: Handle, start: Handle, solution: Handle) -> i32;
    fn cerne_solution_set_point(solution: Handle, n: i32, x: Reals, m: i32, y: Reals) -> i32;
    fn cerne_solution_get_x(solution: Handle, n: i32, x: *mut f64) -> i32;
    fn cerne_kernel_set_ordering(kernel: Handle, m: i32, order: Ints) -> i32;
    fn cerne_kernel_analyse_normal(
        kernel: Handle,
        m: i32,
        n: i32,
        layout: i32,
        e: i32,
        i: Ints,
        j: Ints,
        v: Reals,
    ) -> i32;
    fn cerne_kernel_factor_normal(kernel: Handle, n: i32, d: Reals) -> i32;
    fn cerne_kernel_analyse_symmetric(kernel: Handle, m: i32, layout: i32, e: i32, i: Ints, j: Ints) -> i32;
    fn cerne_kernel_factor_symmetric(kernel: Handle, m: i32, layout: i32, e: i32, i: Ints, j: Ints, v: Reals) -> i32;
    fn cerne_kernel_set_dense_columns(
        kernel: Handle,
        m: i32,
        n: i32,
        d: Reals,
        layout: i32,
        e: i32,
        i: Ints,
        j: Ints,
        v: Reals,
    ) -> i32;
    fn cerne_kernel_solve(kernel: Handle, m: i32, count: i32, x: *mut f64) -> i32;
    fn cerne_hull_set_columns(hull: Handle, m: i32, n: i32, layout: i32, e: i32, i: Ints, j: Ints, v: Reals) -> i32;
    fn cerne_hull_set_start(hull: Handle, n: i32, x: Reals) -> i32;
    fn cerne_hull_solve(hull: Handle, options: Handle) -> i32;
    fn cerne_hull_solve_model(hull: Handle, model: Handle, options: Handle) -> i32;
    fn cerne_improve_iterate(
        model: Handle,
        options: Handle,
        n: i32,
        x: *mut f64,
        s: *mut f64,
        z: *mut f64,
        w: *mut f64,
        m: i32,
        y: *mut f64,
        improved: *mut i32,
    ) -> i32;
}

fn real(byte: u8) -> f64 {
    const ODD: [f64; 12] = [1e30, -1e30, 1e19, -1e19, 1e-300, 1e300, 5e-324, 1e-9, 1e9, 0.5, f64::NAN, f64::INFINITY];
    if byte < 208 { f64::from(byte % 8) - 2.0 * f64::from(byte / 104) } else { ODD[usize::from(byte) % 12] }
}

/// An option and one of its values, picked by two bytes. The limit on iterations stays.
fn setting(name: u8, value: u8) -> [CString; 2] {
    let options: Vec<_> = Options::list().into_iter().filter(|option| option.name != "iteration_limit").collect();
    let option = &options[usize::from(name) % options.len()];
    let values: Vec<&str> = if option.values.contains("number") {
        vec!["0", "1", "2", "5", "-3", "1e-3", "1e-14"]
    } else {
        option.values.split(", ").collect()
    };
    [option.name, values[usize::from(value) % values.len()]].map(|text| CString::new(text).unwrap())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.iter().copied();
    // SAFETY: handles are NULL or live, and every array is longer than any length that is passed.
    unsafe {
        let (model, options, solution, hull) =
            (cerne_model_new(), cerne_options_new(), cerne_solution_new(), cerne_hull_new());
        cerne_options_set(options, c"iteration_limit".as_ptr(), c"40".as_ptr());
        let (mut kernel, mut size) = (null_mut(), 0);
        // The arrays last from call to call, so that a pattern can come again.
        let (mut ints, mut reals) = ([[0; 40]; 2], [[1.0; MOST * MOST]; 4]);
        let [mut m, mut n, mut layout, mut e] = [2, 2, 3, 0];
        while let Some(call) = bytes.next() {
            let mut next = || bytes.next().unwrap_or(0);
            let small = |byte: u8| i32::from(byte % (MOST as u8 + 2)) - 1;
            let (i, j) = (ints[0].as_ptr(), if call > 250 { null() } else { ints[1].as_ptr() });
            let mut copies = reals;
            let [v, c, l, u] = copies.each_mut().map(|array| array.as_mut_ptr());
            let code = match call % 32 {
                0 => {
                    [m, n, layout, e] = [small(next()), small(next()), i32::from(next() % 4), small(next())];
                    0
                }
                1 | 2 => {
                    ints[usize::from(call % 32) - 1][..=MOST].fill_with(|| small(next()));
                    0
                }
                3 => {
                    reals[usize::from(next() % 4)][..MOST].fill_with(|| real(next()));
                    0
                }
                4 => {
                    let [name, value] = setting(next(), next());
                    cerne_options_set(options, name.as_ptr(), value.as_ptr())
                }
                5 | 6 | 29 | 30 if size > 24 => 0,
                5 => cerne_model_add_columns(model, n, c, l, u, layout, e, i, j, v),
                6 => cerne_model_add_rows(model, m, l, u, layout, e, i, j, v),
                7 => cerne_model_set_index_base(model, m),
                8 => cerne_model_set_sense(model, m),
                9 => cerne_model_set_matrix(model, layout, e, i, j, v),
                10 => cerne_model_set_quadratic(model, layout, e, i, j, v),
                11 => cerne_model_set_network(model, m, v, n, i, j, l, u, c),
                12 => cerne_model_set_costs(model, m, n, c),
                13 => cerne_model_set_row_bounds(model, n, m, l, u),
                14 => cerne_solve(model, options, solution).max(cerne_solution_get_x(solution, n, v)),
                15 => cerne_solve_from(model, options, solution, solution),
                16 => cerne_solution_set_point(solution, n, v, m, c),
                17 => {
                    cerne_kernel_free(std::mem::replace(&mut kernel, cerne_kernel_new(options)));
                    0
                }
                18 => cerne_kernel_set_ordering(kernel, m, j),
                19 => cerne_kernel_analyse_normal(kernel, m, n, layout, e, i, j, v),
                20 => cerne_kernel_factor_normal(kernel, n, u).max(cerne_kernel_solve(kernel, m, 1, c)),
                21 => cerne_kernel_analyse_symmetric(kernel, m, layout, e, i, j),
                22 => cerne_kernel_factor_symmetric(kernel, m, layout, e, i, j, v),
                23 => cerne_kernel_set_dense_columns(kernel, m, n, u, layout, e, i, j, v),
                24 => cerne_kernel_solve(kernel, m, n, c),
                25 => cerne_hull_set_columns(hull, m, n, layout, e, i, j, v).max(cerne_hull_set_start(hull, n, u)),
                26 => cerne_hull_solve(hull, options),
                27 => cerne_hull_solve_model(hull, model, options),
                29 => cerne_model_add_cones(model, i32::from(next() % 5), 0.3, n, m, c, layout, e, i, j, v),
                30 => cerne_model_add_column_cones(model, i32::from(next() % 5), real(next()), n, m, j),
                31 => cerne_model_set_row_quadratic(model, m, layout, e, i, j, v),
                _ => cerne_improve_iterate(model, options, n, v, c, c, c, m, l, &mut 0),
            };
            size += if matches!(call % 32, 5 | 6 | 29 | 30) { m.max(n).max(0) } else { 0 };
            assert_ne!(code, INTERNAL_ERROR);
        }
        cerne_kernel_free(kernel);
        cerne_hull_free(hull);
        cerne_solution_free(solution);
        cerne_options_free(options);
        cerne_model_free(model);
    }
});
