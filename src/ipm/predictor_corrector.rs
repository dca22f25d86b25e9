//! Mehrotra's predictor-corrector method, with Gondzio's centrality correctors.

use super::assist::Assistant;
use super::direction::{Lengths, Linearization, NONE, WHOLE, cone_blocking};
use super::overstep::{self, Overstep};
use super::restart::Restart;
use super::target::{LONG_ENOUGH, Target, WORTHWHILE};
use super::weights::Weighting;
use super::{ray, start, step, warm};
use crate::cones::Side;
use crate::linalg::vector::{change_each, larger};
use crate::linalg::{Halt, Totals, blockwise};
use crate::prepare::Iterate;
use crate::run::{End, Ending, Measure, Run, Start};

/// The range of σ.
const CENTRING: (f64, f64) = (1e-6, 0.5);
/// Where the objectives are nearer than the complementarity says, the residuals lag behind μ. While their
/// difference is at least this fraction of it, σ is at most the second number; but weights that move
/// need all the centring.
const KEEPING_PACE: (f64, f64) = (0.5, 0.2);
/// An affine step shorter than this says little of the second-order term, which then jams the method.
const SHORT_AFFINE_STEP: f64 = 0.1;
/// The end has begun when the gap is within this factor of its tolerance.
const ENDGAME: f64 = 1e3;
/// The most centring steps, and the fraction of the way to the boundary that one goes.
const CENTRING_STEPS: usize = 6;
const CENTRING_FRACTION: f64 = 0.8;
/// A start with this relative gap is past the iterations that a first preconditioner is good for.
const NEAR_START: f64 = 1e-2;
/// Small residuals do not make a point near. A warm start is given up if this many first steps are all this short.
const JAMMED_WARM_START: (usize, f64) = (2, 0.1);

pub fn predictor_corrector(run: &mut Run, start: Start) -> Ending {
    if let Start::Callers(point) | Start::Rough(point) = &start {
        warm::try_faces(run, point)?;
    }
    let (mut assistant, mut stepper) = (Assistant::new(run), Stepper::new(run));
    if run.form.low.is_some() {
        stepper.newton.precision.extend_if_cheap(run)?;
    }
    run.starts_large = matches!(start, Start::Large);
    // A cold run in double-double comes after the search for a ray.
    run.minds_rays = run.form.low.is_none() || !matches!(start, Start::Cold);
    let warm = match start {
        Start::Cold | Start::Large => None,
        Start::Callers(point) => warm::move_inside(run, point, true),
        Start::Rough(point) => warm::move_inside(run, point, false),
        Start::Accurate(point) => Some(warm::recentre(run, point)),
    };
    if warm.is_some() && run.measure.gap(run.form) <= NEAR_START {
        run.system.skip_early_phase();
    }
    let mut is_jammed = warm.is_some() && run.form.low.is_none();
    let mut restart = Restart::new(run.form.low.is_none());
    let mut point = match warm {
        Some(point) => point,
        None => {
            let mut point = start::least_squares(run)?;
            assistant.at_start(run, &mut point)?;
            start::balance(run, &mut point);
            point
        }
    };
    point.match_precision(run.form);
    loop {
        run.observe(&point)?;
        // A big-M number has turned out to be active, and a start of its size will do better.
        if run.form.is_provisional && run.has_diverged && !run.starts_large && point.low.is_none() {
            return Err(End::NoProgress);
        }
        assistant.before_step(run, &mut point)?;
        let lengths = stepper.step(run, &mut point)?;
        is_jammed &= lengths.primal.max(lengths.dual) < JAMMED_WARM_START.1;
        if is_jammed && run.iterations() + 1 >= JAMMED_WARM_START.0 {
            return Err(End::NoProgress);
        }
        stepper.weighting.note_step(run, lengths);
        if restart.relieve(run, &mut point, lengths, stepper.weighting.is_on()) {
            stepper.weighting.begin_again(&mut stepper.newton);
        }
    }
}

struct Stepper {
    newton: Linearization,
    direction: Iterate,
    /// The steps along the direction to the boundary.
    boundary: Lengths,
    correction: Iterate,
    /// Q ties x to the dual equations, so theory wants one step length for both. Two lengths are
    /// much quicker in practice, until the end, when the dual residual that they leave can lag.
    is_coupled: bool,
    overstep: Overstep,
    weighting: Weighting,
    centring_steps: usize,
}

