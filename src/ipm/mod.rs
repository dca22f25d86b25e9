//! The primal-dual interior-point method, and the frame that the classic methods share with it.

mod assist;
pub mod direction;
mod face;
mod overstep;
mod precision;
mod predictor_corrector;
mod regularization;
mod restart;
mod self_dual;
pub mod start;
pub mod step;
mod warm;

pub use predictor_corrector::predictor_corrector;
pub use self_dual::self_dual;
