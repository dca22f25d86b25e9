//! Keeps the last symbolic analysis of a model, for as long as its pattern stands.

use super::ldl::Symbolic;
use std::sync::{Arc, Mutex, PoisonError};

/// Which columns stay in the matrix to factor, and the structure of its factor.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub kept: Vec<u32>,
    pub symbolic: Arc<Symbolic>,
}

/// The key holds everything that the analysis depends on, so a hit changes no result.
#[derive(Debug, Default)]
pub struct AnalysisCache(Mutex<Option<(Vec<u32>, Analysis)>>);

impl AnalysisCache {
    pub fn find(&self, key: &[u32]) -> Option<Analysis> {
        let slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        slot.as_ref().filter(|(stored, _)| stored == key).map(|(_, analysis)| analysis.clone())
    }

    pub fn store(&self, key: Vec<u32>, analysis: Analysis) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some((key, analysis));
    }
}

impl Clone for AnalysisCache {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()))
    }
}
