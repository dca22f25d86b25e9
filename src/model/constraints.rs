//! The constraints of a [`Model`] that are not linear: cones, and rows with a quadratic part.

use super::builder::{check_shape, shaped_triplets};
use super::validate::{self, Triplets};
use super::{Error, Model, Result};
use crate::cones::{Cone, Cones};
use crate::linalg::Csc;
use sprs::{CsMatViewI, SpIndex};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Nonlinear {
    pub column_cones: Cones,
    /// Their rows ascend. What lies in a cone is each row less its lower bound.
    pub row_cones: Cones,
    pub quadratic_rows: BTreeMap<u32, Quadratic>,
}

/// ½xᵀQx over a few columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Quadratic {
    /// In ascending order.
    pub columns: Vec<u32>,
    /// Both triangles, over those columns.
    pub q: Csc,
}

impl Quadratic {
    /// The sum of these entries, not yet symmetric; `None` if it is zero.
    pub fn of(entries: Triplets, base: usize) -> Result<Option<Self>> {
        let mut entries = validate::sorted(entries, base)?;
        let mut columns: Vec<u32> = entries.iter().flat_map(|entry| [entry.0, entry.1]).collect();
        columns.sort_unstable();
        columns.dedup();
        let local = |j: u32| columns.partition_point(|&other| other < j) as u32;
        entries.iter_mut().for_each(|entry| (entry.0, entry.1) = (local(entry.0), local(entry.1)));
        let q = validate::matrix(columns.len(), columns.len(), &entries, base)?;
        Ok((!columns.is_empty()).then_some(Self { columns, q }))
    }

    /// By the columns of the model.
    pub fn triplets(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        self.q.triplets().map(|(i, j, value)| (self.columns[i] as usize, self.columns[j] as usize, value))
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        self.triplets().map(|(i, j, value)| x[i] * value * x[j]).sum::<f64>() / 2.0
    }
}

impl Nonlinear {
    pub fn is_empty(&self) -> bool {
        !self.has_cones() && self.quadratic_rows.is_empty()
    }

    pub fn has_cones(&self) -> bool {
        !self.column_cones.is_empty() || !self.row_cones.is_empty()
    }

    pub fn is_in_cone(&self, row: usize) -> bool {
        self.row_cones.members.binary_search(&(row as u32)).is_ok()
    }

    /// After [`whole_cones`] has passed.
    pub fn delete_rows(&mut self, is_deleted: &[bool]) {
        let new = numbers_after(is_deleted);
        self.row_cones = self.row_cones.renumbered(|i| new[i as usize]);
        let rows = std::mem::take(&mut self.quadratic_rows).into_iter();
        self.quadratic_rows = rows.filter_map(|(i, quadratic)| Some((new[i as usize]?, quadratic))).collect();
    }

    pub fn delete_columns(&mut self, is_deleted: &[bool]) {
        let new = numbers_after(is_deleted);
        self.column_cones = self.column_cones.renumbered(|j| new[j as usize]);
        self.quadratic_rows.retain(|_, Quadratic { columns, q }| {
            let goes: Vec<bool> = columns.iter().map(|&j| is_deleted[j as usize]).collect();
            (*columns, *q) = (columns.iter().filter_map(|&j| new[j as usize]).collect(), q.without(&goes, &goes));
            q.entries() > 0
        });
    }
}

fn numbers_after(is_deleted: &[bool]) -> Vec<Option<u32>> {
    let mut next = 0..;
    is_deleted.iter().map(|&goes| if goes { None } else { next.next() }).collect()
}

/// Refuses to delete only some of a cone's rows or columns.
pub fn whole_cones(cones: &Cones, kind: &str, is_deleted: &[bool], base: usize) -> Result<()> {
    for (cone, members) in cones.iter() {
        let first = |goes: bool| members.iter().map(|&k| k as usize).find(|&k| is_deleted[k] == goes);
        if let Some((gone, kept)) = first(true).zip(first(false)) {
            return Err(Error::Argument(format!(
                "{kind} {} is in one {} cone with {kind} {}; delete all of a cone's {kind}s together",
                gone + base,
                cone.name(),
                kept + base
            )));
        }
    }
    Ok(())
}

/// Refuses a size or an exponent that the cone cannot have.
pub fn check_cone(cone: Cone, size: usize) -> Result<()> {
    let needs = match cone {
        Cone::Power(alpha) if !(alpha > 0.0 && alpha < 1.0) => {
            return Err(Error::Argument(format!("a power cone's exponent must be between 0 and 1, not {alpha}")));
        }
        Cone::Exponential | Cone::Power(_) if size != 3 => "3 entries",
        Cone::Rotated if size < 2 => "2 entries or more",
        _ if size == 0 => "an entry or more",
        _ => return Ok(()),
    };
    Err(Error::Argument(format!("each {} cone has {needs}, and this one has {size}", cone.name())))
}

