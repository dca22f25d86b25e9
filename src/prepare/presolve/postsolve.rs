//! The journal of reductions, and how each is undone.
//!
//! Each step turns a primal-dual point of the problem after it into one of the problem before it,
//! with no larger residuals or gap. No step needs a basis, so an interior point will do.

use super::numbers::times;
use super::vectors::Entry;
use crate::model::{Point, clamp};

/// Entries in [`Journal::saved`]: a row or column as it was when a step was taken.
#[derive(Clone, Copy)]
pub struct Saved {
    start: u32,
    end: u32,
}

impl Saved {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A removed row that has no step was redundant, and its dual is zero.
pub enum Step {
    Fixed {
        column: u32,
        value: f64,
        cost: f64,
        entries: Saved,
        curvature: Saved,
    },
    /// The row gave the column a tighter lower or upper bound; a is their entry.
    Bound {
        row: u32,
        column: u32,
        a: f64,
        lower: bool,
        upper: bool,
        /// The column's bounds before that.
        bounds: (f64, f64),
        entries: Saved,
    },
    /// The row fixed its columns where it is least, or most.
    Forcing {
        row: u32,
        at_least: bool,
        entries: Saved,
    },
    /// The row was dropped because the column can move in `direction` until `side` is met.
    Released {
        row: u32,
        column: u32,
        a: f64,
        side: f64,
        direction: f64,
        entries: Saved,
    },
    /// The singleton became part of its row's range, and `dual` times the row left the objective.
    Slack {
        row: u32,
        column: u32,
        a: f64,
        dual: f64,
        row_bounds: (f64, f64),
        bounds: (f64, f64),
        entries: Saved,
    },
    Substituted {
        row: u32,
        column: u32,
        a: f64,
        rhs: f64,
        cost: f64,
        row_entries: Saved,
        column_entries: Saved,
    },
    /// So many times the equation have been taken from the row.
    Cancelled {
        row: u32,
        equation: u32,
        multiple: f64,
    },
    /// `other` = ratio · `kept`; the flags say which bounds of `kept` now come from `other`.
    TwinRows {
        kept: u32,
        other: u32,
        ratio: f64,
        lower: bool,
        upper: bool,
    },
    /// `kept` now stands for itself plus ratio · `other`.
    TwinColumns {
        kept: u32,
        other: u32,
        ratio: f64,
        kept_bounds: (f64, f64),
        other_bounds: (f64, f64),
    },
}

#[derive(Default)]
pub struct Journal {
    pub steps: Vec<Step>,
    pub saved: Vec<Entry>,
}

impl Journal {
    pub fn save(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> Saved {
        let start = self.saved.len() as u32;
        self.saved.extend(entries.map(|(index, value)| Entry { index: index as u32, value }));
        Saved { start, end: self.saved.len() as u32 }
    }

    pub fn entries(&self, saved: Saved) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.saved[saved.range()].iter().map(|entry| (entry.index as usize, entry.value))
    }

    pub fn dot(&self, saved: Saved, vector: &[f64]) -> f64 {
        self.entries(saved).map(|(index, value)| value * vector[index]).sum()
    }

    /// Raises the dual of a row, and lowers the reduced costs of its columns to match.
    fn raise_dual(&self, point: &mut Point, row: u32, entries: Saved, amount: f64) {
        point.y[row as usize] += amount;
        self.entries(entries).for_each(|(j, a)| point.z[j] -= a * amount);
    }

    /// Fills in the removed rows and columns of a point that has the original size.
    pub fn undo(&self, point: &mut Point) {
        self.steps.iter().rev().for_each(|step| self.undo_step(step, point));
    }

    #[inline]
    pub fn undo_step(&self, step: &Step, point: &mut Point) {
        let Point { x, y, z } = point;
        match *step {
            Step::Fixed { column, value, cost, entries, curvature } => {
                x[column as usize] = value;
                z[column as usize] = cost + self.dot(curvature, x) - self.dot(entries, y);
            }
            Step::Bound { row, column, a, lower, upper, entries, .. } => {
                // A dual on a borrowed bound belongs to the row that lent it.
                let dual = z[column as usize];
                if if dual > 0.0 { lower } else { upper } {
                    self.raise_dual(point, row, entries, dual / a);
                    point.z[column as usize] = 0.0;
                }
            }
            Step::Forcing { row, at_least, entries } => {
                // The smallest dual that gives every reduced cost the sign of its bound.
                let dual =
                    self.entries(entries).map(|(j, a)| z[j] / a).fold(0.0, if at_least { f64::min } else { f64::max });
                self.raise_dual(point, row, entries, dual);
            }
            Step::Released { column, a, side, direction, entries, .. } => {
                let shortfall = (side - self.dot(entries, x)) / a;
                x[column as usize] += if shortfall * direction > 0.0 { shortfall } else { 0.0 };
            }
            Step::Slack { row, column, a, dual, row_bounds, bounds, entries } => {
                let rest = self.dot(entries, x);
                let (least, most) = times(1.0 / a, (row_bounds.0 - rest, row_bounds.1 - rest));
                x[column as usize] = clamp(clamp(0.0, least, most), bounds.0, bounds.1);
                z[column as usize] = -a * y[row as usize];
                y[row as usize] += dual;
            }
            Step::Substituted { row, column, a, rhs, cost, row_entries, column_entries } => {
                x[column as usize] = (rhs - self.dot(row_entries, x)) / a;
                y[row as usize] = (cost - self.dot(column_entries, y)) / a;
            }
            Step::Cancelled { row, equation, multiple } => y[equation as usize] -= multiple * y[row as usize],
            Step::TwinRows { kept, other, ratio, lower, upper } => {
                if if y[kept as usize] > 0.0 { lower } else { upper } {
                    y[other as usize] = std::mem::take(&mut y[kept as usize]) / ratio;
                }
            }
            Step::TwinColumns { kept, other, ratio, kept_bounds, other_bounds } => {
                let (kept, other) = (kept as usize, other as usize);
                let (least, most) = times(1.0 / ratio, (x[kept] - kept_bounds.1, x[kept] - kept_bounds.0));
                x[other] = clamp(clamp(0.0, least, most), other_bounds.0, other_bounds.1);
                x[kept] -= ratio * x[other];
                z[other] = ratio * z[kept];
            }
        }
    }

    /// Carries x and y of the original problem forward through the steps, for a warm start.
    pub fn redo(&self, Point { x, y, .. }: &mut Point) {
        for step in &self.steps {
            match *step {
                Step::Slack { row, dual, .. } => y[row as usize] -= dual,
                Step::Cancelled { row, equation, multiple } => y[equation as usize] += multiple * y[row as usize],
                Step::TwinRows { kept, other, ratio, .. } => y[kept as usize] += ratio * y[other as usize],
                Step::TwinColumns { kept, other, ratio, .. } => x[kept as usize] += ratio * x[other as usize],
                _ => {}
            }
        }
    }
}
