//! The attempts that run an interior-point method: their standard form, their Newton system and their iterations.

use super::attempt::{Attempt, End, Outcome};
use super::cache::Workspace;
use super::context::{Context, Prepared, Reduced};
use super::method;
use super::termination::{FACE_GAP, OnForm, Termination};
use crate::check::Criteria;
use crate::ipm;
use crate::linalg::{AnalysisCache, Halt, cost};
use crate::model::options::Preconditioner;
use crate::model::{Point, Problem, Statistics};
use crate::newton::plan::{self, Draft};
use crate::newton::{self, NewtonSystem, Priority, Report};
use crate::prepare::{Iterate, LargeBounds, StandardForm, expected_size};
use crate::run::{self, Goal, Run, Setting, Start, TerminationCheck, Verdict, matrices};
use std::sync::Arc;
use std::time::Instant;

/// `Main`, `Restart` or `ColdStart`, on the reduced problem. `start` is the caller's.
pub fn on_reduced(context: &mut Context, attempt: Attempt, start: Option<&Point>) -> Result<Outcome, Halt> {
    let reduced = context.reduced.clone();
    let mut termination = Termination::new(context.criteria, &reduced, context.control);
    termination.finishes_early = reduced.network.is_some() && context.options.method.is_predictor_corrector();
    let keeps_vertices = reduced.presolved.as_ref().is_some_and(|presolved| presolved.keeps_vertices());
    termination.last = (keeps_vertices && context.options.wants_basis()).then(Point::default);

    let (problem, mut prepared) = (termination.problem, take_prepared(context, attempt)?);
    let is_as_given = reduced.presolved.is_none() && !is_network(context);
    let start = match (prepared.rough_start.take(), start) {
        _ if attempt == Attempt::Restart => Start::Large,
        (Some(rough), _) => Start::Rough(prepared.form.adopt(problem, &rough)),
        (None, Some(start)) => Start::Callers(prepared.form.adopt(problem, &reduced.reduce(start))),
        (None, None) => Start::Cold,
    };
    if prepared.form.columns() == 0 {
        return Ok(without_columns(termination, &prepared.form, context));
    }
    let system = match context.cache.workspace.as_ref().and_then(|workspace| workspace.borrow_system()) {
        Some(kept) => kept,
        None => {
            let system = newton_system(context, &mut prepared, method::priority(context.options.method))?;
            context.cache.analysis = prepared.analysis.get().filter(|_| system.report().flops_each > 0.0);
            if !prepared.analysis.may_adapt {
                context.model.analysis.set(prepared.analysis.get());
            }
            system
        }
    };
    let (form, report) = (&prepared.form, system.report());
    context.statistics.reused_analysis |= attempt == Attempt::Main && report.reused_analysis;
    // A warm start on a model that has kept its size is the sign of a loop.
    let has_stood = context.cache.note_size(problem);
    if is_as_given && matches!(start, Start::Callers(_)) && has_stood && context.cache.workspace.is_none() {
        context.cache.workspace = Workspace::new(problem, context.options, form, report.factor_nonzeros).map(Arc::new);
    }
    let (end, work, system) = iterate(context, &mut termination, form, system, Some(start));
    if let Some(workspace) = &context.cache.workspace {
        workspace.keep_system(system);
    }
    context.reduced_optimum = termination.take_optimum().filter(|_| end == End::Solved);
    Ok(Outcome { end, found: termination.found, work })
}

/// `Refinement` from the best point, `SelfDual`, or `Resume`: all on the model as given.
pub fn on_model(context: &mut Context, attempt: Attempt, best: Option<&Point>) -> Result<Outcome, Halt> {
    let network =
        context.reduced.network.as_ref().and_then(|_| crate::vertex::IntegerNetwork::of(context.criteria.problem));
    let as_given = Reduced { network, ..Reduced::default() };
    let mut termination = Termination::new(context.criteria, &as_given, context.control);
    let (end, work) = run_precisely(context, &mut termination, attempt, best)?;
    Ok(Outcome { end, found: termination.found, work })
}

