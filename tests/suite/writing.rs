//! What Cerne writes, it reads back whole; and what earlier releases wrote still opens.

use crate::planted::{Recipe, plant, to_sparse};
use crate::scratch::{Scratch, project, refused};
use crate::verify::options;
use cerne::{BasisStatus, Model, Options, Sense, Solution, Status};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Everything that a model holds. Debug prints each double with all its digits.
fn contents(model: &Model) -> String {
    let names = (0..model.columns()).map(|j| model.column_name(j)).chain((0..model.rows()).map(|i| model.row_name(i)));
    let numbers = (
        model.sense(),
        model.constant(),
        model.costs(),
        model.column_bounds(),
        model.row_bounds(),
        model.matrix(),
        model.quadratic(),
    );
    format!("{numbers:?} {:?}", names.collect::<Vec<_>>())
}

#[test]
fn any_numbers_and_any_names_come_back_bit_for_bit() {
    let number = || {
        prop_oneof![
            Just(0.0),
            -1.0..1.0,
            (-1.0..1.0, -300..20).prop_map(|(digits, power): (f64, i32)| 0.99 * digits * 10f64.powi(power)),
            -9e19..9e19
        ]
    };
    let bounds = || {
        (number(), number(), 0..6).prop_map(|(a, b, kind): (f64, f64, i32)| {
            [(a.min(b), a.max(b)), (a.min(b), a.max(b)), (a, a), (a, 1e30), (-1e30, b), (-1e30, 1e30)][kind as usize]
        })
    };
    let name = || {
        prop_oneof![
            ".{0,6}",
            "[ %$*'~\t\n\"A2]{0,4}",
            "RHS|COST|C1|R1|'MARKER'|ENDATA|BOUND|RANGE|1|nan|end|st|free|Inf|e1|gen|subject"
        ]
    };
    let line = || (bounds(), number(), name());
    let models = (
        prop::collection::vec(line(), 0..5),
        prop::collection::vec(line(), 0..5),
        prop::collection::vec(number(), 32),
        any::<bool>(),
    );
    let scratch = Scratch::new();
    let config = Config { cases: 1000, failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha)).run(
        &models,
        |(rows, columns, values, maximize)| {
            let mut model = Model::new();
            for (i, ((lower, upper), constant, name)) in rows.iter().enumerate() {
                model
                    .add_rows(&[*lower], &[*upper], None)
                    .and_then(|()| model.set_row_name(i, name))
                    .and_then(|()| model.set_constant(*constant))?;
            }
            for (j, ((lower, upper), cost, name)) in columns.iter().enumerate() {
                model
                    .add_columns(&[*cost], &[*lower], &[*upper], None)
                    .and_then(|()| model.set_column_name(j, name))?;
            }
            model.set_matrix(to_sparse(rows.len(), columns.len(), |i, j| values[4 * i + j]).view())?;
            model.set_quadratic(
                to_sparse(columns.len(), columns.len(), |i, j| if i <= j { values[16 + 4 * i + j] } else { 0.0 })
                    .view(),
            )?;
            model.set_sense(if maximize { Sense::Maximize } else { Sense::Minimize });
            for name in if maximize { ["model.mps.gz", "model.LP"] } else { ["model.mps", "model.lp.gz"] } {
                model.write(scratch.0.join(name))?;
                prop_assert_eq!(contents(&Model::read(scratch.0.join(name))?), contents(&model), "{}", name);
            }
            Ok(())
        },
    );
    outcome.unwrap();
}

