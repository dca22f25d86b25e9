//! Carries the iterates of one run back to the user's model, and holds them to the contract.

use crate::ipm::{Judge, Purpose};
use crate::linalg::Control;
use crate::linalg::vector::max_abs;
use crate::model::{Contract, DualRay, Point, Verdict};
use crate::prepare::{Iterate, Presolved, StandardForm};
use crate::vertex::IntegerNetwork;

/// From about this gap on, the predictor-corrector's flow is tested for being near enough to the optimal
/// face to finish. Until it has converged, the finish may search the network only so many times.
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

/// A point of the model, and how it stands.
pub struct Candidate {
    pub point: Point,
    pub verdict: Verdict,
}

impl Candidate {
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
    pub form: &'a StandardForm,
    /// If the problem is one, its points are finished to exact integers.
    pub network: Option<&'a IntegerNetwork>,
    /// Whether that may be tried before the method has converged.
    pub finishes_early: bool,
    pub control: &'a Control,
    pub best: Option<Candidate>,
    pub finding: Finding,
    pub is_blurred: bool,
}

impl Referee<'_> {
    fn recover(&self, iterate: &Iterate) -> Point {
        let mut point = match self.presolved {
            Some(presolved) => presolved.postsolve(&self.form.recover(&presolved.problem, iterate)),
            None => self.form.recover(self.contract.problem, iterate),
        };
        self.contract.tidy(&mut point);
        point
    }

    fn judged(&self, point: Point) -> Candidate {
        Candidate { verdict: self.contract.judge(&point), point }
    }

    /// The exact flow that a candidate leads to.
    fn finished(&self, network: &IntegerNetwork, Candidate { point, verdict }: &Candidate) -> Option<Candidate> {
        let has_converged = verdict.residuals.largest() <= self.contract.tolerance;
        let is_near_the_face = self.finishes_early && verdict.residuals.gap <= 2.0 * FACE_GAP;
        let rounds = if has_converged { usize::MAX / 2 } else { is_near_the_face.then_some(EARLY_ROUNDS)? };
        // A halt here is met again at the method's next check.
        let exact = self.judged(network.finish(point, rounds, self.control).ok()??);
        exact.verdict.is_optimal().then_some(exact)
    }

    /// The x of an auxiliary problem's point, as a point of the model.
    fn in_model(&self, Point { x, .. }: &Point) -> Point {
        Point { x: x[..self.model.problem.columns()].to_vec(), ..self.model.problem.origin() }
    }

    fn optimum(&mut self, iterate: &Iterate) -> Option<Finding> {
        let candidate = self.judged(self.recover(iterate));
        if let Some(exact) = self.network.and_then(|network| self.finished(network, &candidate)) {
            return Some(Finding::Optimum(exact));
        } else if candidate.verdict.is_optimal() && self.network.is_none() {
            self.is_blurred = candidate.verdict.is_blurred;
            return Some(Finding::Optimum(candidate));
        }
        candidate.challenge(&mut self.best);
        None
    }

    fn feasible_point(&self, iterate: &Iterate) -> Option<Finding> {
        // Among huge terms any row holds to rounding, so the violations must have gone too.
        let recovered = self.recover(iterate);
        let (point, violations) = (self.in_model(&recovered), &recovered.x[self.model.problem.columns()..]);
        (max_abs(violations) <= self.model.feasibility && self.model.judge(&point).is_feasible)
            .then_some(Finding::FeasiblePoint(point))
    }

    fn dual_ray(&self, iterate: &Iterate) -> Option<Finding> {
        // x may have run off along a direction of its own, and then says nothing of where to look.
        let recovered = self.recover(iterate);
        let (point, anchors) = (self.in_model(&recovered), self.in_model(&self.recover(&Iterate::zero(self.form))));
        let ray = self.model.problem.dual_ray(&recovered.y, [&anchors.x, &point.x])?;
        Some(Finding::DualRay(ray, point))
    }

    fn primal_ray(&self, guess: &[f64]) -> Option<Finding> {
        self.model.problem.primal_ray(guess).map(Finding::PrimalRay)
    }

    fn note(&mut self, finding: Option<Finding>) -> bool {
        finding.map(|finding| self.finding = finding).is_some()
    }
}

impl Judge for Referee<'_> {
    fn accepts(&mut self, iterate: &Iterate) -> bool {
        let finding = match self.purpose {
            Purpose::FeasiblePoint => self.dual_ray(iterate).or_else(|| self.feasible_point(iterate)),
            Purpose::PrimalRay => self.primal_ray(&self.recover(iterate).x),
            _ => self.optimum(iterate),
        };
        self.note(finding)
    }

    fn is_blurred(&self) -> bool {
        self.is_blurred
    }

    fn finds_ray(&mut self, iterate: &Iterate) -> bool {
        let finding =
            self.dual_ray(iterate).or_else(|| self.primal_ray(&self.form.direction(self.model.problem, iterate)));
        self.note(finding)
    }
}
