//! Direct solves of the Newton system: factor the [reduced matrix](super::reduced), then refine.

use super::extended::Extended;
use super::floor::{self, Floor};
use super::{Accuracy, Matrices, NewtonSystem, Report};
use crate::linalg::refine::{Correctable, Refiner};
use crate::linalg::vector::{all_finite, larger, max_abs};
use crate::linalg::{Control, Halt};
use std::time::Instant;

/// A way to factor the reduced matrix and solve with it.
pub trait Factorizer: Send {
    /// `weights` is D, with zeros for the kept columns; `diagonal` is added to the matrix.
    fn factor(
        &mut self,
        matrices: Matrices,
        weights: &[f64],
        diagonal: &[f64],
        control: &Control,
        report: &mut Report,
    ) -> Result<(), Halt>;
    fn solve(&mut self, vector: &mut [f64], control: &Control) -> Result<(), Halt>;

    /// Forgets what earlier factorizations have taught it.
    fn forget(&mut self) {}

    /// See [`NewtonSystem::extended`].
    fn extended(&self, _kept: &[u32], _report: &Report, _control: &Control) -> Result<Option<Extended>, Halt> {
        Ok(None)
    }
}

/// Solves after each factorization that are checked before the factor is trusted.
const CHECKED_SOLVES: usize = 2;

/// What the factor in hand is to the present run.
#[derive(Clone, Copy, PartialEq)]
enum History {
    /// Nothing: there is none, or it is an earlier run's.
    Stale,
    /// An earlier run's first and only one, which this run would also get from the same H.
    Inherited,
    /// Its first, made without δ.
    First,
    Later,
}

pub struct Direct<F> {
    core: Core<F>,
    history: History,
    diagonal: Vec<f64>,
    floor: Floor,
    refiner: Refiner,
    residual: Vec<f64>,
    /// Checked solves in a row that needed no refinement, since the last factorization.
    clean_solves: usize,
    pub report: Report,
}

struct Core<F> {
    factorizer: F,
    kept: Vec<u32>,
    h: Vec<f64>,
    delta: Vec<f64>,
    q_diagonal: Vec<f64>,
    weights: Vec<f64>,
    /// The reduced system's right-hand side, then its solution.
    reduced: Vec<f64>,
    scaled: Vec<f64>,
}

impl<F: Factorizer> Direct<F> {
    pub fn new(Matrices { a, q, .. }: Matrices, kept: Vec<u32>, factorizer: F, report: Report) -> Self {
        let (size, n) = (a.rows + kept.len(), a.columns());
        let q_diagonal = (0..n).map(|j| q.diagonal(j)).collect();
        let core = Core {
            factorizer,
            kept,
            h: vec![0.0; n],
            delta: vec![0.0; a.rows],
            q_diagonal,
            weights: vec![0.0; n],
            reduced: vec![0.0; size],
            scaled: vec![0.0; n],
        };
        Self {
            core,
            history: History::Stale,
            diagonal: vec![0.0; size],
            floor: Floor::default(),
            refiner: Refiner::default(),
            residual: vec![0.0; size],
            clean_solves: 0,
            report,
        }
    }
}

impl<F: Factorizer> Core<F> {
    /// Solves with `reduced` as the right-hand side, and expands to step = (Δx, Δy) by
    /// Δxⱼ = dⱼ(AⱼᵀΔy − fⱼ) for the eliminated columns.
    fn solve_and_expand(
        &mut self,
        Matrices { a, .. }: Matrices,
        f: Option<&[f64]>,
        step: &mut [f64],
        control: &Control,
    ) -> Result<(), Halt> {
        self.factorizer.solve(&mut self.reduced, control)?;
        let ((dx, dy), (solved, for_kept)) = (step.split_at_mut(a.columns()), self.reduced.split_at(a.rows));
        dy.copy_from_slice(solved);
        let weights = &self.weights;
        match f {
            Some(f) => a.map_products(&control.team, solved, dx, |j, product| weights[j] * (product - f[j])),
            None => a.map_products(&control.team, solved, dx, |j, product| weights[j] * product),
        }
        self.kept.iter().zip(for_kept).for_each(|(&j, &value)| dx[j as usize] = value);
        Ok(())
    }

    /// The largest error that the floor under the rows has put into a solve, and the largest that no floor explains.
    fn split_errors(&self, diagonal: &[f64], step: &[f64], residual: &[f64], accuracy: Accuracy) -> (f64, f64) {
        let ((dx, dy), rows) = (step.split_at(self.h.len()), self.delta.len());
        let (mut bias, mut in_rows, mut in_columns) = (0.0, 0.0, 0.0);
        for i in 0..rows {
            let explained = (diagonal[i] - self.delta[i]) * dy[i];
            (bias, in_rows) = (larger(bias, explained.abs()), larger(in_rows, (residual[i] - explained).abs()));
        }
        for (k, j) in (rows..).zip(self.kept.iter().map(|&j| j as usize)) {
            let explained = (diagonal[k] + self.h[j] + self.q_diagonal[j]) * dx[j];
            in_columns = larger(in_columns, (residual[k] - explained).abs());
        }
        (bias / accuracy.primal, larger(in_rows / accuracy.primal, in_columns / accuracy.dual))
    }

    /// The equations that expansion does not satisfy by construction: AΔx, and the kept columns' rows.
    fn image(&self, Matrices { a, by_row, q }: Matrices, step: &[f64], image: &mut [f64], control: &Control) {
        let ((dx, dy), (primal, dual)) = (step.split_at(a.columns()), image.split_at_mut(a.rows));
        let delta = &self.delta;
        by_row.map_products(&control.team, dx, primal, |i, product| product + delta[i] * dy[i]);
        for (out, j) in dual.iter_mut().zip(self.kept.iter().map(|&j| j as usize)) {
            *out = a.dot_column(j, dy) - self.h[j] * dx[j] - q.dot_column(j, dx);
        }
    }
}

