//! The termination criteria: pure tests of an optimum and of the two certificates, on the model as the user gave it.
//!
//! `docs/answers.md` states them. Nothing here repairs a point. All sums are compensated, so the tests add no
//! rounding error of their own.

mod bound;
mod candidate;
mod certificate;
mod cones;
mod epigraph;
mod kkt;
mod units;

pub use bound::DualBound;
pub use candidate::Candidate;
pub use certificate::{DualRay, PrimalRay, RecessionCone, excess, recession};
pub use cones::ConeEntries;
pub use epigraph::Epigraph;
pub use kkt::{Fault, KktReport};

use crate::linalg::rounding::{POINT_ROUNDING, PRINTING_ERROR};
use crate::model::{Options, Problem};
use units::{PointUnits, Scale, Units};

/// `feasibility_tolerance=auto`, in tolerances.
const AUTO_FEASIBILITY: f64 = 100.0;
/// It shrinks with the typical bound of a row, once that is below this.
const SMALL_SIDE: f64 = 1e-2;
/// A row may miss by this many tolerances of its size.
const ROW_FACTOR: f64 = 10.0;
/// A dual equation may miss by this fraction of a tolerance of its gradient, and by so many tolerances of a small cost.
const GRADIENT_FACTOR: f64 = 0.1;
const COST_FACTOR: f64 = 10.0;
/// That of a reference column may miss by this many tolerances of its terms.
const REFERENCE_FACTOR: f64 = 100.0;

/// A problem, and how near an answer to it must come.
pub struct Criteria<'a> {
    pub problem: &'a Problem,
    pub tolerance: f64,
    /// `feasibility_tolerance`, if it is a number.
    feasibility: Option<f64>,
    /// The rounding of Q has left it this fraction of its diagonal short of semidefinite.
    pub concavity: f64,
    /// That of the problem, which minimizes; infinite if there is none.
    pub cutoff: f64,
    /// In order, the columns that have been shown to depend on other free ones to twelve digits, and are held at zero.
    references: &'a [usize],
    /// The quadratic rows that the problem holds as cones.
    pub epigraphs: &'a [Epigraph],
    pub units: Units,
}

impl<'a> Criteria<'a> {
    pub fn new(problem: &'a Problem, options: &Options) -> Self {
        let (tolerance, feasibility) = (options.tolerance, options.feasibility_tolerance);
        Self {
            problem,
            tolerance,
            feasibility,
            concavity: 0.0,
            cutoff: f64::INFINITY,
            references: &[],
            epigraphs: &[],
            units: Units::of(problem),
        }
    }

    /// For an auxiliary problem, which is solved as far as rounding allows.
    pub fn exact(problem: &'a Problem) -> Self {
        const TOLERANCE: f64 = 1e-16;
        Self { tolerance: TOLERANCE, feasibility: Some(TOLERANCE), ..Self::new(problem, &Options::new()) }
    }

    /// The same tolerances, for a part of the problem or a slight change of it.
    pub fn of_variant<'b>(&self, problem: &'b Problem) -> Criteria<'b> {
        Criteria { problem, cutoff: f64::INFINITY, references: &[], epigraphs: &[], units: Units::of(problem), ..*self }
    }

    pub fn with_references(&self, references: &'a [usize]) -> Self {
        Self { references, ..self.of_variant(self.problem) }
    }

    /// The most that a row may miss by, however large its terms, if it has this [unit](Units::rows).
    pub fn feasibility(&self, unit: f64) -> f64 {
        self.feasibility.unwrap_or(AUTO_FEASIBILITY * self.tolerance * unit)
    }

    /// The size of row i, where the magnitudes of its terms sum to `terms`.
    fn row_size(&self, i: usize, terms: f64, units: PointUnits) -> f64 {
        terms + self.units.row_norms[i] * units.x
    }

    fn row_tolerance(&self, i: usize, terms: f64, units: PointUnits) -> f64 {
        let norm = self.units.row_norms[i];
        // Small units must not ask for more digits than the data have: no ray could prove a conflict that small.
        let last_digits = POINT_ROUNDING * terms.min(norm * self.units.largest) / (AUTO_FEASIBILITY * self.tolerance);
        let absolute = self.feasibility(self.units.rows[i].min(norm.min(units.side / SMALL_SIDE).max(last_digits)));
        absolute.min(ROW_FACTOR * self.tolerance * self.row_size(i, terms, units))
    }

    /// The dual equation of a column without a cost may also miss by this fraction of its terms. Its residual may be
    /// only the last digits of the data, which could put the exact optimum at an absurd distance. A reference column
    /// gathers the errors of all that depend on it.
    #[inline(always)]
    fn costless_tolerance(&self, j: usize, x: f64) -> f64 {
        match x == 0.0 && self.references.binary_search(&j).is_ok() {
            true => REFERENCE_FACTOR * self.tolerance,
            false => PRINTING_ERROR.min(GRADIENT_FACTOR * self.tolerance),
        }
    }

    /// The most that the dual equation of a column with this gradient may miss by.
    pub fn dual_tolerance(&self, gradient: f64) -> f64 {
        self.tolerance * (GRADIENT_FACTOR * gradient.abs() + COST_FACTOR * self.units.cost)
    }

    /// What the gap is measured against. A constant cannot loosen that, and an objective whose `terms` sum to less
    /// than one is judged at its own scale.
    pub fn objective_size(&self, objective: f64, terms: f64, scale: Scale) -> f64 {
        let own_scale = terms + scale.objective;
        own_scale.min(1.0) + objective.abs().min((objective - self.problem.constant).abs())
    }
}

/// The bound that a multiplier of this sign belongs to.
#[inline(always)]
pub fn active_bound(multiplier: f64, (lower, upper): (f64, f64)) -> f64 {
    if multiplier > 0.0 { lower } else { upper }
}
