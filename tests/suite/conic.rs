//! Conic models whose answer is planted, and a check of an answer that shares no code with the solver.

use crate::draft::pick;
use crate::planted::{Random, to_sparse};
use crate::sweep::{Judged, Route};
use crate::verify::{dot, options, size};
use cerne::{Cone, Model, Sense, Solution, Status};

const INFINITY: f64 = f64::INFINITY;
const TOLERANCE: f64 = 1e-6;

pub type Choice = fn(&mut Random) -> Cone;

/// What holds some affine expressions.
#[derive(Clone, Copy, PartialEq)]
pub enum Set {
    Zero,
    Nonnegative,
    Rows(Cone),
    /// The expressions are plain columns.
    Columns(Cone),
}

pub struct Block {
    pub set: Set,
    pub rows: Vec<Vec<f64>>,
    pub constants: Vec<f64>,
}

/// minimize cᵀx + ½Σ squaresⱼxⱼ², with each block in its set
pub struct Conic {
    pub model: Model,
    pub blocks: Vec<Block>,
    pub costs: Vec<f64>,
    pub squares: Vec<f64>,
    pub status: Status,
    pub objective: f64,
    /// The size of the objective's terms.
    pub unit: f64,
}

/// Whether v is in the cone, or in its dual, after a step of `slack` toward the inside.
fn is_near(cone: Cone, is_dual: bool, v: &[f64], slack: f64) -> bool {
    let (first, second, norm) = (v[0] + slack, v.get(1).map_or(0.0, |v| v + slack), |v: &[f64]| dot(v, v).sqrt());
    match cone {
        Cone::SecondOrder => first >= norm(&v[1..]),
        Cone::Exponential if is_dual => {
            let third = v[2] - slack;
            first > 0.0 && third < 0.0 && first >= -third * (second / third - 1.0).exp()
        }
        _ if first.min(second) < 0.0 => false,
        Cone::Rotated => (2.0 * first * second).sqrt() >= norm(&v[2..]),
        Cone::Power(alpha) if is_dual => is_near(cone, false, &[first / alpha, second / (1.0 - alpha), v[2]], 0.0),
        Cone::Power(alpha) => first.powf(alpha) * second.powf(1.0 - alpha) >= v[2].abs(),
        _ => first >= second * ((v[2] - slack) / second).exp(),
    }
}

pub fn from_rows(rows: &[Vec<f64>], columns: usize) -> cerne::sprs::CsMat<f64> {
    to_sparse(rows.len(), columns, |i, j| rows[i][j])
}

fn normal(random: &mut Random) -> f64 {
    4.0 * random.unit() - 2.0
}

/// A point on the boundary of the cone, and the point of the dual cone that touches it there.
fn touching(random: &mut Random, cone: Cone, size: usize) -> (Vec<f64>, Vec<f64>) {
    let (a, b, tail): (_, _, Vec<f64>) =
        (0.2 + 2.0 * random.unit(), 0.2 + 2.0 * random.unit(), (2..size).map(|_| normal(random)).collect());
    let with_tail = |head: [f64; 2], sign: f64| head.into_iter().chain(tail.iter().map(|v| sign * v)).collect();
    let squares = dot(&tail, &tail);
    match cone {
        Cone::SecondOrder => {
            (with_tail([(a * a + squares).sqrt(), a], 1.0), with_tail([(a * a + squares).sqrt(), -a], -1.0))
        }
        Cone::Rotated => (with_tail([a, squares / (2.0 * a)], 1.0), with_tail([squares / (2.0 * a), a], -1.0)),
        Cone::Power(alpha) => {
            let mean = a.powf(alpha) * b.powf(1.0 - alpha);
            (vec![a, b, mean.copysign(tail[0])], vec![alpha * mean / a, (1.0 - alpha) * mean / b, -tail[0].signum()])
        }
        _ => (vec![a, b, b * (a / b).ln()], vec![b / a, (a / b).ln() - 1.0, -1.0]),
    }
}

