//! Newton directions of the primal-dual equations.
//!
//! For a target t on the complementary products, ZΔx + XΔz = t and WΔs + SΔw = t. With
//! Δs = r_u − Δx these leave the [Newton system](crate::newton) with H = X⁻¹Z + S⁻¹W. The sweeps here are those of the
//! orthant, to which the other [cones](super::cones) look like free columns; their entries are then written over.

use super::cones::ConeScaling;
use super::precision::Precision;
use super::regularization::{Regularization, convexify};
use super::target::Target;
use crate::cones::Side;
use crate::linalg::vector::{axpy, change_each, dot, largest_of, set_each};
use crate::linalg::{Halt, ThreadPool, Totals, blockwise};
use crate::newton::Accuracy;
use crate::prepare::Iterate;
use crate::run::{Measure, Run};

/// The fraction of the residuals that a direction removes: all, or none for a correction.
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
    /// The steps to the boundary, from what [`blocking`] gives for x and for z.
    pub fn blocked_at([primal, dual]: [f64; 2]) -> Self {
        Self { primal: 1.0 / primal, dual: 1.0 / dual }
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { primal: change(self.primal), dual: change(self.dual) }
    }
}

/// One over the step at which some value reaches zero, given the inverse of each.
#[inline(always)]
pub fn blocking(change: &[f64], inverse: &[f64]) -> f64 {
    largest_of(change, inverse, |change, inverse| -change * inverse)
}

/// One over the step at which some cone is left, or `least` if that is more. `change` has only the cones' entries.
pub fn cone_blocking(run: &Run, side: Side, values: &[f64], change: &[f64], least: f64) -> f64 {
    let values = &values[run.form.in_cones()];
    run.form.cones.sweep::<1, _>(
        run.pool(),
        [],
        least,
        #[inline(always)]
        |cone, span, [], peak| cone.blocking(side, &values[span.clone()], &change[span], peak),
    )
}

/// The primal-dual equations, linearized at one point.
pub struct Linearization {
    /// The target t, laid out as an iterate's x. Aim it before each direction.
    pub target: Vec<f64>,
    /// 1/x and 1/z over the pairs, and zero for the free columns.
    pub inverse_x: Vec<f64>,
    pub inverse_z: Vec<f64>,
    /// Those of a [weighted path](super::weights), or none.
    pub weights: Vec<f64>,
    cones: ConeScaling,
    h: Vec<f64>,
    f: Vec<f64>,
    g: Vec<f64>,
    regularization: Regularization,
    pub precision: Precision,
    step: Vec<f64>,
    accuracy: Accuracy,
    pub pool: ThreadPool,
}

impl Linearization {
    pub fn new(run: &Run) -> Self {
        let (m, n, all) = (run.form.rows(), run.form.columns(), run.form.pairs().end);
        Self {
            target: vec![0.0; all],
            inverse_x: vec![0.0; all],
            inverse_z: vec![0.0; all],
            weights: Vec::new(),
            cones: ConeScaling::new(&run.form.cones),
            h: vec![0.0; n],
            f: vec![0.0; n],
            g: vec![0.0; m],
            regularization: Regularization::new(run),
            precision: Precision::default(),
            step: vec![0.0; n + m],
            accuracy: Accuracy { primal: 0.0, dual: 0.0, scaled: 0.0 },
            pool: run.pool().clone(),
        }
    }

    /// Moves to the point that `run` observed last, and updates the Newton system.
    pub fn move_to(&mut self, run: &mut Run, point: &Iterate) -> Result<(), Halt> {
        let free = run.form.free;
        let (x, z) = (&point.x[free..], &point.z[free..]);
        let invert = blockwise!([x, z], |[inverse_x, inverse_z]| {
            set_each(inverse_x, |k| 1.0 / x[k]);
            set_each(inverse_z, |k| 1.0 / z[k]);
        });
        self.pool.fill([&mut self.inverse_x[free..], &mut self.inverse_z[free..]], invert);
        self.accuracy = run.accuracy(point);
        run.system.note_gap(run.measure.complementarity);
        self.precision.review(run)?;
        self.update(run, point)
    }

