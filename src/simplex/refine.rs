//! Iterative refinement of a vertex (Gleixner, Steffy and Wolter).
//!
//! The vertex v̂ and its multipliers π̂ are held in double-double, and the tableau is moved there and magnified:
//!
//! ```text
//! minimize D·(c − [A I]ᵀπ̂)ᵀΔv   with   [A I]Δv = 0   and   P·(lower − v̂) ≤ Δv ≤ P·(upper − v̂).
//! ```
//!
//! This is the same linear program, with the same basis. But what was lost beside the large numbers of the vertex is
//! now a number of its own, which ordinary pivots can remove.

use super::tableau::{Numbers, Rest, Tableau};
use crate::linalg::{DoubleDouble, Halt, basis};
use crate::model::LowParts;

pub struct Origin {
    v: Vec<DoubleDouble>,
    multipliers: Vec<DoubleDouble>,
    /// The problem's own numbers, scaled.
    given: Numbers,
    /// P and D.
    magnification: (f64, f64),
}

fn split(values: &[DoubleDouble]) -> (Vec<f64>, Vec<f64>) {
    values.iter().map(|value| (value.high, value.low)).unzip()
}

impl Tableau<'_> {
    /// The scaled value of variable k. A nonbasic one is exactly at its bound.
    pub(super) fn value(&self, k: usize) -> DoubleDouble {
        let Some(Origin { v, given, magnification, .. }) = &self.origin else { return self.v[k].into() };
        match self.rest[k] {
            Rest::Lower | Rest::Fixed if given.bounds[k].0.is_finite() => given.bounds[k].0.into(),
            Rest::Upper if given.bounds[k].1.is_finite() => given.bounds[k].1.into(),
            _ => v[k] + (self.v[k] / magnification.0).into(),
        }
    }

    pub(super) fn reduced_cost(&self, k: usize) -> f64 {
        self.z[k] / self.origin.as_ref().map_or(1.0, |origin| origin.magnification.1)
    }

    /// Of the rows, refined once.
    fn multipliers(&mut self) -> Vec<DoubleDouble> {
        let first = self.row_duals();
        let mut multipliers: Vec<_> =
            first.iter().zip(self.correction_of(&first)).map(|(&a, b)| DoubleDouble::sum(a, b)).collect();
        if let Some(Origin { multipliers: earlier, magnification, .. }) = &self.origin {
            multipliers.iter_mut().zip(earlier).for_each(|(new, &old)| *new = *new * (1.0 / magnification.1) + old);
        }
        multipliers
    }

    /// Moves the origin to the present vertex, and magnifies the values and the costs by these powers of two.
    pub fn move_origin(&mut self, (primal, dual): (f64, f64)) -> Result<(), Halt> {
        // A ray that failed its test has shown that the tiny entries of this tableau are real.
        self.basis.refines_solves |= self.trusts_tiny_entries;
        self.may_project_rays |= self.trusts_tiny_entries && self.origin.is_none();
        self.refactor()?;
        let (n, multipliers) = (self.a.columns(), self.multipliers());
        let mut v: Vec<DoubleDouble> = (0..n).map(|j| self.value(j)).collect();
        let ((x, x_low), (y, y_low)) = (split(&v), split(&multipliers));
        let activities = self.a.compensated_times(&x).into_iter().zip(self.a.times(&x_low));
        v.extend(activities.map(|(activity, rest)| -(activity.double_double() + rest.into())));

        let given = Numbers::scaled(self.problem, &self.unit, self.cost_unit);
        for (k, &value) in v.iter().enumerate() {
            let moved =
                |bound: f64| if bound.is_finite() { primal * (DoubleDouble::from(bound) - value).high } else { bound };
            self.given.bounds[k] = (moved(given.bounds[k].0), moved(given.bounds[k].1));
            let mut price = basis::compensated_dot(&self.a, k, &y);
            price.correct(basis::compensated_dot(&self.a, k, &y_low).value());
            self.given.cost[k] = -dual * price.minus(given.cost[k]);
        }
        self.v.fill(0.0);
        self.origin = Some(Origin { v, multipliers, given, magnification: (primal, dual) });
        self.take_out_shifts();
        Ok(())
    }

    /// After a round of refinement, the duals of [`Tableau::point`] and what they and x lack of double-double.
    pub fn refined_point(&mut self) -> (crate::model::Point, Option<LowParts>) {
        let (n, mut point) = (self.a.columns(), self.point());
        if self.origin.is_none() {
            return (point, None);
        }
        let mut low = LowParts { x: (0..n).map(|j| self.value(j).low * self.unit[j]).collect(), y: Vec::new() };
        for (i, multiplier) in self.multipliers().into_iter().enumerate() {
            let scale = if self.rest[n + i] == Rest::Basic { 0.0 } else { -self.cost_unit / self.unit[n + i] };
            point.y[i] = multiplier.high * scale + 0.0;
            low.y.push(multiplier.low * scale);
        }
        (point, Some(low))
    }
}