/// A value and its dual: on the boundary, inside, at the apex, or at the apex with a zero dual.
fn complementary(random: &mut Random, set: Set, size: usize) -> (Vec<f64>, Vec<f64>) {
    let cone = match set {
        Set::Zero => return (vec![0.0], vec![normal(random)]),
        Set::Nonnegative => return pick(random, &[[1.0, 0.0], [0.0, 1.0]]).map(|on| vec![on * (0.1 + on)]).into(),
        Set::Rows(cone) | Set::Columns(cone) => cone,
    };
    let ((mut value, mut dual), zeros) = (touching(random, cone, size), vec![0.0; size]);
    let mut inward = |v: &mut Vec<f64>| {
        v[0] += 0.5 + random.unit();
        v[1] += if cone == Cone::Rotated { 0.5 } else { 0.0 };
        v.clone()
    };
    let (inside, dual_inside) = (inward(&mut value.clone()), inward(&mut dual.clone()));
    match random.below(8) {
        0 | 1 => dual = zeros.clone(),
        2 | 3 => return (zeros, dual_inside),
        4 => value = zeros.clone(),
        _ => {}
    }
    if dual == zeros { (inside, dual) } else { (value, dual) }
}

pub fn any_cone(random: &mut Random) -> Cone {
    let alpha = 0.05 + 0.9 * random.unit();
    pick(random, &[Cone::SecondOrder, Cone::Rotated, Cone::Exponential, Cone::Power(alpha)])
}

/// Blocks that a point x meets, with its duals. Columns that no cone has taken are free.
fn planted_blocks(random: &mut Random, cone: Choice) -> (Vec<Block>, Vec<f64>, Vec<Vec<f64>>) {
    let (mut x, mut planned): (Vec<f64>, _) = ((0..1 + random.below(12)).map(|_| normal(random)).collect(), Vec::new());
    for k in 0..1 + random.below(14) {
        let cone = cone(random);
        let set = pick(
            random,
            &[Set::Rows(cone), Set::Columns(cone), Set::Zero, Set::Nonnegative][..if k == 0 { 2 } else { 4 }],
        );
        let size =
            if matches!(cone, Cone::SecondOrder | Cone::Rotated) { pick(random, &[2, 3, 3, 4, 5, 6, 12]) } else { 3 };
        let (value, dual) = complementary(random, set, size);
        planned.push((set, x.len(), value.clone(), dual));
        x.extend(value.iter().filter(|_| matches!(set, Set::Columns(_))));
    }
    let (mut blocks, mut duals) = (Vec::new(), Vec::new());
    for (set, first, value, dual) in planned {
        let mut entry = |k: usize, j: usize| match set {
            Set::Columns(_) => f64::from(j == first + k),
            _ => f64::from(random.chance(0.15 + 2.0 / x.len() as f64)) * random.nonzero(4),
        };
        let rows: Vec<Vec<f64>> = (0..value.len()).map(|k| (0..x.len()).map(|j| entry(k, j)).collect()).collect();
        blocks.push(Block {
            set,
            constants: rows.iter().zip(value).map(|(row, value)| value - dot(row, &x)).collect(),
            rows,
        });
        duals.push(dual);
    }
    (blocks, x, duals)
}

/// Aᵀy, and the sums of the magnitudes of its terms.
fn combined<'a>(n: usize, parts: impl Iterator<Item = (&'a Block, &'a [f64])>) -> (Vec<f64>, Vec<f64>) {
    let (mut sums, mut terms) = (vec![0.0; n], vec![0.0; n]);
    for (row, y) in parts.flat_map(|(block, duals)| block.rows.iter().zip(duals)) {
        (0..n).for_each(|j| (sums[j], terms[j]) = (sums[j] + y * row[j], terms[j] + (y * row[j]).abs()));
    }
    (sums, terms)
}

