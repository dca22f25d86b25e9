//! What each status promises, and what a solve says when it has no answer.

use crate::draft::Draft;
use crate::planted::{Random, Recipe, plant, sparse_lp, to_sparse};
use crate::scratch::{project, read, refused};
use crate::sweep::EVERY_ROUTE;
use crate::verify::{options, proof, proved, row_violation, tried};
use cerne::{Model, Options, Solution, Status};
use std::sync::{Arc, Mutex};

/// Solves, and returns the log too.
fn logged(model: &Model, settings: &[(&str, &str)]) -> (Solution, String) {
    let (mut options, log) = (options(settings), Arc::new(Mutex::new(String::new())));
    let lines = log.clone();
    options.on_log(move |line| *lines.lock().unwrap() += &format!("{line}\n"));
    let solution = cerne::solve(model, &options).unwrap();
    (solution, log.lock().unwrap().clone())
}

/// Each line of the table has a file, its status, and for an optimum the objective and how near it must be.
#[test]
fn huge_and_ordinary_numbers_side_by_side_get_their_known_answers() {
    let table = std::fs::read_to_string(project("tests/numerics/expected.tsv")).unwrap();
    for line in table.lines().skip(1) {
        let fields: Vec<&str> = line.split('\t').collect();
        let (model, expected) = (Model::read(project(&format!("tests/numerics/{}", fields[0]))).unwrap(), fields[1]);
        let numbers: Vec<f64> = expected.split(' ').skip(1).map(|number| number.parse().unwrap()).collect();
        for route in crate::sweep::EVERY_ROUTE {
            let solution = match cerne::solve(&model, &options(route)) {
                Err(cerne::Error::Option(_)) if model.quadratic().nnz() > 0 => continue,
                solution => solution.unwrap(),
            };
            // By itself, the predictor-corrector has no fallback.
            if route == crate::sweep::PREDICTOR_CORRECTOR && !solution.status.is_answer() {
                continue;
            }
            let is_near = |known: &f64| (solution.objective - known).abs() < *numbers.get(1).unwrap_or(&1e-6);
            assert!(
                expected.starts_with(solution.status.name()) && numbers.first().is_none_or(is_near),
                "{line}, {route:?}: {} {}",
                solution.status,
                solution.objective
            );
            assert!(solution.status == Status::Infeasible || row_violation(&model, &solution.x) <= 1e-6, "{line}");
        }
    }
    assert_eq!(table.lines().count(), std::fs::read_dir(project("tests/numerics")).unwrap().count());
}

#[test]
fn every_solution_names_the_row_that_it_misses_most() {
    let mut model = sparse_lp(1, 30, 3);
    (0..30).for_each(|i| model.set_row_name(i, &format!("balance {i}")).unwrap());
    let solution = cerne::solve(&model, &options(&[("iteration_limit", "0")])).unwrap();
    let misses =
        solution.row_activities.iter().zip(model.row_bounds().0).map(|(activity, side)| (activity - side).abs());
    let (row, miss) = misses.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!(miss > 1.0 && (solution.largest_violation - miss).abs() < 1e-9);
    assert_eq!(solution.violated_row, format!("balance {row}"));
    assert!(solution.message.contains("iteration_limit"), "{}", solution.message);
}

/// The demand is one unit above a supply of 2e10, far less than the relative tests of rows and gap can see.
#[test]
fn feasibility_tolerance_decides_how_far_a_row_may_miss() {
    let model = read(include_str!("../numerics/supply-short-by-one.mps").replace(" 1000", " 100000")).unwrap();
    let under = |allowed: &str| cerne::solve(&model, &options(&[("feasibility_tolerance", allowed)])).unwrap();
    assert_eq!([under("auto").status, under("0.2").status], [Status::Infeasible; 2]);
    for solution in [under("2"), under("inf")] {
        assert_eq!(solution.status, Status::Optimal);
        assert!((0.25..=2.0).contains(&solution.largest_violation));
    }
}

#[test]
fn a_conflict_that_may_be_rounding_is_proved_and_called_small() {
    let sides = |second: &str| {
        format!("NAME\nROWS\n N C\n E R\n E S\nCOLUMNS\n X C 1 R 1\n X S 3\nRHS\n B R {second} S 1\nENDATA\n")
    };
    let [small, large] =
        ["0.333333", "0.3"].map(|third| cerne::solve(&read(sides(third)).unwrap(), &Options::new()).unwrap());
    assert_eq!((small.status, large.status, large.message.as_str()), (Status::Infeasible, Status::Infeasible, ""));
    assert!(small.message.contains("2.5e-7"), "{}", small.message);
}

