//! The variables of a greedy elimination, by their scores.

use crate::linalg::Buckets;

/// What the next pivot has least of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Score {
    Degree,
    /// Approximate fill for each node eliminated (Rothberg and Eisenstat).
    Fill,
}

pub struct Queue {
    buckets: Buckets,
    score: Score,
    /// Variables that are yet to be filed, with their degrees, cliques and weights. A score takes a division and a
    /// root, which are several times quicker for a whole list than between the writes to the buckets.
    waiting: Vec<(u32, [f32; 3])>,
}

impl Queue {
    pub fn new(size: usize, score: Score) -> Self {
        Self { buckets: Buckets::new(size, 4 * size), score, waiting: Vec::new() }
    }

    /// A variable with this weight, and this weight of neighbours, of which some are in one clique. It cannot be
    /// removed before the next pop.
    #[inline(always)]
    pub fn push(&mut self, variable: usize, degree: u32, clique: u32, weight: u32) {
        self.waiting.push((variable as u32, [degree as f32, clique.min(degree) as f32, weight as f32]));
    }

    #[inline(always)]
    pub fn remove(&mut self, variable: usize) {
        self.buckets.remove(variable);
    }

    pub fn pop_lowest(&mut self) -> Option<usize> {
        if self.score == Score::Fill {
            for (_, [d, c, weight]) in &mut self.waiting {
                // The root keeps the keys about as dense as degrees are.
                *d = 4.0 * ((*d - *c) * (*d + *c - 1.0).max(0.0) / *weight).sqrt();
            }
        }
        for (variable, [key, ..]) in self.waiting.drain(..) {
            self.buckets.insert(variable as usize, key as u32 as usize);
        }
        self.buckets.pop_lowest()
    }
}
