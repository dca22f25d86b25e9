//! Solves with B and Bᵀ: dense ones, and sparse ones whose time follows the nonzeros that they meet.

use super::{Lu, SUM_ROUNDING, THIN};
use crate::linalg::scattered::list_above;
use crate::linalg::{Csc, Scattered};

/// From this fraction of nonzeros in its result, a solve is quicker without tracking them.
const DENSE_RESULT: f64 = 0.25;
/// About this many results make up a density.
const MEMORY: u32 = 10;

/// How full the recent results of one kind of solve have been.
#[derive(Clone, Copy, Default)]
pub struct Density {
    fraction: f64,
    results: u32,
}

impl Lu {
    /// x ← B⁻¹x
    pub fn solve(&mut self, x: &mut [f64]) {
        self.forward(x);
        self.backward(x);
    }

    /// x ← B⁻ᵀx
    pub fn solve_transposed(&mut self, x: &mut [f64]) {
        self.forward_transposed(x, 0);
        self.backward_transposed(x);
    }

    /// x ← B⁻¹x, by the way that suits its density. With `may_enter`, [`Lu::replace`] can follow for this
    /// column. Returns about the operations done.
    pub fn solve_scattered(&mut self, x: &mut Scattered, may_enter: bool, density: &mut Density) -> usize {
        if self.expects_dense(density) {
            x.update_densely(SUM_ROUNDING, |x| {
                self.forward(x);
                if may_enter {
                    list_above(SUM_ROUNDING, &self.dense[..self.pivot.len()], &mut self.updates.spike);
                }
                self.backward(x);
            });
        } else {
            self.solve_sparse(x, may_enter);
        }
        self.account(x, density)
    }

    /// x ← the row of B⁻¹ for this place. Returns about the operations done.
    pub fn inverse_row(&mut self, place: usize, x: &mut Scattered, density: &mut Density) -> usize {
        let step = self.column_step[place] as usize;
        x.clear();
        if self.expects_dense(density) {
            x.update_densely(SUM_ROUNDING, |x| {
                x[place] = 1.0;
                self.forward_transposed(x, step);
                list_above(SUM_ROUNDING, &self.dense[..self.pivot.len()], &mut self.updates.partial_row);
                self.updates.partial_step = step as u32;
                self.backward_transposed(x);
            });
        } else {
            self.solve_transposed_sparse(step, x);
        }
        self.account(x, density)
    }

    /// Before the first result, the length of the rows or columns is all that there is to go by.
    fn expects_dense(&self, density: &Density) -> bool {
        if density.results == 0 { self.entries() > THIN * self.size() } else { density.fraction > DENSE_RESULT }
    }

    fn account(&mut self, result: &Scattered, density: &mut Density) -> usize {
        let (size, marked) = (self.size().max(1), result.marked());
        if !self.expects_dense(density) {
            self.update_work += 2 * self.updates.retired.len() + 3 * self.updates.entries() * marked / size;
        }
        density.results = MEMORY.min(density.results + 1);
        density.fraction += (marked as f64 / size as f64 - density.fraction) / f64::from(density.results);
        size / 8 + marked * (10 + 3 * self.entries() / size)
    }

    /// Through L and the etas, into `dense`.
    fn forward(&mut self, x: &[f64]) {
        let (size, work) = (self.row.len(), &mut self.dense[..]);
        work.iter_mut().zip(&self.row).for_each(|(work, &row)| *work = x[row as usize]);
        match &self.thin_lower {
            Some(entries) => entries.iter().for_each(|&(i, k, value)| work[i as usize] -= value * work[k as usize]),
            None => (0..size).for_each(|k| work[k] -= self.lower_by_row.dot_column(k, work)),
        }
        for (t, &old) in self.updates.retired.iter().enumerate() {
            work[size + t] = std::mem::take(&mut work[old as usize]) - self.updates.etas.dot_column(t, work);
        }
        self.update_work += self.updates.entries();
    }

    /// Through U, out of `dense`.
    fn backward(&mut self, x: &mut [f64]) {
        let (size, work) = (self.row.len(), &mut self.dense[..]);
        for k in (size..self.pivot.len()).rev() {
            work[k] /= self.pivot[k];
            self.upper.add_column(k, -work[k], work);
        }
        for k in (0..size).rev() {
            work[k] = (work[k] - self.upper_by_row.dot_column(k, work)) / self.pivot[k];
        }
        x.iter_mut().zip(&self.column_step).for_each(|(x, &k)| *x = work[k as usize]);
    }

