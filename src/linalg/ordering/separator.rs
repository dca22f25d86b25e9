//! A small vertex separator by the multilevel method: coarsen, cut the small graph, and improve
//! the cut on the way back with one-sided Fiduccia-Mattheyses moves.

use super::Graph;
use super::coarsen::Weighted;
use crate::linalg::{Control, Halt, Random};
use std::collections::BinaryHeap;

/// The side of a node in the separator; the two halves are sides 0 and 1.
pub const SEPARATOR: u8 = 2;

/// Coarsening stops at this many nodes.
const COARSEST: usize = 100;
/// Cuts tried on the coarsest graph.
const FIRST_CUTS: usize = 6;
/// The most that one half may weigh, as a fraction of the graph. Slack buys smaller separators.
const LARGEST_HALF: f64 = 0.7;
/// Moves without a gain after which a pass gives up.
const PATIENCE: usize = 200;
const MOST_PASSES: usize = 12;

#[derive(Clone)]
pub struct Cut {
    pub side: Vec<u8>,
    /// Of the two halves and the separator.
    pub weight: [u32; 3],
}

impl Cut {
    /// The separator's weight, with a charge for uneven halves.
    pub fn cost(&self) -> f64 {
        let [left, right, separator] = self.weight.map(f64::from);
        (separator + 0.5) * (1.0 + 0.5 * (left - right).abs() / (left + right + 1.0))
    }

    fn assign(&mut self, node: usize, side: u8, weight: u32) {
        self.weight[self.side[node] as usize] -= weight;
        self.weight[side as usize] += weight;
        self.side[node] = side;
    }
}

/// The best of so many tries. Each coarsens anew: tries that share their finest levels miss the same cuts.
pub fn find(graph: &Graph, tries: usize, control: &Control) -> Result<Cut, Halt> {
    let (whole, heaviest) = (Weighted::unit(graph), (3 * graph.nodes() / (2 * COARSEST)).max(2) as u32);
    let once = |seed| multilevel(&whole, heaviest, &mut Random::new(seed), control);
    let cuts = control.map((0..tries as u64).collect(), once).into_iter().collect::<Result<Vec<_>, _>>()?;
    cuts.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost())).ok_or(Halt::Breakdown)
}

fn multilevel(fine: &Weighted, heaviest: u32, random: &mut Random, control: &Control) -> Result<Cut, Halt> {
    control.check()?;
    let size = fine.graph.nodes();
    if size > COARSEST {
        let _claim = control.memory.claim(8 * fine.graph.adjacent.len() + 32 * size, "the ordering")?;
        let (coarse, coarse_node) = fine.coarsen(heaviest, random);
        if coarse.graph.nodes() < size - size / 10 {
            let Cut { side, weight } = multilevel(&coarse, heaviest, random, control)?;
            let mut cut = Cut { side: coarse_node.iter().map(|&node| side[node as usize]).collect(), weight };
            refine(fine, &mut cut);
            return Ok(cut);
        }
    }
    let mut best = grow(fine, random);
    for _ in 1..FIRST_CUTS {
        control.check()?;
        let cut = grow(fine, random);
        if cut.cost() < best.cost() {
            best = cut;
        }
    }
    Ok(best)
}

/// Grows one half breadth first from a random node; its border becomes the separator.
fn grow(weighted: &Weighted, random: &mut Random) -> Cut {
    let (graph, size) = (&*weighted.graph, weighted.graph.nodes());
    let (mut visited, mut order) = (vec![false; size], Vec::with_capacity(size));
    let first = random.below(size);
    for root in (first..size).chain(0..first) {
        if !visited[root] {
            graph.search(root as u32, &mut visited, &mut order);
        }
    }
    let total = weighted.weight.iter().sum();
    let mut cut = Cut { side: vec![1; size], weight: [0, total, 0] };
    let mut inside = 0;
    while 2 * cut.weight[0] < total {
        let node = order[inside] as usize;
        cut.assign(node, 0, weighted.weight[node]);
        inside += 1;
    }
    for node in order[..inside].iter().map(|&node| node as usize) {
        if graph.neighbours(node).iter().any(|&other| cut.side[other as usize] == 1) {
            cut.assign(node, SEPARATOR, weighted.weight[node]);
        }
    }
    refine(weighted, &mut cut);
    cut
}

