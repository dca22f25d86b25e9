//! The steps and their restarts. With τ = η/ω and σ = ηω, the k-th step after a restart at (x₀, y₀) is
//!
//! ```text
//! x⁺ = clip(x − τ(c − Aᵀy))
//! t  = A(2x⁺ − x) − y/σ,    y⁺ = σ(clip(t) − t)
//! (x, y) ← k/(k+1) · (2(x⁺, y⁺) − (x, y)) + 1/(k+1) · (x₀, y₀)
//! ```
//!
//! where clip takes a value to the nearest within the bounds of its column or its row.

use super::errors::{Errors, suggests_dual_ray, suggests_primal_ray};
use super::scaled::{Scaled, Side};
use super::sliced::{LANES, Lanes};
use crate::linalg::memory::Claim;
use crate::linalg::vector::{axpy, dot, larger, vectorised};
use crate::linalg::{Control, Halt, ThreadPool, cost};
use crate::model::{Point, Problem};
use std::array::from_fn as lanes;
use std::ops::Range;

/// The steps between two looks at the point.
pub const ROUND: usize = 40;
/// The scaling has made ‖A‖ at most one.
const ETA: f64 = 0.99;
/// A restart is due when the step's length has fallen to the first of these fractions of its first; or to the
/// second and is rising; or when the steps since the last are the third of all.
const RESTART: (f64, f64, f64) = (0.2, 0.8, 0.2);
/// At a restart ω goes this fraction of the way to its aim, by their logarithms, and by this factor at most.
const REBALANCE: (f64, f64) = (0.7, 4.0);
/// A relative gap that is this wide after this many steps comes from duals that run off.
const RUNAWAY_GAP: f64 = 1e3;
const LONG_RUN: usize = 10_000;
/// The slices whose products are formed before any is used.
const BATCH: usize = 64;
/// Stored entries from which the threads share a step.
const SHARED: usize = 40_000;

/// What one side has of the iterate. The first three can be multiplied by the other side's rows or columns.
struct Half {
    /// x or y; x⁺ or y⁺ at the last look; and 2x⁺ − x, or y⁺ − y at the last look.
    now: Vec<Lanes>,
    seen: Vec<Lanes>,
    spare: Vec<Lanes>,
    anchor: Vec<Lanes>,
    /// This side's rows or columns times the other side's `seen`.
    products: Vec<Lanes>,
    runs: Vec<Range<usize>>,
}

/// The rows or columns of a few slices, from `first` on.
struct Batch<'a> {
    first: usize,
    products: &'a [Lanes],
    lower: &'a [Lanes],
    upper: &'a [Lanes],
    anchor: &'a [Lanes],
    now: &'a mut [Lanes],
    seen: &'a mut [Lanes],
    spare: &'a mut [Lanes],
}

impl Half {
    fn new(side: &Side, start: Option<&[f64]>, threads: usize) -> Self {
        let (now, slices) = (side.adopt(start), side.vectors.slices());
        Self {
            seen: now.clone(),
            spare: side.adopt(None),
            anchor: now[..slices].to_vec(),
            products: vec![[0.0; LANES]; slices],
            runs: side.vectors.runs(threads, 3),
            now,
        }
    }

    /// Multiplies `other` by the side's rows or columns, a batch at a time, and hands each batch to `update` while it
    /// is in the cache. Each thread has a run of its own.
    #[inline(always)]
    fn sweep(&mut self, side: &Side, other: &[Lanes], pool: &ThreadPool, update: impl Fn(Batch) + Sync) {
        let (mut rest, anchor) = ([&mut self.now[..], &mut self.seen[..], &mut self.spare[..]], &self.anchor);
        let pieces = self
            .runs
            .iter()
            .map(|run| (run.clone(), rest.each_mut().map(|rest| rest.split_off_mut(..run.len()).unwrap_or_default())));
        pool.in_turn(self.runs.len() > 1, pieces, |(run, [now, seen, spare])| {
            vectorised(
                #[inline(always)]
                || {
                    let mut products = [[0.0; LANES]; BATCH];
                    for first in run.clone().step_by(BATCH) {
                        let slices = first..run.end.min(first + BATCH);
                        let own = first - run.start..slices.end - run.start;
                        side.vectors.products(first, other, &mut products[..own.len()]);
                        update(Batch {
                            first,
                            products: &products[..own.len()],
                            lower: &side.lower[slices.clone()],
                            upper: &side.upper[slices.clone()],
                            anchor: &anchor[slices],
                            now: &mut now[own.clone()],
                            seen: &mut seen[own.clone()],
                            spare: &mut spare[own],
                        });
                    }
                },
            )
        });
    }

