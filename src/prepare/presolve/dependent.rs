//! Equations that others imply, as in a small network or a total beside its parts.
//!
//! They have a y with Aᵀy = 0. A column that meets one equation makes its multiplier zero, and one that meets two ties
//! their multipliers together. That finds y in linear time. Any other dependence is left to the regularization of the
//! pivots, which costs less than an elimination would.

use super::numbers::CANCELLATION;
use super::work::Work;
use crate::linalg::rounding::SUM_ROUNDING;

/// One row less saves nothing in a larger group, and it slows the first-order steps: a network without one of its nodes
/// has a far smaller least singular value than the least positive one before.
const LARGEST_GROUP: usize = 30;

impl Work<'_> {
    pub fn remove_dependent_equations(&mut self) {
        let (mut is_open, meetings) = self.possibly_dependent();
        if !meetings.contains(&2) {
            return;
        }
        let (mut y, mut sums) = (vec![0.0; is_open.len()], vec![(0.0, 0.0); meetings.len()]);
        let mut tied = Vec::new();
        for first in 0..is_open.len() {
            if !std::mem::take(&mut is_open[first]) {
                continue;
            }
            tied.clear();
            tied.push(first);
            y[first] = 1.0;
            let mut next = 0;
            while let Some(&i) = tied.get(next) {
                next += 1;
                for (j, a) in self.row(i) {
                    let (term, is_new) = (y[i] * a, sums[j].1 == 0.0);
                    sums[j] = (sums[j].0 + term, sums[j].1 + f64::abs(term));
                    let other = (is_new && meetings[j] == 2).then(|| self.column(j).find(|entry| is_open[entry.0]));
                    if let Some((other, entry)) = other.flatten() {
                        (y[other], is_open[other]) = (-term / entry, false);
                        tied.push(other);
                    }
                }
            }
            let mut cancels = true;
            for (j, _) in tied.iter().flat_map(|&i| self.row(i)) {
                let (sum, terms) = std::mem::take(&mut sums[j]);
                cancels &= sum.abs() <= SUM_ROUNDING * terms && terms.is_finite();
            }
            if let Some(implied) =
                (cancels && tied.len() <= LARGEST_GROUP).then(|| self.implied_among(&tied, &y)).flatten()
            {
                self.remove_row(implied);
            }
        }
    }

    /// The equations that are left when each one that has a column to itself goes, and how many of them each column meets.
    fn possibly_dependent(&self) -> (Vec<bool>, Vec<u32>) {
        let mut is_open: Vec<bool> =
            (0..self.row_bounds.len()).map(|i| self.rows.alive[i] && self.is_equation(i)).collect();
        let mut meetings = vec![0; self.cost.len()];
        (0..is_open.len()).filter(|&i| is_open[i]).for_each(|i| self.row(i).for_each(|(j, _)| meetings[j] += 1));
        let mut alone: Vec<usize> = (0..meetings.len()).filter(|&j| meetings[j] == 1).collect();
        while let Some(j) = alone.pop() {
            let row = (meetings[j] == 1).then(|| self.column(j).find(|entry| is_open[entry.0]));
            let Some((i, _)) = row.flatten() else { continue };
            is_open[i] = false;
            for (k, _) in self.row(i) {
                meetings[k] -= 1;
                alone.extend((meetings[k] == 1).then_some(k));
            }
        }
        (is_open, meetings)
    }

    /// The row to drop gathers the errors of all the others, so it is one with the largest multiplier. There is none
    /// unless the right-hand sides agree to their last digit: a slight conflict is best spread over all the rows.
    fn implied_among(&self, rows: &[usize], y: &[f64]) -> Option<usize> {
        let terms = rows.iter().map(|&i| y[i] * self.row_bounds[i].0);
        let size = |i: &&usize| (y[**i].abs().to_bits(), self.rows.count[**i]);
        let implied = *rows.iter().max_by_key(size)?;
        let allowed = CANCELLATION * y[implied].abs() * (1.0 + self.row_bounds[implied].0.abs());
        (terms.sum::<f64>().abs() <= allowed).then_some(implied)
    }
}
