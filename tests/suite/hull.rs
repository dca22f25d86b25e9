//! The theorems of the Von Neumann family, and its uses.

use crate::planted::{Random, Recipe, solves_all, sparse_lp, to_sparse};
use crate::scratch::refused;
use crate::verify::{dot, options, size, times};
use cerne::sprs::CsMat;
use cerne::{HullSolution, InteriorPoint, Options, Status};

const ALGORITHMS: [&str; 5] = ["von_neumann", "weight_reduction", "optimal_pair", "optimal_adjustment", "accelerated"];

/// Unit columns. The last is minus the sum of the others if `feasible`; else all lean one way.
fn columns(seed: u64, feasible: bool) -> CsMat<f64> {
    let random = &mut Random::new(seed);
    let (m, n) = (3 + random.below(25), 10 + random.below(40));
    let entry = |i: usize, random: &mut Random| {
        if i == 0 && !feasible { 0.05 + 0.2 * random.unit() } else { random.unit() - 0.4 }
    };
    let mut dense: Vec<Vec<f64>> = (0..n).map(|_| (0..m).map(|i| entry(i, random)).collect()).collect();
    if feasible {
        dense.push((0..m).map(|i| -dense.iter().map(|column| column[i]).sum::<f64>()).collect());
    }
    to_sparse(m, dense.len(), |i, j| dense[j][i] / dot(&dense[j], &dense[j]).sqrt())
}

fn run(p: &CsMat<f64>, start: Option<&[f64]>, algorithm: &str, coordinates: usize, iterations: usize) -> HullSolution {
    let mut options = options(&[("algorithm", algorithm)]);
    options.set("coordinates", coordinates).unwrap().set("iteration_limit", iterations).unwrap();
    cerne::solve_hull(p.view(), start, &options).unwrap()
}

#[test]
fn a_step_is_never_worse_than_von_neumanns_nor_than_one_with_fewer_coordinates() {
    for seed in 0..200 {
        let p = columns(seed, true);
        let start = run(&p, None, ALGORITHMS[seed as usize % 3], 2, seed as usize % 9).weights;
        let after =
            |algorithm, coordinates| *run(&p, Some(&start), algorithm, coordinates, 1).residuals.last().unwrap();
        let mut chain = vec![after("von_neumann", 1), after("weight_reduction", 2), after("optimal_pair", 2)];
        chain.extend([2, 3, 4, 7, 12, 20].map(|coordinates| after("optimal_adjustment", coordinates)));
        assert!(chain.windows(2).all(|pair| pair[1] <= pair[0] + 1e-7), "seed {seed}: {chain:?}");
        assert!((after("optimal_adjustment", 1) - chain[0]).abs() < 1e-9 || after("optimal_adjustment", 1) < chain[0]);
    }
}

