//! From a problem to its standard form: slacks, shifts, bound rows and units.

use super::StandardForm;
use crate::linalg::vector::max_abs;
use crate::linalg::{Csc, NONE};
use crate::model::Problem;
use crate::prepare::Presolved;
use crate::prepare::big_m::{BigM, at_rest};
use crate::prepare::scaling::{Scaling, typical_size};

/// What becomes of a column whose bounds are all large.
#[derive(Clone, Copy, PartialEq)]
pub enum LargeBounds {
    AsRows,
    /// A bound row is no arc. So in what must stay a network, the column is free, and only the check sees its bounds;
    Freed,
    /// or it is measured from one of them after all.
    Anchored,
    /// The same, and no bound or cost counts as a big-M number.
    Ordinary,
}

/// From a start of its own size, a penalty further above the other costs could end the run before those have been
/// heard.
const MODERATE_PENALTY: f64 = 1e5;

impl LargeBounds {
    /// Whether a run relies on big-M numbers not to matter.
    fn is_provisional(self, problem: &Problem, big_m: BigM) -> bool {
        match self {
            Self::Freed => big_m.bound.min(big_m.cost).is_finite(),
            Self::AsRows => big_m.cost.is_finite() && max_abs(&problem.cost) <= MODERATE_PENALTY * big_m.cost,
            _ => false,
        }
    }
}

/// Measuring a column from a bound puts terms into its rows and the objective, whose rounding stays in
/// the answer. None may be larger than this many typical values, whatever the other numbers are.
const LARGEST_TERM: f64 = 1e8;

/// A form's units serve while its largest numbers stay within this factor of those that set them.
const DRIFT: f64 = 100.0;
/// The size of the solution decides which bounds are large, and must stay nearer.
const TYPICAL_DRIFT: f64 = 10.0;

fn is_alike(now: f64, then: f64, drift: f64) -> bool {
    now <= drift * then && then <= drift * now
}

/// 0 for a free variable, 1 for one with a bound, 2 for one with two; `None` if it is fixed.
fn run_of((lower, upper): (f64, f64)) -> Option<usize> {
    (lower < upper).then(|| usize::from(lower.is_finite()) + usize::from(upper.is_finite()))
}

/// What a variable is measured from. The bound nearer zero loses the fewest digits.
fn anchor((lower, upper): (f64, f64)) -> f64 {
    let nearer = if upper.abs() < lower.abs() { upper } else { lower };
    if nearer.is_finite() { nearer } else { 0.0 }
}

/// −1 if it is measured down from its upper bound.
fn sign_of(bounds: (f64, f64)) -> f64 {
    if anchor(bounds) == bounds.1 { -1.0 } else { 1.0 }
}

/// The problem with these columns free, and a row of its own for the bounds of each that is bound_rows.
fn with_bound_rows(problem: &Problem, freed: &[u32], bound_rows: &[u32]) -> Problem {
    let entries: Vec<_> = (0..).zip(bound_rows).map(|(row, &j)| (row, j, 1.0)).collect();
    let mut with = problem.clone();
    bound_rows.iter().for_each(|&j| with.push_row(problem.bounds(j as usize)));
    with.a = problem.a.over(&Csc::from_triplets(bound_rows.len(), problem.columns(), &entries));
    for j in freed.iter().map(|&j| j as usize) {
        (with.lower[j], with.upper[j]) = (f64::NEG_INFINITY, f64::INFINITY);
    }
    with
}

