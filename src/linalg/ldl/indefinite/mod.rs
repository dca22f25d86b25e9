//! Multifrontal PSMSPᵀ = LDLᵀ for any symmetric M, where S is a scaling and D has blocks of one and two rows.
//!
//! The analysis proposes the order. A pivot that would be unstable there is delayed to a later front, so the
//! factorization is backward stable and D has the inertia of M.

mod front;
mod part;
mod solve;
mod tree;

use super::Symbolic;
use crate::linalg::vector::{larger, power_of_two};
use crate::linalg::{Control, Csc, Halt, memory::Claim};
use part::{Job, Part, Update};
use std::sync::Arc;
use tree::Tree;

/// Each round of Ruiz's scaling takes about the square root of what is left to balance, so these many suffice for any
/// doubles. It ends when no scale has moved by more than this factor.
const SCALING_ROUNDS: usize = 12;
const BALANCED: f64 = 8.0;

/// The signs of a symmetric matrix's eigenvalues, and the size of their product.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Inertia {
    /// The number of negative eigenvalues.
    pub negative_eigenvalues: usize,
    /// The number that are zero to within rounding.
    pub zero_eigenvalues: usize,
    /// The natural logarithm of the determinant's absolute value; −∞ for a singular matrix.
    pub log_determinant: f64,
}

pub struct IndefiniteFactor {
    pub symbolic: Arc<Symbolic>,
    /// S, by the rows of M.
    pub scale: Vec<f64>,
    tree: Tree,
    parts: Vec<Part>,
    updates: Vec<Update>,
    permuted: Vec<f64>,
    _claim: Claim,
}

impl IndefiniteFactor {
    /// `matrix` has both triangles, and the pattern that was analysed.
    pub fn new(symbolic: Arc<Symbolic>, matrix: &Csc, control: &Control) -> Result<Self, Halt> {
        if symbolic.is_shared {
            control.pool.start()?;
        }
        let tallest = symbolic.panels.iter().map(|panel| panel.height as usize).max().unwrap_or(0);
        let bytes = 8 * symbolic.stored() + 16 * tallest * tallest + 8 * symbolic.heights() + 150 * symbolic.size();
        let claim = control.memory.claim(bytes + 8 * matrix.entries(), "the indefinite factor")?;
        let tree = Tree::new(&symbolic, matrix);
        let parts = tree.parts.iter().map(|_| Part::default()).collect();
        let updates = tree.nodes.iter().map(|_| Update::default()).collect();
        Ok(Self { symbolic, scale: Vec::new(), tree, parts, updates, permuted: Vec::new(), _claim: claim })
    }

    /// No entry of L will exceed one over `threshold`. False if it has given up, because delays took it past
    /// `most_cost`.
    pub fn compute(&mut self, matrix: &Csc, threshold: f64, most_cost: f64, control: &Control) -> Result<bool, Halt> {
        self.scale = equilibration(matrix);
        let Tree { lower, source, .. } = &mut self.tree;
        for (k, &j) in self.symbolic.order.iter().enumerate() {
            let span = lower.span(k);
            for (entry, &p) in lower.value[span.clone()].iter_mut().zip(&source[span]) {
                let row = matrix.index[p as usize] as usize;
                *entry = matrix.value[p as usize] * self.scale[row] * self.scale[j as usize];
            }
        }
        let job = Job { tree: &self.tree, symbolic: &self.symbolic, threshold, most_cost, control };
        let (subtrees, top) = self.parts.split_at_mut(self.tree.parts.len() - 1);
        let mut rest = &mut self.updates[..];
        let tasks = subtrees.iter_mut().zip(&self.tree.parts).map(|(part, nodes)| {
            let own;
            (own, rest) = std::mem::take(&mut rest).split_at_mut(nodes.len());
            (part, nodes.clone(), own)
        });
        let factored = control
            .map(tasks.collect(), |(part, nodes, own)| part.factor(job, nodes.clone(), (own, nodes.start), None));
        factored.into_iter().collect::<Result<(), Halt>>()?;
        let job = Job { most_cost: most_cost - subtrees.iter().map(Part::cost).sum::<f64>(), ..job };
        top[0].factor(job, self.tree.parts[subtrees.len()].clone(), (&mut self.updates, 0), Some(&control.pool))?;
        Ok(top[0].cost() <= job.most_cost)
    }

    /// The entries of L with its diagonal, and the flops to compute them. Delayed pivots add to both.
    pub fn size(&self) -> (usize, f64) {
        self.parts.iter().fold((0, 0.0), |sum, part| (sum.0 + part.entries, sum.1 + part.flops))
    }

    /// The factor is exact for SMS changed by about an ulp of this.
    pub fn growth(&self) -> f64 {
        let of_part = |part: &Part| if part.is_incomplete { f64::INFINITY } else { part.growth };
        self.parts.iter().map(of_part).fold(1.0, f64::max)
    }

    /// That of the matrix for which the factor is exact.
    pub fn inertia(&self) -> Inertia {
        let (mut inertia, mut product) = (Inertia::default(), LogProduct::default());
        let mut pivots = self.parts.iter().flat_map(|part| &part.pivots);
        while let Some(pivot) = pivots.next() {
            let second = if pivot.below == 0.0 { None } else { pivots.next() };
            let determinant =
                second.map_or(pivot.diagonal, |c| pivot.diagonal * c.diagonal - pivot.below * pivot.below);
            let is_negative_pair = second.is_some() && determinant > 0.0 && pivot.diagonal < 0.0;
            inertia.negative_eigenvalues += usize::from(determinant < 0.0) + 2 * usize::from(is_negative_pair);
            inertia.zero_eigenvalues += usize::from(determinant == 0.0);
            product.multiply(determinant.abs());
        }
        let mut scales = LogProduct::default();
        self.scale.iter().for_each(|&scale| scales.multiply(scale));
        Inertia { log_determinant: product.logarithm() - 2.0 * scales.logarithm(), ..inertia }
    }
}

/// A long product, which takes a logarithm only when it nears the ends of a double's range.
struct LogProduct(f64, f64);

impl Default for LogProduct {
    fn default() -> Self {
        Self(1.0, 0.0)
    }
}

impl LogProduct {
    fn multiply(&mut self, factor: f64) {
        let is_moderate = (1e-200..1e200).contains(&(self.0 * factor));
        *self = if is_moderate { Self(self.0 * factor, self.1) } else { Self(1.0, self.logarithm() + factor.ln()) };
    }

    fn logarithm(&self) -> f64 {
        self.0.ln() + self.1
    }
}

/// Powers of two that bring the largest entry of each row and column near one.
fn equilibration(matrix: &Csc) -> Vec<f64> {
    let (mut scale, mut next) = (vec![1.0; matrix.rows], vec![1.0; matrix.rows]);
    for _ in 0..SCALING_ROUNDS {
        for (j, next) in next.iter_mut().enumerate() {
            let largest = matrix.column(j).map(|(i, value)| value.abs() * scale[i]).fold(0.0, larger) * scale[j];
            *next = if largest > 0.0 { scale[j] * power_of_two(1.0 / largest.sqrt()) } else { 1.0 };
        }
        std::mem::swap(&mut scale, &mut next);
        if scale.iter().zip(&next).all(|(new, old)| *new <= BALANCED * old && *old <= BALANCED * new) {
            break;
        }
    }
    scale
}
