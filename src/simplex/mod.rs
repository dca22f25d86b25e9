//! The simplex method, dual and primal, on a [`Tableau`].
//!
//! Either method may shift costs or bounds a little, to get past degeneracy and rounding. The driver in
//! [`optimize`] takes the shifts out again, and calls the other method for what that leaves.

mod cutoff;
mod dual;
mod optimize;
mod primal;
mod ratio;
mod refine;
mod start;
mod tableau;
mod trail;
mod values;

pub use cutoff::Cutoff;
pub use optimize::Outcome;
pub use ratio::{Blocker, free_step, harris};
pub use start::listed;
pub use tableau::{Rest, Tableau};
