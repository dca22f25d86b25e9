//! The standard form that every method iterates on.

use super::scaling::{Scaling, typical_size};
use crate::linalg::vector::{dot, max_abs};
use crate::linalg::{Csc, NONE};
use crate::model::{Point, Problem};
use std::ops::Range;

/// minimize ½xᵀQx + cᵀx + constant with Ax = b, scaled.
///
/// The columns come in three runs: free, then x ≥ 0, then boxed, 0 ≤ x ≤ u. Each inequality has
/// gained a slack column, and fixed columns are gone.
pub struct StandardForm {
    pub a: Csc,
    /// Aᵀ
    pub by_row: Csc,
    pub q: Csc,
    pub b: Vec<f64>,
    pub c: Vec<f64>,
    /// u, for the boxed columns only.
    pub upper: Vec<f64>,
    pub free: usize,
    pub constant: f64,
    /// Column k stands for the problem's variable `origin[k]` (columns first, then rows), whose
    /// value is `shift` plus `column_scale[k]` times xₖ.
    pub origin: Vec<u32>,
    shift: Vec<f64>,
    pub column_scale: Vec<f64>,
    /// Row i is the problem's times `row_scale[i]`; the objective is the problem's over `objective_scale`.
    pub row_scale: Vec<f64>,
    pub objective_scale: f64,
}

/// A point of the standard form: Qx + c − Aᵀy − z + w = 0 and x + s = u.
///
/// `x` holds the columns and then s; `z` holds their duals and then w. So entry k of one is
/// complementary to entry k of the other, from the first column that is not free.
#[derive(Clone, Debug, Default)]
pub struct Iterate {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub z: Vec<f64>,
}

impl Iterate {
    pub fn zero(form: &StandardForm) -> Self {
        Self { x: vec![0.0; form.pairs().end], y: vec![0.0; form.rows()], z: vec![0.0; form.pairs().end] }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.x.copy_from_slice(&other.x);
        self.y.copy_from_slice(&other.y);
        self.z.copy_from_slice(&other.z);
    }

    /// xᵀz + sᵀw
    pub fn complementarity(&self) -> f64 {
        dot(&self.x, &self.z)
    }
}

impl StandardForm {
    pub fn new(problem: &Problem, scaled: bool) -> Self {
        let scaling = if scaled { Scaling::of(problem) } else { Scaling::none(problem) };
        let (m, n) = (problem.rows(), problem.columns());
        let (mut runs, mut shift) = ([const { Vec::new() }; 3], Vec::with_capacity(n + m));
        for k in 0..n + m {
            let (lower, upper) = problem.bounds(k);
            // Measuring from the bound nearer zero loses the fewest digits.
            let nearer = if upper.abs() < lower.abs() { upper } else { lower };
            shift.push(if nearer.is_finite() { nearer } else { 0.0 });
            if lower < upper {
                runs[usize::from(lower.is_finite()) + usize::from(upper.is_finite())].push(k as u32);
            }
        }
        let (free, boxed, origin) = (runs[0].len(), runs[2].len(), runs.concat());
        let scale_of = |&k: &u32| {
            let (k, (_, upper)) = (k as usize, problem.bounds(k as usize));
            (if k < n { scaling.columns[k] } else { 1.0 / scaling.rows[k - n] })
                * if shift[k] == upper { -1.0 } else { 1.0 }
        };
        let column_scale: Vec<f64> = origin.iter().map(scale_of).collect();
        let mut place = vec![NONE; n + m];
        (0u32..).zip(&origin).for_each(|(position, &k)| place[k as usize] = position);

        let (mut a, mut q) =
            (Csc::with_capacity(m, problem.a.entries() + m), Csc::with_capacity(origin.len(), problem.q.entries()));
        let mut c = Vec::with_capacity(origin.len());
        for (k, &scale) in origin.iter().map(|&k| k as usize).zip(&column_scale) {
            if k < n {
                problem.a.column(k).for_each(|(i, value)| a.push(i, value * scaling.rows[i] * scale));
                for (other, value) in problem.q.column(k).filter(|entry| place[entry.0] != NONE) {
                    q.push(place[other] as usize, value * scale * column_scale[place[other] as usize]);
                }
            } else {
                a.push(k - n, -scaling.rows[k - n] * scale);
            }
            c.push(if k < n { scale * (problem.cost[k] + problem.q.dot_column(k, &shift)) } else { 0.0 });
            a.end_column();
            q.end_column();
        }
        let shifted = problem.a.times(&shift[..n]);
        let width = |position: usize| {
            let (lower, upper) = problem.bounds(origin[position] as usize);
            (upper - lower) / column_scale[position].abs()
        };
        let mut form = Self {
            by_row: a.transposed(),
            a,
            q,
            b: (0..m).map(|i| scaling.rows[i] * (shift[n + i] - shifted[i])).collect(),
            c,
            upper: (origin.len() - boxed..origin.len()).map(width).collect(),
            free,
            constant: problem.objective(&shift[..n]),
            origin,
            shift,
            column_scale,
            row_scale: scaling.rows,
            objective_scale: 1.0,
        };
        if scaled {
            form.normalize();
        }
        form
    }

