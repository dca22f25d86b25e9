//! A linear program with a basis: minimize cᵀv with [A I]v = 0 and v within its bounds.
//!
//! v holds the columns and then the negated activities of the rows, all scaled.

use crate::linalg::basis::{self, Basis};
use crate::linalg::vector::axpy;
use crate::linalg::{Control, Csc, Halt, Random, Tally};
use crate::model::{BasisStatus, Contract, Point, Problem, clamp};
use crate::prepare::Scaling;

/// No pivot is smaller than this.
const SMALLEST_PIVOT: f64 = 1e-8;
/// The tolerance of the first clean-up; it is tightened if the vertex fails its check.
const FIRST_TOLERANCE: f64 = 1e-8;
/// A large number cannot be computed to an absolute tolerance, only to this share of itself.
const ROUNDING: f64 = 1e-13;

pub struct Tableau<'a> {
    pub a: Csc,
    pub by_row: Csc,
    pub cost: Vec<f64>,
    pub bounds: Vec<(f64, f64)>,
    pub v: Vec<f64>,
    /// The reduced cost of each variable; that of a row's is the negated dual.
    pub z: Vec<f64>,
    pub basis: Basis,
    /// The violations of bounds and of signs that are let pass, in scaled units.
    pub tolerance: f64,
    pub control: &'a Control,
    /// Variable k of the problem is `unit[k]` times vₖ, and its objective `cost_unit` times this one.
    unit: Vec<f64>,
    cost_unit: f64,
}

impl<'a> Tableau<'a> {
    /// Makes a nearly optimal point exactly complementary, and picks a basis among the variables
    /// that are furthest inside their bounds.
    pub fn new(problem: &Problem, point: &Point, control: &'a Control) -> Result<Self, Halt> {
        let (scaling, n) = (Scaling::of(problem), problem.columns());
        let unit: Vec<f64> =
            scaling.columns.iter().copied().chain(scaling.rows.iter().map(|scale| -1.0 / scale)).collect();
        let mut a = Csc::with_capacity(problem.rows(), problem.a.entries());
        (0..n)
            .for_each(|j| a.push_column(problem.a.column(j).map(|(i, value)| (i, value * scaling.rows[i] * unit[j]))));
        let scaled_bounds = |(k, unit): (usize, &f64)| {
            let (first, second) = (problem.bounds(k).0 / unit, problem.bounds(k).1 / unit);
            (first.min(second), first.max(second))
        };
        let bounds: Vec<(f64, f64)> = unit.iter().enumerate().map(scaled_bounds).collect();
        let mut cost: Vec<f64> =
            unit.iter().enumerate().map(|(k, unit)| problem.cost.get(k).map_or(0.0, |cost| cost * unit)).collect();
        let cost_unit = crate::prepare::typical_size(&cost);
        cost.iter_mut().for_each(|cost| *cost /= cost_unit);
        let mut v: Vec<f64> =
            point.x.iter().chain(&problem.a.times(&point.x)).zip(&unit).map(|(value, unit)| value / unit).collect();
        let mut z: Vec<f64> =
            point.z.iter().chain(&point.y).zip(&unit).map(|(dual, unit)| dual * unit / cost_unit).collect();

        let mean = |values: &[f64]| {
            (values.iter().map(|value| value.abs().sqrt()).sum::<f64>() / values.len() as f64).powi(2).max(1e-6)
        };
        let (v_size, z_size) = (mean(&v), mean(&z));
        let mut weights = vec![0.0; v.len()];
        for (k, &(lower, upper)) in bounds.iter().enumerate() {
            v[k] = clamp(v[k], lower, upper);
            let (room, pressure) = ((v[k] - lower).min(upper - v[k]) / v_size, z[k].abs() / z_size);
            let held_at = if z[k] > 0.0 { lower } else { upper };
            if lower == upper || (v[k] - held_at).abs() / v_size < pressure {
                v[k] = held_at
            } else {
                z[k] = 0.0
            }
            // Only the order of magnitude matters; coarse weights leave the choice to sparsity.
            weights[k] = if lower == upper { 0.0 } else { ((room + 1e-9) / (pressure + 1e-9)).clamp(1e-4, 1e4).sqrt() };
        }
        let by_row = a.transposed();
        let basis = Basis::heaviest(&a, &by_row, &weights, control)?;
        Ok(Self { a, by_row, cost, bounds, v, z, basis, tolerance: FIRST_TOLERANCE, control, unit, cost_unit })
    }

