//! Changes of costs and bounds at a list of indices.

use super::{Bound, Model, Result, validate};

impl Model {
    /// Sets the costs of these columns. Of a column that is listed twice, the later one counts.
    pub fn set_costs_at(&mut self, columns: &[usize], costs: &[f64]) -> Result<()> {
        validate::length("costs", costs.len(), columns.len())?;
        self.change_costs(columns.iter().copied(), costs)
    }

    /// Sets one bound of these columns, and leaves the other.
    pub fn set_column_bounds_at(&mut self, side: Bound, columns: &[usize], values: &[f64]) -> Result<()> {
        validate::length("values", values.len(), columns.len())?;
        self.change_column_bounds(side, columns.iter().copied(), values)
    }

    /// Sets one bound of these rows, and leaves the other.
    pub fn set_row_bounds_at(&mut self, side: Bound, rows: &[usize], values: &[f64]) -> Result<()> {
        validate::length("values", values.len(), rows.len())?;
        self.change_row_bounds(side, rows.iter().copied(), values)
    }
}

/// Each checks every change before it makes any, and allocates nothing.
impl Model {
    pub(crate) fn change_costs(&mut self, columns: impl Iterator<Item = usize> + Clone, costs: &[f64]) -> Result<()> {
        for (j, &cost) in columns.clone().zip(costs) {
            self.check_column(j).and_then(|()| self.checked_cost(j, cost))?;
        }
        columns.zip(costs).try_for_each(|(j, &cost)| self.set_cost(j, cost))
    }

    pub(crate) fn change_column_bounds(
        &mut self,
        side: Bound,
        columns: impl Iterator<Item = usize> + Clone,
        values: &[f64],
    ) -> Result<()> {
        for (j, &value) in columns.clone().zip(values) {
            self.check_column(j).and_then(|()| self.with_side("column", j, self.column_bounds(), side, value))?;
        }
        columns.zip(values).try_for_each(|(j, &value)| {
            let (lower, upper) = self.with_side("column", j, self.column_bounds(), side, value)?;
            self.set_column_bounds(j, lower, upper)
        })
    }

    pub(crate) fn change_row_bounds(
        &mut self,
        side: Bound,
        rows: impl Iterator<Item = usize> + Clone,
        values: &[f64],
    ) -> Result<()> {
        for (i, &value) in rows.clone().zip(values) {
            self.check_row(i)?;
            self.check_cone_row(i, self.with_side("row", i, self.row_bounds(), side, value)?)?;
        }
        rows.zip(values).try_for_each(|(i, &value)| {
            let (lower, upper) = self.with_side("row", i, self.row_bounds(), side, value)?;
            self.set_row_bounds(i, lower, upper)
        })
    }

    fn with_side(&self, kind: &str, k: usize, now: (&[f64], &[f64]), side: Bound, value: f64) -> Result<(f64, f64)> {
        let (lower, upper) = if side == Bound::Lower { (value, now.1[k]) } else { (now.0[k], value) };
        self.checked_bounds(kind, k, lower, upper)
    }
}
