//! The matrix that the direct solvers factor.
//!
//! The columns of A are split into those *kept* as unknowns, K, and the rest, S, which are
//! eliminated with D = (Q + H)⁻¹:
//!
//! ```text
//! [ A_S D A_Sᵀ + δI     A_K       ]
//! [ A_Kᵀ            −(Q + H)_KK  ]
//! ```
//!
//! With nothing kept these are the normal equations; keeping the dense columns repairs their fill;
//! keeping all gives the augmented system. Rows are numbered first, then the kept columns.

use super::Matrices;
use crate::linalg::ordering::Graph;
use crate::linalg::{Control, Csc, Halt, NONE};
use std::borrow::Cow;

pub struct Reduced<'a> {
    /// A_K, its transpose, and the part of −Q_KK off the diagonal.
    pub explicit: Csc,
    /// The transpose of A_S, with the kept columns left empty.
    pub by_row: Cow<'a, Csc>,
}

impl<'a> Reduced<'a> {
    pub fn new(Matrices { a, by_row, q }: Matrices<'a>, kept: &[u32]) -> Self {
        let (m, size) = (a.rows, a.rows + kept.len());
        if kept.is_empty() {
            return Self { explicit: Csc::zero(m, m), by_row: Cow::Borrowed(by_row) };
        }
        let node = nodes(a, kept);
        let in_kept: usize = kept.iter().map(|&j| a.length(j as usize)).sum();
        let mut explicit = Csc::with_capacity(size, 2 * in_kept + q.entries());
        let mut rest = Csc::with_capacity(a.columns(), a.entries() - in_kept);
        for i in 0..m {
            for (j, value) in by_row.column(i) {
                if node[j] == NONE { rest.push(j, value) } else { explicit.push(node[j] as usize, value) }
            }
            explicit.end_column();
            rest.end_column();
        }
        for j in kept.iter().map(|&j| j as usize) {
            let curvature = q.column(j).filter(|entry| entry.0 != j).map(|(k, value)| (node[k] as usize, -value));
            explicit.push_column(a.column(j).chain(curvature));
            rest.end_column();
        }
        Self { explicit, by_row: Cow::Owned(rest) }
    }

    /// The normal equations of A without some of its columns.
    pub fn without(matrices: Matrices<'a>, columns: &[u32]) -> Self {
        let (m, mut sparse) = (matrices.a.rows, Self::new(matrices, columns));
        if !columns.is_empty() {
            sparse.explicit = Csc::zero(m, m);
            sparse.by_row.to_mut().start.truncate(m + 1);
        }
        sparse
    }
}

/// The number of each column in the reduced matrix, if it is kept.
fn nodes(a: &Csc, kept: &[u32]) -> Vec<u32> {
    let mut node = vec![NONE; a.columns()];
    (a.rows as u32..).zip(kept).for_each(|(number, &j)| node[j as usize] = number);
    node
}

/// That of the reduced matrix, which need not be formed for it.
pub fn graph(Matrices { a, by_row, q }: Matrices, kept: &[u32], control: &Control) -> Result<Graph, Halt> {
    let node = nodes(a, kept);
    // The columns of a cone have one pattern, and only the first is needed.
    let repeats = |j: usize| j > 0 && node[j - 1] == NONE && a.pattern(j) == a.pattern(j - 1);
    let mut is_unlisted: Vec<bool> = (0..a.columns()).map(|j| a.length(j) > 2 && repeats(j)).collect();
    // A column is shorter as a row of bits from about this length on.
    let (size, mut long, mut number) = (a.rows + kept.len(), Vec::new(), Vec::new());
    let is_long = |j: usize| node[j] == NONE && a.length(j) > 8 + size / 256;
    let terms: usize = (0..a.columns()).filter(|&j| is_long(j)).map(|j| a.length(j).pow(2)).sum();
    if terms > size * size / 4 {
        number.resize(a.columns(), NONE);
        for j in (0..a.columns()).filter(|&j| is_long(j) && !std::mem::replace(&mut is_unlisted[j], true)) {
            number[j] = long.len() as u32;
            long.push(a.pattern(j));
        }
    }
    let through = |&j: &u32| match &node[j as usize] {
        &NONE if is_unlisted[j as usize] => &[],
        &NONE => a.pattern(j as usize),
        kept => std::slice::from_ref(kept),
    };
    let meets = |k: usize| match k.checked_sub(a.rows).map(|place| kept[place] as usize) {
        Some(j) => (q.pattern(j), a.pattern(j)),
        None => (by_row.pattern(k), &[][..]),
    };
    let lists = |k: usize| [meets(k).1].into_iter().chain(meets(k).0.iter().map(through));
    if long.is_empty() {
        return Graph::of_lists(size, control, lists);
    }
    let cliques = |k: usize| meets(k).0.iter().map(|&j| number[j as usize]).filter(|&clique| clique != NONE);
    Graph::of_cliques(size, control, &long, |k| cliques(k).map(|clique| clique as usize), lists)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Random;

    /// Forty columns are long enough for rows of bits, and the last is kept.
    #[test]
    fn two_rows_are_neighbours_if_an_eliminated_column_meets_both() {
        let (mut random, mut entries) = (Random::new(1), Vec::new());
        for j in 0..90 {
            entries.extend((0..if j < 40 { 25 } else { 3 }).map(|_| (random.below(150) as u32, j, 1.0)));
        }
        let a = Csc::from_triplets(150, 90, &entries);
        let matrices = Matrices { a: &a, by_row: &a.transposed(), q: &Csc::zero(90, 90) };
        let graph = graph(matrices, &[89], &Control::unlimited()).unwrap();
        let meets = |i: usize, j: usize| a.place(i, j).is_some();
        for i in 0..150 {
            let rows = (0..150).filter(|&k| k != i && (0..89).any(|j| meets(i, j) && meets(k, j)));
            let expected: Vec<u32> = rows.chain(meets(i, 89).then_some(150)).map(|k| k as u32).collect();
            assert_eq!(graph.neighbours(i), expected);
        }
    }
}
