//! The small problem of an adjustment: the point nearest the origin among a few columns W.
//!
//! minimize ½‖Wλ‖² with eᵀλ = total and λ ≥ 0.
//!
//! It is posed around the present weights λ⁰, as gᵀδ + ½δᵀGδ with δ = λ − λ⁰, G = WᵀW and g = Wᵀb.
//! Near a solution b is tiny and G is not, so this keeps digits that λᵀGλ would lose.

use crate::linalg::vector::{dot, max_abs};

/// Up to this many columns every support is tried: 7 cases for a pair, 15 for three coordinates.
const ENUMERATED: usize = 4;
/// G is singular when the columns are dependent; this keeps the Newton steps bounded.
const DAMPING: f64 = 1e-12;
const MOST_ITERATIONS: usize = 50;

pub struct Subproblem {
    pub size: usize,
    /// G, by rows of length `size`; then g and λ⁰.
    pub gram: Vec<f64>,
    pub gradient: Vec<f64>,
    pub start: Vec<f64>,
    /// The best λ found, and the change in ½‖b‖² that it gives.
    pub best: Vec<f64>,
    gain: f64,
    trial: Vec<f64>,
    duals: Vec<f64>,
    support: Vec<usize>,
    factor: Vec<f64>,
    rhs: Vec<f64>,
    ones: Vec<f64>,
}

impl Subproblem {
    pub fn new(capacity: usize) -> Self {
        let [gradient, start, best, trial, duals, rhs, ones] = std::array::from_fn(|_| vec![0.0; capacity]);
        let [gram, factor] = std::array::from_fn(|_| vec![0.0; capacity * capacity]);
        Self {
            size: 0,
            gram,
            gradient,
            start,
            best,
            gain: 0.0,
            trial,
            duals,
            support: Vec::with_capacity(capacity),
            factor,
            rhs,
            ones,
        }
    }

    /// Leaves the minimizer in `best`, and returns the change in ½‖b‖², which is never positive.
    pub fn solve(&mut self) -> f64 {
        if self.size <= ENUMERATED { self.enumerate() } else { self.interior_point() }
    }

    /// The minimizer is stationary on its own support, so it is the best feasible one of those.
    pub fn enumerate(&mut self) -> f64 {
        self.forget();
        for case in 1..1usize << self.size {
            self.support.clear();
            self.support.extend((0..self.size).filter(|k| case >> k & 1 == 1));
            self.try_support();
        }
        self.gain
    }

    /// A primal-dual method: Gδ + g − γe − u = 0 and Λu = σμe. It ends on the support that it
    /// has found, so that weights become exactly zero.
    pub fn interior_point(&mut self) -> f64 {
        self.forget();
        let (n, total) = (self.size, self.start[..self.size].iter().sum::<f64>());
        self.trial[..n].fill(total / n as f64);
        let scale = (0..n).map(|k| self.slope(k).abs()).fold(max_abs(&self.gradient[..n]), f64::max);
        let (mut gamma, mut sigma) = (-2.0 * scale, 0.1);
        (0..n).for_each(|k| self.duals[k] = self.slope(k) - gamma);
        let enough = 1e-14 * total * max_abs(&self.gradient[..n]);
        for _ in 0..MOST_ITERATIONS {
            let gap = dot(&self.trial[..n], &self.duals[..n]);
            if gap <= enough || gap.is_nan() {
                break;
            }
            let target = sigma * gap / n as f64;
            self.factor[..n * n].copy_from_slice(&self.gram[..n * n]);
            for k in 0..n {
                self.factor[k * n + k] += self.duals[k] / self.trial[k] + DAMPING;
                self.rhs[k] = target / self.trial[k] + gamma - self.slope(k);
            }
            let gamma_change = self.solve_bordered(n, 0.0);
            let mut blocking: f64 = 0.0;
            for k in 0..n {
                self.ones[k] = (target - self.duals[k] * self.rhs[k]) / self.trial[k] - self.duals[k];
                blocking = blocking.max(-self.rhs[k] / self.trial[k]).max(-self.ones[k] / self.duals[k]);
            }
            let length = (0.995 / blocking).min(1.0);
            for k in 0..n {
                self.trial[k] += length * self.rhs[k];
                self.duals[k] += length * self.ones[k];
            }
            (gamma, sigma) = (gamma + length * gamma_change, (1.0 - length).powi(2).clamp(0.005, 0.5));
        }
        self.support.clear();
        self.support.extend((0..n).filter(|&k| self.trial[k] > self.duals[k]));
        self.consider(1.0 - 1e-9);
        self.try_support();
        self.gain
    }

