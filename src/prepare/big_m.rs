//! Numbers that stand for "very much": loose bounds, and penalties far above the real costs.
//!
//! They stay in the model. But they must not set its units or its starting point, and no variable
//! may be measured from one, as that would lose most of its digits.

use crate::linalg::vector::larger;
use crate::model::{Problem, clamp};

/// A big-M number lies above a gap of at least this factor in the magnitudes of its kind.
const GAP: f64 = 1e3;
/// Nothing up to here is a big-M number, nor the far side of a gap.
const ORDINARY: f64 = 1e2;

/// The magnitudes, in the problem's own units, above which numbers are big-M numbers.
#[derive(Clone, Copy, Debug)]
pub struct BigM {
    /// For the distance of a bound from the point of the box nearest zero.
    pub bound: f64,
    pub cost: f64,
}

impl BigM {
    pub const NONE: Self = Self { bound: f64::INFINITY, cost: f64::INFINITY };

    /// `rest` is from [`at_rest`]. Bounds are measured in the `typical` size of a solution.
    pub fn of(problem: &Problem, rest: &[f64], typical: f64) -> Self {
        let (mut bounds, mut costs) = (Spectrum::default(), Spectrum::default());
        for (k, &value) in rest.iter().enumerate() {
            let (lower, upper) = problem.bounds(k);
            bounds.add((value - lower) / typical);
            bounds.add((upper - value) / typical);
        }
        for (j, &cost) in problem.cost.iter().enumerate() {
            let slope = cost + problem.q.dot_column(j, rest);
            let holds = rest[j] == if slope > 0.0 { problem.lower[j] } else { problem.upper[j] };
            costs.add(if holds { slope.abs() } else { -slope.abs() });
            costs.add(-problem.q.diagonal(j));
        }
        Self { bound: typical * bounds.threshold(), cost: costs.threshold() }
    }
}

/// The columns at their values nearest zero, and then the activities there.
pub fn at_rest(problem: &Problem) -> Vec<f64> {
    let mut rest = problem.origin().x;
    rest.extend(problem.a.times(&rest));
    rest
}

/// The size of a solution, from the `typical` value of the data up to one. Tiny bounds say little of it where a cost or a
/// row moves some column far.
pub fn expected_size(problem: &Problem, typical: f64) -> f64 {
    if typical >= 1.0 {
        return typical;
    }
    let (rest, per_row, n) = (at_rest(problem), problem.a.largest_in_rows(), problem.columns());
    let (mut moved, mut largest) = (0.0, 0.0);
    for (k, &value) in rest.iter().enumerate() {
        let ((lower, upper), unit) = (problem.bounds(k), if k < n { 1.0 } else { per_row[k - n] });
        let (distance, minimizer) = match (k < n).then(|| problem.cost[k] + problem.q.dot_column(k, &rest)) {
            None => ((lower - value).max(value - upper) / unit, 0.0),
            Some(0.0) => (value.abs(), 0.0),
            Some(slope) => {
                let minimizer = value - slope / problem.q.diagonal(k);
                (clamp(minimizer, lower, upper).abs(), minimizer)
            }
        };
        let finite = [lower / unit, upper / unit, minimizer].into_iter().filter(|size| size.is_finite());
        (moved, largest) = (larger(moved, distance), finite.map(f64::abs).fold(largest, larger));
    }
    moved.min(largest).clamp(typical, 1.0)
}

/// The largest magnitude seen under each binary exponent.
struct Spectrum {
    /// The first is for all that is ordinary, and the last for all that is infinite as a bound.
    largest: [f64; 64],
    /// The largest that is sure to matter: a bound that is violated, or a cost that moves its column.
    pressing: f64,
}

impl Default for Spectrum {
    fn default() -> Self {
        Self { largest: [0.0; 64], pressing: 0.0 }
    }
}

impl Spectrum {
    /// `room` is negative for a number that presses.
    fn add(&mut self, room: f64) {
        if room.is_finite() {
            let exponent = |size: f64| (size.to_bits() >> 52) as usize;
            let slot = &mut self.largest[exponent(room.abs()).saturating_sub(exponent(ORDINARY)).min(63)];
            (*slot, self.pressing) = (larger(*slot, room.abs()), larger(self.pressing, -room));
        }
    }

    /// The top of the lowest cluster that holds all that presses, if anything lies beyond a gap above it.
    fn threshold(&self) -> f64 {
        let mut sizes = self.largest.iter().copied().filter(|&size| size > 0.0);
        let mut top = sizes.next().unwrap_or(0.0).max(self.pressing).max(ORDINARY);
        for size in sizes {
            if size >= GAP * top {
                return 2.0 * top;
            }
            top = top.max(size);
        }
        f64::INFINITY
    }
}