/// One of those three on the termination check's problem, in double-double.
pub fn run_precisely(
    context: &mut Context,
    termination: &mut Termination,
    attempt: Attempt,
    best: Option<&Point>,
) -> Result<(End, f64), Halt> {
    let (problem, options, units) = (termination.problem, context.options, &context.criteria.units);
    let refined = best.filter(|_| attempt == Attempt::Refinement);
    let typical = match refined {
        Some(best) => units.at(units.fine, problem, &best.x).x,
        None => expected_size(problem, units.fine.x),
    };
    let is_network = termination.goal == Goal::Optimum && is_network(context);
    let large = if is_network || options.preconditioner == Preconditioner::SpanningTree {
        LargeBounds::Anchored
    } else {
        LargeBounds::AsRows
    };
    let form =
        |_: &mut Context| StandardForm::new(problem, None, options.scaling, typical, large).in_double_double(problem);
    let mut prepared = prepare(context, problem, AnalysisCache::default(), form)?;
    if prepared.form.columns() == 0 {
        return Ok((test_fixed_point(termination, &prepared.form), 0.0));
    }
    let system = newton_system(context, &mut prepared, Priority::Accuracy)?;
    let start = match refined {
        Some(best) => Some(Start::Accurate(prepared.form.adopt(problem, best))),
        None => (attempt != Attempt::SelfDual).then_some(Start::Cold),
    };
    let (end, work, _) = iterate(context, termination, &prepared.form, system, start);
    Ok((end, work))
}

/// Whether the standard form must stay a network.
fn is_network(context: &Context) -> bool {
    context.reduced.network.is_some() || context.options.preconditioner == Preconditioner::SpanningTree
}

fn prepare(
    context: &mut Context,
    problem: &Problem,
    analysis: AnalysisCache,
    form: impl FnOnce(&mut Context) -> StandardForm,
) -> Result<Box<Prepared>, Halt> {
    let (began, bytes) = (Instant::now(), 3 * problem.bytes() + 320 * (problem.rows() + problem.columns()));
    let claim = context.control.memory.claim(bytes, "the interior-point method")?;
    let form = form(context);
    context.statistics.timings.presolve += began.elapsed().as_secs_f64();
    Ok(Box::new(Prepared { form, analysis, draft: None, rough_start: None, _claim: claim }))
}

/// The set-up for the reduced problem: as a trial has left it, or else new.
pub fn take_prepared(context: &mut Context, attempt: Attempt) -> Result<Box<Prepared>, Halt> {
    if let Some(prepared) = context.prepared.take() {
        return Ok(prepared);
    }
    let (reduced, options) = (context.reduced.clone(), context.options);
    let (problem, presolved) = (reduced.problem(context.criteria.problem), reduced.presolved.as_ref());
    // It builds on the analysis that came with the start, or else on the model's last.
    let analysis = match &context.cache.analysis {
        Some(earlier) => AnalysisCache::holding(Some(earlier.clone()), true),
        None => context.model.analysis.clone(),
    };
    let large = match attempt {
        _ if !is_network(context) => LargeBounds::AsRows,
        Attempt::Restart => LargeBounds::Ordinary,
        _ => LargeBounds::Freed,
    };
    prepare(context, problem, analysis, |context| {
        // The workspace stays only if its form still serves.
        let workspace = context.cache.workspace.take().filter(|_| presolved.is_none() && large == LargeBounds::AsRows);
        let typical = expected_size(problem, context.criteria.units.fine.x);
        let kept = workspace.as_ref().and_then(|workspace| workspace.form_for(problem, options, typical));
        context.cache.workspace = workspace.filter(|_| kept.is_some());
        kept.unwrap_or_else(|| StandardForm::new(problem, presolved, options.scaling, typical, large))
    })
}

/// The predicted cost of a factorization, or zero if the analysis does not fit: the choice of the Newton system knows
/// what to do about that. `hear` is told of the cost as it comes to light.
pub fn factorization_cost(
    context: &Context,
    prepared: &mut Prepared,
    hear: &mut dyn FnMut(f64) -> Result<(), Halt>,
) -> Result<f64, Halt> {
    let (matrices, options, control) = (matrices(&prepared.form), context.options, context.control);
    if let Some((_, cost)) = newton::dense::plan(matrices, options) {
        return Ok(cost);
    }
    let draft = prepared
        .draft
        .take()
        .map_or_else(|| plan::draft(matrices, options, None, &prepared.analysis, control, hear), Ok);
    prepared.draft = match draft.and_then(|draft| draft.improve(matrices, options, control)) {
        Err(Halt::Resources(_)) => None,
        draft => Some(draft?),
    };
    Ok(prepared.draft.as_ref().map_or(0.0, Draft::cost))
}

fn newton_system(
    context: &mut Context,
    prepared: &mut Prepared,
    priority: Priority,
) -> Result<Box<dyn NewtonSystem>, Halt> {
    let (began, Prepared { form, analysis, draft, .. }) = (Instant::now(), prepared);
    let Context { options, control, .. } = *context;
    let system = match form.is_conic() {
        true => {
            newton::blocks::system(matrices(form), (form.in_cones().start, &form.cones), options, analysis, control)
        }
        false => newton::choose(matrices(form), options, analysis, draft.take(), priority, control),
    };
    context.statistics.timings.ordering += began.elapsed().as_secs_f64();
    system
}

