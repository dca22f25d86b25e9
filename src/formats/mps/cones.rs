//! Cones in MPS. A CSECTION has the heading `CSECTION NAME ALPHA TYPE`, and then a column on each line.

use crate::cones::Cone;
use crate::formats::text::{number, quoted};
use crate::model::{Model, Result};
use std::borrow::Cow;
use std::io::{self, Write};

pub fn of_heading(fields: &[&str]) -> Result<Cone, String> {
    let kind = fields[fields.len() - 1];
    match (kind.to_ascii_uppercase().as_str(), fields) {
        (_, [] | [_] | [_, _]) => Err("CSECTION takes a name, a number and the type of the cone".into()),
        ("QUAD", _) => Ok(Cone::SecondOrder),
        ("RQUAD", _) => Ok(Cone::Rotated),
        ("PEXP", _) => Ok(Cone::Exponential),
        ("PPOW", [.., alpha, _]) => number(alpha).map(Cone::Power),
        _ => Err(format!("the cone {} is not supported; QUAD, RQUAD, PEXP and PPOW are", quoted(kind))),
    }
}

pub fn write(model: &Model, names: &[String], out: &mut dyn Write) -> io::Result<()> {
    for (number, (cone, columns)) in (1..).zip(model.nonlinear.column_cones.iter()) {
        let (alpha, kind) = match cone {
            Cone::SecondOrder => (0.0, "QUAD"),
            Cone::Rotated => (0.0, "RQUAD"),
            Cone::Exponential => (0.0, "PEXP"),
            Cone::Power(alpha) => (alpha, "PPOW"),
        };
        writeln!(out, "CSECTION      K{number:<7}  {alpha:<12?}   {kind}")?;
        columns.iter().try_for_each(|&j| writeln!(out, "    {}", names[j as usize]))?;
    }
    Ok(())
}

/// MPS has cones only over columns. So each row of a cone becomes an equation, with a new column.
pub fn over_columns(model: &Model) -> Result<Cow<'_, Model>> {
    let (cones, first) = (&model.nonlinear.row_cones, model.columns());
    if cones.is_empty() {
        return Ok(Cow::Borrowed(model));
    }
    let (mut changed, count) = (model.clone(), cones.members.len());
    changed.nonlinear.row_cones = Default::default();
    let entries = (0..).zip(&cones.members).map(|(k, &i)| (i, k, -1.0)).collect();
    changed.append_columns(&vec![0.0; count], &vec![f64::NEG_INFINITY; count], &vec![f64::INFINITY; count], entries)?;
    for i in cones.members.iter().map(|&i| i as usize) {
        changed.set_row_bounds(i, model.row_bounds().0[i], model.row_bounds().0[i])?;
    }
    for (cone, span) in cones.blocks() {
        changed.nonlinear.column_cones.push(cone, span.map(|k| (first + k) as u32));
    }
    Ok(Cow::Owned(changed))
}
