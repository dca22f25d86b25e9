//! The working form of a sparse matrix: compressed columns, built one column at a time.

use super::long_columns::{self, LONG};
use super::vector::{larger, vectorised};
use super::{CompensatedSum, ThreadPool};
use std::ops::Range;

/// Marks an absent index.
pub const NONE: u32 = u32::MAX;

/// Begins a counting sort, given the owner of each item. Entry j + 1 is the next free slot of owner j; so once all
/// are taken, entry j is its first.
pub fn free_slots(count: usize, owners: impl Iterator<Item = u32>) -> Vec<usize> {
    let mut slots = vec![0; count + 2];
    owners.for_each(|j| slots[j as usize + 2] += 1);
    for j in 2..slots.len() {
        slots[j] += slots[j - 1];
    }
    slots
}

#[derive(Clone, Debug, PartialEq)]
pub struct Csc {
    pub rows: usize,
    pub start: Vec<usize>,
    pub index: Vec<u32>,
    pub value: Vec<f64>,
}

impl Default for Csc {
    fn default() -> Self {
        Self::zero(0, 0)
    }
}

impl Csc {
    pub fn zero(rows: usize, columns: usize) -> Self {
        Self { rows, start: vec![0; columns + 1], index: Vec::new(), value: Vec::new() }
    }

    /// A square matrix whose columns `fill` pushes, with at most so many `entries`. If that is none, as for the Q of an
    /// LP, its memory is never touched.
    pub fn square(size: usize, entries: usize, fill: impl FnOnce(&mut Self)) -> Self {
        if entries == 0 {
            return Self::zero(size, size);
        }
        let mut matrix = Self::with_capacity(size, entries);
        fill(&mut matrix);
        matrix
    }

    /// A matrix with no columns yet, and room for `entries`.
    pub fn with_capacity(rows: usize, entries: usize) -> Self {
        Self { rows, start: vec![0], index: Vec::with_capacity(entries), value: Vec::with_capacity(entries) }
    }

    /// From (row, column, value) in any order. Rows come out sorted, and duplicates summed.
    pub fn from_triplets(rows: usize, columns: usize, triplets: &[(u32, u32, f64)]) -> Self {
        let mut matrix = Self::with_room_for(rows, columns, triplets.iter().map(|triplet| triplet.1));
        triplets.iter().for_each(|&(i, j, value)| matrix.drop_in(i, j, value));
        matrix.start.pop();
        matrix.sort_and_merge();
        matrix
    }

    /// Given the column of each entry. Until all have been [dropped in](Csc::drop_in), `start` holds the
    /// [`free_slots`].
    fn with_room_for(rows: usize, columns: usize, owners: impl ExactSizeIterator<Item = u32>) -> Self {
        let count = owners.len();
        Self { rows, start: free_slots(columns, owners), index: vec![0; count], value: vec![0.0; count] }
    }

    #[inline(always)]
    fn drop_in(&mut self, i: u32, j: u32, value: f64) {
        let slot = &mut self.start[j as usize + 1];
        (self.index[*slot], self.value[*slot]) = (i, value);
        *slot += 1;
    }

    /// Where the entry in row i and column j is stored, if there is one.
    #[inline]
    pub fn place(&self, i: usize, j: usize) -> Option<usize> {
        self.pattern(j).binary_search(&(i as u32)).ok().map(|p| self.start[j] + p)
    }

    #[inline(always)]
    pub fn columns(&self) -> usize {
        self.start.len() - 1
    }

    #[inline(always)]
    pub fn entries(&self) -> usize {
        self.index.len()
    }

    #[inline(always)]
    pub fn span(&self, j: usize) -> Range<usize> {
        self.start[j]..self.start[j + 1]
    }

    #[inline(always)]
    pub fn length(&self, j: usize) -> usize {
        self.start[j + 1] - self.start[j]
    }

    #[inline(always)]
    pub fn pattern(&self, j: usize) -> &[u32] {
        &self.index[self.span(j)]
    }

    #[inline(always)]
    pub fn values(&self, j: usize) -> &[f64] {
        &self.value[self.span(j)]
    }

