//! The standard form that every method iterates on.

mod build;
mod iterate;
mod precise;

pub use build::LargeBounds;
pub use iterate::Iterate;

use super::big_m::BigM;
use crate::cones::{Cone, Cones};
use crate::linalg::Csc;
use crate::linalg::rounding::SUM_ROUNDING;
use std::ops::Range;

/// minimize ½xᵀQx + cᵀx + constant with Ax = b, scaled.
///
/// The columns come in three runs: free, then x ≥ 0, then boxed, 0 ≤ x ≤ u. Those of the cones end the first run.
/// Each inequality has
/// gained a slack column, and fixed columns are gone. A column whose bounds are all
/// [large](super::big_m) is free here, and a row of its own, a bound row, holds them.
#[derive(Clone)]
pub struct StandardForm {
    pub a: Csc,
    /// Aᵀ
    pub by_row: Csc,
    pub q: Csc,
    pub b: Vec<f64>,
    /// The magnitudes that were summed to each entry of b, whose rounding it carries.
    pub b_terms: Vec<f64>,
    pub c: Vec<f64>,
    /// u, for the boxed columns only.
    pub upper: Vec<f64>,
    pub free: usize,
    /// Their members are the problem's columns.
    pub cones: Cones,
    pub constant: f64,
    /// Column k stands for the problem's variable `origin[k]` (columns first, then rows), whose
    /// value is `shift` plus `column_scale[k]` times xₖ.
    pub origin: Vec<u32>,
    shift: Vec<f64>,
    pub column_scale: Vec<f64>,
    /// Row i is the problem's times `row_scale[i]`; the objective is the problem's over `objective_scale`.
    pub row_scale: Vec<f64>,
    pub objective_scale: f64,
    /// The problem's column that each bound row holds. These rows come last.
    bound_rows: Vec<u32>,
    /// The slack columns that are measured from a large bound, each with its value at rest.
    pub large_bounds: Vec<(usize, f64)>,
    pub big_m: BigM,
    /// The size of the solution that it was made for.
    typical: f64,
    /// Whether it has moderate penalties, or large bounds without bound rows; and so is good only while they do not
    /// matter.
    pub is_provisional: bool,
    /// Whether it has penalties of any size, and would still serve if they had to be paid.
    pub has_penalties: bool,
    pub low: Option<precise::LowData>,
}

impl StandardForm {
    /// b without the large bounds, and without the entries that are only rounding.
    pub fn ordinary_b(&self) -> Vec<f64> {
        let mut b: Vec<f64> = self
            .b
            .iter()
            .zip(&self.b_terms)
            .map(|(&b, terms)| if b.abs() > SUM_ROUNDING * terms { b } else { 0.0 })
            .collect();
        self.large_bounds.iter().for_each(|&(j, _)| self.a.pattern(j).iter().for_each(|&i| b[i as usize] = 0.0));
        b
    }

    /// The most that column j is ordinarily away from a bound, and its largest ordinary cost.
    pub fn big_m(&self, j: usize) -> (f64, f64) {
        let scale = self.column_scale[j].abs();
        (self.big_m.bound / scale, self.big_m.cost * scale / self.objective_scale)
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.b.len()
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.c.len()
    }

    #[inline]
    pub fn boxed(&self) -> Range<usize> {
        self.columns() - self.upper.len()..self.columns()
    }

    /// The entries of an [`Iterate`] that must stay positive.
    #[inline]
    pub fn pairs(&self) -> Range<usize> {
        self.free..self.columns() + self.upper.len()
    }

    #[inline]
    pub fn in_cones(&self) -> Range<usize> {
        self.free - self.cones.members.len()..self.free
    }

    /// Each cone with its columns.
    pub fn each_cone(&self) -> impl Iterator<Item = (Cone, Range<usize>)> + '_ {
        let first = self.in_cones().start;
        self.cones.blocks().map(move |(cone, span)| (cone, first + span.start..first + span.end))
    }

    /// xᵀz/μ on the central path.
    pub fn degree(&self) -> usize {
        self.pairs().len() + self.cones.degree()
    }

    /// Whether it is an LP.
    pub fn is_linear(&self) -> bool {
        !self.is_quadratic() && !self.is_conic()
    }

    pub fn is_quadratic(&self) -> bool {
        self.q.entries() > 0
    }

    pub fn is_conic(&self) -> bool {
        !self.cones.is_empty()
    }
}
