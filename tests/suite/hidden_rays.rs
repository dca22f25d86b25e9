//! Points that pass as optimal only for the size of their numbers.

use crate::planted::{Random, to_sparse};
use crate::scratch::read;
use crate::verify::{options, proved, tried};
use cerne::{Model, Status};

const NO_PIVOTS: (&str, &str) = ("simplex_trial", "off");

fn status(model: &Model, settings: &[(&str, &str)]) -> Status {
    cerne::solve(model, &options(settings)).unwrap().status
}

/// Raising a and b together changes no row, and gains 1e-6. The duals are 1e9, and their last place is 1e-7.
const HIDDEN_GAIN: &str = "Minimize\n 0.0056 a + 1e9 s - 0.005601 b\nSubject To\n b - a <= 56\n b - a + s >= 57\nEnd\n";

#[test]
fn a_ray_that_large_duals_hide_is_found_by_every_route() {
    let model = read(HIDDEN_GAIN).unwrap();
    for setting in [("crossover", "off"), ("crossover", "on"), ("method", "simplex"), NO_PIVOTS] {
        proved(&model, Status::Unbounded, &[setting]);
    }
}

#[test]
fn a_limit_that_stops_the_search_for_that_ray_is_no_optimum() {
    let model = read(HIDDEN_GAIN).unwrap();
    for limit in 1..proved(&model, Status::Unbounded, &[NO_PIVOTS]).statistics.iterations {
        assert_eq!(
            status(&model, &[NO_PIVOTS, ("iteration_limit", &limit.to_string())]),
            Status::IterationLimit,
            "at {limit}"
        );
    }
}

/// Raising x by 1 and y by 2 changes no row, and gains 2⁻²³. The duals are 1e10, yet no equation misses by more.
#[test]
fn a_vertex_with_large_duals_hides_no_slope_below_the_tolerance() {
    let costs = format!("{} x - 3 y + 2 z + 1e10 p + 1e10 q + 1e10 r + 1e10 s", 6.0 - 2f64.powi(-23));
    let rows = "2 z + 3 y - 6 x + p - q = -3\n 3 y - 6 x + r - s = 0";
    let model = read(format!("Minimize\n {costs}\nSubject To\n {rows}\nEnd\n")).unwrap();
    for setting in [("crossover", "on"), ("method", "simplex")] {
        proved(&model, Status::Unbounded, &[setting]);
    }
}

/// Under these limits the attempts that would show the ray do not fit. Under the lowest, only first-order steps do.
#[test]
fn a_shortage_of_memory_is_no_optimum() {
    let each = |line: fn(usize) -> String| (0..3000).map(line).collect::<String>();
    let costs = each(|i| format!(" + 0.0056 a{i} + 1e9 s{i} - 0.005601 b{i}\n"));
    let rows = each(|i| format!(" b{i} - a{i} <= 56\n b{i} - a{i} + s{i} >= 57\n"));
    let model = read(format!("Minimize\n{costs}Subject To\n{rows}End\n")).unwrap();
    for limit in ["4", "7"] {
        let solution = cerne::solve(&model, &options(&[("memory_limit", limit), ("presolve", "off")])).unwrap();
        assert!(
            solution.status == Status::Unbounded || (!solution.status.is_answer() && solution.message.contains("MiB")),
            "{}",
            solution.message
        );
    }
    proved(&model, Status::Unbounded, &[]);
}

/// Raising x and d together changes no row, and gains 1e-6. The iterates come near an optimum before they follow that
/// ray.
#[test]
fn a_run_that_diverges_after_it_was_nearly_done_has_its_ray_found() {
    let rows = "4 d - 4 x - 7 y >= -43\n 8 x - 2 y - 8 d >= 5\n 2 d - 2 x - 4 y >= -25\n 6 d - 6 x - 6 y >= -44";
    let model = read(format!("Minimize\n - 50 x - 410 y + 49.999999 d\nSubject To\n {rows}\nEnd\n")).unwrap();
    for setting in [NO_PIVOTS, ("iteration_limit", "30")] {
        proved(&model, Status::Unbounded, &[setting]);
    }
}

/// The same ray and gain, beside a constant that dwarfs the divergence.
#[test]
fn a_huge_constant_does_not_hide_that_ray() {
    let rows = "9 x + 5 y - 9 d >= 54\n - 2 x + 2 d >= -12\n - 3 x + 5 y + 3 d >= -7\n 8 x + 9 y - 8 d >= 58";
    let text = format!("Minimize\n 270 x + 500 y - 270.000001 d + 1e13\nSubject To\n {rows}\nEnd\n");
    proved(&read(text).unwrap(), Status::Unbounded, &[NO_PIVOTS]);
}

/// Raising c and d together changes no row, and gains 1. That is within the tolerance of costs of 8e10.
#[test]
fn a_gain_of_one_between_huge_costs_is_a_ray() {
    let costs = "160000000006 a + 39999999968 b + 79999999965 c - 79999999966 d";
    let rows = "3 a - 7 b + 5 c - 5 d <= -33\n -60 <= 3 a - 9 b <= -55\n -4 a - b - 2 c + 2 d <= -4";
    let text = format!("Minimize\n {costs}\nSubject To\n {rows}\nBounds\n a free\n -inf <= b <= 10\n c free\nEnd\n");
    for setting in [("simplex_trial", "auto"), NO_PIVOTS] {
        proved(&read(&text).unwrap(), Status::Unbounded, &[setting]);
    }
}

