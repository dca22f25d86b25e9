//! The least relaxation of an infeasible model.

use crate::draft::{Draft, pick};
use crate::planted::{Random, Recipe, plant};
use crate::scratch::{read, refused};
use crate::verify::{close, options, proved};
use cerne::{Model, Status, Weights, relax};

type Terms = Vec<(usize, f64)>;

const INFINITY: f64 = f64::INFINITY;

/// Each finite bound as (entries, bound, weight), turned so that it is a lower one.
fn sides(model: &Model, weights: &Weights) -> Vec<(Terms, f64, f64)> {
    let ((lower, upper), (least, most)) = (model.column_bounds(), model.row_bounds());
    let of_column =
        |j: usize| [(vec![(j, 1.0)], lower[j], weights.lower[j]), (vec![(j, -1.0)], -upper[j], weights.upper[j])];
    let of_row = |i: usize| {
        let row = model.row(i).unwrap();
        [
            (row.clone(), least[i], weights.rows[i]),
            (row.iter().map(|&(j, a)| (j, -a)).collect(), -most[i], weights.rows[i]),
        ]
    };
    let all = (0..model.columns()).flat_map(of_column).chain((0..model.rows()).flat_map(of_row));
    all.filter(|side| side.1.is_finite()).collect()
}

#[test]
fn it_is_feasible_and_as_small_as_an_explicit_elastic_lp_says() {
    let mut found = 0;
    for seed in 0..150 {
        let model =
            plant(seed, Recipe { status: Status::Infeasible, spread: seed as i32 % 3, ..Recipe::mixed(seed) }).model;
        let (random, mut weights, mut elastic) = (&mut Random::new(seed), Weights::ones(&model), Draft::default());
        let choices = [&[1.0][..], &[0.0, 0.5, 3.0, 1e3], &[1.0, 7.0, INFINITY, INFINITY]][seed as usize / 3 % 3];
        for list in [&mut weights.rows, &mut weights.lower, &mut weights.upper] {
            list.fill_with(|| pick(random, choices));
        }
        (0..model.columns()).for_each(|_| _ = elastic.column(0.0, -INFINITY, INFINITY));
        for (entries, bound, weight) in sides(&model, &weights) {
            let slack = weight.is_finite().then(|| (elastic.column(weight, 0.0, INFINITY), 1.0));
            elastic.row(bound, entries.into_iter().chain(slack), INFINITY);
        }
        let relaxation = relax(&model, &options(&[]), &weights).unwrap();
        let least = proved(&elastic.model(), relaxation.status, &[]);
        if relaxation.status == Status::Optimal {
            let moves = sides(&model, &weights).into_iter().zip(sides(&relaxation.model, &weights));
            let costs = moves.filter(|(old, new)| old.1 != new.1).map(|(old, new)| old.2 * (old.1 - new.1).abs());
            assert!(close(costs.sum(), least.objective) && close(relaxation.total, least.objective), "seed {seed}");
            let status = cerne::solve(&relaxation.model, &options(&[])).unwrap().status;
            assert!(matches!(status, Status::Optimal | Status::Unbounded), "seed {seed}: {status}");
            found += 1;
        }
    }
    assert!((100..150).contains(&found), "{found}");
}

#[test]
fn crossed_bounds_are_relaxed_and_a_feasible_model_stays() {
    let mut model = read("Maximize\n x\nSubject To\n r: x + y >= 1\nBounds\n x <= 4\nEnd\n").unwrap();
    let mut weights = Weights::ones(&model);
    let same = relax(&model, &options(&[("cutoff", "-1")]), &weights).unwrap();
    assert_eq!((same.status, same.total, same.model.row_bounds()), (Status::Optimal, 0.0, model.row_bounds()));
    model.set_column_bounds(0, 6.0, 4.0).and_then(|()| model.set_row_bounds(0, 9.0, 8.0)).unwrap();
    weights.lower[0] = 5.0;
    let moved = relax(&model, &options(&[]), &weights).unwrap();
    assert_eq!((moved.total, moved.model.column_bounds().1[0]), (3.0, 6.0));
    weights.rows[0] = -1.0;
    refused(relax(&model, &options(&[]), &weights), &["row weight 0"]);
}

#[test]
fn a_bound_that_moves_for_free_goes_no_further_than_it_must() {
    for (need, moved) in [(3.0, 3.0), (5.0, 4.0)] {
        let model =
            read(format!("Minimize\n x\nSubject To\n r: x + y = {need}\nBounds\n x <= 2\n y <= 2\nEnd\n")).unwrap();
        let mut weights = Weights::ones(&model);
        weights.rows[0] = 0.0;
        let least = relax(&model, &options(&[]), &weights).unwrap();
        assert_eq!((least.total, least.model.row_bounds()), (0.0, (&[moved][..], &[need][..])));
    }
}

#[test]
fn the_crossed_bounds_of_a_row_come_to_meet_exactly() {
    let mut model = read("Minimize\n x\nSubject To\n r: 49 x >= 1\nBounds\n x free\nEnd\n").unwrap();
    model.set_row_bounds(0, 1.0, -1.0).unwrap();
    let least = relax(&model, &options(&[]), &Weights::ones(&model)).unwrap();
    assert_eq!(cerne::solve(&least.model, &options(&[])).unwrap().status, Status::Optimal);
}
