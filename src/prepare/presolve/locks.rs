//! A row locks a column in a direction if moving that way can violate it (Achterberg).
//!
//! A column that has one lock in the direction that its cost favours moves until that row is tight, unless its own
//! bound comes first. If the row implies that bound, it can be made an equation.

use super::numbers::{DATA_ERROR, exceeds, times};
use super::work::Work;

#[derive(Clone, Copy, PartialEq)]
pub enum Locks {
    None,
    /// The row, and its entry.
    One((usize, f64)),
    /// Or the cost is against it.
    Many,
}

impl Work<'_> {
    /// What keeps a compacted column from falling, and from rising.
    #[inline]
    pub fn locks(&self, j: usize) -> [Locks; 2] {
        let mut locks =
            [self.cost[j] >= 0.0, self.cost[j] <= 0.0].map(|may| if may { Locks::None } else { Locks::Many });
        for entry in self.columns.stored(j) {
            let (i, a) = (entry.index as usize, entry.value);
            let (least, most) = times(a, self.row_bounds[i]);
            for (locks, _) in locks.iter_mut().zip([least, most]).filter(|pair| pair.1.is_finite()) {
                *locks = if *locks == Locks::None && least != most { Locks::One((i, a)) } else { Locks::Many };
            }
            if locks == [Locks::Many; 2] {
                break;
            }
        }
        locks
    }

    /// The row's dual keeps its sign only if the implied bound holds no dual. So the column must go at once, or the row
    /// stays as it was.
    pub fn tighten_only_lock(&mut self, j: usize, (i, a): (usize, f64), direction: f64) {
        let (bounds, row_bounds) = (self.bounds[j], self.row_bounds[i]);
        let side = if a * direction < 0.0 { row_bounds.0 } else { row_bounds.1 };
        let (own, implied) = (times(direction, bounds).1, times(direction, self.implied_by_row(i, j, a)).1);
        let is_implied = own.is_infinite() || !exceeds(implied, own, DATA_ERROR);
        if !is_implied || self.is_equation(i) || (self.cost[j] == 0.0 && side.abs() >= self.big_m.bound) {
            return;
        }
        self.row_bounds[i] = (side, side);
        self.substitute_if_implied_free(j);
        if self.columns.alive[j] {
            self.bounds[j] = if direction < 0.0 { (f64::NEG_INFINITY, bounds.1) } else { (bounds.0, f64::INFINITY) };
            if self.columns.count[j] == 1 {
                self.absorb_singleton(j);
            } else if self.rows.count[i] == 2 {
                self.eliminate_doubleton(i, |gone| gone == j);
            }
            self.bounds[j] = bounds;
        }
        if self.columns.alive[j] {
            self.row_bounds[i] = row_bounds;
        } else {
            self.rows.touch(i);
        }
    }
}
