//! Swaps that raise the volume |det(B·diag(w_B))| of a weighted basis.
//!
//! Bringing column j in at place p multiplies the volume by |W_pj|, where W = w_B⁻¹ B⁻¹N w_N. A
//! basis that no swap improves much has a small W, which is what makes it a good preconditioner.

use super::{Basis, STABLE_PIVOT};
use crate::linalg::{Control, Csc, Halt, Random};

/// A swap must multiply the volume by more than this.
const GAIN: f64 = 2.0;
/// A list of candidates has gone stale once it has this many more misses than swaps.
const FREE_MISSES: usize = 4;
const MOST_ROUNDS: usize = 200;

impl Basis {
    /// Swaps out the columns of zero weight. One that stays marks a row that depends on the others.
    pub fn drive_out_weightless(
        &mut self,
        a: &Csc,
        by_row: &Csc,
        weights: &[f64],
        control: &Control,
    ) -> Result<(), Halt> {
        for place in 0..self.columns.len() {
            if weights[self.columns[place] as usize] > 0.0 {
                continue;
            }
            control.check()?;
            self.load_row(a, by_row, place);
            let usable = || self.row_entries().filter(|entry| weights[entry.0] > 0.0);
            let largest = usable().fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
            let least = (1e-3 * largest).max(STABLE_PIVOT * self.multipliers.largest());
            let merit = |entry: &(usize, f64)| entry.1.abs() * weights[entry.0];
            if let Some((j, _)) =
                usable().filter(|entry| entry.1.abs() >= least).max_by(|a, b| merit(a).total_cmp(&merit(b)))
            {
                self.load_column(a, j);
                self.exchange(a, place, j, control)?;
            }
        }
        Ok(())
    }

    /// Works in rounds. One product uᵀW with random u of unit variance shows which columns of W are
    /// large; mere signs would often cancel exactly. Those columns are then tried in turn, until the list has gone
    /// stale.
    pub fn raise_volume(&mut self, a: &Csc, weights: &[f64], control: &Control) -> Result<(), Halt> {
        let (m, n) = (a.rows, a.columns());
        let (mut random, mut probe, mut candidates) =
            (Random::new(weights.iter().sum::<f64>().to_bits()), vec![0.0; m], Vec::new());
        let inverse = |j: u32| if weights[j as usize] > 0.0 { 1.0 / weights[j as usize] } else { 0.0 };

        for _ in 0..MOST_ROUNDS {
            probe
                .iter_mut()
                .zip(&self.columns)
                .for_each(|(entry, &j)| *entry = 3.5 * (random.unit() - 0.5) * inverse(j));
            self.lu.solve_transposed(&mut probe);
            let estimate = |j: usize| weights[j] * if j < n { a.dot_column(j, &probe) } else { probe[j - n] }.abs();
            self.work += 2 * a.entries() + self.lu.entries();
            candidates.clear();
            candidates.extend(
                (0..n + m)
                    .filter(|&j| weights[j] > 0.0 && !self.contains(j))
                    .map(|j| (estimate(j), j))
                    .filter(|pair| pair.0 > GAIN),
            );
            candidates.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));

            let (mut swaps, mut misses) = (0, 0);
            for &(_, j) in &candidates {
                control.check()?;
                self.load_column(a, j);
                let least = STABLE_PIVOT * self.column.largest().max(1.0);
                let gains = self
                    .column
                    .entries()
                    .filter(|entry| entry.1.abs() >= least)
                    .map(|(p, value)| (value.abs() * weights[j] * inverse(self.columns[p]), p));
                match gains.reduce(|best, next| if next.0 > best.0 { next } else { best }) {
                    Some((size, place)) if size > GAIN => swaps += usize::from(self.exchange(a, place, j, control)?),
                    _ => misses += 1,
                }
                if misses > FREE_MISSES + swaps {
                    break;
                }
            }
            if swaps == 0 {
                break;
            }
        }
        Ok(())
    }
}
