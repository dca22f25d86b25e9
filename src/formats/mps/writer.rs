//! Writes free MPS that any solver reads, and that Cerne reads back bit for bit.

use super::{EXACT_END, cones, is_awkward};
use crate::formats::names::{ESCAPE_NOTICE, Spelling, UNIT_NOTICE, unlike};
use crate::model::{Error, Model, Result, Sense};
use std::io::{self, Write};

/// A row with crossed bounds has no form in MPS: a range has no sign.
pub fn check_writable(model: &Model) -> Result<()> {
    match (0..model.rows()).find(|&i| model.problem().row_lower[i] > model.problem().row_upper[i]) {
        Some(i) => Err(Error::Argument(format!(
            "row {} has its lower bound above its upper, which MPS cannot express",
            i + model.base
        ))),
        None => Ok(()),
    }
}

/// The model's cones must be [over columns](cones::over_columns).
pub fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let problem = model.problem();
    let Spelling { escaped, model: name, columns, rows, objective, unit } = Spelling::of(model, is_awkward);
    if escaped {
        writeln!(out, "* {ESCAPE_NOTICE}")?;
    }
    unit.iter().try_for_each(|_| writeln!(out, "* {UNIT_NOTICE}"))?;
    writeln!(out, "NAME {name}")?;
    if model.sense == Sense::Maximize {
        writeln!(out, "OBJSENSE\n    MAX")?;
    }
    let sides: Vec<Side> = (0..problem.rows()).map(|i| Side::of(problem.row_lower[i], problem.row_upper[i])).collect();
    writeln!(out, "ROWS\n N  {objective}")?;
    sides.iter().zip(&rows).try_for_each(|(side, row)| writeln!(out, " {}  {row}", side.kind))?;

    writeln!(out, "COLUMNS")?;
    let is_integer = |j: usize| model.is_integer(j).unwrap_or(false);
    let marker = |out: &mut dyn Write, kind: &str| writeln!(out, "    MARKER    'MARKER'                 '{kind}'");
    for (j, column) in columns.iter().enumerate() {
        if is_integer(j) && !j.checked_sub(1).is_some_and(is_integer) {
            marker(out, "INTORG")?;
        }
        if problem.cost[j] != 0.0 || problem.a.length(j) == 0 {
            entry(out, "  ", column, &objective, problem.cost[j])?;
        }
        problem.a.column(j).try_for_each(|(i, value)| entry(out, "  ", column, &rows[i], value))?;
        if is_integer(j) && !is_integer(j + 1) {
            marker(out, "INTEND")?;
        }
    }
    unit.iter().try_for_each(|unit| entry(out, "  ", unit, &objective, problem.constant))?;

    // A set's name may be left out, so a reader can mistake one that a row or a column has too.
    let unused = |name: &str| unlike(name, |name| *name == objective || rows.contains(name) || columns.contains(name));
    let [rhs_set, range_set, bound_set] = ["RHS", "RANGE", "BOUND"].map(unused);
    writeln!(out, "RHS")?;
    for (value, row) in sides.iter().map(|side| side.rhs).zip(&rows).filter(|pair| pair.0 != 0.0) {
        entry(out, "  ", &rhs_set, row, value)?;
    }
    if sides.iter().any(|side| side.far_end.is_some()) {
        writeln!(out, "RANGES")?;
        sides.iter().zip(&rows).try_for_each(|(side, row)| side.write_range(out, &range_set, row))?;
    }

    writeln!(out, "BOUNDS")?;
    for (j, column) in columns.iter().enumerate() {
        write_bounds(out, &bound_set, column, problem.bounds(j), is_integer(j))?;
    }
    unit.iter().try_for_each(|unit| entry(out, "FX", &bound_set, unit, 1.0))?;
    if !problem.is_linear() {
        writeln!(out, "QUADOBJ")?;
        for (i, j, value) in problem.q.triplets().filter(|&(i, j, _)| i >= j) {
            entry(out, "  ", &columns[j], &columns[i], value)?;
        }
    }
    for (&row, quadratic) in &model.nonlinear.quadratic_rows {
        writeln!(out, "QCMATRIX      {}", rows[row as usize])?;
        quadratic.triplets().try_for_each(|(i, j, value)| entry(out, "  ", &columns[j], &columns[i], value / 2.0))?;
    }
    cones::write(model, &columns, out)?;
    writeln!(out, "ENDATA")
}

/// Short names land in the columns of fixed MPS. `{:?}` gives the shortest digits that read back exactly.
fn entry(out: &mut dyn Write, kind: &str, first: &str, second: &str, value: f64) -> io::Result<()> {
    writeln!(out, " {kind} {first:8}  {second:8}  {:?}", value.clamp(-1e30, 1e30))
}

/// To many readers, an integer column that is given no upper bound has one of 1.
fn write_bounds(
    out: &mut dyn Write,
    set: &str,
    column: &str,
    (lower, upper): (f64, f64),
    is_integer: bool,
) -> io::Result<()> {
    if lower == upper {
        return entry(out, "FX", set, column, lower);
    } else if lower.is_infinite() {
        writeln!(out, " {} {set:8}  {column}", if upper.is_finite() { "MI" } else { "FR" })?;
    } else if lower != 0.0 || upper < 0.0 {
        entry(out, "LO", set, column, lower)?;
    }
    if upper.is_finite() {
        entry(out, "UP", set, column, upper)?;
    } else if is_integer && lower.is_finite() {
        writeln!(out, " PL {set:8}  {column}")?;
    }
    Ok(())
}

/// A row's bounds as a type, a right-hand side and perhaps the other end of a range.
struct Side {
    kind: char,
    rhs: f64,
    far_end: Option<f64>,
}

impl Side {
    fn of(lower: f64, upper: f64) -> Self {
        // The end nearer zero is the right-hand side, as the sum then loses least.
        let (kind, rhs, far_end) = match lower.abs() < upper.abs() {
            _ if lower == upper => ('E', lower, f64::INFINITY),
            true => ('G', lower, upper),
            false => ('L', upper, lower),
        };
        Self { kind, rhs, far_end: far_end.is_finite().then_some(far_end) }
    }

    /// Where rounding keeps rhs ± range from giving the far end, a comment records it.
    fn write_range(&self, out: &mut dyn Write, set: &str, row: &str) -> io::Result<()> {
        let Some(end) = self.far_end else { return Ok(()) };
        let range = end - self.rhs;
        entry(out, "  ", set, row, range.abs())?;
        if self.rhs + crate::model::validate::widen(range) == end {
            Ok(())
        } else {
            writeln!(out, "{EXACT_END}{row} {end:?}")
        }
    }
}
