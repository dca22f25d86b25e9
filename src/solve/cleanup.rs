//! The attempts that end at a basis: crossover, and the simplex method from a start or from the slack basis.
//!
//! All of them end in one clean-up on the model as given, which refines a vertex that does not pass.

use super::accept::Evidence;
use super::attempt::{Attempt, End, Outcome};
use super::budget::Budget;
use super::context::Context;
use super::method;
use crate::check::{Candidate, Criteria, Fault};
use crate::linalg::Halt;
use crate::model::options::Method;
use crate::model::{BasisStatus, Options, Progress};
use crate::prepare::Presolved;
use crate::run::log;
use crate::simplex::{self, Cutoff, Tableau, listed};
use crate::vertex;
use std::borrow::Cow;
use std::time::Instant;

/// The rounds of refinement, and the factor by which one magnifies what the last has left.
const MOST_ROUNDS: usize = 6;
const MAGNIFICATION: f64 = 256.0;
/// Users count on a vertex being exact. So even one that passes is refined once, unless its residuals are below this
/// fraction of the tolerance.
const EXACT: f64 = 1e-3;
/// A round under a tolerance this much looser may find a vertex that passes in spite of a slight conflict.
const LOOSENING: f64 = 16.0;

type Work<'t> = fn(&mut Tableau<'t>) -> Result<simplex::Outcome, Halt>;

/// The pivots of one attempt, across its tableaus.
struct Pivots<'a, 'b> {
    context: &'b Context<'a>,
    taken: usize,
    limit: usize,
    /// For each tableau, in dense flops.
    most_work: f64,
    work: f64,
}

/// Crossover starts from the best point of the evidence. `basis` is the caller's.
#[inline(never)]
pub fn attempt(
    context: &mut Context,
    attempt: Attempt,
    budget: Budget,
    evidence: &Evidence,
    basis: Option<&[BasisStatus]>,
) -> Result<Outcome, Halt> {
    let (began, options, problem, control) =
        (Instant::now(), context.options, context.criteria.problem, context.control);
    let (is_named, is_crossover) = (options.method == Method::Simplex, attempt == Attempt::Crossover);
    let (reduced, reduced_optimum) = (context.reduced.clone(), context.reduced_optimum.take().filter(|_| is_crossover));
    let (taken, most) =
        (context.statistics.simplex_iterations, method::iteration_limit(Method::Simplex, context.model));
    let limit = match attempt {
        _ if is_named => options.iterations_or(most),
        Attempt::Crossover => taken + most,
        _ => taken + worthwhile_pivots(context),
    };
    // Pivots that the user has asked for, or that lead to the basis that the user has, have no budget.
    let is_asked =
        is_named || attempt == Attempt::Reoptimize || (options.wants_basis() && evidence.optimum().is_some());
    let most_work = if is_asked { f64::INFINITY } else { budget.for_cleanup() };
    let best = evidence.best.as_ref().map(|best| best.point());
    let mut pivots = Pivots { context, taken, limit, most_work, work: 0.0 };
    let result = match (attempt, &reduced.presolved, reduced_optimum.as_ref(), best, basis) {
        (Attempt::Reoptimize, .., Some(basis)) => {
            let mut result = pivots.clean_up(Tableau::warm(problem, basis, control)?, Tableau::optimize_again);
            // A perturbation can leave the last basis without a bound. The first had the one that the caller knows.
            if let Ok((End::Stopped(_), found)) = &mut result
                && found.bound().is_infinite()
            {
                let unlimited = Options::new().control();
                found.add(bound_at(&mut Tableau::warm(problem, basis, &unlimited)?, context.criteria));
            }
            result
        }
        (Attempt::Crossover, Some(presolved), Some(point), ..) => {
            pivots.by_way_of(presolved, vertex::near_optimum(&presolved.problem, point, control)?, push_and_optimize)
        }
        (Attempt::Crossover, _, _, Some(best), _) => {
            pivots.clean_up(vertex::near_optimum(problem, best, control)?, push_and_optimize)
        }
        (Attempt::Main, Some(presolved), ..) => {
            pivots.by_way_of(presolved, Tableau::cold(&presolved.problem, control)?, Tableau::optimize_from_afar)
        }
        _ => pivots.clean_up(Tableau::cold(problem, control)?, Tableau::optimize_from_afar),
    };
    let (count, work, statistics) = (pivots.taken - taken, pivots.work, &mut context.statistics);
    *(if is_crossover { &mut statistics.crossover_pivots } else { &mut statistics.simplex_iterations }) += count;
    *(if is_crossover { &mut statistics.timings.crossover } else { &mut statistics.timings.simplex }) +=
        began.elapsed().as_secs_f64();
    if !is_named {
        options.log(format_args!("{count} pivots"));
    }
    let (end, found) = result?;
    let end = if end == End::Stopped(Halt::IterationLimit) && !is_named { End::OverBudget } else { end };
    Ok(Outcome { end, found, work })
}

