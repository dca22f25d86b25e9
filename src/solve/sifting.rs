//! Sifting: after rows or columns were added, a solve works on a [working set](WorkingSet) that is near its start.
//!
//! That set has the start's active rows and basic columns. So new rows cannot make it unbounded, nor new
//! columns infeasible. Its optimum is tested on the whole model; where that fails, the set grows.

use super::accept::Evidence;
use super::attempt::{Attempt, End, Outcome};
use super::context::Context;
use super::{interior, presolve};
use crate::check::Candidate;
use crate::linalg::Halt;
use crate::model::Point;
use crate::prepare::{Dimension, WorkingSet};

/// `shape` has the rows and the columns that the caller's start had.
#[inline(never)]
pub fn attempt(context: &mut Context, start: &Point, shape: (usize, usize)) -> Result<Outcome, Halt> {
    let (criteria, whole) = (context.criteria, context.criteria.problem);
    let kinds = [(Dimension::Rows, shape.0 < whole.rows()), (Dimension::Columns, shape.1 < whole.columns())];
    let mut grown = kinds.into_iter().filter(|kind| kind.1 && context.options.presolve);
    let working_set = grown.find_map(|kind| WorkingSet::new(whole, kind.0, start));
    let Some(mut working_set) = working_set.filter(|_| context.cache.is_time_to_sift()) else {
        return Ok(End::Passed.into());
    };
    let mut last = criteria.candidate(start.clone(), None, None);
    let end = loop {
        if last.passes() {
            break End::Solved;
        }
        let (end, best) = solve_part(context, &working_set, last.point())?;
        last = best.unwrap_or(last);
        match end {
            End::Solved if last.passes() || working_set.admit(last.point()) => {}
            End::Stopped(_) => break end,
            _ => break End::OverBudget,
        }
    };
    context.cache.note_sifting(end == End::Solved);
    Ok(Outcome { end, found: Evidence::of(last), work: 0.0 })
}

/// `End::Solved` means an optimum of the part. The best point is one of the whole.
fn solve_part(
    context: &mut Context,
    working_set: &WorkingSet,
    start: &Point,
) -> Result<(End, Option<Candidate>), Halt> {
    let whole = context.criteria;
    let _claim = context.control.memory.claim(whole.problem.bytes(), "a part of the model")?;
    let problem = &working_set.part();
    context.log_size("Working set", problem);
    let Outcome { end, found, .. } =
        context.on_variant(&whole.of_variant(problem), |part| match presolve::attempt(part)? {
            Outcome { end: End::Passed, .. } => {
                interior::on_reduced(part, Attempt::Main, Some(&working_set.restrict(start)))
            }
            outcome => Ok(outcome),
        })?;
    let end = if end == End::Solved && found.optimum().is_none() { End::Diverged } else { end };
    Ok((end, found.best.map(|best| whole.candidate(working_set.extend(best.point()), None, None))))
}
