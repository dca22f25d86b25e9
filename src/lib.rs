#![doc = include_str!("../docs/rust.md")]

mod capi;
mod check;
mod classic;
mod cones;
mod first_order;
mod formats;
mod ipm;
mod kernel;
mod linalg;
mod model;
mod newton;
mod prepare;
mod rays;
mod run;
mod simplex;
mod solve;
mod vertex;
mod von_neumann;

pub use cones::Cone;
pub use formats::OptionFile;
pub use kernel::{Inertia, Kernel, KernelStatistics};
pub use model::{
    BasisStatus, Bound, Conflict, Error, Factorization, Model, Network, OptionInfo, Options, Progress, Residuals,
    Result, Sense, Solution, Statistics, Status, Timings,
};
pub use solve::{Relaxation, Weights, find_conflict, relax, solve, solve_from};
pub use sprs;
pub use vertex::Tableau;
pub use von_neumann::{HullSolution, InteriorPoint, improve_iterate, solve_hull, von_neumann};
