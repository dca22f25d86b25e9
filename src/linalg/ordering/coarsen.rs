//! Weighted graphs, and their contraction along heavy edges.

use super::Graph;
use crate::linalg::{NONE, Random};
use std::borrow::Cow;

pub struct Weighted<'a> {
    pub graph: Cow<'a, Graph>,
    pub weight: Vec<u32>,
    /// While every edge weighs one, this is only as long as a list can be.
    edge_weight: Vec<u32>,
}

/// Nodes are visited at random within blocks of this many, which keeps the reads near in memory.
const SHUFFLE_BLOCK: usize = 512;

impl<'a> Weighted<'a> {
    pub fn unit(graph: &'a Graph) -> Self {
        Self { weight: vec![1; graph.nodes()], graph: Cow::Borrowed(graph), edge_weight: vec![1; graph.nodes()] }
    }

    #[inline]
    fn edges(&self, node: usize) -> impl Iterator<Item = (usize, u32)> + '_ {
        let first = if matches!(self.graph, Cow::Borrowed(_)) { 0 } else { self.graph.start[node] };
        self.graph
            .neighbours(node)
            .iter()
            .zip(&self.edge_weight[first..])
            .map(|(&other, &weight)| (other as usize, weight))
    }

    /// Contracts pairs that weigh at most `heaviest`. Also returns each node's coarse node.
    pub fn coarsen(&self, heaviest: u32, random: &mut Random) -> (Weighted<'static>, Vec<u32>) {
        let mate = self.match_nodes(heaviest, random);
        let leaders: Vec<usize> = (0..mate.len()).filter(|&node| mate[node] as usize >= node).collect();
        let mut coarse = vec![0; mate.len()];
        for (number, &node) in leaders.iter().enumerate() {
            (coarse[node], coarse[mate[node] as usize]) = (number as u32, number as u32);
        }
        let room = self.graph.adjacent.len();
        let mut graph = Graph { start: vec![0], adjacent: Vec::with_capacity(room) };
        let (mut weight, mut edge_weight) = (Vec::with_capacity(leaders.len()), Vec::with_capacity(room));
        let (mut sums, mut found) = (vec![0u32; leaders.len()], vec![0; leaders.len() + 1]);
        for (number, &node) in leaders.iter().enumerate() {
            let pair = [node, mate[node] as usize];
            let members = &pair[..if pair[0] == pair[1] { 1 } else { 2 }];
            let mut count = 0;
            sums[number] = 1;
            for &member in members {
                for (other, strength) in self.edges(member) {
                    found[count] = coarse[other];
                    let sum = &mut sums[coarse[other] as usize];
                    count += usize::from(*sum == 0);
                    *sum = sum.saturating_add(strength);
                }
            }
            sums[number] = 0;
            graph.adjacent.extend_from_slice(&found[..count]);
            edge_weight.extend(found[..count].iter().map(|&other| std::mem::take(&mut sums[other as usize])));
            graph.start.push(graph.adjacent.len());
            weight.push(members.iter().map(|&member| self.weight[member]).sum());
        }
        (Weighted { graph: Cow::Owned(graph), weight, edge_weight }, coarse)
    }

    /// Pairs each node with its free neighbour across the heaviest edge, low degrees first.
    fn match_nodes(&self, heaviest: u32, random: &mut Random) -> Vec<u32> {
        let size = self.graph.nodes();
        let mut visit: Vec<u32> = (0..size as u32).collect();
        let usual_degree = self.graph.adjacent.len() / size.max(1);
        for block in visit.chunks_mut(SHUFFLE_BLOCK) {
            random.shuffle(block);
        }
        visit.sort_by_key(|&node| self.graph.neighbours(node as usize).len().min(usual_degree));
        let mut mate = vec![NONE; size];
        for node in visit.iter().map(|&node| node as usize) {
            if mate[node] != NONE {
                continue;
            }
            let room = heaviest.saturating_sub(self.weight[node]);
            // The first of the heaviest edges, found without a branch.
            let rank = |(k, (other, strength)): (usize, (usize, u32))| {
                let is_free = (mate[other] == NONE) & (self.weight[other] <= room);
                u64::from(strength * u32::from(is_free)) << 32 | u64::from(!(k as u32))
            };
            let best = self.edges(node).enumerate().map(rank).fold(0, u64::max);
            if best >> 32 > 0 {
                let other = self.graph.neighbours(node)[!(best as u32) as usize];
                (mate[node], mate[other as usize]) = (other, node as u32);
            }
        }
        self.match_leftovers(heaviest, &mut mate);
        mate
    }

    /// Around a hub most nodes find no free neighbour; those that share their heaviest neighbour
    /// pair up, or the graph would barely shrink.
    fn match_leftovers(&self, heaviest: u32, mate: &mut [u32]) {
        let size = mate.len();
        let crowded = mate.iter().filter(|&&other| other == NONE).count() > size / 4;
        let mut waiting_at = vec![NONE; if crowded { size + 1 } else { 0 }];
        for node in 0..size {
            if mate[node] != NONE {
                continue;
            }
            mate[node] = node as u32;
            if crowded && 2 * self.weight[node] <= heaviest {
                let hub = self.edges(node).max_by_key(|edge| edge.1).map_or(size, |edge| edge.0);
                match std::mem::replace(&mut waiting_at[hub], NONE) {
                    NONE => waiting_at[hub] = node as u32,
                    other => (mate[node], mate[other as usize]) = (other, node as u32),
                }
            }
        }
    }
}
