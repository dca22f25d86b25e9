//! Greedy elimination on a matrix of bits, for a graph so full that its lists are the longer.
//!
//! A pivot's row is merged into those of its neighbours, so the degrees are exact. Each row has its own bit too.
//! Nodes with equal rows then merge into one weighted *variable*, and only the row of that is kept up.

use super::queue::{Queue, Score};
use super::{Announcer, Graph};
use crate::linalg::random::mix;
use crate::linalg::vector::vectorised;
use crate::linalg::{Control, Halt, memory};

/// A graph is full if a node has one in this many for a neighbour, on average.
const FULL: usize = 96;
/// Words are few if a row has this many for each of them.
const FEW: usize = 3;

/// Whether the lists of these many edges are longer than the rows for these many nodes.
pub fn suits(edges: usize, nodes: usize) -> bool {
    edges * FULL > nodes * nodes
}

struct Bits<'a> {
    words: usize,
    rows: Vec<u64>,
    /// The nodes that are not yet eliminated, and those of them that stand for a variable.
    left: Vec<u64>,
    leaders: Vec<u64>,
    /// The nodes of each variable: their number, and a circular list of them.
    weight: Vec<u32>,
    next_member: Vec<u32>,
    /// The nodes in a variable's row, and in its latest clique.
    reach: Vec<(u32, u32)>,
    /// The sum of the words of its row; and for each hash of that, the last variable to have it.
    sum: Vec<u64>,
    by_hash: Vec<u32>,
    /// The row of the last pivot.
    last_clique: Vec<u64>,
    queue: Queue,
    stage: &'a [u32],
}

/// As [`minimum_degree::order`](super::minimum_degree::order).
pub fn order(
    graph: &Graph,
    stage: &[u32],
    score: Score,
    control: &Control,
    mut announcer: Announcer,
) -> Result<Vec<u32>, Halt> {
    let (mut bits, mut order) = (Bits::new(graph, stage, score)?, Vec::with_capacity(graph.nodes()));
    let (mut pacer, mut members) = (control.pacer(), Vec::new());
    let mut waiting: Vec<usize> = (0..graph.nodes()).collect();
    waiting.sort_by_key(|&node| stage[node]);
    for group in waiting.chunk_by(|&a, &b| stage[a] == stage[b]) {
        group.iter().for_each(|&node| bits.enqueue(node));
        while let Some(pivot) = bits.queue.pop_lowest() {
            bits.eliminate(pivot, &mut order, &mut members);
            pacer.spend(members.len() * bits.words)?;
            announcer.clique(bits.reach[pivot].0 - bits.weight[pivot])?;
        }
    }
    Ok(order)
}

#[inline(always)]
fn has(bits: &[u64], node: usize) -> bool {
    bits[node / 64] >> (node % 64) & 1 == 1
}

fn flip(bits: &mut [u64], node: usize) {
    bits[node / 64] ^= 1 << (node % 64);
}

impl<'a> Bits<'a> {
    fn new(graph: &Graph, stage: &'a [u32], score: Score) -> Result<Self, Halt> {
        let (size, words) = (graph.nodes(), graph.nodes().div_ceil(64));
        let (mut rows, mut all) = (memory::filled(0, size * words, "the ordering")?, vec![0; words]);
        for node in 0..size {
            let row = &mut rows[node * words..][..words];
            graph.neighbours(node).iter().for_each(|&other| flip(row, other as usize));
            flip(row, node);
            flip(&mut all, node);
        }
        Ok(Self {
            words,
            rows,
            left: all.clone(),
            leaders: all,
            weight: vec![1; size],
            next_member: (0..size as u32).collect(),
            reach: (0..size).map(|node| (graph.neighbours(node).len() as u32 + 1, 1)).collect(),
            sum: vec![0; size],
            by_hash: vec![0; (8 * size).next_power_of_two()],
            last_clique: vec![0; words],
            queue: Queue::new(size, score),
            stage,
        })
    }

    fn row(&self, node: usize) -> &[u64] {
        &self.rows[node * self.words..][..self.words]
    }

    #[inline]
    fn enqueue(&mut self, variable: usize) {
        let ((reach, clique), weight) = (self.reach[variable], self.weight[variable]);
        if weight > 0 {
            self.queue.push(variable, reach - weight, clique - weight, weight);
        }
    }

    /// Leaves the variables of the pivot's clique in `members`.
    fn eliminate(&mut self, pivot: usize, order: &mut Vec<u32>, members: &mut Vec<usize>) {
        self.emit(pivot, order);
        vectorised(
            #[inline(always)]
            || self.merge_row(pivot, members),
        );
        self.merge_twins(members);
        let stage = self.stage;
        members.iter().filter(|&&member| stage[member] == stage[pivot]).for_each(|&member| self.enqueue(member));
    }

    fn emit(&mut self, variable: usize, order: &mut Vec<u32>) {
        let mut member = variable as u32;
        for _ in 0..self.weight[variable] {
            order.push(member);
            flip(&mut self.left, member as usize);
            member = self.next_member[member as usize];
        }
        flip(&mut self.leaders, variable);
    }

