//! Reduced costs of the wrong sign that are within the tolerance. At a vertex each can be followed, to see what it gains.

use crate::linalg::basis;
use crate::linalg::vector::{dot, max_abs};
use crate::simplex::{Blocker, Tableau};

/// A reduced cost below this share of its terms, or of the largest dual, may be rounding; unless it is just the cost.
const NOISE: (f64, f64) = (1e-13, 1e-16);

/// Makes an optimal tableau see the least slope that would gain more than this share of the objective, if there is one.
pub fn heed_slight_slopes(tableau: &mut Tableau, share: f64) -> bool {
    let (n, blockers) = (tableau.a.columns(), &mut Vec::new());
    let (floor, before) = (NOISE.1 * max_abs(&tableau.z[n..]), tableau.slight_slope);
    let worthwhile = share * (1.0 / tableau.cost_unit + dot(&tableau.cost, &tableau.v).abs());
    for k in 0..tableau.z.len() {
        let slope = tableau.z[k];
        if (slope.abs() <= floor && slope != tableau.cost[k]) || slope == 0.0 || !tableau.rest[k].may_move(-slope) {
            continue;
        }
        let terms: f64 = basis::entries(&tableau.a, k).map(|(i, entry)| (entry * tableau.z[n + i]).abs()).sum();
        if slope.abs() <= NOISE.0 * terms || slope.abs() > tableau.least_slope() {
            continue;
        }
        tableau.basis.load_column(&tableau.a, k);
        tableau.primal_blockers(-slope.signum(), 0.0, blockers);
        let step = blockers.iter().map(Blocker::step).fold((tableau.held_at(k) - tableau.v[k]).abs(), f64::min);
        if slope.abs() * step > worthwhile {
            tableau.slight_slope = slope.abs() / 2.0;
        }
    }
    tableau.slight_slope < before
}
