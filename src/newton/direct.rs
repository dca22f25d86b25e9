//! Direct solves of the Newton system: factor the [reduced matrix](super::reduced), then refine.

use super::extended::Extended;
use super::regularization::{self, StaticRegularization};
use super::{Accuracy, Matrices, NewtonSystem, Report};
use crate::linalg::ldl::Factor;
use crate::linalg::refine::{Correctable, Refiner};
use crate::linalg::vector::{all_finite, larger, max_abs, scale, set_each};
use crate::linalg::{Control, Csc, Halt, NONE, ThreadPool, Totals, blockwise, sparse_dot};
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

    /// See [`NewtonSystem::normal_factor`].
    fn normal_factor(&self) -> Option<&Factor> {
        None
    }

    /// See [`NewtonSystem::reload`].
    fn reload(&mut self, _a: &Csc, _kept: &[u32], _pool: &ThreadPool) {}

    /// Forgets what earlier factorizations have taught it.
    fn forget(&mut self) {}

    /// See [`NewtonSystem::extended`].
    fn extended(
        &self,
        _matrices: Matrices,
        _kept: &[u32],
        _report: &Report,
        _control: &Control,
    ) -> Result<Option<Extended>, Halt> {
        Ok(None)
    }
}

/// Solves after each factorization that are checked before the factor is trusted.
const CHECKED_SOLVES: usize = 2;
/// A predictor goes unchecked if the last checked solve missed by under this fraction of what it owed.
const TRUSTED: f64 = 1e-2;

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
    regularization: StaticRegularization,
    refiner: Refiner,
    residual: Vec<f64>,
    /// Checked solves in a row that needed no refinement, since the last factorization.
    clean_solves: usize,
    /// Whether the last checked solve was that good; and whether the next is an unchecked predictor.
    is_trusted: bool,
    skips_check: bool,
    pub report: Report,
}

struct Core<F> {
    factorizer: F,
    kept: Vec<u32>,
    /// The place of each column among the kept ones, if there are any; and the rows of A without them, if
    /// they are most of it.
    place: Vec<u32>,
    eliminated: Option<Csc>,
    h: Vec<f64>,
    delta: Vec<f64>,
    /// Empty for an LP.
    q_diagonal: Vec<f64>,
    weights: Vec<f64>,
    /// The reduced system's right-hand side, then its solution.
    reduced: Vec<f64>,
}

impl<F: Factorizer> Direct<F> {
    pub fn new(Matrices { a, by_row, q }: Matrices, kept: Vec<u32>, factorizer: F, report: Report) -> Self {
        let (size, n) = (a.rows + kept.len(), a.columns());
        let q_diagonal = (0..if q.entries() > 0 { n } else { 0 }).map(|j| q.diagonal(j)).collect();
        let mut place = vec![NONE; if kept.is_empty() { 0 } else { n }];
        (0..).zip(&kept).for_each(|(number, &j)| place[j as usize] = number);
        let in_kept: usize = kept.iter().map(|&j| a.length(j as usize)).sum();
        let mut eliminated = (2 * in_kept > a.entries()).then(|| Csc::with_capacity(n, a.entries() - in_kept));
        eliminated.iter_mut().for_each(|rows| copy_eliminated(by_row, &place, rows));
        let core = Core {
            factorizer,
            kept,
            place,
            eliminated,
            h: vec![0.0; n],
            delta: vec![0.0; a.rows],
            q_diagonal,
            weights: vec![0.0; n],
            reduced: vec![0.0; size],
        };
        Self {
            core,
            history: History::Stale,
            diagonal: vec![0.0; size],
            regularization: StaticRegularization::default(),
            refiner: Refiner::default(),
            residual: vec![0.0; size],
            clean_solves: 0,
            is_trusted: false,
            skips_check: false,
            report,
        }
    }
}

/// Hⱼⱼ + Qⱼⱼ
#[inline(always)]
fn curvature(h: &[f64], q_diagonal: &[f64], j: usize) -> f64 {
    h[j] + q_diagonal.get(j).unwrap_or(&0.0)
}

