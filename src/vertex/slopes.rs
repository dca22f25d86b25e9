//! Reduced costs of the wrong sign that are within the tolerance. At a vertex each can be followed, to see what it gains.

use crate::linalg::vector::{dot, max_abs};
use crate::linalg::{Halt, basis};
use crate::simplex::{Tableau, free_step};

/// A reduced cost below this share of its terms, or of the largest dual, may be rounding; unless it is just the cost.
const NOISE: (f64, f64) = (1e-13, 1e-29);

/// Makes an optimal tableau see the least slope that would gain more than this share of the objective, if there is one.
pub fn heed_slight_slopes(tableau: &mut Tableau, share: f64) -> Result<bool, Halt> {
    let (n, blockers) = (tableau.a.columns(), &mut Vec::new());
    let (floor, before) = (NOISE.1 * max_abs(&tableau.z[n..]), tableau.dual_tolerance);
    let worthwhile = share * (1.0 / tableau.cost_unit + dot(&tableau.cost, &tableau.v).abs());
    for k in 0..tableau.z.len() {
        let slope = tableau.z[k];
        if (slope.abs() <= floor && slope != tableau.cost[k]) || slope == 0.0 || !tableau.rest[k].may_move(-slope) {
            continue;
        }
        let terms = basis::tally(&tableau.a, k, &tableau.z[n..]).terms;
        if slope.abs() <= NOISE.0 * terms || slope.abs() > tableau.dual_tolerance {
            continue;
        }
        tableau.control.check()?;
        tableau.check_limit()?;
        tableau.basis.load_column(&tableau.a, k);
        tableau.primal_blockers(-slope.signum(), 0.0, blockers);
        let step = free_step(blockers).min((tableau.held_at(k) - tableau.v[k]).abs());
        let along: f64 = tableau
            .basis
            .column
            .entries()
            .map(|(place, entry)| (entry * tableau.cost[tableau.basic(place)]).abs())
            .sum();
        if slope.abs() * step > worthwhile && slope.abs() > NOISE.0 * along {
            tableau.dual_tolerance = slope.abs() / 2.0;
        }
    }
    Ok(tableau.dual_tolerance < before)
}
