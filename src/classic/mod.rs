//! The classic interior-point methods, each as its paper gives it, for teaching and comparison.

mod affine;
mod barrier;
mod dual_affine;
mod karmarkar;
mod long_step;
mod primal;
mod primal_affine;
mod primal_dual;
mod short_step;
#[cfg(test)]
mod tests;

pub use dual_affine::dual_affine;
pub use karmarkar::karmarkar;
pub use long_step::{long_step, modified_long_step};
pub use primal_affine::primal_affine;
pub use primal_dual::primal_dual;
pub use short_step::short_step;