    /// The (row, value) pairs of column j.
    #[inline(always)]
    pub fn column(&self, j: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.pattern(j).iter().zip(self.values(j)).map(|(&i, &v)| (i as usize, v))
    }

    /// Every (row, column, value), column by column.
    pub fn triplets(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        (0..self.columns()).flat_map(|j| self.column(j).map(move |(i, v)| (i, j, v)))
    }

    /// Adds an entry to the column that [`Csc::end_column`] will close.
    #[inline(always)]
    pub fn push(&mut self, row: usize, value: f64) {
        self.index.push(row as u32);
        self.value.push(value);
    }

    /// Adds the entries at these positions of another matrix.
    #[inline(always)]
    pub fn push_from(&mut self, other: &Self, positions: Range<usize>) {
        self.index.extend_from_slice(&other.index[positions.clone()]);
        self.value.extend_from_slice(&other.value[positions]);
    }

    #[inline(always)]
    pub fn end_column(&mut self) {
        self.start.push(self.index.len());
    }

    pub fn push_column(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        entries.into_iter().for_each(|(row, value)| self.push(row, value));
        self.end_column();
    }

    /// Adds column j of another matrix, with `value(i, entry)` for each of its entries.
    #[inline(always)]
    pub fn push_scaled(&mut self, other: &Self, j: usize, value: impl Fn(usize, f64) -> f64) {
        self.index.extend_from_slice(other.pattern(j));
        self.value.extend(other.pattern(j).iter().zip(other.values(j)).map(|(&i, &entry)| value(i as usize, entry)));
    }

    pub fn reserve(&mut self, columns: usize, entries: usize) {
        self.start.reserve(columns);
        self.index.reserve(entries);
        self.value.reserve(entries);
    }

    /// Drops every column and keeps the storage.
    pub fn clear(&mut self) {
        self.start.truncate(1);
        self.index.clear();
        self.value.clear();
    }

    /// The transpose, with sorted rows.
    pub fn transposed(&self) -> Self {
        let mut transposed = Self::with_room_for(self.columns(), self.rows, self.index.iter().copied());
        for j in 0..self.columns() {
            for (&i, &value) in self.pattern(j).iter().zip(self.values(j)) {
                transposed.drop_in(j as u32, i, value);
            }
        }
        transposed.start.pop();
        transposed
    }

    /// This matrix with another of the same width below it.
    pub fn over(&self, lower: &Self) -> Self {
        let mut stacked = Self::with_capacity(self.rows + lower.rows, self.entries() + lower.entries());
        for j in 0..self.columns() {
            stacked.push_column(self.column(j).chain(lower.column(j).map(|(i, value)| (self.rows + i, value))));
        }
        stacked
    }

    /// The matrix of `of(i, j, this entry, that entry)` at the places that either has; `None` leaves one out. Both must be
    /// sorted.
    pub fn combined(
        &self,
        other: &Self,
        mut of: impl FnMut(usize, usize, Option<f64>, Option<f64>) -> Option<f64>,
    ) -> Self {
        let mut combined = Self::with_capacity(self.rows, self.entries().max(other.entries()));
        for j in 0..self.columns() {
            let (mut ours, mut theirs) = (self.span(j), other.span(j));
            let row =
                |matrix: &Self, left: &Range<usize>| if left.is_empty() { NONE } else { matrix.index[left.start] };
            while !ours.is_empty() || !theirs.is_empty() {
                let i = row(self, &ours).min(row(other, &theirs));
                let take = |matrix: &Self, left: &mut Range<usize>| {
                    if row(matrix, left) == i { left.next().map(|p| matrix.value[p]) } else { None }
                };
                if let Some(value) = of(i as usize, j, take(self, &mut ours), take(other, &mut theirs)) {
                    combined.push(i as usize, value);
                }
            }
            combined.end_column();
        }
        combined
    }