    /// Makes a clique of the pivot's neighbours, and lists their variables. Those of the last clique have all of that
    /// already, and often few words differ from it.
    #[inline(always)]
    fn merge_row(&mut self, pivot: usize, members: &mut Vec<usize>) {
        let (of_pivot, clique) = (self.row(pivot).to_vec(), self.reach[pivot].0 - self.weight[pivot]);
        let differs = |&word: &usize| of_pivot[word] & !(self.last_clique[word] & self.left[word]) != 0;
        let differing: Vec<usize> = (0..self.words).filter(differs).collect();
        let are_few = FEW * differing.len() < self.words;
        members.clear();
        for (word, (of_word, leaders)) in of_pivot.iter().zip(&self.leaders).enumerate() {
            let mut rest = of_word & leaders;
            while rest != 0 {
                let variable = 64 * word + rest.trailing_zeros() as usize;
                rest &= rest - 1;
                let (row, mut reach, mut sum) = (&mut self.rows[variable * self.words..][..self.words], 0, 0u64);
                if are_few && has(&self.last_clique, variable) {
                    (reach, sum) = (self.reach[variable].0.into(), self.sum[variable]);
                    for &word in &differing {
                        let (old, new) = (row[word], (row[word] | of_pivot[word]) & self.left[word]);
                        reach = reach + u64::from(new.count_ones()) - u64::from(old.count_ones());
                        (row[word], sum) = (new, sum.wrapping_add(new).wrapping_sub(old));
                    }
                } else {
                    for ((own, of_pivot), left) in row.iter_mut().zip(&of_pivot).zip(&self.left) {
                        *own = (*own | of_pivot) & left;
                        (reach, sum) = (reach + u64::from(own.count_ones()), sum.wrapping_add(*own));
                    }
                }
                (self.reach[variable], self.sum[variable]) = ((reach as u32, clique), sum);
                self.queue.remove(variable);
                members.push(variable);
            }
        }
        self.last_clique = of_pivot;
    }

    /// Each member is compared with the last one whose row had the same hash, if that is still a member.
    fn merge_twins(&mut self, members: &[usize]) {
        for &later in members {
            let slot = mix(self.sum[later]) as usize & (self.by_hash.len() - 1);
            let earlier = std::mem::replace(&mut self.by_hash[slot], later as u32) as usize;
            let is_member = |variable| has(&self.last_clique, variable) && has(&self.leaders, variable);
            let is_alike = self.sum[earlier] == self.sum[later] && self.stage[earlier] == self.stage[later];
            let may_merge = is_alike && earlier != later && is_member(earlier) && is_member(later);
            if may_merge && self.row(earlier) == self.row(later) {
                self.weight[later] += std::mem::take(&mut self.weight[earlier]);
                self.next_member.swap(earlier, later);
                flip(&mut self.leaders, earlier);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Random;
    use std::collections::BTreeSet;

    /// Half the nodes hang on a few cliques, so that pivots in a row have the same neighbours.
    #[test]
    fn rows_and_degrees_follow_an_elimination_on_sets() {
        const SIZE: usize = 600;
        for (seed, score) in [(1, Score::Fill), (2, Score::Degree), (3, Score::Fill)] {
            let (mut random, mut sets) = (Random::new(seed), Vec::from_iter((0..SIZE).map(|k| BTreeSet::from([k]))));
            let groups: Vec<Vec<usize>> = (0..40).map(|_| (0..8).map(|_| random.below(SIZE / 2)).collect()).collect();
            for node in SIZE / 2..SIZE {
                for &other in &groups[random.below(groups.len())] {
                    sets[node].insert(other);
                    sets[other].insert(node);
                }
            }
            let lists: Vec<Vec<u32>> = sets.iter().map(|set| set.iter().map(|&k| k as u32).collect()).collect();
            let graph = Graph::of_lists(SIZE, &Control::unlimited(), |node| [&lists[node][..]]).unwrap();
            let (mut bits, mut order) = (Bits::new(&graph, &[0; SIZE], score).unwrap(), Vec::new());
            (0..SIZE).for_each(|node| bits.enqueue(node));
            while let Some(pivot) = bits.queue.pop_lowest() {
                let before = order.len();
                bits.eliminate(pivot, &mut order, &mut Vec::new());
                for gone in order[before..].iter().map(|&node| node as usize) {
                    let mut clique = std::mem::take(&mut sets[gone]);
                    assert!(clique.remove(&gone), "{gone} is ordered twice");
                    for &member in &clique {
                        sets[member].remove(&gone);
                        sets[member].extend(&clique);
                    }
                }
                for leader in (0..SIZE).filter(|&node| has(&bits.leaders, node)) {
                    assert_eq!(bits.reach[leader].0 as usize, sets[leader].len());
                    assert!(bits.reach[leader].1 >= bits.weight[leader], "a twin from outside the clique");
                    assert!(sets[leader].iter().all(|&node| has(bits.row(leader), node)));
                }
            }
            assert_eq!(order.len(), SIZE);
        }
    }
}
