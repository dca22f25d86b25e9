//! The Newton system of an interior-point method, and the ways to solve it.
//!
//! ```text
//! [ −(Q + H)  Aᵀ ] [Δx]   [f]
//! [     A     0  ] [Δy] = [g]
//! ```
//!
//! H is a positive diagonal that changes at every iteration, but for a [block](blocks) for each cone.
//! For a diagonal Q, with
//! D = (Q + H)⁻¹, this is ADAᵀΔy = g + ADf and Δx = D(AᵀΔy − f).

pub mod blocks;
mod cholesky;
pub mod choose;
mod custom;
pub mod dense;
mod direct;
mod extended;
pub mod forms;
mod handover;
mod network;
mod pcg;
pub mod plan;
mod qr;
mod reduced;
mod regularization;
mod report;

pub use blocks::SMALL_BLOCK;
pub use cholesky::pivoting;
pub use choose::{Priority, choose};
pub use network::is_incidence;
pub use report::Report;

use crate::linalg::ldl::Factor;
use crate::linalg::{Control, Csc, Halt, ThreadPool, cost};
use crate::model::clamp;
use std::time::Instant;

/// The same matrices must be passed to every call on one system, unless it is [told](NewtonSystem::reload).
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
        2.0 * cost::SPARSE_OPERATION * self.a.entries() as f64 + cost::COLUMN * self.a.columns() as f64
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

impl Accuracy {
    /// For a caller that can absorb no error in the first block.
    pub fn exact(allowed: f64) -> Self {
        Self { primal: allowed, dual: allowed, scaled: 0.0 }
    }

    fn is_exact(&self) -> bool {
        self.scaled == 0.0
    }

    /// The error that a basis preconditioner may leave in a basic column with this h. If none may
    /// stay, it is what can be moved to AΔx unnoticed.
    fn in_column(&self, h: f64) -> f64 {
        if self.is_exact() { 0.1 * self.primal * h } else { self.dual.max(self.scaled * h.sqrt()) }
    }

    /// The part of such an error that stays. Under a tiny weight, the rounding of Δxⱼ alone is a
    /// large error in its column and none in AΔx, so the rest moves there.
    fn left_in_column(&self, error: f64, h: f64) -> f64 {
        let (bearable, harmless) = (if self.is_exact() { 0.0 } else { self.in_column(h) }, self.primal * h);
        error - clamp(error - clamp(error, -bearable, bearable), -harmless, harmless)
    }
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

    /// Allows AΔx + δΔy = g, for a diagonal δ, from the next update on. An iterative solver, which
    /// stops short of such errors anyway, takes no notice.
    fn set_dual_regularization(&mut self, _delta: &[f64]) {}

    /// Takes the [blocks] of the next H.
    fn set_blocks(&mut self, _data: &[f64]) {}

    /// Hears that the values of A have changed, by work that `began` then. Only Cerne's own factors can follow that.
    fn reload(&mut self, _matrices: Matrices, _began: Instant, _pool: &ThreadPool) {}

    /// The same system in [extended precision](extended), not yet updated; `None` if this solver has
    /// no such form. Its report goes on from this one's.
    fn extended(&self, _matrices: Matrices, _control: &Control) -> Result<Option<Box<dyn NewtonSystem>>, Halt> {
        Ok(None)
    }

    /// The factor of AH⁻¹Aᵀ, if that is what it holds.
    fn normal_factor(&self) -> Option<&Factor> {
        None
    }

    /// Becomes as it was when it was built, to serve another run. False if it cannot.
    fn renew(&mut self) -> bool {
        false
    }

    /// Hears the duality gap before each update.
    fn note_gap(&mut self, _gap: f64) {}

    /// Hears that the next solve only predicts, and that the one after it will be checked.
    fn expect_predictor(&mut self) {}

    /// Hears that the run begins near the optimum, before the first update.
    fn skip_early_phase(&mut self) {}

    /// Whether the first preconditioner is failing and the second has not taken over.
    fn is_in_critical_band(&self) -> bool {
        false
    }

    fn report(&self) -> &Report;
}
