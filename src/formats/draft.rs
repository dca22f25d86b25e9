//! A model as the lines of an MPS or LP file have described it so far, and the rules that complete it.

use super::names::{self, NameTable};
use super::text::{at_line, quoted};
use crate::cones::Cone;
use crate::linalg::vector::scale;
use crate::linalg::{Csc, Halt, memory};
use crate::model::validate::{self, Triplets, widen};
use crate::model::{Error, Model, Nonlinear, Problem, Quadratic, Result, Sense, check_cone};

/// Row numbers of the objective, and of the other N rows, which are left out.
pub const OBJECTIVE: u32 = u32::MAX;
pub const SPARE: u32 = u32::MAX - 1;

#[derive(Clone, Copy, PartialEq)]
pub enum RowKind {
    Less,
    Greater,
    Equal,
    /// From the right-hand side up to this.
    UpTo(f64),
}

pub struct Row<'a> {
    pub name: &'a str,
    pub kind: RowKind,
    pub rhs: Option<f64>,
    pub range: Option<f64>,
    /// The far end of a range that no sum of two doubles gives; see the writer.
    pub exact_end: Option<f64>,
}

impl Row<'_> {
    fn bounds(&self) -> (f64, f64) {
        let rhs = widen(self.rhs.unwrap_or(0.0));
        let range = self.range.map(widen);
        let far = |end: f64| {
            self.exact_end
                .filter(|exact| (exact - end).abs() <= 1e-15 * (rhs - end).abs() || range.is_some_and(f64::is_infinite))
                .unwrap_or(end)
        };
        match (self.kind, range) {
            (RowKind::UpTo(upper), _) => (rhs, widen(upper)),
            (RowKind::Less, None) => (f64::NEG_INFINITY, rhs),
            (RowKind::Greater, None) => (rhs, f64::INFINITY),
            (RowKind::Equal, None) => (rhs, rhs),
            (RowKind::Less, Some(range)) => (far(rhs - range.abs()), rhs),
            (RowKind::Greater, Some(range)) => (rhs, far(rhs + range.abs())),
            (RowKind::Equal, Some(range)) => (rhs + range.min(0.0), rhs + range.max(0.0)),
        }
    }
}

pub struct Column<'a> {
    pub name: &'a str,
    pub cost: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub integer: bool,
}

/// The quadratic part of a row, as one triangle of the Q in ½xᵀQx; or from QCMATRIX, both of that in xᵀQx.
pub struct QuadraticRow {
    pub row: u32,
    pub entries: Triplets,
    pub both_triangles: bool,
}

#[derive(Default)]
pub struct Draft<'a> {
    pub name: &'a str,
    pub objective_name: &'a str,
    pub sense: Option<Sense>,
    /// The sense that PuLP records in a comment, and often nowhere else.
    pub commented_sense: Option<Sense>,
    pub escaped_names: bool,
    pub has_unit_column: bool,
    pub constant: Option<f64>,
    pub rows: Vec<Row<'a>>,
    pub columns: Vec<Column<'a>>,
    pub row_table: NameTable<'a>,
    pub column_table: NameTable<'a>,
    pub entries: Vec<(u32, u32, f64)>,
    pub quadratic: Vec<(u32, u32, f64)>,
    /// Whether `quadratic` came from QMATRIX.
    pub both_triangles: bool,
    pub quadratic_rows: Vec<QuadraticRow>,
    /// Each with the line that it begins on, and its columns.
    pub cones: Vec<(usize, Cone, Vec<u32>)>,
    /// Whether a term may come twice without a warning.
    pub may_repeat: bool,
    pub warnings: Vec<String>,
    pub warned: Vec<&'static str>,
}

impl<'a> Draft<'a> {
    /// Room for all that one line of MPS can add.
    #[inline]
    pub fn make_room(&mut self) -> Result<(), Halt> {
        const PURPOSE: &str = "the model";
        memory::reserve(&mut self.entries, 2, PURPOSE)?;
        memory::reserve(&mut self.quadratic, 2, PURPOSE)?;
        memory::reserve(&mut self.rows, 1, PURPOSE)?;
        memory::reserve(&mut self.columns, 1, PURPOSE)?;
        for table in [&mut self.row_table, &mut self.column_table] {
            if table.len() == table.capacity() {
                memory::probe(64 * table.len(), PURPOSE)?;
                table.reserve(1);
            }
        }
        Ok(())
    }

