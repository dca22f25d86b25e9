//! The Newton system by preconditioned conjugate gradients. No complete factor is ever made.

mod normal;
mod phase;
mod splitting;

use super::{Accuracy, Matrices, NewtonSystem, Report};
use crate::linalg::cg::Outcome;
use crate::linalg::{Control, Halt};
use crate::model::Options;
use crate::model::options::{LinearSolver, Preconditioner};
use normal::Normal;
use phase::{Advice, Effort, Schedule};
use splitting::Splitting;
use std::time::Instant;

/// Far from the solution an error in the rows is cheap, as later steps remove it. So until the gap
/// has fallen to this fraction, phase I may miss its accuracy by this factor.
const EARLY_GAP: f64 = 1e-4;
const EARLY_LENIENCY: f64 = 3.0;

/// The operations in a product with ADAᵀ and the vector work of a CG iteration.
pub fn product_work(Matrices { a, .. }: Matrices) -> f64 {
    (2 * (a.entries() + a.columns()) + 6 * a.rows + 1) as f64
}

/// One system to solve.
struct Request<'a> {
    matrices: Matrices<'a>,
    h: &'a [f64],
    /// D
    weights: &'a [f64],
    f: &'a [f64],
    g: &'a [f64],
    accuracy: Accuracy,
    /// The factor by which phase I may miss `accuracy`.
    leniency: f64,
    limit: usize,
    control: &'a Control,
}

pub struct Pcg {
    /// Phase I until it is left, and phase II once it is entered.
    normal: Option<Normal>,
    splitting: Option<Splitting>,
    schedule: Schedule,
    effort: Effort,
    first_gap: Option<f64>,
    /// A cap on the operations of one solve, for a caller that has something to fall back on.
    pub budget: Option<f64>,
    h: Vec<f64>,
    weights: Vec<f64>,
    errors: Vec<(u32, f64)>,
    report: Report,
}

impl Pcg {
    pub fn new(
        matrices: Matrices,
        preconditioner: Preconditioner,
        options: &Options,
        control: &Control,
    ) -> Result<Self, Halt> {
        let (m, n) = (matrices.a.rows, matrices.a.columns());
        let first =
            if preconditioner == Preconditioner::Hybrid { Preconditioner::ControlledCholesky } else { preconditioner };
        let normal = (first != Preconditioner::Splitting)
            .then(|| Normal::new(matrices, first, options.ordering, control))
            .transpose()?;
        // A dense ADAᵀ begins with about as many entries as A has; a sparse one with its own pattern.
        let thinning = |mean: usize| -(mean.saturating_sub(matrices.a.entries() / m.max(1)) as i64);
        let eta = normal
            .as_ref()
            .and_then(Normal::factor)
            .map_or(0, |factor| options.eta.unwrap_or_else(|| thinning(factor.mean_count())));
        Ok(Self {
            report: Report {
                preconditioner,
                phase: if normal.is_some() { 1 } else { 2 },
                ..Report::new(LinearSolver::Pcg)
            },
            normal,
            splitting: None,
            schedule: Schedule::new(options.phase_rule, m, eta),
            effort: Effort { gap_ratio: 1.0, ..Effort::default() },
            first_gap: None,
            budget: None,

            h: vec![0.0; n],
            weights: vec![0.0; n],
            errors: Vec::new(),
        })
    }

    fn is_hybrid(&self) -> bool {
        self.report.preconditioner == Preconditioner::Hybrid
    }

    fn has_factor(&self) -> bool {
        self.normal.as_ref().is_some_and(|normal| normal.factor().is_some())
    }

    fn advice(&self) -> Advice {
        match self.schedule.advise(self.effort) {
            _ if !self.has_factor() => Advice::Stay,
            Advice::ChangePhase if !self.is_hybrid() => Advice::RaiseEta,
            advice => advice,
        }
    }

    fn build(&mut self, matrices: Matrices, control: &Control) -> Result<(), Halt> {
        let began = Instant::now();
        let entries = if let Some(normal) = &mut self.normal {
            match normal.update(matrices, &self.weights, self.schedule.eta, control) {
                Err(Halt::Resources(_) | Halt::Breakdown) if self.report.preconditioner == Preconditioner::Hybrid => {
                    return self.change_phase(matrices, control);
                }
                outcome => outcome?,
            }
            self.effort.build_work = normal.factor().map_or(0, |factor| factor.work) as f64 / product_work(matrices);
            self.report.work += self.effort.build_work * product_work(matrices);
            (self.report.phase, self.report.eta) = (1, self.schedule.eta);
            normal.entries()
        } else {
            let splitting = match &mut self.splitting {
                Some(splitting) => splitting,
                none => none.insert(Splitting::new(matrices, &self.weights, control)?),
            };

            splitting.update(matrices, &self.weights, control)?;
            self.report.work += std::mem::take(&mut splitting.basis.work) as f64;
            (self.report.phase, self.report.eta) = (2, 0);
            splitting.basis.peak_entries
        };
        self.report.factor_nonzeros = self.report.factor_nonzeros.max(entries);
        self.report.timings.factor += began.elapsed().as_secs_f64();
        Ok(())
    }

