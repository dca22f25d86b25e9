//! The loop of a solve: ask the schedule, make the attempt, and add what it found to the evidence.

use super::accept::Evidence;
use super::attempt::{Attempt, End, Outcome};
use super::budget::Budget;
use super::context::Context;
use super::schedule::{self, History, Known, Plan, Quality};
use super::start::CallersStart;
use super::{
    certificate, cleanup, first_order, first_order_trial, flow, interior, presolve, report, sifting, simplex_trial,
};
use crate::check::{Candidate, Criteria};
use crate::linalg::Halt;
use crate::model::options::{CostScaling, FirstOrder, LinearSolver, Method, SimplexTrial};
use crate::model::{BasisStatus, Problem, Result, Solution};
use crate::rays;
use crate::run::Goal;

pub fn run(mut context: Context, start: &CallersStart) -> Result<Solution> {
    let plan = plan(&context, start);
    let (evidence, history) = make_attempts(&mut context, plan, start);
    report::solution(context, start, evidence, &history)
}

fn make_attempts(context: &mut Context, plan: Plan, start: &CallersStart) -> (Evidence, History) {
    let options = context.options;
    let mut evidence = Evidence { crossed_bounds: context.model.crossed_bounds(), ..Evidence::default() };
    let (mut history, mut budget) = (History::default(), Budget::default());
    while let Some(attempt) = schedule::next(plan, &history, known(&evidence, context.criteria)) {
        if let Some(announcement) = announcement(attempt) {
            options.log(format_args!("{announcement}"));
        }
        if let (Attempt::FirstOrder, Some(End::OutOfMemory(shortage))) = (attempt, history.end_of(Attempt::Main)) {
            options.warn(format_args!("turning to the first-order method, which can be far slower: {shortage}"));
        }
        let method = history.method_in_use(options.method);
        let made = make(context, attempt, method, budget, start, &evidence);
        let Outcome { end, found, work } = made.unwrap_or_else(|halt| End::from(halt).into());
        if !matches!(end, End::Passed | End::Solved) {
            options.log(format_args!("Attempt {} ended: {}", attempt.name(options.method), end.name()));
        }
        evidence.add(found);
        budget.spent += work;
        history.0.push((attempt, end));
    }
    (evidence, history)
}

fn plan(Context { options, criteria, .. }: &Context, start: &CallersStart) -> Plan {
    let may_choose = options.leaves_the_choice() && criteria.problem.is_linear();
    let asks_for_steps = options.first_order == FirstOrder::On && options.method.is_predictor_corrector();
    let allows_pivots = !asks_for_steps && options.simplex_trial == SimplexTrial::Auto;
    let may_factor = !matches!(options.named_solver(), LinearSolver::Pcg | LinearSolver::Custom);
    Plan {
        method: options.method,
        has_basis: start.basis.is_some(),
        has_point: start.point.is_some() && start.basis.is_none(),
        may_scale_costs: may_choose && !asks_for_steps && options.cost_scaling == CostScaling::Auto,
        may_take_steps: asks_for_steps || (may_choose && options.first_order == FirstOrder::Auto),
        may_pivot_first: may_choose && allows_pivots,
        may_pivot: allows_pivots && options.method == Method::Auto && criteria.problem.is_linear() && may_factor,
        may_sift: !criteria.problem.is_conic(),
        may_doubt_data: options.method != Method::FirstOrder && !criteria.problem.is_conic(),
        has_negligible_data: criteria.units.negligible.is_some(),
        wants_basis: options.wants_basis(),
        wants_ranges: options.ranging,
    }
}

fn known(evidence: &Evidence, criteria: &Criteria) -> Known {
    let best = match &evidence.best {
        Some(best) if best.passes() && best.basis.is_some() => Quality::OptimalVertex,
        Some(best) if best.passes() => Quality::Optimal,
        Some(best) if criteria.passes_up_to_rounding(best) => Quality::UpToRounding,
        _ => Quality::Poor,
    };
    Known {
        best,
        is_far_out: evidence.best.as_ref().is_some_and(|best| best.report().is_far_out),
        leans_on_noise: evidence.dual_ray.is_none()
            && evidence.optimum().is_some_and(|best| best.report().leans_on_noise),
        is_feasible: evidence.feasible_point().is_some(),
        is_feasible_far_out: evidence.feasible_point().is_some_and(|point| point.report().is_far_out),
        has_dual_ray: evidence.dual_ray.is_some() || evidence.crossed_bounds.is_some(),
        is_slight: evidence.has_slight_conflict(criteria),
        has_primal_ray: evidence.primal_ray.is_some(),
        has_no_primal_ray: evidence.has_no_primal_ray,
        is_cut_off: evidence.is_cut_off(criteria),
    }
}

