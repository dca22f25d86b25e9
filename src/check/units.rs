//! The units of a model, which stand in for the terms of a test where those all vanish.
//!
//! They come from the data, so a model in tiny units is judged at its own scale. They are at most one, so no huge
//! number loosens a test.

use crate::linalg::rounding::{DATA_ERROR, POINT_ROUNDING};
use crate::linalg::vector::{change_each, larger, max_abs};
use crate::model::Problem;

/// Repairing a row by one of its columns may move the others by up to this many times its tolerance.
const LEVERAGE: f64 = 1e4;
/// The norm and the unit of an empty row. No method adds an error to such a row, so it gets only one tolerance, for the
/// rounding of its bounds.
const EMPTY_ROW: f64 = 0.1;
/// Tiny data sets no unit below this fraction of the columns that make up the objective. Beside those it may be noise.
const BESIDE_OBJECTIVE: f64 = 1e-1;
/// Data are taken to be computed from numbers as large as the model's, but in this range. Smaller ones may all be
/// noise, and larger ones are big-M numbers.
const ORDINARY: (f64, f64) = (1.0, 1e3);
/// Beside a solution of the size of the largest bound, a row's tolerance covers data below this fraction of it.
const NEGLIGIBLE: f64 = 1e-8;

/// How large a solution may be, going by the bounds and by the minimizers of the quadratic terms.
#[derive(Clone, Copy, PartialEq)]
pub struct Scale {
    /// A typical value of a column.
    pub x: f64,
    /// The least value. A few tiny demands among ordinary capacities can decide the whole solution.
    least_x: f64,
    /// That times a small cost.
    pub objective: f64,
}

pub struct Units {
    /// Without and with the data that lie beyond the twelfth digit of the bounds. Those may be noise, so a point passes
    /// by the coarse scale. But they may be meant, so the methods aim at the fine one.
    pub coarse: Scale,
    pub fine: Scale,
    /// The size below which a point might pass with zeros for the data, if there are such data.
    pub negligible: Option<f64>,
    /// A small cost.
    pub cost: f64,
    /// A typical bound of a row.
    side: f64,
    /// The largest bound of a column, or of a row over its norm; infinite if all are zero or noise.
    pub largest: f64,
    /// Σⱼ|aᵢⱼ|, or [`EMPTY_ROW`].
    pub row_norms: Vec<f64>,
    /// The unit of each row is below one if its entries are small beside the others in their columns.
    /// A row y ≥ 1 that misses by 1e-12 would open a big-M constraint with M = 1e12.
    pub rows: Vec<f64>,
}

/// The units that the rows of one point are judged in.
#[derive(Clone, Copy)]
pub struct PointUnits {
    /// The typical value of a column, or less if the point is smaller than the data suggest.
    pub x: f64,
    pub side: f64,
}

