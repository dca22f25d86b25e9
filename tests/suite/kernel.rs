//! The kernel against dense solves.

use crate::planted::{Random, to_sparse};
use crate::scratch::refused;
use crate::verify::{dot, options, size, solve_dense};
use cerne::{Kernel, Options};

type Dense = Vec<Vec<f64>>;

/// Rows of a sparse matrix of full rank; its last `dense` columns are full.
fn wide(random: &mut Random, m: usize, dense: usize) -> Dense {
    let entry = |i: usize, j: usize, random: &mut Random| {
        if j == i || j >= 2 * m || random.chance(2.0 / m as f64) { random.nonzero(9) + random.unit() } else { 0.0 }
    };
    (0..m).map(|i| (0..2 * m + dense).map(|j| entry(i, j, random)).collect()).collect()
}

fn gram(a: &Dense, weights: &[f64]) -> Dense {
    a.iter()
        .map(|first| {
            a.iter()
                .map(|second| weights.iter().enumerate().map(|(j, weight)| weight * (first[j] * second[j])).sum())
                .collect()
        })
        .collect()
}

fn sparse(dense: &Dense) -> cerne::sprs::CsMat<f64> {
    to_sparse(dense.len(), dense[0].len(), |i, j| dense[i][j])
}

#[track_caller]
fn agrees(kernel: &mut Kernel, matrix: &Dense, random: &mut Random) {
    let sides: Vec<f64> = (0..2 * matrix.len()).map(|_| random.unit() - 0.5).collect();
    let mut solved = sides.clone();
    kernel.solve(&mut solved).unwrap();
    for (side, solved) in sides.chunks(matrix.len()).zip(solved.chunks(matrix.len())) {
        let exact = solve_dense(matrix.clone(), side.to_vec()).unwrap();
        let error = size(&solved.iter().zip(&exact).map(|(a, b)| a - b).collect::<Vec<_>>());
        assert!(error <= 1e-6 * size(&exact), "{error:e} with {:?}", kernel.statistics());
    }
}

#[test]
fn normal_equations_agree_on_every_solver_and_preconditioner() {
    let direct = ["auto", "cholesky", "augmented", "qr"].map(|solver| (solver, "auto"));
    let iterative = ["hybrid", "controlled_cholesky", "splitting", "diagonal", "none"]
        .map(|preconditioner| ("pcg", preconditioner));
    for (seed, (solver, preconditioner)) in (0..).zip(direct.into_iter().chain(iterative)) {
        let (random, mut kernel) = (
            &mut Random::new(seed),
            Kernel::new(&options(&[
                ("linear_solver", solver),
                ("preconditioner", preconditioner),
                ("tolerance", "1e-11"),
            ])),
        );
        let a = wide(random, 150, 2);
        kernel.analyse_normal(sparse(&a).view()).unwrap();
        for unit in [1.0, 1e-20, 1e20] {
            let weights: Vec<f64> = (0..302)
                .map(|j| if j % 50 == 49 && j > 150 { 0.0 } else { unit * (0.1 + 10.0 * random.unit()) })
                .collect();
            kernel.factor_normal(&weights).unwrap();
            agrees(&mut kernel, &gram(&a, &weights), random);
        }
        assert!(solver != "cholesky" || kernel.statistics().unwrap().dense_columns == 2);
    }
}

#[test]
fn symmetric_matrices_agree_for_every_ordering_and_triangle() {
    for (seed, ordering) in
        (0..).zip(["auto", "natural", "minimum_degree", "nested_dissection", "reverse_cuthill_mckee"])
    {
        let random = &mut Random::new(seed);
        // Quasi-definite, and large enough for several panels.
        let mut matrix = gram(&wide(random, 330, 0), &[1.0; 660]);
        (300..330).for_each(|i| (300..330).for_each(|j| matrix[i][j] = -matrix[i][j]));
        let keep = |i: usize, j: usize| [i >= j, i <= j, true][seed as usize % 3];
        let given = to_sparse(330, 330, |i, j| if keep(i, j) { matrix[i][j] } else { 0.0 });
        let mut kernel = Kernel::new(&options(&[("ordering", ordering), ("refinement", "off")]));
        kernel.analyse_symmetric(given.view()).unwrap();
        kernel.factor_symmetric(given.to_csr().view()).unwrap();
        agrees(&mut kernel, &matrix, random);
    }
}

#[test]
fn a_symmetric_matrix_can_be_solved_by_pcg() {
    let (random, mut kernel) =
        (&mut Random::new(1), Kernel::new(&options(&[("linear_solver", "pcg"), ("tolerance", "1e-11"), ("eta", "0")])));
    let matrix = gram(&wide(random, 80, 0), &[1.0; 160]);
    kernel
        .analyse_symmetric(sparse(&matrix).view())
        .and_then(|()| kernel.factor_symmetric(sparse(&matrix).view()))
        .unwrap();
    agrees(&mut kernel, &matrix, random);
    assert!(kernel.statistics().unwrap().cg_iterations > 2);
}

