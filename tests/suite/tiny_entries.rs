//! Models whose answers rest on an entry or a cost that is far below the tolerances.

use crate::scratch::read;
use crate::verify::{close, options, proof, proved};
use cerne::{Solution, Status};

const DEFAULT: (&str, &str) = ("crossover", "off");
const CROSSOVER: (&str, &str) = ("crossover", "on");
const SIMPLEX: (&str, &str) = ("method", "simplex");

/// An answer that has been checked. Presolve would see through most of these.
fn solved(text: &str, setting: (&str, &str)) -> Solution {
    let model = read(text).unwrap();
    let solution = cerne::solve(&model, &options(&[setting, ("presolve", "off")])).unwrap();
    assert_eq!(proof(&model, &solution), Ok(()), "{setting:?}");
    solution
}

/// At x = 1e12, or far beyond, the first row would hold without y. That is due to its thirteenth digit.
#[test]
fn the_plain_answer_beats_one_that_rests_on_a_tiny_entry() {
    for (entry, setting) in
        ["1e-12", "1e-20"].into_iter().flat_map(|entry| [DEFAULT, CROSSOVER, SIMPLEX].map(|it| (entry, it)))
    {
        let solution =
            solved(&format!("Minimize\n 2 y\nSubject To\n {entry} x + 2 y >= 1\n x + y >= 0\nEnd\n"), setting);
        assert!(close(solution.objective, 1.0), "{setting:?}");
    }
}

/// A unit of x saves 1e-9, which is within the default tolerance. y falls as x and w rise together.
#[test]
fn a_smaller_tolerance_finds_the_ray_of_a_slight_slope() {
    let rows = "1e-9 x + y + u >= 1\n x + y - w >= 0\n x - 2 w + u <= 1";
    let model = read(format!("Minimize\n y + 2 u\nSubject To\n {rows}\nBounds\n y free\nEnd\n")).unwrap();
    for setting in [DEFAULT, CROSSOVER, SIMPLEX] {
        proved(&model, Status::Unbounded, &[setting, ("presolve", "off"), ("tolerance", "1e-12")]);
    }
}

/// Only the second row stops x, at 2e18; and it stays the one that does while its side is above 1e-18.
#[test]
fn an_entry_below_rounding_can_be_a_pivot() {
    let model = read("Minimize\n -x + y\nSubject To\n x + y >= 1\n 1e-18 x + y <= 2\n x - y >= 0\nEnd\n").unwrap();
    for setting in [CROSSOVER, SIMPLEX] {
        let solution = cerne::solve(&model, &options(&[setting, ("presolve", "off"), ("ranging", "on")])).unwrap();
        assert!(solution.status == Status::Optimal && close(solution.objective, -2e18), "{solution:?}");
        let (least, most) = solution.rhs_ranges.unwrap()[1];
        assert!(least.abs() < 1e-12 && most == f64::INFINITY, "{least} to {most}");
    }
}

/// On the way to the ray of a, the two tiny entries make a basis that the factorization takes for singular.
#[test]
fn a_column_that_is_turned_out_of_the_basis_does_not_make_it_cycle() {
    let rows = "3 b + 2.4e-10 d + 1e5 e <= 99999.5\n -b - 6.6e-12 c + d >= 1.5\n -b - 6.6e-12 c + d <= 2";
    let bounds = "a >= -2\n -1 <= b <= 1\n c >= 2\n d >= 1\n e <= 1";
    let model =
        read(format!("Minimize\n -5 a + 4 b - 3 c + d - 66 e\nSubject To\n {rows}\nBounds\n {bounds}\nEnd\n")).unwrap();
    assert_eq!(cerne::solve(&model, &options(&[SIMPLEX])).unwrap().status, Status::Unbounded);
}

/// The duals are near 1e14, so their rounding alone leaves a gap of about 0.01. The optimum is x = (0, 7, 0, −3).
#[test]
fn a_vertex_whose_duals_doubles_cannot_hold_is_refined() {
    let text = "Maximize\n a - 1000 b + c - 4000 d\nSubject To\n b - 1.1e-14 c - 3 d >= 16\n 4.7e-13 a + b = 7\n\
                Bounds\n -4e12 <= a <= 4e12\n 4.8 <= b <= 7\n -3e14 <= c <= 6e14\n -3 <= d <= 2000\nEnd\n";
    let solution = cerne::solve(&read(text).unwrap(), &options(&[SIMPLEX])).unwrap();
    assert!(solution.status == Status::Optimal && close(solution.objective, 5000.0), "{solution:?}");
}

/// The entry of 5.55e-17 is what rounding has left of a zero. It would feed the load from angles of 1e18, which miss
/// the line by 50.
#[test]
fn a_numerical_zero_does_not_lead_to_a_point_that_is_useless() {
    let rows = "line: f - 1000 a + 1000 b = 0\n g - f + 5.55e-17 a = 0\n shed + f = 50";
    let bounds = "g <= 100\n -100 <= f <= 100\n a free\n b free";
    let model = read(format!("Minimize\n 30 g + 10000 shed\nSubject To\n {rows}\nBounds\n {bounds}\nEnd\n")).unwrap();
    for setting in [DEFAULT, CROSSOVER, SIMPLEX, ("simplex_trial", "off")] {
        let solution = cerne::solve(&model, &options(&[setting])).unwrap();
        assert!(close(solution.objective, 1500.0) && solution.largest_violation < 1e-9, "{solution:?}");
    }
}

/// A power flow without a reference bus: entries near 1e-16 give its angles a slope that comes and goes with rounding.
#[test]
fn a_numerical_zero_does_not_make_the_primal_method_cycle() {
    let model = read(include_str!("stray-grid.lp")).unwrap();
    let (vertex, interior) =
        (cerne::solve(&model, &options(&[SIMPLEX])).unwrap(), cerne::solve(&model, &options(&[])).unwrap());
    assert_eq!((vertex.status, proof(&model, &vertex)), (Status::Optimal, Ok(())));
    assert!(close(vertex.objective, interior.objective) && vertex.statistics.simplex_iterations < 1000, "{vertex:?}");
}
