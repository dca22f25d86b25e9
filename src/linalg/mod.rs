//! Sparse and dense linear algebra. Nothing here knows of linear programs.

pub mod basis;
mod buckets;
mod cache;
mod capacity;
pub mod cg;
mod control;
pub mod controlled;
pub mod cost;
mod distinct;
pub mod ldl;
mod lu;
pub mod memory;
pub mod ordering;
mod products;
pub mod random;
pub mod refine;
mod scattered;
mod sparse;
mod team;
pub mod vector;
mod wide;

pub use buckets::Buckets;
pub use cache::{Analysis, AnalysisCache, Remembered};
pub use control::{Control, Halt, Interrupt};
pub use distinct::Distinct;
pub use random::Random;
pub use scattered::Scattered;
pub use sparse::{Csc, NONE, free_slots, sparse_dot};
pub(crate) use team::blockwise;
pub use team::{Team, Totals, on_block, wait_until};
pub use wide::{Tally, UNDERFLOW, Wide};

#[cfg(test)]
pub mod tests;
