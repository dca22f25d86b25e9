//! The constants of the C interface. But for the version, their values never change.

use crate::model::{BasisStatus, Bound, Error, Sense, Status};

/// The version of this header. cerne_version() gives that of the library.
#[allow(dead_code, reason = "for the header")]
pub const CERNE_VERSION_MAJOR: i32 = 1;
/// It rises when the interface grows.
#[allow(dead_code, reason = "for the header")]
pub const CERNE_VERSION_MINOR: i32 = 2;
/// It rises with fixes alone.
#[allow(dead_code, reason = "for the header")]
pub const CERNE_VERSION_PATCH: i32 = 0;

/// The call succeeded.
pub const CERNE_OK: i32 = 0;
/// NULL, a wrong length, an index out of range, NaN, or the like.
pub const CERNE_ERROR_ARGUMENT: i32 = 1;
/// An unknown option, a value that it does not take, or options that contradict each other.
pub const CERNE_ERROR_OPTION: i32 = 2;
/// A file could not be read or written.
pub const CERNE_ERROR_FILE: i32 = 3;
/// A file is malformed, or describes something that Cerne does not solve.
pub const CERNE_ERROR_FORMAT: i32 = 4;
/// The quadratic objective, or a quadratic row, curves the wrong way.
pub const CERNE_ERROR_NOT_CONVEX: i32 = 5;
/// The call needs the result of another, which has not been made or did not give it.
pub const CERNE_ERROR_SEQUENCE: i32 = 6;
/// memory_limit or the system refused memory or threads.
pub const CERNE_ERROR_RESOURCES: i32 = 7;
/// One of the caller's factorization callbacks failed.
pub const CERNE_ERROR_CALLBACK: i32 = 8;
/// A kernel call ran out of time or was interrupted, a system could not be solved, or the inertia is unsure.
pub const CERNE_ERROR_STOPPED: i32 = 9;
/// A fault in Cerne itself. The handle may only be freed.
pub const CERNE_ERROR_INTERNAL: i32 = 10;

/// No solve has filled the handle.
pub const CERNE_STATUS_UNSOLVED: i32 = 0;
/// The point meets the optimality conditions of the model as given.
pub const CERNE_STATUS_OPTIMAL: i32 = 1;
/// No point is feasible: see the dual ray, or for crossed bounds the text "message".
pub const CERNE_STATUS_INFEASIBLE: i32 = 2;
/// The point is feasible, and the objective improves without end along the primal ray.
pub const CERNE_STATUS_UNBOUNDED: i32 = 3;
/// iteration_limit was reached.
pub const CERNE_STATUS_ITERATION_LIMIT: i32 = 4;
/// time_limit was reached.
pub const CERNE_STATUS_TIME_LIMIT: i32 = 5;
/// The progress callback or the interrupt flag stopped the solve.
pub const CERNE_STATUS_INTERRUPTED: i32 = 6;
/// The method did not converge.
pub const CERNE_STATUS_NUMERICAL_FAILURE: i32 = 7;
/// Conjugate gradients could not solve a Newton system well enough to go on.
pub const CERNE_STATUS_CG_STALLED: i32 = 8;
/// The point is near an optimum, but does not pass the test for one: see the text "message".
pub const CERNE_STATUS_IMPRECISE: i32 = 9;
/// No feasible point is as good as the option "cutoff": see the number "dual_bound".
pub const CERNE_STATUS_CUTOFF: i32 = 10;

/// Make the objective small.
pub const CERNE_MINIMIZE: i32 = 1;
/// Make the objective large.
pub const CERNE_MAXIMIZE: i32 = -1;

/// A matrix layout: `columns` has the start of each column and then the end of the last, and
/// `rows` has the row of each entry.
pub const CERNE_BY_COLUMN: i32 = 1;
/// A matrix layout: `rows` has the start of each row and then the end of the last, and `columns`
/// has the column of each entry.
pub const CERNE_BY_ROW: i32 = 2;
/// A matrix layout: `rows` and `columns` have the row and the column of each entry.
pub const CERNE_TRIPLETS: i32 = 3;