impl Stepper {
    fn new(run: &Run) -> Self {
        let (direction, correction) = (Iterate::zero(run.form), Iterate::zero(run.form));
        let (newton, overstep) = (Linearization::new(run), Overstep::new(run));
        Self {
            newton,
            direction,
            boundary: Lengths::default(),
            correction,
            is_coupled: false,
            overstep,
            weighting: Weighting::default(),
            centring_steps: 0,
        }
    }

    fn step(&mut self, run: &mut Run, point: &mut Iterate) -> Result<Lengths, End> {
        let Measure { dual_error, gap_error, .. } = run.measure;
        self.is_coupled |= run.form.is_quadratic() && gap_error < dual_error.min(ENDGAME);
        self.newton.move_to(run, point)?;
        ray::look_for_ray(run, point)?;
        if self.needs_centring(run) {
            return Ok(self.take_centring_step(run, point)?);
        } else if gap_error > ENDGAME {
            run.system.expect_predictor();
        }
        let (target, affine) = self.predict(run, point)?;
        if self.weighting.is_on() {
            self.weighting.update(run, &mut self.newton, point, &mut self.correction)?;
        }
        self.correct(run, point, target, affine)?;
        for _ in 0..self.correctors(run) {
            if !self.centre(run, point, target)? {
                break;
            }
        }
        self.newton.note_step(run, &self.direction);
        let lengths = step::lengths(run, point, &self.direction, self.boundary);
        if self.overstep.is_due(run) {
            return Ok(overstep::advance(run, &self.newton, point, &self.direction, lengths));
        }
        step::advance(point, &self.direction, self.capped(lengths), run.pool());
        Ok(lengths)
    }

    /// Off the central path, a cone's x and z point the right way only to about √μ. The dual equations of a quadratic
    /// row need more than that, so a run that has converged and is rejected goes back to the path.
    fn needs_centring(&mut self, run: &Run) -> bool {
        let Measure { primal_error, dual_error, gap_error, .. } = run.measure;
        let has_converged = primal_error.max(dual_error).max(gap_error) <= 1.0;
        let may_centre =
            has_converged && !run.setting.criteria.epigraphs.is_empty() && self.centring_steps < CENTRING_STEPS;
        self.centring_steps += usize::from(may_centre);
        may_centre
    }

    fn take_centring_step(&mut self, run: &mut Run, point: &mut Iterate) -> Result<Lengths, Halt> {
        self.newton.aim(run, Target::Path { mu: run.measure.mu, trust: 0.0, theta: 0.0 }, point, point);
        let Lengths { primal, dual } = self.newton.direction(run, point, WHOLE, &mut self.direction)?;
        let length = (CENTRING_FRACTION * primal.min(dual)).min(1.0);
        let lengths = Lengths { primal: length, dual: length };
        step::advance(point, &self.direction, lengths, run.pool());
        run.watch.idle = run.watch.idle.saturating_sub(1);
        Ok(lengths)
    }

    /// The affine direction and its steps, and from their reach the μ to aim at: σμ with σ = (μ_affine/μ)³.
    fn predict(&mut self, run: &mut Run, point: &Iterate) -> Result<(f64, Lengths), Halt> {
        let boundary = self.newton.predictor(run, point, &mut self.direction)?;
        let (mu, affine) = (run.measure.mu, self.capped(boundary));
        let reached = step::mu_after(run, point, &self.direction, affine);
        let keeps_pace = -run.measure.lead() > KEEPING_PACE.0 * run.measure.complementarity;
        let most = if keeps_pace && !self.weighting.is_on() { KEEPING_PACE.1 } else { CENTRING.1 };
        Ok((if mu > 0.0 { mu * (reached / mu).powi(3).clamp(CENTRING.0, most) } else { 0.0 }, affine))
    }

    /// Adds the centring, and the second-order term ΔXΔz of the affine direction.
    fn correct(&mut self, run: &mut Run, point: &Iterate, target: f64, affine: Lengths) -> Result<(), Halt> {
        let trust = (affine.primal.min(affine.dual) / SHORT_AFFINE_STEP).min(1.0);
        self.newton.aim(run, Target::Path { mu: target, trust, theta: 0.0 }, point, &self.direction);
        self.boundary = self.newton.direction(run, point, WHOLE, &mut self.direction)?;
        Ok(())
    }

