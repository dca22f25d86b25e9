//! Whether a run is still getting anywhere.

use super::Measure;

/// A measure has a new low at this fraction of its record.
const NEW_LOW: f64 = 0.95;
/// A measure that is this far inside what is asked of it has no more to give.
const SPENT: f64 = 1e-4;
/// The self-dual method heads for a ray while τ is below the first of these. By the second, the
/// rest of the iterate has long dropped out of the last digit.
const RAY_TAU: (f64, f64) = (1e-2, 1e-22);
/// Below this τ, the dual objective's lead is κ/τ. It must double or halve within so many iterations.
const STANDSTILL: (f64, usize) = (1e-8, 4);

pub struct Watch {
    /// Observations without progress so far, and how many the method can survive.
    pub idle: usize,
    pub patience: usize,
    /// The iterate is a point of the self-dual embedding divided by this. Other methods leave it at one.
    pub tau: f64,
    /// The lowest primal residual, dual residual and complementarity so far.
    records: [f64; 3],
    /// The dual objective's lead when it last doubled or halved, and the observations since.
    lead: (f64, usize),
}

impl Default for Watch {
    fn default() -> Self {
        Self { idle: 0, patience: 8, tau: 1.0, records: [f64::INFINITY; 3], lead: (0.0, 0) }
    }
}

impl Watch {
    /// Forgets the records, for a method that has begun anew.
    pub fn reset(&mut self) {
        (self.records, self.idle) = ([f64::INFINITY; 3], 0);
    }

    pub fn is_diverging(&self) -> bool {
        self.tau < RAY_TAU.0
    }

    /// Takes note of a measure. Progress is a new low in something that still matters.
    pub fn gives_up(&mut self, measure: &Measure) -> bool {
        let measures = [
            (self.tau * measure.primal_norm, measure.primal_error),
            (self.tau * measure.dual_norm, measure.dual_error),
            (self.tau * self.tau * measure.complementarity, measure.gap_error),
        ];
        self.idle += 1;
        for (record, (size, error)) in self.records.iter_mut().zip(measures) {
            if size < NEW_LOW * *record && error > SPENT {
                (*record, self.idle) = (size, 0);
            }
        }
        self.idle > self.patience || self.tau < RAY_TAU.1 || self.has_stopped_on_a_ray(measure)
    }

    /// Rounding can hold the iterate still, far out, while τ goes on falling.
    fn has_stopped_on_a_ray(&mut self, measure: &Measure) -> bool {
        let (lead, size) = (measure.lead(), measure.objective.abs().max(measure.dual_objective.abs()));
        let is_on_a_ray = self.tau < STANDSTILL.0 && lead > 0.5 * size;
        let is_still = is_on_a_ray && (0.5..2.0).contains(&(lead / self.lead.0));
        self.lead = if is_still { (self.lead.0, self.lead.1 + 1) } else { (lead, 0) };
        self.lead.1 >= STANDSTILL.1
    }
}