    /// Each kind of warning is given once, for its first line. Line 0 is none in particular.
    pub fn warn(&mut self, line: usize, kind: &'static str, name: &str) {
        if !self.warned.contains(&kind) {
            self.warned.push(kind);
            let place = if line > 0 { format!("line {line}: ") } else { String::new() };
            self.warnings.push(format!("{place}{} {kind}", quoted(name)));
        }
    }

    /// The number of a column, which is added if it is new.
    #[inline]
    pub fn column_named(&mut self, name: &'a str, integer: bool) -> u32 {
        *self.column_table.entry(name).or_insert_with(|| {
            self.columns.push(Column { name, cost: None, lower: None, upper: None, integer });
            self.columns.len() as u32 - 1
        })
    }

    pub fn set_bounds(&mut self, line: usize, j: u32, lower: Option<f64>, upper: Option<f64>) {
        let column = &mut self.columns[j as usize];
        let differs =
            |new: Option<f64>, old: Option<f64>| new.zip(old).is_some_and(|(new, old)| new != old && old.is_finite());
        let (name, overrides) = (column.name, differs(lower, column.lower) || differs(upper, column.upper));
        (column.lower, column.upper) = (lower.or(column.lower), upper.or(column.upper));
        if overrides {
            self.warn(line, "is given the same bound twice; the later one counts", name);
        }
    }

    pub fn finish(mut self) -> Result<Model> {
        if self.has_unit_column {
            self.fold_unit_column();
        }
        validate::size(self.rows.len(), self.columns.len(), self.entries.len() + 2 * self.quadratic.len())?;
        let mut problem = Problem {
            constant: self.constant.unwrap_or(0.0) + 0.0,
            a: self.matrix()?,
            q: self.hessian()?,
            ..Problem::default()
        };
        for row in &self.rows {
            let (lower, upper) = row.bounds();
            let (lower, upper) = validate::bounds(lower, upper, || format!("row {}", quoted(row.name)))?;
            problem.row_lower.push(lower);
            problem.row_upper.push(upper);
        }
        self.apply_default_bounds();
        for column in &self.columns {
            let (lower, upper) = (column.lower.unwrap_or(0.0), column.upper.unwrap_or(f64::INFINITY));
            let (lower, upper) = validate::bounds(lower, upper, || format!("column {}", quoted(column.name)))?;
            problem.cost.push(validate::coefficient(column.cost.unwrap_or(0.0), || {
                format!("the cost of {}", quoted(column.name))
            })?);
            problem.lower.push(lower);
            problem.upper.push(upper);
        }
        if self.sense.is_none() && self.commented_sense == Some(Sense::Maximize) {
            self.warnings.push("maximizing, as the *SENSE comment says; other solvers may ignore that comment".into());
        }
        let nonlinear = self.nonlinear()?;
        let spelled = |name| if self.escaped_names { names::unescape(name) } else { name.into() };
        Ok(Model {
            numbers: problem.into(),
            nonlinear,
            sense: self.sense.or(self.commented_sense).unwrap_or_default(),
            name: spelled(self.name).into(),
            objective_name: spelled(self.objective_name).into(),
            row_names: self.rows.iter().map(|row| spelled(row.name)).collect(),
            column_names: self.columns.iter().map(|column| spelled(column.name)).collect(),
            integrality: self.columns.iter().map(|column| column.integer).collect(),
            warnings: self.warnings,
            ..Model::default()
        })
    }

    /// Makes a constant of the last column, unless an edit of the file has made more of it.
    fn fold_unit_column(&mut self) {
        let last = self.columns.len().wrapping_sub(1) as u32;
        let of_rows = self.quadratic_rows.iter().flat_map(|row| &row.entries);
        let is_used = self.entries.iter().any(|entry| entry.1 == last)
            || self.quadratic.iter().chain(of_rows).any(|entry| entry.0 == last || entry.1 == last)
            || self.cones.iter().any(|cone| cone.2.contains(&last));
        if let Some(unit) =
            self.columns.pop_if(|column| (column.lower, column.upper) == (Some(1.0), Some(1.0)) && !is_used)
        {
            *self.constant.get_or_insert(0.0) += unit.cost.unwrap_or(0.0);
        }
    }

