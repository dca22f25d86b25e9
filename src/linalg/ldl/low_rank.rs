//! Rank-one changes of a factor, in product form (Goldfarb and Scheinberg).
//!
//! LDLᵀ + w·uuᵀ = L(D + w·ppᵀ)Lᵀ with Lp = u, and D + w·ppᵀ = L̃D̃L̃ᵀ, where L̃ is the identity
//! plus the strict lower triangle of pβᵀ. Unlike the Sherman-Morrison formula this stays accurate
//! when LDLᵀ alone is nearly singular, as the sparse part of ADAᵀ often is.

use super::{DROPPED_PIVOT, Factor};
use crate::linalg::memory::Claim;
use crate::linalg::vector::max_abs;
use crate::linalg::{Control, Halt, ThreadPool};

/// A dropped pivot is taken to be this fraction of the change, so that the change can fill it.
const VACANT: f64 = 1e-18;

struct Term {
    p: Vec<f64>,
    beta: Vec<f64>,
    _claim: Claim,
}

#[derive(Default)]
pub struct LowRank {
    terms: Vec<Term>,
    d: Vec<f64>,
    work: Vec<f64>,
}

impl LowRank {
    pub fn rank(&self) -> usize {
        self.terms.len()
    }

    /// Forgets the changes; call it after each new factorization.
    pub fn clear(&mut self) {
        self.terms.clear();
    }

    /// Adds weight · uuᵀ. A negative weight that would destroy a pivot is a breakdown, after which
    /// the matrix must be factored anew.
    pub fn add(&mut self, factor: &mut Factor, u: &[f64], weight: f64, control: &Control) -> Result<(), Halt> {
        let claim = control.memory.claim(16 * u.len(), "the low-rank correction")?;
        if self.terms.is_empty() {
            self.d.clone_from(&factor.d);
        }
        let (mut p, mut beta) = (vec![0.0; u.len()], vec![0.0; u.len()]);
        factor.forward(u, &mut p, &control.pool);
        self.forward(&mut p);
        let (vacant, mut t) = (VACANT * weight * max_abs(u).powi(2), 1.0 / weight);
        for ((&p, beta), d) in p.iter().zip(&mut beta).zip(&mut self.d).filter(|entry| *entry.0.0 != 0.0) {
            if *d == DROPPED_PIVOT && weight > 0.0 && p * p / t > 1e3 * vacant {
                *d = vacant;
            }
            let next = t + p * p / *d;
            if next / t < 1e-6 || !next.is_finite() {
                return Err(Halt::Breakdown);
            }
            (*beta, *d, t) = (p / (*d * next), *d * next / t, next);
        }
        self.terms.push(Term { p, beta, _claim: claim });
        Ok(())
    }

    fn forward(&self, x: &mut [f64]) {
        self.terms.iter().for_each(|term| substitute(x.iter_mut().zip(term.p.iter().zip(&term.beta))));
    }

    /// x ← (LDLᵀ + Σ w·uuᵀ)⁻¹x
    pub fn solve(&mut self, factor: &mut Factor, x: &mut [f64], pool: &ThreadPool) {
        if self.terms.is_empty() {
            return factor.solve(x, pool);
        }
        let mut work = std::mem::take(&mut self.work);
        work.resize(x.len(), 0.0);
        factor.forward(x, &mut work, pool);
        self.forward(&mut work);
        work.iter_mut().zip(&self.d).for_each(|(x, d)| *x /= d);
        self.terms.iter().rev().for_each(|term| substitute(work.iter_mut().zip(term.beta.iter().zip(&term.p)).rev()));
        factor.backward(&work, x, pool);
        self.work = work;
    }
}

/// Solves with the identity plus the strict triangle of abᵀ, given each (x, (a, b)) in order.
fn substitute<'a>(entries: impl Iterator<Item = (&'a mut f64, (&'a f64, &'a f64))>) {
    entries.fold(0.0, |sum, (x, (a, b))| {
        *x -= a * sum;
        sum + b * *x
    });
}