fn without_columns(mut termination: Termination, form: &StandardForm, context: &mut Context) -> Outcome {
    let end = test_fixed_point(&mut termination, form);
    context.reduced_optimum = termination.take_optimum().filter(|_| end == End::Solved);
    Outcome { end, found: termination.found, work: 0.0 }
}

/// In a form without columns nothing can move, and a row that is not met is its own proof.
fn test_fixed_point(termination: &mut Termination, form: &StandardForm) -> End {
    let (mut check, point) = (OnForm { termination, form }, Iterate::zero(form));
    match check.test(&point) {
        Verdict::Accepted => End::Solved,
        _ if check.finds_ray(&Iterate { y: form.b.clone(), ..point }) => End::Solved,
        _ => End::Inaccurate,
    }
}

/// Runs the method. Returns how it ended, its work, and the system for further use.
fn iterate(
    context: &mut Context,
    termination: &mut Termination,
    form: &StandardForm,
    system: Box<dyn NewtonSystem>,
    start: Option<Start>,
) -> (End, f64, Box<dyn NewtonSystem>) {
    let (options, goal, near) = (context.options, termination.goal, 1.5 * context.options.tolerance);
    let (exact, size) =
        ((goal != Goal::Optimum).then(|| Criteria::exact(termination.problem)), termination.problem.size());
    options.log(format_args!("{}", system.report()));
    let setting = Setting {
        options,
        control: context.control,
        began: context.began,
        sign: if goal == Goal::Optimum { context.model.sense.sign() } else { 1.0 },
        iterations_before: context.statistics.iterations,
        iteration_limit: options.iterations_or(method::iteration_limit(options.method, context.model)),
        goal,
        is_self_dual: start.is_none(),
        criteria: exact.as_ref().unwrap_or(context.criteria),
        tested_from: if termination.finishes_early { FACE_GAP.max(near) } else { near },
    };
    let mut check = OnForm { termination, form };
    let mut run = Run::new(form, setting, system, &mut check);
    let Err(ending) = match start {
        Some(start) => method::run(&mut run, start),
        None => ipm::self_dual(&mut run),
    };
    let (end, report) = (diagnosis(&run, ending, is_network(context)), run.system.report());
    if report.solves > 0 {
        run.log(format_args!(
            "{} solves with the factor, and {} more to refine them",
            report.solves, report.refinements
        ));
    }
    context.statistics.iterations += run.iterations();
    context.statistics.von_neumann_iterations += run.von_neumann_iterations;
    add_report(&mut context.statistics, report);
    let each =
        cost::FACTOR_ENTRY * report.factor_nonzeros as f64 + 2.0 * cost::SOLVES * cost::SPARSE_OPERATION * size as f64;
    let (work, best, system) = (report.factor_flops + run.iterations() as f64 * each, run.best, run.system);
    // No better point will come, so a flow that has converged is finished whatever that takes.
    check.termination.finishes_early = false;
    let is_solved = end == End::Solved || check.test(&best) == Verdict::Accepted;
    (if is_solved { End::Solved } else { end }, work, system)
}

fn diagnosis(run: &Run, ending: run::End, is_network: bool) -> End {
    let (form, report) = (run.form, run.system.report());
    // A network has no rows for its large bounds, so any failure may be theirs.
    let makes_for_a_bound = form.big_m.bound.is_finite() && run.measure.has_fallen();
    let is_big_m_active =
        if is_network { form.is_provisional } else { run.has_diverged && (form.has_penalties || makes_for_a_bound) };
    let may_restart = run.setting.options.method.is_predictor_corrector() && !run.starts_large && form.low.is_none();
    match ending {
        run::End::Accepted => End::Solved,
        run::End::Halt(halt) if !matches!(halt, Halt::Stalled | Halt::Breakdown) => halt.into(),
        _ if run.has_ruled_out_a_ray() => End::Solved,
        _ if is_big_m_active && may_restart && !run.is_inconclusive() => End::BigMActive,
        _ if run.has_converged() => End::Inaccurate,
        _ if run.measure.has_diverged() => End::Diverged,
        run::End::Halt(halt) => halt.into(),
        _ if report.phase > 0 && report.shortfall > 1.0 => End::CgStalled,
        _ => End::Stalled,
    }
}

fn add_report(statistics: &mut Statistics, report: &Report) {
    statistics.cg_iterations += report.cg_iterations;
    statistics.factor_nonzeros = statistics.factor_nonzeros.max(report.factor_nonzeros);
    statistics.factor_flops += report.factor_flops;
    statistics.timings.assembly += report.timings.assembly;
    statistics.timings.factor += report.timings.factor;
    statistics.timings.solves += report.timings.solves;
    statistics.linear_solver = report.solver.name().into();
    statistics.preconditioner = report.preconditioner.name().into();
}
