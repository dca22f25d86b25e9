//! The two handles whose calls take each other as arguments.

use super::free_lists::FreeLists;
use crate::model::{Model, Options, Solution};
use std::sync::Mutex;

/// A model with more entries, rows and columns keeps no memory between its solves.
const SMALL: usize = 100_000;

/// Minimize or maximize x'Qx/2 + c'x + constant, with bounds on Ax and on x.
#[derive(Default)]
pub struct cerne_model(pub(super) Model, Mutex<FreeLists>);

impl cerne_model {
    /// Runs a solve: with the model's free lists, if it is small, on one thread, and in no other solve.
    pub(super) fn solving<T>(&self, options: &Options, solve: impl FnOnce(&Model) -> T) -> T {
        let Self(model, lists) = self;
        let is_small = model.entries() + model.numbers.vectors().q.entries() + model.rows() + model.columns() <= SMALL;
        let may_keep = is_small && options.threads == Some(1) && options.memory_limit.is_infinite();
        match may_keep.then(|| lists.try_lock()) {
            Some(Ok(mut lists)) => lists.serve(|| solve(model)),
            _ => solve(model),
        }
    }
}

/// The answer to a model; after a limit or a failure, the best point found.
#[derive(Default)]
pub struct cerne_solution(pub(super) Solution);
