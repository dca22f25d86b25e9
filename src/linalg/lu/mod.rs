//! Sparse PBQ = LU, kept up to date in product form as columns are replaced.

mod dense;
mod elimination;

use super::memory::Claim;
use super::{Control, Csc, Halt, NONE, Scattered, vector};

/// An entry of a sparse solution below this is noise, and is not spread further.
const NEGLIGIBLE: f64 = 1e-14;

/// From this share of nonzeros in its result, a solve is quicker without tracking them.
const DENSE_RESULT: f64 = 0.3;

pub struct Lu {
    /// The row and the column of each step, and the step of each row and column.
    row: Vec<u32>,
    column: Vec<u32>,
    row_step: Vec<u32>,
    column_step: Vec<u32>,
    pivot: Vec<f64>,
    /// The factors without their diagonals, numbered by step, each by column and by row.
    lower: Csc,
    lower_by_row: Csc,
    upper: Csc,
    upper_by_row: Csc,
    /// Each update is B ← BE, where E is the identity but for one column: its place and pivot
    /// are here, and its other entries in `etas`.
    updates: Vec<(u32, f64)>,
    etas: Csc,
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
    pub fn new(matrix: &Csc, threshold: f64, control: &Control) -> Result<(Self, Vec<(usize, usize)>), Halt> {
        let size = matrix.rows;
        let mut steps = elimination::eliminate(matrix, threshold, control)?;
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
        let claim = control.memory.claim(36 * entries + 100 * size, "the LU factors")?;
        let (row_step, column_step) = (vector::inverse(&steps.row), vector::inverse(&steps.column));
        let by_step = |mut factor: Csc, step: &[u32], known: usize| {
            for (index, value) in factor.index.iter_mut().zip(&mut factor.value) {
                *index = step[*index as usize];
                *value = if (*index as usize) < known { *value } else { 0.0 };
            }
            factor.rows = size;
            factor.start.resize(size + 1, factor.entries());
            factor.drop_zeros();
            factor
        };
        let (lower, upper_by_row) = (by_step(steps.lower, &row_step, size), by_step(steps.upper, &column_step, rank));
        let lu = Self {
            row: steps.row,
            column: steps.column,
            row_step,
            column_step,
            pivot: steps.pivot,
            lower_by_row: lower.transposed(),
            lower,
            upper: upper_by_row.transposed(),
            upper_by_row,
            updates: Vec::new(),
            etas: Csc::zero(size, 0),
            factor_work: steps.work + 10 * entries + 60 * size,
            update_work: 0,
            sparse: Scattered::new(size),
            dense: vec![0.0; size],
            _claim: claim,
        };
        Ok((lu, stand_ins))
    }

    /// The nonzeros of the factors and their updates.
    pub fn entries(&self) -> usize {
        self.pivot.len() + self.lower.entries() + self.upper.entries() + self.etas.entries()
    }

    /// x ← B⁻¹x, or B⁻ᵀx, by the sparse or the dense way as the `density` of recent results
    /// suggests. Updates that, and returns about the operations done.
    pub fn solve_scattered(&mut self, x: &mut Scattered, transposed: bool, density: &mut f64) -> usize {
        match (*density > DENSE_RESULT, transposed) {
            (false, false) => self.solve_sparse(x),
            (false, true) => self.solve_transposed_sparse(x),
            (true, false) => x.update_densely(NEGLIGIBLE, |x| self.solve(x)),
            (true, true) => x.update_densely(NEGLIGIBLE, |x| self.solve_transposed(x)),
        }
        let (size, marked) = (self.pivot.len().max(1), x.marked());
        *density += 0.1 * (marked as f64 / size as f64 - *density);
        size / 8 + marked * (10 + 3 * self.entries() / size)
    }

    pub fn is_fresh(&self) -> bool {
        self.updates.is_empty()
    }

    /// Whether the updates, with `coming` more dense solves, cost more than a new factorization.
    /// They also lose accuracy as they pile up, and take memory.
    pub fn is_worn(&self, coming: usize) -> bool {
        const MOST_UPDATES: usize = 1000;
        let (in_updates, in_factors) = (self.etas.entries(), self.entries() - self.etas.entries());
        self.update_work + coming * in_updates > self.factor_work
            || self.updates.len() >= MOST_UPDATES
            || in_updates > 2 * in_factors + 20 * self.pivot.len()
    }

