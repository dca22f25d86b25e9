//! A sparse matrix whose rows or columns are summed eight at a time, side by side.
//!
//! Rows or columns are sorted by length, so that those of a slice are about equally long. Each lane adds its
//! own vector's terms in order, so no sum depends on the processor or on the threads.

use crate::linalg::Csc;
use crate::linalg::vector::vectorised;
use std::ops::Range;

pub const LANES: usize = 8;
pub type Lanes = [f64; LANES];

/// A slice whose first row or column is this many times as long as its last would be mostly padding. Each of
/// its rows or columns is spread over all the lanes instead.
const RAGGED: usize = 4;
const LONG: usize = 64;

pub struct Sliced {
    /// The blocks of slice s begin at `start[s]`.
    start: Vec<usize>,
    index: Vec<[u32; LANES]>,
    value: Vec<Lanes>,
    /// For a ragged slice, the blocks that each of its rows or columns has.
    ragged: Vec<Option<Box<[usize; LANES]>>>,
}

/// The columns of a matrix, longest first.
pub fn by_length(matrix: &Csc) -> Vec<u32> {
    let mut order: Vec<u32> = (0..matrix.columns() as u32).collect();
    order.sort_by_key(|&j| std::cmp::Reverse(matrix.length(j as usize)));
    order
}

/// A vector that a [`Sliced`] can multiply. Its length is a power of two, so that a mask can stand
/// in for the check of each index.
pub fn gatherable(length: usize) -> Vec<Lanes> {
    vec![[0.0; LANES]; length.div_ceil(LANES).next_power_of_two()]
}

impl Sliced {
    /// The columns of `matrix` in this order. Its row i becomes `place[i]`, and entries are scaled by
    /// `factor(i, j)`.
    pub fn new(matrix: &Csc, order: &[u32], place: &[u32], factor: impl Fn(usize, usize) -> f64) -> Self {
        let room = matrix.entries() / LANES + order.len() / 64;
        let (index, value) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let mut sliced = Self { start: vec![0], index, value, ragged: Vec::new() };
        for vectors in order.chunks(LANES) {
            let lengths: [usize; LANES] =
                std::array::from_fn(|k| vectors.get(k).map_or(0, |&j| matrix.length(j as usize)));
            let is_ragged = lengths[0] > LONG && lengths[0] > RAGGED * lengths[LANES - 1];
            let spread = lengths.map(|length| length.div_ceil(LANES));
            let mut first = sliced.index.len();
            let end = first + if is_ragged { spread.iter().sum() } else { lengths[0] };
            sliced.index.resize(end, [0; LANES]);
            sliced.value.resize(end, [0.0; LANES]);
            for (k, j) in vectors.iter().map(|&j| j as usize).enumerate() {
                for (p, (i, value)) in matrix.column(j).enumerate() {
                    let (block, lane) = if is_ragged { (first + p / LANES, p % LANES) } else { (first + p, k) };
                    (sliced.index[block][lane], sliced.value[block][lane]) = (place[i], value * factor(i, j));
                }
                first += if is_ragged { spread[k] } else { 0 };
            }
            sliced.start.push(end);
            sliced.ragged.push(is_ragged.then(|| Box::new(spread)));
        }
        sliced
    }

    pub fn slices(&self) -> usize {
        self.ragged.len()
    }

    /// The entries that are stored, padding included.
    pub fn stored(&self) -> usize {
        LANES * self.index.len()
    }

    /// Cuts the slices into runs of about equal work, if finishing one costs as much as `per_slice` blocks.
    pub fn runs(&self, count: usize, per_slice: usize) -> Vec<Range<usize>> {
        let work = |s: usize| self.start[s] + per_slice * s;
        let cut = |k: usize| {
            (0..self.slices()).find(|&s| work(s) * count >= k * work(self.slices())).unwrap_or(self.slices())
        };
        (0..count).map(|k| cut(k)..cut(k + 1)).collect()
    }

    /// out ← the products of the rows or columns of some slices, from `first` on, with a [`gatherable`] vector.
    #[inline(always)]
    pub fn products(&self, first: usize, vector: &[Lanes], out: &mut [Lanes]) {
        let slices = self.start[first..].windows(2).zip(&self.ragged[first..]);
        for (out, (ends, ragged)) in out.iter_mut().zip(slices) {
            match ragged {
                None => *out = self.sums(ends[0]..ends[1], vector),
                Some(spread) => self.spread_products(ends[0], spread, vector, out),
            }
        }
    }

    #[inline(never)]
    fn spread_products(&self, mut first: usize, spread: &[usize; LANES], vector: &[Lanes], out: &mut Lanes) {
        for (out, blocks) in out.iter_mut().zip(spread) {
            *out = self.sums(first..first + blocks, vector).iter().sum();
            first += blocks;
        }
    }

    #[inline(always)]
    fn sums(&self, blocks: Range<usize>, vector: &[Lanes]) -> Lanes {
        let mask = LANES * vector.len() - 1;
        let (vector, mut sums) = (&vector.as_flattened()[..=mask], [0.0; LANES]);
        for (index, value) in self.index[blocks.clone()].iter().zip(&self.value[blocks]) {
            for lane in 0..LANES {
                sums[lane] += value[lane] * vector[index[lane] as usize & mask];
            }
        }
        sums
    }

    /// out ← the products of all the rows or columns.
    pub fn multiply(&self, vector: &[Lanes], out: &mut [Lanes]) {
        vectorised(
            #[inline(always)]
            || self.products(0, vector, out),
        );
    }
}
