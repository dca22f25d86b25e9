//! Families of models whose answers hang on the last digits of doubles.
//!
//! The right answer is known by construction, or from a well-scaled model that says the same, whose optimum is checked
//! by the KKT conditions.

use crate::draft::{Draft, pick, power_of_ten};
use crate::planted::Random;
use crate::sweep::{Case, EVERY_ROUTE, sweep};
use crate::verify::{dot, proved};
use cerne::Status;

const INFINITY: f64 = f64::INFINITY;

fn optimum_of(well_scaled: &Draft) -> f64 {
    proved(&well_scaled.model(), Status::Optimal, &[("tolerance", "1e-9")]).objective
}

/// Half the time with one more column, which is free and has a square.
fn perhaps_quadratic(random: &mut Random, mut draft: Draft) -> Case {
    let (status, objective) = crate::exact::solve(&draft.model());
    if random.chance(0.5) {
        let j = draft.column(0.0, -INFINITY, INFINITY);
        draft.squares.push((j, j, 1.0));
    }
    Case { model: draft.model(), status, objective, unit: 1.0 }
}

/// A chain of jobs whose deadline is met exactly, or missed by up to ten. The order is held by switches with a big M,
/// or the times count from an origin of that size, or the work is drawn from stocks of that size.
fn small_conflict(random: &mut Random) -> Draft {
    let (mut draft, jobs, huge) = (Draft::default(), 2 + random.below(5), pick(random, &[1e11, 1.7e12, 1e13]));
    let (kind, short) = (random.below(3), if random.chance(0.7) { random.whole(1, 10) } else { 0.0 });
    let (origin, mut total) = (if kind == 1 { huge } else { 0.0 }, 0.0);
    (0..jobs).for_each(|_| _ = draft.column(random.whole(1, 5), 0.0, INFINITY));
    draft.row(origin, [(0, 1.0)], INFINITY);
    for job in 1..jobs {
        let length = random.whole(1, 5000) + if kind == 2 { (huge * random.unit() / 4.0).round() } else { 0.0 };
        total += length;
        if kind == 0 {
            let is_bound = random.chance(0.5);
            let switch = draft.column(0.0, f64::from(is_bound), 1.0);
            draft.row(-INFINITY, [(job - 1, 1.0), (job, -1.0), (switch, huge)], huge - length);
            if !is_bound {
                draft.row(1.0, [(switch, 1.0)], INFINITY);
            }
        } else {
            draft.row(length, [(job, 1.0), (job - 1, -1.0)], INFINITY);
        }
    }
    match random.chance(0.5) {
        true => draft.row(-INFINITY, [(jobs - 1, 1.0), (0, -1.0)], total - short),
        false => draft.row(-INFINITY, [(jobs - 1, 1.0)], origin + total - short),
    }
    draft
}

#[test]
fn a_conflict_of_a_few_units_beside_huge_numbers() {
    sweep("conflict", &EVERY_ROUTE, |random| {
        let draft = small_conflict(random);
        perhaps_quadratic(random, draft)
    });
}

#[test]
fn the_search_for_a_conflict_sees_it_too() {
    for seed in 0..200 {
        let model = small_conflict(&mut Random::new(seed)).model();
        let conflict = cerne::find_conflict(&model, &cerne::Options::new());
        match crate::exact::solve(&model).0 {
            Status::Infeasible => {
                let conflict = conflict.unwrap();
                assert_eq!(conflict.status, Status::Infeasible, "seed {seed}");
                assert!(!crate::conflicts::is_feasible(&model, &conflict, usize::MAX), "seed {seed}");
            }
            _ => assert!(conflict.is_err(), "seed {seed}"),
        }
    }
}

