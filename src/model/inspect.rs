//! Reading a [`Model`] back.

use super::{Model, Problem, Result, Sense};
use crate::linalg::Csc;
use std::borrow::Cow;

impl Model {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.numbers.vectors().rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.numbers.vectors().columns()
    }

    /// One entry of A; zero if there is none.
    pub fn coefficient(&self, row: usize, column: usize) -> Result<f64> {
        self.check_row(row).and(self.check_column(column)).map(|()| self.numbers.get(row, column))
    }

    /// The entries of one row of A, by column. The first call takes a pass over A.
    pub fn row(&self, row: usize) -> Result<Vec<(usize, f64)>> {
        self.check_row(row).map(|()| self.numbers.row(row))
    }

    /// The entries of one column of A, by row. The first call may take a pass over A.
    pub fn column(&self, column: usize) -> Result<Vec<(usize, f64)>> {
        self.check_column(column).map(|()| self.numbers.column(column))
    }

    /// The row that has this name, its default name included. It is an error if none has, or two.
    pub fn find_row(&self, name: &str) -> Result<usize> {
        self.row_names.find("row", name, self.rows(), self.base)
    }

    /// The same for a column.
    pub fn find_column(&self, name: &str) -> Result<usize> {
        self.column_names.find("column", name, self.columns(), self.base)
    }

    /// The name of a column.
    pub fn column_name(&self, column: usize) -> Result<Cow<'_, str>> {
        self.check_column(column).map(|()| self.variable_name(column))
    }

    /// The name of a row.
    pub fn row_name(&self, row: usize) -> Result<Cow<'_, str>> {
        self.check_row(row).map(|()| self.variable_name(self.columns() + row))
    }

    /// Whether a column is marked as integer.
    pub fn is_integer(&self, column: usize) -> Result<bool> {
        self.check_column(column).map(|()| self.integrality.get(column) == Some(&true))
    }

    /// Whether the model minimizes or maximizes.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The linear costs c.
    pub fn costs(&self) -> &[f64] {
        &self.numbers.vectors().cost
    }

    /// The objective's constant term.
    pub fn constant(&self) -> f64 {
        self.numbers.vectors().constant
    }

    /// The lower and the upper bounds of the columns.
    pub fn column_bounds(&self) -> (&[f64], &[f64]) {
        (&self.numbers.vectors().lower, &self.numbers.vectors().upper)
    }

    /// The lower and the upper bounds of the rows.
    pub fn row_bounds(&self) -> (&[f64], &[f64]) {
        (&self.numbers.vectors().row_lower, &self.numbers.vectors().row_upper)
    }

    /// A copy of A, by column.
    pub fn matrix(&self) -> sprs::CsMat<f64> {
        to_sprs(&self.problem().a)
    }

    /// A copy of Q, by column and with both triangles.
    pub fn quadratic(&self) -> sprs::CsMat<f64> {
        to_sprs(&self.numbers.vectors().q)
    }

    /// What the reader of the model's file had to assume or leave out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Model {
    pub(crate) fn problem(&self) -> &Problem {
        self.numbers.whole()
    }

    pub(crate) fn entries(&self) -> usize {
        self.numbers.entries()
    }

    /// The name of variable k, where the columns come first and then the rows.
    pub(crate) fn variable_name(&self, k: usize) -> Cow<'_, str> {
        k.checked_sub(self.columns()).map_or_else(|| self.column_names.get(k), |row| self.row_names.get(row))
    }

    /// The first variable whose bounds cross, with the columns before the rows.
    pub(crate) fn first_crossed(&self) -> Option<usize> {
        (0..self.columns() + self.rows())
            .map(|k| self.numbers.vectors().bounds(k))
            .position(|(lower, upper)| lower > upper)
    }

    /// Names it.
    pub(crate) fn crossed_bounds(&self) -> Option<String> {
        let k = self.first_crossed()?;
        let (lower, upper) = self.numbers.vectors().bounds(k);
        let kind = if k < self.columns() { "column" } else { "row" };
        Some(format!("{kind} {:?} has its lower bound {lower} above its upper bound {upper}", self.variable_name(k)))
    }

    /// The problem to minimize.
    pub(crate) fn minimization(&self) -> Cow<'_, Problem> {
        match self.sense {
            Sense::Minimize => Cow::Borrowed(self.problem()),
            Sense::Maximize => Cow::Owned(self.problem().negated()),
        }
    }
}

fn to_sprs(matrix: &Csc) -> sprs::CsMat<f64> {
    let index = matrix.index.iter().map(|&i| i as usize).collect();
    sprs::CsMat::new_csc((matrix.rows, matrix.columns()), matrix.start.clone(), index, matrix.value.clone())
}
