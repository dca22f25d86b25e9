//! Greedy elimination of a dissected graph, in two parts.
//!
//! What lies between the separators falls into *pieces* that no edge joins. Each is ordered by itself, with only its
//! border in view: so the lists are short, and the threads can share the work. To the separators, a piece is then no
//! more than one node that is joined to all of its border.

use super::minimum_degree::{self, Links};
use super::queue::Score;
use super::{Announcer, Graph, bitwise};
use crate::linalg::{Control, Halt};

/// Small pieces are ordered together, in about this many batches.
const BATCHES: usize = 64;

pub struct Pieces {
    /// The nodes of stage zero, in the order of their elimination; and the others.
    inner: Vec<u32>,
    separators: Vec<u32>,
    /// The separators, and then a node for each piece.
    contracted: Graph,
    links: Vec<Links>,
}

impl Pieces {
    pub fn order(graph: &Graph, stage: &[u32], links: &[Links], control: &Control) -> Result<Self, Halt> {
        let separators: Vec<u32> = (0..graph.nodes() as u32).filter(|&node| stage[node as usize] > 0).collect();
        // Each separator is a group, and so is each piece. `start` has their places among the members.
        let (mut members, mut start) = (separators.clone(), Vec::from_iter(0..=separators.len()));
        let (mut visited, mut batches) = (Vec::from_iter(stage.iter().map(|&stage| stage > 0)), vec![members.len()]);
        for root in 0..graph.nodes() {
            if !visited[root] {
                graph.search(root as u32, &mut visited, &mut members);
                start.push(members.len());
                let is_full = BATCHES * (members.len() - batches[batches.len() - 1]) >= graph.nodes();
                batches.extend((is_full || members.len() == graph.nodes()).then_some(members.len()));
            }
        }
        let batches = batches.windows(2).map(|ends| &members[ends[0]..ends[1]]).collect();
        let orders = control.map(batches, |batch| order_batch(graph, batch, links, control));
        let inner = orders.into_iter().collect::<Result<Vec<_>, Halt>>()?.concat();

        let groups: Vec<&[u32]> = start.windows(2).map(|ends| &members[ends[0]..ends[1]]).collect();
        let joined =
            |group: &&[u32]| group.iter().filter_map(|&node| links.get(node as usize).copied()).reduce(|a, b| a | b);
        let links = groups.iter().filter_map(joined).collect();
        Ok(Self { inner, separators, contracted: graph.contracted(&groups, control)?, links })
    }

    /// The whole order, with the separators by these stages.
    pub fn complete(&self, stage: &[u32], control: &Control) -> Result<Vec<u32>, Halt> {
        let mut stages: Vec<u32> = self.separators.iter().map(|&node| stage[node as usize]).collect();
        stages.resize(self.contracted.nodes(), 0);
        let order = greedy(&self.contracted, &stages, self.links.clone(), control)?;
        Ok(self.inner.iter().chain(order.iter().filter_map(|&k| self.separators.get(k as usize))).copied().collect())
    }
}

/// Orders some whole pieces.
fn order_batch(graph: &Graph, inner: &[u32], links: &[Links], control: &Control) -> Result<Vec<u32>, Halt> {
    let mut nodes = inner.to_vec();
    nodes.sort_unstable();
    let local = graph.with_border(&mut nodes);
    let stage: Vec<u32> = (0..nodes.len()).map(|k| u32::from(k >= inner.len())).collect();
    let links = nodes.iter().filter_map(|&node| links.get(node as usize).copied()).collect();
    let order = greedy(&local, &stage, links, control)?;
    Ok(order[..inner.len()].iter().map(|&k| nodes[k as usize]).collect())
}

fn greedy(graph: &Graph, stage: &[u32], links: Vec<Links>, control: &Control) -> Result<Vec<u32>, Halt> {
    let unheard = Announcer { hear: &mut |_| Ok(()), announced: 0.0 };
    if links.is_empty() && bitwise::suits(graph.adjacent.len(), graph.nodes()) {
        return bitwise::order(graph, stage, Score::Fill, control, unheard);
    }
    minimum_degree::order(graph, stage, links, Score::Fill, control, unheard)
}

#[cfg(test)]
mod tests {
    use super::super::{Elimination, dissection};
    use super::*;

    #[test]
    fn a_grid_in_pieces_fills_no_more_than_as_a_whole() {
        const SIDE: u32 = 90;
        let near = |k: u32| {
            (0..SIDE * SIDE).filter(move |j| (j / SIDE).abs_diff(k / SIDE) + (j % SIDE).abs_diff(k % SIDE) == 1)
        };
        let (lists, control) =
            (Vec::from_iter((0..SIDE * SIDE).map(|k| Vec::from_iter(near(k)))), Control::unlimited());
        let graph = Graph::of_lists(lists.len(), &control, |k| [&lists[k][..]]).unwrap();
        let stage = dissection::stages(&graph, 1, &control).unwrap();
        let mut order = Pieces::order(&graph, &stage, &[], &control).unwrap().complete(&stage, &control).unwrap();
        let whole = greedy(&graph, &stage, Vec::new(), &control).unwrap();
        let [in_pieces, as_whole] = [&order, &whole].map(|order| Elimination::new(&graph, order).entries() as f64);
        assert!(order.is_sorted_by_key(|&node| stage[node as usize]) && in_pieces < 1.02 * as_whole);
        order.sort_unstable();
        assert!(order.into_iter().eq(0..SIDE * SIDE));
    }
}
