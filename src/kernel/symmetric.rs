//! A kernel for a symmetric matrix that the caller forms, with an optional low-rank term.

use super::{Aim, Entries, Reached, UNSOLVED};
use crate::linalg::cg::{ConjugateGradients, Operator};
use crate::linalg::controlled::ControlledCholesky;
use crate::linalg::ldl::{Assembly, Factor, LowRank, Pivoting, Symbolic};
use crate::linalg::ordering::{self, Elimination, Graph};
use crate::linalg::refine::{Approximate, refine_truly};
use crate::linalg::vector::{self, max_abs};
use crate::linalg::{Control, Csc, Halt};
use crate::model::options::{LinearSolver, Preconditioner};
use crate::model::{Error, Options, Result};
use crate::newton::{self, Report};
use std::sync::Arc;

/// The caller's entries, and where each one lies in the matrix with both triangles.
pub struct Pattern {
    matrix: Csc,
    given: Vec<(u32, u32)>,
    slots: Vec<u32>,
    /// The place of the entry across the diagonal, for each entry that the caller gives.
    mirrors: Vec<(u32, u32)>,
    has_both_triangles: bool,
}

impl Pattern {
    pub fn new(size: usize, entries: &Entries) -> Self {
        let all: Vec<_> = entries.iter().flat_map(|&(i, j, _)| [(i, j, 0.0), (j, i, 0.0)]).collect();
        let mut pattern = Self {
            matrix: Csc::from_triplets(size, size, &all),
            given: entries.iter().map(|&(i, j, _)| (i, j)).collect(),
            slots: Vec::new(),
            mirrors: Vec::new(),
            has_both_triangles: entries.iter().any(|entry| entry.0 > entry.1)
                && entries.iter().any(|entry| entry.0 < entry.1),
        };
        pattern.slots = entries.iter().filter_map(|&(i, j, _)| pattern.slot(i, j)).collect();
        pattern.mirrors = entries
            .iter()
            .zip(&pattern.slots)
            .filter_map(|(&(i, j, _), &slot)| Some((slot, pattern.slot(j, i)?)))
            .collect();
        pattern.mirrors.sort_unstable();
        pattern.mirrors.dedup();
        pattern
    }

    fn slot(&self, i: u32, j: u32) -> Option<u32> {
        let column = self.matrix.pattern(j as usize);
        column.binary_search(&i).ok().map(|p| (self.matrix.start[j as usize] + p) as u32)
    }

    /// The values of the whole matrix, if the entries have the pattern analysed and are symmetric.
    pub fn gather(&self, entries: &Entries, base: usize) -> Result<Vec<f64>> {
        let place = |i: u32, j: u32| format!("row {} and column {}", i as usize + base, j as usize + base);
        let changed = |how: String| Error::Argument(format!("the pattern has changed since it was analysed: {how}"));
        let (mut values, mut seen) = (vec![0.0; self.matrix.entries()], vec![false; self.matrix.entries()]);
        for (k, &(i, j, value)) in entries.iter().enumerate() {
            let known = |slot: &u32| self.mirrors.binary_search_by_key(slot, |pair| pair.0).is_ok();
            let slot =
                if self.given.get(k) == Some(&(i, j)) { Some(self.slots[k]) } else { self.slot(i, j).filter(known) };
            let slot = slot.ok_or_else(|| changed(format!("the entry in {} is new", place(i, j))))? as usize;
            if !value.is_finite() {
                return Err(Error::Argument(format!("the entry in {} is {value}", place(i, j))));
            }
            (values[slot], seen[slot]) = (values[slot] + value, true);
        }
        let size = max_abs(&values);
        for &(slot, mirror) in &self.mirrors {
            let (i, j) = (self.matrix.index[slot as usize], self.matrix.index[mirror as usize]);
            if !seen[slot as usize] {
                return Err(changed(format!("the entry in {} is missing", place(i, j))));
            } else if !self.has_both_triangles {
                values[mirror as usize] = values[slot as usize];
            } else if (values[slot as usize] - values[mirror as usize]).abs()
                > 1e-8 * values[slot as usize].abs() + 1e-14 * size
            {
                return Err(Error::Argument(format!(
                    "the matrix has both triangles but is not symmetric in {}",
                    place(i, j)
                )));
            }
        }
        Ok(values)
    }
}

