//! What a solve returns.

use super::{Error, Model};
use crate::linalg::Halt;
use std::any::Any;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// How a solve ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No solve has filled this solution.
    #[default]
    Unsolved,
    /// The point meets the optimality conditions of the model as given, each row and column by itself.
    Optimal,
    /// No point is feasible. The dual ray proves it, or else the message names crossed bounds.
    Infeasible,
    /// The point is feasible, and the objective improves without end along the primal ray.
    Unbounded,
    /// `iteration_limit` was reached.
    IterationLimit,
    /// `time_limit` was reached.
    TimeLimit,
    /// The caller asked to stop.
    Interrupted,
    /// The method did not converge.
    NumericalFailure,
    /// Conjugate gradients could not solve a Newton system well enough to go on.
    CgStalled,
    /// The point's residuals are within 1e-6, but it could not be shown to be [`Status::Optimal`]; or memory
    /// ran out in work that was asked for after the optimum. The message says which.
    Imprecise,
    /// No feasible point is as good as the option `cutoff`. The dual bound proves it.
    Cutoff,
}

impl Status {
    pub(crate) const ALL: [Self; 11] = [
        Self::Unsolved,
        Self::Optimal,
        Self::Infeasible,
        Self::Unbounded,
        Self::IterationLimit,
        Self::TimeLimit,
        Self::Interrupted,
        Self::NumericalFailure,
        Self::CgStalled,
        Self::Imprecise,
        Self::Cutoff,
    ];

    /// The name used in JSON, such as `time_limit`.
    pub fn name(self) -> &'static str {
        self.c_name().to_str().unwrap_or_default()
    }

    pub(crate) fn c_name(self) -> &'static std::ffi::CStr {
        match self {
            Self::Unsolved => c"unsolved",
            Self::Optimal => c"optimal",
            Self::Infeasible => c"infeasible",
            Self::Unbounded => c"unbounded",
            Self::IterationLimit => c"iteration_limit",
            Self::TimeLimit => c"time_limit",
            Self::Interrupted => c"interrupted",
            Self::NumericalFailure => c"numerical_failure",
            Self::CgStalled => c"cg_stalled",
            Self::Imprecise => c"imprecise",
            Self::Cutoff => c"cutoff",
        }
    }

    /// True for optimal, infeasible, unbounded and cutoff: the question is settled.
    pub fn is_answer(self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible | Self::Unbounded | Self::Cutoff)
    }

    /// The status that a halt stands for, or else the halt, which is an error.
    pub(crate) fn of(halt: Halt) -> Result<Self, Halt> {
        match halt {
            Halt::TimeLimit => Ok(Self::TimeLimit),
            Halt::IterationLimit => Ok(Self::IterationLimit),
            Halt::Interrupted => Ok(Self::Interrupted),
            Halt::Stalled => Ok(Self::CgStalled),
            Halt::Breakdown => Ok(Self::NumericalFailure),
            Halt::Resources(_) | Halt::Callback(_) => Err(halt),
        }
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}

/// Where a column, or a row's activity, stands at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasisStatus {
    /// In the basis.
    Basic,
    /// At its lower bound.
    Lower,
    /// At its upper bound.
    Upper,
    /// At zero, and without bounds; or the reference among dependent columns whose bounds are far away.
    Zero,
}

impl BasisStatus {
    pub(crate) const ALL: [Self; 4] = [Self::Basic, Self::Lower, Self::Upper, Self::Zero];

    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        ["basic", "lower", "upper", "zero"][self as usize]
    }

    /// That of a nonbasic variable near this value.
    pub(crate) fn nearest(value: f64, (lower, upper): (f64, f64)) -> Self {
        match () {
            () if lower.is_infinite() && upper.is_infinite() => Self::Zero,
            () if value - lower <= upper - value => Self::Lower,
            () => Self::Upper,
        }
    }
}

/// The three tests of an optimum, each scaled so that its limit is `tolerance`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Residuals {
    /// The largest relative violation of a row.
    pub primal: f64,
    /// The largest relative violation of Qx + c − Aᵀy − z = 0.
    pub dual: f64,
    /// The relative duality gap.
    pub gap: f64,
}

impl Residuals {
    pub(crate) fn largest(&self) -> f64 {
        self.primal.max(self.dual).max(self.gap)
    }
}

/// The wall seconds that each phase of a solve took.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Timings {
    /// Presolve, scaling and the standard form.
    pub presolve: f64,
    /// Choosing the formulation, ordering it, and the symbolic factorization.
    pub ordering: f64,
    /// Forming the matrix to factor.
    pub assembly: f64,
    /// Factorizations, or the building of preconditioners.
    pub factor: f64,
    /// Solves with their refinement, or conjugate gradients.
    pub solves: f64,
    /// Steps of the first-order method.
    pub first_order: f64,
    /// The simplex method, when it is named or goes on from a basis.
    pub simplex: f64,
    /// From the interior optimum to a vertex.
    pub crossover: f64,
    /// The trial of cost scaling on a network.
    pub cost_scaling: f64,
}