#[test]
fn an_empty_row_may_miss_only_by_rounding() {
    for (side, status) in [(1e-13, Status::Optimal), (1e-10, Status::Optimal), (5e-8, Status::Infeasible)] {
        let mut draft = Draft::default();
        let x = draft.column(1.0, 0.0, f64::INFINITY);
        draft.row(3.0, [(x, 1.0)], f64::INFINITY);
        draft.row(side, [], side);
        EVERY_ROUTE.iter().for_each(|route| _ = proved(&draft.model(), status, route));
    }
}

/// A row of 2e13 holds only to the last digits of x, and a few of those digits are all that its point lacks.
#[test]
fn a_row_of_huge_terms_needs_no_second_run() {
    let (mut draft, weight) = (Draft::default(), |j: usize| 1e11 * (1.0 + j as f64).sqrt());
    for j in 0..40 {
        draft.column(0.0, 0.0, f64::INFINITY);
        draft.squares.push((j, j, 2.0));
    }
    draft.row(2e13, (0..40).map(|j| (j, weight(j))), 2e13);
    let solution = proved(&draft.model(), Status::Optimal, &[]);
    assert!(solution.largest_violation > 1e-6 && (solution.objective / (4e4 / 820.0) - 1.0).abs() < 1e-8);
    assert_eq!(solution.statistics.attempts, "predictor_corrector:solved");
}

/// The largest error of a parabola over calendar years. Its terms cancel by six digits.
#[test]
fn refinement_reaches_the_tightest_tolerance() {
    let model = Model::read(project("tests/numerics/fit-years.mps")).unwrap();
    let solution = proved(&model, Status::Optimal, &[("tolerance", "1e-14")]);
    assert!(tried(&solution, "refinement:solved") && (solution.objective - 5.0).abs() < 1e-13, "{solution:?}");
}

/// The demand is a tenth above the supply, and each is below the absolute tolerance.
#[test]
fn an_infinite_feasibility_tolerance_leaves_a_test() {
    for unit in ["1", "1e-9"] {
        let text = format!(
            "Minimize\n x + y\nSubject To\n {unit} x + {unit} y >= {unit}\nBounds\n x <= 0.5\n y <= 0.4\nEnd\n"
        );
        proved(&read(text).unwrap(), Status::Infeasible, &[("feasibility_tolerance", "inf"), ("presolve", "off")]);
    }
}

#[test]
fn a_named_method_is_the_only_one_that_runs() {
    let model = crate::flows::network(1, 4000, 0.0);
    assert_eq!(proved(&model, Status::Optimal, &[]).statistics.attempts, "cost_scaling:solved");
    let named = proved(&model, Status::Optimal, &[("method", "predictor_corrector")]).statistics;
    assert!(named.attempts == "predictor_corrector:solved" && named.iterations > 0, "{named:?}");
}

#[test]
fn crossover_that_runs_out_of_memory_leaves_the_optimum() {
    let model = sparse_lp(1, 1500, 2);
    let optimum = proved(&model, Status::Optimal, &[]).objective;
    let under = |limit: u32| {
        cerne::solve(&model, &options(&[("crossover", "on"), ("memory_limit", &(f64::from(limit) / 4.0).to_string())]))
    };
    let short: Vec<Solution> =
        (4..20).flat_map(under).filter(|solution| tried(solution, "crossover:out_of_memory")).collect();
    assert!(!short.is_empty());
    for solution in short {
        assert!(solution.status == Status::Imprecise && solution.message.contains("MiB"), "{}", solution.message);
        assert!(crate::verify::close(solution.objective, optimum));
    }
}

#[test]
fn a_flow_is_made_exact_only_once_the_named_method_has_converged() {
    let model = Model::read(project("examples/models/haulage.min")).unwrap();
    for method in ["short_step", "primal_affine", "primal_dual", "predictor_corrector"] {
        let stopped = cerne::solve(&model, &options(&[("method", method), ("iteration_limit", "0")])).unwrap();
        assert_eq!(stopped.status, Status::IterationLimit, "{method}");
        let solved = cerne::solve(&model, &options(&[("method", method)])).unwrap();
        assert_eq!((solved.status, solved.objective), (Status::Optimal, 230.0), "{method}");
    }
}

