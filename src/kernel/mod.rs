//! The linear algebra on its own, for other people's interior-point codes.

mod direct;
mod normal;
mod pattern;
mod symmetric;

pub use crate::linalg::ldl::Inertia;
use crate::linalg::vector::all_finite;
use crate::linalg::{Control, Csc, Halt, memory};
use crate::model::options::{LinearSolver, Preconditioner};
use crate::model::{Error, Options, Result, validate};
use crate::newton::{self, Report};
use normal::Normal;
use pattern::Pattern;
use sprs::{CsMatViewI, SpIndex};
use symmetric::Symmetric;

/// (row, column, value), from zero and within the matrix's shape.
type Entries = [(u32, u32, f64)];

/// From this many right-hand sides on, they are solved for in blocks.
const MANY: usize = 8;
/// A direct solve that leaves this fraction of its right-hand side has failed. Interior-point codes that converge
/// see far less.
const UNSOLVED: f64 = 1e-4;

/// Solves with ADAᵀ, or with a symmetric matrix, for a sequence of values on one pattern.
///
/// Analyse once; then at each iteration factor, and solve as often as needed.
pub struct Kernel {
    options: Options,
    control: Control,
    given_order: Option<Vec<u32>>,
    mode: Option<Mode>,
    size: usize,
    is_factored: bool,
    residual: f64,
    /// Room for the solutions of one call, kept as fresh memory is slow to touch.
    solutions: Vec<f64>,
    /// The number of the first row in messages.
    pub(crate) base: usize,
}

/// What a solve is after.
#[derive(Clone, Copy)]
struct Aim {
    /// The residual over the right-hand side.
    tolerance: f64,
    /// Whether a direct solve works toward it, and whether a solve that falls short is an error.
    refines: bool,
    is_owed: bool,
}

/// How near a solve came: its residual over its right-hand side.
struct Reached {
    residual: f64,
    is_short: bool,
}

enum Mode {
    Normal(Box<Normal>),
    Symmetric(Box<Symmetric>),
}

/// What a [`Kernel`] holds, and the work that it has done.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct KernelStatistics {
    /// The linear solver in use.
    pub linear_solver: &'static str,
    /// The preconditioner in use, or `none`.
    pub preconditioner: &'static str,
    /// The most nonzeros that the factor or the preconditioner has held.
    pub factor_nonzeros: usize,
    /// Floating-point operations in all Cholesky factorizations.
    pub factor_flops: f64,
    /// Tiny pivots that the last factorization dropped.
    pub dropped_pivots: usize,
    /// Columns of A that are kept out of ADAᵀ.
    pub dense_columns: usize,
    /// Conjugate-gradient iterations in all solves.
    pub cg_iterations: usize,
    /// As in [`Progress`](crate::Progress).
    pub phase: usize,
    /// As in [`Progress`](crate::Progress).
    pub eta: i64,
    /// The largest residual over its right-hand side, among those of the last call that solved. With
    /// `refinement=off` it is not measured, and is zero, for a matrix that is clearly definite.
    pub residual: f64,
}

