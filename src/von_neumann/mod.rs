//! The Von Neumann family: cheap first-order algorithms for finding the origin in a convex hull.

mod accelerated;
mod columns;
mod embedding;
mod family;
mod hull;
mod improve;
mod subproblem;

pub use columns::Columns;
pub use embedding::Embedding;
pub use hull::{HullSolution, check_start, solve_columns, solve_hull, von_neumann};
pub use improve::{InteriorPoint, improve, improve_iterate};
