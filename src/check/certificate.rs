//! Certificates that a problem is infeasible, or unbounded.
//!
//! A ray must be exact for data within a relative change of [`DATA_ERROR`] in each entry. That no point of a
//! moderate size is feasible proves nothing, so the only absolute tolerance here is that of underflow.

use super::{ConeEntries, Criteria, active_bound};
use crate::cones::Side;
use crate::linalg::rounding::{DATA_ERROR, SUM_ROUNDING, ULPS, UNDERFLOW};
use crate::linalg::vector::{all_finite, larger};
use crate::linalg::{CompensatedSum, Csc};
use crate::model::Problem;
use std::borrow::Cow;

/// The change that a ray does need, made to its proof's own terms, must undo at most this fraction of it.
const MARGIN: f64 = 0.1;
/// What is left of a ray's equations must also be this small beside its proof, unless it is rounding.
const LOOSE: f64 = 1e-7;
/// What a ray misses where it has faded away must not undo its proof for any x below this.
const HUGE: f64 = 1e40;

/// A y that has passed the test. Only this file can make one.
pub struct DualRay {
    y: Vec<f64>,
    conflict: f64,
}

/// Likewise a direction d.
pub struct PrimalRay(Vec<f64>);

impl DualRay {
    pub fn y(&self) -> &[f64] {
        &self.y
    }

    /// Every point misses some row by at least this much.
    pub fn conflict(&self) -> f64 {
        self.conflict
    }

    /// Whether the conflict is so small that a point may still pass the test of the rows: one like x, or one for which the
    /// tiniest data are negligible.
    pub fn is_within_tolerance(&self, criteria: &Criteria, x: &[f64]) -> bool {
        let Criteria { problem, units, .. } = criteria;
        let (activities, at_x) = (problem.a.compensated_times(x), units.at(units.coarse, problem, x));
        let room = |(i, y): (usize, &f64)| {
            let negligible = units.negligible.unwrap_or(0.0) * units.row_norms[i];
            y.abs() * (criteria.row_tolerance(i, activities[i].terms, at_x).max(negligible) - self.conflict)
        };
        self.y.iter().enumerate().map(room).sum::<f64>() >= 0.0
    }
}

impl PrimalRay {
    pub fn d(&self) -> &[f64] {
        &self.0
    }
}

/// What a ray must meet: its product with each column of `sums` is within that column's interval.
pub struct RecessionCone<'a> {
    pub sums: Cow<'a, Csc>,
    pub allowed: Vec<(f64, f64)>,
}

/// The bounds on a direction that stays within these bounds for ever.
pub fn recession((lower, upper): (f64, f64)) -> (f64, f64) {
    let open = |bound: f64| if bound.is_finite() { 0.0 } else { bound };
    (open(lower), open(upper))
}

/// How far a sum is above its interval, or minus how far below.
pub fn excess(sum: CompensatedSum, (lower, upper): (f64, f64)) -> f64 {
    sum.value() - sum.value().clamp(lower, upper)
}

/// The worst of a ray's equations: relative to its terms, and absolutely where that is not rounding.
#[derive(Default)]
struct Misses {
    relative: f64,
    absolute: f64,
    faded: f64,
}

impl Misses {
    /// A ray may fade along a chain until doubles end, and cannot be exact there. A miss below `rounding` of its
    /// terms counts only relatively.
    fn add(&mut self, miss: f64, terms: f64, rounding: f64) {
        if miss.abs() < UNDERFLOW {
            self.faded = larger(self.faded, miss.abs());
            return;
        }
        self.relative = larger(self.relative, miss.abs() / terms);
        self.absolute = larger(self.absolute, if miss.abs() > rounding * terms { miss.abs() } else { 0.0 });
    }

    fn allow(&self, proof: f64, terms: f64) -> bool {
        let is_small = self.relative * terms < MARGIN * proof && self.absolute <= LOOSE * proof;
        // Products of two faded numbers vanish, so a proof among them could rest on that.
        self.relative <= DATA_ERROR && is_small && HUGE * self.faded < proof && proof > UNDERFLOW
    }
}

