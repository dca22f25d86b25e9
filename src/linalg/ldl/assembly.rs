//! The matrix to factor, M = E + diag(e) + A diag(w) Aᵀ, in the order of the factor.
//!
//! M is never stored: each of its columns is summed straight into its panel, on the thread that
//! is about to factor that panel.

use super::Symbolic;
use super::trailing::TrailingBlock;
use crate::linalg::{Control, Csc, DoubleDouble, Halt, NONE, ThreadPool};
use std::sync::Arc;

#[derive(Clone)]
pub struct Assembly {
    /// The lower triangle of E, and for each of its entries the place in the E that was given.
    explicit: Csc,
    source: Vec<u32>,
    /// A with its rows in the factor's order, sorted.
    a: Csc,
    /// For each row of A, the tails of the columns that meet it.
    tail_start: Vec<usize>,
    tails: Vec<Tail>,
    /// The tails of a row that are left to the trailing block come last, from here. Empty if there are none.
    sparse_end: Vec<usize>,
    pub(super) trailing: Arc<TrailingBlock>,
    /// The place in the caller's A of each entry of `a`, and of each of E that has one. The first reload finds them.
    places: Option<Arc<[Vec<u32>; 2]>>,
    /// e, in the factor's order, and w.
    pub diagonal: Vec<f64>,
    pub weights: Vec<f64>,
}

/// The entries of a column of A from one row down.
#[derive(Clone, Copy, Default)]
struct Tail {
    column: u32,
    at: u32,
    end: u32,
}

impl Assembly {
    /// `explicit` holds both triangles of E, and `by_row` is Aᵀ.
    pub fn new(explicit: &Csc, by_row: &Csc, order: &[u32], step: &[u32]) -> Self {
        let size = order.len();
        let half = explicit.entries() / 2;
        let (mut lower, mut source) = (Csc::with_capacity(size, half), Vec::with_capacity(half));
        let mut permuted = Csc::with_capacity(by_row.rows, by_row.entries());
        for (k, &node) in order.iter().enumerate() {
            for p in explicit.span(node as usize) {
                let row = step[explicit.index[p] as usize] as usize;
                if row >= k {
                    lower.push(row, explicit.value[p]);
                    source.push(p as u32);
                }
            }
            lower.end_column();
            permuted.push_column(by_row.column(node as usize));
        }
        let a = permuted.transposed();
        let mut next: Vec<u32> = a.start.iter().map(|&at| at as u32).collect();
        let tail = |&column: &u32| {
            let at = next[column as usize];
            next[column as usize] += 1;
            Tail { column, at, end: a.start[column as usize + 1] as u32 }
        };
        let tails = permuted.index.iter().map(tail).collect();
        let (diagonal, weights) = (vec![0.0; size], vec![0.0; a.columns()]);
        let (sparse_end, trailing, places) = Default::default();
        Self {
            explicit: lower,
            source,
            a,
            tail_start: permuted.start,
            tails,
            sparse_end,
            trailing,
            places,
            diagonal,
            weights,
        }
    }

    /// Leaves to dense products what dense columns of A add to the [trailing block](super::trailing) of this factor.
    pub fn with_trailing_block(mut self, symbolic: &Symbolic, control: &Control) -> Result<Self, Halt> {
        let trailing = TrailingBlock::new(&self.a, symbolic.trailing(), control)?;
        if !trailing.columns.is_empty() {
            let mut is_dense = vec![false; self.a.columns()];
            trailing.columns.iter().for_each(|&j| is_dense[j as usize] = true);
            for (row, ends) in self.tail_start.windows(2).enumerate() {
                let is_left = |tail: &Tail| row >= trailing.first && is_dense[tail.column as usize];
                let tails = &mut self.tails[ends[0]..ends[1]];
                tails.sort_by_key(is_left);
                self.sparse_end.push(ends[0] + tails.partition_point(|tail| !is_left(tail)));
            }
        }
        Ok(Self { trailing: Arc::new(trailing), ..self })
    }

    /// How many columns of A the trailing block has taken.
    #[cfg(test)]
    pub fn dense_columns(&self) -> usize {
        self.trailing.columns.len()
    }

    /// Takes new values for E, laid out as in the matrix given at first.
    pub fn set_explicit(&mut self, values: &[f64]) {
        self.explicit.value.iter_mut().zip(&self.source).for_each(|(value, &p)| *value = values[p as usize]);
    }

