//! Cost scaling (Goldberg and Tarjan).
//!
//! A flow is ε-optimal if no open edge has a reduced cost c − π(tail) + π(head) below −ε. Each phase takes a smaller ε,
//! fills the edges whose reduced cost is negative, and moves the excess that this leaves down other such edges.
//! A node that has none is *raised*: its π grows until it has one.

use super::residual::Residual;
use super::{Arc, IntegerNetwork};
use crate::linalg::{Control, Halt, cost};
use crate::model::Point;
use std::collections::VecDeque;
use std::hint::select_unpredictable as select;

/// Costs are multiplied by this, so that the last ε is one. Shortest paths do the rest more cheaply.
const UNIT: i64 = 32;
/// In powers of two: the first ε below the largest cost, and about each ε below the one before.
const FIRST_STEP: u32 = 5;
const STEP: u32 = 3;
/// A later phase has about this many arcs for each node, and all whose reduced cost is within this many ε.
const HORIZON: (usize, i64) = (2, 32);
/// Excess moves along paths of this many edges, so that it is seldom pushed into a dead end.
const PATH: usize = 4;
/// All nodes are raised together after this many single raises for each.
const RAISES: usize = 3;
/// Reaching a node's edges costs as much as reading this many.
const VISIT: usize = 20;
/// The sum of all bounds, and so any excess, must be below this.
const MOST_EXCESS: f64 = (1u64 << 61) as f64;

/// A nearly optimal flow, with a count of the phases begun. `None` if there is no flow, or its numbers are too large,
/// or a phase needs more than its fraction of what is left of `budget`.
pub fn scale_costs(
    network: &IntegerNetwork,
    mut budget: f64,
    phases: &mut usize,
    control: &Control,
) -> Result<Option<Point>, Halt> {
    let (arcs, nodes) = (&network.arcs, network.supply.len());
    if arcs.iter().map(|arc| (arc.lower.abs() + arc.upper.abs()) as f64).sum::<f64>() >= MOST_EXCESS {
        return Ok(None);
    }
    let _claim = control.memory.claim((Residual::ARC_BYTES + 20) * arcs.len() + 100 * nodes, "cost scaling")?;
    let largest = arcs.iter().map(|arc| arc.cost.abs()).fold(1, i64::max);
    let first = (UNIT * largest).ilog2().saturating_sub(FIRST_STEP);
    let (mut scaling, last) = (Scaling::new(network), first.div_ceil(STEP));
    for phase in 0..=last {
        (scaling.power, scaling.work) = (first - first * phase / last.max(1), 0);
        *phases += 1;
        // The first phase must find a flow, which may take any arc.
        scaling.choose_arcs(if phase == 0 { i64::MAX } else { scaling.horizon() });
        let fraction = budget / f64::from(last + 1 - phase);
        if !scaling.balance((fraction / cost::SPARSE_OPERATION) as usize, control)? {
            return Ok(None);
        }
        scaling.residual.store(arcs, &mut scaling.flows, &scaling.chosen);
        budget -= cost::SPARSE_OPERATION * scaling.work as f64;
    }
    let x = scaling.flows.iter().map(|&flow| flow as f64).collect();
    let y = scaling.potential.iter().map(|&potential| potential as f64 / UNIT as f64).collect();
    Ok(Some(Point { x, y, z: Vec::new() }))
}

#[derive(Default)]
struct Scaling<'a> {
    arcs: &'a [Arc],
    flows: Vec<i64>,
    /// The arcs of this phase.
    chosen: Vec<u32>,
    residual: Residual,
    potential: Vec<i64>,
    /// ε is two to this power.
    power: u32,
    active: VecDeque<u32>,
    raises_left: usize,
    /// The edges read in this phase.
    work: usize,
}

impl<'a> Scaling<'a> {
    fn new(IntegerNetwork { arcs, supply, .. }: &'a IntegerNetwork) -> Self {
        let mut scaling =
            Self { arcs, flows: vec![0; arcs.len()], potential: vec![0; supply.len()], ..Self::default() };
        scaling.residual.excess.clone_from(supply);
        scaling
    }

    /// The largest reduced cost that a phase looks at, by a sample.
    fn horizon(&self) -> i64 {
        let stride = self.arcs.len() / 1000 + 1;
        let mut sample: Vec<i64> =
            self.arcs.iter().step_by(stride).map(|arc| arc.reduced_cost(&self.potential, UNIT).abs()).collect();
        let place = HORIZON.0 * self.potential.len() / stride;
        if place < sample.len() {
            (*sample.select_nth_unstable(place).1).max(HORIZON.1 << self.power)
        } else {
            i64::MAX
        }
    }

