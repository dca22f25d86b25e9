//! Any bytes as a model, an option file and a solution. A model that reads must also come back
//! the same from its own writer, and go through a solve.

#![no_main]

use cerne::{Model, Options, Solution};

fn numbers(model: &Model) -> String {
    format!(
        "{:?}",
        (
            model.sense(),
            model.constant(),
            model.costs(),
            model.column_bounds(),
            model.row_bounds(),
            model.matrix(),
            model.quadratic()
        )
    )
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("cerne-fuzz-{}", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let _ = Options::new().read(&path);
    let _ = Solution::read(&path);
    let Ok(model) = Model::read(&path) else { return };
    if model.rows() + model.columns() > 1000 {
        return;
    }
    // The LP format refuses cones, for which MPS may add columns.
    let (as_lp, as_cbf) = (path.with_extension("lp"), path.with_extension("cbf"));
    let has_cones = model.write(&as_lp).is_err();
    assert!(has_cones || numbers(&Model::read(&as_lp).unwrap()) == numbers(&model));
    if model.write(&path).is_ok() {
        assert!(numbers(&Model::read(&path).unwrap()) == numbers(&model) || has_cones);
    }
    if model.write(&as_cbf).is_ok() {
        assert_eq!(Model::read(&as_cbf).unwrap().costs(), model.costs());
    }
    let mut options = Options::new();
    options.set("iteration_limit", 60).unwrap().set("integers", "relax").unwrap().set("crossover", true).unwrap();
    if cerne::solve(&model, &options).is_err() {
        let _ = cerne::solve(&model, options.set("crossover", false).unwrap());
    }
});
