//! From an interior optimum to an optimal basis (Megiddo; Bixby and Saltzman).
//!
//! The point is complementary, but basic variables may have reduced costs and nonbasic ones may lie
//! between their bounds. Pushes remove both without leaving the optimal face. The simplex method then
//! cleans up what the interior point's tolerance had left.

use crate::linalg::{Control, Halt};
use crate::model::{Point, Problem};
use crate::simplex::{Blocker, Outcome, Rest, Tableau, harris};

/// A push takes no smaller pivot. What it overlooks is left to the clean-up.
const LEAST_PIVOT: f64 = 1e-6;
/// A scaled cost above this is a penalty.
const PENALTY: f64 = 1e4;

/// A tableau at a nearly optimal point, with a basis among the variables that are furthest inside their bounds.
pub fn near_optimum<'a>(problem: &'a Problem, point: &Point, control: &'a Control) -> Result<Tableau<'a>, Halt> {
    let mut tableau = Tableau::at_point(problem, point, control)?;
    let weights = make_complementary(&mut tableau);
    tableau.choose_basis(&weights)?;
    Ok(tableau)
}

/// Zeroes the smaller of each variable's room and reduced cost. Returns how much each deserves to be basic.
fn make_complementary(tableau: &mut Tableau) -> Vec<f64> {
    let mean = |values: &[f64]| {
        (values.iter().map(|value| value.abs().sqrt()).sum::<f64>() / values.len() as f64).powi(2).max(1e-6)
    };
    let (v_size, z_size) = (mean(&tableau.v), mean(&tableau.z));
    let all = tableau.v.len();
    let settle = |k: usize| {
        let (value, held_at, (lower, upper)) = (tableau.v[k], tableau.held_at(k), tableau.bounds[k]);
        let (room, pressure) = ((value - lower).min(upper - value) / v_size, tableau.z[k].abs() / z_size);
        if lower == upper || (value - held_at).abs() / v_size < pressure {
            tableau.put(k, held_at);
        } else {
            tableau.z[k] = 0.0;
        }
        // Only the order of magnitude matters; coarse weights leave the choice to sparsity.
        if lower == upper { 0.0 } else { ((room + 1e-9) / (pressure + 1e-9)).clamp(1e-4, 1e4).sqrt() }
    };
    (0..all).map(settle).collect()
}

/// Pushes every basic variable's reduced cost to zero, and then every nonbasic variable to a bound.
pub fn push_to_vertex(tableau: &mut Tableau) -> Result<(), Halt> {
    let blockers = &mut Vec::new();
    for place in 0..tableau.a.rows {
        if tableau.z[tableau.basic(place)].abs() > tableau.tolerance {
            push_dual(tableau, place, blockers)?;
        }
    }
    for k in 0..tableau.v.len() {
        if tableau.rest[k] == Rest::Between && (tableau.v[k] - tableau.resting_value(k)).abs() > tableau.tolerance {
            push_primal(tableau, k, blockers)?;
        }
    }
    Ok(())
}

/// If a nonbasic variable would lose its sign first, it takes that place.
fn push_dual(tableau: &mut Tableau, place: usize, blockers: &mut Vec<Blocker>) -> Result<(), Halt> {
    let dual = tableau.z[tableau.basic(place)];
    tableau.basis.load_row(&tableau.a, &tableau.by_row, place);
    tableau.dual_blockers(dual.signum(), LEAST_PIVOT, blockers);
    let Some(blocker) = harris(blockers, dual.abs(), tableau.tolerance) else {
        tableau.move_along_row(place, dual);
        return tableau.control.check();
    };
    exchange(tableau, place, dual.signum(), blocker)
}

/// Moves the reduced costs along the loaded row until the blocker's is zero, and brings it in. No value changes.
fn exchange(tableau: &mut Tableau, place: usize, direction: f64, blocker: Blocker) -> Result<(), Halt> {
    tableau.check_limit()?;
    tableau.move_along_row(place, direction * blocker.step());
    tableau.basis.load_column(&tableau.a, blocker.who);
    if tableau.basis.column.values()[place].abs() < 0.5 * blocker.rate {
        return tableau.refactor();
    }
    tableau.pivot(place, blocker.who, tableau.v[tableau.basic(place)])
}

/// A degenerate vertex has many bases. One that holds an idle penalty has duals of the penalty's size, whose
/// rounding drowns the real costs. So each such variable leaves, and keeps as much of its cost as it can.
/// The tableau must be optimal.
pub fn dismiss_idle_penalties(tableau: &mut Tableau) -> Result<Outcome, Halt> {
    let (blockers, pivots) = (&mut Vec::new(), tableau.pivots);
    for place in 0..tableau.a.rows {
        let (k, cost) = (tableau.basic(place), tableau.cost[tableau.basic(place)]);
        let bound = if cost > 0.0 { tableau.bounds[k].0 } else { tableau.bounds[k].1 };
        if cost.abs() < PENALTY || (tableau.v[k] - bound).abs() > tableau.tolerance {
            continue;
        }
        let direction = -cost.signum();
        tableau.basis.load_row(&tableau.a, &tableau.by_row, place);
        tableau.dual_blockers(direction, LEAST_PIVOT, blockers);
        let first = harris(blockers, f64::INFINITY, tableau.tolerance);
        let reach = first.map_or(f64::INFINITY, |blocker| blocker.step()).min(2.0 * cost.abs());
        // A fixed variable blocks nothing, but may enter where its reduced cost passes zero.
        let fixed = tableau
            .basis
            .row_entries()
            .filter(|&(j, entry)| tableau.rest[j] == Rest::Fixed && entry.abs() > LEAST_PIVOT);
        let passed = fixed.map(|(who, entry)| Blocker {
            who,
            room: direction * entry.signum() * tableau.z[who],
            rate: entry.abs(),
        });
        let is_in_reach = |blocker: &Blocker| blocker.room > 0.0 && blocker.step() <= reach;
        let miss = |blocker: &Blocker| (blocker.step() - cost.abs()).abs();
        if let Some(entering) = passed.chain(first).filter(is_in_reach).min_by(|a, b| miss(a).total_cmp(&miss(b))) {
            tableau.v[k] = bound;
            exchange(tableau, place, direction, entering)?;
        }
    }
    if tableau.pivots > pivots { tableau.optimize() } else { Ok(Outcome::Optimal) }
}

/// If a basic variable meets a bound first, it gives its place to k.
fn push_primal(tableau: &mut Tableau, k: usize, blockers: &mut Vec<Blocker>) -> Result<(), Halt> {
    let (target, distance) = (tableau.resting_value(k), tableau.resting_value(k) - tableau.v[k]);
    tableau.basis.load_column(&tableau.a, k);
    tableau.primal_blockers(distance.signum(), LEAST_PIVOT, blockers);
    let Some(blocker) = harris(blockers, distance.abs(), tableau.tolerance) else {
        tableau.move_along_column(k, distance);
        tableau.put(k, target);
        return tableau.control.check();
    };
    tableau.check_limit()?;
    tableau.move_along_column(k, distance.signum() * blocker.step());
    let (lower, upper) = tableau.bounds[tableau.basic(blocker.who)];
    let falls = distance * tableau.basis.column.values()[blocker.who] > 0.0;
    tableau.pivot(blocker.who, k, if falls { lower } else { upper })
}
