//! The algorithms for Px = 0, eᵀx = 1, x ≥ 0, where P has unit columns and b = Px.
//!
//! Each iteration forms Pᵀb. Its smallest entry, v at s⁺, is the column that pulls b hardest toward
//! the origin; its largest among the columns in use, at s⁻, pushes hardest away.

use super::accelerated::Accelerated;
use super::columns::Columns;
use super::subproblem::Subproblem;
use crate::linalg::vector::{axpy, dot, norm, scale, vectorised};
use crate::model::options::Algorithm;

/// Under `coordinates=auto`, p begins at the first and doubles, up to the second, whenever an
/// iteration takes less than this fraction off ‖b‖.
const AUTO_COORDINATES: (usize, usize) = (4, 32);
const SLOW: f64 = 0.01;
/// With less weight than this outside S, their sum is formed anew: b minus the rest would be noise.
const TINY: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Moved,
    /// Pᵀb > 0, so b separates the origin from the columns.
    Separated,
    Stalled,
}

pub struct Family<'a, C> {
    columns: &'a C,
    /// One over each column's length, which makes it a unit column; zero leaves a column out.
    inverse_norms: Vec<f64>,
    /// The weights that may move. The reserved ones are held in `offset` as their part of b.
    pub x: Vec<f64>,
    offset: Vec<f64>,
    pub b: Vec<f64>,
    algorithm: Algorithm,
    coordinates: usize,
    most_coordinates: usize,
    /// Pᵀb, and infinity for a column that is left out.
    products: Vec<f64>,
    /// The candidates for S as (rank, column), best first; and S.
    pulling: Vec<(f64, usize)>,
    pushing: Vec<(f64, usize)>,
    chosen: Vec<usize>,
    /// The mean of the columns outside S, under their weights.
    others: Vec<f64>,
    scratch: Vec<f64>,
    subproblem: Subproblem,
    accelerated: Accelerated,
}

impl<'a, C: Columns> Family<'a, C> {
    /// Starts from the weights `x + reserved`, which sum to one. `reserved` never moves.
    pub fn new(
        columns: &'a C,
        norms: &[f64],
        x: Vec<f64>,
        reserved: &[f64],
        algorithm: Algorithm,
        coordinates: Option<usize>,
    ) -> Self {
        let (coordinates, most_coordinates) = match (algorithm, coordinates) {
            (Algorithm::OptimalAdjustment, None) => AUTO_COORDINATES,
            (Algorithm::OptimalAdjustment, Some(p)) => (p, p),
            _ => (2, 2),
        };
        let [offset, b, others, scratch] = std::array::from_fn(|_| vec![0.0; columns.rows()]);
        let mut family = Self {
            columns,
            inverse_norms: norms.iter().map(|&norm| if norm > 0.0 { 1.0 / norm } else { 0.0 }).collect(),
            x,
            offset,
            b,
            algorithm,
            coordinates,
            most_coordinates,
            products: vec![0.0; norms.len()],
            pulling: Vec::with_capacity(most_coordinates + 2),
            pushing: Vec::with_capacity(most_coordinates + 2),
            chosen: Vec::with_capacity(most_coordinates),
            others,
            scratch,
            subproblem: Subproblem::new(most_coordinates + 1),
            accelerated: Accelerated::default(),
        };
        combine(columns, &family.inverse_norms, reserved.iter().copied().enumerate(), &mut family.offset);
        family.recompute();
        family
    }

    pub fn residual(&self) -> f64 {
        norm(&self.b)
    }

    /// Forms b from the weights, which undoes the drift of its updates.
    pub fn recompute(&mut self) {
        self.b.copy_from_slice(&self.offset);
        combine(self.columns, &self.inverse_norms, self.x.iter().copied().enumerate(), &mut self.b);
    }

    pub fn step(&mut self) -> Step {
        let before = self.residual();
        self.columns.products(&self.b, &mut self.products);
        for (product, &inverse) in self.products.iter_mut().zip(&self.inverse_norms) {
            *product = if inverse > 0.0 { *product * inverse } else { f64::INFINITY };
        }
        // The margin covers the rounding of the products.
        if self.products.iter().all(|&v| v > 1e-12 * before) {
            return if self.products.iter().any(|v| v.is_finite()) { Step::Separated } else { Step::Stalled };
        }
        match self.algorithm {
            Algorithm::Accelerated => vectorised(
                #[inline(always)]
                || self.accelerate(),
            ),
            _ => self.move_few(),
        }
        let fall = 1.0 - self.residual() / before;
        if fall < SLOW {
            self.coordinates = self.most_coordinates.min(2 * self.coordinates);
        }
        if fall > 4.0 * f64::EPSILON { Step::Moved } else { Step::Stalled }
    }