    /// Through Uᵀ, for an x that is zero before the step `first`.
    fn forward_transposed(&mut self, x: &[f64], first: usize) {
        let work = &mut self.dense[..];
        work[..first].fill(0.0);
        for (k, &column) in self.column.iter().enumerate().skip(first) {
            work[k] = (x[column as usize] - self.upper.dot_column(k, work)) / self.pivot[k];
        }
        self.update_work += self.updates.entries();
    }

    fn backward_transposed(&mut self, x: &mut [f64]) {
        let (size, work) = (self.row.len(), &mut self.dense[..]);
        for (t, &old) in self.updates.retired.iter().enumerate().rev() {
            work[old as usize] = work[size + t];
            self.updates.etas.add_column(t, -work[size + t], work);
        }
        match &self.thin_lower {
            Some(entries) => {
                entries.iter().rev().for_each(|&(i, k, value)| work[k as usize] -= value * work[i as usize])
            }
            None => (0..size).rev().for_each(|k| work[k] -= self.lower.dot_column(k, work)),
        }
        x.iter_mut().zip(&self.row_step).for_each(|(x, &k)| *x = work[k as usize]);
    }

    fn solve_sparse(&mut self, x: &mut Scattered, may_enter: bool) {
        let (size, work) = (self.row.len(), &mut self.sparse);
        x.drain(|i, value| work.set(self.row_step[i] as usize, value));
        let mut from = 0;
        while let Some(k) = work.next_from(from) {
            spread(&self.lower, k, work.values()[k], work);
            from = k + 1;
        }
        for (t, &old) in self.updates.retired.iter().enumerate() {
            let value = work.take(old as usize) - self.updates.etas.dot_column(t, work.values());
            if value.abs() > SUM_ROUNDING {
                work.set(size + t, value);
            }
        }
        self.update_work += self.updates.etas.entries();
        if may_enter {
            work.list(SUM_ROUNDING, &mut self.updates.spike);
        }
        let mut end = self.pivot.len();
        while let Some(k) = work.last_before(end) {
            let value = work.take(k) / self.pivot[k];
            if spread(&self.upper, k, value, work) {
                x.set(self.column[k] as usize, value);
            }
            end = k;
        }
    }

    fn solve_transposed_sparse(&mut self, step: usize, x: &mut Scattered) {
        self.sparse.set(step, 1.0);
        self.sweep_rows_of_upper(step);
        let (size, work) = (self.row.len(), &mut self.sparse);
        for (t, &old) in self.updates.retired.iter().enumerate().rev() {
            let value = work.take(size + t);
            if spread(&self.updates.etas, t, value, work) {
                work.set(old as usize, value);
            }
        }
        let mut end = size;
        while let Some(k) = work.last_before(end) {
            let value = work.take(k);
            if spread(&self.lower_by_row, k, value, work) {
                x.set(self.row[k] as usize, value);
            }
            end = k;
        }
    }

    /// Takes `sparse`, which is the unit vector of this step, through Uᵀ; and keeps a list of the result.
    pub(super) fn sweep_rows_of_upper(&mut self, step: usize) {
        let (size, work, mut from) = (self.row.len(), &mut self.sparse, step);
        self.updates.partial_step = step as u32;
        self.updates.partial_row.clear();
        while let Some(k) = work.next_from(from) {
            let value = work.take(k) / self.pivot[k];
            if value.abs() > SUM_ROUNDING {
                work.set(k, value);
                self.updates.partial_row.push((k as u32, value));
                self.updates.in_row(k).for_each(|(later, entry)| work.add(later, -entry * value));
                if k < size {
                    spread(&self.upper_by_row, k, value, work);
                }
            }
            from = k + 1;
        }
    }
}

/// Takes `value` times column k of the factor from x. False if that is negligible.
#[inline(always)]
fn spread(factor: &Csc, k: usize, value: f64, x: &mut Scattered) -> bool {
    if value.abs() > SUM_ROUNDING {
        factor.column(k).for_each(|(i, entry)| x.add(i, -entry * value));
    }
    value.abs() > SUM_ROUNDING
}