#[test]
fn an_option_that_cannot_act_gets_a_warning() {
    let model = sparse_lp(1, 10, 3);
    let warns =
        |settings: &[(&str, &str)]| logged(&model, settings).1.contains(&format!("warning: {}=", settings[0].0));
    assert!(warns(&[("phase_rule", "velazco"), ("linear_solver", "cholesky")]));
    assert!(warns(&[("correctors", "3"), ("method", "primal_dual")]));
    assert!(warns(&[("coordinates", "4")]) && warns(&[("refinement", "off")]));
    assert!(!warns(&[("phase_rule", "velazco"), ("linear_solver", "pcg")]) && !warns(&[("correctors", "3")]));
    assert!(!logged(&model, &[]).1.contains("warning"));
}

/// The least variance of a portfolio under a sample covariance of low rank, with each entry rounded by `print`.
fn portfolio(seed: u64, print: impl Fn(f64) -> String) -> Model {
    let (random, assets) = (&mut Random::new(seed), 10 + 5 * seed as usize);
    let returns: Vec<Vec<f64>> = (0..assets).map(|_| (0..assets / 3).map(|_| 0.3 * random.unit()).collect()).collect();
    let mut model = Model::new();
    model.add_rows(&[1.0], &[1.0], None).unwrap();
    model
        .add_columns(
            &vec![0.0; assets],
            &vec![0.0; assets],
            &vec![1.0; assets],
            Some(to_sparse(1, assets, |_, _| 1.0).view()),
        )
        .unwrap();
    let covariance = |i: usize, j: usize| print(crate::verify::dot(&returns[i], &returns[j])).parse().unwrap();
    model.set_quadratic(to_sparse(assets, assets, covariance).view()).unwrap();
    model
}

#[test]
fn a_singular_covariance_is_solved_however_it_was_printed() {
    let formats: [fn(f64) -> String; 5] = [
        |value| format!("{value:.5e}"),
        |value| format!("{value:.6e}"),
        |value| format!("{value:.6}"),
        |value| f64::from(value as f32).to_string(),
        // Printed for a year, and then brought to a day.
        |value| (format!("{:.5e}", 252.0 * value).parse::<f64>().unwrap() / 252.0).to_string(),
    ];
    for seed in 0..12 {
        let exact = cerne::solve(&portfolio(seed, |value| value.to_string()), &Options::new()).unwrap();
        for (number, print) in formats.into_iter().enumerate() {
            let model = portfolio(seed, print);
            let (solution, log) = logged(&model, &[]);
            assert_eq!(proof(&model, &solution), Ok(()), "seed {seed}, format {number}");
            assert!((solution.objective / exact.objective - 1.0).abs() < 2e-5, "seed {seed}, format {number}");
            assert!(number > 0 || log.contains("warning: Q is not quite semidefinite"));
        }
    }
}

/// The eigenvalues are 2.001 and −0.001.
#[test]
fn a_matrix_that_rounding_does_not_explain_is_refused_with_its_eigenvalue() {
    let model =
        read("NAME\nROWS\n N C\nCOLUMNS\n X C 1\n Y C 1\nQUADOBJ\n X X 1\n X Y 1.001\n Y Y 1\nENDATA\n").unwrap();
    refused(cerne::solve(&model, &Options::new()), &["not convex", "about -1.", "e-3"]);
}

/// x = 10 − y at a price of 1e12 must not be spread over the costs of 1e-3 beside it.
#[test]
fn presolve_keeps_a_penalty_away_from_the_real_costs() {
    let mps = "NAME\nROWS\n N C\n E R\n L S\nCOLUMNS\n X C 0.001 R 1\n X S 1\n Y C 0.00101 R 1\n Y S -1\n P C 1e12 R 1\nRHS\n B R 10 S 4\nENDATA\n";
    let solution = proved(&read(mps).unwrap(), Status::Optimal, &[]);
    assert!((solution.x[0] - 7.0).abs() < 1e-4 && solution.statistics.attempts == "predictor_corrector:solved");
}