#[test]
fn the_callers_ordering_is_used() {
    // An arrow fills completely with its hub first, and not at all with its hub last.
    let arrow = to_sparse(20, 20, |i, j| if i == j { 30.0 } else { f64::from(j == 0) });
    for (order, nonzeros) in [((0..20).collect::<Vec<_>>(), 210), ((0..20).rev().collect(), 39)] {
        let mut kernel = Kernel::new(&Options::new());
        kernel.set_ordering(&order).and_then(|()| kernel.analyse_symmetric(arrow.view())).unwrap();
        assert_eq!(kernel.statistics().unwrap().factor_nonzeros, nonzeros);
    }
    refused(Kernel::new(&Options::new()).set_ordering(&[0, 1, 1]), &["row 1 twice"]);
}

#[test]
fn dense_columns_mend_a_singular_sparse_part() {
    for pivots in ["regularize", "drop"] {
        let random = &mut Random::new(3);
        let mut a = wide(random, 40, 3);
        (0..80).for_each(|j| (a[5][j], a[9][j]) = (0.0, 2.0 * a[7][j]));
        let (sparse_part, dense) = (sparse(&gram(&a, &[1.0; 80])), to_sparse(40, 3, |i, j| a[i][80 + j]));
        let mut kernel = Kernel::new(&options(&[("tiny_pivots", pivots), ("refinement", "off")]));
        kernel
            .analyse_symmetric(sparse_part.view())
            .and_then(|()| kernel.factor_symmetric(sparse_part.view()))
            .unwrap();
        kernel.set_dense_columns(dense.view(), &[1.0; 3]).unwrap();
        agrees(&mut kernel, &gram(&a, &[1.0; 83]), random);
    }
}

#[test]
fn dependent_rows_are_solved_consistently() {
    for (solver, pivots) in [("cholesky", "regularize"), ("cholesky", "drop"), ("qr", "drop"), ("pcg", "drop")] {
        let mut a = wide(&mut Random::new(4), 30, 0);
        a[3] = (0..60).map(|j| a[1][j] - 2.0 * a[2][j]).collect();
        let matrix = gram(&a, &[2.0; 60]);
        let rhs: Vec<f64> = matrix.iter().map(|row| row.iter().sum()).collect();
        let (mut kernel, mut x) =
            (Kernel::new(&options(&[("linear_solver", solver), ("tiny_pivots", pivots)])), rhs.clone());
        kernel
            .analyse_normal(sparse(&a).view())
            .and_then(|()| kernel.factor_normal(&[2.0; 60]))
            .and_then(|()| kernel.solve(&mut x))
            .unwrap();
        assert!(
            matrix.iter().zip(&rhs).all(|(row, rhs_entry)| (dot(row, &x) - rhs_entry).abs() < 1e-7 * size(&rhs)),
            "{solver} {pivots}"
        );
    }
}

#[test]
fn misuse_is_refused_and_the_kernel_stays_usable() {
    let matrix = vec![vec![2.0, 1.0, 0.0], vec![1.0, 2.0, 0.0], vec![0.0, 0.0, 1.0]];
    let changed =
        |i: usize, j: usize, value: f64| to_sparse(3, 3, |r, c| if (r, c) == (i, j) { value } else { matrix[r][c] });
    let mut kernel = Kernel::new(&Options::new());
    refused(kernel.factor_normal(&[1.0]), &["after analyse_normal"]);
    kernel.analyse_symmetric(sparse(&matrix).view()).unwrap();
    refused(kernel.solve(&mut [1.0; 3]), &["after a factorization"]);
    kernel.factor_symmetric(sparse(&matrix).view()).unwrap();
    refused(kernel.factor_symmetric(changed(2, 0, 1.0).view()), &["pattern has changed", "row 2 and column 0 is new"]);
    refused(kernel.factor_symmetric(changed(1, 0, 0.0).view()), &["pattern has changed", "missing"]);
    refused(kernel.factor_symmetric(changed(1, 0, 3.0).view()), &["not symmetric"]);
    refused(kernel.factor_symmetric(changed(1, 1, f64::NAN).view()), &["row 1 and column 1 is NaN"]);
    refused(kernel.solve(&mut [1.0; 4]), &["length 4"]);
    agrees(&mut kernel, &matrix, &mut Random::new(1));
}

/// The residual of y in ADAᵀy = side, formed through A as an interior-point code would.
fn residual(a: &Dense, weights: &[f64], y: &[f64], side: &[f64]) -> f64 {
    let pulled = |j: usize| weights[j] * a.iter().zip(y).map(|(row, y)| row[j] * y).sum::<f64>();
    let step: Vec<f64> = (0..weights.len()).map(pulled).collect();
    size(&a.iter().zip(side).map(|(row, side)| dot(row, &step) - side).collect::<Vec<_>>()) / size(side)
}

