//! The files that must keep step with the source: the header, the Fortran module, the page of options,
//! the reference and the record of the ABI. `make generate` rewrites all but the last.

mod fortran;
mod header;
mod reference;

use crate::scratch::{project, project_text};
use cerne::Options;

fn keep_current(path: &str, contents: &str) {
    if std::env::var_os("CERNE_REGENERATE").is_some() {
        std::fs::write(project(path), contents).unwrap();
    }
    assert!(project_text(path) == contents, "{path} is stale: run `make generate`");
}

/// The header's constants, callback types and functions, a line each and without parameter names.
fn declarations() -> Vec<String> {
    let lasting = header::constants().filter(|(name, _)| !name.starts_with("CERNE_VERSION_"));
    let unnamed = |(head, parameters): (String, Vec<header::Typed>)| {
        format!("{head}({})", parameters.into_iter().map(|parameter| parameter.kind).collect::<Vec<_>>().join(", "))
    };
    lasting
        .map(|(name, value)| format!("{name} {value}"))
        .chain(header::prototypes().into_iter().map(unnamed))
        .collect()
}

fn functions() -> Vec<String> {
    header::functions().into_iter().map(|function| function.head.name).collect()
}

#[test]
fn the_header_is_current_and_documents_every_function() {
    keep_current("include/cerne.h", header::TEXT);
    let lines: Vec<&str> = header::TEXT.lines().collect();
    assert!(functions().len() > 70);
    for function in functions() {
        let place = lines.iter().position(|line| !line.starts_with(' ') && line.contains(&format!("{function}(")));
        assert!(lines[place.unwrap() - 1].ends_with("*/"), "{function} has no comment");
    }
}

#[test]
fn the_header_has_the_version_of_the_package() {
    let parts = header::constants().filter(|(name, _)| name.starts_with("CERNE_VERSION_"));
    assert_eq!(parts.map(|(_, value)| value).collect::<Vec<_>>().join("."), env!("CARGO_PKG_VERSION"));
}

#[test]
fn the_fortran_module_is_current() {
    keep_current("include/cerne.f90", &fortran::module(&project_text("packaging/cerne.in.f90")));
}

#[test]
fn the_page_of_options_is_current() {
    let row = |option: &cerne::OptionInfo| {
        format!("| `{}` | {} | {} | {} |\n", option.name, option.default, option.values, option.help)
    };
    let table = |group: &[cerne::OptionInfo]| {
        let rows: String = group.iter().map(row).collect();
        format!("\n## {}\n\n| option | default | values | meaning |\n|---|---|---|---|\n{rows}", group[0].group)
    };
    let tables: String = Options::list().chunk_by(|a, b| a.group == b.group).map(table).collect();
    keep_current(
        "docs/options.md",
        &format!("{}{tables}", project_text("docs/options.md").split("\n## ").next().unwrap()),
    );
}

#[test]
fn the_reference_is_current() {
    let module = fortran::module(&project_text("packaging/cerne.in.f90"));
    keep_current("docs/reference.md", &reference::page(&module));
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
fn the_test_of_misuse_calls_every_function() {
    let test = project_text("tests/c/misuse.c");
    functions().iter().for_each(|function| {
        assert!(test.contains(&format!("{function}(")), "tests/c/misuse.c never calls {function}")
    });
}
