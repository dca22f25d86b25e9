//! The primal simplex method, with Devex pricing (Harris).
//!
//! The values stay within their bounds. Each pivot moves a variable whose reduced cost has the wrong sign.

use super::ratio::{Blocker, harris};
use super::tableau::{Rest, Tableau};
use super::trail::Trail;
use crate::linalg::vector::{larger, vectorised};
use crate::linalg::{Halt, Scattered};

/// The weights start again when one proves to be this many times the truth.
const OVERRATED: f64 = 9.0;
/// Bounds are widened by about this much, after this many pivots in a row without gain.
const PERTURBATION: f64 = 1e-6;
const PATIENCE: usize = 50;
/// From one entry in this many, a pass over all variables is quicker than one over the row.
const FULL_ROW: usize = 6;

pub struct Primal {
    /// For each variable, about the squared length of its edge in the `framework`; and its attraction, if any.
    weights: Vec<f64>,
    framework: Vec<bool>,
    attractions: Scattered,
    blockers: Vec<Blocker>,
    idle_pivots: usize,
}

impl Primal {
    /// Pivots until every reduced cost has its sign. Or returns a variable that can move without end; its
    /// column is then loaded. The values and the duals must have been computed.
    pub fn run(tableau: &mut Tableau) -> Result<Option<usize>, Halt> {
        let (weights, framework, blockers) = Default::default();
        let attractions = Scattered::new(tableau.v.len());
        let mut primal = Self { weights, framework, attractions, blockers, idle_pivots: 0 };
        primal.restart_weights(tableau);
        primal.make_feasible(tableau);
        let (mut last_entered, mut trail) = (None, Trail::default());
        while let Some(k) = primal.choose_column() {
            tableau.check_limit()?;
            tableau.basis.load_column(&tableau.a, k);
            let (pivots, was_fresh) = (tableau.basis.exchanges, tableau.basis.lu.is_fresh());
            let has_moved = primal.advance(tableau, k)?;
            last_entered = if tableau.basis.exchanges > pivots { Some(k) } else { last_entered };
            if !has_moved && was_fresh {
                return Ok(Some(k));
            } else if !has_moved {
                tableau.refactor()?;
            }
            if tableau.basis.lu.is_fresh() && (!has_moved || tableau.basis.exchanges > pivots) {
                tableau.compute_values();
                tableau.compute_duals();
                trail.follow(tableau)?;
                // If the factorization has turned it out as dependent, it would come straight back.
                if let Some(k) = last_entered.take().filter(|&k| tableau.attraction(k) != 0.0) {
                    tableau.shift_cost(k, 0.0);
                }
                primal.make_feasible(tableau);
            }
            if primal.idle_pivots > PATIENCE {
                primal.perturb(tableau);
            }
        }
        Ok(None)
    }

    fn restart_weights(&mut self, tableau: &Tableau) {
        self.weights = vec![1.0; tableau.v.len()];
        self.framework = tableau.rest.iter().map(|&rest| rest != Rest::Basic).collect();
    }

    /// Shifts each violated bound past its variable, and notes the attractions.
    fn make_feasible(&mut self, tableau: &mut Tableau) {
        for place in 0..tableau.a.rows {
            let k = tableau.basic(place);
            if tableau.violation(k) != 0.0 {
                let margin = tableau.tolerance * (1.0 + tableau.random.unit());
                widen(tableau, k, margin);
            }
        }
        self.note_all_attractions(tableau);
        tableau.charge_for_values();
    }

    fn note_all_attractions(&mut self, tableau: &Tableau) {
        let (z, rest) = (&tableau.z[..], &tableau.rest[..]);
        self.attractions.update_densely(tableau.tolerance, |attractions| {
            vectorised(
                #[inline(always)]
                || {
                    for (attraction, (&z, rest)) in attractions.iter_mut().zip(z.iter().zip(rest)) {
                        *attraction = if rest.may_move(-z) { z } else { 0.0 };
                    }
                },
            )
        });
    }

    /// Gives every basic variable a little random room, so that ties are rare.
    fn perturb(&mut self, tableau: &mut Tableau) {
        for place in 0..tableau.a.rows {
            let margin = PERTURBATION * (1.0 + tableau.random.unit());
            widen(tableau, tableau.basic(place), margin);
        }
        self.idle_pivots = 0;
    }

    fn choose_column(&self) -> Option<usize> {
        let (mut chosen, mut best) = (None, 0.0);
        self.attractions.entries().for_each(|(k, z)| {
            if z * z > best * self.weights[k] {
                (chosen, best) = (Some(k), z * z / self.weights[k]);
            }
        });
        chosen
    }

    /// Moves k to its other bound, or into the basis. False, with nothing changed, if nothing stops it or
    /// the leaving row does not bear out its column.
    fn advance(&mut self, tableau: &mut Tableau, k: usize) -> Result<bool, Halt> {
        let (direction, target) = (-tableau.z[k].signum(), tableau.held_at(k));
        tableau.primal_blockers(direction, tableau.least_pivot(), &mut self.blockers);
        let Some(blocker) = harris(&self.blockers, (target - tableau.v[k]).abs(), tableau.tolerance) else {
            if target.is_infinite() {
                return Ok(false);
            }
            tableau.move_along_column(k, target - tableau.v[k]);
            tableau.put(k, target);
            self.attractions.put(k, 0.0);
            return tableau.count_pivot().map(|()| true);
        };
        let (place, leaving) = (blocker.who, tableau.basic(blocker.who));
        tableau.basis.load_row(&tableau.a, &tableau.by_row, place);
        let Some(entry) = tableau.confirmed_pivot(place, k) else { return Ok(false) };
        if blocker.room < 0.0 {
            widen(tableau, leaving, 0.0);
        }
        self.idle_pivots = if blocker.room > tableau.tolerance { 0 } else { self.idle_pivots + 1 };
        tableau.move_along_column(k, direction * blocker.step());
        tableau.move_along_row(place, tableau.z[k] / entry);
        self.update_weights(tableau, place, k, entry);
        let (lower, upper) = tableau.bounds[leaving];
        tableau.pivot(place, k, if direction * entry > 0.0 { lower } else { upper })?;
        if FULL_ROW * tableau.basis.row.len() > tableau.z.len() {
            self.note_all_attractions(tableau);
        } else {
            let changed = tableau.basis.row_entries().map(|entry| entry.0).chain([leaving]);
            changed.for_each(|j| self.attractions.put(j, tableau.attraction(j)));
        }
        Ok(true)
    }

    /// wⱼ ← max(wⱼ, (αⱼ/αₖ)²wₖ), where wₖ is first found exactly from its column.
    fn update_weights(&mut self, tableau: &Tableau, place: usize, k: usize, pivot: f64) {
        let counted = |(place, entry): (usize, f64)| f64::from(self.framework[tableau.basic(place)]) * entry * entry;
        let own = larger(1.0, f64::from(self.framework[k]) + tableau.basis.column.entries().map(counted).sum::<f64>());
        if self.weights[k] > OVERRATED * own {
            return self.restart_weights(tableau);
        }
        let factor = own / (pivot * pivot);
        for (j, entry) in tableau.basis.row_entries() {
            self.weights[j] = larger(self.weights[j], factor * entry * entry);
        }
        self.weights[tableau.basic(place)] = larger(1.0, factor);
    }
}

/// Makes sure that the basic k has this much room on either side.
fn widen(tableau: &mut Tableau, k: usize, margin: f64) {
    let (value, (lower, upper)) = (tableau.v[k], tableau.bounds[k]);
    tableau.bounds[k] = (lower.min(value - margin), upper.max(value + margin));
}
