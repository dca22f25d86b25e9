//! The cones' part of the primal-dual equations: Δz + HΔx = r, where each cone's block of H takes x to z.
//!
//! All vectors here are the cones' entries of an iterate.

use super::target::Target;
use crate::cones::nonsymmetric::Barrier;
use crate::cones::second_order::Scaling;
use crate::cones::{Cones, Family};
use crate::linalg::ThreadPool;
use crate::linalg::vector::{norm, scale};
use crate::newton::SMALL_BLOCK;
use std::array::from_fn;

pub struct ConeScaling {
    /// For each second-order cone: w and λ; η and det λ in the first two of its sizes; and k in its first balance.
    w: Vec<f64>,
    lambda: Vec<f64>,
    sizes: Vec<f64>,
    balances: Vec<f64>,
    /// The blocks of H, for the Newton system.
    pub blocks: Vec<f64>,
    scratch: Vec<f64>,
}

impl ConeScaling {
    pub fn new(cones: &Cones) -> Self {
        let [w, lambda, sizes, balances, scratch] = from_fn(|_| vec![0.0; cones.members.len()]);
        Self { w, lambda, sizes, balances, blocks: vec![0.0; SMALL_BLOCK * cones.members.len()], scratch }
    }

    /// Finds the blocks, and the diagonal that goes with them.
    pub fn move_to(&mut self, cones: &Cones, [x, z]: [&[f64]; 2], h: &mut [f64], pool: &ThreadPool) {
        let outs = [&mut self.blocks[..], &mut self.w, &mut self.lambda, &mut self.sizes, &mut self.balances, h];
        cones.fill::<SMALL_BLOCK, _>(
            pool,
            outs,
            #[inline(always)]
            |cone, span, [block, w, lambda, sizes, balances, h]| {
                let (x, z) = (&x[span.clone()], &z[span]);
                match cone.family() {
                    Family::Symmetric(cone) => {
                        let [eta, det_lambda, balance] = cone.scale(x, z, w, lambda);
                        (sizes[0], sizes[1], balances[0]) = (eta, det_lambda, balance);
                        symmetric_block(Scaling { cone, w, lambda, eta, det_lambda, balance }, block, h);
                    }
                    Family::Nonsymmetric(barrier) => {
                        for ((v, weight), (out, h)) in barrier.scaling(x, z).into_iter().zip(block.chunks_mut(3).zip(h))
                        {
                            let length = norm(&v);
                            out.copy_from_slice(&v.map(|entry| entry / length));
                            *h = 1.0 / (weight * length * length);
                        }
                    }
                }
            },
        );
    }

    /// Writes r for a target, at the point (x, z) and with the direction (Δx, Δz).
    pub fn aim(&mut self, cones: &Cones, target: Target, vectors: [&[f64]; 4], r: &mut [f64], pool: &ThreadPool) {
        let (Self { w, lambda, sizes, balances, scratch, .. }, [x, z, dx, dz]) = (self, vectors);
        cones.fill::<1, _>(
            pool,
            [r, scratch],
            #[inline(always)]
            |cone, span, [r, scratch]| {
                let own = [&x[span.clone()], &z[span.clone()], &dx[span.clone()], &dz[span.clone()]];
                match cone.family() {
                    Family::Symmetric(cone) => {
                        let (eta, det_lambda, balance) =
                            (sizes[span.start], sizes[span.start + 1], balances[span.start]);
                        let scaling =
                            Scaling { cone, w: &w[span.clone()], lambda: &lambda[span], eta, det_lambda, balance };
                        aim_symmetric(scaling, target, own, [r, scratch]);
                    }
                    Family::Nonsymmetric(barrier) => r.copy_from_slice(&aim_nonsymmetric(barrier, target, own)),
                }
            },
        );
    }
}

#[inline(always)]
fn symmetric_block(scaling: Scaling, block: &mut [f64], h: &mut [f64]) {
    let (size, usual) = (h.len(), 1.0 / (scaling.eta * scaling.eta));
    let (extremes, rest) = block.split_at_mut(2 * size);
    let (largest, least) = extremes.split_at_mut(size);
    let kappa = scaling.extremes(largest, least);
    h.fill(usual);
    if size <= SMALL_BLOCK {
        scaling.others(&mut rest[..size * (size - 2)]);
        (h[0], h[1]) = (usual / kappa, usual * kappa);
    } else {
        scale((1.0 - 1.0 / kappa).max(0.0).sqrt(), extremes);
        (rest[0], rest[1]) = (usual / kappa, usual * kappa);
        // q meets the balanced ξ, and the weights are those of the balanced columns.
        let square = scaling.balance * scaling.balance;
        (extremes[size], extremes[size + 1]) = (extremes[size] * square, extremes[size + 1] / square);
        (h[0], h[1]) = (usual * square, usual / square);
    }
}

#[inline(always)]
fn aim_symmetric(scaling: Scaling, target: Target, [x, z, dx, dz]: [&[f64]; 4], [r, scratch]: [&mut [f64]; 2]) {
    match target {
        Target::Scaled(multiple) => r.iter_mut().zip(z).for_each(|(r, z)| *r = multiple * z),
        Target::Path { mu, trust, theta } => {
            scaling.product(theta, [1.0; 2], [dx, dz], [r, scratch]);
            scaling.unscale(-trust, r);
            r.iter_mut().zip(z).for_each(|(r, z)| *r -= z);
            scaling.cone.add_inverse(mu, x, r);
        }
        Target::Range { own, trial, range } => {
            scaling.product(own, [trial.primal, trial.dual], [dx, dz], [r, scratch]);
            Scaling::map_eigenvalues(r, |product| Target::toward(range, product));
            scaling.unscale(1.0, r);
        }
    }
}

fn aim_nonsymmetric(barrier: Barrier, target: Target, [x, z, dx, dz]: [&[f64]; 4]) -> [f64; 3] {
    let moved = |own: f64, v: &[f64], length: f64, change: &[f64]| from_fn(|k| own * v[k] + length * change[k]);
    match target {
        Target::Scaled(multiple) => from_fn(|k| multiple * z[k]),
        Target::Path { mu, trust, theta } => {
            let at = barrier.at(x);
            let (shadow, term) =
                (at.shadow(), at.second_order_term(moved(theta, x, 1.0, dx), moved(theta, z, 1.0, dz)));
            from_fn(|k| mu * shadow[k] - z[k] - trust * term[k])
        }
        // Only the mean of its three products has a meaning off the central path.
        Target::Range { own, trial, range } => {
            let (x_then, z_then): ([f64; 3], _) = (moved(own, x, trial.primal, dx), moved(own, z, trial.dual, dz));
            let change = Target::toward(range, (0..3).map(|k| x_then[k] * z_then[k]).sum::<f64>() / 3.0);
            if change == 0.0 { [0.0; 3] } else { barrier.at(x).shadow().map(|entry| change * entry) }
        }
    }
}
