//! Cancels entries of a row by a multiple of an equation that it nearly repeats (Gondzio).

use super::numbers::difference;
use super::postsolve::Step;
use super::work::Work;

/// The entries that a row must lose, which is also the least length of the equation.
const LEAST_GAIN: u32 = 8;
/// The multiple is within this factor of one.
const MULTIPLE: f64 = 1e3;

impl Work<'_> {
    pub fn sparsify(&mut self) {
        let mut equation = vec![0.0; self.cost.len()];
        for i in 0..self.row_bounds.len() {
            if !self.rows.alive[i] || self.rows.count[i] < LEAST_GAIN || !self.is_equation(i) {
                continue;
            }
            // A row that repeats the equation meets even its shortest column, but for a slack.
            let shared = self.row(i).filter(|entry| self.columns.count[entry.0] > 1);
            let Some((j, pivot)) = shared.min_by_key(|entry| self.columns.count[entry.0]) else { continue };
            let length = self.rows.count[i];
            let is_long = |entry: &(usize, f64)| entry.0 != i && self.rows.count[entry.0] + 1 >= length;
            let targets: Vec<(usize, f64)> = self.column(j).filter(is_long).collect();
            let work: usize = targets.iter().map(|target| self.rows.stored(target.0).len()).sum();
            if work == 0 || work > self.allowance {
                continue;
            }
            self.allowance -= work;
            self.row(i).for_each(|(k, a)| equation[k] = a);
            for (target, multiple) in targets.into_iter().map(|(target, entry)| (target, entry / pivot)) {
                let mut shared = self.row(target).filter(|entry| equation[entry.0] != 0.0);
                let cancelled = shared
                    .try_fold(0, |count, (k, a)| (difference(a, multiple * equation[k]) == 0.0).then_some(count + 1));
                drop(shared);
                if cancelled.is_some_and(|count| count + 1 >= length && 2 * count >= length + LEAST_GAIN)
                    && (1.0 / MULTIPLE..=MULTIPLE).contains(&multiple.abs())
                    && self.afford(self.substitution_work(i, j))
                {
                    self.subtract_equation(target, multiple, i);
                }
            }
            self.row(i).for_each(|(k, _)| equation[k] = 0.0);
        }
    }

    fn subtract_equation(&mut self, target: usize, multiple: f64, i: usize) {
        self.journal.steps.push(Step::Cancelled { row: target as u32, equation: i as u32, multiple });
        self.shifted[target] += multiple.abs() * self.shifted[i];
        self.shift_row(target, multiple * self.row_bounds[i].0);
        for (k, a) in self.row(i).collect::<Vec<_>>() {
            self.subtract_from_entry(target, k, multiple * a);
            self.columns.touch(k);
        }
        self.disturb(target);
        self.changes += 1;
    }
}
