//! The simplex method, solves from a basis, ranging and basis files.

use crate::planted::{Random, Recipe, plant, solves_all, sparse_lp, to_sparse};
use crate::scratch::{Scratch, read, refused};
use crate::verify::{close, dot, options, proof, proved, vertex};
use cerne::{BasisStatus, Model, Options, Solution, Status};
use std::ops::ControlFlow;

const SIMPLEX: (&str, &str) = ("method", "simplex");
const CROSSOVER: (&str, &str) = ("crossover", "on");

fn solve(model: &Model, settings: &[(&str, &str)]) -> Solution {
    cerne::solve(model, &options(settings)).unwrap()
}

fn linear(seed: u64) -> Recipe {
    Recipe { quadratic: false, ..Recipe::mixed(seed) }
}

#[test]
fn planted_optima_and_rays_are_found() {
    solves_all(0..600, linear, &[SIMPLEX]);
    solves_all(600..1200, linear, &[SIMPLEX, ("presolve", "off")]);
}

#[test]
fn every_ending_has_a_basis() {
    for seed in 0..40 {
        let (model, limit) = (plant(seed, linear(seed)).model, ["auto", "2"][seed as usize / 5 % 2]);
        let solution = solve(&model, &[SIMPLEX, ("iteration_limit", limit)]);
        let statuses = [solution.column_basis.unwrap(), solution.row_basis.unwrap()].concat();
        assert_eq!(statuses.iter().filter(|&&status| status == BasisStatus::Basic).count(), model.rows());
        assert!(
            solution.statistics.iterations == 0 && (limit == "auto" || solution.statistics.simplex_iterations <= 2)
        );
    }
    let mut watched = options(&[SIMPLEX]);
    watched.on_progress(|_| ControlFlow::Break(()));
    let stopped = cerne::solve(&sparse_lp(1, 200, 4), &watched).unwrap();
    assert_eq!((stopped.status, stopped.statistics.simplex_iterations), (Status::Interrupted, 100));
}

/// Beale's example, on which the textbook rule cycles. Its optimum is −1/20.
#[test]
fn degeneracy_does_not_make_it_cycle() {
    let (a, mut model) = ([[0.25, -60.0, -0.04, 9.0], [0.5, -90.0, -0.02, 3.0], [0.0, 0.0, 1.0, 0.0]], Model::new());
    model.add_rows(&[f64::NEG_INFINITY; 3], &[0.0, 0.0, 1.0], None).unwrap();
    let entries = to_sparse(3, 4, |i, j| a[i][j]);
    model.add_columns(&[-0.75, 150.0, -0.02, 6.0], &[0.0; 4], &[f64::INFINITY; 4], Some(entries.view())).unwrap();
    let slack = Solution::read_basis(&model, Scratch::new().file("slack", "NAME\nENDATA\n")).unwrap();
    assert!(close(cerne::solve_from(&model, &options(&[SIMPLEX]), &slack).unwrap().objective, -0.05));
}

/// Presolve leaves nothing, or little, of these. A postsolved basis that was wrong would take pivots to mend.
#[test]
fn a_postsolved_basis_needs_next_to_no_pivots() {
    let (mut pivots, mut emptied) = (0, 0);
    for seed in 0..600 {
        let model = plant(seed, Recipe { size: 8, ..Recipe::LP }).model;
        let solution = solve(&model, &[CROSSOVER]);
        assert_eq!(vertex(&model, &solution), Ok(()), "seed {seed}");
        if solution.statistics.linear_solver == "none" {
            (pivots, emptied) = (pivots + solution.statistics.crossover_pivots, emptied + 1);
        }
    }
    assert!(emptied > 100 && 10 * pivots < emptied, "{pivots} pivots in {emptied} models");
}