    /// Replaces a column of B by the one whose solution is `solved`.
    pub fn replace(&mut self, place: usize, solved: &Scattered) {
        self.updates.push((place as u32, solved.values()[place]));
        self.etas.push_column(solved.entries().filter(|entry| entry.0 != place && entry.1.abs() > NEGLIGIBLE));
    }

    /// x ← B⁻¹x
    pub fn solve(&mut self, x: &mut [f64]) {
        let work = &mut self.dense[..];
        for (k, &row) in self.row.iter().enumerate() {
            work[k] = x[row as usize] - self.lower_by_row.dot_column(k, work);
        }
        for (k, &column) in self.column.iter().enumerate().rev() {
            work[k] = (work[k] - self.upper_by_row.dot_column(k, work)) / self.pivot[k];
            x[column as usize] = work[k];
        }
        for (k, &(place, pivot)) in self.updates.iter().enumerate() {
            x[place as usize] /= pivot;
            self.etas.add_column(k, -x[place as usize], x);
        }
        self.update_work += self.etas.entries();
    }

    /// x ← B⁻ᵀx
    pub fn solve_transposed(&mut self, x: &mut [f64]) {
        for (k, &(place, pivot)) in self.updates.iter().enumerate().rev() {
            x[place as usize] = (x[place as usize] - self.etas.dot_column(k, x)) / pivot;
        }
        let work = &mut self.dense[..];
        for (k, &column) in self.column.iter().enumerate() {
            work[k] = (x[column as usize] - self.upper.dot_column(k, work)) / self.pivot[k];
        }
        for (k, &row) in self.row.iter().enumerate().rev() {
            work[k] -= self.lower.dot_column(k, work);
            x[row as usize] = work[k];
        }
        self.update_work += self.etas.entries();
    }

    /// x ← B⁻¹x, in time that follows the nonzeros met.
    fn solve_sparse(&mut self, x: &mut Scattered) {
        x.drain(|i, value| self.sparse.set(self.row_step[i] as usize, value));
        sweep_down(&self.lower, None, &mut self.sparse);
        sweep_up(&self.upper, Some(&self.pivot), &mut self.sparse);
        self.sparse.drain(|k, value| x.set(self.column[k] as usize, value));
        for (k, &(place, pivot)) in self.updates.iter().enumerate() {
            if x.values()[place as usize] != 0.0 {
                eliminate(&self.etas, k, place as usize, Some(pivot), x);
                self.update_work += self.etas.length(k);
            }
        }
        self.update_work += self.updates.len();
    }

    /// x ← B⁻ᵀx, likewise.
    fn solve_transposed_sparse(&mut self, x: &mut Scattered) {
        for (k, &(place, pivot)) in self.updates.iter().enumerate().rev() {
            let (old, place) = (x.values()[place as usize], place as usize);
            let new = (old - self.etas.dot_column(k, x.values())) / pivot;
            if new != old {
                x.set(place, new);
            }
        }
        self.update_work += self.etas.entries() + 4 * self.updates.len();
        x.drain(|j, value| self.sparse.set(self.column_step[j] as usize, value));
        sweep_down(&self.upper_by_row, Some(&self.pivot), &mut self.sparse);
        sweep_up(&self.lower_by_row, None, &mut self.sparse);
        self.sparse.drain(|k, value| x.set(self.row[k] as usize, value));
    }
}

/// Settles x at `place`, and takes its multiple of column k from the rest.
#[inline(always)]
fn eliminate(factor: &Csc, k: usize, place: usize, pivot: Option<f64>, x: &mut Scattered) {
    let value = pivot.map_or(x.values()[place], |pivot| x.values()[place] / pivot);
    if value.abs() > NEGLIGIBLE {
        x.set(place, value);
        factor.column(k).for_each(|(i, entry)| x.add(i, -entry * value));
    } else {
        x.set(place, 0.0);
    }
}

fn sweep_down(factor: &Csc, pivots: Option<&[f64]>, x: &mut Scattered) {
    let mut from = 0;
    while let Some(k) = x.next_from(from) {
        eliminate(factor, k, k, pivots.map(|pivots| pivots[k]), x);
        from = k + 1;
    }
}

fn sweep_up(factor: &Csc, pivots: Option<&[f64]>, x: &mut Scattered) {
    let mut end = factor.columns();
    while let Some(k) = x.last_before(end) {
        eliminate(factor, k, k, pivots.map(|pivots| pivots[k]), x);
        end = k;
    }
}
