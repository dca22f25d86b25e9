//! The primal-dual interior-point method, and the frame that the classic methods share with it.

mod assist;
mod cones;
pub mod direction;
mod face;
mod overstep;
mod precision;
mod predictor_corrector;
mod ray;
mod regularization;
mod restart;
mod self_dual;
pub mod start;
pub mod step;
mod target;
mod warm;
mod weights;

pub use predictor_corrector::predictor_corrector;
pub use self_dual::self_dual;
