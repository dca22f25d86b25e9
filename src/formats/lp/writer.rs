//! Writes LP files that other solvers read, and that Cerne reads back bit for bit.

use super::state::HEADINGS;
use super::{MAXIMIZE, MINIMIZE, NAME_NOTICE, REJOIN, is_among};
use crate::formats::names::{ESCAPE_NOTICE, Spelling, UNIT_NOTICE, unlike};
use crate::model::{Error, Model, Result, Sense};
use std::io::{self, Write};

/// A line is broken once it is this long. Some readers take no more than 255 letters.
const WIDTH: usize = 100;

/// Whether some reader would stumble at this letter of a name, which has this place in it.
fn is_awkward(name: &str, place: usize, letter: char) -> bool {
    let begins = |prefix: &str| name.get(..prefix.len()).is_some_and(|head| head.eq_ignore_ascii_case(prefix));
    let is_keyword = || {
        let is_heading = HEADINGS.iter().any(|heading| heading.0[0].eq_ignore_ascii_case(name));
        is_heading
            || is_among(name, &MINIMIZE)
            || is_among(name, &MAXIMIZE)
            || is_among(name, &["free", "s1", "s2", "multi"])
    };
    let misleads = place == 0
        && (letter.is_ascii_digit() || ".,;".contains(letter) || begins("inf") || begins("nan") || is_keyword());
    misleads || !(letter.is_ascii_alphanumeric() || "!\"#$%&(),.;?@_`'{}|~".contains(letter))
}

/// The terms of one statement, on as many lines as they need.
struct Statement<'a> {
    out: &'a mut dyn Write,
    used: usize,
}

impl<'a> Statement<'a> {
    fn new(out: &'a mut dyn Write, label: &str) -> io::Result<Self> {
        write!(out, " {label}:").map(|()| Self { out, used: label.len() })
    }

    /// `{:?}` gives the shortest digits that read back exactly.
    fn term(&mut self, value: f64, what: std::fmt::Arguments) -> io::Result<()> {
        let term = format!(" {} {:?}{what}", if value < 0.0 { '-' } else { '+' }, value.abs());
        if self.used > WIDTH {
            self.used = 0;
            write!(self.out, "\n  ")?;
        }
        self.used += term.len();
        self.out.write_all(term.as_bytes())
    }

    /// The terms of xᵀQx times a factor, from both triangles of Q.
    fn brackets(
        &mut self,
        q: impl Iterator<Item = (usize, usize, f64)>,
        factor: f64,
        columns: &[String],
    ) -> io::Result<()> {
        write!(self.out, " + [")?;
        for (i, j, value) in q.filter(|&(i, j, _)| i >= j) {
            match i == j {
                true => self.term(factor * value, format_args!(" {}^2", columns[j]))?,
                false => self.term(2.0 * factor * value, format_args!(" {} * {}", columns[j], columns[i]))?,
            }
        }
        write!(self.out, " ]")
    }
}

pub fn check_writable(model: &Model) -> Result<()> {
    match model.nonlinear.has_cones() {
        true => Err(Error::Argument("the LP format cannot hold cones; write CBF or MPS instead".into())),
        false => Ok(()),
    }
}

pub fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let (problem, spelling) = (model.problem(), Spelling::of(model, is_awkward));
    if spelling.escaped {
        writeln!(out, "\\ {ESCAPE_NOTICE}")?;
    }
    let unit = spelling.unit.as_deref();
    if unit.is_some() {
        writeln!(out, "\\ {UNIT_NOTICE}")?;
    }
    writeln!(out, "\\{NAME_NOTICE} {}", spelling.model)?;
    writeln!(out, "{}", if model.sense == Sense::Maximize { "Maximize" } else { "Minimize" })?;
    write_objective(model, &spelling, out)?;

    writeln!(out, "Subject To")?;
    let (by_row, columns) = (problem.a.transposed(), &spelling.columns);
    let taken: std::collections::HashSet<&String> = spelling.rows.iter().chain([&spelling.objective]).collect();
    for (i, name) in spelling.rows.iter().enumerate() {
        let row = |out: &mut dyn Write, name: &str, relation: &str, side: f64| {
            let mut statement = Statement::new(out, name)?;
            let placeholder = (by_row.length(i) == 0 && !columns.is_empty()).then_some((0, 0.0));
            by_row
                .column(i)
                .chain(placeholder)
                .try_for_each(|(j, value)| statement.term(value, format_args!(" {}", columns[j])))?;
            if let Some(quadratic) = model.nonlinear.quadratic_rows.get(&(i as u32)) {
                statement.brackets(quadratic.triplets(), 0.5, columns)?;
            }
            writeln!(out, " {relation} {:?}", side.clamp(-1e30, 1e30))
        };
        match (problem.row_lower[i], problem.row_upper[i]) {
            (lower, upper) if lower == upper => row(out, name, "=", lower)?,
            (lower, f64::INFINITY) => row(out, name, ">=", lower)?,
            (f64::NEG_INFINITY, upper) => row(out, name, "<=", upper)?,
            (lower, upper) => {
                let other = unlike(&format!("{name}_upper"), |name| taken.contains(name));
                row(out, name, ">=", lower)?;
                writeln!(out, "\\ {REJOIN}")?;
                row(out, &other, "<=", upper)?;
            }
        }
    }

    writeln!(out, "Bounds")?;
    for (j, name) in columns.iter().enumerate() {
        match problem.bounds(j) {
            (0.0, f64::INFINITY) => {}
            (f64::NEG_INFINITY, f64::INFINITY) => writeln!(out, " {name} free")?,
            (lower, upper) if lower == upper => writeln!(out, " {name} = {lower:?}")?,
            (lower, f64::INFINITY) => writeln!(out, " {name} >= {lower:?}")?,
            (lower, upper) => writeln!(out, " {lower:?} <= {name} <= {upper:?}")?,
        }
    }
    unit.map_or(Ok(()), |unit| writeln!(out, " {unit} = 1"))?;
    if model.integrality.contains(&true) {
        writeln!(out, "Generals")?;
        columns
            .iter()
            .zip(&model.integrality)
            .filter(|pair| *pair.1)
            .try_for_each(|(name, _)| writeln!(out, " {name}"))?;
    }
    writeln!(out, "End")
}

/// Every column is listed, as columns are numbered in the order of their first appearance.
fn write_objective(
    model: &Model,
    Spelling { columns, objective, unit, .. }: &Spelling,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (problem, mut statement) = (model.problem(), Statement::new(out, objective)?);
    problem.cost.iter().zip(columns).try_for_each(|(&cost, name)| statement.term(cost, format_args!(" {name}")))?;
    unit.iter().try_for_each(|unit| statement.term(problem.constant, format_args!(" {unit}")))?;
    if !problem.is_linear() {
        statement.brackets(problem.q.triplets(), 1.0, columns)?;
        write!(statement.out, " / 2")?;
    }
    writeln!(out)
}
