//! Products of dense blocks, and the triangular solves that are built on them.
//!
//! They run on the two crates of kernels that faer is built on: one for AVX2 and AVX-512, and one for the rest. Both
//! take raw pointers. faer's own safe interface is not used, as compiling it takes 100 s on two cores.

#![allow(unsafe_code)]

use super::vector::axpy;

/// Columns of a triangle that plain loops solve between two products.
const STRIP: usize = 8;

/// A matrix within a larger array.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    values: &'a [f64],
    shape: [usize; 2],
    strides: [usize; 2],
}

impl<'a> Matrix<'a> {
    #[inline(always)]
    pub fn by_column(values: &'a [f64], rows: usize, columns: usize, stride: usize) -> Self {
        Self { values, shape: [rows, columns], strides: [1, stride] }
    }

    #[inline(always)]
    pub fn transposed(self) -> Self {
        let ([rows, columns], [down, across]) = (self.shape, self.strides);
        Self { shape: [columns, rows], strides: [across, down], ..self }
    }

    /// The block of this shape whose first entry is at `corner`.
    #[inline(always)]
    pub fn part(self, corner: [usize; 2], shape: [usize; 2]) -> Self {
        Self { values: self.values.get(self.offset(corner)..).unwrap_or_default(), shape, ..self }
    }

    #[inline(always)]
    fn offset(&self, [row, column]: [usize; 2]) -> usize {
        row * self.strides[0] + column * self.strides[1]
    }

    /// Whether its last entry is within `values`, for a matrix that has entries.
    fn fits(&self) -> bool {
        let reach = |k: usize| (self.shape[k] - 1).saturating_mul(self.strides[k]);
        reach(0).saturating_add(reach(1)) < self.values.len()
    }
}

/// Whether a product is added to what is there, or takes its place.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Add,
    Replace,
}

/// out ← out − left · rightᵀ, with `out` stored by column. If only its `lower` triangle is wanted, the rest may be
/// left as it is. The thread must have [its buffer](super::products).
pub fn subtract(out: &mut [f64], stride: usize, mode: Mode, left: Matrix, right: Matrix, lower: bool) {
    let ([m, k], n) = (left.shape, right.shape[0]);
    if m == 0 || n == 0 || (k == 0 && mode == Mode::Add) {
        return;
    }
    assert!(k > 0 && k == right.shape[1] && left.fits() && right.fits() && (m == n || !lower));
    assert!(m <= stride && Matrix::by_column(out, m, n, stride).fits());
    let (a, b, c, stride) = (left.values.as_ptr(), right.values.as_ptr(), out.as_mut_ptr(), stride as isize);
    let ([a_down, a_across], [b_across, b_down]) =
        (left.strides.map(|s| s as isize), right.strides.map(|s| s as isize));

    #[cfg(target_arch = "x86_64")]
    if let Some(set) = instruction_set() {
        use private_gemm_x86::{Accum, DType, DstKind, IType, gemm};
        let kind = if lower { DstKind::Lower } else { DstKind::Full };
        let (mode, alpha) = (if mode == Mode::Add { Accum::Add } else { Accum::Replace }, -1.0f64);
        let (none, alpha) = (std::ptr::null(), (&raw const alpha).cast());
        // SAFETY: the processor has these instructions. The assertions keep all three matrices within their slices,
        // and the entries of `out` apart. Null stands for no scattering and no diagonal.
        #[rustfmt::skip]
        return unsafe {
            gemm(
                DType::F64, IType::U32, set, m, n, k,
                c.cast(), 1, stride, none, none, kind, mode,
                a.cast(), a_down, a_across, false, none, 0,
                b.cast(), b_down, b_across, false, alpha, 1,
            )
        };
    }
    let (gemm, adds) = (gemm_f64::gemm::f64::get_gemm_fn(), mode == Mode::Add);
    // SAFETY: the assertions, as above.
    #[rustfmt::skip]
    unsafe {
        gemm(
            m, n, k, c, stride, 1, adds, a, a_across, a_down, b, b_across, b_down,
            f64::from(adds), -1.0, false, false, false, gemm_common::Parallelism::None,
        );
    };
}