struct Scratch {
    gain: Vec<i32>,
    /// Whether the move in hand has raised a node's gain. It is queued again once, however often that happens.
    is_raised: Vec<bool>,
    beside: Vec<u32>,
}

fn refine(weighted: &Weighted, cut: &mut Cut) {
    let mut border: Vec<u32> = (0..cut.side.len() as u32).filter(|&v| cut.side[v as usize] == SEPARATOR).collect();
    let size = cut.side.len();
    let mut scratch = Scratch { gain: vec![0; size], is_raised: vec![false; size], beside: vec![0; size + 1] };
    let (mut toward, mut failures) = (u8::from(cut.weight[1] < cut.weight[0]), 0);
    for _ in 0..MOST_PASSES {
        failures = if shift(weighted, cut, toward, &mut border, &mut scratch) { 0 } else { failures + 1 };
        if failures == 2 {
            break;
        }
        toward ^= 1;
    }
}

/// One pass: moves separator nodes to side `toward`, best gain first, each pulling its neighbours
/// on the far side into the separator; then returns to the best cut seen. True if that is new.
fn shift(weighted: &Weighted, cut: &mut Cut, toward: u8, border: &mut Vec<u32>, scratch: &mut Scratch) -> bool {
    let (Scratch { gain, is_raised, beside }, mut raised) = (scratch, Vec::new());
    let (graph, weight, far) = (&*weighted.graph, &weighted.weight, toward ^ 1);
    let room = (LARGEST_HALF * f64::from(cut.weight.iter().sum::<u32>())) as u32;
    let gain_of = |node: usize, side: &[u8]| {
        let pulled = |&other: &u32| u32::from(side[other as usize] == far) * weight[other as usize];
        weight[node] as i32 - graph.neighbours(node).iter().map(pulled).sum::<u32>() as i32
    };
    border.iter().for_each(|&node| gain[node as usize] = gain_of(node as usize, &cut.side));
    let mut queue: BinaryHeap<(i32, u32)> = border.iter().map(|&node| (gain[node as usize], node)).collect();
    let mut changes: Vec<(u32, u8)> = Vec::new();
    let (mut best_cost, mut best_length, mut idle) = (cut.cost(), 0, 0);
    let patience = PATIENCE.min(3 * border.len());
    while let Some((expected, node)) = queue.pop() {
        let node = node as usize;
        if cut.side[node] != SEPARATOR || gain[node] != expected {
            continue;
        }
        if cut.weight[toward as usize] + weight[node] > room || idle > patience {
            break;
        }
        cut.assign(node, toward, weight[node]);
        changes.push((node as u32, SEPARATOR));
        for pulled in graph.neighbours(node).iter().map(|&other| other as usize) {
            if cut.side[pulled] != far {
                continue;
            }
            cut.assign(pulled, SEPARATOR, weight[pulled]);
            changes.push((pulled as u32, far));
            // One pass, without a branch, finds its own gain and its neighbours in the separator.
            let (mut lost, mut count) = (0, 0);
            for &other in graph.neighbours(pulled) {
                let side = cut.side[other as usize];
                lost += u32::from(side == far) * weight[other as usize];
                beside[count] = other;
                count += usize::from(side == SEPARATOR);
            }
            beside[count] = pulled as u32;
            gain[pulled] = -(lost as i32);
            for &other in &beside[..=count] {
                gain[other as usize] += weight[pulled] as i32;
                if !std::mem::replace(&mut is_raised[other as usize], true) {
                    raised.push(other);
                }
            }
        }
        for other in raised.drain(..) {
            is_raised[other as usize] = false;
            queue.push((gain[other as usize], other));
        }
        idle += 1;
        if cut.cost() < best_cost {
            (best_cost, best_length, idle) = (cut.cost(), changes.len(), 0);
        }
    }
    for (node, side) in changes.drain(best_length..).rev() {
        cut.assign(node as usize, side, weight[node as usize]);
    }
    border.extend(changes.iter().filter(|change| change.1 == far).map(|change| change.0));
    border.retain(|&node| cut.side[node as usize] == SEPARATOR);
    best_length > 0
}
