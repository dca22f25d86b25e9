//! The runs that end at a basis: the simplex method from nothing or from a start, and crossover.
//!
//! All end in [`Solver::finish`], on the model as given. What presolve has reduced is solved first, and its
//! basis is carried back.

use super::answer::Answer;
use super::method;
use super::solver::Solver;
use crate::linalg::{Control, Halt};
use crate::model::options::Method;
use crate::model::{BasisStatus, Point, Progress, Status};
use crate::prepare::Presolved;
use crate::simplex::{Outcome, Tableau, listed};
use crate::vertex;
use std::time::Instant;

/// The pivots of a solve, across its tableaus.
#[derive(Clone, Copy)]
pub struct Count {
    pub taken: usize,
    pub limit: usize,
    /// For each tableau, in dense flops.
    pub most_work: f64,
    /// Whether the user has asked for the simplex method, and so hears of its progress.
    pub is_named: bool,
}

impl<'a> Solver<'a> {
    /// `method=simplex`; any solve that is to go on from a basis; or a trial.
    pub fn pivot_from(&mut self, basis: Option<&[BasisStatus]>, most_work: f64) -> Result<Answer, Halt> {
        let (began, problem, is_named) = (Instant::now(), self.contract.problem, self.method == Method::Simplex);
        let presolved =
            match if is_named && basis.is_none() && self.presolve_may_pay() { self.presolve(None) } else { Ok(None) } {
                // The first pivot meets this halt again, and then there is a basis to return.
                Err(Halt::TimeLimit | Halt::Interrupted) => None,
                presolved => presolved?,
            };
        self.statistics.timings.presolve += began.elapsed().as_secs_f64();
        let taken = self.statistics.simplex_iterations;
        let limit =
            if is_named { self.options.iterations_or(self.most_pivots()) } else { taken + self.worthwhile_pivots() };
        let (began, control) = (Instant::now(), self.control.clone());
        let mut count = Count { taken, limit, most_work, is_named };
        let answer = match basis {
            Some(basis) => {
                self.options.log(format_args!("Going on from the start's basis, by the simplex method"));
                self.finish(Tableau::warm(problem, basis, &control)?, &mut count, Tableau::optimize_again)
            }
            None => self.pivot_from_nothing(presolved.as_ref(), &mut count, &control),
        };
        self.statistics.simplex_iterations = count.taken;
        self.statistics.timings.simplex += began.elapsed().as_secs_f64();
        answer
    }

    /// Past this many, the predictor-corrector does better from nothing.
    pub fn worthwhile_pivots(&self) -> usize {
        1000 + 2 * self.model.rows()
    }

    fn most_pivots(&self) -> usize {
        method::iteration_limit(Method::Simplex, self.model)
    }

    fn pivot_from_nothing(
        &self,
        presolved: Option<&Presolved>,
        count: &mut Count,
        control: &Control,
    ) -> Result<Answer, Halt> {
        if let Some(presolved) = presolved {
            let reduced = Tableau::cold(&presolved.problem, control)?;
            let answer = self.by_way_of(presolved, reduced, count, Tableau::optimize_from_afar)?;
            if answer.is_final() {
                return Ok(answer);
            }
            // A basis that proves a conflict can have values too large for postsolve to make sense of.
            self.options.log(format_args!("That basis does not pass; starting again on the model as given"));
        }
        self.finish(Tableau::cold(self.contract.problem, control)?, count, Tableau::optimize_from_afar)
    }

    /// From an optimum that has passed, or nearly.
    pub fn cross_over(&mut self, interior: &Point) -> Result<Answer, Halt> {
        let (began, control, reduced) = (Instant::now(), self.control.clone(), self.reduced.take());
        let mut count = Count { taken: 0, limit: self.most_pivots(), most_work: f64::INFINITY, is_named: false };
        let mut answer = match &reduced {
            Some((presolved, point)) => vertex::near_optimum(&presolved.problem, point, &control)
                .and_then(|tableau| self.by_way_of(presolved, tableau, &mut count, push_and_optimize)),
            None => vertex::near_optimum(self.contract.problem, interior, &control)
                .and_then(|tableau| self.finish(tableau, &mut count, push_and_optimize)),
        };
        // A degenerate vertex has many bases. Among big-M entries, some are too near singular to pass.
        let is_settled = |answer: &Answer| {
            answer.is_sharp() || matches!(answer.status(), Status::Optimal | Status::TimeLimit | Status::Interrupted)
        };
        if answer.as_ref().is_ok_and(|answer| !is_settled(answer)) {
            self.options.log(format_args!("That basis does not pass; looking for another, by the simplex method"));
            count.limit = count.taken + self.worthwhile_pivots();
            let second = self.pivot_from_nothing(reduced.as_ref().map(|pair| &pair.0), &mut count, &control);
            let is_answer = |answer: &Result<Answer, Halt>| answer.as_ref().is_ok_and(|it| it.status().is_answer());
            answer = if is_answer(&answer) && !is_answer(&second) { answer } else { second };
        }
        self.options.log(format_args!("Crossover took {} pivots", count.taken));
        self.statistics.crossover_pivots += count.taken;
        self.statistics.timings.crossover += began.elapsed().as_secs_f64();
        answer
    }

