//! When the predictor-corrector calls on the Von Neumann family.

use crate::linalg::Halt;
use crate::model::options::VonNeumann;
use crate::prepare::Iterate;
use crate::run::Run;
use crate::von_neumann;

/// After this many calls in a row whose point was refused, a run makes no more.
const MOST_REFUSALS: usize = 3;
/// A measure has gone wrong when it has grown by this factor in one iteration.
const SETBACK: f64 = 2.0;

pub struct Assistant {
    uses: VonNeumann,
    refusals: usize,
    /// The primal residual, the dual residual and the gap of the iteration before.
    before: [f64; 3],
}

impl Assistant {
    /// `auto` takes no steps: on the benchmark in docs/von-neumann.md no use repays its time.
    pub fn new(run: &Run) -> Self {
        let is_asked = run.form.is_linear() && run.form.low.is_none();
        let uses = if is_asked { run.setting.options.von_neumann } else { VonNeumann::Off };
        Self { uses, refusals: 0, before: [f64::INFINITY; 3] }
    }

    fn may(&self, purpose: VonNeumann) -> bool {
        (self.uses == purpose || self.uses == VonNeumann::All) && self.refusals < MOST_REFUSALS
    }

    /// Between Mehrotra's two shifts, for the number of iterations that the thesis gives.
    pub fn at_start(&mut self, run: &mut Run, point: &mut Iterate) -> Result<(), Halt> {
        if self.may(VonNeumann::Start) {
            let limit = 4.max(2 * 16.min(run.form.columns() / 200));
            // The first shift can leave zeros, and the steps need an interior point.
            let mut shifted = point.clone();
            shifted.x[run.form.pairs()]
                .iter_mut()
                .chain(&mut shifted.z[run.form.pairs()])
                .for_each(|value| *value = value.max(1e-5));
            if self.call(run, &mut shifted, Some(limit), "start")? {
                *point = shifted;
            }
        }
        Ok(())
    }

    /// In the critical band between the two preconditioners, or after a setback.
    pub fn before_step(&mut self, run: &mut Run, point: &mut Iterate) -> Result<(), Halt> {
        let now = [run.measure.primal, run.measure.dual, run.measure.complementarity / run.measure.objective_size];
        let setback = now
            .iter()
            .zip(std::mem::replace(&mut self.before, now))
            .any(|(&now, before)| now > (SETBACK * before).max(run.setting.criteria.tolerance));
        let purpose = if self.may(VonNeumann::PhaseChange) && run.system.is_in_critical_band() {
            "phase change"
        } else if self.may(VonNeumann::Rescue) && setback {
            "rescue"
        } else {
            return Ok(());
        };
        if self.call(run, point, None, purpose)? {
            run.remeasure(point);
        }
        Ok(())
    }

    fn call(&mut self, run: &mut Run, point: &mut Iterate, limit: Option<usize>, purpose: &str) -> Result<bool, Halt> {
        let (kept, taken) = von_neumann::improve(run.form, point, limit, run.setting.options, run.setting.control)?;
        run.von_neumann_iterations += taken;
        self.refusals = if kept { 0 } else { self.refusals + 1 };
        run.log(format_args!(
            "Von Neumann steps for the {purpose}: {taken} iterations, point {}",
            if kept { "kept" } else { "refused" }
        ));
        Ok(kept)
    }
}