#[test]
fn on_feasible_problems_the_residual_falls_like_one_over_root_k() {
    for (seed, algorithm) in (0..40).flat_map(|seed| ALGORITHMS.map(|algorithm| (seed, algorithm))) {
        let p = columns(seed, true);
        let HullSolution { status, weights, residuals, .. } = run(&p, None, algorithm, 6, 300);
        assert_ne!(status, Status::Infeasible);
        assert!(residuals.iter().enumerate().skip(1).all(|(k, &residual)| residual <= 1.0 / (k as f64).sqrt()));
        let b = times(p.view(), &weights);
        assert!((dot(&b, &b).sqrt() - residuals[residuals.len() - 1]).abs() < 1e-10, "{algorithm}, seed {seed}");
        assert!(weights.iter().all(|&weight| weight >= 0.0) && (weights.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_accelerated_steps_solve_what_von_neumanns_only_approach() {
    let reached = |algorithm| {
        (0..40).filter(|&seed| run(&columns(seed, true), None, algorithm, 1, 1000).status == Status::Optimal).count()
    };
    assert!(reached("accelerated") >= 38 && reached("von_neumann") <= 20, "{:?}", ALGORITHMS.map(reached));
}

#[test]
fn every_infeasibility_vector_separates() {
    for (seed, algorithm) in (0..40).flat_map(|seed| ALGORITHMS.map(|algorithm| (seed, algorithm))) {
        let p = columns(seed, false);
        let solution = run(&p, None, algorithm, 6, 100_000);
        assert_eq!(solution.status, Status::Infeasible, "{algorithm}, seed {seed}");
        assert!(times(p.transpose_view(), &solution.separator.unwrap()).iter().all(|&product| product > 0.0));
    }
}

#[test]
fn weights_are_for_the_callers_own_columns_and_a_zero_column_is_a_solution() {
    let solve =
        |values: [f64; 3]| cerne::solve_hull(to_sparse(1, 3, |_, j| values[j]).view(), None, &Options::new()).unwrap();
    let solution = solve([300.0, -1.0, -1e-3]);
    assert!(solution.status == Status::Optimal && dot(&solution.weights, &[300.0, -1.0, -1e-3]).abs() < 1e-9);
    assert_eq!(solve([1.0, 0.0, 2.0]).weights, [0.0, 1.0, 0.0]);
}

#[test]
fn bad_starts_and_coordinates_are_refused() {
    let p = to_sparse(1, 2, |_, j| j as f64 - 0.5);
    refused(cerne::solve_hull(p.view(), Some(&[0.5, 0.6]), &Options::new()), &["off the simplex", "1.1"]);
    refused(cerne::solve_hull(p.view(), Some(&[1.5, -0.5]), &Options::new()), &["off the simplex", "weight 1"]);
    refused(cerne::solve_hull(to_sparse(2, 0, |_, _| 0.0).view(), None, &Options::new()), &["at least one column"]);
    refused(Options::new().set("coordinates", 0), &["coordinates", "from 1"]);
    assert_eq!(run(&p, Some(&[0.9, 0.1]), "optimal_adjustment", 500, 5).status, Status::Optimal);
}

#[test]
fn on_an_lp_the_residual_falls_and_tau_keeps_its_reserve() {
    for seed in 0..40 {
        let model = crate::planted::plant(seed, Recipe::LP).model;
        let solution =
            cerne::von_neumann(&model, &options(&[("coordinates", "20"), ("iteration_limit", "100")])).unwrap();
        assert!(solution.residuals.is_sorted_by(|a, b| a >= b) && solution.residuals.len() > 1);
        assert!(solution.tau.unwrap() >= 0.5 / solution.weights.len() as f64);
    }
}

#[test]
fn another_codes_iterate_comes_back_better_and_interior() {
    let model = sparse_lp(1, 20, 3);
    let (a, b, c) = (model.matrix(), model.row_bounds().0, model.costs());
    let errors = |x: &[f64], y: &[f64], z: &[f64]| {
        let primal: Vec<f64> = times(a.view(), x).iter().zip(b).map(|(ax, b)| ax - b).collect();
        let dual: Vec<f64> =
            times(a.transpose_view(), y).iter().enumerate().map(|(j, aty)| aty + z[j] - c[j]).collect();
        [dot(&primal, &primal).sqrt(), dot(&dual, &dual).sqrt(), dot(x, z)]
    };
    let (mut x, mut y, mut z) = (vec![30.0; 60], vec![0.0; 20], vec![30.0; 60]);
    let before = errors(&x, &y, &z);
    let improve = |x: &mut [f64], y: &mut [f64], z: &mut [f64]| {
        cerne::improve_iterate(&model, &Options::new(), InteriorPoint { x, s: &mut [0.0; 60], y, z, w: &mut [0.0; 60] })
    };
    assert_eq!(improve(&mut x, &mut y, &mut z), Ok(true));
    let ratios: f64 = errors(&x, &y, &z).iter().zip(before).map(|(after, before)| after / before).sum();
    assert!(ratios < 2.9 && x.iter().chain(&z).all(|&value| value > 0.0) && size(&y).is_finite(), "{ratios}");

    x[4] = 0.0;
    refused(improve(&mut x, &mut y, &mut z), &["not interior", "entry 4 of x"]);
}

#[test]
fn the_steps_inside_the_method_lose_no_model() {
    solves_all(0..100, |_| Recipe::LP, &[("von_neumann", "all")]);
    solves_all(0..50, |_| Recipe::LP, &[("von_neumann", "all"), ("linear_solver", "pcg"), ("phase_rule", "velazco")]);
    let steps = |uses| {
        cerne::solve(&sparse_lp(1, 40, 3), &options(&[("von_neumann", uses)]))
            .unwrap()
            .statistics
            .von_neumann_iterations
    };
    assert!(steps("start") > 0 && steps("off") == 0);
}
