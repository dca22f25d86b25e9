//! The kernel on indefinite matrices, against their eigenvalues.

use crate::planted::{Random, to_sparse};
use crate::scratch::refused;
use crate::verify::{dot, options, size};
use cerne::{Kernel, Options};
use nalgebra::DMatrix;

type Dense = Vec<Vec<f64>>;

fn factored(matrix: &Dense, options: &Options) -> Kernel {
    let lower = to_sparse(matrix.len(), matrix.len(), |i, j| if i >= j { matrix[i][j] } else { 0.0 });
    let mut kernel = Kernel::new(options);
    kernel.analyse_symmetric(lower.view()).and_then(|()| kernel.factor_symmetric(lower.view())).unwrap();
    kernel
}

fn eigenvalues(matrix: &Dense) -> Vec<f64> {
    DMatrix::from_fn(matrix.len(), matrix.len(), |i, j| matrix[i][j]).symmetric_eigenvalues().data.into()
}

/// [H Aᵀ; A −δI], where A has full rank. H is indefinite, semidefinite or zero in places.
fn kkt(random: &mut Random, n: usize) -> Dense {
    let (m, density) = (1 + random.below(n), [0.0, 1.0, 4.0, 0.3 * n as f64][random.below(4)] / n as f64);
    let (delta, is_convex) = ([0.0, 0.0, 1e-8][random.below(3)], random.chance(0.5));
    let mut matrix = vec![vec![0.0; n + m]; n + m];
    for (i, row) in matrix.iter_mut().enumerate() {
        for (j, entry) in row.iter_mut().enumerate().take(i.min(n)) {
            let is_there =
                (i >= n && j == i - n) || random.chance(density.max(if i < n { 0.0 } else { 2.0 / n as f64 }));
            *entry = if is_there { random.nonzero(9) + 0.5 * random.unit() } else { 0.0 };
        }
        row[i] = match () {
            () if i >= n => -delta,
            () if i < m && random.chance(0.5) => 0.0,
            () => (0.1 + random.unit()) * if is_convex { 10f64.powf(random.whole(-3, 3)) } else { random.nonzero(9) },
        };
    }
    (0..n + m).map(|i| (0..n + m).map(|j| matrix[i.max(j)][i.min(j)]).collect()).collect()
}

fn shifted_laplacian(side: usize, shift: f64) -> Dense {
    let entry = |i: usize, j: usize| match (i / side).abs_diff(j / side) + (i % side).abs_diff(j % side) {
        0 => 4.0 - shift,
        1 => -1.0,
        _ => 0.0,
    };
    (0..side * side).map(|i| (0..side * side).map(|j| entry(i, j)).collect()).collect()
}

/// Solves for one consistent right-hand side and for a block of them, and checks the backward errors.
#[track_caller]
fn is_stable(kernel: &mut Kernel, matrix: &Dense, random: &mut Random) {
    let (n, norm) = (matrix.len(), matrix.iter().map(|row| row.iter().map(|x| x.abs()).sum()).fold(0.0, f64::max));
    for count in [1, 9, 35] {
        let planted: Vec<f64> = (0..count * n).map(|_| random.unit() - 0.5).collect();
        let sides: Vec<f64> = planted.chunks(n).flat_map(|x| matrix.iter().map(|row| dot(row, x))).collect();
        let mut solved = sides.clone();
        kernel.solve(&mut solved).unwrap();
        for (b, x) in sides.chunks(n).zip(solved.chunks(n)) {
            let residual: Vec<f64> = matrix.iter().zip(b).map(|(row, b)| dot(row, x) - b).collect();
            assert!(size(&residual) <= 1e-12 * (norm * size(x) + size(b)), "{:e}", size(&residual));
        }
    }
}

#[test]
fn the_inertia_and_the_determinant_are_those_of_the_eigenvalues() {
    let count = std::env::var("CERNE_RANDOM_MODELS").map_or(150, |count| count.parse().unwrap());
    for seed in 0..count {
        let random = &mut Random::new(seed);
        let matrix = match (seed % 3, 2 + random.below(if seed % 10 == 0 { 300 } else { 40 })) {
            (0, size) => shifted_laplacian(2 + size.isqrt(), 8.0 * random.unit()),
            (_, size) => kkt(random, size),
        };
        let (values, ordering) = (eigenvalues(&matrix), ["auto", "natural", "nested_dissection"][random.below(3)]);
        let mut kernel = factored(&matrix, &options(&[("ordering", ordering)]));
        is_stable(&mut kernel, &matrix, random);
        if values.iter().all(|value| value.abs() > 1e-11 * size(&values)) {
            let inertia = kernel.inertia().unwrap_or_else(|error| panic!("{seed}: {error}"));
            let negative = values.iter().filter(|&&value| value < 0.0).count();
            assert_eq!((inertia.negative_eigenvalues, inertia.zero_eigenvalues), (negative, 0), "{seed}");
            let logarithm: f64 = values.iter().map(|value| value.abs().ln()).sum();
            assert!((inertia.log_determinant - logarithm).abs() < 1e-4, "{seed}");
        }
    }
}

