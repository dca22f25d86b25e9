//! First-order steps ahead of the predictor-corrector: how many, and what becomes of their point.
//!
//! Everything here is counted in steps. The *stake* is what the predictor-corrector is predicted to
//! cost. A small share of it is credit for a trial. A start that is ten times nearer saves about a
//! tenth of the iterations, so each halving of the error earns more credit; when that is spent, the steps end.

use super::referee::Referee;
use super::solver::Solver;
use super::stepping::Stepping;
use crate::first_order::{ROUND, Steps};
use crate::linalg::{AnalysisCache, Halt};
use crate::model::Point;
use crate::model::options::{FirstOrder, LinearSolver, Method, VonNeumann};
use crate::newton::plan::{self, Draft};
use crate::prepare::StandardForm;
use crate::run::{End, Purpose};
use std::ops::ControlFlow;
use std::time::Instant;

/// The stake is this many factorizations, and this many steps for all the rest.
const STAKE: (f64, f64) = (12.0, 1000.0);
/// Under a smaller stake the trial is too short to show anything, and `auto` makes none. `on` always counts
/// on the second.
const LEAST_STAKE: (f64, f64) = (3000.0, 12_000.0);
/// The shares of the stake that may be in credit at a time, and that a halving of the error earns.
const CREDIT: f64 = 0.08;
const EARNING: f64 = 0.035;
/// The first ordering can overstate the stake tenfold. So until it has been improved, the steps may number only this
/// many, or cost this many flops for each term of ADAᵀ: a few times what the improvement costs.
const ON_TRUST: (f64, f64) = (2000.0, 60_000.0);
/// A point with a smaller error is a better start than Mehrotra's.
const USEFUL: f64 = 3e-2;

pub enum Outcome {
    Optimum,
    /// With the beginning of the analysis, if the steps were weighed against it.
    GoOn {
        start: Option<Point>,
        draft: Option<Draft>,
    },
}

/// The steps of one solve. They begin, and go on after a pause, as the stake is seen to grow.
struct Venture<'a, 'b> {
    referee: Option<&'b mut Referee<'a>>,
    stepping: Option<Stepping<'a, 'b>>,
    start: Option<Point>,
    /// The least error so far, and the point that had it if that is useful.
    least_error: f64,
    best: Option<Point>,
    /// The halvings of the error in each round so far.
    halvings: Vec<f64>,
    end: Option<End>,
    seconds: f64,
}

/// The steps that are owed on the credit after one more round. What is earned beyond them is not saved up.
fn debt_after(debt: f64, halvings: f64, stake: f64) -> f64 {
    (debt - EARNING * stake * halvings).max(0.0) + ROUND as f64
}

impl Venture<'_, '_> {
    /// Takes the steps that this stake allows, up to `most` in all. Fails if the solve should not wait for
    /// the ordering any longer.
    fn pursue(&mut self, solver: &Solver, stake: f64, most: f64) -> Result<(), Halt> {
        let began = Instant::now();
        if let Some(referee) = self.referee.take() {
            solver.options.log(format_args!("Taking first-order steps ahead of the predictor-corrector"));
            match Stepping::new(referee, self.start.as_ref()) {
                Ok(stepping) => self.stepping = Some(stepping),
                Err(halt) => self.end = Some(halt.into()),
            }
        }
        // All rounds count at the present stake, so the result does not depend on when that came to light.
        let mut debt = self.halvings.iter().fold(0.0, |debt, &halvings| debt_after(debt, halvings, stake));
        while self.end.is_none() && debt < CREDIT * stake {
            let Some(stepping) = self.stepping.as_mut().filter(|it| (it.steps.taken as f64) < most) else { break };
            let log = |steps: &Steps, is_line| {
                solver.progress(steps, 0, solver.model.sense.sign(), is_line);
                ControlFlow::Continue(())
            };
            self.end = stepping.advance(ROUND, log).err();
            let error = stepping.steps.errors.overall;
            if error < self.least_error.min(USEFUL) {
                self.best = Some(stepping.steps.point());
            }
            let halvings = (self.least_error.min(USEFUL) / error).log2().max(0.0);
            (self.least_error, debt) = (self.least_error.min(error), debt_after(debt, halvings, stake));
            self.halvings.push(halvings);
        }
        self.seconds += began.elapsed().as_secs_f64();
        match self.end {
            None | Some(End::NoProgress | End::Halt(Halt::Resources(_))) => Ok(()),
            Some(_) => Err(Halt::Interrupted),
        }
    }
}

