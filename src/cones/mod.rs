//! The cones besides the orthant: their geometry, and their scalings for a primal-dual method.

mod list;
pub mod nonsymmetric;
pub mod second_order;

pub use list::Cones;

use crate::linalg::vector::axpy;
use nonsymmetric::Barrier;
use second_order::SecondOrder;

/// A convex cone that a vector v must lie in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cone {
    /// v₁ ≥ ‖(v₂, v₃, …)‖
    SecondOrder,
    /// 2v₁v₂ ≥ ‖(v₃, v₄, …)‖², with v₁, v₂ ≥ 0
    Rotated,
    /// v₁ ≥ v₂·exp(v₃/v₂), with v₂ ≥ 0
    Exponential,
    /// v₁^α·v₂^(1 − α) ≥ |v₃|, with v₁, v₂ ≥ 0, for this α between 0 and 1
    Power(f64),
}

/// Whether a vector belongs in a cone, or in its dual.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Primal,
    Dual,
}

pub enum Family {
    Symmetric(SecondOrder),
    Nonsymmetric(Barrier),
}

impl Cone {
    #[inline(always)]
    pub(crate) fn family(self) -> Family {
        match self {
            Self::SecondOrder => Family::Symmetric(SecondOrder { is_rotated: false }),
            Self::Rotated => Family::Symmetric(SecondOrder { is_rotated: true }),
            Self::Exponential => Family::Nonsymmetric(Barrier::Exponential),
            Self::Power(alpha) => Family::Nonsymmetric(Barrier::Power(alpha)),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::SecondOrder => "second-order",
            Self::Rotated => "rotated",
            Self::Exponential => "exponential",
            Self::Power(_) => "power",
        }
    }

    /// xᵀz/μ on the central path.
    pub(crate) fn degree(self) -> usize {
        if matches!(self.family(), Family::Symmetric(_)) { 1 } else { 3 }
    }

    /// Whether the entry in this place cannot be negative.
    pub(crate) fn is_nonnegative(self, side: Side, place: usize) -> bool {
        place == 0 || (place == 1 && self != Self::SecondOrder && (self, side) != (Self::Exponential, Side::Dual))
    }

    /// The entry in this place, moved by up to its error in the way that helps the vector into the cone. A negative
    /// error moves it the other way.
    pub(crate) fn eased(self, side: Side, place: usize, (value, error): (f64, f64)) -> f64 {
        match (self, side, place) {
            (Self::Exponential, Side::Primal, 2) => value - error,
            (Self::Exponential, Side::Primal, 1) | (Self::Exponential, Side::Dual, 2) if value.abs() > error.abs() => {
                value
            }
            (Self::Exponential, Side::Primal, 1) => 0.0,
            (Self::Exponential, Side::Dual, 1) => value + error,
            _ if self.is_nonnegative(side, place) => value + error,
            _ => value - value.abs().min(error) * value.signum(),
        }
    }

    /// The first entries of its axis e, which is inside both the cone and its dual. x = z = e is central with μ = 1.
    #[inline(always)]
    pub(crate) fn axis(self) -> [f64; 3] {
        match self.family() {
            Family::Symmetric(cone) => cone.axis(),
            Family::Nonsymmetric(barrier) => barrier.axis(),
        }
    }

    /// v ← v + length·e
    #[inline(always)]
    pub(crate) fn shift(self, length: f64, v: &mut [f64]) {
        let head = v.len().min(3);
        axpy(length, &self.axis()[..head], &mut v[..head]);
    }

    /// eᵀv
    pub(crate) fn height(self, v: &[f64]) -> f64 {
        self.axis().iter().zip(v).map(|(e, v)| e * v).sum()
    }

    /// The least shift along the axis, if any, that brings v into the closed cone.
    pub(crate) fn violation(self, side: Side, v: &[f64]) -> f64 {
        match self.family() {
            Family::Symmetric(cone) => cone.violation(v),
            Family::Nonsymmetric(barrier) => barrier.violation(side, v),
        }
    }

    /// One over the step along `change` at which an interior v leaves the cone, or `least` if that is more.
    #[inline(always)]
    pub(crate) fn blocking(self, side: Side, v: &[f64], change: &[f64], least: f64) -> f64 {
        match self.family() {
            Family::Symmetric(cone) => cone.blocking(v, change, least),
            Family::Nonsymmetric(barrier) => barrier.blocking(side, v, change, least),
        }
    }
}
