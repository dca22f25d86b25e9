//! The phases of a solve. The first that settles the question is the last.

use super::answer::Answer;
use super::auxiliary::in_model;
use super::cache::WarmStartCache;
use super::referee::{Candidate, Finding};
use super::solver::Solver;
use crate::linalg::Halt;
use crate::model::options::{Method, Preconditioner};
use crate::model::{BasisStatus, Point, Status};
use crate::run::Purpose;

/// A point with no relative residual above this is gone on from.
const WORTH_POLISHING: f64 = 1e-4;

impl Solver<'_> {
    pub fn settle(&mut self, start: Option<Point>, basis: Option<Vec<BasisStatus>>) -> Result<Answer, Halt> {
        let answer = self.with_or_without_start(start, basis)?;
        self.unless_unbounded(answer)
    }

    /// A start may cost time, but never the answer: so a solve that fails from one is made again without.
    fn with_or_without_start(&mut self, start: Option<Point>, basis: Option<Vec<BasisStatus>>) -> Result<Answer, Halt> {
        if let Some(basis) = basis.filter(|_| self.options.may_start_from_basis()) {
            let answer = self.pivot_from(Some(&basis), f64::INFINITY)?;
            let has_given_up = answer.status() == Status::IterationLimit && self.method != Method::Simplex;
            if answer.is_final() && !has_given_up {
                return Ok(answer);
            }
            self.options.log(format_args!("Solving again without the start"));
            return self.with_or_without_start(None, None);
        } else if self.method == Method::Simplex {
            return self.pivot_from(None, f64::INFINITY);
        }
        self.has_used_start = start.is_some();
        let answer = self.phases(start)?;
        if !self.has_used_start || answer.is_final() || self.method != Method::PredictorCorrector {
            return Ok(answer);
        }
        self.options.log(format_args!("Solving again without the start"));
        self.cache = WarmStartCache::default();
        self.phases(None)
    }

    fn phases(&mut self, start: Option<Point>) -> Result<Answer, Halt> {
        let mut finding = start.as_ref().map_or(Ok(Finding::Nothing), |start| self.sift(start))?;
        finding = finding.or_else(|| self.first_run(start))?;
        // A classic method that the user names is the only one that may find the optimum.
        if self.method != Method::PredictorCorrector {
            return self.answer_from(finding);
        }
        finding = finding.or_else(|| self.with_outliers())?;
        let expects_a_ray = self.has_run_away || matches!(finding, Finding::PrimalRay(_));
        // Polishing is expensive without presolve, so after a run that has run away it waits for the quick searches for a ray.
        finding = finding.or_else(|| if expects_a_ray { Ok(Finding::Nothing) } else { self.polish() })?;
        if let Finding::Optimum(optimum) = finding {
            return self.second_opinion(&optimum)?.map_or_else(|| self.optimal(optimum), Ok);
        }
        let is_open = matches!(finding, Finding::Nothing | Finding::PrimalRay(_));
        let mut by_pivots = if is_open { self.settle_by_pivots()? } else { None };
        if let Some(answer) = by_pivots.take_if(|answer| answer.is_sharp()) {
            return Ok(answer);
        }
        if is_open
            && expects_a_ray
            && let Some(answer) = self.shortcut(&finding)?.filter(Answer::is_sharp)
        {
            return Ok(answer);
        }
        finding = finding.or_else(|| if expects_a_ray { self.polish() } else { Ok(Finding::Nothing) })?;
        finding = finding.or_else(|| self.optimum_or_ray())?;
        if let Finding::Optimum(optimum) = &finding
            && let Some(answer) = by_pivots.take_if(|answer| self.displaces(answer, optimum))
        {
            return Ok(answer);
        }
        let answer = self.answer_from(finding)?;
        Ok(by_pivots.filter(|_| !answer.is_final()).unwrap_or(answer))
    }

    fn answer_from(&mut self, finding: Finding) -> Result<Answer, Halt> {
        match finding {
            Finding::Optimum(optimum) => self.optimal(optimum),
            Finding::DualRay(ray, point) => Ok(self.infeasible(ray, point)),
            Finding::PrimalRay(ray) => self.why_no_optimum(Some(ray)),
            _ => self.why_no_optimum(None),
        }
    }

    /// Where the predictor-corrector does not fit in memory, `auto` has the first-order method left; and
    /// where presolve does not fit either, that method alone.
    fn first_run(&mut self, start: Option<Point>) -> Result<Finding, Halt> {
        let has_resort = self.may_choose_first_order();
        let mut finding = self.run(Purpose::Optimum, start);
        while let Some(Halt::Resources(shortage)) = finding.as_ref().err().filter(|_| has_resort) {
            if self.method != Method::FirstOrder {
                self.options.log(format_args!("Turning to the first-order method: {shortage}"));
                self.method = Method::FirstOrder;
            } else if std::mem::take(&mut self.may_presolve) {
                self.options.log(format_args!("Leaving out presolve too"));
            } else {
                break;
            }
            self.cache = WarmStartCache::default();
            finding = self.run(Purpose::Optimum, None);
        }
        finding
    }

    /// A network has no fences, so its first run fails if its outliers matter. The phases below cost far more than another run.
    fn with_outliers(&mut self) -> Result<Finding, Halt> {
        if !self.suspects_outliers {
            return Ok(Finding::Nothing);
        }
        self.options.log(format_args!("Starting again, with the largest numbers taken as ordinary"));
        self.run(Purpose::OptimumAmongOutliers, None)
    }

    /// Goes on from a point that nearly passes, on the model as given: what it lacks may be only
    /// what presolve and postsolve have lost.
    fn polish(&mut self) -> Result<Finding, Halt> {
        let near = self.best.as_ref().filter(|best| best.verdict.residuals.largest() <= WORTH_POLISHING);
        let Some(start) = near.map(|best| best.point.clone()) else { return Ok(Finding::Nothing) };
        self.options.log(format_args!("Polishing the best point on the model as given"));
        self.run(Purpose::Polish, Some(start))
    }

    /// Presolve often leaves little of the auxiliary problems. It can also blur a ray, so a failure here proves nothing.
    fn shortcut(&mut self, finding: &Finding) -> Result<Option<Answer>, Halt> {
        if !self.may_presolve || self.options.preconditioner == Preconditioner::SpanningTree {
            return Ok(None);
        }
        self.options.log(format_args!("Looking for a ray, with presolve"));
        let ray = if let Finding::PrimalRay(ray) = finding { Some(ray.clone()) } else { None };
        self.disprove_optimum(ray, |solver, purpose| match solver.run_presolved(purpose) {
            Err(Halt::Resources(_)) => Ok(Finding::Nothing),
            finding => finding,
        })
    }

    fn optimum_or_ray(&mut self) -> Result<Finding, Halt> {
        self.options.log(format_args!("Looking for an optimum or a ray, by the self-dual method"));
        self.run(Purpose::OptimumOrRay, None)
    }

    /// A primal ray shows that a model is unbounded only together with a feasible point.
    fn disprove_optimum(
        &mut self,
        ray: Option<Vec<f64>>,
        mut search: impl FnMut(&mut Self, Purpose) -> Result<Finding, Halt>,
    ) -> Result<Option<Answer>, Halt> {
        let feasible = match search(self, Purpose::FeasiblePoint)? {
            Finding::DualRay(ray, point) => return Ok(Some(self.infeasible(ray, point))),
            Finding::FeasiblePoint(point) => point,
            _ => return Ok(None),
        };
        let finding = ray.map_or(Finding::Nothing, Finding::PrimalRay).or_else(|| search(self, Purpose::PrimalRay))?;
        Ok(if let Finding::PrimalRay(ray) = finding { Some(Answer::unbounded(ray, feasible)) } else { None })
    }

    /// The thorough search, on the model as given.
    fn why_no_optimum(&mut self, ray: Option<Vec<f64>>) -> Result<Answer, Halt> {
        let (mut is_feasible, mut least_violated) = (false, None);
        let answer = self.disprove_optimum(ray, |solver, purpose| {
            is_feasible = purpose == Purpose::PrimalRay;
            solver.options.log(match is_feasible {
                false => format_args!("Looking for a feasible point, or a proof that there is none"),
                true => format_args!("The model is feasible; looking for a ray along which it is unbounded"),
            });
            let (finding, near) = (solver.run(purpose, None)?, solver.auxiliary_point.take());
            if let Finding::FeasiblePoint(_) = finding {
                least_violated = near;
                return Ok(finding);
            }
            finding.or_else(|| solver.last_resorts(purpose, near.as_ref()))
        })?;
        if let Some(answer) = answer {
            return Ok(answer);
        } else if is_feasible && self.method == Method::FirstOrder {
            return self.step_on();
        }
        // That point may only have met the tolerances.
        let problem = self.contract.problem;
        Ok(match (self.last_resorts(Purpose::FeasiblePoint, least_violated.as_ref())?, least_violated) {
            (Finding::DualRay(ray, point), Some(least)) if problem.outweighs(&ray.y, &in_model(problem, &least).x) => {
                self.infeasible(ray, point)
            }
            _ => self.failure(is_feasible),
        })
    }

    /// The first-order steps only seemed to follow a ray.
    fn step_on(&mut self) -> Result<Answer, Halt> {
        self.options.log(format_args!("There is no ray; going on toward the optimum"));
        self.has_optimum = true;
        match self.run(Purpose::Optimum, None)? {
            Finding::Optimum(optimum) => self.optimal(optimum),
            _ => Ok(self.failure(true)),
        }
    }

    /// Without a vertex that was asked for, the solve has not done its job, but the interior optimum comes back.
    /// The pivots may also prove that the point has only met the tolerances of a model without an optimum.
    fn optimal(&mut self, optimum: Candidate) -> Result<Answer, Halt> {
        if !self.options.wants_basis() {
            return Ok(Answer::optimal(optimum));
        }
        let status = match self.cross_over(&optimum.point) {
            Ok(vertex) if self.is_refuted(&vertex, &optimum) => Status::NumericalFailure,
            Ok(vertex) if vertex.is_optimal_vertex || vertex.status().is_answer() => return Ok(vertex),
            Ok(stopped) if matches!(stopped.status(), Status::TimeLimit | Status::Interrupted) => stopped.status(),
            Ok(_) => Status::NumericalFailure,
            Err(halt) => Status::of(halt)?,
        };
        let note = "crossover did not finish; the point is the interior optimum, which crossover=off accepts";
        Ok(Answer::optimal(optimum).cut_short(status, note))
    }
}