/// Power flow on a ring with chords: angles that are free or nearly so, and lines whose susceptances span five orders.
/// The cheapest generator can serve every load, as the lines have no limits but their angles.
#[test]
fn free_columns_in_an_ill_conditioned_network_converge_the_first_time() {
    for (seed, widest) in (0..10).zip([f64::INFINITY, 1e6].into_iter().cycle()) {
        let (random, buses) = (&mut Random::new(seed), 300);
        let mut laplacian = vec![vec![0.0; buses]; buses];
        for from in 0..buses {
            for to in [(from + 1) % buses, (from + 2 + random.below(9)) % buses] {
                let susceptance = 1e5f64.powf(random.unit());
                for (i, j, sign) in [(from, from, -1.0), (to, to, -1.0), (from, to, 1.0), (to, from, 1.0)] {
                    laplacian[i][j] += sign * susceptance;
                }
            }
        }
        let (loads, mut model) = ((0..buses).map(|_| random.whole(0, 9)).collect::<Vec<f64>>(), Model::new());
        model.add_rows(&loads, &loads, None).unwrap();
        let (angles, generators) =
            (to_sparse(buses, buses, |i, j| laplacian[i][j]), to_sparse(buses, 10, |i, j| f64::from(i == 30 * j)));
        model.add_columns(&vec![0.0; buses], &vec![-widest; buses], &vec![widest; buses], Some(angles.view())).unwrap();
        model.set_column_bounds(0, 0.0, 0.0).unwrap();
        let costs: Vec<f64> = (0..10).map(|j| 20.0 + f64::from(j)).collect();
        model.add_columns(&costs, &[0.0; 10], &[5000.0; 10], Some(generators.view())).unwrap();
        let Solution { objective, statistics, .. } = proved(&model, Status::Optimal, &[]);
        assert!((objective / (20.0 * loads.iter().sum::<f64>()) - 1.0).abs() < 1e-7);
        assert!(statistics.iterations <= 20 && statistics.attempts == "predictor_corrector:solved", "{statistics:?}");
    }
}

#[test]
fn most_rays_are_read_from_the_first_run() {
    for status in [Status::Infeasible, Status::Unbounded] {
        let is_read_at_once = |&seed: &u64| {
            let model = plant(seed, Recipe { status, ..Recipe::LP }).model;
            !tried(&proved(&model, status, &[("presolve", "off")]), "self_dual")
        };
        let count = (0..40).filter(is_read_at_once).count();
        assert!(count > 20, "{count} of 40 {status:?} models");
    }
}

/// The Hilbert matrix of order 9, times a multiple of its denominators, has a condition of 5e11.
/// Its normal equations are far beyond doubles. The one feasible point is all ones.
#[test]
fn extended_precision_takes_over_where_doubles_fail() {
    let (entry, mut model) = (|i: usize, j: usize| 12_252_240.0 / (i + j + 1) as f64, Model::new());
    let sides: Vec<f64> = (0..9).map(|i| (0..9).map(|j| entry(i, j)).sum()).collect();
    model.add_rows(&sides, &sides, None).unwrap();
    model.add_columns(&[1.0; 9], &[0.0; 9], &[9.0; 9], Some(to_sparse(9, 9, entry).view())).unwrap();
    let solution = proved(&model, Status::Optimal, &[("tolerance", "1e-10")]);
    assert!(row_violation(&model, &solution.x) <= 1e-8);
}

/// Each unit that goes round gains 2⁻³⁶, which is nothing until it meets bounds of 2⁴⁰.
#[test]
fn a_slight_slope_counts_by_how_far_it_can_go() {
    let mut model = Model::new();
    model.add_rows(&[0.0], &[f64::INFINITY], None).unwrap();
    let (costs, entries) = ([1.0, -1.0 - (-36f64).exp2()], to_sparse(1, 2, |_, j| [1.0, -1.0][j]));
    model.add_columns(&costs, &[0.0; 2], &[40f64.exp2(); 2], Some(entries.view())).unwrap();
    for presolve in ["on", "off"] {
        let solution = cerne::solve(&model, &options(&[("presolve", presolve)])).unwrap();
        assert!(solution.status == Status::Optimal && (solution.objective + 16.0).abs() < 1e-2, "{solution:?}");
    }
}

/// Doubles near 1e13 are 0.002 apart, so no x has the objective 0.1.
#[test]
fn a_point_that_is_near_but_cannot_pass_is_imprecise_and_says_why() {
    let model = crate::scratch::read("min\n x - y\nst\n x - y >= 0.1\nbounds\n 1e13 <= y <= 2e13\nend").unwrap();
    let solution = cerne::solve(&model, &Options::new()).unwrap();
    assert!(solution.status == Status::Imprecise && solution.message.contains("Try "), "{solution:?}");
    assert!(tried(&solution, "refinement") && tried(&solution, "self_dual"));
}

