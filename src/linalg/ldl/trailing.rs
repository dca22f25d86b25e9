//! The last rows of a factor are one dense block, its *trailing block*. Dense data gives columns of A that nearly fill
//! those rows; with B for their entries there, their part of M is the dense product B diag(w) Bᵀ.

use super::dense::{self, Block};
use super::symbolic::Panel;
use crate::linalg::gemm::Mode;
use crate::linalg::memory::{self, Claim};
use crate::linalg::{Control, Csc, Halt, cost};

/// The columns of B in one product.
pub const DEPTH: usize = 128;

#[derive(Default)]
pub struct TrailingBlock {
    /// Its first row.
    pub first: usize,
    /// The number in A of each column of B; and B, by column.
    pub columns: Vec<u32>,
    values: Vec<f64>,
    _claim: Claim,
}

impl TrailingBlock {
    /// Takes the columns that cost less this way. The rows of `a` are in the factor's order, and sorted.
    pub fn new(a: &Csc, first: usize, control: &Control) -> Result<Self, Halt> {
        const PURPOSE: &str = "the block of dense columns";
        let size = a.rows - first;
        let above = |j: usize| a.pattern(j).partition_point(|&row| (row as usize) < first);
        let pays = |length: usize| cost::of_dense_terms(size as f64) < cost::of_sparse_terms(length as f64);
        let is_dense = |&j: &usize| pays(a.length(j)) && pays(a.length(j) - above(j));
        let columns: Vec<u32> = (0..a.columns()).filter(is_dense).map(|j| j as u32).collect();
        let claim = control.memory.claim(8 * size * columns.len(), PURPOSE)?;
        let values = memory::filled(0.0, size * columns.len(), PURPOSE)?;
        let mut block = Self { first, columns, values, _claim: claim };
        block.load(a);
        Ok(block)
    }

    pub fn load(&mut self, a: &Csc) {
        let first = self.first;
        for (values, &j) in self.values.chunks_exact_mut((a.rows - first).max(1)).zip(&self.columns) {
            a.column(j as usize).filter(|entry| entry.0 >= first).for_each(|(row, value)| values[row - first] = value);
        }
    }

    /// Adds the product to a panel, if that lies in the trailing block. `scratch` has room for [`DEPTH`] of its
    /// columns' rows.
    #[inline(always)]
    pub fn add_to(&self, panel: &Panel, weights: &[f64], out: &mut [f64], scratch: &mut [f64]) {
        let Some(top) = (panel.first as usize).checked_sub(self.first) else { return };
        let (width, height) = (panel.width as usize, panel.height as usize);
        for (columns, values) in self.columns.chunks(DEPTH).zip(self.values.chunks(DEPTH * (top + height))) {
            let left = Block { values: &values[top..], rows: height, columns: columns.len(), stride: top + height };
            for (k, (scaled, &j)) in scratch.chunks_exact_mut(width).zip(columns).enumerate() {
                scaled.iter_mut().zip(left.column(k)).for_each(|(scaled, b)| *scaled = -weights[j as usize] * b);
            }
            let right = Block { values: scratch, rows: width, columns: columns.len(), stride: width };
            dense::subtract_product(out, height, Mode::Add, left, right, true);
        }
    }
}