fn bound_at(tableau: &mut Tableau, criteria: &Criteria) -> Evidence {
    Evidence { dual_bound: criteria.dual_bound(&tableau.true_duals()), ..Evidence::default() }
}

/// Past this many, the predictor-corrector does better from nothing.
pub fn worthwhile_pivots(context: &Context) -> usize {
    1000 + 2 * context.model.rows()
}

pub fn push_and_optimize(tableau: &mut Tableau) -> Result<simplex::Outcome, Halt> {
    vertex::push_to_vertex(tableau)?;
    tableau.optimize()
}

impl<'a: 't, 't> Pivots<'a, 't> {
    /// Works on the presolved problem, and goes on from its basis on the model. After a halt, the point
    /// has that basis as postsolve leaves it.
    fn by_way_of(
        &mut self,
        presolved: &Presolved,
        mut reduced: Tableau<'t>,
        work: Work<'t>,
    ) -> Result<(End, Evidence), Halt> {
        let stop = self.counted(&mut reduced, work).err().filter(|halt| *halt != Halt::Breakdown);
        let mut point = reduced.point();
        if stop.is_some() {
            // Duals under perturbed costs would give no dual bound.
            point.y = reduced.true_duals();
            let problem = &presolved.problem;
            point.z =
                (0..point.x.len()).map(|j| -problem.a.compensated_dot(j, &point.y).minus(problem.cost[j])).collect();
        }
        let (point, is_basic) = presolved.postsolve_vertex(point, &reduced.statuses());
        let Context { criteria, control, .. } = *self.context;
        if let Some(halt) = stop {
            let values = [point.x.clone(), criteria.problem.a.times(&point.x)].concat();
            let status = |k: usize| match is_basic[k] {
                true => BasisStatus::Basic,
                false => BasisStatus::nearest(values[k], criteria.problem.bounds(k)),
            };
            let mut unfinished = criteria.candidate(point, None, None);
            unfinished.basis = (!unfinished.passes()).then(|| (0..values.len()).map(status).collect());
            return Ok((halt.into(), Evidence::of(unfinished)));
        }
        drop(reduced);
        let mut tableau = Tableau::at_point(criteria.problem, &point, control)?;
        tableau.adopt_basis(listed(is_basic.into_iter()))?;
        tableau.z.fill(0.0);
        self.clean_up(tableau, push_and_optimize)
    }

    /// Runs `work` on a tableau of the model, and then refines its vertex until that passes or a ray appears.
    fn clean_up(&mut self, mut tableau: Tableau<'t>, work: Work<'t>) -> Result<(End, Evidence), Halt> {
        let (criteria, limit) = (self.context.criteria, self.limit);
        tableau.cutoff = criteria.cutoff.is_finite().then(|| Cutoff::new(criteria));
        let mut result = self.counted(&mut tableau, work);
        tableau.cutoff = None;
        if matches!(result, Ok(simplex::Outcome::Optimal)) {
            result = self.counted(&mut tableau, vertex::dismiss_idle_penalties);
        }
        let (mut found, mut magnification) = (Evidence::default(), (1.0, 1.0));
        for round in 0.. {
            let (point, low) = tableau.refined_point();
            let vertex = criteria.candidate(point, low, Some(tableau.statuses()));
            magnification = magnified(magnification, &vertex);
            let end = match result {
                Ok(simplex::Outcome::Infeasible(ray)) => {
                    found.add(Evidence::infeasible(ray, vertex));
                    let may_loosen = round == 0 && found.has_slight_conflict(criteria);
                    magnification = (1.0 / LOOSENING, 1.0);
                    (!may_loosen).then_some(End::Solved)
                }
                Ok(simplex::Outcome::Unbounded(ray)) => {
                    let is_feasible = vertex.report().is_feasible;
                    found.add(Evidence {
                        primal_ray: Some(ray),
                        witness: Some(Box::new(vertex)),
                        ..Evidence::default()
                    });
                    is_feasible.then_some(End::Solved)
                }
                Ok(simplex::Outcome::Optimal) => {
                    let is_exact = vertex.report().residuals.largest() <= EXACT * criteria.tolerance;
                    let is_settled = round > 0 && vertex.passes() && !vertex.report().leans_on_noise;
                    let is_done = is_settled || (is_exact && vertex.is_conclusive());
                    found.add(Evidence::of(vertex));
                    is_done.then_some(End::Solved)
                }
                Err(halt) => {
                    let may_go_on = halt == Halt::Breakdown;
                    if round == 0 {
                        found.add(bound_at(&mut tableau, criteria));
                    }
                    let end = if found.is_cut_off(criteria) {
                        End::Solved
                    } else if halt == Halt::IterationLimit && self.taken < limit && round > 0 {
                        End::Inaccurate
                    } else {
                        halt.into()
                    };
                    // It may pass only for its tolerances, at a basis that is not optimal.
                    found.add(if vertex.passes() && !may_go_on && end != End::Solved {
                        Evidence::default()
                    } else {
                        Evidence::of(vertex)
                    });
                    (!may_go_on).then_some(end)
                }
            };
            if end.is_some() || round == MOST_ROUNDS {
                return Ok((end.unwrap_or(End::Inaccurate), found));
            }
            // Pivots that follow only rounding would not end, so a round gets few.
            self.limit = limit.min(self.taken + worthwhile_pivots(self.context));
            result = tableau.move_origin(magnification).and_then(|()| self.counted(&mut tableau, Tableau::optimize));
        }
        unreachable!("the last round returns")
    }

    /// Runs `work` within the limits. The user who has named the simplex method hears of its progress.
    fn counted(&mut self, tableau: &mut Tableau<'t>, work: Work<'t>) -> Result<simplex::Outcome, Halt> {
        (tableau.pivots, tableau.most_pivots, tableau.most_work) = (self.taken, self.limit, self.most_work);
        let (context, before, mut next_line) = (self.context, tableau.work(), 0);
        tableau.watcher = (context.options.method == Method::Simplex).then(|| {
            Box::new(move |tableau: &Tableau| {
                let is_line = tableau.pivots >= next_line;
                let heading = (next_line == 0).then_some("pivot");
                next_line = if is_line { log::next_line(tableau.pivots) } else { next_line };
                report(context, tableau, is_line, heading)
            }) as _
        });
        let result = work(tableau);
        (self.taken, self.work) = (tableau.pivots, self.work + tableau.work() - before);
        result
    }
}