fn change(model: &mut Model, start: &mut Solution, random: &mut Random) {
    let (i, j) = (random.below(model.rows()), random.below(model.columns()));
    let (rows, columns, entry) = (model.rows(), model.columns(), random.nonzero(5));
    match random.below(7) {
        0 => model.set_cost(j, model.costs()[j] + entry).unwrap(),
        1 => model.set_column_bounds(j, 0.1, 1.0).unwrap(),
        2 => model.set_row_bounds(i, model.row_bounds().0[i] - 1.0, model.row_bounds().0[i] + entry.abs()).unwrap(),
        3 => model.delete_rows(&[i], Some(start)).unwrap(),
        4 => model.delete_columns(&[j], Some(start)).unwrap(),
        5 => {
            let column = to_sparse(rows, 1, |k, _| entry * f64::from(k % 7 == i % 7));
            model.add_columns(&[1.0], &[0.0], &[4.0], Some(column.view())).unwrap()
        }
        _ => {
            let row = to_sparse(1, columns, |_, k| f64::from(k % 9 == j % 9));
            let now = dot(&start.x, &(0..columns).map(|k| f64::from(k % 9 == j % 9)).collect::<Vec<_>>());
            model.add_rows(&[now + 0.5], &[f64::INFINITY], Some(row.view())).unwrap()
        }
    };
}

#[test]
fn after_any_edit_the_solve_goes_on_from_the_basis() {
    let (mut warm_pivots, mut cold_pivots) = (0, 0);
    for seed in 0..10 {
        let (mut model, random) = (sparse_lp(seed, 40, 4), &mut Random::new(seed));
        let mut solution = solve(&model, &[CROSSOVER]);
        for _ in 0..25 {
            change(&mut model, &mut solution, random);
            solution = cerne::solve_from(&model, &options(&[CROSSOVER]), &solution).unwrap();
            assert_eq!((proof(&model, &solution), solution.statistics.iterations), (Ok(()), 0), "seed {seed}");
            assert!(solution.status != Status::Optimal || vertex(&model, &solution).is_ok());
            warm_pivots += solution.statistics.simplex_iterations;
            cold_pivots += solve(&model, &[SIMPLEX]).statistics.simplex_iterations;
        }
    }
    assert!(5 * warm_pivots < cold_pivots, "{warm_pivots} against {cold_pivots}");
}

/// Just inside and just outside each finite end of a range, and far out toward an infinite one.
fn probes(now: f64, (least, most): (f64, f64)) -> Vec<(f64, bool)> {
    assert!(least <= now + 1e-9 && now <= most + 1e-9, "{now} is outside {least} to {most}");
    let around = |end: f64, outward: f64| match end.is_finite() {
        true => vec![(end + 0.01 * (now - end), true), (end + 0.01 * outward, false)],
        false => vec![(now + 1e3 * outward, true)],
    };
    [around(least, -1.0), around(most, 1.0)].concat()
}

/// Random data make the optimum nondegenerate. So the basis stays optimal exactly while a cold solve by the
/// interior-point method finds the objective that it predicts.
#[test]
fn ranges_end_where_the_basis_stops_being_optimal() {
    for seed in 0..12 {
        let (mut model, sign) = (sparse_lp(seed, 6, 3), [1.0, -1.0][seed as usize % 2]);
        let sides = model.row_bounds().0.to_vec();
        model.set_row_bounds(0, sides[0], f64::INFINITY).unwrap();
        model.set_row_bounds(1, f64::NEG_INFINITY, sides[1]).unwrap();
        (0..18).for_each(|j| model.set_cost(j, sign * model.costs()[j]).unwrap());
        (0..6).for_each(|j| model.set_column_bounds(j, 0.0, 1.6).unwrap());
        model.set_sense(if sign > 0.0 { cerne::Sense::Minimize } else { cerne::Sense::Maximize });
        let at = solve(&model, &[[CROSSOVER, SIMPLEX][seed as usize / 2 % 2], ("ranging", "on")]);
        let is_predicted = |changed: &Model, gain: f64| {
            let again = solve(changed, &[("tolerance", "1e-11")]);
            again.status == Status::Optimal
                && (again.objective - at.objective - gain).abs() < 1e-9 * (10.0 + gain.abs() + at.objective.abs())
        };
        for (j, &range) in at.cost_ranges.as_ref().unwrap().iter().enumerate() {
            for (cost, is_inside) in probes(model.costs()[j], range) {
                let mut changed = model.clone();
                changed.set_cost(j, cost).unwrap();
                assert_eq!(is_predicted(&changed, (cost - model.costs()[j]) * at.x[j]), is_inside, "{seed} {j} {cost}");
            }
        }
        for (i, &range) in at.rhs_ranges.as_ref().unwrap().iter().enumerate() {
            for (side, is_inside) in probes(sides[i], range) {
                let (mut changed, shift, (lower, upper)) = (model.clone(), side - sides[i], model.row_bounds());
                changed.set_row_bounds(i, lower[i] + shift, upper[i] + shift).unwrap();
                assert_eq!(is_predicted(&changed, shift * at.row_duals[i]), is_inside, "{seed} row {i} {side}");
            }
        }
    }
}

