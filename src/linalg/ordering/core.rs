//! A graph without its dense nodes. They would be ordered last anyway, and slow every step.

use super::minimum_degree::{self, Links};
use super::pieces::Pieces;
use super::queue::Score;
use super::{Announcer, Elimination, Graph, Listener, bitwise};
use crate::linalg::{Control, Halt};

pub struct Core<'a> {
    whole: &'a Graph,
    sparse: Vec<u32>,
    dense: Vec<u32>,
    induced: Option<Graph>,
    links: Vec<Links>,
}

impl<'a> Core<'a> {
    pub fn of(whole: &'a Graph) -> Self {
        let size = whole.nodes();
        let limit = (10 * size.isqrt()).max(4 * whole.adjacent.len() / size.max(1)).min(below_linking(whole));
        let degree = |&node: &u32| whole.neighbours(node as usize).len();
        let (sparse, mut dense): (Vec<u32>, Vec<u32>) = (0..size as u32).partition(|node| degree(node) <= limit);
        dense.sort_by_key(degree);
        Self {
            whole,
            induced: (!dense.is_empty()).then(|| whole.induced(&sparse)),
            links: links(whole, &sparse, &dense),
            sparse,
            dense,
        }
    }

    pub fn graph(&self) -> &Graph {
        self.induced.as_ref().unwrap_or(self.whole)
    }

    pub fn greedy(
        &self,
        stage: Option<&[u32]>,
        score: Score,
        control: &Control,
        hear: Listener,
    ) -> Result<Elimination, Halt> {
        let one_stage = vec![0; self.sparse.len()];
        let (stage, announcer) = (stage.unwrap_or(&one_stage), Announcer { hear, announced: 0.0 });
        if self.is_full() {
            let mut of_whole = vec![u32::MAX; self.whole.nodes()];
            self.sparse.iter().zip(stage).for_each(|(&node, &stage)| of_whole[node as usize] = stage);
            return Ok(Elimination::new(
                self.whole,
                &bitwise::order(self.whole, &of_whole, score, control, announcer)?,
            ));
        }
        Ok(self.eliminated_in(minimum_degree::order(
            self.graph(),
            stage,
            self.links.clone(),
            score,
            control,
            announcer,
        )?))
    }

    /// The greedy elimination under each set of stages. The sets must agree on stage zero.
    pub fn staged(&self, stages: Vec<Vec<u32>>, control: &Control) -> Result<Vec<Elimination>, Halt> {
        let pieces =
            (!self.is_full()).then(|| Pieces::order(self.graph(), &stages[0], &self.links, control)).transpose()?;
        let eliminate = |stage: Vec<u32>| match &pieces {
            Some(pieces) => Ok(self.eliminated_in(pieces.complete(&stage, control)?)),
            None => self.greedy(Some(&stage), Score::Fill, control, &mut |_| Ok(())),
        };
        control.pool.map(stages, eliminate).into_iter().collect()
    }

    fn is_full(&self) -> bool {
        bitwise::suits(self.graph().adjacent.len(), self.whole.nodes())
    }

    /// An order of the core, and then the dense nodes.
    fn eliminated_in(&self, mut order: Vec<u32>) -> Elimination {
        order.iter_mut().for_each(|node| *node = self.sparse[*node as usize]);
        order.extend(&self.dense);
        Elimination::new(self.whole, &order)
    }
}

/// The dense neighbours of each other node; empty if there are none, or too many to tell apart.
fn links(whole: &Graph, sparse: &[u32], dense: &[u32]) -> Vec<Links> {
    if !(1..=2 * Links::BITS as usize).contains(&dense.len()) {
        return Vec::new();
    }
    let mut links = vec![0; whole.nodes()];
    for (number, &node) in (0u32..).zip(dense) {
        whole.neighbours(node as usize).iter().for_each(|&other| links[other as usize] |= 1 << (number % Links::BITS));
    }
    sparse.iter().map(|&node| links[node as usize]).collect()
}

/// The highest degree below the linking nodes: a few that stand clear above all others, as do the first stage of
/// a stochastic program, the capacities of an energy system, or the short side of dense data.
fn below_linking(graph: &Graph) -> usize {
    const LEAST_DEGREE: usize = 50;
    const OVER_MEDIAN: usize = 5;
    let mut degrees: Vec<usize> = graph.start.windows(2).map(|ends| ends[1] - ends[0]).collect();
    // They end as a dense block, which must be small beside the graph.
    let (most, middle) = (graph.adjacent.len().isqrt() / 2, degrees.len() / 2);
    if most >= middle {
        return usize::MAX;
    }
    let (upper, median, _) = degrees.select_nth_unstable_by(middle, |a, b| b.cmp(a));
    let least = LEAST_DEGREE.max(OVER_MEDIAN * *median);
    upper.select_nth_unstable_by(most, |a, b| b.cmp(a));
    upper[..=most].sort_unstable();
    let gap = upper[..=most].windows(2).find(|pair| pair[1] >= least && 2 * pair[1] >= 3 * pair[0]);
    gap.map_or(usize::MAX, |pair| pair[0])
}