enum Inverse {
    Complete(Box<(Assembly, Factor, LowRank)>),
    /// With its η; or without, for `preconditioner=none`.
    Controlled(Option<Box<(ControlledCholesky, i64)>>),
}

pub struct Symmetric {
    pub pattern: Pattern,
    inverse: Inverse,
    /// The columns of U in M + U diag(w) Uᵀ, and w.
    term: (Csc, Vec<f64>),
    pub order: Vec<u32>,
    pub report: Report,
}

impl Symmetric {
    pub fn new(pattern: Pattern, given: Option<&[u32]>, options: &Options, control: &Control) -> Result<Self, Halt> {
        let (matrix, size) = (&pattern.matrix, pattern.matrix.rows);
        let no_rows = Csc::zero(0, size);
        let graph = Graph::of_symmetric(matrix, control)?;
        let elimination = match given {
            Some(order) => Elimination::new(&graph, order),
            None => ordering::improve(
                &graph,
                options.ordering,
                ordering::first(&graph, options.ordering, control)?,
                control,
            )?,
        };
        let (inverse, order, report) = if options.named_solver() == LinearSolver::Pcg {
            let order = elimination.order;
            let assembly = Assembly::new(matrix, &no_rows, &order, &vector::inverse(&order));
            let (preconditioner, eta) = match options.preconditioner {
                Preconditioner::None => (Preconditioner::None, None),
                Preconditioner::Diagonal => (Preconditioner::Diagonal, Some(-(size as i64))),
                _ => (Preconditioner::ControlledCholesky, Some(options.eta.unwrap_or(10))),
            };
            let inverse =
                Inverse::Controlled(eta.map(|eta| Box::new((ControlledCholesky::new(assembly, order.clone()), eta))));
            (
                inverse,
                order,
                Report { preconditioner, phase: 1, eta: eta.unwrap_or(0), ..Report::new(LinearSolver::Pcg) },
            )
        } else {
            let symbolic = Arc::new(Symbolic::new(&graph, &elimination, control)?);
            let assembly = Assembly::new(matrix, &no_rows, &symbolic.order, &symbolic.step);
            let factor = Factor::new(
                symbolic.clone(),
                Pivoting { signs: vec![1.0; size], ..newton::pivoting(options) },
                control,
            )?;
            let report = Report { factor_nonzeros: symbolic.entries, ..Report::new(LinearSolver::Cholesky) };
            (Inverse::Complete(Box::new((assembly, factor, LowRank::default()))), symbolic.order.clone(), report)
        };
        Ok(Self { pattern, inverse, term: (Csc::zero(size, 0), Vec::new()), order, report })
    }

    pub fn factor(&mut self, values: Vec<f64>, control: &Control) -> Result<(), Halt> {
        self.pattern.matrix.value = values;
        self.term.0.clear();
        let matrix = &self.pattern.matrix;
        match &mut self.inverse {
            Inverse::Complete(parts) => {
                let (assembly, factor, low_rank) = &mut **parts;
                assembly.set_explicit(&matrix.value);
                factor.pivoting.signs = self.order.iter().map(|&j| pivot_sign(matrix, j as usize)).collect();
                low_rank.clear();
                factor.compute(assembly, control)?;
                self.report.factor_flops += factor.symbolic.flops;
                self.report.replaced_pivots = factor.replaced.len();
            }
            Inverse::Controlled(Some(parts)) => {
                parts.0.matrix.set_explicit(&matrix.value);
                parts.0.factor(parts.1, control)?;
                self.report.factor_nonzeros = self.report.factor_nonzeros.max(parts.0.entries());
            }
            Inverse::Controlled(None) => {}
        }
        Ok(())
    }

