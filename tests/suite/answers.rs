//! The default method against planted answers and worked cases.

use crate::planted::{Recipe, judge, solves_all};
use crate::scratch::read;
use crate::verify::{close, options, proof};
use cerne::{Model, Options, Status};

fn optimal(seed: u64) -> Recipe {
    Recipe { status: Status::Optimal, quadratic: false, ..Recipe::mixed(seed) }
}

#[test]
fn planted_lps_meet_the_kkt_conditions_with_and_without_presolve() {
    solves_all(0..400, optimal, &[]);
    solves_all(0..400, optimal, &[("presolve", "off")]);
    solves_all(0..100, |_| Recipe::LP, &[("presolve", "off"), ("scaling", "off")]);
}

#[test]
fn planted_qps_meet_the_kkt_conditions() {
    for presolve in ["on", "off"] {
        solves_all(0..300, |seed| Recipe { quadratic: true, ..optimal(seed) }, &[("presolve", presolve)]);
    }
}

#[test]
fn planted_infeasible_and_unbounded_models_get_their_rays() {
    for status in [Status::Infeasible, Status::Unbounded] {
        for presolve in ["on", "off"] {
            solves_all(0..150, |seed| Recipe { status, ..Recipe::mixed(seed) }, &[("presolve", presolve)]);
        }
    }
}

#[test]
fn crossover_ends_at_an_optimal_vertex() {
    solves_all(0..400, optimal, &[("crossover", "on")]);
    let solution = cerne::solve(&crate::planted::plant(1, Recipe::LP).model, &options(&[("crossover", "on")])).unwrap();
    assert!(solution.column_basis.is_some() && solution.row_basis.is_some());
}

/// `CERNE_RANDOM_MODELS=20000` runs the whole sweep.
#[test]
fn random_models_are_never_wrong_and_hardly_ever_unsolved() {
    let count = std::env::var("CERNE_RANDOM_MODELS").map_or(2000, |count| count.parse().unwrap());
    let is_solved = |&seed: &u64| {
        judge(seed, Recipe::mixed(seed), &[("simplex_trial", ["auto", "off"][(seed / 7 % 2) as usize])])
            .unwrap_or_else(|fault| panic!("seed {seed}: {fault}"))
    };
    let unsolved: Vec<u64> = (1000..1000 + count).filter(|seed| !is_solved(seed)).collect();
    println!("{} of {count} unsolved", unsolved.len());
    assert!(unsolved.len() as u64 <= count / 1000, "unsolved: {unsolved:?}");
}

#[track_caller]
fn reaches(mps: &str, objective: f64) {
    let model = read(mps).unwrap();
    for presolve in ["on", "off"] {
        let solution = cerne::solve(&model, &options(&[("presolve", presolve)])).unwrap();
        assert_eq!((solution.status, proof(&model, &solution)), (Status::Optimal, Ok(())), "presolve {presolve}");
        assert!(close(solution.objective, objective), "{} with presolve {presolve}", solution.objective);
    }
}

#[test]
fn a_worked_case_has_its_known_primal_and_dual_solution() {
    let mut model = Model::new();
    model.add_columns(&[-19.0, -13.0, -12.0, -17.0], &[0.0; 4], &[50.0; 4], None).unwrap();
    let a = crate::planted::to_sparse(3, 4, |i, j| {
        [[3.0, 2.0, 1.0, 2.0], [1.0, 1.0, 1.0, 1.0], [4.0, 3.0, 3.0, 4.0]][i][j]
    });
    model.add_rows(&[225.0, 117.0, 420.0], &[225.0, 117.0, 420.0], Some(a.view())).unwrap();
    let solution = cerne::solve(&model, &Options::new()).unwrap();
    let found = solution.x.iter().chain(&solution.row_duals).chain([&solution.objective]);
    assert!(
        found
            .zip([39.0, 0.0, 48.0, 30.0, -2.0, -1.0, -3.0, -1827.0])
            .all(|(found, known)| (found - known).abs() < 1e-4),
        "{solution:?}"
    );
}

#[test]
fn empty_models_are_solved() {
    reaches("NAME\nROWS\n N C\nCOLUMNS\nRHS\n R C -3\nENDATA\n", 3.0);
    reaches("NAME\nROWS\n N C\n E R\nCOLUMNS\nENDATA\n", 0.0);
    reaches("NAME\nROWS\n N C\nCOLUMNS\n X C -2\nBOUNDS\n UP B X 2\nENDATA\n", -4.0);
    reaches("NAME\nROWS\n N C\n E R\nCOLUMNS\n X C 1 R 2\nRHS\n B R 6\nBOUNDS\n FR B X\nENDATA\n", 3.0);
}

/// The unit of x must not be taken from a right-hand side that is only rounding.
#[test]
fn a_right_hand_side_of_noise_does_not_set_the_scale() {
    reaches(
        "NAME\nROWS\n N C\n E R\nCOLUMNS\n X C -1 R 1\n Y R -1\n Z R -1\nRHS\n B R 1e-17\nBOUNDS\n UP B X 3e6\n UP B Y 1e6\n UP B Z 1e6\nQUADOBJ\n Y Y 1e-9\nENDATA\n",
        -1_999_500.0,
    );
}

/// A proximal term that did not fade with x would hold x far short of its optimum.
#[test]
fn an_optimum_far_from_the_start_is_reached() {
    let chain: String = (0..9).map(|k| format!(" X{k} R{k} 1 R{} -10\n", k + 1)).collect();
    let rows: String = (0..10).map(|k| format!(" L R{k}\n")).collect();
    reaches(&format!("NAME\nROWS\n N C\n{rows}COLUMNS\n{chain} X9 R9 1 C -1\nRHS\n B R0 1\nENDATA\n"), -1e9);
}

#[test]
fn large_bounds_cost_no_accuracy() {
    for far in ["1e7", "1e10", "1e15"] {
        let bounds = format!(" LO B X -{far}\n UP B X {far}\n LO B Y -{far}\n UP B Z {far}\n");
        reaches(
            &format!(
                "NAME\nROWS\n N C\n G R\n G S\n L T\nCOLUMNS\n X C 2 R 1\n X S 1 T 1\n Y C 3 R 3\n Y S 0.7 T 1\n Z C 9 R 1\n Z S 1\nRHS\n B R 0.4 S 0.17\n B T {far}\nBOUNDS\n{bounds}ENDATA\n"
            ),
            0.5,
        );
    }
}

#[test]
fn crossed_bounds_are_named() {
    let model = read("NAME\nROWS\n N C\nCOLUMNS\n WIDTH C 1\nBOUNDS\n LO B WIDTH 5\n UP B WIDTH 3\nENDATA\n").unwrap();
    let solution = cerne::solve(&model, &Options::new()).unwrap();
    assert_eq!(solution.status, Status::Infeasible);
    assert!(solution.message.contains("column \"WIDTH\""), "{}", solution.message);
}

/// It has a primal ray too, but no feasible point to start it from.
#[test]
fn a_model_that_is_infeasible_both_ways_is_infeasible() {
    let model =
        read("NAME\nROWS\n N C\n G R\n L S\nCOLUMNS\n X R 1 S 1\n Y R 1 S 1\n Z C -1\nRHS\n B R 2 S 1\nENDATA\n")
            .unwrap();
    let solution = cerne::solve(&model, &Options::new()).unwrap();
    assert_eq!((solution.status, proof(&model, &solution)), (Status::Infeasible, Ok(())));
}
