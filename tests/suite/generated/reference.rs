//! The reference page, from the comments and prototypes of the header and the procedures of the Fortran module.

use super::header;

/// Each heading takes the functions whose names begin so, unless a later one does.
const SECTIONS: [(&str, &[&str]); 8] = [
    ("The library", &["cerne_"]),
    ("Models", &["cerne_model_"]),
    ("Options and callbacks", &["cerne_options_", "cerne_progress_"]),
    ("Solving", &["cerne_solve", "cerne_find_conflict", "cerne_model_relax"]),
    ("Solutions", &["cerne_solution_"]),
    ("The tableau", &["cerne_tableau_"]),
    ("The kernel", &["cerne_kernel_"]),
    ("The Von Neumann family", &["cerne_hull_", "cerne_von_neumann", "cerne_improve_iterate"]),
];

/// Each declaration of the header on one line, with the comment before it.
fn declarations() -> Vec<(String, String)> {
    let parse = |item: &str| {
        let (comment, rest) = item.split_once(" */\n").unwrap();
        let code = rest.split("\n\n").next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
        (code.replace("struct ", ""), prose(comment))
    };
    header::TEXT.split("/**\n").skip(1).map(parse).collect()
}

fn prose(comment: &str) -> String {
    let lines = comment.lines().map(|line| line.trim_start_matches([' ', '*']));
    lines.collect::<Vec<_>>().join("\n").replace('*', "\\*").replace('<', "&lt;").replace('[', "\\[")
}

/// Breaks a long declaration after its commas.
fn wrapped(code: &str, continuation: &str) -> String {
    let mut lines = vec![String::new()];
    for part in code.split_inclusive(", ") {
        if lines.last().unwrap().len() + part.len() > 96 {
            let last = lines.last_mut().unwrap();
            *last = format!("{last}{continuation}").trim_end().into();
            lines.push("    ".into());
        }
        lines.last_mut().unwrap().push_str(part);
    }
    lines.join("\n")
}

/// The first statement of a procedure and those that declare its arguments; for a generic name, of each procedure.
fn fortran(statements: &[&str], name: &str) -> String {
    if let Some(at) = statements.iter().position(|line| *line == format!("interface {name}")) {
        let specifics = statements[at + 1].trim_start_matches("module procedure ").split(", ");
        let each = specifics.map(|specific| fortran(statements, specific).replace(specific, name));
        return each.collect::<Vec<_>>().join("\n\n");
    }
    let opens = |line: &&str| line.starts_with("recursive") && line.contains(&format!(" {name}("));
    let at = statements.iter().position(opens).unwrap_or_else(|| panic!("the Fortran module lacks {name}"));
    let body = statements[at + 1..].iter().take_while(|line| !line.starts_with("end "));
    let arguments = body.filter(|line| line.contains("intent(") || line.contains("optional"));
    let opening = statements[at].trim_start_matches("recursive ").split(" result(").next().unwrap();
    arguments.fold(wrapped(opening, "&"), |text, line| format!("{text}\n  {line}"))
}

pub fn page(module: &str) -> String {
    let joined = module.split("&\n").map(str::trim_start).collect::<String>();
    let (statements, declarations) = (Vec::from_iter(joined.lines().map(str::trim)), declarations());
    let rules = header::TEXT.split_once(" *\n").unwrap().1.split_once(" */").unwrap().0;
    let mut page = format!(
        "# C and Fortran reference\n\n`make generate` writes this page from the source. The guides for [C](c.md) and \
         [Fortran](fortran.md) have examples, and say how the two differ.\n\n- {}\n",
        prose(&rules.replace("\n *   ", " ")).replace('\n', "\n- ")
    );
    let section_of = |name: &str| SECTIONS.iter().rposition(|(_, starts)| starts.iter().any(|s| name.starts_with(s)));
    for (number, (heading, _)) in SECTIONS.iter().enumerate() {
        page += &format!("\n## {heading}\n");
        for name in header::functions().iter().map(|f| &f.head.name).filter(|name| section_of(name) == Some(number)) {
            let (code, comment) = declarations.iter().find(|item| item.0.contains(&format!("{name}("))).unwrap();
            let (c, fortran) = (wrapped(code, ""), fortran(&statements, name));
            page += &format!("\n### {name}\n\n{comment}\n\n```c\n{c}\n```\n```fortran\n{fortran}\n```\n");
        }
    }
    page += "\n## Types\n\n| type | meaning |\n|---|---|\n";
    for (code, comment) in declarations.iter().filter_map(|item| Some((item.0.strip_prefix("typedef ")?, &item.1))) {
        let shown = if code.contains('(') { code } else { code.split(' ').next().unwrap() };
        page += &format!("| `{}` | {} |\n", shown.trim_end_matches(';'), comment.replace('\n', " "));
    }
    page += "\n## Constants\n\n| name | value | meaning |\n|---|---|---|\n";
    for (code, comment) in declarations.iter().filter_map(|item| Some((item.0.strip_prefix("#define ")?, &item.1))) {
        let (name, value) = code.split_once(' ').unwrap();
        page += &format!("| `{name}` | {value} | {} |\n", comment.replace('\n', " ").replace('|', "\\|"));
    }
    page
}
