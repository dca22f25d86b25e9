//! The same LDLᵀ in [`DoubleDouble`] numbers, for a matrix whose condition is beyond doubles.
//!
//! It is left-looking, a column at a time, on one thread. A dense factor takes some forty times as
//! long as in doubles, and a very sparse one three times.

use super::symbolic::Panel;
use super::{Assembly, DROPPED_PIVOT, Pivoting, Symbolic};
use crate::linalg::memory::{self, Claim};
use crate::linalg::vector::vectorised;
use crate::linalg::{Control, DoubleDouble, Halt};
use std::ops::Range;
use std::sync::Arc;

/// As [`Pivoting::regularization`], for a rounding error of 1e-32.
const REGULARIZATION: f64 = 1e-29;

/// The high and the low parts lie apart, so that loops over them vectorise.
#[derive(Default)]
struct Values {
    high: Vec<f64>,
    low: Vec<f64>,
}

impl Values {
    #[inline(always)]
    fn get(&self, p: usize) -> DoubleDouble {
        DoubleDouble { high: self.high[p], low: self.low[p] }
    }

    #[inline(always)]
    fn set(&mut self, p: usize, value: DoubleDouble) {
        (self.high[p], self.low[p]) = (value.high, value.low);
    }

    fn zeros(length: usize) -> Result<Self, Halt> {
        let mut values = Self::default();
        for part in [&mut values.high, &mut values.low] {
            memory::reserve(part, length, PURPOSE)?;
            part.resize(length, 0.0);
        }
        Ok(values)
    }
}

const PURPOSE: &str = "the factor in extended precision";

pub struct ExtendedFactor {
    symbolic: Arc<Symbolic>,
    signs: Vec<f64>,
    /// The panels of L, with D on their diagonals.
    values: Values,
    /// The column in hand by row, and one panel's update of it by place in that panel.
    column: Vec<DoubleDouble>,
    update: Values,
    _claim: Claim,
}

impl ExtendedFactor {
    pub fn new(symbolic: Arc<Symbolic>, pivoting: &Pivoting, control: &Control) -> Result<Self, Halt> {
        let claim = control.memory.claim(16 * symbolic.stored() + 60 * symbolic.size(), PURPOSE)?;
        Ok(Self {
            signs: pivoting.signs.clone(),
            values: Values::zeros(symbolic.stored())?,
            column: vec![DoubleDouble::default(); symbolic.size()],
            update: Values::zeros(symbolic.size())?,
            _claim: claim,
            symbolic,
        })
    }

    pub fn compute(&mut self, matrix: &Assembly, control: &Control) -> Result<(), Halt> {
        let (symbolic, mut pacer, mut sizes) = (self.symbolic.clone(), control.pacer(), Vec::new());
        let mut place = vec![0; symbolic.size()];
        self.column.fill(DoubleDouble::default());
        vectorised(
            #[inline(always)]
            || {
                for (number, panel) in symbolic.panels.iter().enumerate() {
                    symbolic.rows(panel).iter().enumerate().for_each(|(p, &row)| place[row as usize] = p);
                    self.assemble(panel, matrix, &mut sizes);
                    for update in symbolic.updates(number) {
                        let source = &symbolic.panels[update.source as usize];
                        for row in update.from as usize..update.to as usize {
                            let k = (symbolic.rows(source)[row] - panel.first) as usize;
                            sizes[k] += self.subtract(source, 0..source.width as usize, row, panel, &place);
                            pacer.spend(source.values().len())?;
                        }
                    }
                    for (k, &size) in sizes.iter().enumerate() {
                        let size = size + self.subtract(panel, 0..k, k, panel, &place);
                        self.finish_column(panel, k, size);
                        pacer.spend(panel.values().len())?;
                    }
                }
                Ok(())
            },
        )
    }

    /// Fills a panel from the matrix, and `sizes` with the magnitudes of its diagonal.
    #[inline(always)]
    fn assemble(&mut self, panel: &Panel, matrix: &Assembly, sizes: &mut Vec<f64>) {
        sizes.clear();
        for (k, j) in panel.columns().enumerate() {
            matrix.add_exact_column(j, &mut self.column);
            sizes.push(self.column[j].high.abs());
            for (p, &row) in self.symbolic.rows(panel).iter().enumerate().skip(k) {
                self.values.set(panel.at(p, k), std::mem::take(&mut self.column[row as usize]));
            }
        }
    }

    /// Takes Σ L[·, c]·d[c]·L[row, c], over these `columns` of `source`, from the column of `target`
    /// that `row` stands for. Returns the magnitudes taken from its diagonal.
    #[inline(always)]
    fn subtract(&mut self, source: &Panel, columns: Range<usize>, row: usize, target: &Panel, place: &[usize]) -> f64 {
        let rows = &self.symbolic.rows(source)[row..];
        let (high, low, mut size) = (&mut self.update.high[..rows.len()], &mut self.update.low[..rows.len()], 0.0);
        high.fill(0.0);
        low.fill(0.0);
        for c in columns {
            let top = source.at(row, c);
            let factor = self.values.get(top) * self.values.get(source.at(c, c));
            size += (factor.high * self.values.high[top]).abs();
            let (l_high, l_low) = (&self.values.high[top..][..rows.len()], &self.values.low[top..][..rows.len()]);
            for p in 0..rows.len() {
                let sum = DoubleDouble { high: high[p], low: low[p] }
                    + factor * DoubleDouble { high: l_high[p], low: l_low[p] };
                (high[p], low[p]) = (sum.high, sum.low);
            }
        }
        let k = (rows[0] - target.first) as usize;
        for (p, &row) in rows.iter().enumerate() {
            let at = target.at(place[row as usize], k);
            self.values.set(at, self.values.get(at) - self.update.get(p));
        }
        size
    }

    #[inline(always)]
    fn finish_column(&mut self, panel: &Panel, k: usize, size: f64) {
        let (at, sign) = (panel.at(k, k), self.signs[panel.first as usize + k]);
        let regularized = self.values.get(at) + DoubleDouble::from(sign * REGULARIZATION * size);
        let pivot =
            if sign * regularized.high > 0.1 * REGULARIZATION * size { regularized } else { DROPPED_PIVOT.into() };
        let inverse = pivot.recip();
        self.values.set(at, pivot);
        for p in at + 1..panel.at(panel.height as usize, k) {
            self.values.set(p, self.values.get(p) * inverse);
        }
    }

    /// Overwrites a right-hand side with the solution.
    pub fn solve(&mut self, vector: &mut [DoubleDouble]) {
        let Self { symbolic, values, column: x, .. } = self;
        x.iter_mut().zip(&symbolic.order).for_each(|(x, &node)| *x = vector[node as usize]);
        vectorised(
            #[inline(always)]
            || {
                for panel in &symbolic.panels {
                    for (k, j) in panel.columns().enumerate() {
                        let known = x[j];
                        for (p, &row) in symbolic.rows(panel).iter().enumerate().skip(k + 1) {
                            x[row as usize] -= values.get(panel.at(p, k)) * known;
                        }
                        x[j] = known * values.get(panel.at(k, k)).recip();
                    }
                }
                for panel in symbolic.panels.iter().rev() {
                    for (k, j) in panel.columns().enumerate().rev() {
                        let mut sum = x[j];
                        for (p, &row) in symbolic.rows(panel).iter().enumerate().skip(k + 1) {
                            sum -= values.get(panel.at(p, k)) * x[row as usize];
                        }
                        x[j] = sum;
                    }
                }
            },
        );
        x.iter().zip(&symbolic.order).for_each(|(&x, &node)| vector[node as usize] = x);
    }
}
