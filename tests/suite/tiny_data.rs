//! Tiny bounds and right-hand sides among ordinary ones, which may be meant or may be noise.

use crate::draft::{Draft, power_of_ten};
use crate::planted::Random;
use crate::sweep::{Case, EVERY_ROUTE, sweep};
use crate::verify::{dot, proved};
use cerne::Status;

const INFINITY: f64 = f64::INFINITY;

/// A transport problem whose capacities never bind, so each customer takes from its cheapest source.
#[test]
fn tiny_demands_among_ordinary_capacities_are_met_at_the_least_cost() {
    sweep("tiny-demands", &EVERY_ROUTE, |random| {
        let (mut draft, sources, customers) = (Draft::default(), 2 + random.below(5), 2 + random.below(5));
        let (unit, capacity, mut optimum) = (power_of_ten(random, -14, -6), power_of_ten(random, 0, 4), 0.0);
        for _ in 0..customers {
            let (costs, demand): (Vec<f64>, _) =
                ((0..sources).map(|_| random.whole(1, 20)).collect(), unit * (1.0 + random.unit()));
            let routes: Vec<_> = costs.iter().map(|&cost| (draft.column(cost, 0.0, capacity), 1.0)).collect();
            draft.row(demand, routes, INFINITY);
            optimum += demand * costs.into_iter().fold(INFINITY, f64::min);
        }
        (0..sources).for_each(|i| draft.row(-INFINITY, (0..customers).map(|k| (k * sources + i, 1.0)), capacity));
        Case::optimal(draft.model(), optimum)
    });
}

/// A planted QP whose solution is of about this size, in a box of 10.
fn planted_in_a_box(random: &mut Random, unit: f64) -> Case {
    let (mut draft, n) = (Draft::default(), 3 + random.below(12));
    let vector = |random: &mut Random| Vec::from_iter((0..n).map(|_| random.whole(-5, 5)));
    let x: Vec<f64> = vector(random).iter().map(|x| unit * x).collect();
    let factor: Vec<_> = (0..n).map(|_| vector(random)).collect();
    let q = |i: usize, j: usize| factor.iter().map(|row| row[i] * row[j]).sum::<f64>() + f64::from(i == j);
    let qx: Vec<f64> = (0..n).map(|i| (0..n).map(|j| q(i, j) * x[j]).sum()).collect();
    let rows: Vec<_> = (0..1 + random.below(n)).map(|_| (vector(random), unit * random.whole(0, 4))).collect();
    let costs: Vec<f64> = (0..n).map(|j| rows.iter().map(|(row, y)| row[j] * y).sum::<f64>() - qx[j]).collect();
    for (j, &cost) in costs.iter().enumerate() {
        draft.column(cost, -10.0, 10.0);
        draft.squares.extend((0..=j).map(|i| (j, i, q(i, j))));
    }
    rows.iter().for_each(|(row, _)| draft.row(dot(row, &x), row.iter().copied().enumerate(), INFINITY));
    Case { unit: 1e3 * unit * unit, ..Case::optimal(draft.model(), dot(&costs, &x) + dot(&qx, &x) / 2.0) }
}

#[test]
fn an_ordinary_box_is_a_big_m_number_beside_a_tiny_qp() {
    let tiny = |random: &mut Random| {
        let unit = 0.5f64.powi(20 + random.below(26) as i32);
        planted_in_a_box(random, unit)
    };
    sweep("tiny-qp", &EVERY_ROUTE, tiny);
    for seed in 0..50 {
        let model = tiny(&mut Random::new(seed)).model;
        let statistics = cerne::solve(&model, &cerne::Options::new()).unwrap().statistics;
        assert!(
            statistics.iterations <= 15,
            "{seed}: {} iterations, by {}",
            statistics.iterations,
            statistics.attempts
        );
    }
}

