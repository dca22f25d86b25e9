//! Exactly integer flows and potentials from a nearly optimal point of a network problem.
//!
//! Rounding all potentials down after one common shift keeps every integer bound on their
//! differences, so near the optimal face it gives optimal potentials. They fix each arc with a
//! reduced cost at a bound. The other flows are rounded, and shortest paths carry the small excess
//! that this leaves. Every step keeps complementarity, so a flow that balances is optimal.

mod residual;
mod scaling;

pub use scaling::scale_costs;

use crate::linalg::{Control, Halt, NONE};
use crate::model::{Point, Problem, clamp};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Integers up to here are exact as doubles, with room for their sums.
const EXACT: f64 = (1u64 << 50) as f64;

#[derive(Clone, Copy)]
struct Arc {
    tail: u32,
    head: u32,
    cost: i64,
    lower: i64,
    upper: i64,
}

pub struct IntegerNetwork {
    arcs: Vec<Arc>,
    supply: Vec<i64>,
    /// The arcs at each node.
    start: Vec<usize>,
    incident: Vec<u32>,
}

struct State {
    flow: Vec<i64>,
    potential: Vec<i64>,
    excess: Vec<i64>,
}

impl IntegerNetwork {
    /// `None` unless the problem is a minimum-cost flow with integer data of moderate size.
    pub fn of(problem: &Problem) -> Option<Self> {
        let Problem { a, cost, lower, upper, row_lower, row_upper, .. } = problem;
        let is_arc = |j: usize| matches!(a.values(j), [] | [1.0, -1.0] | [-1.0, 1.0]);
        if !problem.is_linear() || a.entries() == 0 || row_lower != row_upper || !(0..a.columns()).all(is_arc) {
            return None;
        }
        let finite = || lower.iter().chain(upper).chain(row_lower).filter(|value| value.is_finite());
        if !finite().chain(cost).all(|value| *value == (*value as i64) as f64) {
            return None;
        }
        // No vertex carries more than this on an arc, so it can stand in for an infinite bound.
        let most = (finite().map(|value| value.abs()).sum::<f64>() + 1.0).min(EXACT);
        let longest_path = crate::linalg::vector::max_abs(cost) * a.rows as f64;
        if longest_path >= EXACT || row_lower.iter().map(|supply| supply.abs()).sum::<f64>() >= EXACT {
            return None;
        }
        let arc = |j: usize| {
            let end = |sign: f64| a.column(j).find(|entry| entry.1 == sign).map_or(0, |entry| entry.0 as u32);
            let [lower, upper] = [lower[j], upper[j]].map(|bound| clamp(bound, -most, most) as i64);
            Arc { tail: end(1.0), head: end(-1.0), cost: cost[j] as i64, lower, upper }
        };
        let by_node = a.transposed();
        Some(Self {
            arcs: (0..a.columns()).map(arc).collect(),
            supply: row_lower.iter().map(|&supply| supply as i64).collect(),
            start: by_node.start,
            incident: by_node.index,
        })
    }

    /// The optimum, if it is found within `rounds` searches of the network.
    pub fn finish(&self, point: &Point, rounds: usize, control: &Control) -> Result<Option<Point>, Halt> {
        let Some(mut state) = self.round(point) else { return Ok(None) };
        for round in 0.. {
            let unbalanced = state.excess.iter().filter(|&&excess| excess != 0).count();
            if unbalanced == 0 {
                break;
            }
            // A round balances about a third of the nodes.
            let expected = (2.0 * (unbalanced as f64).log2()) as usize;
            if round + expected > rounds || !self.send_excess(&mut state, control)? {
                return Ok(None);
            }
        }
        let as_real = |values: &[i64]| values.iter().map(|&value| value as f64).collect();
        let z = self.arcs.iter().map(|arc| arc.reduced_cost(&state.potential, 1) as f64).collect();
        Ok(Some(Point { x: as_real(&state.flow), y: as_real(&state.potential), z }))
    }

    fn round(&self, point: &Point) -> Option<State> {
        if crate::linalg::vector::max_abs(&point.y) >= EXACT {
            return None;
        }
        let shift = quietest_fraction(&point.y);
        let mut state = State {
            flow: Vec::with_capacity(self.arcs.len()),
            potential: point.y.iter().map(|y| (y - shift).floor() as i64).collect(),
            excess: self.supply.clone(),
        };
        for (arc, &x) in self.arcs.iter().zip(&point.x) {
            let flow = arc.active_bound(arc.reduced_cost(&state.potential, 1), x.round() as i64);
            state.flow.push(flow);
            state.excess[arc.tail as usize] = state.excess[arc.tail as usize].checked_sub(flow)?;
            state.excess[arc.head as usize] = state.excess[arc.head as usize].checked_add(flow)?;
        }
        Some(state)
    }

