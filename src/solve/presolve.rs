//! The attempt that prepares the reduced problem. It can also see that there is no optimum.

use super::accept::Evidence;
use super::attempt::{End, Outcome};
use super::context::{Context, Reduced};
use crate::linalg::Halt;
use crate::model::options::{Method, Preconditioner};
use crate::prepare;
use crate::vertex::IntegerNetwork;
use std::rc::Rc;
use std::time::Instant;

/// Entries of A and Q from which the threads repay their start, unless they are dense data in fewer rows and columns.
const THREADED_ENTRIES: usize = 30_000;
const THREADED_SIZE: usize = 600;
/// A cone takes the work of about this many, for each unit of its degree.
const CONE_ENTRIES: usize = 40;

#[inline(never)]
pub fn attempt(context: &mut Context) -> Result<Outcome, Halt> {
    let (began, problem, is_simplex) =
        (Instant::now(), context.criteria.problem, context.options.method == Method::Simplex);
    if !is_simplex
        && problem.rows() + problem.columns() >= THREADED_SIZE
        && problem.a.entries() + problem.q.entries() + CONE_ENTRIES * problem.cones.degree() >= THREADED_ENTRIES
    {
        context.control.pool.start()?;
    }
    let network = if is_simplex { None } else { IntegerNetwork::of(problem) };
    let mut reduced = Reduced { cleaned: prepare::without_numerical_zeros(problem), presolved: None, network };
    let outcome = match reduce(context, &mut reduced) {
        // The first pivot meets this halt again, and then there is a basis to return.
        Err(Halt::TimeLimit | Halt::Interrupted) if is_simplex => Ok(End::Passed.into()),
        outcome => outcome,
    };
    context.reduced = Rc::new(reduced);
    context.statistics.timings.presolve += began.elapsed().as_secs_f64();
    outcome
}

fn reduce(context: &mut Context, reduced: &mut Reduced) -> Result<Outcome, Halt> {
    let (options, model) = (context.options, context.criteria.problem);
    context.control.check()?;
    if !options.presolve {
        return Ok(End::Passed.into());
    } else if reduced.network.is_some() || options.preconditioner == Preconditioner::SpanningTree {
        // The rules find little in a network, and could leave something that is not one.
        let found = reduced.network.as_ref().and_then(|_| imbalance(context));
        return Ok(found.map_or(End::Passed.into(), |found| Outcome { found, ..End::Solved.into() }));
    } else if context.cache.spares_presolve(model) {
        options.log(format_args!("Presolve found little in the start's solve, and is left out"));
        return Ok(End::Passed.into());
    }
    let problem = reduced.cleaned.as_ref().unwrap_or(model);
    let Some(presolved) = prepare::presolve(problem, options.method != Method::Simplex, context.control)? else {
        options.log(format_args!("Presolve sees no optimum"));
        return Ok(End::NoOptimum.into());
    };
    context.cache.note_presolve(model, &presolved.problem);
    context.log_size("Presolved", &presolved.problem);
    (reduced.cleaned, reduced.presolved) = (None, Some(presolved));
    Ok(End::Passed.into())
}

/// The proof that a network has no flow, if its supplies do not sum to zero.
fn imbalance(Context { criteria, .. }: &Context) -> Option<Evidence> {
    let (problem, total) = (criteria.problem, criteria.problem.row_lower.iter().sum::<f64>());
    let origin = (total != 0.0).then(|| problem.origin())?;
    let ray = problem.dual_ray(&vec![total.signum(); problem.rows()], [&origin.x; 2])?;
    Some(Evidence::infeasible(ray, criteria.candidate(origin, None, None)))
}
