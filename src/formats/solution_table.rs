//! Solutions as a table for people.

use crate::model::{BasisStatus, Model, Solution};
use std::io::{self, Write};

/// Names longer than this push their line out instead of widening every line.
const WIDEST_NAME: usize = 40;

pub fn write(solution: &Solution, model: &Model, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "Status     {}\nObjective  {:?}", solution.status, solution.objective)?;
    if !solution.violated_row.is_empty() {
        writeln!(out, "Violation  {:.1e} in row {}", solution.largest_violation, printable(&solution.violated_row))?;
    }
    if !solution.message.is_empty() {
        writeln!(out, "Note       {}", solution.message)?;
    }
    let names: Vec<String> = (0..model.columns() + model.rows()).map(|k| printable(&model.variable_name(k))).collect();
    let width = names.iter().map(|name| name.chars().count()).fold("Column".len(), usize::max).min(WIDEST_NAME);
    let mut part = |titles: [&str; 3],
                    first: usize,
                    values: &[f64],
                    duals: &[f64],
                    ray: Option<&[f64]>,
                    basis: Option<&[BasisStatus]>| {
        let [kind, value, dual] = titles;
        write!(out, "\n{kind:width$} {value:>17} {dual:>17} {:>17} {:>17}", "Lower", "Upper")?;
        writeln!(
            out,
            "{}{}",
            ray.map_or(String::new(), |_| format!(" {:>17}", "Ray")),
            basis.map_or("", |_| "  Basis")
        )?;
        for (k, (&value, &dual)) in values.iter().zip(duals).enumerate() {
            let (lower, upper) = model.problem().bounds(first + k);
            write!(out, "{:width$}", names[first + k])?;
            let numbers = [value, dual, lower, upper].into_iter().chain(ray.and_then(|ray| ray.get(k).copied()));
            numbers.map(rounded).try_for_each(|number| write!(out, " {number:>17}"))?;
            basis.and_then(|basis| basis.get(k)).map_or(Ok(()), |status| write!(out, "  {}", status.name()))?;
            writeln!(out)?;
        }
        Ok(())
    };
    let Solution { x, reduced_costs, primal_ray, column_basis, row_activities, row_duals, dual_ray, row_basis, .. } =
        solution;
    part(["Column", "Value", "Reduced cost"], 0, x, reduced_costs, primal_ray.as_deref(), column_basis.as_deref())?;
    part(
        ["Row", "Activity", "Dual"],
        model.columns(),
        row_activities,
        row_duals,
        dual_ray.as_deref(),
        row_basis.as_deref(),
    )
}

/// A name that cannot break its line or drive a terminal.
fn printable(name: &str) -> String {
    name.chars()
        .map(|letter| if letter.is_control() { letter.escape_default().to_string() } else { letter.into() })
        .collect()
}

/// Ten significant digits, without trailing zeros.
fn rounded(value: f64) -> String {
    let value = format!("{value:.9e}").parse().unwrap_or(value);
    format!("{value:?}").trim_end_matches(".0").into()
}
