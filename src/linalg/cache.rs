//! Keeps the last symbolic analysis of a model, for as long as its pattern stands.

use super::ldl::Symbolic;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Which columns stay in the matrix to factor, and the structure of its factor.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub kept: Vec<u32>,
    pub symbolic: Arc<Symbolic>,
    pub is_reused: bool,
}

/// The key holds everything that the analysis depends on, so a hit changes no result.
#[derive(Debug, Default)]
pub struct AnalysisCache {
    slot: Mutex<Option<(Vec<u32>, Analysis)>>,
}

impl AnalysisCache {
    fn slot(&self) -> MutexGuard<'_, Option<(Vec<u32>, Analysis)>> {
        self.slot.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn find(&self, key: &[u32]) -> Option<Analysis> {
        self.slot()
            .as_ref()
            .filter(|(stored, _)| stored == key)
            .map(|(_, analysis)| Analysis { is_reused: true, ..analysis.clone() })
    }

    pub fn store(&self, key: Vec<u32>, analysis: Analysis) {
        *self.slot() = Some((key, analysis));
    }
}

impl Clone for AnalysisCache {
    fn clone(&self) -> Self {
        Self { slot: Mutex::new(self.slot().clone()) }
    }
}