/// The attempts are not inlined here, or each would need the stack of all. A host's thread may have only 64 KiB.
fn make(
    context: &mut Context,
    attempt: Attempt,
    method: Method,
    budget: Budget,
    start: &CallersStart,
    evidence: &Evidence,
) -> Result<Outcome, Halt> {
    let point = start.point.as_ref().filter(|_| start.basis.is_none());
    let best = evidence.best.as_ref().map(|best| best.point());
    match (attempt, method) {
        (Attempt::Sifting, _) => {
            point.map_or(Ok(End::Passed.into()), |point| sifting::attempt(context, point, start.shape))
        }
        (Attempt::Presolve, _) => presolve::attempt(context),
        (Attempt::CostScaling, _) => flow::trial(context, budget),
        (Attempt::FirstOrderTrial, _) => first_order_trial::attempt(context, budget, point),
        (Attempt::SimplexTrial, _) => simplex_trial::attempt(context, budget),
        (Attempt::DependentColumns, _) => with_dependent_columns(context),
        (Attempt::WithoutNoise, _) => {
            Ok(as_meant(context, &context.criteria.units.without_noise(context.criteria.problem), &[]))
        }
        (Attempt::Feasibility, _) => certificate::search(context, Goal::FeasiblePoint, method, budget, evidence),
        (Attempt::RaySearch, _) => certificate::search(context, Goal::PrimalRay, method, budget, evidence),
        (Attempt::Ranging, _) => {
            cleanup::ranging(context, evidence.optimum().and_then(|vertex| vertex.basis.as_deref()).unwrap_or_default())
        }
        (Attempt::Reoptimize | Attempt::Crossover | Attempt::Simplex, _) | (_, Method::Simplex) => {
            cleanup::attempt(context, attempt, budget, evidence, start.basis.as_deref())
        }
        (Attempt::FirstOrder, _) | (_, Method::FirstOrder) => first_order::attempt(context, attempt, point),
        (Attempt::Main, _) => interior::on_reduced(context, attempt, point),
        (Attempt::Restart | Attempt::ColdStart, _) => interior::on_reduced(context, attempt, None),
        (Attempt::Refinement | Attempt::SelfDual | Attempt::Resume, _) => interior::on_model(context, attempt, best),
    }
}

#[inline(never)]
fn with_dependent_columns(context: &mut Context) -> Result<Outcome, Halt> {
    let (given, options) = (context.criteria, context.options);
    let references = &rays::references(given.problem, options, context.control)?;
    if references.is_empty() {
        return Ok(End::Passed.into());
    }
    let mut meant = given.problem.clone();
    references.iter().for_each(|&j| (meant.lower[j], meant.upper[j]) = (0.0, 0.0));
    options.log(format_args!(
        "Some free columns are dependent to twelve digits; solving with a reference column fixed at zero"
    ));
    Ok(as_meant(context, &meant, references))
}

/// The answer of the model that its writer meant, as evidence about the model as given.
#[inline(never)]
fn as_meant(context: &mut Context, meant: &Problem, references: &[usize]) -> Outcome {
    let given = context.criteria.with_references(references);
    let (criteria, start) = (given.of_variant(meant), &CallersStart::default());
    // A vertex at other bounds would not be exact.
    let wants_basis = context.options.wants_basis() && !references.is_empty();
    let (inner, history) = context.on_variant(&criteria, |context| {
        let plan = Plan { may_doubt_data: false, wants_basis, wants_ranges: false, ..plan(context, start) };
        make_attempts(context, plan, start)
    });
    let retested = |candidate: Box<Candidate>| {
        let (point, _, mut basis) = candidate.into_parts();
        // A reference column is free again.
        for &j in references {
            let status = basis.as_mut().map(|basis| &mut basis[j]).filter(|status| **status != BasisStatus::Basic);
            status.into_iter().for_each(|status| *status = BasisStatus::Zero);
        }
        given.candidate(point, None, basis.filter(|_| !references.is_empty()))
    };
    let mut found = inner.best.map(retested).map(Evidence::of).unwrap_or_default();
    found.primal_ray = inner.primal_ray.and_then(|ray| given.problem.primal_ray(ray.d()));
    if let Some(witness) = inner.witness.map(retested) {
        let near = [&given.problem.origin().x[..], &witness.point().x];
        found.dual_ray = inner.dual_ray.and_then(|ray| given.problem.dual_ray(ray.y(), near));
        found.witness = (found.dual_ray.is_some() || witness.report().is_feasible).then(|| Box::new(witness));
    }
    let end = match history.0.last() {
        Some((_, stopped @ End::Stopped(_))) => stopped.clone(),
        _ if found.optimum().is_some() || found.dual_ray.is_some() || found.primal_ray.is_some() => End::Solved,
        _ => End::Stalled,
    };
    Outcome { end, found, work: 0.0 }
}

/// For the log, before the attempts that are never passed over.
fn announcement(attempt: Attempt) -> Option<&'static str> {
    Some(match attempt {
        Attempt::Reoptimize => "Re-optimizing from the start's basis with the simplex method",
        Attempt::Restart => "Starting again, with the largest numbers taken as ordinary",
        Attempt::ColdStart => "Starting again, without the warm start",
        Attempt::WithoutNoise => "Starting again, with zeros for the bounds that may be noise",
        Attempt::Refinement => "Refining the best point in double-double",
        Attempt::Crossover => "Crossing over to a vertex",
        Attempt::Simplex => "Trying the simplex method",
        Attempt::SelfDual => "Trying the homogeneous self-dual method",
        Attempt::Feasibility => "Looking for a feasible point, or a proof that there is none",
        Attempt::RaySearch => "Looking for a ray along which the model is unbounded",
        Attempt::Resume => "Starting again, on the model as given",
        _ => return None,
    })
}
