//! Writes CBF, which has no names. The model's rows and columns keep their places. What VAR and CON cannot say of
//! them there, such as most bounds, goes into further rows.

use super::LINEAR;
use crate::cones::Cone;
use crate::model::{Error, Model, Result, Sense};
use std::io::{self, Write};

pub fn check_writable(model: &Model) -> Result<()> {
    match model.problem().is_linear() && model.nonlinear.quadratic_rows.is_empty() {
        true => Ok(()),
        false => Err(Error::Argument("CBF cannot hold a quadratic objective or constraint; write MPS instead".into())),
    }
}

/// The cones of VAR or of CON, with their sizes.
#[derive(Default)]
struct Domain(Vec<(String, usize)>);

impl Domain {
    fn push_linear(&mut self, name: &str) {
        match self.0.last_mut() {
            Some(last) if last.0 == name => last.1 += 1,
            _ => self.0.push((name.into(), 1)),
        }
    }

    fn size(&self) -> usize {
        self.0.iter().map(|cone| cone.1).sum()
    }

    fn write(&self, keyword: &str, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\n{keyword}\n{} {}", self.size(), self.0.len())?;
        self.0.iter().try_for_each(|(name, size)| writeln!(out, "{name} {size}"))
    }
}

#[derive(Default)]
struct Layout {
    exponents: Vec<f64>,
    columns: Domain,
    rows: Domain,
    /// b, for all rows; and the variable that each further row repeats, with the columns before the rows.
    constants: Vec<f64>,
    repeated: Vec<usize>,
}

/// The linear cones and their constants that together make an interval.
fn sides((lower, upper): (f64, f64)) -> impl Iterator<Item = (&'static str, f64)> {
    let sides = if lower == upper { [("L=", lower), ("", f64::INFINITY)] } else { [("L+", lower), ("L-", upper)] };
    sides.into_iter().filter(|side| side.1.is_finite()).map(|(name, bound)| (name, -bound))
}

impl Layout {
    fn of(model: &Model) -> Self {
        let (problem, cones, mut layout) = (model.problem(), &model.nonlinear, Self::default());
        let (m, n, mut further) = (problem.rows(), problem.columns(), Vec::new());
        let mut in_place = cones.row_cones.iter().peekable();
        while layout.constants.len() < m {
            let i = layout.constants.len();
            if let Some((cone, rows)) = in_place.next_if(|(_, rows)| rows[0] as usize == i) {
                let name = layout.name(cone);
                layout.rows.0.push((name, rows.len()));
                layout.constants.extend(rows.iter().map(|&i| -problem.row_lower[i as usize]));
                continue;
            }
            let mut sides = sides(problem.bounds(n + i));
            let (name, constant) = sides.next().unwrap_or(("F", 0.0));
            layout.rows.push_linear(name);
            layout.constants.push(constant);
            further.extend(sides.map(|side| (n + i, side)));
        }
        let (mut j, mut elsewhere, mut cones) = (0, Vec::new(), cones.column_cones.iter().collect::<Vec<_>>());
        cones.sort_by_key(|cone| cone.1[0]);
        let mut cones = cones.into_iter().peekable();
        while j < n {
            let first = j;
            while let Some((cone, columns)) = cones.next_if(|cone| cone.1[0] as usize <= first) {
                if j == first && columns.iter().map(|&j| j as usize).eq(j..j + columns.len()) {
                    let name = layout.name(cone);
                    layout.columns.0.push((name, columns.len()));
                    j += columns.len();
                } else {
                    elsewhere.push((cone, columns));
                }
            }
            let linear = LINEAR.iter().find(|linear| j == first && linear.1 == problem.bounds(j));
            if j == first {
                layout.columns.push_linear(linear.map_or("F", |linear| linear.0));
                j += 1;
            }
            let bounded = (first..j).filter(|_| linear.is_none());
            further.extend(bounded.flat_map(|j| sides(problem.bounds(j)).map(move |side| (j, side))));
        }
        for (k, (name, constant)) in further {
            layout.rows.push_linear(name);
            layout.constants.push(constant);
            layout.repeated.push(k);
        }
        for (cone, columns) in elsewhere.into_iter().chain(cones) {
            let name = layout.name(cone);
            layout.rows.0.push((name, columns.len()));
            layout.repeated.extend(columns.iter().map(|&j| j as usize));
        }
        layout
    }

    fn name(&mut self, cone: Cone) -> String {
        match cone {
            Cone::SecondOrder => "Q".into(),
            Cone::Rotated => "QR".into(),
            Cone::Exponential => "EXP".into(),
            Cone::Power(alpha) => {
                self.exponents.extend((self.exponents.last() != Some(&alpha)).then_some(alpha));
                format!("@{}:POW", self.exponents.len() - 1)
            }
        }
    }
}

fn list(out: &mut dyn Write, keyword: &str, lines: Vec<String>) -> io::Result<()> {
    if !lines.is_empty() {
        writeln!(out, "\n{keyword}\n{}", lines.len())?;
    }
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn nonzeros(values: &[f64]) -> Vec<String> {
    values.iter().enumerate().filter(|pair| *pair.1 != 0.0).map(|(k, value)| format!("{k} {value:?}")).collect()
}

pub fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let (problem, layout) = (model.problem(), Layout::of(model));
    let (m, n, by_row) = (problem.rows(), problem.columns(), problem.a.transposed());
    writeln!(out, "VER\n3")?;
    if !layout.exponents.is_empty() {
        writeln!(out, "\nPOWCONES\n{} {}", layout.exponents.len(), 2 * layout.exponents.len())?;
        layout.exponents.iter().try_for_each(|alpha| writeln!(out, "2\n{alpha:?}\n{:?}", 1.0 - alpha))?;
    }
    writeln!(out, "\nOBJSENSE\n{}", if model.sense == Sense::Maximize { "MAX" } else { "MIN" })?;
    layout.columns.write("VAR", out)?;
    list(out, "INT", (0..n).filter(|&j| model.is_integer(j).unwrap_or(false)).map(|j| j.to_string()).collect())?;
    layout.rows.write("CON", out)?;
    list(out, "OBJACOORD", nonzeros(&problem.cost))?;
    if problem.constant != 0.0 {
        writeln!(out, "\nOBJBCOORD\n{:?}", problem.constant)?;
    }
    let variables = || (n..n + m).chain(layout.repeated.iter().copied());
    let count: usize = variables().map(|k| k.checked_sub(n).map_or(1, |i| by_row.length(i))).sum();
    writeln!(out, "\nACOORD\n{count}")?;
    for (row, k) in variables().enumerate() {
        match k.checked_sub(n) {
            Some(i) => by_row.column(i).try_for_each(|(j, value)| writeln!(out, "{row} {j} {value:?}"))?,
            None => writeln!(out, "{row} {k} 1.0")?,
        }
    }
    list(out, "BCOORD", nonzeros(&layout.constants))
}
