//! The search for a conflict: a solve that proves the model infeasible, and then the shrinking of its ray.

use super::context::Context;
use super::pipeline;
use super::report::cause_of_stop;
use super::start::CallersStart;
use crate::check::Criteria;
use crate::linalg::{Csc, Halt};
use crate::model::{Bound, Conflict, Error, Model, Options, Problem, Result, Status};
use crate::vertex::conflict::{Member, Proof, shrink};
use std::time::Instant;

/// Finds an irreducible set of bounds, of rows and of columns, that no point meets together.
///
/// The objective plays no part. A model can have many such sets, and this is seldom the very smallest.
/// A feasible model is an error.
pub fn find_conflict(model: &Model, options: &Options) -> Result<Conflict> {
    let (began, control, given) = (Instant::now(), options.control(), model.problem());
    model.check_options(options)?;
    model.check_linear_constraints("the search for a conflict")?;
    let n = given.columns();
    if let Some(k) = model.first_crossed() {
        return Ok(sorted_out(n, vec![(k, Bound::Lower), (k, Bound::Upper)], Status::Infeasible, String::new()));
    }
    let _claim = control.memory.claim(3 * given.bytes(), "the search for a conflict").map_err(Error::from_halt)?;
    let problem = Problem { q: Csc::zero(n, n), cost: vec![0.0; n], constant: 0.0, ..given.clone() };
    let mut options = options.clone();
    (options.crossover, options.ranging) = (false, false);
    super::options::refuse_conflicts(&problem, &options)?;
    let criteria = Criteria::new(&problem, &options);
    let context = Context::new(model, &options, &criteria, &control, began);
    context.log_size("Model", &problem);
    let solution = pipeline::run(context, &CallersStart::default())?;
    let Some(ray) = solution.dual_ray else {
        if solution.status.is_answer() {
            return Err(Error::Argument("the model is feasible, so it has no conflict".into()));
        }
        let cause = cause_of_stop(solution.status).unwrap_or(&solution.message);
        let message = format!("the model has not been shown to be infeasible: {cause}");
        return Ok(sorted_out(n, Vec::new(), solution.status, message));
    };
    let mut members = Proof::new(&problem, &ray).members;
    options.log(format_args!("The ray has {} rows and bounds; looking for fewer", members.len()));
    let (status, cause) = match shrink(&problem, &mut members, &control) {
        Ok(()) => return Ok(sorted_out(n, members, solution.status, String::new())),
        Err(Halt::Breakdown | Halt::IterationLimit) => {
            (Status::Imprecise, "rounding hides whether all are needed".into())
        }
        Err(halt) => (Status::of(halt.clone()).map_err(Error::from_halt)?, halt.to_string()),
    };
    Ok(sorted_out(n, members, status, format!("{cause}; this is the smallest set so far, and may not be irreducible")))
}

fn sorted_out(n: usize, mut columns: Vec<Member>, status: Status, message: String) -> Conflict {
    let rows = columns.split_off(columns.partition_point(|member| member.0 < n));
    Conflict { status, message, rows: rows.into_iter().map(|(k, bound)| (k - n, bound)).collect(), columns }
}
