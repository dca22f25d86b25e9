//! The second-order cone x₀ ≥ ‖x₁‖, and the scaling of Nesterov and Todd.
//!
//! With J = diag(1, −I), det x = xᵀJx and the Jordan product x∘z = (xᵀz, x₀z₁ + z₀x₁), the scaling is
//!
//! ```text
//! W = η [ w₀  w₁ᵀ                ]      W² = η²(2wwᵀ − J),      λ = Wz = W⁻¹x,
//!       [ w₁  I + w₁w₁ᵀ/(1 + w₀) ]
//! ```
//!
//! where det w = 1. A rotated cone is the same after its first two coordinates are turned by 45°. That would lose the
//! digits of the smaller, so they are first balanced: (kx₀, x₁/k) is in the cone whenever x is, and z goes the other
//! way. Vectors come and go in the cone's own coordinates, while w and λ are kept balanced and turned.

use crate::linalg::vector::larger;
use std::f64::consts::FRAC_1_SQRT_2;

/// It has two entries or more.
#[derive(Clone, Copy)]
pub struct SecondOrder {
    pub is_rotated: bool,
}

/// A vector in turned coordinates: x₀, the first entry of x₁, and the rest.
#[derive(Clone, Copy)]
struct Turned<'a>(f64, f64, &'a [f64]);

/// Most cones are too short to repay a vectorised loop.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    if a.len() > 8 { crate::linalg::vector::dot(a, b) } else { a.iter().zip(b).map(|(a, b)| a * b).sum() }
}

impl<'a> Turned<'a> {
    #[inline(always)]
    fn of(turned: &'a [f64]) -> Self {
        Self(turned[0], turned[1], &turned[2..])
    }

    /// x₁ᵀz₁
    #[inline(always)]
    fn tails(self, other: Turned) -> f64 {
        self.1 * other.1 + dot(self.2, other.2)
    }
}

/// out ← (head, a·x₁ + b·z₁)
#[inline(always)]
fn combine(out: &mut [f64], head: f64, (a, x): (f64, Turned), (b, z): (f64, Turned)) {
    (out[0], out[1]) = (head, a * x.1 + b * z.1);
    out[2..].iter_mut().zip(x.2.iter().zip(z.2)).for_each(|(out, (x, z))| *out = a * x + b * z);
}

/// v ← (head, a·v₁ + b·x₁)
#[inline(always)]
fn blend(v: &mut [f64], head: f64, a: f64, (b, x): (f64, &[f64])) {
    v[0] = head;
    v[1..].iter_mut().zip(&x[1..]).for_each(|(v, x)| *v = a * *v + b * x);
}

/// The scaling at one pair of points.
#[derive(Clone, Copy)]
pub struct Scaling<'a> {
    pub cone: SecondOrder,
    pub w: &'a [f64],
    pub lambda: &'a [f64],
    pub eta: f64,
    pub det_lambda: f64,
    /// k, which is one unless the cone is rotated.
    pub balance: f64,
}

impl SecondOrder {
    pub fn axis(self) -> [f64; 3] {
        if self.is_rotated { [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0] } else { [1.0, 0.0, 0.0] }
    }

