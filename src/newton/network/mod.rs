//! PCG on a network, where ADAᵀ is a weighted Laplacian and products run over pairs of nodes.
//!
//! The preconditioner is the diagonal while that serves; then it is the spanning tree of greatest
//! weight (Resende and Veiga) together with the diagonal of the other arcs. In both phases the
//! tree carries the residual, so flow is conserved exactly.

mod arcs;
mod tree;

use super::{Accuracy, Matrices, NewtonSystem, Report};
use crate::linalg::cg::{ConjugateGradients, Operator};
use crate::linalg::vector::{axpy, larger, set_each};
use crate::linalg::{Control, Csc, Halt, ThreadPool, blockwise};
use crate::model::options::{LinearSolver, Preconditioner};
use arcs::Arcs;
use std::time::Instant;
use tree::Tree;

/// The diagonal is left once a solve takes this many iterations.
const DIAGONAL_ITERATIONS: usize = 10;

/// Whether each column has at most one +1 and one −1, and nothing else.
pub fn is_incidence(a: &Csc) -> bool {
    (0..a.columns()).all(|j| matches!(a.values(j), [] | [1.0 | -1.0] | [1.0, -1.0] | [-1.0, 1.0]))
}

pub struct Laplacian {
    arcs: Arcs,
    /// H for each branch of the tree.
    h: Vec<f64>,
    weights: Vec<f64>,
    tree: Tree,
    /// The inverse of the diagonal in phase 1; the diagonal of the arcs off the tree in phase 2.
    diagonal: Vec<f64>,
    cg: ConjugateGradients,
    potentials: Vec<f64>,
    residual: Vec<f64>,
    scratch: Vec<f64>,
    strictness: Vec<f64>,
    errors: Vec<(u32, f64)>,
    longest_solve: usize,
    report: Report,
}

impl Laplacian {
    pub fn new(Matrices { a, .. }: Matrices) -> Self {
        let (m, n) = (a.rows, a.columns());
        let [diagonal, potentials, residual, scratch, strictness] = std::array::from_fn(|_| vec![0.0; m + 1]);
        Self {
            arcs: Arcs::of(a),
            h: Vec::new(),
            weights: vec![0.0; n],
            tree: Tree::default(),
            diagonal,
            cg: ConjugateGradients::new(m + 1),
            potentials,
            residual,
            scratch,
            strictness,
            errors: Vec::new(),
            longest_solve: 0,
            report: Report {
                preconditioner: Preconditioner::SpanningTree,
                phase: 1,
                factor_nonzeros: 2 * m,
                ..Report::new(LinearSolver::Pcg)
            },
        }
    }

    /// Sets Δx = D(AᵀΔy − f), and the residual to g − AΔx.
    fn expand(&mut self, potentials: Option<&[f64]>, f: &[f64], g: &[f64], dx: &mut [f64], pool: &ThreadPool) {
        let (ends, d) = (&self.arcs.ends, &self.weights);
        pool.fill(
            [dx],
            blockwise!([ends, d, f], |[dx]| match potentials {
                Some(y) => set_each(dx, |j| d[j] * (y[ends[j][0] as usize] - y[ends[j][1] as usize] - f[j])),
                None => set_each(dx, |j| -d[j] * f[j]),
            }),
        );
        self.arcs.sum_at_ends(dx, [&mut self.residual, &mut self.scratch], pool, |_, flow| [-flow, flow]);
        axpy(1.0, g, &mut self.residual);
        self.residual[g.len()] = 0.0;
    }

    /// A component's supplies sum to zero only up to rounding, or not at all if it is infeasible.
    /// CG needs a consistent system, so the root takes the difference.
    fn balance(&mut self) {
        self.scratch.copy_from_slice(&self.residual);
        self.tree.accumulate(&mut self.scratch);
        self.tree.branches.iter().for_each(|branch| self.scratch[branch.node as usize] = 0.0);
        let ground = self.arcs.nodes - 1;
        axpy(-1.0, &self.scratch[..ground], &mut self.residual);
    }
}

