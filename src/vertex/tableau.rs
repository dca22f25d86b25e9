//! A linear program with a basis: minimize cᵀv with [A I]v = 0 and v within its bounds.
//!
//! v holds the columns and then the negated activities of the rows, all scaled.

use crate::linalg::basis::{self, Basis};
use crate::linalg::{Control, Csc, Halt};
use crate::model::{BasisStatus, Point, Problem, clamp};
use crate::prepare::Scaling;

/// No pivot is smaller than this.
pub const SMALLEST_PIVOT: f64 = 1e-8;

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
        let cost_unit = crate::prepare::typical_size(&cost).min(1.0);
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
        Ok(Self { a, by_row, cost, bounds, v, z, basis, tolerance: 1e-9, control, unit, cost_unit })
    }

    /// Where a nonbasic variable belongs: at its nearer bound, or at zero without one.
    pub fn resting_value(&self, k: usize) -> f64 {
        let (lower, upper) = self.bounds[k];
        let nearer = if self.v[k] - lower <= upper - self.v[k] { lower } else { upper };
        if nearer.is_finite() { nearer } else { 0.0 }
    }

    /// Solves for the basic values from the nonbasic ones, as a correction to their present values.
    pub fn compute_values(&mut self) {
        let mut residual = vec![0.0; self.a.rows];
        for (k, &value) in self.v.iter().enumerate().filter(|pair| *pair.1 != 0.0) {
            basis::entries(&self.a, k).for_each(|(i, entry)| residual[i] -= entry * value);
        }
        self.basis.lu.solve(&mut residual);
        self.basis.columns.iter().zip(residual).for_each(|(&k, change)| self.v[k as usize] += change);
    }

    /// Sets z to the reduced costs for these costs.
    pub fn compute_duals(&mut self, cost: impl Fn(&Self, usize) -> f64) {
        let mut y: Vec<f64> = self.basis.columns.iter().map(|&k| cost(self, k as usize)).collect();
        self.basis.lu.solve_transposed(&mut y);
        let n = self.a.columns();
        for k in 0..self.z.len() {
            self.z[k] = if self.basis.contains(k) {
                0.0
            } else {
                cost(self, k) - if k < n { self.a.dot_column(k, &y) } else { y[k - n] }
            };
        }
    }

    /// Moves the nonbasic k toward `target`, which may be infinite, until a basic variable meets a
    /// bound; that one then leaves the basis to k. A basic variable outside its bounds stops at the
    /// first that it reaches. Harris's test takes the largest pivot among the near ties.
    pub fn move_variable(&mut self, k: usize, target: f64) -> Result<(), Halt> {
        self.basis.load_column(&self.a, k);
        let (sign, distance) = ((target - self.v[k]).signum(), (target - self.v[k]).abs());
        let blockers = || {
            self.basis.column.entries().filter(|entry| entry.1.abs() > SMALLEST_PIVOT).filter_map(|(place, entry)| {
                let (basic, rate) = (self.basis.columns[place] as usize, -sign * entry);
                let ((lower, upper), value) = (self.bounds[basic], self.v[basic]);
                let (behind, ahead) = if rate > 0.0 { (lower, upper) } else { (upper, lower) };
                let bound = if (behind - value) * rate.signum() > self.tolerance { behind } else { ahead };
                let room = (bound - value) * rate.signum();
                (room >= -self.tolerance && room.is_finite()).then_some((place, bound, room, rate.abs()))
            })
        };
        let reach =
            blockers().map(|(_, _, room, rate)| (room + self.tolerance / 2.0).max(0.0) / rate).fold(distance, f64::min);
        let blocker = blockers()
            .filter(|&(_, _, room, rate)| reach < distance && room / rate <= reach)
            .max_by(|a, b| a.3.total_cmp(&b.3));
        let length = blocker.map_or(distance, |(_, _, room, rate)| room.max(0.0) / rate);
        if length.is_infinite() {
            return Err(Halt::Breakdown);
        }
        let leaving = blocker.map(|(place, bound, ..)| (place, self.basis.columns[place] as usize, bound));
        self.basis
            .column
            .entries()
            .for_each(|(place, entry)| self.v[self.basis.columns[place] as usize] -= sign * length * entry);
        self.v[k] = if leaving.is_some() { self.v[k] + sign * length } else { target };
        if let Some((place, basic, bound)) = leaving {
            self.v[basic] = bound;
            self.basis.exchange(&self.a, place, k, self.control)?;
        }
        Ok(())
    }

    /// The vertex in the problem's own units, and the status of each of its columns and rows.
    pub fn vertex(&self, problem: &Problem) -> (Point, Vec<BasisStatus>) {
        let n = problem.columns();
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
        problem.tidy(&mut point);
        (point, statuses)
    }
}
