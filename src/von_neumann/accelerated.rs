//! The member of the family that moves every weight: Nesterov's projected gradient on ½‖b‖².
//!
//! From v = x + β(x − x_before) it goes to the point of the simplex nearest v − Pᵀb(v)/L. L follows
//! the curvature that the steps meet. A step that would raise ‖b‖ is taken again with β = 0.

use crate::linalg::vector::dot;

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
    /// The steps since β was last zero.
    run: usize,
    curvature: f64,
    level: f64,
}

fn ahead<'a>(now: &'a [f64], before: &'a [f64], beta: f64) -> impl Iterator<Item = f64> + 'a {
    now.iter().zip(before).map(move |(now, before)| now + beta * (now - before))
}

fn squared_distance(from: impl Iterator<Item = f64>, to: &[f64]) -> f64 {
    from.zip(to).map(|(from, to)| (to - from) * (to - from)).sum()
}

impl Accelerated {
    /// Moves x and b, unless no step lowers ‖b‖. `products` is Pᵀb, and infinite for a column that is
    /// left out. `residual` writes the b of any weights.
    pub fn step(
        &mut self,
        x: &mut Vec<f64>,
        b: &mut Vec<f64>,
        products: &[f64],
        residual: impl Fn(&[f64], &mut [f64]),
    ) {
        if self.x.is_empty() {
            self.before = Position { x: x.clone(), b: b.clone(), products: products.to_vec() };
            (self.x, self.b, self.curvature) = (x.clone(), b.clone(), 1.0);
        }
        let total: f64 = x.iter().sum();
        loop {
            let (beta, before) = (self.run as f64 / (self.run + 3) as f64, &self.before);
            let slopes = ahead(products, &before.products, beta);
            for ((next, v), slope) in self.x.iter_mut().zip(ahead(x, &before.x, beta)).zip(slopes) {
                *next = if slope.is_finite() { v - slope / self.curvature } else { f64::NEG_INFINITY };
            }
            project(&mut self.x, total, &mut self.level);
            residual(&self.x, &mut self.b);
            let met = squared_distance(ahead(b, &before.b, beta), &self.b)
                / squared_distance(ahead(x, &before.x, beta), &self.x);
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
fn project(values: &mut [f64], total: f64, theta: &mut f64) {
    let mut kept_before = usize::MAX;
    for round in 0.. {
        let above = |(count, sum): (usize, f64), &value: &f64| {
            if value > *theta { (count + 1, sum + value) } else { (count, sum) }
        };
        let (kept, sum) = values.iter().fold((0, 0.0), above);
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
    values.iter_mut().for_each(|value| *value = (*value - *theta).max(0.0));
}
