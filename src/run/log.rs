//! The iteration log.

use crate::model::{Options, Progress};

/// The slow classic methods log every line up to here, and then ever fewer.
const EVERY_LINE: usize = 300;

/// `step` counts from the start of this run, and the heading comes before step 0.
pub fn iteration(options: &Options, progress: &Progress, step: usize) {
    if step <= EVERY_LINE || step.is_multiple_of(10usize.pow(step.ilog10() - 1)) {
        line(options, progress, (step == 0).then_some("iter"));
    }
}

/// Steps and pivots are many, so their log has a line each time they have grown by half.
pub fn next_line(count: usize) -> usize {
    count + count / 2
}

/// With `counted`, the name of the first column, a heading comes first.
pub fn line(options: &Options, progress: &Progress, counted: Option<&str>) {
    if !options.is_heard(::log::Level::Info) {
        return;
    }
    let Progress {
        iteration,
        objective,
        dual_objective,
        primal_residual,
        dual_residual,
        gap,
        seconds,
        phase,
        eta,
        cg_iterations,
    } = progress;
    if let Some(counted) = counted {
        let pcg = if *phase > 0 { "  phase    eta      cg" } else { "" };
        options.log(format_args!(
            "{counted:>5}         objective    dual objective    primal      dual       gap  seconds{pcg}"
        ));
    }
    let pcg = if *phase > 0 { format!("  {phase:5} {eta:6} {cg_iterations:7}") } else { String::new() };
    let [objective, dual_objective] = [objective, dual_objective].map(|value| scientific(*value, 9));
    let [primal, dual, gap] = [primal_residual, dual_residual, gap].map(|value| scientific(*value, 1));
    options.log(format_args!(
        "{iteration:5} {objective:>17} {dual_objective:>17} {primal:>9} {dual:>9} {gap:>9} {seconds:8.2}{pcg}"
    ));
}

/// Like C's `%e`, whose exponents line up.
fn scientific(value: f64, digits: usize) -> String {
    let text = format!("{value:.digits$e}");
    match text.split_once('e').and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse::<i32>().ok()?))) {
        Some((mantissa, exponent)) => format!("{mantissa}e{exponent:+03}"),
        None => text,
    }
}