    pub fn set_low_rank(&mut self, columns: Csc, weights: &[f64], control: &Control) -> Result<(), Halt> {
        if let Inverse::Complete(parts) = &mut self.inverse {
            parts.2.clear();
            for (j, &weight) in weights.iter().enumerate().filter(|pair| *pair.1 > 0.0) {
                let mut column = vec![0.0; columns.rows];
                columns.add_column(j, 1.0, &mut column);
                control.check()?;
                parts.2.add(&mut parts.1, &column, weight, control)?;
            }
        }
        self.term = (columns, weights.to_vec());
        Ok(())
    }

    /// x ← M⁻¹x, with the low-rank term if `whole`.
    pub(super) fn solve(&mut self, x: &mut [f64], whole: bool, aim: Aim, control: &Control) -> Result<Reached, Halt> {
        let (mut residual, allowed) = (x.to_vec(), aim.tolerance * max_abs(x));
        let reached = |shortfall: f64, is_short| Ok(Reached { residual: shortfall * aim.tolerance, is_short });
        if allowed == 0.0 {
            return reached(0.0, false);
        }
        let is_direct = matches!(self.inverse, Inverse::Complete(_));
        let mut system = System { kernel: self, whole, allowed, control };
        if !is_direct {
            let began = std::time::Instant::now();
            x.fill(0.0);
            let outcome =
                ConjugateGradients::new(x.len()).solve(&mut system, x, &mut residual, 10 * x.len() + 1000, control)?;
            self.report.add_cg(outcome, 0.0, began);
            return reached(outcome.error, outcome.error > 1.0);
        }
        system.precondition(&residual, x);
        let left = if aim.refines {
            refine_truly(&mut system, &residual, x, allowed)?
        } else {
            system.subtract_image(x, &mut residual);
            max_abs(&residual)
        };
        // Without its dense columns a matrix is often singular, and its solve serves only as a preconditioner.
        let is_whole = whole || self.term.0.columns() == 0;
        reached(left / allowed, is_whole && left > allowed * (UNSOLVED / aim.tolerance).max(1.0))
    }
}

/// In a quasi-definite matrix, each pivot has the sign of its diagonal entry. A zero there is taken for the limit of
/// one, as in a saddle-point system: its pivot has the other sign than its neighbours'.
fn pivot_sign(matrix: &Csc, j: usize) -> f64 {
    let is_positive = |(i, entry): (usize, f64)| entry != 0.0 && matrix.diagonal(i) > 0.0;
    let diagonal = matrix.diagonal(j);
    if diagonal < 0.0 || (diagonal == 0.0 && matrix.column(j).any(is_positive)) { -1.0 } else { 1.0 }
}

struct System<'a> {
    kernel: &'a mut Symmetric,
    whole: bool,
    allowed: f64,
    control: &'a Control,
}

impl Operator for System<'_> {
    fn apply(&mut self, x: &[f64], out: &mut [f64]) {
        self.kernel.pattern.matrix.map_products(&self.control.pool, x, out, |_, product| product);
        let (columns, weights) = &self.kernel.term;
        (0..columns.columns())
            .filter(|_| self.whole)
            .for_each(|j| columns.add_column(j, weights[j] * columns.dot_column(j, x), out));
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        out.copy_from_slice(residual);
        match &mut self.kernel.inverse {
            Inverse::Complete(parts) if self.whole => parts.2.solve(&mut parts.1, out, &self.control.pool),
            Inverse::Complete(parts) => parts.1.solve(out, &self.control.pool),
            Inverse::Controlled(Some(parts)) => parts.0.solve(residual, out),
            Inverse::Controlled(None) => {}
        }
    }

    fn error(&mut self, residual: &[f64]) -> f64 {
        max_abs(residual) / self.allowed
    }
}

impl Approximate for System<'_> {
    fn invert(&mut self, b: &[f64], x: &mut [f64]) -> Result<(), Halt> {
        self.precondition(b, x);
        self.control.check()
    }

    fn subtract_image(&mut self, x: &[f64], residual: &mut [f64]) {
        let mut image = vec![0.0; x.len()];
        self.apply(x, &mut image);
        vector::axpy(-1.0, &image, residual);
    }
}
