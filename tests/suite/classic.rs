//! The classic methods reach the same answers, or say that they did not.

use crate::planted::{Recipe, judge, sparse_lp};
use crate::verify::{close, options, proof, vertex};
use cerne::{Options, Status};

const METHODS: [&str; 7] =
    ["primal_dual", "primal_affine", "dual_affine", "short_step", "long_step", "modified_long_step", "karmarkar"];

#[test]
fn every_method_solves_a_regular_lp_on_every_linear_solver() {
    let model = sparse_lp(1, 12, 3);
    let optimum = cerne::solve(&model, &Options::new()).unwrap().objective;
    for (method, solver) in
        METHODS.into_iter().flat_map(|method| ["auto", "augmented", "qr", "pcg"].map(|solver| (method, solver)))
    {
        let solution = cerne::solve(&model, &options(&[("method", method), ("linear_solver", solver)])).unwrap();
        if method != "karmarkar" || matches!(solver, "auto" | "qr") || solution.status.is_answer() {
            assert_eq!(proof(&model, &solution), Ok(()), "{method} on {solver}");
            assert!(close(solution.objective, optimum));
            assert_eq!(vertex(&model, &solution).is_ok(), method == "karmarkar");
        }
    }
}

#[test]
fn on_degenerate_lps_with_bounds_no_method_is_wrong_and_each_solves_most() {
    for method in METHODS {
        let recipe = |seed: u64| Recipe {
            status: [Status::Optimal, Status::Optimal, Status::Infeasible, Status::Unbounded][seed as usize % 4],
            size: 12,
            ..Recipe::LP
        };
        let is_solved = |&seed: &u64| {
            judge(seed, recipe(seed), &[("method", method)])
                .unwrap_or_else(|fault| panic!("{method}, seed {seed}: {fault}"))
        };
        let solved = (0..60).filter(is_solved).count();
        assert!(solved >= 54, "{method} solved {solved} of 60");
    }
}

#[test]
fn rank_one_updates_replace_factorizations_and_keep_the_answer() {
    let model = sparse_lp(2, 150, 6);
    for method in ["primal_affine", "dual_affine"] {
        let [plain, updated] = ["off", "on"].map(|updates| {
            cerne::solve(&model, &options(&[("method", method), ("rank_one_updates", updates)])).unwrap()
        });
        assert_eq!(proof(&model, &updated), Ok(()), "{method}");
        assert!(close(plain.objective, updated.objective));
        let flops_each = |run: &cerne::Solution| run.statistics.factor_flops / run.statistics.iterations as f64;
        assert!(flops_each(&updated) < 0.99 * flops_each(&plain), "{method}");
    }
}