impl Units {
    pub fn of(problem: &Problem) -> Self {
        let Problem { a, q, cost, .. } = problem;
        let (mut row_norms, mut rows) = (vec![0.0; problem.rows()], vec![0.0; problem.rows()]);
        for j in 0..a.columns() {
            let per_largest = LEVERAGE / max_abs(a.values(j));
            for (i, entry) in a.column(j) {
                (row_norms[i], rows[i]) = (row_norms[i] + entry.abs(), larger(rows[i], entry.abs() * per_largest));
            }
        }

        let row_bounds = || problem.row_lower.iter().chain(&problem.row_upper).copied();
        let curved = 0..if problem.is_quadratic() { cost.len() } else { 0 };
        let mut lists = [
            Magnitudes::of(problem.lower.iter().chain(&problem.upper).copied()),
            Magnitudes::of(row_bounds().zip(row_norms.iter().chain(&row_norms)).map(|(side, norm)| side / norm)),
            Magnitudes::of(curved.map(|j| cost[j] / q.diagonal(j))),
        ];
        // The quotients of an empty row were not finite, and rightly had no say.
        for (norm, unit) in row_norms.iter_mut().zip(&mut rows) {
            (*norm, *unit) = if *norm > 0.0 { (*norm, unit.min(1.0)) } else { (EMPTY_ROW, EMPTY_ROW) };
        }
        let (largest, largest_minimizer) = (lists[0].largest.max(lists[1].largest), lists[2].largest);
        let noise = DATA_ERROR * largest.max(largest_minimizer).clamp(ORDINARY.0, ORDINARY.1);
        let (negligible, least) =
            (noise.max(NEGLIGIBLE * largest.min(1.0)), lists.each_ref().map(|list| list.least(0.0)));
        let least = least.into_iter().fold(1.0, f64::min);
        let mut typical_and_least = |zeros: [f64; 3]| {
            lists.iter_mut().zip(zeros).fold((1f64, 1f64), |(x, least_x), (list, zero)| {
                (x.min(list.quantile(zero, 2)), least_x.min(list.least(zero)))
            })
        };
        // Penalties can be most of the costs, so the median would not do.
        let small_cost = |x: f64| {
            let mut costs = Magnitudes::of((0..cost.len()).map(|j| larger(cost[j].abs(), q.diagonal(j) * x)));
            costs.quantile(DATA_ERROR * costs.largest.min(1.0), 10)
        };
        let (x, least_x) = typical_and_least([noise; 3]);
        let cost = small_cost(x);
        let scale = |(own_x, least_x): (f64, f64)| {
            let cost = if least_x < x && problem.is_quadratic() { small_cost(least_x) } else { cost };
            Scale { x: own_x.min(x), least_x, objective: least_x * cost }
        };
        let coarse = scale((x, least_x));
        let last_digits = [largest, largest, largest_minimizer].map(|largest| POINT_ROUNDING * largest.min(1.0));
        Self {
            coarse,
            fine: if least < noise { scale(typical_and_least(last_digits)) } else { coarse },
            negligible: (least < negligible).then_some(negligible),
            cost,
            side: Magnitudes::of(row_bounds()).quantile(noise, 2),
            largest: if largest >= noise { largest } else { f64::INFINITY },
            row_norms,
            rows,
        }
    }

    pub fn at(&self, scale: Scale, problem: &Problem, x: &[f64]) -> PointUnits {
        let in_objective = (0..x.len()).filter(|&j| !problem.is_costless(j)).map(|j| x[j].abs()).reduce(larger);
        // A point that has drifted beyond all bounds says nothing about them.
        let least = BESIDE_OBJECTIVE * in_objective.unwrap_or(0.0).min(self.largest).min(1.0);
        let size = in_objective.unwrap_or_else(|| max_abs(x));
        PointUnits { x: self.coarse.x.min(size.max(scale.least_x)).max(least), side: self.side.max(least) }
    }

    /// The problem with zeros for the negligible data.
    pub fn without_noise(&self, problem: &Problem) -> Problem {
        let (mut meant, negligible) = (problem.clone(), self.negligible.unwrap_or(0.0));
        let clear = |values: &mut [f64], unit: &dyn Fn(usize) -> f64| {
            change_each(values, |k, value| if value.abs() < negligible * unit(k) { 0.0 } else { value });
        };
        [&mut meant.lower, &mut meant.upper].into_iter().for_each(|bounds| clear(bounds, &|_| 1.0));
        [&mut meant.row_lower, &mut meant.row_upper].into_iter().for_each(|sides| clear(sides, &|i| self.row_norms[i]));
        clear(&mut meant.cost, &|j| problem.q.diagonal(j));
        meant
    }
}

/// The magnitudes of some values that are finite and not zero.
#[derive(Default)]
struct Magnitudes {
    count: usize,
    largest: f64,
    /// Those below one, in any order. No unit is larger.
    small: Vec<f64>,
}

impl Magnitudes {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut list = Self::default();
        values.map(f64::abs).filter(|&size| size > 0.0 && size < f64::INFINITY).for_each(|size| {
            (list.count, list.largest) = (list.count + 1, larger(list.largest, size));
            if size < 1.0 {
                list.small.push(size);
            }
        });
        list
    }

    /// At most one. Those below `zero` do not count.
    fn least(&self, zero: f64) -> f64 {
        self.small.iter().copied().filter(|&size| size >= zero).fold(1.0, f64::min)
    }

    /// The size that one in `parts` lie below, and at most one. Those below `zero` do not count.
    fn quantile(&mut self, zero: f64, parts: usize) -> f64 {
        let zeros = self.small.iter().filter(|&&size| size < zero).count();
        let place = zeros + (self.count - zeros) / parts;
        if place < self.small.len() { *self.small.select_nth_unstable_by(place, f64::total_cmp).1 } else { 1.0 }
    }
}
