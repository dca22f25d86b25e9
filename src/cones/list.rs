//! The cones of a model, and passes over them.

use super::Cone;
use crate::linalg::ThreadPool;
use crate::linalg::vector::{larger, vectorised};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A thread takes at least this many cones at a time.
const LEAST_PIECE: usize = 128;
const MOST_PIECES: usize = 16;

/// Cones, each over a list of rows or of columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cones {
    /// Each cone, and its place among the members.
    blocks: Vec<(Cone, Range<usize>)>,
    pub members: Vec<u32>,
    degree: usize,
}

impl Cones {
    pub fn push(&mut self, cone: Cone, members: impl IntoIterator<Item = u32>) {
        let start = self.members.len();
        self.members.extend(members);
        self.blocks.push((cone, start..self.members.len()));
        self.degree += cone.degree();
    }

    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Each cone, and its place among the members.
    pub fn blocks(&self) -> impl Iterator<Item = (Cone, Range<usize>)> + Clone + '_ {
        self.blocks.iter().cloned()
    }

    pub fn get(&self, number: usize) -> (Cone, &[u32]) {
        (self.blocks[number].0, &self.members[self.blocks[number].1.clone()])
    }

    /// Each cone with its members.
    pub fn iter(&self) -> impl Iterator<Item = (Cone, &[u32])> + Clone + '_ {
        self.blocks().map(|(cone, span)| (cone, &self.members[span]))
    }

    /// Which of so many rows or columns are members.
    pub fn marks(&self, count: usize) -> Vec<bool> {
        let mut is_member = vec![false; count];
        self.members.iter().for_each(|&k| is_member[k as usize] = true);
        is_member
    }

    /// With new numbers for the members. A cone goes if one of them has none.
    pub fn renumbered(&self, new: impl Fn(u32) -> Option<u32>) -> Self {
        let mut kept = Self::default();
        for (cone, members) in self.iter().filter(|(_, members)| members.iter().all(|&k| new(k).is_some())) {
            kept.push(cone, members.iter().filter_map(|&k| new(k)));
        }
        kept
    }

    /// Lets `change` work on each cone's entries of a vector.
    pub fn change(&self, vector: &mut [f64], mut change: impl FnMut(Cone, &[u32], &mut [f64])) {
        let mut own = Vec::new();
        for (cone, members) in self.iter() {
            own.clear();
            own.extend(members.iter().map(|&k| vector[k as usize]));
            change(cone, members, &mut own);
            members.iter().zip(&own).for_each(|(&k, &value)| vector[k as usize] = value);
        }
    }

    /// The runs of cones that a thread takes at a time.
    pub fn pieces(&self) -> std::slice::Chunks<'_, (Cone, Range<usize>)> {
        self.blocks.chunks(self.len().div_ceil(MOST_PIECES).max(LEAST_PIECE))
    }

    /// Calls `work(cone, its place, its part of each of outs, peak)` on every cone, and returns the largest peak that
    /// it gives back. The first of `outs` has `FIRST` entries for each member, and the others one.
    #[inline(always)]
    pub fn sweep<const FIRST: usize, const N: usize>(
        &self,
        pool: &ThreadPool,
        mut outs: [&mut [f64]; N],
        least: f64,
        work: impl Fn(Cone, Range<usize>, [&mut [f64]; N], f64) -> f64 + Sync,
    ) -> f64 {
        if self.is_empty() {
            return least;
        }
        let mut pieces: [_; MOST_PIECES] = std::array::from_fn(|number| {
            let blocks = self.pieces().nth(number).unwrap_or_default();
            let size = blocks.last().map_or(0, |last| last.1.end - blocks[0].1.start);
            (blocks, cut_off::<FIRST, N>(&mut outs, size))
        });
        // The bits of numbers that are not negative are in the order of their values.
        let (largest, count) = (AtomicU64::new(least.to_bits()), self.pieces().len());
        pool.for_each(count > 1, pieces[..count].iter_mut(), |(blocks, outs)| {
            let peak = vectorised(
                #[inline(always)]
                || {
                    let mut peak = least;
                    for &(cone, Range { start, end }) in blocks.iter() {
                        // The commonest sizes get code of their own, without loops.
                        let own = match end - start {
                            3 => work(cone, start..start + 3, cut_off::<FIRST, N>(outs, 3), peak),
                            4 => work(cone, start..start + 4, cut_off::<FIRST, N>(outs, 4), peak),
                            size => work(cone, start..end, cut_off::<FIRST, N>(outs, size), peak),
                        };
                        peak = larger(peak, own);
                    }
                    peak
                },
            );
            largest.fetch_max(peak.to_bits(), Relaxed);
        });
        f64::from_bits(largest.into_inner())
    }

    /// A sweep that only writes.
    #[inline(always)]
    pub fn fill<const FIRST: usize, const N: usize>(
        &self,
        pool: &ThreadPool,
        outs: [&mut [f64]; N],
        work: impl Fn(Cone, Range<usize>, [&mut [f64]; N]) + Sync,
    ) {
        self.sweep::<FIRST, N>(
            pool,
            outs,
            0.0,
            #[inline(always)]
            |cone, span, outs, _| {
                work(cone, span, outs);
                0.0
            },
        );
    }
}

/// Takes the entries for the first `size` members off each vector.
#[inline(always)]
fn cut_off<'a, const FIRST: usize, const N: usize>(outs: &mut [&'a mut [f64]; N], size: usize) -> [&'a mut [f64]; N] {
    let mut heads: [&mut [f64]; N] = std::array::from_fn(|_| Default::default());
    for (k, (head, out)) in heads.iter_mut().zip(outs).enumerate() {
        (*head, *out) = std::mem::take(out).split_at_mut(if k == 0 { FIRST * size } else { size });
    }
    heads
}
