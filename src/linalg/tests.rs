//! The building blocks against dense computations.

use super::basis::{self, Basis};
use super::controlled::ControlledCholesky;
use super::ldl::{Assembly, Factor, LowRank, Pivoting, Symbolic};
use super::ordering::{self, Graph, Ordering};
use super::vector::max_abs;
use super::{Control, Csc, Random};
use std::sync::Arc;

/// An m by 3m matrix of full rank.
pub fn random_matrix(seed: u64, m: usize) -> Csc {
    let mut random = Random::new(seed);
    let mut entry = |j: usize, k: usize| {
        ((if k == 0 { j % m } else { random.below(m) }) as u32, j as u32, random.unit() + 0.3 - k as f64 / 2.0)
    };
    Csc::from_triplets(m, 3 * m, &(0..9 * m).map(|k| entry(k / 3, k % 3)).collect::<Vec<_>>())
}

fn assembly(a: &Csc, order: &[u32], weights: &[f64]) -> Assembly {
    let mut matrix = Assembly::new(&Csc::zero(a.rows, a.rows), &a.transposed(), order, &super::vector::inverse(order));
    matrix.weights = weights.to_vec();
    matrix
}

fn graph(a: &Csc) -> Graph {
    let by_row = a.transposed();
    Graph::of_lists(a.rows, &Control::unlimited(), |i| by_row.pattern(i).iter().map(|&j| a.pattern(j as usize)))
        .unwrap()
}

/// The distance from `solve` of A diag(w) Aᵀ e to e.
fn error_of(a: &Csc, weights: &[f64], solve: impl FnOnce(&mut [f64])) -> f64 {
    let inner: Vec<f64> =
        a.transpose_times(&vec![1.0; a.rows]).iter().zip(weights).map(|(product, weight)| product * weight).collect();
    let mut x = a.times(&inner);
    solve(&mut x);
    x.iter().map(|x| (x - 1.0).abs()).sum()
}

#[test]
fn column_counts_match_a_dense_elimination() {
    for ordering in [
        Ordering::Auto,
        Ordering::Natural,
        Ordering::MinimumDegree,
        Ordering::NestedDissection,
        Ordering::ReverseCuthillMcKee,
    ] {
        let graph = graph(&random_matrix(ordering as u64, 260));
        let elimination = ordering::first(&graph, ordering, &Control::unlimited()).unwrap();
        let order = &elimination.order;
        let mut filled: Vec<Vec<bool>> = order
            .iter()
            .map(|&node| order.iter().map(|other| graph.neighbours(node as usize).contains(other)).collect())
            .collect();
        for k in 0..260 {
            let below: Vec<usize> = (k + 1..260).filter(|&i| filled[k][i]).collect();
            assert_eq!(elimination.count[k] as usize, below.len() + 1);
            below.iter().for_each(|&i| below.iter().for_each(|&j| filled[i][j] = true));
        }
    }
}

/// A chordal graph has an order without fill, and the least degree finds it among cliques that overlap in a chain.
#[test]
fn a_chain_of_cliques_gets_no_fill_from_lists_or_from_bits() {
    for (cliques, size) in [(2000, 4), (10, 40)] {
        let mut nodes: Vec<u32> = (0..(cliques + 1) * size / 2).collect();
        Random::new(1).shuffle(&mut nodes);
        let member = |k: u32| (nodes[(k / size * size / 2 + k % size) as usize], k / size, 1.0);
        let graph =
            graph(&Csc::from_triplets(nodes.len(), cliques as usize, &Vec::from_iter((0..cliques * size).map(member))));
        let elimination = ordering::first(&graph, Ordering::MinimumDegree, &Control::unlimited()).unwrap();
        assert_eq!(elimination.entries(), graph.nodes() + graph.adjacent.len() / 2);
    }
}

#[test]
fn elimination_rotations_and_updates_give_the_same_factor() {
    let (a, control) = (random_matrix(1, 400), Control::unlimited());
    let (graph, mut weights) = (graph(&a), (0..1200).map(|j| 1.0 + (j % 7) as f64).collect::<Vec<_>>());
    let symbolic =
        Arc::new(Symbolic::new(&graph, &ordering::first(&graph, Ordering::Auto, &control).unwrap(), &control).unwrap());
    let mut factor = Factor::new(symbolic.clone(), Pivoting::exact(400), &control).unwrap();
    factor.rotate(&a, &weights, &[1e-30; 400], &control).unwrap();
    assert!(error_of(&a, &weights, |x| factor.solve(x, &control.pool)) < 1e-9);
    factor.compute(&assembly(&a, &symbolic.order, &weights), &control).unwrap();
    assert!(error_of(&a, &weights, |x| factor.solve(x, &control.pool)) < 1e-9);

    let mut low_rank = LowRank::default();
    for (j, change) in [(3, 50.0), (700, -0.9), (3, -20.0)] {
        let mut column = vec![0.0; 400];
        a.add_column(j, 1.0, &mut column);
        low_rank.add(&mut factor, &column, change, &control).unwrap();
        weights[j] += change;
    }
    assert!(error_of(&a, &weights, |x| low_rank.solve(&mut factor, x, &control.pool)) < 1e-9);
}

