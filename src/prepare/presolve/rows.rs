//! Rules that start from a row: empty, singleton, redundant, forcing, and doubleton equations.

use super::numbers::{CANCELLATION, DATA_ERROR, FEASIBLE, exceeds, times};
use super::postsolve::Step;
use super::vectors::Entry;
use super::work::{NoOptimum, Outcome, Work};

/// The smallest ratio of a doubleton's pivot to its other entry: a smaller one magnifies errors.
const DOUBLETON_PIVOT: f64 = 1e-3;

impl Work<'_> {
    pub fn examine_row(&mut self, i: usize) -> Outcome {
        let (least, most) = self.fresh_activity(i).interval();
        let (lower, upper) = self.row_bounds[i];
        let noise = 4.0 * CANCELLATION * self.shifted[i];
        if exceeds(least - noise, upper, FEASIBLE) || exceeds(lower, most + noise, FEASIBLE) {
            return Err(NoOptimum);
        }
        let binds = |activity: f64, bound: f64| bound.is_finite() && exceeds(activity, bound, DATA_ERROR);
        let (lower_binds, upper_binds) = (binds(-least, -lower), binds(most, upper));
        match *self.rows.stored(i) {
            [] => self.remove_row(i),
            _ if !lower_binds && !upper_binds => self.remove_row(i),
            [Entry { index, .. }] if self.is_in_cone[index as usize] => {}
            [Entry { index, value }] => {
                self.tighten(index as usize, times(1.0 / value, (lower, upper)), i, value);
                self.remove_row(i);
            }
            _ if upper.is_finite() && !exceeds(upper, least, DATA_ERROR) => self.force(i, true),
            _ if lower.is_finite() && !exceeds(most, lower, DATA_ERROR) => self.force(i, false),
            [_, _] if lower == upper => self.eliminate_doubleton(i, |_| true),
            _ if lower == upper => {}
            _ => {
                self.row_bounds[i] = (
                    if lower_binds { lower } else { f64::NEG_INFINITY },
                    if upper_binds { upper } else { f64::INFINITY },
                )
            }
        }
        if self.rows.alive[i] {
            self.rows.stored(i).iter().for_each(|entry| self.columns.touch(entry.index as usize));
        }
        Ok(())
    }

    /// Narrows the bounds of column j to an interval that row i implies; a is their entry.
    fn tighten(&mut self, j: usize, implied: (f64, f64), i: usize, a: f64) {
        let (lower, upper) = self.bounds[j];
        let (from_lower, from_upper) = (implied.0 > lower, implied.1 < upper);
        if from_lower || from_upper {
            let entries = self.save_row(i);
            self.journal.steps.push(Step::Bound {
                row: i as u32,
                column: j as u32,
                a,
                lower: from_lower,
                upper: from_upper,
                bounds: (lower, upper),
                entries,
            });
            self.set_bounds(j, (implied.0.max(lower).min(upper), implied.1.min(upper).max(lower)));
        }
    }

    /// Row i can be met only with every column at the bound that makes it least, or most.
    fn force(&mut self, i: usize, at_least: bool) {
        if self.row(i).any(|(j, _)| self.is_in_cone[j]) {
            return;
        }
        let entries = self.save_row(i);
        self.journal.steps.push(Step::Forcing { row: i as u32, at_least, entries });
        self.remove_row(i);
        for p in entries.range() {
            let Entry { index, value } = self.journal.saved[p];
            let (lower, upper) = self.bounds[index as usize];
            self.fix(index as usize, if (value > 0.0) == at_least { lower } else { upper });
        }
    }

    /// In a·x + b·x' = r, the bounds of x pass to x', and x is then free to be substituted.
    pub fn eliminate_doubleton(&mut self, i: usize, may_go: impl Fn(usize) -> bool) {
        self.rows.compact(i, &self.columns);
        let [first, second] = *self.rows.stored(i) else { return };
        let usable = |&(gone, kept): &(Entry, Entry)| {
            may_go(gone.index as usize)
                && self.is_linear(gone.index as usize)
                && gone.value.abs() >= DOUBLETON_PIVOT * kept.value.abs()
                && !(self.is_in_cone[kept.index as usize]
                    && self.passed_on(i, gone, kept) != self.bounds[kept.index as usize])
        };
        let choice = [(first, second), (second, first)]
            .into_iter()
            .filter(usable)
            .min_by_key(|pair| self.columns.count[pair.0.index as usize]);
        let Some((gone, kept)) = choice else { return };
        let j = gone.index as usize;
        if !self.afford(self.substitution_work(i, j)) {
            return self.rows.touch(i);
        } else if !self.is_stable(i, j, gone.value) {
            return;
        }
        self.tighten(kept.index as usize, self.passed_on(i, gone, kept), i, kept.value);
        self.substitute(i, j, gone.value);
    }

    /// The bounds of the column that is kept, once it has those of the other.
    fn passed_on(&self, i: usize, gone: Entry, kept: Entry) -> (f64, f64) {
        let ((least, most), rhs) = (times(gone.value, self.bounds[gone.index as usize]), self.row_bounds[i].0);
        let (implied, own) = (times(1.0 / kept.value, (rhs - most, rhs - least)), self.bounds[kept.index as usize]);
        (implied.0.max(own.0), implied.1.min(own.1))
    }
}