#[cfg(target_arch = "x86_64")]
fn instruction_set() -> Option<private_gemm_x86::InstrSet> {
    if is_x86_feature_detected!("avx512f") {
        Some(private_gemm_x86::InstrSet::Avx512)
    } else {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"))
            .then_some(private_gemm_x86::InstrSet::Avx256)
    }
}

/// X ← L⁻¹X for a unit lower triangular L. X is stored by row, and has `lanes` columns.
#[inline(always)]
pub fn solve_lower(l: Matrix, x: &mut [f64], lanes: usize) {
    for first in (0..l.shape[1]).step_by(STRIP) {
        let (count, (known, rest)) = (STRIP.min(l.shape[1] - first), x.split_at_mut(first * lanes));
        let known = Matrix::by_column(known, lanes, first, lanes);
        subtract(rest, lanes, Mode::Add, known, l.part([first, 0], [count, first]), false);
        for i in 1..count {
            let (above, row) = rest[..(i + 1) * lanes].split_at_mut(i * lanes);
            for (k, above) in above.chunks_exact(lanes).enumerate() {
                axpy(-l.values[l.offset([first + i, first + k])], above, row);
            }
        }
    }
}

/// X ← L⁻ᵀX, likewise.
#[inline(always)]
pub fn solve_lower_transposed(l: Matrix, x: &mut [f64], lanes: usize) {
    let size = l.shape[1];
    for first in (0..size).step_by(STRIP).rev() {
        let end = size.min(first + STRIP);
        let (own, known) = x[first * lanes..].split_at_mut((end - first) * lanes);
        let below = l.part([end, first], [size - end, end - first]).transposed();
        subtract(own, lanes, Mode::Add, Matrix::by_column(known, lanes, size - end, lanes), below, false);
        for i in (0..end - first - 1).rev() {
            let (row, below) = own[i * lanes..].split_at_mut(lanes);
            for (k, below) in (i + 1..).zip(below.chunks_exact(lanes)) {
                axpy(-l.values[l.offset([first + k, first + i])], below, row);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Random;

    #[test]
    fn products_and_solves_agree_with_their_definitions() {
        let mut random = Random::new(1);
        for (size, lanes) in [(1, 1), (7, 4), (9, 3), (50, 32), (130, 5)] {
            let stride = size + 2;
            let l: Vec<f64> = (0..stride * size).map(|_| (random.unit() - 0.5) / size as f64).collect();
            let x: Vec<f64> = (0..size * lanes).map(|_| random.unit()).collect();
            let (matrix, at) = (Matrix::by_column(&l, size, size, stride), |i: usize, j: usize| l[j * stride + i]);
            let (mut forward, mut backward, mut square) = (x.clone(), x.clone(), vec![f64::NAN; size * size]);
            solve_lower(matrix, &mut forward, lanes);
            solve_lower_transposed(matrix, &mut backward, lanes);
            subtract(&mut square, size, Mode::Replace, matrix, matrix, true);
            for i in 0..size {
                for lane in 0..lanes {
                    let before: f64 = (0..i).map(|k| at(i, k) * forward[k * lanes + lane]).sum();
                    let after: f64 = (i + 1..size).map(|k| at(k, i) * backward[k * lanes + lane]).sum();
                    let p = i * lanes + lane;
                    assert!((forward[p] + before - x[p]).abs() + (backward[p] + after - x[p]).abs() < 1e-14);
                }
                for j in 0..=i {
                    let product: f64 = (0..size).map(|k| at(i, k) * at(j, k)).sum();
                    assert!((square[j * size + i] + product).abs() < 1e-15);
                }
            }
        }
    }
}
