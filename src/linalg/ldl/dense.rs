//! Dense kernels inside a panel. Blocks are stored by column.

use crate::linalg::gemm::{self, Matrix, Mode};
use crate::linalg::vector::{axpy, dot, scale};

/// Columns up to which plain loops beat a dense product.
const NARROW: usize = 8;

/// Columns from which skipping the upper triangle of a product repays a second call.
const TRIANGLE: usize = 96;

/// A block within a larger array.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub values: &'a [f64],
    pub rows: usize,
    pub columns: usize,
    pub stride: usize,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub fn column(&self, k: usize) -> &'a [f64] {
        &self.values[k * self.stride..][..self.rows]
    }

    fn view(&self) -> Matrix<'a> {
        Matrix::by_column(self.values, self.rows, self.columns, self.stride)
    }

    /// Writes to `out` the first `rows` rows times diag(d). Each row's Σ l²|d| is added to `sizes`.
    #[inline(always)]
    pub fn scaled_top<'b>(&self, rows: usize, d: &[f64], out: &'b mut [f64], sizes: &mut [f64]) -> Block<'b> {
        for (k, (out, &d)) in out.chunks_exact_mut(rows).zip(d).enumerate() {
            for ((out, size), &l) in out.iter_mut().zip(&mut *sizes).zip(self.column(k)) {
                *out = l * d;
                *size += (l * *out).abs();
            }
        }
        Block { values: out, rows, columns: self.columns, stride: rows }
    }

    /// out ← out − selfᵀx, four columns at a time so that their loads overlap.
    #[inline(always)]
    pub fn subtract_dots(&self, x: &[f64], out: &mut [f64]) {
        let ((x_blocks, x_rest), (groups, others)) = (x.as_chunks::<4>(), out.as_chunks_mut::<4>());
        for (number, out) in groups.iter_mut().enumerate() {
            let column = |k: usize| self.column(4 * number + k).as_chunks::<4>();
            let [a, b, c, d] = [column(0), column(1), column(2), column(3)];
            let mut sums = [[0.0; 4]; 4];
            for ((((x, a), b), c), d) in x_blocks.iter().zip(a.0).zip(b.0).zip(c.0).zip(d.0) {
                for (sum, column) in sums.iter_mut().zip([a, b, c, d]) {
                    *sum = std::array::from_fn(|lane| sum[lane] + column[lane] * x[lane]);
                }
            }
            // Hiding the sums keeps the compiler from vectorising across the columns instead.
            for ((out, sum), rest) in out.iter_mut().zip(std::hint::black_box(sums)).zip([a.1, b.1, c.1, d.1]) {
                *out -= (sum[0] + sum[1]) + (sum[2] + sum[3]) + dot(rest, x_rest);
            }
        }
        let done = 4 * groups.len();
        for (k, out) in (done..).zip(others) {
            *out -= dot(self.column(k), x);
        }
    }

    /// out ← out − self · factors, for the rows from `from` down, four columns at a time.
    #[inline(always)]
    pub fn subtract_combination(&self, from: usize, factor: impl Fn(usize) -> f64, out: &mut [f64]) {
        let mut k = 0;
        while k + 4 <= self.columns {
            let column = |k: usize| &self.column(k)[from..];
            let [a, b, c, d] = [column(k), column(k + 1), column(k + 2), column(k + 3)];
            let f = [factor(k), factor(k + 1), factor(k + 2), factor(k + 3)];
            for ((((out, a), b), c), d) in out.iter_mut().zip(a).zip(b).zip(c).zip(d) {
                *out -= (f[0] * a + f[1] * b) + (f[2] * c + f[3] * d);
            }
            k += 4;
        }
        for k in k..self.columns {
            axpy(-factor(k), &self.column(k)[from..], out);
        }
    }

    /// Four columns from the diagonal at `first`, or those that are left; and the block below their triangle.
    #[inline(always)]
    fn strip(&self, first: usize) -> (usize, Self) {
        let end = self.columns.min(first + 4);
        let values = &self.values[first * self.stride + end..];
        (end, Self { values, rows: self.columns - end, columns: end - first, stride: self.stride })
    }

    /// x ← L⁻¹x, where L is the unit lower triangle of a square block.
    #[inline(always)]
    pub fn forward(&self, x: &mut [f64]) {
        for first in (0..self.columns).step_by(4) {
            let (end, below) = self.strip(first);
            for k in first..end {
                for p in k + 1..end {
                    x[p] -= self.values[k * self.stride + p] * x[k];
                }
            }
            let (known, rest) = x.split_at_mut(end);
            below.subtract_combination(0, |k| known[first + k], rest);
        }
    }

    /// x ← L⁻ᵀx, likewise.
    #[inline(always)]
    pub fn backward(&self, x: &mut [f64]) {
        for first in (0..self.columns).step_by(4).rev() {
            let (end, below) = self.strip(first);
            let (own, known) = x.split_at_mut(end);
            if !known.is_empty() {
                below.subtract_dots(known, &mut own[first..]);
            }
            for k in (first..end).rev() {
                for p in k + 1..end {
                    own[k] -= self.values[k * self.stride + p] * own[p];
                }
            }
        }
    }
}

