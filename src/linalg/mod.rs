//! Sparse and dense linear algebra. Nothing here knows of linear programs.

mod buckets;
mod cache;
mod control;
pub mod ldl;
pub mod memory;
pub mod ordering;
pub mod random;
pub mod refine;
mod sparse;
mod team;
pub mod vector;

pub use buckets::Buckets;
pub use cache::{Analysis, AnalysisCache};
pub use control::{Control, Halt, Interrupt};
pub use random::Random;
pub use sparse::{Csc, NONE};
pub use team::Team;
