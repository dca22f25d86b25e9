//! The partial factorization of one dense frontal matrix, with the threshold pivoting of Duff and Reid.
//!
//! Only the first columns are fully summed, and so can be pivots. One that passes no test, alone or in a pair, is
//! left for the parent's front.

use crate::linalg::gemm::Mode;
use crate::linalg::ldl::dense::{Block, subtract_product};
use crate::linalg::rounding::SUM_ROUNDING;
use crate::linalg::vector::{axpy, max_abs};
use crate::linalg::{Halt, ThreadPool, products};
use std::ops::Range;

/// The determinant of a pair must keep this fraction of its terms.
const LEAST_DETERMINANT: f64 = 0.1;
/// Candidates are taken in so many at a time, and the other columns then updated by a dense product.
const BLOCK: usize = 24;
/// Up to this size, a front is updated whole after each pivot.
const SMALL: usize = 20;
/// The columns of an update that one thread takes.
const STRIP: usize = 192;

/// A row of the block diagonal D. `below` is its entry in the next row, and is not zero only in the first of a pair.
#[derive(Clone, Copy)]
pub struct Pivot {
    pub row: u32,
    pub diagonal: f64,
    pub below: f64,
}

pub struct Front<'a> {
    /// The lower triangle, by column in a square array. The columns of the pivots become those of L.
    pub values: &'a mut [f64],
    pub rows: &'a mut [u32],
    /// For each row, the sum of the magnitudes that have gone into its diagonal. The rounding error of an entry is
    /// about an ulp of the geometric mean of two of these.
    pub sizes: &'a mut [f64],
    /// No entry of L exceeds one over this.
    pub threshold: f64,
    pub pivots: &'a mut Vec<Pivot>,
    pub scratch: &'a mut Vec<f64>,
    /// For a front that may share its products.
    pub pool: Option<&'a ThreadPool>,
}

enum Choice {
    Single,
    PairWith(usize),
    None,
}

