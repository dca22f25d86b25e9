//! A weighted central path, xₖzₖ = wₖμ, for a run whose steps stay short (after Lee and Sidford).
//!
//! Many constraints that nearly repeat one another, such as a bound on the stock in every period, push together and
//! bend the path. Each has a small leverage score τₖ, so with wₖ about τₖ they push like one. Many columns that nearly
//! repeat one another do the same in the dual, where the score is 1 − τₖ.
//!
//! The direction for tₖ = ±√(xₖzₖ), with random signs, has E[Δxₖ²zₖ/xₖ] = τₖ and E[Δzₖ²xₖ/zₖ] = 1 − τₖ. One such solve in
//! each iteration is enough, as the weights average over the iterations.

use super::direction::{Lengths, Linearization, NONE};
use crate::linalg::random::mix;
use crate::linalg::vector::{change_each, scale, set_each};
use crate::linalg::{Halt, blockwise};
use crate::prepare::Iterate;
use crate::run::Run;

/// The noise in the weights costs an ordinary run some iterations. So they begin only after this many steps in a row,
/// each shorter than this.
const SHORT_STEPS: (usize, f64) = (8, 0.3);
/// The score that earns the full weight, and the least weight.
const FULL_SCORE: f64 = 0.1;
const LEAST_WEIGHT: f64 = 1e-4;

#[derive(Default)]
pub struct Weighting {
    short_steps: usize,
    has_been_on: bool,
    /// The weights, before they are scaled to a mean of one.
    earned: Vec<f64>,
}

impl Weighting {
    pub fn is_on(&self) -> bool {
        self.short_steps == if self.has_been_on { 1 } else { SHORT_STEPS.0 }
    }

    /// For a point that has been moved far out. Its steps are often long, and weights would then only hinder it; but if
    /// they were needed before, one short step brings them back.
    pub fn begin_again(&mut self, newton: &mut Linearization) {
        *self = Self { has_been_on: self.is_on(), ..Self::default() };
        newton.weights.clear();
    }

    pub fn note_step(&mut self, run: &Run, Lengths { primal, dual }: Lengths) {
        if !self.is_on() && !run.form.is_conic() {
            self.short_steps = if primal.max(dual) < SHORT_STEPS.1 { self.short_steps + 1 } else { 0 };
        }
    }

    /// Moves the weights halfway to what the scores at this point earn. `sample` is written over.
    pub fn update(
        &mut self,
        run: &mut Run,
        newton: &mut Linearization,
        point: &Iterate,
        sample: &mut Iterate,
    ) -> Result<(), Halt> {
        let (Iterate { x, z, .. }, seed) = (point, (run.iterations() as u64) << 32);
        if self.earned.is_empty() {
            run.log(format_args!("The steps stay short; following a weighted central path from here on"));
            self.earned = vec![1.0; x.len()];
        }
        set_each(&mut newton.target, |k| (x[k] * z[k]).sqrt().copysign(f64::from_bits(mix(seed + k as u64))));
        newton.find(run, point, NONE, sample)?;
        let (Linearization { weights, inverse_x, inverse_z, pool, .. }, Iterate { x: dx, z: dz, .. }) =
            (newton, sample);
        let average = blockwise!([x, z, dx, dz, inverse_x, inverse_z], |[earned]| change_each(earned, |k, before| {
            let score = (dx[k] * dx[k] * z[k] * inverse_x[k]).min(dz[k] * dz[k] * x[k] * inverse_z[k]);
            before.midpoint((score / FULL_SCORE + LEAST_WEIGHT).min(1.0))
        }));
        pool.fill([&mut self.earned], average);
        weights.clone_from(&self.earned);
        let pairs = &self.earned[run.form.pairs()];
        scale(pairs.len() as f64 / pairs.iter().sum::<f64>(), weights);
        Ok(())
    }
}
