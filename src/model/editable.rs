//! A problem that can be changed an entry or a row or column at a time, in constant time on average.
//!
//! A is stored by column, where a new row or entry has no room. So those wait in a table, and go in
//! together when someone needs the whole matrix, or when they have become as many as its entries.

use super::Problem;
use crate::linalg::Csc;
use foldhash::HashMap;
use std::sync::OnceLock;

/// (row, column, value), sorted by column and then by row, with no place twice and no zero.
pub type Entries = [(u32, u32, f64)];

#[derive(Clone, Debug, Default)]
pub struct Editable {
    base: Problem,
    /// The entries that `base` lacks or has wrong, by [`place`]. Zero removes one.
    waiting: HashMap<u64, f64>,
    entries: usize,
    /// `base` with the waiting entries in it, once a reader has needed that.
    merged: OnceLock<Problem>,
    /// Where each row and each column has entries. These are made for the first reader, and then kept current.
    in_rows: OnceLock<Vec<Vec<u32>>>,
    in_columns: OnceLock<Vec<Vec<u32>>>,
}

fn place(i: usize, j: usize) -> u64 {
    (j as u64) << 32 | i as u64
}

fn patterns(matrix: &Csc) -> Vec<Vec<u32>> {
    (0..matrix.columns()).map(|j| matrix.pattern(j).to_vec()).collect()
}

fn vector(places: &[u32], value: impl Fn(usize) -> f64) -> Vec<(usize, f64)> {
    let mut vector: Vec<(usize, f64)> = places.iter().map(|&k| (k as usize, value(k as usize))).collect();
    vector.sort_unstable_by_key(|entry| entry.0);
    vector
}

impl From<Problem> for Editable {
    fn from(base: Problem) -> Self {
        Self { entries: base.a.entries(), base, ..Self::default() }
    }
}

impl Editable {
    /// Everything but A, which may be out of date here.
    pub fn vectors(&self) -> &Problem {
        &self.base
    }

    /// The same, to change anything but A.
    pub fn vectors_mut(&mut self) -> &mut Problem {
        if let Some(merged) = self.merged.take() {
            (self.base, self.waiting) = (merged, HashMap::default());
        }
        &mut self.base
    }

    pub fn whole(&self) -> &Problem {
        if self.waiting.is_empty() {
            return &self.base;
        }
        self.merged.get_or_init(|| Problem { a: self.with_waiting(), ..self.base.clone() })
    }

    pub fn row(&self, i: usize) -> Vec<(usize, f64)> {
        let places = self.in_rows.get_or_init(|| patterns(&self.whole().a.transposed()));
        vector(&places[i], |j| self.get(i, j))
    }

    pub fn column(&self, j: usize) -> Vec<(usize, f64)> {
        if self.waiting.is_empty() {
            return self.base.a.column(j).collect();
        }
        vector(&self.in_columns.get_or_init(|| patterns(&self.whole().a))[j], |i| self.get(i, j))
    }

    /// Tells the lists of places of any new rows or columns, and of entries that have come or gone.
    fn note_places(&mut self, changes: impl Iterator<Item = (usize, usize, bool)> + Clone) {
        let lists = [(&mut self.in_rows, self.base.rows(), false), (&mut self.in_columns, self.base.columns(), true)];
        for (lists, count, is_by_column) in lists {
            let Some(lists) = lists.get_mut() else { continue };
            lists.resize(count, Vec::new());
            for (i, j, has_come) in changes.clone() {
                let (list, place) = if is_by_column { (&mut lists[j], i as u32) } else { (&mut lists[i], j as u32) };
                if has_come { list.push(place) } else { list.retain(|&other| other != place) }
            }
        }
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    pub fn get(&self, i: usize, j: usize) -> f64 {
        let stored = || self.base.a.place(i, j).map_or(0.0, |p| self.base.a.value[p]);
        self.waiting.get(&place(i, j)).copied().unwrap_or_else(stored)
    }

    pub fn set(&mut self, i: usize, j: usize, value: f64) {
        let old = self.get(i, j);
        if old == value {
            return;
        }
        self.vectors_mut();
        self.note_places((old == 0.0 || value == 0.0).then_some((i, j, old == 0.0)).into_iter());
        self.entries = self.entries + usize::from(value != 0.0) - usize::from(old != 0.0);
        match self.base.a.place(i, j) {
            Some(p) if value != 0.0 => (self.base.a.value[p], _) = (value, self.waiting.remove(&place(i, j))),
            _ => _ = self.waiting.insert(place(i, j), value),
        }
        self.merge_if_many();
    }

    /// The rows of `entries` count from the first new one.
    pub fn push_rows(&mut self, bounds: &[(f64, f64)], entries: &Entries) {
        let first = self.vectors_mut().rows();
        bounds.iter().for_each(|&bounds| self.base.push_row(bounds));
        self.note_places(entries.iter().map(|&(i, j, _)| (first + i as usize, j as usize, true)));
        self.entries += entries.len();
        if self.are_many(entries.len()) {
            self.base.a = Self::merge(
                &self.base.a,
                entries.iter().map(|&(i, j, value)| (place(first + i as usize, j as usize), value)),
            );
        } else {
            self.waiting.extend(entries.iter().map(|&(i, j, value)| (place(first + i as usize, j as usize), value)));
            self.merge_if_many();
        }
    }

    /// The columns of `entries` count from the first new one.
    pub fn push_columns(&mut self, costs: &[f64], bounds: &[(f64, f64)], entries: &Entries) {
        self.entries += entries.len();
        let (first, problem, mut rest) = (self.base.columns(), self.vectors_mut(), entries);
        for (k, (&cost, &bounds)) in costs.iter().zip(bounds).enumerate() {
            let column;
            (column, rest) = rest.split_at(rest.iter().take_while(|entry| entry.1 as usize == k).count());
            problem.push_column(cost, bounds, column.iter().map(|&(i, _, value)| (i as usize, value)));
        }
        self.note_places(entries.iter().map(|&(i, j, _)| (i as usize, first + j as usize, true)));
    }

    /// Whether this many entries repay a pass over the matrix.
    fn are_many(&self, count: usize) -> bool {
        4 * count > self.base.a.entries() + self.base.columns()
    }

    fn merge_if_many(&mut self) {
        if self.are_many(self.waiting.len()) {
            self.base.a = self.with_waiting();
            self.waiting.clear();
        }
    }

    fn with_waiting(&self) -> Csc {
        let mut changes: Vec<(u64, f64)> = self.waiting.iter().map(|(&place, &value)| (place, value)).collect();
        changes.sort_unstable_by_key(|change| change.0);
        Self::merge(&self.base.a, changes.into_iter())
    }

    /// The matrix with these changes, which come in the order of their places.
    fn merge(a: &Csc, changes: impl ExactSizeIterator<Item = (u64, f64)>) -> Csc {
        let (mut merged, mut changes) = (Csc::with_capacity(a.rows, a.entries() + changes.len()), changes.peekable());
        for j in 0..a.columns() {
            let mut left = a.span(j);
            while let Some((at, value)) = changes.next_if(|change| change.0 >> 32 == j as u64) {
                if !left.is_empty() {
                    let here = left.start + a.index[left.clone()].partition_point(|&i| i < at as u32);
                    merged.push_from(a, left.start..here);
                    left.start = here + usize::from(here < left.end && a.index[here] == at as u32);
                }
                if value != 0.0 {
                    merged.push(at as u32 as usize, value);
                }
            }
            merged.push_from(a, left);
            merged.end_column();
        }
        merged
    }
}
