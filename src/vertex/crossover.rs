//! From an interior optimum to an optimal vertex (Megiddo; Bixby and Saltzman).
//!
//! The point is complementary, but basic variables may have reduced costs and nonbasic ones may lie
//! between their bounds. Pushes remove both without leaving the optimal face. Simplex pivots then
//! clean up what the interior point's tolerance had left.

use super::tableau::Tableau;
use crate::linalg::{Control, Halt, Random};
use crate::model::{BasisStatus, Contract, Point};

pub struct Vertex {
    pub point: Point,
    /// Of the columns, then the rows.
    pub statuses: Vec<BasisStatus>,
    pub pivots: usize,
}

/// Fails with a breakdown unless the vertex passes the same check as any optimum.
pub fn crossover(contract: &Contract, point: &Point, control: &Control) -> Result<Vertex, Halt> {
    let problem = contract.problem;
    let _claim = control.memory.claim(3 * problem.bytes() + 100 * (problem.rows() + problem.columns()), "crossover")?;
    let mut tableau = Tableau::new(problem, point, control)?;
    for place in 0..problem.rows() {
        let dual = tableau.z[tableau.basis.columns[place] as usize];
        if dual != 0.0 {
            control.check()?;
            tableau.move_duals(place, dual)?;
        }
    }
    push_primal(&mut tableau)?;
    // The scaled tolerance can be too wide in the model's own units.
    for _ in 0..8 {
        simplex(&mut tableau)?;
        let (point, statuses) = tableau.vertex(contract);
        if contract.judge(&point).is_optimal() {
            return Ok(Vertex { point, statuses, pivots: tableau.basis.exchanges });
        }
        tableau.tolerance /= 30.0;
    }
    Err(Halt::Breakdown)
}

/// Moves each nonbasic variable to rest, or into the basis.
fn push_primal(tableau: &mut Tableau) -> Result<(), Halt> {
    for k in 0..tableau.v.len() {
        let rest = tableau.resting_value(k);
        if !tableau.basis.contains(k) && (tableau.v[k] - rest).abs() > tableau.tolerance {
            tableau.control.check()?;
            tableau.move_variable(k, rest)?;
        }
    }
    Ok(())
}

/// The dual simplex method until the basic values are within bounds, then the primal until no
/// reduced cost has the wrong sign.
fn simplex(tableau: &mut Tableau) -> Result<(), Halt> {
    // Random factors in the pricing, and in the costs of the dual phase, keep ties from cycling.
    let (mut random, mut is_perturbed) = (Random::new(0), false);
    for _ in 0..1000 + 5 * tableau.v.len() {
        tableau.control.check()?;
        tableau.compute_values();
        let violations =
            (0..tableau.a.rows).map(|place| (tableau.violation(tableau.basis.columns[place] as usize), place));
        if let Some((violation, place)) = pick(violations, &mut random) {
            if !std::mem::replace(&mut is_perturbed, true) {
                tableau.perturb_duals(&mut random);
            }
            if !tableau.move_duals(place, violation * f64::INFINITY)? {
                // No pivot can remove it, so it is rounding.
                tableau.tolerance *= 2.0;
            }
            continue;
        }
        tableau.compute_duals();
        is_perturbed = false;
        match pick((0..tableau.v.len()).map(|k| (tableau.attraction(k), k)), &mut random) {
            Some((_, k)) => tableau.move_variable(k, tableau.held_at(k))?,
            None if tableau.basis.lu.is_fresh() => return Ok(()),
            None => tableau.basis.refactor(&tableau.a, tableau.control)?,
        }
    }
    Err(Halt::Breakdown)
}

/// One of the largest in magnitude, unless all are zero.
fn pick(candidates: impl Iterator<Item = (f64, usize)>, random: &mut Random) -> Option<(f64, usize)> {
    candidates
        .filter(|entry| entry.0 != 0.0)
        .map(|(size, k)| (size * (1.0 + random.unit()), k))
        .max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
}
