//! Rows, and columns, that are multiples of one another.

use super::numbers::{DATA_ERROR, FEASIBLE, difference, exceeds, times};
use super::postsolve::Step;
use super::vectors::Vectors;
use super::work::{NoOptimum, Outcome, Work};
use crate::linalg::random::mix;
use crate::linalg::{NONE, ThreadPool};

/// (kept, other, ratio) with row or column `other` = ratio · row or column `kept`.
type Pair = (usize, usize, f64);

fn parallel_lines(vectors: &Vectors, cross: &Vectors, eligible: impl Fn(usize) -> bool) -> Vec<Pair> {
    let mut table = vec![(0u32, NONE); (2 * vectors.living().count()).next_power_of_two()];
    let (mask, mut found) = (table.len() - 1, Vec::new());
    let mut dense = vec![0.0; cross.alive.len()];
    for other in vectors.living().filter(|&k| eligible(k)) {
        let Some((_, unit)) = vectors.entries(other, cross).min_by_key(|entry| entry.0) else { continue };
        // Single precision hides the rounding of the division, nearly always.
        let term =
            |(index, value): (usize, f64)| mix((index as u64) << 32 | u64::from(((value / unit) as f32).to_bits()));
        let hash = vectors.entries(other, cross).map(term).fold(0, u64::wrapping_add);
        let (mut slot, tag) = (hash as usize & mask, (hash >> 32) as u32);
        while table[slot].1 != NONE && table[slot].0 != tag {
            slot = (slot + 1) & mask;
        }
        let kept = table[slot].1 as usize;
        if table[slot].1 == NONE {
            table[slot] = (tag, other as u32);
        } else if vectors.count[kept] == vectors.count[other] {
            vectors.entries(kept, cross).for_each(|(index, value)| dense[index] = value);
            let ratio = vectors.entries(other, cross).next().map_or(0.0, |(index, value)| value / dense[index]);
            if vectors
                .entries(other, cross)
                .all(|(index, value)| (value - ratio * dense[index]).abs() <= DATA_ERROR * value.abs())
            {
                found.push((kept, other, ratio));
            }
            vectors.entries(kept, cross).for_each(|(index, _)| dense[index] = 0.0);
        }
    }
    found
}

impl Work<'_> {
    /// Columns are parallel whether or not a duplicate row is counted, so both searches can come first.
    pub fn merge_duplicates(&mut self, pool: &ThreadPool) -> Outcome {
        let (rows, columns) = pool.join(
            || parallel_lines(&self.rows, &self.columns, |i| self.rows.count[i] > 1),
            || parallel_lines(&self.columns, &self.rows, |j| self.is_linear(j)),
        );
        self.merge_rows(rows)?;
        self.merge_columns(columns);
        Ok(())
    }

    fn merge_rows(&mut self, pairs: Vec<Pair>) -> Outcome {
        for (kept, other, ratio) in pairs {
            let ((lower, upper), (least, most)) = (self.row_bounds[kept], times(1.0 / ratio, self.row_bounds[other]));
            if exceeds(least, upper, FEASIBLE) || exceeds(lower, most, FEASIBLE) {
                return Err(NoOptimum);
            }
            self.journal.steps.push(Step::TwinRows {
                kept: kept as u32,
                other: other as u32,
                ratio,
                lower: least > lower,
                upper: most < upper,
            });
            let (lower, upper) = (least.max(lower).min(upper), most.min(upper).max(lower));
            self.row_bounds[kept] =
                (lower, if (upper - lower).is_finite() && !exceeds(upper, lower, DATA_ERROR) { lower } else { upper });
            self.rows.touch(kept);
            self.remove_row(other);
        }
        Ok(())
    }

    fn merge_columns(&mut self, mut pairs: Vec<Pair>) {
        pairs.sort_by_key(|pair| pair.0);
        for family in pairs.chunk_by(|a, b| a.0 == b.0) {
            // The member that survives each meeting, and its ratio to the family's first.
            let (mut kept, mut unit) = (family[0].0, 1.0);
            for &(_, other, ratio) in family {
                self.meet(kept, other, ratio / unit);
                if !self.columns.alive[kept] {
                    (kept, unit) = (other, ratio);
                }
            }
        }
    }

    /// With A_other = ratio · A_kept, the reduced costs obey z_other = excess + ratio · z_kept.
    fn meet(&mut self, kept: usize, other: usize, ratio: f64) {
        let excess = difference(self.cost[other], ratio * self.cost[kept]);
        if excess == 0.0 {
            let (kept_bounds, other_bounds) = (self.bounds[kept], self.bounds[other]);
            self.journal.steps.push(Step::TwinColumns {
                kept: kept as u32,
                other: other as u32,
                ratio,
                kept_bounds,
                other_bounds,
            });
            let (least, most) = times(ratio, other_bounds);
            self.remove_column(other);
            return self.set_bounds(kept, (kept_bounds.0 + least, kept_bounds.1 + most));
        }
        for (j, rival, excess, ratio) in [(other, kept, excess, ratio), (kept, other, -excess / ratio, 1.0 / ratio)] {
            // The cheaper rival can take over any amount of j if it has no bound in that direction.
            let (lower, upper) = self.bounds[j];
            let (target, rival_room) = (
                if excess > 0.0 { lower } else { upper },
                if excess * ratio > 0.0 { self.bounds[rival].1 } else { self.bounds[rival].0 },
            );
            if target.is_finite() && rival_room.is_infinite() {
                return self.fix(j, target);
            }
        }
    }
}