/// A cone: v1 >= |(v2, v3, ...)|.
pub const CERNE_CONE_SECOND_ORDER: i32 = 1;
/// A cone: 2 v1 v2 >= |(v3, v4, ...)|^2, with v1, v2 >= 0.
pub const CERNE_CONE_ROTATED: i32 = 2;
/// A cone: v1 >= v2 exp(v3 / v2), with v2 >= 0.
pub const CERNE_CONE_EXPONENTIAL: i32 = 3;
/// A cone: v1^alpha v2^(1 - alpha) >= |v3|, with v1, v2 >= 0 and 0 < alpha < 1.
pub const CERNE_CONE_POWER: i32 = 4;

/// At a vertex: in the basis.
pub const CERNE_BASIS_BASIC: i32 = 0;
/// At a vertex: at the lower bound.
pub const CERNE_BASIS_LOWER: i32 = 1;
/// At a vertex: at the upper bound.
pub const CERNE_BASIS_UPPER: i32 = 2;
/// At a vertex: not basic, and at zero instead of at a bound, as a free column can be.
pub const CERNE_BASIS_ZERO: i32 = 3;

/// A side: the lower bound.
pub const CERNE_LOWER: i32 = 1;
/// A side: the upper bound.
pub const CERNE_UPPER: i32 = 2;

/// In a conflict: the lower bound takes part.
pub const CERNE_CONFLICT_LOWER: i32 = 1;
/// In a conflict: the upper bound takes part.
pub const CERNE_CONFLICT_UPPER: i32 = 2;

/// A bound of this magnitude or more is infinite.
pub const CERNE_INFINITY: f64 = 1e20;

const _: () = assert!(CERNE_INFINITY == crate::model::validate::INFINITE_FROM);
const _: () = assert!(CERNE_LOWER == CERNE_CONFLICT_LOWER && CERNE_UPPER == CERNE_CONFLICT_UPPER);

pub fn error_code(error: &Error) -> i32 {
    match error {
        Error::Argument(_) => CERNE_ERROR_ARGUMENT,
        Error::Option(_) => CERNE_ERROR_OPTION,
        Error::File(_) => CERNE_ERROR_FILE,
        Error::Format(_) => CERNE_ERROR_FORMAT,
        Error::NotConvex(_) => CERNE_ERROR_NOT_CONVEX,
        Error::Sequence(_) => CERNE_ERROR_SEQUENCE,
        Error::Resources(_) => CERNE_ERROR_RESOURCES,
        Error::Callback(_) => CERNE_ERROR_CALLBACK,
        Error::Stopped(_) => CERNE_ERROR_STOPPED,
    }
}

pub fn status_code(status: Status) -> i32 {
    match status {
        Status::Unsolved => CERNE_STATUS_UNSOLVED,
        Status::Optimal => CERNE_STATUS_OPTIMAL,
        Status::Infeasible => CERNE_STATUS_INFEASIBLE,
        Status::Unbounded => CERNE_STATUS_UNBOUNDED,
        Status::IterationLimit => CERNE_STATUS_ITERATION_LIMIT,
        Status::TimeLimit => CERNE_STATUS_TIME_LIMIT,
        Status::Interrupted => CERNE_STATUS_INTERRUPTED,
        Status::NumericalFailure => CERNE_STATUS_NUMERICAL_FAILURE,
        Status::CgStalled => CERNE_STATUS_CG_STALLED,
        Status::Imprecise => CERNE_STATUS_IMPRECISE,
        Status::Cutoff => CERNE_STATUS_CUTOFF,
    }
}

pub fn sense_code(sense: Sense) -> i32 {
    if sense == Sense::Minimize { CERNE_MINIMIZE } else { CERNE_MAXIMIZE }
}

pub fn basis_code(status: BasisStatus) -> i32 {
    match status {
        BasisStatus::Basic => CERNE_BASIS_BASIC,
        BasisStatus::Lower => CERNE_BASIS_LOWER,
        BasisStatus::Upper => CERNE_BASIS_UPPER,
        BasisStatus::Zero => CERNE_BASIS_ZERO,
    }
}

pub fn bound_code(bound: Bound) -> i32 {
    if bound == Bound::Lower { CERNE_CONFLICT_LOWER } else { CERNE_CONFLICT_UPPER }
}
