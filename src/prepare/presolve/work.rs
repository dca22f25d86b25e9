//! The problem while presolve shrinks it, and the elementary changes that the rules are made of.

use super::numbers::{CANCELLATION, difference, times};
use super::postsolve::{Journal, Saved, Step};
use super::vectors::{Entry, Vectors};
use crate::cones::{Cones, Side};
use crate::linalg::vector::max_abs;
use crate::linalg::{Csc, NONE};
use crate::model::Problem;
use crate::prepare::big_m::{BigM, at_rest};

/// Presolve has seen that the problem is infeasible, or else unbounded. It is not taken at its
/// word: the status waits for a ray.
pub struct NoOptimum;

pub type Outcome = Result<(), NoOptimum>;

/// No cost and no entry may grow past this many times the largest of its kind.
pub const GROWTH: f64 = 1e3;

/// A sum of terms, some of which may be infinite.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    finite: f64,
    infinite: u32,
}

impl Sum {
    #[inline]
    fn add(&mut self, term: f64) {
        if term.is_finite() { self.finite += term } else { self.infinite += 1 }
    }

    /// The sum without one of its terms, or `infinity`.
    #[inline]
    fn without(self, term: f64, infinity: f64) -> f64 {
        match (self.infinite, term.is_finite()) {
            // A huge term has swallowed the digits of the others.
            (0, _) if term.abs() < 1e9 => self.finite - term,
            (1, false) => self.finite,
            _ => infinity,
        }
    }
}

/// The least and the most that a row can be within the bounds of its columns.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    least: Sum,
    most: Sum,
}

impl Activity {
    /// The interval of the row without a term that lies in the given interval.
    #[inline]
    pub fn without(self, (least, most): (f64, f64)) -> (f64, f64) {
        (self.least.without(least, f64::NEG_INFINITY), self.most.without(most, f64::INFINITY))
    }

    pub fn interval(self) -> (f64, f64) {
        self.without((0.0, 0.0))
    }
}

pub struct Work<'a> {
    pub rows: Vectors,
    pub columns: Vectors,
    /// Q never changes: the columns that it touches are only ever fixed.
    q: &'a Csc,
    /// The columns of the cones stay, and stay free. Their `bounds` here are only those that the cones imply.
    cones: &'a Cones,
    pub is_in_cone: Vec<bool>,
    pub cost: Vec<f64>,
    pub constant: f64,
    pub bounds: Vec<(f64, f64)>,
    pub row_bounds: Vec<(f64, f64)>,
    /// The magnitudes that have moved into each row's bounds, whose rounding those carry.
    pub shifted: Vec<f64>,
    /// The largest entry that each row had at first, and the largest cost that is no penalty.
    pub row_size: Vec<f64>,
    cost_size: f64,
    pub big_m: BigM,
    activity: Vec<Option<Activity>>,
    /// The entries that rules may still scan in long rows or columns during this round. This keeps a
    /// round linear in the size of the matrix.
    pub allowance: usize,
    pub journal: Journal,
    /// The rows and columns removed and the rows made equations, to tell when a round has done little.
    pub changes: usize,
}

impl<'a> Work<'a> {
    pub fn new(problem: &'a Problem, by_row: &Csc) -> Self {
        let pairs = |lower: &[f64], upper: &[f64]| lower.iter().copied().zip(upper.iter().copied()).collect();
        let big_m = BigM::of(problem, &at_rest(problem), 1.0);
        let mut bounds: Vec<(f64, f64)> = pairs(&problem.lower, &problem.upper);
        for (cone, columns) in problem.cones.iter() {
            let signed = (0..columns.len()).take_while(|&place| cone.is_nonnegative(Side::Primal, place));
            signed.for_each(|place| bounds[columns[place] as usize].0 = 0.0);
        }
        Self {
            shifted: vec![0.0; problem.rows()],
            row_size: (0..problem.rows()).map(|i| max_abs(by_row.values(i))).collect(),
            cost_size: max_abs(&problem.cost).min(big_m.cost),
            big_m,
            rows: Vectors::new(by_row),
            columns: Vectors::new(&problem.a),
            q: &problem.q,
            cones: &problem.cones,
            is_in_cone: problem.cones.marks(problem.columns()),
            cost: problem.cost.clone(),
            constant: problem.constant,
            bounds,
            row_bounds: pairs(&problem.row_lower, &problem.row_upper),
            activity: vec![None; problem.rows()],
            allowance: 0,
            journal: Journal::default(),
            changes: 0,
        }
    }