/// The last row is the sum of the others, and a little short. The costs draw x out to its bounds.
#[test]
fn an_infeasible_model_in_a_wide_box() {
    sweep("box", &EVERY_ROUTE, |random| {
        let (mut draft, rows, width) = (Draft::default(), 2 + random.below(4), power_of_ten(random, 9, 15));
        let mut sum = vec![0.0; rows + 1 + random.below(4)];
        sum.iter().for_each(|_| _ = draft.column(random.whole(-9, 9), -width, width));
        for _ in 0..rows {
            let row: Vec<f64> = sum.iter().map(|_| random.nonzero(9)).collect();
            sum.iter_mut().zip(&row).for_each(|(sum, entry)| *sum += entry);
            draft.row(1.0, row.into_iter().enumerate(), INFINITY);
        }
        draft.row(-INFINITY, sum.into_iter().enumerate(), rows as f64 - 3.0 * power_of_ten(random, -4, 0));
        perhaps_quadratic(random, draft)
    });
}

/// DC optimal power flow on a tree with chords. The first columns are the angles, and the first rows the balances. Load
/// can be shed at a price. With `has_flows` each line has a column, and otherwise the balances hold the Laplacian.
fn grid(random: &mut Random, has_flows: bool) -> Draft {
    let (mut draft, buses, is_quadratic) = (Draft::default(), 3 + random.below(40), random.chance(0.5));
    let loads: Vec<f64> = (0..buses).map(|_| random.whole(1, 99)).collect();
    let (total, strongest) = (loads.iter().sum::<f64>(), power_of_ten(random, 1, 5));
    loads.iter().for_each(|_| _ = draft.column(0.0, -INFINITY, INFINITY));
    for (bus, &load) in loads.iter().enumerate() {
        let mut supplies = vec![(draft.column(1e4, 0.0, load), 1.0)];
        if bus == 0 || random.chance(0.3) {
            let plant = draft.column(random.whole(10, 60), 0.0, total);
            supplies.push((plant, 1.0));
            draft.squares.extend(is_quadratic.then(|| (plant, plant, 0.01 + 0.1 * random.unit())));
        }
        draft.row(load, supplies, load);
    }
    let (mut laplacian, limit) = (vec![vec![0.0; buses]; buses], total * pick(random, &[0.1, 0.3, 1.0]));
    for line in 1..buses + buses / 2 {
        let from = if line < buses { line } else { 1 + random.below(buses - 1) };
        let (to, susceptance) = (random.below(from), strongest / (1.0 + 150.0 * random.unit().powi(2)));
        let angles = [(from, susceptance), (to, -susceptance)];
        if has_flows {
            let flow = draft.column(0.0, -limit, limit);
            draft.row(0.0, angles.into_iter().chain([(flow, -1.0)]), 0.0);
            [(from, -1.0), (to, 1.0)].into_iter().for_each(|(bus, sign)| draft.rows[bus].1.push((flow, sign)));
        } else {
            draft.row(-limit, angles, limit);
            for (bus, entry) in angles {
                (laplacian[from][bus], laplacian[to][bus]) = (laplacian[from][bus] - entry, laplacian[to][bus] + entry);
            }
        }
    }
    draft.rows.iter_mut().zip(laplacian).for_each(|(row, entries)| row.1.extend(entries.into_iter().enumerate()));
    draft
}

fn optimum_with_reference_bus(mut grid: Draft) -> f64 {
    grid.columns[0] = [0.0; 3];
    optimum_of(&grid)
}

