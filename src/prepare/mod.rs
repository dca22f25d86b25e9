//! From a model to the standard form, and back: presolve, scaling and the test of convexity.

mod convexity;
pub mod outliers;
mod presolve;
mod scaling;
mod sieve;
mod standard;

pub use convexity::{Curvature, NOTICEABLE, curvature, is_definite};
pub use presolve::{Presolved, presolve};
pub use scaling::{Scaling, power_of_two, typical_size};
pub use sieve::{Lines, Sieve};
pub use standard::{Distant, Iterate, StandardForm};
