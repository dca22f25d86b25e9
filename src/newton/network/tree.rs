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
    /// For each branch, the preconditioner's 1/pivot and multiplier; for each node, its pivot.
    factors: Vec<(f64, f64)>,
    pivots: Vec<f64>,
    sorted: Vec<u32>,
}

impl Tree {
    /// Kruskal's algorithm. Sorting the weights to within a tenth is enough, and takes linear time.
    pub fn rebuild(&mut self, arcs: &Arcs, weights: &[f64]) {
        const KEYS: usize = 1 << 14;
        let key = |weight: &f64| KEYS - 1 - (weight.to_bits() >> 49) as usize % KEYS;
        let mut start = vec![0u32; KEYS + 1];
        weights.iter().for_each(|weight| start[key(weight) + 1] += 1);
        (1..=KEYS).for_each(|k| start[k] += start[k - 1]);
        self.sorted.resize(weights.len(), 0);
        for (arc, weight) in (0u32..).zip(weights) {
            self.sorted[start[key(weight)] as usize] = arc;
            start[key(weight)] += 1;
        }

        // Each node holds its degree and the exclusive-or of its arcs: at a leaf, that is its arc.
        let mut set: Vec<u32> = (0..arcs.nodes as u32).collect();
        let (mut incident, mut wanted) =
            (vec![(0u32, 0u32); arcs.nodes], if self.branches.is_empty() { usize::MAX } else { self.branches.len() });
        for &arc in &self.sorted {
            let ends = arcs.ends[arc as usize];
            let [first, second] = ends.map(|node| find_root(&mut set, node));
            if first != second {
                set[first.min(second) as usize] = first.max(second);
                ends.iter().for_each(|&node| {
                    incident[node as usize] = (incident[node as usize].0 + 1, incident[node as usize].1 ^ arc)
                });
                wanted -= 1;
                if wanted == 0 {
                    break;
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
        for (branch, (_, share)) in self.branches.iter().zip(&self.factors) {
            x[branch.parent as usize] += share * x[branch.node as usize];
        }
        for (x, &pivot) in x.iter_mut().zip(&self.pivots).filter(|pair| pair.1.is_finite()) {
            *x = if pivot > 0.0 { *x / pivot } else { 0.0 };
        }
        for (branch, (inverse, share)) in self.branches.iter().zip(&self.factors).rev() {
            x[branch.node as usize] = inverse * x[branch.node as usize] + share * x[branch.parent as usize];
        }
    }

    /// Turns the excess at each node into that of its subtree, which is the flow on its branch.
    pub fn accumulate(&self, excess: &mut [f64]) {
        self.branches.iter().for_each(|branch| excess[branch.parent as usize] += excess[branch.node as usize]);
    }
}
