//! What the sparse and the bitwise elimination share: the rule for pivots, and the record of their steps.

use crate::linalg::vector::larger;
use crate::linalg::{Csc, Halt, memory};

/// Which entries may be pivots. Columns are expected to have entries near one.
#[derive(Clone, Copy)]
pub struct PivotRule {
    /// A pivot is at least this fraction of the largest entry of its column, and at least `smallest`.
    pub threshold: f64,
    pub smallest: f64,
    /// What cancellation leaves below this is dropped.
    pub negligible: f64,
}

impl PivotRule {
    /// The first keeps the factors sparse, and the second follows any trouble.
    pub const SPARSE: Self = Self { threshold: 0.1, smallest: 1e-11, negligible: 1e-15 };
    pub const STABLE: Self = Self { threshold: 0.6, ..Self::SPARSE };
    /// For a matrix that is known not to be singular.
    pub const TRUSTING: Self = Self { smallest: 1e-100, negligible: 0.0, ..Self::STABLE };

    /// The least pivot in a column with this largest entry.
    #[inline(always)]
    pub fn least(&self, largest: f64) -> f64 {
        larger(self.smallest, self.threshold * largest)
    }
}

/// The pivots in order. Rows and columns have their original numbers.
#[derive(Default)]
pub struct Steps {
    pub row: Vec<u32>,
    pub column: Vec<u32>,
    pub pivot: Vec<f64>,
    /// For each step, its column of L and its row of U, both without the diagonal.
    pub lower: Csc,
    pub upper: Csc,
    /// A count of the operations done.
    pub work: usize,
}

impl Steps {
    #[inline]
    pub fn close(&mut self, row: usize, column: usize, pivot: f64) {
        self.row.push(row as u32);
        self.column.push(column as u32);
        self.pivot.push(pivot);
        self.lower.end_column();
        self.upper.end_column();
    }

    /// Room for a factorization without fill.
    pub fn reserve(&mut self, matrix: &Csc) {
        [&mut self.row, &mut self.column].into_iter().for_each(|list| list.reserve(matrix.rows));
        self.pivot.reserve(matrix.rows);
        [&mut self.lower, &mut self.upper].into_iter().for_each(|factor| factor.reserve(matrix.rows, matrix.entries()));
    }

    pub fn make_room(&mut self, entries: usize) -> Result<(), Halt> {
        for factor in [&mut self.lower, &mut self.upper] {
            memory::reserve(&mut factor.index, entries, "the LU factorization")?;
            memory::reserve(&mut factor.value, entries, "the LU factorization")?;
        }
        Ok(())
    }
}
