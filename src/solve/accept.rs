//! The one gate: only [`accept`] can say that a model is optimal, infeasible, unbounded or cut off.
//!
//! It sees nothing but points and rays that [`check`](crate::check) has tested on the user's model. It does not know
//! which method or which options they came from.

use crate::check::{Candidate, Criteria, DualBound, DualRay, PrimalRay};
use crate::model::Status;

/// The intervals of the costs, and of the right-hand sides.
pub type Ranges = (Vec<(f64, f64)>, Vec<(f64, f64)>);

/// What an attempt has found, or all the attempts of a solve.
#[derive(Default)]
pub struct Evidence {
    /// The point that is nearest to optimal. These are boxed, as a caller's stack may be small.
    pub best: Option<Box<Candidate>>,
    /// The point that came with the dual ray, or a feasible one.
    pub witness: Option<Box<Candidate>>,
    pub dual_ray: Option<DualRay>,
    pub primal_ray: Option<PrimalRay>,
    /// Whether a search for a primal ray has ended without one, or a point has shown that it is needless.
    pub has_no_primal_ray: bool,
    /// A lower bound that is above its upper one, in words.
    pub crossed_bounds: Option<String>,
    pub ranges: Option<Ranges>,
    /// From duals that are not those of an optimum.
    pub dual_bound: DualBound,
}

/// The status that the evidence proves, if any.
pub fn accept(evidence: &Evidence, criteria: &Criteria) -> Option<Status> {
    let has_dual_ray = evidence.dual_ray.is_some() || evidence.crossed_bounds.is_some();
    if has_dual_ray && !evidence.has_slight_conflict(criteria) {
        Some(Status::Infeasible)
    } else if evidence.primal_ray.is_some() && evidence.feasible_point().is_some() {
        Some(Status::Unbounded)
    } else if evidence.is_cut_off(criteria) {
        Some(Status::Cutoff)
    } else if evidence.optimum().is_some() && evidence.has_no_primal_ray {
        Some(Status::Optimal)
    } else {
        (has_dual_ray && evidence.optimum().is_none()).then_some(Status::Infeasible)
    }
}

impl Evidence {
    pub fn of(candidate: Candidate) -> Self {
        Self { has_no_primal_ray: candidate.rules_out_a_ray(), best: Some(Box::new(candidate)), ..Self::default() }
    }

    pub fn infeasible(ray: DualRay, witness: Candidate) -> Self {
        Self { dual_ray: Some(ray), witness: Some(Box::new(witness)), ..Self::default() }
    }

    pub fn add(&mut self, other: Self) {
        if let Some(candidate) = other.best.filter(|new| self.best.as_ref().is_none_or(|old| new.rank() < old.rank())) {
            self.best = Some(candidate);
        }
        let serves = |new: &Candidate| other.dual_ray.is_some() || self.dual_ray.is_none() || new.report().is_feasible;
        self.witness = other.witness.filter(|new| serves(new)).or(self.witness.take());
        self.dual_ray = other.dual_ray.or(self.dual_ray.take());
        self.primal_ray = other.primal_ray.or(self.primal_ray.take());
        self.has_no_primal_ray |= other.has_no_primal_ray;
        if other.dual_bound > self.dual_bound {
            self.dual_bound = other.dual_bound;
        }
        self.ranges = other.ranges.or(self.ranges.take());
    }

    /// The best point, if it passes.
    pub fn optimum(&self) -> Option<&Candidate> {
        self.best.as_deref().filter(|best| best.passes())
    }

    /// The least that the objective can be.
    pub fn bound(&self) -> f64 {
        let optimum = self.optimum().filter(|_| self.has_no_primal_ray);
        optimum.map_or(self.dual_bound.value(), |optimum| optimum.report().dual_objective)
    }

    pub fn is_cut_off(&self, criteria: &Criteria) -> bool {
        self.bound() > criteria.beyond_cutoff()
    }

    pub fn feasible_point(&self) -> Option<&Candidate> {
        [&self.witness, &self.best].into_iter().flatten().map(|point| &**point).find(|point| point.report().is_feasible)
    }

    /// Whether the dual ray proves so little that a point may still pass. Such a point is then the answer.
    pub fn has_slight_conflict(&self, criteria: &Criteria) -> bool {
        let mut proofs = self.dual_ray.iter().zip(&self.witness);
        proofs.any(|(ray, witness)| ray.is_within_tolerance(criteria, &witness.point().x))
    }
}
