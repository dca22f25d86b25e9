//! Newton directions of the primal-dual equations.
//!
//! For a target t on the complementary products, ZΔx + XΔz = t and WΔs + SΔw = t. With
//! Δs = r_u − Δx these leave the [Newton system](crate::newton) with H = X⁻¹Z + S⁻¹W.

use super::Run;
use super::precision::Precision;
use super::regularization::Regularization;
use crate::linalg::Halt;
use crate::linalg::vector::largest_of;
use crate::newton::Accuracy;
use crate::prepare::Iterate;

/// The share of the residuals that a direction removes: all, or none for a correction.
pub const WHOLE: f64 = 1.0;
pub const NONE: f64 = 0.0;
/// A predictor may be off by this many times what a step may.
const ROUGH: f64 = 30.0;

/// Step lengths for the primal and the dual variables.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lengths {
    pub primal: f64,
    pub dual: f64,
}

impl Lengths {
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { primal: change(self.primal), dual: change(self.dual) }
    }
}

/// sum ← sum + a∘b
fn add_products(sum: &mut [f64], a: &[f64], b: &[f64]) {
    sum.iter_mut().zip(a).zip(b).for_each(|((sum, a), b)| *sum += a * b);
}

/// The primal-dual equations, linearized at one point.
pub struct Linearization {
    /// The target t, laid out as an iterate's x. Aim it before each direction.
    pub target: Vec<f64>,
    /// 1/x and 1/z over the pairs, and zero for the free columns.
    pub inverse_x: Vec<f64>,
    pub inverse_z: Vec<f64>,
    h: Vec<f64>,
    f: Vec<f64>,
    g: Vec<f64>,
    regularization: Regularization,
    pub precision: Precision,
    step: Vec<f64>,
    accuracy: Accuracy,
}

impl Linearization {
    pub fn new(run: &Run) -> Self {
        let (m, n, all) = (run.form.rows(), run.form.columns(), run.form.pairs().end);
        Self {
            target: vec![0.0; all],
            inverse_x: vec![0.0; all],
            inverse_z: vec![0.0; all],
            h: vec![0.0; n],
            f: vec![0.0; n],
            g: vec![0.0; m],
            regularization: Regularization::new(run),
            precision: Precision::default(),
            step: vec![0.0; n + m],
            accuracy: Accuracy { primal: 0.0, dual: 0.0, scaled: 0.0 },
        }
    }

    /// Moves to the point that `run` observed last, and updates the Newton system.
    pub fn move_to(&mut self, run: &mut Run, point: &Iterate) -> Result<(), Halt> {
        let pairs = run.form.pairs();
        for (inverse, values) in [(&mut self.inverse_x, &point.x), (&mut self.inverse_z, &point.z)] {
            inverse[pairs.clone()]
                .iter_mut()
                .zip(&values[pairs.clone()])
                .for_each(|(inverse, value)| *inverse = 1.0 / value);
        }
        self.accuracy = run.accuracy(point);
        run.system.note_gap(run.measure.complementarity);
        self.precision.review(run)?;
        self.update(run, point)
    }

    /// H = X⁻¹Z + S⁻¹W + ρ
    fn update(&mut self, run: &mut Run, point: &Iterate) -> Result<(), Halt> {
        let (n, boxed) = (run.form.columns(), run.form.boxed());
        self.regularization.apply(run, point, &mut self.h);
        add_products(&mut self.h, &point.z, &self.inverse_x);
        add_products(&mut self.h[boxed], &point.z[n..], &self.inverse_x[n..]);
        run.update_system(&self.h)
    }

    /// Sets the target to t = μe − Xz.
    pub fn aim_at(&mut self, mu: f64, point: &Iterate) {
        self.target.iter_mut().zip(&point.x).zip(&point.z).for_each(|((t, x), z)| *t = mu - x * z);
    }

