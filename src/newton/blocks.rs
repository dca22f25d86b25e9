//! A Newton system whose H has a block for each cone, as one whose H is diagonal.
//!
//! A small block is H⁻¹ = V diag(h)⁻¹ Vᵀ. With Δx = Vξ, its columns A become AV.
//!
//! A large one is that of a second-order cone, H⁻¹ = η²(I + κppᵀ − qqᵀ), where ‖p‖² = ‖q‖² = 1 − 1/κ. It keeps its
//! columns, and gains two more and a row:
//!
//! ```text
//! Δx = ξ + pτ,    qᵀξ − σ = 0,    with the weights η², κη² and η²/κ for ξ, τ and σ.
//! ```
//!
//! So the pattern is fixed and sparse, all weights are positive, and every form and precision of the direct solver
//! serves as it is. Only the values of A change from one update to the next.

use super::{Accuracy, Matrices, NewtonSystem, Report, choose, forms, plan};
use crate::cones::Cones;
use crate::linalg::vector::{axpy, dot};
use crate::linalg::{AnalysisCache, Control, Csc, Halt, ThreadPool, memory::Claim};
use crate::model::Options;
use crate::model::options::LinearSolver;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

/// The most columns of a small block. The data of any block takes this many numbers for each of its columns: V by
/// column; or else p, q, and the two entries of h for τ and σ.
pub const SMALL_BLOCK: usize = 5;

#[derive(Clone)]
struct Expanded {
    cones: Cones,
    /// The columns of the cones.
    columns: Range<usize>,
    /// The place among those of each large block.
    large: Vec<Range<usize>>,
    a: Csc,
    by_row: Csc,
    q: Csc,
    /// The values of `a` before any change of variables, and the place in `a` of each entry of `by_row`.
    original: Vec<f64>,
    transposition: Vec<u32>,
    data: Vec<f64>,
    h: Vec<f64>,
    sides: Vec<f64>,
    step: Vec<f64>,
    _claim: Arc<Claim>,
}

pub struct Blocks {
    inner: Box<dyn NewtonSystem>,
    expanded: Expanded,
}

/// The cones are over the columns from `first` on, and those before are free.
pub fn system(
    matrices: Matrices,
    (first, cones): (usize, &Cones),
    options: &Options,
    cache: &AnalysisCache,
    control: &Control,
) -> Result<Box<dyn NewtonSystem>, Halt> {
    let expanded = Expanded::new(matrices, first, cones, control)?;
    let analysis = plan::analyse_among(expanded.matrices(), expanded.choices(options), options, cache, control)?;
    Ok(Box::new(Blocks { inner: choose::direct(expanded.matrices(), &analysis, options, control)?, expanded }))
}

/// The data with which H is the diagonal that is given.
pub fn identity_blocks(cones: &Cones) -> Vec<f64> {
    let mut data = vec![0.0; SMALL_BLOCK * cones.members.len()];
    for (_, span) in cones.blocks() {
        let (own, size) = (&mut data[SMALL_BLOCK * span.start..], span.len());
        if size > SMALL_BLOCK {
            own[2 * size..][..2].fill(1.0)
        } else {
            (0..size).for_each(|k| own[k * (size + 1)] = 1.0)
        }
    }
    data
}

/// The columns of a block's V: none if it is large.
#[inline(always)]
fn small_size(span: &Range<usize>) -> usize {
    if span.len() > SMALL_BLOCK { 0 } else { span.len() }
}

/// Column k of that.
#[inline(always)]
fn vector<'a>(data: &'a [f64], span: &Range<usize>, k: usize) -> &'a [f64] {
    &data[SMALL_BLOCK * span.start + k * span.len()..][..span.len()]
}

/// after ← before·V, for N columns that lie end to end
#[inline(always)]
fn rotate<const N: usize>(before: &[f64], v: &[f64], after: &mut [f64]) {
    let (height, v) = (before.len() / N, &v[..N * N]);
    let mut columns = [&before[..height]; N];
    (1..N).for_each(|k| columns[k] = &before[k * height..][..height]);
    for k in 0..N {
        for (i, out) in after[k * height..][..height].iter_mut().enumerate() {
            *out = (1..N).fold(columns[0][i] * v[k * N], |sum, l| sum + columns[l][i] * v[k * N + l]);
        }
    }
}

/// The rows that any of these columns meets, in order.
fn union(a: &Csc, columns: Range<usize>, rows: &mut Vec<u32>) {
    rows.clear();
    rows.extend(&a.index[a.start[columns.start]..a.start[columns.end]]);
    rows.sort_unstable();
    rows.dedup();
}