#[test]
fn ranges_need_a_basis_and_are_stored() {
    let (model, scratch) = (sparse_lp(1, 6, 3), Scratch::new());
    refused(cerne::solve(&model, &options(&[("ranging", "on")])), &["needs a basis", "crossover=on"]);
    let solution = solve(&model, &[SIMPLEX, ("ranging", "on")]);
    let [json, table] = ["a.json", "a.txt"].map(|name| scratch.0.join(name));
    [&json, &table].into_iter().for_each(|path| solution.write(&model, path).unwrap());
    assert_eq!(Solution::read(json).unwrap(), solution);
    assert!(std::fs::read_to_string(table).unwrap().contains("Least cost"));
}

#[test]
fn a_written_basis_is_optimal_when_read_again() {
    let path = &Scratch::new();
    for seed in 0..40 {
        let (mut model, file) = (plant(seed, Recipe::LP).model, path.0.join("basis"));
        model.set_column_name(0, "with a space").unwrap();
        let solution = solve(&model, &[CROSSOVER]);
        solution.write_basis(&model, &file).unwrap();
        let start = Solution::read_basis(&model, &file).unwrap();
        let again = cerne::solve_from(&model, &options(&[CROSSOVER]), &start).unwrap();
        assert!(close(again.objective, solution.objective) && again.statistics.simplex_iterations == 0, "{seed}");
    }
}

#[test]
fn a_basis_that_does_not_fit_is_refused() {
    let text = "NAME\nROWS\n N c\n L r\n G s\nCOLUMNS\n x c 1 r 1\n y c 1 s 1\nRHS\n b r 4 s 1\nENDATA\n";
    let (model, scratch) = (read(text).unwrap(), Scratch::new());
    let basis = |lines: &str| Solution::read_basis(&model, scratch.file("b", format!("NAME b\n{lines}")));
    for (lines, words) in [
        (" XL y t\nENDATA\n", ["line 2", "\"t\""]),
        (" XL y s\n XU x s\nENDATA\n", ["line 3", "twice"]),
        (" XX y s\nENDATA\n", ["line 2", "XU, XL"]),
        (" XL y\nENDATA\n", ["line 2", "a column and a row"]),
        (" XL y s\n", ["ENDATA", "cut short"]),
    ] {
        refused(basis(lines), &words);
    }
    assert_eq!(basis(" BS y\nENDATA\n").unwrap().column_basis, Some(vec![BasisStatus::Lower, BasisStatus::Basic]));
    let start = basis(" XL y s 1.0\nENDATA\n").unwrap();
    assert_eq!(start.row_basis, Some(vec![BasisStatus::Basic, BasisStatus::Lower]));
    refused(cerne::solve_from(&model, &Options::new(), &start), &["only a basis", "crossover=on"]);
    refused(cerne::solve_from(&sparse_lp(1, 1, 1), &options(&[SIMPLEX]), &start), &["basis has 2 columns and 2 rows"]);
    refused(solve(&model, &[]).write_basis(&model, scratch.0.join("c")), &["no basis"]);
}

#[test]
fn bounds_and_penalties_of_a_billion_hide_nothing() {
    for (text, x) in [
        ("max\n 5 x - 3 y\nst\n 5 x + 3 y >= -6\nbounds\n x <= 1e9\n y >= -4\nend", 1e9),
        (
            "max\n x - 1e9 p - 1e9 q - 1e9 r\nst\n x + y <= 1\n p - q + r + y >= 7\n p + y <= 4\nbounds\n y = 0\nend",
            1.0,
        ),
        ("min\n 0 x + 1e9 p + 1e9 q\nst\n 3 x <= 3\n 8 x + p - q = 8\nbounds\n 1 <= x <= 5\nend", 1.0),
    ] {
        for settings in [&[CROSSOVER][..], &[SIMPLEX, ("presolve", "off")]] {
            let solution = solve(&read(text).unwrap(), settings);
            assert_eq!((solution.status, solution.x[0]), (Status::Optimal, x), "{text} {settings:?}");
        }
    }
}

