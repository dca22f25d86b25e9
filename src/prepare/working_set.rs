//! The part of a problem that is in play near a point.
//!
//! At a vertex no more rows bind than there are columns, and no more columns are basic than there are rows.
//! Where one kind far outnumbers the other, most of it is idle, and a nearby point tells which.

use crate::linalg::vector::{axpy, max_abs, unmarked};
use crate::model::{Point, Problem};

/// Beside the rows or columns that bind or are violated, so many are kept for each one of the other kind, and this many
/// more.
const SPARE: (usize, usize) = (2, 10);
/// All the parts together may have this fraction of the rows or columns.
const MOST_KEPT: f64 = 0.6;
/// A row or column is at a bound within this fraction of it, and of one.
const AT_BOUND: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub enum Dimension {
    Rows,
    Columns,
}

pub struct WorkingSet<'a> {
    whole: &'a Problem,
    dimension: Dimension,
    is_idle_row: Vec<bool>,
    is_idle_column: Vec<bool>,
    /// The value of each idle column, and zero for the others.
    held: Vec<f64>,
    /// The rows or columns that further parts may have together.
    allowance: usize,
}

impl<'a> WorkingSet<'a> {
    /// `None` if too few of these rows or columns are idle. Columns are sifted only in an LP.
    pub fn new(whole: &'a Problem, dimension: Dimension, near: &Point) -> Option<Self> {
        let count = if dimension == Dimension::Rows { whole.rows() } else { whole.columns() };
        let mut working_set = Self {
            whole,
            dimension,
            is_idle_row: vec![dimension == Dimension::Rows; whole.rows()],
            is_idle_column: vec![dimension == Dimension::Columns; whole.columns()],
            held: vec![0.0; whole.columns()],
            allowance: (MOST_KEPT * count as f64) as usize,
        };
        ((dimension == Dimension::Rows || whole.is_linear()) && working_set.admit(near)).then_some(working_set)
    }

    /// Brings in the rows or columns that are nearest to mattering at this point. False if none is new, or they are too
    /// many.
    pub fn admit(&mut self, near: &Point) -> bool {
        let whole = self.whole;
        let spare = SPARE.0 * if self.dimension == Dimension::Rows { whole.columns() } else { whole.rows() } + SPARE.1;
        if spare >= self.allowance {
            return false;
        }
        let (distances, is_idle) = match self.dimension {
            Dimension::Rows => (row_distances(whole, &near.x), &mut self.is_idle_row),
            Dimension::Columns => (column_distances(whole, near, &mut self.held), &mut self.is_idle_column),
        };
        let mut apart: Vec<f64> = distances.iter().copied().filter(|&distance| distance > 0.0).collect();
        if spare >= apart.len() {
            return false;
        }
        let horizon = *apart.select_nth_unstable_by(spare, f64::total_cmp).1;
        let kept = |is_idle: &[bool]| is_idle.iter().filter(|&&is_idle| !is_idle).count();
        let before = kept(is_idle);
        is_idle.iter_mut().zip(distances).for_each(|(is_idle, distance)| *is_idle &= distance > horizon);
        let after = kept(is_idle);
        self.held.iter_mut().zip(&self.is_idle_column).for_each(|(held, &is_idle)| *held *= f64::from(is_idle));
        if after > self.allowance {
            return false;
        }
        self.allowance -= after;
        before < after
    }

    /// The problem without the idle rows, and with the idle columns held at their bounds.
    pub fn part(&self) -> Problem {
        let mut part = self.whole.without(&self.is_idle_row, &self.is_idle_column);
        if self.dimension == Dimension::Columns {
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

/// How far x is from each row's nearer bound, in the 1-norm; zero if it is at it, or beyond.
fn row_distances(problem: &Problem, x: &[f64]) -> Vec<f64> {
    let largest = problem.a.largest_in_rows();
    let distance = |(i, activity): (usize, f64)| {
        let room = (activity - problem.row_lower[i]).min(problem.row_upper[i] - activity);
        if room > AT_BOUND * (1.0 + activity.abs()) { room / largest[i].max(f64::MIN_POSITIVE) } else { 0.0 }
    };
    problem.a.times(x).into_iter().enumerate().map(distance).collect()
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
