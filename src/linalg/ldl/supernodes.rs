//! Groups the columns of the factor into supernodes, and the supernodes into groups of subtrees.

use crate::linalg::ordering::{Elimination, postorder};
use crate::linalg::{NONE, cost};

/// Independent parts of the tree. Their number does not depend on the threads, so neither do the
/// sums that join them.
const SUBTREE_GROUPS: usize = 8;
/// The fraction of its parent's rows that a member of a bundle has, and the most columns in one.
const BUNDLED_ROWS: f64 = 0.7;
const WIDEST_BUNDLE: usize = 32;
/// Values of the factor that stay in cache together.
const STRETCH: usize = 16_000;

/// Columns that are stored as one dense trapezoid.
#[derive(Clone, Copy)]
struct Group {
    width: usize,
    /// Rows below the diagonal block.
    below: usize,
    /// The entries that are not padding.
    entries: usize,
}

impl Group {
    fn stored(self) -> usize {
        self.width * (self.width + 1) / 2 + self.width * self.below
    }

    fn cost(self) -> f64 {
        self.stored() as f64 * (cost::FACTOR_ENTRY + (self.below + self.width / 2) as f64) + cost::PANEL
    }

    /// This group with a child's columns in front, if the padding is worth the wider kernels.
    fn absorbing(self, child: Self) -> Option<Self> {
        let merged = Self { width: self.width + child.width, below: self.below, entries: self.entries + child.entries };
        let added = merged.stored() - self.stored() - child.stored();
        let padding = (merged.stored() - merged.entries) as f64 / merged.stored() as f64;
        let allowed = match merged.width {
            ..=4 => 0.3,
            5..=16 => 0.2,
            17..=48 => 0.1,
            _ => 0.04,
        };
        // A narrow child with few rows would be nearly all padding inside a wide parent.
        (added == 0 || (padding <= allowed && 2 * added <= child.stored())).then_some(merged)
    }
}

/// The final order of the columns: each group of subtrees in turn, and then the top of the tree that joins them.
pub struct Supernodes {
    pub order: Vec<u32>,
    /// The first column of each supernode, and the end of the last.
    pub start: Vec<usize>,
    /// The end of each group of subtrees, in supernodes. Empty when the factor is too cheap to share.
    pub subtree_end: Vec<usize>,
}

impl Supernodes {
    pub fn new(elimination: &Elimination) -> Self {
        let (groups, parent, group_of) = amalgamate(elimination);
        let subtree_group = if elimination.cost() < cost::WORTH_SHARING {
            vec![SUBTREE_GROUPS; groups.len()]
        } else {
            subtrees(&groups, &parent)
        };
        let (mut sequence, mut level) = (postorder(&parent), vec![0; groups.len()]);
        sequence.sort_by_key(|&group| subtree_group[group as usize]);
        for run in sequence.chunk_by_mut(|&a, &b| subtree_group[a as usize] == subtree_group[b as usize]) {
            sort_by_shape(run, &groups, &parent, &mut level);
        }

        let (mut start, mut next) = (vec![0], vec![0; groups.len()]);
        for &group in &sequence {
            next[group as usize] = start[start.len() - 1];
            start.push(next[group as usize] + groups[group as usize].width);
        }
        let mut order = vec![0; group_of.len()];
        for (&node, &group) in elimination.order.iter().zip(&group_of) {
            order[next[group as usize]] = node;
            next[group as usize] += 1;
        }
        let end_of = |number| sequence.partition_point(|&group| subtree_group[group as usize] <= number);
        let mut subtree_end: Vec<usize> = (0..SUBTREE_GROUPS).map(end_of).filter(|&end| end > 0).collect();
        subtree_end.dedup();
        Self { order, start, subtree_end }
    }
}

/// Sorts each stretch of a postorder that fits in cache by level, and then by shape. Neighbours then do not
/// wait for each other's results, and their short loops end where the processor expects.
fn sort_by_shape(mut sequence: &mut [u32], groups: &[Group], parent: &[u32], level: &mut [u32]) {
    while !sequence.is_empty() {
        let mut stored = 0;
        let is_too_much = |&group: &u32| {
            stored += groups[group as usize].stored();
            stored > STRETCH
        };
        let length = sequence.iter().position(is_too_much).map_or(sequence.len(), |length| length.max(1));
        let (stretch, rest) = sequence.split_at_mut(length);
        stretch.iter().for_each(|&group| level[group as usize] = 0);
        for group in stretch.iter().map(|&group| group as usize).filter(|&group| parent[group] != NONE) {
            level[parent[group] as usize] = level[parent[group] as usize].max(level[group] + 1);
        }
        stretch.sort_by_cached_key(|&group| {
            let Group { width, below, .. } = groups[group as usize];
            u64::from(level[group as usize]) << 32 | u64::from((width as u32) << 16 | u32::from(below as u16))
        });
        sequence = rest;
    }
}

