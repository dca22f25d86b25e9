//! Changing a model, and solving it again from an earlier point.

use crate::planted::{Random, Recipe, plant, sparse_lp, to_sparse};
use crate::scratch::refused;
use crate::verify::{close, options, proof};
use cerne::{Options, Solution, Status};

#[test]
fn a_warm_start_saves_iterations_and_reuses_the_analysis() {
    let (options, mut totals) = (options(&[("presolve", "off")]), [0, 0]);
    for seed in 0..10 {
        let (mut model, random) = (sparse_lp(seed, 80, 4), &mut Random::new(seed));
        let first = cerne::solve(&model, &options).unwrap();
        (0..model.columns()).for_each(|j| model.set_cost(j, model.costs()[j] * (0.99 + 0.02 * random.unit())).unwrap());
        let (warm, cold) =
            (cerne::solve_from(&model, &options, &first).unwrap(), cerne::solve(&model, &options).unwrap());
        assert!(close(warm.objective, cold.objective) && proof(&model, &warm).is_ok());
        assert!(warm.statistics.reused_analysis && !first.statistics.reused_analysis);
        totals = [totals[0] + warm.statistics.iterations, totals[1] + cold.statistics.iterations];
    }
    assert!(10 * totals[0] <= 7 * totals[1], "{totals:?}");
}

#[test]
fn a_start_from_before_rows_and_columns_were_added_still_serves() {
    let mut model = sparse_lp(1, 30, 3);
    let first = cerne::solve(&model, &Options::new()).unwrap();
    model.add_columns(&[0.5], &[0.0], &[2.0], Some(to_sparse(30, 1, |i, _| (i % 3) as f64).view())).unwrap();
    model.add_rows(&[f64::NEG_INFINITY], &[8.0], Some(to_sparse(1, 91, |_, j| f64::from(j % 9 == 0)).view())).unwrap();
    let warm = cerne::solve_from(&model, &Options::new(), &first).unwrap();
    assert_eq!((warm.status, proof(&model, &warm), warm.statistics.reused_analysis), (Status::Optimal, Ok(()), false));
}

#[test]
fn a_poor_start_never_costs_the_answer() {
    for seed in 0..300 {
        let (recipe, random) = (Recipe::mixed(seed), &mut Random::new(seed));
        let (planted, size) = (plant(seed, recipe), [0.0, 1.0, 1e6, 1e150][seed as usize % 4]);
        let mut noise = |length: usize| (0..length).map(|_| size * (random.unit() - 0.5)).collect();
        let start = Solution::from_point(noise(planted.model.columns()), noise(planted.model.rows()));
        let solution = cerne::solve_from(&planted.model, &Options::new(), &start).unwrap();
        assert_eq!((solution.status, proof(&planted.model, &solution)), (recipe.status, Ok(())), "seed {seed}");
    }
}

#[test]
fn a_start_that_does_not_fit_is_refused() {
    let model = sparse_lp(1, 2, 2);
    refused(
        cerne::solve_from(&model, &Options::new(), &Solution::from_point(vec![0.0; 7], Vec::new())),
        &["length 7", "6"],
    );
    refused(
        cerne::solve_from(&model, &Options::new(), &Solution::from_point(vec![0.0, f64::NAN], Vec::new())),
        &["entry 1", "NaN"],
    );
}
