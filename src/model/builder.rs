//! [`Model`]: a problem as its user sees it, with checked ways to build and change it.

use super::editable::Editable;
use super::names::Names;
use super::options::Integers;
use super::selection::Selection;
use super::validate::Triplets;
use super::{Error, Nonlinear, Options, Problem, Result, Solution, validate};
use crate::linalg::vector::all_finite;
use crate::linalg::{AnalysisCache, Csc, memory};
use sprs::{CsMatViewI, SpIndex};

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

/// Minimize or maximize ½xᵀQx + cᵀx + constant, with bounds on Ax and on x, and perhaps cones and quadratic rows.
///
/// A bound of magnitude 1e20 or more is infinite. A call that fails changes nothing. Adding a row or a
/// column, or setting an entry, takes constant time for each entry on average.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) numbers: Editable,
    pub(crate) nonlinear: Nonlinear,
    pub(crate) sense: Sense,
    pub(crate) name: String,
    /// As a file gave it; empty otherwise.
    pub(crate) objective_name: String,
    /// What was taken from an MPS file.
    pub(crate) selection: Selection,
    pub(crate) row_names: Names<'R'>,
    pub(crate) column_names: Names<'C'>,
    /// Which columns are integer. This may be shorter than the model.
    pub(crate) integrality: Vec<bool>,
    pub(crate) warnings: Vec<String>,
    /// The number of the first row and column in messages.
    pub(crate) base: usize,
    pub(crate) analysis: AnalysisCache,
    /// The system has shown that it has room for the model to grow to this many bytes.
    pub(crate) room: usize,
}

impl Model {
    /// A model with no rows and no columns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends columns. `entries` has the model's rows and the new columns; `None` leaves them empty.
    pub fn add_columns(
        &mut self,
        costs: &[f64],
        lower: &[f64],
        upper: &[f64],
        entries: Option<sprs::CsMatView<'_, f64>>,
    ) -> Result<()> {
        let entries = entries.map(|view| shaped_triplets(view, self.rows(), costs.len())).transpose()?;
        self.append_columns(costs, lower, upper, entries.unwrap_or_default())
    }

    /// Appends rows. `entries` has the new rows and the model's columns; `None` leaves them empty.
    pub fn add_rows(&mut self, lower: &[f64], upper: &[f64], entries: Option<sprs::CsMatView<'_, f64>>) -> Result<()> {
        let entries = entries.map(|view| shaped_triplets(view, lower.len(), self.columns())).transpose()?;
        self.append_rows(lower, upper, entries.unwrap_or_default())
    }

    /// Replaces A by a matrix of the same shape.
    pub fn set_matrix<I: SpIndex, P: SpIndex>(&mut self, a: CsMatViewI<'_, f64, I, P>) -> Result<()> {
        self.replace_matrix(validate::from_sprs(a)?)
    }

    /// Replaces Q, given by either triangle or whole.
    pub fn set_quadratic<I: SpIndex, P: SpIndex>(&mut self, q: CsMatViewI<'_, f64, I, P>) -> Result<()> {
        self.replace_quadratic(validate::from_sprs(q)?)
    }

    /// Sets one entry of A. Zero removes it.
    pub fn set_coefficient(&mut self, row: usize, column: usize, value: f64) -> Result<()> {
        self.check_row(row).and(self.check_column(column))?;
        let value = validate::entry(row, column, value, self.base)?;
        self.make_room(0, 0, 1)?;
        self.numbers.set(row, column, value);
        Ok(())
    }

    /// Sets the linear cost of one column.
    pub fn set_cost(&mut self, column: usize, cost: f64) -> Result<()> {
        self.check_column(column)?;
        self.numbers.vectors_mut().cost[column] = self.checked_cost(column, cost)?;
        Ok(())
    }

    /// Sets both bounds of one column.
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) -> Result<()> {
        self.check_column(column)?;
        let (bounds, vectors) = (self.checked_bounds("column", column, lower, upper)?, self.numbers.vectors_mut());
        (vectors.lower[column], vectors.upper[column]) = bounds;
        Ok(())
    }

    /// Sets both bounds of one row; equal bounds make it an equation.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) -> Result<()> {
        self.check_row(row)?;
        let bounds = self.checked_bounds("row", row, lower, upper)?;
        self.check_cone_row(row, bounds)?;
        let vectors = self.numbers.vectors_mut();
        (vectors.row_lower[row], vectors.row_upper[row]) = bounds;
        Ok(())
    }

    /// Marks a column as integer, or as continuous. A solve refuses integer columns unless `integers` is `relax`.
    pub fn set_integer(&mut self, column: usize, is_integer: bool) -> Result<()> {
        self.check_column(column)?;
        self.integrality.resize(self.integrality.len().max(column + 1), false);
        self.integrality[column] = is_integer;
        Ok(())
    }

    /// Sets the objective's constant term.
    pub fn set_constant(&mut self, constant: f64) -> Result<()> {
        self.numbers.vectors_mut().constant = validate::coefficient(constant, || "the objective's constant".into())?;
        Ok(())
    }

    /// Chooses between minimizing and maximizing.
    pub fn set_sense(&mut self, sense: Sense) {
        self.sense = sense;
    }

    /// Names a column. Any text will do; an empty name restores the default, `C1`, `C2`, ….
    pub fn set_column_name(&mut self, column: usize, name: &str) -> Result<()> {
        self.check_column(column).map(|()| self.column_names.set(column, name))
    }

    /// Names a row. Any text will do; an empty name restores the default, `R1`, `R2`, ….
    pub fn set_row_name(&mut self, row: usize, name: &str) -> Result<()> {
        self.check_row(row).map(|()| self.row_names.set(row, name))
    }
}

