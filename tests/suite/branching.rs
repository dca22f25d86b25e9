//! What a branch-and-bound needs: bases from arrays, changes by lists, a cutoff, dual bounds and the tableau.

use crate::planted::{Random, Recipe, plant, sparse_lp};
use crate::scratch::{Scratch, read, refused};
use crate::verify::{close, dot, options, proved, size, solve_dense};
use cerne::{BasisStatus, Bound, Model, Sense, Solution, Status, Tableau};

const SIMPLEX: (&str, &str) = ("method", "simplex");

fn sign(model: &Model) -> f64 {
    if model.sense() == Sense::Minimize { 1.0 } else { -1.0 }
}

/// An optimal vertex, and the model with the upper bounds of its largest columns halved.
fn branched(seed: u64) -> (Solution, Model) {
    let mut model = sparse_lp(seed, 60, 4);
    let parent = proved(&model, Status::Optimal, &[SIMPLEX]);
    let columns: Vec<usize> = (0..model.columns()).filter(|&j| parent.x[j] > 0.5 * size(&parent.x)).take(3).collect();
    let halves: Vec<f64> = columns.iter().map(|&j| parent.x[j] / 2.0).collect();
    model.set_column_bounds_at(Bound::Upper, &columns, &halves).unwrap();
    (parent, model)
}

#[test]
fn a_basis_from_arrays_needs_no_pivot() {
    let model = sparse_lp(1, 60, 4);
    let vertex = proved(&model, Status::Optimal, &[SIMPLEX]);
    let start = Solution::from_basis(vertex.column_basis.clone().unwrap(), vertex.row_basis.clone().unwrap());
    let again = cerne::solve_from(&model, &options(&[SIMPLEX]), &start).unwrap();
    assert!(again.statistics.simplex_iterations == 0 && close(again.objective, vertex.objective));
    let all_basic = Solution::from_basis(vec![BasisStatus::Basic; model.columns()], Vec::new());
    assert!(close(cerne::solve_from(&model, &options(&[SIMPLEX]), &all_basic).unwrap().objective, vertex.objective));
}

#[test]
fn a_list_changes_one_side_or_nothing() {
    let mut model = read("Minimize\n x + y + z\nSubject To\n r: x + y >= 1\nBounds\n x <= 4\nEnd\n").unwrap();
    model.set_column_bounds_at(Bound::Lower, &[2, 0], &[-1e30, 2.0]).unwrap();
    model
        .set_row_bounds_at(Bound::Upper, &[0], &[7.0])
        .and_then(|()| model.set_costs_at(&[1, 1], &[5.0, 6.0]))
        .unwrap();
    refused(model.set_column_bounds_at(Bound::Upper, &[0, 3], &[9.0, 9.0]), &["column 3"]);
    refused(model.set_row_bounds_at(Bound::Lower, &[0, 0], &[0.0, f64::NAN]), &["NaN"]);
    refused(model.set_costs_at(&[0, 1], &[9.0, 1e20]), &["column 1"]);
    refused(model.set_costs_at(&[0], &[]), &["length"]);
    let (none, costs) = (f64::INFINITY, &[1.0, 6.0, 1.0][..]);
    assert_eq!(model.column_bounds(), (&[2.0, 0.0, -none][..], &[4.0, none, none][..]));
    assert_eq!((model.row_bounds(), model.costs()), ((&[1.0][..], &[7.0][..]), costs));
}

#[test]
fn the_status_is_cutoff_by_every_route_just_when_the_optimum_is_worse() {
    for seed in 0..150 {
        let planted = plant(seed, Recipe { status: Status::Optimal, ..Recipe::mixed(seed) });
        let (model, is_linear) = (&planted.model, planted.model.quadratic().nnz() == 0);
        let routes = [("method", "auto"), SIMPLEX, ("crossover", "on")];
        for (margin, status) in [(-1e-3, Status::Cutoff), (1e-3, Status::Optimal)] {
            let cutoff = planted.objective + sign(model) * margin * (1.0 + planted.objective.abs());
            let route = routes[if is_linear { seed as usize / 3 % 3 } else { 0 }];
            let solution = cerne::solve(model, &options(&[route, ("cutoff", &cutoff.to_string())])).unwrap();
            assert_eq!(solution.status, status, "seed {seed}");
            let excess = sign(model) * (solution.dual_bound - planted.objective);
            assert!(excess <= 1e-6 * (1.0 + planted.objective.abs()), "seed {seed}");
            assert_eq!(sign(model) * (solution.dual_bound - cutoff) > 0.0, status == Status::Cutoff, "seed {seed}");
        }
    }
    let exact = read("Maximize\n 0.1 x + 0.2 y\nSubject To\n x + y <= 2\n y <= 1\nEnd\n").unwrap();
    proved(&exact, Status::Optimal, &[SIMPLEX, ("cutoff", "0.30000000000000004")]);
}