fn copy_eliminated(by_row: &Csc, place: &[u32], rows: &mut Csc) {
    rows.clear();
    (0..by_row.columns()).for_each(|i| rows.push_column(by_row.column(i).filter(|entry| place[entry.0] == NONE)));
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
        control.pool.copy(solved, dy);
        let (weights, place) = (&self.weights, &self.place);
        a.map_columns(&control.pool, dx, |j, rows, values| match place.get(j) {
            Some(&place) if place != NONE => for_kept[place as usize],
            _ => weights[j] * (sparse_dot(rows, values, solved) - f.map_or(0.0, |f| f[j])),
        });
        Ok(())
    }

    /// The largest error that the regularization under the rows has put into a solve, and the largest rounding that a
    /// higher one would lessen. That shows in the kept columns' equations; the rows' own comes from the weights.
    fn split_errors(
        &self,
        diagonal: &[f64],
        step: &[f64],
        residual: &[f64],
        accuracy: Accuracy,
        pool: &ThreadPool,
    ) -> (f64, f64) {
        let Self { kept, h, delta, q_diagonal, .. } = self;
        let ((dx, dy), rows) = (step.split_at(h.len()), delta.len());
        let of_rows = blockwise!([diagonal, delta, dy], |[]| {
            let bias = (0..dy.len()).map(|i| ((diagonal[i] - delta[i]) * dy[i]).abs());
            Totals { sums: [], peaks: [bias.fold(0.0, larger)] }
        });
        let [bias] = pool.total(rows, of_rows).peaks;
        let (diagonal, residual) = (&diagonal[rows..], &residual[rows..]);
        let of_columns = blockwise!([kept, diagonal, residual], |[]| {
            let unexplained = |(k, &j): (usize, &u32)| {
                (residual[k] - (diagonal[k] + curvature(h, q_diagonal, j as usize)) * dx[j as usize]).abs()
            };
            Totals { sums: [], peaks: [kept.iter().enumerate().map(unexplained).fold(0.0, larger)] }
        });
        let [in_columns] = pool.total(kept.len(), of_columns).peaks;
        (bias / accuracy.primal, in_columns / accuracy.dual)
    }

    /// The equations that expansion does not satisfy by construction: AΔx, and the kept columns' rows.
    /// Writes `of_row(i, value)` for the first kind, and `of_column(j, value)` for the second.
    fn image(
        &self,
        Matrices { a, by_row, q }: Matrices,
        step: &[f64],
        image: &mut [f64],
        pool: &ThreadPool,
        of_row: impl Fn(usize, f64) -> f64 + Sync,
        of_column: impl Fn(usize, f64) -> f64 + Sync,
    ) {
        let ((dx, dy), (primal, dual)) = (step.split_at(a.columns()), image.split_at_mut(a.rows));
        let Self { kept, h, delta, .. } = self;
        by_row.map_products(pool, dx, primal, |i, product| of_row(i, product + delta[i] * dy[i]));
        pool.spread(
            if self.eliminated.is_some() { a.entries() + q.entries() } else { q.entries() },
            dual,
            |first, dual| {
                for (out, j) in dual.iter_mut().zip(kept[first..].iter().map(|&j| j as usize)) {
                    *out = of_column(j, a.dot_column(j, dy) - h[j] * dx[j] - q.dot_column(j, dx));
                }
            },
        );
    }
}

/// The system as refinement sees it: residuals in units of the accuracy owed.
struct Weighted<'a, F> {
    core: &'a mut Core<F>,
    matrices: Matrices<'a>,
    accuracy: Accuracy,
    control: &'a Control,
}

/// Divides a residual by what is allowed, and returns its largest entry.
fn in_units(allowed: f64, residual: &mut [f64], pool: &ThreadPool) -> Result<f64, Halt> {
    let divide = blockwise!([], |[residual]| {
        scale(1.0 / allowed, residual);
        Totals { sums: [], peaks: [if all_finite(residual) { max_abs(residual) } else { f64::INFINITY }] }
    });
    let [largest] = pool.sweep(residual.len(), [residual], divide).peaks;
    if largest.is_finite() { Ok(largest) } else { Err(Halt::Breakdown) }
}

impl<F: Factorizer> Correctable for Weighted<'_, F> {
    fn correct(&mut self, residual: &[f64], step: &mut [f64], image: &mut [f64]) -> Result<(), Halt> {
        let (rows, Accuracy { primal, dual, .. }) = (self.matrices.a.rows, self.accuracy);
        self.control.check()?;
        set_each(&mut self.core.reduced, |k| residual[k] * if k < rows { primal } else { dual });
        self.core.solve_and_expand(self.matrices, None, step, self.control)?;
        let (per_primal, per_dual) = (1.0 / primal, 1.0 / dual);
        self.core.image(
            self.matrices,
            step,
            image,
            &self.control.pool,
            |_, row| row * per_primal,
            |_, column| column * per_dual,
        );
        Ok(())
    }
}

impl<F: Factorizer> NewtonSystem for Direct<F> {
    fn set_dual_regularization(&mut self, delta: &[f64]) {
        self.core.delta.copy_from_slice(delta);
    }

