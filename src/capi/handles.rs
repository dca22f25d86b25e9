//! The two handles whose calls take each other as arguments.

use crate::model::{Model, Solution};

/// Minimize or maximize x'Qx/2 + c'x + constant, with bounds on Ax and on x.
#[derive(Default)]
pub struct cerne_model(pub(super) Model);

/// The answer to a model; after a limit or a failure, the best point found.
#[derive(Default)]
pub struct cerne_solution(pub(super) Solution);