/// Whittaker's smoother, ‖x − data‖² + 1e8·‖second differences‖², with x rising. Its dual equations cancel by eight
/// digits.
#[test]
fn a_definite_q_needs_no_search_for_a_ray() {
    const DAYS: usize = 100;
    let difference =
        |k: usize, j: usize| j.checked_sub(k).and_then(|at| [1.0, -2.0, 1.0].get(at).copied()).unwrap_or(0.0);
    let q = |i: usize, j: usize| {
        f64::from(i == j) + (0..DAYS - 2).map(|k| 1e8 * difference(k, i) * difference(k, j)).sum::<f64>()
    };
    let (mut model, costs) =
        (Model::new(), (0..DAYS).map(|j| -100.0 - j as f64 - (j as f64).sin()).collect::<Vec<_>>());
    model.add_columns(&costs, &[f64::NEG_INFINITY; DAYS], &[f64::INFINITY; DAYS], None).unwrap();
    let rises = to_sparse(DAYS - 1, DAYS, |i, j| f64::from(j == i + 1) - f64::from(j == i));
    model.add_rows(&[0.0; DAYS - 1], &[f64::INFINITY; DAYS - 1], Some(rises.view())).unwrap();
    model.set_quadratic(to_sparse(DAYS, DAYS, q).view()).unwrap();
    assert!(!tried(&proved(&model, Status::Optimal, &[]), "ray_search"));
}

/// The rows of the v have no part in the large duals, so their basis stands.
#[test]
fn large_duals_cost_the_simplex_method_few_pivots() {
    let (random, mut rows) = (&mut Random::new(1), String::from("b - a <= 56\n b - a + s >= 57\n"));
    for i in 0..300 {
        rows +=
            &format!("v{i} - {} v{} + {} v{} >= -1\n", random.unit(), (i + 7) % 300, random.unit(), (3 * i + 1) % 300);
    }
    let costs: String = (0..300).map(|j| format!(" + v{j}")).collect();
    let model = read(format!("Minimize\n 0.005601 a + 1e13 s - 0.0056 b {costs}\nSubject To\n {rows}End\n")).unwrap();
    let statistics = proved(&model, Status::Optimal, &[("method", "simplex")]).statistics;
    assert!(statistics.simplex_iterations + statistics.crossover_pivots <= 5, "{statistics:?}");
}

/// Job b starts 6 after a, and c 13 after b, but within 18 of the beginning. Beside the big M, a miss of 1 is rounding.
#[test]
fn a_point_that_misses_its_rows_by_far_gives_way_to_a_slight_ray() {
    let mut rows = String::from("ab >= 1\n");
    for (first, second, length, other) in [("a", "b", 6.0, 13), ("a", "c", 6.0, 10), ("b", "c", 13.0, 10)] {
        rows += &format!("{second} - {first} - 1e13 {first}{second} >= {}\n", length - 1e13);
        rows += &format!("{first} - {second} + 1e13 {first}{second} >= {other}\n");
    }
    let bounds = "a >= 1.7e9\n b >= 1.7e9\n c >= 1.7e9\n ab <= 1\n ac <= 1\n bc = 1";
    let text = format!("Minimize\n a + b + c\nSubject To\n {rows} c <= 1700000018\nBounds\n {bounds}\nEnd\n");
    assert_eq!(status(&read(text).unwrap(), &[]), Status::Infeasible);
}

/// The third row is the sum of the others, and one short. The costs draw x out to its bounds.
#[test]
fn huge_bounds_do_not_hide_a_conflict() {
    let rows = "6 y + 2 z >= 1\n 9 x - 3 y + 7 z >= 1\n 9 x + 3 y + 9 z <= 1";
    let text = format!("Minimize\n x - y + 2 z\nSubject To\n {rows}\nBounds\n x <= 1e15\n -1e15 <= z <= 1e15\nEnd\n");
    for setting in [("crossover", "off"), ("crossover", "on"), NO_PIVOTS] {
        assert_eq!(status(&read(&text).unwrap(), &[setting]), Status::Infeasible, "{setting:?}");
    }
}

/// The same, where the point misses a row by only a few hundred times the tolerance.
#[test]
fn huge_bounds_do_not_hide_a_small_conflict() {
    let rows = "2 y - 5 x + 6 z >= 1\n 9 x - 7 y - 9 z >= 1\n 4 x - 5 y - 3 z <= 1.9997";
    let bounds = ["x", "y", "z"].map(|name| format!(" -1e12 <= {name} <= 1e12\n")).concat();
    let model = read(format!("Minimize\n 3 x - z\nSubject To\n {rows}\nBounds\n{bounds}End\n")).unwrap();
    assert_eq!(status(&model, &[]), Status::Infeasible);
}
