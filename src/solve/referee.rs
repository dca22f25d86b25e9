//! Carries the iterates of one run back to the user's model, and holds them to the contract.

use super::auxiliary::{feasible_point, in_model};
use crate::check::{Contract, DualRay, Verdict};
use crate::linalg::{Control, Halt};
use crate::model::{Point, Problem};
use crate::prepare::{Iterate, Presolved, StandardForm};
use crate::run::{Judge, Purpose};
use crate::vertex::IntegerNetwork;

/// From about this gap on, the predictor-corrector's flow is tested for being near enough to the optimal
/// face to finish. While it is still on its way, the finish may search the network only so many times.
pub const FACE_GAP: f64 = 1e-4;
const EARLY_ROUNDS: usize = 16;

/// What a run has established.
pub enum Finding {
    Nothing,
    Optimum(Candidate),
    FeasiblePoint(Point),
    /// With the point that the run had reached.
    DualRay(DualRay, Point),
    PrimalRay(Vec<f64>),
}

impl Finding {
    pub fn or_else(self, next: impl FnOnce() -> Result<Self, Halt>) -> Result<Self, Halt> {
        if matches!(self, Self::Nothing) { next() } else { Ok(self) }
    }
}

/// A point of the model, and how it stands.
pub struct Candidate {
    pub point: Point,
    pub verdict: Verdict,
}

impl Candidate {
    pub fn tidied(contract: &Contract, mut point: Point) -> Self {
        contract.tidy(&mut point);
        Self::judged(contract, point)
    }

    pub fn judged(contract: &Contract, point: Point) -> Self {
        Self { verdict: contract.judge(&point), point }
    }

    /// The exact optimum of a network that a point leads to within so many searches.
    pub fn exact_flow(
        contract: &Contract,
        network: &IntegerNetwork,
        near: &Point,
        rounds: usize,
        control: &Control,
    ) -> Result<Option<Self>, Halt> {
        let exact = network.finish(near, rounds, control)?;
        Ok(exact.map(|point| Self::judged(contract, point)).filter(|exact| exact.verdict.is_optimal()))
    }

    /// Takes the place of `best` if it is better. Far from an optimum, one badly missed test says
    /// less than the relative residuals do.
    pub fn challenge(self, best: &mut Option<Self>) {
        let rank = |Self { verdict, .. }: &Self| {
            let is_near = verdict.is_near();
            (!is_near, if is_near { verdict.error } else { verdict.residuals.largest() })
        };
        if best.as_ref().is_none_or(|best| rank(&self) < rank(best)) {
            *best = Some(self);
        }
    }
}

pub struct Referee<'a> {
    pub purpose: Purpose,
    /// That of the model, and that of the problem being solved, which may be auxiliary.
    pub model: Contract<'a>,
    pub contract: Contract<'a>,
    pub presolved: Option<&'a Presolved>,
    /// If the problem is one, its points are finished to exact integers.
    pub network: Option<&'a IntegerNetwork>,
    /// Whether that may be tried before the method has converged.
    pub finishes_early: bool,
    pub control: &'a Control,
    pub best: Option<Candidate>,
    pub finding: Finding,
    pub is_blurred: bool,
    /// Whether to keep the point that gave the optimum, as it was before postsolve.
    pub keeps_reduced: bool,
    pub reduced_optimum: Option<Point>,
    /// The latest point of an auxiliary problem.
    pub auxiliary_point: Option<Point>,
}

