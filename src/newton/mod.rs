//! The Newton system of an interior-point method, and the ways to solve it.
//!
//! ```text
//! [ −(Q + H)  Aᵀ ] [Δx]   [f]
//! [     A     0  ] [Δy] = [g]
//! ```
//!
//! H is a positive diagonal that changes at every iteration. For a diagonal Q, with
//! D = (Q + H)⁻¹, this is ADAᵀΔy = g + ADf and Δx = D(AᵀΔy − f).

mod cholesky;
mod choose;
mod direct;
mod pcg;
mod plan;
mod reduced;

pub use choose::choose;

use crate::linalg::{Control, Csc, Halt};
use crate::model::Timings;
use crate::model::options::{LinearSolver, Preconditioner};

/// The same matrices must be passed to every call on one system.
#[derive(Clone, Copy)]
pub struct Matrices<'a> {
    pub a: &'a Csc,
    /// Aᵀ
    pub by_row: &'a Csc,
    pub q: &'a Csc,
}

impl Matrices<'_> {
    /// The cost in dense flops of a product with A and one with Aᵀ, and the vector work around them.
    pub fn product_cost(&self) -> f64 {
        80.0 * self.a.entries() as f64 + 500.0 * self.a.columns() as f64
    }
}

/// What a solve owes. It meets these where it can, and else returns the best that it found.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    /// The largest error allowed in an entry of AΔx = g. Infinite skips refinement.
    pub primal: f64,
    /// The same for the first block of equations.
    pub dual: f64,
    /// A solver may also leave an error up to this times √hⱼ in the first block, if it lists it in
    /// [`NewtonSystem::errors`]. The method charges that to complementarity, where it is harmless.
    pub scaled: f64,
}

pub trait NewtonSystem: Send {
    /// Takes a new H: factors, or builds a preconditioner.
    fn update(&mut self, matrices: Matrices, h: &[f64], control: &Control) -> Result<(), Halt>;

    /// Writes Δx and then Δy to `step`.
    fn solve(
        &mut self,
        matrices: Matrices,
        f: &[f64],
        g: &[f64],
        accuracy: Accuracy,
        step: &mut [f64],
        control: &Control,
    ) -> Result<(), Halt>;

    /// The columns j where the last solve left an error eⱼ = (f + (Q + H)Δx − AᵀΔy)ⱼ on purpose.
    fn errors(&self) -> &[(u32, f64)] {
        &[]
    }

    /// Hears the duality gap before each update.
    fn note_gap(&mut self, _gap: f64) {}

    /// Whether the first preconditioner is failing and the second has not taken over.
    fn is_in_critical_band(&self) -> bool {
        false
    }

    fn report(&self) -> &Report;
}

/// What a system is, and the work that it has done.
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
    /// The error of the last checked solve over the error allowed: above one, it fell short.
    pub shortfall: f64,
    pub cg_iterations: usize,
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
            shortfall: 0.0,
            cg_iterations: 0,
            phase: 0,
            eta: 0,
            reused_analysis: false,
            timings: Timings::default(),
        }
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Linear solver: {}", self.solver.name())?;
        if self.solver == LinearSolver::Pcg {
            write!(out, ", preconditioner {}", self.preconditioner.name())?;
        } else if self.factor_nonzeros > 0 {
            write!(out, ", {} nonzeros in the factor", self.factor_nonzeros)?;
        }
        write!(out, "{}", if self.reused_analysis { ", analysis reused" } else { "" })
    }
}
