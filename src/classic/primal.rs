//! The frame of the primal methods: x stays inside its bounds, and the duals are estimates.

use super::affine::{Metric, rate};
use crate::linalg::Halt;
use crate::linalg::vector::{axpy, max_abs};
use crate::prepare::{Iterate, StandardForm};
use crate::run::{End, Run};

/// A free column is weighted as if its bound were this many times its size away.
const FREE_REACH: f64 = 1e2;
/// Phase I ends when the residual has fallen to this fraction; the method carries what is left.
const NEARLY_FEASIBLE: f64 = 1e-4;
const PHASE_ONE_STEP: f64 = 0.7;

pub struct Primal {
    pub point: Iterate,
    pub metric: Metric,
}

/// A direction in x and s, with the change in y that comes with it.
pub struct Direction {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

/// Σ over the bounds of column j of `term(distance, sign)`, where the sign is that of the
/// distance's change as xⱼ grows.
pub fn over_bounds(form: &StandardForm, x: &[f64], j: usize, term: impl Fn(usize, f64, f64) -> f64) -> f64 {
    let upper = j + form.upper.len();
    (if j >= form.free { term(j, x[j], 1.0) } else { 0.0 })
        + if form.boxed().contains(&j) { term(upper, x[upper], -1.0) } else { 0.0 }
}

impl Primal {
    /// Vanderbei's phase I: from a point well inside the bounds, affine steps on the residual alone.
    pub fn start(run: &mut Run) -> Result<Self, End> {
        let (form, n) = (run.form, run.form.columns());
        let mut primal = Self { point: Iterate::zero(form), metric: Metric::new(run) };
        primal.metric.set(run, false, |_| 1.0)?;
        let size = max_abs(&primal.metric.solve(run, &vec![0.0; n], &form.b, 1e-4)?.0).max(1.0);
        primal.point.x[form.pairs()].fill(size);
        for ((j, s), upper) in form.boxed().zip(n..).zip(&form.upper) {
            primal.point.x[j] = size.min(upper / 2.0);
            primal.point.x[s] = upper - primal.point.x[j];
        }
        let mut left = 1.0;
        loop {
            primal.estimate_duals(form);
            run.observe(&primal.point)?;
            if left * size < NEARLY_FEASIBLE {
                run.watch.reset();
                return Ok(primal);
            }
            primal.scale(run, false)?;
            let restoring = primal.restoring(run)?;
            let length = (PHASE_ONE_STEP / primal.rate(form, &restoring.x)).min(1.0);
            axpy(length, &restoring.x, &mut primal.point.x);
            left *= 1.0 - length;
        }
    }

    /// H = X⁻² + S⁻², so dⱼ = xⱼ²sⱼ²/(xⱼ² + sⱼ²), or xⱼ² without an upper bound.
    pub fn scale(&mut self, run: &mut Run, lazily: bool) -> Result<(), Halt> {
        let (form, x) = (run.form, &self.point.x);
        let free = |j: usize| (FREE_REACH * (1.0 + x[j].abs())).powi(-2);
        self.metric.set(run, lazily, |j| {
            if j < form.free { free(j) } else { over_bounds(form, x, j, |_, distance, _| distance.powi(-2)) }
        })
    }

    /// Minimizes fᵀΔx + ½ΔxᵀHΔx with AΔx = g.
    pub fn direction(&self, run: &mut Run, f: &[f64], g: &[f64], magnified: f64) -> Result<Direction, Halt> {
        let (mut x, y) = self.metric.solve(run, f, g, magnified)?;
        x.extend(run.form.boxed().map(|j| -x[j]).collect::<Vec<_>>());
        Ok(Direction { x, y })
    }

    /// The direction for c. Giving it as c − Aᵀy changes only Δy, and loses far fewer digits.
    pub fn improving(&self, run: &mut Run, magnified: f64) -> Result<Direction, Halt> {
        let form = run.form;
        let reduced: Vec<f64> = (0..form.columns()).map(|j| form.c[j] - form.a.dot_column(j, &self.point.y)).collect();
        self.direction(run, &reduced, &vec![0.0; form.rows()], magnified)
    }

    /// The shortest direction that removes the residual of the point observed last.
    pub fn restoring(&self, run: &mut Run) -> Result<Direction, Halt> {
        let residual = run.measure.rows.clone();
        self.direction(run, &vec![0.0; run.form.columns()], &residual, 1.0)
    }

    pub fn rate(&self, form: &StandardForm, change: &[f64]) -> f64 {
        rate(&self.point.x[form.pairs()], &change[form.pairs()])
    }

    /// z − w = c − Aᵀy, as far as their signs allow. The rest shows as a dual residual.
    pub fn estimate_duals(&mut self, form: &StandardForm) {
        form.fit_duals(&mut self.point);
        self.point.z.iter_mut().for_each(|z| *z = z.max(0.0));
    }
}
