//! The residual network of a flow: each arc is two edges, whose room is what may still be sent either way.

use super::Arc;
use crate::linalg::free_slots;
use std::ops::Range;

/// What a search reads of an edge. The rest is kept apart, so that a node's edges fill few cache lines.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub cost: i64,
    pub head: u32,
    /// Whether it has room, and whether its reverse has.
    pub is_open: bool,
    pub is_open_back: bool,
}

/// Of some of the arcs. The others keep their flows.
#[derive(Default)]
pub struct Residual {
    /// By their tails.
    pub edges: Vec<Edge>,
    start: Vec<usize>,
    room: Vec<i64>,
    reverse: Vec<u32>,
    /// The edge along each of those arcs.
    along: Vec<u32>,
    pub excess: Vec<i64>,
}

impl Residual {
    /// What an arc takes here.
    pub const ARC_BYTES: usize = 2 * (size_of::<Edge>() + 12) + 4;

    /// Takes up the chosen arcs, none of them a loop, with their costs multiplied by `unit`.
    pub fn load(&mut self, arcs: &[Arc], flows: &[i64], chosen: &[u32], unit: i64) {
        let Self { edges, start, room, reverse, along, excess } = self;
        let chosen = || chosen.iter().map(|&j| (&arcs[j as usize], flows[j as usize]));
        *start = free_slots(excess.len(), chosen().flat_map(|(arc, _)| [arc.tail, arc.head]));
        edges.resize(2 * chosen().len(), Edge::default());
        room.resize(edges.len(), 0);
        reverse.resize(edges.len(), 0);
        along.clear();
        for (arc, flow) in chosen() {
            let (ends, rooms) = ([arc.tail, arc.head], [arc.upper - flow, flow - arc.lower]);
            let places = ends.map(|node| start[node as usize + 1] as u32);
            for (own, other, cost) in [(0, 1, unit * arc.cost), (1, 0, -unit * arc.cost)] {
                let place = places[own] as usize;
                edges[place] =
                    Edge { cost, head: ends[other], is_open: rooms[own] > 0, is_open_back: rooms[other] > 0 };
                (room[place], reverse[place]) = (rooms[own], places[other]);
                start[ends[own] as usize + 1] += 1;
            }
            along.push(places[0]);
        }
    }

    /// Gives those arcs' flows back.
    pub fn store(&self, arcs: &[Arc], flows: &mut [i64], chosen: &[u32]) {
        for (&j, &edge) in chosen.iter().zip(&self.along) {
            flows[j as usize] = arcs[j as usize].upper - self.room[edge as usize];
        }
    }

    /// The edges that leave a node.
    #[inline(always)]
    pub fn span(&self, node: usize) -> Range<usize> {
        self.start[node]..self.start[node + 1]
    }

    /// Sends this much along an edge that leaves `tail`, or what it has room for. True if the head now first has an
    /// excess.
    #[inline(always)]
    pub fn push(&mut self, tail: usize, edge: usize, most: i64) -> bool {
        let (amount, back, head) =
            (most.min(self.room[edge]), self.reverse[edge] as usize, self.edges[edge].head as usize);
        self.room[edge] -= amount;
        self.room[back] += amount;
        let (is_open, is_open_back) = (self.room[edge] > 0, self.room[back] > 0);
        self.edges[edge] = Edge { is_open, is_open_back, ..self.edges[edge] };
        self.edges[back] = Edge { is_open: is_open_back, is_open_back: is_open, ..self.edges[back] };
        self.excess[tail] -= amount;
        self.excess[head] += amount;
        (1..=amount).contains(&self.excess[head])
    }
}
