//! [`Model`]: a problem as its user sees it, with checked ways to build and change it.

use super::{Error, Problem, Result, validate};
use crate::linalg::{AnalysisCache, Csc};
use sprs::{CsMatViewI, SpIndex};
use std::borrow::Cow;

/// Whether the objective is to be made small or large.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// The default.
    #[default]
    Minimize,
    /// For a quadratic objective, Q must then be negative semidefinite.
    Maximize,
}

impl Sense {
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Minimize { 1.0 } else { -1.0 }
    }
}

/// Minimize or maximize ½xᵀQx + cᵀx + constant, with bounds on Ax and on x.
///
/// A bound of magnitude 1e20 or more is infinite. A call that fails changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) problem: Problem,
    pub(crate) sense: Sense,
    pub(crate) name: String,
    /// These may be shorter than the model; a missing or empty name gets a default.
    pub(crate) row_names: Vec<Box<str>>,
    pub(crate) column_names: Vec<Box<str>>,
    pub(crate) warnings: Vec<String>,
    /// The number of the first row and column in messages.
    pub(crate) base: usize,
    pub(crate) analysis: AnalysisCache,
}

impl Model {
    /// A model with no rows and no columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.problem.rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.problem.columns()
    }

    /// Appends columns. `entries` has the model's rows and the new columns; `None` leaves them empty.
    pub fn add_columns(
        &mut self,
        costs: &[f64],
        lower: &[f64],
        upper: &[f64],
        entries: Option<sprs::CsMatView<'_, f64>>,
    ) -> Result<()> {
        self.append_columns(costs, lower, upper, entries.map(validate::from_sprs).transpose()?)
    }

    /// Appends rows. `entries` has the new rows and the model's columns; `None` leaves them empty.
    pub fn add_rows(&mut self, lower: &[f64], upper: &[f64], entries: Option<sprs::CsMatView<'_, f64>>) -> Result<()> {
        self.append_rows(lower, upper, entries.map(validate::from_sprs).transpose()?)
    }

    /// Replaces A by a matrix of the same shape.
    pub fn set_matrix<I: SpIndex, P: SpIndex>(&mut self, a: CsMatViewI<'_, f64, I, P>) -> Result<()> {
        self.replace_matrix(validate::from_sprs(a)?)
    }

    /// Replaces Q, given by either triangle or whole.
    pub fn set_quadratic<I: SpIndex, P: SpIndex>(&mut self, q: CsMatViewI<'_, f64, I, P>) -> Result<()> {
        self.replace_quadratic(validate::from_sprs(q)?)
    }

    /// Sets the linear cost of one column.
    pub fn set_cost(&mut self, column: usize, cost: f64) -> Result<()> {
        self.check_column(column)?;
        self.problem.cost[column] = self.checked_cost(column, cost)?;
        Ok(())
    }

    /// Sets both bounds of one column.
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) -> Result<()> {
        self.check_column(column)?;
        (self.problem.lower[column], self.problem.upper[column]) =
            self.checked_bounds("column", column, lower, upper)?;
        Ok(())
    }

    /// Sets both bounds of one row; equal bounds make it an equation.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) -> Result<()> {
        self.check_row(row)?;
        (self.problem.row_lower[row], self.problem.row_upper[row]) = self.checked_bounds("row", row, lower, upper)?;
        Ok(())
    }

    /// Sets the objective's constant term.
    pub fn set_constant(&mut self, constant: f64) -> Result<()> {
        self.problem.constant = validate::coefficient(constant, || "the objective's constant".into())?;
        Ok(())
    }

    /// Chooses between minimizing and maximizing.
    pub fn set_sense(&mut self, sense: Sense) {
        self.sense = sense;
    }

    /// Names a column. Any text will do; an empty name restores the default, `C1`, `C2`, ….
    pub fn set_column_name(&mut self, column: usize, name: &str) -> Result<()> {
        self.check_column(column).map(|()| store_name(&mut self.column_names, column, name))
    }

    /// Names a row. Any text will do; an empty name restores the default, `R1`, `R2`, ….
    pub fn set_row_name(&mut self, row: usize, name: &str) -> Result<()> {
        self.check_row(row).map(|()| store_name(&mut self.row_names, row, name))
    }

    /// The name of a column.
    pub fn column_name(&self, column: usize) -> Result<Cow<'_, str>> {
        self.check_column(column).map(|()| self.variable_name(column))
    }

    /// The name of a row.
    pub fn row_name(&self, row: usize) -> Result<Cow<'_, str>> {
        self.check_row(row).map(|()| self.variable_name(self.columns() + row))
    }

    /// Whether the model minimizes or maximizes.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The linear costs c.
    pub fn costs(&self) -> &[f64] {
        &self.problem.cost
    }

    /// The objective's constant term.
    pub fn constant(&self) -> f64 {
        self.problem.constant
    }

    /// The lower and the upper bounds of the columns.
    pub fn column_bounds(&self) -> (&[f64], &[f64]) {
        (&self.problem.lower, &self.problem.upper)
    }

    /// The lower and the upper bounds of the rows.
    pub fn row_bounds(&self) -> (&[f64], &[f64]) {
        (&self.problem.row_lower, &self.problem.row_upper)
    }

    /// A copy of A, by column.
    pub fn matrix(&self) -> sprs::CsMat<f64> {
        to_sprs(&self.problem.a)
    }

    /// A copy of Q, by column and with both triangles.
    pub fn quadratic(&self) -> sprs::CsMat<f64> {
        to_sprs(&self.problem.q)
    }

    /// What the reader of the model's file had to assume or leave out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Model {
    /// The name of variable k, where the columns come first and then the rows.
    pub(crate) fn variable_name(&self, k: usize) -> Cow<'_, str> {
        let (names, letter, index) = match k.checked_sub(self.columns()) {
            None => (&self.column_names, 'C', k),
            Some(row) => (&self.row_names, 'R', row),
        };
        names
            .get(index)
            .filter(|name| !name.is_empty())
            .map_or_else(|| format!("{letter}{}", index + 1).into(), |name| (&**name).into())
    }

    /// Names the first column or row whose bounds cross.
    pub(crate) fn crossed_bounds(&self) -> Option<String> {
        let (k, (lower, upper)) = (0..self.columns() + self.rows())
            .map(|k| (k, self.problem.bounds(k)))
            .find(|(_, bounds)| bounds.0 > bounds.1)?;
        let kind = if k < self.columns() { "column" } else { "row" };
        Some(format!("{kind} {:?} has its lower bound {lower} above its upper bound {upper}", self.variable_name(k)))
    }

    /// The problem to minimize.
    pub(crate) fn minimization(&self) -> Cow<'_, Problem> {
        match self.sense {
            Sense::Minimize => Cow::Borrowed(&self.problem),
            Sense::Maximize => Cow::Owned(self.problem.negated()),
        }
    }

    pub(crate) fn append_columns(
        &mut self,
        costs: &[f64],
        lower: &[f64],
        upper: &[f64],
        entries: Option<Csc>,
    ) -> Result<()> {
        let (first, count) = (self.columns(), costs.len());
        validate::length("lower", lower.len(), count)?;
        let bounds = self.checked_bound_lists("column", first, lower, upper)?;
        let costs = (first..).zip(costs).map(|(j, &cost)| self.checked_cost(j, cost)).collect::<Result<Vec<_>>>()?;
        let entries = shaped(entries.unwrap_or_else(|| Csc::zero(self.rows(), count)), self.rows(), count)?;
        validate::size(self.rows(), first + count, self.problem.a.entries() + entries.entries())?;
        (0..count).for_each(|k| self.problem.push_column(costs[k], bounds[k], entries.column(k)));
        Ok(())
    }

    pub(crate) fn append_rows(&mut self, lower: &[f64], upper: &[f64], entries: Option<Csc>) -> Result<()> {
        let (first, count) = (self.rows(), lower.len());
        let bounds = self.checked_bound_lists("row", first, lower, upper)?;
        let entries = entries.map(|entries| shaped(entries, count, self.columns())).transpose()?;
        let total = self.problem.a.entries() + entries.as_ref().map_or(0, Csc::entries);
        validate::size(first + count, self.columns(), total)?;
        let stacked = entries.map(|entries| self.problem.a.over(&entries));
        bounds.into_iter().for_each(|bounds| self.problem.push_row(bounds));
        if let Some(stacked) = stacked {
            self.problem.a = stacked;
        }
        Ok(())
    }

    pub(crate) fn replace_matrix(&mut self, a: Csc) -> Result<()> {
        self.problem.a = shaped(a, self.rows(), self.columns())?;
        Ok(())
    }

    pub(crate) fn replace_quadratic(&mut self, q: Csc) -> Result<()> {
        let q = shaped(q, self.columns(), self.columns())?;
        self.problem.q = validate::symmetric(q, |j| (j + self.base).to_string())?;
        Ok(())
    }

    fn check_column(&self, column: usize) -> Result<()> {
        validate::index("column", column, self.columns(), self.base)
    }

    fn check_row(&self, row: usize) -> Result<()> {
        validate::index("row", row, self.rows(), self.base)
    }

    pub(crate) fn checked_cost(&self, column: usize, cost: f64) -> Result<f64> {
        validate::coefficient(cost, || format!("the cost of column {}", column + self.base))
    }

    fn checked_bounds(&self, kind: &str, index: usize, lower: f64, upper: f64) -> Result<(f64, f64)> {
        validate::bounds(lower, upper, || format!("{kind} {}", index + self.base))
    }

    pub(crate) fn checked_bound_lists(
        &self,
        kind: &str,
        first: usize,
        lower: &[f64],
        upper: &[f64],
    ) -> Result<Vec<(f64, f64)>> {
        validate::length("upper", upper.len(), lower.len())?;
        validate::size(0, lower.len(), 0)?;
        (0..lower.len()).map(|k| self.checked_bounds(kind, first + k, lower[k], upper[k])).collect()
    }
}

fn shaped(mut matrix: Csc, rows: usize, columns: usize) -> Result<Csc> {
    if (matrix.rows, matrix.columns()) != (rows, columns) {
        let given = format!("{} by {}", matrix.rows, matrix.columns());
        return Err(Error::Argument(format!("the matrix is {given}, but {rows} by {columns} is needed")));
    }
    matrix.drop_zeros();
    Ok(matrix)
}

fn store_name(names: &mut Vec<Box<str>>, index: usize, name: &str) {
    names.resize(names.len().max(index + 1), Box::default());
    names[index] = name.into();
}

fn to_sprs(matrix: &Csc) -> sprs::CsMat<f64> {
    let index = matrix.index.iter().map(|&i| i as usize).collect();
    sprs::CsMat::new_csc((matrix.rows, matrix.columns()), matrix.start.clone(), index, matrix.value.clone())
}
