//! The files that must keep step with the source: the header, the page of options, the Fortran
//! module and the record of the ABI. `make generate` rewrites the first two.

use crate::scratch::{project, project_text};
use cerne::Options;

const HEADER: &str = include_str!(concat!(env!("OUT_DIR"), "/cerne.h"));

fn keep_current(path: &str, contents: &str) {
    if std::env::var_os("CERNE_REGENERATE").is_some() {
        std::fs::write(project(path), contents).unwrap();
    }
    assert!(project_text(path) == contents, "{path} is stale: run `make generate`");
}

/// The header's constants, callback types and functions, a line each and without parameter names.
fn declarations() -> Vec<String> {
    let is_code = |line: &&str| !line.starts_with([' ', '/']) || line.starts_with("  ");
    let (defines, rest): (Vec<&str>, Vec<&str>) =
        HEADER.lines().filter(is_code).partition(|line| line.starts_with(['#', '}']) || line.starts_with("extern"));
    let unnamed = |statement: &str| {
        let (head, parameters) = statement.trim_end_matches(')').rsplit_once('(')?;
        let kind = |parameter: &str| {
            parameter
                .trim()
                .rfind([' ', '*'])
                .map_or(parameter.trim(), |end| parameter.trim()[..=end].trim())
                .to_string()
        };
        Some(
            format!("{}({})", head.trim(), parameters.split(',').map(kind).collect::<Vec<_>>().join(", "))
                .replace("struct ", ""),
        )
    };
    let constants = defines
        .iter()
        .filter_map(|line| line.strip_prefix("#define "))
        .filter(|line| line.contains(' '))
        .map(String::from);
    constants.chain(rest.join(" ").split(';').filter_map(unnamed)).collect()
}

fn functions() -> Vec<String> {
    let name = |line: &String| line.split('(').next().and_then(|head| head.rsplit([' ', '*']).next()).map(String::from);
    declarations().iter().filter(|line| line.contains('(') && !line.starts_with("typedef")).filter_map(name).collect()
}

#[test]
fn the_header_is_current_and_documents_every_function() {
    keep_current("include/cerne.h", HEADER);
    for function in functions() {
        let before = &HEADER[..HEADER
            .lines()
            .find(|line| !line.starts_with(' ') && line.contains(&format!("{function}(")))
            .unwrap()
            .as_ptr() as usize
            - HEADER.as_ptr() as usize];
        assert!(before.ends_with("*/\n"), "{function} has no comment");
    }
}

#[test]
fn the_page_of_options_is_current() {
    let row = |option: &cerne::OptionInfo| {
        format!("| `{}` | {} | {} | {} |\n", option.name, option.default, option.values, option.help)
    };
    let (page, table) = (project_text("docs/options.md"), Options::list().iter().map(row).collect::<String>());
    let heading = "| option | default | values | meaning |\n|---|---|---|---|\n";
    keep_current("docs/options.md", &format!("{}{heading}{table}", page.split(heading).next().unwrap()));
}

#[test]
fn the_abi_only_grows() {
    let (record, now) = (project_text("tests/abi.txt"), declarations());
    let recorded: Vec<&str> = record.lines().filter(|line| !line.starts_with('#')).collect();
    let lost: Vec<_> = recorded.iter().filter(|line| !now.contains(&line.to_string())).collect();
    assert!(lost.is_empty(), "released parts of the ABI have changed or gone: {lost:#?}");
    let new: Vec<&str> = now.iter().map(String::as_str).filter(|line| !recorded.contains(line)).collect();
    assert!(new.is_empty(), "add these to tests/abi.txt:\n{}", new.join("\n"));
}

#[test]
fn the_fortran_module_covers_the_whole_interface() {
    let module = project_text("include/cerne.f90");
    let public: Vec<&str> = module
        .lines()
        .filter_map(|line| line.trim().strip_prefix("public :: "))
        .flat_map(|names| names.split(", "))
        .collect();
    assert!(functions().len() > 70);
    for function in functions() {
        assert!(
            module.contains(&format!("name='{function}'")) && public.contains(&function.as_str()),
            "{function} is missing"
        );
    }
    for (name, value) in
        declarations().iter().filter(|line| line.starts_with("CERNE_")).filter_map(|line| line.split_once(' '))
    {
        let declared =
            |line: &str| line.trim_end_matches("_c_double").ends_with(&format!("public :: {name} = {value}"));
        assert!(module.lines().any(declared), "{name} is missing, or is not {value}");
    }
}

#[test]
fn the_test_of_misuse_calls_every_function() {
    let test = project_text("tests/c/misuse.c");
    functions().iter().for_each(|function| {
        assert!(test.contains(&format!("{function}(")), "tests/c/misuse.c never calls {function}")
    });
}
