//! Random models whose answer is known by construction.
//!
//! The data are small integers times powers of two, so the planted answer holds exactly in floating
//! point: no model is infeasible or unbounded merely through rounding.

use cerne::sprs::TriMat;
use cerne::{Model, Sense, Status};

const INFINITY: f64 = f64::INFINITY;

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1)
    }

    /// Uniform in [0, 1), by xorshift*.
    pub fn unit(&mut self) -> f64 {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        (self.0.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.unit() * bound as f64) as usize
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// A whole number from `least` to `most`.
    pub fn whole(&mut self, least: i32, most: i32) -> f64 {
        f64::from(least) + self.below((most - least + 1) as usize) as f64
    }

    pub fn nonzero(&mut self, most: i32) -> f64 {
        self.whole(1, most) * if self.chance(0.5) { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub status: Status,
    pub quadratic: bool,
    /// The most rows and columns.
    pub size: usize,
    /// Rows and columns are each scaled by up to 2 to this power, either way.
    pub spread: i32,
}

impl Recipe {
    pub const LP: Self = Self { status: Status::Optimal, quadratic: false, size: 25, spread: 0 };

    /// Every kind of model in turn. A spread of 7 gives entries across more than eight orders.
    pub fn mixed(seed: u64) -> Self {
        let status = [Status::Optimal, Status::Optimal, Status::Optimal, Status::Infeasible, Status::Unbounded]
            [seed as usize % 5];
        Self {
            status,
            quadratic: seed % 3 == 2,
            size: [6, 25, 25, 60][seed as usize % 4],
            spread: [0, 0, 2, 4, 7, 7, 7][seed as usize % 7],
        }
    }
}

pub struct Planted {
    pub model: Model,
    /// For an optimal model.
    pub objective: f64,
}

type Dense = Vec<Vec<f64>>;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn transpose_times(a: &Dense, y: &[f64], n: usize) -> Vec<f64> {
    (0..n).map(|j| a.iter().zip(y).map(|(row, y)| row[j] * y).sum()).collect()
}

/// Sparse, with some dependent rows, parallel columns and a dense column.
fn matrix(random: &mut Random, m: usize, n: usize) -> Dense {
    let density = (1.5 + 3.0 * random.unit()) / m.min(n) as f64;
    let mut a: Dense = (0..m)
        .map(|_| (0..n).map(|_| if random.chance(density) { random.nonzero(9) } else { 0.0 }).collect())
        .collect();
    if random.chance(0.2) {
        let j = random.below(n);
        a.iter_mut().for_each(|row| row[j] = random.nonzero(4));
    }
    for _ in 0..random.below(3) {
        let (from, to, ratio) = (random.below(n), random.below(n), random.nonzero(2));
        a.iter_mut().for_each(|row| row[to] = ratio * row[from]);
    }
    for _ in 0..random.below(4) {
        let (first, second, weights) = (random.below(m), random.below(m), [random.nonzero(2), random.whole(-1, 1)]);
        let combined = (0..n).map(|j| weights[0] * a[first][j] + weights[1] * a[second][j]).collect();
        a[random.below(m)] = combined;
    }
    a
}

/// Bounds around `value` that a multiplier of the given sign can rest on. With a zero multiplier
/// they may still touch it, which is degeneracy.
fn bounds_for(random: &mut Random, value: f64, multiplier: f64) -> (f64, f64) {
    let mut room = |active: bool| match random.below(5) {
        _ if active => 0.0,
        0 => 0.0,
        1 => random.whole(1, 20),
        _ => INFINITY,
    };
    (value - room(multiplier > 0.0), value + room(multiplier < 0.0))
}

pub fn plant(seed: u64, recipe: Recipe) -> Planted {
    let random = &mut Random::new(seed);
    let (m, n) = (1 + random.below(recipe.size), 2 + random.below(recipe.size));
    let mut sparse = |length: usize, share: f64| {
        (0..length).map(|_| if random.chance(share) { random.nonzero(9) } else { 0.0 }).collect::<Vec<f64>>()
    };
    let (x, mut y, mut z, mut ray) = (sparse(n, 0.7), sparse(m, 0.6), sparse(n, 0.4), sparse(n, 0.3));
    let mut a = matrix(random, m, n);
    let rank = if recipe.quadratic { 1 + random.below(n) } else { 0 };
    let mut root = if rank > 0 { matrix(random, rank, n) } else { Vec::new() };

    if recipe.status == Status::Infeasible {
        y[0] = 1.0;
        z = transpose_times(&a, &y, n).iter().map(|product| -product).collect();
    } else if recipe.status == Status::Unbounded {
        // The ray is to lie in the null space of Q and of about half the rows.
        ray[0] = 1.0;
        for row in root.iter_mut().chain(a.iter_mut().step_by(2)) {
            row[0] -= dot(row, &ray);
        }
    }
    let q: Dense =
        (0..n).map(|j| transpose_times(&root, &root.iter().map(|row| row[j]).collect::<Vec<_>>(), n)).collect();
    let mut columns: Vec<(f64, f64)> = (0..n).map(|j| bounds_for(random, x[j], z[j])).collect();
    let mut rows: Vec<(f64, f64)> = (0..m).map(|i| bounds_for(random, dot(&a[i], &x), y[i])).collect();
    let mut cost: Vec<f64> =
        transpose_times(&a, &y, n).iter().enumerate().map(|(j, aty)| aty + z[j] - dot(&q[j], &x)).collect();

    if recipe.status == Status::Infeasible {
        let push = random.whole(1, 5);
        rows[0] = (rows[0].0 + push, rows[0].1 + push);
        cost = (0..n).map(|_| random.whole(-9, 9)).collect();
    } else if recipe.status == Status::Unbounded {
        let changes = ray.iter().copied().chain(a.iter().map(|row| dot(row, &ray)));
        for (bounds, change) in columns.iter_mut().chain(&mut rows).zip(changes) {
            *bounds = (if change < 0.0 { -INFINITY } else { bounds.0 }, if change > 0.0 { INFINITY } else { bounds.1 });
        }
        cost[0] -= dot(&cost, &ray) + random.whole(1, 5);
    }

    let objective = dot(&cost, &x) + dot(&x, &transpose_times(&q, &x, n)) / 2.0;
    let sign = if random.chance(0.3) { -1.0 } else { 1.0 };
    let mut scales =
        |length: usize| (0..length).map(|_| random.whole(-recipe.spread, recipe.spread).exp2()).collect::<Vec<f64>>();
    let (r, c) = (scales(m), scales(n));
    let mut model = Model::new();
    (0..m).for_each(|i| model.add_rows(&[rows[i].0 * r[i]], &[rows[i].1 * r[i]], None).unwrap());
    (0..n).for_each(|j| {
        model.add_columns(&[sign * cost[j] * c[j]], &[columns[j].0 / c[j]], &[columns[j].1 / c[j]], None).unwrap()
    });
    model.set_matrix(to_sparse(m, n, |i, j| r[i] * a[i][j] * c[j]).view()).unwrap();
    model.set_quadratic(to_sparse(n, n, |i, j| sign * c[i] * q[i][j] * c[j]).view()).unwrap();
    model.set_sense(if sign > 0.0 { Sense::Minimize } else { Sense::Maximize });
    Planted { model, objective: sign * objective }
}

pub fn to_sparse(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> cerne::sprs::CsMat<f64> {
    let mut triplets = TriMat::new((rows, columns));
    for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
        if entry(i, j) != 0.0 {
            triplets.add_triplet(i, j, entry(i, j));
        }
    }
    triplets.to_csc()
}

/// Solves the planted models of these seeds, and checks each status, proof and objective.
#[track_caller]
pub fn solves_all(seeds: std::ops::Range<u64>, recipe: impl Fn(u64) -> Recipe, settings: &[(&str, &str)]) {
    for seed in seeds {
        let outcome = judge(seed, recipe(seed), settings);
        assert_eq!(outcome, Ok(true), "seed {seed}, {:?}, {settings:?}", recipe(seed));
    }
}

/// Whether the model was solved; an error if the answer is wrong.
pub fn judge(seed: u64, recipe: Recipe, settings: &[(&str, &str)]) -> Result<bool, String> {
    let Planted { model, objective } = plant(seed, recipe);
    let solution = cerne::solve(&model, &super::verify::options(settings)).map_err(|error| error.to_string())?;
    if !solution.status.is_answer() {
        return Ok(false);
    } else if solution.status != recipe.status {
        return Err(format!("the status is {}", solution.status));
    } else if recipe.status == Status::Optimal && !super::verify::close(solution.objective, objective) {
        return Err(format!("the objective is {}, not {objective}", solution.objective));
    } else if solution.column_basis.is_some() && recipe.status == Status::Optimal {
        super::verify::vertex(&model, &solution)?;
    }
    super::verify::proof(&model, &solution).map(|()| true)
}

/// A larger sparse LP with an interior: minimize cᵀx with Ax = b and x ≥ 0. Its factor fills in.
pub fn sparse_lp(seed: u64, rows: usize, per_column: usize) -> Model {
    let (random, columns) = (&mut Random::new(seed), 3 * rows);
    let (mut a, mut b) = (TriMat::new((rows, columns)), vec![0.0; rows]);
    for j in 0..columns {
        let x = 0.5 + random.unit();
        for k in 0..per_column {
            let (i, value) = (if k == 0 { j % rows } else { random.below(rows) }, random.nonzero(9) + random.unit());
            a.add_triplet(i, j, value);
            b[i] += value * x;
        }
    }
    let costs: Vec<f64> = (0..columns).map(|_| 1.0 + 9.0 * random.unit()).collect();
    let mut model = Model::new();
    model.add_rows(&b, &b, None).unwrap();
    model.add_columns(&costs, &vec![0.0; columns], &vec![INFINITY; columns], Some(a.to_csc().view())).unwrap();
    model
}
