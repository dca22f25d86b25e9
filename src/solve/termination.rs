//! The termination check of a run: it carries each iterate back to the user's model, and tests it there.

use super::accept::Evidence;
use super::context::Reduced;
use crate::check::{Candidate, Criteria};
use crate::linalg::{Control, Halt};
use crate::model::{LowParts, Point, Problem};
use crate::prepare::{Iterate, StandardForm};
use crate::run::{Goal, TerminationCheck, Verdict};
use crate::vertex::IntegerNetwork;

/// From about this gap on, the predictor-corrector's flow is tested for being near enough to the optimal
/// face to finish. While it is still on its way, the finish may search the network only so many times.
pub const FACE_GAP: f64 = 1e-4;
const EARLY_ROUNDS: usize = 16;

pub struct Termination<'a> {
    pub goal: Goal,
    /// Whether the search for a feasible point goes on past one that misses its rows, as a dual ray may follow.
    pub wants_ray: bool,
    pub criteria: &'a Criteria<'a>,
    /// The problem that the run works on: the reduced one, or an auxiliary one whose first columns are the model's.
    pub problem: &'a Problem,
    pub reduced: &'a Reduced,
    pub control: &'a Control,
    /// Whether a flow may be finished before the method has converged.
    pub finishes_early: bool,
    pub found: Evidence,
    /// If this is `Some`, the latest point of `problem`; or with [`Goal::Optimum`] the latest that passed.
    pub last: Option<Point>,
}

impl<'a> Termination<'a> {
    pub fn new(criteria: &'a Criteria<'a>, reduced: &'a Reduced, control: &'a Control) -> Self {
        let (problem, found) = (reduced.problem(criteria.problem), Evidence::default());
        Self {
            goal: Goal::Optimum,
            wants_ray: false,
            criteria,
            problem,
            reduced,
            control,
            finishes_early: false,
            found,
            last: None,
        }
    }

    /// Tests a point of `problem`. `anchors` gives another that is within the bounds of the columns.
    pub fn test(&mut self, point: Point, low: Option<LowParts>, anchors: impl FnOnce() -> Point) -> Verdict {
        let kept = self.last.is_some().then(|| point.clone());
        let verdict = match self.goal {
            Goal::Optimum => self.test_optimum(self.reduced.postsolve(point), low),
            Goal::FeasiblePoint => (self.finds_dual_ray(&point, anchors()) || self.is_feasible(&point, low)).into(),
            Goal::PrimalRay => self.finds_primal_ray(&point.x).into(),
        };
        if self.goal != Goal::Optimum || verdict == Verdict::Accepted {
            self.last = kept;
        }
        verdict
    }

    /// The point of `problem` that passed last, if it was to be kept. A run that ends on a ray has none.
    pub fn take_optimum(&mut self) -> Option<Point> {
        let problem = self.problem;
        self.last.take().filter(|last| (last.x.len(), last.y.len()) == (problem.columns(), problem.rows()))
    }

    fn test_optimum(&mut self, point: Point, low: Option<LowParts>) -> Verdict {
        let is_rounded = low.is_none();
        let mut candidate = self.criteria.candidate(point, low, None);
        if let Some(network) = &self.reduced.network {
            match self.finished(network, &candidate) {
                Some(exact) => candidate = exact,
                // An integer network is promised an integer flow.
                None if candidate.passes() => return Verdict::Rejected,
                None => {}
            }
        }
        let verdict = match () {
            () if candidate.is_conclusive() => Verdict::Accepted,
            () if candidate.passes() && candidate.report().leans_on_noise => Verdict::Rejected,
            () if candidate.passes() => Verdict::Inconclusive,
            () if is_rounded && self.criteria.passes_up_to_rounding(&candidate) => Verdict::Inconclusive,
            () => Verdict::Rejected,
        };
        self.found.add(Evidence::of(candidate));
        verdict
    }

