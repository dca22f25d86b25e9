//! Conflicts, checked in rational arithmetic.

use crate::exact;
use crate::planted::{Recipe, plant, sparse_lp, to_sparse};
use crate::scratch::refused;
use crate::verify::options;
use cerne::{Bound, Conflict, Model, Options, Status};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Whether some point meets the members, but for the one at `skipped` among the rows and then the columns.
pub fn is_feasible(model: &Model, conflict: &Conflict, skipped: usize) -> bool {
    let mut part = model.clone();
    let kept = |members: &[(usize, Bound)], first: usize, k: usize, (lower, upper): (&[f64], &[f64])| {
        let has = |bound| (first..).zip(members).any(|(place, &member)| member == (k, bound) && place != skipped);
        (
            if has(Bound::Lower) { lower[k] } else { f64::NEG_INFINITY },
            if has(Bound::Upper) { upper[k] } else { f64::INFINITY },
        )
    };
    for i in 0..model.rows() {
        let (lower, upper) = kept(&conflict.rows, 0, i, model.row_bounds());
        part.set_row_bounds(i, lower, upper).unwrap();
    }
    for j in 0..model.columns() {
        let (lower, upper) = kept(&conflict.columns, conflict.rows.len(), j, model.column_bounds());
        part.set_column_bounds(j, lower, upper).and_then(|()| part.set_cost(j, 0.0)).unwrap();
    }
    exact::solve(&part).0 == Status::Optimal
}

#[test]
fn a_conflict_is_infeasible_and_has_no_member_to_spare() {
    for seed in 0..150 {
        let recipe = Recipe { status: Status::Infeasible, size: 9, spread: seed as i32 % 4, ..Recipe::LP };
        let model = plant(seed, recipe).model;
        let conflict = cerne::find_conflict(&model, &Options::new()).unwrap();
        assert!(conflict.status == Status::Infeasible && !is_feasible(&model, &conflict, usize::MAX), "seed {seed}");
        let members = conflict.rows.len() + conflict.columns.len();
        assert!((0..members).all(|skipped| is_feasible(&model, &conflict, skipped)), "seed {seed}");
    }
}

/// A feasible model, and a cycle of four rows that each put one column above the next.
fn with_a_cycle() -> Model {
    let mut model = sparse_lp(1, 60, 4);
    (0..180).for_each(|j| model.set_column_bounds(j, f64::NEG_INFINITY, f64::INFINITY).unwrap());
    let cycle = to_sparse(4, 180, |i, j| f64::from(j == 20 * i) - f64::from(j == 20 * ((i + 1) % 4)));
    model.add_rows(&[0.5; 4], &[9.0; 4], Some(cycle.view())).unwrap();
    model
}

#[test]
fn a_planted_conflict_is_the_one_found() {
    let conflict = cerne::find_conflict(&with_a_cycle(), &Options::new()).unwrap();
    assert_eq!((conflict.rows, conflict.columns), ((60..64).map(|i| (i, Bound::Lower)).collect(), vec![]));
}

#[test]
fn crossed_bounds_are_a_conflict_and_a_feasible_model_has_none() {
    let mut model = sparse_lp(1, 5, 2);
    model.set_cost(0, -1e3).unwrap();
    refused(cerne::find_conflict(&model, &options(&[("crossover", "on")])), &["feasible"]);
    model.set_column_bounds(3, 2.0, 1.0).unwrap();
    assert_eq!(cerne::find_conflict(&model, &Options::new()).unwrap().columns, [(3, Bound::Lower), (3, Bound::Upper)]);
}

/// The interrupt comes at the first poll, then the second, and so on.
#[test]
fn a_search_that_is_stopped_says_so_and_gives_what_it_has() {
    let (model, mut partial) = (plant(3, Recipe { status: Status::Infeasible, size: 9, ..Recipe::LP }).model, 0);
    for moment in 0.. {
        let (mut options, polls) = (Options::new(), Arc::new(AtomicUsize::new(0)));
        options.interrupt_when(move || polls.fetch_add(1, Ordering::Relaxed) >= moment);
        let conflict = cerne::find_conflict(&model, &options).unwrap();
        if conflict.status == Status::Infeasible {
            break;
        }
        let is_empty = conflict.rows.is_empty();
        assert_eq!(conflict.status, Status::Interrupted);
        assert!(conflict.message.contains(if is_empty { "not been shown" } else { "smallest set so far" }));
        assert!(is_empty || !is_feasible(&model, &conflict, usize::MAX));
        partial += usize::from(!is_empty);
    }
    assert!(partial > 0);
}

/// Half of the stock spoils in each period, so no plan meets the last demand. Without its capacity, any period could.
#[test]
fn a_conflict_that_fades_over_many_periods_has_every_row_and_capacity() {
    for periods in [40, 100, 600] {
        let (mut model, mut demands) = (Model::new(), vec![7.0; periods]);
        demands[periods - 1] = 1e5;
        for (cost, most) in [(1.0, 10.0), (0.01, f64::INFINITY)] {
            model.add_columns(&vec![cost; periods], &vec![0.0; periods], &vec![most; periods], None).unwrap();
        }
        let balance = crate::planted::to_sparse(periods, 2 * periods, |i, j| match j.checked_sub(periods) {
            None => f64::from(i == j),
            Some(stock) => 0.5 * f64::from(stock + 1 == i) - f64::from(stock == i),
        });
        model.add_rows(&demands, &demands, Some(balance.view())).unwrap();
        let conflict = cerne::find_conflict(&model, &options(&[])).unwrap();
        assert_eq!(
            (conflict.status, conflict.rows.len(), conflict.columns.len()),
            (Status::Infeasible, periods, periods + 1)
        );
        assert_eq!(cerne::solve(&model, &options(&[("method", "simplex")])).unwrap().status, Status::Infeasible);
    }
}
