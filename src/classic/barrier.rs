//! Newton steps on the logarithmic barrier, for the short-step and long-step methods.
//!
//! The centre for the penalty t minimizes t·cᵀx − Σ log xⱼ − Σ log sⱼ with Ax = b. The proximity to
//! it is the length δ of the Newton step in the metric H.
//!
//! Two safeguards give every solvable model a path. The residual that phase I leaves shrinks like
//! 1/t, for models without an interior; and a slight pull toward each bound keeps a column that
//! costs nothing from running away.

use super::primal::{Direction, Primal, over_bounds};
use crate::linalg::Halt;
use crate::linalg::vector::{axpy, max_abs};
use crate::run::{End, Run};

/// The proximity at which a point counts as centred.
pub const CENTRED: f64 = 0.1;
/// The pull balances the barrier at this many times the size of the first point.
const REACH: f64 = 1e2;

pub struct Barrier {
    primal: Primal,
    /// t, and the fraction of the present residual that its centre does not have.
    pub penalty: f64,
    owed: f64,
    pull: f64,
}

/// The Newton step for any penalty t is t·cost + centring + (the fraction owed)·restoring.
pub struct Newton {
    cost: Direction,
    centring: Direction,
    restoring: Direction,
}

impl Barrier {
    /// Phase I, and a first penalty under which the objective matters as much as the barrier.
    pub fn start(run: &mut Run) -> Result<Self, End> {
        let mut primal = Primal::start(run)?;
        primal.scale(run, false)?;
        let pull = 1.0 / (REACH * max_abs(&primal.point.x[..run.form.columns()]).max(1.0));
        let cost = primal.improving(run, 1e-6)?;
        let mut barrier = Self { primal, penalty: 0.0, owed: 0.0, pull };
        barrier.penalty = 1.0 / barrier.length(&cost.x).max(1.0);
        Ok(barrier)
    }

    pub fn linearize(&mut self, run: &mut Run) -> Result<Newton, Halt> {
        let (form, primal) = (run.form, &mut self.primal);
        primal.scale(run, false)?;
        // The barrier's gradient nearly cancels the penalized cost, so they are solved for together.
        let gradient = |j: usize| {
            let pull = if j >= form.free && j < form.boxed().start { self.pull } else { 0.0 };
            self.penalty * (form.c[j] - form.a.dot_column(j, &primal.point.y)) + pull
                - over_bounds(form, &primal.point.x, j, |_, distance, sign| sign / distance)
        };
        let gradient: Vec<f64> = (0..form.columns()).map(gradient).collect();
        let mut centring = primal.direction(run, &gradient, &vec![0.0; form.rows()], 1.0)?;
        let cost = primal.improving(run, self.penalty)?;
        axpy(-self.penalty, &cost.x, &mut centring.x);
        axpy(-self.penalty, &cost.y, &mut centring.y);
        Ok(Newton { cost, centring, restoring: primal.restoring(run)? })
    }

    fn owed_at(&self, penalty: f64) -> f64 {
        1.0 - (1.0 - self.owed) * self.penalty / penalty
    }

    fn combined(&self, newton: &Newton, penalty: f64, part: fn(&Direction) -> &[f64]) -> Vec<f64> {
        let mut sum = part(&newton.centring).to_vec();
        axpy(penalty, part(&newton.cost), &mut sum);
        axpy(self.owed_at(penalty), part(&newton.restoring), &mut sum);
        sum
    }

    fn length(&self, dx: &[f64]) -> f64 {
        self.primal.metric.h.iter().zip(dx).map(|(h, dx)| h * dx * dx).sum::<f64>().sqrt()
    }

    /// The proximity δ to the centre for a penalty.
    pub fn proximity(&self, newton: &Newton, penalty: f64) -> f64 {
        self.length(&self.combined(newton, penalty, |direction| &direction.x))
    }

    /// True once the gap on the path, n/t, is far inside the tolerance: a higher penalty would only lose digits.
    pub fn is_penalty_enough(&self, run: &Run) -> bool {
        run.form.pairs().len() as f64 / self.penalty
            < 0.03 * run.setting.criteria.tolerance * run.measure.objective_size
    }

    /// Takes the Newton step for a penalty: whole, or as far as an exact line search goes.
    pub fn step(&mut self, run: &mut Run, newton: &Newton, penalty: f64, search: bool) -> Result<(), End> {
        let (form, owed) = (run.form, self.owed_at(penalty));
        let (dx, dy) = (
            self.combined(newton, penalty, |direction| &direction.x),
            self.combined(newton, penalty, |direction| &direction.y),
        );
        let length =
            if search { self.line_search(run, &dx, if owed > 0.0 { 1.0 / owed } else { f64::INFINITY }) } else { 1.0 };
        let removed = length * owed;
        (self.penalty, self.owed) =
            (penalty, if removed < 1.0 { ((owed - removed) / (1.0 - removed)).max(0.0) } else { 0.0 });
        axpy(length, &dx, &mut self.primal.point.x);
        axpy(1.0 / penalty, &dy, &mut self.primal.point.y);
        self.primal.estimate_duals(form);
        run.observe(&self.primal.point)
    }

    /// The slope along the step is −δ² + Σ α·rⱼ²/(1 + α·rⱼ), with rⱼ = Δxⱼ/xⱼ. Bisection finds its zero.
    fn line_search(&self, run: &Run, dx: &[f64], longest: f64) -> f64 {
        let ratios: Vec<f64> = run.form.pairs().map(|k| dx[k] / self.primal.point.x[k]).collect();
        let squared: f64 = ratios.iter().map(|ratio| ratio * ratio).sum();
        let slope = |length: f64| {
            ratios.iter().map(|ratio| length * ratio * ratio / (1.0 + length * ratio)).sum::<f64>() - squared
        };
        let longest = (1.0 / self.primal.rate(run.form, dx)).min(longest).min(1e3);
        if squared > 0.0 { bisect(0.0, longest, |length| slope(length) < 0.0) } else { 1.0 }
    }
}

/// The last point from `low` toward `high` at which `holds` is true.
pub fn bisect(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}
