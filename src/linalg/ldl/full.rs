//! LDLᵀ of a definite matrix that is full, and so needs no ordering and no analysis.

use super::dense::{self, Block, OpenPanel};
use super::{DROPPED_PIVOT, Pivoting};
use crate::linalg::gemm::Mode;
use crate::linalg::memory::{self, Claim};
use crate::linalg::vector::{set_each, vectorised};
use crate::linalg::{Control, Halt, products};

pub struct FullFactor {
    /// By column: the caller's lower triangle, and then L.
    pub values: Vec<f64>,
    pub pivoting: Pivoting,
    pub d: Vec<f64>,
    /// The columns whose pivots were dropped.
    pub replaced: Vec<u32>,
    sizes: Vec<f64>,
    scratch: Vec<f64>,
    _claim: Claim,
}

impl FullFactor {
    /// `terms` is the most columns that the B of [`FullFactor::compute`] will have.
    pub fn new(size: usize, terms: usize, pivoting: Pivoting, control: &Control) -> Result<Self, Halt> {
        const PURPOSE: &str = "the Cholesky factor";
        let scratch = size * terms.max(size / 2);
        Ok(Self {
            _claim: control.memory.claim(8 * (size * size + scratch), PURPOSE)?,
            values: memory::filled(0.0, size * size, PURPOSE)?,
            pivoting,
            d: vec![0.0; size],
            replaced: Vec::new(),
            sizes: vec![0.0; size],
            scratch: memory::filled(0.0, scratch, PURPOSE)?,
        })
    }

    /// Factors `values` + B diag(w) Bᵀ, where B is stored by column.
    pub fn compute(&mut self, b: &[f64], w: &[f64]) -> Result<(), Halt> {
        let Self { values, pivoting, d, replaced, sizes, scratch, .. } = self;
        let size = d.len();
        replaced.clear();
        let guard = |k: usize, pivot: f64, terms: f64| {
            pivoting.accept(k, pivot, terms).unwrap_or_else(|| {
                replaced.push(k as u32);
                DROPPED_PIVOT
            })
        };
        products::with_buffer(|| {
            vectorised(
                #[inline(always)]
                || {
                    for ((scaled, b), w) in scratch.chunks_exact_mut(size).zip(b.chunks_exact(size)).zip(w) {
                        scaled.iter_mut().zip(b).for_each(|(scaled, b)| *scaled = -w * b);
                    }
                    let block = |values| Block { values, rows: size, columns: w.len(), stride: size };
                    dense::subtract_product(values, size, Mode::Add, block(b), block(scratch), true);
                    set_each(sizes, |k| values[k * (size + 1)].abs());
                    OpenPanel { values, height: size, d, sizes, scratch, guard }.factor();
                },
            );
            Ok(())
        })
    }

    /// x ← M⁻¹x
    #[inline(always)]
    pub fn solve(&self, x: &mut [f64]) {
        let triangle = Block { values: &self.values, rows: x.len(), columns: x.len(), stride: x.len() };
        triangle.forward(x);
        x.iter_mut().zip(&self.d).for_each(|(x, d)| *x /= d);
        triangle.backward(x);
    }
}
