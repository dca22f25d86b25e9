//! Mehrotra's predictor-corrector method, with Gondzio's centrality correctors.

use super::assist::Assistant;
use super::direction::{Aim, Lengths, Linearization};
use super::{Ending, Run, start, step};
use crate::linalg::Halt;
use crate::linalg::vector::larger;
use crate::prepare::Iterate;
use crate::tune;

pub fn predictor_corrector(run: &mut Run, warm: Option<Iterate>) -> Ending {
    let mut assistant = Assistant::new(run);
    let mut point = match warm {
        Some(point) => start::warm(run, point),
        None => {
            let mut point = start::least_squares(run)?;
            assistant.at_start(run, &mut point)?;
            start::balance(run.form, &mut point);
            point
        }
    };
    let mut stepper = Stepper::new(run);
    loop {
        run.observe(&point)?;
        assistant.before_step(run, &mut point)?;
        stepper.step(run, &mut point)?;
    }
}

struct Stepper {
    newton: Linearization,
    direction: Iterate,
    correction: Iterate,
}

impl Stepper {
    fn new(run: &Run) -> Self {
        Self {
            newton: Linearization::new(run),
            direction: Iterate::zero(run.form),
            correction: Iterate::zero(run.form),
        }
    }

    fn step(&mut self, run: &mut Run, point: &mut Iterate) -> Result<(), Halt> {
        self.newton.move_to(run, point)?;
        let (target, affine) = self.predict(run, point)?;
        let mut boundary = self.correct(run, point, target, affine)?;
        for _ in 0..correctors(run) {
            match self.centre(run, point, target, boundary)? {
                Some(longer) => boundary = longer,
                None => break,
            }
        }
        let lengths = self.newton.to_boundary(&self.direction);
        let lengths = couple(run, step::lengths(run.form, point, run.measure.mu, &self.direction, lengths));
        log::trace!(
            "affine {affine:.3?} steps {lengths:.3?} mu {:.1e} rb {:.1e} rc {:.1e} x {:.1e} y {:.1e}",
            run.measure.mu,
            run.measure.primal_norm,
            run.measure.dual_norm,
            crate::linalg::vector::max_abs(&point.x),
            crate::linalg::vector::max_abs(&point.y)
        );
        step::advance(point, &self.direction, lengths);
        Ok(())
    }

    /// The affine direction, and from its reach the μ to aim at: σμ with σ = (μ_affine/μ)³.
    fn predict(&mut self, run: &mut Run, point: &Iterate) -> Result<(f64, Lengths), Halt> {
        self.newton.aim_at(0.0, point);
        self.newton.direction(run, point, Aim::Feasibility, &mut self.direction)?;
        let (mu, affine) =
            (run.measure.mu, couple(run, self.newton.to_boundary(&self.direction).map(|length| length.min(1.0))));
        let reached = step::mu_after(run.form, point, mu, &self.direction, affine);
        let sigma = if mu > 0.0 {
            (reached / mu).powf(tune("SIGP", 3.0)).clamp(tune("SIGMIN", 1e-6), tune("SIGMAX", 0.5))
        } else {
            0.0
        };
        Ok((sigma * mu, affine))
    }

    /// Adds the centring and the second-order term ΔXΔz of the affine direction.
    fn correct(&mut self, run: &mut Run, point: &Iterate, target: f64, affine: Lengths) -> Result<Lengths, Halt> {
        let (products, second_order) = (point.x.iter().zip(&point.z), self.direction.x.iter().zip(&self.direction.z));
        let damp = (affine.primal.min(affine.dual) / tune("DAMP", 0.1)).min(1.0);
        for (t, ((x, z), (dx, dz))) in self.newton.target.iter_mut().zip(products.zip(second_order)) {
            *t = target - x * z - damp * dx * dz;
        }
        self.newton.direction(run, point, Aim::Feasibility, &mut self.correction)?;
        if tune("WMEH", 0.0) > 0.0 {
            step::advance(&mut self.correction, &self.direction, Lengths { primal: -1.0, dual: -1.0 });
            let (weights, boundary) = self.best_weights(run, (affine.primal * affine.dual).max(tune("WMEH", 0.0)));
            step::advance(&mut self.direction, &self.correction, weights);
            return Ok(boundary);
        }
        std::mem::swap(&mut self.direction, &mut self.correction);
        Ok(self.newton.to_boundary(&self.direction))
    }