/// A regulator that has nearly settled. Its values are a millionth of the bounds that they would be measured from.
#[test]
fn a_tiny_optimum_deep_inside_its_bounds_keeps_its_digits() {
    let regulator = |first: f64| {
        let (mut model, steps) = (Model::new(), 20);
        let sides: Vec<f64> = (0..=steps).map(|t| if t == 0 { first } else { 0.0 }).collect();
        model.add_rows(&sides, &sides, None).unwrap();
        // Column 2t is the state, and 2t + 1 the input.
        let entry = |t: usize, j: usize| [-1.1, -0.3, 1.0].get((j + 2).wrapping_sub(2 * t)).copied().unwrap_or(0.0);
        let count = 2 * steps + 1;
        let entries = to_sparse(steps + 1, count, entry);
        model.add_columns(&vec![0.0; count], &vec![-300.0; count], &vec![300.0; count], Some(entries.view())).unwrap();
        model
            .set_quadratic(to_sparse(count, count, |i, j| if i == j { [10.0, 1e-3][j % 2] } else { 0.0 }).view())
            .unwrap();
        cerne::solve(&model, &Options::new()).unwrap()
    };
    let (unit, tiny) = (regulator(1.0), regulator(1e-4));
    assert!(tiny.status == Status::Optimal && (1e8 * tiny.objective / unit.objective - 1.0).abs() < 1e-5, "{tiny:?}");
}

/// The line through four points of about 1e-8. Measured from a bound of one, its residuals would keep five digits.
#[test]
fn an_ordinary_bound_is_large_beside_tiny_data() {
    let mut draft = Draft::default();
    (0..6).for_each(|_| _ = draft.column(0.0, -1.0, 1.0));
    for (t, seen) in [6.01e-9, 7.99e-9, 9.99e-9, 12.01e-9].into_iter().enumerate() {
        draft.squares.push((2 + t, 2 + t, 2.0));
        draft.row(seen, [(0, 1.0), (1, t as f64), (2 + t, -1.0)], seen);
    }
    let solution = proved(&draft.model(), Status::Optimal, &[]);
    assert!((solution.objective / 4e-22 - 1.0).abs() < 1e-7 && solution.statistics.iterations <= 10, "{solution:?}");
}

/// The nearest curve to a cubic, among those that hardly bend. The bounds set the units, and say nothing of its size.
#[test]
fn a_start_that_is_small_beside_the_solution_is_left_early() {
    let (mut model, n) = (Model::new(), 300);
    let size = n as f64;
    let costs: Vec<f64> = (0..n).map(|t| -100.0 * (2.0 * t as f64 / size - 1.0).powi(3) / size).collect();
    model.add_columns(&costs, &vec![f64::NEG_INFINITY; n], &vec![f64::INFINITY; n], None).unwrap();
    model.set_quadratic(to_sparse(n, n, |i, j| f64::from(i == j) / size).view()).unwrap();
    let bends = to_sparse(n - 2, n, |i, j| [size, -2.0 * size, size].get(j.wrapping_sub(i)).copied().unwrap_or(0.0));
    model.add_rows(&vec![-20.0 / size; n - 2], &vec![20.0 / size; n - 2], Some(bends.view())).unwrap();
    let statistics = proved(&model, Status::Optimal, &[]).statistics;
    assert!(statistics.iterations <= 15, "{statistics:?}");
}

/// Minimizes Σ (uⱼ − vⱼ − j)² with the differences summing to one, and 1e15 written for no bound on u and v.
#[test]
fn large_bounds_do_not_throw_the_start_of_split_columns_out() {
    let (mut model, sign) = (Model::new(), |k: usize| if k < 5 { 1.0 } else { -1.0 });
    let costs: Vec<f64> = (0..10).map(|k| -2.0 * (k % 5) as f64 * sign(k)).collect();
    model.add_columns(&costs, &[0.0; 10], &[1e15; 10], None).unwrap();
    model.set_quadratic(to_sparse(10, 10, |i, k| 2.0 * f64::from(i % 5 == k % 5) * sign(i) * sign(k)).view()).unwrap();
    model.add_rows(&[1.0], &[1.0], Some(to_sparse(1, 10, |_, k| sign(k)).view())).unwrap();
    let solution = cerne::solve(&model, &Options::new()).unwrap();
    assert_eq!((solution.status, proof(&model, &solution)), (Status::Optimal, Ok(())));
    assert!((solution.objective - (5.0 * 1.8 * 1.8 - 30.0)).abs() < 1e-6 && solution.x.iter().all(|&x| x < 1e5));
}

