//! The pattern of a caller's symmetric matrix, against which each new set of values is checked.

use super::Entries;
use crate::linalg::vector::max_abs;
use crate::linalg::{Csc, NONE};
use crate::model::{Error, Result};
use std::cmp::Ordering::{Greater, Less};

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
        let mirrored =
            |order| entries.iter().filter(move |entry| entry.0.cmp(&entry.1) == order).map(|&(i, j, _)| (j, i, 0.0));
        let (has_above, has_below) = (mirrored(Less).next().is_some(), mirrored(Greater).next().is_some());
        let has_both_triangles = has_above && has_below;
        // In this order, sorted entries give sorted columns.
        let mut all = Vec::with_capacity(2 * entries.len());
        all.extend(mirrored(Greater).chain(entries.iter().map(|&(i, j, _)| (i, j, 0.0))).chain(mirrored(Less)));
        let matrix = Csc::from_triplets(size, size, &all);
        let mut pattern = Self { mirrors: vec![NONE; matrix.entries()], matrix, given: Vec::new(), has_both_triangles };
        // Column by column, each row's entries come in the order in which its own column holds them.
        let mut next = pattern.matrix.start.clone();
        let take = |&i: &u32| {
            next[i as usize] += 1;
            next[i as usize] as u32 - 1
        };
        let across: Vec<u32> = pattern.matrix.index.iter().map(take).collect();
        // Most entries follow the one before.
        let (matrix, mut next) = (&pattern.matrix, 0);
        let placed = |&(i, j, _): &(u32, u32, f64)| {
            let follows = matrix.span(j as usize).contains(&next) && matrix.index[next] == i;
            next = 1 + if follows { next } else { matrix.place(i as usize, j as usize).unwrap_or_default() };
            (i, j, next as u32 - 1)
        };
        pattern.given = entries.iter().map(placed).collect();
        pattern.given.iter().for_each(|&(.., slot)| pattern.mirrors[slot as usize] = across[slot as usize]);
        pattern
    }

    fn slot(&self, i: u32, j: u32) -> Option<u32> {
        self.matrix.place(i as usize, j as usize).map(|place| place as u32)
    }

    /// Takes new values, if the entries have the pattern analysed and are symmetric.
    pub fn load(&mut self, entries: &Entries, base: usize) -> Result<()> {
        let is_as_given = |(entry, given): (&(u32, u32, f64), &(u32, u32, u32))| {
            (entry.0, entry.1) == (given.0, given.1) && entry.2.is_finite()
        };
        if self.has_both_triangles
            || entries.len() != self.given.len()
            || !entries.iter().zip(&self.given).all(is_as_given)
        {
            self.matrix.value = self.gather(entries, base)?;
            return Ok(());
        }
        let values = &mut self.matrix.value;
        values.fill(0.0);
        for (entry, &(.., slot)) in entries.iter().zip(&self.given) {
            let sum = values[slot as usize] + entry.2;
            (values[slot as usize], values[self.mirrors[slot as usize] as usize]) = (sum, sum);
        }
        Ok(())
    }

    /// The values of the whole matrix, from entries in any order.
    fn gather(&self, entries: &Entries, base: usize) -> Result<Vec<f64>> {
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
