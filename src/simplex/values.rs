//! The basic values and the reduced costs, found afresh from the basis.

use super::tableau::{Rest, Tableau};
use crate::linalg::basis;
use crate::linalg::rounding::SUM_ROUNDING;
use crate::linalg::vector::{axpy, max_abs, vectorised};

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
            return self.resolve_tiny_values();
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
            return self.resolve_tiny_duals();
        }
        let mut y = self.row_duals();
        axpy(1.0, &self.correction_of(&y), &mut y);
        self.price_all(&y);
    }

    /// Gives even the tiniest basic values their digits.
    pub fn resolve_tiny_values(&mut self) {
        let values = self.basis.solve_refined(&self.a, &self.sides());
        self.basis.columns.iter().zip(values).for_each(|(&k, value)| self.v[k as usize] = value);
    }

    /// The same for the duals.
    pub fn resolve_tiny_duals(&mut self) {
        let y = self.basis.solve_transposed_refined(&self.a, &self.basic_costs());
        self.price_all(&y);
    }

    fn basic_costs(&self) -> Vec<f64> {
        self.basis.columns.iter().map(|&k| self.cost[k as usize]).collect()
    }

    pub(super) fn row_duals(&mut self) -> Vec<f64> {
        let mut y = self.basic_costs();
        self.basis.lu.solve_transposed(&mut y);
        y
    }

    pub fn compute_duals(&mut self) {
        if self.basis.refines_solves {
            return self.resolve_tiny_duals();
        }
        let y = self.row_duals();
        if SUM_ROUNDING * max_abs(&y) > self.tolerance { self.price_exactly(&y) } else { self.price_all(&y) }
    }

    /// cₖ − aₖᵀy, summed without rounding.
    #[inline(always)]
    fn exact_price(&self, k: usize, y: &[f64]) -> f64 {
        -basis::compensated_dot(&self.a, k, y).minus(self.cost[k])
    }

    /// One step of refinement: it makes each basic column's equation hold against its own terms.
    pub(super) fn correction_of(&mut self, y: &[f64]) -> Vec<f64> {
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
                self.z[k] *= f64::from(self.z[k].abs() > SUM_ROUNDING * basis::compensated_dot(&self.a, k, y).terms);
            }
        }
    }

    /// A new factorization is followed by both of those, so it costs that much more.
    pub(super) fn charge_for_values(&mut self) {
        self.basis.lu.factor_work += 3 * self.a.entries() + 12 * self.v.len();
    }
}