fn check_runs(cone: Cone, size: usize, count: usize) -> Result<()> {
    check_cone(cone, size)?;
    match count % size {
        0 => Ok(()),
        _ => Err(Error::Argument(format!("{count} entries are not a whole number of cones of size {size}"))),
    }
}

impl Model {
    /// Appends a row for each constant, and asks that each run of `size` in `entries`·x + `constants` lie in a cone.
    ///
    /// The duals of these rows are those of the cones. Each has minus its constant for a lower bound, so that
    /// [`Model::set_row_bounds`] can change it, and no upper bound.
    pub fn add_cones(
        &mut self,
        cone: Cone,
        size: usize,
        entries: sprs::CsMatView<'_, f64>,
        constants: &[f64],
    ) -> Result<()> {
        self.append_cones(cone, size, shaped_triplets(entries, constants.len(), self.columns())?, constants)
    }

    /// Asks that each run of `size` among these columns lie in a cone, as well as within their bounds. The duals of the
    /// cones are part of the reduced costs.
    pub fn add_column_cones(&mut self, cone: Cone, size: usize, columns: &[usize]) -> Result<()> {
        check_runs(cone, size, columns.len())?;
        columns.iter().try_for_each(|&j| self.check_column(j))?;
        self.make_room(0, 0, self.nonlinear.column_cones.members.len() + columns.len())?;
        columns.chunks(size).for_each(|run| self.nonlinear.column_cones.push(cone, run.iter().map(|&j| j as u32)));
        Ok(())
    }

    /// Makes a row aᵀx + ½xᵀQx, in place of any earlier Q. That is given by either triangle or whole.
    ///
    /// A solve refuses the row unless Q is positive semidefinite under an upper bound, or negative over a lower one.
    pub fn set_row_quadratic<I: SpIndex, P: SpIndex>(
        &mut self,
        row: usize,
        q: CsMatViewI<'_, f64, I, P>,
    ) -> Result<()> {
        check_shape(q.shape(), self.columns(), self.columns())?;
        self.replace_row_quadratic(row, validate::triplets(q)?)
    }

    /// `entries` lie within the new rows and the model's columns.
    pub(crate) fn append_cones(&mut self, cone: Cone, size: usize, entries: Triplets, constants: &[f64]) -> Result<()> {
        check_runs(cone, size, constants.len())?;
        let negated = |(k, &constant): (usize, &f64)| {
            validate::coefficient(constant, || format!("constant {}", k + self.base)).map(|constant| -constant)
        };
        let (first, lower) = (self.rows(), constants.iter().enumerate().map(negated).collect::<Result<Vec<_>>>()?);
        self.append_rows(&lower, &vec![f64::INFINITY; lower.len()], entries)?;
        (first..self.rows())
            .step_by(size)
            .for_each(|i| self.nonlinear.row_cones.push(cone, i as u32..(i + size) as u32));
        Ok(())
    }

    pub(crate) fn replace_row_quadratic(&mut self, row: usize, entries: Triplets) -> Result<()> {
        self.check_row(row)?;
        if self.nonlinear.is_in_cone(row) {
            return Err(Error::Argument(format!("row {} is in a cone, and must stay linear", row + self.base)));
        }
        match Quadratic::of(entries, self.base)? {
            Some(Quadratic { columns, q }) => {
                let q = validate::symmetric(&q, |j| (columns[j] as usize + self.base).to_string())?;
                self.nonlinear.quadratic_rows.insert(row as u32, Quadratic { columns, q })
            }
            None => self.nonlinear.quadratic_rows.remove(&(row as u32)),
        };
        Ok(())
    }

    /// Refuses bounds that a row of a cone cannot have.
    pub(crate) fn check_cone_row(&self, row: usize, (lower, upper): (f64, f64)) -> Result<()> {
        if (lower.is_finite() && upper.is_infinite()) || !self.nonlinear.is_in_cone(row) {
            return Ok(());
        }
        Err(Error::Argument(format!(
            "row {} is in a cone; its lower bound is minus its constant, and its upper bound must stay infinite",
            row + self.base
        )))
    }

    /// Refuses a model with cones or quadratic rows, for work that takes none.
    pub(crate) fn check_linear_constraints(&self, work: &str) -> Result<()> {
        let has = if self.nonlinear.has_cones() { "cones" } else { "quadratic constraints" };
        match self.nonlinear.is_empty() {
            true => Ok(()),
            false => Err(Error::Argument(format!("{work} needs linear constraints, and this model has {has}"))),
        }
    }
}