/// A cycle that pays, and is filled to the least of its capacities. Beside those the supply is next to nothing.
#[test]
fn large_capacities_are_reached_beside_a_tiny_supply() {
    sweep("tiny-supply", &EVERY_ROUTE, |random| {
        let (mut draft, nodes, supply) = (Draft::default(), 3 + random.below(5), power_of_ten(random, -6, -3));
        for node in 0..nodes {
            let cost = if node == 0 { -200.0 } else { random.whole(1, 20) };
            draft.column(cost, 0.0, if node == 0 { 1e6 } else { 1e6 * random.whole(2, 9) });
        }
        draft.squares.extend(random.chance(0.5).then_some((0, 0, 1e-6)));
        for node in 0..nodes {
            let side = supply * (f64::from(node == 0) - f64::from(node == 1));
            draft.row(side, [(node, 1.0), ((node + nodes - 1) % nodes, -1.0)], side);
        }
        let others: f64 = draft.columns[1..].iter().map(|column| column[0]).sum();
        let optimum = -2e8 + 5e5 * draft.squares.len() as f64 + others * (1e6 - supply);
        for _ in 0..2 {
            let (from, to) = (random.below(nodes), draft.column(500.0, 0.0, 3e6));
            draft.rows[from].1.push((to, 1.0));
            draft.rows[(from + 2) % nodes].1.push((to, -1.0));
        }
        Case::optimal(draft.model(), optimum)
    });
}

/// The rows bind at an ordinary size, so the lower bounds hardly matter.
#[test]
fn tiny_lower_bounds_cost_no_iterations() {
    for seed in 0..20 {
        let iterations = [0.0, 1e-7].map(|lower| {
            let (random, mut draft) = (&mut Random::new(seed), Draft::default());
            for j in 0..8 {
                draft.column(-random.whole(1, 20), lower, INFINITY);
                draft.squares.push((j, j, 1e-4));
            }
            (0..4).for_each(|_| draft.row(-INFINITY, (0..8).map(|j| (j, random.whole(1, 9))), 1e5));
            proved(&draft.model(), Status::Optimal, &[]).statistics.iterations
        });
        assert!(iterations[1] <= iterations[0] + 2, "{seed}: {iterations:?}");
    }
}

/// With lower bounds of zero, the rows would leave only the origin. As it is, they leave nothing.
#[test]
fn noise_in_the_bounds_of_a_qp_is_no_conflict() {
    let mut draft = Draft { squares: vec![(0, 0, 2.0), (1, 0, 3.0), (1, 1, 10.0), (2, 2, 10.0)], ..Draft::default() };
    draft.columns = vec![[-4.0, 6e-15, INFINITY], [4.0, 9e-15, INFINITY], [-14.0, 0.0, INFINITY]];
    draft.row(-INFINITY, [(0, -1.0), (1, 3.0), (2, 5.0)], 0.0);
    draft.row(0.0, [(0, -3.0), (1, 3.0), (2, -4.0)], INFINITY);
    draft.row(-INFINITY, [(0, -2.0), (1, -5.0), (2, 5.0)], 7.0);
    let solution = proved(&draft.model(), Status::Optimal, &[]);
    assert!(solution.objective.abs() < 1e-8, "{}", solution.objective);
}

/// aᵀx ≤ b and 2aᵀx ≥ 4b, without an objective. At a corner of the box, the terms of both rows dwarf the conflict.
#[test]
fn tiny_sides_that_conflict_in_a_box_of_ordinary_size() {
    sweep("tiny-conflict", &EVERY_ROUTE, |random| {
        let (mut draft, side) = (Draft::default(), power_of_ten(random, -10, -6) * (1.0 + random.unit()));
        let row: Vec<_> =
            (0..2 + random.below(6)).map(|_| (draft.column(0.0, -1.0, 1.0), random.whole(1, 5))).collect();
        draft.row(-INFINITY, row.clone(), side);
        draft.row(4.0 * side, row.into_iter().map(|(j, entry)| (j, 2.0 * entry)), INFINITY);
        Case { model: draft.model(), status: Status::Infeasible, objective: 0.0, unit: 0.0 }
    });
}

