//! What every method shares: the Newton system, the log, the stopping test and the best point.

use super::Measure;
use crate::linalg::vector::norm;
use crate::linalg::{Control, Halt};
use crate::model::{Options, Progress, clamp};
use crate::newton::{Accuracy, Matrices, NewtonSystem};
use crate::prepare::{Iterate, StandardForm};
use std::convert::Infallible;
use std::time::Instant;

/// Why a method's loop ended.
#[derive(Debug, PartialEq)]
pub enum End {
    /// The judge accepted the best point.
    Accepted,
    /// The iterates run off to infinity, or have stopped improving.
    NoProgress,
    Halt(Halt),
}

impl From<Halt> for End {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

/// A method loops until [`Run::observe`], or a failure, ends it.
pub type Ending = Result<Infallible, End>;

/// Gives the largest residual of an iterate on the user's own model.
pub type Judge<'a> = dyn FnMut(&Iterate) -> f64 + 'a;

/// The surroundings of a run, which the pipeline provides.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub options: &'a Options,
    pub control: &'a Control,
    pub began: Instant,
    /// −1 if the user maximizes, for the objectives in the log.
    pub sign: f64,
    /// Iterations spent by earlier runs of this solve, and the limit on all of them.
    pub iterations_before: usize,
    pub iteration_limit: usize,
    /// What the iterates aim for, and the gap from which the judge sees them.
    pub tolerance: f64,
    pub judged_from: f64,
    /// A second attempt: slower, with more regularization and more patience.
    pub cautious: bool,
}

pub struct Run<'a> {
    pub form: &'a StandardForm,
    pub setting: Setting<'a>,
    pub system: Box<dyn NewtonSystem>,
    /// Of the point observed last.
    pub measure: Measure,
    /// Steps taken; `None` before the first point is observed.
    steps: Option<usize>,
    /// Observations without progress that the method can survive.
    pub patience: usize,
    pub von_neumann_iterations: usize,
    pub best: Iterate,
    best_merit: f64,
    /// The lowest primal residual, dual residual and complementarity so far.
    records: [f64; 3],
    idle: usize,
    cg_before: usize,
    judge: &'a mut Judge<'a>,
}

pub fn matrices(form: &StandardForm) -> Matrices<'_> {
    Matrices { a: &form.a, by_row: &form.by_row, q: &form.q }
}

impl<'a> Run<'a> {
    pub fn new(
        form: &'a StandardForm,
        setting: Setting<'a>,
        system: Box<dyn NewtonSystem>,
        judge: &'a mut Judge<'a>,
    ) -> Self {
        Self {
            form,
            setting,
            system,
            measure: Measure::new(form),
            steps: None,
            patience: if setting.cautious { 25 } else { 8 },
            von_neumann_iterations: 0,
            best: Iterate::zero(form),
            best_merit: f64::INFINITY,
            records: [f64::INFINITY; 3],
            idle: 0,
            cg_before: 0,
            judge,
        }
    }

    pub fn iterations(&self) -> usize {
        self.steps.unwrap_or(0)
    }

    pub fn log(&self, line: std::fmt::Arguments<'_>) {
        self.setting.options.log(line);
    }

    pub fn update_system(&mut self, h: &[f64]) -> Result<(), Halt> {
        self.system.update(matrices(self.form), h, self.setting.control)
    }

    pub fn solve(&mut self, f: &[f64], g: &[f64], accuracy: Accuracy, step: &mut [f64]) -> Result<(), Halt> {
        self.setting.control.check()?;
        self.system.solve(matrices(self.form), f, g, accuracy, step, self.setting.control)
    }

    pub fn remeasure(&mut self, point: &Iterate) {
        self.measure.update(self.form, point, &self.setting.control.team);
    }

    /// Takes note of an iterate, and fails when the method should stop.
    pub fn observe(&mut self, point: &Iterate) -> Result<(), End> {
        self.steps = Some(self.steps.map_or(0, |steps| steps + 1));
        self.remeasure(point);
        if !self.measure.is_finite() {
            return Err(End::NoProgress);
        }
        let stop_asked = self.announce();
        let merit = self.merit(point);
        if merit < self.best_merit {
            self.best_merit = merit;
            self.best.copy_from(point);
        }
        if merit <= self.setting.tolerance {
            return Err(End::Accepted);
        } else if stop_asked {
            return Err(Halt::Interrupted.into());
        } else if self.setting.iterations_before + self.iterations() >= self.setting.iteration_limit {
            return Err(Halt::IterationLimit.into());
        }
        self.setting.control.check()?;
        self.watch_progress(point)
    }