#[test]
fn solutions_come_back_whole_from_json() {
    let scratch = Scratch::new();
    for (seed, status) in (0..).zip([Status::Optimal, Status::Infeasible, Status::Unbounded]) {
        let model = plant(seed, Recipe { status, ..Recipe::LP }).model;
        let solution = cerne::solve(&model, &options(&[("crossover", "on")])).unwrap();
        solution.write(&model, scratch.0.join("solution.json")).unwrap();
        assert_eq!(Solution::read(scratch.0.join("solution.json")).unwrap(), solution);
    }
    let one_long_line = format!("{{\"x\": {:?}}}", vec![0.125; 300_000]);
    assert_eq!(Solution::read(scratch.file("start.json", one_long_line)).unwrap().x.len(), 300_000);
    refused(Solution::read(scratch.file("new.json", r#"{"format_version": 2, "x": []}"#)), &["format_version is 2"]);
    refused(Solution::read(scratch.file("bad.json", r#"{"x": [1, "two"]}"#)), &["\"x\""]);
}

/// The files in tests/stored were written by the first release, and never change.
#[test]
fn files_of_format_version_1_open_whole() {
    let model = Model::read(project("tests/stored/1/model.mps")).unwrap();
    assert_eq!(
        (model.sense(), model.constant(), model.row_bounds()),
        (Sense::Maximize, 2.5, (&[-0.7][..], &[0.9][..]))
    );
    assert_eq!(
        [model.column_name(0).unwrap(), model.column_name(1).unwrap(), model.row_name(0).unwrap()],
        ["dry logs", "dry logs", "100%"]
    );

    let solution = Solution::read(project("tests/stored/1/solution.json")).unwrap();
    assert_eq!((solution.status, solution.objective, &solution.x), (Status::Optimal, 4.3, &vec![0.9, 0.0]));
    assert_eq!(
        (solution.column_basis, solution.row_duals),
        (Some(vec![BasisStatus::Basic, BasisStatus::Lower]), vec![2.0])
    );

    let (mut options, stored) = (Options::new(), crate::scratch::project_text("tests/stored/1/options.txt"));
    options.read(project("tests/stored/1/options.txt")).unwrap();
    stored
        .lines()
        .filter_map(|line| line.split_once(" = "))
        .for_each(|(name, value)| assert_eq!(options.get(name).unwrap(), value));
}

#[test]
fn a_name_cannot_break_a_line_of_the_table() {
    let (scratch, mut model) = (Scratch::new(), Model::new());
    model
        .add_columns(&[1.0], &[2.0], &[3.0], None)
        .and_then(|()| model.set_column_name(0, "two\nlines\u{1b}[31m"))
        .unwrap();
    cerne::solve(&model, &Options::new()).unwrap().write(&model, scratch.0.join("table")).unwrap();
    let table = std::fs::read_to_string(scratch.0.join("table")).unwrap();
    assert!(
        table.lines().any(|line| line.split_whitespace().eq(["two\\nlines\\u{1b}[31m", "2", "1", "2", "3"])),
        "{table}"
    );
}

#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let (scratch, mut model) = (Scratch::new(), Model::new());
    let path = scratch.file("model.mps", "old");
    model.add_rows(&[2.0], &[1.0], None).unwrap();
    refused(model.write(&path), &["row 0", "cannot express"]);
    refused(Model::new().write(scratch.0.join("missing/model.mps")), &["cannot write", "missing"]);

    // The limit on a file's size stands in for a full disk.
    let script = format!(
        "trap '' XFSZ; ulimit -f 0; exec '{}' convert '{}' '{}'",
        env!("CARGO_BIN_EXE_cerne"),
        project("examples/models/sawmill.mps").display(),
        path.display()
    );
    let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
    assert!(
        output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("cannot write"),
        "{output:?}"
    );
    assert_eq!(
        (std::fs::read_to_string(&path).unwrap().as_str(), std::fs::read_dir(&scratch.0).unwrap().count()),
        ("old", 1)
    );
}

#[test]
fn the_name_of_a_file_gives_its_format_and_the_objective_keeps_its_name() {
    let (scratch, model) = (Scratch::new(), crate::scratch::read("max\n profit: x\nst\n x <= 1\nend").unwrap());
    for (name, expected) in [("a.lp", "Maximize\n profit: + 1.0 x\n"), ("a.mps", " N  profit\n"), ("a", " N  profit\n")]
    {
        model.write(scratch.0.join(name)).unwrap();
        assert!(std::fs::read_to_string(scratch.0.join(name)).unwrap().contains(expected), "{name}");
    }
    // Older releases wrote MPS under any name.
    std::fs::rename(scratch.0.join("a.mps"), scratch.0.join("old.lp")).unwrap();
    assert_eq!(contents(&Model::read(scratch.0.join("old.lp")).unwrap()), contents(&model));
}

#[test]
fn a_start_typed_by_hand_may_write_its_version_as_a_real_but_no_null() {
    let scratch = Scratch::new();
    assert_eq!(Solution::read(scratch.file("a.json", r#"{"format_version": 1.0, "x": [2]}"#)).unwrap().x, [2.0]);
    refused(Solution::read(scratch.file("a.json", r#"{"x": [2, null]}"#)), &["entry 1", "null"]);
}

#[test]
fn written_mps_has_no_name_that_passes_for_a_set_or_a_heading() {
    let (model, scratch) = (crate::scratch::read("max\n name\nst\n RHS: name <= 4\nend").unwrap(), Scratch::new());
    let path = scratch.file("out.mps", "");
    model.write(&path).unwrap();
    let text = std::fs::read_to_string(&path).unwrap();
    assert!(text.contains("RHS_      RHS") && text.contains("%6Eame"), "{text}");
    assert_eq!(contents(&Model::read(&path).unwrap()), contents(&model));
}
