//! Phase II: the splitting preconditioner of Oliveira and Sorensen.
//!
//! With A = [B N] and Δy = B⁻ᵀ(f_B + D_B^(−1/2) u), the normal equations become
//!
//! ```text
//! (I + WWᵀ) u = D_B^(−1/2) B⁻¹ (g − N Δx⁰_N),    W = D_B^(−1/2) B⁻¹ N D_N^(1/2),
//! ```
//!
//! where Δx⁰ is the step for u = 0. The eigenvalues are at least one, and W → 0 near a solution.
//! Δx_B is then found from B itself, so AΔx = g holds however inexact u is; the error moves to the
//! first block of equations, in the basic columns.

use super::Request;
use crate::linalg::basis::Basis;
use crate::linalg::cg::{ConjugateGradients, Operator, Outcome};
use crate::linalg::vector::largest_of;
use crate::linalg::{Control, Halt, ThreadPool};
use crate::newton::Matrices;

/// Δx⁰ can be huge, and its rounding then outweighs the residual that CG aims for. So CG runs again
/// from the true residual if that is more than `DRIFT` times the one allowed.
const MOST_ROUNDS: usize = 3;
const DRIFT: f64 = 2.0;

pub struct Splitting {
    pub basis: Basis,
    /// √D for the columns of A, then zeros for the unit columns.
    roots: Vec<f64>,
    /// D with zeros for the basic columns, and D_B^(−1/2) with zeros for the dependent rows.
    outside: Vec<f64>,
    inside: Vec<f64>,
    repairs: usize,
    /// The CG iterations that the last weights took.
    recent_iterations: usize,
    cg: ConjugateGradients,
    u: Vec<f64>,
    change: Vec<f64>,
    basic_step: Vec<f64>,
    residual: Vec<f64>,
    strictness: Vec<f64>,
}

fn roots_of(weights: &[f64], roots: &mut [f64]) {
    roots.iter_mut().zip(weights).for_each(|(root, weight)| *root = weight.sqrt());
}

impl Splitting {
    pub fn new(Matrices { a, by_row, .. }: Matrices, weights: &[f64], control: &Control) -> Result<Self, Halt> {
        let (m, mut roots) = (a.rows, vec![0.0; a.columns() + a.rows]);
        roots_of(weights, &mut roots);
        let basis = Basis::heaviest(a, by_row, &roots, control)?;
        let [inside, u, change, basic_step, residual, strictness] = std::array::from_fn(|_| vec![0.0; m]);
        Ok(Self {
            repairs: 0,
            basis,
            roots,
            outside: weights.to_vec(),
            inside,
            recent_iterations: 50,
            cg: ConjugateGradients::new(m),
            u,
            change,
            basic_step,
            residual,
            strictness,
        })
    }

    /// Keeps the basis, and improves it for the new weights.
    pub fn update(
        &mut self,
        Matrices { a, by_row, .. }: Matrices,
        weights: &[f64],
        control: &Control,
    ) -> Result<(), Halt> {
        roots_of(weights, &mut self.roots);
        self.basis.raise_volume(a, &self.roots, control)?;
        if self.basis.lu.is_worn(2 * std::mem::take(&mut self.recent_iterations)) {
            self.basis.refactor(a, control)?;
        }
        if std::mem::replace(&mut self.repairs, self.basis.repairs) != self.basis.repairs {
            self.basis.drive_out_weightless(a, by_row, &self.roots, control)?;
        }
        self.outside.copy_from_slice(weights);
        for (inside, j) in self.inside.iter_mut().zip(self.basis.columns.iter().map(|&j| j as usize)) {
            *inside = if self.roots[j] > 0.0 { 1.0 / self.roots[j] } else { 0.0 };
            self.outside.get_mut(j).into_iter().for_each(|weight| *weight = 0.0);
        }
        self.u.fill(0.0);
        Ok(())
    }

    /// `errors` receives what is left of the first block of equations, by column.
    pub fn solve(
        &mut self,
        request: &Request,
        step: &mut [f64],
        errors: &mut Vec<(u32, f64)>,
    ) -> Result<Outcome, Halt> {
        let &Request { matrices, h, weights, f, accuracy, limit, control, .. } = request;
        for ((strictness, inside), &j) in self.strictness.iter_mut().zip(&self.inside).zip(&self.basis.columns) {
            *strictness = h.get(j as usize).map_or(0.0, |&h| inside / accuracy.in_column(h));
        }
        // The last u is the guess for the first change.
        std::mem::swap(&mut self.u, &mut self.change);
        self.u.fill(0.0);
        let mut outcome = Outcome { iterations: 0, error: 0.0 };
        for round in 0..=MOST_ROUNDS {
            self.expand(request, step);
            (0..self.u.len()).for_each(|p| self.residual[p] = self.basic_step[p] * self.inside[p] - self.u[p]);
            let error =
                largest_of(&self.residual, &self.strictness, |residual, strictness| residual.abs() * strictness);
            if round == MOST_ROUNDS || outcome.error > 1.0 || (round > 0 && error <= DRIFT) {
                break;
            }
            let (between, multipliers) = step.split_at_mut(weights.len());
            let Self { basis, outside, inside, strictness, .. } = self;
            let mut system =
                System { matrices, pool: &control.pool, basis, outside, inside, strictness, between, multipliers };
            let latest = self.cg.solve(&mut system, &mut self.change, &mut self.residual, limit, control)?;
            outcome = Outcome { iterations: outcome.iterations + latest.iterations, ..latest };
            self.u.iter_mut().zip(&mut self.change).for_each(|(u, change)| *u += std::mem::take(change));
        }
        self.recent_iterations += outcome.iterations;

        let (dx, dy) = step.split_at_mut(weights.len());
        for (j, &value) in
            self.basis.columns.iter().map(|&j| j as usize).zip(&self.basic_step).filter(|pair| pair.0 < weights.len())
        {
            let error = f[j] - matrices.a.dot_column(j, dy) + value / weights[j];
            let left = accuracy.left_in_column(error, h[j]);
            dx[j] = value - (error - left) * weights[j];
            errors.push((j as u32, left));
        }
        Ok(outcome)
    }