    /// One of Gondzio's correctors: at a step longer than is possible now, it pulls the outlying
    /// products back to the target. True if another is worth trying.
    fn centre(&mut self, run: &mut Run, point: &Iterate, target: f64) -> Result<bool, Halt> {
        let now = self.capped(self.boundary);
        if now.primal.min(now.dual) >= LONG_ENOUGH {
            return Ok(false);
        }
        self.newton.aim(run, Target::centring(1.0, now, target), point, &self.direction);
        self.newton.find(run, point, NONE, &mut self.correction)?;
        let (weights, longer) = self.best_weights(run, point, now);
        step::advance(&mut self.direction, &self.correction, weights, run.pool());
        self.boundary = self.newton.to_boundary(run, point, &self.direction);
        Ok(longer.primal + longer.dual > WORTHWHILE * (now.primal + now.dual))
    }

    /// The weights of the correction that allow the longest steps (Colombo and Gondzio), and those
    /// steps. A weight is zero if none does better than `now`.
    fn best_weights(&self, run: &Run, point: &Iterate, now: Lengths) -> (Lengths, Lengths) {
        const TRIALS: usize = 8;
        let least = (now.primal * now.dual).max(0.01);
        let weights: [f64; TRIALS] = std::array::from_fn(|k| 1.0 - (1.0 - least) * k as f64 / (TRIALS - 1) as f64);
        let steps = |base: &[f64], correction: &[f64], inverse: &[f64]| {
            let of_block = blockwise!([base, correction, inverse], |[]| {
                let mut peaks = [1.0; TRIALS];
                for ((base, correction), inverse) in base.chunks(32).zip(correction.chunks(32)).zip(inverse.chunks(32))
                {
                    // Few pairs block any of the trials, and those that do block the first or the last.
                    let mut may_block = false;
                    for ((base, correction), inverse) in base.iter().zip(correction).zip(inverse) {
                        may_block |= larger(-base - correction, -base - least * correction) * inverse > 1.0;
                    }
                    for ((base, correction), inverse) in
                        base[..if may_block { base.len() } else { 0 }].iter().zip(correction).zip(inverse)
                    {
                        let (base, correction) = (-base * inverse, -correction * inverse);
                        change_each(&mut peaks, |k, peak| larger(peak, base + weights[k] * correction));
                    }
                }
                Totals { sums: [], peaks }
            });
            self.newton.pool.total(base.len(), of_block).peaks
        };
        let primal = steps(&self.direction.x, &self.correction.x, &self.newton.inverse_x);
        let dual = steps(&self.direction.z, &self.correction.z, &self.newton.inverse_z);
        // A cone's step takes far longer to find, so only two of the weights are tried.
        let within_cones = |side: Side, [values, base, correction]: [&[f64]; 3], peaks: [f64; TRIALS]| {
            std::array::from_fn(|k| match run.form.is_conic() {
                true if k % (TRIALS / 2) != 0 => 0.0,
                true => {
                    let weight = weights[k];
                    let change: Vec<f64> = run.form.in_cones().map(|j| base[j] + weight * correction[j]).collect();
                    1.0 / cone_blocking(run, side, values, &change, peaks[k])
                }
                false => 1.0 / peaks[k],
            })
        };
        let primal: [f64; TRIALS] =
            within_cones(Side::Primal, [&point.x, &self.direction.x, &self.correction.x], primal);
        let dual = within_cones(Side::Dual, [&point.z, &self.direction.z, &self.correction.z], dual);
        let best = |side: fn(Lengths) -> f64| {
            let trials =
                (0..TRIALS).map(|k| (weights[k], side(self.capped(Lengths { primal: primal[k], dual: dual[k] }))));
            trials.fold((0.0, side(now)), |best, trial| if trial.1 > best.1 { trial } else { best })
        };
        let (primal, dual) = (best(|lengths| lengths.primal), best(|lengths| lengths.dual));
        (Lengths { primal: primal.0, dual: dual.0 }, Lengths { primal: primal.1, dual: dual.1 })
    }

    fn capped(&self, lengths: Lengths) -> Lengths {
        let most = if self.is_coupled { lengths.primal.min(lengths.dual).min(1.0) } else { 1.0 };
        lengths.map(|length| length.min(most))
    }

    /// One more for each doubling of a factorization's cost over a solve's; none under PCG.
    fn correctors(&self, run: &Run) -> usize {
        let ratio = run.system.report().factor_to_solve;
        let by_cost = (1.5 + ratio.log2()).clamp(1.0, 8.0) as usize;
        run.setting.options.correctors.map_or(if ratio > 0.0 { by_cost } else { 0 }, |count| count as usize)
    }
}