/// The system as refinement sees it: residuals in units of the accuracy owed.
struct Weighted<'a, F> {
    core: &'a mut Core<F>,
    matrices: Matrices<'a>,
    accuracy: Accuracy,
    control: &'a Control,
}

fn rescale(vector: &mut [f64], rows: usize, primal: f64, dual: f64) {
    let (top, bottom) = vector.split_at_mut(rows);
    crate::linalg::vector::scale(primal, top);
    crate::linalg::vector::scale(dual, bottom);
}

impl<F: Factorizer> Correctable for Weighted<'_, F> {
    fn correct(&mut self, residual: &[f64], step: &mut [f64], image: &mut [f64]) -> Result<(), Halt> {
        let (rows, Accuracy { primal, dual, .. }) = (self.matrices.a.rows, self.accuracy);
        self.control.check()?;
        self.core.reduced.copy_from_slice(residual);
        rescale(&mut self.core.reduced, rows, primal, dual);
        self.core.solve_and_expand(self.matrices, None, step, self.control)?;
        self.core.image(self.matrices, step, image, self.control);
        rescale(image, rows, 1.0 / primal, 1.0 / dual);
        Ok(())
    }
}

impl<F: Factorizer> NewtonSystem for Direct<F> {
    fn soften(&mut self, delta: &[f64]) {
        self.core.delta.copy_from_slice(delta);
    }

    fn update(&mut self, matrices: Matrices, h: &[f64], control: &Control) -> Result<(), Halt> {
        let (before, is_hard) = (self.history, max_abs(&self.core.delta) == 0.0);
        (self.history, self.clean_solves) = (History::Later, 0);
        if before == History::Inherited && is_hard && self.core.h == h {
            (self.history, self.floor) = (History::First, Floor::default());
            return Ok(());
        }
        let is_first = matches!(before, History::Stale | History::Inherited);
        if is_first {
            self.core.factorizer.forget();
            self.floor = Floor::default();
        }
        self.floor.adapt();
        let (began, assembly_before) = (Instant::now(), self.report.timings.assembly);
        self.core.h.copy_from_slice(h);
        let Core { factorizer, kept, delta, q_diagonal, weights, .. } = &mut self.core;
        weights.iter_mut().zip(h).zip(&*q_diagonal).for_each(|((weight, h), q)| *weight = 1.0 / (h + q));
        let (for_rows, for_kept) = self.diagonal.split_at_mut(matrices.a.rows);
        let least = if kept.is_empty() { 0.0 } else { self.floor.of_rows };
        for_rows.iter_mut().zip(&*delta).for_each(|(diagonal, delta)| *diagonal = delta.max(least));
        for (diagonal, j) in for_kept.iter_mut().zip(kept.iter().map(|&j| j as usize)) {
            (*diagonal, weights[j]) = (-(h[j] + q_diagonal[j]).max(floor::OF_COLUMNS), 0.0);
        }
        factorizer.factor(matrices, weights, &self.diagonal, control, &mut self.report)?;
        if is_first && is_hard {
            self.history = History::First;
        }
        self.report.timings.factor +=
            (began.elapsed().as_secs_f64() - (self.report.timings.assembly - assembly_before)).max(0.0);
        Ok(())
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
        let (began, core, rows) = (Instant::now(), &mut self.core, g.len());
        core.scaled.iter_mut().zip(&core.weights).zip(f).for_each(|((scaled, weight), f)| *scaled = weight * f);
        let (top, bottom) = core.reduced.split_at_mut(rows);
        matrices.by_row.map_products(&control.team, &core.scaled, top, |i, product| g[i] + product);
        bottom.iter_mut().zip(&core.kept).for_each(|(out, &j)| *out = f[j as usize]);
        core.solve_and_expand(matrices, Some(f), step, control)?;

        if (self.clean_solves < CHECKED_SOLVES || accuracy.is_exact()) && accuracy.primal.is_finite() {
            core.image(matrices, step, &mut self.residual, control);
            let wanted = g.iter().copied().chain(core.kept.iter().map(|&j| f[j as usize]));
            self.residual.iter_mut().zip(wanted).for_each(|(residual, wanted)| *residual = wanted - *residual);
            if !core.kept.is_empty() && !accuracy.is_exact() {
                let (bias, rounding) = core.split_errors(&self.diagonal, step, &self.residual, accuracy);
                self.floor.note(bias, rounding);
            }
            rescale(&mut self.residual, rows, 1.0 / accuracy.primal, 1.0 / accuracy.dual);
            if !all_finite(&self.residual) {
                return Err(Halt::Breakdown);
            }
            let before = max_abs(&self.residual);
            self.clean_solves = if before < 0.1 { self.clean_solves + 1 } else { 0 };
            let mut system = Weighted { core, matrices, accuracy, control };
            self.report.refinements += self.refiner.refine(&mut system, step, &mut self.residual)?;
            self.report.shortfall = max_abs(&self.residual);
        }
        self.report.solves += 1;
        self.report.timings.solves += began.elapsed().as_secs_f64();
        Ok(())
    }

    fn extended(&self, control: &Control) -> Result<Option<Box<dyn NewtonSystem>>, Halt> {
        let extended = self.core.factorizer.extended(&self.core.kept, &self.report, control)?;
        Ok(extended.map(|system| Box::new(system) as _))
    }

    fn renew(&mut self) -> bool {
        self.history = if self.history == History::First { History::Inherited } else { History::Stale };
        self.core.delta.fill(0.0);
        self.report.forget_work();
        true
    }

    fn report(&self) -> &Report {
        &self.report
    }
}