impl Problem {
    /// Aⱼᵀy may be positive only if xⱼ has an upper bound, and negative only with a lower. Of the problem's cones,
    /// this and the next know only signs.
    pub fn dual_cone(&self) -> RecessionCone<'_> {
        let open = |bound: f64, infinity: f64| if bound.is_finite() { infinity } else { 0.0 };
        let allowed = |(&lower, &upper)| (open(lower, f64::NEG_INFINITY), open(upper, f64::INFINITY));
        let mut allowed: Vec<_> = self.lower.iter().zip(&self.upper).map(allowed).collect();
        for (cone, columns) in self.cones.iter() {
            for (place, &j) in columns.iter().enumerate() {
                let most = if cone.is_nonnegative(Side::Dual, place) { 0.0 } else { f64::INFINITY };
                allowed[j as usize] = (f64::NEG_INFINITY, most);
            }
        }
        RecessionCone { sums: Cow::Borrowed(&self.a), allowed }
    }

    /// No row moves toward a bound, and Qd = 0.
    pub fn primal_cone(&self) -> RecessionCone<'_> {
        let (m, n, sums) = (self.rows(), self.columns(), self.a.over(&self.q).transposed());
        let allowed = |k: usize| if k < m { recession(self.bounds(n + k)) } else { (0.0, 0.0) };
        RecessionCone { allowed: (0..sums.columns()).map(allowed).collect(), sums: Cow::Owned(sums) }
    }

    /// Whether y proves that no point is feasible: yᵀr − yᵀAx > 0 for all r and x within
    /// their bounds. `near` has any points within the bounds; the nearer one is to feasible, the finer
    /// the proofs that can be told from rounding.
    pub fn checked_dual_ray(&self, y: Vec<f64>, near: [&[f64]; 2]) -> Option<DualRay> {
        let proof = near.iter().find_map(|x| self.proof(&y, x))?;
        let ray = DualRay { conflict: proof / y.iter().map(|y| y.abs()).sum::<f64>(), y };
        (!near.iter().any(|x| self.refutes(x, &ray))).then_some(ray)
    }

    /// Whether x misses the rows by far less than the ray says that every point does. Such a ray holds only
    /// for a nearby problem.
    fn refutes(&self, x: &[f64], DualRay { y, conflict }: &DualRay) -> bool {
        let miss = |i: usize, activity: CompensatedSum| {
            let bound = active_bound(y[i], self.bounds(x.len() + i));
            if y[i] == 0.0 { 0.0 } else { larger(0.0, -y[i] * activity.minus(bound)) }
        };
        let misses: f64 =
            self.a.compensated_times(x).into_iter().enumerate().map(|(i, activity)| miss(i, activity)).sum();
        all_finite(x) && misses < conflict / 2.0 * y.iter().map(|y| y.abs()).sum::<f64>()
    }

    /// The proof, if it holds: Σ yᵢ(its bound − Aᵢx) + Σ zⱼ(its bound − xⱼ) with z = −Aᵀy, for any x.
    fn proof(&self, y: &[f64], x: &[f64]) -> Option<f64> {
        let (mut proof, mut misses, mut data) = (CompensatedSum::default(), Misses::default(), 0.0);
        for (i, activity) in self.a.compensated_times(x).into_iter().enumerate().filter(|pair| y[pair.0] != 0.0) {
            let bound = active_bound(y[i], self.bounds(x.len() + i));
            proof.add(-y[i], activity.minus(bound));
            data += y[i].abs() * bound.abs();
        }
        // A small whole entry has not been rounded.
        let rounded = self.a.triplets().filter(|entry| entry.2 != entry.2 as i32 as f64);
        data += rounded.map(|(i, j, entry)| (y[i] * entry * x[j]).abs()).sum::<f64>();
        let (of_rows, is_in_cone) = (proof.terms, self.cones.marks(x.len()));
        // A zⱼ without a bound counts as zero. What it adds to the proof at a far x is not there at any other.
        let mut borrowed = 0.0;
        for (j, x) in x.iter().enumerate() {
            let product = self.a.compensated_dot(j, y);
            let z = -product.value();
            let distance = if is_in_cone[j] { -x } else { active_bound(z, self.bounds(j)) - x };
            if distance.is_finite() && (is_in_cone[j] || z.abs() > ULPS * product.terms) {
                proof.add(z, distance);
                data += product.terms * if is_in_cone[j] { x.abs() } else { (x + distance).abs() };
            } else if z != 0.0 {
                misses.add(z, product.terms, ULPS);
                borrowed += z * x;
            }
        }
        let side_of = |j: usize| {
            let side = |(i, entry): (usize, f64)| (active_bound(y[i], self.bounds(x.len() + i)) / entry).abs();
            self.a.column(j).filter(|entry| y[entry.0] != 0.0).map(side).fold(0.0, larger)
        };
        // What the cones were allowed to miss by must not be what makes the proof, for data and points of these sizes.
        let eased = match self.is_conic() {
            true => {
                DATA_ERROR / MARGIN * data + ConeEntries::of(self, Side::Dual, y).uncertainty(misses.relative, side_of)
            }
            false => 0.0,
        };
        // Data that are consistent but for their last digit prove nothing.
        let is_real =
            proof.value() > eased + larger(0.0, 2.0 * borrowed) + f64::EPSILON / 2.0 * data + ULPS * proof.terms;
        (is_real && misses.allow(proof.value(), of_rows)).then_some(proof.value())
    }

    /// Whether some column's cost falls on a side without a bound, and Q does not stop it. A primal ray needs one.
    pub fn may_have_primal_ray(&self, is_definite: bool) -> bool {
        let is_curved = |j: usize| (is_definite || self.q.length(j) == 1) && self.q.diagonal(j) > 0.0;
        let is_open = |(j, &cost): (usize, &f64)| {
            cost != 0.0 && active_bound(cost, self.bounds(j)).is_infinite() && !is_curved(j)
        };
        self.cost.iter().enumerate().any(is_open)
    }

    /// Whether the objective falls without end along d, from any feasible point.
    pub fn checked_primal_ray(&self, cone: &RecessionCone, d: Vec<f64>) -> Option<PrimalRay> {
        let (fall, mut misses) = (self.fall_along(&d)?, Misses::default());
        for (k, &allowed) in cone.allowed.iter().enumerate() {
            let change = cone.sums.compensated_dot(k, &d);
            // A row may be in far larger units than the objective, and a degenerate vertex has the rounding of many.
            misses.add(excess(change, allowed), change.terms, SUM_ROUNDING);
        }
        let largest_cost =
            self.cost.iter().zip(&d).filter(|pair| *pair.1 != 0.0).map(|pair| pair.0.abs()).fold(0.0, larger);
        let eased = ConeEntries::of(self, Side::Primal, &d).uncertainty(misses.relative, |_| largest_cost);
        (misses.allow(fall.value(), fall.terms) && fall.value() > eased).then_some(PrimalRay(d))
    }

    /// −cᵀd, if it is enough for a ray.
    pub fn fall_along(&self, d: &[f64]) -> Option<CompensatedSum> {
        let mut fall = CompensatedSum::default();
        self.cost.iter().zip(d).for_each(|(&cost, &d)| fall.add(-cost, d));
        (fall.value() > DATA_ERROR * fall.terms).then_some(fall)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x₀ ≤ 0 proves nothing, and x₁ = 1 meets the second row; but beside the first, its multiplier has faded away.
    #[test]
    fn a_proof_that_has_itself_faded_away_is_none() {
        let problem = Problem {
            a: Csc::from_triplets(2, 2, &[(0, 0, 1.0), (1, 1, 1.0)]),
            q: Csc::zero(2, 2),
            cost: vec![0.0; 2],
            constant: 0.0,
            lower: vec![0.0; 2],
            upper: vec![f64::INFINITY; 2],
            row_lower: vec![f64::NEG_INFINITY, 1.0],
            row_upper: vec![0.0, f64::INFINITY],
            ..Problem::default()
        };
        assert!(problem.checked_dual_ray(vec![-1.0, 1e-300], [&[0.0; 2]; 2]).is_none());
    }
}
