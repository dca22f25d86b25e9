//! Linear programs that always have an optimum, and whose solutions are rays of another problem.
//!
//! An iterate that runs off along a ray carries an error of about τ, and τ cannot fall for ever.
//! These stay bounded, so their rays come out exact to the last place. They are built from the user's own
//! rows and columns, so their answers need no translation.

use crate::check::{Contract, recession};
use crate::linalg::memory::Claim;
use crate::linalg::vector::max_abs;
use crate::linalg::{Control, Csc, Halt};
use crate::model::{Point, Problem};
use crate::prepare::Scaling;

/// The least total violation of the rows: minimize eᵀ(p + q) with Ax + p − q within their bounds.
///
/// If that is positive, its row duals prove the problem infeasible; if it is zero, its first
/// columns are a feasible point.
pub fn least_violation(problem: &Problem) -> Problem {
    let n = problem.columns();
    let mut elastic = Problem { q: Csc::zero(n, n), cost: vec![0.0; n], constant: 0.0, ..problem.clone() };
    for i in 0..problem.rows() {
        for (bound, sign) in [(problem.row_lower[i], 1.0), (problem.row_upper[i], -1.0)] {
            if bound.is_finite() {
                elastic.push_column(1.0, (0.0, f64::INFINITY), [(i, sign)]);
            }
        }
    }
    elastic
}

/// The steepest direction in a box that no bound ever blocks and along which Qd = 0.
///
/// If its slope is negative, it is a primal ray.
pub fn steepest_ray(problem: &Problem) -> Problem {
    let (m, n) = (problem.rows(), problem.columns());
    let mut cone = Problem::default();
    (0..m).for_each(|i| cone.push_row(recession(problem.bounds(n + i))));
    (0..if problem.is_linear() { 0 } else { n }).for_each(|_| cone.push_row((0.0, 0.0)));
    // The box follows the units of the columns, or a ray could be too flat in it to be seen.
    let reach = Scaling::of(problem).columns;
    let stacked = problem.a.over(&problem.q);
    for (j, &reach) in reach.iter().enumerate() {
        let (lower, upper) = recession(problem.bounds(j));
        cone.push_column(problem.cost[j], (lower.max(-reach), upper.min(reach)), stacked.column(j));
    }
    cone
}

/// The memory for either, while it is built and solved.
pub fn claim(problem: &Problem, control: &Control) -> Result<Claim, Halt> {
    control.memory.claim(4 * problem.bytes(), "the search for a ray")
}

/// The model's part of a point of [`least_violation`], if it is feasible. Among huge terms any row holds to rounding,
/// so the violations must have gone too.
pub fn feasible_point(model: &Contract, elastic: &Point) -> Option<Point> {
    let (point, violations) = (in_model(model.problem, elastic), &elastic.x[model.problem.columns()..]);
    (max_abs(violations) <= model.feasibility && model.judge(&point).is_feasible).then_some(point)
}

/// The x of either's point, as a point of the problem.
pub fn in_model(problem: &Problem, Point { x, .. }: &Point) -> Point {
    Point { x: problem.within_bounds(x[..problem.columns()].to_vec()), ..problem.origin() }
}
