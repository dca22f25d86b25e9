//! The pattern of a caller's symmetric matrix, against which each new set of values is checked.

use super::Entries;
use crate::linalg::Csc;
use crate::linalg::vector::max_abs;
use crate::model::{Error, Result};

/// The caller's entries, and where each one lies in the matrix with both triangles.
pub struct Pattern {
    pub matrix: Csc,
    given: Vec<(u32, u32)>,
    slots: Vec<u32>,
    /// The place of the entry across the diagonal, for each entry that the caller gives.
    mirrors: Vec<(u32, u32)>,
    has_both_triangles: bool,
}

impl Pattern {
    pub fn new(size: usize, entries: &Entries) -> Self {
        let all: Vec<_> = entries.iter().flat_map(|&(i, j, _)| [(i, j, 0.0), (j, i, 0.0)]).collect();
        let mut pattern = Self {
            matrix: Csc::from_triplets(size, size, &all),
            given: entries.iter().map(|&(i, j, _)| (i, j)).collect(),
            slots: Vec::new(),
            mirrors: Vec::new(),
            has_both_triangles: entries.iter().any(|entry| entry.0 > entry.1)
                && entries.iter().any(|entry| entry.0 < entry.1),
        };
        pattern.slots = entries.iter().filter_map(|&(i, j, _)| pattern.slot(i, j)).collect();
        pattern.mirrors = entries
            .iter()
            .zip(&pattern.slots)
            .filter_map(|(&(i, j, _), &slot)| Some((slot, pattern.slot(j, i)?)))
            .collect();
        pattern.mirrors.sort_unstable();
        pattern.mirrors.dedup();
        pattern
    }

    fn slot(&self, i: u32, j: u32) -> Option<u32> {
        let column = self.matrix.pattern(j as usize);
        column.binary_search(&i).ok().map(|p| (self.matrix.start[j as usize] + p) as u32)
    }

    /// The values of the whole matrix, if the entries have the pattern analysed and are symmetric.
    pub fn gather(&self, entries: &Entries, base: usize) -> Result<Vec<f64>> {
        let place = |i: u32, j: u32| format!("row {} and column {}", i as usize + base, j as usize + base);
        let changed = |how: String| Error::Argument(format!("the pattern has changed since it was analysed: {how}"));
        let (mut values, mut seen) = (vec![0.0; self.matrix.entries()], vec![false; self.matrix.entries()]);
        for (k, &(i, j, value)) in entries.iter().enumerate() {
            let known = |slot: &u32| self.mirrors.binary_search_by_key(slot, |pair| pair.0).is_ok();
            let slot =
                if self.given.get(k) == Some(&(i, j)) { Some(self.slots[k]) } else { self.slot(i, j).filter(known) };
            let slot = slot.ok_or_else(|| changed(format!("the entry in {} is new", place(i, j))))? as usize;
            if !value.is_finite() {
                return Err(Error::Argument(format!("the entry in {} is {value}", place(i, j))));
            }
            (values[slot], seen[slot]) = (values[slot] + value, true);
        }
        let size = max_abs(&values);
        for &(slot, mirror) in &self.mirrors {
            let (i, j) = (self.matrix.index[slot as usize], self.matrix.index[mirror as usize]);
            if !seen[slot as usize] {
                return Err(changed(format!("the entry in {} is missing", place(i, j))));
            } else if !self.has_both_triangles {
                values[mirror as usize] = values[slot as usize];
            } else if (values[slot as usize] - values[mirror as usize]).abs()
                > 1e-8 * values[slot as usize].abs() + 1e-14 * size
            {
                return Err(Error::Argument(format!(
                    "the matrix has both triangles but is not symmetric in {}",
                    place(i, j)
                )));
            }
        }
        Ok(values)
    }
}