/// Heat in a rod, or a ring, whose cells also lose it to the air: 6xᵢ − xᵢ₋₁ − xᵢ₊₁ is each cell's supply.
fn rod(cells: usize, is_ring: bool, supply: f64) -> Model {
    let mut model = Model::new();
    let touches = |i: usize, j: usize| i.abs_diff(j) == 1 || (is_ring && i.abs_diff(j) == cells - 1);
    let entries = to_sparse(cells, cells, |i, j| if i == j { 6.0 } else { -f64::from(touches(i, j)) });
    let open = vec![f64::INFINITY; cells];
    model.add_columns(&vec![-1.0; cells], &vec![f64::NEG_INFINITY; cells], &open, None).unwrap();
    model.add_rows(&vec![supply; cells], &vec![supply; cells], Some(entries.view())).unwrap();
    model
}

/// A supply of 3 puts every cell above 0.6, and one open supply heats all without end. Either ray fades
/// almost sixfold from cell to cell, so in the longer rod it underflows.
#[test]
fn a_ray_that_fades_along_a_chain_is_found() {
    for (cells, is_ring) in [(60, false), (60, true), (1200, false), (1200, true)] {
        let (mut too_hot, mut endless) = (rod(cells, is_ring, 3.0), rod(cells, is_ring, 0.0));
        too_hot.set_column_bounds(20, f64::NEG_INFINITY, 0.3).unwrap();
        endless.set_row_bounds(20, 0.0, f64::INFINITY).unwrap();
        for (model, status) in [(too_hot, Status::Infeasible), (endless, Status::Unbounded)] {
            for setting in [("simplex_trial", "off"), ("method", "simplex")] {
                proved(&model, status, &[setting]);
            }
        }
    }
}

/// Computed coefficients often have 1e-13 where a zero belongs.
#[test]
fn numerical_zeros_in_the_matrix_cost_no_iterations() {
    let mut totals = [0, 0];
    for seed in 0..5 {
        let mut model = sparse_lp(seed, 60, 3);
        totals[0] += cerne::solve(&model, &options(&[])).unwrap().statistics.iterations;
        for (i, j) in (0..60).step_by(3).map(|i| (i, (7 * i + 1) % 180)) {
            model.set_coefficient(i, j, model.coefficient(i, j).unwrap() + 1e-13).unwrap();
        }
        let noisy = cerne::solve(&model, &options(&[])).unwrap();
        assert_eq!((noisy.status, proof(&model, &noisy)), (Status::Optimal, Ok(())));
        totals[1] += noisy.statistics.iterations;
    }
    assert!(totals[1] <= totals[0] + 2, "{totals:?}");
}

/// Two columns are in tiny units but for their budget. The units must not change the optimum.
#[test]
fn a_column_in_tiny_units_is_not_taken_for_zeros() {
    let [plain, tiny] = [1.0, 1e-11].map(|unit| {
        let mut model = Model::new();
        let costs: Vec<f64> = (0..30).map(|j| f64::from(1 + j % 5)).chain([-unit, -2.0 * unit]).collect();
        model.add_columns(&costs, &[0.0; 32], &[f64::INFINITY; 32], None).unwrap();
        let needs = to_sparse(30, 32, |i, j| match j {
            30 => unit * ((1 + i % 3) * usize::from(i % 2 == 0)) as f64,
            31 => unit * ((1 + i % 2) * usize::from(i % 3 == 0)) as f64,
            _ => *[1.0, 2.0, 0.0, 3.0].get((j + 30 - i) % 30).unwrap_or(&0.0),
        });
        let demands: Vec<f64> = (0..30).map(|i| f64::from(10 + i % 4)).collect();
        model.add_rows(&demands, &[f64::INFINITY; 30], Some(needs.view())).unwrap();
        let budget = to_sparse(1, 32, |_, j| f64::from(j >= 30));
        model.add_rows(&[f64::NEG_INFINITY], &[1.0 / unit], Some(budget.view())).unwrap();
        cerne::solve(&model, &options(&[])).unwrap().objective
    });
    assert!((plain - tiny).abs() < 1e-5, "{plain} against {tiny}");
}