/// out ← out − left · rightᵀ, or with `Mode::Replace` just the negated product. The product fills
/// the last rows of `out`. If it `meets_diagonal` at its first entry, what lies above may be skipped.
pub fn subtract_product(out: &mut [f64], stride: usize, mode: Mode, left: Block, right: Block, meets_diagonal: bool) {
    let square = if meets_diagonal && right.rows >= TRIANGLE { right.rows } else { 0 };
    let (out, rows) =
        (&mut out[stride - left.rows..], |first, count| left.view().part([first, 0], [count, left.columns]));
    gemm::subtract(out, stride, mode, rows(0, square), right.view(), true);
    gemm::subtract(&mut out[square..], stride, mode, rows(square, left.rows - square), right.view(), false);
}

/// A panel that has taken every update from outside, and the room to finish it.
pub struct OpenPanel<'a, P> {
    pub values: &'a mut [f64],
    pub height: usize,
    pub d: &'a mut [f64],
    /// For each column, the sum of the magnitudes that went into its pivot.
    pub sizes: &'a mut [f64],
    pub scratch: &'a mut [f64],
    /// Maps (column, pivot, size) to the pivot to use.
    pub guard: P,
}

impl<P: FnMut(usize, f64, f64) -> f64> OpenPanel<'_, P> {
    /// LDLᵀ in place. After each narrow block, the finished columns update as many of the next
    /// ones as the binary count carries, which is the order that halving recursively would give.
    #[inline(always)]
    pub fn factor(mut self) {
        let width = self.d.len();
        for (number, first) in (0..width).step_by(NARROW).enumerate() {
            let end = width.min(first + NARROW);
            for j in first..end {
                self.finish_column(first, j);
            }
            if end < width {
                let span = NARROW << number.trailing_ones();
                let (done, rest) = self.values.split_at_mut(end * self.height);
                let values = &done[(end - span) * self.height + end..];
                let left = Block { values, rows: self.height - end, columns: span, stride: self.height };
                let next = span.min(width - end);
                let right = left.scaled_top(next, &self.d[end - span..end], self.scratch, &mut self.sizes[end..]);
                subtract_product(rest, self.height, Mode::Add, left, right, true);
            }
        }
    }

    #[inline(always)]
    fn finish_column(&mut self, first: usize, j: usize) {
        let (done, rest) = self.values.split_at_mut(j * self.height);
        let column = &mut rest[j..self.height];
        let earlier =
            Block { values: &done[first * self.height..], rows: self.height, columns: j - first, stride: self.height };
        let factor = |k: usize| earlier.column(k)[j] * self.d[first + k];
        earlier.subtract_combination(j, factor, column);
        let mut size = self.sizes[j];
        for k in 0..j - first {
            size += (factor(k) * earlier.column(k)[j]).abs();
        }
        self.d[j] = (self.guard)(j, column[0], size);
        scale(1.0 / self.d[j], &mut column[1..]);
        column[0] = self.d[j];
    }
}