    /// With its first two entries times k and over k.
    #[inline(always)]
    fn turned(self, v: &[f64], k: f64) -> Turned<'_> {
        if !self.is_rotated {
            return Turned::of(v);
        }
        let (first, second) = (v[0] * k, v[1] / k);
        Turned((first + second) * FRAC_1_SQRT_2, (first - second) * FRAC_1_SQRT_2, &v[2..])
    }

    /// The inverse of that, in place.
    #[inline(always)]
    fn turn_back(self, v: &mut [f64], k: f64) {
        if self.is_rotated {
            (v[0], v[1]) = ((v[0] + v[1]) * FRAC_1_SQRT_2 / k, (v[0] - v[1]) * FRAC_1_SQRT_2 * k);
        }
    }

    /// The k that makes these two equal.
    #[inline(always)]
    fn balance(self, first: f64, second: f64) -> f64 {
        if self.is_rotated { (second / first).sqrt() } else { 1.0 }
    }

    /// What the first two entries add to the determinant. Turning them first would lose the digits of the smaller.
    #[inline(always)]
    fn head(self, first: f64, second: f64) -> f64 {
        if self.is_rotated { 2.0 * first * second } else { (first - second) * (first + second) }
    }

    /// That of an interior point, which rounding may have put on the boundary.
    #[inline(always)]
    fn det(self, v: &[f64]) -> f64 {
        let head = self.head(v[0], v[1]);
        larger(head - dot(&v[2..], &v[2..]), f64::EPSILON * head)
    }

    pub fn violation(self, v: &[f64]) -> f64 {
        let turned = self.turned(v, 1.0);
        let norm = turned.tails(turned).sqrt();
        let excess = dot(turned.2, turned.2) - self.head(v[0], v[1]);
        larger(0.0, if turned.0 > 0.0 { excess / (norm + turned.0) } else { norm - turned.0 })
    }

    /// Minus the least eigenvalue of `change`, in the units in which v is the axis.
    #[inline(always)]
    pub fn blocking(self, v: &[f64], change: &[f64], least: f64) -> f64 {
        let (first, second) = (least * v[0] + change[0], least * v[1] + change[1]);
        let squares: f64 = v[2..].iter().zip(&change[2..]).map(|(v, change)| (least * v + change).powi(2)).sum();
        if first > 0.0 && self.head(first, second) > squares {
            return least;
        }
        let k = self.balance(v[0], v[1]);
        let (x, d, unit) = (self.turned(v, k), self.turned(change, k), 1.0 / self.det(v).sqrt());
        let along = unit * (x.0 * d.0 - x.tails(d));
        let multiple = unit * (along + d.0) / (unit * x.0 + 1.0);
        let across: f64 = x.2.iter().zip(d.2).map(|(x, d)| (d - multiple * x).powi(2)).sum();
        larger(least, unit * ((across + (d.1 - multiple * x.1).powi(2)).sqrt() - along))
    }

    /// Writes w and λ, and returns η, det λ and k.
    #[inline(always)]
    pub fn scale(self, x: &[f64], z: &[f64], w: &mut [f64], lambda: &mut [f64]) -> [f64; 3] {
        let (x_size, z_size) = (self.det(x).sqrt(), self.det(z).sqrt());
        let (det_lambda, per_x, per_z) = (x_size * z_size, 1.0 / x_size, 1.0 / z_size);
        let gamma = ((1.0 + larger(1.0, dot(x, z) * per_x * per_z)) / 2.0).sqrt();
        let k = self.balance(x[0] * per_x + z[1] * per_z, x[1] * per_x + z[0] * per_z);
        let (x, z, half, size) = (self.turned(x, k), self.turned(z, 1.0 / k), 0.5 / gamma, det_lambda.sqrt());
        let (x0, z0) = (x.0 * per_x, z.0 * per_z);
        combine(w, half * (x0 + z0), (half * per_x, x), (-half * per_z, z));
        let share = size / (x0 + z0 + 2.0 * gamma);
        combine(lambda, size * gamma, (share * (gamma + z0) * per_x, x), (share * (gamma + x0) * per_z, z));
        [size * per_z, det_lambda, k]
    }

    /// out ← out + μx⁻¹
    #[inline(always)]
    pub fn add_inverse(self, mu: f64, x: &[f64], out: &mut [f64]) {
        let weight = mu / self.det(x);
        let head = if self.is_rotated { [x[1], x[0]] } else { [x[0], -x[1]] };
        (out[0], out[1]) = (out[0] + weight * head[0], out[1] + weight * head[1]);
        out[2..].iter_mut().zip(&x[2..]).for_each(|(out, x)| *out -= weight * x);
    }
}

