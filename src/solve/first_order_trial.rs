//! First-order steps ahead of the predictor-corrector: how many, and what becomes of their point.
//!
//! Work is counted in steps here. A start that is ten times nearer saves about a tenth of the iterations, so each
//! halving of the error adds to the trial's budget. When the budget is spent, the steps end.

use super::attempt::{Attempt, End, Outcome};
use super::budget::{Budget, predicted_work};
use super::context::Context;
use super::first_order::{Stepping, progress};
use super::interior;
use super::termination::Termination;
use crate::first_order::{ROUND, Steps};
use crate::linalg::Halt;
use crate::model::Point;
use crate::model::options::FirstOrder;
use std::ops::ControlFlow;
use std::time::Instant;

/// If the predictor-corrector is predicted to cost less, the trial would be too short to show anything.
const LEAST_PREDICTED: f64 = 3000.0;
/// `first_order=on` always counts on this much.
const PREDICTED_IF_ASKED: f64 = 12_000.0;
/// The fraction of the predicted work that a halving of the error earns.
const EARNING: f64 = 0.035;
/// The first ordering can overstate the predicted work tenfold. So until it has been improved, the steps may number
/// only this many, or cost this many flops for each term of ADAᵀ: a few times what the improvement costs.
const EARLY_STEPS: f64 = 2000.0;
const EARLY_FLOPS: f64 = 60_000.0;
/// A point with a smaller error is a better start than Mehrotra's.
const USEFUL: f64 = 3e-2;

/// The steps begin, and go on after a pause, as the ordering shows the predicted work to grow.
struct Trial<'a, 'b> {
    termination: Option<&'b mut Termination<'a>>,
    stepping: Option<Stepping<'a, 'b>>,
    start: Option<Point>,
    /// The least error so far, and the best point since the error became useful.
    least_error: f64,
    best: Option<Point>,
    /// The halvings of the error in each round so far.
    halvings: Vec<f64>,
    end: Option<End>,
    seconds: f64,
}

/// The steps that count against the budget after one more round. What is earned beyond them is not saved up.
fn spent_after(spent: f64, halvings: f64, predicted: f64) -> f64 {
    (spent - EARNING * predicted * halvings).max(0.0) + ROUND as f64
}

impl Trial<'_, '_> {
    /// Takes the steps that the budget allows, up to `most` in all. Fails if the solve should not wait for the ordering
    /// any longer.
    fn go_on(&mut self, context: &Context, predicted: f64, allowed: f64, most: f64) -> Result<(), Halt> {
        let began = Instant::now();
        if let Some(termination) = self.termination.take() {
            context.options.log(format_args!("Taking first-order steps ahead of the predictor-corrector"));
            match Stepping::new(termination, self.start.as_ref()) {
                Ok(stepping) => self.stepping = Some(stepping),
                Err(halt) => self.end = Some(halt.into()),
            }
        }
        // All rounds count at the present prediction, so the result does not depend on when that came to light.
        let mut spent = self.halvings.iter().fold(0.0, |spent, &halvings| spent_after(spent, halvings, predicted));
        while self.end.is_none() && spent < allowed {
            let Some(stepping) = self.stepping.as_mut().filter(|it| (it.steps.taken as f64) < most) else { break };
            let log = |steps: &Steps, is_line| {
                progress(context, steps, 0, context.model.sense.sign(), is_line);
                ControlFlow::Continue(())
            };
            self.end = stepping.advance(ROUND, log).err();
            let error = stepping.steps.errors.overall;
            if error >= USEFUL {
                // An earlier point with a small error was near only in appearance.
                self.best = None;
            } else if error < self.least_error || self.best.is_none() {
                self.best = Some(stepping.steps.point());
            }
            let halvings = (self.least_error.min(USEFUL) / error).log2().max(0.0);
            (self.least_error, spent) = (self.least_error.min(error), spent_after(spent, halvings, predicted));
            self.halvings.push(halvings);
        }
        self.seconds += began.elapsed().as_secs_f64();
        if matches!(self.end, Some(End::Solved | End::Stopped(_))) { Err(Halt::Interrupted) } else { Ok(()) }
    }
}

/// `start` is the caller's. `End::Inaccurate` means that the steps have left a start for the predictor-corrector.
#[inline(never)]
pub fn attempt(context: &mut Context, budget: Budget, start: Option<&Point>) -> Result<Outcome, Halt> {
    let (options, reduced) = (context.options, context.reduced.clone());
    let is_asked = options.first_order == FirstOrder::On;
    if !is_asked && (start.is_some() || reduced.network.is_some()) {
        return Ok(End::Passed.into());
    }
    let Ok(mut prepared) = interior::take_prepared(context, Attempt::Main) else { return Ok(End::Passed.into()) };
    let mut termination = Termination::new(context.criteria, &reduced, context.control);
    let keeps_vertices = reduced.presolved.as_ref().is_some_and(|presolved| presolved.keeps_vertices());
    termination.last = (keeps_vertices && options.wants_basis()).then(Point::default);
    let (began, problem, a) = (Instant::now(), termination.problem, &prepared.form.a);
    let (step, has_columns) = (Steps::cost(problem), a.columns() > 0);
    let is_weighed = has_columns && options.leaves_the_choice() && !crate::newton::is_incidence(a);
    let early_steps =
        EARLY_STEPS.max(EARLY_FLOPS * (0..a.columns()).map(|j| (a.length(j) as f64).powi(2)).sum::<f64>() / step);
    let mut trial = Trial {
        termination: Some(&mut termination),
        stepping: None,
        start: start.map(|start| reduced.reduce(start).into_owned()),
        least_error: f64::INFINITY,
        halvings: Vec::new(),
        best: None,
        end: None,
        seconds: 0.0,
    };
    let mut hear = |factorization: f64, most: f64| {
        let predicted =
            (predicted_work(problem, factorization) / step).max(if is_asked { PREDICTED_IF_ASKED } else { 0.0 });
        let allowed = budget.for_trial(Attempt::FirstOrderTrial, predicted * step) / step;
        if has_columns && predicted >= LEAST_PREDICTED {
            trial.go_on(context, predicted, allowed, most)
        } else {
            Ok(())
        }
    };
    let heard = hear(0.0, f64::INFINITY).and_then(|()| match is_weighed {
        true => interior::factorization_cost(context, &mut prepared, &mut |cost| hear(cost, early_steps))
            .and_then(|cost| hear(cost, f64::INFINITY)),
        false => Ok(()),
    });
    let Trial { mut stepping, best, end, seconds, .. } = trial;
    let taken = stepping.as_ref().map_or(0, |stepping| stepping.steps.taken);
    let end = match (end, heard) {
        (Some(end @ (End::Solved | End::Stopped(_))), _) => end,
        (_, Err(halt)) => halt.into(),
        _ if best.is_some() => End::Inaccurate,
        _ if taken > 0 => End::OverBudget,
        _ => End::Passed,
    };
    if let (End::Stopped(_), Some(stepping)) = (&end, &mut stepping) {
        stepping.submit();
    }
    context.statistics.first_order_iterations += taken;
    context.statistics.timings.ordering += began.elapsed().as_secs_f64() - seconds;
    context.statistics.timings.first_order += seconds;
    prepared.rough_start = best;
    context.prepared = (end != End::Solved).then_some(prepared);
    context.reduced_optimum = termination.take_optimum().filter(|_| end == End::Solved);
    Ok(Outcome { end, found: termination.found, work: taken as f64 * step })
}
