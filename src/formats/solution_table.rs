//! Solutions as a table for people.

use crate::model::{BasisStatus, Model, Solution, Status};
use std::io::{self, Write};

/// Names longer than this push their line out instead of widening every line.
const WIDEST_NAME: usize = 40;

/// The columns or the rows of a solution.
struct Part<'a> {
    /// Of the names, the values, the duals, and the two ends of a range.
    titles: [&'a str; 5],
    /// The number of its first variable.
    first: usize,
    values: &'a [f64],
    duals: &'a [f64],
    ray: Option<&'a [f64]>,
    ranges: Option<&'a [(f64, f64)]>,
    basis: Option<&'a [BasisStatus]>,
}

pub fn write(solution: &Solution, model: &Model, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "Status     {}", solution.status)?;
    if solution.status != Status::Infeasible {
        writeln!(out, "Objective  {:?}", solution.objective)?;
    }
    if !solution.violated_row.is_empty() {
        writeln!(out, "Violation  {:.1e} in row {}", solution.largest_violation, printable(&solution.violated_row))?;
    }
    if !solution.message.is_empty() {
        writeln!(out, "Note       {}", solution.message)?;
    }
    let names: Vec<String> = (0..model.columns() + model.rows()).map(|k| printable(&model.variable_name(k))).collect();
    let columns = Part {
        titles: ["Column", "Value", "Reduced cost", "Least cost", "Most cost"],
        first: 0,
        values: &solution.x,
        duals: &solution.reduced_costs,
        ray: solution.primal_ray.as_deref(),
        ranges: solution.cost_ranges.as_deref(),
        basis: solution.column_basis.as_deref(),
    };
    let rows = Part {
        titles: ["Row", "Activity", "Dual", "Least RHS", "Most RHS"],
        first: model.columns(),
        values: &solution.row_activities,
        duals: &solution.row_duals,
        ray: solution.dual_ray.as_deref(),
        ranges: solution.rhs_ranges.as_deref(),
        basis: solution.row_basis.as_deref(),
    };
    [columns, rows].iter().try_for_each(|part| part.write(model, &names, out))
}

impl Part<'_> {
    fn write(&self, model: &Model, names: &[String], out: &mut dyn Write) -> io::Result<()> {
        let width = names.iter().map(|name| name.chars().count()).fold("Column".len(), usize::max).min(WIDEST_NAME);
        let [kind, value, dual, least, most] = self.titles;
        write!(out, "\n{kind:width$}")?;
        let optional = self.ray.map(|_| "Ray").into_iter().chain(self.ranges.into_iter().flat_map(|_| [least, most]));
        [value, dual, "Lower", "Upper"]
            .into_iter()
            .chain(optional)
            .try_for_each(|title| write!(out, " {title:>17}"))?;
        writeln!(out, "{}", self.basis.map_or("", |_| "  Basis"))?;
        for (k, (&value, &dual)) in self.values.iter().zip(self.duals).enumerate() {
            let (lower, upper) = model.problem().bounds(self.first + k);
            write!(out, "{:width$}", names[self.first + k])?;
            let range = self.ranges.and_then(|ranges| ranges.get(k)).into_iter().flat_map(|range| [range.0, range.1]);
            let numbers = [value, dual, lower, upper].into_iter().chain(self.ray.and_then(|ray| ray.get(k).copied()));
            numbers.chain(range).map(rounded).try_for_each(|number| write!(out, " {number:>17}"))?;
            self.basis.and_then(|basis| basis.get(k)).map_or(Ok(()), |status| write!(out, "  {}", status.name()))?;
            writeln!(out)?;
        }
        Ok(())
    }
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
