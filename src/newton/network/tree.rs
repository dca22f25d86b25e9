//! A spanning forest of greatest weight, and the sums and solves that run along it.

use super::Arcs;
use crate::linalg::NONE;
use crate::linalg::ordering::find_root;

/// A node, and the arc that joins it to its parent.
#[derive(Clone, Copy)]
pub struct Branch {
    pub node: u32,
    pub parent: u32,
    pub arc: u32,
}

#[derive(Default)]
pub struct Tree {
    /// Children before parents. The nodes that never appear as `node` are the roots.
    pub branches: Vec<Branch>,
    /// The arc and the number of each branch, in the order of the arcs: reading those at random is slow.
    pub by_arc: Vec<(u32, u32)>,
    /// For each branch, the preconditioner's 1/pivot and multiplier; for each node, its pivot.
    factors: Vec<(f64, f64)>,
    pivots: Vec<f64>,
    candidates: Vec<Candidate>,
    sorted: Vec<Candidate>,
}

#[derive(Clone, Copy, Default)]
struct Candidate {
    arc: u32,
    ends: [u32; 2],
    rank: u32,
}

/// The arcs for each node in the first stage of Kruskal's algorithm.
const FIRST_STAGE: usize = 2;
const RANKS: usize = 1 << 14;

/// Heavier arcs rank first. To tell weights apart to within a tenth is enough, and lets a sort take linear time.
#[inline(always)]
fn rank(weight: f64) -> u32 {
    (RANKS - 1 - (weight.to_bits() >> 49) as usize % RANKS) as u32
}

/// The rank that about `count` of the arcs reach, by a sample.
fn heavy_rank(weights: &[f64], count: usize) -> u32 {
    let stride = weights.len() / 1000 + 1;
    let mut sample: Vec<u32> = weights.iter().step_by(stride).map(|&weight| rank(weight)).collect();
    if count / stride < sample.len() { *sample.select_nth_unstable(count / stride).1 } else { u32::MAX }
}

fn sort_by_rank(candidates: &[Candidate], sorted: &mut Vec<Candidate>) {
    let mut start = vec![0u32; RANKS + 1];
    candidates.iter().for_each(|candidate| start[candidate.rank as usize + 1] += 1);
    (1..=RANKS).for_each(|k| start[k] += start[k - 1]);
    sorted.resize(candidates.len(), Candidate::default());
    for &candidate in candidates {
        sorted[start[candidate.rank as usize] as usize] = candidate;
        start[candidate.rank as usize] += 1;
    }
}

impl Tree {
    /// Kruskal's algorithm, in two stages: the heaviest arcs join most nodes, and then few of the others are
    /// left to sort.
    pub fn rebuild(&mut self, arcs: &Arcs, weights: &[f64]) {
        // Each node holds its degree and the exclusive-or of its arcs: at a leaf, that is its arc.
        let mut set: Vec<u32> = (0..arcs.nodes as u32).collect();
        let mut incident = vec![(0u32, 0u32); arcs.nodes];
        let heavy = heavy_rank(weights, FIRST_STAGE * arcs.nodes);
        for is_first in [true, false] {
            (0..arcs.nodes).rev().for_each(|node| set[node] = set[set[node] as usize]);
            self.candidates.resize(weights.len() + 1, Candidate::default());
            let mut count = 0;
            for ((arc, &ends), &weight) in (0..).zip(&arcs.ends).zip(weights) {
                self.candidates[count] = Candidate { arc, ends, rank: rank(weight) };
                let is_wanted =
                    if is_first { rank(weight) <= heavy } else { set[ends[0] as usize] != set[ends[1] as usize] };
                count += usize::from(is_wanted);
            }
            sort_by_rank(&self.candidates[..count], &mut self.sorted);
            for &Candidate { arc, ends, .. } in &self.sorted {
                let (first, second) = (find_root(&mut set, ends[0]), find_root(&mut set, ends[1]));
                if first != second {
                    set[first.min(second) as usize] = first.max(second);
                    for node in ends {
                        incident[node as usize] = (incident[node as usize].0 + 1, incident[node as usize].1 ^ arc);
                    }
                }
            }
        }
        self.branches.clear();
        // The highest node of each component is its root, so the ground always is one.
        let is_leaf = |node: u32, incident: &[(u32, u32)]| incident[node as usize].0 == 1 && set[node as usize] != node;
        let mut leaves: Vec<u32> = (0..arcs.nodes as u32).filter(|&node| is_leaf(node, &incident)).collect();
        while let Some(&node) = leaves.get(self.branches.len()) {
            let arc = std::mem::replace(&mut incident[node as usize], (0, NONE)).1;
            let parent = arcs.ends[arc as usize][0] ^ arcs.ends[arc as usize][1] ^ node;
            incident[parent as usize] = (incident[parent as usize].0 - 1, incident[parent as usize].1 ^ arc);
            self.branches.push(Branch { node, parent, arc });
            leaves.extend(is_leaf(parent, &incident).then_some(parent));
        }
        self.by_arc.clear();
        self.by_arc.extend(self.branches.iter().map(|branch| branch.arc).zip(0..));
        self.by_arc.sort_unstable_by_key(|pair| pair.0);
    }

    /// Factors the tree's Laplacian plus `beside`, the diagonal that the other arcs give. Leaves
    /// go first, so there is no fill; and no pivot is found by subtraction.
    pub fn factor(&mut self, weights: &[f64], beside: &[f64]) {
        self.pivots.clear();
        self.pivots.extend_from_slice(beside);
        self.factors.clear();
        for &Branch { node, parent, arc } in &self.branches {
            let (weight, rest) = (weights[arc as usize], self.pivots[node as usize]);
            self.pivots[parent as usize] += weight * rest / (weight + rest);
            self.factors.push((1.0 / (weight + rest), weight / (weight + rest)));
            self.pivots[node as usize] = f64::INFINITY;
        }
        let ground = self.pivots.len() - 1;
        self.pivots[ground] = 0.0;
    }

    /// x ← the preconditioner's inverse times x.
    pub fn solve(&self, x: &mut [f64]) {
        for (branch, (_, fraction)) in self.branches.iter().zip(&self.factors) {
            x[branch.parent as usize] += fraction * x[branch.node as usize];
        }
        for (x, &pivot) in x.iter_mut().zip(&self.pivots).filter(|pair| pair.1.is_finite()) {
            *x = if pivot > 0.0 { *x / pivot } else { 0.0 };
        }
        for (branch, (inverse, fraction)) in self.branches.iter().zip(&self.factors).rev() {
            x[branch.node as usize] = inverse * x[branch.node as usize] + fraction * x[branch.parent as usize];
        }
    }

    /// Turns the excess at each node into that of its subtree, which is the flow on its branch.
    pub fn accumulate(&self, excess: &mut [f64]) {
        self.branches.iter().for_each(|branch| excess[branch.parent as usize] += excess[branch.node as usize]);
    }
}
