//! From a model to the standard form, and back: presolve, scaling and the test of convexity.

pub mod big_m;
mod conic;
mod convexity;
mod presolve;
mod scaling;
mod standard;
mod working_set;
mod zeros;

pub use big_m::expected_size;
pub use conic::{ConicForm, Refusal};
pub use convexity::{Curvature, NOTICEABLE, curvature, is_definite};
pub use presolve::{Presolved, presolve};
pub use scaling::{Scaling, typical_size};
pub use standard::{Iterate, LargeBounds, StandardForm};
pub use working_set::{Dimension, WorkingSet};
pub use zeros::without_numerical_zeros;