    /// H = X⁻¹Z + S⁻¹W + ρ
    fn update(&mut self, run: &mut Run, point: &Iterate) -> Result<(), Halt> {
        let (n, boxed) = (run.form.columns(), run.form.boxed());
        self.regularization.apply(run, point);
        let (rho, z, inverse_x) = (self.regularization.rho(), &point.z, &self.inverse_x);
        self.pool
            .fill([&mut self.h], blockwise!([rho, z, inverse_x], |[h]| set_each(h, |j| rho[j] + z[j] * inverse_x[j])));
        let (w, inverse_s) = (&z[n..], &inverse_x[n..]);
        self.pool.fill(
            [&mut self.h[boxed]],
            blockwise!([w, inverse_s], |[h]| change_each(h, |j, h| h + w[j] * inverse_s[j])),
        );
        convexify(run, &mut self.h);
        let in_cones = run.form.in_cones();
        let pair = [&point.x[in_cones.clone()], &z[in_cones.clone()]];
        self.cones.move_to(&run.form.cones, pair, &mut self.h[in_cones], &self.pool);
        run.system.set_blocks(&self.cones.blocks);
        run.update_system(&self.h)
    }

    /// Sets the target to t = μe − Xz, in a form without cones.
    pub fn aim_at(&mut self, mu: f64, Iterate { x, z, .. }: &Iterate) {
        self.pool.fill([&mut self.target], blockwise!([x, z], |[t]| set_each(t, |k| mu - x[k] * z[k])));
    }

    /// Sets the target, which may depend on a direction.
    pub fn aim(&mut self, run: &Run, target: Target, point: &Iterate, direction: &Iterate) {
        let vectors = [&point.x[..], &point.z, &direction.x, &direction.z];
        match target {
            Target::Scaled(multiple) => self.aim_pairs(vectors, |x, z, _, _| multiple * x * z),
            Target::Path { mu, trust, theta } => {
                self.aim_pairs(vectors, |x, z, dx, dz| mu - x * z - trust * (dx + theta * x) * (dz + theta * z))
            }
            Target::Range { own, trial, range } => self.aim_pairs(vectors, |x, z, dx, dz| {
                Target::toward(range, (own * x + trial.primal * dx) * (own * z + trial.dual * dz))
            }),
        }
        let in_cones = run.form.in_cones();
        let vectors = vectors.map(|vector| &vector[in_cones.clone()]);
        self.cones.aim(&run.form.cones, target, vectors, &mut self.target[in_cones], &self.pool);
    }

    fn aim_pairs(&mut self, [x, z, dx, dz]: [&[f64]; 4], target: impl Fn(f64, f64, f64, f64) -> f64 + Sync) {
        if !self.weights.is_empty() {
            let w = &self.weights;
            let weighted = blockwise!([x, z, dx, dz, w], |[t]| {
                set_each(t, |k| w[k] * target(x[k], z[k] / w[k], dx[k], dz[k] / w[k]))
            });
            return self.pool.fill([&mut self.target], weighted);
        }
        self.pool.fill(
            [&mut self.target],
            blockwise!([x, z, dx, dz], |[t]| set_each(t, |k| target(x[k], z[k], dx[k], dz[k]))),
        );
    }

    /// What the target does to xᵀz.
    pub fn total_target(&self, run: &Run, point: &Iterate) -> f64 {
        let in_cones = run.form.in_cones();
        self.target[run.form.pairs()].iter().sum::<f64>() + dot(&self.target[in_cones.clone()], &point.x[in_cones])
    }

    /// The affine direction as a predictor. No step is taken along it, so it may be rough.
    pub fn predictor(&mut self, run: &mut Run, point: &Iterate, direction: &mut Iterate) -> Result<Lengths, Halt> {
        let owed = self.accuracy;
        self.accuracy = Accuracy { primal: ROUGH * owed.primal, dual: ROUGH * owed.dual, ..owed };
        self.aim(run, Target::Scaled(-1.0), point, point);
        let found = self.direction(run, point, WHOLE, direction);
        self.accuracy = owed;
        found
    }

    /// Finds the direction for the target that is set, and returns its steps to the boundary.
    pub fn direction(
        &mut self,
        run: &mut Run,
        point: &Iterate,
        fraction: f64,
        direction: &mut Iterate,
    ) -> Result<Lengths, Halt> {
        let peaks = self.find(run, point, fraction, direction)?;
        if run.system.errors().is_empty() {
            return Ok(self.within_cones(run, point, direction, peaks));
        }
        Ok(self.to_boundary(run, point, direction))
    }

    /// The same for a direction that is only a part of a step. Returns the orthant's [`blocking`] before any errors
    /// were absorbed.
    pub fn find(
        &mut self,
        run: &mut Run,
        point: &Iterate,
        fraction: f64,
        direction: &mut Iterate,
    ) -> Result<[f64; 2], Halt> {
        self.set_sides(run, point, fraction);
        let solved = run.solve(&self.f, &self.g, self.accuracy, &mut self.step);
        if self.precision.rejects(run, solved)? {
            self.update(run, point)?;
            run.solve(&self.f, &self.g, self.accuracy, &mut self.step)?;
        }
        let peaks = self.expand(run, point, fraction, direction);
        self.absorb_errors(run, point, direction);
        Ok(peaks)
    }

