//! Postsolve of a basis, alongside that of its vertex.
//!
//! A row comes back basic and a column nonbasic, which keeps the basis square; a step may then exchange two
//! variables. Only who is basic is tracked, as the values tell which bound the others are at. A few may be
//! left between their bounds, for crossover to push.

use super::postsolve::{Journal, Step};
use crate::model::Point;

fn is_at(value: f64, (lower, upper): (f64, f64)) -> bool {
    let is_near = |bound: f64| (value - bound).abs() <= 1e-11 * (1.0 + value.abs());
    is_near(lower) || is_near(upper)
}

impl Journal {
    /// `is_basic` is of the columns and then the rows, at the original size like the point.
    pub fn undo_with_basis(&self, point: &mut Point, is_basic: &mut [bool]) {
        let mut tightest = 0;
        for step in self.steps.iter().rev() {
            let early = self.exchange_before(step, point, is_basic, &mut tightest);
            self.undo_step(step, point);
            if let Some((entering, leaving)) = early.or_else(|| exchange_after(step, point, is_basic)) {
                is_basic.swap(entering, leaving);
            }
        }
    }

    /// The (entering, leaving) variables that the point shows before the step is undone. `tightest` is the row
    /// that a released column has last moved for.
    fn exchange_before(
        &self,
        step: &Step,
        Point { x, y, z }: &Point,
        is_basic: &[bool],
        tightest: &mut usize,
    ) -> Option<(usize, usize)> {
        let of_row = |row: u32| x.len() + row as usize;
        match *step {
            // A column at a borrowed bound stands in for its lender: a singleton row, or a doubleton's other column.
            Step::Bound { row, column, lower, upper, bounds, entries, .. } => {
                let (j, dual) = (column as usize, z[column as usize]);
                let is_borrowed = if dual == 0.0 {
                    !is_at(x[j], bounds)
                } else if dual > 0.0 {
                    lower
                } else {
                    upper
                };
                let lender = self.entries(entries).map(|entry| entry.0).find(|&k| k != j).unwrap_or(of_row(row));
                (is_borrowed && !is_basic[j]).then_some((j, lender))
            }
            Step::Forcing { row, at_least, entries } => {
                let sign = if at_least { -1.0 } else { 1.0 };
                let needs = self.entries(entries).map(|(j, a)| (sign * z[j] / a, j));
                let (need, j) = needs.max_by(|a, b| a.0.total_cmp(&b.0))?;
                (need > 0.0).then_some((j, of_row(row)))
            }
            Step::Released { row, column, a, side, direction, entries } => {
                let moves = (side - self.dot(entries, x)) / a * direction > 0.0;
                let before = moves.then(|| std::mem::replace(tightest, of_row(row)))?;
                Some((if is_basic[column as usize] { before } else { column as usize }, of_row(row)))
            }
            Step::TwinRows { kept, other, lower, upper, .. } => {
                let dual = y[kept as usize];
                let is_borrowed = if dual == 0.0 {
                    lower || upper
                } else if dual > 0.0 {
                    lower
                } else {
                    upper
                };
                (is_borrowed && !is_basic[of_row(kept)]).then_some((of_row(kept), of_row(other)))
            }
            _ => None,
        }
    }
}

/// The same for the steps that show it only once they are undone.
fn exchange_after(step: &Step, Point { x, .. }: &Point, is_basic: &[bool]) -> Option<(usize, usize)> {
    let of_row = |row: u32| x.len() + row as usize;
    match *step {
        Step::Substituted { row, column, .. } => Some((column as usize, of_row(row))),
        Step::Slack { row, column, row_bounds, bounds, .. } => {
            let takes_up_the_slack = row_bounds.0 == row_bounds.1 || !is_at(x[column as usize], bounds);
            (takes_up_the_slack && is_basic[of_row(row)]).then_some((column as usize, of_row(row)))
        }
        Step::TwinColumns { kept, other, other_bounds, .. } => {
            let (kept, other) = (kept as usize, other as usize);
            (is_basic[kept] && !is_at(x[other], other_bounds)).then_some((other, kept))
        }
        _ => None,
    }
}
