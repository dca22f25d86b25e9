//! Steps past the boundary.
//!
//! Of many pairs, a handful usually block a step that all the others could take several times over. So the step goes
//! on past those, and they are mirrored back inside. That leaves an error in their equations, which the next
//! direction removes with the rest of the residuals.
//!
//! With rₖ = 1 + αΔxₖ/xₖ, the step α is the longest that keeps Σ min(rₖ, 0)² within a budget; and likewise for z.

use super::direction::{Lengths, Linearization, blocking};
use super::step;
use crate::linalg::vector::{axpy, change_each, larger};
use crate::linalg::{ThreadPool, Totals, blockwise};
use crate::prepare::Iterate;
use crate::run::Run;

/// The budget, and what each pair adds to it.
const BUDGET: (f64, f64) = (1.0, 1e-4);
/// A step grows at most by this factor, and to this length.
const LONGEST: (f64, f64) = (6.0, 0.92);
const TRIALS: usize = 8;
/// A variable keeps the first fraction of its value, or what the step leaves of the residuals if that is less. One that
/// is mirrored keeps at most the second.
const KEPT: (f64, f64) = (0.3, 0.5);
/// Once the gap is within this factor of its tolerance, new residuals would be the last to go.
const TOO_LATE: f64 = 1e5;

pub struct Overstep {
    is_allowed: bool,
}

impl Overstep {
    /// Quadratic programs have shown no gain.
    pub fn new(run: &Run) -> Self {
        Self { is_allowed: run.form.is_linear() && run.form.low.is_none() }
    }

    /// Whether the coming step may pass the boundary. None does any more once the run has idled, is near its end or
    /// heads for a ray; and the residuals that are then left must not be held against it.
    pub fn is_due(&mut self, run: &mut Run) -> bool {
        let is_over = run.watch.idle > 0 || run.measure.gap_error <= TOO_LATE || run.measure.has_diverged();
        if self.is_allowed && is_over {
            self.is_allowed = false;
            run.watch.reset();
        }
        self.is_allowed
    }
}

/// Moves the point by at least the usual lengths, and returns those taken.
pub fn advance(run: &Run, newton: &Linearization, point: &mut Iterate, direction: &Iterate, usual: Lengths) -> Lengths {
    let (pool, free) = (run.pool(), run.form.free);
    let budget = BUDGET.0 + BUDGET.1 * run.form.pairs().len() as f64;
    let side = |values: &mut [f64], change: &[f64], inverse: &[f64], usual: f64| {
        if usual >= LONGEST.1 {
            step::along(values, change, usual, pool);
            return usual;
        }
        let length = longest(change, inverse, usual, budget, pool);
        axpy(length, change, &mut values[..free]);
        mirror(&mut values[free..], &change[free..], length, pool);
        length
    };
    let primal = side(&mut point.x, &direction.x, &newton.inverse_x, usual.primal);
    let dual = side(&mut point.z, &direction.z, &newton.inverse_z, usual.dual);
    step::along(&mut point.y, &direction.y, dual, pool);
    Lengths { primal, dual }
}

/// The root of the sum is convex in α, so a chord between two trials stays within the budget.
fn longest(change: &[f64], inverse: &[f64], usual: f64, budget: f64, pool: &ThreadPool) -> f64 {
    let most = (LONGEST.0 * usual).min(LONGEST.1);
    let trials: [f64; TRIALS] = std::array::from_fn(|k| usual + (most - usual) * (k + 1) as f64 / TRIALS as f64);
    let of_block = blockwise!([change, inverse], |[]| {
        let mut sums = [0.0; TRIALS];
        for (change, inverse) in change.chunks(32).zip(inverse.chunks(32)) {
            if most * blocking(change, inverse) > 1.0 {
                for (change, inverse) in change.iter().zip(inverse) {
                    change_each(&mut sums, |k, sum| sum + larger(0.0, -1.0 - trials[k] * change * inverse).powi(2));
                }
            }
        }
        Totals { sums, peaks: [] }
    });
    let (mut length, mut root) = (usual, 0.0);
    for (trial, sum) in trials.into_iter().zip(pool.total(change.len(), of_block).sums) {
        if sum > budget {
            return length + (trial - length) * (budget.sqrt() - root) / (sum.sqrt() - root);
        }
        (length, root) = (trial, sum.sqrt());
    }
    length
}

/// x ← |x + αΔx|, within the fractions that are [`KEPT`].
fn mirror(values: &mut [f64], change: &[f64], length: f64, pool: &ThreadPool) {
    let least = KEPT.0.min(1.0 - length);
    let of_block = blockwise!([change], |[values]| change_each(values, |k, value| {
        let moved = value + length * change[k];
        larger(larger(moved, least * value), -larger(moved, -KEPT.1 * value))
    }));
    pool.fill([values], of_block);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_blockers_are_passed_within_the_budget_and_all_stay_inside() {
        let pool = ThreadPool::new(Some(1));
        let mut values: Vec<f64> = (1..=1000).map(f64::from).collect();
        let mut change: Vec<f64> = values.iter().map(|value| -0.5 * value).collect();
        (change[7], change[500]) = (-5.0 * values[7], -4.0 * values[500]);
        let inverse: Vec<f64> = values.iter().map(|value| value.recip()).collect();
        // (5α − 1)² + (4α − 1)² = 1 at this α; the boundary is at 0.2.
        let (exact, length) = ((9.0 + 40f64.sqrt()) / 41.0, longest(&change, &inverse, 0.18, 1.0, &pool));
        assert!((0.98 * exact..=exact).contains(&length), "{length}");
        mirror(&mut values, &change, length, &pool);
        assert_eq!((values[0], values[7]), (1.0 - 0.5 * length, 4.0));
        assert!((values[500] - 501.0 * (4.0 * length - 1.0)).abs() < 1e-10);
    }
}