#[test]
fn dependent_constraints_give_zero_eigenvalues_or_an_inertia_that_is_unsure() {
    let mut sure = 0;
    for seed in 0..100 {
        let random = &mut Random::new(seed);
        let mut matrix = kkt(random, 3 + seed as usize / 2);
        // Sums of rows would spread δ off the diagonal, where so small an entry makes any zero unsure.
        matrix.iter_mut().flatten().filter(|entry| **entry == -1e-8).for_each(|entry| *entry = 0.0);
        let (n, values) = (matrix.len(), eigenvalues(&matrix));
        for _ in 0..2 {
            let (i, j, factor) = (random.below(n), random.below(n), random.nonzero(3));
            matrix.iter_mut().for_each(|row| row.push(row[i] + factor * row[j]));
            matrix.push(matrix[i].iter().zip(&matrix[j]).map(|(a, b)| a + factor * b).collect());
        }
        let mut kernel = factored(&matrix, &options(&[("linear_solver", "indefinite")]));
        let Ok(inertia) = kernel.inertia() else { continue };
        is_stable(&mut kernel, &matrix, random);
        let negative = values.iter().filter(|&&value| value < 0.0).count();
        assert_eq!((inertia.negative_eigenvalues, inertia.zero_eigenvalues), (negative, 2), "{seed}");
        assert_eq!(inertia.log_determinant, f64::NEG_INFINITY);
        sure += 1;
    }
    assert!(sure >= 90, "{sure}");
}

#[test]
fn auto_pivots_only_when_the_matrix_is_not_definite() {
    for (shift, solver) in [(0.0, "cholesky"), (1.0, "indefinite"), (4.0, "indefinite"), (9.0, "indefinite")] {
        let matrix = shifted_laplacian(9, shift);
        let mut kernel = factored(&matrix, &Options::new());
        assert_eq!(kernel.statistics().unwrap().linear_solver, solver);
        is_stable(&mut kernel, &matrix, &mut Random::new(0));
    }
    let saddle_point = vec![vec![2.0, 0.0, 1.0], vec![0.0, 2.0, 1.0], vec![1.0, 1.0, 0.0]];
    is_stable(&mut factored(&saddle_point, &Options::new()), &saddle_point, &mut Random::new(0));
    let badly_scaled = vec![vec![0.0, 1.0, 1e16], vec![1.0, 0.0, 1e16], vec![1e16, 1e16, 0.0]];
    refused(factored(&badly_scaled, &Options::new()).inertia(), &["unsure"]);
    let tiny_diagonal = vec![vec![-5.5e-36, 0.0, 1e-17], vec![0.0, 2e-40, -4e-20], vec![1e-17, -4e-20, 0.0]];
    refused(factored(&tiny_diagonal, &Options::new()).inertia(), &["unsure"]);
    let semidefinite = vec![vec![1.0; 2]; 2];
    refused(factored(&semidefinite, &Options::new()).inertia(), &["unsure", "linear_solver=indefinite"]);
    let mut pivoted = factored(&semidefinite, &options(&[("linear_solver", "indefinite")]));
    assert_eq!(pivoted.inertia().unwrap().zero_eigenvalues, 1);
    refused(pivoted.solve(&mut [1.0, 1.001]), &["singular"]);
}

#[test]
fn the_bits_do_not_depend_on_the_threads() {
    let matrix = kkt(&mut Random::new(5), 900);
    let [one, three] = ["1", "3"].map(|threads| {
        let mut x = matrix[0].clone();
        factored(&matrix, &options(&[("threads", threads)])).solve(&mut x).map(|()| x).unwrap()
    });
    assert_eq!(one, three);
}

/// [εI L; L 0] for a Laplacian L. No row is a pivot by itself, so without pairs nearly all would be delayed.
#[test]
fn matched_pairs_keep_the_factor_of_a_saddle_point_sparse() {
    let (laplacian, n) = (shifted_laplacian(24, 0.0), 576);
    let entry = |i: usize, j: usize| {
        if (i < n) != (j < n) { laplacian[i % n][j % n] } else { f64::from(i == j && i < n) * 1e-6 }
    };
    let matrix: Dense = (0..2 * n).map(|i| (0..2 * n).map(|j| entry(i, j)).collect()).collect();
    let (mut kernel, single) = (factored(&matrix, &Options::new()), factored(&laplacian, &Options::new()));
    is_stable(&mut kernel, &matrix, &mut Random::new(0));
    assert_eq!(kernel.inertia().unwrap().negative_eigenvalues, n);
    assert!(kernel.statistics().unwrap().factor_nonzeros < 6 * single.statistics().unwrap().factor_nonzeros);
}
