//! What is done at a vertex, or to reach one: crossover, ranging, conflicts, solves with a basis, and integer flows.

pub mod conflict;
mod crossover;
mod factored;
pub mod flow;
mod ranging;

pub use crossover::{dismiss_idle_penalties, near_optimum, push_to_vertex};
pub use factored::Tableau;
pub use flow::IntegerNetwork;
pub use ranging::{cost_ranges, rhs_ranges};