    fn matrix(&mut self) -> Result<Csc> {
        let entries = std::mem::take(&mut self.entries);
        let mut a = validate::matrix(self.rows.len(), self.columns.len(), &entries, 1)?;
        if a.entries() < entries.len() && !self.may_repeat {
            self.warnings.push(format!(
                "{} entries in COLUMNS repeat a row of their column, and are summed",
                entries.len() - a.entries()
            ));
        }
        a.drop_zeros();
        Ok(a)
    }

    fn hessian(&mut self) -> Result<Csc> {
        let (size, name) = (self.columns.len(), |j: usize| quoted(self.columns[j].name));
        if self.quadratic.is_empty() {
            return Ok(Csc::zero(size, size));
        }
        let mut given = validate::matrix(size, size, &self.quadratic, 1)?;
        if given.entries() < self.quadratic.len() && !self.may_repeat {
            self.warnings.push(format!(
                "{} quadratic entries are repeated, and are summed",
                self.quadratic.len() - given.entries()
            ));
        }
        given.drop_zeros();
        whole(&given, self.both_triangles, ["QUADOBJ", "QMATRIX"], name)
    }

    fn nonlinear(&mut self) -> Result<Nonlinear> {
        let mut nonlinear = Nonlinear::default();
        for (line, cone, columns) in std::mem::take(&mut self.cones) {
            check_cone(cone, columns.len()).map_err(|error| at_line(line, error))?;
            nonlinear.column_cones.push(cone, columns);
        }
        for QuadraticRow { row, entries, both_triangles } in std::mem::take(&mut self.quadratic_rows) {
            let in_row = |error| Error::Format(format!("row {}: {error}", quoted(self.rows[row as usize].name)));
            let Some(Quadratic { columns, q }) = Quadratic::of(entries, 1).map_err(in_row)? else { continue };
            let name = |j: usize| quoted(self.columns[columns[j] as usize].name);
            let mut q = whole(&q, both_triangles, ["QSECTION", "QCMATRIX"], name).map_err(in_row)?;
            scale(if both_triangles { 2.0 } else { 1.0 }, &mut q.value);
            if nonlinear.quadratic_rows.insert(row, Quadratic { columns, q }).is_some() {
                return Err(in_row(Error::Format("its quadratic part is given twice".into())));
            }
        }
        Ok(nonlinear)
    }

    /// The two old conventions by which a missing bound is not the usual one.
    fn apply_default_bounds(&mut self) {
        let mut apply = |what: &str, rule: fn(&mut Column) -> bool| {
            let mut changed = self.columns.iter_mut().filter_map(|column| rule(column).then_some(column.name));
            if let Some(first) = changed.next() {
                let others = match changed.count() {
                    0 => String::new(),
                    count => format!(" and {count} more"),
                };
                self.warnings.push(format!("{what}: {}{others}", quoted(first)));
            }
        };
        apply("integer columns with no bounds are taken to lie in 0 to 1", |column| {
            let unbounded = column.integer && column.lower.is_none() && column.upper.is_none();
            column.upper = if unbounded { Some(1.0) } else { column.upper };
            unbounded
        });
        apply("columns with a negative upper bound and no lower one get minus infinity", |column| {
            let negative = column.lower.is_none() && column.upper.is_some_and(|upper| upper < 0.0);
            column.lower = if negative { Some(f64::NEG_INFINITY) } else { column.lower };
            negative
        });
    }
}

/// A symmetric matrix from a section that lists one triangle of it, or from one that lists both.
fn whole(given: &Csc, both_triangles: bool, [one, both]: [&str; 2], name: impl Fn(usize) -> String) -> Result<Csc> {
    if both_triangles {
        let in_context = |error| Error::Format(format!("{both} lists both triangles, but {error}"));
        return validate::symmetric_part(given, name).map_err(in_context);
    }
    match given.triplets().find(|&(i, j, _)| i != j && given.place(j, i).is_some()) {
        Some((i, j, _)) => Err(Error::Format(format!(
            "{one} lists one triangle, but has both of the entries for {} and {}",
            name(i),
            name(j)
        ))),
        None => Ok(validate::mirrored(given)),
    }
}
