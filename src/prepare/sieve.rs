//! The part of a problem that is in play near a point.
//!
//! At a vertex no more rows bind than there are columns, and no more columns are basic than there are rows.
//! Where one kind far outnumbers the other, most of it is idle, and a nearby point tells which.

use crate::linalg::vector::{axpy, larger, max_abs, unmarked};
use crate::model::{Point, Problem};

/// So many lines are kept for each one of the other kind, and this many more.
const KEPT: (usize, usize) = (3, 10);
/// A sieve that keeps more than this share is not worth its copy.
const MOST_KEPT: f64 = 0.8;
/// A column is at a bound within this share of it, and of one.
const AT_BOUND: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub enum Lines {
    Rows,
    Columns,
}

pub struct Sieve<'a> {
    whole: &'a Problem,
    lines: Lines,
    is_idle_row: Vec<bool>,
    is_idle_column: Vec<bool>,
    /// The value of each idle column, and zero for the others.
    held: Vec<f64>,
}

impl<'a> Sieve<'a> {
    /// `None` if too few of these lines are idle. Columns are sifted only in an LP.
    pub fn new(whole: &'a Problem, lines: Lines, near: &Point) -> Option<Self> {
        let mut sieve = Self {
            whole,
            lines,
            is_idle_row: vec![lines == Lines::Rows; whole.rows()],
            is_idle_column: vec![lines == Lines::Columns; whole.columns()],
            held: vec![0.0; whole.columns()],
        };
        ((lines == Lines::Rows || whole.is_linear()) && sieve.admit(near)).then_some(sieve)
    }

    /// Brings in the lines that are nearest to mattering at this point. False if none is new, or too few stay idle.
    pub fn admit(&mut self, near: &Point) -> bool {
        let (whole, most) = (self.whole, |count: usize| (MOST_KEPT * count as f64) as usize);
        let (count, others) = match self.lines {
            Lines::Rows => (whole.rows(), whole.columns()),
            Lines::Columns => (whole.columns(), whole.rows()),
        };
        let wanted = KEPT.0 * others + KEPT.1;
        if wanted >= most(count) {
            return false;
        }
        let (distances, is_idle) = match self.lines {
            Lines::Rows => (row_distances(whole, &near.x), &mut self.is_idle_row),
            Lines::Columns => (column_distances(whole, near, &mut self.held), &mut self.is_idle_column),
        };
        let horizon = *distances.clone().select_nth_unstable_by(wanted, f64::total_cmp).1;
        let kept = |is_idle: &[bool]| is_idle.iter().filter(|&&is_idle| !is_idle).count();
        let before = kept(is_idle);
        is_idle.iter_mut().zip(distances).for_each(|(is_idle, distance)| *is_idle &= distance > horizon);
        let after = kept(is_idle);
        self.held.iter_mut().zip(&self.is_idle_column).for_each(|(held, &is_idle)| *held *= f64::from(is_idle));
        before < after && after <= most(count)
    }

    /// The problem without the idle rows, and with the idle columns held at their bounds.
    pub fn part(&self) -> Problem {
        let mut part = self.whole.without(&self.is_idle_row, &self.is_idle_column);
        if self.lines == Lines::Columns {
            let activities = self.whole.a.times(&self.held);
            [&mut part.row_lower, &mut part.row_upper].into_iter().for_each(|bounds| axpy(-1.0, &activities, bounds));
            part.constant = self.whole.objective(&self.held);
        }
        part
    }

    pub fn restrict(&self, Point { x, y, .. }: &Point) -> Point {
        Point { x: unmarked(x, &self.is_idle_column), y: unmarked(y, &self.is_idle_row), z: Vec::new() }
    }

    /// The x and y of the whole that a point of the part stands for.
    pub fn extend(&self, Point { x, y, .. }: &Point) -> Point {
        let spread = |values: &[f64], is_idle: &[bool], mut whole: Vec<f64>| {
            let places = whole.iter_mut().zip(is_idle).filter(|pair| !pair.1);
            places.zip(values).for_each(|((place, _), &value)| *place = value);
            whole
        };
        Point {
            x: spread(x, &self.is_idle_column, self.held.clone()),
            y: spread(y, &self.is_idle_row, vec![0.0; self.whole.rows()]),
            z: vec![0.0; self.whole.columns()],
        }
    }
}

/// How far x is from each row's nearer bound, in the 1-norm; zero if it is beyond.
fn row_distances(problem: &Problem, x: &[f64]) -> Vec<f64> {
    let mut largest = vec![f64::MIN_POSITIVE; problem.rows()];
    problem.a.triplets().for_each(|(i, _, value)| largest[i] = larger(largest[i], value.abs()));
    let room = |i: usize, activity: f64| (activity - problem.row_lower[i]).min(problem.row_upper[i] - activity);
    problem.a.times(x).into_iter().enumerate().map(|(i, activity)| room(i, activity).max(0.0) / largest[i]).collect()
}

/// How far y is from freeing each column of the bound that it is held at, likewise; zero if it is not held.
fn column_distances(problem: &Problem, Point { x, y, .. }: &Point, held: &mut [f64]) -> Vec<f64> {
    let distance = |(j, held): (usize, &mut f64)| {
        let z = problem.reduced_cost(j, x, y);
        let bound = if z > 0.0 { problem.lower[j] } else { problem.upper[j] };
        let is_held = bound.is_finite() && (x[j] - bound).abs() <= AT_BOUND * (1.0 + bound.abs());
        *held = if is_held { bound } else { 0.0 };
        if is_held { z.abs() / max_abs(problem.a.values(j)).max(f64::MIN_POSITIVE) } else { 0.0 }
    };
    held.iter_mut().enumerate().map(distance).collect()
}