    /// Takes new values from a matrix, of which the `kept` columns are in E, numbered after its rows; and the others
    /// are A. The rest of E stays.
    pub fn reload(&mut self, from: &Csc, kept: &[u32], order: &[u32], pool: &ThreadPool) {
        let Self { a, explicit, places, trailing, .. } = self;
        let [in_a, in_explicit] = &**places.get_or_insert_with(|| {
            let place = |i: usize, j: usize| from.place(i, j).map_or(NONE, |place| place as u32);
            let of_pair = |(k, l, _): (usize, usize, f64)| {
                let (row, node) = (order[k].min(order[l]) as usize, order[k].max(order[l]) as usize);
                if row < from.rows { place(row, kept[node - from.rows] as usize) } else { NONE }
            };
            let (mut in_a, mut of_row) = (Vec::with_capacity(a.entries()), vec![0; from.rows]);
            for j in 0..a.columns() {
                from.span(j).for_each(|place| of_row[from.index[place] as usize] = place as u32);
                in_a.extend(a.pattern(j).iter().map(|&k| of_row[order[k as usize] as usize]));
            }
            Arc::new([in_a, explicit.triplets().map(of_pair).collect()])
        });
        pool.gather(&from.value, in_a, &mut a.value);
        for (value, &place) in explicit.value.iter_mut().zip(in_explicit) {
            *value = from.value.get(place as usize).copied().unwrap_or(*value);
        }
        // It is shared only while a factor in extended precision, which has no use for it, takes over.
        Arc::get_mut(trailing).into_iter().for_each(|trailing| trailing.load(a));
    }

    /// Adds column k of M, from its diagonal down and without the trailing block's product: row i goes to
    /// `out[place[i]]`.
    #[inline(always)]
    pub fn add_column(&self, k: usize, place: &[u32], out: &mut [f64]) {
        let end = self.sparse_end.get(k).unwrap_or(&self.tail_start[k + 1]);
        self.terms(k, &self.tails[self.tail_start[k]..*end], |row, term| out[place[row] as usize] += term);
    }

    /// Calls `add(row, term)` for the terms of column k from its diagonal down. Rows repeat.
    #[inline(always)]
    pub fn for_each_term(&self, k: usize, add: impl FnMut(usize, f64)) {
        self.terms(k, &self.tails[self.tail_start[k]..self.tail_start[k + 1]], add);
    }

    #[inline(always)]
    fn terms(&self, k: usize, tails: &[Tail], mut add: impl FnMut(usize, f64)) {
        let mut diagonal = self.diagonal[k];
        for tail in tails {
            let span = tail.at as usize..tail.end as usize;
            let (rows, values) = (&self.a.index[span.clone()], &self.a.value[span]);
            let factor = self.weights[tail.column as usize] * values[0];
            diagonal += factor * values[0];
            rows[1..].iter().zip(&values[1..]).for_each(|(&row, value)| add(row as usize, factor * value));
        }
        self.explicit.column(k).for_each(|(row, value)| add(row, value));
        add(k, diagonal);
    }

    /// Adds column k of M, from its diagonal down and without rounding, to `out` by row.
    #[inline(always)]
    pub fn add_exact_column(&self, k: usize, out: &mut [DoubleDouble]) {
        for tail in &self.tails[self.tail_start[k]..self.tail_start[k + 1]] {
            let factor = DoubleDouble::product(self.weights[tail.column as usize], self.a.value[tail.at as usize]);
            for p in tail.at as usize..tail.end as usize {
                out[self.a.index[p] as usize] += factor * self.a.value[p];
            }
        }
        self.explicit.column(k).for_each(|(row, value)| out[row] += value.into());
        out[k] += self.diagonal[k].into();
    }

    /// The number of entries below the diagonal in each column of M.
    pub fn column_counts(&self) -> impl Iterator<Item = usize> + '_ {
        let mut seen_by = vec![NONE; self.diagonal.len()];
        (0..self.diagonal.len()).map(move |k| {
            let mut count = 0;
            self.for_each_term(k, |row, _| {
                count += usize::from(std::mem::replace(&mut seen_by[row], k as u32) != k as u32)
            });
            count - 1
        })
    }

    /// The diagonal of M.
    pub fn full_diagonal(&self) -> impl Iterator<Item = f64> + '_ {
        (0..self.diagonal.len()).map(|k| {
            let term = |tail: &Tail| self.weights[tail.column as usize] * self.a.value[tail.at as usize].powi(2);
            let tails = &self.tails[self.tail_start[k]..self.tail_start[k + 1]];
            self.diagonal[k] + self.explicit.diagonal(k) + tails.iter().map(term).sum::<f64>()
        })
    }
}
