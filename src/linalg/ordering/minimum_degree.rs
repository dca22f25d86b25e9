//! Greedy elimination on the quotient graph (Amestoy, Davis and Duff).
//!
//! An eliminated node becomes an *element*, which stands for the clique of its neighbours, so the
//! graph never grows. Nodes with equal neighbours merge into one weighted *variable*. Degrees are
//! upper bounds, found from the sizes of the elements.

use super::queue::{Queue, Score};
use super::{Announcer, Graph};
use crate::linalg::{Control, Halt, NONE, memory};

/// A node's neighbours outside the graph, one to a bit. They count in its score, and spread as fill does.
pub type Links = u128;

/// Orders the nodes stage by stage: none comes before a node of a lower `stage`.
pub fn order(
    graph: &Graph,
    stage: &[u32],
    links: Vec<Links>,
    score: Score,
    control: &Control,
    mut announcer: Announcer,
) -> Result<Vec<u32>, Halt> {
    let mut quotient = Quotient { links, ..Quotient::new(graph, stage, score) };
    let mut waiting: Vec<u32> = (0..graph.nodes() as u32).collect();
    waiting.sort_by_key(|&node| stage[node as usize]);
    let mut pacer = control.pacer();
    for group in waiting.chunk_by(|&a, &b| stage[a as usize] == stage[b as usize]) {
        quotient.open_stage(group);
        while let Some(pivot) = quotient.queue.pop_lowest() {
            pacer.spend(quotient.eliminate(pivot)?)?;
            announcer.clique(quotient.nodes[pivot].degree)?;
        }
    }
    Ok(quotient.order)
}

#[derive(Clone, Copy)]
struct Node {
    /// Its list in the pool. A variable lists its elements, then variables; an element, variables.
    start: usize,
    length: u32,
    elements: u32,
    /// Of a variable, a bound on its external degree. Of an element, the weight of its variables.
    degree: u32,
    /// Of a variable, the weight of the other variables in its latest element.
    clique: u32,
}

struct Quotient<'a> {
    nodes: Vec<Node>,
    pool: Vec<u32>,
    /// The nodes a variable stands for: zero once it is gone, negated while in the new element.
    weight: Vec<i32>,
    /// For an element met at this step, `stamp` plus its weight outside the new element. Zero for
    /// one that has been absorbed.
    outside: Vec<u64>,
    stamp: u64,
    /// The nodes of a variable, as a circular list.
    next_member: Vec<u32>,
    /// Variables of the new element, chained by a hash of their lists.
    hash: Vec<u32>,
    hash_head: Vec<u32>,
    hash_next: Vec<u32>,
    /// Empty if no node has any.
    links: Vec<Links>,
    queue: Queue,
    stage: &'a [u32],
    open: u32,
    order: Vec<u32>,
}

impl<'a> Quotient<'a> {
    fn new(graph: &Graph, stage: &'a [u32], score: Score) -> Self {
        let size = graph.nodes();
        let node = |ends: &[usize]| {
            let length = (ends[1] - ends[0]) as u32;
            Node { start: ends[0], length, elements: 0, degree: length, clique: 0 }
        };
        let mut pool = Vec::with_capacity(graph.adjacent.len() * 3 / 2 + size);
        pool.extend_from_slice(&graph.adjacent);
        Self {
            nodes: graph.start.windows(2).map(node).collect(),
            pool,
            weight: vec![1; size],
            outside: vec![1; size],
            stamp: 2,
            next_member: (0..size as u32).collect(),
            hash: vec![0; size],
            hash_head: vec![NONE; size.next_power_of_two()],
            hash_next: vec![NONE; size],
            links: Vec::new(),
            queue: Queue::new(size, score),
            stage,
            open: 0,
            order: Vec::with_capacity(size),
        }
    }

    fn open_stage(&mut self, members: &[u32]) {
        self.open = self.stage[members[0] as usize];
        for &node in members {
            if self.weight[node as usize] > 0 {
                self.enqueue(node as usize);
            }
        }
    }

    fn count_links(&self, node: usize) -> u32 {
        self.links.get(node).map_or(0, |links| links.count_ones())
    }

    #[inline(always)]
    fn enqueue(&mut self, variable: usize) {
        let Node { degree, clique, .. } = self.nodes[variable];
        let degree = degree + self.count_links(variable);
        self.queue.push(variable, degree, clique, self.weight[variable] as u32);
    }

    /// Returns a measure of the work done.
    fn eliminate(&mut self, pivot: usize) -> Result<usize, Halt> {
        self.emit(pivot);
        let members = self.form_element(pivot)?;
        self.measure_elements(members.clone());
        let work = members.clone().map(|p| self.update_variable(self.pool[p] as usize, pivot)).sum();
        self.stamp += self.nodes.len() as u64 + 1;
        members.clone().for_each(|p| self.merge_twins(self.pool[p] as usize, pivot));
        self.finish_element(pivot, members);
        Ok(work)
    }

    fn emit(&mut self, variable: usize) {
        let mut member = variable as u32;
        for _ in 0..self.weight[variable].abs() {
            self.order.push(member);
            member = self.next_member[member as usize];
        }
        self.weight[variable] = 0;
    }

    /// Gathers the pivot's neighbours at the end of the pool, absorbing its elements.
    fn form_element(&mut self, pivot: usize) -> Result<std::ops::Range<usize>, Halt> {
        let Node { start, length, elements, .. } = self.nodes[pivot];
        memory::reserve(&mut self.pool, self.nodes.len() - self.order.len(), "the ordering")?;
        let (first, variables) = (self.pool.len(), start + elements as usize);
        for p in start..variables {
            let element = self.pool[p] as usize;
            if std::mem::take(&mut self.outside[element]) != 0 {
                let Node { start, length, .. } = self.nodes[element];
                self.gather(start..start + length as usize);
            }
        }
        self.gather(variables..start + length as usize);
        Ok(first..self.pool.len())
    }

