//! Sparse and dense linear algebra. Nothing here knows of linear programs.

pub mod basis;
mod buckets;
mod cache;
pub mod capacity;
pub mod cg;
#[cfg(not(any(windows, target_os = "macos")))]
mod cgroup;
mod control;
pub mod controlled;
pub mod cost;
mod distinct;
mod double_double;
mod gemm;
pub mod ldl;
mod long_columns;
mod lu;
pub mod memory;
pub mod ordering;
mod pool;
mod products;
pub mod random;
pub mod refine;
pub mod rounding;
mod scattered;
mod sparse;
pub mod vector;

pub use buckets::Buckets;
pub use cache::{Analysis, AnalysisCache, Remembered};
pub use control::{Control, Halt, Interrupt};
pub use distinct::Distinct;
pub use double_double::{CompensatedSum, DoubleDouble};
pub(crate) use pool::blockwise;
pub use pool::{ThreadPool, Totals, on_block, wait_until};
pub use random::Random;
pub use scattered::Scattered;
pub use sparse::{Csc, NONE, free_slots, sparse_dot};

#[cfg(test)]
pub mod tests;
