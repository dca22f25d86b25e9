//! The homogeneous self-dual method (Ye, Todd and Mizuno; Andersen and Ye for a quadratic objective).
//!
//! It multiplies b, u and c by a variable τ, and closes the gap by its partner κ:
//!
//! ```text
//! Ax = bτ,   x + s = uτ,   Qx + cτ − Aᵀy − z + w = 0,   κ = bᵀy − uᵀw − cᵀx − xᵀQx/τ.
//! ```
//!
//! This always has a solution: an optimum times τ, or with τ = 0 a ray. The residuals and the
//! products fall at one rate, so no variable drifts off and any start will do. The price is one more
//! solve in each iteration, and one step length for all variables.
//!
//! The iterate is kept divided by τ, so it is an ordinary one, which grows along the ray if there
//! is one. With θ = Δτ/τ, its Newton direction is the ordinary one plus θ times that for the whole
//! residuals and the target −2Xz, and a step of α moves it by α/(1 + αθ) of that.

use super::direction::{Lengths, Linearization, WHOLE};
use super::target::Target;
use super::{ray, start, step};
use crate::linalg::Halt;
use crate::linalg::rounding::DATA_ERROR;
use crate::linalg::vector::{dot, larger};
use crate::prepare::Iterate;
use crate::run::{End, Ending, Run};

/// The range of σ.
const CENTRING: (f64, f64) = (1e-3, 0.9);
const TO_BOUNDARY: f64 = 0.99;
/// An affine step shorter than this says little of the second-order term.
const SHORT_AFFINE_STEP: f64 = 0.1;

pub fn self_dual(run: &mut Run) -> Ending {
    let mut point = start::least_squares(run)?;
    start::balance(run, &mut point);
    point.match_precision(run.form);
    let kappa = if run.form.degree() == 0 { 1.0 } else { point.complementarity() / run.form.degree() as f64 };
    let mut stepper = Stepper {
        newton: Linearization::new(run),
        kappa,
        along_tau: Iterate::zero(run.form),
        direction: Direction { ordinary: Iterate::zero(run.form), theta: 0.0, kappa: 0.0 },
    };
    loop {
        run.observe(&point)?;
        stepper.step(run, &mut point)?;
    }
}

struct Stepper {
    newton: Linearization,
    /// κ/τ
    kappa: f64,
    /// The part of the direction that goes with θ.
    along_tau: Iterate,
    direction: Direction,
}

/// A direction of the embedding, over τ. It changes the iterate by `ordinary` plus θ times itself.
struct Direction {
    ordinary: Iterate,
    theta: f64,
    kappa: f64,
}

impl Stepper {
    /// Mehrotra's predictor and corrector.
    fn step(&mut self, run: &mut Run, point: &mut Iterate) -> Result<(), End> {
        let mu = (run.measure.complementarity + self.kappa) / (run.form.degree() + 1) as f64;
        self.newton.move_to(run, point)?;
        ray::look_for_ray(run, point)?;
        self.newton.aim(run, Target::Scaled(-2.0), point, point);
        self.newton.find(run, point, WHOLE, &mut self.along_tau)?;

        self.newton.aim(run, Target::Scaled(-1.0), point, point);
        self.solve(run, point, WHOLE, -self.kappa)?;
        let affine = self.to_boundary(run, point).min(1.0);
        let sigma = (1.0 - affine).powi(3).clamp(CENTRING.0, CENTRING.1);

        let Direction { theta, kappa, .. } = self.direction;
        let trust = (affine / SHORT_AFFINE_STEP).min(1.0);
        self.newton.aim(run, Target::Path { mu: sigma * mu, trust, theta }, point, &self.direction.ordinary);
        self.solve(run, point, 1.0 - sigma, sigma * mu - self.kappa - trust * theta * kappa)?;

        self.newton.note_step(run, &self.direction.ordinary);
        let length = (TO_BOUNDARY * self.to_boundary(run, point)).min(1.0);
        let growth = 1.0 + length * self.direction.theta;
        step::advance(
            point,
            &self.direction.ordinary,
            Lengths { primal: length / growth, dual: length / growth },
            run.pool(),
        );
        self.kappa = (self.kappa + length * self.direction.kappa) / growth;
        run.watch.tau *= growth;
        Ok(())
    }

    /// The direction for the target that is set, with `for_kappa` that of τκ, which removes a `fraction`
    /// of the residuals. The equation of the gap gives θ.
    fn solve(&mut self, run: &mut Run, point: &Iterate, fraction: f64, for_kappa: f64) -> Result<(), Halt> {
        let direction = &mut self.direction;
        self.newton.find(run, point, fraction, &mut direction.ordinary)?;
        let products = run.measure.complementarity + self.kappa;
        let targets = self.newton.total_target(run, point) + for_kappa;
        let excess = fraction * products + targets + through_residuals(run, &direction.ordinary);
        // Once the gap is this small there is an optimum, and τ would follow only rounding.
        let is_noise = products < DATA_ERROR * (run.measure.objective - run.form.constant).abs();
        direction.theta = if is_noise { 0.0 } else { excess / (products - through_residuals(run, &self.along_tau)) };
        direction.kappa = for_kappa - direction.theta * self.kappa;
        step::advance(
            &mut direction.ordinary,
            &self.along_tau,
            Lengths { primal: direction.theta, dual: direction.theta },
            run.pool(),
        );
        Ok(())
    }

    /// The step at which τ, κ or one of the pairs reaches zero.
    fn to_boundary(&self, run: &Run, point: &Iterate) -> f64 {
        let Direction { ordinary, theta, kappa } = &self.direction;
        let Lengths { primal, dual } = self.newton.to_boundary(run, point, ordinary);
        1.0 / larger(1.0 / primal.min(dual) - theta, larger(0.0, -kappa / self.kappa))
    }
}

/// What a direction does to the gap by way of the residuals: r_dᵀΔx − r_pᵀΔy + r_uᵀΔw.
fn through_residuals(run: &Run, Iterate { x, y, z, .. }: &Iterate) -> f64 {
    let measure = &run.measure;
    dot(&measure.costs, x) - dot(&measure.rows, y) + dot(&measure.bounds, &z[run.form.columns()..])
}
