//! The dual simplex method, with steepest-edge pricing (Forrest and Goldfarb) and bound flipping.
//!
//! The reduced costs keep their signs. Each pivot takes a basic variable to the bound that it violates.

use super::ratio::{Blocker, long_step};
use super::tableau::{Rest, Tableau};
use super::trail::Trail;
use crate::linalg::basis::{self, Density};
use crate::linalg::vector::larger;
use crate::linalg::{Halt, Scattered};

const LEAST_WEIGHT: f64 = 1e-4;
/// The square of a long edge can overflow, and its row would then never be chosen.
const MOST_WEIGHT: f64 = 1e300;
/// A weight that proves to be below this fraction of the truth has made a wrong choice. So many are taken back for
/// one pivot: from a basis that was given, all weights may be far too low, and each costs a solve to repair.
const UNDERRATED: f64 = 0.25;
const MOST_RETRIES: usize = 4;
/// Costs are perturbed by about this fraction of themselves, and of one.
const PERTURBATION: f64 = 5e-7;
/// The pivots in a row without gain after which that is done.
const PATIENCE: usize = 30;
/// A variable whose bounds are further apart than this is not flipped: its digits would drown the others.
pub const WIDEST_FLIP: f64 = 1e7;

pub struct Dual {
    /// For each place, the squared length of its row of B⁻¹; and its violation, if it has one.
    weights: Vec<f64>,
    violations: Scattered,
    blockers: Vec<Blocker>,
    scratch: Scattered,
    densities: [Density; 2],
    idle_pivots: usize,
    is_perturbed: bool,
    trail: Trail,
}

impl Dual {
    pub fn new(rows: usize) -> Self {
        Self {
            weights: vec![1.0; rows],
            violations: Scattered::new(rows),
            blockers: Vec::new(),
            scratch: Scattered::new(rows),
            densities: Default::default(),
            idle_pivots: 0,
            is_perturbed: false,
            trail: Trail::default(),
        }
    }

    /// Pivots until the basic values are within their bounds. Or returns a place whose variable no pivot can
    /// bring there; its row is then loaded. The values and the duals must have been computed.
    pub fn run(&mut self, tableau: &mut Tableau) -> Result<Option<usize>, Halt> {
        self.make_feasible(tableau);
        let mut fewest_violations = usize::MAX;
        while let Some(place) = self.choose_row(tableau) {
            tableau.check_cutoff()?;
            tableau.check_limit()?;
            tableau.basis.price(&tableau.a, &tableau.by_row);
            let violation = self.violations.values()[place];
            tableau.dual_blockers(violation.signum(), tableau.least_pivot(), &mut self.blockers);
            let width = |k: usize| Some(width(tableau, k)).filter(|&w| w <= WIDEST_FLIP).unwrap_or(f64::INFINITY);
            let has_pivoted = match long_step(&mut self.blockers, violation.abs(), tableau.tolerance, width) {
                Some(entering) => self.pivot(tableau, place, entering)?,
                None => false,
            };
            if !has_pivoted && tableau.basis.lu.is_fresh() {
                return Ok(Some(place));
            } else if !has_pivoted {
                tableau.refactor()?;
            }
            if tableau.basis.lu.is_fresh() {
                tableau.compute_duals();
                tableau.compute_values();
                self.trail.follow(tableau)?;
                self.make_feasible(tableau);
                let violations = self.violations.entries().filter(|entry| entry.1 != 0.0).count();
                if violations > fewest_violations && tableau.work() > tableau.most_work_without_gain {
                    return Err(Halt::IterationLimit);
                }
                fewest_violations = fewest_violations.min(violations);
            }
            if self.idle_pivots > PATIENCE && !self.is_perturbed {
                self.perturb(tableau);
            }
        }
        Ok(None)
    }

    /// Gives each reduced cost its sign, by a flip or else by a shift; and notes the violations.
    fn make_feasible(&mut self, tableau: &mut Tableau) {
        let mut has_flipped = false;
        for k in 0..tableau.z.len() {
            if tableau.attraction(k) == 0.0 {
                continue;
            } else if width(tableau, k) <= WIDEST_FLIP {
                tableau.put(k, tableau.held_at(k));
                has_flipped = true;
            } else {
                let margin = tableau.tolerance * (1.0 + tableau.random.unit());
                tableau.shift_cost(k, margin * inward(tableau.rest[k]));
            }
        }
        if has_flipped {
            tableau.compute_values();
        }
        (0..self.weights.len()).for_each(|place| note(&mut self.violations, tableau, place));
        tableau.charge_for_values();
    }

    /// Moves the reduced costs away from zero by small random amounts, so that ties are rare.
    pub fn perturb(&mut self, tableau: &mut Tableau) {
        for k in 0..tableau.z.len() {
            let size = if k < tableau.a.columns() { 1.0 + tableau.given.cost[k].abs() } else { 0.1 };
            let amount = PERTURBATION * size * (1.0 + tableau.random.unit());
            tableau.shift_cost(k, tableau.z[k] + amount * inward(tableau.rest[k]));
        }
        self.is_perturbed = true;
    }

