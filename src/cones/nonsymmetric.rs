//! The exponential and the power cone, and the primal-dual scaling of Dahl and Andersen.
//!
//! Both barriers are F = −Σ log ψ − a·log x₁ − b·log x₂, where each ψ is concave with ψ″ = −c·ppᵀ and
//! p = (1/x₁, −1/x₂, 0):
//!
//! ```text
//! exponential:  ψ = x₂·log(x₁/x₂) − x₃,   c = x₂,            a = b = 1
//! power:        ψ = G − x₃ and G + x₃,    c = α(1 − α)G,     a = 1 − α, b = α,    with G = x₁^α·x₂^(1 − α)
//! ```
//!
//! Near a solution the condition of F″ is past what doubles hold, so it is only ever used as a sum of squares.

use super::Side;
use crate::linalg::vector::larger;
use std::array::from_fn;
use std::f64::consts::E;

pub type Vector = [f64; 3];

/// The step to the boundary is found to this fraction, and a violation to the second.
const RESOLUTION: (f64, f64) = (1e-3, 1e-2);
/// With μμ̃ − 1 below this, a pair is so central that the second secant equation is only rounding.
const CENTRAL: f64 = 1e-7;

#[derive(Clone, Copy)]
pub enum Barrier {
    Exponential,
    Power(f64),
}

