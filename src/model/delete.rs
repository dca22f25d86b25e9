//! Deleting rows and columns, from a model and from the solution that is to be its next start.

use super::constraints::whole_cones;
use super::{Error, Model, Result, Solution, validate};
use crate::linalg::vector::delete_marked;

impl Model {
    /// Deletes these rows, given in any order. Those after them move up. A cone goes with all its rows, and cannot
    /// lose only some.
    ///
    /// A `start` loses the same rows, and is then only a point, with its basis if it had one, for
    /// [`solve_from`](crate::solve_from). It may be from before rows and columns were added.
    pub fn delete_rows(&mut self, rows: &[usize], start: Option<&mut Solution>) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        let is_deleted = self.marked("row", rows, self.rows(), start.as_deref())?;
        whole_cones(&self.nonlinear.row_cones, "row", &is_deleted, self.base)?;
        self.nonlinear.delete_rows(&is_deleted);
        self.numbers = self.problem().without(&is_deleted, &[]).into();
        self.row_names.delete(&is_deleted);
        if let Some(start) = start {
            delete_marked(&mut start.keep_only_a_start().row_duals, &is_deleted);
            start.row_basis.iter_mut().for_each(|basis| delete_marked(basis, &is_deleted));
        }
        Ok(())
    }

    /// Deletes these columns, from Q too. See [`Model::delete_rows`].
    pub fn delete_columns(&mut self, columns: &[usize], start: Option<&mut Solution>) -> Result<()> {
        if columns.is_empty() {
            return Ok(());
        }
        let is_deleted = self.marked("column", columns, self.columns(), start.as_deref())?;
        whole_cones(&self.nonlinear.column_cones, "column", &is_deleted, self.base)?;
        self.nonlinear.delete_columns(&is_deleted);
        self.numbers = self.problem().without(&[], &is_deleted).into();
        self.column_names.delete(&is_deleted);
        delete_marked(&mut self.integrality, &is_deleted);
        if let Some(start) = start {
            delete_marked(&mut start.keep_only_a_start().x, &is_deleted);
            start.column_basis.iter_mut().for_each(|basis| delete_marked(basis, &is_deleted));
        }
        Ok(())
    }

    /// Checks everything that could stop a deletion, and marks the rows or columns to go among `count`.
    fn marked(&self, kind: &str, indices: &[usize], count: usize, start: Option<&Solution>) -> Result<Vec<bool>> {
        start.map_or(Ok(()), |start| self.check_start(start))?;
        validate::size(self.rows(), self.columns(), self.entries())?;
        let mut is_deleted = vec![false; count];
        for &index in indices {
            validate::index(kind, index, count, self.base)?;
            if std::mem::replace(&mut is_deleted[index], true) {
                return Err(Error::Argument(format!("{kind} {} is listed twice", index + self.base)));
            }
        }
        Ok(is_deleted)
    }
}

impl Solution {
    fn keep_only_a_start(&mut self) -> &mut Self {
        let Self { x, row_duals, column_basis, row_basis, .. } = std::mem::take(self);
        *self = Self { column_basis, row_basis, ..Self::from_point(x, row_duals) };
        self
    }
}