    /// Sets the target from each pair's (x, z, Δx, Δz).
    pub fn aim(&mut self, point: &Iterate, direction: &Iterate, target: impl Fn(f64, f64, f64, f64) -> f64) {
        let (values, changes) = (point.x.iter().zip(&point.z), direction.x.iter().zip(&direction.z));
        self.target
            .iter_mut()
            .zip(values.zip(changes))
            .for_each(|(t, ((&x, &z), (&dx, &dz)))| *t = target(x, z, dx, dz));
    }

    /// The affine direction as a predictor. No step is taken along it, so it may be rough.
    pub fn predictor(&mut self, run: &mut Run, point: &Iterate, direction: &mut Iterate) -> Result<(), Halt> {
        let owed = self.accuracy;
        self.accuracy = Accuracy { primal: ROUGH * owed.primal, dual: ROUGH * owed.dual, ..owed };
        self.aim_at(0.0, point);
        let found = self.direction(run, point, WHOLE, direction);
        self.accuracy = owed;
        found
    }

    pub fn direction(
        &mut self,
        run: &mut Run,
        point: &Iterate,
        share: f64,
        direction: &mut Iterate,
    ) -> Result<(), Halt> {
        let (n, boxed) = (run.form.columns(), run.form.boxed());
        let (measure, w) = (&run.measure, &point.z[n..]);
        for (((f, cost), t), inverse) in self.f.iter_mut().zip(&measure.costs).zip(&self.target).zip(&self.inverse_x) {
            *f = share * cost - t * inverse;
        }
        let upper_pairs = self.target[n..].iter().zip(&self.inverse_x[n..]).zip(w);
        for ((f, bound), ((t, inverse), w)) in self.f[boxed.clone()].iter_mut().zip(&measure.bounds).zip(upper_pairs) {
            *f += (t - share * w * bound) * inverse;
        }

        self.g.iter_mut().zip(&measure.rows).for_each(|(g, residual)| *g = share * residual);

        let solved = run.solve(&self.f, &self.g, self.accuracy, &mut self.step);
        if self.precision.rejects(run, solved)? {
            self.update(run, point)?;
            run.solve(&self.f, &self.g, self.accuracy, &mut self.step)?;
        }

        let (dx, ds) = direction.x.split_at_mut(n);
        dx.copy_from_slice(&self.step[..n]);
        direction.y.copy_from_slice(&self.step[n..]);
        ds.iter_mut().zip(&run.measure.bounds).zip(&dx[boxed]).for_each(|((ds, bound), dx)| *ds = share * bound - dx);
        let pairs = self.target.iter().zip(&self.inverse_x).zip(&point.z);
        for ((dz, dx), ((t, inverse), z)) in direction.z.iter_mut().zip(&direction.x).zip(pairs) {
            *dz = (t - z * dx) * inverse;
        }
        self.absorb_errors(run, point, direction);
        Ok(())
    }

    /// Moves the errors of an inexact solve from the dual equations into z or w, whichever belongs
    /// to the nearer bound, as far as that can bear them. The step then keeps dual feasibility.
    fn absorb_errors(&self, run: &Run, point: &Iterate, direction: &mut Iterate) {
        let ratio = |k: usize| point.z[k] * self.inverse_x[k];
        for &(j, error) in run.system.errors() {
            let (lower, upper) = (j as usize, j as usize + run.form.upper.len());
            let (k, sign) = if run.form.boxed().contains(&lower) && ratio(upper) > ratio(lower) {
                (upper, -1.0)
            } else {
                (lower, 1.0)
            };
            let bearable = 2.0 * self.accuracy.scaled * ratio(k).sqrt();
            direction.z[k] += sign * crate::model::clamp(error, -bearable, bearable);
        }
    }

    /// Hears of the direction that is taken.
    pub fn note_step(&mut self, run: &Run, direction: &Iterate) {
        self.regularization.follow(run, direction, self.accuracy);
    }

    /// The steps to the boundary, which may be infinite.
    pub fn to_boundary(&self, direction: &Iterate) -> Lengths {
        let length =
            |change: &[f64], inverse: &[f64]| 1.0 / largest_of(change, inverse, |change, inverse| -change * inverse);
        Lengths { primal: length(&direction.x, &self.inverse_x), dual: length(&direction.z, &self.inverse_z) }
    }
}