    /// Sorts each column by row and sums the entries that share one.
    pub fn sort_and_merge(&mut self) {
        let (mut column, mut kept, mut from) = (Vec::new(), 0, 0);
        for j in 0..self.columns() {
            let span = from..self.start[j + 1];
            from = span.end;
            if kept == span.start && self.index[span.clone()].is_sorted_by(|a, b| a < b) {
                kept = span.end;
                continue;
            }
            column.clear();
            column.extend(span.map(|p| (self.index[p], self.value[p])));
            column.sort_by_key(|entry| entry.0);
            for run in column.chunk_by(|a, b| a.0 == b.0) {
                (self.index[kept], self.value[kept]) = (run[0].0, run.iter().map(|entry| entry.1).sum());
                kept += 1;
            }
            self.start[j + 1] = kept;
        }
        self.index.truncate(kept);
        self.value.truncate(kept);
    }

    /// Removes the stored zeros.
    pub fn drop_zeros(&mut self) {
        if self.value.contains(&0.0) {
            let mut kept = Self::with_capacity(self.rows, self.entries());
            (0..self.columns()).for_each(|j| kept.push_column(self.column(j).filter(|entry| entry.1 != 0.0)));
            *self = kept;
        }
    }

    /// The matrix without the marked rows and columns. Either list of marks may be empty.
    pub fn without(&self, rows: &[bool], columns: &[bool]) -> Self {
        let stays = |marks: &[bool], k: usize| marks.get(k) != Some(&true);
        let (mut kept, mut number) = (Self::with_capacity(0, self.entries()), Vec::with_capacity(self.rows));
        for i in 0..self.rows {
            number.push(kept.rows);
            kept.rows += usize::from(stays(rows, i));
        }
        for j in (0..self.columns()).filter(|&j| stays(columns, j)) {
            kept.push_column(self.column(j).filter(|entry| stays(rows, entry.0)).map(|(i, value)| (number[i], value)));
        }
        kept
    }

    /// The largest magnitude in each row.
    pub fn largest_in_rows(&self) -> Vec<f64> {
        let mut largest = vec![0.0; self.rows];
        (0..self.columns())
            .for_each(|j| self.scatter(j, &mut largest, |largest, value| *largest = larger(*largest, value.abs())));
        largest
    }

    pub fn is_diagonal(&self) -> bool {
        self.entries() == 0 || self.triplets().all(|(i, j, _)| i == j)
    }

    /// Most columns are sorted, so bisection has the first try.
    pub fn diagonal(&self, j: usize) -> f64 {
        let (rows, row) = (self.pattern(j), j as u32);
        let place = rows.binary_search(&row).ok().or_else(|| rows.iter().position(|&other| other == row));
        place.map_or(0.0, |place| self.values(j)[place])
    }

    /// Aⱼᵀy
    #[inline(always)]
    pub fn dot_column(&self, j: usize, y: &[f64]) -> f64 {
        sparse_dot(self.pattern(j), self.values(j), y)
    }

    /// y ← y + αAⱼ
    #[inline(always)]
    pub fn add_column(&self, j: usize, alpha: f64, y: &mut [f64]) {
        self.column(j).for_each(|(i, value)| y[i] += alpha * value);
    }

    /// Calls `change(outᵢ, aᵢⱼ)` for each entry of column j.
    #[inline(always)]
    pub fn scatter<T>(&self, j: usize, out: &mut [T], change: impl Fn(&mut T, f64) + Copy) {
        let (index, value) = (self.pattern(j), self.values(j));
        let done = if index.len() < LONG { 0 } else { long_columns::scatter_run(index, value, out, change) };
        for (&i, &value) in index[done..].iter().zip(&value[done..]) {
            change(&mut out[i as usize], value);
        }
    }

    /// The largest of `term(aᵢⱼ, yᵢ)` over column j, for each of its K parts; −∞ for an empty column.
    #[inline(always)]
    pub fn peaks<const K: usize>(&self, j: usize, y: &[f64], term: impl Fn(f64, f64) -> [f64; K]) -> [f64; K] {
        let (index, value) = (self.pattern(j), self.values(j));
        let of_run = if index.len() < LONG { None } else { long_columns::peaks_of_run(index, value, y, &term) };
        let (done, peaks) = of_run.unwrap_or((0, [f64::NEG_INFINITY; K]));
        let terms = index[done..].iter().zip(&value[done..]).map(|(&i, &value)| term(value, y[i as usize]));
        terms.fold(peaks, |peaks, parts| std::array::from_fn(|k| larger(peaks[k], parts[k])))
    }

