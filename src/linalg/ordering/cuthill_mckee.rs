//! Reverse Cuthill-McKee: a narrow band, for those who ask for one.

use super::Graph;

pub fn order(graph: &Graph) -> Vec<u32> {
    let mut sorted = graph.clone();
    for ends in graph.start.windows(2) {
        sorted.adjacent[ends[0]..ends[1]].sort_by_key(|&node| graph.neighbours(node as usize).len());
    }
    let (mut visited, mut order) = (vec![false; graph.nodes()], Vec::with_capacity(graph.nodes()));
    for node in 0..graph.nodes() {
        if visited[node] {
            continue;
        }
        // Each search ends far from its root, so two of them find a nearly peripheral node.
        let (first, mut root) = (order.len(), node as u32);
        for _ in 0..2 {
            sorted.search(root, &mut visited, &mut order);
            root = order[order.len() - 1];
            order.drain(first..).for_each(|node| visited[node as usize] = false);
        }
        sorted.search(root, &mut visited, &mut order);
    }
    order.reverse();
    order
}
