//! The elimination tree of an ordering, and what its factor will cost, without forming the factor.

use super::Graph;
use crate::linalg::{NONE, cost, vector};

/// An ordering in which every subtree is a run of columns that ends at its root.
#[derive(Clone, Debug)]
pub struct Elimination {
    /// The node eliminated at each step.
    pub order: Vec<u32>,
    pub parent: Vec<u32>,
    /// Entries in each column of L, the diagonal included.
    pub count: Vec<u32>,
}

impl Elimination {
    /// Postorders `order`, which changes neither the fill nor the arithmetic.
    pub fn new(graph: &Graph, order: &[u32]) -> Self {
        let parent = parents(graph, order);
        let post = postorder(&parent);
        let renumbered = vector::inverse(&post);
        let moved = |old: u32| if old == NONE { NONE } else { renumbered[old as usize] };
        let parent: Vec<u32> = post.iter().map(|&old| moved(parent[old as usize])).collect();
        let order: Vec<u32> = post.iter().map(|&old| order[old as usize]).collect();
        Self { count: column_counts(graph, &order, &parent), order, parent }
    }

    pub fn entries(&self) -> usize {
        self.count.iter().map(|&count| count as usize).sum()
    }

    pub fn flops(&self) -> f64 {
        self.count.iter().map(|&count| f64::from(count).powi(2)).sum()
    }

    /// The time of one factorization and its solves, in dense flops.
    pub fn cost(&self) -> f64 {
        cost::of_factor(self.flops(), self.entries())
    }
}

/// Liu's algorithm, with path compression.
fn parents(graph: &Graph, order: &[u32]) -> Vec<u32> {
    let step = vector::inverse(order);
    let (mut parent, mut ancestor) = (vec![NONE; order.len()], vec![NONE; order.len()]);
    for (k, &node) in (0u32..).zip(order) {
        for &other in graph.neighbours(node as usize) {
            let mut at = step[other as usize];
            while at < k {
                let next = std::mem::replace(&mut ancestor[at as usize], k);
                if next == NONE {
                    parent[at as usize] = k;
                }
                at = next;
            }
        }
    }
    parent
}

/// A postorder of a forest whose parents follow their children. It keeps siblings in order, so a
/// forest already in postorder stays as it is.
pub fn postorder(parent: &[u32]) -> Vec<u32> {
    let mut size = vec![1u32; parent.len()];
    for (node, &above) in parent.iter().enumerate().filter(|pair| *pair.1 != NONE) {
        size[above as usize] += size[node];
    }
    let (mut post, mut end) = (vec![0; parent.len()], vec![0u32; parent.len()]);
    let mut roots_end = parent.len() as u32;
    for node in (0..parent.len()).rev() {
        let free = if parent[node] == NONE { &mut roots_end } else { &mut end[parent[node] as usize] };
        let place = *free - 1;
        *free -= size[node];
        (post[place as usize], end[node]) = (node as u32, place);
    }
    post
}

/// The counts of Gilbert, Ng and Peyton. Row i of L is a subtree: it adds one at each of its
/// leaves, and takes one off where two leaves meet and above i; sums up the tree give the counts.
fn column_counts(graph: &Graph, order: &[u32], parent: &[u32]) -> Vec<u32> {
    let (size, step) = (order.len(), vector::inverse(order));
    let mut first: Vec<u32> = (0..size as u32).collect();
    for (node, &above) in parent.iter().enumerate().filter(|pair| *pair.1 != NONE) {
        first[above as usize] = first[above as usize].min(first[node]);
    }
    let mut count: Vec<i64> = (0..size).map(|node| i64::from(first[node] as usize == node)).collect();
    let mut set: Vec<u32> = (0..size as u32).collect();
    let mut last_seen = vec![NONE; size];
    for j in 0..size {
        for i in graph.neighbours(order[j] as usize).iter().map(|&other| step[other as usize] as usize) {
            if i < j {
                continue;
            }
            let previous = std::mem::replace(&mut last_seen[i], j as u32);
            if previous == NONE {
                count[j] += 1;
            } else if previous < first[j] {
                count[j] += 1;
                count[find_root(&mut set, previous) as usize] -= 1;
            }
        }
        if parent[j] != NONE {
            set[j] = parent[j];
            count[parent[j] as usize] += count[j] - 1;
        }
    }
    count.into_iter().map(|count| count as u32).collect()
}

/// The representative of `item` in a union-find forest, halving the path on the way.
pub fn find_root(set: &mut [u32], mut item: u32) -> u32 {
    while set[item as usize] != item {
        set[item as usize] = set[set[item as usize] as usize];
        item = set[item as usize];
    }
    item
}