    fn update(&mut self, matrices: Matrices, h: &[f64], control: &Control) -> Result<(), Halt> {
        let (before, is_hard) = (self.history, max_abs(&self.core.delta) == 0.0);
        (self.history, self.clean_solves) = (History::Later, 0);
        if before == History::Inherited && is_hard && self.core.h == h {
            self.history = History::First;
            return Ok(());
        }
        let is_first = matches!(before, History::Stale | History::Inherited);
        if is_first {
            self.core.factorizer.forget();
        }
        self.regularization.adapt();
        let (began, assembly_before) = (Instant::now(), self.report.timings.assembly);
        let Core { factorizer, kept, h: own_h, delta, q_diagonal, weights, .. } = &mut self.core;
        control.pool.copy(h, own_h);
        match q_diagonal.is_empty() {
            true => control.pool.fill([weights], blockwise!([h], |[weights]| set_each(weights, |j| 1.0 / h[j]))),
            false => {
                let invert =
                    blockwise!([h, q_diagonal], |[weights]| set_each(weights, |j| 1.0 / (h[j] + q_diagonal[j])));
                control.pool.fill([weights], invert)
            }
        }
        let (for_rows, for_kept) = self.diagonal.split_at_mut(matrices.a.rows);
        let least = if kept.is_empty() { 0.0 } else { self.regularization.of_rows };
        for_rows.iter_mut().zip(&*delta).for_each(|(diagonal, delta)| *diagonal = delta.max(least));
        for (diagonal, j) in for_kept.iter_mut().zip(kept.iter().map(|&j| j as usize)) {
            (*diagonal, weights[j]) = (-curvature(h, q_diagonal, j).max(regularization::OF_COLUMNS), 0.0);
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
        let (pool, Core { kept, weights, reduced, eliminated, .. }) = (&control.pool, &mut *core);
        let scaled = &mut step[..f.len()];
        pool.fill([scaled], blockwise!([weights, f], |[scaled]| set_each(scaled, |j| weights[j] * f[j])));
        let (top, bottom) = reduced.split_at_mut(rows);
        eliminated.as_ref().unwrap_or(matrices.by_row).map_products(pool, scaled, top, |i, product| g[i] + product);
        pool.fill([bottom], blockwise!([kept], |[bottom]| set_each(bottom, |k| f[kept[k] as usize])));
        core.solve_and_expand(matrices, Some(f), step, control)?;

        if std::mem::take(&mut self.skips_check) {
            self.clean_solves += 1;
        } else if (self.clean_solves < CHECKED_SOLVES || accuracy.is_exact()) && accuracy.primal.is_finite() {
            core.image(matrices, step, &mut self.residual, pool, |i, row| g[i] - row, |j, column| f[j] - column);
            if !core.kept.is_empty() && !accuracy.is_exact() {
                let (bias, rounding) = core.split_errors(&self.diagonal, step, &self.residual, accuracy, pool);
                self.regularization.note(bias, rounding);
            }
            let (primal, dual) = self.residual.split_at_mut(rows);
            let before = larger(in_units(accuracy.primal, primal, pool)?, in_units(accuracy.dual, dual, pool)?);
            self.clean_solves = if before < 0.1 { self.clean_solves + 1 } else { 0 };
            (self.report.shortfall, self.is_trusted) = (before, before < TRUSTED);
            if before > 1.0 {
                let mut system = Weighted { core, matrices, accuracy, control };
                self.report.refinements += self.refiner.refine(&mut system, step, &mut self.residual)?;
                self.report.shortfall = max_abs(&self.residual);
            }
        }
        self.report.solves += 1;
        self.report.timings.solves += began.elapsed().as_secs_f64();
        Ok(())
    }

    fn reload(&mut self, Matrices { a, by_row, .. }: Matrices, began: Instant, pool: &ThreadPool) {
        let Core { factorizer, kept, place, eliminated, .. } = &mut self.core;
        eliminated.iter_mut().for_each(|rows| copy_eliminated(by_row, place, rows));
        factorizer.reload(a, kept, pool);
        self.report.timings.assembly += began.elapsed().as_secs_f64();
    }

    fn expect_predictor(&mut self) {
        self.skips_check = self.is_trusted;
    }

    fn extended(&self, matrices: Matrices, control: &Control) -> Result<Option<Box<dyn NewtonSystem>>, Halt> {
        let extended = self.core.factorizer.extended(matrices, &self.core.kept, &self.report, control)?;
        Ok(extended.map(|system| Box::new(system) as _))
    }

    fn normal_factor(&self) -> Option<&Factor> {
        self.core.factorizer.normal_factor().filter(|_| self.core.kept.is_empty())
    }

    fn renew(&mut self) -> bool {
        self.history = if self.history == History::First { History::Inherited } else { History::Stale };
        self.core.delta.fill(0.0);
        (self.regularization, self.is_trusted) = (StaticRegularization::default(), false);
        self.report.forget_work();
        true
    }

    fn report(&self) -> &Report {
        &self.report
    }
}
