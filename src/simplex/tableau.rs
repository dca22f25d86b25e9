//! A linear program with a basis: minimize cᵀv with [A I]v = 0 and v within its bounds.
//!
//! v holds the columns and then the negated activities of the rows, all scaled. Row p of the tableau is
//! vₚ + Σ αₖvₖ = 0, over the nonbasic k.

use super::cutoff::Cutoff;
use super::refine::Origin;
use crate::linalg::basis::Basis;
use crate::linalg::memory::Claim;
use crate::linalg::rounding::SOLVE_ROUNDING;
use crate::linalg::{Control, Csc, Halt, Random, cost};
use crate::model::{BasisStatus, Point, Problem, clamp};

/// The pivots between two calls of the watcher.
const WATCHED_EVERY: usize = 100;

/// Where a variable stands, and so which way it may move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rest {
    Basic = 4,
    Lower = 1,
    Upper = 2,
    Fixed = 0,
    /// At no bound: a free variable, or one that crossover has yet to push.
    Between = 3,
}

impl Rest {
    /// Whether a nonbasic variable may move in the direction of this sign. The lowest bit is for rising and the
    /// next for falling, as a branch here could not be predicted.
    #[inline(always)]
    pub fn may_move(self, direction: f64) -> bool {
        self as u8 >> u8::from(direction <= 0.0) & 1 == 1
    }
}

#[derive(Clone)]
pub struct Numbers {
    pub cost: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
}

pub type Watcher<'a> = Box<dyn FnMut(&Tableau) -> Result<(), Halt> + 'a>;

pub struct Tableau<'a> {
    pub problem: &'a Problem,
    pub a: Csc,
    pub by_row: Csc,
    /// The problem's own numbers, and those that the methods have shifted.
    pub given: Numbers,
    pub cost: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
    pub v: Vec<f64>,
    /// The reduced cost of each variable; that of a row's is the negated dual.
    pub z: Vec<f64>,
    pub rest: Vec<Rest>,
    pub basis: Basis,
    /// The violations of bounds and of signs that are let pass, in scaled units.
    pub tolerance: f64,
    /// After a round of [refinement](super::refine), the point that `v`, `z`, the bounds and the costs are measured
    /// from.
    pub(super) origin: Option<Origin>,
    /// Whether a false ray has shown that the tiny entries of this tableau are real.
    pub trusts_tiny_entries: bool,
    /// Whether a dual ray that fails its check is projected. That is expensive, so it ends with the first failure.
    pub may_project_rays: bool,
    /// Pivots, and moves from one bound to the other.
    pub pivots: usize,
    pub most_pivots: usize,
    /// A limit on [`Tableau::work`]; and a lower one, for a dual method whose violated bounds are not getting fewer.
    pub most_work: f64,
    pub most_work_without_gain: f64,
    pub cutoff: Option<Cutoff<'a>>,
    pub watcher: Option<Watcher<'a>>,
    pub control: &'a Control,
    pub random: Random,
    /// Variable k of the problem is `unit[k]` times vₖ, and its objective `cost_unit` times this one.
    pub unit: Vec<f64>,
    pub cost_unit: f64,
    pub(super) _claim: Claim,
}

