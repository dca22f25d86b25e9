//! Errors. A model that has no optimum is not one: that is a [`Status`](super::Status).

use crate::linalg::Halt;

/// What went wrong. The message names the cause and the place.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A wrong length, an index out of range, a NaN, or the like.
    #[error("{0}")]
    Argument(String),
    /// An unknown option, a value that it does not take, or options that contradict each other.
    #[error("{0}")]
    Option(String),
    /// A file could not be read or written.
    #[error("{0}")]
    File(String),
    /// A file's contents are malformed, or describe something that Cerne does not solve.
    #[error("{0}")]
    Format(String),
    /// The quadratic objective curves the wrong way.
    #[error("{0}")]
    NotConvex(String),
    /// A call came before one that it depends on.
    #[error("{0}")]
    Sequence(String),
    /// `memory_limit` or the system refused memory or threads.
    #[error("{0}")]
    Resources(String),
    /// One of the caller's factorization callbacks failed.
    #[error("{0}")]
    Callback(String),
    /// A [`Kernel`](crate::Kernel) call stopped short: it stalled, ran out of time or was interrupted.
    #[error("{0}")]
    Stopped(String),
}

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn from_halt(halt: Halt) -> Self {
        match halt {
            Halt::Resources(message) => Self::Resources(message),
            Halt::Callback(message) => Self::Callback(message),
            other => Self::Stopped(other.to_string()),
        }
    }
}