impl Front<'_> {
    /// Eliminates what it can of the first `summed` columns, and returns how many that is.
    #[inline(always)]
    pub fn factor(&mut self, summed: usize) -> Result<usize, Halt> {
        let (size, first) = (self.rows.len(), self.pivots.len());
        let (mut done, mut applied, mut end) = (0, 0, if size <= SMALL { summed } else { summed.min(BLOCK) });
        loop {
            done = self.eliminate_among(done..end, if size <= SMALL { size } else { end });
            if end == summed {
                break;
            }
            self.update(first, applied..done, end..summed)?;
            (applied, end) = (done, summed.min(end + BLOCK));
        }
        if size > SMALL {
            self.update(first, 0..done, summed..size)?;
        }
        Ok(done)
    }

    #[inline(always)]
    fn column(&self, j: usize) -> &[f64] {
        &self.values[j * self.rows.len()..][..self.rows.len()]
    }

    /// Tries the candidates in turn, until all that are left have failed. Returns the end of the pivots. The columns
    /// before `current` are kept up to date.
    #[inline(always)]
    fn eliminate_among(&mut self, Range { start: mut k, end }: Range<usize>, current: usize) -> usize {
        let (mut j, mut failures) = (k, 0);
        while failures < end - k {
            j = if (k..end).contains(&j) { j } else { k };
            match self.choose(j, k..end) {
                Choice::None => failures += 1,
                Choice::Single => {
                    self.swap(k, j);
                    self.eliminate_single(k, current);
                    (k, failures) = (k + 1, 0);
                }
                Choice::PairWith(other) => {
                    self.swap(k, j.min(other));
                    self.swap(k + 1, j.max(other));
                    self.eliminate_pair(k, current);
                    (k, failures) = (k + 2, 0);
                }
            }
            j += 1;
        }
        k
    }

    /// The largest magnitude off the diagonal in what is left of row and column j, from `first` on.
    #[inline(always)]
    fn largest(&self, j: usize, first: usize) -> f64 {
        (first..j).map(|k| self.column(k)[j].abs()).fold(max_abs(&self.column(j)[j + 1..]), f64::max)
    }

    #[inline(always)]
    fn place(&self, i: usize, j: usize) -> usize {
        i.min(j) * self.rows.len() + i.max(j)
    }

    #[inline(always)]
    fn choose(&mut self, j: usize, candidates: Range<usize>) -> Choice {
        let first = candidates.start;
        let diagonal = self.column(j)[j].abs();
        if diagonal <= SUM_ROUNDING * self.sizes[j] {
            self.drop_noise(j, first);
        }
        if self.column(j)[j].abs() >= self.threshold * self.largest(j, first) {
            return Choice::Single;
        }
        let entry = |i: usize| self.values[self.place(i, j)].abs();
        let Some(other) = candidates.filter(|&i| i != j).max_by(|&a, &b| entry(a).total_cmp(&entry(b))) else {
            return Choice::None;
        };
        let (a, c, between) = (self.column(j)[j], self.column(other)[other], self.place(j, other));
        let b = std::mem::take(&mut self.values[between]);
        let (of_j, of_other) = (self.largest(j, first), self.largest(other, first));
        self.values[between] = b;
        let determinant = (a * c - b * b).abs();
        let growth = (c.abs() * of_j + b.abs() * of_other).max(b.abs() * of_j + a.abs() * of_other);
        let is_real = b * b > SUM_ROUNDING * SUM_ROUNDING * self.sizes[j] * self.sizes[other];
        let is_stable = determinant >= (self.threshold * growth).max(LEAST_DETERMINANT * (a * c).abs().max(b * b));
        if is_real && is_stable { Choice::PairWith(other) } else { Choice::None }
    }

    /// Zeroes the entries of a row and column that are only rounding error. If that is all, its pivot is zero.
    #[inline(always)]
    fn drop_noise(&mut self, j: usize, first: usize) {
        let noise = SUM_ROUNDING * SUM_ROUNDING * self.sizes[j];
        for i in (first..self.rows.len()).filter(|_| noise > 0.0) {
            let entry = &mut self.values[i.min(j) * self.rows.len() + i.max(j)];
            *entry = if *entry * *entry <= noise * self.sizes[i] { 0.0 } else { *entry };
        }
    }

    /// Exchanges two rows, and the same two columns. k ≤ j.
    #[inline(always)]
    fn swap(&mut self, k: usize, j: usize) {
        if k == j {
            return;
        }
        for i in (0..self.rows.len()).filter(|&i| i != k && i != j) {
            self.values.swap(self.place(i, k), self.place(i, j));
        }
        self.values.swap(self.place(k, k), self.place(j, j));
        self.rows.swap(k, j);
        self.sizes.swap(k, j);
    }

    #[inline(always)]
    fn eliminate_single(&mut self, k: usize, current: usize) {
        let size = self.rows.len();
        let (column, rest) = self.values[k * size..].split_at_mut(size);
        let diagonal = column[k];
        self.pivots.push(Pivot { row: self.rows[k], diagonal, below: 0.0 });
        let inverse = if diagonal == 0.0 { 0.0 } else { 1.0 / diagonal };
        for (j, target) in (k + 1..current).zip(rest.chunks_exact_mut(size)).filter(|pair| column[pair.0] != 0.0) {
            axpy(-column[j] * inverse, &column[j..], &mut target[j..]);
        }
        for (entry, size) in column[k + 1..].iter_mut().zip(&mut self.sizes[k + 1..]) {
            *size += (*entry * inverse * *entry).abs();
            *entry *= inverse;
        }
    }

    #[inline(always)]
    fn eliminate_pair(&mut self, k: usize, current: usize) {
        let size = self.rows.len();
        let (pair, rest) = self.values[k * size..].split_at_mut(2 * size);
        let (first, second) = pair.split_at_mut(size);
        let (a, b, c) = (first[k], std::mem::take(&mut first[k + 1]), second[k + 1]);
        self.pivots.push(Pivot { row: self.rows[k], diagonal: a, below: b });
        self.pivots.push(Pivot { row: self.rows[k + 1], diagonal: c, below: 0.0 });
        let inverse = 1.0 / (a * c - b * b);
        let divided = |u: f64, v: f64| ((c * u - b * v) * inverse, (a * v - b * u) * inverse);
        for (j, target) in (k + 2..current).zip(rest.chunks_exact_mut(size)) {
            let (of_first, of_second) = divided(first[j], second[j]);
            for ((target, u), v) in target[j..].iter_mut().zip(&first[j..]).zip(&second[j..]) {
                *target -= of_first * u + of_second * v;
            }
        }
        for ((u, v), size) in first[k + 2..].iter_mut().zip(&mut second[k + 2..]).zip(&mut self.sizes[k + 2..]) {
            (*u, *v) = divided(*u, *v);
            *size += *u * *u * (a.abs() + b.abs()) + *v * *v * (c.abs() + b.abs());
        }
    }

    /// Subtracts LDLᵀ of the `pivots` from these columns. The front's own pivots begin at `first` in the list.
    #[inline(always)]
    fn update(&mut self, first: usize, pivots: Range<usize>, columns: Range<usize>) -> Result<(), Halt> {
        if pivots.is_empty() || columns.is_empty() {
            return Ok(());
        }
        let (size, count, d) = (self.rows.len(), columns.len(), &self.pivots[first..][pivots.clone()]);
        let (l, targets) = self.values[..columns.end * size].split_at_mut(columns.start * size);
        let (l, of_l) = (&l[pivots.start * size..], |k: usize| &l[(pivots.start + k) * size..][columns.clone()]);
        self.scratch.clear();
        for (k, pivot) in d.iter().enumerate() {
            self.scratch.extend(of_l(k).iter().map(|l| l * pivot.diagonal));
            if k > 0 && d[k - 1].below != 0.0 {
                let (before, this) = self.scratch[(k - 1) * count..].split_at_mut(count);
                axpy(d[k - 1].below, of_l(k), before);
                axpy(d[k - 1].below, of_l(k - 1), this);
            }
        }
        let scaled = &self.scratch[..];
        let strip = |(number, out): (usize, &mut [f64])| {
            let top = columns.start + number * STRIP;
            let left = Block { values: &l[top..], rows: size - top, columns: d.len(), stride: size };
            let right =
                Block { values: &scaled[number * STRIP..], rows: out.len() / size, columns: d.len(), stride: count };
            products::with_buffer(|| {
                subtract_product(out, size, Mode::Add, left, right, true);
                Ok(())
            })
        };
        let mut strips = targets.chunks_mut(STRIP * size).enumerate();
        match self.pool.filter(|_| count > STRIP) {
            Some(pool) => pool.map(strips.collect(), strip).into_iter().collect(),
            None => strips.try_for_each(strip),
        }
    }
}
