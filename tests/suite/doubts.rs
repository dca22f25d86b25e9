//! Points that pass as optimal only for the size of their numbers.

use crate::scratch::read;
use crate::verify::{options, proved};
use cerne::{Model, Status};

/// Raising a and b together changes no row, and gains 1e-6. The duals are 1e9, and their last place is 1e-7.
const HIDDEN_GAIN: &str = "Minimize\n 0.0056 a + 1e9 s - 0.005601 b\nSubject To\n b - a <= 56\n b - a + s >= 57\nEnd\n";

#[test]
fn a_ray_that_large_duals_hide_is_found_by_every_route() {
    let model = read(HIDDEN_GAIN).unwrap();
    for setting in [("crossover", "off"), ("crossover", "on"), ("method", "simplex"), ("simplex_trial", "off")] {
        proved(&model, Status::Unbounded, &[setting]);
    }
}

#[test]
fn a_limit_that_stops_the_search_for_that_ray_is_no_optimum() {
    let model = read(HIDDEN_GAIN).unwrap();
    for limit in 1..proved(&model, Status::Unbounded, &[]).statistics.iterations {
        let solution = cerne::solve(&model, &options(&[("iteration_limit", &limit.to_string())])).unwrap();
        assert_eq!(solution.status, Status::IterationLimit, "at {limit}");
    }
}

fn status(model: &Model, settings: &[(&str, &str)]) -> Status {
    cerne::solve(model, &options(settings)).unwrap().status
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
    for setting in [("crossover", "off"), ("crossover", "on"), ("simplex_trial", "off")] {
        assert_eq!(status(&read(&text).unwrap(), &[setting]), Status::Infeasible, "{setting:?}");
    }
}
