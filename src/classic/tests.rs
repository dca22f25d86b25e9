//! Each method takes its own steps, as its theory says.

use super::barrier::{Barrier, CENTRED};
use super::karmarkar::Projective;
use crate::check::Criteria;
use crate::linalg::{AnalysisCache, Control};
use crate::model::{Options, Problem, Progress};
use crate::newton::Priority;
use crate::prepare::{Iterate, LargeBounds, StandardForm};
use crate::run::{End, Goal, Run, Setting, TerminationCheck, Verdict};
use crate::von_neumann::Embedding;
use std::sync::{Arc, Mutex};

struct Plain<'a>(&'a Criteria<'a>, &'a StandardForm);

impl TerminationCheck for Plain<'_> {
    fn test(&mut self, iterate: &Iterate) -> Verdict {
        let candidate = self.0.candidate(self.1.recover(self.0.problem, iterate), None, None);
        candidate.passes().into()
    }
}

/// Runs `test` on a random LP with an interior and some upper bounds, and returns what it observed.
fn with_run(seed: u64, test: impl FnOnce(&mut Run)) -> Vec<Progress> {
    let (a, mut problem) = (crate::linalg::tests::random_matrix(seed, 10), Problem::default());
    a.times(&[1.0; 30]).into_iter().for_each(|side| problem.push_row((side, side)));
    (0..30).for_each(|j| {
        problem.push_column((j % 5) as f64 + 0.5, (0.0, if j % 4 == 0 { 2.0 } else { f64::INFINITY }), a.column(j))
    });
    let (form, control, mut options, seen) = (
        StandardForm::new(&problem, None, true, 1.0, LargeBounds::AsRows),
        Control::unlimited(),
        Options::new(),
        Arc::new(Mutex::new(Vec::new())),
    );
    let log = seen.clone();
    options.on_progress(move |progress| {
        log.lock().unwrap().push(progress.clone());
        std::ops::ControlFlow::Continue(())
    });
    let began = std::time::Instant::now();
    let setting = Setting {
        is_self_dual: false,
        options: &options,
        control: &control,
        began,
        sign: 1.0,
        iterations_before: 0,
        iteration_limit: 5000,
        goal: Goal::Optimum,
        criteria: &Criteria::new(&problem, &options),
        tested_from: 1e-8,
    };
    let system = crate::newton::choose(
        crate::run::matrices(&form),
        &options,
        &AnalysisCache::default(),
        None,
        Priority::Accuracy,
        &control,
    )
    .unwrap();
    let mut check = Plain(setting.criteria, &form);
    let mut run = Run::new(&form, setting, system, &mut check);
    run.watch.patience = 100;
    test(&mut run);
    seen.lock().unwrap().clone()
}

#[test]
fn karmarkars_potential_falls_by_its_bound() {
    for seed in 0..5 {
        with_run(seed, |run| {
            let mut projective = Projective::new(run, &Embedding::new(run.form)).unwrap();
            while projective.v[projective.v.len() - 1] > 1e-7 {
                let before = projective.potential();
                projective.step(run).unwrap();
                assert!(before - projective.potential() >= 1.0 - std::f64::consts::LN_2);
                assert!((projective.v.iter().sum::<f64>() / projective.v.len() as f64 - 1.0).abs() < 1e-12);
            }
        });
    }
}

#[test]
fn short_steps_stay_within_their_proximity() {
    with_run(1, |run| {
        let (mut barrier, mut proximities) = (Barrier::start(run).unwrap(), Vec::new());
        let end = loop {
            match super::short_step::step(run, &mut barrier) {
                Ok(proximity) => proximities.push(proximity),
                Err(end) => break end,
            }
        };
        let on_path = &proximities[proximities.iter().position(|&proximity| proximity <= CENTRED).unwrap()..];
        assert!(end == End::Accepted && on_path.len() > 500);
        assert!(on_path.iter().all(|&proximity| proximity <= CENTRED && proximity > 0.99 * CENTRED));
    });
}

#[test]
fn each_affine_method_keeps_its_own_side_feasible_and_improves_it() {
    for seed in 0..5 {
        for (method, sign) in [(super::primal_affine as fn(&mut Run) -> _, -1.0), (super::dual_affine, 1.0)] {
            let seen = with_run(seed, |run| assert_eq!(method(run), Err(End::Accepted)));
            let own = |progress: &Progress| {
                if sign > 0.0 {
                    (progress.dual_residual, progress.dual_objective)
                } else {
                    (progress.primal_residual, progress.objective)
                }
            };
            let feasible = &seen[seen.iter().position(|progress| own(progress).0 < 1e-12).unwrap()..];
            assert!(feasible.len() > 6 && feasible.iter().all(|progress| own(progress).0 < 1e-9), "{sign}");
            assert!(feasible.windows(2).all(|pair| sign * (own(&pair[1]).1 - own(&pair[0]).1) > 0.0), "{sign}");
        }
    }
}