impl Conic {
    /// Each block, each free column and the objective are scaled by up to 10 to the power `spread`, either way.
    pub fn planted(random: &mut Random, cone: Choice, status: Status, spread: i32) -> Self {
        let (mut blocks, x, duals) = planted_blocks(random, cone);
        let (n, is_quadratic) = (x.len(), random.chance(0.3));
        let (mut costs, _) = combined(n, blocks.iter().zip(duals.iter().map(Vec::as_slice)));
        let mut squares: Vec<f64> = (0..n).map(|_| f64::from(is_quadratic) * random.whole(0, 2)).collect();
        if status == Status::Infeasible {
            let least = dot(&costs, &x);
            blocks.push(Block {
                set: Set::Nonnegative,
                rows: vec![costs.iter().map(|c| -c).collect()],
                constants: vec![least - 0.1],
            });
        }
        (0..n).for_each(|j| costs[j] -= squares[j] * x[j]);
        let terms = (0..n).map(|j| (costs[j] + squares[j] * x[j] / 2.0) * x[j]);
        let (mut objective, mut unit) = (terms.clone().sum::<f64>(), 1.0 + terms.map(f64::abs).sum::<f64>());
        if status == Status::Unbounded {
            // A new column that only moves blocks toward the inside.
            for block in &mut blocks {
                let (inward, _) = complementary(random, block.set, block.rows.len());
                let has_rows = !matches!(block.set, Set::Columns(_));
                block.rows.iter_mut().zip(inward).for_each(|(row, entry)| row.push(f64::from(has_rows) * entry));
            }
            costs.push(-1.0);
            squares.push(0.0);
        }
        let mut factor = || 10f64.powi(random.whole(-spread, spread) as i32);
        let (of_objective, mut of_columns) = (factor(), Vec::from_iter(costs.iter().map(|_| factor())));
        for block in blocks.iter().filter(|block| matches!(block.set, Set::Columns(_))) {
            let shared = factor();
            block.columns().into_iter().for_each(|j| of_columns[j] = shared);
        }
        for block in blocks.iter_mut().filter(|block| !matches!(block.set, Set::Columns(_))) {
            let own = factor();
            block
                .rows
                .iter_mut()
                .for_each(|row| row.iter_mut().zip(&of_columns).for_each(|(entry, scale)| *entry *= own * scale));
            block.constants.iter_mut().for_each(|constant| *constant *= own);
        }
        for (j, scale) in of_columns.iter().enumerate() {
            (costs[j], squares[j]) = (costs[j] * scale * of_objective, squares[j] * scale * scale * of_objective);
        }
        (objective, unit) = (objective * of_objective, unit * of_objective);
        let mut conic = Self { model: Model::new(), blocks, costs, squares, status, objective, unit };
        conic.model = conic.build(if random.chance(0.3) { Sense::Maximize } else { Sense::Minimize });
        conic
    }

    pub fn build(&self, sense: Sense) -> Model {
        let (mut model, n, sign) = (Model::new(), self.costs.len(), if sense == Sense::Maximize { -1.0 } else { 1.0 });
        model
            .add_columns(
                &Vec::from_iter(self.costs.iter().map(|c| sign * c)),
                &vec![-INFINITY; n],
                &vec![INFINITY; n],
                None,
            )
            .unwrap();
        let q: Vec<Vec<f64>> =
            (0..n).map(|i| (0..n).map(|j| f64::from(i == j) * sign * self.squares[j]).collect()).collect();
        model.set_quadratic(from_rows(&q, n).view()).unwrap();
        model.set_sense(sense);
        for block @ Block { set, rows, constants } in &self.blocks {
            let (rows, side) = (from_rows(rows, n), -constants[0]);
            match *set {
                Set::Zero => model.add_rows(&[side], &[side], Some(rows.view())),
                Set::Nonnegative => model.add_rows(&[side], &[INFINITY], Some(rows.view())),
                Set::Rows(cone) => model.add_cones(cone, constants.len(), rows.view(), constants),
                Set::Columns(cone) => model.add_column_cones(cone, constants.len(), &block.columns()),
            }
            .unwrap();
        }
        model
    }

