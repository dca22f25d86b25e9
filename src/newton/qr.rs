//! The normal equations through the QR factorization of D^(1/2) Aᵀ. With refinement these are the
//! corrected semi-normal equations: slower than Cholesky, and accurate for far wider weights.

use super::direct::{Direct, Factorizer};
use super::{Matrices, Report, cholesky};
use crate::linalg::ldl::{DROPPED_PIVOT, Factor, Pivoting};
use crate::linalg::{Analysis, Control, Csc, Halt};
use crate::model::options::LinearSolver;

/// Each pivot starts from this fraction of its row's diagonal. It is the square of a rounding error,
/// as pivots are the squares of R's diagonal.
const SEED: f64 = 1e-26;
/// With equal weights, a row whose pivot stays below this fraction depends on those before it.
const DEPENDENT: f64 = 1e-17;

pub struct Qr {
    factor: Factor,
    dependent: Vec<bool>,
    start: Vec<f64>,
}

impl Qr {
    pub fn system(matrices: Matrices, analysis: &Analysis, control: &Control) -> Result<Direct<Self>, Halt> {
        let (m, symbolic) = (matrices.a.rows, &analysis.symbolic);
        let factor = Factor::new(symbolic.clone(), Pivoting::exact(m), control)?;
        let mut qr = Self { factor, dependent: vec![false; m], start: vec![0.0; m] };
        let seed = 1e-3 * DEPENDENT;
        qr.rotate(matrices, &vec![1.0; matrices.a.columns()], seed, control)?;
        qr.dependent =
            (0..m).map(|i| qr.factor.d[symbolic.step[i] as usize] * seed < DEPENDENT * qr.start[i]).collect();
        let (factor_cost, solve_cost) = cholesky::costs(matrices, analysis);
        let report = Report::direct(LinearSolver::Qr, analysis, 4.0 * factor_cost / solve_cost);
        Ok(Direct::new(matrices, Vec::new(), qr, report))
    }

    fn rotate(
        &mut self,
        Matrices { a, by_row, .. }: Matrices,
        weights: &[f64],
        seed: f64,
        control: &Control,
    ) -> Result<(), Halt> {
        for (i, start) in self.start.iter_mut().enumerate() {
            let diagonal = weighted_squares(by_row, i, weights);
            *start = if self.dependent[i] || diagonal == 0.0 { DROPPED_PIVOT } else { seed * diagonal };
        }
        self.factor.rotate(a, weights, &self.start, control)
    }
}

fn weighted_squares(by_row: &Csc, i: usize, weights: &[f64]) -> f64 {
    by_row.column(i).map(|(j, value)| weights[j] * value * value).sum()
}

impl Factorizer for Qr {
    fn factor(
        &mut self,
        matrices: Matrices,
        weights: &[f64],
        _diagonal: &[f64],
        control: &Control,
        report: &mut Report,
    ) -> Result<(), Halt> {
        report.replaced_pivots = self.dependent.iter().filter(|&&dependent| dependent).count();
        self.rotate(matrices, weights, SEED, control)
    }

    fn solve(&mut self, vector: &mut [f64], control: &Control) -> Result<(), Halt> {
        self.factor.solve(vector, &control.pool);
        Ok(())
    }
}
