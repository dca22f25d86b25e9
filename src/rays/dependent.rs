//! Free columns without a cost that are linearly dependent but for the last digits of the data.
//!
//! The angles of a power grid without a reference bus are an example. Printed to twelve digits, such columns have no
//! exact null vector, so at absurd values they give something for nothing. With F those columns, inverse iteration
//!
//! ```text
//! d ← d − Fᵀ(FFᵀ + δI)⁻¹Fd
//! ```
//!
//! keeps the part of d whose singular values are below √δ. Fixing one column of d then takes that
//! direction away, as a reference bus does.

use crate::linalg::rounding::{POINT_ROUNDING, PRINTING_ERROR, SOLVE_ROUNDING};
use crate::linalg::vector::{axpy, max_abs};
use crate::linalg::{AnalysisCache, Control, Csc, Halt, Random};
use crate::model::options::LinearSolver;
use crate::model::{Options, Problem};
use crate::newton::{Accuracy, Matrices, choose, plan};
use crate::prepare::Scaling;

/// A column counts as free if zero is this far inside its bounds.
const ROOM: f64 = 1e3;
/// δ, midway between the squares of the data's error and of the least singular value of a large grid.
const DELTA: f64 = 1e-19;
const ROUNDS: usize = 6;

/// The columns to fix at zero, in order, if some are dependent to within their printing error and a factor may be made.
pub fn references(problem: &Problem, options: &Options, control: &Control) -> Result<Vec<usize>, Halt> {
    let is_other = |j: usize| {
        !problem.is_costless(j) || problem.a.length(j) == 0 || problem.lower[j] > -ROOM || problem.upper[j] < ROOM
    };
    let is_other: Vec<bool> = (0..problem.columns()).map(is_other).collect();
    let free: Vec<usize> = (0..problem.columns()).filter(|&j| !is_other[j]).collect();
    if free.len() < 2 || matches!(options.named_solver(), LinearSolver::Pcg | LinearSolver::Custom) {
        return Ok(Vec::new());
    }
    let _claim = control.memory.claim(4 * problem.bytes(), "the search for dependent columns")?;
    let mut d = vec![0.0; problem.columns()];
    free.iter().zip(null_vector(&problem.without(&[], &is_other), control)?).for_each(|(&j, entry)| d[j] = entry);

    let moved = problem.a.triplets().filter(|entry| d[entry.1] != 0.0);
    let explained: f64 = moved.map(|(_, j, entry)| printing_error(entry) * (entry * d[j]).abs()).sum();
    let misses = problem.a.compensated_times(&d).into_iter().map(|sum| sum.value().abs() - POINT_ROUNDING * sum.terms);
    Ok(if misses.sum::<f64>() < explained { one_in_each_part(problem, d) } else { Vec::new() })
}

/// That of twelve digits, unless the number shows that it was printed to ten or eleven. A whole one was not rounded.
fn printing_error(number: f64) -> f64 {
    match format!("{number:e}").bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count() {
        _ if number.fract() == 0.0 => 0.0,
        10 => 100.0 * PRINTING_ERROR,
        11 => 10.0 * PRINTING_ERROR,
        _ => PRINTING_ERROR,
    }
}

/// One column in each connected part of the null vector d. Its dual equation will gather the errors of all the
/// others, so it is the one with the largest terms.
fn one_in_each_part(problem: &Problem, mut d: Vec<f64>) -> Vec<usize> {
    let mut columns: Vec<usize> = (0..d.len()).filter(|&j| d[j] != 0.0).collect();
    let size = |j: usize| d[j].abs() * max_abs(problem.a.values(j));
    columns.sort_by(|&j, &k| size(k).total_cmp(&size(j)));
    let (by_row, mut is_reached) = (problem.a.transposed(), vec![false; problem.rows()]);
    columns.retain(|&reference| {
        if std::mem::take(&mut d[reference]) == 0.0 {
            return false;
        }
        let mut pending = vec![reference];
        while let Some(j) = pending.pop() {
            for (i, _) in problem.a.column(j).filter(|&(i, _)| !std::mem::replace(&mut is_reached[i], true)) {
                pending.extend(by_row.column(i).map(|(k, _)| k).filter(|&k| std::mem::take(&mut d[k]) != 0.0));
            }
        }
        true
    });
    columns.sort_unstable();
    columns
}

/// A vector in the numerical null space of A, or zero.
fn null_vector(problem: &Problem, control: &Control) -> Result<Vec<f64>, Halt> {
    let (n, mut a, scaling) = (problem.columns(), problem.a.clone(), Scaling::of(problem));
    for (entry, (i, j, _)) in a.value.iter_mut().zip(problem.a.triplets()) {
        *entry *= scaling.rows[i] * scaling.columns[j];
    }
    let (matrices, options) = (Matrices { a: &a, by_row: &a.transposed(), q: &Csc::zero(n, n) }, &Options::new());
    let analysis = plan::analyse(matrices, options, None, &AnalysisCache::default(), control)?;
    let mut system =
        choose::direct(matrices, &analysis, options, control)?.extended(matrices, control)?.ok_or(Halt::Breakdown)?;
    system.set_dual_regularization(&vec![DELTA; a.rows]);
    system.update(matrices, &vec![1.0; n], control)?;

    let (mut random, mut step) = (Random::new(0), vec![0.0; n + a.rows]);
    let mut d: Vec<f64> = (0..n).map(|_| 1.0 + random.unit()).collect();
    for _ in 0..ROUNDS {
        let misses: Vec<f64> = a.compensated_times(&d).into_iter().map(|sum| -sum.value()).collect();
        system.solve(matrices, &vec![0.0; n], &misses, Accuracy::exact(0.0), &mut step, control)?;
        axpy(1.0, &step[..n], &mut d);
    }
    Ok(d.iter()
        .zip(&scaling.columns)
        .map(|(&entry, scale)| if entry.abs() > SOLVE_ROUNDING { entry * scale } else { 0.0 })
        .collect())
}