    /// Whether x meets the blocks; or with a `weight` of zero, whether it is a direction that they allow.
    fn holds(&self, x: &[f64], weight: f64) -> bool {
        self.blocks.iter().all(|Block { set, rows, constants }| {
            let values: Vec<f64> = rows.iter().zip(constants).map(|(row, b)| dot(row, x) + weight * b).collect();
            let terms = rows.iter().flatten().zip(x.iter().cycle()).map(|(a, x)| (a * x).abs()).sum::<f64>();
            let slack = TOLERANCE * (weight + terms) + f64::MIN_POSITIVE;
            match *set {
                Set::Zero => values[0].abs() <= slack,
                Set::Nonnegative => values[0] >= -slack,
                Set::Rows(cone) | Set::Columns(cone) => is_near(cone, false, &values, slack),
            }
        })
    }

    /// bᵀy, if y and gradient − Aᵀy are in the duals of their sets.
    fn dual_value(&self, y: &[f64], gradient: &[f64], least_slack: f64) -> Option<f64> {
        let (mut rest, mut parts) = (y, Vec::new());
        for block in self.blocks.iter().filter(|block| !matches!(block.set, Set::Columns(_))) {
            parts.push((block, rest.split_off(..block.rows.len())?));
        }
        let (sums, terms) = combined(gradient.len(), parts.iter().copied());
        let mut z: Vec<f64> = gradient.iter().zip(sums).map(|(g, sum)| g - sum).collect();
        let slack = |j: usize| least_slack + TOLERANCE * (gradient[j].abs() + terms[j]);
        let mut holds = parts.iter().all(|(block, y)| match block.set {
            Set::Rows(cone) => is_near(cone, true, y, least_slack + TOLERANCE * size(y)),
            set => set == Set::Zero || y[0] >= 0.0,
        });
        for block in &self.blocks {
            if let Set::Columns(cone) = block.set {
                let own: Vec<f64> = block.columns().into_iter().map(|j| std::mem::take(&mut z[j])).collect();
                holds &= is_near(cone, true, &own, block.columns().into_iter().map(slack).sum());
            }
        }
        (holds && (0..z.len()).all(|j| z[j].abs() <= slack(j)))
            .then(|| parts.iter().map(|(block, y)| dot(&block.constants, y)).sum())
    }

    pub fn proof(&self, solution: &Solution) -> Result<(), String> {
        let (x, sign) = (&solution.x, if self.model.sense() == Sense::Maximize { -1.0 } else { 1.0 });
        let is_proved = match (solution.status, &solution.dual_ray, &solution.primal_ray) {
            (status, ..) if status != self.status => return Err(format!("{status}, not {}", self.status)),
            (_, Some(y), _) => {
                self.dual_value(y, &vec![0.0; x.len()], f64::MIN_POSITIVE).is_some_and(|value| value < 0.0)
            }
            (_, _, Some(d)) => self.holds(x, 1.0) && self.holds(d, 0.0) && dot(&self.costs, d) < 0.0,
            _ => {
                let gradient: Vec<f64> = (0..x.len()).map(|j| self.costs[j] + self.squares[j] * x[j]).collect();
                let y: Vec<f64> = solution.row_duals.iter().map(|y| sign * y).collect();
                let gap = self.dual_value(&y, &gradient, TOLERANCE).map_or(INFINITY, |value| dot(&gradient, x) + value);
                let error = sign * solution.objective - self.objective;
                self.holds(x, 1.0) && gap.abs().max(error.abs()) <= TOLERANCE * self.unit
            }
        };
        if is_proved {
            Ok(())
        } else {
            Err(format!("{} is not proved, by {}", solution.status, solution.statistics.attempts))
        }
    }
}

impl Block {
    /// Of a block of plain columns.
    fn columns(&self) -> Vec<usize> {
        self.rows.iter().filter_map(|row| row.iter().position(|&entry| entry != 0.0)).collect()
    }
}

impl Judged for Conic {
    fn model(&self) -> &Model {
        &self.model
    }

    fn judge(&self, route: Route) -> Result<Option<bool>, String> {
        let solution = cerne::solve(&self.model, &options(route)).map_err(|error| error.to_string())?;
        if solution.status.is_answer() { self.proof(&solution).map(|()| Some(true)) } else { Ok(Some(false)) }
    }
}
