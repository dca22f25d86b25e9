//! The adjacency structure of a symmetric matrix.

use crate::linalg::{Control, Csc, Halt, NONE, memory};

/// Lists overlap much if each of their nodes is in this many.
const OVERLAP: usize = 3;

const PURPOSE: &str = "the pattern of the matrix";

/// Both directions of each edge are stored; there are no loops.
#[derive(Clone, Debug)]
pub struct Graph {
    pub start: Vec<usize>,
    pub adjacent: Vec<u32>,
}

impl Graph {
    /// Of a matrix that holds both its triangles.
    pub fn of_symmetric(matrix: &Csc, control: &Control) -> Result<Self, Halt> {
        Self::of_lists(matrix.columns(), control, |node| [matrix.pattern(node)])
    }

    /// Each node's neighbours are those in its `lists`, which may overlap and hold the node itself.
    pub fn of_lists<'a, L: IntoIterator<Item = &'a [u32]>>(
        size: usize,
        control: &Control,
        lists: impl Fn(usize) -> L,
    ) -> Result<Self, Halt> {
        let mut graph = Self { start: vec![0], adjacent: Vec::new() };
        let (mut seen_by, mut found) = (vec![NONE; size], vec![0; size + 1]);
        let mut pacer = control.pacer();
        for node in 0..size {
            seen_by[node] = node as u32;
            let (mut count, mut listed) = (0, 0);
            for list in lists(node) {
                let mut is_new =
                    |other: u32| std::mem::replace(&mut seen_by[other as usize], node as u32) != node as u32;
                // A branch pays only once the lists overlap so much that it can be predicted.
                if listed > OVERLAP * count {
                    for &other in list.iter().filter(|&&other| is_new(other)) {
                        found[count] = other;
                        count += 1;
                    }
                } else {
                    for &other in list {
                        found[count] = other;
                        count += usize::from(is_new(other));
                    }
                }
                listed += list.len();
                pacer.spend(list.len())?;
                if count + 1 == size {
                    break;
                }
            }
            graph.make_room(count, control)?;
            graph.adjacent.extend_from_slice(&found[..count]);
            graph.start.push(graph.adjacent.len());
        }
        Ok(graph)
    }

    /// The same where the lists overlap so much that rows of bits are shorter. Node k has the members of each of
    /// `cliques(k)` for neighbours, and those in `lists(k)`.
    pub fn of_cliques<'a, L: IntoIterator<Item = &'a [u32]>, C: IntoIterator<Item = usize>>(
        size: usize,
        control: &Control,
        members: &[&[u32]],
        cliques: impl Fn(usize) -> C,
        lists: impl Fn(usize) -> L,
    ) -> Result<Self, Halt> {
        let (mut graph, words) = (Self { start: vec![0], adjacent: Vec::new() }, size.div_ceil(64));
        let set = |bits: &mut [u64], list: &[u32]| list.iter().for_each(|&k| bits[k as usize / 64] |= 1 << (k % 64));
        let (mut all, mut row) = (memory::filled(0, words * members.len(), PURPOSE)?, vec![0; words]);
        all.chunks_exact_mut(words).zip(members).for_each(|(bits, list)| set(bits, list));
        let mut pacer = control.pacer();
        for node in 0..size {
            for clique in cliques(node) {
                row.iter_mut().zip(&all[clique * words..]).for_each(|(word, bits)| *word |= bits);
                pacer.spend(words)?;
            }
            lists(node).into_iter().for_each(|list| set(&mut row, list));
            row[node / 64] &= !(1 << (node % 64));
            graph.make_room(row.iter().map(|word| word.count_ones() as usize).sum(), control)?;
            for (first, word) in (0u32..).step_by(64).zip(&mut row) {
                while *word != 0 {
                    graph.adjacent.push(first + word.trailing_zeros());
                    *word &= *word - 1;
                }
            }
            graph.start.push(graph.adjacent.len());
        }
        Ok(graph)
    }

    #[inline]
    fn make_room(&mut self, count: usize, control: &Control) -> Result<(), Halt> {
        if self.adjacent.len() + count > self.adjacent.capacity() {
            control.memory.claim(8 * (self.adjacent.len() + count), PURPOSE)?;
            memory::reserve(&mut self.adjacent, count, PURPOSE)?;
        }
        Ok(())
    }

    #[inline]
    pub fn nodes(&self) -> usize {
        self.start.len() - 1
    }

    #[inline]
    pub fn neighbours(&self, node: usize) -> &[u32] {
        &self.adjacent[self.start[node]..self.start[node + 1]]
    }

    /// The subgraph on `nodes`, numbered in that order.
    pub fn induced(&self, nodes: &[u32]) -> Self {
        let mut renumbered = vec![NONE; self.nodes()];
        nodes.iter().enumerate().for_each(|(new, &old)| renumbered[old as usize] = new as u32);
        let edges = nodes.iter().map(|&node| self.neighbours(node as usize).len()).sum();
        let mut graph = Self { start: vec![0], adjacent: Vec::with_capacity(edges) };
        for &node in nodes {
            let neighbours = self.neighbours(node as usize).iter().map(|&other| renumbered[other as usize]);
            graph.adjacent.extend(neighbours.filter(|&other| other != NONE));
            graph.start.push(graph.adjacent.len());
        }
        graph
    }

    /// The same with their neighbours, which are appended to `nodes`. Edges between two of those are left out.
    pub fn with_border(&self, nodes: &mut Vec<u32>) -> Self {
        let (inner, mut renumbered) = (nodes.len(), vec![NONE; self.nodes()]);
        nodes.iter().enumerate().for_each(|(new, &old)| renumbered[old as usize] = new as u32);
        let (mut graph, mut inward) = (Self { start: vec![0], adjacent: Vec::new() }, Vec::new());
        for k in 0..inner {
            for &other in self.neighbours(nodes[k] as usize) {
                let new = &mut renumbered[other as usize];
                if *new == NONE {
                    *new = nodes.len() as u32;
                    nodes.push(other);
                }
                graph.adjacent.push(*new);
                inward.extend((*new as usize >= inner).then_some((*new, k as u32)));
            }
            graph.start.push(graph.adjacent.len());
        }
        inward.sort_unstable();
        for edges in inward.chunk_by(|a, b| a.0 == b.0) {
            graph.adjacent.extend(edges.iter().map(|edge| edge.1));
            graph.start.push(graph.adjacent.len());
        }
        graph
    }

    /// The graph with one node for each group. Every node must be in one of them.
    pub fn contracted(&self, groups: &[&[u32]], control: &Control) -> Result<Self, Halt> {
        let mut group_of = vec![0; self.nodes()];
        for (number, group) in (0u32..).zip(groups) {
            group.iter().for_each(|&node| group_of[node as usize] = number);
        }
        let adjacent: Vec<u32> = self.adjacent.iter().map(|&node| group_of[node as usize]).collect();
        let neighbours = |&node: &u32| &adjacent[self.start[node as usize]..self.start[node as usize + 1]];
        Self::of_lists(groups.len(), control, |number| groups[number].iter().map(neighbours))
    }

    /// Appends to `order` the unvisited nodes reachable from `root`, breadth first.
    pub fn search(&self, root: u32, visited: &mut [bool], order: &mut Vec<u32>) {
        let mut next = order.len();
        visited[root as usize] = true;
        order.push(root);
        while let Some(&node) = order.get(next) {
            next += 1;
            for &other in self.neighbours(node as usize) {
                if !std::mem::replace(&mut visited[other as usize], true) {
                    order.push(other);
                }
            }
        }
    }
}