impl StandardForm {
    /// The form to solve a problem in, with the presolve that it came from. `scaled` equilibrates it, and chooses its
    /// units. `typical` is the [size of a solution](crate::prepare::expected_size), at most one.
    pub fn new(
        problem: &Problem,
        presolved: Option<&Presolved>,
        scaled: bool,
        typical: f64,
        large_bounds: LargeBounds,
    ) -> Self {
        let mut scaling = if scaled { Scaling::of(problem) } else { Scaling::none(problem) };
        let mut rest = at_rest(problem);
        let big_m = if large_bounds == LargeBounds::Ordinary { BigM::NONE } else { BigM::of(problem, &rest, typical) };
        let is_large = |k: usize, rest: &[f64]| {
            let room = (rest[k] - problem.bounds(k).0).min(problem.bounds(k).1 - rest[k]);
            let per_unit = || {
                if k < problem.columns() {
                    max_abs(problem.a.values(k)).max(problem.cost[k].abs() + problem.q.diagonal(k) * room)
                } else {
                    0.0
                }
            };
            room.is_finite()
                && room > typical
                && (room > big_m.bound || room * per_unit().max(1.0) > LARGEST_TERM * typical)
        };
        let (n, all) = (problem.columns(), rest.len());
        let freed: Vec<u32> = (0..n as u32)
            .filter(|&j| {
                !matches!(large_bounds, LargeBounds::Anchored | LargeBounds::Ordinary) && is_large(j as usize, &rest)
            })
            .collect();
        let bound_rows = if large_bounds == LargeBounds::AsRows { freed.clone() } else { Vec::new() };
        for j in bound_rows.iter().map(|&j| j as usize) {
            scaling.rows.push(1.0 / scaling.columns[j]);
            rest.push(rest[j]);
        }
        let with = (!freed.is_empty()).then(|| with_bound_rows(problem, &freed, &bound_rows));
        let is_provisional = large_bounds.is_provisional(problem, big_m);
        let has_penalties = large_bounds == LargeBounds::AsRows && big_m.cost.is_finite();
        let scaled_form = Self::scaled_by(with.as_ref().unwrap_or(problem), scaling);
        let mut form = Self { bound_rows, big_m, typical, is_provisional, has_penalties, ..scaled_form };
        let shifted = presolved.iter().flat_map(|presolved| &presolved.shifted);
        shifted.enumerate().for_each(|(i, terms)| form.b_terms[i] += form.row_scale[i] * terms);
        for (j, k) in form.origin.iter().map(|&k| k as usize).enumerate() {
            if k >= all || (k >= n && is_large(k, &rest)) {
                form.large_bounds.push((j, (rest[k] - form.shift[k]) / form.column_scale[j]));
            }
        }
        if scaled {
            form.normalize();
        }
        form
    }

    /// The form as a textbook has it: not scaled, and with each column measured from a bound.
    pub fn plain(problem: &Problem) -> Self {
        Self::scaled_by(problem, Scaling::none(problem))
    }

    fn scaled_by(problem: &Problem, scaling: Scaling) -> Self {
        let (m, n) = (problem.rows(), problem.columns());
        let mut runs = [const { Vec::new() }; 3];
        for k in 0..n + m {
            if let Some(run) = run_of(problem.bounds(k)) {
                runs[run].push(k as u32);
            }
        }
        if problem.is_conic() {
            let is_in_cone = problem.cones.marks(n + m);
            runs[0].retain(|&k| !is_in_cone[k as usize]);
            runs[0].extend(&problem.cones.members);
        }
        let (free, boxed, origin) = (runs[0].len(), runs[2].len(), runs.concat());
        let scale_of = |&k: &u32| {
            let k = k as usize;
            sign_of(problem.bounds(k)) * if k < n { scaling.columns[k] } else { 1.0 / scaling.rows[k - n] }
        };
        let column_scale: Vec<f64> = origin.iter().map(scale_of).collect();
        let mut place = vec![NONE; n + m];
        (0u32..).zip(&origin).for_each(|(position, &k)| place[k as usize] = position);

        let mut a = Csc::with_capacity(m, problem.a.entries() + m);
        let columns = || origin.iter().map(|&k| k as usize).zip(&column_scale);
        for (k, &scale) in columns() {
            if k < n {
                a.push_scaled(&problem.a, k, |i, value| value * scaling.rows[i] * scale);
            } else {
                a.push(k - n, -scaling.rows[k - n] * scale);
            }
            a.end_column();
        }
        let q = Csc::square(origin.len(), problem.q.entries(), |q| {
            for (k, &scale) in columns() {
                let unfixed =
                    (k < n).then(|| problem.q.column(k)).into_iter().flatten().filter(|entry| place[entry.0] != NONE);
                let moved = unfixed.map(|(other, value)| (place[other] as usize, value));
                q.push_column(moved.map(|(j, value)| (j, value * scale * column_scale[j])));
            }
        });
        let mut form = Self {
            by_row: a.transposed(),
            a,
            q,
            b: vec![0.0; m],
            b_terms: vec![0.0; m],
            c: vec![0.0; origin.len()],
            upper: vec![0.0; boxed],
            free,
            cones: problem.cones.clone(),
            constant: 0.0,
            origin,
            shift: vec![0.0; n + m],
            column_scale,
            row_scale: scaling.rows,
            objective_scale: 1.0,
            bound_rows: Vec::new(),
            large_bounds: Vec::new(),
            big_m: BigM::NONE,
            typical: 1.0,
            is_provisional: false,
            has_penalties: false,
            low: None,
        };
        form.load(problem);
        form
    }

