//! The caller's functions inside a solve, and `cerne_progress`.

use super::convert::{look_up, present, put, text};
use super::guard::{c_string, guard};
use super::options::{cerne_options, changing};
use crate::model::{Error, Factorization, Progress};
use libc::{c_char, c_void};
use std::mem::MaybeUninit;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicI32, Ordering};

/// Where an iteration stands. It lasts only while the progress callback runs.
pub struct cerne_progress(Progress);

/// Receives one line of the log, without its line end.
pub type cerne_log_callback = Option<unsafe extern "C" fn(line: *const c_char, data: *mut c_void)>;

/// Is called at each iteration. Returning anything but 0 stops the solve with the best point so far.
pub type cerne_progress_callback =
    Option<unsafe extern "C" fn(progress: *const cerne_progress, data: *mut c_void) -> i32>;

/// Receives the pattern of the lower triangle of a symmetric matrix, by column and from 0, with
/// rows ascending and the diagonal included. The leading `positive` rows and columns form a
/// positive definite block, and the rest, if any, a negative definite one. The arrays last only
/// for the call. It may be called again, for another matrix. Returns 0 on success.
pub type cerne_analyse_callback = Option<
    unsafe extern "C" fn(size: i32, positive: i32, starts: *const i32, rows: *const i32, data: *mut c_void) -> i32,
>;

/// Factors the matrix with these values, one for each entry of the pattern. Returns 0 on success.
pub type cerne_factor_callback =
    Option<unsafe extern "C" fn(entries: i32, values: *const f64, data: *mut c_void) -> i32>;

/// Overwrites a right-hand side with the solution. Returns 0 on success.
pub type cerne_solve_callback = Option<unsafe extern "C" fn(size: i32, vector: *mut f64, data: *mut c_void) -> i32>;

/// The header spells this `volatile int32_t`.
type VolatileFlag = i32;

/// The caller's pointer, which Cerne only hands back.
#[derive(Clone, Copy)]
struct Data(*mut c_void);

// SAFETY: the header leaves it to the caller to make its data safe on the threads that it solves on.
unsafe impl Send for Data {}
// SAFETY: likewise.
unsafe impl Sync for Data {}

impl Data {
    fn pointer(self) -> *mut c_void {
        self.0
    }
}

/// Sends each line of the log to `callback`. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_set_log_callback(
    options: Option<&mut cerne_options>,
    callback: cerne_log_callback,
    data: *mut c_void,
) -> i32 {
    changing(options, |options| {
        let data = Data(data);
        match callback {
            Some(callback) => {
                // SAFETY: the header's promise for callbacks; the line outlives the call.
                _ = options.on_log(move |line| unsafe { callback(c_string(line).as_ptr(), data.pointer()) })
            }
            None => options.hooks.log = None,
        }
        Ok(())
    })
}

/// Calls `callback` at each iteration. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_set_progress_callback(
    options: Option<&mut cerne_options>,
    callback: cerne_progress_callback,
    data: *mut c_void,
) -> i32 {
    changing(options, |options| {
        let data = Data(data);
        options.hooks.progress = None;
        if let Some(callback) = callback {
            // SAFETY: the header's promise for callbacks; the progress outlives the call.
            let stops =
                move |progress: &Progress| unsafe { callback(&cerne_progress(progress.clone()), data.pointer()) } != 0;
            options.on_progress(
                move |progress| if stops(progress) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
            );
        }
        Ok(())
    })
}

/// A solve stops, in whatever phase, soon after `*flag` becomes non-zero. Another thread or a
/// signal handler may set it. It must last as long as these options are used. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_set_interrupt_flag(
    options: Option<&mut cerne_options>,
    flag: *const VolatileFlag,
) -> i32 {
    changing(options, |options| {
        options.hooks.interrupt = None;
        if !flag.is_null() {
            let flag = Data(flag.cast_mut().cast());
            options.interrupt_when(move || {
                // SAFETY: the caller keeps the flag alive, and an aligned 32-bit load is atomic.
                unsafe { AtomicI32::from_ptr(flag.pointer().cast()) }.load(Ordering::Relaxed) != 0
            });
        }
        Ok(())
    })
}

/// Runs the caller's factorization inside Cerne's method: linear_solver=custom, which auto then
/// chooses too. A callback that fails ends the solve with CERNE_ERROR_CALLBACK. Three NULLs remove it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_set_factorization(
    options: Option<&mut cerne_options>,
    analyse: cerne_analyse_callback,
    factor: cerne_factor_callback,
    solve: cerne_solve_callback,
    data: *mut c_void,
) -> i32 {
    changing(options, |options| {
        match [analyse.is_some(), factor.is_some(), solve.is_some()] {
            [true, true, true] => _ = options.set_factorization(Theirs { analyse, factor, solve, data: Data(data) }),
            [false, false, false] => options.hooks.factorization = None,
            _ => {
                return Err(Error::Argument(
                    "of the analyse, factor and solve callbacks, all or none must be NULL".into(),
                ));
            }
        }
        Ok(())
    })
}

/// A number by name: "iteration", "objective", "dual_objective", "primal_residual",
/// "dual_residual", "gap", "seconds", and for PCG "phase", "eta" and this iteration's "cg_iterations".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_progress_get_number(
    progress: Option<&cerne_progress>,
    name: *const c_char,
    value: Option<&mut MaybeUninit<f64>>,
) -> i32 {
    guard(|| {
        let progress = &present("progress", progress)?.0;
        let numbers = [
            ("iteration", progress.iteration as f64),
            ("objective", progress.objective),
            ("dual_objective", progress.dual_objective),
            ("primal_residual", progress.primal_residual),
            ("dual_residual", progress.dual_residual),
            ("gap", progress.gap),
            ("seconds", progress.seconds),
            ("phase", progress.phase as f64),
            ("eta", progress.eta as f64),
            ("cg_iterations", progress.cg_iterations as f64),
        ];
        // SAFETY: the header's promise for strings.
        put("value", value, look_up(unsafe { text("name", name) }?, numbers)?)
    })
}

struct Theirs {
    analyse: cerne_analyse_callback,
    factor: cerne_factor_callback,
    solve: cerne_solve_callback,
    data: Data,
}

fn outcome(code: Option<i32>) -> Result<(), String> {
    code.filter(|&code| code != 0).map_or(Ok(()), |code| Err(format!("it returned {code}")))
}

impl Factorization for Theirs {
    fn analyse(&mut self, positive: usize, starts: &[usize], rows: &[u32]) -> Result<(), String> {
        let (size, starts) = (starts.len() as i32 - 1, starts.iter().map(|&start| start as i32).collect::<Vec<_>>());
        // SAFETY: the header's promise for callbacks. Rows are below 2³¹, so they read the same as i32.
        outcome(self.analyse.map(|analyse| unsafe {
            analyse(size, positive as i32, starts.as_ptr(), rows.as_ptr().cast(), self.data.0)
        }))
    }

    fn factor(&mut self, values: &[f64]) -> Result<(), String> {
        // SAFETY: the header's promise for callbacks.
        outcome(self.factor.map(|factor| unsafe { factor(values.len() as i32, values.as_ptr(), self.data.0) }))
    }

    fn solve(&mut self, vector: &mut [f64]) -> Result<(), String> {
        // SAFETY: the header's promise for callbacks.
        outcome(self.solve.map(|solve| unsafe { solve(vector.len() as i32, vector.as_mut_ptr(), self.data.0) }))
    }
}
