//! The caller's code inside a solve: log lines, progress, interrupts and a factorization.

use super::Options;
use crate::linalg::Interrupt;
use std::fmt::Arguments;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

/// Where an iteration stands. Objectives are in the model's own sense, and residuals are relative.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// Iterations so far; the starting point is number 0.
    pub iteration: usize,
    /// The objective of the primal iterate.
    pub objective: f64,
    /// The objective of the dual iterate.
    pub dual_objective: f64,
    /// The violation of rows and bounds.
    pub primal_residual: f64,
    /// The violation of Qx + c − Aᵀy − z = 0.
    pub dual_residual: f64,
    /// The duality gap.
    pub gap: f64,
    /// Wall time since the solve began.
    pub seconds: f64,
    /// 0 for a direct solve; under PCG, 1 before the change to a basis preconditioner and 2 after.
    pub phase: usize,
    /// The η of controlled Cholesky, while that is in use.
    pub eta: i64,
    /// Conjugate-gradient iterations in this iteration.
    pub cg_iterations: usize,
}

/// A factorization of the caller's own, to run inside Cerne's method.
///
/// The matrix is symmetric and quasi-definite: its leading `positive` rows and columns form a
/// positive definite block, and the rest, if any, a negative definite one. All calls come on the
/// thread that called [`solve`](crate::solve). An error's text ends the solve.
///
/// Copies of the options share it, and their calls never overlap. When a solve or a kernel finds that
/// another has used it meanwhile, it analyses and factors its own matrix again.
pub trait Factorization: Send {
    /// Receives the pattern of the lower triangle by column: rows ascending, diagonal included.
    fn analyse(&mut self, positive: usize, column_start: &[usize], row_index: &[u32]) -> Result<(), String>;
    /// Factors the matrix with these values, one for each entry of the pattern.
    fn factor(&mut self, values: &[f64]) -> Result<(), String>;
    /// Overwrites a right-hand side with the solution.
    fn solve(&mut self, vector: &mut [f64]) -> Result<(), String>;
}

/// A factorization that every copy of the options shares. It holds one matrix at a time.
pub struct Borrowed {
    pub theirs: Box<dyn Factorization>,
    /// Those who use it are numbered from one. It has the pattern of `holder`, or of nobody.
    pub users: u64,
    pub holder: u64,
}

type LogHook = dyn Fn(&str) + Send + Sync;
type ProgressHook = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;

#[derive(Clone, Default)]
pub struct Hooks {
    pub log: Option<Arc<LogHook>>,
    pub progress: Option<Arc<ProgressHook>>,
    pub interrupt: Option<Interrupt>,
    pub factorization: Option<Arc<Mutex<Borrowed>>>,
}

impl Options {
    /// Sends each line of the log to `receive`. The lines also go to the `log` crate.
    pub fn on_log(&mut self, receive: impl Fn(&str) + Send + Sync + 'static) -> &mut Self {
        self.hooks.log = Some(Arc::new(receive));
        self
    }

    /// Calls `watch` at each iteration; `Break` stops the solve with the best point so far.
    pub fn on_progress(&mut self, watch: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static) -> &mut Self {
        self.hooks.progress = Some(Arc::new(watch));
        self
    }

    /// Stops the solve, in any phase, once `asked` is true. Any of the solver's threads may poll it.
    pub fn interrupt_when(&mut self, asked: impl Fn() -> bool + Send + Sync + 'static) -> &mut Self {
        self.hooks.interrupt = Some(Arc::new(asked));
        self
    }

    /// Supplies the factorization for `linear_solver=custom`, which `auto` then chooses too.
    pub fn set_factorization(&mut self, factorization: impl Factorization + 'static) -> &mut Self {
        self.hooks.factorization =
            Some(Arc::new(Mutex::new(Borrowed { theirs: Box::new(factorization), users: 0, holder: 0 })));
        self
    }

    pub(crate) fn warn(&self, line: Arguments<'_>) {
        log::warn!(target: "cerne", "{line}");
        if let Some(receive) = &self.hooks.log {
            receive(&format!("warning: {line}"));
        }
    }

    /// Whether a line of this level would reach anyone.
    pub(crate) fn is_heard(&self, level: log::Level) -> bool {
        self.hooks.log.is_some() || log::log_enabled!(target: "cerne", level)
    }

    pub(crate) fn log(&self, line: Arguments<'_>) {
        log::info!(target: "cerne", "{line}");
        if let Some(receive) = &self.hooks.log {
            receive(&line.to_string());
        }
    }
}
