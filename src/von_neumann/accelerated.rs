//! The member of the family that moves every weight: Nesterov's projected gradient on ½‖b‖².
//!
//! From v = x + β(x − x_before) it goes to the point of the simplex nearest v − Pᵀb(v)/L. L follows
//! the curvature that the steps meet. A step that would raise ‖b‖ is taken again with β = 0.

use crate::linalg::vector::{dot, larger};

/// L falls by this factor after each step, in case less would do.
const EASING: f64 = 0.9;

/// Weights, with their b and Pᵀb.
#[derive(Clone, Default)]
struct Position {
    x: Vec<f64>,
    b: Vec<f64>,
    products: Vec<f64>,
}

#[derive(Default)]
pub struct Accelerated {
    before: Position,
    /// The next weights and their b.
    x: Vec<f64>,
    b: Vec<f64>,
    scratch: Vec<f64>,
    /// The steps since β was last zero.
    run: usize,
    curvature: f64,
    /// The sum of the weights, and what the last projection took off each.
    total: f64,
    level: f64,
}

/// ‖next − v‖², for v = now + β(now − before).
#[inline(always)]
fn squared_step(next: &[f64], now: &[f64], before: &[f64], beta: f64, scratch: &mut [f64]) -> f64 {
    let step = &mut scratch[..next.len()];
    for k in 0..step.len() {
        step[k] = next[k] - now[k] - beta * (now[k] - before[k]);
    }
    dot(step, step)
}

impl Accelerated {
    /// Moves x and b, unless no step lowers ‖b‖. `products` is Pᵀb, and infinite for a column that is
    /// left out. `residual` writes the b of any weights, and has scratch of their length to do it.
    #[inline(always)]
    pub fn step(
        &mut self,
        x: &mut Vec<f64>,
        b: &mut Vec<f64>,
        products: &[f64],
        residual: impl Fn(&[f64], &mut [f64], &mut [f64]),
    ) {
        if self.x.is_empty() {
            self.before = Position { x: x.clone(), b: b.clone(), products: products.to_vec() };
            (self.x, self.b, self.curvature) = (x.clone(), b.clone(), 1.0);
            self.scratch = vec![0.0; x.len().max(b.len())];
            self.total = x.iter().sum();
        }
        loop {
            let (beta, before) = (self.run as f64 / (self.run + 3) as f64, &self.before);
            let (count, length) = (x.len(), 1.0 / self.curvature);
            let ahead = |now: &[f64], before: &[f64], j: usize| now[j] + beta * (now[j] - before[j]);
            let (now, earlier, slopes, earlier_slopes) =
                (&x[..count], &before.x[..count], &products[..count], &before.products[..count]);
            for (j, next) in self.x[..count].iter_mut().enumerate() {
                // A column that is left out gives NaN, which `larger` passes over.
                *next = larger(f64::MIN, ahead(now, earlier, j) - length * ahead(slopes, earlier_slopes, j));
            }
            project(&mut self.x, self.total, &mut self.level);
            residual(&self.x, &mut self.scratch[..count], &mut self.b);
            let met = squared_step(&self.b, b, &before.b, beta, &mut self.scratch)
                / squared_step(&self.x, x, &before.x, beta, &mut self.scratch);
            // Unit columns cannot curve by more than their number.
            if met > self.curvature && self.curvature < x.len() as f64 {
                self.curvature *= 2.0;
            } else if dot(&self.b, &self.b) < (1.0 - 1e-12) * dot(b, b) {
                break;
            } else if std::mem::take(&mut self.run) == 0 {
                return;
            }
        }
        for (before, now, next) in [(&mut self.before.x, x, &mut self.x), (&mut self.before.b, b, &mut self.b)] {
            std::mem::swap(before, now);
            std::mem::swap(now, next);
        }
        self.before.products.copy_from_slice(products);
        (self.run, self.curvature) = (self.run + 1, EASING * self.curvature);
    }
}

/// values ← max(values − θ, 0), for the θ that makes them sum to `total`. Newton's method finds it from
/// the last one, and after its first step only ever drops values (Michelot).
#[inline(always)]
fn project(values: &mut [f64], total: f64, theta: &mut f64) {
    let mut kept_before = usize::MAX;
    for round in 0.. {
        let (kept, sum) = above(values, *theta);
        if round > 1 && kept >= kept_before {
            break;
        }
        *theta = if kept > 0 {
            (sum - total) / kept as f64
        } else {
            values.iter().copied().fold(f64::MIN, f64::max) - total
        };
        kept_before = kept;
    }
    values.iter_mut().for_each(|value| *value = larger(*value - *theta, 0.0));
}

/// The count and the sum of the values above θ, gathered in lanes so that the loop vectorises.
#[inline(always)]
fn above(values: &[f64], theta: f64) -> (usize, f64) {
    let (mut counts, mut sums) = ([0.0; 8], [0.0; 8]);
    let mut gather = |lanes: &[f64]| {
        for (k, &value) in lanes.iter().enumerate() {
            counts[k] += if value > theta { 1.0 } else { 0.0 };
            sums[k] += if value > theta { value } else { 0.0 };
        }
    };
    let (whole, rest) = values.as_chunks::<8>();
    whole.iter().for_each(|lanes| gather(lanes));
    gather(rest);
    (counts.iter().sum::<f64>() as usize, sums.iter().sum())
}