    fn forget(&mut self) {
        self.gain = 0.0;
        self.best.copy_from_slice(&self.start);
    }

    /// Entry k of the gradient at the trial weights.
    fn slope(&self, k: usize) -> f64 {
        let row = &self.gram[k * self.size..][..self.size];
        self.gradient[k]
            + row
                .iter()
                .zip(self.trial.iter().zip(&self.start))
                .map(|(g, (trial, start))| g * (trial - start))
                .sum::<f64>()
    }

    /// Keeps the trial weights if they are feasible and `weight` times their gain is the best.
    fn consider(&mut self, weight: f64) {
        let n = self.size;
        let gain: f64 =
            (0..n).map(|k| (self.trial[k] - self.start[k]) * (self.slope(k) + self.gradient[k]) / 2.0).sum();
        if weight * gain < self.gain && self.trial[..n].iter().all(|&weight| weight >= 0.0) {
            self.gain = weight * gain;
            self.best.copy_from_slice(&self.trial);
        }
    }

    /// Considers the stationary point with zero weights off the support.
    fn try_support(&mut self) {
        let (n, count) = (self.size, self.support.len());
        if count == 0 {
            return;
        }
        self.trial.fill(0.0);
        self.support.iter().for_each(|&k| self.trial[k] = self.start[k]);
        let freed: f64 = self.start[..n].iter().zip(&self.trial).map(|(start, trial)| start - trial).sum();
        for (row, &k) in self.support.iter().enumerate() {
            self.rhs[row] = -self.slope(k);
            self.support
                .iter()
                .enumerate()
                .for_each(|(column, &l)| self.factor[row * count + column] = self.gram[k * n + l]);
        }
        self.solve_bordered(count, freed);
        self.support.iter().zip(&self.rhs).for_each(|(&k, change)| self.trial[k] += change);
        self.consider(1.0);
    }

    /// Solves Mδ − γe = rhs with eᵀδ = sum, where M is in `factor`. δ replaces `rhs`; returns γ.
    fn solve_bordered(&mut self, n: usize, sum: f64) -> f64 {
        // Adding eeᵀ changes only γ, and makes M definite whenever δ is unique.
        let l = &mut self.factor[..n * n];
        for i in 0..n {
            for j in 0..=i {
                let rest = l[i * n + j] + 1.0 - dot(&l[i * n..][..j], &l[j * n..][..j]);
                l[i * n + j] = if i == j { rest.max(1e-14).sqrt() } else { rest / l[j * n + j] };
            }
        }
        self.ones[..n].fill(1.0);
        for x in [&mut self.rhs, &mut self.ones] {
            (0..n).for_each(|i| x[i] = (x[i] - dot(&l[i * n..][..i], x)) / l[i * n + i]);
            (0..n)
                .rev()
                .for_each(|i| x[i] = (x[i] - (i + 1..n).map(|k| l[k * n + i] * x[k]).sum::<f64>()) / l[i * n + i]);
        }
        let shifted = (sum - self.rhs[..n].iter().sum::<f64>()) / self.ones[..n].iter().sum::<f64>();
        self.rhs[..n].iter_mut().zip(&self.ones).for_each(|(change, one)| *change += shifted * one);
        shifted - sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Random;

    #[test]
    fn the_interior_point_method_agrees_with_enumeration() {
        let mut random = Random::new(1);
        for case in 0..300 {
            // With fewer rows than columns, G is singular.
            let (size, rows) = (2 + case % 8, 2 + case % 11);
            let w: Vec<Vec<f64>> = (0..size).map(|_| (0..rows).map(|_| random.unit() - 0.3).collect()).collect();
            let b: Vec<f64> = (0..rows).map(|i| w.iter().map(|column| column[i] / size as f64).sum()).collect();
            let mut subproblem = Subproblem { size, start: vec![1.0 / size as f64; size], ..Subproblem::new(size) };
            subproblem.gram = (0..size * size).map(|k| dot(&w[k / size], &w[k % size])).collect();
            subproblem.gradient = w.iter().map(|column| dot(column, &b)).collect();
            let (exact, found) = (subproblem.enumerate(), subproblem.interior_point());
            assert!((exact - found).abs() <= 1e-8 * exact.abs() + 1e-15, "case {case}: {exact} and {found}");
            assert!((subproblem.best.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        }
    }
}