/// Every row holds exactly at the one feasible point, so most bases there have a penalty in them.
#[test]
fn idle_penalties_are_left_out_of_the_basis() {
    let rows = [
        ("0.8 d", "<= 0"),
        ("-0.4 a - 1.6 d", "<= -0.4"),
        ("-3.4 a", ">= -3.4"),
        ("-1.5 c - 0.4 d", "<= 0"),
        ("0 a", "<= 0"),
        ("0.2 c", "= 0"),
        ("-1.7 b", ">= 0"),
        ("1.2 b", ">= 0"),
        ("3.6 a", ">= 3.6"),
    ];
    let penalties =
        ["up", "down"].map(|way| (0..rows.len()).map(|i| format!(" + 1e10 {way}{i}")).collect::<String>()).concat();
    let rows: String =
        rows.iter().enumerate().map(|(i, (left, right))| format!("{left} + up{i} - down{i} {right}\n")).collect();
    let text = format!(
        "min\n0.47 a - 1.46 b + 0.86 c + 1.24 d{penalties}\nst\n{rows}bounds\na <= 5\nb <= 6\nc <= 4\nd <= 8\nend"
    );
    let model = read(text).unwrap();
    let solution = cerne::solve(&model, &options(&[CROSSOVER])).unwrap();
    assert!(solution.statistics.attempts.ends_with("crossover:solved"), "{}", solution.statistics.attempts);
    assert_eq!((solution.status, vertex(&model, &solution)), (Status::Optimal, Ok(())));
    assert!(close(solution.objective, 0.47), "{}", solution.objective);
}

#[test]
fn rounding_among_big_m_entries_does_not_make_the_dual_method_cycle() {
    let model = read(include_str!("cycling.lp")).unwrap();
    let solution = solve(&model, &[CROSSOVER]);
    assert_eq!((solution.status, proof(&model, &solution)), (Status::Optimal, Ok(())));
    assert!(solution.statistics.crossover_pivots < 1000, "{}", solution.statistics.crossover_pivots);
}

/// Packing rows of sixty entries, of which only every twentieth is tight enough to bind.
fn long_rows(seed: u64, loose: f64) -> Model {
    let (random, mut model, size) = (&mut Random::new(seed), Model::new(), 1200);
    let costs: Vec<f64> = (0..size).map(|_| -1.0 - random.unit()).collect();
    model.add_columns(&costs, &vec![0.0; size], &vec![1.0; size], None).unwrap();
    let mut entries = cerne::sprs::TriMat::new((size, size));
    (0..60 * size).for_each(|k| entries.add_triplet(k / 60, random.below(size), 1.0 + random.unit()));
    let sides: Vec<f64> = (0..size).map(|i| if i % 20 == 0 { 20.0 } else { loose }).collect();
    model.add_rows(&vec![f64::NEG_INFINITY; size], &sides, Some(entries.to_csc().view())).unwrap();
    model
}

#[test]
fn a_trial_of_pivots_ends_the_solve_only_where_few_long_rows_bind() {
    let solve = |model: &Model, settings: &[(&str, &str)]| {
        let solution = cerne::solve(model, &options(&[&[("first_order", "off")], settings].concat())).unwrap();
        assert_eq!((solution.status, proof(model, &solution)), (Status::Optimal, Ok(())));
        (solution.statistics.simplex_iterations > 0, solution.statistics.iterations > 0)
    };
    let (few, many) = (long_rows(1, 70.0), long_rows(1, 20.0));
    assert_eq!(solve(&few, &[]), (true, false));
    assert_eq!(solve(&many, &[]), (true, true));
    assert_eq!(solve(&few, &[("simplex_trial", "off")]), (false, true));
    assert_eq!(solve(&few, &[("linear_solver", "cholesky")]), (false, true));
}

