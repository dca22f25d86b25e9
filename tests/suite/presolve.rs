//! The reductions of presolve, each on a model that is built to need it.

use crate::draft::Draft;
use crate::planted::{Random, Recipe, plant, to_sparse};
use crate::verify::{close, options, proof, proved, vertex};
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

/// Columns with a lower bound hand part of their cost to a new column y, with x − y ≤ 0. Some y are in a second row,
/// which they ease by falling.
#[test]
fn a_row_that_alone_holds_a_column_becomes_an_equation() {
    let mut larger = 0;
    for seed in 0..200 {
        let model = plant(seed, Recipe { status: Status::Optimal, ..Recipe::mixed(seed) }).model;
        let (plain, mut padded) = (cerne::solve(&model, &options(&[])).unwrap(), model.clone());
        let (lower, price) =
            (model.column_bounds().0, if model.sense() == cerne::Sense::Maximize { -0.5 } else { 0.5 });
        for j in (0..model.columns()).filter(|&j| lower[j].is_finite()) {
            let (y, rows) = (padded.columns(), 1 + j % 2);
            padded.set_cost(j, model.costs()[j] - price).unwrap();
            padded.add_columns(&[price], &[lower[j]], &[f64::INFINITY], None).unwrap();
            let entries = to_sparse(rows, y + 1, |i, k| {
                [[0.0, 0.0], [1.0, 0.0], [-1.0, 1.0]][usize::from(k == j) + 2 * usize::from(k == y)][i]
            });
            let upper = [0.0, plain.x[j] + 1.0];
            padded.add_rows(&[f64::NEG_INFINITY; 2][..rows], &upper[..rows], Some(entries.view())).unwrap();
        }
        let solution = cerne::solve(&padded, &options(&[])).unwrap();
        assert_eq!((solution.status, proof(&padded, &solution)), (Status::Optimal, Ok(())), "seed {seed}");
        assert!(close(solution.objective, plain.objective), "seed {seed}");
        larger += usize::from(solution.statistics.factor_nonzeros > plain.statistics.factor_nonzeros + 2);
        if model.quadratic().nnz() == 0 {
            let basic = cerne::solve(&padded, &options(&[("crossover", "on")])).unwrap();
            assert_eq!(vertex(&padded, &basic), Ok(()), "seed {seed}");
        }
    }
    assert!(larger <= 20, "{larger} factors have grown");
}

/// The rows, the columns and the entries that the log gives for the presolved model.
fn presolved_size(model: &cerne::Model) -> Vec<usize> {
    let (sender, lines) = std::sync::mpsc::channel();
    let mut settings = options(&[]);
    settings.on_log(move |line| _ = sender.send(line.to_string()));
    cerne::solve(model, &settings).unwrap();
    let line = lines.try_iter().find(|line| line.starts_with("Presolved")).unwrap();
    line.split(' ').filter_map(|word| word.parse().ok()).collect()
}

/// Each row of a transport problem is multiplied by a number of its own, so that it is no network.
#[test]
fn one_equation_of_a_balanced_transport_problem_goes_if_that_is_small() {
    let of_side = |side: usize, surplus: f64| {
        let (random, mut draft) = (&mut Random::new(1), Draft::default());
        let flows: Vec<f64> = (0..side * side).map(|_| random.whole(1, 9)).collect();
        flows.iter().for_each(|_| _ = draft.column(random.unit(), 0.0, f64::INFINITY));
        for row in 0..2 * side {
            let (unit, arcs) =
                (random.nonzero(5), (0..side * side).filter(|j| j / side == row || j % side + side == row));
            let total = unit * (arcs.clone().map(|j| flows[j]).sum::<f64>() + if row == 0 { surplus } else { 0.0 });
            draft.row(total, arcs.map(|j| (j, unit)), total);
        }
        draft.model()
    };
    let transport = |surplus: f64| of_side(6, surplus);
    assert_eq!([transport(0.0), transport(1.0), of_side(40, 0.0)].map(|model| presolved_size(&model)[0]), [11, 12, 80]);
    assert_eq!(vertex(&transport(0.0), &proved(&transport(0.0), Status::Optimal, &[("crossover", "on")])), Ok(()));
    assert_eq!(proved(&transport(0.0), Status::Optimal, &[]).statistics.attempts, "predictor_corrector:solved");
    proved(&transport(1.0), Status::Infeasible, &[]);
}

/// Five rows each hold a multiple of an equation's ten terms, and three terms of their own.
#[test]
fn an_equation_is_cancelled_from_the_rows_that_repeat_it() {
    for seed in 0..50 {
        let (random, mut draft) = (&mut Random::new(seed), Draft::default());
        (0..16).for_each(|_| _ = draft.column(-random.unit(), 0.0, 4.0));
        let terms: Vec<f64> = (0..10).map(|_| 1.0 + random.unit()).collect();
        draft.row(20.0, terms.iter().copied().enumerate(), 20.0);
        for row in 0..5 {
            let (multiple, own) = (random.nonzero(4), [0, 1, 3].map(|k| (10 + (row + k) % 6, 1.0 + random.unit())));
            let repeated = terms.iter().map(|term| multiple * term).enumerate();
            draft.row(f64::NEG_INFINITY, repeated.chain(own), 20.0 * multiple + 5.0);
        }
        let model = draft.model();
        assert!(presolved_size(&model)[2] <= 10 + 5 * 3, "seed {seed}");
        assert_eq!(proved(&model, Status::Optimal, &[]).statistics.attempts, "predictor_corrector:solved");
        assert_eq!(vertex(&model, &proved(&model, Status::Optimal, &[("crossover", "on")])), Ok(()), "seed {seed}");
    }
}