    /// One search from all nodes with an excess (Dijkstra), and a push to each deficit along its
    /// shortest path. False if no deficit can be reached.
    fn send_excess(&self, state: &mut State, control: &Control) -> Result<bool, Halt> {
        let nodes = self.supply.len();
        let (mut distance, mut reached_by) = (vec![i64::MAX; nodes], vec![NONE; nodes]);
        // Most arcs on these paths have no reduced cost, so ties skip the heap.
        let mut level: Vec<u32> = (0..nodes as u32).filter(|&node| state.excess[node as usize] > 0).collect();
        level.iter().for_each(|&node| distance[node as usize] = 0);
        let wanted = state.excess.iter().filter(|&&excess| excess < 0).count();
        let (mut further, mut deficits, mut settled, mut radius) = (BinaryHeap::new(), 0, 0, 0);
        let mut pacer = control.pacer();
        while deficits < wanted {
            if settled == level.len() {
                let Some(Reverse((length, node))) = further.pop() else { break };
                if length == distance[node as usize] {
                    level.push(node);
                    radius = length;
                }
                continue;
            }
            let node = level[settled];
            settled += 1;
            deficits += usize::from(state.excess[node as usize] < 0);
            let incident = &self.incident[self.start[node as usize]..self.start[node as usize + 1]];
            pacer.spend(4 * incident.len())?;
            for &j in incident {
                let arc = &self.arcs[j as usize];
                let other = arc.tail ^ arc.head ^ node;
                if distance[other as usize] > radius && state.room(arc, j, node) > 0 {
                    let length = radius + arc.reduced_cost(&state.potential, 1).abs();
                    if length < distance[other as usize] {
                        (distance[other as usize], reached_by[other as usize]) = (length, j);
                        if length == radius { level.push(other) } else { further.push(Reverse((length, other))) }
                    }
                }
            }
        }
        state.potential.iter_mut().zip(&distance).for_each(|(potential, &distance)| *potential -= distance.min(radius));
        self.push_down(state, &level[..settled], &reached_by);
        Ok(deficits > 0)
    }

    /// Sends all that the trees of shortest paths can carry to their deficits. `order` has parents before children.
    fn push_down(&self, state: &mut State, order: &[u32], reached_by: &[u32]) {
        let branch = |&node: &u32| {
            let j = reached_by[node as usize];
            self.arcs.get(j as usize).map(|arc| (node as usize, arc.tail ^ arc.head ^ node, j))
        };
        let mut wanted: Vec<i64> = state.excess.iter().map(|&excess| 0.max(-excess)).collect();
        for (node, parent, j) in order.iter().rev().filter_map(branch) {
            wanted[node] = wanted[node].min(state.room(&self.arcs[j as usize], j, parent));
            wanted[parent as usize] = wanted[parent as usize].saturating_add(wanted[node]);
        }
        for (node, parent, j) in order.iter().filter_map(branch) {
            let amount = state.excess[parent as usize].clamp(0, wanted[node]);
            state.excess[parent as usize] -= amount;
            state.excess[node] += amount;
            state.flow[j as usize] += if parent == self.arcs[j as usize].tail { amount } else { -amount };
        }
    }
}

impl Arc {
    /// For potentials that count in this fraction of a cost.
    #[inline(always)]
    fn reduced_cost(&self, potential: &[i64], unit: i64) -> i64 {
        unit * self.cost - potential[self.tail as usize] + potential[self.head as usize]
    }

    /// The bound that a reduced cost presses the flow to; or if there is none, the flow nearest to `near`.
    #[inline(always)]
    fn active_bound(&self, reduced_cost: i64, near: i64) -> i64 {
        match reduced_cost.signum() {
            1 => self.lower,
            -1 => self.upper,
            _ => near.clamp(self.lower, self.upper),
        }
    }
}

impl State {
    /// How much more can leave `from` along arc j.
    fn room(&self, arc: &Arc, j: u32, from: u32) -> i64 {
        if from == arc.tail { arc.upper - self.flow[j as usize] } else { self.flow[j as usize] - arc.lower }
    }
}

/// The fractional part that the fewest values lie near. Cutting there splits the fewest ties.
fn quietest_fraction(values: &[f64]) -> f64 {
    const BINS: usize = 64;
    let mut counts = [0usize; BINS];
    values.iter().for_each(|value| counts[((value - value.floor()) * BINS as f64) as usize % BINS] += 1);
    let crowding = |bin: &usize| {
        (0..BINS)
            .map(|other| counts[other] * BINS / (1 + bin.abs_diff(other).min(BINS - bin.abs_diff(other))).pow(2))
            .sum::<usize>()
    };
    ((0..BINS).min_by_key(crowding).unwrap_or(0) as f64 + 0.5) / BINS as f64
}