/// Set covering with twenty short columns for each row. Its bases fill in, and its violated rows get no fewer.
#[test]
fn a_wide_covering_model_soon_leaves_the_pivots_for_the_normal_equations() {
    let (random, mut model, rows, columns) = (&mut Random::new(1), Model::new(), 1000, 20_000);
    let mut entries = cerne::sprs::TriMat::new((rows, columns));
    (0..10 * columns).for_each(|k| entries.add_triplet(random.below(rows), k / 10, 1.0));
    let costs: Vec<f64> = (0..columns).map(|_| random.whole(1, 99)).collect();
    model.add_rows(&vec![1.0; rows], &vec![f64::INFINITY; rows], None).unwrap();
    model.add_columns(&costs, &vec![0.0; columns], &vec![1.0; columns], Some(entries.to_csc().view())).unwrap();
    let statistics = proved(&model, Status::Optimal, &[]).statistics;
    assert_eq!(statistics.attempts, "simplex_trial:over_budget predictor_corrector:solved");
    assert!(3 * statistics.simplex_iterations < 2 * rows, "{} pivots", statistics.simplex_iterations);
    assert_eq!(statistics.linear_solver, "cholesky");
}

/// The heat of a ring has no level, and the costs sum to 1e-7: less than the tolerance for each cell.
#[test]
fn crossover_reports_a_slope_that_the_interior_optimum_had_passed_over() {
    let (cells, mut model) = (200, Model::new());
    let costs: Vec<f64> = (0..cells).map(|j| [0.3, -0.7, 0.4, 0.0][j % 4] + if j == 1 { 1e-7 } else { 0.0 }).collect();
    model.add_columns(&costs, &vec![f64::NEG_INFINITY; cells], &vec![f64::INFINITY; cells], None).unwrap();
    let ring =
        to_sparse(cells, cells, |i, j| if i == j { 2.0 } else { -f64::from([1, cells - 1].contains(&i.abs_diff(j))) });
    model.add_rows(&vec![-1.0; cells], &vec![1.0; cells], Some(ring.view())).unwrap();
    for setting in [CROSSOVER, SIMPLEX] {
        let solution = solve(&model, &[setting]);
        assert_eq!((solution.status, proof(&model, &solution)), (Status::Unbounded, Ok(())), "{setting:?}");
    }
}

#[test]
fn new_columns_in_narrow_boxes_cost_few_pivots() {
    let (random, mut model) = (&mut Random::new(2), Model::new());
    model.add_rows(&[9.0; 5], &[9.0; 5], None).unwrap();
    let mut last = Solution::default();
    for (count, discount) in [(1000, 0.0), (300, 1.0)] {
        let (costs, entries): (Vec<f64>, Vec<[f64; 5]>) =
            (0..count).map(|_| (random.unit() - discount, [(); 5].map(|()| random.unit()))).unzip();
        let entries = to_sparse(5, count, |i, j| entries[j][i]);
        model.add_columns(&costs, &vec![0.0; count], &vec![0.05; count], Some(entries.view())).unwrap();
        last = cerne::solve_from(&model, &options(&[CROSSOVER]), &last).unwrap();
        assert_eq!((last.status, proof(&model, &last)), (Status::Optimal, Ok(())));
    }
    assert!(last.statistics.simplex_iterations < 100, "{:?}", last.statistics);
}

/// A polynomial within a narrow band about a sine. A neighbouring vertex misses a row by 4e-8, and the optimum by 5e-4.
#[test]
fn a_vertex_is_not_left_just_outside_a_row() {
    let (mut model, width) = (Model::new(), 0.00061);
    let curve = |shift: f64| (0..200).map(|i| (5.0 * f64::from(i) / 199.0).sin() + shift).collect::<Vec<_>>();
    let costs = [-1.7, 0.5, 1.1, 0.4, 1.2, -0.3, 1.2, 2.3, 0.0];
    model.add_columns(&costs, &[f64::NEG_INFINITY; 9], &[f64::INFINITY; 9], None).unwrap();
    let powers = to_sparse(200, 9, |i, j| (i as f64 / 199.0).powi(8 - j as i32));
    model.add_rows(&curve(-width), &curve(width), Some(powers.view())).unwrap();
    let (vertex, interior) = (solve(&model, &[SIMPLEX]), solve(&model, &[]));
    assert!(vertex.largest_violation < 1e-12 && close(vertex.objective, interior.objective), "{}", vertex.objective);
}

