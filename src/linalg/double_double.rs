//! Numbers of about 32 digits, each the unevaluated sum of two doubles (Dekker).
//!
//! They rest on two exact transformations: the rounding error of a sum, and that of a product, are
//! themselves doubles. The second takes a fused multiply-add, which is one instruction only inside
//! [`vectorised`](super::vector::vectorised); the bits are the same outside it.

use super::vector::LANES;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DoubleDouble {
    /// The nearest double, and what it leaves.
    pub high: f64,
    pub low: f64,
}

impl DoubleDouble {
    /// a + b, exactly.
    #[inline(always)]
    pub fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// ab, exactly.
    #[inline(always)]
    pub fn product(a: f64, b: f64) -> Self {
        let high = a * b;
        Self { high, low: a.mul_add(b, -high) }
    }

    /// large + small, where the second is at most a few roundings of the first.
    #[inline(always)]
    fn normalized(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    /// One Newton step from the reciprocal of the high part.
    #[inline(always)]
    pub fn recip(self) -> Self {
        let guess = 1.0 / self.high;
        Self::normalized(guess, guess * (Self::from(1.0) - self * guess).high)
    }
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

/// The error is about 1e-32 of the terms, not of the result.
impl Add for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let sum = Self::sum(self.high, other.high);
        Self::normalized(sum.high, sum.low + (self.low + other.low))
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Sub for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = Self::product(self.high, other.high);
        Self::normalized(product.high, self.high.mul_add(other.low, self.low.mul_add(other.high, product.low)))
    }
}

impl Mul<f64> for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: f64) -> Self {
        let product = Self::product(self.high, other);
        Self::normalized(product.high, self.low.mul_add(other, product.low))
    }
}

impl AddAssign for DoubleDouble {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for DoubleDouble {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

/// A sum of products whose value is as if summed in 32 digits, and the sum of their magnitudes.
#[derive(Clone, Copy, Debug, Default)]
pub struct CompensatedSum {
    rounded: f64,
    errors: f64,
    pub terms: f64,
}

impl CompensatedSum {
    /// Adds ab.
    #[inline(always)]
    pub fn add(&mut self, a: f64, b: f64) {
        let product = DoubleDouble::product(a, b);
        let sum = DoubleDouble::sum(self.rounded, product.high);
        self.rounded = sum.high;
        self.errors += sum.low + product.low;
        self.terms += product.high.abs();
    }

    #[inline(always)]
    pub fn double_double(self) -> DoubleDouble {
        DoubleDouble::sum(self.rounded, self.errors)
    }

    #[inline(always)]
    pub fn value(self) -> f64 {
        self.rounded + self.errors
    }

    /// Adds a correction that is about as small as the rounding of the terms.
    #[inline(always)]
    pub fn correct(&mut self, correction: f64) {
        self.errors += correction;
    }

    /// The sum less a number that may be near it, or infinite.
    #[inline(always)]
    pub fn minus(self, other: f64) -> f64 {
        (self.rounded - other) + self.errors
    }
}

/// Such sums side by side, laid out for vector instructions.
#[derive(Default)]
pub struct CompensatedLanes([[f64; LANES]; 3]);

impl CompensatedLanes {
    #[inline(always)]
    fn lane(&self, lane: usize) -> CompensatedSum {
        CompensatedSum { rounded: self.0[0][lane], errors: self.0[1][lane], terms: self.0[2][lane] }
    }

    #[inline(always)]
    pub fn add(&mut self, lane: usize, a: f64, b: f64) {
        let mut sum = self.lane(lane);
        sum.add(a, b);
        (self.0[0][lane], self.0[1][lane], self.0[2][lane]) = (sum.rounded, sum.errors, sum.terms);
    }

    #[inline(always)]
    pub fn total(&self) -> CompensatedSum {
        (1..LANES).map(|lane| self.lane(lane)).fold(self.lane(0), |total, lane| {
            let sum = DoubleDouble::sum(total.rounded, lane.rounded);
            CompensatedSum {
                rounded: sum.high,
                errors: total.errors + lane.errors + sum.low,
                terms: total.terms + lane.terms,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Random;

    fn exact(value: DoubleDouble) -> i128 {
        value.high as i128 + value.low as i128
    }

    #[test]
    fn sums_of_products_of_large_integers_are_exact() {
        let mut random = Random::new(1);
        let (mut sum, mut double, mut expected) = (CompensatedSum::default(), DoubleDouble::default(), 0);
        for _ in 0..200 {
            let [a, b] = [(); 2].map(|()| ((random.unit() - 0.5) * 1e14).round());
            sum.add(a, b);
            double += DoubleDouble::from(a) * DoubleDouble::from(b);
            expected += a as i128 * b as i128;
            assert_eq!((exact(sum.double_double()), exact(double)), (expected, expected));
        }
    }

    #[test]
    fn a_reciprocal_has_thirty_digits() {
        for value in [DoubleDouble::from(3.0), DoubleDouble::sum(-7e20, 1.0), DoubleDouble::product(0.1, 1e-9)] {
            assert!((value * value.recip() - DoubleDouble::from(1.0)).high.abs() < 1e-31);
        }
    }
}