/// The printed Laplacian is not singular, so at absurd angles it gives power for nothing.
#[test]
fn power_flow_without_a_reference_bus_printed_to_ten_or_twelve_digits() {
    sweep("grid", &EVERY_ROUTE, |random| {
        let mut draft = grid(random, false);
        let (objective, prints_all) = (optimum_with_reference_bus(draft.clone()), random.chance(0.5));
        let (limit, decimals) = (pick(random, &[INFINITY, INFINITY, 1e6, 1e9]), pick(random, &[9, 11, 11]));
        // Angles of 1e6 are not yet absurd, so the exact optimum is right too. Twelve digits move it by under 1e-5.
        let (decimals, unit) = if limit == 1e6 { (11, 9.0 * objective) } else { (decimals, 0.0) };
        draft
            .columns
            .iter_mut()
            .filter(|column| column[1] == -INFINITY)
            .for_each(|angle| *angle = [0.0, -limit, limit]);
        let rows = draft.rows.iter_mut().filter(|row| prints_all || row.0 == row.2);
        rows.flat_map(|row| &mut row.1).for_each(|entry| entry.1 = format!("{:.decimals$e}", entry.1).parse().unwrap());
        Case { unit, ..Case::optimal(draft.model(), objective) }
    });
}

#[test]
fn stray_entries_that_should_be_zeros() {
    sweep("stray", &EVERY_ROUTE, |random| {
        let mut draft = grid(random, true);
        let (objective, buses) =
            (optimum_with_reference_bus(draft.clone()), draft.columns.partition_point(|column| column[1] == -INFINITY));
        for _ in 0..1 + random.below(3) {
            let stray = random.nonzero(9) * pick(random, &[5.55e-17, 1.11e-16, 1e-15, 1e-18]);
            draft.rows[random.below(buses)].1.push((random.below(buses), stray));
        }
        Case::optimal(draft.model(), objective)
    });
}

/// Whole numbers for the features, and the label of each point. With `overlap` no plane separates the two classes.
fn points(random: &mut Random, overlap: bool) -> Vec<(Vec<f64>, f64)> {
    let (count, features) = (6 + random.below(30), 2 + random.below(3));
    let point = |k: usize| {
        let label = if k.is_multiple_of(2) { 1.0 } else { -1.0 };
        let centre = if overlap { 400.0 + 60.0 * label } else { 400.0 + 220.0 * label };
        ((0..features).map(|_| centre + random.whole(-200, 200)).collect(), label)
    };
    (0..count).map(point).collect()
}

/// The dual of a support vector machine whose features are `unit` times the points', and its optimum from the primal.
fn support_vector_machine(points: &[(Vec<f64>, f64)], unit: f64, price: f64) -> Case {
    let (mut dual, mut primal, features) = (Draft::default(), Draft::default(), points[0].0.len());
    // The primal has the weights in units of 1/(100·unit), and an objective in which the larger of its two parts is
    // about one.
    let squared = (100.0 * unit).powi(-2);
    let size = if price.is_finite() { price.max(squared) } else { squared };
    (0..=features).for_each(|_| _ = primal.column(0.0, -INFINITY, INFINITY));
    primal.squares.extend((0..features).map(|k| (k, k, squared / size)));
    for (i, (point, label)) in points.iter().enumerate() {
        dual.column(-1.0, 0.0, price);
        dual.squares.extend((0..=i).map(|j| (i, j, label * points[j].1 * dot(point, &points[j].0) * unit * unit)));
        let hinge = price.is_finite().then(|| (primal.column(price / size, 0.0, INFINITY), 1.0));
        let margin = point.iter().map(|feature| label * feature / 100.0).chain([*label]).enumerate();
        primal.row(1.0, margin.chain(hinge), INFINITY);
    }
    dual.row(0.0, points.iter().map(|point| point.1).enumerate(), 0.0);
    Case::optimal(dual.model(), -size * optimum_of(&primal))
}