    /// Writes Δy and Δx_N for the present u to `step`, and finds Δx_B = B⁻¹(g − NΔx_N).
    fn expand(&mut self, &Request { matrices, f, g, control, .. }: &Request, step: &mut [f64]) {
        let (dx, dy) = step.split_at_mut(f.len());
        for (p, (out, &j)) in dy.iter_mut().zip(&self.basis.columns).enumerate() {
            *out = f.get(j as usize).unwrap_or(&0.0) + self.u[p] * self.inside[p];
        }
        self.basis.lu.solve_transposed(dy);
        let outside = &self.outside;
        matrices.a.map_products(&control.pool, dy, dx, |j, product| outside[j] * (product - f[j]));
        matrices.by_row.map_products(&control.pool, dx, &mut self.basic_step, |i, product| g[i] - product);
        self.basis.lu.solve(&mut self.basic_step);
    }
}

struct System<'a> {
    matrices: Matrices<'a>,
    pool: &'a ThreadPool,
    basis: &'a mut Basis,
    outside: &'a [f64],
    inside: &'a [f64],
    /// One over the residual allowed at each place.
    strictness: &'a [f64],
    between: &'a mut [f64],
    multipliers: &'a mut [f64],
}

impl Operator for System<'_> {
    fn apply(&mut self, x: &[f64], out: &mut [f64]) {
        let outside = self.outside;
        self.multipliers.iter_mut().zip(x).zip(self.inside).for_each(|((out, x), inside)| *out = x * inside);
        self.basis.lu.solve_transposed(self.multipliers);
        self.matrices.a.map_products(self.pool, self.multipliers, self.between, |j, product| outside[j] * product);
        self.matrices.by_row.map_products(self.pool, self.between, out, |_, product| product);
        self.basis.lu.solve(out);
        out.iter_mut().zip(x).zip(self.inside).for_each(|((out, x), inside)| *out = x + *out * inside);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        out.copy_from_slice(residual);
    }

    fn error(&mut self, residual: &[f64]) -> f64 {
        largest_of(residual, self.strictness, |residual, strictness| residual.abs() * strictness)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{Csc, Random};

    /// The extreme eigenvalues of the preconditioned matrix, from a dense solver.
    fn spectrum(weights: &[f64], a: &Csc) -> (f64, f64) {
        let (by_row, q, control, m) = (a.transposed(), Csc::default(), Control::unlimited(), a.rows);
        let matrices = Matrices { a, by_row: &by_row, q: &q };
        let mut splitting = Splitting::new(matrices, weights, &control).unwrap();
        splitting.update(matrices, weights, &control).unwrap();
        let Splitting { basis, outside, inside, .. } = &mut splitting;
        let (between, multipliers) = (&mut vec![0.0; weights.len()], &mut vec![0.0; m]);
        let mut system =
            System { matrices, pool: &control.pool, basis, outside, inside, strictness: &[], between, multipliers };
        let mut columns = vec![vec![0.0; m]; m];
        columns
            .iter_mut()
            .enumerate()
            .for_each(|(j, column)| system.apply(&(0..m).map(|i| f64::from(i == j)).collect::<Vec<_>>(), column));
        let eigenvalues = nalgebra::DMatrix::from_fn(m, m, |i, j| columns[j][i]).symmetric_eigenvalues();
        (eigenvalues.min(), eigenvalues.max())
    }

    #[test]
    fn eigenvalues_are_at_least_one_and_tend_to_one_near_a_solution() {
        for seed in 0..10 {
            let (a, mut random) = (crate::linalg::tests::random_matrix(seed, 40), Random::new(seed));
            let (least, most) = spectrum(&(0..120).map(|_| 1e8f64.powf(random.unit() - 0.5)).collect::<Vec<_>>(), &a);
            assert!(least >= 1.0 - 1e-9 && most < 1e3, "{least} {most}");
            let (least, most) = spectrum(&(0..120).map(|j| if j < 40 { 1e10 } else { 1e-10 }).collect::<Vec<_>>(), &a);
            assert!(least >= 1.0 - 1e-9 && most < 1.0 + 1e-6, "{least} {most}");
        }
    }
}
