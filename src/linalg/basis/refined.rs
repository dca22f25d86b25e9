//! Solves with B in which even the smallest entry has its digits.
//!
//! Where each variable is tied to its neighbours, as in diffusion or power flow, the entries fade by a like factor
//! at each link. The sparse solves drop them as noise, but a ray is no proof without them.

use super::{Basis, compensated_dot, entries};
use crate::linalg::lu::Lu;
use crate::linalg::rounding::CANCELLATION;
use crate::linalg::rounding::{REFINED_ZERO, UNDERFLOW};
use crate::linalg::vector::{axpy, max_abs};
use crate::linalg::{CompensatedSum, Csc, Scattered};

/// A correction reaches about fifteen orders further, so these reach underflow.
const MOST_CORRECTIONS: usize = 25;
/// An equation holds if it misses by this fraction of its terms.
const HOLDS: f64 = f64::EPSILON;
/// The first solve, and the corrections for all equations. They leave at most `REFINED_ZERO` of the largest entry where
/// a zero belongs.
const WHOLE_SOLVES: usize = 3;

/// Takes a solution without its noise.
pub fn load(solution: &[f64], into: &mut Scattered) {
    into.update_densely(REFINED_ZERO * max_abs(solution), |values| values.copy_from_slice(solution));
}

impl Basis {
    /// Makes the row from its multipliers, however small its entries are.
    pub(super) fn price_exactly(&mut self, a: &Csc) {
        let entry = |j: usize| {
            let sum = compensated_dot(a, j, self.multipliers.values());
            (!self.contains(j) && sum.value().abs() > CANCELLATION * sum.terms).then(|| (j as u32, sum.value()))
        };
        self.row = (0..self.place.len()).filter_map(entry).collect();
        self.pricing_work += 3 * a.entries();
    }

    /// B⁻¹b
    pub fn solve_refined(&mut self, a: &Csc, b: &[f64]) -> Vec<f64> {
        corrected(&mut self.lu, &mut self.work, b, Lu::solve, |x, sums| {
            for (&x, &j) in x.iter().zip(&self.columns) {
                entries(a, j as usize).for_each(|(i, value)| sums[i].add(value, x));
            }
        })
    }

    /// B⁻¹Aⱼ
    pub fn refined_column(&mut self, a: &Csc, j: usize) -> Vec<f64> {
        let mut column = vec![0.0; a.rows];
        entries(a, j).for_each(|(i, value)| column[i] = value);
        self.solve_refined(a, &column)
    }

    /// The row of B⁻¹ for this place.
    pub fn refined_multipliers(&mut self, a: &Csc, place: usize) -> Vec<f64> {
        let unit: Vec<f64> = (0..a.rows).map(|other| f64::from(other == place)).collect();
        self.solve_transposed_refined(a, &unit)
    }

    /// B⁻ᵀb
    pub fn solve_transposed_refined(&mut self, a: &Csc, b: &[f64]) -> Vec<f64> {
        corrected(&mut self.lu, &mut self.work, b, Lu::solve_transposed, |y, sums| {
            sums.iter_mut().zip(&self.columns).for_each(|(sum, &j)| *sum = compensated_dot(a, j as usize, y));
        })
    }
}

/// At length it corrects only for the equations that do not hold, as the rounding of the others would drown them.
fn corrected(
    lu: &mut Lu,
    work: &mut usize,
    b: &[f64],
    solve: fn(&mut Lu, &mut [f64]),
    product: impl Fn(&[f64], &mut [CompensatedSum]),
) -> Vec<f64> {
    let mut solution = vec![0.0; b.len()];
    for solves in 0..MOST_CORRECTIONS {
        let mut sums = vec![CompensatedSum::default(); b.len()];
        product(&solution, &mut sums);
        let holds = if solves < WHOLE_SOLVES { 0.0 } else { HOLDS };
        let miss =
            |(sum, &b): (&CompensatedSum, &f64)| Some(-sum.minus(b)).filter(|miss| miss.abs() > holds * sum.terms);
        let mut misses: Vec<f64> = sums.iter().zip(b).map(|pair| miss(pair).unwrap_or(0.0)).collect();
        if max_abs(&misses) < HOLDS * UNDERFLOW {
            break;
        }
        solve(lu, &mut misses);
        *work += 4 * lu.entries();
        axpy(1.0, &misses, &mut solution);
    }
    solution
}