/// A line through a few points by least squares, with the residuals as columns. Every row is in this unit; or only the
/// data is, and all columns lie in a box of ordinary size.
fn line_fit(random: &mut Random, unit: f64, is_boxed: bool) -> Case {
    let (mut draft, count) = (Draft::default(), 4 + random.below(20));
    let seen: Vec<f64> = (0..count).map(|t| 5.0 + 2.0 * t as f64 + random.unit()).collect();
    let (most, entry) = if is_boxed { (1.0, 1.0) } else { (INFINITY, unit) };
    let lower = pick(random, &[0.0, -most]);
    (0..2).for_each(|_| _ = draft.column(0.0, lower, most));
    for (t, value) in seen.iter().enumerate() {
        let residual = draft.column(0.0, -most, most);
        draft.squares.push((residual, residual, 2.0));
        draft.row(unit * value, [(0, entry), (1, entry * t as f64), (residual, -1.0)], unit * value);
    }
    let centred = |values: Vec<f64>| {
        values.iter().map(|value| value - values.iter().sum::<f64>() / count as f64).collect::<Vec<_>>()
    };
    let (t, y) = (centred((0..count).map(|t| t as f64).collect()), centred(seen));
    Case::optimal(draft.model(), unit * unit * (dot(&y, &y) - dot(&t, &y).powi(2) / dot(&t, &t)))
}

#[test]
fn a_tiny_optimum_keeps_its_digits() {
    sweep("tiny", &EVERY_ROUTE, |random| match (random.chance(0.5), power_of_ten(random, 2, 6)) {
        (true, unit) => support_vector_machine(&points(random, false), unit, INFINITY),
        (false, unit) => line_fit(random, 1e-6 / unit, false),
    });
}

#[test]
fn tiny_data_in_a_box_of_ordinary_size_is_not_taken_for_noise() {
    sweep("tiny-box", &EVERY_ROUTE, |random| {
        let unit = power_of_ten(random, -13, -9);
        line_fit(random, unit, true)
    });
}

/// A row that holds only with every column at its upper bound, and whose entries have been rounded.
#[test]
fn tiny_entries_ask_for_no_more_digits_than_they_have() {
    sweep("huge-columns", &EVERY_ROUTE, |random| {
        let (mut draft, unit, mut entries) = (Draft::default(), power_of_ten(random, 9, 13), Vec::new());
        let (mut side, mut optimum) = (0.0, 0.0);
        for _ in 0..2 + random.below(4) {
            let [cost, entry, most] = [(); 3].map(|()| random.whole(1, 9));
            entries.push((draft.column(cost / unit, 0.0, most * unit), entry / unit));
            (side, optimum) = (side + entry * most, optimum + cost * most);
        }
        draft.row(side, entries, INFINITY);
        Case::optimal(draft.model(), optimum)
    });
}

/// A fund in bonds of one and two periods grows by up to 1e12 and pays 1/64 a period. One more column has a square.
#[test]
fn huge_values_outside_the_quadratic_term_are_an_answer() {
    sweep("growth", &[crate::sweep::DEFAULT], |random| {
        let (mut draft, short) = (Draft::default(), pick(random, &[1.125f64, 1.25, 1.5]));
        let (long, periods) =
            (short * short + (short - 1.0) / 8.0, ((8.0 + 4.0 * random.unit()) / short.log10()) as usize);
        let gain = |t: usize| long.powi(t as i32 / 2) * short.powi(t as i32 % 2);
        let cash = |t: usize| if t == 0 { 1.0 } else { -1.0 / 64.0 };
        for t in 0..periods {
            let now = [(); 2].map(|()| (draft.column(-f64::from(t + 1 == periods), 0.0, INFINITY), 1.0));
            let due = [(2 * t).checked_sub(2).map(|j| (j, -short)), (2 * t).checked_sub(3).map(|j| (j, -long))];
            draft.row(cash(t), now.into_iter().chain(due.into_iter().flatten()), cash(t));
        }
        let j = draft.column(0.0, -1.0, 1.0);
        draft.squares.push((j, j, 1.0));
        Case::optimal(draft.model(), -gain(periods - 1) * (0..periods).map(|t| cash(t) / gain(t)).sum::<f64>())
    });
}

