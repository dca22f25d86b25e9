//! A tableau from a problem, and its first basis.

use super::tableau::{Numbers, Rest, Tableau};
use crate::linalg::basis::Basis;
use crate::linalg::vector::low_quantile;
use crate::linalg::{Control, Halt, Random};
use crate::model::{BasisStatus, Point, Problem, clamp};
use crate::prepare::{Scaling, typical_size};

const TOLERANCE: f64 = 1e-8;
/// The unit of the costs is at most this many times a small one.
const SMALL_COST: f64 = 100.0;

impl<'a> Tableau<'a> {
    /// With the basis of the rows' own variables, and every column at the bound nearest to zero.
    pub fn cold(problem: &'a Problem, control: &'a Control) -> Result<Self, Halt> {
        let mut tableau = Self::without_basis(problem, &Scaling::of(problem), control)?;
        (0..tableau.v.len()).for_each(|k| tableau.put(k, tableau.resting_value(k)));
        tableau.adopt_basis((problem.columns()..tableau.v.len()).map(|k| k as u32).collect())?;
        Ok(tableau)
    }

    /// With these statuses of the columns and then the rows. Too few or too many may be basic, and dependent.
    pub fn warm(problem: &'a Problem, statuses: &[BasisStatus], control: &'a Control) -> Result<Self, Halt> {
        Self::without_basis(problem, &Scaling::rough(problem), control)?.with_statuses(statuses)
    }

    /// The same for a basis that may rest on tiny entries, so that it [refines its solves](Basis::refines_solves).
    pub fn with_tiny_entries(
        problem: &'a Problem,
        statuses: &[BasisStatus],
        control: &'a Control,
    ) -> Result<Self, Halt> {
        let mut tableau = Self::without_basis(problem, &Scaling::of(problem), control)?;
        (tableau.basis.refines_solves, tableau.trusts_tiny_entries) = (true, true);
        tableau.with_statuses(statuses)
    }

    fn with_statuses(mut self, statuses: &[BasisStatus]) -> Result<Self, Halt> {
        for (k, &status) in statuses.iter().enumerate() {
            // A row's variable is its negated activity.
            self.rest[k] = match (status, self.unit[k] > 0.0) {
                (BasisStatus::Lower, true) | (BasisStatus::Upper, false) => Rest::Lower,
                (BasisStatus::Upper, true) | (BasisStatus::Lower, false) => Rest::Upper,
                _ => Rest::Between,
            };
            self.put(k, self.resting_value(k));
        }
        self.adopt_basis(listed(statuses.iter().map(|&status| status == BasisStatus::Basic)))?;
        Ok(self)
    }

    /// With the values and duals of a point, and no basis yet.
    pub fn at_point(problem: &'a Problem, point: &Point, control: &'a Control) -> Result<Self, Halt> {
        let mut tableau = Self::without_basis(problem, &Scaling::of(problem), control)?;
        let activities = problem.a.times(&point.x);
        let (values, duals) = (point.x.iter().chain(&activities), point.z.iter().chain(&point.y));
        for (k, (value, dual)) in values.zip(duals).enumerate() {
            let (unit, (lower, upper)) = (tableau.unit[k], tableau.bounds[k]);
            tableau.put(k, clamp(value / unit, lower, upper));
            tableau.z[k] = dual * unit / tableau.cost_unit;
        }
        Ok(tableau)
    }

    /// Takes as many of these variables into the basis as it can.
    pub fn adopt_basis(&mut self, variables: Vec<u32>) -> Result<(), Halt> {
        if variables.len() != self.a.rows {
            let mut weights = vec![0.0; self.v.len()];
            variables.iter().for_each(|&k| weights[k as usize] = 1.0);
            return self.choose_basis(&weights);
        }
        self.basis = Basis::new(&self.a, variables, self.basis.refines_solves, self.control)?;
        self.take_roles_from_basis();
        Ok(())
    }

    /// Takes a basis that prefers the variables of largest weight.
    pub fn choose_basis(&mut self, weights: &[f64]) -> Result<(), Halt> {
        self.basis = Basis::heavy(&self.a, &self.by_row, weights, self.control)?;
        self.take_roles_from_basis();
        Ok(())
    }

    fn without_basis(problem: &'a Problem, scaling: &Scaling, control: &'a Control) -> Result<Self, Halt> {
        let all = problem.columns() + problem.rows();
        let claim = control.memory.claim(2 * problem.a.bytes() + 150 * all, "the simplex method")?;
        let unit: Vec<f64> =
            scaling.columns.iter().copied().chain(scaling.rows.iter().map(|scale| -1.0 / scale)).collect();
        let mut a = problem.a.clone();
        for (j, column_scale) in scaling.columns.iter().enumerate() {
            let (rows, values) = (problem.a.pattern(j), &mut a.value[problem.a.span(j)]);
            values.iter_mut().zip(rows).for_each(|(value, &i)| *value *= scaling.rows[i as usize] * column_scale);
        }
        let Numbers { mut cost, bounds } = Numbers::scaled(problem, &unit, 1.0);
        let cost_unit = unit_of_costs(&cost);
        cost.iter_mut().for_each(|cost| *cost /= cost_unit);
        Ok(Self {
            problem,
            by_row: a.transposed(),
            a,
            given: Numbers { cost: cost.clone(), bounds: bounds.clone() },
            cost,
            bounds,
            v: vec![0.0; all],
            z: vec![0.0; all],
            rest: vec![Rest::Between; all],
            basis: Basis::default(),
            tolerance: TOLERANCE,
            origin: None,
            trusts_tiny_entries: false,
            may_project_rays: false,
            pivots: 0,
            most_pivots: usize::MAX,
            most_work: f64::INFINITY,
            most_work_without_gain: f64::INFINITY,
            cutoff: None,
            watcher: None,
            control,
            random: Random::new(0),
            unit,
            cost_unit,
            _claim: claim,
        })
    }
}

impl Numbers {
    /// The problem's costs and bounds in these units.
    pub(super) fn scaled(problem: &Problem, unit: &[f64], cost_unit: f64) -> Self {
        let bounds = |(k, &unit): (usize, &f64)| {
            let (lower, upper) = (problem.bounds(k).0 / unit, problem.bounds(k).1 / unit);
            if unit > 0.0 { (lower, upper) } else { (upper, lower) }
        };
        let cost = |(k, unit): (usize, &f64)| problem.cost.get(k).map_or(0.0, |cost| cost * unit / cost_unit);
        Self {
            cost: unit.iter().enumerate().map(cost).collect(),
            bounds: unit.iter().enumerate().map(bounds).collect(),
        }
    }
}

/// Their typical size, unless penalties have raised that so far that the smaller costs would vanish in the tolerance.
fn unit_of_costs(cost: &[f64]) -> f64 {
    let small = low_quantile(cost.iter().copied(), 20);
    typical_size(cost).min(typical_size(&[SMALL_COST * small]))
}

/// The numbers of those that are marked.
pub fn listed(marks: impl Iterator<Item = bool>) -> Vec<u32> {
    (0u32..).zip(marks).filter(|pair| pair.1).map(|pair| pair.0).collect()
}
