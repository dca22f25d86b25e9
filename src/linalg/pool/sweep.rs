//! Passes over long vectors: shared between the threads, vectorised, and in blocks that stay in the
//! first cache, so that several simple loops over one block cost little more than one.

use super::ThreadPool;
use crate::linalg::vector::{larger, vectorised};
use std::ops::Range;

const BLOCK: usize = 512;
/// A piece is what a thread takes at a time.
const LEAST_PIECE: usize = 8 * BLOCK;
const MOST_PIECES: usize = 16;
/// Entries below which a sparse product is not worth sharing.
const SHARED_PRODUCT: usize = 30_000;

/// What a pass finds: some sums, and the largest of zero and some other numbers.
#[derive(Clone, Copy)]
pub struct Totals<const S: usize, const P: usize> {
    pub sums: [f64; S],
    pub peaks: [f64; P],
}

impl<const S: usize, const P: usize> Totals<S, P> {
    const ZERO: Self = Self { sums: [0.0; S], peaks: [0.0; P] };

    #[inline(always)]
    fn and(mut self, other: Self) -> Self {
        self.sums.iter_mut().zip(other.sums).for_each(|(sum, other)| *sum += other);
        self.peaks.iter_mut().zip(other.peaks).for_each(|(peak, other)| *peak = larger(*peak, other));
        self
    }
}

impl ThreadPool {
    /// Calls `work` on each block of `0..length`, with that block of each of the vectors that it writes.
    /// Only what is inlined is vectorised, and [`blockwise`] sees to that.
    #[inline(always)]
    pub fn sweep<const N: usize, const S: usize, const P: usize>(
        &self,
        length: usize,
        mut outs: [&mut [f64]; N],
        work: impl Fn(Range<usize>, [&mut [f64]; N]) -> Totals<S, P> + Sync,
    ) -> Totals<S, P> {
        let piece = length.div_ceil(MOST_PIECES).next_multiple_of(BLOCK).max(LEAST_PIECE);
        let sweep_piece = |first: usize, mut outs: [&mut [f64]; N]| {
            vectorised(
                #[inline(always)]
                || {
                    let (mut totals, mut start, end) = (Totals::ZERO, first, length.min(first + piece));
                    while start < end {
                        let size = BLOCK.min(end - start);
                        totals = totals.and(work(start..start + size, cut_off(&mut outs, size)));
                        start += size;
                    }
                    totals
                },
            )
        };
        if length <= piece {
            return sweep_piece(0, outs);
        }
        let mut totals = [Totals::ZERO; MOST_PIECES];
        let mut pieces: [_; MOST_PIECES] =
            std::array::from_fn(|number| cut_off(&mut outs, piece.min(length.saturating_sub(number * piece))));
        let used = pieces[..length.div_ceil(piece)].iter_mut().zip(&mut totals).enumerate();
        self.for_each(true, used, |(number, (outs, totals))| {
            *totals = sweep_piece(number * piece, outs.each_mut().map(|out| &mut **out));
        });
        totals.into_iter().fold(Totals::ZERO, Totals::and)
    }

    /// A sweep that only writes, to vectors of one length.
    #[inline(always)]
    pub fn fill<const N: usize>(&self, outs: [&mut [f64]; N], work: impl Fn(Range<usize>, [&mut [f64]; N]) + Sync) {
        self.sweep(
            outs[0].len(),
            outs,
            #[inline(always)]
            |block, outs| {
                work(block, outs);
                Totals { sums: [], peaks: [] }
            },
        );
    }

    /// A sweep that only reads.
    #[inline(always)]
    pub fn total<const S: usize, const P: usize>(
        &self,
        length: usize,
        work: impl Fn(Range<usize>, [&mut [f64]; 0]) -> Totals<S, P> + Sync,
    ) -> Totals<S, P> {
        self.sweep(length, [], work)
    }

    /// Calls `work(offset, piece)` on all of `out`, which takes a pass over this many `entries` of a sparse matrix.
    #[inline(always)]
    pub fn spread(&self, entries: usize, out: &mut [f64], work: impl Fn(usize, &mut [f64]) + Sync) {
        let pieces = if entries + out.len() < SHARED_PRODUCT { 1 } else { 4 * self.size() };
        let piece = out.len().div_ceil(pieces).max(1);
        self.for_each(pieces > 1, out.chunks_mut(piece).enumerate(), |(number, out)| work(number * piece, out));
    }

    /// toₖ ← from[placeₖ]
    pub fn gather(&self, from: &[f64], places: &[u32], to: &mut [f64]) {
        self.fill([to], |block, [to]| to.iter_mut().zip(&places[block]).for_each(|(to, &k)| *to = from[k as usize]));
    }

    pub fn copy(&self, from: &[f64], to: &mut [f64]) {
        self.fill([to], |block, [to]| to.copy_from_slice(&from[block]));
    }
}

/// Takes the first `size` entries off each vector.
#[inline(always)]
fn cut_off<'a, const N: usize>(vectors: &mut [&'a mut [f64]; N], size: usize) -> [&'a mut [f64]; N] {
    let mut heads: [&mut [f64]; N] = std::array::from_fn(|_| Default::default());
    for (head, vector) in heads.iter_mut().zip(vectors) {
        (*head, *vector) = std::mem::take(vector).split_at_mut(size);
    }
    heads
}

/// `blockwise!([a, b], |[out]| body)` is the work of a sweep that reads the slices `a` and `b`. Within the body,
/// each of those names stands for the block in hand.
macro_rules! blockwise {
    ([$($read:ident),*], |[$($out:ident),*]| $body:expr) => {
        $crate::linalg::on_block(
            #[inline(always)]
            |_block, [$($out),*]| {
                $(let $read = &$read[_block.clone()];)*
                $body
            },
        )
    };
}
pub(crate) use blockwise;

/// Gives that closure its type.
#[inline(always)]
pub fn on_block<const N: usize, R, F: Fn(Range<usize>, [&mut [f64]; N]) -> R>(work: F) -> F {
    work
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_meets_each_entry_once_and_sums_alike_on_any_pool() {
        for length in [0, 1, BLOCK, LEAST_PIECE + 1, MOST_PIECES * LEAST_PIECE + 777] {
            let terms: Vec<f64> = (1..=length).map(|k| 1.0 / k as f64).collect();
            let [alone, together] = [1, 3].map(|threads| {
                let (pool, mut out) = (ThreadPool::new(Some(threads)), vec![0.0; length]);
                pool.start().unwrap();
                let totals = pool.sweep(length, [&mut out], |block, [out]| {
                    crate::linalg::vector::axpy(1.0, &terms[block.clone()], out);
                    Totals { sums: [out.iter().sum()], peaks: [block.end as f64] }
                });
                assert_eq!((&out, totals.peaks), (&terms, [length as f64]));
                totals.sums[0]
            });
            assert_eq!(alone, together);
            assert!((alone - terms.iter().sum::<f64>()).abs() < 1e-11);
        }
    }
}