/// Returns the supernodes, the parent of each, and the supernode of each column.
fn amalgamate(Elimination { parent, count, .. }: &Elimination) -> (Vec<Group>, Vec<u32>, Vec<u32>) {
    // First the exact supernodes: a column goes with its parent if they share their rows.
    let size = parent.len();
    let single = |&count: &u32| Group { width: 1, below: count as usize - 1, entries: count as usize };
    let mut groups: Vec<Group> = count.iter().map(single).collect();
    let mut owner: Vec<u32> = (0..size as u32).collect();
    for j in 0..size {
        let above = parent[j] as usize;
        if parent[j] != NONE && count[j] == count[above] + 1 && groups[above].width == 1 {
            groups[above].width += groups[j].width;
            groups[above].entries += groups[j].entries;
            owner[j] = parent[j];
        }
    }
    let flatten = |owner: &mut [u32]| (0..size).rev().for_each(|j| owner[j] = owner[owner[j] as usize]);
    flatten(&mut owner);

    // Then each takes in those of its children that fit, the tallest first.
    let is_top = |owner: &[u32], j: usize| owner[j] as usize == j;
    let ranked = |j: usize| (u64::from(owner[parent[j] as usize]) << 32 | u64::from(!count[j]), j);
    let mut pairs: Vec<(u64, usize)> =
        (0..size).filter(|&j| is_top(&owner, j) && parent[j] != NONE).map(ranked).collect();
    pairs.sort_by_key(|pair| pair.0);
    let children: Vec<usize> = pairs.iter().map(|pair| pair.1).collect();
    for (above, child) in pairs.into_iter().map(|(rank, child)| ((rank >> 32) as u32, child)) {
        if let Some(merged) = groups[above as usize].absorbing(groups[child]) {
            (groups[above as usize], owner[child]) = (merged, above);
        }
    }
    flatten(&mut owner);
    bundle_siblings(&children, parent, &mut groups, &mut owner);
    flatten(&mut owner);

    let tops: Vec<usize> = (0..size).filter(|&j| is_top(&owner, j)).collect();
    let mut number = vec![NONE; size];
    (0u32..).zip(&tops).for_each(|(k, &j)| number[j] = k);
    let group_of: Vec<u32> = owner.iter().map(|&top| number[top as usize]).collect();
    let above = |&j: &usize| if parent[j] == NONE { NONE } else { group_of[parent[j] as usize] };
    (tops.iter().map(|&j| groups[j]).collect(), tops.iter().map(above).collect(), group_of)
}

/// Joins narrow siblings that each have nearly all the rows of their parent. Dense data gives those by the
/// thousand, and together they update the parent by a dense product. Their diagonal block is all padding.
fn bundle_siblings(children: &[usize], parent: &[u32], groups: &mut [Group], owner: &mut [u32]) {
    let mut open: Option<usize> = None;
    for &child in children {
        let above = owner[parent[child] as usize];
        let (group, rows) = (groups[child], groups[above as usize].width + groups[above as usize].below);
        if owner[child] as usize != child || (group.below as f64) < BUNDLED_ROWS * rows as f64 {
            continue;
        }
        let widest = WIDEST_BUNDLE.min(group.below / 4);
        let fits = |&last: &usize| owner[parent[last] as usize] == above && groups[last].width + group.width <= widest;
        open = Some(open.filter(fits).map_or(child, |last| {
            // The later of the two stands for both, as an owner must follow what it owns.
            let (first, top) = (last.min(child), last.max(child));
            let Group { width, below, entries } = groups[last];
            groups[top] = Group { width: width + group.width, below, entries: entries + group.entries };
            owner[first] = top as u32;
            top
        }));
    }
}

/// Deals the subtrees that are small enough into groups of subtrees of about equal cost. The supernodes
/// above them get the number `SUBTREE_GROUPS`: they are the top of the tree.
fn subtrees(groups: &[Group], parent: &[u32]) -> Vec<usize> {
    let mut subtree: Vec<f64> = groups.iter().map(|group| group.cost()).collect();
    let largest = subtree.iter().sum::<f64>() / SUBTREE_GROUPS as f64;
    for (group, &above) in parent.iter().enumerate().filter(|pair| *pair.1 != NONE) {
        subtree[above as usize] += subtree[group];
    }
    let in_top = |group: u32| group == NONE || subtree[group as usize] > largest;
    let is_root = |group: &u32| !in_top(*group) && in_top(parent[*group as usize]);
    let roots: Vec<u32> = (0..groups.len() as u32).filter(is_root).collect();
    // In a solve each group of subtrees works on its own copy of the top of the tree, which its work must outweigh.
    let total: f64 = roots.iter().map(|&root| subtree[root as usize]).sum();
    let top_columns: usize =
        (0..groups.len()).filter(|&group| in_top(group as u32)).map(|group| groups[group].width).sum();
    let count = ((total / (8.0 * cost::FACTOR_ENTRY * top_columns as f64)) as usize).clamp(1, SUBTREE_GROUPS);
    let fraction = total / count as f64;

    // Neighbouring subtrees stay together, as they touch the same rows.
    let (mut subtree_group, mut dealt) = (vec![SUBTREE_GROUPS; groups.len()], 0.0);
    for root in roots.into_iter().map(|root| root as usize) {
        subtree_group[root] = (((dealt + subtree[root] / 2.0) / fraction) as usize).min(count - 1);
        dealt += subtree[root];
    }
    for group in (0..groups.len()).rev().filter(|&group| !in_top(parent[group])) {
        subtree_group[group] = subtree_group[parent[group] as usize];
    }
    subtree_group
}
