//! Columns in tiny units, such as watts among gigawatts.
//!
//! All that such a column is worth can hide within the tolerance of its dual equation, and still count, as it can go far.

use super::pressed;
use crate::linalg::vector::max_abs;
use crate::model::{Point, Problem};

/// An entry is tiny below this share of the largest in its column.
const TINY: f64 = 1e-6;
/// A column's worth is unresolved if its dual equation misses by this share of it.
const UNRESOLVED: f64 = 1e-3;
/// The last places of a larger term are more than a row should miss by.
const SWAMPING_TERM: f64 = 1e13;

/// Of a row, with the columns that have no bound on that side counted apart.
#[derive(Clone, Copy)]
struct Room {
    finite: f64,
    open_columns: usize,
}

impl Problem {
    /// The most that one of these columns could gain along its slope, before it has used up one of its rows.
    /// Only the part of a slope counts that the cost and the tiny entries can explain: the rest is the error of y.
    /// Also whether one of them has no such row.
    pub(super) fn overlooked_gain(&self, slopes: &[(usize, f64)], Point { x, y, .. }: &Point) -> (f64, bool) {
        let (mut rooms, mut most, mut is_open) = (None, 0.0, false);
        for &(j, slope) in slopes {
            let least = TINY * max_abs(self.a.values(j));
            let tiny = self.a.column(j).filter(|entry| entry.1.abs() < least);
            let worth = self.cost[j].abs() + tiny.map(|(i, entry)| (entry * y[i]).abs()).sum::<f64>();
            if worth == 0.0 || slope.abs() < UNRESOLVED * worth {
                continue;
            }
            let rooms = rooms.get_or_insert_with(|| self.rooms());
            let reach = |(i, entry): (usize, f64)| {
                let Room { finite, open_columns } = rooms[i][usize::from((entry > 0.0) == (slope > 0.0))];
                let behind = pressed(-slope, self.bounds(j));
                match (open_columns, behind.is_finite()) {
                    (0, _) => finite / entry.abs(),
                    (1, false) => finite / entry.abs() + slope.signum() * x[j],
                    _ => f64::INFINITY,
                }
            };
            let reach = self.a.column(j).map(reach).fold(f64::INFINITY, f64::min);
            // Other columns would have to make up for it in an equation, and their rounding would swamp it.
            let swamps = |(i, entry): (usize, f64)| {
                self.row_lower[i] == self.row_upper[i] && reach * entry.abs() > SWAMPING_TERM
            };
            let is_usable = !self.a.column(j).any(swamps);
            if reach.is_infinite() {
                is_open |= is_usable || self.cost[j] != 0.0;
            } else if is_usable {
                most = f64::max(most, slope.abs().min(worth) * reach);
            }
        }
        (most, is_open)
    }

    /// How far each row can rise from its least activity, and fall from its greatest.
    fn rooms(&self) -> Vec<[Room; 2]> {
        let of_row = |i: usize| [self.row_upper[i], -self.row_lower[i]].map(|finite| Room { finite, open_columns: 0 });
        let mut rooms: Vec<[Room; 2]> = (0..self.rows()).map(of_row).collect();
        for (i, j, entry) in self.a.triplets() {
            for (room, entry) in rooms[i].iter_mut().zip([entry, -entry]) {
                let bound = pressed(entry, self.bounds(j));
                if bound.is_finite() { room.finite -= entry * bound } else { room.open_columns += 1 }
            }
        }
        rooms
    }
}
