//! From an interior optimum to an exact one: crossover, and integer flows.

mod crossover;
mod flow;
mod tableau;

pub use crossover::{Vertex, crossover};
pub use flow::IntegerNetwork;
