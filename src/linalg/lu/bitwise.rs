//! Markowitz's rule on a small nucleus.
//!
//! The values lie in a dense array and the patterns in bit sets, so no entry is searched for or moved.

use super::steps::{PivotRule, Steps};
use crate::linalg::Csc;
use crate::linalg::vector::{larger, vectorised};

/// The most rows, and columns.
pub const LARGEST: usize = 256;
/// The key of a row or column that has no pivot to offer.
const SPENT: u16 = u16::MAX;

#[derive(Clone, Copy, Default)]
struct Set([u64; LARGEST / 64]);

/// The rows, or the columns.
struct Vectors {
    /// Their numbers in the whole matrix.
    names: Vec<usize>,
    patterns: Vec<Set>,
    /// The count less one, and then the row or column: so the least key is that of a shortest row or column.
    keys: Vec<u16>,
}

struct Nucleus {
    rows: Vectors,
    columns: Vectors,
    /// By column.
    values: Vec<f64>,
    rule: PivotRule,
}

/// Eliminates these rows and columns of the matrix, as far as they are independent.
pub fn eliminate(matrix: &Csc, rows: Vec<usize>, columns: Vec<usize>, rule: PivotRule, steps: &mut Steps) {
    vectorised(
        #[inline(always)]
        || {
            let (mut nucleus, mut multipliers) = (Nucleus::new(matrix, rows, columns, rule), Vec::new());
            while let Some((row, column)) = nucleus.search() {
                nucleus.pivot(row, column, &mut multipliers, steps);
            }
        },
    );
}

impl Nucleus {
    #[inline(always)]
    fn new(matrix: &Csc, rows: Vec<usize>, columns: Vec<usize>, rule: PivotRule) -> Self {
        let (size, mut place) = (rows.len(), vec![LARGEST; matrix.rows]);
        rows.iter().enumerate().for_each(|(i, &name)| place[name] = i);
        let vectors = |names| Vectors { names, patterns: vec![Set::default(); size], keys: vec![SPENT; size] };
        let mut nucleus = Self { rows: vectors(rows), columns: vectors(columns), values: vec![0.0; size * size], rule };
        for j in 0..size {
            for (name, value) in matrix.column(nucleus.columns.names[j]) {
                if place[name] < size {
                    nucleus.set(place[name], j, value);
                }
            }
        }
        for k in 0..size {
            nucleus.rows.file(k);
            nucleus.columns.file(k);
        }
        nucleus
    }

    #[inline(always)]
    fn get(&self, i: usize, j: usize) -> f64 {
        self.values[j * self.rows.keys.len() + i]
    }

    #[inline(always)]
    fn set(&mut self, i: usize, j: usize, value: f64) {
        let is_entry = value.abs() > self.rule.negligible;
        self.values[j * self.rows.keys.len() + i] = if is_entry { value } else { 0.0 };
        self.rows.patterns[i].put(j, is_entry);
        self.columns.patterns[j].put(i, is_entry);
    }

    /// The smallest entry of a column that may be its pivot.
    #[inline(always)]
    fn least_pivot(&self, j: usize) -> f64 {
        let mut largest = 0.0;
        for i in self.columns.patterns[j] {
            largest = larger(largest, self.get(i, j).abs());
        }
        self.rule.least(largest)
    }

    /// The eligible entry with the least (r − 1)(c − 1) in a shortest column and a shortest row.
    #[inline(always)]
    fn search(&mut self) -> Option<(usize, usize)> {
        loop {
            let column = self.columns.shortest()?;
            let (least, mut key) = (self.least_pivot(column), u32::MAX);
            for i in self.columns.patterns[column] {
                key = key.min(if self.get(i, column).abs() >= least { self.rows.keys[i].into() } else { u32::MAX });
            }
            if key == u32::MAX {
                self.columns.keys[column] = SPENT;
                continue;
            }
            let (mut best, short_row) = ((key as usize % LARGEST, column), self.rows.shortest()?);
            if self.rows.others(short_row) * self.columns.others(column) < self.cost(best) {
                for j in self.rows.patterns[short_row] {
                    if self.cost((short_row, j)) < self.cost(best)
                        && self.get(short_row, j).abs() >= self.least_pivot(j)
                    {
                        best = (short_row, j);
                    }
                }
            }
            return Some(best);
        }
    }

    #[inline(always)]
    fn cost(&self, (i, j): (usize, usize)) -> usize {
        self.rows.others(i) * self.columns.others(j)
    }

    #[inline(always)]
    fn pivot(&mut self, row: usize, column: usize, multipliers: &mut Vec<(usize, f64)>, steps: &mut Steps) {
        let pivot = self.get(row, column);
        self.set(row, column, 0.0);
        multipliers.clear();
        for i in self.columns.close(column) {
            let multiplier = self.get(i, column) / pivot;
            self.rows.patterns[i].put(column, false);
            multipliers.push((i, multiplier));
            steps.lower.push(self.rows.names[i], multiplier);
        }
        for j in self.rows.close(row) {
            let factor = self.get(row, j);
            self.columns.patterns[j].put(row, false);
            steps.upper.push(self.columns.names[j], factor);
            for &(i, multiplier) in &*multipliers {
                self.set(i, j, self.get(i, j) - factor * multiplier);
            }
            self.columns.file(j);
            steps.work += 4 * multipliers.len() + 20;
        }
        for &(i, _) in &*multipliers {
            self.rows.file(i);
        }
        steps.close(self.rows.names[row], self.columns.names[column], pivot);
    }
}

impl Vectors {
    #[inline(always)]
    fn file(&mut self, vector: usize) {
        let count: u32 = self.patterns[vector].0.map(u64::count_ones).iter().sum();
        let others = count.saturating_sub(1).min(LARGEST as u32 - 2) as usize;
        self.keys[vector] = if count == 0 { SPENT } else { (others * LARGEST + vector) as u16 };
    }

    /// The entries of a row or column beside a pivot.
    #[inline(always)]
    fn others(&self, vector: usize) -> usize {
        usize::from(self.keys[vector]) / LARGEST
    }

    #[inline(always)]
    fn shortest(&self) -> Option<usize> {
        let mut least = SPENT;
        for &key in &self.keys {
            least = least.min(key);
        }
        (least != SPENT).then_some(usize::from(least) % LARGEST)
    }

    #[inline(always)]
    fn close(&mut self, vector: usize) -> Set {
        self.keys[vector] = SPENT;
        self.patterns[vector]
    }
}

impl Set {
    #[inline(always)]
    fn put(&mut self, item: usize, is_in: bool) {
        let word = &mut self.0[item % LARGEST / 64];
        *word = *word & !(1 << (item % 64)) | u64::from(is_in) << (item % 64);
    }
}

/// Takes the items out in order. The word is found without a branch, as that could not be predicted.
impl Iterator for Set {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let filled = self.0.iter().rfold(0u32, |filled, &bits| 2 * filled + u32::from(bits != 0));
        let word = filled.trailing_zeros() as usize;
        let bits = self.0.get_mut(word)?;
        let item = 64 * word + bits.trailing_zeros() as usize;
        *bits &= *bits - 1;
        Some(item)
    }
}
