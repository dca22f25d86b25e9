//! The primal-dual hybrid gradient method for linear programs, restarted and with Halpern's anchor and
//! reflection (Applegate and others; Lu and Yang).
//!
//! A step costs one product with A and one with Aᵀ. This folder only takes steps and measures
//! them; `solve/` decides how many.

mod errors;
mod scaled;
mod sliced;
mod steps;

pub use steps::{ROUND, Steps};
