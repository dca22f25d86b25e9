//! How far one cost, or one right-hand side, can go before an optimal basis stops being so.

use crate::linalg::Halt;
use crate::simplex::{Blocker, Rest, Tableau, free_step};

pub type Range = (f64, f64);

/// The longest steps down and up that the blockers of each direction allow.
fn limits(mut blockers_toward: impl FnMut(f64, &mut Vec<Blocker>)) -> Range {
    let blockers = &mut Vec::new();
    let [down, up] = [-1.0, 1.0].map(|direction| {
        blockers_toward(direction, blockers);
        direction * free_step(blockers)
    });
    (down, up)
}

/// `value` plus a range of changes that are in this unit, which may be negative.
fn around(value: f64, (down, up): Range, unit: f64) -> Range {
    let ends = (value + down * unit, value + up * unit);
    if unit > 0.0 { ends } else { (ends.1, ends.0) }
}

/// For each column, the costs at which the reduced costs keep their signs.
pub fn cost_ranges(tableau: &mut Tableau) -> Result<Vec<Range>, Halt> {
    let n = tableau.a.columns();
    let until_it_moves = |j: usize| {
        let (rest, z) = (tableau.rest[j], tableau.z[j]);
        let down = if rest.may_move(1.0) { -z.max(0.0) } else { f64::NEG_INFINITY };
        (down, if rest.may_move(-1.0) { -z.min(0.0) } else { f64::INFINITY })
    };
    let mut changes: Vec<Range> = (0..n).map(until_it_moves).collect();
    for place in 0..tableau.a.rows {
        if let Some(change) = changes.get_mut(tableau.basic(place)) {
            tableau.control.check()?;
            tableau.basis.load_row(&tableau.a, &tableau.by_row, place);
            *change = limits(|direction, blockers| tableau.dual_blockers(direction, tableau.least_pivot(), blockers));
        }
    }
    Ok((0..n).map(|j| around(tableau.problem.cost[j], changes[j], tableau.cost_unit / tableau.unit[j])).collect())
}

/// For each row, the values of its right-hand side at which the basic variables keep within their bounds.
/// That side is the bound that the row is at or nearest to, and both bounds of an equation.
pub fn rhs_ranges(tableau: &mut Tableau) -> Result<Vec<Range>, Halt> {
    let rows = tableau.a.columns()..tableau.v.len();
    let range = |k: usize| {
        let (activity, (lower, upper)) = (tableau.v[k] * tableau.unit[k] + 0.0, tableau.problem.bounds(k));
        let is_lower = activity - lower <= upper - activity;
        Ok(match tableau.rest[k] {
            _ if lower.is_infinite() && upper.is_infinite() => (lower, upper),
            Rest::Basic if lower == upper => (lower, upper),
            Rest::Basic if is_lower => (f64::NEG_INFINITY, activity.max(lower)),
            Rest::Basic => (activity.min(upper), f64::INFINITY),
            _ => {
                tableau.control.check()?;
                tableau.basis.load_column(&tableau.a, k);
                let changes =
                    limits(|direction, blockers| tableau.primal_blockers(direction, tableau.least_pivot(), blockers));
                let (least, most) = around(if is_lower { lower } else { upper }, changes, tableau.unit[k]);
                match () {
                    () if lower == upper => (least, most),
                    () if is_lower => (least, most.min(upper)),
                    () => (least.max(lower), most),
                }
            }
        })
    };
    rows.map(range).collect()
}
