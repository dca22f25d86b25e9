//! Fill-reducing orderings of a symmetric matrix.

mod bitwise;
mod coarsen;
mod core;
mod cuthill_mckee;
mod dissection;
mod graph;
mod matching;
mod minimum_degree;
mod pieces;
mod queue;
mod separator;
mod tree;

pub use graph::Graph;
pub use matching::with_pairs;
pub use tree::{Elimination, find_root, postorder};

use self::core::Core;
use super::{Control, Halt, cost};
use queue::Score;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ordering {
    /// Minimum degree, raced against the others when the factor is costly enough to repay them.
    Auto,
    Natural,
    MinimumDegree,
    NestedDissection,
    ReverseCuthillMcKee,
}

/// Hears, while an ordering is made, what its factor is already sure to cost. It may end the work.
pub type Listener<'a> = &'a mut dyn FnMut(f64) -> Result<(), Halt>;

/// Tells a listener of each clique that is much more expensive than those before: it will be a dense block of the
/// factor.
struct Announcer<'a> {
    hear: Listener<'a>,
    announced: f64,
}

impl Announcer<'_> {
    #[inline]
    fn clique(&mut self, size: u32) -> Result<(), Halt> {
        let cost = cost::of_clique(size.into());
        if cost > 1.5 * self.announced {
            self.announced = cost;
            (self.hear)(cost)?;
        }
        Ok(())
    }
}

/// A first ordering: the one asked for, or under `Auto` the greedy one, which is quick.
pub fn first(graph: &Graph, ordering: Ordering, control: &Control) -> Result<Elimination, Halt> {
    first_aloud(graph, ordering, control, &mut |_| Ok(()))
}

pub fn first_aloud(graph: &Graph, ordering: Ordering, control: &Control, hear: Listener) -> Result<Elimination, Halt> {
    let _claim = claim_workspace(graph, control)?;
    let order = match ordering {
        Ordering::Natural => (0..graph.nodes() as u32).collect(),
        Ordering::ReverseCuthillMcKee => cuthill_mckee::order(graph),
        Ordering::Auto => return Core::of(graph).greedy(None, Score::Fill, control, hear),
        Ordering::MinimumDegree => return Core::of(graph).greedy(None, Score::Degree, control, hear),
        Ordering::NestedDissection => {
            let core = Core::of(graph);
            let stage = dissection::stages(core.graph(), 2, control)?;
            return core.greedy(Some(&stage), Score::Fill, control, hear);
        }
    };
    Ok(Elimination::new(graph, &order))
}

pub fn best(graph: &Graph, ordering: Ordering, factorizations: f64, control: &Control) -> Result<Elimination, Halt> {
    improve(graph, ordering, first(graph, ordering, control)?, factorizations, control)
}

/// Under `Auto`, tries to beat the first ordering, with an effort that follows the cost of so many factorizations.
pub fn improve(
    graph: &Graph,
    ordering: Ordering,
    first: Elimination,
    factorizations: f64,
    control: &Control,
) -> Result<Elimination, Halt> {
    let repays =
        factorizations * first.cost() / (cost::DISSECTION_EDGE * (graph.adjacent.len() + 10 * graph.nodes()) as f64);
    if ordering != Ordering::Auto || repays < 1.0 {
        return Ok(first);
    }
    let _claims = (claim_workspace(graph, control)?, claim_workspace(graph, control)?);
    let core = Core::of(graph);
    // Two more tries add about two fifths to the dissection, and save about a twenty-fifth of the flops.
    let nested = dissection::stages(core.graph(), if repays < 10.0 { 2 } else { 4 }, control)?;
    // A multisection lets minimum degree choose the order of the separators too.
    let multisection: Vec<u32> = nested.iter().map(|&stage| stage.min(1)).collect();
    let rivals = core.staged(vec![nested, multisection], control)?;
    Ok(rivals.into_iter().fold(first, |best, rival| if rival.cost() < best.cost() { rival } else { best }))
}

fn claim_workspace(graph: &Graph, control: &Control) -> Result<super::memory::Claim, Halt> {
    control.memory.claim(12 * graph.adjacent.len() + 120 * graph.nodes(), "the ordering")
}