    /// Works on the presolved problem, and goes on from its basis on the model. After a halt, the answer
    /// has that basis as postsolve leaves it.
    fn by_way_of<'t>(
        &'t self,
        presolved: &Presolved,
        mut reduced: Tableau<'t>,
        count: &mut Count,
        work: fn(&mut Tableau<'t>) -> Result<Outcome, Halt>,
    ) -> Result<Answer, Halt> {
        let stop = self.counted(&mut reduced, count, work).err().filter(|halt| *halt != Halt::Breakdown);
        let (point, is_basic) = presolved.postsolve_vertex(reduced.point(), &reduced.statuses());
        let (problem, control) = (self.contract.problem, reduced.control);
        if let Some(halt) = stop {
            let values = [point.x.clone(), problem.a.times(&point.x)].concat();
            let status = |k: usize| match is_basic[k] {
                true => BasisStatus::Basic,
                false => BasisStatus::nearest(values[k], problem.bounds(k)),
            };
            return Ok(self.halted(halt, point)?.with_basis((0..values.len()).map(status).collect()));
        }
        drop(reduced);
        let mut tableau = Tableau::at_point(problem, &point, control)?;
        tableau.adopt_basis(listed(is_basic.into_iter()))?;
        tableau.z.fill(0.0);
        self.finish(tableau, count, push_and_optimize)
    }

    /// Runs `work` within the limit on pivots, and under the user's eye.
    pub fn counted<'t>(
        &'t self,
        tableau: &mut Tableau<'t>,
        count: &mut Count,
        work: fn(&mut Tableau<'t>) -> Result<Outcome, Halt>,
    ) -> Result<Outcome, Halt> {
        (tableau.pivots, tableau.most_pivots, tableau.most_work) = (count.taken, count.limit, count.most_work);
        let mut next_line = 0;
        tableau.watcher = count.is_named.then(|| {
            Box::new(move |tableau: &Tableau| {
                let is_line = tableau.pivots >= next_line;
                let heading = (next_line == 0).then_some("pivot");
                next_line = if is_line { crate::run::log::next_line(tableau.pivots) } else { next_line };
                self.report_pivots(tableau, is_line, heading)
            }) as _
        });
        let outcome = work(tableau);
        count.taken = tableau.pivots;
        outcome
    }

    /// The residuals are the largest scaled violations of a bound and of a sign.
    fn report_pivots(&self, tableau: &Tableau, is_line: bool, heading: Option<&str>) -> Result<(), Halt> {
        let watch = self.options.hooks.progress.as_ref();
        if !is_line && watch.is_none() {
            return Ok(());
        }
        let largest = |of: &dyn Fn(usize) -> f64| (0..tableau.v.len()).map(|k| of(k).abs()).fold(0.0, f64::max);
        let objective = self.model.sense.sign() * tableau.problem.objective(&tableau.point().x) + 0.0;
        let progress = Progress {
            iteration: tableau.pivots,
            objective,
            dual_objective: objective,
            primal_residual: largest(&|k| tableau.violation(k)),
            dual_residual: largest(&|k| tableau.attraction(k)),
            seconds: self.began.elapsed().as_secs_f64(),
            ..Progress::default()
        };
        if is_line {
            crate::run::log::line(self.options, &progress, heading);
        }
        if watch.is_some_and(|watch| watch(&progress).is_break()) { Err(Halt::Interrupted) } else { Ok(()) }
    }
}

pub fn push_and_optimize(tableau: &mut Tableau) -> Result<Outcome, Halt> {
    vertex::push_to_vertex(tableau)?;
    tableau.optimize()
}