/// The weights and the right-hand side of a last iteration, with fewer heavy columns than rows.
#[test]
fn an_inexact_solve_keeps_rounding_out_of_a_degenerate_residual() {
    for preconditioner in ["auto", "splitting"] {
        let (random, mut kernel) = (&mut Random::new(4), Kernel::new(&options(&[("preconditioner", preconditioner)])));
        let a = wide(random, 60, 0);
        let x: Vec<f64> = (0..120).map(|j| (0.5 + random.unit()) * if j >= 80 { 1.0 } else { 1e-11 }).collect();
        let (weights, side): (Vec<f64>, Vec<f64>) =
            (x.iter().map(|x| x * x / 1e-11).collect(), a.iter().map(|row| dot(row, &x)).collect());
        kernel.analyse_normal(sparse(&a).view()).unwrap();
        kernel.factor_normal(&weights).unwrap();
        assert!(preconditioner != "auto" || kernel.solve(&mut side.clone()).is_ok());
        let mut y = side.clone();
        kernel.solve_inexact(&mut y, 1e-10).unwrap();
        assert!(residual(&a, &weights, &y, &side) < 1e-9, "{preconditioner}: {:?}", kernel.statistics());
    }
}

#[test]
fn an_inexact_solve_that_falls_short_says_by_how_much() {
    let (random, mut kernel) = (&mut Random::new(1), Kernel::new(&options(&[("preconditioner", "hybrid")])));
    let mut a = wide(random, 40, 0);
    a[39] = a[3].clone();
    let (weights, side): (_, Vec<f64>) = (vec![1.0; 80], (0..40).map(|i| if i == 39 { 1.001 } else { 1.0 }).collect());
    kernel.analyse_normal(sparse(&a).view()).unwrap();
    kernel.factor_normal(&weights).unwrap();
    let mut y = side.clone();
    refused(kernel.solve(&mut y), &["conjugate gradients"]);
    refused(kernel.solve_inexact(&mut y, 0.0), &["tolerance is 0"]);
    kernel.solve_inexact(&mut y, 1e-9).unwrap();
    let (told, found) = (kernel.statistics().unwrap().residual, residual(&a, &weights, &y, &side));
    assert!((4e-4..2e-3).contains(&found) && (0.1..10.0).contains(&(told / found)), "{told} {found}");
}

#[test]
fn a_direct_solve_solves_or_says_why_not() {
    let factored = |matrix: &Dense, refinement| {
        let mut kernel = Kernel::new(&options(&[
            ("refinement", refinement),
            ("ordering", "natural"),
            ("linear_solver", "cholesky"),
        ]));
        kernel.analyse_symmetric(sparse(matrix).view()).unwrap();
        kernel.factor_symmetric(sparse(matrix).view()).map(|()| kernel).unwrap()
    };
    let saddle_point = vec![vec![2.0, 0.0, 1.0], vec![0.0, 2.0, 1.0], vec![1.0, 1.0, 0.0]];
    refused(factored(&saddle_point, "on").solve(&mut [1.0, 2.0, 3.0]), &["not definite"]);
    for refinement in ["on", "off"] {
        let (mut kernel, mut sides) = (factored(&vec![vec![1.0; 2]; 2], refinement), [1.0, 2.0, 3.0, 3.0]);
        refused(kernel.solve(&mut sides), &["residual", "singular"]);
        assert_eq!(sides, [1.0, 2.0, 3.0, 3.0]);
        kernel.solve_inexact(&mut sides, 1e-8).unwrap();
        assert!(kernel.statistics().unwrap().residual > 0.1, "the first side counts too");
        refused(factored(&vec![vec![1.0, 2.0], vec![2.0, 1.0]], refinement).solve(&mut [1.0, 0.0]), &["not definite"]);
    }
    for (a, weights) in [(vec![vec![1.0, 2.0]; 2], [1.0, 1.0]), (vec![vec![1.0, 0.0], vec![0.0, 1.0]], [1.0, 0.0])] {
        let mut kernel = Kernel::new(&Options::new());
        kernel.analyse_normal(sparse(&a).view()).and_then(|()| kernel.factor_normal(&weights)).unwrap();
        refused(kernel.solve(&mut [1.0, 2.0]), &["dependent"]);
    }
}

#[test]
fn a_block_of_right_hand_sides_needs_no_refinement() {
    let (random, mut kernel) = (&mut Random::new(2), Kernel::new(&options(&[("refinement", "off")])));
    let (a, weights): (_, Vec<f64>) = (wide(random, 200, 0), (0..400).map(|_| 1e6 * (0.1 + random.unit())).collect());
    kernel.analyse_normal(sparse(&a).view()).and_then(|()| kernel.factor_normal(&weights)).unwrap();
    for count in [9, 40] {
        let sides: Vec<f64> = (0..200 * count).map(|_| random.unit() - 0.5).collect();
        let mut solved = sides.clone();
        kernel.solve(&mut solved).unwrap();
        assert!(solved.chunks(200).zip(sides.chunks(200)).all(|(y, side)| residual(&a, &weights, y, side) < 1e-9));
    }
}
