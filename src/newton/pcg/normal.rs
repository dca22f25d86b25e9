//! Phase I: conjugate gradients on ADAᵀΔy = g + ADf, applied through A, preconditioned by nothing,
//! the diagonal or controlled Cholesky. What error remains falls on AΔx = g.

use super::Request;
use crate::linalg::cg::{ConjugateGradients, Operator, Outcome};
use crate::linalg::controlled::ControlledCholesky;
use crate::linalg::ldl::Assembly;
use crate::linalg::ordering::{self, Graph, Ordering};
use crate::linalg::vector::{self, max_abs};
use crate::linalg::{Control, Halt, ThreadPool};
use crate::model::options::Preconditioner;
use crate::newton::reduced::Reduced;
use crate::newton::{Matrices, forms};

pub struct Normal {
    kind: Preconditioner,
    factor: Option<ControlledCholesky>,
    /// Dense columns give the factor only their diagonal; each costs CG about one iteration.
    dense: Vec<u32>,
    diagonal: Vec<f64>,
    cg: ConjugateGradients,
    residual: Vec<f64>,
    /// The last solution, as a guess for the next under the same weights.
    last: Vec<f64>,
}

impl Normal {
    /// `kind` is `None`, `Diagonal` or `ControlledCholesky`.
    pub fn new(matrices: Matrices, kind: Preconditioner, ordering: Ordering, control: &Control) -> Result<Self, Halt> {
        let (m, mut dense, mut factor) = (matrices.a.rows, Vec::new(), None);
        if kind == Preconditioner::ControlledCholesky {
            let _claim = control.memory.claim(5 * matrices.a.bytes(), "the controlled Cholesky factor")?;
            dense = forms::dense_columns(matrices);
            let sparse = Reduced::without(matrices, &dense);
            let cliques = |i: usize| sparse.by_row.pattern(i).iter().map(|&j| matrices.a.pattern(j as usize));
            let order = ordering::first(&Graph::of_lists(m, control, cliques)?, ordering, control)?.order;
            let matrix = Assembly::new(&sparse.explicit, &sparse.by_row, &order, &vector::inverse(&order));
            factor = Some(ControlledCholesky::new(matrix, order));
        }
        Ok(Self {
            kind,
            factor,
            dense,
            diagonal: vec![1.0; m],
            cg: ConjugateGradients::new(m),
            residual: vec![0.0; m],
            last: vec![0.0; m],
        })
    }

    pub fn factor(&self) -> Option<&ControlledCholesky> {
        self.factor.as_ref()
    }

    pub fn entries(&self) -> usize {
        self.factor().map_or(
            if self.kind == Preconditioner::None { 0 } else { self.diagonal.len() },
            ControlledCholesky::entries,
        )
    }

    pub fn update(
        &mut self,
        Matrices { a, .. }: Matrices,
        weights: &[f64],
        eta: i64,
        control: &Control,
    ) -> Result<(), Halt> {
        self.last.fill(0.0);
        let add_diagonal = |diagonal: &mut [f64], j: usize| {
            a.column(j).for_each(|(i, value)| diagonal[i] += weights[j] * value * value)
        };
        if let Some(factor) = &mut self.factor {
            self.diagonal.fill(0.0);
            self.dense.iter().for_each(|&j| add_diagonal(&mut self.diagonal, j as usize));
            (0..a.rows).for_each(|k| factor.matrix.diagonal[k] = self.diagonal[factor.order()[k] as usize]);
            factor.matrix.weights.copy_from_slice(weights);
            factor.factor(eta, control)?;
        } else if self.kind == Preconditioner::Diagonal {
            self.diagonal.fill(0.0);
            (0..a.columns()).for_each(|j| add_diagonal(&mut self.diagonal, j));
            self.diagonal.iter_mut().for_each(|entry| *entry = if *entry > 0.0 { 1.0 / *entry } else { 0.0 });
        }
        Ok(())
    }

    pub fn solve(&mut self, request: &Request, step: &mut [f64]) -> Result<Outcome, Halt> {
        let &Request { matrices, weights, f, g, accuracy, limit, control, .. } = request;
        let (dx, dy) = step.split_at_mut(weights.len());
        dx.iter_mut().zip(weights).zip(f).for_each(|((out, weight), f)| *out = weight * f);
        matrices.by_row.map_products(&control.pool, dx, &mut self.residual, |i, product| g[i] + product);
        let mut system = System {
            matrices,
            weights,
            pool: &control.pool,
            between: dx,
            factor: &mut self.factor,
            diagonal: &self.diagonal,
            allowed: accuracy.primal * request.leniency,
        };
        let outcome = self.cg.solve(&mut system, &mut self.last, &mut self.residual, limit, control)?;
        dy.copy_from_slice(&self.last);
        matrices.a.map_products(&control.pool, dy, dx, |j, product| weights[j] * (product - f[j]));
        Ok(outcome)
    }
}

struct System<'a> {
    matrices: Matrices<'a>,
    weights: &'a [f64],
    pool: &'a ThreadPool,
    between: &'a mut [f64],
    factor: &'a mut Option<ControlledCholesky>,
    /// The inverse of the diagonal, or ones.
    diagonal: &'a [f64],
    allowed: f64,
}

impl Operator for System<'_> {
    fn apply(&mut self, x: &[f64], out: &mut [f64]) {
        let weights = self.weights;
        self.matrices.a.map_products(self.pool, x, self.between, |j, product| weights[j] * product);
        self.matrices.by_row.map_products(self.pool, self.between, out, |_, product| product);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        match self.factor {
            Some(factor) => factor.solve(residual, out),
            None => out.iter_mut().zip(residual).zip(self.diagonal).for_each(|((out, r), inverse)| *out = r * inverse),
        }
    }

    fn error(&mut self, residual: &[f64]) -> f64 {
        max_abs(residual) / self.allowed
    }
}