    /// Ax
    pub fn times(&self, x: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.rows];
        for (j, &x) in x[..self.columns()].iter().enumerate().filter(|pair| *pair.1 != 0.0) {
            self.scatter(j, &mut product, move |sum, value| *sum += value * x);
        }
        product
    }

    /// Aᵀy
    pub fn transpose_times(&self, y: &[f64]) -> Vec<f64> {
        (0..self.columns()).map(|j| self.dot_column(j, y)).collect()
    }

    /// Ax without the rounding of its sums.
    pub fn compensated_times(&self, x: &[f64]) -> Vec<CompensatedSum> {
        let mut product = vec![CompensatedSum::default(); self.rows];
        vectorised(
            #[inline(always)]
            || {
                for (j, &x) in x.iter().enumerate().filter(|pair| *pair.1 != 0.0) {
                    self.scatter(
                        j,
                        &mut product,
                        #[inline(always)]
                        move |sum, value| sum.add(value, x),
                    );
                }
            },
        );
        product
    }

    /// Aⱼᵀy without the rounding of its sum.
    #[inline(always)]
    pub fn compensated_dot(&self, j: usize, y: &[f64]) -> CompensatedSum {
        let (index, value) = (self.pattern(j), self.values(j));
        let of_run = if index.len() < LONG { None } else { long_columns::compensated_run(index, value, y) };
        let (done, mut sum) = of_run.unwrap_or_default();
        for (&i, &value) in index[done..].iter().zip(&value[done..]) {
            if y[i as usize] != 0.0 {
                sum.add(value, y[i as usize]);
            }
        }
        sum
    }

    /// outⱼ ← finish(j, Aⱼᵀy) for every column, shared between threads when that pays.
    #[inline]
    pub fn map_products(
        &self,
        pool: &ThreadPool,
        y: &[f64],
        out: &mut [f64],
        finish: impl Fn(usize, f64) -> f64 + Sync,
    ) {
        self.map_columns(pool, out, |j, index, value| finish(j, sparse_dot(index, value, y)));
    }

    /// The same with finish(j, Aⱼᵀy, |Aⱼ|ᵀ|y|).
    #[inline]
    pub fn map_terms(
        &self,
        pool: &ThreadPool,
        y: &[f64],
        out: &mut [f64],
        finish: impl Fn(usize, f64, f64) -> f64 + Sync,
    ) {
        self.map_columns(pool, out, |j, index, value| {
            let terms = index.iter().zip(value).map(|(&i, value)| value * y[i as usize]);
            let (sum, size) = match index.len() {
                ..LONG => terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs())),
                _ => long_columns::sums::<true>(index, value, y),
            };
            finish(j, sum, size)
        });
    }

    /// The same with of(j, rows, values).
    #[inline(always)]
    pub fn map_columns(&self, pool: &ThreadPool, out: &mut [f64], of: impl Fn(usize, &[u32], &[f64]) -> f64 + Sync) {
        pool.spread(self.entries(), out, |first, out| {
            for (k, (out, ends)) in out.iter_mut().zip(self.start[first..].windows(2)).enumerate() {
                let span = ends[0]..ends[1];
                *out = of(first + k, &self.index[span.clone()], &self.value[span]);
            }
        });
    }

    /// About the memory that the matrix holds.
    pub fn bytes(&self) -> usize {
        12 * self.entries() + 8 * self.start.len()
    }
}

/// Σ valueₚ · y[indexₚ]
#[inline(always)]
pub fn sparse_dot(index: &[u32], value: &[f64], y: &[f64]) -> f64 {
    if index.len() < LONG {
        return index.iter().zip(value).fold(0.0, |sum, (&i, v)| sum + v * y[i as usize]);
    }
    long_columns::sums::<false>(index, value, y).0
}
