//! The short-step barrier method: never further than a proximity of 0.1 from the central path.

use super::barrier::{Barrier, CENTRED, bisect};
use crate::run::{End, Ending, Run};

pub fn short_step(run: &mut Run) -> Ending {
    let mut barrier = Barrier::start(run)?;
    loop {
        step(run, &mut barrier)?;
    }
}

/// Centres first. From then on it raises the penalty until the proximity is 0.1, and takes one
/// whole Newton step, which squares it. Returns the proximity that the step started from.
pub fn step(run: &mut Run, barrier: &mut Barrier) -> Result<f64, End> {
    let (newton, now) = (barrier.linearize(run)?, barrier.penalty);
    let is_centred = barrier.proximity(&newton, now) <= CENTRED;
    let raises = is_centred && !barrier.is_penalty_enough(run);
    let penalty =
        if raises { bisect(now, 2.0 * now, |penalty| barrier.proximity(&newton, penalty) <= CENTRED) } else { now };
    let proximity = barrier.proximity(&newton, penalty);
    barrier.step(run, &newton, penalty, !is_centred).map(|()| proximity)
}