    /// Where a nonbasic variable belongs: at its nearer bound, or at zero without one.
    pub fn resting_value(&self, k: usize) -> f64 {
        let (lower, upper) = self.bounds[k];
        let nearer = if self.v[k] - lower <= upper - self.v[k] { lower } else { upper };
        if nearer.is_finite() { nearer } else { 0.0 }
    }

    /// The bound that the reduced cost of k presses it toward.
    pub fn held_at(&self, k: usize) -> f64 {
        if self.z[k] > 0.0 { self.bounds[k].0 } else { self.bounds[k].1 }
    }

    /// How far k is above its bounds, or minus how far below; zero within the tolerance.
    pub fn violation(&self, k: usize) -> f64 {
        let excess = self.v[k] - clamp(self.v[k], self.bounds[k].0, self.bounds[k].1);
        if excess.abs() > self.tolerance.max(ROUNDING * self.v[k].abs()) { excess } else { 0.0 }
    }

    /// The reduced cost of k if it has the wrong sign; zero within the tolerance.
    pub fn attraction(&self, k: usize) -> f64 {
        let is_wrong =
            self.z[k].abs() > self.tolerance.max(ROUNDING * self.cost[k].abs()) && self.v[k] != self.held_at(k);
        if is_wrong { self.z[k] } else { 0.0 }
    }

    /// Puts the nonbasic variables at rest, and corrects the basic ones to match.
    pub fn compute_values(&mut self) {
        let mut sums = vec![Tally::default(); self.a.rows];
        for k in 0..self.v.len() {
            self.v[k] = if self.basis.contains(k) { self.v[k] } else { self.resting_value(k) };
            if self.v[k] != 0.0 {
                basis::entries(&self.a, k).for_each(|(i, entry)| sums[i].add(-entry, self.v[k]));
            }
        }
        let mut residual: Vec<f64> = sums.into_iter().map(Tally::value).collect();
        self.basis.lu.solve(&mut residual);
        self.basis.columns.iter().zip(residual).for_each(|(&k, change)| self.v[k as usize] += change);
    }

    pub fn compute_duals(&mut self) {
        let mut y: Vec<f64> = self.basis.columns.iter().map(|&k| self.cost[k as usize]).collect();
        self.basis.lu.solve_transposed(&mut y);
        // One step of refinement makes each basic column's equation hold against its own terms.
        let miss = |&k: &u32| {
            let mut sum = Tally::default();
            basis::entries(&self.a, k as usize).for_each(|(i, entry)| sum.add(entry, y[i]));
            -sum.minus(self.cost[k as usize])
        };
        let mut change: Vec<f64> = self.basis.columns.iter().map(miss).collect();
        self.basis.lu.solve_transposed(&mut change);
        axpy(1.0, &change, &mut y);
        let n = self.a.columns();
        for k in 0..self.z.len() {
            self.z[k] = if self.basis.contains(k) {
                0.0
            } else {
                self.cost[k] - if k < n { self.a.dot_column(k, &y) } else { y[k - n] }
            };
        }
    }

    /// Gives each nonbasic variable a reduced cost of the right sign, as if its cost had changed a little.
    pub fn perturb_duals(&mut self, random: &mut Random) {
        for k in (0..self.z.len()).filter(|&k| !self.basis.contains(k)) {
            let side = f64::from(self.v[k] == self.bounds[k].0) - f64::from(self.v[k] == self.bounds[k].1);
            self.z[k] = side * (side * self.z[k]).max(0.3 * self.tolerance * (1.0 + random.unit()));
        }
    }

