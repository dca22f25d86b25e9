//! The long-step barrier methods, which multiply the penalty by 1 + ν/√(2n).

use super::barrier::{Barrier, CENTRED};
use crate::run::{Ending, Run};

/// The factors for ν = 4√(2n), and for the modified method's ν = 0.6883·√(2n).
const GROWTH: f64 = 5.0;
const MODIFIED_GROWTH: f64 = 1.6883;

/// After each rise, Newton steps with a line search recentre to a proximity of 0.1.
pub fn long_step(run: &mut Run) -> Ending {
    follow(run, CENTRED, GROWTH)
}

/// One Newton step with an exact line search for each penalty, without recentring.
pub fn modified_long_step(run: &mut Run) -> Ending {
    // A point this far from the path has been left behind, and the penalty waits for it.
    let left_behind = (2.0 * run.form.pairs().len() as f64).sqrt();
    follow(run, left_behind, MODIFIED_GROWTH)
}

/// Newton steps with a line search. The penalty grows whenever the proximity is within `near`.
fn follow(run: &mut Run, near: f64, growth: f64) -> Ending {
    let mut barrier = Barrier::start(run)?;
    loop {
        let newton = barrier.linearize(run)?;
        let raises = barrier.proximity(&newton, barrier.penalty) <= near && !barrier.is_penalty_enough(run);
        barrier.step(run, &newton, barrier.penalty * if raises { growth } else { 1.0 }, true)?;
    }
}
