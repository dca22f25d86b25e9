//! The ranges of a model's numbers, for the head of the log.

use crate::model::{Options, Problem};

/// Entries of A that span more than this, or other numbers above it, leave too few digits for the tolerances.
const TROUBLE: f64 = 1e10;

/// The least and the largest magnitude among those that are neither zero nor infinite.
fn range(lists: &[&[f64]]) -> Option<(f64, f64)> {
    let (mut least, mut most) = (f64::INFINITY, 0.0);
    for size in lists.iter().copied().flatten().map(|value| value.abs()) {
        // New records are so rare that this branch is nearly free.
        if (size < least && size > 0.0) || (size > most && size.is_finite()) {
            (least, most) = (least.min(size), size.max(most));
        }
    }
    (most > 0.0).then_some((least, most))
}

pub fn log(problem: &Problem, options: &Options) {
    if !options.is_heard(log::Level::Warn) {
        return;
    }
    let ranges = [
        ("matrix", range(&[&problem.a.value])),
        ("costs", range(&[&problem.cost])),
        ("Q", range(&[&problem.q.value])),
        ("bounds", range(&[&problem.lower, &problem.upper])),
        ("right-hand sides", range(&[&problem.row_lower, &problem.row_upper])),
    ];
    let ranges = || ranges.iter().filter_map(|&(what, range)| Some((what, range?)));
    let parts: Vec<String> =
        ranges().map(|(what, (least, most))| format!("{what} {least:.0e} to {most:.0e}")).collect();
    if !parts.is_empty() {
        options.log(format_args!("Ranges: {}", parts.join(", ")));
    }
    for (what, (least, most)) in ranges() {
        if what == "matrix" && most > TROUBLE * least {
            options.warn(format_args!(
                "the matrix has entries from {least:.0e} to {most:.0e}; other units, or a smaller big M, would be safer"
            ));
        } else if most > TROUBLE {
            let advice = if matches!(what, "bounds" | "right-hand sides") {
                "write infinity for no limit, or use"
            } else {
                "use"
            };
            options.warn(format_args!("there are numbers up to {most:.0e} in the {what}; {advice} larger units"));
        }
    }
}
