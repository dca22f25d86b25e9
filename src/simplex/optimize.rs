//! From any basis to an optimal one, or to a ray.

use super::dual::{Dual, WIDEST_FLIP};
use super::primal::Primal;
use super::tableau::{Rest, Tableau};
use crate::check::{DualRay, PrimalRay};
use crate::linalg::Halt;
use crate::linalg::rounding::SOLVE_ROUNDING;
use crate::model::Options;
use crate::rays::project_on_cone;

/// The times that shifts may be taken out, and leave more to do.
const MOST_ROUNDS: usize = 200;
/// In the first phase, a free variable is boxed by this much and any other by one. So it enters early.
const FREE_BOX: f64 = 1e3;
const NARROW_BOX: f64 = 1e3;

pub enum Outcome {
    Optimal,
    /// The rays have passed their checks on the tableau's problem. With a primal ray, the point is feasible.
    Infeasible(DualRay),
    Unbounded(PrimalRay),
}

impl Tableau<'_> {
    /// For a basis that is far from optimal: it first seeks reduced costs of the right signs, and perturbs them.
    pub fn optimize_from_afar(&mut self) -> Result<Outcome, Halt> {
        let mut dual = Dual::new(self.a.rows);
        self.compute_duals();
        if (0..self.z.len()).any(|k| self.attraction(k) != 0.0 && !is_near(self.held_at(k))) {
            self.first_phase(&mut dual)?;
        }
        self.flip_attracted();
        self.compute_values();
        dual.perturb(self);
        if let Some(ray) = dual.run(self)?.and_then(|place| self.dual_ray(place)) {
            return Ok(Outcome::Infeasible(ray));
        }
        self.optimize()
    }

    /// For a basis from before a change. If narrow boxes hold all that the change has made attractive, those go to
    /// their other bounds: the dual method passes many boxes in one pivot, and the primal only one.
    pub fn optimize_again(&mut self) -> Result<Outcome, Halt> {
        let is_narrow = |&(lower, upper): &(f64, f64)| lower < upper && upper - lower <= NARROW_BOX;
        self.compute_duals();
        if (0..self.z.len()).all(|k| self.attraction(k) == 0.0 || is_narrow(&self.bounds[k])) {
            self.flip_attracted();
        }
        self.optimize_priced()
    }

    fn flip_attracted(&mut self) {
        for k in 0..self.z.len() {
            if self.attraction(k) != 0.0 && is_near(self.held_at(k)) {
                self.put(k, self.held_at(k));
            }
        }
    }

    /// With every bound moved to 0, or to ±1 where there is none, any basis can be made dual feasible; and
    /// the optimum has the least sum of wrong reduced costs for the true bounds (Fourer).
    fn first_phase(&mut self, dual: &mut Dual) -> Result<(), Halt> {
        let before = self.v.clone();
        for k in 0..self.v.len() {
            self.bounds[k] = match (is_near(self.bounds[k].0), is_near(self.bounds[k].1)) {
                (false, false) => (-FREE_BOX, FREE_BOX),
                (has_lower, has_upper) => (f64::from(has_lower) - 1.0, 1.0 - f64::from(has_upper)),
            };
            if self.rest[k] != Rest::Basic {
                self.put(k, self.held_at(k));
            }
        }
        self.compute_values();
        dual.perturb(self);
        let ended = dual.run(self);
        self.v = before;
        self.rest.iter_mut().filter(|rest| **rest != Rest::Basic).for_each(|rest| *rest = Rest::Between);
        self.bounds.copy_from_slice(&self.given.bounds);
        self.settle();
        ended.map(drop)
    }

    /// Puts the nonbasic variables at their resting values.
    fn settle(&mut self) {
        for k in 0..self.v.len() {
            if self.rest[k] != Rest::Basic {
                self.put(k, self.resting_value(k));
            }
        }
    }

    pub(super) fn take_out_shifts(&mut self) {
        self.cost.copy_from_slice(&self.given.cost);
        self.bounds.copy_from_slice(&self.given.bounds);
        self.settle();
    }

    /// Takes the dual method while a bound is violated, and otherwise the primal.
    pub fn optimize(&mut self) -> Result<Outcome, Halt> {
        self.take_out_shifts();
        self.compute_duals();
        self.optimize_priced()
    }

    /// The same, where nothing is shifted and the duals are known. A first look that shows work to do is not refined.
    fn optimize_priced(&mut self) -> Result<Outcome, Halt> {
        self.compute_values();
        let mut primal_ray = None;
        for round in 0..MOST_ROUNDS {
            if round > 0 || (self.is_primal_feasible() && self.is_dual_feasible()) {
                self.take_out_shifts();
                self.refine();
            }
            if !self.is_primal_feasible() {
                let Some(place) = Dual::new(self.a.rows).run(self)? else { continue };
                match self.dual_ray(place) {
                    Some(ray) => return Ok(Outcome::Infeasible(ray)),
                    None if !self.trusts_tiny_entries => self.trusts_tiny_entries = true,
                    None => self.excuse_value(self.basic(place)),
                }
            } else if self.is_dual_feasible() {
                return Ok(primal_ray.map_or(Outcome::Optimal, Outcome::Unbounded));
            } else if let Some(k) = Primal::run(self)? {
                primal_ray = self.primal_ray(k);
                match primal_ray {
                    // What is left is to find a point within the true bounds.
                    Some(_) => self.given.cost.fill(0.0),
                    None if !self.trusts_tiny_entries => self.trusts_tiny_entries = true,
                    None => self.given.cost[k] -= self.z[k],
                }
            }
        }
        Err(Halt::Breakdown)
    }

    /// A violation that no pivot removes, and no ray bears out, is rounding. The final check has the last word.
    fn excuse_value(&mut self, k: usize) {
        let (lower, upper) = self.given.bounds[k];
        self.given.bounds[k] = (lower.min(self.v[k]), upper.max(self.v[k]));
    }

    /// The proof in the loaded row of this place.
    fn dual_ray(&mut self, place: usize) -> Option<DualRay> {
        let (n, direction) = (self.a.columns(), self.violation(self.basic(place)).signum());
        let (problem, near) = (self.problem, self.problem.within_bounds(self.point().x));
        let in_rows = |multipliers: &[f64], least: f64| -> Vec<f64> {
            let of_row = |(&y, unit): (&f64, &f64)| if y.abs() > least { -direction * y / unit } else { 0.0 };
            multipliers.iter().zip(&self.unit[n..]).map(of_row).collect()
        };
        let proof = |y: &[f64]| problem.dual_ray(y, [&problem.origin().x, &near]);
        // Its smallest entries are most often the rounding of zeros.
        let loaded = &self.basis.multipliers;
        let found = [SOLVE_ROUNDING * loaded.largest(), 0.0]
            .into_iter()
            .find_map(|least| proof(&in_rows(loaded.values(), least)));
        if found.is_some() {
            return found;
        }
        let refined = in_rows(&self.basis.refined_multipliers(&self.a, place), 0.0);
        proof(&refined).or_else(|| self.projected(refined, proof))
    }

    /// Free columns may be dependent but for rounding, as the angles of a power grid without a reference are. The one
    /// outside the basis then gathers the rounding of all, and a projection spreads that again. A halt is met at the
    /// next check.
    fn projected(&mut self, y: Vec<f64>, proof: impl Fn(&[f64]) -> Option<DualRay>) -> Option<DualRay> {
        if !self.may_project_rays {
            return None;
        }
        let found = project_on_cone(&self.problem.dual_cone(), y, proof, self.work(), &Options::new(), self.control)
            .ok()
            .flatten();
        self.may_project_rays = found.is_some();
        found
    }

    /// The ray along the loaded column of k.
    fn primal_ray(&mut self, k: usize) -> Option<PrimalRay> {
        self.ray_along(k, self.basis.column.values()).or_else(|| {
            let column = self.basis.refined_column(&self.a, k);
            self.ray_along(k, &column)
        })
    }

    fn ray_along(&self, k: usize, column: &[f64]) -> Option<PrimalRay> {
        let (mut change, direction) = (vec![0.0; self.v.len()], -self.z[k].signum());
        column.iter().enumerate().for_each(|(place, entry)| change[self.basic(place)] = -direction * entry);
        change[k] = direction;
        let in_columns = change.iter().zip(&self.unit[..self.a.columns()]).map(|(change, unit)| change * unit);
        self.problem.primal_ray(&in_columns.collect::<Vec<_>>())
    }
}

/// A bound that stands for "very much" is no place to start from.
fn is_near(bound: f64) -> bool {
    bound.abs() <= WIDEST_FLIP
}
