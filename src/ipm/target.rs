//! What a direction is to do to the complementary products. The formulas are those of the orthant; each cone has its
//! own counterpart.

use super::direction::Lengths;
use crate::linalg::vector::larger;

/// Correctors leave alone a step this long, and the products within these multiples of the target.
pub const LONG_ENOUGH: f64 = 0.95;
const WELL_CENTRED: (f64, f64) = (0.25, 4.0);
/// A corrector aims at this multiple of the step, and so much more.
const HOPED_FOR: (f64, f64) = (2.0, 0.3);
/// Another corrector is tried only after one that lengthened the steps by this factor.
pub const WORTHWHILE: f64 = 1.04;

#[derive(Clone, Copy)]
pub enum Target {
    /// t = multiple·xz. With −1 it gives the affine direction.
    Scaled(f64),
    /// t = μ − xz − trust·(Δx + θx)(Δz + θz), which is Mehrotra's corrector.
    Path { mu: f64, trust: f64, theta: f64 },
    /// What brings (own·x + αΔx)(own·z + αΔz) into a range, which is Gondzio's.
    Range { own: f64, trial: Lengths, range: (f64, f64) },
}

impl Target {
    /// A corrector's, for a direction that aims at this μ and allows these steps now.
    pub fn centring(own: f64, now: Lengths, mu: f64) -> Self {
        let trial = now.map(|length| (HOPED_FOR.0 * length + HOPED_FOR.1).min(1.0));
        Self::Range { own, trial, range: (WELL_CENTRED.0 * mu, WELL_CENTRED.1 * mu) }
    }

    /// The change that a product needs. One that is far too large gets only some of it.
    #[inline(always)]
    pub fn toward((low, high): (f64, f64), product: f64) -> f64 {
        larger(low - product, 0.0) + larger(-high, -larger(0.0, product - high))
    }
}
