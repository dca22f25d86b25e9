//! The basic values and the reduced costs, found afresh from the basis.

use super::tableau::{ROUNDING, Rest, Tableau};
use crate::linalg::basis;
use crate::linalg::vector::{axpy, max_abs, vectorised};

/// A reduced cost below this share of its terms is their rounding, and so is a scaled value below it.
pub const NOISE: f64 = 1e-14;
/// The times that each column is moved in a new rounding.
const SWEEPS: usize = 3;

impl Tableau<'_> {
    /// What the nonbasic variables leave for the basic ones to make up.
    fn sides(&self) -> Vec<f64> {
        let (n, mut sides) = (self.a.columns(), vec![0.0; self.a.rows]);
        for k in (0..self.v.len()).filter(|&k| self.rest[k] != Rest::Basic && self.v[k] != 0.0) {
            if k < n { self.a.add_column(k, -self.v[k], &mut sides) } else { sides[k - n] -= self.v[k] }
        }
        sides
    }

    /// Solves for the basic values. That is enough between pivots.
    pub fn compute_values(&mut self) {
        if self.basis.refines_solves {
            return self.sharpen_values();
        }
        let mut sides = self.sides();
        self.basis.lu.solve(&mut sides);
        self.basis.columns.iter().zip(sides).for_each(|(&k, value)| self.v[k as usize] = value);
    }

    /// What each row lacks, summed without rounding.
    fn misses(&self) -> Vec<f64> {
        let (x, own) = self.v.split_at(self.a.columns());
        self.a.compensated_times(x).into_iter().zip(own).map(|(sum, own)| -sum.minus(-own)).collect()
    }

    /// Corrects the basic values for that. Returns the largest correction.
    pub fn refine_values(&mut self) -> f64 {
        let mut misses = self.misses();
        self.basis.lu.solve(&mut misses);
        self.basis.columns.iter().zip(&misses).for_each(|(&k, change)| self.v[k as usize] += change);
        max_abs(&misses)
    }

    /// The values and the duals, as well as rounding lets them be known.
    pub fn refine(&mut self) {
        // A correction of more than rounding has rounding of its own.
        if self.refine_values() > self.tolerance {
            self.refine_values();
        }
        if self.basis.refines_solves {
            return self.sharpen_duals();
        }
        let mut y = self.row_duals();
        axpy(1.0, &self.correction_of(&y), &mut y);
        self.price_all(&y);
    }

    /// Where large terms cancel, the doubles nearest to a vertex can miss its rows by more than some others do. So each
    /// basic column moves by a last place or so at random, and then to where its tight rows miss least, in turn.
    pub fn round_anew(&mut self) {
        let n = self.a.columns();
        let basic: Vec<usize> = (0..n).filter(|&j| self.rest[j] == Rest::Basic).collect();
        basic.iter().for_each(|&j| self.v[j] *= 1.0 + (self.random.below(5) as f64 - 2.0) * f64::EPSILON);
        let mut misses = self.misses();
        for &j in basic.iter().cycle().take(SWEEPS * basic.len()) {
            let tight = self.a.column(j).filter(|entry| self.rest[n + entry.0] != Rest::Basic);
            let (along, squares) = tight.fold((0.0, 0.0), |sums, (i, a)| (sums.0 + a * misses[i], sums.1 + a * a));
            let old = self.v[j];
            self.v[j] += if squares > 0.0 { along / squares } else { 0.0 };
            self.a.add_column(j, old - self.v[j], &mut misses);
        }
    }

    /// A column that is outside a bound, within the tolerance, is reported at it; and through a big entry that takes its
    /// rows off theirs. If one would move by more than `allowed`, this lowers the tolerance to catch it, and is true.
    pub fn heed_slight_violations(&mut self, allowed: f64) -> bool {
        let before = self.tolerance;
        for j in self.basis.columns.iter().map(|&j| j as usize).filter(|&j| j < self.a.columns()) {
            let (value, (lower, upper)) = (self.v[j], self.given.bounds[j]);
            let excess = (lower - value).max(value - upper) - ROUNDING * value.abs();
            if excess > NOISE && excess * self.unit[j] * max_abs(self.problem.a.values(j)) > allowed {
                self.tolerance = self.tolerance.min(excess / 2.0);
            }
        }
        self.tolerance < before
    }

    /// Gives even the faintest basic values their digits.
    pub fn sharpen_values(&mut self) {
        let values = self.basis.solve_refined(&self.a, &self.sides());
        self.basis.columns.iter().zip(values).for_each(|(&k, value)| self.v[k as usize] = value);
    }

    /// The same for the duals.
    pub fn sharpen_duals(&mut self) {
        let y = self.basis.solve_transposed_refined(&self.a, &self.basic_costs());
        self.price_all(&y);
    }

    fn basic_costs(&self) -> Vec<f64> {
        self.basis.columns.iter().map(|&k| self.cost[k as usize]).collect()
    }

    fn row_duals(&mut self) -> Vec<f64> {
        let mut y = self.basic_costs();
        self.basis.lu.solve_transposed(&mut y);
        y
    }

    pub fn compute_duals(&mut self) {
        if self.basis.refines_solves {
            return self.sharpen_duals();
        }
        let y = self.row_duals();
        if NOISE * max_abs(&y) > self.dual_tolerance { self.price_exactly(&y) } else { self.price_all(&y) }
    }

    /// cₖ − aₖᵀy, summed without rounding.
    #[inline(always)]
    fn exact_price(&self, k: usize, y: &[f64]) -> f64 {
        -basis::compensated_dot(&self.a, k, y).minus(self.cost[k])
    }

    /// One step of refinement: it makes each basic column's equation hold against its own terms.
    fn correction_of(&mut self, y: &[f64]) -> Vec<f64> {
        let mut change = vec![0.0; y.len()];
        vectorised(
            #[inline(always)]
            || {
                change
                    .iter_mut()
                    .enumerate()
                    .for_each(|(place, change)| *change = self.exact_price(self.basic(place), y))
            },
        );
        self.basis.lu.solve_transposed(&mut change);
        change
    }

    /// The rounding of a penalty's duals would pass for slopes. They would be new ones after each factorization, so
    /// the pivots would never end. Here the correction serves as the further digits of y.
    fn price_exactly(&mut self, y: &[f64]) {
        let change = self.correction_of(y);
        for k in 0..self.z.len() {
            let price = || self.exact_price(k, y) - basis::compensated_dot(&self.a, k, &change).value();
            self.z[k] = if self.rest[k] == Rest::Basic { 0.0 } else { price() };
        }
    }

    fn price_all(&mut self, y: &[f64]) {
        let n = self.a.columns();
        for k in 0..self.z.len() {
            self.z[k] = match self.rest[k] {
                Rest::Basic => 0.0,
                _ if k >= n => self.cost[k] - y[k - n],
                _ => self.cost[k] - self.a.dot_column(k, y),
            };
            if self.attraction(k) != 0.0 && k < n {
                self.z[k] *= f64::from(self.z[k].abs() > NOISE * basis::compensated_dot(&self.a, k, y).terms);
            }
        }
    }

    /// A new factorization is followed by both of those, so it costs that much more.
    pub(super) fn charge_for_values(&mut self) {
        self.basis.lu.factor_work += 3 * self.a.entries() + 12 * self.v.len();
    }
}