    #[inline]
    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.rows.entries(i, &self.columns)
    }

    #[inline]
    pub fn column(&self, j: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.columns.entries(j, &self.rows)
    }

    #[inline]
    pub fn is_equation(&self, i: usize) -> bool {
        self.row_bounds[i].0 == self.row_bounds[i].1
    }

    /// Whether column j is in no cone, and no living column shares an entry of Q with it.
    #[inline]
    pub fn is_linear(&self, j: usize) -> bool {
        !self.is_in_cone[j]
            && (self.q.entries() == 0 || !self.q.pattern(j).iter().any(|&k| self.columns.alive[k as usize]))
    }

    /// Takes `work` from the allowance. Short scans are free.
    #[inline]
    pub fn afford(&mut self, work: usize) -> bool {
        const FREE: usize = 48;
        let affordable = work <= self.allowance.max(FREE);
        if affordable && work > FREE {
            self.allowance -= work;
        }
        affordable
    }

    pub fn fresh_activity(&mut self, i: usize) -> Activity {
        if let Some(known) = self.activity[i] {
            return known;
        }
        self.rows.compact(i, &self.columns);
        let mut activity = Activity::default();
        for entry in self.rows.stored(i) {
            let (least, most) = times(entry.value, self.bounds[entry.index as usize]);
            activity.least.add(least);
            activity.most.add(most);
            // Then no term can be left out to give a finite sum.
            if activity.least.infinite.min(activity.most.infinite) > 1 {
                break;
            }
        }
        *self.activity[i].insert(activity)
    }

    /// The interval for xⱼ that row i implies, where a is their entry.
    #[inline]
    pub fn implied_by_row(&mut self, i: usize, j: usize, a: f64) -> (f64, f64) {
        if self.activity[i].is_none() && !self.afford(self.rows.stored(i).len()) {
            return (f64::NEG_INFINITY, f64::INFINITY);
        }
        let (least, most) = self.fresh_activity(i).without(times(a, self.bounds[j]));
        times(1.0 / a, (self.row_bounds[i].0 - most, self.row_bounds[i].1 - least))
    }

    /// Notes that the terms of row i have changed.
    #[inline]
    pub fn disturb(&mut self, i: usize) {
        self.activity[i] = None;
        self.rows.touch(i);
    }

    pub fn set_bounds(&mut self, j: usize, bounds: (f64, f64)) {
        self.bounds[j] = bounds;
        self.columns.touch(j);
        for p in 0..self.columns.stored(j).len() {
            self.disturb(self.columns.stored(j)[p].index as usize);
        }
    }

    /// Moves a known term from the left of row i to its bounds.
    #[inline]
    pub fn shift_row(&mut self, i: usize, term: f64) {
        let (lower, upper) = self.row_bounds[i];
        self.shifted[i] += term.abs();
        let moved =
            |bound: f64| if (bound - term).abs() <= CANCELLATION * self.shifted[i] { 0.0 } else { bound - term };
        self.row_bounds[i] = (moved(lower), moved(upper));
    }

    pub fn remove_row(&mut self, i: usize) {
        self.changes += 1;
        self.rows.remove(i, &mut self.columns);
    }

    pub fn remove_column(&mut self, j: usize) {
        self.changes += 1;
        self.columns.stored(j).iter().for_each(|entry| self.activity[entry.index as usize] = None);
        self.columns.remove(j, &mut self.rows);
    }

    pub fn save_row(&mut self, i: usize) -> Saved {
        self.journal.save(self.rows.entries(i, &self.columns))
    }

    pub fn save_column(&mut self, j: usize) -> Saved {
        self.journal.save(self.columns.entries(j, &self.rows))
    }

    pub fn fix(&mut self, j: usize, value: f64) {
        let entries = self.save_column(j);
        let curvature = self.journal.save(self.q.column(j).filter(|entry| self.columns.alive[entry.0]));
        self.journal.steps.push(Step::Fixed { column: j as u32, value, cost: self.cost[j], entries, curvature });
        if value != 0.0 {
            self.constant += value * (self.cost[j] + 0.5 * self.q.diagonal(j) * value);
            self.q.add_column(j, value, &mut self.cost);
            for p in entries.range() {
                let Entry { index, value: a } = self.journal.saved[p];
                self.shift_row(index as usize, a * value);
            }
        }
        self.q.pattern(j).iter().for_each(|&k| self.columns.touch(k as usize));
        self.remove_column(j);
    }

    /// Whether taking λ times row i from the objective leaves the costs at their size. A penalty
    /// that is spread over a row swallows the digits of the real costs there.
    pub fn costs_bear(&self, i: usize, lambda: f64) -> bool {
        let most = (GROWTH * self.cost_size).min(self.big_m.cost);
        lambda == 0.0 || self.row(i).all(|(_, a)| (lambda * a).abs() <= most)
    }

    /// Whether a column may rest on this bound when others would do as well.
    #[inline]
    pub fn is_near(&self, j: usize, bound: f64) -> bool {
        (bound - crate::model::clamp(0.0, self.bounds[j].0, self.bounds[j].1)).abs() < self.big_m.bound
    }

    /// Takes λ times the equation i from the objective, which lowers its dual by λ.
    pub fn subtract_from_cost(&mut self, i: usize, lambda: f64) {
        if lambda == 0.0 {
            return;
        }
        self.constant += lambda * self.row_bounds[i].0;
        for entry in self.rows.stored(i) {
            let k = entry.index as usize;
            self.cost[k] = difference(self.cost[k], lambda * entry.value);
            self.columns.touch(k);
        }
    }

    /// What is left, with the original number of each of its rows and columns.
    pub fn extract(&self) -> (Problem, Vec<u32>, Vec<u32>) {
        let number = |vectors: &Vectors| {
            let kept: Vec<u32> = vectors.living().map(|k| k as u32).collect();
            let mut new = vec![NONE; vectors.alive.len()];
            (0u32..).zip(&kept).for_each(|(position, &k)| new[k as usize] = position);
            (kept, new)
        };
        let ((rows, new_row), (columns, new_column)) = (number(&self.rows), number(&self.columns));
        let entries = self.columns.living().map(|j| self.columns.count[j] as usize).sum();
        let mut a = Csc::with_capacity(rows.len(), entries);
        for j in self.columns.living() {
            a.push_column(self.column(j).map(|(i, value)| (new_row[i] as usize, value)));
        }
        let q = Csc::square(columns.len(), self.q.entries(), |q| {
            for j in self.columns.living() {
                let living = self.q.column(j).filter(|entry| self.columns.alive[entry.0]);
                q.push_column(living.map(|(k, value)| (new_column[k] as usize, value)));
            }
        });
        a.sort_and_merge();
        let own_bounds =
            |j: usize| if self.is_in_cone[j] { (f64::NEG_INFINITY, f64::INFINITY) } else { self.bounds[j] };
        let (lower, upper) = self.columns.living().map(own_bounds).unzip();
        let (row_lower, row_upper) = self.rows.living().map(|i| self.row_bounds[i]).unzip();
        let cost = self.columns.living().map(|j| self.cost[j]).collect();
        let cones = self.cones.renumbered(|j| Some(new_column[j as usize]));
        (Problem { a, q, cost, constant: self.constant, lower, upper, row_lower, row_upper, cones }, rows, columns)
    }
}
