//! Reduced costs of the wrong sign that are within the tolerance. A slight slope can go far, or have no end.

use crate::linalg::vector::{dot, max_abs};
use crate::linalg::{Halt, basis};
use crate::simplex::{Tableau, free_step};

/// A reduced cost may be rounding below this share of its terms, and below this share of the largest dual.
const OF_TERMS: f64 = 1e-13;
const OF_DUALS: f64 = 1e-29;
/// Only a [fine](Tableau::fine) tableau can follow a smaller slope. That is expensive, so it must first show a gain.
pub const FAINT_SLOPE: f64 = 1e-14;

/// Makes an optimal tableau see the least slope that is real, if it has overlooked one. A gain is `share` of the objective.
pub fn heed_slight_slopes(tableau: &mut Tableau, share: f64) -> Result<bool, Halt> {
    let (n, blockers) = (tableau.a.columns(), &mut Vec::new());
    let (floor, before) = (OF_DUALS * max_abs(&tableau.z[n..]), tableau.dual_tolerance);
    let gain = share * (1.0 / tableau.cost_unit + dot(&tableau.cost, &tableau.v).abs());
    for k in 0..tableau.z.len() {
        let (slope, direction) = (tableau.z[k].abs(), -tableau.z[k].signum());
        let is_overlooked = floor < slope && slope <= tableau.dual_tolerance && tableau.rest[k].may_move(direction);
        if !is_overlooked || slope <= OF_TERMS * basis::compensated_dot(&tableau.a, k, &tableau.z[n..]).terms {
            continue;
        }
        tableau.control.check()?;
        tableau.check_limit()?;
        tableau.basis.load_column(&tableau.a, k);
        tableau.primal_blockers(direction, 0.0, blockers);
        let step = free_step(blockers).min((tableau.held_at(k) - tableau.v[k]).abs());
        if (slope >= FAINT_SLOPE || slope * step > gain) && slope > OF_TERMS * costs_along_column(tableau) {
            tableau.dual_tolerance = slope / 2.0;
        }
    }
    Ok(tableau.dual_tolerance < before)
}

/// The magnitudes of the basic costs that make up the loaded column's reduced cost.
fn costs_along_column(tableau: &Tableau) -> f64 {
    tableau.basis.column.entries().map(|(place, entry)| (entry * tableau.cost[tableau.basic(place)]).abs()).sum()
}