    fn move_few(&mut self) {
        self.rank_columns();
        match (self.algorithm, self.pulling.first(), self.pushing.first()) {
            (_, None, _) => {}
            (Algorithm::WeightReduction, Some(&(_, plus)), Some(&(_, minus))) => self.reduce_weight(plus, minus),
            (Algorithm::VonNeumann | Algorithm::WeightReduction, Some(&(_, plus)), _) => {
                self.move_toward(plus, self.von_neumann_step(plus).0)
            }
            _ => self.adjust(),
        }
    }

    /// Finds the ⌈p/2⌉ smallest entries of Pᵀb, and the ⌊p/2⌋ largest with xⱼ > 0, in one pass.
    fn rank_columns(&mut self) {
        let room = [self.coordinates.div_ceil(2), self.coordinates / 2];
        let offer = |list: &mut Vec<(f64, usize)>, room: usize, rank: f64, j: usize| {
            if list.len() < room || list.last().is_some_and(|worst| rank < worst.0) {
                list.insert(list.partition_point(|entry| entry.0 <= rank), (rank, j));
                list.truncate(room);
            }
        };
        self.pulling.clear();
        self.pushing.clear();
        for (j, &product) in self.products.iter().enumerate().filter(|entry| entry.1.is_finite()) {
            offer(&mut self.pulling, room[0], product, j);
            if self.x[j] > 0.0 {
                offer(&mut self.pushing, room[1], -product, j);
            }
        }
    }

    /// The best fraction of all weight to move to s⁺, and the fall in ‖b‖² that it gives. Without a
    /// reserve this is 1 − λ for Von Neumann's λ = (1 − v)/(‖b‖² − 2v + 1).
    fn von_neumann_step(&self, plus: usize) -> (f64, f64) {
        let total: f64 = self.x.iter().sum();
        let (mut along, mut squared) = (total * self.products[plus], total * total);
        for (b, offset) in self.b.iter().zip(&self.offset) {
            (along, squared) = (along - b * (b - offset), squared + (b - offset).powi(2));
        }
        squared -= 2.0 * total * (self.products[plus] - self.dot_column(plus, &self.offset));
        line_search(along, squared, 1.0)
    }

    fn move_toward(&mut self, plus: usize, fraction: f64) {
        let moved = fraction * self.x.iter().sum::<f64>();
        scale(1.0 - fraction, &mut self.x);
        self.b.iter_mut().zip(&self.offset).for_each(|(b, offset)| *b -= fraction * (*b - offset));
        self.add_weight(plus, moved);
    }

    /// Moves weight from s⁻ to s⁺, or takes Von Neumann's step where that is better.
    fn reduce_weight(&mut self, plus: usize, minus: usize) {
        let cosine = self.with_scattered(plus, |family| family.dot_column(minus, &family.scratch));
        let (moved, fall) = line_search(self.products[plus] - self.products[minus], 2.0 - 2.0 * cosine, self.x[minus]);
        let (fraction, plain_fall) = self.von_neumann_step(plus);
        if fall > plain_fall {
            self.add_weight(minus, -moved);
            self.add_weight(plus, moved);
        } else {
            self.move_toward(plus, fraction);
        }
    }

    #[inline(always)]
    fn accelerate(&mut self) {
        self.accelerated.step(&mut self.x, &mut self.b, &self.products, |x, weights, b| {
            weights.iter_mut().zip(x).zip(&self.inverse_norms).for_each(|((weight, x), inverse)| *weight = x * inverse);
            b.copy_from_slice(&self.offset);
            self.columns.add_combination(weights, b);
        });
    }

