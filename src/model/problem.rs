//! The numbers of a model, without its names or its sense.

use crate::linalg::Csc;
use crate::linalg::vector::dot;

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
}

/// Values for the columns, with duals for rows and columns: Qx + c − Aᵀy − z = 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub z: Vec<f64>,
}

impl Problem {
    pub fn rows(&self) -> usize {
        self.row_lower.len()
    }

    pub fn columns(&self) -> usize {
        self.cost.len()
    }

    pub fn is_linear(&self) -> bool {
        self.q.entries() == 0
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

    /// The bounds of variable k, where the columns come first and then the rows.
    pub fn bounds(&self, k: usize) -> (f64, f64) {
        match k.checked_sub(self.columns()) {
            None => (self.lower[k], self.upper[k]),
            Some(i) => (self.row_lower[i], self.row_upper[i]),
        }
    }

    pub fn objective(&self, x: &[f64]) -> f64 {
        let curvature = if self.is_linear() { 0.0 } else { dot(x, &self.q.transpose_times(x)) };
        0.5 * curvature + dot(&self.cost, x) + self.constant
    }

    /// (Qx + c − Aᵀy)ⱼ
    pub fn reduced_cost(&self, j: usize, x: &[f64], y: &[f64]) -> f64 {
        self.cost[j] + self.q.dot_column(j, x) - self.a.dot_column(j, y)
    }

    /// The problem of maximizing this objective.
    pub fn negated(&self) -> Self {
        let mut negated = self.clone();
        negated.cost.iter_mut().chain(&mut negated.q.value).for_each(|value| *value = -*value);
        negated.constant = -self.constant;
        negated
    }

    /// The same problem without the bounds that lie very far out on their own side of zero, if it
    /// has any. People write those for "no bound", and measuring from one loses most digits.
    pub fn without_distant_bounds(&self) -> Option<Self> {
        const DISTANT: f64 = 1e6;
        let is_distant = |outward: f64| outward >= DISTANT && outward.is_finite();
        let has_any = (0..self.columns() + self.rows())
            .map(|k| self.bounds(k))
            .any(|(lower, upper)| lower < upper && (is_distant(-lower) || is_distant(upper)));
        let mut relaxed = has_any.then(|| self.clone())?;
        let lowers = relaxed.lower.iter_mut().chain(&mut relaxed.row_lower);
        for (lower, upper) in
            lowers.zip(relaxed.upper.iter_mut().chain(&mut relaxed.row_upper)).filter(|pair| *pair.0 < *pair.1)
        {
            *lower = if is_distant(-*lower) { f64::NEG_INFINITY } else { *lower };
            *upper = if is_distant(*upper) { f64::INFINITY } else { *upper };
        }
        Some(relaxed)
    }

    /// The point nearest the origin within the columns' bounds, with zero duals.
    pub fn origin(&self) -> Point {
        let x = self.lower.iter().zip(&self.upper).map(|(&lower, &upper)| clamp(0.0, lower, upper)).collect();
        Point { x, y: vec![0.0; self.rows()], z: vec![0.0; self.columns()] }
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
