//! The [reduced matrix](super::reduced) of a small model with dense data, factored without an ordering.
//!
//! Every column that is no singleton is kept, so the rows meet only those, and their own block is a diagonal E.
//! With G = (Q + H)_KK, eliminating the rows from
//!
//! ```text
//! [ E     A_K ] [y]   [r]
//! [ A_Kᵀ  −G  ] [x] = [s]
//! ```
//!
//! leaves (G + A_KᵀE⁻¹A_K)x = A_KᵀE⁻¹r − s and y = E⁻¹(r − A_K·x).

use super::cholesky::{self, Cholesky};
use super::direct::{Direct, Factorizer};
use super::extended::Extended;
use super::{Matrices, Report, forms, reduced, regularization};
use crate::linalg::ldl::{Block, FullFactor, Pivoting, Symbolic};
use crate::linalg::ordering::{self, Ordering};
use crate::linalg::vector::{change_each, scale, vectorised};
use crate::linalg::{Analysis, Control, Halt, NONE, cost, memory};
use crate::model::Options;
use crate::model::options::LinearSolver;
use std::sync::Arc;

/// The least fraction of A_K and of Q that must be nonzero, and the fewest entries for which an ordering is any trouble.
const DENSITY: f64 = 0.5;
const FEWEST_ENTRIES: f64 = 100.0;
/// With a diagonal Q, the normal equations are better unless there are this many rows for each kept column.
const TALL: f64 = 1.5;
/// A larger factor gains from the threads of the sparse one.
const MOST_FLOPS: f64 = 5e7;

pub struct Dense {
    /// A_Kᵀ and Q_KK, by column.
    transposed: Vec<f64>,
    q: Vec<f64>,
    /// The column, the row and the squared entry of each singleton.
    singletons: Vec<(usize, usize, f64)>,
    per_e: Vec<f64>,
    scaled: Vec<f64>,
    factor: FullFactor,
    is_factored: bool,
    full_regularization: f64,
}

fn flops(rows: f64, kept: f64) -> f64 {
    kept * kept * (rows + kept / 3.0)
}

/// The kept columns and the cost of a factorization, if the options leave the choice and this is the best.
pub fn plan(matrices @ Matrices { a, q, .. }: Matrices, options: &Options) -> Option<(Vec<u32>, f64)> {
    if options.named_solver() != LinearSolver::Auto || options.ordering != Ordering::Auto || options.rank_one_updates {
        return None;
    }
    let kept = forms::longer_than(matrices, 1);
    let entries: usize = kept.iter().map(|&j| a.length(j as usize) + q.length(j as usize)).sum();
    let (m, n, is_diagonal) = (a.rows as f64, kept.len() as f64, q.is_diagonal());
    let is_dense = entries as f64 >= FEWEST_ENTRIES.max(DENSITY * n * if is_diagonal { m } else { m + n });
    (is_dense && flops(m, n) <= MOST_FLOPS && (m >= TALL * n || !is_diagonal))
        .then(|| (kept, flops(m, n) + cost::ENTRY_TO_SOLVE * n * (m + n)))
}