/// The last row is the sum of the two before it, and falls short of them by 7.5e-9. That is within the tolerance of the
/// rows, but it keeps the gap open.
#[test]
fn a_slight_conflict_that_leaves_no_optimum_is_proved() {
    let (mut draft, unit) = (Draft::default(), 0.5f64.powi(27));
    for (cost, upper) in [(24.0, 100.0), (-15.0, INFINITY), (14.0, INFINITY), (-53.0, INFINITY), (0.0, 100.0)] {
        draft.column(cost, 0.0, upper);
    }
    for factor in [[2.0, 4.0, 1.0, 3.0, 1.0], [0.0, 2.0, -1.0, 0.0, 0.0]] {
        draft.squares.extend((0..5).flat_map(|i| (0..=i).map(move |j| (i, j, factor[i] * factor[j]))));
    }
    for (lower, row, upper) in [
        (-INFINITY, [0.0, -4.0, 0.0, 0.0, 1.0], 4.0),
        (19.0, [5.0, -3.0, 2.0, -3.0, 2.0], INFINITY),
        (-INFINITY, [0.0, -5.0, 0.0, 0.0, -2.0], 5.0),
        (-INFINITY, [-5.0, -5.0, -4.0, 5.0, 0.0], -23.0),
        (12.0, [4.0, -4.0, 0.0, 5.0, 3.0], INFINITY),
        (0.0, [0.0, 0.0, 0.0, 3.0, -2.0], INFINITY),
        (-INFINITY, [4.0, -4.0, 0.0, 8.0, 1.0], 11.0),
    ] {
        draft.row(unit * lower, row.into_iter().enumerate(), unit * upper);
    }
    proved(&draft.model(), Status::Infeasible, &[]);
}

/// The sides are what an earlier solve left of zeros, and they are the only ones.
#[test]
fn noise_in_the_sides_is_no_conflict_beside_an_ordinary_objective() {
    sweep("noisy-sides", &EVERY_ROUTE, |random| {
        let (mut draft, most) = (Draft::default(), random.whole(1, 20));
        let [_, from, to] = [-1.0, 1.0, 1.0].map(|cost| draft.column(cost, 0.0, most));
        for sign in [1.0, -1.0] {
            let noise = 3e-11 * (random.unit() - 0.5);
            draft.row(noise, [(from, sign), (to, -sign)], noise);
        }
        Case::optimal(draft.model(), -most)
    });
}

/// A subproblem of Benders's method. The master has closed every plant, but for its last digits, so all demand is lost.
#[test]
fn capacities_slightly_below_zero_are_no_conflict_beside_an_ordinary_objective() {
    sweep("noisy-capacities", &EVERY_ROUTE, |random| {
        let (mut draft, demand) = (Draft::default(), random.whole(1, 20));
        let mut sources = vec![(draft.column(1000.0, 0.0, INFINITY), 1.0)];
        for _ in 0..2 + random.below(5) {
            let supply = draft.column(random.whole(1, 20), 0.0, INFINITY);
            draft.row(-INFINITY, [(supply, 1.0)], 1e-9 * (random.unit() - 0.5));
            sources.push((supply, 1.0));
        }
        draft.row(demand, sources, demand);
        Case::optimal(draft.model(), 1000.0 * demand)
    });
}

/// A balance whose sides should be zeros, where nothing is worth moving. Read exactly, it is infeasible.
#[test]
fn noise_beyond_the_twelfth_digit_is_no_conflict_at_an_optimum_of_zero() {
    sweep("noise-at-zero", &EVERY_ROUTE, |random| {
        let (mut draft, most) = (Draft::default(), [random.whole(1, 20), INFINITY][random.below(2)]);
        let [from, to] = [1.0, 2.0].map(|cost| draft.column(cost, 0.0, most));
        for sign in [1.0, -1.0] {
            let noise = power_of_ten(random, -17, -13) * (1.0 + random.unit());
            draft.row(noise, [(from, sign), (to, -sign)], noise);
        }
        Case { unit: 1e-2, ..Case::optimal(draft.model(), 0.0) }
    });
}
