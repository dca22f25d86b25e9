//! Bases in the MPS basis format.
//!
//! Rows are basic and columns at their lower bounds, unless a line says otherwise. `XL` and `XU` make a
//! column basic, and put a row at its lower or upper bound in its stead. `UL` and `LL` put a column at a bound.
//! `BS`, which some programs write, makes a column basic by itself.

use super::fields::{Section, split_fixed, split_free};
use super::is_awkward;
use crate::formats::names::{escape, is_plain, unescape};
use crate::formats::text::{at_line, quoted};
use crate::model::{BasisStatus, Error, Model, Result, Solution};
use std::io::{self, Write};

/// The lines of a basis: a code, a column, and perhaps a row.
pub fn lines(solution: &Solution, model: &Model) -> Result<Vec<String>> {
    let (columns, rows) = solution.basis_of(model)?;
    // A name that is used twice could not be read back.
    let field = |k: usize| {
        let name = model.variable_name(k);
        if k < columns.len() { model.find_column(&name) } else { model.find_row(&name) }?;
        Ok::<_, Error>(if is_plain(&name, is_awkward) { name.into_owned() } else { escape(&name, is_awkward) })
    };
    let mut nonbasic_rows = (columns.len()..).zip(rows).filter(|row| *row.1 != BasisStatus::Basic);
    let mut lines = Vec::new();
    for (j, &status) in columns.iter().enumerate() {
        if status == BasisStatus::Upper {
            // Clp skips a line that has only one name.
            lines.push(format!(" UL {:8}  _dummy_", field(j)?));
        } else if let Some((k, &side)) = (status == BasisStatus::Basic).then(|| nonbasic_rows.next()).flatten() {
            let code = if side == BasisStatus::Upper { "XU" } else { "XL" };
            lines.push(format!(" {code} {:8}  {}", field(j)?, field(k)?));
        }
    }
    Ok(lines)
}

pub fn write(lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "NAME")?;
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
    writeln!(out, "ENDATA")
}

pub fn read(text: &str, model: &Model) -> Result<Solution> {
    let (mut given, mut fields) = (vec![None; model.columns() + model.rows()], Vec::new());
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('*'));
    while let Some((number, line)) = lines.next() {
        fields.clear();
        fields.extend(line.split_whitespace());
        match fields.first().map(|word| word.to_ascii_uppercase()).as_deref() {
            Some("NAME") => continue,
            Some("ENDATA") => {
                return lines
                    .next()
                    .map_or_else(|| Ok(completed(&given, model)), |more| Err(at_line(more.0, "text after ENDATA")));
            }
            _ => {}
        }
        // A name may hold a no-break space; one with plain spaces shows only in fixed columns.
        let changes = record(&fields, model).or_else(|complaint| {
            split_free(line, &mut fields);
            record(&fields, model).map_err(|_| complaint)
        });
        let changes = changes.or_else(|complaint| {
            split_fixed(line, Section::Bounds, &mut fields).and_then(|()| record(&fields, model)).map_err(|_| complaint)
        });
        for (k, status) in changes.map_err(|complaint| at_line(number, complaint))? {
            if given[k].replace(status).is_some() {
                return Err(at_line(number, format!("{} is listed twice", quoted(&model.variable_name(k)))));
            }
        }
    }
    Err(Error::Format("the basis has no ENDATA, so the file may be cut short".into()))
}

/// The statuses that a line gives. Some programs write a value after the names.
fn record(fields: &[&str], model: &Model) -> Result<Vec<(usize, BasisStatus)>, String> {
    let find = |name: &str, find: fn(&Model, &str) -> Result<usize>| {
        find(model, name).or_else(|error| find(model, &unescape(name)).map_err(|_| error.to_string()))
    };
    let is_value = |rest: &[&str]| rest.len() <= 2 && rest.last().is_none_or(|last| last.parse::<f64>().is_ok());
    let code = fields.first().map(|code| code.to_ascii_uppercase()).unwrap_or_default();
    let side = if matches!(&code[..], "XU" | "UL") { BasisStatus::Upper } else { BasisStatus::Lower };
    match (&code[..], fields.get(1..).unwrap_or_default()) {
        ("XU" | "XL", [column, row, rest @ ..]) if is_value(rest) => Ok(vec![
            (find(column, Model::find_column)?, BasisStatus::Basic),
            (model.columns() + find(row, Model::find_row)?, side),
        ]),
        ("UL" | "LL", [column, "_dummy_", rest @ ..] | [column, rest @ ..]) if is_value(rest) => {
            Ok(vec![(find(column, Model::find_column)?, side)])
        }
        ("BS", [column, rest @ ..]) if is_value(rest) => {
            Ok(vec![(find(column, Model::find_column)?, BasisStatus::Basic)])
        }
        ("XU" | "XL", _) => Err(format!("{code} takes a column and a row")),
        ("UL" | "LL" | "BS", _) => Err(format!("{code} takes a column")),
        _ => Err(format!("{} is no code of a basis; they are XU, XL, UL, LL and BS", quoted(&code))),
    }
}

/// Writers differ on the side of a row that has only one bound, so a bound that is not there means the other.
fn completed(given: &[Option<BasisStatus>], model: &Model) -> Solution {
    let status = |k: usize| match (given[k], model.problem().bounds(k)) {
        (Some(BasisStatus::Basic), _) => BasisStatus::Basic,
        (None, _) if k >= model.columns() => BasisStatus::Basic,
        (Some(BasisStatus::Upper), (_, upper)) if upper.is_finite() => BasisStatus::Upper,
        (_, (lower, _)) if lower.is_finite() => BasisStatus::Lower,
        (_, bounds) => BasisStatus::nearest(0.0, bounds),
    };
    let statuses = |range: std::ops::Range<usize>| Some(range.map(status).collect());
    Solution {
        column_basis: statuses(0..model.columns()),
        row_basis: statuses(model.columns()..given.len()),
        ..Solution::default()
    }
}
