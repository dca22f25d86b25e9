//! From a point that is nearly a ray to one that is, by the least relative change of its entries.
//!
//! An interior point meets each equation to about the same absolute error, which is too coarse where the ray is tiny.
//! With S the sums that a ray r must keep within their intervals, and each sum over its own terms, a round solves
//!
//! ```text
//! minimize ‖δ‖² + Σ (change of a sum / its room)²   with   S·diag(r)·δ = what the sums miss by,
//! ```
//!
//! and takes rᵢ(1 + δᵢ). That does not depend on the size of any entry.

use crate::check::RecessionCone;
use crate::linalg::rounding::SOLVE_ROUNDING;
use crate::linalg::vector::{max_abs, scale};
use crate::linalg::{AnalysisCache, Control, Csc, Halt, cost};
use crate::model::Options;
use crate::model::options::LinearSolver;
use crate::newton::{Accuracy, Matrices, NewtonSystem, choose, plan};

/// A numerical zero shrinks by about an order in a round, and must get below the smallest entry of the ray. So many
/// reach underflow.
const MOST_ROUNDS: usize = 400;
/// An entry keeps its sign, and at least this fraction of its size.
const LEAST_KEPT: f64 = 1e-2;
/// A round owes this fraction of the largest miss.
const OWED: f64 = 1e-6;
/// The rounds are in extended precision if so many of those can be paid for.
const USUAL_ROUNDS: f64 = 10.0;

/// What `proof` makes of the first round's ray that it accepts. `most_work` is in dense flops.
pub fn project_on_cone<T>(
    cone: &RecessionCone,
    mut ray: Vec<f64>,
    mut proof: impl FnMut(&[f64]) -> Option<T>,
    most_work: f64,
    options: &Options,
    control: &Control,
) -> Result<Option<T>, Halt> {
    // It needs the dual regularization of a direct solver, and no factor is made that the caller has ruled out.
    if matches!(options.named_solver(), LinearSolver::Pcg | LinearSolver::Custom) {
        return Ok(None);
    }
    let _claim = control.memory.claim(4 * cone.sums.bytes(), "the projection of a ray")?;
    let (cache, mut round) = (&AnalysisCache::default(), Round::at(cone, &ray));
    let draft = plan::draft(round.matrices(), options, None, cache, control, &mut |_| Ok(()))?;
    let mut rounds_left = most_work.max(cost::LEAST_TRIAL) / draft.cost();
    if rounds_left < 1.0 {
        return Ok(None);
    }
    let (analysis, affordable) = (draft.finish(round.matrices(), options, cache, control)?, rounds_left / USUAL_ROUNDS);
    for _ in 0..MOST_ROUNDS {
        if max_abs(&round.misses) <= SOLVE_ROUNDING || rounds_left < 1.0 {
            break;
        }
        let mut system = choose::direct(round.matrices(), &analysis, options, control)?;
        let extension = Some(system.report().extension_cost).filter(|&cost| cost <= affordable);
        if extension.is_some() {
            system = system.extended(round.matrices(), control)?.unwrap_or(system);
        }
        rounds_left -= extension.unwrap_or(1.0);
        let changes = round.solve(system.as_mut(), control)?;
        // Where there is no ray, all of it is noise.
        if ray.iter().zip(&changes).all(|(&entry, change)| entry == 0.0 || 1.0 + change <= LEAST_KEPT) {
            break;
        }
        ray.iter_mut().zip(changes).for_each(|(entry, change)| *entry *= (1.0 + change).max(LEAST_KEPT));
        scale(1.0 / max_abs(&ray), &mut ray);
        if let Some(found) = proof(&ray) {
            return Ok(Some(found));
        }
        round = Round::at(cone, &ray);
    }
    Ok(None)
}

/// The scaled sums as the rows of a Newton system.
struct Round {
    a: Csc,
    by_row: Csc,
    q: Csc,
    misses: Vec<f64>,
    squared_rooms: Vec<f64>,
}

impl Round {
    fn at(RecessionCone { sums, allowed }: &RecessionCone, ray: &[f64]) -> Self {
        let (mut by_row, mut misses, mut squared_rooms) = (Csc::clone(sums), Vec::new(), Vec::new());
        for (k, &(lower, upper)) in allowed.iter().enumerate() {
            let sum = sums.compensated_dot(k, ray);
            let (within, terms) = (sum.value().clamp(lower, upper), sum.terms.max(f64::MIN_POSITIVE));
            misses.push((within - sum.value()) / terms);
            // Every sum has a little room, as some may be dependent.
            squared_rooms.push((within / terms).powi(2) + SOLVE_ROUNDING * SOLVE_ROUNDING);
            sums.span(k).for_each(|p| by_row.value[p] = sums.value[p] * ray[sums.index[p] as usize] / terms);
        }
        Self { a: by_row.transposed(), by_row, q: Csc::zero(ray.len(), ray.len()), misses, squared_rooms }
    }

    fn matrices(&self) -> Matrices<'_> {
        Matrices { a: &self.a, by_row: &self.by_row, q: &self.q }
    }

    /// δ, and then the multipliers of the sums.
    fn solve(&self, system: &mut dyn NewtonSystem, control: &Control) -> Result<Vec<f64>, Halt> {
        let (matrices, entries) = (self.matrices(), self.a.columns());
        system.set_dual_regularization(&self.squared_rooms);
        system.update(matrices, &vec![1.0; entries], control)?;
        let (accuracy, mut step) = (Accuracy::exact(OWED * max_abs(&self.misses)), vec![0.0; entries + self.a.rows]);
        system.solve(matrices, &vec![0.0; entries], &self.misses, accuracy, &mut step, control).map(|()| step)
    }
}
