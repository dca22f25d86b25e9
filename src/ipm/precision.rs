//! When a run changes to extended precision. It goes on from the point in hand, and never changes back.
//!
//! The more expensive that is beside doubles, the more evidence it takes.

use crate::linalg::Halt;
use crate::run::{Run, matrices};

/// A solve has failed when its error is this many times what it owed: a third of the residual that it
/// was to remove.
const FAILED: f64 = 30.0;
/// Up to this cost, in iterations in doubles, one failed solve is enough. Beyond, it goes by the square.
pub const CHEAP: f64 = 4.0;
/// Iterations without progress that are enough after a failed solve, and without one.
const IDLE: (usize, usize) = (2, 5);
/// From this fraction of the tolerances down, more digits are not what a point lacks.
const LONG_CONVERGED: f64 = 1e-2;
/// A factor of more flops would take minutes each time.
const MOST_FLOPS: f64 = 1e11;

#[derive(Default)]
pub struct Precision {
    failures: usize,
    is_final: bool,
}

impl Precision {
    /// Before a factorization: changes if the run has stalled.
    pub fn review(&mut self, run: &mut Run) -> Result<(), Halt> {
        if run.watch.idle >= if self.failures > 0 { IDLE.0 } else { IDLE.1 } {
            self.extend(run)?;
        }
        Ok(())
    }

    /// After a solve: true if it has changed, so that the system must be factored and solved again.
    pub fn rejects(&mut self, run: &mut Run, solved: Result<(), Halt>) -> Result<bool, Halt> {
        let report = run.system.report();
        self.failures += usize::from(report.shortfall > FAILED);
        let is_enough = self.failures as f64 >= (report.extension_cost / CHEAP).powi(2);
        if (solved == Err(Halt::Breakdown) || is_enough) && self.extend(run)? {
            return Ok(true);
        }
        solved.map(|()| false)
    }

    /// For work that is all about the last digits.
    pub fn extend_if_cheap(&mut self, run: &mut Run) -> Result<(), Halt> {
        if run.system.report().extension_cost <= 2.0 * CHEAP {
            self.extend(run)?;
        }
        Ok(())
    }

    /// False if the solver has no such form, or it would take too long, does not fit or would be wasted.
    fn extend(&mut self, run: &mut Run) -> Result<bool, Halt> {
        let is_wasted = run.system.report().extension_cost > CHEAP && has_cheaper_remedy(run);
        if is_wasted || std::mem::replace(&mut self.is_final, true) || run.system.report().flops_each > MOST_FLOPS {
            return Ok(false);
        }
        match run.system.extended(matrices(run.form), run.setting.control) {
            Ok(Some(extended)) => run.system = extended,
            Ok(None) | Err(Halt::Resources(_)) => return Ok(false),
            Err(halt) => return Err(halt),
        }
        run.log(format_args!("Factoring in extended precision from here on"));
        Ok(true)
    }
}

/// Whether a later attempt suits the trouble better: refinement for a run that has long converged and is rejected all
/// the same, or the search for a ray for one that diverges.
fn has_cheaper_remedy(Run { setting, measure, form, .. }: &Run) -> bool {
    let has_later_attempts = form.low.is_none() && setting.options.method.is_predictor_corrector();
    let error = measure.primal_error.max(measure.dual_error).max(measure.gap_error);
    has_later_attempts && (error <= LONG_CONVERGED || measure.has_diverged())
}