impl Kernel {
    /// A kernel with a copy of these options. `time_limit` applies to each call.
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            control: options.control(),
            given_order: None,
            mode: None,
            size: 0,
            is_factored: false,
            residual: 0.0,
            solutions: Vec::new(),
            base: 0,
        }
    }

    /// Makes the next analyses eliminate the rows in this order, or one with the same factor.
    /// An empty order goes back to the option `ordering`.
    pub fn set_ordering(&mut self, order: &[usize]) -> Result<()> {
        let mut seen = vec![false; order.len()];
        for &row in order {
            validate::index("in the ordering, row", row, order.len(), self.base)?;
            if std::mem::replace(&mut seen[row], true) {
                return Err(Error::Argument(format!("the ordering has row {} twice", row + self.base)));
            }
        }
        self.given_order = (!order.is_empty()).then(|| order.iter().map(|&row| row as u32).collect());
        Ok(())
    }

    /// Takes A, and prepares to solve with ADAᵀ.
    pub fn analyse_normal<I: SpIndex, P: SpIndex>(&mut self, a: CsMatViewI<'_, f64, I, P>) -> Result<()> {
        self.analyse_normal_matrix(validate::from_sprs(a)?)
    }

    /// Factors ADAᵀ, where `weights` is the diagonal of D and is not negative.
    pub fn factor_normal(&mut self, weights: &[f64]) -> Result<()> {
        let Some(Mode::Normal(normal)) = &mut self.mode else {
            return Err(too_early("factor_normal", "analyse_normal"));
        };
        check_weights(weights, normal.columns(), self.base)?;
        self.control.restart_clock(self.options.time_limit);
        let factored = normal.factor(weights, &self.control);
        self.note_factored(factored)
    }

    /// Takes the pattern of a symmetric matrix, by either triangle or whole.
    pub fn analyse_symmetric<I: SpIndex, P: SpIndex>(&mut self, matrix: CsMatViewI<'_, f64, I, P>) -> Result<()> {
        validate::length("a row of the matrix", matrix.cols(), matrix.rows())?;
        self.analyse_symmetric_entries(matrix.rows(), &validate::triplets(matrix)?)
    }

    /// Factors a matrix with the pattern that was analysed.
    pub fn factor_symmetric<I: SpIndex, P: SpIndex>(&mut self, matrix: CsMatViewI<'_, f64, I, P>) -> Result<()> {
        validate::length("a row of the matrix", matrix.cols(), matrix.rows())?;
        self.factor_symmetric_entries(matrix.rows(), &validate::triplets(matrix)?)
    }

    /// Adds U diag(weights) Uᵀ to the symmetric matrix just factored, in place of any earlier term.
    pub fn set_dense_columns<I: SpIndex, P: SpIndex>(
        &mut self,
        u: CsMatViewI<'_, f64, I, P>,
        weights: &[f64],
    ) -> Result<()> {
        self.set_dense_matrix(validate::from_sprs(u)?, weights)
    }

    /// Overwrites one or more right-hand sides, which lie end to end, with their solutions. If one cannot be solved
    /// for, that is an error and none changes.
    pub fn solve(&mut self, vectors: &mut [f64]) -> Result<()> {
        self.solve_each(vectors, true, self.usual_aim())
    }

    /// Like [`Kernel::solve`], but aims at this `tolerance`, and returns its best even if it falls short of it.
    /// [`KernelStatistics::residual`] says how near it came.
    pub fn solve_inexact(&mut self, vectors: &mut [f64], tolerance: f64) -> Result<()> {
        if !(tolerance > 0.0 && tolerance < 1.0) {
            return Err(Error::Argument(format!("the tolerance is {tolerance}; it must lie between 0 and 1")));
        }
        self.solve_each(vectors, true, Aim { tolerance, is_owed: false, ..self.usual_aim() })
    }

    /// Like [`Kernel::solve`], but leaves out the term of [`Kernel::set_dense_columns`].
    pub fn solve_sparse_part(&mut self, vectors: &mut [f64]) -> Result<()> {
        if matches!(self.mode, Some(Mode::Normal(_))) {
            return Err(too_early("solve_sparse_part", "analyse_symmetric"));
        }
        self.solve_each(vectors, false, self.usual_aim())
    }

    /// The inertia of the symmetric matrix just factored. It is an [`Error::Stopped`] if rounding makes it unsure.
    pub fn inertia(&self) -> Result<Inertia> {
        let (Some(Mode::Symmetric(symmetric)), true) = (&self.mode, self.is_factored) else {
            return Err(too_early("the inertia", "factor_symmetric"));
        };
        let cause = match symmetric.report.solver {
            LinearSolver::Indefinite => "the matrix is too near to singular for the sign of an eigenvalue to be known",
            _ => {
                "it needs a direct solver and no dense columns, and linear_solver=indefinite unless the matrix is positive definite"
            }
        };
        symmetric
            .inertia()
            .map_err(Error::from_halt)?
            .ok_or_else(|| Error::Stopped(format!("the inertia is unsure: {cause}")))
    }

    /// The rows in the order of their elimination.
    pub fn ordering(&self) -> Result<Vec<usize>> {
        let order = match self.mode.as_ref().ok_or_else(|| too_early("the ordering", "an analysis"))? {
            Mode::Normal(normal) => &normal.order,
            Mode::Symmetric(symmetric) => &symmetric.order,
        };
        if order.len() != self.size {
            return Err(Error::Option("this linear solver makes no factor of its own, so it has no ordering".into()));
        }
        Ok(order.iter().map(|&row| row as usize).collect())
    }

    /// Available from the analysis on.
    pub fn statistics(&self) -> Result<KernelStatistics> {
        let (report, dense_columns): (&Report, _) =
            match self.mode.as_ref().ok_or_else(|| too_early("a statistic", "an analysis"))? {
                Mode::Normal(normal) => (normal.system.report(), normal.dense_columns),
                Mode::Symmetric(symmetric) => (&symmetric.report, 0),
            };
        let &Report { factor_nonzeros, factor_flops, replaced_pivots, cg_iterations, phase, eta, .. } = report;
        Ok(KernelStatistics {
            linear_solver: report.solver.name(),
            preconditioner: report.preconditioner.name(),
            factor_nonzeros,
            factor_flops,
            dropped_pivots: replaced_pivots,
            dense_columns,
            cg_iterations,
            phase,
            eta,
            residual: self.residual,
        })
    }
}

