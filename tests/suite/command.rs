//! The `cerne` command.

use crate::scratch::{Scratch, project};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

fn cerne() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cerne"));
    command.current_dir(project("examples/models"));
    command
}

/// The exit status, standard output and standard error.
fn run(arguments: &[&str]) -> (i32, String, String) {
    let output = cerne().args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn json_goes_to_standard_output_and_the_log_to_standard_error() {
    let (code, out, log) = run(&["solve", "sawmill.mps", "--json"]);
    let report: Value = serde_json::from_str(&out).unwrap();
    assert!(code == 0 && report["status"] == "optimal" && log.contains("dual objective"));
    assert!(
        ["objective", "iterations", "cg_iterations", "factor_nonzeros", "seconds"]
            .iter()
            .all(|key| report[key].is_number())
    );
    assert_eq!(run(&["solve", "sawmill.mps", "--quiet"]).2, "");
}

#[test]
fn the_exit_status_tells_an_answer_from_a_stop_from_bad_input() {
    assert_eq!(run(&["solve", "blend.qps"]).0, 0);
    assert_eq!(run(&["solve", "sawmill.mps", "--set", "iteration_limit=1"]).0, 1);
    for (arguments, word) in [
        (["solve", "missing.mps", "-q"], "missing.mps"),
        (["solve", "sawmill.mps", "--set=speed=11"], "speed"),
        (["solve", "sawmill.mps", "--threads=0"], "threads"),
        (["convert", "sawmill.mps", "out.mps.bz2"], ".bz2"),
    ] {
        let (code, out, log) = run(&arguments);
        assert!(code == 2 && out.is_empty() && log.contains(word), "{log}");
    }
}

#[test]
fn a_written_solution_starts_the_next_solve() {
    let scratch = Scratch::new();
    let path = scratch.0.join("solution.json");
    let iterations = |flag| {
        serde_json::from_str::<Value>(&run(&["solve", "sawmill.mps", "--json", flag, path.to_str().unwrap()]).1)
            .unwrap()["iterations"]
            .as_u64()
    };
    assert!(iterations("--solution") > iterations("--start"));
}

#[test]
fn von_neumann_reports_its_residuals() {
    let (code, out, _) = run(&["von-neumann", "sawmill.mps", "--json", "--set", "iteration_limit=7"]);
    let report: Value = serde_json::from_str(&out).unwrap();
    assert!(code == 0 && report["residuals"].as_array().unwrap().len() == 8 && report["tau"].as_f64().unwrap() > 0.0);
}

#[test]
#[cfg(unix)]
fn ctrl_c_even_twice_at_once_stops_the_solve_and_reports_the_best_point() {
    // The short-step method needs tens of thousands of iterations here.
    let scratch = Scratch::new();
    crate::planted::sparse_lp(1, 1000, 5).write(scratch.0.join("slow.mps")).unwrap();
    let mut command = cerne();
    command.arg("solve").arg(scratch.0.join("slow.mps")).args(["--set", "method=short_step"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap());
    assert!(log.by_ref().lines().any(|line| line.unwrap().trim_start().starts_with("2 ")));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {0}; kill -INT {0}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    log.read_to_end(&mut Vec::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    let out = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.code() == Some(1) && out.contains("interrupted") && out.contains("best point"), "{out}");
}

#[test]
fn an_infeasible_model_points_to_its_conflict_and_a_basis_makes_the_round_trip() {
    let scratch = Scratch::new();
    let text = "ROWS\n N c\n G need\n L spare\nCOLUMNS\n x c 1 need 1\n y spare 1\nRHS\n b need 5\nBOUNDS\n UP b x 4\nENDATA\n";
    let [model, basis] = [scratch.file("a.mps", text), scratch.0.join("b")].map(|path| path.display().to_string());
    let (code, out, log) = run(&["solve", &model]);
    assert!(code == 0 && out.contains("cerne conflict") && !(out + log.lines().last().unwrap()).contains("objective"));
    let (code, out, _) = run(&["conflict", &model]);
    assert!(code == 0 && out.ends_with("row         need >= 5.0\ncolumn      x <= 4.0\n"), "{out}");
    let report: Value = serde_json::from_str(&run(&["conflict", &model, "--json"]).1).unwrap();
    assert_eq!((&report["columns"][0]["bound"], run(&["conflict", "sawmill.mps"]).0), (&"upper".into(), 2));

    assert_eq!(run(&["solve", "sawmill.mps", "--write-basis", &basis]).0, 0);
    let again: Value =
        serde_json::from_str(&run(&["solve", "sawmill.mps", "--json", "--read-basis", &basis]).1).unwrap();
    assert!(again["status"] == "optimal" && again["iterations"] == 0 && again["simplex_iterations"] == 0);
    let curved = scratch.file("curved.lp", "Minimize\n x + [ x^2 ] / 2\nEnd\n");
    let (code, _, log) = run(&["solve", curved.to_str().unwrap(), "--write-basis", &basis]);
    assert!(code == 2 && log.contains("--write-basis need a linear program"), "{log}");
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let piped = |arguments: &[&str]| {
        let mut child =
            cerne().args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        std::io::Write::write_all(&mut child.stdin.take().unwrap(), b"min\n x\nst\n x <= 7\nend").unwrap();
        String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
    };
    let solution: Value =
        serde_json::from_str(&piped(&["solve", "-", "--maximize", "--json", "--solution", "-"])).unwrap();
    assert_eq!(solution["x"][0], 7.0);
    assert!(piped(&["convert", "-", "-"]).ends_with("ENDATA\n"));
}

#[test]
fn the_log_opens_with_the_ranges_unless_the_solution_cannot_be_written() {
    let (code, _, log) = run(&["solve", "sawmill.mps", "--solution", "no/such/folder.json"]);
    assert!(code == 2 && log.starts_with("error: cannot write no/such"), "{log}");
    let scratch = Scratch::new();
    let model = scratch.file("a.lp", "min\n x\nst\n 1e-6 x + 1e7 y >= 2\nend").display().to_string();
    let log = run(&["solve", &model]).2;
    assert!(
        log.contains("Ranges: matrix 1e-6 to 1e7, costs 1e0 to 1e0") && log.contains("warning: the matrix has"),
        "{log}"
    );
}

#[test]
#[cfg(unix)]
fn standard_output_is_the_callers_own_descriptor() {
    let (ours, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
    let theirs = std::os::fd::OwnedFd::from(theirs);
    assert!(cerne().args(["convert", "sawmill.mps", "-"]).stdout(theirs).status().unwrap().success());
    assert!(std::io::read_to_string(ours).unwrap().ends_with("ENDATA\n"));
}

#[test]
fn a_solution_replaces_neither_its_model_nor_a_folder() {
    let scratch = Scratch::new();
    let path = scratch.file("own.lp", "min\n x\nst\nend");
    let (model, folder) = (path.to_str().unwrap(), format!("{}.new/", path.display()));
    for (solution, words) in [(model, "own file"), (&folder, "directory")] {
        let (code, out, log) = run(&["solve", model, "--solution", solution]);
        assert!(code == 2 && out.is_empty() && log.contains(words), "{log}");
    }
}

#[test]
#[cfg(unix)]
fn sigterm_stops_a_solve_as_ctrl_c_does() {
    use std::io::BufRead;
    let scratch = Scratch::new();
    let chain: String = (0..20_000).map(|k| format!(" x{k} + 2 x{} >= {}\n", k + 1, k % 7)).collect();
    let model = scratch.file("long.lp", format!("min\n x0 + x9\nst\n{chain}end"));
    let arguments = ["solve", model.to_str().unwrap(), "--set=method=short_step", "--set=presolve=off"];
    let mut child = cerne().args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
    log.find(|line| line.as_ref().unwrap().starts_with("Model:")).unwrap().unwrap();
    assert!(std::process::Command::new("sh").args(["-c", &format!("kill {}", child.id())]).status().unwrap().success());
    log.for_each(drop);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stdout).contains("interrupted"));
}

#[test]
fn relax_takes_weights_by_name_and_writes_a_feasible_model() {
    let scratch = Scratch::new();
    let model =
        scratch.file("short.lp", "Minimize\n x\nSubject To\n need: x + y >= 9\nBounds\n x <= 4\n y <= 3\nEnd\n");
    let (model, relaxed) = (model.to_str().unwrap(), model.with_file_name("relaxed.mps"));
    let relax = |flags: &[&str]| run(&[&["relax", model, "--quiet"], flags].concat());
    let (code, text, _) =
        relax(&["--row-weight", "inf", "--upper-weight", "x=2", "--output", relaxed.to_str().unwrap()]);
    assert_eq!((code, &text[..]), (0, "status      optimal\ntotal       2.0\ncolumn      y <= 5.0, in place of 3.0\n"));
    assert!(run(&["solve", relaxed.to_str().unwrap()]).1.contains("objective   4.0"));
    assert!(
        relax(&["--upper-weight", "3", "--json"])
            .1
            .contains(r#"{"name":"need","bound":"lower","value":9.0,"relaxed":7.0}"#)
    );
    assert!(relax(&["--row-weight", "inf", "--upper-weight", "inf"]).1.starts_with("status      infeasible"));
    assert_eq!([relax(&["--row-weight", "needs=1"]).0, relax(&["--lower-weight", "-1"]).0], [2, 2]);
}