    /// ‖seen − anchor‖
    fn travel(&self) -> f64 {
        let pairs = self.anchor.as_flattened().iter().zip(self.seen.as_flattened());
        pairs.map(|(from, to)| (to - from) * (to - from)).sum::<f64>().sqrt()
    }

    fn restart(&mut self) {
        let slices = self.anchor.len();
        self.anchor.copy_from_slice(&self.seen[..slices]);
        self.now[..slices].copy_from_slice(&self.anchor);
    }
}

#[inline(always)]
fn clip(value: f64, lower: f64, upper: f64) -> f64 {
    let raised = larger(value, lower);
    if upper < raised { upper } else { raised }
}

/// 2·next − now, and that pulled toward the anchor.
#[inline(always)]
fn reflect(now: Lanes, next: Lanes, anchor: Lanes, pull: f64) -> (Lanes, Lanes) {
    let reflected: Lanes = lanes(|k| 2.0 * next[k] - now[k]);
    (reflected, lanes(|k| reflected[k] + pull * (anchor[k] - reflected[k])))
}

pub struct Steps {
    lp: Scaled,
    x: Half,
    y: Half,
    omega: f64,
    /// Steps in all, and since the last restart.
    pub taken: usize,
    since: usize,
    /// The length of the first step after that restart, and of the last one looked at.
    first_length: f64,
    last_length: f64,
    /// Of the point looked at last.
    pub errors: Errors,
    _claim: Claim,
}

impl Steps {
    pub fn new(problem: &Problem, start: Option<&Point>, control: &Control) -> Result<Self, Halt> {
        let claim = control.memory.claim(Self::bytes(problem), "the first-order method")?;
        let lp = Scaled::new(problem);
        control.check()?;
        let is_shared = lp.columns.vectors.stored() + lp.rows.vectors.stored() >= SHARED;
        let threads = if is_shared { control.pool.start().map(|()| control.pool.size())? } else { 1 };
        let origin = problem.origin().x;
        Ok(Self {
            x: Half::new(&lp.columns, Some(start.map_or(&origin, |start| &start.x)), threads),
            y: Half::new(&lp.rows, start.map(|start| &start.y[..]), threads),
            omega: 1.0,
            taken: 0,
            since: 0,
            first_length: 0.0,
            last_length: f64::INFINITY,
            errors: Errors::default(),
            lp,
            _claim: claim,
        })
    }

    /// Of one step, in dense flops. An entry of a matrix that outgrows the caches costs twice as much.
    pub fn cost(problem: &Problem) -> f64 {
        cost::of_step(problem.a.entries() as f64, (problem.rows() + problem.columns()) as f64)
    }

    /// A by column and by row, and for a moment once more; and some fifteen numbers for each row or column.
    fn bytes(problem: &Problem) -> usize {
        3 * problem.a.bytes() + 120 * (problem.rows() + problem.columns())
    }

    /// Takes `count` steps, looks at the point, and restarts from it if that is due.
    pub fn advance(&mut self, count: usize, pool: &ThreadPool) {
        for left in (0..count).rev() {
            if self.since == 0 {
                self.step::<true>(pool);
                (self.first_length, self.last_length) = (self.length(), f64::INFINITY);
            } else if left == 0 {
                self.step::<true>(pool);
            } else {
                self.step::<false>(pool);
            }
        }
        let length = self.length();
        self.lp.rows.vectors.multiply(&self.x.seen, &mut self.y.products);
        self.lp.columns.vectors.multiply(&self.y.seen, &mut self.x.products);
        self.errors = Errors::of(&self.lp, &self.x.seen, &self.y.seen, &self.y.products, &self.x.products);
        let is_rising = length > std::mem::replace(&mut self.last_length, length);
        if length <= self.first_length * if is_rising { RESTART.1 } else { RESTART.0 }
            || self.since as f64 >= RESTART.2 * self.taken as f64
        {
            self.restart();
        }
    }

