//! The tests of a point and of a ray that only cones need.
//!
//! A curved boundary magnifies errors. A change of δ across it allows one of √δ along it, so the twelfth digit of one
//! number can stand for the sixth of another.

use super::Criteria;
use crate::cones::{Cone, Side};
use crate::linalg::CompensatedSum;
use crate::linalg::rounding::{DATA_ERROR, SOLVE_ROUNDING, ULPS};
use crate::linalg::vector::larger;
use crate::model::Problem;

/// A ray is safely inside a cone by this many times its errors. One that is not must prove this many times what they
/// could explain.
const SAFETY: f64 = 10.0;
/// A point leans on rounding if, without it, the entries that have no sign would have to shrink by this fraction and by
/// the second number of typical values.
const LEANING: (f64, f64) = (0.1, 1e-3);

/// A ray's entries in the cones: d itself, or −Aᵀy.
pub struct ConeEntries<'a> {
    problem: &'a Problem,
    side: Side,
    /// For each member, its value and the sum of the magnitudes of its terms.
    entries: Vec<(f64, f64)>,
}

impl<'a> ConeEntries<'a> {
    pub fn of(problem: &'a Problem, side: Side, ray: &[f64]) -> Self {
        let entry = |j: usize| match side {
            Side::Primal => (ray[j], ray[j].abs()),
            Side::Dual => {
                let product = problem.a.compensated_dot(j, ray);
                (-product.value(), product.terms)
            }
        };
        Self { problem, side, entries: problem.cones.members.iter().map(|&j| entry(j as usize)).collect() }
    }

    /// Whether these are in their cone once each has moved by a fraction of its own terms. No larger entry may excuse
    /// it, as one that is tiny beside the others can still decide.
    fn hold(&self, cone: Cone, entries: &[(f64, f64)], fraction: f64) -> bool {
        let eased =
            |(place, &(value, terms)): (usize, &(f64, f64))| cone.eased(self.side, place, (value, fraction * terms));
        cone.violation(self.side, &Vec::from_iter(entries.iter().enumerate().map(eased))) == 0.0
    }

    /// The cones, by number, that it misses by more than the error of the data.
    pub fn missed(&self) -> Vec<usize> {
        let cones = self.problem.cones.blocks().enumerate();
        cones
            .filter(|(_, (cone, span))| !self.hold(*cone, &self.entries[span.clone()], DATA_ERROR))
            .map(|pair| pair.0)
            .collect()
    }

    /// The most that its errors could add to its proof, if it misses its equations by this fraction of their terms,
    /// and `data` is the size of what a column is multiplied by. That is zero where it is safely inside, and infinite
    /// where it is outside.
    pub fn uncertainty(&self, miss: f64, data: impl Fn(usize) -> f64) -> f64 {
        let error = larger(miss, ULPS);
        let of_cone = |(cone, span): (Cone, std::ops::Range<usize>)| {
            let (entries, columns) = (&self.entries[span.clone()], &self.problem.cones.members[span]);
            let size = entries.iter().map(|entry| entry.1).fold(0.0, larger);
            match [-SAFETY * error, error, DATA_ERROR].into_iter().find(|&fraction| self.hold(cone, entries, fraction))
            {
                Some(..=0.0) => 0.0,
                Some(fraction) => {
                    SAFETY * fraction.sqrt() * size * columns.iter().map(|&j| data(j as usize)).fold(0.0, larger)
                }
                None => f64::INFINITY,
            }
        };
        self.problem.cones.blocks().map(of_cone).fold(0.0, larger)
    }
}

impl Criteria<'_> {
    /// A column by which x is in a cone only thanks to its last digits, as (1e16, 1e-16, 1) is in a rotated cone whose
    /// second entry is y + 3, with y ≤ −3.
    pub(super) fn leaning_column(&self, x: &[f64], activities: &[CompensatedSum]) -> Option<usize> {
        let noise = |j: usize| {
            let in_rows = self.problem.a.column(j).map(|(i, entry)| activities[i].terms / entry.abs());
            SOLVE_ROUNDING * in_rows.reduce(f64::min).unwrap_or(x[j].abs())
        };
        let mut tightened = Vec::new();
        let mut leans = |&(cone, columns): &(Cone, &[u32])| {
            let entry = |(place, j): (usize, usize)| match cone.is_nonnegative(Side::Primal, place) {
                // Either of these only has to be positive, and the first may be as small as exp(−700).
                true if cone == Cone::Exponential => larger(x[j] - if place == 1 { noise(j) } else { 0.0 }, 0.0),
                true => larger(x[j] - noise(j), 0.0),
                false => cone.eased(
                    Side::Primal,
                    place,
                    (x[j], LEANING.0 * x[j].abs() + LEANING.1 * self.units.coarse.x + noise(j)),
                ),
            };
            tightened.clear();
            tightened.extend(columns.iter().map(|&j| j as usize).enumerate().map(entry));
            // The largest of the others is as much a part of x₀ − ‖x₁‖ as x₀ is, unless it is the only one that counts.
            let largest = (1..columns.len()).max_by(|&k, &l| tightened[k].abs().total_cmp(&tightened[l].abs()));
            if let Some(k) = largest.filter(|_| cone == Cone::SecondOrder) {
                tightened[k] = x[columns[k] as usize].abs().min(tightened[0]);
            }
            cone.violation(Side::Primal, &tightened) > 0.0
        };
        self.problem.cones.iter().find(|cone| leans(cone)).map(|(_, columns)| columns[0] as usize)
    }
}