    /// Moves y so that the reduced cost at `place` falls by `target`, which may be infinite. If a
    /// nonbasic variable would lose its sign first, it takes that place. False if nothing stops an
    /// infinite move.
    pub fn move_duals(&mut self, place: usize, target: f64) -> Result<bool, Halt> {
        self.basis.load_row(&self.a, &self.by_row, place);
        let Self { z, v, bounds, basis, tolerance, .. } = self;
        let (sign, distance) = (target.signum(), target.abs());
        // zₖ falls at the rate sign · entry. It may pass zero only toward a bound that vₖ is at.
        let blockers = || {
            let is_blocked = |&(k, entry): &(usize, f64)| {
                entry.abs() > SMALLEST_PIVOT && v[k] != if sign * entry > 0.0 { bounds[k].1 } else { bounds[k].0 }
            };
            basis.row_entries().filter(is_blocked).map(|(k, entry)| (k, z[k] * (sign * entry).signum(), entry.abs()))
        };
        let (length, blocker) = ratio_test(blockers, distance, *tolerance);
        if length.is_infinite() {
            return Ok(false);
        }
        for (k, entry) in basis.row_entries() {
            let dual = z[k] - sign * length * entry;
            z[k] = if v[k] == if dual > 0.0 { bounds[k].0 } else { bounds[k].1 } { dual } else { 0.0 };
        }
        z[basis.columns[place] as usize] -= sign * length;
        if let Some(k) = blocker {
            z[k] = 0.0;
            basis.load_column(&self.a, k);
            basis.exchange(&self.a, place, k, self.control)?;
        }
        Ok(true)
    }

    /// Moves the nonbasic k toward `target`, which may be infinite. If a basic variable meets a
    /// bound first, it gives its place to k.
    pub fn move_variable(&mut self, k: usize, target: f64) -> Result<(), Halt> {
        self.basis.load_column(&self.a, k);
        let Self { v, bounds, basis, tolerance, .. } = self;
        let (sign, distance) = ((target - v[k]).signum(), (target - v[k]).abs());
        let blockers = || {
            basis.column.entries().filter(|entry| entry.1.abs() > SMALLEST_PIVOT).map(|(place, entry)| {
                let basic = basis.columns[place] as usize;
                (
                    place,
                    if sign * entry > 0.0 { v[basic] - bounds[basic].0 } else { bounds[basic].1 - v[basic] },
                    entry.abs(),
                )
            })
        };
        let (length, blocker) = ratio_test(blockers, distance, *tolerance);
        if length.is_infinite() {
            return Err(Halt::Breakdown);
        }
        basis.column.entries().for_each(|(place, entry)| v[basis.columns[place] as usize] -= sign * length * entry);
        v[k] = if blocker.is_some() { v[k] + sign * length } else { target };
        if let Some(place) = blocker {
            let leaving = basis.columns[place] as usize;
            v[leaving] = if sign * basis.column.values()[place] > 0.0 { bounds[leaving].0 } else { bounds[leaving].1 };
            basis.exchange(&self.a, place, k, self.control)?;
        }
        Ok(())
    }

    /// The vertex in the problem's own units, and the status of each of its columns and rows.
    pub fn vertex(&self, contract: &Contract) -> (Point, Vec<BasisStatus>) {
        let (problem, n) = (contract.problem, contract.problem.columns());
        let mut z: Vec<f64> =
            self.z.iter().zip(&self.unit).map(|(dual, unit)| dual * self.cost_unit / unit + 0.0).collect();
        let status = |k: usize| match problem.bounds(k) {
            _ if self.basis.contains(k) => BasisStatus::Basic,
            (lower, upper) if lower == upper && z[k] < 0.0 => BasisStatus::Upper,
            (lower, _) if self.v[k] * self.unit[k] == lower => BasisStatus::Lower,
            (_, upper) if upper.is_finite() => BasisStatus::Upper,
            _ => BasisStatus::Zero,
        };
        let statuses = (0..z.len()).map(status).collect();
        let y = z.split_off(n);
        let mut point =
            Point { x: self.v[..n].iter().zip(&self.unit).map(|(value, unit)| value * unit + 0.0).collect(), y, z };
        contract.tidy(&mut point);
        self.basis.columns.iter().filter(|&&k| (k as usize) < n).for_each(|&j| point.z[j as usize] = 0.0);
        (point, statuses)
    }
}

/// Harris's test over (who, room, rate): among those that block within the tolerance of the first,
/// the one with the largest rate. Returns the step, and who blocks it short of `distance`.
fn ratio_test<I>(blockers: impl Fn() -> I, distance: f64, tolerance: f64) -> (f64, Option<usize>)
where
    I: Iterator<Item = (usize, f64, f64)>,
{
    let reach = blockers()
        .map(|(_, room, rate)| (room.max(-0.4 * tolerance) + 0.5 * tolerance) / rate)
        .fold(distance, f64::min);
    let first = blockers()
        .filter(|&(_, room, rate)| reach < distance && room / rate <= reach)
        .max_by(|a, b| a.2.total_cmp(&b.2));
    first.map_or((distance, None), |(who, room, rate)| (room.max(0.0) / rate, Some(who)))
}
