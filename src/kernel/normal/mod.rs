//! A kernel for ADAᵀ, on any of the Newton systems.

mod solve;

use crate::linalg::vector::max_abs;
use crate::linalg::vector::power_of_two;
use crate::linalg::{AnalysisCache, Control, Csc, Halt};
use crate::model::Options;
use crate::model::options::LinearSolver;
use crate::newton::{Accuracy, Matrices, NewtonSystem, choose, plan};

/// Stands for a weight of zero, against a typical one.
const WEIGHTLESS: f64 = 1e-60;
/// In a damped system, no weight is below this fraction of the largest.
const FLOOR: f64 = 1e-13;

/// The systems' safeguards assume entries and weights near one, so the rows of A and D as a whole
/// are scaled, by powers of two.
pub struct Normal {
    a: Csc,
    by_row: Csc,
    q: Csc,
    row_scale: Vec<f64>,
    weight_scale: f64,
    h: Vec<f64>,
    /// The Newton system's f, and its solution.
    zeros: Vec<f64>,
    step: Vec<f64>,
    pub system: Box<dyn NewtonSystem>,
    /// The order of the rows in the factor; empty without one.
    pub order: Vec<u32>,
    pub dense_columns: usize,
    /// Whether the system holds the weights with a lower limit under them; and whether both ways have been tried on
    /// these.
    is_damped: bool,
    has_compared: bool,
    /// Whether its last update stopped half way.
    pub is_torn: bool,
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
            // The augmented system can be cheaper, but its small errors are multiplied by D in the residual of ADAᵀ.
            let mut normal = options.clone();
            if options.linear_solver == LinearSolver::Auto {
                normal.linear_solver = LinearSolver::Cholesky;
            }
            let direct =
                plan::analyse(matrices, &normal, given, &AnalysisCache::default(), control).and_then(|analysis| {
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
            zeros: vec![0.0; n],
            step: vec![0.0; n + m],
            system,
            order,
            dense_columns,
            is_damped: false,
            has_compared: false,
            is_torn: false,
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
        self.has_compared = false;
        self.update(self.is_damped, control)
    }

    /// The largest h of the damped system.
    fn threshold(&self) -> f64 {
        self.h.iter().copied().fold(f64::INFINITY, f64::min) / FLOOR
    }

    fn has_tiny_weights(&self) -> bool {
        max_abs(&self.h) > self.threshold()
    }

    fn update(&mut self, is_damped: bool, control: &Control) -> Result<(), Halt> {
        self.is_damped = is_damped && self.has_tiny_weights();
        let damped: Option<Vec<f64>> =
            self.is_damped.then(|| self.threshold()).map(|most| self.h.iter().map(|h| h.min(most)).collect());
        let matrices = Matrices { a: &self.a, by_row: &self.by_row, q: &self.q };
        let updated = self.system.update(matrices, damped.as_ref().unwrap_or(&self.h), control);
        self.is_torn = updated.is_err();
        updated
    }

    /// A solver that stalls still leaves its best in y.
    fn solve_once(&mut self, rhs: &[f64], allowed: f64, y: &mut [f64], control: &Control) -> Result<(), Halt> {
        let (matrices, n) = (Matrices { a: &self.a, by_row: &self.by_row, q: &self.q }, self.h.len());
        let outcome = self.system.solve(matrices, &self.zeros, rhs, Accuracy::exact(allowed), &mut self.step, control);
        y.copy_from_slice(&self.step[n..]);
        outcome
    }

    /// residual ← residual − ADAᵀy. Returns the error that rounding alone can leave in it.
    fn subtract_image(&self, y: &[f64], residual: &mut [f64]) -> f64 {
        let mut largest_term: f64 = 0.0;
        for (j, h) in self.h.iter().enumerate().filter(|pair| *pair.1 < 1.0 / WEIGHTLESS) {
            self.a.add_column(j, -self.a.dot_column(j, y) / h, residual);
            largest_term = largest_term.max(self.a.column(j).map(|(i, value)| (value * y[i]).abs()).sum::<f64>() / h);
        }
        100.0 * f64::EPSILON * largest_term
    }
}
