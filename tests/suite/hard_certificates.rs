//! Models without an optimum whose proofs no run reaches by itself.

use crate::conflicts::is_feasible;
use crate::draft::Draft;
use crate::planted::{Random, to_sparse};
use crate::verify::{options, proved, tried};
use cerne::{Model, Status};

const INFINITY: f64 = f64::INFINITY;

/// A·v ≥ r bounds the values of a walk along a line, with three actions. The last row contradicts two of the others.
fn walk(seed: u64, states: usize) -> Model {
    let random = &mut Random::new(seed);
    let mut rows = vec![vec![0.0; states]; 3 * states];
    for (i, row) in rows.iter_mut().enumerate() {
        let (state, back, on) = (i % states, 0.4 + 0.2 * random.unit(), 0.2 + 0.2 * random.unit());
        row[state] += 1.0 - 0.999 * (1.0 - back - on);
        row[state.saturating_sub(1)] -= 0.999 * back;
        row[(state + 1).min(states - 1)] -= 0.999 * on;
    }
    let mut rewards: Vec<f64> = rows.iter().map(|_| random.unit()).collect();
    rows.push((0..states).map(|j| -rows[3][j] - rows[states + 9][j]).collect());
    rewards.push(1.0 - rewards[3] - rewards[states + 9]);
    let (mut model, a) = (Model::new(), to_sparse(rows.len(), states, |i, j| rows[i][j]));
    model.add_columns(&vec![1.0; states], &vec![-INFINITY; states], &vec![INFINITY; states], None).unwrap();
    model.add_rows(&rewards, &vec![INFINITY; rewards.len()], Some(a.view())).unwrap();
    model
}

/// Each stock is at least 2% above the last, and the last has little room. A column in no row gains without end.
fn growth(periods: usize) -> Model {
    let (mut model, mut least) = (Model::new(), vec![0.0; periods]);
    least[0] = 1.0;
    model.add_columns(&vec![1.0; periods], &vec![0.0; periods], &vec![INFINITY; periods], None).unwrap();
    let links = to_sparse(periods, periods, |i, j| f64::from(i == j) - 1.02 * f64::from(i == j + 1));
    model.add_rows(&least, &vec![INFINITY; periods], Some(links.view())).unwrap();
    let last = to_sparse(1, periods, |_, j| f64::from(j + 1 == periods));
    model.add_rows(&[-INFINITY], &[1.1 * 1.02f64.powi(periods as i32)], Some(last.view())).unwrap();
    model.add_columns(&[-1.0], &[0.0], &[INFINITY], None).unwrap();
    model
}

/// Power flows along a ladder of buses with free angles, and some lines have limits. One plant falls short of the
/// demand.
fn ladder(seed: u64, buses: usize) -> Model {
    let (random, mut rows) = (&mut Random::new(seed), vec![vec![0.0; buses + 1]; buses]);
    for (i, j) in (0..buses).flat_map(|i| [(i, i + 1), (i, i + 2)]).filter(|line| line.1 < buses) {
        let weight = 10f64.powf(3.0 * random.unit());
        [(i, i, 1.0), (j, j, 1.0), (i, j, -1.0), (j, i, -1.0)]
            .iter()
            .for_each(|&(i, j, sign)| rows[i][j] += sign * weight);
    }
    rows[random.below(buses)][buses] = -1.0;
    let mut model = Model::new();
    model.add_columns(&vec![0.0; buses], &vec![-INFINITY; buses], &vec![INFINITY; buses], None).unwrap();
    model.add_columns(&[1.0], &[0.0], &[0.9 * buses as f64], None).unwrap();
    let balances = to_sparse(buses, buses + 1, |i, j| rows[i][j]);
    model.add_rows(&vec![-1.0; buses], &vec![-1.0; buses], Some(balances.view())).unwrap();
    let lines = to_sparse(buses - 1, buses + 1, |i, j| rows[i][i + 1] * (f64::from(j == i) - f64::from(j == i + 1)));
    model.add_rows(&vec![-3.0; buses - 1], &vec![3.0; buses - 1], Some(lines.view())).unwrap();
    model
}

/// The solve is right, and needs the auxiliary LP.
#[track_caller]
fn settles(model: &Model, status: Status) {
    let solution = proved(model, status, &[("simplex_trial", "off"), ("presolve", "off")]);
    assert!(tried(&solution, "feasibility:solved"), "{}", solution.statistics.attempts);
}

/// The walk drifts back, so the multipliers fade along the line. A vertex ends them at its tolerance.
#[test]
fn a_ray_that_fades_below_the_tolerances_is_found() {
    for (seed, states) in [(4, 120), (3, 200), (4, 400)] {
        settles(&walk(seed, states), Status::Infeasible);
    }
}

#[test]
fn a_feasible_point_that_is_far_out_is_found() {
    settles(&growth(1100), Status::Unbounded);
}

/// Only the differences of the angles count, so the exact check may take the first bus as the reference.
#[test]
fn a_grid_without_a_reference_bus_has_its_conflict() {
    let mut model = ladder(87, 40);
    let conflict = cerne::find_conflict(&model, &options(&[])).unwrap();
    assert_eq!((conflict.status, conflict.columns.len()), (Status::Infeasible, 0), "{}", conflict.message);
    model.delete_columns(&[0], None).unwrap();
    assert!(!is_feasible(&model, &conflict, usize::MAX));
    assert!([0, conflict.rows.len() - 1].into_iter().all(|skipped| is_feasible(&model, &conflict, skipped)));
}

/// The entries are whole, so x = 1 is exactly feasible. The iterates go to 1e12 along the least singular vector.
#[test]
fn a_hilbert_system_is_never_called_infeasible() {
    for (n, scale) in [(8, 360360.0), (10, 232792560.0), (11, 232792560.0), (12, 5354228880.0)] {
        let mut draft = Draft::default();
        (0..n).for_each(|j| _ = draft.column([1.0, -1.0][j % 2], f64::NEG_INFINITY, f64::INFINITY));
        for i in 0..n {
            let row = || (0..n).map(|j| (j, scale / (i + j + 1) as f64));
            let side = row().map(|entry| entry.1).sum();
            draft.row(side, row(), side);
        }
        assert_ne!(cerne::solve(&draft.model(), &cerne::Options::new()).unwrap().status, Status::Infeasible, "{n}");
    }
}
