//! Each linear solver and preconditioner, named and chosen.

use crate::planted::{Random, Recipe, solves_all, sparse_lp, to_sparse};
use crate::scratch::refused;
use crate::verify::{close, options, proof, proved, solve_dense};
use cerne::{Factorization, Model, Options, Solution, Status};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

#[track_caller]
fn solved(model: &Model, options: &Options) -> Solution {
    let solution = cerne::solve(model, options).unwrap();
    assert_eq!((solution.status, proof(model, &solution)), (Status::Optimal, Ok(())), "{options:?}");
    solution
}

#[test]
fn every_solver_handles_free_columns_dense_columns_and_dependent_rows() {
    for solver in ["cholesky", "augmented", "qr", "pcg"] {
        solves_all(0..150, |_| Recipe::LP, &[("linear_solver", solver), ("presolve", "off")]);
    }
    solves_all(
        0..150,
        |_| Recipe::LP,
        &[("linear_solver", "pcg"), ("preconditioner", "splitting"), ("presolve", "off")],
    );
}

#[test]
fn the_solver_that_is_named_is_the_one_that_runs() {
    let model = sparse_lp(1, 60, 3);
    for solver in ["cholesky", "augmented", "qr", "pcg"] {
        let statistics = solved(&model, &options(&[("linear_solver", solver)])).statistics;
        assert_eq!(statistics.linear_solver, solver);
        assert_eq!(statistics.cg_iterations > 0, solver == "pcg");
        assert_eq!(statistics.factor_flops > 0.0, matches!(solver, "cholesky" | "augmented"));
    }
}

#[test]
fn stronger_preconditioners_take_fewer_iterations() {
    let model = sparse_lp(2, 60, 3);
    let [none, diagonal, controlled, splitting] =
        ["none", "diagonal", "controlled_cholesky", "splitting"].map(|name| {
            let statistics = solved(&model, &options(&[("linear_solver", "pcg"), ("preconditioner", name)])).statistics;
            assert_eq!(statistics.preconditioner, name);
            statistics.cg_iterations
        });
    assert!(none > diagonal && diagonal > controlled.max(splitting), "{none} {diagonal} {controlled} {splitting}");
}

#[test]
fn each_rule_takes_the_hybrid_from_its_first_phase_to_its_second() {
    let model = sparse_lp(3, 400, 4);
    for rule in ["auto", "velazco", "bocanegra"] {
        let (mut options, seen) = (
            options(&[("linear_solver", "pcg"), ("phase_rule", rule), ("eta", "-45")]),
            Arc::new(Mutex::new(Vec::new())),
        );
        let log = seen.clone();
        options.on_progress(move |progress| {
            log.lock().unwrap().push((progress.phase, progress.cg_iterations));
            ControlFlow::Continue(())
        });
        let (solution, seen) = (solved(&model, &options), seen.lock().unwrap());
        assert!(
            seen[0].0 == 1 && seen[seen.len() - 1].0 == 2 && seen.is_sorted_by_key(|entry| entry.0),
            "{rule}: {seen:?}"
        );
        assert_eq!(seen.iter().map(|entry| entry.1).sum::<usize>(), solution.statistics.cg_iterations);
    }
}

#[test]
fn every_ordering_gives_the_same_optimum_and_the_good_ones_less_fill() {
    let model = sparse_lp(4, 500, 2);
    let [auto, degree, dissection, band, natural] =
        ["auto", "minimum_degree", "nested_dissection", "reverse_cuthill_mckee", "natural"]
            .map(|name| solved(&model, &options(&[("linear_solver", "cholesky"), ("ordering", name)])));
    assert!([&degree, &dissection, &band, &natural].iter().all(|other| close(other.objective, auto.objective)));
    let [auto, degree, dissection, band, natural] =
        [auto, degree, dissection, band, natural].map(|solution| solution.statistics.factor_nonzeros);
    assert!(auto.max(degree).max(dissection) < band && band < natural, "{auto} {degree} {dissection} {band} {natural}");
}