    fn change_phase(&mut self, matrices: Matrices, control: &Control) -> Result<(), Halt> {
        self.normal = None;
        self.build(matrices, control)
    }

    /// The work of one CG iteration, in products with ADAᵀ.
    fn iteration_work(&self, matrices: Matrices) -> f64 {
        let in_basis =
            self.splitting.as_ref().map_or(0, |splitting| splitting.basis.lu.entries() + 8 * matrices.a.rows);
        1.0 + (2 * self.normal.as_ref().map_or(in_basis, Normal::entries)) as f64 / product_work(matrices)
    }

    fn try_solve(
        &mut self,
        matrices: Matrices,
        f: &[f64],
        g: &[f64],
        accuracy: Accuracy,
        step: &mut [f64],
        control: &Control,
    ) -> Result<Outcome, Halt> {
        let began = Instant::now();
        let has_successor = self.is_hybrid() && self.normal.is_some();
        let limit = if has_successor { self.schedule.iteration_limit() } else { 10 * g.len() + 1000 };
        let iteration_work = self.iteration_work(matrices) * product_work(matrices);
        let limit = self.budget.map_or(limit, |budget| (budget / iteration_work) as usize);
        let is_early = self.first_gap.is_some() && self.effort.gap_ratio > EARLY_GAP && !accuracy.is_exact();
        let leniency = if is_early { EARLY_LENIENCY } else { 1.0 };
        let request =
            Request { matrices, h: &self.h, weights: &self.weights, f, g, accuracy, leniency, limit, control };
        self.errors.clear();
        let outcome = match (&mut self.normal, &mut self.splitting) {
            (Some(normal), _) => normal.solve(&request, step)?,
            (None, Some(splitting)) => splitting.solve(&request, step, &mut self.errors)?,
            (None, None) => return Err(Halt::Breakdown),
        };
        self.effort.longest = self.effort.longest.max(outcome.iterations);
        self.effort.solve_work += outcome.iterations as f64 * self.iteration_work(matrices);
        self.report.add_cg(outcome, iteration_work, began);
        Ok(outcome)
    }
}

impl NewtonSystem for Pcg {
    fn update(&mut self, matrices: Matrices, h: &[f64], control: &Control) -> Result<(), Halt> {
        self.h.copy_from_slice(h);
        self.weights
            .iter_mut()
            .zip(h)
            .enumerate()
            .for_each(|(j, (weight, h))| *weight = 1.0 / (h + matrices.q.diagonal(j)));
        match self.advice() {
            Advice::Stay => {}
            Advice::RaiseEta => _ = self.schedule.raise_eta(),
            Advice::ChangePhase => self.normal = None,
        }
        self.effort = Effort { gap_ratio: self.effort.gap_ratio, ..Effort::default() };
        self.build(matrices, control)
    }

    fn solve(
        &mut self,
        matrices: Matrices,
        f: &[f64],
        g: &[f64],
        accuracy: Accuracy,
        step: &mut [f64],
        control: &Control,
    ) -> Result<(), Halt> {
        loop {
            let outcome = self.try_solve(matrices, f, g, accuracy, step, control)?;
            if outcome.error <= 1.0 {
                return Ok(());
            } else if self.budget.is_some() {
                return Err(Halt::Stalled);
            } else if self.is_hybrid() && self.normal.is_some() {
                self.change_phase(matrices, control)?;
            } else if self.has_factor() && self.schedule.raise_eta() {
                self.build(matrices, control)?;
            } else {
                return if outcome.is_usable() { Ok(()) } else { Err(Halt::Stalled) };
            }
        }
    }

    fn errors(&self) -> &[(u32, f64)] {
        &self.errors
    }

    fn note_gap(&mut self, gap: f64) {
        self.effort.gap_ratio = gap / *self.first_gap.get_or_insert(gap);
    }

    fn skip_early_phase(&mut self) {
        if self.is_hybrid() {
            self.normal = None;
        }
    }

    fn is_in_critical_band(&self) -> bool {
        self.is_hybrid() && self.advice() != Advice::Stay
    }

    fn report(&self) -> &Report {
        &self.report
    }
}