/// The work that a solve took.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// What the solve tried, in order, as `attempt:outcome` with spaces between. For example,
    /// `predictor_corrector:inaccurate refinement:solved`.
    pub attempts: String,
    /// Interior-point iterations, those spent on a certificate included.
    pub iterations: usize,
    /// Conjugate-gradient iterations.
    pub cg_iterations: usize,
    /// Iterations of the Von Neumann family.
    pub von_neumann_iterations: usize,
    /// Steps of the first-order method.
    pub first_order_iterations: usize,
    /// Pivots of the simplex method, when it is named or goes on from a basis.
    pub simplex_iterations: usize,
    /// Basis changes in crossover.
    pub crossover_pivots: usize,
    /// Phases that the trial of cost scaling began.
    pub cost_scaling_phases: usize,
    /// The most nonzeros that a factor or a preconditioner held.
    pub factor_nonzeros: usize,
    /// Floating-point operations in all Cholesky factorizations.
    pub factor_flops: f64,
    /// The linear solver that ran last, or `none` if presolve left nothing to solve.
    pub linear_solver: String,
    /// The preconditioner that ran, or `none`.
    pub preconditioner: String,
    /// Whether the ordering and symbolic factorization of an earlier solve were used again.
    pub reused_analysis: bool,
    /// Wall time.
    pub seconds: f64,
    /// Wall time by phase.
    pub timings: Timings,
}

/// The answer to a model, or after a limit or a failure the best point found.
///
/// Duals satisfy Qx + c − Aᵀy − z = 0 whether the model minimizes or maximizes.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// How the solve ended.
    pub status: Status,
    /// More on the status, for people. Without an answer it says what went wrong and what to try.
    pub message: String,
    /// The objective at `x`.
    pub objective: f64,
    /// The objective of the dual problem at `x` and the duals.
    pub dual_objective: f64,
    /// No feasible point has a better objective, whatever the status. It is infinite where nothing is known, and NaN if
    /// the solution comes from a file that lacks it.
    pub dual_bound: f64,
    /// The value of each column.
    pub x: Vec<f64>,
    /// Ax.
    pub row_activities: Vec<f64>,
    /// y.
    pub row_duals: Vec<f64>,
    /// z.
    pub reduced_costs: Vec<f64>,
    /// A y for which yᵀr − yᵀAx is positive for all r and x within their bounds.
    pub dual_ray: Option<Vec<f64>>,
    /// A direction that keeps `x` feasible and improves the objective at a constant rate.
    pub primal_ray: Option<Vec<f64>>,
    /// After crossover or the simplex method, the status of each column.
    pub column_basis: Option<Vec<BasisStatus>>,
    /// Likewise of each row.
    pub row_basis: Option<Vec<BasisStatus>>,
    /// With `ranging=on`, the least and the most that each cost can be, by itself, with this basis still optimal.
    pub cost_ranges: Option<Vec<(f64, f64)>>,
    /// Likewise for the right-hand side of each row: the bound that it is nearest to, or both bounds of an equation.
    pub rhs_ranges: Option<Vec<(f64, f64)>>,
    /// How far the point is from optimal, on the model as given.
    pub residuals: Residuals,
    /// The most by which a row's activity is outside its bounds.
    pub largest_violation: f64,
    /// The name of that row; empty if every row holds exactly.
    pub violated_row: String,
    /// The work done.
    pub statistics: Statistics,
    pub(crate) attachment: Attachment,
}

/// Whatever a solve leaves for one that starts from its solution. It is no part of the answer.
#[derive(Clone, Default)]
pub(crate) struct Attachment(Option<Arc<dyn Any + Send + Sync + RefUnwindSafe>>);

impl Attachment {
    pub fn put(&mut self, thing: impl Any + Send + Sync + RefUnwindSafe) {
        self.0 = Some(Arc::new(thing));
    }

    pub fn get<T: Any>(&self) -> Option<&T> {
        (self.0.as_deref()? as &dyn Any).downcast_ref()
    }
}

impl PartialEq for Attachment {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for Attachment {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("..")
    }
}

impl Solution {
    /// The caller's own point, to start a solve from. `row_duals` may be empty.
    pub fn from_point(x: Vec<f64>, row_duals: Vec<f64>) -> Self {
        Self { x, row_duals, ..Self::default() }
    }

    /// The caller's own basis, to start a solve from. Too few or too many basic ones are repaired.
    pub fn from_basis(columns: Vec<BasisStatus>, rows: Vec<BasisStatus>) -> Self {
        Self { column_basis: Some(columns), row_basis: Some(rows), ..Self::default() }
    }

    /// The statuses of the columns and of the rows, if they are a basis of this model.
    pub(crate) fn basis_of(&self, model: &Model) -> Result<(&[BasisStatus], &[BasisStatus]), Error> {
        let (Some(columns), Some(rows)) = (&self.column_basis, &self.row_basis) else {
            return Err(Error::Sequence(
                "the solution has no basis, which takes crossover=on or method=simplex".into(),
            ));
        };
        let basic = columns.iter().chain(rows).filter(|&&status| status == BasisStatus::Basic).count();
        if (columns.len(), rows.len(), basic) != (model.columns(), model.rows(), model.rows()) {
            return Err(Error::Argument(format!(
                "the basis has {} columns and {} rows, with {basic} basic; the model has {} columns and {} rows",
                columns.len(),
                rows.len(),
                model.columns(),
                model.rows()
            )));
        }
        Ok((columns, rows))
    }

    pub(crate) fn has_point(&self) -> bool {
        !self.x.is_empty() || !self.row_duals.is_empty()
    }
}