impl Expanded {
    fn new(
        Matrices { a: given, q, .. }: Matrices,
        first: usize,
        cones: &Cones,
        control: &Control,
    ) -> Result<Self, Halt> {
        let (m, n, columns) = (given.rows, given.columns(), first..first + cones.members.len());
        let in_cones = given.start[columns.end] - given.start[first];
        let entries = given.entries() + (SMALL_BLOCK - 1) * in_cones + 2 * columns.len();
        let claim = control.memory.claim(36 * entries + 100 * (m + n), "the Newton system")?;
        let large: Vec<_> = cones.blocks().map(|block| block.1).filter(|span| span.len() > SMALL_BLOCK).collect();
        let (mut a, mut rows, mut extra) = (Csc::with_capacity(m + large.len(), given.entries()), Vec::new(), m..);
        (0..first).for_each(|j| a.push_column(given.column(j)));
        for block in cones.blocks().map(|(_, span)| first + span.start..first + span.end) {
            if block.len() > SMALL_BLOCK {
                let row = extra.next().map(|row| (row, 0.0));
                block.for_each(|j| a.push_column(given.column(j).chain(row)));
                continue;
            }
            union(given, block.clone(), &mut rows);
            for j in block {
                let mut own = given.column(j).peekable();
                let mut value = |i: usize| own.next_if(|entry| entry.0 == i).map_or(0.0, |entry| entry.1);
                a.push_column(rows.iter().map(|&i| (i as usize, value(i as usize))));
            }
        }
        (columns.end..n).for_each(|j| a.push_column(given.column(j)));
        for (row, span) in (m..).zip(&large) {
            union(given, first + span.start..first + span.end, &mut rows);
            a.push_column(rows.iter().map(|&i| (i as usize, 0.0)));
            a.push_column([(row, -1.0)]);
        }
        let mut q = Csc { rows: a.columns(), ..q.clone() };
        (n..a.columns()).for_each(|_| q.end_column());
        // Row by row, the entries of each column come in their order.
        let by_row = a.transposed();
        let mut next = a.start.clone();
        let take = |&j: &u32| {
            next[j as usize] += 1;
            next[j as usize] as u32 - 1
        };
        let size = a.rows + a.columns();
        Ok(Self {
            cones: cones.clone(),
            original: a.value[..a.start[columns.end]].to_vec(),
            transposition: by_row.index.iter().map(take).collect(),
            data: vec![0.0; SMALL_BLOCK * columns.len()],
            h: vec![0.0; a.columns()],
            sides: vec![0.0; size],
            step: vec![0.0; size],
            _claim: Arc::new(claim),
            columns,
            large,
            a,
            by_row,
            q,
        })
    }

    fn matrices(&self) -> Matrices<'_> {
        Matrices { a: &self.a, by_row: &self.by_row, q: &self.q }
    }

    /// The sets of kept columns to choose among. A block that meets no more rows than it has columns is like a
    /// singleton, and no form gains by keeping it. Free columns have no weight that would suit a cone's, and stay.
    fn choices(&self, options: &Options) -> Vec<Vec<u32>> {
        let (a, first) = (&self.a, self.columns.start);
        let mut is_slack = vec![false; a.columns()];
        for (_, span) in self.cones.blocks() {
            let most = if span.len() > SMALL_BLOCK { 2 } else { span.len() };
            span.for_each(|k| is_slack[first + k] = a.length(first + k) <= most);
        }
        let keeps_free = options.linear_solver != LinearSolver::Cholesky;
        let free = (0..first as u32).filter(|&j| keeps_free && a.length(j as usize) > 1);
        let mut choices = forms::choices(self.matrices(), options);
        for kept in &mut choices {
            kept.retain(|&j| !is_slack[j as usize]);
            kept.extend(free.clone());
            kept.sort_unstable();
            kept.dedup();
        }
        choices.sort();
        choices.dedup();
        choices
    }

    /// p, q, and h for τ and σ.
    fn of_large<'a>(data: &'a [f64], span: &Range<usize>) -> [&'a [f64]; 3] {
        let (data, size) = (&data[SMALL_BLOCK * span.start..], span.len());
        [&data[..size], &data[size..2 * size], &data[2 * size..][..2]]
    }

    /// Computes the values of `a` from the data.
    fn change_variables(&mut self, given: &Csc, pool: &ThreadPool) {
        let Self { cones, columns, large, a, by_row, original, transposition, data, h, step: sum, .. } = self;
        let (starts, mut rest) = (&a.start[columns.start..], &mut a.value[a.start[columns.start]..]);
        let pieces = cones.pieces().map(|blocks| {
            let (first, end) = (starts[blocks[0].1.start], starts[blocks[blocks.len() - 1].1.end]);
            (blocks, first, rest.split_off_mut(..end - first).unwrap_or_default())
        });
        pool.in_turn(cones.pieces().len() > 1, pieces, |(blocks, first, values)| {
            for (_, span) in blocks {
                let (start, end) = (starts[span.start], starts[span.end]);
                let (before, v) = (&original[start..end], &data[SMALL_BLOCK * span.start..]);
                let after = &mut values[start - first..end - first];
                match span.len() {
                    2 => rotate::<2>(before, v, after),
                    3 => rotate::<3>(before, v, after),
                    4 => rotate::<4>(before, v, after),
                    SMALL_BLOCK => rotate::<SMALL_BLOCK>(before, v, after),
                    _ => {}
                }
            }
        });
        for (tau, span) in (given.columns()..).step_by(2).zip(&*large) {
            let [p, q, of_extra] = Self::of_large(data, span);
            h[tau..tau + 2].copy_from_slice(of_extra);
            a.pattern(tau).iter().for_each(|&i| sum[i as usize] = 0.0);
            for (j, (&p, &q)) in (columns.start + span.start..).zip(p.iter().zip(q)) {
                given.add_column(j, p, sum);
                a.value[a.start[j + 1] - 1] = q;
            }
            a.span(tau).for_each(|place| a.value[place] = sum[a.index[place] as usize]);
        }
        pool.gather(&a.value, transposition, &mut by_row.value);
    }
}

