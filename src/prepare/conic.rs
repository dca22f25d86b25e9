//! From a model's cones and quadratic rows to a [`Problem`], whose cones are over free columns that Q does not touch.
//!
//! A cone's row gains a slack column, and becomes an equation. A column that cannot be a member as it is gains a copy.
//! A second-order cone (p + q, p − q, …) becomes the rotated one that it stands for. A quadratic row gains an
//! [`Epigraph`]. The model's own rows and columns come first, and keep their duals.

use super::convexity::{Curvature, curvature, square_root};
use crate::check::Epigraph;
use crate::cones::{Cone, Cones, Side};
use crate::linalg::vector::power_of_two;
use crate::linalg::{Control, Csc, Halt};
use crate::model::validate::Triplets;
use crate::model::{Error, Model, Point, Problem, Quadratic, Solution};

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

#[derive(Default)]
pub struct ConicForm {
    pub problem: Problem,
    pub epigraphs: Vec<Epigraph>,
    /// The quadratic row with the largest σ, as a variable of the model, and that σ.
    pub least_convex: Option<(usize, f64)>,
    /// The variable of the model that each new column, and each new row, is for.
    column_owners: Vec<usize>,
    row_owners: Vec<usize>,
    /// Each row that copies a column, with that column.
    copies: Vec<(usize, usize)>,
    /// The first row of each cone that has been rotated.
    rotated: Vec<usize>,
    /// The entries that the new rows have in the model's columns, until they go in.
    entries: Triplets,
    shape: (usize, usize),
}

pub enum Refusal {
    Error(Error),
    Halt(Halt),
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

impl ConicForm {
    /// Of the model as a minimization, with its cones only.
    pub fn with_cones(model: &Model, problem: Problem) -> Self {
        let (m, n) = (problem.rows(), problem.columns());
        let (mut form, mut is_member) = (Self { problem, shape: (m, n), ..Self::default() }, vec![false; n]);
        for (cone, columns) in model.nonlinear.column_cones.iter() {
            let member = |(place, &j): (usize, &u32)| {
                let (j, problem) = (j as usize, &mut form.problem);
                let implied = if cone.is_nonnegative(Side::Primal, place) { 0.0 } else { f64::NEG_INFINITY };
                let is_free = problem.lower[j] <= implied && problem.upper[j].is_infinite();
                if is_free && problem.q.length(j) == 0 && !std::mem::replace(&mut is_member[j], true) {
                    problem.lower[j] = f64::NEG_INFINITY;
                    return j as u32;
                }
                let row = form.push_equation(j, 0.0, [(j, 1.0)]);
                form.copies.push((row, j));
                form.push_slack(j, row, -1.0)
            };
            let members = columns.iter().enumerate().map(member).collect();
            form.push_cone(cone, members);
        }
        let is_rotated = form.rotate(&model.nonlinear.row_cones);
        for (cone, rows) in model.nonlinear.row_cones.iter() {
            let cone = if is_rotated[rows[0] as usize] { Cone::Rotated } else { cone };
            let member = |i: usize| {
                form.problem.row_upper[i] = form.problem.row_lower[i];
                form.push_slack(n + i, i, -1.0)
            };
            let members = rows.iter().map(|&i| i as usize).map(member).collect();
            form.push_cone(cone, members);
        }
        form.take_entries();
        form
    }