    /// The place with the largest violation for the length of its edge. Its multipliers are then loaded.
    fn choose_row(&mut self, tableau: &mut Tableau) -> Option<usize> {
        let mut retries = 0..MOST_RETRIES;
        loop {
            let (mut chosen, mut best) = (None, 0.0);
            self.violations.entries().for_each(|(place, violation)| {
                if violation * violation > best * self.weights[place] {
                    (chosen, best) = (Some(place), violation * violation / self.weights[place]);
                }
            });
            let place = chosen?;
            tableau.basis.load_multipliers(&tableau.a, place);
            let weight = tableau.basis.multipliers.entries().map(|entry| entry.1 * entry.1).sum::<f64>();
            let weight = within_range(weight);
            let was_underrated = std::mem::replace(&mut self.weights[place], weight) < UNDERRATED * weight;
            if !was_underrated || retries.next().is_none() {
                return Some(place);
            }
        }
    }

    /// False, with nothing changed, if the entering column does not bear out its row.
    fn pivot(&mut self, tableau: &mut Tableau, place: usize, entering: Blocker) -> Result<bool, Halt> {
        let (k, leaving, direction) = (entering.who, tableau.basic(place), self.violations.values()[place].signum());
        tableau.basis.load_column(&tableau.a, k);
        if tableau.confirmed_pivot(place, k).is_none() {
            return Ok(false);
        }
        if entering.room < 0.0 {
            tableau.shift_cost(k, 0.0);
        }
        self.idle_pivots = if entering.room > tableau.tolerance { 0 } else { self.idle_pivots + 1 };
        tableau.move_along_row(place, direction * entering.step());
        self.flip(tableau);

        let bound = if direction > 0.0 { tableau.bounds[leaving].1 } else { tableau.bounds[leaving].0 };
        tableau.move_along_column(k, (tableau.v[leaving] - bound) / tableau.basis.column.values()[place]);
        self.update_weights(tableau, place);
        tableau.pivot(place, k, bound)?;
        tableau.basis.column.entries().for_each(|(place, _)| note(&mut self.violations, tableau, place));
        Ok(true)
    }

    /// Moves the blockers that were passed to their other bounds.
    fn flip(&mut self, tableau: &mut Tableau) {
        if self.blockers.is_empty() {
            return;
        }
        for &Blocker { who, .. } in &self.blockers {
            let (lower, upper) = tableau.bounds[who];
            let other = if tableau.rest[who] == Rest::Lower { upper } else { lower };
            let change = other - tableau.v[who];
            basis::entries(&tableau.a, who).for_each(|(i, entry)| self.scratch.add(i, entry * change));
            tableau.put(who, other);
        }
        tableau.basis.lu.solve_scattered(&mut self.scratch, false, &mut self.densities[0]);
        self.scratch.drain(|place, change| {
            tableau.v[tableau.basis.columns[place] as usize] -= change;
            note(&mut self.violations, tableau, place);
        });
    }

    /// wᵢ ← wᵢ − 2κτᵢ + κ²wₚ, with κ = αᵢ/αₚ from the entering column and τ = B⁻¹(row p of B⁻¹).
    fn update_weights(&mut self, Tableau { basis, .. }: &mut Tableau, place: usize) {
        basis.multipliers.entries().for_each(|(i, multiplier)| self.scratch.set(i, multiplier));
        basis.lu.solve_scattered(&mut self.scratch, false, &mut self.densities[1]);
        let (per_pivot, own, tau) = (1.0 / basis.column.values()[place], self.weights[place], self.scratch.values());
        basis.column.entries().for_each(|(i, entry)| {
            let kappa = entry * per_pivot;
            self.weights[i] = within_range(self.weights[i] + kappa * (kappa * own - 2.0 * tau[i]));
        });
        self.weights[place] = within_range(own * per_pivot * per_pivot);
        self.scratch.clear();
    }
}

#[inline(always)]
fn within_range(weight: f64) -> f64 {
    -larger(-MOST_WEIGHT, -larger(LEAST_WEIGHT, weight))
}

#[inline(always)]
fn width(tableau: &Tableau, k: usize) -> f64 {
    if tableau.rest[k] == Rest::Between { f64::INFINITY } else { tableau.bounds[k].1 - tableau.bounds[k].0 }
}

/// The sign that a reduced cost must have; zero if there is none, or either will do.
fn inward(rest: Rest) -> f64 {
    f64::from(rest == Rest::Lower) - f64::from(rest == Rest::Upper)
}

#[inline(always)]
fn note(violations: &mut Scattered, tableau: &Tableau, place: usize) {
    violations.put(place, tableau.violation(tableau.basic(place)));
}
