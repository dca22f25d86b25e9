//! A kernel for ADAᵀ, on any of the Newton systems.

use crate::linalg::vector::{axpy, max_abs};
use crate::linalg::{AnalysisCache, Control, Csc, Halt};
use crate::model::Options;
use crate::model::options::LinearSolver;
use crate::newton::{Accuracy, Matrices, NewtonSystem, choose, plan};
use crate::prepare::power_of_two;

/// Stands for a weight of zero, against a typical one.
const WEIGHTLESS: f64 = 1e-60;
/// PCG's own idea of its residual drifts, so the true one is checked, this many times at most.
const MOST_ROUNDS: usize = 4;

/// The systems' safeguards assume entries and weights near one, so the rows of A and D as a whole
/// are scaled, by powers of two.
pub struct Normal {
    a: Csc,
    by_row: Csc,
    q: Csc,
    row_scale: Vec<f64>,
    weight_scale: f64,
    h: Vec<f64>,
    pub system: Box<dyn NewtonSystem>,
    /// The order of the rows in the factor; empty without one.
    pub order: Vec<u32>,
    pub dense_columns: usize,
    /// The true residual of the last solve over the one allowed.
    pub shortfall: f64,
}

impl Normal {
    pub fn new(mut a: Csc, given: Option<&[u32]>, options: &Options, control: &Control) -> Result<Self, Halt> {
        let (m, n) = (a.rows, a.columns());
        let mut largest = vec![0.0; m];
        a.triplets().for_each(|(i, _, value)| largest[i] = value.abs().max(largest[i]));
        let row_scale: Vec<f64> =
            largest.iter().map(|&size| 1.0 / power_of_two(if size > 1e-100 { size } else { 1.0 })).collect();
        a.value.iter_mut().zip(&a.index).for_each(|(value, &i)| *value *= row_scale[i as usize]);
        let (by_row, q) = (a.transposed(), Csc::zero(n, n));
        let matrices = Matrices { a: &a, by_row: &by_row, q: &q };

        let (mut order, mut dense_columns) = (Vec::new(), 0);
        let system = choose::without_own_factor(matrices, options, control).unwrap_or_else(|| {
            let direct =
                plan::analyse(matrices, options, given, &AnalysisCache::default(), control).and_then(|analysis| {
                    let system = choose::direct(matrices, &analysis, options, control)?;
                    order = analysis.symbolic.order.iter().copied().filter(|&node| (node as usize) < m).collect();
                    dense_columns = analysis.kept.len();
                    Ok(system)
                });
            choose::or_pcg(direct, matrices, options, control)
        })?;
        Ok(Self {
            a,
            by_row,
            q,
            row_scale,
            weight_scale: 1.0,
            h: vec![0.0; n],
            system,
            order,
            dense_columns,
            shortfall: 0.0,
        })
    }

    pub fn columns(&self) -> usize {
        self.h.len()
    }

    pub fn factor(&mut self, weights: &[f64], control: &Control) -> Result<(), Halt> {
        let (count, logs) = weights
            .iter()
            .filter(|&&weight| weight > 0.0)
            .fold((0.0, 0.0), |(count, sum), weight| (count + 1.0, sum + weight.log2()));
        self.weight_scale = if count > 0.0 { (logs / count).round().clamp(-900.0, 900.0).exp2() } else { 1.0 };
        self.h.iter_mut().zip(weights).for_each(|(h, weight)| *h = 1.0 / (weight / self.weight_scale).max(WEIGHTLESS));
        self.system.update(Matrices { a: &self.a, by_row: &self.by_row, q: &self.q }, &self.h, control)
    }

    pub fn solve(&mut self, x: &mut [f64], options: &Options, control: &Control) -> Result<(), Halt> {
        let (matrices, n) = (Matrices { a: &self.a, by_row: &self.by_row, q: &self.q }, self.h.len());
        let size = max_abs(x);
        if size == 0.0 {
            return Ok(());
        }
        let rhs: Vec<f64> = x.iter().zip(&self.row_scale).map(|(x, scale)| x / size * scale).collect();
        let allowed = options.tolerance * max_abs(&rhs);
        let is_iterative = self.system.report().solver == LinearSolver::Pcg;
        let (zeros, mut step, mut residual) = (vec![0.0; n], vec![0.0; n + x.len()], rhs.clone());
        let primal = if options.refinement || is_iterative { allowed / 2.0 } else { f64::INFINITY };
        x.fill(0.0);
        for _ in 0..MOST_ROUNDS {
            self.system.solve(matrices, &zeros, &residual, Accuracy::exact(primal), &mut step, control)?;
            axpy(1.0, &step[n..], x);
            self.shortfall = self.system.report().shortfall / 2.0;
            if !is_iterative {
                break;
            }
            let rounding = self.true_residual(&rhs, x, &mut residual);
            self.shortfall = max_abs(&residual) / allowed;
            if max_abs(&residual) <= allowed + rounding {
                break;
            } else if self.shortfall.is_nan() {
                return Err(Halt::Stalled);
            }
        }
        if is_iterative && max_abs(&residual) > allowed + self.true_residual(&rhs, x, &mut residual) {
            return Err(Halt::Stalled);
        }
        x.iter_mut().zip(&self.row_scale).for_each(|(x, scale)| *x *= scale * size / self.weight_scale);
        Ok(())
    }

    /// residual ← rhs − ADAᵀy. Returns the error that rounding alone can leave in it.
    fn true_residual(&self, rhs: &[f64], y: &[f64], residual: &mut [f64]) -> f64 {
        residual.copy_from_slice(rhs);
        let mut largest_term: f64 = 0.0;
        for (j, h) in self.h.iter().enumerate() {
            self.a.add_column(j, -self.a.dot_column(j, y) / h, residual);
            largest_term = largest_term.max(self.a.column(j).map(|(i, value)| (value * y[i]).abs()).sum::<f64>() / h);
        }
        100.0 * f64::EPSILON * largest_term
    }
}