#[test]
fn a_dense_column_does_not_fill_the_factor() {
    let mut model = sparse_lp(5, 600, 1);
    model
        .add_columns(
            &[1.0],
            &[0.0],
            &[f64::INFINITY],
            Some(crate::planted::to_sparse(600, 1, |i, _| 1.0 + i as f64).view()),
        )
        .unwrap();
    let [apart, within] = ["on", "off"].map(|dense| {
        solved(&model, &options(&[("linear_solver", "cholesky"), ("presolve", "off"), ("dense_columns", dense)]))
    });
    assert!(apart.statistics.factor_nonzeros < 2000 && within.statistics.factor_nonzeros == 600 * 601 / 2);
    assert!(close(apart.objective, within.objective));
}

#[test]
fn threads_change_no_bit() {
    let model = sparse_lp(6, 2500, 5);
    let [one, two, five] =
        ["1", "2", "5"].map(|threads| solved(&model, &options(&[("linear_solver", "cholesky"), ("threads", threads)])));
    assert!([two, five].iter().all(|other| other.x == one.x && other.row_duals == one.row_duals));
}

/// Gaussian elimination on a dense copy, which can be told to fail.
#[derive(Default)]
struct Dense {
    pattern: Vec<(usize, usize)>,
    matrix: Vec<Vec<f64>>,
    fails_in: &'static str,
    needs_definite: bool,
}

impl Dense {
    fn outcome(&self, call: &str) -> Result<(), String> {
        if self.fails_in == call { Err("the disk is full".into()) } else { Ok(()) }
    }
}

impl Factorization for Dense {
    fn analyse(&mut self, positive: usize, starts: &[usize], rows: &[u32]) -> Result<(), String> {
        let size = starts.len() - 1;
        self.pattern = (0..size).flat_map(|j| (starts[j]..starts[j + 1]).map(move |p| (rows[p] as usize, j))).collect();
        self.matrix = vec![vec![0.0; size]; size];
        assert!(positive == size || !self.needs_definite, "{positive} of {size} pivots are positive");
        self.outcome("analyse")
    }

    fn factor(&mut self, values: &[f64]) -> Result<(), String> {
        self.pattern
            .iter()
            .zip(values)
            .for_each(|(&(i, j), &value)| (self.matrix[i][j], self.matrix[j][i]) = (value, value));
        self.outcome("factor")
    }

    fn solve(&mut self, vector: &mut [f64]) -> Result<(), String> {
        vector.copy_from_slice(&solve_dense(self.matrix.clone(), vector.to_vec()).ok_or("singular")?);
        self.outcome("solve")
    }
}

#[test]
fn the_callers_factorization_runs_inside_the_method() {
    let mut options = options(&[("presolve", "off")]);
    options.set_factorization(Dense::default());
    for seed in 0..40 {
        let planted = crate::planted::plant(seed, Recipe { quadratic: seed % 2 == 0, ..Recipe::LP });
        let solution = solved(&planted.model, &options);
        assert!(
            close(solution.objective, planted.objective)
                && ["custom", "none"].contains(&solution.statistics.linear_solver.as_str())
        );
    }
    for call in ["analyse", "factor", "solve"] {
        options.set_factorization(Dense { fails_in: call, ..Dense::default() });
        refused(cerne::solve(&sparse_lp(7, 10, 3), &options), &[call, "the disk is full"]);
    }
}

/// Long columns make the augmented system the cheapest.
#[test]
fn without_dense_columns_the_callers_matrix_is_definite() {
    let mut options = options(&[("dense_columns", "off"), ("presolve", "off")]);
    options.set_factorization(Dense { needs_definite: true, ..Dense::default() });
    let mut model = Model::new();
    model.add_rows(&[1.0; 200], &[1.0; 200], None).unwrap();
    let a = crate::planted::to_sparse(200, 203, |i, j| {
        if j < 200 { f64::from(i == j) } else { 1.0 + (i % j.min(j - 197)) as f64 }
    });
    model.add_columns(&[1.0; 203], &[0.0; 203], &[9.0; 203], Some(a.view())).unwrap();
    solved(&model, &options);
}