impl NewtonSystem for Laplacian {
    fn update(&mut self, _: Matrices, h: &[f64], control: &Control) -> Result<(), Halt> {
        let began = Instant::now();
        control.check()?;
        control.pool.fill([&mut self.weights], blockwise!([h], |[weights]| set_each(weights, |j| 1.0 / h[j])));
        self.tree.rebuild(&self.arcs, &self.weights);
        self.h.clear();
        self.h.extend(self.tree.branches.iter().map(|branch| h[branch.arc as usize]));
        if self.longest_solve > DIAGONAL_ITERATIONS {
            self.report.phase = 2;
        }
        let in_tree = if self.report.phase == 2 { &self.tree.branches[..] } else { &[] };
        in_tree.iter().for_each(|branch| self.weights[branch.arc as usize] = 0.0);
        let sums = [&mut self.diagonal[..], &mut self.scratch];
        self.arcs.sum_at_ends(&self.weights, sums, &control.pool, |_, weight| [weight; 2]);
        in_tree.iter().for_each(|branch| self.weights[branch.arc as usize] = 1.0 / h[branch.arc as usize]);
        if self.report.phase == 2 {
            self.tree.factor(&self.weights, &self.diagonal);
        } else {
            self.diagonal.iter_mut().for_each(|entry| *entry = if *entry > 0.0 { 1.0 / *entry } else { 0.0 });
        }
        self.potentials.fill(0.0);
        self.report.timings.factor += began.elapsed().as_secs_f64();
        Ok(())
    }

    fn solve(
        &mut self,
        _: Matrices,
        f: &[f64],
        g: &[f64],
        accuracy: Accuracy,
        step: &mut [f64],
        control: &Control,
    ) -> Result<(), Halt> {
        let began = Instant::now();
        let ((dx, dy), mut potentials) = (step.split_at_mut(f.len()), std::mem::take(&mut self.potentials));
        self.expand(None, f, g, dx, &control.pool);
        self.balance();
        for (strictness, &h) in self.strictness.iter_mut().zip(&self.h) {
            *strictness = h / accuracy.in_column(h);
        }
        let Self { arcs, weights, tree, diagonal, scratch, strictness, .. } = self;
        let mut system = System {
            arcs,
            weights,
            tree,
            diagonal: (self.report.phase == 1).then_some(diagonal),
            strictness,
            scratch,
            pool: &control.pool,
        };
        let outcome = self.cg.solve(&mut system, &mut potentials, &mut self.residual, 10 * g.len() + 1000, control);
        self.expand(Some(&potentials), f, g, dx, &control.pool);
        dy.copy_from_slice(&potentials[..g.len()]);
        self.potentials = potentials;

        self.tree.accumulate(&mut self.residual);
        self.errors.clear();
        for &(arc, branch) in &self.tree.by_arc {
            let (node, h) = (self.tree.branches[branch as usize].node, self.h[branch as usize]);
            let flow = self.residual[node as usize] * if self.arcs.ends[arc as usize][0] == node { 1.0 } else { -1.0 };
            let error = accuracy.left_in_column(h * flow, h);
            dx[arc as usize] += error / h;
            self.errors.push((arc, error));
        }
        let outcome = outcome?;
        self.longest_solve = self.longest_solve.max(outcome.iterations);
        self.report.add_cg(outcome, (2 * f.len() + 16 * g.len()) as f64, began);
        outcome.is_usable().then_some(()).ok_or(Halt::Stalled)
    }

    fn errors(&self) -> &[(u32, f64)] {
        &self.errors
    }

    fn report(&self) -> &Report {
        &self.report
    }
}

struct System<'a> {
    arcs: &'a Arcs,
    weights: &'a [f64],
    tree: &'a Tree,
    diagonal: Option<&'a Vec<f64>>,
    /// For each branch, one over the flow that it may carry.
    strictness: &'a [f64],
    scratch: &'a mut [f64],
    pool: &'a ThreadPool,
}

impl Operator for System<'_> {
    fn apply(&mut self, y: &[f64], out: &mut [f64]) {
        self.arcs.sum_at_ends(self.weights, [out, self.scratch], self.pool, |[tail, head], weight| {
            let flow = weight * (y[tail] - y[head]);
            [flow, -flow]
        });
        out[self.arcs.nodes - 1] = 0.0;
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        out.copy_from_slice(residual);
        match self.diagonal {
            Some(inverse) => out.iter_mut().zip(inverse).for_each(|(out, inverse)| *out *= inverse),
            None => self.tree.solve(out),
        }
    }

    fn error(&mut self, residual: &[f64]) -> f64 {
        self.scratch.copy_from_slice(residual);
        self.tree.accumulate(self.scratch);
        let loads = self
            .tree
            .branches
            .iter()
            .zip(self.strictness)
            .map(|(branch, strictness)| self.scratch[branch.node as usize].abs() * strictness);
        loads.fold(0.0, larger)
    }
}
