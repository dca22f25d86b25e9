//! From a tableau of the model itself to an answer that meets the contract.
//!
//! A vertex that falls short is sought again under tighter tolerances, and at last on a [fine](Tableau::fine) tableau.

use super::answer::Answer;
use super::pivoting::Count;
use super::referee::Candidate;
use super::solver::Solver;
use crate::linalg::{Halt, cost};
use crate::model::{BasisStatus, Point, Status};
use crate::simplex::{Outcome, Tableau};
use crate::vertex::{self, FAINT_SLOPE};

/// The scaled tolerance can be too wide in the model's own units. It is cut by this factor: so many times at most for a
/// vertex that passes, and for one that does not.
const TIGHTER: f64 = 30.0;
const TIGHTENINGS: (usize, usize) = (2, 5);
/// The other roundings that are tried for a vertex whose own rounding opens its gap.
const ROUNDINGS: usize = 4;

impl Solver<'_> {
    pub fn finish<'t>(
        &'t self,
        mut tableau: Tableau<'t>,
        count: &mut Count,
        work: fn(&mut Tableau<'t>) -> Result<Outcome, Halt>,
    ) -> Result<Answer, Halt> {
        let (repairs, mut outcome) = (tableau.basis.repairs, self.counted(&mut tableau, count, work));
        if matches!(outcome, Ok(Outcome::Optimal)) {
            outcome = self.counted(&mut tableau, count, vertex::dismiss_idle_penalties);
        }
        let answer = self.tightened(&mut tableau, count, outcome)?;
        // Each is a sign that something small has been taken for rounding.
        let has_doubts =
            tableau.trusts_tiny_entries || tableau.basis.repairs > repairs || tableau.dual_tolerance < FAINT_SLOPE;
        let most_work = tableau.work().max(cost::LEAST_TRIAL);
        drop(tableau);
        if answer.is_final() && !(answer.is_optimal_vertex && has_doubts) {
            return self.ranged(answer);
        }
        let mut last = Count { most_work, ..*count };
        let closer = self.closer_look(&answer.statuses(), &mut last);
        count.taken = last.taken;
        self.ranged(answer.or_better(closer))
    }

    fn closer_look(&self, statuses: &[BasisStatus], count: &mut Count) -> Result<Answer, Halt> {
        self.options.log(format_args!("Going on with pivots that heed the faintest entries"));
        let mut tableau = Tableau::fine(self.contract.problem, statuses, &self.control)?;
        let outcome = self.again(&mut tableau, count);
        self.tightened(&mut tableau, count, outcome)
    }

    /// The best of the answer at this outcome, and those that tighter tolerances lead to.
    fn tightened<'t>(
        &'t self,
        tableau: &mut Tableau<'t>,
        count: &mut Count,
        outcome: Result<Outcome, Halt>,
    ) -> Result<Answer, Halt> {
        let mut is_at_rest = matches!(outcome, Ok(Outcome::Optimal));
        let mut best = self.answer_at(tableau, outcome)?;
        for round in 0..TIGHTENINGS.1 {
            // A vertex that is outside a row, if only within the contract, can be far from the optimum.
            let is_outside = round < TIGHTENINGS.0 && best.is_outside_by(self.options.tolerance);
            if !is_at_rest || !self.tighten(tableau, is_outside || !best.is_optimal_vertex) {
                break;
            }
            let outcome = tableau.refactor().and_then(|()| self.again(tableau, count));
            is_at_rest = matches!(outcome, Ok(Outcome::Optimal));
            best = best.or_better(self.answer_at(tableau, outcome));
        }
        Ok(best)
    }

    /// Lowers a tolerance if something slight has been overlooked, or the vertex falls short. False if no more pivots are called for.
    fn tighten(&self, tableau: &mut Tableau, falls_short: bool) -> bool {
        if vertex::heed_slight_slopes(tableau, self.contract.tolerance) == Ok(true) {
            return tableau.basis.refines_solves || tableau.dual_tolerance >= FAINT_SLOPE;
        } else if falls_short {
            tableau.tighten(tableau.tolerance / TIGHTER);
        }
        falls_short || tableau.heed_slight_violations(self.options.tolerance)
    }

    /// Pivots that follow only rounding would not end, so these get few.
    fn again<'t>(&'t self, tableau: &mut Tableau<'t>, count: &mut Count) -> Result<Outcome, Halt> {
        let mut few = Count { limit: count.limit.min(count.taken + self.worthwhile_pivots()), ..*count };
        let outcome = self.counted(tableau, &mut few, Tableau::optimize);
        count.taken = few.taken;
        match outcome {
            Err(Halt::IterationLimit) if count.taken < count.limit => Err(Halt::Breakdown),
            outcome => outcome,
        }
    }

    fn answer_at(&self, tableau: &mut Tableau, outcome: Result<Outcome, Halt>) -> Result<Answer, Halt> {
        let (mut candidate, statuses) = self.vertex_of(tableau);
        if matches!(outcome, Ok(Outcome::Optimal)) && !candidate.verdict.is_optimal() && candidate.verdict.is_blurred {
            candidate = self.rounded_anew(tableau).unwrap_or(candidate);
        }
        let mut answer = match outcome {
            Ok(Outcome::Optimal) if candidate.verdict.is_optimal() => Answer::optimal(candidate),
            Ok(Outcome::Optimal) if candidate.verdict.is_blurred => self.failure_of_rounding(candidate),
            Ok(Outcome::Unbounded(ray)) if candidate.verdict.is_feasible => Answer::unbounded(ray, candidate.point),
            Ok(Outcome::Infeasible(ray)) => self.infeasible(ray, candidate.point),
            Ok(_) => self.failure_at(candidate.point, false),
            Err(halt) => self.halted(halt, candidate.point)?,
        };
        answer.is_optimal_vertex = answer.status() == Status::Optimal;
        Ok(answer.with_basis(statuses))
    }

    /// Another rounding of the vertex that passes, if one is found.
    fn rounded_anew(&self, tableau: &mut Tableau) -> Option<Candidate> {
        (0..ROUNDINGS).find_map(|_| {
            tableau.round_anew();
            Some(self.vertex_of(tableau).0).filter(|other| other.verdict.is_optimal())
        })
    }

    pub fn halted(&self, halt: Halt, mut point: Point) -> Result<Answer, Halt> {
        self.contract.tidy(&mut point);
        Ok(self.stopped_at(Status::of(halt)?, point))
    }

    fn vertex_of(&self, tableau: &Tableau) -> (Candidate, Vec<BasisStatus>) {
        let (mut point, statuses) = (tableau.point(), tableau.statuses());
        self.contract.tidy(&mut point);
        point.z.iter_mut().zip(&statuses).filter(|pair| *pair.1 == BasisStatus::Basic).for_each(|(z, _)| *z = 0.0);
        (Candidate::judged(&self.contract, point), statuses)
    }

    /// Gives an optimal vertex its ranges, if they are asked for.
    fn ranged(&self, answer: Answer) -> Result<Answer, Halt> {
        if !self.options.ranging || !answer.is_optimal_vertex {
            return Ok(answer);
        }
        let (problem, statuses) = (self.contract.problem, answer.statuses());
        let found = Tableau::warm(problem, &statuses, &self.control).and_then(|mut tableau| {
            if tableau.basis.repairs > 0 {
                tableau = Tableau::fine(problem, &statuses, &self.control)?;
            }
            tableau.refine();
            Ok((vertex::cost_ranges(&mut tableau)?, vertex::rhs_ranges(&mut tableau)?))
        });
        match found {
            Ok((costs, sides)) => Ok(answer.with_ranges(costs, sides, self.model.sense)),
            Err(halt) => {
                Ok(answer.cut_short(Status::of(halt)?, "ranging did not finish; the point is an optimal vertex"))
            }
        }
    }
}
