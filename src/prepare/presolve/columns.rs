//! Rules that start from a column: fixed, empty, one-way, singleton and dominated columns.

use super::locks::Locks;
use super::numbers::{DATA_ERROR, FEASIBLE, exceeds, times};
use super::postsolve::Step;
use super::work::{NoOptimum, Outcome, Work};
use crate::linalg::rounding::POINT_ROUNDING;
use crate::model::clamp;

/// A singleton is taken for a slack only if its entry is at least this fraction of its row's largest:
/// its value is found by dividing the row's error by that entry.
const SLACK_PIVOT: f64 = 1e-5;

/// The signs that a row's dual can have.
fn dual_signs((lower, upper): (f64, f64)) -> (f64, f64) {
    (if upper.is_finite() { f64::NEG_INFINITY } else { 0.0 }, if lower.is_finite() { f64::INFINITY } else { 0.0 })
}

impl Work<'_> {
    pub fn examine_column(&mut self, j: usize) -> Outcome {
        let (lower, upper) = self.bounds[j];
        if !exceeds(upper, lower, POINT_ROUNDING) && (upper - lower).is_finite() {
            self.fix(j, lower);
            return Ok(());
        } else if !self.is_linear(j) {
            return Ok(());
        }
        self.columns.compact(j, &self.rows);
        // Moving the column one way may hurt neither the objective nor any row.
        let [falling, rising] = self.locks(j);
        let (may_fall, may_rise) = (falling == Locks::None, rising == Locks::None);
        let target = if may_fall { lower } else { upper };
        match (may_fall, may_rise) {
            (true, true) => self.fix(j, clamp(0.0, lower, upper)),
            (true, _) | (_, true) if target.is_finite() => {
                if self.cost[j] != 0.0 || self.is_near(j, target) {
                    self.fix(j, target);
                }
            }
            (true, _) | (_, true) if self.cost[j].abs() > FEASIBLE => return Err(NoOptimum),
            (true, _) | (_, true) => self.release_rows(j, if may_rise { 1.0 } else { -1.0 }),
            _ if self.columns.count[j] == 1 => self.absorb_singleton(j),
            _ => self.substitute_if_implied_free(j),
        }
        for (locks, direction) in [(falling, -1.0), (rising, 1.0)] {
            if let (Locks::One(entry), true) = (locks, self.columns.alive[j]) {
                self.tighten_only_lock(j, entry, direction);
            }
        }
        Ok(())
    }

    /// Column j can go without end, at no cost, in a direction that eases all its rows.
    fn release_rows(&mut self, j: usize, direction: f64) {
        if self.cost[j] != 0.0 {
            return;
        }
        let (lower, upper) = self.bounds[j];
        for (i, a) in self.column(j).collect::<Vec<_>>() {
            let (row_lower, row_upper) = self.row_bounds[i];
            let (side, entries) = (if row_lower.is_finite() { row_lower } else { row_upper }, self.save_row(i));
            // A row that has just lost both its bounds asks nothing of the column.
            if side.is_finite() {
                self.journal.steps.push(Step::Released {
                    row: i as u32,
                    column: j as u32,
                    a,
                    side,
                    direction,
                    entries,
                });
            }
            self.remove_row(i);
        }
        self.fix(j, clamp(0.0, lower, upper));
    }

    /// A singleton in an equation, or one without a cost, is a slack: it only widens its row.
    /// If it was free by implication, the row is then redundant.
    pub fn absorb_singleton(&mut self, j: usize) {
        let Some((i, a)) = self.column(j).next() else { return };
        let is_slack = self.is_equation(i) || self.cost[j] == 0.0;
        if !is_slack
            || !self.afford(self.rows.stored(i).len())
            || self.row(i).any(|(_, other)| a.abs() < SLACK_PIVOT * other.abs())
            || !self.costs_bear(i, self.cost[j] / a)
        {
            return;
        }
        let (dual, row_bounds, bounds) = (self.cost[j] / a, self.row_bounds[i], self.bounds[j]);
        self.subtract_from_cost(i, dual);
        self.remove_column(j);
        let entries = self.save_row(i);
        self.journal.steps.push(Step::Slack { row: i as u32, column: j as u32, a, dual, row_bounds, bounds, entries });
        let (least, most) = times(a, bounds);
        self.shifted[i] += (a * clamp(0.0, bounds.0, bounds.1)).abs();
        self.row_bounds[i] = (row_bounds.0 - most, row_bounds.1 - least);
    }

    /// Whether the rows of column j imply its lower bound, and its upper.
    pub fn implied_bounds(&mut self, j: usize) -> (bool, bool) {
        let (lower, upper) = self.bounds[j];
        let mut implied = (lower.is_infinite(), upper.is_infinite());
        for p in 0..self.columns.stored(j).len() {
            let entry = self.columns.stored(j)[p];
            if implied == (true, true) {
                break;
            } else if self.rows.alive[entry.index as usize] {
                let (least, most) = self.implied_by_row(entry.index as usize, j, entry.value);
                implied.0 |= least.is_finite() && !exceeds(lower, least, DATA_ERROR);
                implied.1 |= most.is_finite() && !exceeds(most, upper, DATA_ERROR);
            }
        }
        implied
    }

    /// A singleton without an upper bound has zⱼ ≥ 0, which bounds its row's dual; likewise for a
    /// lower bound. From such bounds, a reduced cost or a dual may have a known sign.
    pub fn fix_dominated(&mut self) -> Outcome {
        let mut duals: Vec<(f64, f64)> = self.row_bounds.iter().map(|&bounds| dual_signs(bounds)).collect();
        let mut any = false;
        for j in 0..self.cost.len() {
            if !self.columns.alive[j] || self.columns.count[j] != 1 || !self.is_linear(j) {
                continue;
            }
            let Some((i, a)) = self.column(j).next() else { continue };
            // A bound that the row implies need not hold a dual, but only one column of a row can
            // claim that: two could each be implied by way of the other.
            let alone = duals[i] == dual_signs(self.row_bounds[i]) && self.implied_bounds(j) == (true, true);
            let (lower, upper) = if alone { (f64::NEG_INFINITY, f64::INFINITY) } else { self.bounds[j] };
            let product = (
                if lower.is_finite() { f64::NEG_INFINITY } else { self.cost[j] },
                if upper.is_finite() { f64::INFINITY } else { self.cost[j] },
            );
            let (least, most) = times(1.0 / a, product);
            if alone && !self.is_equation(i) && self.costs_bear(i, least) && self.tighten_row_for(i, least) {
                self.substitute(i, j, a);
            } else if !alone {
                duals[i] = (duals[i].0.max(least), duals[i].1.min(most));
                any = true;
            }
        }
        if !any {
            return Ok(());
        }
        for j in 0..self.cost.len() {
            if self.columns.alive[j] && self.is_linear(j) {
                self.fix_by_reduced_cost(j, &duals)?;
            }
        }
        for (i, &(least, most)) in duals.iter().enumerate() {
            if self.rows.alive[i] && !self.is_equation(i) && !exceeds(least, most, FEASIBLE) {
                self.tighten_row_for(i, clamp(0.0, least, most));
            }
        }
        Ok(())
    }

    /// Makes row i an equation at the side that a nonzero `dual` holds it to.
    fn tighten_row_for(&mut self, i: usize, dual: f64) -> bool {
        let side = if dual > 0.0 { self.row_bounds[i].0 } else { self.row_bounds[i].1 };
        let holds = dual.abs() > FEASIBLE && side.is_finite();
        if holds {
            self.row_bounds[i] = (side, side);
            self.rows.touch(i);
            self.changes += 1;
        }
        holds
    }

    fn fix_by_reduced_cost(&mut self, j: usize, duals: &[(f64, f64)]) -> Outcome {
        let (mut least, mut most) = (0.0, 0.0);
        for (i, a) in self.column(j) {
            let term = times(a, duals[i]);
            (least, most) = (least + term.0, most + term.1);
            if least.is_infinite() && most.is_infinite() {
                return Ok(());
            }
        }
        // A singleton must not be fixed by the very bound that it gave.
        let dominates = |a: f64, b: f64| if self.columns.count[j] == 1 { exceeds(a, b, FEASIBLE) } else { a >= b };
        let (lower, upper) = self.bounds[j];
        if lower.is_finite() && dominates(self.cost[j], most) && (self.cost[j] > most || self.is_near(j, lower)) {
            self.fix(j, lower);
        } else if upper.is_finite()
            && dominates(least, self.cost[j])
            && (least > self.cost[j] || self.is_near(j, upper))
        {
            self.fix(j, upper);
        } else if exceeds(self.cost[j], most, FEASIBLE) || exceeds(least, self.cost[j], FEASIBLE) {
            return Err(NoOptimum);
        }
        Ok(())
    }
}
