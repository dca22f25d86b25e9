//! Eliminating a free column through one of its equations.

use super::numbers::difference;
use super::postsolve::Step;
use super::vectors::Entry;
use super::work::{GROWTH, Work};

/// The smallest ratio of a pivot to the largest entry of its row, and of its column.
const PIVOT: f64 = 1e-2;
/// Longer columns would seldom go without adding to the entries of A.
const LONGEST_COLUMN: u32 = 6;
/// The entries that A may gain for a row and a column less.
const MOST_FILL: i64 = 4;
/// What is left of an entry after a cancellation to this fraction is mostly the rounding of the data.
const CANCELLED: f64 = 1e-7;

impl Work<'_> {
    /// A column whose rows imply its bounds is as good as free.
    pub fn substitute_if_implied_free(&mut self, j: usize) {
        let length = self.columns.count[j];
        if length > LONGEST_COLUMN {
            return;
        }
        let largest = self.column(j).fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));

        let is_candidate = |&(i, a): &(usize, f64)| {
            let (row, column) = (i64::from(self.rows.count[i]), i64::from(length));
            let fill = (row - 1) * (column - 1) - (row + column - 1);
            self.is_equation(i) && fill <= MOST_FILL && a.abs() >= PIVOT * largest
        };
        let Some((i, a)) = self.column(j).filter(is_candidate).min_by_key(|entry| self.rows.count[entry.0]) else {
            return;
        };
        if self.implied_bounds(j) == (true, true)
            && self.afford(self.substitution_work(i, j))
            && self.row(i).all(|(_, other)| a.abs() >= PIVOT * other.abs())
            && self.is_stable(i, j, a)
        {
            self.substitute(i, j, a);
        }
    }

    /// About the entries that [`Work::substitute`] scans.
    pub fn substitution_work(&self, i: usize, j: usize) -> usize {
        let columns: usize =
            self.rows.stored(i).iter().map(|entry| self.columns.stored(entry.index as usize).len()).sum();
        (columns * self.columns.count[j] as usize) / 4
    }

    /// Whether substituting keeps the numbers as they are: none grows far past the others, and none
    /// nearly cancels. Such a remainder would set its row's scale, or imply a bound of 1e13.
    pub fn is_stable(&self, i: usize, j: usize, a: f64) -> bool {
        let bears = |target: usize, k: usize, amount: f64| {
            let left = self.entry(target, k).map_or(amount, |entry| difference(entry, amount)).abs();
            left <= GROWTH * self.row_size[target] && (left == 0.0 || left > CANCELLED * amount.abs())
        };
        let others = || self.row(i).filter(|entry| entry.0 != j);
        let mut targets = self.column(j).filter(|entry| entry.0 != i);
        self.costs_bear(i, self.cost[j] / a)
            && targets.all(|(target, value)| others().all(|(k, other)| bears(target, k, value / a * other)))
    }

    /// Replaces xⱼ everywhere by (r − Σ aᵢₖxₖ)/a from the equation i, and removes both.
    pub fn substitute(&mut self, i: usize, j: usize, a: f64) {
        let (rhs, cost) = (self.row_bounds[i].0, self.cost[j]);
        self.subtract_from_cost(i, cost / a);
        self.remove_row(i);
        self.remove_column(j);
        let (row_entries, column_entries) = (self.save_row(i), self.save_column(j));
        self.journal.steps.push(Step::Substituted {
            row: i as u32,
            column: j as u32,
            a,
            rhs,
            cost,
            row_entries,
            column_entries,
        });
        for p in column_entries.range() {
            let Entry { index, value } = self.journal.saved[p];
            let (target, multiple) = (index as usize, value / a);
            self.shifted[target] += multiple.abs() * self.shifted[i];
            self.shift_row(target, multiple * rhs);
            for p in row_entries.range() {
                let Entry { index, value } = self.journal.saved[p];
                self.subtract_from_entry(target, index as usize, multiple * value);
            }
        }
    }

    fn entry(&self, i: usize, j: usize) -> Option<f64> {
        let (row, column) = (self.rows.stored(i), self.columns.stored(j));
        let (shorter, index) = if row.len() < column.len() { (row, j) } else { (column, i) };
        shorter.iter().find(|entry| entry.index as usize == index).map(|entry| entry.value)
    }

    pub fn subtract_from_entry(&mut self, i: usize, j: usize, amount: f64) {
        match self.entry(i, j) {
            Some(entry) => {
                let value = difference(entry, amount);
                self.rows.change(i, j, value);
                self.columns.change(j, i, value);
            }
            None => {
                self.rows.insert(i, j, -amount);
                self.columns.insert(j, i, -amount);
            }
        }
    }
}
