//! The arcs of a network, and sums over those at each node.

use crate::linalg::vector::axpy;
use crate::linalg::{Csc, ThreadPool};

/// Arcs from which a sum is shared, in two halves whatever the threads.
const SHARED_ARCS: usize = 40_000;

/// The tail and head of each arc. An end without a row is at the ground, which is the last node.
pub struct Arcs {
    pub nodes: usize,
    pub ends: Vec<[u32; 2]>,
}

impl Arcs {
    pub fn of(a: &Csc) -> Self {
        let end =
            |j: usize, sign: f64| a.column(j).find(|entry| entry.1 == sign).map_or(a.rows, |entry| entry.0) as u32;
        Self { nodes: a.rows + 1, ends: (0..a.columns()).map(|j| [end(j, 1.0), end(j, -1.0)]).collect() }
    }

    /// out ← the sum at each node of what its arcs bring. `bring(ends, value)` is for the tail and the head.
    #[inline(always)]
    pub fn sum_at_ends(
        &self,
        values: &[f64],
        [out, scratch]: [&mut [f64]; 2],
        pool: &ThreadPool,
        bring: impl Fn([usize; 2], f64) -> [f64; 2] + Sync,
    ) {
        let is_shared = values.len() >= SHARED_ARCS;
        let half = if is_shared { values.len().div_ceil(2) } else { values.len().max(1) };
        let parts = self.ends.chunks(half).zip(values.chunks(half)).zip([&mut *out, &mut *scratch]);
        pool.for_each(is_shared, parts, |((ends, values), sum)| {
            sum.fill(0.0);
            for (&[tail, head], &value) in ends.iter().zip(values) {
                let [to_tail, to_head] = bring([tail as usize, head as usize], value);
                sum[tail as usize] += to_tail;
                sum[head as usize] += to_head;
            }
        });
        if is_shared {
            axpy(1.0, scratch, out);
        }
    }
}