impl NewtonSystem for Blocks {
    fn set_blocks(&mut self, data: &[f64]) {
        self.expanded.data.copy_from_slice(data);
    }

    fn set_dual_regularization(&mut self, delta: &[f64]) {
        let padded = &mut self.expanded.sides[..self.expanded.a.rows];
        padded[..delta.len()].copy_from_slice(delta);
        padded[delta.len()..].fill(0.0);
        self.inner.set_dual_regularization(padded);
    }

    fn update(&mut self, matrices: Matrices, h: &[f64], control: &Control) -> Result<(), Halt> {
        let (began, expanded) = (Instant::now(), &mut self.expanded);
        expanded.h[..h.len()].copy_from_slice(h);
        expanded.change_variables(matrices.a, &control.pool);
        self.inner.reload(expanded.matrices(), began, &control.pool);
        self.inner.update(expanded.matrices(), &expanded.h, control)
    }

    fn solve(
        &mut self,
        _: Matrices,
        f: &[f64],
        g: &[f64],
        accuracy: Accuracy,
        step: &mut [f64],
        control: &Control,
    ) -> Result<(), Halt> {
        let Expanded { cones, columns, large, a, by_row, q, data, sides, step: solved, .. } = &mut self.expanded;
        let (n, pool, (own_f, own_g)) = (f.len(), &control.pool, sides.split_at_mut(a.columns()));
        for (own, given) in [(&mut *own_f, f), (&mut *own_g, g)] {
            pool.copy(given, &mut own[..given.len()]);
            own[given.len()..].fill(0.0);
        }
        let in_cones = &f[columns.clone()];
        cones.fill::<1, _>(
            pool,
            [&mut own_f[columns.clone()]],
            #[inline(always)]
            |_, span, [out]| {
                let f = &in_cones[span.clone()];
                for (k, out) in out[..small_size(&span)].iter_mut().enumerate() {
                    *out = vector(data, &span, k).iter().zip(f).map(|(v, f)| v * f).sum();
                }
            },
        );
        let extras =
            || (n..).step_by(2).zip(&*large).map(|(tau, span)| (tau, span.clone(), Expanded::of_large(data, span)[0]));
        extras().for_each(|(tau, span, p)| own_f[tau] = dot(p, &in_cones[span]));

        self.inner.solve(Matrices { a, by_row, q }, own_f, own_g, accuracy, solved, control)?;

        pool.copy(&solved[..n], &mut step[..n]);
        pool.copy(&solved[a.columns()..][..g.len()], &mut step[n..]);
        let (xi, dx) = (&solved[columns.clone()], &mut step[columns.clone()]);
        cones.fill::<1, _>(
            pool,
            [dx],
            #[inline(always)]
            |_, span, [dx]| {
                for k in 0..small_size(&span) {
                    let terms = dx.iter_mut().zip(vector(data, &span, k));
                    terms.for_each(|(dx, v)| *dx = if k == 0 { 0.0 } else { *dx } + xi[span.start + k] * v);
                }
            },
        );
        extras().for_each(|(tau, span, p)| axpy(solved[tau], p, &mut dx[span]));
        Ok(())
    }

    fn extended(&self, _: Matrices, control: &Control) -> Result<Option<Box<dyn NewtonSystem>>, Halt> {
        let Expanded { a, by_row, q, .. } = &self.expanded;
        let extended = self.inner.extended(Matrices { a, by_row, q }, control)?;
        Ok(extended.map(|inner| Box::new(Self { inner, expanded: self.expanded.clone() }) as _))
    }

    fn expect_predictor(&mut self) {
        self.inner.expect_predictor();
    }

    fn report(&self) -> &Report {
        self.inner.report()
    }
}
