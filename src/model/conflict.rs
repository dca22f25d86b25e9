//! Why a model is infeasible.

use super::Status;

/// One of the two bounds of a row or a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// The least that it may be.
    Lower,
    /// The most that it may be.
    Upper,
}

impl Bound {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        ["lower", "upper"][self as usize]
    }

    pub(crate) fn of(self, (lower, upper): (f64, f64)) -> f64 {
        if self == Self::Lower { lower } else { upper }
    }
}

/// Bounds of rows and of columns that no point meets together.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// [`Status::Infeasible`] if the set is irreducible: without any one member, some point meets the rest.
    /// Otherwise this says what stopped the search, and the set is the smallest so far. It is empty if
    /// the model has not been shown to be infeasible.
    pub status: Status,
    /// More on any other status, for people.
    pub message: String,
    /// The rows, ascending, each with the bound that takes part.
    pub rows: Vec<(usize, Bound)>,
    /// Likewise the columns.
    pub columns: Vec<(usize, Bound)>,
}