impl Solver<'_> {
    /// Whether an `auto` may put another method first: nothing that the user has named would be left out.
    pub fn has_named_nothing(&self) -> bool {
        let options = self.options;
        self.contract.problem.is_linear()
            && options.method == Method::PredictorCorrector
            && options.named_solver() == LinearSolver::Auto
            && matches!(options.von_neumann, VonNeumann::Auto | VonNeumann::Off)
    }

    pub fn may_choose_first_order(&self) -> bool {
        self.options.first_order != FirstOrder::Off && self.has_named_nothing()
    }

    pub fn step_ahead(
        &mut self,
        referee: &mut Referee,
        form: &StandardForm,
        cache: &AnalysisCache,
        start: Option<Point>,
    ) -> Result<Outcome, Halt> {
        let (matrices, is_asked) = (crate::run::matrices(form), self.options.first_order == FirstOrder::On);
        let is_weighed = self.may_choose_first_order() && !crate::newton::is_incidence(&form.a);
        let is_second_try = self.has_used_start && start.is_none();
        if referee.purpose != Purpose::Optimum || is_second_try || !(is_asked || (is_weighed && start.is_none())) {
            return Ok(Outcome::GoOn { start, draft: None });
        }
        let (began, step_cost) = (Instant::now(), Steps::cost(referee.problem()));
        let mut venture = Venture {
            referee: Some(referee),
            stepping: None,
            start,
            least_error: f64::INFINITY,
            halvings: Vec::new(),
            best: None,
            end: None,
            seconds: 0.0,
        };
        let mut hear = |factor_cost: f64, most: f64| match STAKE.0 * factor_cost / step_cost + STAKE.1 {
            stake if is_asked => venture.pursue(self, stake.max(LEAST_STAKE.1), most),
            stake if stake >= LEAST_STAKE.0 => venture.pursue(self, stake, most),
            _ => Ok(()),
        };
        let terms: f64 = (0..form.columns()).map(|j| (form.a.length(j) as f64).powi(2)).sum();
        let on_trust = ON_TRUST.0.max(ON_TRUST.1 * terms / step_cost);
        let draft = hear(0.0, f64::INFINITY).and_then(|()| {
            if !is_weighed {
                return Ok(None);
            }
            let (options, control) = (self.options, &self.control);
            let draft = plan::draft(matrices, options, None, cache, control, &mut |cost| hear(cost, on_trust))?;
            let draft = draft.improve(matrices, options, control)?;
            hear(draft.cost(), f64::INFINITY).map(|()| Some(draft))
        });
        self.statistics.timings.ordering += began.elapsed().as_secs_f64() - venture.seconds;
        self.statistics.timings.first_order += venture.seconds;
        self.conclude_venture(venture, draft)
    }

    fn conclude_venture(&mut self, venture: Venture, draft: Result<Option<Draft>, Halt>) -> Result<Outcome, Halt> {
        let Venture { stepping, start, best, end, least_error, .. } = venture;
        if let Some(mut stepping) = stepping {
            self.statistics.first_order_iterations += stepping.steps.taken;
            if draft.is_err() && end != Some(End::Accepted) {
                stepping.submit();
            }
        }
        let draft = match (end, draft) {
            (Some(End::Accepted), _) => return Ok(Outcome::Optimum),
            (Some(End::Halt(halt)), Err(Halt::Interrupted)) => return Err(halt),
            // The choice of the Newton system meets this shortage again, and knows what to do about it.
            (_, Err(Halt::Resources(_))) => None,
            (_, draft) => draft?,
        };
        if least_error.is_finite() {
            let verdict = if best.is_some() { "their point is the start" } else { "their point is left unused" };
            self.options.log(format_args!("The steps came within {least_error:.1e} and are not worth more; {verdict}"));
        }
        self.has_used_start |= best.is_some();
        Ok(Outcome::GoOn { start: best.or(start), draft })
    }
}
