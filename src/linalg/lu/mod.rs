//! Sparse PBQ = LU, kept up to date by Forrest and Tomlin's rule as columns are replaced.
//!
//! Everything is numbered by *step* of the elimination. An update retires the step of the column that leaves,
//! and adds one at the end. A retired step has an infinite pivot, so whatever falls on it vanishes, and
//! nothing need be taken out of U.

mod bitwise;
mod dense;
mod elimination;
mod solve;
mod steps;
mod update;

use super::memory::Claim;
use super::{Control, Csc, Halt, NONE, Scattered, vector};
use crate::linalg::rounding::SUM_ROUNDING;
pub use solve::Density;
pub use steps::PivotRule;
use update::Updates;

/// A thin factor has fewer entries than this in a row or column, on average.
const THIN: usize = 4;

#[derive(Default)]
pub struct Lu {
    /// The row and the column of each step, and the living step of each row and column.
    row: Vec<u32>,
    column: Vec<u32>,
    row_step: Vec<u32>,
    column_step: Vec<u32>,
    pivot: Vec<f64>,
    /// The factors without their diagonals, each by column and by row. Updates add columns to `upper` only.
    lower: Csc,
    lower_by_row: Csc,
    upper: Csc,
    upper_by_row: Csc,
    /// If L is thin, its (row, column, value) in order. One loop over those beats a loop for each short row or column.
    thin_lower: Option<Vec<(u32, u32, f64)>>,
    updates: Updates,
    /// Operations in the factorization, and in applying the updates since.
    pub factor_work: usize,
    update_work: usize,
    sparse: Scattered,
    dense: Vec<f64>,
    _claim: Claim,
}

impl Lu {
    /// Factors `matrix`. Where it is singular, unit columns stand in for the dependent ones: they
    /// are returned as (column replaced, row of the unit entry).
    pub fn new(matrix: &Csc, rule: PivotRule, control: &Control) -> Result<(Self, Vec<(usize, usize)>), Halt> {
        let size = matrix.rows;
        let mut steps = elimination::eliminate(matrix, rule, control)?;
        let left_out = |used: &[u32]| {
            let mut step = vec![NONE; size];
            used.iter().for_each(|&k| step[k as usize] = 0);
            (0..size).filter(move |&k| step[k] == NONE)
        };
        let (rank, stand_ins) =
            (steps.row.len(), left_out(&steps.column).zip(left_out(&steps.row)).collect::<Vec<_>>());
        steps.column.extend(stand_ins.iter().map(|pair| pair.0 as u32));
        steps.row.extend(stand_ins.iter().map(|pair| pair.1 as u32));
        steps.pivot.resize(size, 1.0);

        let entries = steps.lower.entries() + steps.upper.entries();
        let claim = control.memory.claim(36 * entries + 100 * size, "the LU factorization")?;
        let (row_step, column_step) = (vector::inverse(&steps.row), vector::inverse(&steps.column));
        let by_step = |mut factor: Csc, step: &[u32], known: usize| {
            factor.index.iter_mut().for_each(|index| *index = step[*index as usize]);
            factor.rows = size;
            factor.start.resize(size + 1, factor.entries());
            if known < size {
                let of_stand_ins = factor.value.iter_mut().zip(&factor.index).filter(|pair| *pair.1 as usize >= known);
                of_stand_ins.for_each(|(value, _)| *value = 0.0);
                factor.drop_zeros();
            }
            factor
        };
        let (lower, upper_by_row) = (by_step(steps.lower, &row_step, size), by_step(steps.upper, &column_step, rank));
        let steps_at_most = size + update::most_updates(size);
        let lu = Self {
            row: steps.row,
            column: steps.column,
            row_step,
            column_step,
            pivot: steps.pivot,
            thin_lower: (lower.entries() < THIN * size).then(|| {
                let mut listed = Vec::with_capacity(lower.entries());
                (0..size).for_each(|k| listed.extend(lower.column(k).map(|(i, value)| (i as u32, k as u32, value))));
                listed
            }),
            lower_by_row: lower.transposed(),
            lower,
            upper: upper_by_row.transposed(),
            upper_by_row,
            updates: Updates::new(steps_at_most),
            factor_work: steps.work + 10 * entries + 60 * size,
            update_work: 0,
            sparse: Scattered::new(steps_at_most),
            dense: vec![0.0; steps_at_most],
            _claim: claim,
        };
        Ok((lu, stand_ins))
    }

    fn size(&self) -> usize {
        self.row.len()
    }

    /// The nonzeros of the factors and their updates.
    pub fn entries(&self) -> usize {
        self.size() + self.lower.entries() + self.upper_by_row.entries() + self.updates.entries()
    }
}