    /// f = r_d − X⁻¹t + S⁻¹(t − W·r_u) and g = r_p, with this fraction of each residual.
    fn set_sides(&mut self, run: &Run, point: &Iterate, fraction: f64) {
        let Self { pool, target: t, inverse_x, f, g, .. } = self;
        let (Measure { rows: r_p, bounds: r_u, costs: r_d, .. }, n) = (&run.measure, f.len());
        pool.fill([g], blockwise!([r_p], |[g]| set_each(g, |i| fraction * r_p[i])));
        pool.fill([f], blockwise!([r_d, t, inverse_x], |[f]| set_each(f, |j| fraction * r_d[j] - t[j] * inverse_x[j])));
        let (t, w, inverse_s) = (&t[n..], &point.z[n..], &inverse_x[n..]);
        let add_upper = blockwise!([r_u, t, w, inverse_s], |[f]| {
            change_each(f, |j, f| f + (t[j] - fraction * w[j] * r_u[j]) * inverse_s[j])
        });
        pool.fill([&mut f[run.form.boxed()]], add_upper);
        axpy(-1.0, &self.target[run.form.in_cones()], &mut self.f[run.form.in_cones()]);
    }

    /// From Δx and Δy to Δs = r_u − Δx, Δz = X⁻¹(t − ZΔx) and likewise Δw. Returns the orthant's [`blocking`].
    fn expand(&self, run: &Run, point: &Iterate, fraction: f64, direction: &mut Iterate) -> [f64; 2] {
        let (n, nb, r_u) = (self.f.len(), run.form.upper.len(), &run.measure.bounds);
        let (t, z, inverse_x, inverse_z) = (&self.target, &point.z, &self.inverse_x, &self.inverse_z);
        self.pool.copy(&self.step[n..], &mut direction.y);
        let Totals { peaks, .. } = self.pool.sweep(
            t.len(),
            [&mut direction.x, &mut direction.z],
            #[inline(always)]
            |block, [dx, dz]| {
                let (columns, slacks) = (block.start.min(n)..block.end.min(n), block.start.max(n)..block.end.max(n));
                let (own, ds) = dx.split_at_mut(columns.len());
                own.copy_from_slice(&self.step[columns]);
                let (r_u, boxed) = (&r_u[slacks.start - n..][..ds.len()], &self.step[slacks.start - nb..][..ds.len()]);
                set_each(ds, |j| fraction * r_u[j] - boxed[j]);
                let (t, z, inverse_x) = (&t[block.clone()], &z[block.clone()], &inverse_x[block.clone()]);
                set_each(dz, |k| (t[k] - z[k] * dx[k]) * inverse_x[k]);
                Totals { sums: [], peaks: [blocking(dx, inverse_x), blocking(dz, &inverse_z[block])] }
            },
        );
        // The blocks of H are too ill-conditioned to multiply by, so the cones take Δz from their dual equations.
        let (first, a, dy) = (run.form.in_cones().start, &run.form.a, &direction.y);
        let (entries, r_d) = (a.start[run.form.free] - a.start[first], &run.measure.costs);
        self.pool.spread(entries, &mut direction.z[run.form.in_cones()], |offset, dz| {
            (first + offset..).zip(dz).for_each(|(j, dz)| *dz = fraction * r_d[j] - a.dot_column(j, dy));
        });
        peaks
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
    pub fn to_boundary(&self, run: &Run, point: &Iterate, direction: &Iterate) -> Lengths {
        let Iterate { x: dx, z: dz, .. } = direction;
        let Self { inverse_x, inverse_z, pool, .. } = self;
        let both = blockwise!([dx, dz, inverse_x, inverse_z], |[]| Totals {
            sums: [],
            peaks: [blocking(dx, inverse_x), blocking(dz, inverse_z)]
        });
        self.within_cones(run, point, direction, pool.total(dx.len(), both).peaks)
    }

    /// The same, given the orthant's [`blocking`].
    fn within_cones(&self, run: &Run, point: &Iterate, direction: &Iterate, [primal, dual]: [f64; 2]) -> Lengths {
        Lengths::blocked_at([
            cone_blocking(run, Side::Primal, &point.x, &direction.x[run.form.in_cones()], primal),
            cone_blocking(run, Side::Dual, &point.z, &direction.z[run.form.in_cones()], dual),
        ])
    }
}
