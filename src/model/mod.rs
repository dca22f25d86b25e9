//! Models, options, solutions and errors.

mod builder;
mod conflict;
mod constraints;
mod delete;
mod editable;
mod error;
mod hooks;
mod inspect;
mod lists;
mod names;
mod network;
pub mod options;
mod problem;
pub mod selection;
mod setting;
mod solution;
pub mod validate;

pub use builder::{Model, Sense};
pub use conflict::{Bound, Conflict};
pub use constraints::{Nonlinear, Quadratic, check_cone};
pub use error::{Error, Result};
pub use hooks::{Borrowed, Factorization, Progress};
pub use network::Network;
pub use options::{OptionInfo, Options};
pub use problem::{DualEquation, LowParts, Point, Problem, clamp};
pub use solution::{BasisStatus, Residuals, Solution, Statistics, Status, Timings};
