//! PCG on a network, where ADAᵀ is a weighted Laplacian and products run over pairs of nodes.
//!
//! The preconditioner is the diagonal while that serves; then it is the spanning tree of greatest
//! weight (Resende and Veiga) together with the diagonal of the other arcs. In both phases the
//! tree carries the residual, so flow is conserved exactly.

mod tree;

use super::{Accuracy, Matrices, NewtonSystem, Report};
use crate::linalg::cg::{ConjugateGradients, Operator};
use crate::linalg::vector::{axpy, larger};
use crate::linalg::{Control, Csc, Halt, Team};
use crate::model::options::{LinearSolver, Preconditioner};
use std::time::Instant;
use tree::{Branch, Tree};

/// The diagonal is left once a solve takes this many iterations.
const DIAGONAL_ITERATIONS: usize = 10;
/// Arcs from which a product is shared, in two halves whatever the threads.
const SHARED_ARCS: usize = 40_000;

/// Whether each column has at most one +1 and one −1, and nothing else.
pub fn is_incidence(a: &Csc) -> bool {
    (0..a.columns()).all(|j| matches!(a.values(j), [] | [1.0 | -1.0] | [1.0, -1.0] | [-1.0, 1.0]))
}

/// The tail and head of each arc. An end without a row is at the ground, which is the last node.
struct Arcs {
    nodes: usize,
    ends: Vec<[u32; 2]>,
}

pub struct Laplacian {
    arcs: Arcs,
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
        let end = |j: usize, sign: f64| a.column(j).find(|entry| entry.1 == sign).map_or(m, |entry| entry.0) as u32;
        let [diagonal, potentials, residual, scratch, strictness] = std::array::from_fn(|_| vec![0.0; m + 1]);
        Self {
            arcs: Arcs { nodes: m + 1, ends: (0..n).map(|j| [end(j, 1.0), end(j, -1.0)]).collect() },
            h: vec![0.0; n],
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
    fn expand(&mut self, potentials: Option<&[f64]>, f: &[f64], g: &[f64], dx: &mut [f64]) {
        self.residual[..g.len()].copy_from_slice(g);
        for (((&[tail, head], weight), f), dx) in self.arcs.ends.iter().zip(&self.weights).zip(f).zip(dx) {
            *dx = weight * (potentials.map_or(0.0, |y| y[tail as usize] - y[head as usize]) - f);
            self.residual[tail as usize] -= *dx;
            self.residual[head as usize] += *dx;
        }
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
        self.h.copy_from_slice(h);
        self.weights.iter_mut().zip(h).for_each(|(weight, h)| *weight = 1.0 / h);
        self.tree.rebuild(&self.arcs, &self.weights);
        if self.longest_solve > DIAGONAL_ITERATIONS {
            self.report.phase = 2;
        }
        let in_tree = if self.report.phase == 2 { &self.tree.branches[..] } else { &[] };
        in_tree.iter().for_each(|branch| self.weights[branch.arc as usize] = 0.0);
        self.diagonal.fill(0.0);
        for (ends, weight) in self.arcs.ends.iter().zip(&self.weights) {
            ends.iter().for_each(|&node| self.diagonal[node as usize] += weight);
        }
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
        self.expand(None, f, g, dx);
        self.balance();
        for (strictness, branch) in self.strictness.iter_mut().zip(&self.tree.branches) {
            let h = self.h[branch.arc as usize];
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
            team: &control.team,
        };
        let outcome = self.cg.solve(&mut system, &mut potentials, &mut self.residual, 10 * g.len() + 1000, control);
        self.expand(Some(&potentials), f, g, dx);
        dy.copy_from_slice(&potentials[..g.len()]);
        self.potentials = potentials;

        self.tree.accumulate(&mut self.residual);
        self.errors.clear();
        for &Branch { node, arc, .. } in &self.tree.branches {
            let flow = self.residual[node as usize] * if self.arcs.ends[arc as usize][0] == node { 1.0 } else { -1.0 };
            let h = self.h[arc as usize];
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
    team: &'a Team,
}

impl Operator for System<'_> {
    fn apply(&mut self, y: &[f64], out: &mut [f64]) {
        let shared = self.weights.len() >= SHARED_ARCS;
        let half = if shared { self.weights.len().div_ceil(2) } else { self.weights.len().max(1) };
        let parts = self.arcs.ends.chunks(half).zip(self.weights.chunks(half)).zip([&mut *out, &mut *self.scratch]);
        self.team.for_each(shared, parts, |((ends, weights), sum)| {
            sum.fill(0.0);
            for (&[tail, head], weight) in ends.iter().zip(weights) {
                let flow = weight * (y[tail as usize] - y[head as usize]);
                sum[tail as usize] += flow;
                sum[head as usize] -= flow;
            }
        });
        if shared {
            axpy(1.0, self.scratch, out);
        }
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