/// Each unit of the last two columns is worth next to nothing, but their budget allows so many that they save 3.
#[test]
fn a_worth_within_the_tolerance_counts_as_far_as_a_row_lets_it_go() {
    for (cost, entry) in [(-3e-14, 0.0), (0.0, 3e-14), (-1e-14, 2e-14)] {
        let mut model = Model::new();
        model.add_columns(&[1.0, 2.0, cost, cost / 2.0], &[0.0; 4], &[f64::INFINITY; 4], None).unwrap();
        let rows = [[1.0, 1.0, entry, entry / 2.0], [1.0, -1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 1.0]];
        let (lower, upper) = ([10.0, 1.0, f64::NEG_INFINITY], [f64::INFINITY, 20.0, 1e14]);
        model.add_rows(&lower, &upper, Some(to_sparse(3, 4, |i, j| rows[i][j]).view())).unwrap();
        for method in ["predictor_corrector", "simplex"] {
            let solution = cerne::solve(&model, &options(&[("method", method), ("presolve", "off")])).unwrap();
            assert!(solution.status == Status::Optimal && (solution.objective - 7.0).abs() < 1e-6, "{solution:?}");
        }
    }
}

/// The row lets x fall to −1.5e16 only as y falls too, and x has no bound of its own to measure from.
/// The fixed columns make the usual cost a large one.
#[test]
fn a_free_column_in_tiny_units_reaches_its_optimum() {
    let text = "Minimize\n -5 a + 0.2 b - 4 c - 4 d - 3 e + 2 f - 0.5 y - 50000 v + 1.6e-11 x - 40 w\nSubject To\n\
                -3 y + 2e-12 x >= -22\n -3 y + 2e-12 x <= 180\n 2 x + 1e6 w <= 999821\n\
                Bounds\n a = 0\n b = 0\n c = 0\n d = 0\n e = 0\n f = 0\n -10000 <= y <= 0\n x free\n w <= 1\n v <= 8\nEnd\n";
    let solution = cerne::solve(&crate::scratch::read(text).unwrap(), &options(&[])).unwrap();
    assert!((solution.objective - (5000.0 - 8.0 * 30022.0 - 400_040.0)).abs() < 0.1, "{solution:?}");
}

/// An interior point spreads the surplus over six rows, within their tolerances. No vertex can.
#[test]
fn a_conflict_that_only_an_interior_point_can_hide_is_infeasible_with_crossover() {
    let rows = "a + b + c = 110000.000002\n d + e + f = 90000\n g + h + i = 100000
        a + d + g = 120000\n b + e + h = 80000\n c + f + i = 100000";
    let costs = "4 a + 6 b + 9 c + 5 d + 3 e + 8 f + 7 g + 2 h + 6 i";
    let model = read(format!("Minimize\n {costs}\nSubject To\n {rows}\nEnd\n")).unwrap();
    let settings = options(&[("crossover", "on")]);
    let cold = cerne::solve(&model, &settings).unwrap();
    for solution in [cerne::solve_from(&model, &settings, &cold).unwrap(), cold] {
        assert_eq!((solution.status, proof(&model, &solution)), (Status::Infeasible, Ok(())));
    }
}

/// Q has rank one but for its rounding, which stops the iterates near 1e15.
#[test]
fn an_unbounded_qp_comes_with_a_point_of_moderate_size() {
    for seed in 0..300 {
        let (random, mut model) = (&mut Random::new(seed), Model::new());
        let [root, costs, a] = [5, 5, 10].map(|count| Vec::from_iter((0..count).map(|_| 2.0 * random.unit() - 1.0)));
        model.add_columns(&costs, &[f64::NEG_INFINITY; 5], &[f64::INFINITY; 5], None).unwrap();
        model.add_rows(&[1.0; 2], &[2.0; 2], Some(to_sparse(2, 5, |i, j| a[5 * i + j]).view())).unwrap();
        model.set_quadratic(to_sparse(5, 5, |i, j| root[i] * root[j]).view()).unwrap();
        let solution = proved(&model, Status::Unbounded, &[]);
        assert!(solution.largest_violation <= 1e-6, "seed {seed}: {}", solution.largest_violation);
    }
}
