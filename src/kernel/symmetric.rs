//! A kernel for a symmetric matrix that the caller forms, with an optional low-rank term.

use super::direct::Direct;
use super::pattern::Pattern;
use super::{Aim, Reached, UNSOLVED};
use crate::linalg::cg::{ConjugateGradients, Operator};
use crate::linalg::controlled::ControlledCholesky;
use crate::linalg::ldl::{Assembly, Inertia, Symbolic};
use crate::linalg::ordering::{self, Elimination, Graph};
use crate::linalg::refine::{Approximate, refine_truly};
use crate::linalg::vector::{self, max_abs};
use crate::linalg::{Control, Csc, Halt};
use crate::model::Options;
use crate::model::options::{LinearSolver, Preconditioner};
use crate::newton::Report;

/// The refinement of a pivoted factor's solution aims at this backward error too.
const BACKWARD_ERROR: f64 = 1e-14;

enum Inverse {
    Complete(Box<Direct>),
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
            None => ordering::best(&graph, options.ordering, options.expected_factorizations(), control)?,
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
            let symbolic = Symbolic::new(&graph, &elimination, control)?;
            let is_indefinite = options.linear_solver == LinearSolver::Indefinite;
            let solver = if is_indefinite { LinearSolver::Indefinite } else { LinearSolver::Cholesky };
            let (report, order) =
                (Report { factor_nonzeros: symbolic.entries, ..Report::new(solver) }, symbolic.order.clone());
            (
                Inverse::Complete(Box::new(Direct::new(symbolic, given.is_none(), matrix, options, control)?)),
                order,
                report,
            )
        };
        Ok(Self { pattern, inverse, term: (Csc::zero(size, 0), Vec::new()), order, report })
    }

    pub fn factor(&mut self, control: &Control) -> Result<(), Halt> {
        self.term.0.clear();
        let matrix = &self.pattern.matrix;
        match &mut self.inverse {
            Inverse::Complete(direct) => direct.factor(matrix, &mut self.report, control)?,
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
        if let Inverse::Complete(direct) = &mut self.inverse {
            direct.set_low_rank(&self.pattern.matrix, (&columns, weights), &mut self.report, control)?;
        }
        self.term = (columns, weights.to_vec());
        Ok(())
    }

    /// `None` if it is unsure.
    pub fn inertia(&self) -> Result<Option<Inertia>, Halt> {
        match &self.inverse {
            Inverse::Complete(direct) if self.term.0.columns() == 0 => direct.inertia(&self.pattern.matrix),
            _ => Ok(None),
        }
    }

    /// Overwrites right-hand sides with their unrefined solutions, and says whether it has.
    pub fn solve_in_blocks(&self, vectors: &mut [f64]) -> Result<bool, Halt> {
        match &self.inverse {
            Inverse::Complete(direct) if self.term.0.columns() == 0 => direct.solve_many(vectors).map(|()| true),
            _ => Ok(false),
        }
    }

    /// x ← M⁻¹b, with the low-rank term if `whole`. It holds b at first, unless it `is_solved` but for refinement.
    pub(super) fn solve(
        &mut self,
        (b, x): (&[f64], &mut [f64]),
        is_solved: bool,
        whole: bool,
        aim: Aim,
        control: &Control,
    ) -> Result<Reached, Halt> {
        let allowed = aim.tolerance * max_abs(b);
        let reached = |shortfall: f64, is_short| Ok(Reached { residual: shortfall * aim.tolerance, is_short });
        if allowed == 0.0 {
            return reached(0.0, false);
        }
        let Inverse::Complete(direct) = &mut self.inverse else {
            let (began, mut system) = (std::time::Instant::now(), System { kernel: self, whole, allowed, control });
            x.fill(0.0);
            let outcome = ConjugateGradients::new(x.len()).solve(
                &mut system,
                x,
                &mut b.to_vec(),
                10 * x.len() + 1000,
                control,
            )?;
            self.report.add_cg(outcome, 0.0, began);
            return reached(outcome.error, outcome.error > 1.0);
        };
        if !is_solved {
            direct.solve(x, whole, control);
        }
        if direct.is_healthy && !aim.refines {
            return reached(0.0, false);
        }
        let terms = || max_abs(&self.pattern.matrix.value) * max_abs(x) + max_abs(b);
        let sought = if direct.is_pivoted && aim.refines { allowed.min(BACKWARD_ERROR * terms()) } else { allowed };
        let mut system = System { kernel: self, whole, allowed, control };
        let left = if aim.refines {
            refine_truly(&mut system, b, x, sought)?
        } else {
            let mut residual = b.to_vec();
            system.subtract_image(x, &mut residual);
            max_abs(&residual)
        };
        // Without its dense columns a matrix is often singular, and its solve serves only as a preconditioner.
        let is_whole = whole || self.term.0.columns() == 0;
        reached(left / allowed, is_whole && left > allowed * (UNSOLVED / aim.tolerance).max(1.0))
    }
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
            Inverse::Complete(direct) => direct.solve(out, self.whole, self.control),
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