/// The magnification of the values and of the costs for the next round, after a round has ended at this vertex.
fn magnified((primal, dual): (f64, f64), vertex: &Candidate) -> (f64, f64) {
    let report = vertex.report();
    match report.fault {
        Fault::Row(..) => (MAGNIFICATION * primal, dual),
        Fault::Column(..) if report.is_feasible => (primal, MAGNIFICATION * dual),
        _ => (MAGNIFICATION * primal, MAGNIFICATION * dual),
    }
}

/// The residuals are the largest scaled violations of a bound and of a sign.
fn report(context: &Context, tableau: &Tableau, is_line: bool, heading: Option<&str>) -> Result<(), Halt> {
    let watch = context.options.hooks.progress.as_ref();
    if !is_line && watch.is_none() {
        return Ok(());
    }
    let largest = |of: &dyn Fn(usize) -> f64| (0..tableau.v.len()).map(|k| of(k).abs()).fold(0.0, f64::max);
    let objective = context.model.sense.sign() * tableau.problem.objective(&tableau.point().x) + 0.0;
    let progress = Progress {
        iteration: tableau.pivots,
        objective,
        dual_objective: objective,
        primal_residual: largest(&|k| tableau.violation(k)),
        dual_residual: largest(&|k| tableau.attraction(k)),
        seconds: context.began.elapsed().as_secs_f64(),
        ..Progress::default()
    };
    if is_line {
        log::line(context.options, &progress, heading);
    }
    if watch.is_some_and(|watch| watch(&progress).is_break()) { Err(Halt::Interrupted) } else { Ok(()) }
}

/// The ranges at an optimal basis.
pub fn ranging(Context { criteria, control, .. }: &Context, basis: &[BasisStatus]) -> Result<Outcome, Halt> {
    // A reference column stays at zero, far from any bounds that it has.
    let mut problem = Cow::Borrowed(criteria.problem);
    for j in (0..problem.columns()).filter(|&j| basis[j] == BasisStatus::Zero && criteria.problem.lower[j].is_finite())
    {
        (problem.to_mut().lower[j], problem.to_mut().upper[j]) = (f64::NEG_INFINITY, f64::INFINITY);
    }
    let mut tableau = Tableau::warm(&problem, basis, control)?;
    if tableau.basis.repairs > 0 {
        tableau = Tableau::with_tiny_entries(&problem, basis, control)?;
    }
    tableau.refine();
    let ranges = Some((vertex::cost_ranges(&mut tableau)?, vertex::rhs_ranges(&mut tableau)?));
    Ok(Outcome { end: End::Solved, found: Evidence { ranges, ..Evidence::default() }, work: tableau.work() })
}