/// The dense columns have entries above the trailing block too, and the trailing block has several panels.
#[test]
fn dense_columns_are_summed_by_products_to_the_same_factor() {
    let (mut a, mut random, control) = (Csc::zero(400, 0), Random::new(0), Control::unlimited());
    (0..400).for_each(|i| a.push_column([(i, 1.0)]));
    for j in 0..300 {
        let rows: Vec<usize> = (0..400).filter(|&i| i == j % 220 || (i >= 220 && random.unit() < 0.8)).collect();
        a.push_column(rows.into_iter().map(|i| (i, random.unit() - 0.5)));
    }
    let (graph, weights) = (graph(&a), (0..700).map(|j| 1.0 + (j % 7) as f64).collect::<Vec<_>>());
    let natural = ordering::first(&graph, Ordering::Natural, &control).unwrap();
    let symbolic = Arc::new(Symbolic::new(&graph, &natural, &control).unwrap());
    let matrix = assembly(&a, &symbolic.order, &weights).with_trailing_block(&symbolic, &control).unwrap();
    assert!(matrix.dense_columns() == 300 && symbolic.trailing() > 150);
    let mut factor = Factor::new(symbolic, Pivoting::exact(400), &control).unwrap();
    factor.compute(&matrix, &control).unwrap();
    assert!(error_of(&a, &weights, |x| factor.solve(x, &control.pool)) < 1e-8);
}

#[test]
fn controlled_cholesky_runs_from_the_diagonal_to_the_exact_factor() {
    let (a, control, weights) =
        (random_matrix(2, 60), Control::unlimited(), (0..180).map(|j| 1.0 + j as f64).collect::<Vec<_>>());
    let order: Vec<u32> = (0..60).rev().collect();
    let mut factor = ControlledCholesky::new(assembly(&a, &order, &weights), order);

    factor.factor(60, &control).unwrap();
    assert!(error_of(&a, &weights, |x| factor.solve(&Vec::from(&*x), x)) < 1e-9);

    factor.factor(-60, &control).unwrap();
    let (mut diagonal, mut out) = (vec![0.0; 60], vec![0.0; 60]);
    a.triplets().for_each(|(i, j, value)| diagonal[i] += weights[j] * value * value);
    factor.solve(&diagonal, &mut out);
    assert!(factor.entries() == 60 && out.iter().all(|x| (x - 1.0).abs() < 1e-12));

    let sizes = [-3, 0, 3].map(|eta| factor.factor(eta, &control).map(|()| factor.entries()).unwrap());
    assert!(sizes[0] < sizes[1] && sizes[2] <= sizes[1] + 3 * 60, "{sizes:?}");
}

#[test]
fn updated_and_fresh_lu_agree_and_solve_their_basis() {
    for m in [30, 400] {
        let (a, control, mut random) = (random_matrix(3, m), Control::unlimited(), Random::new(0));
        let mut weights: Vec<f64> = (0..4 * m).map(|j| f64::from(j < 3 * m)).collect();
        let mut basis = Basis::heaviest(&a, &a.transposed(), &weights, &control).unwrap();
        weights[..3 * m].iter_mut().for_each(|weight| *weight = 1e3f64.powf(random.unit()));
        basis.raise_volume(&a, &weights, &control).unwrap();
        let outside = (0..3 * m).find(|&j| !basis.contains(j)).unwrap();
        basis.refactor(&a, &control).unwrap();
        basis.load_column(&a, outside);
        let place = basis.column.entries().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap().0;
        assert!(
            basis.exchange(&a, place, outside, &control).unwrap() && !basis.lu.is_fresh() && basis.exchanges > m / 10
        );

        let mut matrix = Csc::zero(m, 0);
        basis.columns.iter().for_each(|&j| matrix.push_column(basis::entries(&a, j as usize)));
        let known: Vec<f64> = (0..m).map(|_| random.unit()).collect();
        for _updated_then_fresh in 0..2 {
            let (mut x, mut y) = (matrix.times(&known), matrix.transpose_times(&known));
            basis.lu.solve(&mut x);
            basis.lu.solve_transposed(&mut y);
            basis.load_row(&a, &a.transposed(), 0);
            let unit = matrix.transpose_times(basis.multipliers.values());
            let errors: Vec<f64> =
                (0..m).flat_map(|i| [x[i] - known[i], y[i] - known[i], unit[i] - f64::from(i == 0)]).collect();
            assert!(max_abs(&errors) < 1e-8, "{:e}", max_abs(&errors));
            basis.refactor(&a, &control).unwrap();
        }
    }
}

#[test]
fn a_dependent_row_keeps_a_unit_column_in_the_basis() {
    let a =
        Csc::from_triplets(3, 3, &[(0, 0, 1.0), (1, 0, -1.0), (1, 1, 1.0), (2, 1, -1.0), (2, 2, 1.0), (0, 2, -1.0)]);
    let mut basis =
        Basis::heaviest(&a, &a.transposed(), &[1.0, 1.0, 1.0, 0.0, 0.0, 0.0], &Control::unlimited()).unwrap();
    assert_eq!(basis.columns.iter().filter(|&&j| j >= 3).count(), 1);
    basis.columns = vec![0, 1, 2];
    basis.refactor(&a, &Control::unlimited()).unwrap();
    assert_eq!((basis.repairs, basis.columns.iter().filter(|&&j| j >= 3).count()), (1, 1));
}
