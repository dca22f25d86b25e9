//! What a solve can try, and how each try can end.

use super::accept::Evidence;
use crate::linalg::Halt;
use crate::model::options::Method;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Attempt {
    /// The simplex method, from the basis of the caller's start.
    Reoptimize,
    /// The predictor-corrector on a working set of rows or columns near the caller's start.
    Sifting,
    Presolve,
    /// Three trials, which win on some models and are stopped early on the others.
    CostScaling,
    FirstOrderTrial,
    SimplexTrial,
    /// The named method on the presolved model. Nearly every solve ends here.
    Main,
    /// The same, from a start of the size of the model's big-M numbers.
    Restart,
    /// The same, without the warm start.
    ColdStart,
    /// The first-order method, where no Newton system fits in memory.
    FirstOrder,
    /// A whole solve of the model with a reference column fixed, if free columns are dependent to twelve digits.
    DependentColumns,
    /// A whole solve of the model with zeros for the bounds that may be noise.
    WithoutNoise,
    /// Newton steps in double-double from the best point. This and all below work on the model as given.
    Refinement,
    /// The simplex clean-up: from the best point, or from the slack basis.
    Crossover,
    Simplex,
    SelfDual,
    /// The two auxiliary LPs: a feasible point or a dual ray, and a primal ray.
    Feasibility,
    RaySearch,
    /// The named method once more, when it was wrongly thought that there is no optimum.
    Resume,
    Ranging,
}

impl Attempt {
    /// For the statistics and the log.
    pub fn name(self, method: Method) -> &'static str {
        match self {
            Self::Reoptimize => "reoptimize",
            Self::Sifting => "sifting",
            Self::Presolve => "presolve",
            Self::CostScaling => "cost_scaling",
            Self::FirstOrderTrial => "first_order_trial",
            Self::SimplexTrial => "simplex_trial",
            Self::Main if method == Method::Auto => Method::PredictorCorrector.name(),
            Self::Main => method.name(),
            Self::Restart => "restart",
            Self::ColdStart => "cold_start",
            Self::FirstOrder => Method::FirstOrder.name(),
            Self::DependentColumns => "dependent_columns",
            Self::WithoutNoise => "without_noise",
            Self::Refinement => "refinement",
            Self::Crossover => "crossover",
            Self::Simplex => Method::Simplex.name(),
            Self::SelfDual => "self_dual",
            Self::Feasibility => "feasibility",
            Self::RaySearch => "ray_search",
            Self::Resume => "resume",
            Self::Ranging => "ranging",
        }
    }
}

/// How an attempt ended, with the diagnosis that the schedule goes by.
#[derive(Clone, Debug, PartialEq)]
pub enum End {
    /// It has nothing to report: the model does not suit it, or it only prepares the next attempt.
    Passed,
    /// It found what it looked for.
    Solved,
    /// It came near an optimum, but its point does not pass.
    Inaccurate,
    /// It diverged toward a large bound or a penalty that it had set aside.
    BigMActive,
    /// It diverged otherwise.
    Diverged,
    /// Presolve saw that the model is infeasible or unbounded.
    NoOptimum,
    Stalled,
    /// The same, where conjugate gradients are the cause.
    CgStalled,
    OverBudget,
    /// With the size that it needs.
    OutOfMemory(String),
    /// By a limit or by the caller. That ends the solve.
    Stopped(Halt),
}

impl End {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Solved => "solved",
            Self::Inaccurate => "inaccurate",
            Self::BigMActive => "big_m_active",
            Self::Diverged => "diverged",
            Self::NoOptimum => "no_optimum",
            Self::Stalled => "stalled",
            Self::CgStalled => "cg_stalled",
            Self::OverBudget => "over_budget",
            Self::OutOfMemory(_) => "out_of_memory",
            Self::Stopped(_) => "stopped",
        }
    }
}

impl From<Halt> for End {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Breakdown => Self::Stalled,
            Halt::Stalled => Self::CgStalled,
            Halt::Resources(shortage) => Self::OutOfMemory(shortage),
            halt => Self::Stopped(halt),
        }
    }
}

pub struct Outcome {
    pub end: End,
    pub found: Evidence,
    /// In dense flops.
    pub work: f64,
}

impl From<End> for Outcome {
    fn from(end: End) -> Self {
        Self { end, found: Evidence::default(), work: 0.0 }
    }
}
