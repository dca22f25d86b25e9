//! Nested dissection: cut the graph by a small separator, and the halves likewise.
//!
//! The result is only a stage for each node. Minimum degree then orders within the stages, and
//! sees the separators while it orders the pieces between them.

use super::Graph;
use super::separator::{self, Cut, SEPARATOR};
use crate::linalg::{Control, Halt};

/// Pieces this small are left to minimum degree.
const SMALLEST_PIECE: usize = 200;
/// So are pieces below this fraction of the graph: nearly all the work lies in the top separators.
const SMALLEST_FRACTION: usize = 128;
const DEEPEST: u32 = 24;

struct Piece {
    graph: Graph,
    /// The number of each node in the whole graph.
    nodes: Vec<u32>,
}

/// Stage 0 for the nodes in no separator, and the highest stage for the first separator. The top
/// levels keep the best of up to `tries` cuts.
pub fn stages(graph: &Graph, tries: usize, control: &Control) -> Result<Vec<u32>, Halt> {
    let size = graph.nodes();
    let smallest = SMALLEST_PIECE.max(size / SMALLEST_FRACTION);
    let mut stage = vec![0; size];
    let mut pieces = vec![Piece { graph: graph.clone(), nodes: (0..size as u32).collect() }];
    for depth in 0..DEEPEST {
        pieces.retain(|piece| piece.nodes.len() > smallest);
        let tries = (tries >> (depth / 2)).max(1);
        let cuts = control.map(pieces.iter().collect(), |piece| separator::find(&piece.graph, tries, control));
        let cuts = cuts.into_iter().collect::<Result<Vec<Cut>, Halt>>()?;
        let mut halves = Vec::new();
        for (piece, cut) in pieces.iter().zip(&cuts).filter(|(_, cut)| cut.weight[0].min(cut.weight[1]) > 0) {
            for (&node, _) in piece.nodes.iter().zip(&cut.side).filter(|pair| *pair.1 == SEPARATOR) {
                stage[node as usize] = DEEPEST - depth;
            }
            halves.extend([(piece, cut, 0), (piece, cut, 1)]);
        }
        pieces = control.pool.map(halves, |(piece, cut, side)| {
            let local: Vec<u32> = (0..cut.side.len() as u32).filter(|&v| cut.side[v as usize] == side).collect();
            let nodes = local.iter().map(|&node| piece.nodes[node as usize]).collect();
            Piece { graph: piece.graph.induced(&local), nodes }
        });
    }
    Ok(stage)
}
