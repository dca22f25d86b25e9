//! A basis of a model with its LU factors, for the caller's own solves.

use crate::linalg::basis::{Basis, compensated_dot};
use crate::linalg::rounding::{REFINED_ZERO, SUM_ROUNDING};
use crate::linalg::vector::max_abs;
use crate::linalg::{Csc, Halt};
use crate::model::{BasisStatus, Error, Model, Options, Result, Solution, validate};
use crate::prepare::Scaling;

/// The factored basis B of the equations Ax − r = 0, where r has the activities of the rows.
///
/// Variable j is column j, and variable `columns + i` is row i. B has the columns of [A −I] for the basic variables,
/// in ascending order. It is a copy, so later changes of the model do not reach it.
pub struct Tableau {
    /// Scaled, so that the columns of the rows are those of the identity.
    a: Csc,
    basis: Basis,
    row_scale: Vec<f64>,
    /// Each variable is this many times its scaled one.
    unit: Vec<f64>,
    pub(crate) base: usize,
}

impl Tableau {
    /// Factors the basis of a solution, which must have the model's size.
    pub fn new(model: &Model, solution: &Solution) -> Result<Self> {
        model.check_linear_constraints("a tableau")?;
        let (columns, rows) = solution.basis_of(model)?;
        let statuses = (0u32..).zip(columns.iter().chain(rows));
        let basic: Vec<u32> = statuses.filter(|pair| *pair.1 == BasisStatus::Basic).map(|pair| pair.0).collect();
        Self::factored(model, basic)
            .map_err(Error::from_halt)?
            .ok_or_else(|| Error::Argument("the basis is singular".into()))
    }

    fn factored(model: &Model, basic: Vec<u32>) -> std::result::Result<Option<Self>, Halt> {
        let (problem, control) = (model.problem(), &Options::new().control());
        control.memory.claim(2 * problem.bytes(), "the tableau")?;
        let (Scaling { rows, columns }, mut a) =
            (Scaling::of(problem), Csc::with_capacity(problem.rows(), model.entries()));
        for (j, scale) in columns.iter().enumerate() {
            a.push_scaled(&problem.a, j, |i, value| value * rows[i] * scale);
            a.end_column();
        }
        let mut basis = Basis::new(&a, basic.clone(), false, control)?;
        if basis.repairs > 0 {
            basis = Basis::new(&a, basic, true, control)?;
        }
        let unit = columns.into_iter().chain(rows.iter().map(|scale| -1.0 / scale)).collect();
        Ok((basis.repairs == 0).then_some(Self { a, basis, row_scale: rows, unit, base: model.base }))
    }

    /// The variable at each place of B.
    pub fn basic(&self) -> Vec<usize> {
        self.basis.columns.iter().map(|&k| k as usize).collect()
    }

    /// B⁻¹b, by place, for a b by row.
    pub fn solve(&mut self, b: &[f64]) -> Result<Vec<f64>> {
        validate::finite_vector("the right-hand side", b, self.a.rows, self.base)?;
        let scaled: Vec<f64> = b.iter().zip(&self.row_scale).map(|(b, scale)| b * scale).collect();
        let solved = self.basis.solve_refined(&self.a, &scaled);
        Ok(solved.iter().zip(&self.basis.columns).map(|(value, &k)| value * self.unit[k as usize] + 0.0).collect())
    }

    /// B⁻ᵀc, by row, for a c by place.
    pub fn solve_transposed(&mut self, c: &[f64]) -> Result<Vec<f64>> {
        validate::finite_vector("the right-hand side", c, self.a.rows, self.base)?;
        let scaled: Vec<f64> = c.iter().zip(&self.basis.columns).map(|(c, &k)| c * self.unit[k as usize]).collect();
        let solved = self.basis.solve_transposed_refined(&self.a, &scaled);
        Ok(solved.iter().zip(&self.row_scale).map(|(value, scale)| value * scale + 0.0).collect())
    }

    /// The row of B⁻¹[A −I] at this place, as (α, β) with αᵀx + βᵀr = 0. It has 1 for that place's variable, and 0 for
    /// the other basic ones. An entry that is only rounding is 0 too.
    pub fn row(&mut self, place: usize) -> Result<(Vec<f64>, Vec<f64>)> {
        validate::index("place", place, self.a.rows, self.base)?;
        let (own, mut multipliers) =
            (self.basis.columns[place] as usize, self.basis.refined_multipliers(&self.a, place));
        let noise = REFINED_ZERO * max_abs(&multipliers);
        multipliers.iter_mut().filter(|multiplier| multiplier.abs() <= noise).for_each(|multiplier| *multiplier = 0.0);
        let entry = |k: usize| match (!self.basis.contains(k)).then(|| compensated_dot(&self.a, k, &multipliers)) {
            Some(sum) if sum.value().abs() > SUM_ROUNDING * sum.terms => sum.value() * self.unit[own] / self.unit[k],
            _ => f64::from(k == own),
        };
        let n = self.a.columns();
        Ok(((0..n).map(entry).collect(), (n..self.unit.len()).map(entry).collect()))
    }
}