impl Dense {
    pub fn system(
        matrices @ Matrices { a, q, .. }: Matrices,
        (kept, cost): (Vec<u32>, f64),
        options: &Options,
        control: &Control,
    ) -> Result<Direct<Self>, Halt> {
        const PURPOSE: &str = "the Newton system";
        let (m, n, mut place) = (a.rows, kept.len(), vec![NONE; a.columns()]);
        let _claim = control.memory.claim(8 * n * (m + n), PURPOSE)?;
        (0..).zip(&kept).for_each(|(k, &j)| place[j as usize] = k);
        let singletons = (0..a.columns()).filter(|&j| place[j] == NONE);
        let pivoting = Pivoting { signs: vec![1.0; n], ..cholesky::pivoting(options) };
        let mut dense = Self {
            transposed: memory::filled(0.0, m * n, PURPOSE)?,
            q: memory::filled(0.0, n * n, PURPOSE)?,
            singletons: singletons.flat_map(|j| a.column(j).map(move |(i, value)| (j, i, value * value))).collect(),
            per_e: vec![0.0; m],
            scaled: vec![0.0; m],
            is_factored: false,
            full_regularization: pivoting.regularization,
            factor: FullFactor::new(n, m, pivoting, control)?,
        };
        for (k, j) in kept.iter().map(|&j| j as usize).enumerate() {
            a.column(j).for_each(|(i, value)| dense.transposed[i * n + k] = value);
            q.column(j).for_each(|(other, value)| dense.q[k * n + place[other] as usize] = value);
        }
        let (flops, entries) = (flops(m as f64, n as f64), m * (n + 1) + n * (n + 1) / 2);
        let solve_cost = cost::ENTRY_TO_SOLVE * entries as f64;
        let report = Report {
            factor_nonzeros: entries,
            flops_each: flops,
            factor_to_solve: cost / solve_cost,
            extension_cost: cholesky::extension_cost(flops, 0.0, (cost, solve_cost)),
            ..Report::new(LinearSolver::Augmented)
        };
        Ok(Direct::new(matrices, kept, dense, report))
    }
}

impl Factorizer for Dense {
    fn factor(
        &mut self,
        _: Matrices,
        weights: &[f64],
        diagonal: &[f64],
        control: &Control,
        report: &mut Report,
    ) -> Result<(), Halt> {
        control.check()?;
        let (of_rows, of_kept) = diagonal.split_at(self.per_e.len());
        self.per_e.copy_from_slice(of_rows);
        self.singletons.iter().for_each(|&(j, i, square)| self.per_e[i] += weights[j] * square);
        change_each(&mut self.per_e, |_, e| 1.0 / e);
        self.factor.values.copy_from_slice(&self.q);
        self.factor.values.iter_mut().step_by(of_kept.len() + 1).zip(of_kept).for_each(|(g, negated)| *g = -negated);
        self.factor.compute(&self.transposed, &self.per_e)?;
        let FullFactor { d, replaced, pivoting, .. } = &mut self.factor;
        regularization::adapt_pivots(pivoting, d, replaced, self.full_regularization, !self.is_factored);
        report.factor_flops += report.flops_each;
        (report.replaced_pivots, self.is_factored) = (replaced.len(), true);
        Ok(())
    }

    fn solve(&mut self, vector: &mut [f64], _: &Control) -> Result<(), Halt> {
        let Self { transposed, per_e, scaled, factor, .. } = self;
        let (y, x) = vector.split_at_mut(per_e.len());
        let transposed = Block { values: transposed, rows: x.len(), columns: y.len(), stride: x.len() };
        vectorised(
            #[inline(always)]
            || {
                scaled.iter_mut().zip(&*y).zip(&*per_e).for_each(|((scaled, r), per_e)| *scaled = r * per_e);
                transposed.subtract_combination(0, |i| scaled[i], x);
                scale(-1.0, x);
                factor.solve(x);
                transposed.subtract_dots(x, y);
                y.iter_mut().zip(&*per_e).for_each(|(y, per_e)| *y *= per_e);
            },
        );
        Ok(())
    }

    fn forget(&mut self) {
        (self.factor.pivoting.regularization, self.is_factored) = (self.full_regularization, false);
    }

    /// Only the sparse factor has that precision.
    fn extended(
        &self,
        matrices: Matrices,
        kept: &[u32],
        report: &Report,
        control: &Control,
    ) -> Result<Option<Extended>, Halt> {
        let graph = reduced::graph(matrices, kept, control)?;
        let symbolic = Symbolic::new(&graph, &ordering::first(&graph, Ordering::Auto, control)?, control)?;
        let analysis = Analysis { kept: kept.to_vec(), is_reused: false, symbolic: Arc::new(symbolic) };
        let pivoting = Pivoting { signs: Vec::new(), ..self.factor.pivoting };
        Cholesky::new(matrices, &analysis, pivoting, control)?.extended(matrices, kept, report, control)
    }
}