    /// Modelling tools write pq ≥ ‖r‖² as the second-order cone (p + q, p − q, 2r), which loses the digits of the
    /// smaller of p and q. Where the first two rows u and v of a cone differ only in signs, they become u + v and (u −
    /// v)/2. That is exact for the entries. Marks the first row of each such cone.
    fn rotate(&mut self, cones: &Cones) -> Vec<bool> {
        let Problem { a, row_lower, .. } = &mut self.problem;
        let (mut is_first, mut is_met) = (vec![false; a.rows], vec![false; a.rows]);
        cones.iter().for_each(|(cone, rows)| is_first[rows[0] as usize] = cone == Cone::SecondOrder && rows.len() > 2);
        for j in 0..a.columns() {
            let mut entries = a.column(j).peekable();
            while let Some((i, value)) = entries.next() {
                is_met[i] = true;
                if !is_first[i] || entries.next_if(|next| (next.0, next.1.abs()) == (i + 1, value.abs())).is_none() {
                    is_first[i.saturating_sub(1)..=i].fill(false);
                }
            }
        }
        is_first.iter_mut().zip(is_met).for_each(|(is_first, is_met)| *is_first &= is_met);
        self.rotated = (0..a.rows).filter(|&i| is_first[i]).collect();
        let turn = |pair: &mut [f64]| (pair[0], pair[1]) = (pair[0] + pair[1], (pair[0] - pair[1]) / 2.0);
        self.rotated.iter().for_each(|&i| turn(&mut row_lower[i..]));
        (0..a.entries()).filter(|&p| is_first[a.index[p] as usize]).for_each(|p| turn(&mut a.value[p..]));
        a.drop_zeros();
        is_first
    }

    /// Also with its quadratic rows. After a halt, some of those are missing.
    pub fn add_quadratic_rows(&mut self, model: &Model, control: &Control) -> Result<(), Refusal> {
        let mut rows = model.nonlinear.quadratic_rows.iter();
        let added = rows.try_for_each(|(&i, quadratic)| self.add_quadratic_row(model, i as usize, quadratic, control));
        self.take_entries();
        added
    }

    fn add_quadratic_row(
        &mut self,
        model: &Model,
        row: usize,
        of: &Quadratic,
        control: &Control,
    ) -> Result<(), Refusal> {
        let (owner, (lower, upper)) = (self.shape.1 + row, model.problem().bounds(self.shape.1 + row));
        let not_convex = |why: String| {
            let name = model.variable_name(owner);
            Refusal::Error(Error::NotConvex(format!("the quadratic constraint {name:?} is not convex: {why}")))
        };
        let (sign, bound, needs) = match (lower.is_finite(), upper.is_finite()) {
            (false, false) => return Ok(()),
            (true, true) => return Err(not_convex("it is bounded on both sides".into())),
            (false, true) => (1.0, upper, "under an upper bound its Q must be positive"),
            (true, false) => (-1.0, lower, "over a lower bound its Q must be negative"),
        };
        control.check()?;
        let q = Csc { value: of.q.value.iter().map(|value| sign * value).collect(), ..of.q.clone() };
        let root = match curvature(&q, control)? {
            Curvature::Convex(sigma) => {
                self.least_convex = self.least_convex.filter(|worst| worst.1 >= sigma).or(Some((owner, sigma)));
                square_root(&q, sigma, control)?
            }
            Curvature::Concave { column, .. } => {
                let name = model.variable_name(of.columns[column] as usize);
                return Err(not_convex(format!(
                    "{needs} semidefinite, and fails at column {name:?}. If it stands for a cone, give it as one; a file needs CBF, or CSECTION in MPS"
                )));
            }
        };
        let index = root.index.iter().map(|&k| of.columns[k as usize]).collect();
        let factor = Csc { rows: self.shape.1, index, ..root };
        // With this scale s₀ and s₁ are about equal where the row is tight.
        let kappa = if bound == 0.0 { 1.0 } else { power_of_two(bound.abs().sqrt().max(1e-8)) };
        let (first_column, first_row) =
            (self.push_slack(owner, row, sign * kappa), self.push_equation(owner, -kappa, []));
        let mut members = vec![first_column, self.push_slack(owner, first_row, -1.0)];
        for k in 0..factor.columns() {
            let row = self.push_equation(owner, 0.0, factor.column(k));
            members.push(self.push_slack(owner, row, -1.0));
        }
        self.push_cone(Cone::Rotated, members);
        self.epigraphs.push(Epigraph {
            row,
            entry: sign * kappa,
            factor,
            first_column: first_column as usize,
            first_row,
        });
        Ok(())
    }

