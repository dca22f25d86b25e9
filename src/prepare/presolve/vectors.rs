//! The rows, or the columns, of a matrix that presolve is changing.

use crate::linalg::{Csc, Distinct};

/// Padding would add a third to presolve's largest arrays.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub struct Entry {
    pub index: u32,
    pub value: f64,
}

#[derive(Clone, Copy)]
struct Span {
    start: usize,
    length: u32,
    capacity: u32,
}

/// A removed row or column leaves its entries behind in the rows or columns that cross it; readers skip them.
pub struct Vectors {
    pool: Vec<Entry>,
    spans: Vec<Span>,
    pub alive: Vec<bool>,
    /// The entries of each row or column that lie in living cross vectors.
    pub count: Vec<u32>,
    /// Rows or columns that have changed since they were last examined.
    pending: Distinct,
}

impl Vectors {
    pub fn new(matrix: &Csc) -> Self {
        let size = matrix.columns();
        let count: Vec<u32> = (0..size).map(|j| matrix.length(j) as u32).collect();
        // Rows or columns that grow move to the end. Room that is never touched costs nothing, and a copy of the pool
        // does.
        let mut pool = Vec::with_capacity(2 * matrix.entries());
        pool.extend(matrix.index.iter().zip(&matrix.value).map(|(&index, &value)| Entry { index, value }));
        Self {
            pool,
            spans: count
                .iter()
                .zip(&matrix.start)
                .map(|(&length, &start)| Span { start, length, capacity: length })
                .collect(),
            alive: vec![true; size],
            count,
            pending: Distinct::full(size),
        }
    }

    /// The (index, value) pairs of row or column k in the living rows or columns of `cross`.
    #[inline]
    pub fn entries<'a>(&'a self, k: usize, cross: &'a Self) -> impl Iterator<Item = (usize, f64)> + Clone + 'a {
        self.stored(k).iter().map(|entry| (entry.index as usize, entry.value)).filter(|entry| cross.alive[entry.0])
    }

    #[inline]
    pub fn stored(&self, k: usize) -> &[Entry] {
        &self.pool[self.spans[k].start..][..self.spans[k].length as usize]
    }

    pub fn living(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.alive.len()).filter(|&k| self.alive[k])
    }

    #[inline]
    pub fn touch(&mut self, k: usize) {
        self.pending.insert(k);
    }

    /// The rows or columns touched since the last call, in order.
    pub fn take_pending(&mut self) -> Vec<u32> {
        let mut pending = self.pending.take();
        pending.sort_unstable();
        pending
    }

    pub fn remove(&mut self, k: usize, cross: &mut Self) {
        self.alive[k] = false;
        for entry in self.stored(k) {
            if cross.alive[entry.index as usize] {
                cross.count[entry.index as usize] -= 1;
                cross.touch(entry.index as usize);
            }
        }
    }

    /// Drops the entries that removed cross vectors have left in row or column k.
    pub fn compact(&mut self, k: usize, cross: &Self) {
        let Span { start, length, .. } = self.spans[k];
        if length == self.count[k] {
            return;
        }
        let (vector, mut kept) = (&mut self.pool[start..][..length as usize], 0);
        for p in 0..vector.len() {
            vector[kept] = vector[p];
            kept += usize::from(cross.alive[vector[p].index as usize]);
        }
        self.spans[k].length = kept as u32;
    }

    /// Changes an entry that exists. Zero removes it.
    pub fn change(&mut self, k: usize, index: usize, value: f64) {
        let Some(p) = self.stored(k).iter().rposition(|entry| entry.index as usize == index) else { return };
        let span = &mut self.spans[k];
        self.pool[span.start + p].value = value;
        if value == 0.0 {
            span.length -= 1;
            self.pool.swap(span.start + p, span.start + span.length as usize);
            self.count[k] -= 1;
        }
    }

    /// Adds an entry that does not exist.
    pub fn insert(&mut self, k: usize, index: usize, value: f64) {
        let span = &mut self.spans[k];
        if span.length == span.capacity {
            let moved = self.pool.len();
            self.pool.extend_from_within(span.start..span.start + span.length as usize);
            (span.start, span.capacity) = (moved, span.length + span.length / 2 + 2);
            self.pool.resize(moved + span.capacity as usize, Entry::default());
        }
        self.pool[span.start + span.length as usize] = Entry { index: index as u32, value };
        span.length += 1;
        self.count[k] += 1;
    }
}