impl<'a> Referee<'a> {
    /// The problem that the run works on.
    pub fn problem(&self) -> &'a Problem {
        self.presolved.map_or(self.contract.problem, |presolved| &presolved.problem)
    }

    /// Whether a point of that problem is what the run seeks. `anchors` gives another within the columns' bounds.
    pub fn consider(&mut self, point: Point, anchors: impl FnOnce() -> Point) -> bool {
        let (reduced, point) = (self.keeps_reduced.then(|| point.clone()), self.restored(point));
        self.auxiliary_point = (!self.purpose.seeks_optimum()).then(|| point.clone());
        let finding = match self.purpose {
            Purpose::FeasiblePoint => self
                .dual_ray(&point, anchors())
                .or_else(|| feasible_point(&self.model, &point).map(Finding::FeasiblePoint)),
            Purpose::PrimalRay | Purpose::HiddenRay => self.primal_ray(&point.x),
            _ => self.optimum(point),
        };
        if finding.is_some() {
            self.reduced_optimum = reduced;
        }
        self.note(finding)
    }

    fn restored(&self, point: Point) -> Point {
        let mut point = match self.presolved {
            Some(presolved) => presolved.postsolve(point),
            None => point,
        };
        self.contract.tidy(&mut point);
        point
    }

    /// The exact flow that a candidate leads to.
    fn finished(&self, network: &IntegerNetwork, Candidate { point, verdict }: &Candidate) -> Option<Candidate> {
        let has_converged = verdict.residuals.largest() <= self.contract.tolerance;
        let is_near_the_face = self.finishes_early && verdict.residuals.gap <= 2.0 * FACE_GAP;
        // Among huge numbers the relative gap closes early.
        let is_close = verdict.residuals.gap * verdict.dual_objective.abs() <= point.y.len() as f64;
        let has_arrived = has_converged && (is_close || !self.finishes_early);
        let rounds = if has_arrived { usize::MAX } else { is_near_the_face.then_some(EARLY_ROUNDS)? };
        // A halt here is met again at the method's next check.
        Candidate::exact_flow(&self.contract, network, point, rounds, self.control).ok()?
    }

    fn optimum(&mut self, point: Point) -> Option<Finding> {
        let candidate = Candidate::judged(&self.contract, point);
        if let Some(exact) = self.network.and_then(|network| self.finished(network, &candidate)) {
            return Some(Finding::Optimum(exact));
        } else if candidate.verdict.is_optimal() && self.network.is_none() {
            self.is_blurred = candidate.verdict.is_blurred;
            return Some(Finding::Optimum(candidate));
        }
        candidate.challenge(&mut self.best);
        None
    }

    fn dual_ray(&self, found: &Point, anchors: Point) -> Option<Finding> {
        // x may have run off along a direction of its own, and then says nothing of where to look.
        let (point, anchors) =
            (in_model(self.model.problem, found), in_model(self.model.problem, &self.restored(anchors)));
        let ray = self.model.problem.dual_ray(&found.y, [&anchors.x, &point.x])?;
        Some(Finding::DualRay(ray, point))
    }

    fn primal_ray(&self, guess: &[f64]) -> Option<Finding> {
        self.model.problem.primal_ray(guess).map(Finding::PrimalRay)
    }

    fn note(&mut self, finding: Option<Finding>) -> bool {
        finding.map(|finding| self.finding = finding).is_some()
    }
}

/// The referee of a run on a standard form.
pub struct Interpreter<'a, 'b> {
    pub referee: &'b mut Referee<'a>,
    pub form: &'b StandardForm,
}

impl Judge for Interpreter<'_, '_> {
    fn accepts(&mut self, iterate: &Iterate) -> bool {
        let (form, problem) = (self.form, self.referee.problem());
        self.referee.consider(form.recover(problem, iterate), || form.recover(problem, &Iterate::zero(form)))
    }

    fn is_blurred(&self) -> bool {
        self.referee.is_blurred
    }

    fn finds_ray(&mut self, iterate: &Iterate) -> bool {
        let (referee, form, problem) = (&*self.referee, self.form, self.referee.problem());
        let point = referee.restored(form.recover(problem, iterate));
        let finding =
            referee.dual_ray(&point, form.recover(problem, &Iterate::zero(form))).or_else(|| match referee.presolved {
                // Postsolve takes only points. One that is far out is as good as a direction.
                Some(_) => referee.primal_ray(&point.x),
                None => referee.primal_ray(&form.direction(problem, iterate)),
            });
        self.referee.note(finding)
    }
}
