//! The Newton system solved in about 32 digits, for when doubles no longer give a usable direction.
//!
//! H spans twenty orders of magnitude near a solution, and the [reduced matrix](super::reduced)
//! squares the condition of A besides. Here it is formed, factored and solved in [`DoubleDouble`] numbers,
//! and so is Δx = D(AᵀΔy − f), which cancels as many digits. No refinement is needed.

use super::{Accuracy, Matrices, NewtonSystem, Report};
use crate::linalg::ldl::{Assembly, ExtendedFactor};
use crate::linalg::vector::{self, all_finite, vectorised};
use crate::linalg::{Control, Csc, DoubleDouble, Halt, ThreadPool};
use std::time::Instant;

pub struct Extended {
    matrix: Assembly,
    factor: ExtendedFactor,
    kept: Vec<u32>,
    /// The place in the factor of each row, and then of each kept column.
    step: Vec<u32>,
    reduced: Vec<DoubleDouble>,
    report: Report,
}

impl Extended {
    /// Takes over the matrix and the accounts of a solver in doubles.
    pub fn new(matrix: Assembly, factor: ExtendedFactor, kept: Vec<u32>, step: Vec<u32>, report: Report) -> Self {
        let report = Report { is_extended: true, shortfall: 0.0, ..report };
        Self { matrix, factor, kept, reduced: vec![DoubleDouble::default(); step.len()], step, report }
    }
}

/// Aⱼᵀy
#[inline(always)]
fn dot_column(a: &Csc, j: usize, y: &[DoubleDouble]) -> DoubleDouble {
    let mut sum = DoubleDouble::default();
    for (i, value) in a.column(j) {
        sum += y[i] * value;
    }
    sum
}

impl NewtonSystem for Extended {
    fn set_dual_regularization(&mut self, delta: &[f64]) {
        delta.iter().zip(&self.step).for_each(|(&delta, &k)| self.matrix.diagonal[k as usize] = delta);
    }

    fn reload(&mut self, Matrices { a, .. }: Matrices, began: Instant, pool: &ThreadPool) {
        self.matrix.reload(a, &self.kept, &vector::inverse(&self.step), pool);
        self.report.timings.assembly += began.elapsed().as_secs_f64();
    }

    fn update(&mut self, Matrices { a, q, .. }: Matrices, h: &[f64], control: &Control) -> Result<(), Halt> {
        let began = Instant::now();
        self.matrix.weights.iter_mut().enumerate().for_each(|(j, weight)| *weight = 1.0 / (h[j] + q.diagonal(j)));
        for (j, &k) in self.kept.iter().map(|&j| j as usize).zip(&self.step[a.rows..]) {
            // An h that is lost beside Q's diagonal would leave a singular Q without its regularization.
            let diagonal = q.diagonal(j) + h[j].max(4.0 * f64::EPSILON * q.diagonal(j));
            (self.matrix.diagonal[k as usize], self.matrix.weights[j]) = (-diagonal, 0.0);
        }
        self.factor.compute(&self.matrix, control)?;
        self.report.factor_flops += self.report.flops_each;
        self.report.timings.factor += began.elapsed().as_secs_f64();
        Ok(())
    }

    fn solve(
        &mut self,
        Matrices { a, .. }: Matrices,
        f: &[f64],
        g: &[f64],
        _: Accuracy,
        step: &mut [f64],
        _: &Control,
    ) -> Result<(), Halt> {
        let (began, weights, reduced) = (Instant::now(), &self.matrix.weights, &mut self.reduced);
        let sides = g.iter().copied().chain(self.kept.iter().map(|&j| f[j as usize]));
        reduced.iter_mut().zip(sides).for_each(|(out, side)| *out = side.into());
        let (dx, dy) = step.split_at_mut(f.len());
        vectorised(
            #[inline(always)]
            || {
                for j in 0..f.len() {
                    let scaled = DoubleDouble::product(weights[j], f[j]);
                    for (i, value) in a.column(j) {
                        reduced[i] += scaled * value;
                    }
                }
                self.factor.solve(reduced);
                for (j, dx) in dx.iter_mut().enumerate() {
                    *dx = weights[j] * (dot_column(a, j, reduced) - f[j].into()).high;
                }
            },
        );
        dy.iter_mut().zip(&*reduced).for_each(|(dy, solved)| *dy = solved.high);
        self.kept.iter().zip(&reduced[g.len()..]).for_each(|(&j, solved)| dx[j as usize] = solved.high);
        self.report.solves += 1;
        self.report.timings.solves += began.elapsed().as_secs_f64();
        if all_finite(step) { Ok(()) } else { Err(Halt::Breakdown) }
    }

    fn report(&self) -> &Report {
        &self.report
    }
}
