//! Sparse supernodal PMPᵀ = LDLᵀ for definite and quasi-definite matrices.
//!
//! The order of the pivots is fixed by the analysis. A pivot that rounding has destroyed is
//! dropped, and the caller refines its solutions.

mod assembly;
mod blocks;
mod dense;
mod extended;
mod full;
mod givens;
mod indefinite;
mod low_rank;
mod narrow;
mod numeric;
mod solve;
mod supernodes;
mod symbolic;
mod trailing;

pub use assembly::Assembly;
pub use blocks::BlockSolve;
pub use dense::Block;
pub use extended::ExtendedFactor;
pub use full::FullFactor;
pub use indefinite::{IndefiniteFactor, Inertia};
pub use low_rank::LowRank;
pub use symbolic::Symbolic;

use super::memory::{self, Claim};
use super::{Control, Halt, products};
use numeric::Workspace;
use solve::Window;
use std::ops::Range;
use std::sync::Arc;

/// Stands for an infinite pivot, which zeroes its component of every solution.
pub const DROPPED_PIVOT: f64 = 1e128;

/// Which pivots are tiny. Those are dropped.
pub struct Pivoting {
    /// The sign that each pivot must have, in the order of the factor.
    pub signs: Vec<f64>,
    /// A pivot is tiny when it is at most this fraction of the terms that were summed to get it.
    pub tolerance: f64,
    /// Every pivot grows by this fraction of its terms. Rounding then cannot make the matrix
    /// indefinite, which would let one bad pivot spoil those after it.
    pub regularization: f64,
}

impl Pivoting {
    /// Keeps every positive pivot as it is.
    pub fn exact(size: usize) -> Self {
        Self { signs: vec![1.0; size], tolerance: 0.0, regularization: 0.0 }
    }

    /// The pivot to use, or `None` to drop it. `size` is the sum of the magnitudes of its terms.
    #[inline(always)]
    fn accept(&self, column: usize, pivot: f64, size: f64) -> Option<f64> {
        let magnitude = self.signs[column] * pivot + self.regularization * size;
        (magnitude > self.tolerance * size).then_some(self.signs[column] * magnitude)
    }
}

pub struct Factor {
    pub symbolic: Arc<Symbolic>,
    pub pivoting: Pivoting,
    /// D, and the columns whose pivots were replaced, both in the order of the factor.
    pub d: Vec<f64>,
    pub replaced: Vec<u32>,
    /// The panels of L, with D on their diagonals.
    values: Vec<f64>,
    tasks: Vec<Range<usize>>,
    workspaces: Vec<Workspace>,
    subtrees: Vec<Window>,
    top: Window,
    _claim: Claim,
}

impl Factor {
    /// Takes the memory for a factor with this structure.
    pub fn new(symbolic: Arc<Symbolic>, pivoting: Pivoting, control: &Control) -> Result<Self, Halt> {
        const PURPOSE: &str = "the Cholesky factor";
        if symbolic.is_shared {
            control.pool.start()?;
        }
        let claim =
            control.memory.claim(8 * symbolic.stored() + 4 * symbolic.heights() + 100 * symbolic.size(), PURPOSE)?;
        // Touching gigabytes takes seconds, so it is done in pieces.
        let mut values = Vec::new();
        memory::reserve(&mut values, symbolic.stored(), PURPOSE)?;
        while values.len() < symbolic.stored() {
            control.check()?;
            values.resize(symbolic.stored().min(values.len() + memory::MIB), 0.0);
        }
        // Paying for this now keeps the first factorization as quick as the later ones.
        products::prepare_thread()?;
        let window = |panels: &Range<usize>| Window::new(&symbolic, panels.clone());
        Ok(Self {
            pivoting,
            d: vec![0.0; symbolic.size()],
            replaced: Vec::new(),
            values,
            tasks: symbolic.tasks(),
            workspaces: vec![Workspace::new(&symbolic)],
            subtrees: symbolic.subtrees.iter().map(window).collect(),
            top: window(&symbolic.top()),
            _claim: claim,
            symbolic,
        })
    }

    /// Each column of L, with its entries below the diagonal. Padding gives zeros among them.
    pub fn columns(&self) -> impl Iterator<Item = (usize, impl Iterator<Item = (usize, f64)>)> {
        self.symbolic.panels.iter().flat_map(move |panel| {
            panel.columns().enumerate().map(move |(k, column)| {
                let rows = self.symbolic.rows(panel)[k + 1..].iter().map(|&row| row as usize);
                (column, rows.zip(self.values[panel.at(k + 1, k)..].iter().copied()))
            })
        })
    }
}
