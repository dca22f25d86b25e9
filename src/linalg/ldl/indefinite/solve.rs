//! Solves with the indefinite factor. A zero pivot zeroes its component.

use super::IndefiniteFactor;
use super::front::Pivot;
use crate::linalg::Halt;
use crate::linalg::ldl::blocks::{BlockSolve, Columns, in_blocks};
use crate::linalg::ldl::dense::Block;
use crate::linalg::vector::{axpy, dot, vectorised};

/// Columns from which it pays to gather their rows of x.
const GATHERED: usize = 4;

impl Columns<'_> {
    #[inline(always)]
    fn column(&self, k: usize) -> &[f64] {
        &self.values[k * self.rows.len()..][..self.rows.len()]
    }

    /// Below the diagonal block.
    #[inline(always)]
    fn below(&self) -> Block<'_> {
        let (columns, stride) = (self.width, self.rows.len());
        Block { values: &self.values[columns..], rows: stride - columns, columns, stride }
    }

    #[inline(always)]
    fn forward_one(&self, x: &mut [f64], room: &mut Vec<f64>) {
        if self.width < GATHERED {
            for k in 0..self.width {
                let known = x[self.rows[k] as usize];
                self.rows[k + 1..].iter().zip(&self.column(k)[k + 1..]).for_each(|(&i, l)| x[i as usize] -= l * known);
            }
            return;
        }
        room.clear();
        room.extend(self.rows.iter().map(|&row| x[row as usize]));
        let (own, others) = room.split_at_mut(self.width);
        (0..self.width).for_each(|k| axpy(-own[k], &self.column(k)[k + 1..self.width], &mut own[k + 1..]));
        self.below().subtract_combination(0, |k| own[k], others);
        self.rows.iter().zip(&*room).for_each(|(&row, &value)| x[row as usize] = value);
    }

    #[inline(always)]
    fn backward_one(&self, x: &mut [f64], room: &mut Vec<f64>) {
        if self.width < GATHERED {
            for k in (0..self.width).rev() {
                let terms = self.rows[k + 1..].iter().zip(&self.column(k)[k + 1..]).map(|(&i, l)| l * x[i as usize]);
                x[self.rows[k] as usize] -= terms.sum::<f64>();
            }
            return;
        }
        room.clear();
        room.extend(self.rows.iter().map(|&row| x[row as usize]));
        let (own, others) = room.split_at_mut(self.width);
        self.below().subtract_dots(others, own);
        for k in (0..self.width).rev() {
            own[k] -= dot(&self.column(k)[k + 1..self.width], &own[k + 1..]);
            x[self.rows[k] as usize] = own[k];
        }
    }
}

/// x ← D⁻¹x, for N right-hand sides.
#[inline(always)]
fn divide<const N: usize>(mut pivots: &[Pivot], x: &mut [[f64; N]]) {
    while let [Pivot { row, diagonal: a, below: b }, rest @ ..] = pivots {
        let u = x[*row as usize];
        if *b == 0.0 {
            let inverse = if *a == 0.0 { 0.0 } else { 1.0 / a };
            (x[*row as usize], pivots) = (u.map(|u| u * inverse), rest);
        } else {
            let (other, c) = (rest[0].row as usize, rest[0].diagonal);
            let (v, inverse) = (x[other], 1.0 / (a * c - b * b));
            x[*row as usize] = std::array::from_fn(|k| (c * u[k] - b * v[k]) * inverse);
            (x[other], pivots) = (std::array::from_fn(|k| (a * v[k] - b * u[k]) * inverse), &rest[1..]);
        }
    }
}

impl IndefiniteFactor {
    /// x ← M⁻¹x
    pub fn solve(&mut self, x: &mut [f64]) {
        let (Self { symbolic, scale, parts, permuted, .. }, mut room) = (self, Vec::new());
        permuted.clear();
        permuted.extend(symbolic.order.iter().map(|&i| x[i as usize] * scale[i as usize]));
        vectorised(
            #[inline(always)]
            || {
                for part in parts.iter() {
                    for columns in part.columns() {
                        columns.forward_one(permuted, &mut room);
                    }
                }
                for part in parts.iter().rev() {
                    divide(&part.pivots, permuted.as_chunks_mut::<1>().0);
                    for columns in part.columns_backward() {
                        columns.backward_one(permuted, &mut room);
                    }
                }
            },
        );
        symbolic.order.iter().zip(&*permuted).for_each(|(&i, value)| x[i as usize] = value * scale[i as usize]);
    }
}

impl BlockSolve for IndefiniteFactor {
    fn rows(&self) -> usize {
        self.scale.len()
    }

    fn solve_by<const LANES: usize>(&self, vectors: &mut [f64]) -> Result<(), Halt> {
        let rescale =
            |vectors: &mut [f64]| vectors.iter_mut().zip(self.scale.iter().cycle()).for_each(|(x, s)| *x *= s);
        rescale(vectors);
        in_blocks::<LANES>(vectors, &self.symbolic.step, |x, room| {
            vectorised(
                #[inline(always)]
                || {
                    for columns in self.parts.iter().flat_map(|part| part.columns()) {
                        columns.forward(x, room);
                    }
                    for part in self.parts.iter().rev() {
                        divide(&part.pivots, x);
                        for columns in part.columns_backward() {
                            columns.backward(x, room);
                        }
                    }
                },
            )
        })?;
        rescale(vectors);
        Ok(())
    }
}