    /// The exact flow that a candidate leads to.
    fn finished(&self, network: &IntegerNetwork, candidate: &Candidate) -> Option<Candidate> {
        let (point, report) = (candidate.point(), candidate.report());
        let gap = (self.problem.objective(&point.x) - report.dual_objective).abs();
        let relative_gap = gap / (1.0 + report.dual_objective.abs());
        // Among huge numbers the relative gap closes early.
        let is_close = relative_gap <= self.criteria.tolerance && (gap <= point.y.len() as f64 || !self.finishes_early);
        let rounds = match () {
            () if is_close && report.is_near() => usize::MAX,
            () if self.finishes_early && relative_gap <= 2.0 * FACE_GAP => EARLY_ROUNDS,
            () => return None,
        };
        // A halt here is met again at the method's next check.
        exact_flow(self.criteria, network, point, rounds, self.control).ok()?
    }

    fn is_feasible(&mut self, point: &Point, low: Option<LowParts>) -> bool {
        let (model, point) = (self.criteria.problem, self.in_model(point));
        let low = low.map(|low| LowParts { x: low.x[..model.columns()].to_vec(), y: vec![0.0; model.rows()] });
        let candidate = self.criteria.candidate(point, low, None);
        let is_feasible = candidate.report().is_feasible;
        let is_exact =
            || Criteria::exact(model).candidate(candidate.point().clone(), None, None).report().residuals.primal == 0.0;
        let is_enough = is_feasible && (!self.wants_ray || is_exact());
        self.found.add(Evidence { witness: is_feasible.then(|| Box::new(candidate)), ..Evidence::default() });
        is_enough
    }

    /// The x of a point, within the model's bounds and with zero duals.
    fn in_model(&self, Point { x, .. }: &Point) -> Point {
        let model = self.criteria.problem;
        Point { x: model.within_bounds(x[..model.columns()].to_vec()), ..model.origin() }
    }

    /// `point` is postsolved. Its x may have run off along a direction of its own, so `anchors` is tried too.
    pub fn finds_dual_ray(&mut self, point: &Point, anchors: Point) -> bool {
        let (near, anchors) = (self.in_model(point), self.in_model(&self.reduced.postsolve(anchors)));
        let ray = self.criteria.problem.dual_ray(&point.y, [&anchors.x, &near.x]);
        ray.map(|ray| self.found.add(Evidence::infeasible(ray, self.criteria.candidate(near, None, None)))).is_some()
    }

    pub fn finds_primal_ray(&mut self, guess: &[f64]) -> bool {
        self.criteria.problem.primal_ray(guess).map(|ray| self.found.primal_ray = Some(ray)).is_some()
    }
}

/// The exact optimum of a network that a point leads to within so many searches.
pub fn exact_flow(
    criteria: &Criteria,
    network: &IntegerNetwork,
    near: &Point,
    rounds: usize,
    control: &Control,
) -> Result<Option<Candidate>, Halt> {
    let exact = network.finish(near, rounds, control)?;
    Ok(exact.map(|point| criteria.candidate(point, None, None)).filter(Candidate::passes))
}

/// The termination check of a run on a standard form.
pub struct OnForm<'a, 'b> {
    pub termination: &'b mut Termination<'a>,
    pub form: &'b StandardForm,
}

impl TerminationCheck for OnForm<'_, '_> {
    fn test(&mut self, iterate: &Iterate) -> Verdict {
        let (form, problem) = (self.form, self.termination.problem);
        let mut point = form.recover(problem, iterate);
        let low = form.recover_low_parts(iterate, &mut point);
        self.termination.test(point, low, || form.recover(problem, &Iterate::zero(form)))
    }

    fn finds_ray(&mut self, iterate: &Iterate) -> bool {
        let (termination, form) = (&mut *self.termination, self.form);
        let (problem, reduced) = (termination.problem, termination.reduced);
        let point = reduced.postsolve(form.recover(problem, iterate));
        if termination.finds_dual_ray(&point, form.recover(problem, &Iterate::zero(form))) {
            return true;
        }
        match reduced.presolved {
            // Postsolve takes only points. One that is far out is as good as a direction.
            Some(_) => termination.finds_primal_ray(&point.x),
            None => termination.finds_primal_ray(&form.direction(problem, iterate)),
        }
    }
}
