//! The pattern of a caller's symmetric matrix, against which each new set of values is checked.

use super::Entries;
use crate::linalg::vector::max_abs;
use crate::linalg::{Csc, NONE};
use crate::model::{Error, Result};

/// The caller's entries, and where each one lies in the matrix with both triangles.
pub struct Pattern {
    pub matrix: Csc,
    /// Each entry as it was analysed, with its place.
    given: Vec<(u32, u32, u32)>,
    /// For each place, that of the entry across the diagonal, if the caller gives this one.
    mirrors: Vec<u32>,
    has_both_triangles: bool,
}

impl Pattern {
    pub fn new(size: usize, entries: &Entries) -> Self {
        let mut all = Vec::with_capacity(2 * entries.len());
        all.extend(entries.iter().filter(|entry| entry.0 < entry.1).map(|&(i, j, _)| (j, i, 0.0)));
        let above = all.len();
        all.extend(entries.iter().filter(|entry| entry.0 > entry.1).map(|&(i, j, _)| (j, i, 0.0)));
        let has_both_triangles = above > 0 && all.len() > above;
        // In this order, sorted entries give sorted columns.
        all.splice(if above > 0 { 0..0 } else { all.len()..all.len() }, entries.iter().map(|&(i, j, _)| (i, j, 0.0)));
        let matrix = Csc::from_triplets(size, size, &all);
        let mut pattern = Self { mirrors: vec![NONE; matrix.entries()], matrix, given: Vec::new(), has_both_triangles };
        // Column by column, each row's entries come in the order in which its own column holds them.
        let mut next = pattern.matrix.start.clone();
        let take = |&i: &u32| {
            next[i as usize] += 1;
            next[i as usize] as u32 - 1
        };
        let across: Vec<u32> = pattern.matrix.index.iter().map(take).collect();
        pattern.given = entries.iter().filter_map(|&(i, j, _)| Some((i, j, pattern.slot(i, j)?))).collect();
        pattern.given.iter().for_each(|&(.., slot)| pattern.mirrors[slot as usize] = across[slot as usize]);
        pattern
    }

    fn slot(&self, i: u32, j: u32) -> Option<u32> {
        self.matrix.place(i as usize, j as usize).map(|place| place as u32)
    }

    /// The values of the whole matrix, if the entries have the pattern analysed and are symmetric.
    pub fn gather(&self, entries: &Entries, base: usize) -> Result<Vec<f64>> {
        let place = |i: u32, j: u32| format!("row {} and column {}", i as usize + base, j as usize + base);
        let place_of = |slot: usize| place(self.matrix.index[slot], self.matrix.index[self.mirrors[slot] as usize]);
        let changed = |how: String| Error::Argument(format!("the pattern has changed since it was analysed: {how}"));
        let (mut values, mut seen) = (vec![0.0; self.matrix.entries()], vec![false; self.matrix.entries()]);
        for (k, &(i, j, value)) in entries.iter().enumerate() {
            let slot = match self.given.get(k) {
                Some(&(row, column, slot)) if (row, column) == (i, j) => Some(slot),
                _ => self.slot(i, j).filter(|&slot| self.mirrors[slot as usize] != NONE),
            };
            let slot = slot.ok_or_else(|| changed(format!("the entry in {} is new", place(i, j))))? as usize;
            if !value.is_finite() {
                return Err(Error::Argument(format!("the entry in {} is {value}", place(i, j))));
            }
            (values[slot], seen[slot]) = (values[slot] + value, true);
            if !self.has_both_triangles {
                values[self.mirrors[slot] as usize] = values[slot];
            }
        }
        if let Some(slot) = seen.iter().zip(&self.mirrors).position(|(&seen, &mirror)| seen != (mirror != NONE)) {
            return Err(changed(format!("the entry in {} is missing", place_of(slot))));
        } else if !self.has_both_triangles {
            return Ok(values);
        }
        let size = max_abs(&values);
        let differs = |(value, &mirror): (&f64, &u32)| {
            mirror != NONE && (value - values[mirror as usize]).abs() > 1e-8 * value.abs() + 1e-14 * size
        };
        match values.iter().zip(&self.mirrors).position(differs) {
            Some(slot) => Err(Error::Argument(format!(
                "the matrix has both triangles but is not symmetric in {}",
                place_of(slot)
            ))),
            None => Ok(values),
        }
    }
}