    #[inline(always)]
    fn gather(&mut self, list: std::ops::Range<usize>) {
        for p in list {
            let variable = self.pool[p] as usize;
            if self.weight[variable] > 0 {
                self.weight[variable] = -self.weight[variable];
                self.pool.push(variable as u32);
                self.queue.remove(variable);
            }
        }
    }

    /// Finds how much of each neighbouring element lies outside the new one.
    fn measure_elements(&mut self, members: std::ops::Range<usize>) {
        for &variable in &self.pool[members] {
            let Node { start, elements, .. } = self.nodes[variable as usize];
            let weight = u64::from(self.weight[variable as usize].unsigned_abs());
            for &element in &self.pool[start..start + elements as usize] {
                let outside = &mut self.outside[element as usize];
                if *outside >= self.stamp {
                    *outside -= weight;
                } else if *outside != 0 {
                    *outside = self.stamp + u64::from(self.nodes[element as usize].degree) - weight;
                }
            }
        }
    }

    /// Prunes a variable's list, adds the new element, and bounds its degree outside that element.
    #[inline(always)]
    fn update_variable(&mut self, variable: usize, pivot: usize) -> usize {
        let Node { start, length, elements, degree, .. } = self.nodes[variable];
        let list = &mut self.pool[start..start + length as usize];
        let (mut kept, mut beyond, mut hash) = (0, 0u64, 0u32);
        for p in 0..elements as usize {
            let element = list[p];
            let outside = &mut self.outside[element as usize];
            if *outside > self.stamp {
                beyond += *outside - self.stamp;
                hash = hash.wrapping_add(element);
                list[kept] = element;
                kept += 1;
            } else {
                *outside = 0;
            }
        }
        let kept_elements = kept;
        for p in elements as usize..list.len() {
            let other = list[p];
            let weight = self.weight[other as usize].max(0) as u32;
            beyond += u64::from(weight);
            hash = hash.wrapping_add(if weight > 0 { other } else { 0 });
            list[kept] = other;
            kept += usize::from(weight > 0);
        }
        if kept == 0
            && self.stage[variable] == self.open
            && self.links.get(variable).is_none_or(|links| links & !self.links[pivot] == 0)
        {
            self.emit(variable);
            return length as usize;
        }
        // The pivot, or one of its elements, has just left the list, so there is room.
        list[kept] = list[kept_elements];
        list[kept_elements] = list[0];
        list[0] = pivot as u32;
        let node = &mut self.nodes[variable];
        (node.length, node.elements) = (kept as u32 + 1, kept_elements as u32 + 1);
        node.degree = u64::from(degree).min(beyond) as u32;
        self.hash[variable] = hash & (self.hash_head.len() as u32 - 1);
        self.hash_next[variable] =
            std::mem::replace(&mut self.hash_head[self.hash[variable] as usize], variable as u32);
        length as usize
    }

    /// Merges the variables with equal lists in the hash chain of `member`.
    fn merge_twins(&mut self, member: usize, pivot: usize) {
        if self.weight[member] == 0 {
            return;
        }
        let mut variable = std::mem::replace(&mut self.hash_head[self.hash[member] as usize], NONE);
        while variable != NONE && self.hash_next[variable as usize] != NONE {
            let (kept, node) = (variable as usize, self.nodes[variable as usize]);
            let tail = |node: Node| node.start + 1..node.start + node.length as usize;
            self.pool[tail(node)].iter().for_each(|&entry| self.outside[entry as usize] = self.stamp);
            let mut previous = kept;
            while self.hash_next[previous] != NONE {
                let other = self.hash_next[previous] as usize;
                let twin = self.nodes[other];
                if (twin.length, twin.elements, self.stage[other]) == (node.length, node.elements, self.stage[kept])
                    && self.links.get(other).is_none_or(|links| (links ^ self.links[kept]) & !self.links[pivot] == 0)
                    && self.pool[tail(twin)].iter().all(|&entry| self.outside[entry as usize] == self.stamp)
                {
                    self.weight[kept] += std::mem::take(&mut self.weight[other]);
                    self.next_member.swap(kept, other);
                    self.hash_next[previous] = self.hash_next[other];
                } else {
                    previous = other;
                }
            }
            self.stamp += 1;
            variable = self.hash_next[kept];
        }
    }

    /// Drops the merged variables from the new element, and files the others under new scores.
    fn finish_element(&mut self, pivot: usize, members: std::ops::Range<usize>) {
        let total: u32 = self.pool[members.clone()].iter().map(|&v| self.weight[v as usize].unsigned_abs()).sum();
        let (remaining, linked) = ((self.nodes.len() - self.order.len()) as u32, self.count_links(pivot));
        let mut end = members.start;
        for p in members.clone() {
            let variable = self.pool[p] as usize;
            let weight = self.weight[variable].unsigned_abs();
            if weight == 0 {
                continue;
            }
            self.weight[variable] = weight as i32;
            if let Some(&links) = self.links.get(pivot) {
                self.links[variable] |= links;
            }
            let node = &mut self.nodes[variable];
            node.degree = (node.degree + total).min(remaining) - weight;
            node.clique = total - weight + linked;
            if self.stage[variable] == self.open {
                self.enqueue(variable);
            }
            self.pool[end] = variable as u32;
            end += 1;
        }
        self.pool.truncate(end);
        let length = (end - members.start) as u32;
        self.nodes[pivot] = Node { start: members.start, length, elements: 0, degree: total, clique: 0 };
        self.outside[pivot] = 1;
    }
}