    /// One of Gondzio's correctors: at a step longer than is possible now, it pulls the outlying
    /// products back to the target. Returns the new steps to the boundary, if they are longer.
    fn centre(
        &mut self,
        run: &mut Run,
        point: &Iterate,
        target: f64,
        boundary: Lengths,
    ) -> Result<Option<Lengths>, Halt> {
        let now = couple(run, boundary.map(|length| length.min(1.0)));
        if now.primal.min(now.dual) >= tune("GENOUGH", 0.95) {
            return Ok(None);
        }
        let (ga, gb) = (tune("GA", 1.5), tune("GB", 0.3));
        let trial = now.map(|length| (ga * length + gb).min(1.0));
        let (low, high) = (tune("GLOW", 0.3) * target, tune("GHIGH", 3.0) * target);
        let (values, changes) = (point.x.iter().zip(&point.z), self.direction.x.iter().zip(&self.direction.z));
        for (t, ((x, z), (dx, dz))) in self.newton.target.iter_mut().zip(values.zip(changes)) {
            let product = (x + trial.primal * dx) * (z + trial.dual * dz);
            *t = larger(low - product, 0.0) - larger(0.0, product - high).min(high);
        }
        self.newton.direction(run, point, Aim::Correction, &mut self.correction)?;
        let (mut weights, reach) = self.best_weights(run, (now.primal * now.dual).max(tune("WMIN", 0.01)));
        let mut longer = reach.map(|length| length.min(1.0));
        if longer.primal <= now.primal {
            (weights.primal, longer.primal) = (0.0, now.primal)
        }
        if longer.dual <= now.dual {
            (weights.dual, longer.dual) = (0.0, now.dual)
        }
        step::advance(&mut self.direction, &self.correction, weights);
        Ok((longer.primal + longer.dual > tune("GGAIN", 1.01) * (now.primal + now.dual)).then_some(longer))
    }

    /// The weights of the correction, from `least` to one, that allow the longest steps (Colombo
    /// and Gondzio), and those steps.
    fn best_weights(&self, run: &Run, least: f64) -> (Lengths, Lengths) {
        const TRIALS: usize = 8;
        let weights: [f64; TRIALS] = std::array::from_fn(|k| 1.0 - (1.0 - least) * k as f64 / (TRIALS - 1) as f64);
        let blocking = |base: &[f64], correction: &[f64], inverse: &[f64]| {
            crate::linalg::vector::vectorised(
                #[inline(always)]
                || {
                    let mut worst = [0.0; TRIALS];
                    for ((base, correction), inverse) in base.iter().zip(correction).zip(inverse) {
                        let (base, correction) = (-base * inverse, -correction * inverse);
                        for k in 0..TRIALS {
                            worst[k] = larger(worst[k], base + weights[k] * correction);
                        }
                    }
                    worst
                },
            )
        };
        let mut primal = blocking(&self.direction.x, &self.correction.x, &self.newton.inverse_x);
        let mut dual = blocking(&self.direction.z, &self.correction.z, &self.newton.inverse_z);
        if !run.form.is_linear() && run.setting.cautious {
            primal = std::array::from_fn(|k| primal[k].max(dual[k]));
            dual = primal;
        }
        let [primal, dual] = [primal, dual].map(|worst| {
            let best = (1..TRIALS).fold(0, |best, k| if worst[k].max(1.0) < worst[best].max(1.0) { k } else { best });
            (weights[best], 1.0 / worst[best])
        });
        (Lengths { primal: primal.0, dual: dual.0 }, Lengths { primal: primal.1, dual: dual.1 })
    }
}

/// Q ties x to the dual equations, so a quadratic program takes one step length for both.
fn couple(run: &Run, lengths: Lengths) -> Lengths {
    if run.form.is_linear() || !run.setting.cautious {
        lengths
    } else {
        lengths.map(|_| lengths.primal.min(lengths.dual))
    }
}

/// As many correctors as the cost of a factorization pays for.
fn correctors(run: &Run) -> usize {
    let ratio = run.system.report().factor_to_solve;
    let by_cost = if ratio > 0.0 {
        (tune("KBASE", 2.0) + tune("KLOG", 1.0) * ratio.log2()).clamp(1.0, tune("KMAX", 8.0)) as usize
    } else {
        0
    };
    run.setting.options.correctors.map_or(by_cost, |count| count as usize)
}
