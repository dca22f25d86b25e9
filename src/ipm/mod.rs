//! The primal-dual interior-point method, and the frame that the classic methods share with it.

mod assist;
pub mod direction;
mod face;
pub mod log;
mod measure;
mod overstep;
mod precision;
mod predictor_corrector;
mod projection;
mod purpose;
mod regularization;
mod restart;
mod run;
mod self_dual;
pub mod start;
pub mod step;
mod warm;
mod watch;

pub use measure::Measure;
pub use predictor_corrector::predictor_corrector;
pub use projection::project_on_cone;
pub use purpose::Purpose;
pub use run::{End, Ending, Judge, Run, Setting, matrices};
pub use self_dual::self_dual;
