//! The primal-dual interior-point method, and the frame that the classic methods share with it.

mod assist;
pub mod certificate;
pub mod direction;
mod log;
mod measure;
mod predictor_corrector;
mod run;
pub mod start;
pub mod step;
mod warm;

pub use measure::Measure;
pub use predictor_corrector::predictor_corrector;
pub use run::{End, Ending, Run, Setting, matrices};
