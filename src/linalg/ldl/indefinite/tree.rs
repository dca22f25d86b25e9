//! The assembly tree, and where each entry of the matrix and of a child's update belongs in its front.

use crate::linalg::ldl::Symbolic;
use crate::linalg::{Csc, NONE};
use std::ops::Range;

/// A supernode. Its rows are those of its first panel.
pub struct Node {
    pub panel: u32,
    pub width: u32,
    pub first_child: u32,
    pub sibling: u32,
    /// Where its rows below its own columns begin in [`Tree::in_parent`].
    pub below_at: usize,
}

pub struct Tree {
    pub nodes: Vec<Node>,
    /// The place of each such row among the parent's rows.
    pub in_parent: Vec<u32>,
    /// Runs of nodes that depend on no other run, and last the top of the tree.
    pub parts: Vec<Range<usize>>,
    /// The lower triangle in the factor's order. An index is a place among the node's rows.
    pub lower: Csc,
    /// For each of its entries, the place in the matrix that was given.
    pub source: Vec<u32>,
}

impl Tree {
    /// `matrix` has both triangles.
    pub fn new(symbolic: &Symbolic, matrix: &Csc) -> Self {
        let (mut nodes, mut node_of) = (Vec::<Node>::new(), Vec::with_capacity(symbolic.size()));
        for (number, panel) in (0u32..).zip(&symbolic.panels) {
            let continues = |node: &&mut Node| {
                let first = &symbolic.panels[node.panel as usize];
                (first.rows_at + node.width as usize, first.height - node.width) == (panel.rows_at, panel.height)
            };
            match nodes.last_mut().filter(continues) {
                Some(node) => node.width += panel.width,
                None => nodes.push(Node {
                    panel: number,
                    width: panel.width,
                    first_child: NONE,
                    sibling: NONE,
                    below_at: 0,
                }),
            }
            node_of.extend(panel.columns().map(|_| nodes.len() as u32 - 1));
        }
        let node_at = |panel: usize| nodes.partition_point(|node| (node.panel as usize) < panel);
        let runs = symbolic.subtrees.iter().cloned().chain([symbolic.top()]);
        let parts = runs.map(|panels| node_at(panels.start)..node_at(panels.end)).collect();
        let lower = Csc::with_capacity(symbolic.size(), matrix.entries() / 2 + symbolic.size());
        let mut tree = Self { nodes, in_parent: Vec::new(), parts, lower, source: Vec::new() };
        let mut place = vec![0; symbolic.size()];
        for number in 0..tree.nodes.len() {
            tree.link(number, symbolic, matrix, &mut place);
            if let Some(&row) = tree.below(number, symbolic).first() {
                let parent = &mut tree.nodes[node_of[row as usize] as usize];
                tree.nodes[number].sibling = std::mem::replace(&mut parent.first_child, number as u32);
            }
        }
        tree
    }

    fn link(&mut self, number: usize, symbolic: &Symbolic, matrix: &Csc, place: &mut [u32]) {
        let rows = self.rows(number, symbolic);
        (0u32..).zip(rows).for_each(|(at, &row)| place[row as usize] = at);
        let mut child = self.nodes[number].first_child;
        while child != NONE {
            self.nodes[child as usize].below_at = self.in_parent.len();
            let below = self.below(child as usize, symbolic);
            self.in_parent.extend(below.iter().map(|&row| place[row as usize]));
            child = self.nodes[child as usize].sibling;
        }
        for &column in &rows[..self.nodes[number].width as usize] {
            for p in matrix.span(symbolic.order[column as usize] as usize) {
                let row = symbolic.step[matrix.index[p] as usize];
                if row >= column {
                    self.lower.push(place[row as usize] as usize, 0.0);
                    self.source.push(p as u32);
                }
            }
            self.lower.end_column();
        }
    }

    #[inline(always)]
    pub fn rows<'a>(&self, node: usize, symbolic: &'a Symbolic) -> &'a [u32] {
        symbolic.rows(&symbolic.panels[self.nodes[node].panel as usize])
    }

    #[inline(always)]
    pub fn below<'a>(&self, node: usize, symbolic: &'a Symbolic) -> &'a [u32] {
        &self.rows(node, symbolic)[self.nodes[node].width as usize..]
    }

    #[inline(always)]
    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let known = |node: u32| (node != NONE).then_some(node as usize);
        std::iter::successors(known(self.nodes[node].first_child), move |&child| known(self.nodes[child].sibling))
    }
}