#[test]
fn two_kernels_take_turns_on_one_factorization() {
    let mut options = Options::new();
    options.set_factorization(Dense::default());
    let mut kernels = [2, 3].map(|size| {
        let mut kernel = cerne::Kernel::new(&options);
        kernel.analyse_normal(crate::planted::to_sparse(size, size, |i, j| f64::from(i == j)).view()).unwrap();
        kernel.factor_normal(&vec![size as f64; size]).unwrap();
        (kernel, size)
    });
    for (kernel, size) in &mut kernels {
        let mut x = vec![6.0; *size];
        kernel.solve(&mut x).unwrap();
        assert!(x.iter().all(|&x| close(x, 6.0 / *size as f64)), "{x:?}");
    }
}

#[test]
fn two_solves_at_once_share_one_factorization() {
    let mut options = Options::new();
    options.set_factorization(Dense::default());
    let models = [10, 14].map(|rows| sparse_lp(1, rows, 3));
    let alone = models.each_ref().map(|model| solved(model, &options).x);
    let both = Arc::new(std::sync::Barrier::new(2));
    options.on_progress(move |progress| {
        (progress.iteration < 3).then(|| both.wait());
        ControlFlow::Continue(())
    });
    std::thread::scope(|scope| {
        for (model, alone) in models.iter().zip(alone) {
            let options = options.clone();
            scope.spawn(move || assert_eq!(solved(model, &options).x, alone));
        }
    });
}

#[test]
fn the_hybrid_preconditioner_begins_with_splitting_from_a_near_start() {
    let model = crate::planted::sparse_lp(1, 200, 4);
    let near = cerne::solve(&model, &options(&[("tolerance", "1e-4"), ("presolve", "off")])).unwrap();
    let phase_of_first_step = |start: &cerne::Solution| {
        let (mut options, (sender, phases)) = (options(&[("preconditioner", "hybrid")]), std::sync::mpsc::channel());
        options.on_progress(move |progress| {
            sender.send(progress.phase).unwrap();
            std::ops::ControlFlow::Continue(())
        });
        let solution = cerne::solve_from(&model, &options, start).unwrap();
        assert_eq!(crate::verify::proof(&model, &solution), Ok(()));
        phases.try_iter().nth(1)
    };
    assert_eq!([&cerne::Solution::default(), &near].map(phase_of_first_step), [Some(1), Some(2)]);
}

/// Small dense models take a factor without an ordering. An ordering that is named gives the sparse one.
#[test]
fn a_dense_model_has_the_optimum_that_the_sparse_factor_gives() {
    for seed in 0..60 {
        let (random, mut model) = (&mut Random::new(seed), cerne::Model::new());
        let (n, rank) = (10 + random.below(25), [0, 3, 40][seed as usize % 3]);
        let mut draw = |count: usize| Vec::from_iter((0..count).map(|_| random.unit() - 0.5));
        let (a, root, costs, sides) = (draw(3 * n * n), draw(rank * n), draw(n), draw(3 * n));
        model.add_columns(&costs, &vec![-5.0; n], &vec![f64::INFINITY; n], None).unwrap();
        let (lower, upper): (Vec<f64>, Vec<f64>) =
            (0..3 * n).map(|i| if i < 3 { (0.0, 0.0) } else { (-9.0, sides[i] + 0.6) }).unzip();
        model.add_rows(&lower, &upper, Some(to_sparse(3 * n, n, |i, j| a[i * n + j]).view())).unwrap();
        let q = to_sparse(n, n, |i, j| (0..rank).map(|k| root[k * n + i] * root[k * n + j]).sum());
        model.set_quadratic(q.view()).unwrap();
        let sparse = proved(&model, Status::Optimal, &[("ordering", "minimum_degree")]);
        for tolerance in ["1e-8", "1e-13"] {
            let dense = proved(&model, Status::Optimal, &[("tolerance", tolerance)]);
            assert!(close(dense.objective, sparse.objective), "seed {seed}");
        }
    }
}