    /// Changes the units of x and of the objective so that typical entries of b and c are near one.
    /// The fixed thresholds of the methods assume that.
    fn normalize(&mut self) {
        // Bounds set the unit only where b is zero, or what rounding has left of zero.
        let (b_size, box_size) = (max_abs(&self.b), typical_size(&self.upper));
        let unit = if b_size > 1e-10 * box_size { typical_size(&self.b) } else { box_size };
        self.b.iter_mut().chain(&mut self.upper).chain(&mut self.row_scale).for_each(|value| *value /= unit);
        self.c.iter_mut().chain(&mut self.column_scale).for_each(|value| *value *= unit);
        self.q.value.iter_mut().for_each(|value| *value *= unit * unit);
        let diagonal: Vec<f64> =
            (0..self.columns()).filter(|&j| self.q.length(j) > 0).map(|j| self.q.diagonal(j)).collect();
        self.objective_scale = typical_size(&[&self.c[..], &diagonal].concat());
        self.c
            .iter_mut()
            .chain(&mut self.q.value)
            .chain([&mut self.constant])
            .for_each(|value| *value /= self.objective_scale);
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.b.len()
    }

    #[inline]
    pub fn columns(&self) -> usize {
        self.c.len()
    }

    #[inline]
    pub fn boxed(&self) -> Range<usize> {
        self.columns() - self.upper.len()..self.columns()
    }

    /// The entries of an [`Iterate`] that must stay positive.
    #[inline]
    pub fn pairs(&self) -> Range<usize> {
        self.free..self.columns() + self.upper.len()
    }

    pub fn is_linear(&self) -> bool {
        self.q.entries() == 0
    }

    /// The point of `problem` that an iterate stands for.
    pub fn recover(&self, problem: &Problem, iterate: &Iterate) -> Point {
        let n = problem.columns();
        let y: Vec<f64> =
            iterate.y.iter().zip(&self.row_scale).map(|(y, scale)| y * scale * self.objective_scale).collect();
        let (mut x, mut z) = (self.shift[..n].to_vec(), vec![0.0; n]);
        for (position, j) in self.origin.iter().map(|&k| k as usize).enumerate().filter(|pair| pair.1 < n) {
            let w = if self.boxed().contains(&position) { iterate.z[position + self.upper.len()] } else { 0.0 };
            x[j] += self.column_scale[position] * iterate.x[position];
            z[j] = (iterate.z[position] - w) * self.objective_scale / self.column_scale[position];
        }
        for j in (0..n).filter(|&j| problem.lower[j] >= problem.upper[j]) {
            z[j] = problem.reduced_cost(j, &x, &y);
        }
        Point { x, y, z }
    }

    /// The inverse of [`StandardForm::recover`] for x and y. The rest follows from the equations,
    /// so entries may be zero or negative.
    pub fn adopt(&self, problem: &Problem, point: &Point) -> Iterate {
        let values = [&point.x[..], &problem.a.times(&point.x)].concat();
        let mut iterate = Iterate::zero(self);
        for (position, k) in self.origin.iter().map(|&k| k as usize).enumerate() {
            iterate.x[position] = (values[k] - self.shift[k]) / self.column_scale[position];
        }
        iterate.y = point.y.iter().zip(&self.row_scale).map(|(y, scale)| y / (scale * self.objective_scale)).collect();
        self.complete(&mut iterate);
        iterate
    }

    /// Sets s = u − x, and fits the duals.
    pub fn complete(&self, iterate: &mut Iterate) {
        self.boxed()
            .zip(self.columns()..)
            .zip(&self.upper)
            .for_each(|((j, s), upper)| iterate.x[s] = upper - iterate.x[j]);
        self.fit_duals(iterate);
    }

    /// Sets z − w to the reduced cost, with one of the two at zero.
    pub fn fit_duals(&self, Iterate { x, y, z }: &mut Iterate) {
        for (j, z) in z[..self.columns()].iter_mut().enumerate().skip(self.free) {
            *z = self.c[j] + self.q.dot_column(j, x) - self.a.dot_column(j, y);
        }
        self.boxed().zip(self.columns()..).for_each(|(j, s)| (z[s], z[j]) = ((-z[j]).max(0.0), z[j].max(0.0)));
    }
}
