//! What is done at a vertex, or to reach one: crossover, ranging, conflicts, and integer flows.

pub mod conflict;
mod crossover;
pub mod flow;
mod ranging;

pub use crossover::{dismiss_idle_penalties, near_optimum, push_to_vertex};
pub use flow::IntegerNetwork;
pub use ranging::{cost_ranges, rhs_ranges};
