//! The public test sets. `make test` runs these when `CERNE_DATA` names a folder with them and their
//! `reference.tsv`; otherwise they are counted as ignored.

use crate::planted::Random;
use crate::verify::{close, options, proof, proved, tried, vertex};
use cerne::{Model, Status};
use std::path::PathBuf;

fn data() -> PathBuf {
    std::env::var_os("CERNE_DATA").expect("CERNE_DATA must name the folder of the public sets").into()
}

/// Solves a set; no answer may be wrong, and at most `may_miss` may be lacking.
fn check(set: &str, settings: &[(&str, &str)], may_miss: usize) {
    let data = data();
    let references = std::fs::read_to_string(data.join("reference.tsv")).unwrap();
    let mut missed = Vec::new();
    for path in std::fs::read_dir(data.join(set)).unwrap().map(|entry| entry.unwrap().path()) {
        let name = format!("{set}/{}\t", path.file_name().unwrap().to_str().unwrap().split('.').next().unwrap());
        let (status, objective) =
            references.lines().find_map(|line| line.strip_prefix(&name)?.split_once('\t')).unwrap();
        let model = Model::read(&path).unwrap();
        let solution = cerne::solve(&model, &options(&[settings, &[("integers", "relax")]].concat())).unwrap();
        if !solution.status.is_answer() {
            missed.push(name);
            continue;
        }
        assert_eq!((solution.status.name(), proof(&model, &solution)), (status, Ok(())), "{name}");
        assert!(
            objective.trim().parse().map_or(true, |known| close(solution.objective, known)),
            "{name}: {}",
            solution.objective
        );
        assert!(solution.column_basis.is_none() || model.rows() > 500 || vertex(&model, &solution).is_ok(), "{name}");
    }
    assert!(missed.len() <= may_miss, "{set} with {settings:?} missed {missed:?}");
}

#[test]
#[ignore = "needs CERNE_DATA"]
fn netlib() {
    check("netlib", &[], 0);
    check("netlib", &[("presolve", "off")], 2);
    check("netlib", &[("crossover", "on")], 0);
    check("netlib", &[("method", "simplex")], 0);
    check("netlib", &[("linear_solver", "pcg"), ("preconditioner", "hybrid")], 2);
}

#[test]
#[ignore = "needs CERNE_DATA"]
fn other_kinds() {
    ["large", "infeasible", "flow", "grid"].iter().for_each(|set| check(set, &[], 0));
    check("qap", &[("linear_solver", "pcg")], 0);
    check("qp", &[], 1);
}

#[test]
#[ignore = "needs CERNE_DATA"]
fn applied_models() {
    check("applied", &[], 0);
}

/// The first has nearly no interior. On the second, the error of the first-order steps falls and then grows again, so
/// their point is a poor start.
#[test]
#[ignore = "needs CERNE_DATA"]
fn hard_relaxations_take_few_iterations() {
    for (name, most) in [("irish-electricity", 60), ("mzzv11", 25)] {
        let model = Model::read(data().join(format!("relaxations/{name}.mps.gz"))).unwrap();
        let iterations = proved(&model, Status::Optimal, &[("integers", "relax")]).statistics.iterations;
        assert!(iterations <= most, "{name}: {iterations}");
    }
}

/// A change of 1% in the costs of this model moves its optimum far out.
#[test]
#[ignore = "needs CERNE_DATA"]
fn a_warm_start_that_is_too_near_is_moved_out_and_not_given_up() {
    let model = Model::read(data().join("netlib/80bau3b.mps.gz")).unwrap();
    let before = proved(&model, Status::Optimal, &[]);
    let is_given_up = |&seed: &u64| {
        let (mut changed, mut random) = (model.clone(), Random::new(seed));
        for (j, cost) in model.costs().iter().enumerate() {
            changed.set_cost(j, cost * (0.99 + 0.02 * random.unit())).unwrap();
        }
        let warm = cerne::solve_from(&changed, &options(&[]), &before).unwrap();
        assert_eq!((warm.status, proof(&changed, &warm)), (Status::Optimal, Ok(())));
        tried(&warm, "cold_start")
    };
    assert!((0..8).filter(is_given_up).count() <= 2);
}

/// These have their own references, each with the accuracy to which it is known.
#[test]
#[ignore = "needs CERNE_DATA"]
fn conic_models() {
    let folder = data().join("cones");
    for line in std::fs::read_to_string(folder.join("reference.tsv")).unwrap().lines().skip(1) {
        let fields: Vec<&str> = line.split('\t').collect();
        let model = Model::read(folder.join(format!("{}.cbf.gz", fields[0]))).unwrap();
        let solution = cerne::solve(&model, &options(&[("integers", "relax")])).unwrap();
        assert_eq!(solution.status.name(), fields[1], "{line}");
        if let (Ok(known), Ok(within)) = (fields[2].parse::<f64>(), fields[3].parse::<f64>()) {
            assert!(
                (solution.objective - known).abs() <= within * (1.0 + known.abs()),
                "{line}: {}",
                solution.objective
            );
        }
    }
}

/// Silva's table 5.6: ‖b⁰‖, and ‖b¹⁰⁰‖ for p = 4, 10 and 20.
#[test]
#[ignore = "needs CERNE_DATA"]
fn the_thesis_figures_for_the_von_neumann_family() {
    let data = data();
    let table = [
        ("scsd6", 0.3575, [0.0327, 0.0167, 0.0068]),
        ("scsd8", 0.3332, [0.0176, 0.0120, 0.0078]),
        ("degen3", 0.0651, [0.0082, 0.0060, 0.0055]),
    ];
    for (name, first, lasts) in table {
        let model = Model::read(data.join(format!("netlib/{name}.mps.gz"))).unwrap();
        for (p, last) in ["4", "10", "20"].into_iter().zip(lasts) {
            let residuals = cerne::von_neumann(&model, &options(&[("coordinates", p), ("iteration_limit", "100")]))
                .unwrap()
                .residuals;
            assert!(
                (residuals[0] - first).abs() < 5e-5 && residuals[100] <= 1.15 * last,
                "{name}, p = {p}: {residuals:?}"
            );
        }
    }
}