    /// Takes the problem's costs and bounds, in the units that the form has.
    fn load(&mut self, problem: &Problem) {
        let (n, boxed) = (problem.columns(), self.boxed());
        self.shift.iter_mut().enumerate().for_each(|(k, shift)| *shift = anchor(problem.bounds(k)));
        for (i, shifted) in problem.a.compensated_times(&self.shift[..n]).into_iter().enumerate() {
            self.b[i] = -self.row_scale[i] * shifted.minus(self.shift[n + i]);
            self.b_terms[i] = self.row_scale[i] * shifted.terms;
        }
        let q_shift = if problem.is_quadratic() { problem.q.compensated_times(&self.shift[..n]) } else { Vec::new() };
        for (j, k) in self.origin.iter().map(|&k| k as usize).enumerate() {
            if k < n {
                let gradient = q_shift.get(k).map_or(problem.cost[k], |product| product.minus(-problem.cost[k]));
                self.c[j] = self.column_scale[j] * gradient / self.objective_scale;
            }
            if boxed.contains(&j) {
                let (lower, upper) = problem.bounds(k);
                self.upper[j - boxed.start] = (upper - lower) / self.column_scale[j].abs();
            }
        }
        self.constant = problem.objective(&self.shift[..n]) / self.objective_scale;
    }

    /// This form for other costs and bounds. `None` if they need other columns, or other units.
    pub fn reloaded(&self, problem: &Problem, typical: f64) -> Option<Self> {
        let with = (!self.bound_rows.is_empty()).then(|| with_bound_rows(problem, &self.bound_rows, &self.bound_rows));
        let problem = with.as_ref().unwrap_or(problem);
        let keeps_its_place = |(j, &k): (usize, &u32)| {
            let (bounds, run) =
                (problem.bounds(k as usize), usize::from(j >= self.free) + usize::from(j >= self.boxed().start));
            run_of(bounds) == Some(run) && sign_of(bounds) * self.column_scale[j] > 0.0
        };
        let unfixed = (0..self.shift.len()).filter(|&k| run_of(problem.bounds(k)).is_some());
        if !(is_alike(typical, self.typical, TYPICAL_DRIFT)
            && unfixed.count() == self.columns()
            && self.origin.iter().enumerate().all(keeps_its_place))
        {
            return None;
        }
        let mut form = self.clone();
        form.load(problem);
        if !self.large_bounds.is_empty() {
            let rest = at_rest(problem);
            for (j, value) in &mut form.large_bounds {
                let k = self.origin[*j] as usize;
                let now = (rest[k] - form.shift[k]) / self.column_scale[*j];
                is_alike(now, std::mem::replace(value, now), DRIFT).then_some(())?;
            }
        }
        let sizes = |Self { b, b_terms, upper, c, q, .. }: &Self| {
            [max_abs(b).max(max_abs(b_terms)).max(max_abs(upper)), max_abs(c).max(max_abs(&q.value))]
        };
        sizes(&form).into_iter().zip(sizes(self)).all(|(now, then)| is_alike(now, then, DRIFT)).then_some(form)
    }

    /// Changes the units of x and of the objective so that typical entries of b and c are near one.
    /// The fixed thresholds of the methods assume that.
    fn normalize(&mut self) {
        // Bounds set the unit only where b is zero, or what rounding has left of zero.
        let b = self.ordinary_b();
        let widths = self.boxed().zip(&self.upper).filter(|&(j, &upper)| upper <= self.big_m(j).0);
        let widths: Vec<f64> = widths.map(|pair| *pair.1).collect();
        let (b_size, box_size) =
            (max_abs(&b), typical_size(&if widths.is_empty() { vec![self.typical] } else { widths }));
        let unit = if b_size > 1e-10 * box_size { typical_size(&b) } else { box_size };
        self.b
            .iter_mut()
            .chain(&mut self.b_terms)
            .chain(&mut self.upper)
            .chain(&mut self.row_scale)
            .for_each(|value| *value /= unit);
        self.large_bounds.iter_mut().for_each(|slack| slack.1 /= unit);
        self.c.iter_mut().chain(&mut self.column_scale).for_each(|value| *value *= unit);
        self.q.value.iter_mut().for_each(|value| *value *= unit * unit);
        let costs = (0..self.columns()).filter(|&j| self.c[j].abs() <= self.big_m(j).1).map(|j| self.c[j]);
        let diagonal = (0..self.columns()).filter(|&j| self.q.length(j) > 0).map(|j| self.q.diagonal(j));
        let scale = typical_size(&costs.chain(diagonal).collect::<Vec<_>>());
        self.objective_scale = scale;
        self.c.iter_mut().chain(&mut self.q.value).chain([&mut self.constant]).for_each(|value| *value /= scale);
    }
}