    /// The largest residual. Near the end it is the judge's, as only that one counts.
    fn merit(&mut self, point: &Iterate) -> f64 {
        let (measure, from) = (&self.measure, self.setting.judged_from);
        let infeasibility = measure.primal.max(measure.dual);
        let estimate = infeasibility.max(measure.gap());
        let close = if self.idle > 0 { 1e3 * from } else { from };
        if measure.gap() <= close && infeasibility <= 1e4 * from { (self.judge)(point) } else { estimate }
    }

    /// Progress is a new low in a measure that is not yet far below the tolerance.
    fn watch_progress(&mut self, point: &Iterate) -> Result<(), End> {
        const NEW_LOW: f64 = 0.95;
        let (measure, tolerance) = (&self.measure, self.setting.tolerance);
        let gap = measure.complementarity / measure.gap_unit;
        let measures =
            [(measure.primal_norm, measure.primal), (measure.dual_norm, measure.dual), (measure.complementarity, gap)];
        self.idle += 1;
        for (record, (absolute, relative)) in self.records.iter_mut().zip(measures) {
            if absolute < NEW_LOW * *record && relative > 1e-4 * tolerance {
                (*record, self.idle) = (absolute, 0);
            }
        }
        let runs_away = !self.setting.cautious && measure.suggests_ray(self.form, point);
        if self.idle > self.patience || runs_away { Err(End::NoProgress) } else { Ok(()) }
    }

    /// Forgets the records, for a method that has begun anew.
    pub fn reset_progress(&mut self) {
        (self.records, self.idle) = ([f64::INFINITY; 3], 0);
    }

    /// Logs the iterate and shows it to the caller. True if the caller asks to stop.
    fn announce(&mut self) -> bool {
        let (measure, report, setting) = (&self.measure, self.system.report(), &self.setting);
        let unscaled = |objective: f64| setting.sign * objective * self.form.objective_scale + 0.0;
        let progress = Progress {
            iteration: setting.iterations_before + self.iterations(),
            objective: unscaled(measure.objective),
            dual_objective: unscaled(measure.dual_objective),
            primal_residual: measure.primal,
            dual_residual: measure.dual,
            gap: measure.gap(),
            seconds: setting.began.elapsed().as_secs_f64(),
            phase: report.phase,
            eta: report.eta,
            cg_iterations: report.cg_iterations - self.cg_before,
        };
        self.cg_before = report.cg_iterations;
        super::log::iteration(setting.options, &progress, self.iterations());
        setting.options.hooks.progress.as_ref().is_some_and(|watch| watch(&progress).is_break())
    }

    /// What a Newton step from the point observed last owes. An error may be a small share of the
    /// infeasibility that the step removes, or else too small to show in the gap: an error e in
    /// the rows moves the objective by yᵀe.
    pub fn accuracy(&self, point: &Iterate) -> Accuracy {
        const OF_RESIDUAL: f64 = 1e-2;
        const OF_GAP: f64 = 1e-3;
        // √(μh) is about z, so this is the share of a dual by which its step may be off.
        const OF_DUAL: f64 = 0.1;
        let (measure, tolerance) = (&self.measure, self.setting.tolerance);
        let gap = clamp(measure.complementarity, tolerance * measure.gap_unit, measure.gap_unit);
        let allowed = |residual: f64, relative: f64, multipliers: &[f64]| {
            // The size at which this residual would be as far from done as the gap is.
            let on_par =
                if relative > 0.0 { residual / relative * gap / measure.gap_unit } else { gap / measure.gap_unit };
            let harmless = on_par.min(gap / (1.0 + norm(multipliers)));
            (OF_RESIDUAL * residual).max(OF_GAP * harmless).max(f64::MIN_POSITIVE.sqrt())
        };
        Accuracy {
            primal: allowed(measure.primal_norm, measure.primal, &point.y),
            dual: allowed(measure.dual_norm, measure.dual, &point.x[..self.form.columns()]),
            scaled: OF_DUAL * if measure.mu > 0.0 { measure.mu } else { gap * tolerance }.sqrt(),
        }
    }
}