impl Tableau<'_> {
    /// The variable at a place of the basis.
    #[inline(always)]
    pub fn basic(&self, place: usize) -> usize {
        self.basis.columns[place] as usize
    }

    /// Gives the nonbasic k this value.
    #[inline(always)]
    pub fn put(&mut self, k: usize, value: f64) {
        self.v[k] = value;
        self.rest[k] = match self.bounds[k] {
            (lower, upper) if lower == upper => Rest::Fixed,
            (lower, _) if value <= lower => Rest::Lower,
            (_, upper) if value >= upper => Rest::Upper,
            _ => Rest::Between,
        };
    }

    /// Where a nonbasic variable belongs: at the bound that it was at, or else at the nearer; without one, at zero.
    pub fn resting_value(&self, k: usize) -> f64 {
        let (lower, upper) = self.bounds[k];
        let prefers_lower = match self.rest[k] {
            Rest::Lower | Rest::Upper => self.rest[k] == Rest::Lower,
            _ => self.v[k] - lower <= upper - self.v[k],
        };
        let choices = if prefers_lower { [lower, upper] } else { [upper, lower] };
        choices.into_iter().find(|bound| bound.is_finite()).unwrap_or(0.0)
    }

    /// The bound that the reduced cost of k presses it toward.
    #[inline(always)]
    pub fn held_at(&self, k: usize) -> f64 {
        if self.z[k] > 0.0 { self.bounds[k].0 } else { self.bounds[k].1 }
    }

    /// How far k is above its bounds, or minus how far below; zero within the tolerance.
    #[inline(always)]
    pub fn violation(&self, k: usize) -> f64 {
        let (value, (lower, upper)) = (self.v[k], self.bounds[k]);
        let allowed = self.tolerance + SOLVE_ROUNDING * value.abs();
        match () {
            () if value - upper > allowed => value - upper,
            () if lower - value > allowed => value - lower,
            () => 0.0,
        }
    }

    /// The reduced cost of k if it has the wrong sign; zero within the tolerance.
    #[inline(always)]
    pub fn attraction(&self, k: usize) -> f64 {
        let z = self.z[k];
        z * f64::from((z.abs() > self.tolerance) & self.rest[k].may_move(-z))
    }

    pub fn is_primal_feasible(&self) -> bool {
        self.basis.columns.iter().all(|&k| self.violation(k as usize) == 0.0)
    }

    pub fn is_dual_feasible(&self) -> bool {
        (0..self.z.len()).all(|k| self.attraction(k) == 0.0)
    }

    /// Changes the cost of the nonbasic k so that this is its reduced cost.
    #[inline]
    pub fn shift_cost(&mut self, k: usize, z: f64) {
        self.cost[k] += z - std::mem::replace(&mut self.z[k], z);
    }

    /// Moves the nonbasic k by `step`, and the basic variables along its loaded column.
    #[inline]
    pub fn move_along_column(&mut self, k: usize, step: f64) {
        let Self { v, basis, .. } = self;
        basis.column.entries().for_each(|(place, entry)| v[basis.columns[place] as usize] -= step * entry);
        v[k] += step;
    }

    /// Takes `step` times the loaded row of this place from the reduced costs.
    #[inline]
    pub fn move_along_row(&mut self, place: usize, step: f64) {
        let Self { z, basis, .. } = self;
        basis.row_entries().for_each(|(k, entry)| z[k] -= step * entry);
        z[basis.columns[place] as usize] -= step;
    }

    /// Brings k, whose column is loaded, in at `place`. The variable that was there rests at `value`.
    pub fn pivot(&mut self, place: usize, k: usize, value: f64) -> Result<(), Halt> {
        self.put(self.basic(place), value);
        (self.rest[k], self.z[k]) = (Rest::Basic, 0.0);
        self.repairing(|tableau| tableau.basis.swap(&tableau.a, place, k, tableau.control))?;
        self.count_pivot()
    }

    pub fn refactor(&mut self) -> Result<(), Halt> {
        self.repairing(|tableau| tableau.basis.refactor(&tableau.a, tableau.control))
    }

    /// A factorization may turn dependent columns out of the basis. They stay at their values, within their bounds.
    fn repairing(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<(), Halt> {
        let repairs = self.basis.repairs;
        work(self)?;
        if self.basis.repairs > repairs {
            self.take_roles_from_basis();
        }
        Ok(())
    }

    pub(super) fn take_roles_from_basis(&mut self) {
        for k in 0..self.v.len() {
            if self.basis.contains(k) {
                self.rest[k] = Rest::Basic;
            } else {
                self.put(k, clamp(self.v[k], self.bounds[k].0, self.bounds[k].1));
            }
        }
    }

    pub fn count_pivot(&mut self) -> Result<(), Halt> {
        self.pivots += 1;
        if let Some(mut watcher) = self.watcher.take_if(|_| self.pivots.is_multiple_of(WATCHED_EVERY)) {
            let heard = watcher(self);
            self.watcher = Some(watcher);
            heard?;
        }
        self.control.check()
    }

    /// About what the pivots have cost, in dense flops.
    pub fn work(&self) -> f64 {
        cost::SPARSE_OPERATION * (self.basis.work + self.basis.pricing_work) as f64
    }

    /// Fails if no pivot is left to take.
    pub fn check_limit(&self) -> Result<(), Halt> {
        if self.pivots < self.most_pivots && self.work() < self.most_work { Ok(()) } else { Err(Halt::IterationLimit) }
    }

    /// The point in the problem's own units.
    pub fn point(&self) -> Point {
        let n = self.a.columns();
        let dual = |k: usize| self.reduced_cost(k) * self.cost_unit / self.unit[k] + 0.0;
        let x = (0..n).map(|j| self.value(j).high * self.unit[j] + 0.0).collect();
        Point { x, y: (n..self.v.len()).map(dual).collect(), z: (0..n).map(dual).collect() }
    }

    /// Of the columns, and then of the rows.
    pub fn statuses(&self) -> Vec<BasisStatus> {
        let status = |k: usize| match (self.rest[k], self.problem.bounds(k)) {
            (Rest::Basic, _) => BasisStatus::Basic,
            (_, (lower, upper)) if lower == upper && self.z[k] * self.unit[k] < 0.0 => BasisStatus::Upper,
            (_, bounds) => BasisStatus::nearest(self.value(k).high * self.unit[k], bounds),
        };
        (0..self.v.len()).map(status).collect()
    }
}
