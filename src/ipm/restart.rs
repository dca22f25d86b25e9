//! A start that is small beside the solution, and the one remedy that a run has for it.
//!
//! The objectives differ by the complementarity and by terms of the residuals. From such a start those terms
//! outweigh it, so the dual objective is the higher; and the steps stay short for dozens of iterations. Or the
//! complementarity multiplies at each step, and would carry the point out to where doubles fail.

use super::direction::Lengths;
use super::start;
use crate::prepare::Iterate;
use crate::run::Run;

/// A run is jammed after this many such steps in a row, each shorter than this.
const JAMMED: (usize, f64) = (3, 0.4);
/// If the dual objective's lead has grown this many times, the run is following a ray instead.
const RUNAWAY: f64 = 30.0;
/// The factor by which μ multiplies.
const SWELLING: f64 = 2.0;
/// After this many iterations, or with the gap within this factor of its tolerance, too much would be lost.
const TOO_LATE: (usize, f64) = (12, 1e4);

pub struct Restart {
    /// The jammed steps in a row; `None` once there is no remedy.
    steps: Option<usize>,
    /// Of the dual objective, when it took the lead.
    first_lead: f64,
}

impl Restart {
    pub fn new(is_allowed: bool) -> Self {
        Self { steps: is_allowed.then_some(0), first_lead: 0.0 }
    }

    /// Hears of the step from the point observed last, and moves the new point far out if that is due. True if it has.
    /// `is_stuck` says that the steps have been short for so long that little could be lost.
    pub fn relieve(&mut self, run: &mut Run, point: &mut Iterate, lengths: Lengths, is_stuck: bool) -> bool {
        let is_early = run.iterations() <= TOO_LATE.0 && run.measure.gap_error > TOO_LATE.1;
        let lead = run.measure.lead();
        if self.first_lead <= 0.0 {
            self.first_lead = lead;
        }
        let is_short = lengths.primal.min(lengths.dual) < JAMMED.1;
        let swells = run.iterations() > 0 && run.measure.mu > SWELLING * run.mu_before;
        let is_jammed = is_early && is_short && if lead > 0.0 { lead < RUNAWAY * self.first_lead } else { swells };
        self.steps = self.steps.map(|steps| if is_jammed { steps + 1 } else { 0 });
        let is_behind = is_stuck && lead > 0.0 && run.measure.gap_error > TOO_LATE.1 && !run.has_diverged;
        let is_due = self.steps.take_if(|steps| *steps == JAMMED.0 || is_behind).is_some();
        if is_due {
            run.log(format_args!("The start was too near; going on from further out"));
            start::widen(run, point);
            run.watch.reset();
        }
        is_due
    }
}