    /// A cone of one entry is a bound.
    fn push_cone(&mut self, cone: Cone, members: Vec<u32>) {
        match members[..] {
            [j] => self.problem.lower[j as usize] = 0.0,
            _ => self.problem.cones.push(cone, members),
        }
    }

    fn push_equation(&mut self, owner: usize, side: f64, entries: impl IntoIterator<Item = (usize, f64)>) -> usize {
        let row = self.problem.rows();
        self.entries.extend(entries.into_iter().map(|(j, value)| (row as u32, j as u32, value)));
        self.problem.push_row((side, side));
        self.row_owners.push(owner);
        row
    }

    fn push_slack(&mut self, owner: usize, row: usize, entry: f64) -> u32 {
        self.problem.push_column(0.0, FREE, [(row, entry)]);
        self.column_owners.push(owner);
        self.problem.columns() as u32 - 1
    }

    fn take_entries(&mut self) {
        if !self.entries.is_empty() {
            let (a, mut entries) = (&mut self.problem.a, std::mem::take(&mut self.entries));
            entries.splice(0..0, a.triplets().map(|(i, j, value)| (i as u32, j as u32, value)));
            *a = Csc::from_triplets(a.rows, a.columns(), &entries);
        }
    }

    /// The variable of the model that variable k of the problem is for, with the columns before the rows.
    pub fn owner(&self, k: usize) -> usize {
        let (m, n) = self.shape;
        match k.checked_sub(self.problem.columns()) {
            None => k.checked_sub(n).map_or(k, |new| self.column_owners[new]),
            Some(i) => i.checked_sub(m).map_or(n + i, |new| self.row_owners[new]),
        }
    }

    /// The point of the problem that one of the model stands for.
    pub fn lift(&self, mut point: Point) -> Point {
        let problem = &self.problem;
        point.x.resize(problem.columns(), 0.0);
        point.z.resize(problem.columns(), 0.0);
        point.y.resize(problem.rows(), 0.0);
        self.rotated.iter().for_each(|&i| {
            (point.y[i], point.y[i + 1]) = (point.y[i].midpoint(point.y[i + 1]), point.y[i] - point.y[i + 1])
        });
        let activities = problem.a.times(&point.x);
        for j in self.shape.1..problem.columns() {
            problem.a.column(j).for_each(|(i, _)| point.x[j] = activities[i] - problem.row_lower[i]);
        }
        self.epigraphs.iter().for_each(|epigraph| epigraph.complete(&mut point));
        self.copies.iter().for_each(|&(row, j)| point.y[row] = problem.reduced_cost(j, &point.x, &point.y));
        point
    }

    /// Makes a solution of the problem one of the model.
    pub fn restore(&self, model: &Model, solution: &mut Solution) {
        let (m, n) = self.shape;
        self.copies.iter().for_each(|&(row, j)| solution.reduced_costs[j] += solution.row_duals[row]);
        let of_columns = [&mut solution.x, &mut solution.reduced_costs].into_iter().chain(&mut solution.primal_ray);
        of_columns.for_each(|vector| vector.truncate(n));
        for y in [&mut solution.row_duals].into_iter().chain(&mut solution.dual_ray) {
            y.truncate(m);
            self.rotated.iter().for_each(|&i| (y[i], y[i + 1]) = (y[i] + y[i + 1] / 2.0, y[i] - y[i + 1] / 2.0));
        }
        solution.row_activities =
            model.problem().a.compensated_times(&solution.x).iter().map(|sum| sum.value()).collect();
        for (&i, quadratic) in &model.nonlinear.quadratic_rows {
            solution.row_activities[i as usize] += quadratic.value(&solution.x);
        }
    }
}