    /// With `KEEP`, it leaves x⁺, y⁺ and y⁺ − y behind.
    fn step<const KEEP: bool>(&mut self, pool: &ThreadPool) {
        (self.taken, self.since) = (self.taken + 1, self.since + 1);
        let (tau, sigma, pull) = (ETA / self.omega, ETA * self.omega, 1.0 / (self.since + 1) as f64);
        let (Scaled { columns, rows, cost, .. }, per_sigma) = (&self.lp, 1.0 / sigma);
        self.x.sweep(
            columns,
            &self.y.now,
            pool,
            #[inline(always)]
            move |Batch { first, products, lower, upper, anchor, now, seen, spare: reflected }| {
                for s in 0..now.len() {
                    let (x, c, aty, lower, upper) = (now[s], cost[first + s], products[s], lower[s], upper[s]);
                    let next: Lanes = lanes(|j| clip(x[j] - tau * (c[j] - aty[j]), lower[j], upper[j]));
                    (reflected[s], now[s]) = reflect(x, next, anchor[s], pull);
                    if KEEP {
                        seen[s] = next;
                    }
                }
            },
        );
        self.y.sweep(
            rows,
            &self.x.spare,
            pool,
            #[inline(always)]
            move |Batch { products, lower, upper, anchor, now, seen, spare: change, .. }| {
                for s in 0..now.len() {
                    let (y, ax, lower, upper) = (now[s], products[s], lower[s], upper[s]);
                    let t: Lanes = lanes(|i| ax[i] - y[i] * per_sigma);
                    let next: Lanes = lanes(|i| sigma * (clip(t[i], lower[i], upper[i]) - t[i]));
                    now[s] = reflect(y, next, anchor[s], pull).1;
                    if KEEP {
                        (seen[s], change[s]) = (next, lanes(|i| next[i] - y[i]));
                    }
                }
            },
        );
    }

    /// The length of a step that was kept, in the method's own norm: ω‖Δx‖² + ‖Δy‖²/ω + 2ηΔyᵀAΔx under the root.
    fn length(&mut self) -> f64 {
        self.lp.columns.vectors.multiply(&self.y.spare, &mut self.x.products);
        let (mut of_x, mut across) = (0.0, 0.0);
        let changes = self
            .x
            .spare
            .as_flattened()
            .iter()
            .zip(self.x.seen.as_flattened())
            .map(|(reflected, next)| reflected - next);
        for (dx, product) in changes.zip(self.x.products.as_flattened()) {
            (of_x, across) = (of_x + dx * dx, across + dx * product);
        }
        let dy = self.y.spare.as_flattened();
        let squares = self.omega * of_x + dot(dy, dy) / self.omega;
        (squares + 2.0 * ETA * across).max(0.0).sqrt()
    }

    /// ω moves toward the ratio of the distances that y and x have gone.
    fn restart(&mut self) {
        let (of_x, of_y) = (self.x.travel(), self.y.travel());
        if of_x > 1e-16 && of_y > 1e-16 && of_x.max(of_y) < 1e12 {
            self.omega *= (of_y / of_x / self.omega).powf(REBALANCE.0).clamp(1.0 / REBALANCE.1, REBALANCE.1);
        }
        self.x.restart();
        self.y.restart();
        self.since = 0;
    }

    /// The point looked at last. Its z is left empty.
    pub fn point(&self) -> Point {
        Point { x: self.lp.columns.recover(&self.x.seen), y: self.lp.rows.recover(&self.y.seen), z: Vec::new() }
    }

    /// Whether the last step points along a ray, or the duals have run off. That only raises the question.
    pub fn suggests_ray(&mut self) -> bool {
        self.lp.columns.vectors.multiply(&self.y.spare, &mut self.x.products);
        axpy(-1.0, self.x.seen.as_flattened(), self.x.spare.as_flattened_mut());
        self.lp.rows.vectors.multiply(&self.x.spare, &mut self.y.products);
        (self.taken >= LONG_RUN && self.errors.gap > RUNAWAY_GAP)
            || suggests_dual_ray(&self.lp, &self.y.spare, &self.x.products)
            || suggests_primal_ray(&self.lp, &self.x.spare, &self.y.products)
    }
}
