//! Stops the dual method once its objective, which only rises, has passed the cutoff.

use super::tableau::Tableau;
use crate::check::Criteria;
use crate::linalg::Halt;
use crate::linalg::vector::dot;

pub struct Cutoff<'a> {
    criteria: &'a Criteria<'a>,
    /// The count of operations from which to look again, and the looks that shifted costs have misled.
    due: usize,
    misled: u32,
}

impl<'a> Cutoff<'a> {
    /// The criteria must be those of the tableau's problem.
    pub fn new(criteria: &'a Criteria) -> Self {
        Self { criteria, due: 0, misled: 0 }
    }
}

impl Tableau<'_> {
    /// The row duals of this basis under the problem's own costs, and in its units.
    pub fn true_duals(&mut self) -> Vec<f64> {
        let (n, Self { problem, unit, basis, a, .. }) = (self.a.columns(), self);
        let cost = |&k: &u32| problem.cost.get(k as usize).map_or(0.0, |cost| cost * unit[k as usize]);
        let costs: Vec<f64> = basis.columns.iter().map(cost).collect();
        basis.solve_transposed_refined(a, &costs).iter().zip(&unit[n..]).map(|(y, unit)| -y / unit).collect()
    }

    /// Halts as at a limit if the true duals prove that.
    pub(super) fn check_cutoff(&mut self) -> Result<(), Halt> {
        let work = self.basis.work + self.basis.pricing_work;
        let Some(mut cutoff) = self.cutoff.take_if(|cutoff| work >= cutoff.due) else { return Ok(()) };
        let beyond = cutoff.criteria.beyond_cutoff();
        if dot(&self.cost, &self.v) * self.cost_unit + self.problem.constant > beyond {
            if cutoff.criteria.dual_bound(&self.true_duals()).value() > beyond {
                return Err(Halt::IterationLimit);
            }
            cutoff.misled += 1;
        }
        cutoff.due = work + (self.v.len() << cutoff.misled.min(16));
        self.cutoff = Some(cutoff);
        Ok(())
    }
}
