//! From an interior optimum to an optimal vertex (Megiddo; Bixby and Saltzman).
//!
//! The point is complementary, but basic variables may have reduced costs and nonbasic ones may lie
//! between their bounds. Pushes remove both without leaving the optimal face. Simplex pivots then
//! clean up what the interior point's tolerance had left.

use super::tableau::{SMALLEST_PIVOT, Tableau};
use crate::linalg::{Control, Halt, Random};
use crate::model::{BasisStatus, Point, Problem, Residuals};

pub struct Vertex {
    pub point: Point,
    /// Of the columns, then the rows.
    pub statuses: Vec<BasisStatus>,
    pub pivots: usize,
}

/// Fails with a breakdown unless the vertex passes the same check as any optimum.
pub fn crossover(problem: &Problem, point: &Point, tolerance: f64, control: &Control) -> Result<Vertex, Halt> {
    let _claim = control.memory.claim(3 * problem.bytes() + 100 * (problem.rows() + problem.columns()), "crossover")?;
    let mut tableau = Tableau::new(problem, point, control)?;
    for place in 0..problem.rows() {
        push_dual(&mut tableau, place)?;
    }
    push_primal(&mut tableau)?;
    log::debug!("pushes {}", tableau.basis.exchanges);
    // The scaled tolerance can be too wide in the model's own units.
    for _ in 0..3 {
        simplex(&mut tableau)?;
        let (point, statuses) = tableau.vertex(problem);
        log::debug!("simplex {} {:?}", tableau.basis.exchanges, Residuals::of(problem, &point));
        if Residuals::of(problem, &point).largest() <= tolerance {
            return Ok(Vertex { point, statuses, pivots: tableau.basis.exchanges });
        }
        tableau.tolerance /= 30.0;
    }
    Err(Halt::Breakdown)
}

/// Moves y until the basic variable at `place` has no reduced cost. If a nonbasic one would lose
/// its sign first, it takes that place.
fn push_dual(tableau: &mut Tableau, place: usize) -> Result<(), Halt> {
    let basic = tableau.basis.columns[place] as usize;
    if tableau.z[basic] == 0.0 {
        return Ok(());
    }
    tableau.control.check()?;
    tableau.basis.load_row(&tableau.by_row, place);
    let Tableau { z, v, bounds, basis, tolerance, .. } = tableau;
    let (sign, distance) = (z[basic].signum(), z[basic].abs());
    // zₖ falls at the rate sign · entry. It may pass zero only toward a bound that vₖ is at.
    let blockers = || {
        let is_blocked = |&(k, entry): &(usize, f64)| {
            entry.abs() > SMALLEST_PIVOT && v[k] != if sign * entry > 0.0 { bounds[k].1 } else { bounds[k].0 }
        };
        basis
            .row
            .entries()
            .filter(is_blocked)
            .map(|(k, entry)| (k, (z[k] * (sign * entry).signum()).max(0.0), entry.abs()))
    };
    let reach = blockers().map(|(_, room, rate)| (room + *tolerance / 2.0) / rate).fold(distance, f64::min);
    let blocker = blockers()
        .filter(|&(_, room, rate)| reach < distance && room / rate <= reach)
        .max_by(|a, b| a.2.total_cmp(&b.2));
    let change = sign * blocker.map_or(distance, |(_, room, rate)| room / rate);
    for (k, entry) in basis.row.entries() {
        let dual = z[k] - change * entry;
        z[k] = if v[k] == if dual > 0.0 { bounds[k].0 } else { bounds[k].1 } { dual } else { 0.0 };
    }
    z[basic] -= change;
    if let Some((k, ..)) = blocker {
        z[k] = 0.0;
        basis.load_column(&tableau.a, k);
        basis.exchange(&tableau.a, place, k, tableau.control)?;
    }
    Ok(())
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

/// The primal simplex method. While a basic variable is out of bounds, its costs are the violations.
fn simplex(tableau: &mut Tableau) -> Result<(), Halt> {
    let violation = |tableau: &Tableau, k: usize| {
        let ((lower, upper), value) = (tableau.bounds[k], tableau.v[k]);
        // A large value cannot be computed to an absolute tolerance.
        let allowed = tableau.tolerance.max(1e-14 * value.abs());
        f64::from(value > upper + allowed) - f64::from(value < lower - allowed)
    };
    // Random factors in the pricing keep degenerate pivots from cycling.
    let mut random = Random::new(0);
    for _ in 0..1000 + 5 * tableau.v.len() {
        tableau.control.check()?;
        for k in (0..tableau.v.len()).filter(|&k| !tableau.basis.contains(k)).collect::<Vec<_>>() {
            tableau.v[k] = tableau.resting_value(k);
        }
        tableau.compute_values();
        let is_feasible = tableau.basis.columns.iter().all(|&k| violation(tableau, k as usize) == 0.0);
        tableau.compute_duals(|tableau, k| if is_feasible { tableau.cost[k] } else { violation(tableau, k) });
        let target = |k: usize| if tableau.z[k] > 0.0 { tableau.bounds[k].0 } else { tableau.bounds[k].1 };
        let attractive = (0..tableau.v.len()).filter(|&k| {
            tableau.z[k].abs() > tableau.tolerance.max(1e-13 * tableau.cost[k].abs()) && tableau.v[k] != target(k)
        });
        match attractive.map(|k| (tableau.z[k].abs() * (1.0 + random.unit()), k)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, k)) => tableau.move_variable(k, target(k))?,
            // What is left is rounding, which no pivot can remove.
            None if !is_feasible && tableau.tolerance < 1e-6 => tableau.tolerance *= 4.0,
            None if tableau.basis.lu.is_fresh() => return Ok(()),
            None => tableau.basis.refactor(&tableau.a, tableau.control)?,
        }
    }
    Err(Halt::Breakdown)
}