#[test]
fn the_dual_method_stops_early_at_a_cutoff_and_has_a_bound_at_any_limit() {
    let (mut whole, mut until_cutoff) = (0, 0);
    for seed in 0..20 {
        let (parent, model) = branched(seed);
        let solve = |setting| cerne::solve_from(&model, &options(&[SIMPLEX, setting]), &parent).unwrap();
        let child = solve(SIMPLEX);
        let (pivots, slack) = (child.statistics.simplex_iterations, 1e-9 * (1.0 + parent.objective.abs()));
        let limits: Vec<String> = (0..pivots).map(|limit| limit.to_string()).collect();
        let bounds: Vec<f64> = limits.iter().map(|limit| solve(("iteration_limit", limit)).dual_bound).collect();
        let chain = [&[parent.objective][..], &bounds, &[child.dual_bound]].concat();
        assert!(chain.windows(2).all(|pair| sign(&model) * (pair[1] - pair[0]) >= -slack), "seed {seed}: {chain:?}");
        if child.status == Status::Optimal && (child.objective - parent.objective).abs() > 1e-3 {
            let cutoff = (0.7 * parent.objective + 0.3 * child.objective).to_string();
            let stopped = cerne::solve_from(&model, &options(&[SIMPLEX, ("cutoff", &cutoff)]), &parent).unwrap();
            assert_eq!(stopped.status, Status::Cutoff, "seed {seed}");
            (whole, until_cutoff) = (whole + pivots, until_cutoff + stopped.statistics.simplex_iterations);
        }
    }
    assert!(whole > 50 && 2 * until_cutoff < whole, "{until_cutoff} of {whole} pivots");
}

#[test]
fn a_dual_bound_holds_at_a_cold_stop_and_keeps_its_sign_in_a_file() {
    let scratch = Scratch::new();
    for seed in 0..120 {
        let planted = plant(seed, Recipe { spread: 3, ..Recipe::LP });
        let method = ("method", ["simplex", "auto"][seed as usize % 2]);
        let stopped = cerne::solve(&planted.model, &options(&[method, ("iteration_limit", "3")])).unwrap();
        assert!(
            sign(&planted.model) * (stopped.dual_bound - planted.objective) <= 1e-7 * (1.0 + planted.objective.abs())
        );
        assert_eq!(
            Solution::read(scratch.file("stopped.json", stopped.to_json())).unwrap().dual_bound,
            stopped.dual_bound
        );
    }
}

#[test]
fn the_tableau_agrees_with_a_dense_inverse() {
    for seed in 0..100 {
        let model = plant(seed, Recipe { spread: seed as i32 % 4, ..Recipe::LP }).model;
        let (m, n, random) = (model.rows(), model.columns(), &mut Random::new(seed));
        let vertex = proved(&model, Status::Optimal, &[[SIMPLEX, ("crossover", "on")][seed as usize % 2]]);
        let mut tableau = Tableau::new(&model, &vertex).unwrap();
        let entry = |i: usize, k: usize| if k < n { model.coefficient(i, k).unwrap() } else { -f64::from(k - n == i) };
        let (basic, column) = (tableau.basic(), |k: usize| Vec::from_iter((0..m).map(|i| entry(i, k))));
        let transposed: Vec<Vec<f64>> = basic.iter().map(|&k| column(k)).collect();
        let agree =
            |ours: &[f64], dense: &[f64]| ours.iter().zip(dense).all(|(a, b)| (a - b).abs() <= 1e-9 * size(dense));
        let side: Vec<f64> = (0..m).map(|_| random.nonzero(9)).collect();
        let matrix = (0..m).map(|i| basic.iter().map(|&k| entry(i, k)).collect()).collect();
        assert!(agree(&tableau.solve(&side).unwrap(), &solve_dense(matrix, side.clone()).unwrap()), "seed {seed}");
        assert!(agree(&tableau.solve_transposed(&side).unwrap(), &solve_dense(transposed.clone(), side).unwrap()));
        for place in 0..m {
            let inverse =
                solve_dense(transposed.clone(), (0..m).map(|other| f64::from(other == place)).collect()).unwrap();
            let (alpha, beta) = tableau.row(place).unwrap();
            let dense: Vec<f64> = (0..n + m).map(|k| dot(&inverse, &column(k))).collect();
            assert!(agree(&[alpha, beta].concat(), &dense), "seed {seed}");
        }
        refused(tableau.row(m), &["place"]);
    }
}

#[test]
fn a_tableau_needs_a_whole_and_regular_basis() {
    let model = read("Minimize\n x + y\nSubject To\n x + y >= 1\n 2 x + 2 y <= 5\nEnd\n").unwrap();
    let with =
        |rows: BasisStatus| Tableau::new(&model, &Solution::from_basis(vec![BasisStatus::Basic; 2], vec![rows; 2]));
    refused(with(BasisStatus::Lower).map(drop), &["singular"]);
    refused(with(BasisStatus::Basic).map(drop), &["4 basic"]);
    refused(Tableau::new(&model, &proved(&model, Status::Optimal, &[])).map(drop), &["crossover=on"]);
}

#[test]
fn a_cold_solve_that_stops_in_the_presolved_model_has_a_bound() {
    let (mut cover, random) = (crate::draft::Draft::default(), &mut Random::new(1));
    (0..200).for_each(|_| _ = cover.column(1.0, 0.0, f64::INFINITY));
    for _ in 0..100 {
        let members = std::collections::BTreeSet::from_iter((0..6).map(|_| random.below(200)));
        cover.row(1.0, members.into_iter().map(|j| (j, 1.0)), f64::INFINITY);
    }
    let solve = |limit| cerne::solve(&cover.model(), &options(&[SIMPLEX, ("iteration_limit", limit)])).unwrap();
    let (stopped, optimum) = (solve("10"), solve("auto"));
    assert_eq!(stopped.status, Status::IterationLimit);
    assert!(1.0 < stopped.dual_bound && stopped.dual_bound < optimum.objective, "{}", stopped.dual_bound);
}
