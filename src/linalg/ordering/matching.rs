//! An ordering for an indefinite matrix, in which each row with a weak diagonal follows a row that it is strongly
//! coupled to (Duff and Pralet). The two can then be a 2×2 pivot, where either alone would be delayed.

use super::{Elimination, Graph, Ordering};
use crate::linalg::{Control, Csc, Halt, NONE};

/// A diagonal entry is weak below this fraction of the largest in its column.
const WEAK: f64 = 0.01;

/// `matrix` has both triangles, and `scale` equilibrates it.
pub fn with_pairs(
    graph: &Graph,
    (matrix, scale): (&Csc, &[f64]),
    ordering: Ordering,
    factorizations: f64,
    control: &Control,
) -> Result<Elimination, Halt> {
    let _claim = control.memory.claim(24 * matrix.entries() + 40 * matrix.rows, "the matching")?;
    let (pairs, mut is_paired) = (matching(matrix, scale), vec![false; matrix.rows]);
    pairs.as_flattened().iter().for_each(|&node| is_paired[node as usize] = true);
    let singles: Vec<u32> = (0..matrix.rows as u32).filter(|&node| !is_paired[node as usize]).collect();
    let mut groups: Vec<&[u32]> = pairs.iter().map(|pair| &pair[..]).chain(singles.chunks(1)).collect();
    groups.sort_unstable_by_key(|group| group[0]);
    // The flops of a factor go by the cube of its size, and the work of ordering by the size.
    let gain = (matrix.rows as f64 / groups.len().max(1) as f64).powi(2);
    let contracted = super::best(&graph.contracted(&groups, control)?, ordering, gain * factorizations, control)?;
    let order: Vec<u32> = contracted.order.iter().flat_map(|&group| groups[group as usize]).copied().collect();
    Ok(Elimination::new(graph, &order))
}

/// Greedy, from the largest entry down, which has at least half the weight of the best. The weak row is second.
fn matching(matrix: &Csc, scale: &[f64]) -> Vec<[u32; 2]> {
    let mut edges = Vec::new();
    for j in 0..matrix.rows {
        let others = || matrix.column(j).filter(|entry| entry.0 != j).map(|(i, value)| (i, (value * scale[i]).abs()));
        let largest = others().map(|entry| entry.1).fold(0.0, f64::max);
        if (matrix.diagonal(j) * scale[j]).abs() < WEAK * largest {
            let strong = others().filter(|entry| entry.1 >= WEAK * largest);
            edges.extend(strong.map(|(i, weight)| (weight * scale[j], [i as u32, j as u32])));
        }
    }
    edges.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut mate = vec![NONE; matrix.rows];
    edges.retain(|&(_, [i, j])| {
        let is_free = mate[i as usize] == NONE && mate[j as usize] == NONE;
        if is_free {
            (mate[i as usize], mate[j as usize]) = (j, i);
        }
        is_free
    });
    edges.into_iter().map(|edge| edge.1).collect()
}