impl Kernel {
    /// Whether a right-hand side of this length can be solved for.
    pub(crate) fn check_solvable(&self, length: usize) -> Result<()> {
        if !self.is_factored {
            return Err(too_early("a solve", "a factorization"));
        }
        validate::length("a right-hand side", length, self.size)
    }

    pub(crate) fn analyse_normal_matrix(&mut self, mut a: Csc) -> Result<()> {
        a.drop_zeros();
        self.options.check_linear_solver(newton::is_incidence(&a))?;
        let (size, room) = (a.rows, 4 * a.bytes() + 200 * (a.rows + a.columns()));
        self.analyse(size, room, |kernel| {
            Ok(Mode::Normal(Box::new(Normal::new(a, kernel.given_order.as_deref(), &kernel.options, &kernel.control)?)))
        })
    }

    pub(crate) fn analyse_symmetric_entries(&mut self, size: usize, entries: &Entries) -> Result<()> {
        let (linear_solver, preconditioner) = (self.options.named_solver(), self.options.preconditioner);
        let needs_a =
            matches!(preconditioner, Preconditioner::Hybrid | Preconditioner::Splitting | Preconditioner::SpanningTree);
        match linear_solver {
            LinearSolver::Auto | LinearSolver::Cholesky | LinearSolver::Indefinite => {}
            LinearSolver::Pcg if !needs_a => {}
            LinearSolver::Pcg => {
                return Err(Error::Option(format!(
                    "preconditioner={} needs A itself: use analyse_normal",
                    preconditioner.name()
                )));
            }
            other => {
                return Err(Error::Option(format!(
                    "linear_solver={} needs A itself: use analyse_normal",
                    other.name()
                )));
            }
        }
        validate::size(size, size, 2 * entries.len())?;
        self.analyse(size, 100 * (size + entries.len()), |kernel| {
            Ok(Mode::Symmetric(Box::new(Symmetric::new(
                Pattern::new(size, entries),
                kernel.given_order.as_deref(),
                &kernel.options,
                &kernel.control,
            )?)))
        })
    }

    fn analyse(&mut self, size: usize, room: usize, build: impl FnOnce(&Self) -> Result<Mode, Halt>) -> Result<()> {
        self.given_order.as_ref().map_or(Ok(()), |order| validate::length("the ordering", order.len(), size))?;
        self.control.restart_clock(self.options.time_limit);
        let started = if room > memory::MIB { self.control.pool.start() } else { Ok(()) };
        let mode = started
            .and_then(|()| memory::probe(room, "the kernel"))
            .and_then(|()| build(self))
            .map_err(Error::from_halt)?;
        (self.mode, self.size, self.is_factored, self.residual) = (Some(mode), size, false, 0.0);
        Ok(())
    }

    pub(crate) fn factor_symmetric_entries(&mut self, size: usize, entries: &Entries) -> Result<()> {
        let Some(Mode::Symmetric(symmetric)) = &mut self.mode else {
            return Err(too_early("factor_symmetric", "analyse_symmetric"));
        };
        if size != self.size {
            return Err(Error::Argument(format!(
                "the pattern has changed since it was analysed: the size was {}, and is {size}",
                self.size
            )));
        }
        memory::probe(18 * entries.len(), "the matrix").map_err(Error::from_halt)?;
        symmetric.pattern.load(entries, self.base)?;
        self.control.restart_clock(self.options.time_limit);
        let factored = symmetric.factor(&self.control);
        self.note_factored(factored)
    }