impl Scaling<'_> {
    /// ‖w₁‖, or zero if W is a multiple of I to the last digit. Its square could underflow there.
    #[inline(always)]
    fn tail_norm(&self) -> f64 {
        let norm = dot(&self.w[1..], &self.w[1..]).sqrt();
        if norm > f64::EPSILON { norm } else { 0.0 }
    }

    /// Writes the two eigenvectors of W² whose eigenvalues are not η². Those are η² times and over the result. They
    /// are orthonormal only while they are balanced.
    #[inline(always)]
    pub fn extremes(&self, largest: &mut [f64], least: &mut [f64]) -> f64 {
        let norm = self.tail_norm();
        for (out, sign) in [(largest, FRAC_1_SQRT_2), (least, -FRAC_1_SQRT_2)] {
            let unit = if norm > 0.0 { sign / norm } else { 0.0 };
            out.iter_mut().zip(self.w).for_each(|(out, w)| *out = unit * w);
            (out[0], out[1]) = (FRAC_1_SQRT_2, if norm > 0.0 { out[1] } else { sign });
            self.cone.turn_back(out, self.balance);
        }
        (self.w[0] + norm).powi(2)
    }

    /// Writes the other eigenvectors, end to end: the last columns of the reflection that takes w₁ to the first axis.
    #[inline(always)]
    pub fn others(&self, vectors: &mut [f64]) {
        let (w, norm) = (self.w, self.tail_norm());
        let first = w[1] + norm.copysign(w[1]);
        let unit = if norm > 0.0 { -1.0 / (norm * first.abs()) } else { 0.0 };
        for (k, out) in (2..).zip(vectors.chunks_exact_mut(w.len())) {
            out.iter_mut().zip(w).for_each(|(out, entry)| *out = unit * w[k] * entry);
            (out[0], out[1], out[k]) = (0.0, unit * w[k] * first, out[k] + 1.0);
            self.cone.turn_back(out, self.balance);
        }
    }

    /// v ← factor·Wv/η, or with the sign −1 factor·ηW⁻¹v
    #[inline(always)]
    fn apply(&self, sign: f64, factor: f64, v: &mut [f64]) {
        let (w0, tails) = (self.w[0], dot(&self.w[1..], &v[1..]));
        let (head, multiple) = (w0 * v[0] + sign * tails, sign * v[0] + tails / (1.0 + w0));
        blend(v, factor * head, factor, (factor * multiple, self.w));
    }

    /// out ← own·λ + the change, turned and with W applied
    #[inline(always)]
    fn moved(&self, own: f64, (sign, factor): (f64, f64), change: &[f64], out: &mut [f64]) {
        let Turned(first, second, rest) =
            self.cone.turned(change, if sign < 0.0 { self.balance } else { 1.0 / self.balance });
        (out[0], out[1]) = (first, second);
        out[2..].copy_from_slice(rest);
        self.apply(sign, factor, out);
        out.iter_mut().zip(self.lambda).for_each(|(out, lambda)| *out += own * lambda);
    }

    /// out ← (own·λ + primal·W⁻¹Δx)∘(own·λ + dual·WΔz), turned
    #[inline(always)]
    pub fn product(&self, own: f64, [primal, dual]: [f64; 2], [dx, dz]: [&[f64]; 2], [out, other]: [&mut [f64]; 2]) {
        self.moved(own, (-1.0, primal / self.eta), dx, out);
        self.moved(own, (1.0, dual * self.eta), dz, other);
        let (head, first) = (dot(out, other), out[0]);
        blend(out, head, other[0], (first, other));
    }

    /// Applies a function to both eigenvalues of a turned vector.
    #[inline(always)]
    pub fn map_eigenvalues(v: &mut [f64], function: impl Fn(f64) -> f64) {
        let norm = dot(&v[1..], &v[1..]).sqrt();
        let (high, low) = (function(v[0] + norm), function(v[0] - norm));
        let multiple = if norm > 0.0 { (high - low) / (2.0 * norm) } else { 0.0 };
        v.iter_mut().for_each(|v| *v *= multiple);
        v[0] = (high + low) / 2.0;
    }

    /// From a turned target t for λ∘(W⁻¹Δx + WΔz) to that for Δz + W⁻²Δx, which is W⁻¹(λ \ t); times a factor.
    #[inline(always)]
    pub fn unscale(&self, factor: f64, t: &mut [f64]) {
        let lambda = self.lambda;
        let (head, per_first) = ((lambda[0] * t[0] - dot(&lambda[1..], &t[1..])) / self.det_lambda, 1.0 / lambda[0]);
        blend(t, head, per_first, (-head * per_first, lambda));
        self.apply(-1.0, factor / self.eta, t);
        self.cone.turn_back(t, 1.0 / self.balance);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_eigenvectors_are_orthonormal_however_near_the_axis() {
        for tail in [0.3, 1e-9, 1e-150, 0.0] {
            let (cone, mut w, mut lambda) = (SecondOrder { is_rotated: false }, [0.0; 3], [0.0; 3]);
            let [eta, det_lambda, balance] =
                cone.scale(&[5e4, -tail, 6.0 * tail], &[0.1, 0.0, 0.0], &mut w, &mut lambda);
            let scaling = Scaling { cone, w: &w, lambda: &lambda, eta, det_lambda, balance };
            let [mut largest, mut least, mut other] = [[0.0; 3]; 3];
            scaling.extremes(&mut largest, &mut least);
            scaling.others(&mut other);
            let vectors = [largest, least, other];
            for (k, l) in (0..3).flat_map(|k| (0..3).map(move |l| (k, l))) {
                assert!((dot(&vectors[k], &vectors[l]) - f64::from(k == l)).abs() < 1e-14, "{tail}: {vectors:?}");
            }
        }
    }
}