    /// Puts each arc at the bound that its reduced cost presses it to. It takes part in the phase if that cost is
    /// within the horizon, or if it has moved: so the last flow can be had again.
    fn choose_arcs(&mut self, horizon: i64) {
        self.chosen.clear();
        for (j, arc) in self.arcs.iter().enumerate() {
            let (reduced, old) = (arc.reduced_cost(&self.potential, UNIT), self.flows[j]);
            self.flows[j] = arc.active_bound(reduced, old);
            if self.flows[j] != old {
                self.residual.excess[arc.tail as usize] -= self.flows[j] - old;
                self.residual.excess[arc.head as usize] += self.flows[j] - old;
            }
            if (reduced.abs() <= horizon || self.flows[j] != old) && arc.tail != arc.head {
                self.chosen.push(j as u32);
            }
        }
        self.residual.load(self.arcs, &self.flows, &self.chosen, UNIT);
        let Self { residual, potential, .. } = self;
        self.active.extend((0..potential.len() as u32).filter(|&node| residual.excess[node as usize] > 0));
        (self.raises_left, self.work) = (0, self.work + 4 * (self.arcs.len() + residual.edges.len()));
    }

    /// False if some excess has nowhere to go, or the work has passed its limit.
    fn balance(&mut self, most_work: usize, control: &Control) -> Result<bool, Halt> {
        let (mut pacer, mut path) = (control.pacer(), Vec::with_capacity(PATH));
        while let Some(source) = self.active.pop_front().map(|node| node as usize) {
            while self.residual.excess[source] > 0 {
                let before = self.work;
                if before > most_work
                    || (self.raises_left == 0 && !self.raise_all())
                    || !self.find_path(source, &mut path)
                {
                    return Ok(false);
                }
                for (tail, edge) in path.drain(..) {
                    if self.residual.push(tail, edge, self.residual.excess[tail]) {
                        self.active.push_back(self.residual.edges[edge].head);
                    }
                    self.work += VISIT;
                }
                pacer.spend(self.work - before)?;
            }
        }
        Ok(true)
    }

    /// Walks down the cheapest edges, and steps back from each node that it has to raise. The (tail, edge) of the path
    /// are none if that was the source. False if the source has no open edge at all.
    fn find_path(&mut self, source: usize, path: &mut Vec<(usize, usize)>) -> bool {
        let mut tip = source;
        while path.len() < PATH && self.residual.excess[tip] >= 0 {
            let (price, edge) = self.cheapest_edge(tip);
            if price < self.potential[tip] {
                path.push((tip, edge));
                tip = self.residual.edges[edge].head as usize;
                continue;
            }
            self.raises_left = self.raises_left.saturating_sub(1);
            let Some((before, edge)) = path.pop() else {
                self.potential[tip] = price.saturating_add(1 << self.power);
                return price < i64::MAX;
            };
            // No higher than if the path had been used, so that a dead end stays within reach.
            let way_back = self.potential[before] - self.residual.edges[edge].cost;
            self.potential[tip] = price.min(way_back) + (1 << self.power);
            tip = before;
        }
        true
    }

    /// The least c + π(head) among the open edges of a node, and the edge that has it.
    #[inline(always)]
    fn cheapest_edge(&mut self, node: usize) -> (i64, usize) {
        let (span, mut best) = (self.residual.span(node), (i64::MAX, 0));
        self.work += VISIT + span.len();
        for (place, edge) in span.clone().zip(&self.residual.edges[span]) {
            let price = select(edge.is_open, edge.cost + self.potential[edge.head as usize], i64::MAX);
            best = select(price < best.0, (price, place), best);
        }
        best
    }

    /// Raises each node by ε times its distance from a deficit, where an edge's length is the raises that would make
    /// its reduced cost negative (Dial's search). False if some excess reaches no deficit.
    fn raise_all(&mut self) -> bool {
        let Self { residual, potential, power, .. } = self;
        let nodes = potential.len();
        let mut distance: Vec<usize> =
            residual.excess.iter().map(|&excess| if excess < 0 { 0 } else { usize::MAX }).collect();
        let mut levels: Vec<Vec<u32>> = vec![(0..nodes as u32).filter(|&node| distance[node as usize] == 0).collect()];
        let (mut left, mut radius, mut next) = (residual.excess.iter().filter(|&&excess| excess > 0).count(), 0, 0);
        while left > 0 {
            let Some(level) = levels.get(radius) else { return false };
            let Some(node) = level.get(next).map(|&node| node as usize) else {
                (radius, next) = (radius + 1, 0);
                continue;
            };
            next += 1;
            if distance[node] != radius {
                continue;
            }
            left -= usize::from(residual.excess[node] > 0);
            self.work += VISIT + 2 * residual.span(node).len();
            for edge in &residual.edges[residual.span(node)] {
                let reduced = potential[node] - edge.cost - potential[edge.head as usize];
                // Any shorter length is safe too, and keeps the levels few.
                let reach = radius.saturating_add(((reduced >> *power) + 1) as usize).min(nodes);
                if edge.is_open_back & (reach < distance[edge.head as usize]) {
                    distance[edge.head as usize] = reach;
                    levels.resize(levels.len().max(reach + 1), Vec::new());
                    levels[reach].push(edge.head);
                }
            }
        }
        potential
            .iter_mut()
            .zip(distance)
            .for_each(|(potential, distance)| *potential += (distance.min(radius) as i64) << *power);
        (self.raises_left, self.work) = (RAISES * nodes, self.work + 4 * nodes + levels.len());
        true
    }
}
