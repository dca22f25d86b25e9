//! The numbers of a model, without its names or its sense.

use crate::cones::{Cones, Side};
use crate::linalg::vector::{unmarked, vectorised};
use crate::linalg::{CompensatedSum, Csc, DoubleDouble};

/// minimize ½xᵀQx + cᵀx + constant with row_lower ≤ Ax ≤ row_upper and lower ≤ x ≤ upper.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    pub a: Csc,
    /// Both triangles.
    pub q: Csc,
    pub cost: Vec<f64>,
    pub constant: f64,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
    /// Over columns that are free, that Q does not touch, and that are in one cone each. A model keeps its own cones
    /// apart, and only a solve makes these of them.
    pub cones: Cones,
}

/// Values for the columns, with duals for rows and columns: Qx + c − Aᵀy − z = 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub z: Vec<f64>,
}

/// What a point's x and y lack of their double-double values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LowParts {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

/// One column's part of Qx + c − Aᵀy, summed without rounding.
#[derive(Clone, Copy)]
pub struct DualEquation {
    pub reduced_cost: f64,
    pub qx: f64,
    /// The sum of the magnitudes of its terms, and of those of Qx alone.
    pub terms: f64,
    pub q_terms: f64,
}

impl Problem {
    pub fn rows(&self) -> usize {
        self.row_lower.len()
    }

    pub fn columns(&self) -> usize {
        self.cost.len()
    }

    /// Whether it is an LP.
    pub fn is_linear(&self) -> bool {
        !self.is_quadratic() && !self.is_conic()
    }

    pub fn is_quadratic(&self) -> bool {
        self.q.entries() > 0
    }

    pub fn is_conic(&self) -> bool {
        !self.cones.is_empty()
    }

    /// Adds a column that Q does not touch.
    pub fn push_column(
        &mut self,
        cost: f64,
        (lower, upper): (f64, f64),
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) {
        self.cost.push(cost);
        self.lower.push(lower);
        self.upper.push(upper);
        self.a.push_column(entries);
        self.q.rows += 1;
        self.q.end_column();
    }

    /// Adds a row that has no entries yet.
    pub fn push_row(&mut self, (lower, upper): (f64, f64)) {
        self.row_lower.push(lower);
        self.row_upper.push(upper);
        self.a.rows += 1;
    }

    /// The problem without the marked rows and columns. Either list of marks may be empty. It loses any cones.
    pub fn without(&self, rows: &[bool], columns: &[bool]) -> Self {
        Self {
            a: self.a.without(rows, columns),
            q: self.q.without(columns, columns),
            cost: unmarked(&self.cost, columns),
            constant: self.constant,
            lower: unmarked(&self.lower, columns),
            upper: unmarked(&self.upper, columns),
            row_lower: unmarked(&self.row_lower, rows),
            row_upper: unmarked(&self.row_upper, rows),
            cones: Cones::default(),
        }
    }

    /// The bounds of variable k, where the columns come first and then the rows.
    #[inline]
    pub fn bounds(&self, k: usize) -> (f64, f64) {
        match k.checked_sub(self.columns()) {
            None => (self.lower[k], self.upper[k]),
            Some(i) => (self.row_lower[i], self.row_upper[i]),
        }
    }

    /// Summed without rounding, as its terms may cancel.
    pub fn objective(&self, x: &[f64]) -> f64 {
        vectorised(
            #[inline(always)]
            || {
                let mut sum = DoubleDouble::from(self.constant);
                for (j, &cost) in self.cost.iter().enumerate().filter(|pair| x[pair.0] != 0.0) {
                    sum += (self.q.compensated_dot(j, x).double_double() * 0.5 + cost.into()) * x[j];
                }
                sum.high
            },
        )
    }

    /// (Qx + c − Aᵀy)ⱼ
    pub fn reduced_cost(&self, j: usize, x: &[f64], y: &[f64]) -> f64 {
        self.cost[j] + self.q.dot_column(j, x) - self.a.dot_column(j, y)
    }

    #[inline(always)]
    pub fn dual_equation(&self, j: usize, Point { x, y, .. }: &Point, low: Option<&LowParts>) -> DualEquation {
        let (mut qx, mut aty) = (self.q.compensated_dot(j, x), self.a.compensated_dot(j, y));
        if let Some(low) = low {
            qx.correct(self.q.dot_column(j, &low.x));
            aty.correct(self.a.dot_column(j, &low.y));
        }
        let reduced_cost = (qx.double_double() - aty.double_double() + self.cost[j].into()).high;
        DualEquation {
            reduced_cost,
            qx: qx.value(),
            q_terms: qx.terms,
            terms: self.cost[j].abs() + qx.terms + aty.terms,
        }
    }

    /// Ax, summed without rounding.
    pub fn activities(&self, x: &[f64], low: Option<&LowParts>) -> Vec<CompensatedSum> {
        let mut activities = self.a.compensated_times(x);
        if let Some(low) = low {
            activities.iter_mut().zip(self.a.times(&low.x)).for_each(|(activity, rest)| activity.correct(rest));
        }
        activities
    }

    /// Whether column j has no part in the objective.
    #[inline(always)]
    pub fn is_costless(&self, j: usize) -> bool {
        self.cost[j] == 0.0 && self.q.length(j) == 0
    }

    /// The problem of maximizing this objective.
    pub fn negated(&self) -> Self {
        let mut negated = self.clone();
        negated.cost.iter_mut().chain(&mut negated.q.value).for_each(|value| *value = -*value);
        negated.constant = -self.constant;
        negated
    }

    /// The point nearest the origin within the columns' bounds, with zero duals.
    pub fn origin(&self) -> Point {
        let zeros = vec![0.0; self.columns()];
        Point { x: self.within_bounds(zeros.clone()), y: vec![0.0; self.rows()], z: zeros }
    }

    pub fn within_bounds(&self, mut x: Vec<f64>) -> Vec<f64> {
        x.iter_mut().enumerate().for_each(|(j, x)| *x = clamp(*x, self.lower[j], self.upper[j]));
        self.move_into_cones(Side::Primal, &mut x);
        x
    }

    /// Shifts each cone's entries of x, or of z, along its axis until they are inside.
    pub fn move_into_cones(&self, side: Side, vector: &mut [f64]) {
        self.cones.change(vector, |cone, _, v| cone.shift(cone.violation(side, v), v));
    }

    /// The entries of A and Q in the columns that are not fixed, and one for each such column and each row.
    pub fn size(&self) -> usize {
        let unfixed = (0..self.columns()).filter(|&j| self.lower[j] < self.upper[j]);
        self.rows() + unfixed.map(|j| 1 + self.a.length(j) + self.q.length(j)).sum::<usize>()
    }

    /// About the memory that one copy holds.
    pub fn bytes(&self) -> usize {
        self.a.bytes() + self.q.bytes() + 24 * self.columns() + 16 * self.rows()
    }
}

/// Like `f64::clamp`, but crossed bounds give the upper one instead of a panic.
pub fn clamp(value: f64, lower: f64, upper: f64) -> f64 {
    value.max(lower).min(upper)
}