/// With row a at its bound, y1 is −1e-12. Reported as zero, that would leave the row slack by 1e-5, and with a price.
#[test]
fn a_big_m_hides_no_violation_of_a_bound() {
    let text = "Minimize\n 2000 y1 + 2500 y2\nSubject To\n a: x1 - 1e7 y1 - y2 <= 0\n b: x2 - 1e7 y2 <= 0\n d: x2 = 100\n\
                Bounds\n y1 <= 1\n y2 <= 1\nEnd\n";
    let (model, scratch) = (read(text).unwrap(), Scratch::new());
    let start = Solution::read_basis(&model, scratch.file("start", "NAME\n XU y1 a\n XU y2 b\n XL x2 d\nENDATA\n"));
    let found = cerne::solve_from(&model, &options(&[SIMPLEX]), &start.unwrap()).unwrap();
    assert_eq!((found.status, vertex(&model, &found)), (Status::Optimal, Ok(())));
    assert!(close(found.objective, 0.025) && (found.row_duals[0] == 0.0 || found.x[2] > 0.0), "{found:?}");
}

/// Each entry of a small LP becomes a random permutation of `count` rows and columns. The mean over the copies of an
/// optimum is one of the small LP, so the objective is `count` times its own. The last row makes a penalty of 1e12 be
/// paid.
fn interlinked_copies(count: usize, random: &mut Random) -> Model {
    const INF: f64 = f64::INFINITY;
    const A: [[i8; 9]; 7] = [
        [6, 2, 0, 8, -7, 0, 4, -5, 0],
        [-8, -2, 4, 2, 0, -8, -4, -1, 0],
        [0, 0, -9, 1, 0, 3, 8, 0, 0],
        [0, 9, 2, 6, 6, 0, -6, -7, 0],
        [4, -3, -1, 8, 0, 0, 2, -5, 0],
        [7, -7, -6, 0, -1, 0, 5, -6, 0],
        [9, -6, -33, 17, 12, 9, 23, -18, -1],
    ];
    let mut shuffled = || {
        let mut order: Vec<usize> = (0..count).collect();
        (1..count).for_each(|k| order.swap(k, random.below(k + 1)));
        order
    };
    let links = A.map(|row| row.map(|_| shuffled()));
    let entry = |i: usize, j: usize| {
        f64::from(A[i / count][j / count]) * f64::from(links[i / count][j / count][i % count] == j % count)
    };
    let each = |values: &[f64]| values.iter().flat_map(|&value| vec![value; count]).collect::<Vec<_>>();
    let costs = each(&[-9.0, -3.0, 6.0, 7.0, 2.0, 1.0, -4.0, 1.0, 1e12]);
    let (mut model, a) = (Model::new(), to_sparse(7 * count, 9 * count, entry));
    let upper: Vec<f64> = costs.iter().map(|&cost| if cost == 1e12 { INF } else { 20.0 }).collect();
    model.add_columns(&costs, &each(&[0.0; 9]), &upper, None).unwrap();
    let (least, most) = ([-INF, -34.0, 8.0, 61.0, 26.0, -35.0, -INF], [54.0, -34.0, INF, INF, INF, -35.0, 39.0]);
    model.add_rows(&each(&least), &each(&most), Some(a.view())).unwrap();
    model
}

#[test]
fn crossover_does_not_follow_the_rounding_of_a_paid_penalty() {
    const COPIES: usize = 120;
    let (_, optimum) = crate::exact::solve(&interlinked_copies(1, &mut Random::new(0)));
    for seed in 0..4 {
        let model = interlinked_copies(COPIES, &mut Random::new(seed));
        let solution = solve(&model, &[CROSSOVER]);
        assert!(solution.status == Status::Optimal && close(solution.objective, COPIES as f64 * optimum));
        assert!(solution.statistics.crossover_pivots < model.rows(), "{}", solution.statistics.crossover_pivots);
    }
}
