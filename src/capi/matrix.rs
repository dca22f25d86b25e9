//! A matrix as C passes it, in any of the three layouts.

use super::constants::{CERNE_BY_COLUMN, CERNE_BY_ROW, CERNE_TRIPLETS};
use super::convert::{array, count, from_base};
use crate::linalg::Csc;
use crate::model::{Error, Result, validate};

#[derive(Clone, Copy)]
pub struct Matrix {
    pub layout: i32,
    pub entries: i32,
    pub rows: *const i32,
    pub columns: *const i32,
    pub values: *const f64,
}

impl Matrix {
    /// # Safety
    /// Each array is NULL or as long as the layout, `entries` and `shape` say.
    pub unsafe fn compressed(self, shape: (usize, usize), base: usize) -> Result<Csc> {
        // SAFETY: the promise is passed on.
        validate::matrix(shape.0, shape.1, &unsafe { self.triplets(shape, base) }?, base)
    }

    /// # Safety
    /// As for [`Matrix::compressed`].
    pub unsafe fn triplets(self, shape: (usize, usize), base: usize) -> Result<Vec<(u32, u32, f64)>> {
        // SAFETY: the promise is passed on.
        let (mut triplets, values) =
            unsafe { (self.pattern(shape, base)?, array("values", self.values, self.entries)?) };
        triplets.iter_mut().zip(values).for_each(|(triplet, &value)| triplet.2 = value);
        Ok(triplets)
    }

    /// The triplets with zeros for values.
    ///
    /// # Safety
    /// As for [`Matrix::compressed`], but `values` is not read.
    pub unsafe fn pattern(self, (m, n): (usize, usize), base: usize) -> Result<Vec<(u32, u32, f64)>> {
        if ![CERNE_BY_COLUMN, CERNE_BY_ROW, CERNE_TRIPLETS].contains(&self.layout) {
            return Err(Error::Argument(format!(
                "the layout is {}; it must be CERNE_BY_COLUMN, CERNE_BY_ROW or CERNE_TRIPLETS",
                self.layout
            )));
        }
        validate::bytes(m, n, 0)?;
        validate::size(0, 0, count("the matrix", self.entries)?)?;
        let mut triplets = vec![(0, 0, 0.0); self.entries as usize];
        for (kind, name, pointer, size, holds_starts) in [
            ("row", "rows", self.rows, m, self.layout == CERNE_BY_ROW),
            ("column", "columns", self.columns, n, self.layout == CERNE_BY_COLUMN),
        ] {
            if self.entries == 0 && pointer.is_null() {
                continue;
            }
            // SAFETY: by the caller's promise the array has this length.
            let given = unsafe { array(name, pointer, if holds_starts { size as i32 + 1 } else { self.entries }) }?;
            let is_row = kind == "row";
            let store = |triplet: &mut (u32, u32, f64), index: usize| {
                *(if is_row { &mut triplet.0 } else { &mut triplet.1 }) = index as u32
            };
            if holds_starts {
                check_starts(kind, given, self.entries, base)?;
                for (line, ends) in given.windows(2).enumerate() {
                    triplets[from_base(ends[0], base)..from_base(ends[1], base)]
                        .iter_mut()
                        .for_each(|triplet| store(triplet, line));
                }
            } else if let Some(k) = given.iter().position(|&index| from_base(index, base) >= size) {
                validate::index(&format!("entry {}: {kind}", k + base), from_base(given[k], base), size, base)?;
            } else {
                triplets.iter_mut().zip(given).for_each(|(triplet, &index)| store(triplet, from_base(index, base)));
            }
        }
        Ok(triplets)
    }
}

fn check_starts(kind: &str, starts: &[i32], entries: i32, base: usize) -> Result<()> {
    let (first, last) = (starts[0], starts[starts.len() - 1]);
    let fault = if first != base as i32 {
        format!("must begin with the index base, {base}, not {first}")
    } else if let Some(k) = starts.windows(2).position(|pair| pair[1] < pair[0]) {
        format!("fall from {} to {} after {kind} {}", starts[k], starts[k + 1], k + base)
    } else if from_base(last, base) != entries as usize {
        format!("must end with {} for {entries} entries, not {last}", entries as usize + base)
    } else {
        return Ok(());
    };
    Err(Error::Argument(format!("the {kind} starts {fault}")))
}