impl Model {
    /// `entries` lie within the model's rows and the new columns.
    pub(crate) fn append_columns(
        &mut self,
        costs: &[f64],
        lower: &[f64],
        upper: &[f64],
        entries: Triplets,
    ) -> Result<()> {
        let first = self.columns();
        validate::length("lower", lower.len(), costs.len())?;
        self.make_room(0, costs.len(), entries.len())?;
        let bounds = self.checked_bound_lists("column", first, lower, upper)?;
        let costs = (first..).zip(costs).map(|(j, &cost)| self.checked_cost(j, cost)).collect::<Result<Vec<_>>>()?;
        self.numbers.push_columns(&costs, &bounds, &validate::sorted(entries, self.base)?);
        Ok(())
    }

    /// `entries` lie within the new rows and the model's columns.
    pub(crate) fn append_rows(&mut self, lower: &[f64], upper: &[f64], entries: Triplets) -> Result<()> {
        self.make_room(lower.len(), 0, entries.len())?;
        let bounds = self.checked_bound_lists("row", self.rows(), lower, upper)?;
        self.numbers.push_rows(&bounds, &validate::sorted(entries, self.base)?);
        Ok(())
    }

    /// Checks the limits for this many more, and the memory each time the model has grown by a quarter.
    pub(super) fn make_room(&mut self, rows: usize, columns: usize, entries: usize) -> Result<()> {
        let bytes = validate::bytes(self.rows() + rows, self.columns() + columns, self.entries() + entries)?;
        if bytes > self.room {
            memory::probe(bytes + bytes / 4, "the model").map_err(Error::from_halt)?;
            self.room = bytes + bytes / 4;
        }
        Ok(())
    }

    pub(crate) fn replace_matrix(&mut self, mut a: Csc) -> Result<()> {
        check_shape((a.rows, a.columns()), self.rows(), self.columns())?;
        a.drop_zeros();
        self.numbers = Problem { a, ..std::mem::take(self.numbers.vectors_mut()) }.into();
        Ok(())
    }

    pub(crate) fn replace_quadratic(&mut self, mut q: Csc) -> Result<()> {
        check_shape((q.rows, q.columns()), self.columns(), self.columns())?;
        q.drop_zeros();
        self.numbers.vectors_mut().q = validate::symmetric(&q, |j| (j + self.base).to_string())?;
        Ok(())
    }

    /// Refuses options under which another model would be solved than the one that the caller means.
    pub(crate) fn check_options(&self, options: &Options) -> Result<()> {
        options.selection.check_against(&self.selection)?;
        let first = self.integrality.iter().position(|&is_integer| is_integer);
        match first.filter(|_| options.integers == Integers::Refuse) {
            Some(column) => Err(Error::Argument(format!(
                "the model has integer columns, such as {:?}, and Cerne does not solve integer programs; \
                 set the option integers=relax to solve its continuous relaxation",
                self.variable_name(column)
            ))),
            None => Ok(()),
        }
    }

    /// A start may be from before rows and columns were added, and so shorter than the model.
    pub(crate) fn check_start(&self, start: &Solution) -> Result<()> {
        let parts = [("x", &start.x, self.columns(), "columns"), ("y", &start.row_duals, self.rows(), "rows")];
        parts.into_iter().try_for_each(|(name, given, count, kind)| match given.len() {
            length if length > count => Err(Error::Argument(format!(
                "the start's {name} has length {length}, but the model has only {count} {kind}; \
                 pass a start to the call that deletes {kind}, and it loses them too"
            ))),
            _ if all_finite(given) => Ok(()),
            length => {
                validate::finite_vector(&format!("the start's {name}"), given, length, self.base).map_err(|error| {
                    let hint = if given.contains(&f64::INFINITY) { "; a null in JSON is read as inf" } else { "" };
                    Error::Argument(format!("{error}{hint}"))
                })
            }
        })
    }

    pub(super) fn check_column(&self, column: usize) -> Result<()> {
        validate::index("column", column, self.columns(), self.base)
    }

    pub(super) fn check_row(&self, row: usize) -> Result<()> {
        validate::index("row", row, self.rows(), self.base)
    }

    pub(crate) fn checked_cost(&self, column: usize, cost: f64) -> Result<f64> {
        validate::coefficient(cost, || format!("the cost of column {}", column + self.base))
    }

    pub(crate) fn checked_bounds(&self, kind: &str, index: usize, lower: f64, upper: f64) -> Result<(f64, f64)> {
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

pub(super) fn check_shape(given: (usize, usize), rows: usize, columns: usize) -> Result<()> {
    if given == (rows, columns) {
        return Ok(());
    }
    Err(Error::Argument(format!("the matrix is {} by {}, but {rows} by {columns} is needed", given.0, given.1)))
}

pub(super) fn shaped_triplets(view: sprs::CsMatView<'_, f64>, rows: usize, columns: usize) -> Result<Triplets> {
    check_shape(view.shape(), rows, columns).and_then(|()| validate::triplets(view))
}
