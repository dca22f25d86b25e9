//! What a Newton system is, and the work that it has done.

use crate::linalg::Analysis;
use crate::linalg::cg::Outcome;
use crate::model::Timings;
use crate::model::options::{LinearSolver, Preconditioner};
use std::time::Instant;

#[derive(Clone, Debug)]
pub struct Report {
    pub solver: LinearSolver,
    pub preconditioner: Preconditioner,
    /// The predicted cost of an update over that of a solve. It counts operations, not seconds,
    /// so that runs repeat.
    pub factor_to_solve: f64,
    pub factor_nonzeros: usize,
    pub factor_flops: f64,
    pub replaced_pivots: usize,
    /// The flops of one factorization, and whether it is in extended precision.
    pub flops_each: f64,
    pub is_extended: bool,
    /// The predicted cost of an iteration in extended precision over that of one in doubles.
    pub extension_cost: f64,
    /// The error of the last checked solve over the error allowed: above one, it fell short.
    pub shortfall: f64,
    /// The solves with a factor, and those that refinement has added to them.
    pub solves: usize,
    pub refinements: usize,
    pub cg_iterations: usize,
    /// The sparse operations of PCG, its preconditioners included.
    pub work: f64,
    pub phase: usize,
    pub eta: i64,
    pub reused_analysis: bool,
    pub timings: Timings,
}

impl Report {
    pub fn new(solver: LinearSolver) -> Self {
        Self {
            solver,
            preconditioner: Preconditioner::None,
            factor_to_solve: 0.0,
            factor_nonzeros: 0,
            factor_flops: 0.0,
            replaced_pivots: 0,
            flops_each: 0.0,
            is_extended: false,
            extension_cost: f64::INFINITY,
            shortfall: 0.0,
            solves: 0,
            refinements: 0,
            cg_iterations: 0,
            work: 0.0,
            phase: 0,
            eta: 0,
            reused_analysis: false,
            timings: Timings::default(),
        }
    }

    pub fn direct(solver: LinearSolver, analysis: &Analysis, factor_to_solve: f64) -> Self {
        Self {
            factor_nonzeros: analysis.symbolic.entries,
            flops_each: analysis.symbolic.flops,
            reused_analysis: analysis.is_reused,
            factor_to_solve,
            ..Self::new(solver)
        }
    }

    /// For a direct solver that goes on to serve another run.
    pub fn forget_work(&mut self) {
        (self.factor_flops, self.shortfall, self.solves, self.refinements) = (0.0, 0.0, 0, 0);
        (self.timings, self.reused_analysis) = (Timings::default(), true);
    }

    /// Books a solve by conjugate gradients that `began` then.
    pub fn add_cg(&mut self, outcome: Outcome, iteration_work: f64, began: Instant) {
        self.cg_iterations += outcome.iterations;
        self.work += (outcome.iterations + 2) as f64 * iteration_work;
        self.shortfall = outcome.error;
        self.timings.solves += began.elapsed().as_secs_f64();
    }

    /// Adds the work of a system that ran before this one.
    pub fn include(&mut self, earlier: &Self) {
        self.factor_nonzeros = self.factor_nonzeros.max(earlier.factor_nonzeros);
        self.factor_flops += earlier.factor_flops;
        self.cg_iterations += earlier.cg_iterations;
        self.reused_analysis |= earlier.reused_analysis;
        self.timings.assembly += earlier.timings.assembly;
        self.timings.factor += earlier.timings.factor;
        self.timings.solves += earlier.timings.solves;
        if self.solver != LinearSolver::Pcg {
            self.preconditioner = earlier.preconditioner;
        }
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Linear solver: {}", self.solver.name())?;
        match self.solver {
            LinearSolver::Pcg => write!(out, ", preconditioner {}", self.preconditioner.name()),
            LinearSolver::Custom => Ok(()),
            _ => write!(out, ", {} nonzeros in the factor", self.factor_nonzeros),
        }
    }
}