/// Moves the cells of a table as little as possible, relatively, so that it has given sums. The optimum is planted by
/// its duals: cell (i, j) moves by its square times uᵢ + vⱼ.
fn table(random: &mut Random) -> Case {
    let (mut draft, size, span) = (Draft::default(), 3 + random.below(5), random.whole(6, 10));
    let cells: Vec<f64> = (0..size * size).map(|_| 10f64.powf(span * random.unit()).round() + 1.0).collect();
    let lines: Vec<Vec<usize>> = (0..2 * size)
        .map(|k| (0..size).map(|at| if k < size { k * size + at } else { at * size + k - size }).collect())
        .collect();
    let duals: Vec<f64> = lines
        .iter()
        .map(|line| 0.4 * (random.unit() - 0.5) / line.iter().map(|&j| cells[j]).fold(0.0, f64::max))
        .collect();
    let moved = |j: usize| (cells[j] * (1.0 + cells[j] * (duals[j / size] + duals[size + j % size]))).round();
    for (j, cell) in cells.iter().enumerate() {
        draft.column(-2.0 / cell, 0.0, INFINITY);
        draft.squares.push((j, j, 2.0 / (cell * cell)));
    }
    for line in &lines {
        let sum = line.iter().map(|&j| moved(j)).sum();
        draft.row(sum, line.iter().map(|&j| (j, 1.0)), sum);
    }
    draft.constant = cells.len() as f64;
    // The same in relative changes, by exact elimination.
    let row = |line: &Vec<usize>| (0..cells.len()).map(|j| if line.contains(&j) { cells[j] } else { 0.0 }).collect();
    let change = |line: &Vec<usize>| line.iter().map(|&j| moved(j) - cells[j]).sum();
    let objective = crate::exact::least_squared_norm(
        &lines[1..].iter().map(row).collect::<Vec<_>>(),
        &lines[1..].iter().map(change).collect::<Vec<_>>(),
    );
    Case { unit: 1.0, ..Case::optimal(draft.model(), objective) }
}

/// A stiff beam that rests on some supports. Its deflection is planted in whole numbers, so the loads are exact.
fn beam(random: &mut Random) -> Case {
    let (mut draft, nodes, stiffness) = (Draft::default(), 20 + random.below(150), random.whole(0, 20).exp2());
    let deflection: Vec<f64> = (1..=nodes).map(|t| (t * (nodes + 1 - t)).pow(2) as f64).collect();
    let mut forces = vec![0.0; nodes];
    for middle in 0..nodes {
        let bend: Vec<(usize, f64)> = [(middle.wrapping_sub(1), 1.0), (middle, -2.0), (middle + 1, 1.0)]
            .into_iter()
            .filter(|entry| entry.0 < nodes)
            .collect();
        let moment = stiffness * bend.iter().map(|&(j, weight)| weight * deflection[j]).sum::<f64>();
        for &(i, weight) in &bend {
            forces[i] += weight * moment;
            draft
                .squares
                .extend(bend.iter().filter(|other| other.0 <= i).map(|&(j, other)| (i, j, stiffness * weight * other)));
        }
    }
    let mut objective = 0.0;
    for (&at, force) in deflection.iter().zip(forces) {
        let reaction = if random.chance(0.03) { stiffness * random.whole(1, 99) } else { 0.0 };
        draft.column(reaction - force, if reaction > 0.0 { at } else { pick(random, &[0.0, -INFINITY]) }, INFINITY);
        objective += at * (reaction - force / 2.0);
    }
    Case::optimal(draft.model(), objective)
}

#[test]
fn a_right_point_is_not_refused_for_its_duals() {
    sweep("duals", &EVERY_ROUTE, |random| match (random.below(3), power_of_ten(random, 3, 6)) {
        (0, price) => {
            // The last point contradicts the first, so some hinge is paid.
            let mut points = points(random, true);
            points.push((points[0].0.clone(), -points[0].1));
            support_vector_machine(&points, pick(random, &[1.0, 10.0]), price)
        }
        (1, _) => table(random),
        _ => beam(random),
    });
}
