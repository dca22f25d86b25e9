//! Keeps a symbolic analysis for the next solve.

use super::ldl::Symbolic;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Which columns stay in the matrix to factor, and the structure of its factor.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub kept: Vec<u32>,
    pub symbolic: Arc<Symbolic>,
    pub is_reused: bool,
}

#[derive(Debug)]
pub struct Remembered {
    /// Everything that the analysis depends on, so that finding it again changes no result.
    pub key: Vec<u32>,
    pub analysis: Analysis,
    /// What it was predicted to cost before its order was improved; and what that order cost in the
    /// matrix that it was first made for.
    pub draft_cost: f64,
    pub first_cost: f64,
}

#[derive(Debug, Default)]
pub struct AnalysisCache {
    slot: Mutex<Option<Arc<Remembered>>>,
    /// Whether the order may serve another pattern too. The result then depends on it.
    pub may_adapt: bool,
}

impl AnalysisCache {
    pub fn holding(remembered: Option<Arc<Remembered>>, may_adapt: bool) -> Self {
        Self { slot: Mutex::new(remembered), may_adapt }
    }

    fn slot(&self) -> MutexGuard<'_, Option<Arc<Remembered>>> {
        self.slot.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self) -> Option<Arc<Remembered>> {
        self.slot().clone()
    }

    pub fn set(&self, remembered: Option<Arc<Remembered>>) {
        *self.slot() = remembered;
    }
}

impl Clone for AnalysisCache {
    fn clone(&self) -> Self {
        Self::holding(self.get(), self.may_adapt)
    }
}
