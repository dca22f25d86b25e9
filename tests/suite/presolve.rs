//! The reductions of presolve, each on a model that is built to need it.

use crate::planted::{Recipe, plant, to_sparse};
use crate::verify::{close, options, proof, vertex};
use cerne::{Model, Solution, Status};

/// Three copies of a model, in which each row takes half of every entry from its own copy and half from the
/// next. Copies that agree meet the same rows as before, so the optimum is three times the original.
fn in_a_ring(model: &Model) -> Model {
    let (m, n, a, q) = (model.rows(), model.columns(), model.matrix(), model.quadratic());
    let entry =
        |i: usize, j: usize| if (i / m + 2) % 3 == j / n { 0.0 } else { a.get(i % m, j % n).map_or(0.0, |a| a / 2.0) };
    let curvature = |i: usize, j: usize| if i / n == j / n { q.get(i % n, j % n).copied().unwrap_or(0.0) } else { 0.0 };
    let ((lower, upper), (row_lower, row_upper)) = (model.column_bounds(), model.row_bounds());
    let mut ring = Model::new();
    ring.add_columns(&model.costs().repeat(3), &lower.repeat(3), &upper.repeat(3), None).unwrap();
    ring.add_rows(&row_lower.repeat(3), &row_upper.repeat(3), Some(to_sparse(3 * m, 3 * n, entry).view())).unwrap();
    ring.set_quadratic(to_sparse(3 * n, 3 * n, curvature).view()).unwrap();
    ring.set_sense(model.sense());
    ring
}

#[test]
fn symmetric_copies_are_folded_into_one() {
    let mut unfolded = 0;
    for seed in 0..150 {
        let model = plant(seed, Recipe { status: Status::Optimal, ..Recipe::mixed(seed) }).model;
        let (single, ring) = (cerne::solve(&model, &options(&[])).unwrap(), in_a_ring(&model));
        let check = |solution: &Solution| {
            assert_eq!((solution.status, proof(&ring, solution)), (Status::Optimal, Ok(())), "seed {seed}");
            assert!(close(solution.objective, 3.0 * single.objective), "seed {seed}");
        };
        let folded = cerne::solve(&ring, &options(&[])).unwrap();
        check(&folded);
        unfolded += usize::from(folded.statistics.factor_nonzeros > single.statistics.factor_nonzeros);
        check(&cerne::solve_from(&ring, &options(&[]), &folded).unwrap());
        if model.quadratic().nnz() == 0 {
            let basic = cerne::solve(&ring, &options(&[("crossover", "on")])).unwrap();
            check(&basic);
            assert_eq!(vertex(&ring, &basic), Ok(()), "seed {seed}");
        }
    }
    assert!(unfolded <= 5, "{unfolded} factors are larger than that of one copy");
}

/// Two opposite columns free a row altogether. A column that eases it must not then be sent to its infinite side.
#[test]
fn a_row_without_bounds_sends_no_column_to_infinity() {
    let model = crate::scratch::read(include_str!("freed-row.lp")).unwrap();
    let stopped = cerne::solve(&model, &options(&[("iteration_limit", "1")])).unwrap();
    assert!(stopped.objective.is_finite() && stopped.x.iter().all(|x| x.is_finite()), "{:?}", stopped.x);
    let solved = cerne::solve(&model, &options(&[])).unwrap();
    assert_eq!((solved.status, proof(&model, &solved)), (Status::Optimal, Ok(())));
}

/// A sagging chain looks the same from both ends, but it takes as many rounds as it has links to tell them all apart.
#[test]
fn a_long_chain_is_folded_at_its_middle() {
    let factor_of_chain = |first_weight: f64| {
        let (mut model, n) = (Model::new(), 200);
        let weights: Vec<f64> = (0..n).map(|j| if j == 0 { first_weight } else { 1.0 }).collect();
        model.add_columns(&weights, &vec![-3000.0; n], &vec![0.0; n], None).unwrap();
        let tension = |i: usize, j: usize| [2.0, -1.0].get(i.abs_diff(j)).copied().unwrap_or(0.0);
        model.set_quadratic(to_sparse(n, n, tension).view()).unwrap();
        let solution = cerne::solve(&model, &options(&[])).unwrap();
        assert_eq!((solution.status, proof(&model, &solution)), (Status::Optimal, Ok(())));
        solution.statistics.factor_nonzeros
    };
    assert!(10 * factor_of_chain(1.0) < 6 * factor_of_chain(1.5));
}