    /// Gives the columns of S their best weights, and scales all the others by one best factor.
    fn adjust(&mut self) {
        self.chosen.clear();
        for &(_, j) in self.pulling.iter().chain(&self.pushing) {
            // Two opposite columns could take all the weight and cancel, which would say nothing.
            if !self.chosen.iter().any(|&k| k == j || self.columns.opposite(j) == Some(k)) {
                self.chosen.push(j);
            }
        }
        let count = self.chosen.len();
        for (k, &j) in self.chosen.iter().enumerate() {
            (self.subproblem.start[k], self.subproblem.gradient[k]) =
                (std::mem::take(&mut self.x[j]), self.products[j]);
        }
        let rest: f64 = self.x.iter().sum();
        self.average_others(rest);
        self.fill_gram(rest);
        self.subproblem.solve();

        if rest > 0.0 {
            scale(self.subproblem.best[count] / rest, &mut self.x);
            axpy(self.subproblem.best[count] - rest, &self.others, &mut self.b);
        }
        for k in 0..count {
            let (j, start, best) = (self.chosen[k], self.subproblem.start[k], self.subproblem.best[k]);
            self.add_weight(j, best - start);
            self.x[j] = best;
        }
    }

    fn average_others(&mut self, rest: f64) {
        if rest >= TINY {
            self.others
                .iter_mut()
                .zip(&self.b)
                .zip(&self.offset)
                .for_each(|((others, b), offset)| *others = (b - offset) / rest);
            let chosen = self.chosen.iter().zip(&self.subproblem.start).map(|(&j, weight)| (j, -weight / rest));
            combine(self.columns, &self.inverse_norms, chosen, &mut self.others);
        } else if rest > 0.0 {
            self.others.fill(0.0);
            combine(
                self.columns,
                &self.inverse_norms,
                self.x.iter().map(|weight| weight / rest).enumerate(),
                &mut self.others,
            );
        }
    }

    /// W is the columns of S and then, if they have any weight, the mean of the others.
    fn fill_gram(&mut self, rest: f64) {
        let count = self.chosen.len();
        let size = count + usize::from(rest > 0.0);
        self.subproblem.size = size;
        for k in 0..count {
            self.with_scattered(self.chosen[k], |family| {
                for l in k..size {
                    let entry = if l < count {
                        family.dot_column(family.chosen[l], &family.scratch)
                    } else {
                        family.dot_column(family.chosen[k], &family.others)
                    };
                    (family.subproblem.gram[k * size + l], family.subproblem.gram[l * size + k]) = (entry, entry);
                }
            });
        }
        if rest > 0.0 {
            self.subproblem.gram[size * size - 1] = dot(&self.others, &self.others);
            (self.subproblem.start[count], self.subproblem.gradient[count]) = (rest, dot(&self.others, &self.b));
        }
    }

    /// Runs `work` while `scratch` holds column j.
    fn with_scattered<R>(&mut self, j: usize, work: impl FnOnce(&mut Self) -> R) -> R {
        combine(self.columns, &self.inverse_norms, [(j, 1.0)].into_iter(), &mut self.scratch);
        let result = work(self);
        self.columns.for_each_entry(j, |i, _| self.scratch[i] = 0.0);
        result
    }

    fn dot_column(&self, j: usize, vector: &[f64]) -> f64 {
        let mut sum = 0.0;
        self.columns.for_each_entry(j, |i, value| sum += value * vector[i]);
        sum * self.inverse_norms[j]
    }

    fn add_weight(&mut self, j: usize, amount: f64) {
        self.x[j] += amount;
        combine(self.columns, &self.inverse_norms, [(j, amount)].into_iter(), &mut self.b);
    }
}

/// Adds the weighted unit columns to `sum`.
fn combine(
    columns: &impl Columns,
    inverse_norms: &[f64],
    weights: impl Iterator<Item = (usize, f64)>,
    sum: &mut [f64],
) {
    for (j, weight) in weights.filter(|entry| entry.1 != 0.0) {
        let factor = weight * inverse_norms[j];
        columns.for_each_entry(j, |i, value| sum[i] += factor * value);
    }
}

/// The t in [0, longest] with the least ‖b + td‖², from bᵀd and ‖d‖²; and the fall that it gives.
fn line_search(along: f64, squared: f64, longest: f64) -> (f64, f64) {
    let length = if squared > 0.0 { crate::model::clamp(-along / squared, 0.0, longest) } else { 0.0 };
    (length, -length * (2.0 * along + length * squared))
}