fn vector(v: &[f64]) -> Vector {
    [v[0], v[1], v[2]]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

/// a + t·b
fn along(a: Vector, t: f64, b: Vector) -> Vector {
    from_fn(|k| a[k] + t * b[k])
}

/// The least number above `low` that `holds`, from above and to within a fraction. `guess` is positive.
fn threshold(mut low: f64, guess: f64, resolution: f64, holds: impl Fn(f64) -> bool) -> f64 {
    let mut high = larger(2.0 * low, guess);
    while !holds(high) && high.is_finite() {
        (low, high) = (high, 4.0 * high);
    }
    while high - low > resolution * high && high > f64::MIN_POSITIVE && high.is_finite() {
        let middle = if low > 0.0 { low.sqrt() * high.sqrt() } else { high / 1024.0 };
        *(if holds(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// The barrier's parts at an interior point.
pub struct Derivatives {
    x: Vector,
    /// (a, b)
    logs: [f64; 2],
    /// ψ′/ψ and 1/ψ for each ψ. The exponential cone's second is zero.
    slopes: [(Vector, f64); 2],
    c: f64,
    c_gradient: Vector,
}

impl Barrier {
    pub fn axis(self) -> Vector {
        match self {
            Self::Exponential => [1.290_927_709_856_958, 0.805_102_001_584_795, -0.827_838_399_065_679],
            Self::Power(alpha) => [(1.0 + alpha).sqrt(), (2.0 - alpha).sqrt(), 0.0],
        }
    }

    /// The dual cone is a linear image of the cone.
    fn as_primal(self, side: Side, v: Vector) -> Vector {
        match (self, side) {
            (_, Side::Primal) => v,
            (Self::Exponential, Side::Dual) => [E * v[0], -v[2], -v[1]],
            (Self::Power(alpha), Side::Dual) => [v[0] / alpha, v[1] / (1.0 - alpha), v[2]],
        }
    }

    /// Whether v is in the closed cone.
    fn contains(self, v: Vector) -> bool {
        let is_in_range = || match self {
            Self::Exponential if v[1] == 0.0 => v[2] <= 0.0,
            Self::Exponential => v[2] <= v[1] * (v[0] / v[1]).min(f64::MAX).ln(),
            Self::Power(alpha) => v[2].abs() <= mean(alpha, v),
        };
        v[0] >= 0.0 && v[1] >= 0.0 && is_in_range()
    }

    pub fn violation(self, side: Side, v: &[f64]) -> f64 {
        let (v, axis) = (self.as_primal(side, vector(v)), self.as_primal(side, self.axis()));
        let guess = larger(dot(v, v).sqrt(), f64::MIN_POSITIVE);
        if self.contains(v) { 0.0 } else { threshold(0.0, guess, RESOLUTION.1, |t| self.contains(along(v, t, axis))) }
    }

    pub fn blocking(self, side: Side, v: &[f64], change: &[f64], least: f64) -> f64 {
        // No step is taken that is longer than one over this.
        const LEAST: f64 = 1e-6;
        let (v, change) = (self.as_primal(side, vector(v)), self.as_primal(side, vector(change)));
        let (least, holds) = (larger(least, LEAST), |t: f64| self.contains(along(change, t, v)));
        if holds(least) { least } else { threshold(least, 1.0, RESOLUTION.0, holds) }
    }

    pub fn at(self, x: &[f64]) -> Derivatives {
        let x = vector(x);
        // Rounding may have put the point on the boundary.
        let slope = |psi: f64, terms: f64, gradient: Vector| {
            let inverse = 1.0 / larger(psi, f64::EPSILON * terms);
            (gradient.map(|entry| entry * inverse), inverse)
        };
        match self {
            Self::Exponential => {
                let log = (x[0] / x[1]).ln();
                let first = slope(x[1] * log - x[2], x[1] + x[2].abs(), [x[1] / x[0], log - 1.0, -1.0]);
                Derivatives {
                    x,
                    logs: [1.0; 2],
                    slopes: [first, ([0.0; 3], 0.0)],
                    c: x[1],
                    c_gradient: [0.0, 1.0, 0.0],
                }
            }
            Self::Power(alpha) => {
                let (beta, g) = (1.0 - alpha, mean(alpha, x));
                let gradient = [alpha * g / x[0], beta * g / x[1], 0.0];
                let slopes = [-1.0, 1.0].map(|sign| slope(g + sign * x[2], g, [gradient[0], gradient[1], sign]));
                let c_gradient = gradient.map(|entry| alpha * beta * entry);
                Derivatives { x, logs: [beta, alpha], slopes, c: alpha * beta * g, c_gradient }
            }
        }
    }

    /// x̃ = −F*′(z), which is the x with −F′(x) = z. One equation in one unknown gives it.
    fn conjugate_shadow(self, z: Vector) -> Vector {
        let newton = |mut root: f64, step: &dyn Fn(f64) -> f64| {
            for _ in 0..50 {
                let change = step(root);
                root += change;
                if change.abs() <= 1e-9 * root {
                    break;
                }
            }
            root
        };
        match self {
            // With r = −z₃ and w = 1/(r·x₂):  w + log(1 + w) = 1 + z₂/r + log(z₁/r).
            Self::Exponential => {
                let r = -z[2];
                let margin = larger(1.0 + z[1] / r + (z[0] / r).ln(), f64::EPSILON);
                let w = newton(margin / 2.0, &|w| (margin - w - w.ln_1p()) * (1.0 + w) / (2.0 + w));
                let (first, second) = ((1.0 / w + 1.0) / z[0], 1.0 / (r * w));
                [first, second, second * (first / second).ln() - 1.0 / r]
            }
            // With q = 1 − x₃²/G²:  1 − q = ρ²(1 + qβ/2α)^2α·(1 + qα/2β)^2β, where ρ is |z₃| over its limit.
            Self::Power(alpha) => {
                let beta = 1.0 - alpha;
                let rho = (z[2].abs() / mean(alpha, self.as_primal(Side::Dual, z))).min(1.0 - f64::EPSILON);
                let (log_rho, a, b) = (rho.ln(), beta / (2.0 * alpha), alpha / (2.0 * beta));
                let step = |q: f64| {
                    let less_one = (2.0 * (log_rho + alpha * (a * q).ln_1p() + beta * (b * q).ln_1p())).exp_m1();
                    -(q + less_one) / (1.0 + (1.0 + less_one) * (beta / (1.0 + a * q) + alpha / (1.0 + b * q)))
                };
                let q = newton(0.0, &step);
                let x = [(2.0 * alpha / q + beta) / z[0], (2.0 * beta / q + alpha) / z[1], 0.0];
                [x[0], x[1], -z[2] * mean(alpha, x).powi(2) * q / 2.0]
            }
        }
    }

    /// Three vectors and their weights, with H⁻¹ = Σ weight·vvᵀ for an H that takes x to z and x̃ to z̃ = −F′(x):
    ///
    /// ```text
    /// H⁻¹ = xxᵀ/xᵀz + δxδxᵀ/δxᵀδz + t·uuᵀ,    δx = x − μx̃,   δz = z − μz̃,   u = z × z̃.
    /// ```
    ///
    /// The BFGS update of μF″ gives t. On the central path H is μF″ itself.
    pub fn scaling(self, x: &[f64], z: &[f64]) -> [(Vector, f64); 3] {
        let (at, x, z) = (self.at(x), vector(x), vector(z));
        let (mu, shadow_x, shadow_z, factor) = (dot(x, z) / 3.0, self.conjugate_shadow(z), at.shadow(), at.factor());
        let (dx, dz) = (along(x, -mu, shadow_x), along(z, -mu, shadow_z));
        let (normal, u, product) = (cross(x, dx), cross(z, dz), dot(dx, dz));
        let reach = forward(&factor, normal);
        let t = dot(reach, reach) / (mu * dot(u, normal).powi(2));
        // In exact arithmetic both of these are μμ̃ − 1.
        let (distance, check) = (product / (3.0 * mu), mu * dot(shadow_x, shadow_z) / 3.0 - 1.0);
        if distance > CENTRAL && (distance - check).abs() < 0.5 * distance && mu > 0.0 && t.is_normal() {
            return [(x, 1.0 / (3.0 * mu)), (dx, 1.0 / product), (u, t)];
        }
        from_fn(|k| (backward(&factor, from_fn(|i| f64::from(i == k))), 1.0 / mu.abs()))
    }
}

/// x₁^α·x₂^(1 − α)
fn mean(alpha: f64, x: Vector) -> f64 {
    if x[1] > 0.0 { x[1] * (x[0] / x[1]).min(f64::MAX).powf(alpha) } else { 0.0 }
}

/// R⁻ᵀv, for the rows of an upper triangle R.
fn forward(r: &[Vector; 3], v: Vector) -> Vector {
    let first = v[0] / r[0][0];
    let second = (v[1] - r[0][1] * first) / r[1][1];
    [first, second, (v[2] - r[0][2] * first - r[1][2] * second) / r[2][2]]
}

/// R⁻¹v
fn backward(r: &[Vector; 3], v: Vector) -> Vector {
    let third = v[2] / r[2][2];
    let second = (v[1] - r[1][2] * third) / r[1][1];
    [(v[0] - r[0][1] * second - r[0][2] * third) / r[0][0], second, third]
}

impl Derivatives {
    fn p(&self) -> Vector {
        [1.0 / self.x[0], -1.0 / self.x[1], 0.0]
    }

    /// z̃ = −F′(x)
    pub fn shadow(&self) -> Vector {
        let of_logs = [self.logs[0] / self.x[0], self.logs[1] / self.x[1], 0.0];
        from_fn(|k| of_logs[k] + self.slopes[0].0[k] + self.slopes[1].0[k])
    }

    /// R with RᵀR = F″, by Givens rotations of its terms.
    fn factor(&self) -> [Vector; 3] {
        let Self { x, logs, slopes, c, .. } = self;
        let mut r = [[logs[0].sqrt() / x[0], 0.0, 0.0], [0.0, logs[1].sqrt() / x[1], 0.0], [0.0; 3]];
        let curvature = (c * (slopes[0].1 + slopes[1].1)).sqrt();
        for mut row in [self.p().map(|p| curvature * p), slopes[0].0, slopes[1].0] {
            for (k, pivot_row) in r.iter_mut().enumerate() {
                if row[k] != 0.0 {
                    let unit = 1.0 / (pivot_row[k] * pivot_row[k] + row[k] * row[k]).sqrt();
                    let (cos, sin) = (pivot_row[k] * unit, row[k] * unit);
                    for i in k..3 {
                        (pivot_row[i], row[i]) = (cos * pivot_row[i] + sin * row[i], cos * row[i] - sin * pivot_row[i]);
                    }
                }
            }
        }
        r
    }

    /// −½F‴[Δx, F″⁻¹Δz], which is what ΔxΔz/x is to the orthant.
    pub fn second_order_term(&self, u: Vector, dz: Vector) -> Vector {
        let (Self { x, logs, c, .. }, r, p) = (self, self.factor(), self.p());
        let v = backward(&r, forward(&r, dz));
        let (pu, pv) = (dot(p, u), dot(p, v));
        let falls = |u: Vector| [-u[0] * p[0] * p[0], u[1] * p[1] * p[1], 0.0];
        // −ψ‴[u, v]
        let third: Vector = from_fn(|k| self.c_gradient[k] * pu * pv + c * (falls(u)[k] * pv + falls(v)[k] * pu));
        let mut term = [0, 1, 2].map(|k| logs.get(k).map_or(0.0, |log| log * (u[k] / x[k]) * (v[k] / x[k]) / x[k]));
        for &(g, inverse) in &self.slopes {
            let (gu, gv) = (dot(g, u), dot(g, v));
            term = along(term, gu * gv + 0.5 * inverse * c * pu * pv, g);
            term = along(along(term, 0.5 * inverse * c * (pu * gv + pv * gu), p), -0.5 * inverse, third);
        }
        term
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Random;

    fn assert_near(a: Vector, b: Vector, tolerance: f64) {
        let miss = along(a, -1.0, b);
        assert!(dot(miss, miss) <= tolerance * tolerance * dot(b, b), "{a:?} and {b:?}");
    }

    /// Barriers, each with two points inside its cone.
    fn cases() -> impl Iterator<Item = (Barrier, Vector, Vector)> {
        (0..200).map(|seed| {
            let mut random = Random::new(seed);
            let barrier =
                if seed % 2 == 0 { Barrier::Exponential } else { Barrier::Power(0.02 + 0.96 * random.unit()) };
            let [x, other] = [(); 2].map(|()| {
                let v: Vector = from_fn(|_| 4.0 * random.unit() - 2.0);
                along(v, barrier.violation(Side::Primal, &v) + 0.05, barrier.axis())
            });
            (barrier, x, other)
        })
    }

    #[test]
    fn the_scaling_meets_both_secant_equations() {
        for (barrier, x, other) in cases() {
            assert_near(barrier.at(&barrier.axis()).shadow(), barrier.axis(), 1e-12);
            let z = barrier.at(&other).shadow();
            assert_near(barrier.conjugate_shadow(z), other, 1e-9);
            let scaling = barrier.scaling(&x, &z);
            let times =
                |z: Vector| scaling.iter().fold([0.0; 3], |sum, &(v, weight)| along(sum, weight * dot(v, z), v));
            assert_near(times(z), x, 1e-8);
            assert_near(times(barrier.at(&x).shadow()), other, 1e-8);
        }
    }

    #[test]
    fn the_derivatives_agree_with_differences_of_the_gradient() {
        const STEP: f64 = 1e-5;
        for (barrier, x, u) in cases() {
            let (at, r) = (barrier.at(&x), barrier.at(&x).factor());
            let [ahead, behind] = [STEP, -STEP].map(|step| barrier.at(&along(x, step, u)).shadow());
            let hessian_u = along(behind, -1.0, ahead).map(|entry| entry / (2.0 * STEP));
            assert_near(backward(&r, forward(&r, hessian_u)), u, 1e-3);
            let second = along(along(ahead, 1.0, behind), -2.0, at.shadow()).map(|entry| entry / (2.0 * STEP * STEP));
            assert_near(at.second_order_term(u, hessian_u), second, 1e-3);
        }
    }
}