    pub(crate) fn set_dense_matrix(&mut self, u: Csc, weights: &[f64]) -> Result<()> {
        let (Some(Mode::Symmetric(symmetric)), true) = (&mut self.mode, self.is_factored) else {
            return Err(too_early("set_dense_columns", "factor_symmetric"));
        };
        if self.options.linear_solver == LinearSolver::Indefinite {
            return Err(Error::Option(
                "dense columns are for linear_solver=auto, cholesky or pcg, not indefinite".into(),
            ));
        }
        validate::length("a dense column", u.rows, self.size)?;
        check_weights(weights, u.columns(), self.base)?;
        self.control.restart_clock(self.options.time_limit);
        let added = symmetric.set_low_rank(u, weights, &self.control);
        self.note_factored(added)
    }

    /// A factorization that stopped half way has overwritten the one before it.
    fn note_factored(&mut self, outcome: Result<(), Halt>) -> Result<()> {
        self.is_factored = outcome.is_ok();
        outcome.map_err(Error::from_halt)
    }

    fn failure(&self) -> Error {
        let Ok(KernelStatistics { linear_solver, dropped_pivots, residual, .. }) = self.statistics() else {
            return Error::from_halt(Halt::Breakdown);
        };
        let cause = match self.mode {
            _ if linear_solver == LinearSolver::Pcg.name() => return Error::from_halt(Halt::Stalled),
            Some(Mode::Normal(_)) => "the rows of A are dependent, and the right-hand side contradicts them",
            _ if linear_solver == LinearSolver::Indefinite.name() => {
                "the matrix is singular; if the right-hand side is consistent, raise pivot_threshold"
            }
            _ => "the matrix is not definite or quasi-definite, or it is singular and the right-hand side inconsistent",
        };
        Error::Stopped(format!(
            "the solve leaves a residual of {residual:.1e} of its right-hand side, with {dropped_pivots} pivots dropped: \
             {cause}; solve_inexact returns the best vector all the same"
        ))
    }

    fn usual_aim(&self) -> Aim {
        Aim { tolerance: self.options.tolerance, refines: self.options.refinement, is_owed: true }
    }

    fn solve_each(&mut self, vectors: &mut [f64], whole: bool, aim: Aim) -> Result<()> {
        let (Some(mode), true) = (&mut self.mode, self.is_factored) else {
            return Err(too_early("a solve", "a factorization"));
        };
        let count = vectors.len().checked_div(self.size).unwrap_or(0).max(1);
        validate::finite_vector("the right-hand side", vectors, count * self.size, self.base)?;
        self.control.restart_clock(self.options.time_limit);
        // The caller's vectors change only if every solve succeeds.
        let mut solutions = std::mem::take(&mut self.solutions);
        solutions.clear();
        memory::reserve(&mut solutions, vectors.len(), "the solutions").map_err(Error::from_halt)?;
        solutions.extend_from_slice(vectors);
        self.residual = 0.0;
        let in_blocks = match mode {
            _ if count < MANY => Ok(false),
            Mode::Normal(normal) => normal.solve_in_blocks(&mut solutions),
            Mode::Symmetric(symmetric) => symmetric.solve_in_blocks(&mut solutions),
        };
        let is_solved = in_blocks.map_err(Error::from_halt)?;
        for (b, x) in vectors.chunks_exact(self.size.max(1)).zip(solutions.chunks_exact_mut(self.size.max(1))) {
            let solved = match mode {
                Mode::Normal(normal) => normal.solve((b, x), is_solved, aim, &self.control),
                Mode::Symmetric(symmetric) => symmetric.solve((b, x), is_solved, whole, aim, &self.control),
            };
            // A solve may have to factor, and one that is stopped there leaves no factor.
            self.is_factored = !matches!(mode, Mode::Normal(normal) if normal.is_torn);
            let Reached { residual, is_short } = solved.map_err(Error::from_halt)?;
            self.residual = self.residual.max(residual);
            if is_short && aim.is_owed {
                return Err(self.failure());
            } else if !all_finite(x) {
                return Err(Error::from_halt(Halt::Breakdown));
            }
        }
        vectors.copy_from_slice(&solutions);
        self.solutions = solutions;
        Ok(())
    }
}

fn check_weights(weights: &[f64], count: usize, base: usize) -> Result<()> {
    validate::finite_vector("the weights", weights, count, base)?;
    match weights.iter().position(|&weight| weight < 0.0) {
        Some(j) => Err(Error::Argument(format!("weight {} is {}, and none may be negative", j + base, weights[j]))),
        None => Ok(()),
    }
}

fn too_early(call: &str, needed: &str) -> Error {
    Error::Sequence(format!("{call} must come after {needed}"))
}
