//! Minimum-cost flow problems as models.

use super::{Model, Result, validate};

/// A minimum-cost flow problem. Nodes are numbered from 0, and every slice but `supply` has one
/// entry for each arc.
#[derive(Clone, Copy, Debug)]
pub struct Network<'a> {
    /// For each node, its outflow less its inflow: negative for a demand.
    pub supply: &'a [f64],
    /// The node that each arc leaves.
    pub tail: &'a [usize],
    /// The node that each arc enters.
    pub head: &'a [usize],
    /// The least flow.
    pub lower: &'a [f64],
    /// The most flow.
    pub upper: &'a [f64],
    /// The cost of a unit of flow.
    pub costs: &'a [f64],
}

impl Model {
    /// The model whose rows are the nodes and whose columns are the arcs.
    ///
    /// With integer data its solution is exactly integer, and the row duals are node potentials.
    pub fn from_network(network: &Network<'_>) -> Result<Self> {
        Self::from_network_numbered(network, 0)
    }

    /// The same, with messages that count from `base`.
    pub(crate) fn from_network_numbered(network: &Network<'_>, base: usize) -> Result<Self> {
        let &Network { supply, tail, head, lower, upper, costs } = network;
        validate::length("tail", tail.len(), costs.len())?;
        validate::length("head", head.len(), costs.len())?;
        validate::size(supply.len(), costs.len(), 2 * costs.len())?;
        for (node, &value) in supply.iter().enumerate() {
            validate::coefficient(value, || format!("the supply of node {}", node + base))?;
        }
        let mut incidence = Vec::with_capacity(2 * costs.len());
        for (arc, (&tail, &head)) in tail.iter().zip(head).enumerate() {
            if let Some(node) = [tail, head].into_iter().find(|&node| node >= supply.len()) {
                validate::index(&format!("arc {}: node", arc + base), node, supply.len(), base)?;
            }
            let ends = if tail < head { [(tail, 1.0), (head, -1.0)] } else { [(head, -1.0), (tail, 1.0)] };
            // A loop leaves and enters one node, so its column is empty.
            incidence
                .extend(ends.into_iter().filter(|_| tail != head).map(|(node, sign)| (node as u32, arc as u32, sign)));
        }
        let mut model = Self { base, ..Self::default() };
        model.append_rows(supply, supply, Vec::new())?;
        model.append_columns(costs, lower, upper, incidence)?;
        Ok(model)
    }
}
