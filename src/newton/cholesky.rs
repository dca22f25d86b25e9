//! Cerne's own factorization of the reduced matrix.

use super::direct::{Direct, Factorizer};
use super::extended::Extended;
use super::reduced::Reduced;
use super::{Matrices, NewtonSystem, Report, forms, regularization};
use crate::linalg::ldl::{Assembly, ExtendedFactor, Factor, LowRank, Pivoting};
use crate::linalg::{Analysis, Control, Csc, Halt, ThreadPool, cost};
use crate::model::Options;
use crate::model::options::{LinearSolver, TinyPivots};

/// In extended precision, sparse work and dense flops take about this many times as long.
const EXTENDED: (f64, f64) = (2.0, 40.0);

pub struct Cholesky {
    matrix: Assembly,
    factor: Factor,
    low_rank: LowRank,
    /// The rank-one updates that together cost about one factorization; zero forbids them.
    most_updates: usize,
    is_factored: bool,
    full_regularization: f64,
}

/// The predicted cost of one factorization and of one solve, in dense flops.
pub fn costs(matrices: Matrices, Analysis { kept, symbolic, .. }: &Analysis) -> (f64, f64) {
    let (entries, panels) = (symbolic.stored() as f64, symbolic.panels.len() as f64);
    let factor = symbolic.flops
        + cost::ENTRY_TO_FACTOR * entries
        + cost::PANEL_TO_FACTOR * panels
        + forms::assembly_cost(matrices, kept);
    (factor, cost::ENTRY_TO_SOLVE * entries + cost::PANEL_TO_SOLVE * panels + matrices.product_cost() + 1.0)
}

/// An iteration in extended precision over one in doubles, from the flops of the factor, what dense products save of
/// the assembly, and the [`costs`].
pub fn extension_cost(flops: f64, dense_savings: f64, (factor_cost, solve_cost): (f64, f64)) -> f64 {
    EXTENDED.0 + (EXTENDED.1 * flops + EXTENDED.0 * dense_savings) / (factor_cost + cost::SOLVES * solve_cost)
}

impl Cholesky {
    /// The signs in `pivoting` are filled in here.
    pub fn new(matrices: Matrices, analysis: &Analysis, pivoting: Pivoting, control: &Control) -> Result<Self, Halt> {
        let Analysis { kept, symbolic, .. } = analysis;
        let signs =
            symbolic.order.iter().map(|&node| if (node as usize) < matrices.a.rows { 1.0 } else { -1.0 }).collect();
        let _claim = control.memory.claim(6 * matrices.a.bytes() + 3 * matrices.q.bytes(), "the Newton system")?;
        let assembly = || {
            let reduced = Reduced::new(matrices, kept);
            Assembly::new(&reduced.explicit, &reduced.by_row, &symbolic.order, &symbolic.step)
        };
        let factor = || Factor::new(symbolic.clone(), Pivoting { signs, ..pivoting }, control);
        let (matrix, factor) = control.pool.join(assembly, factor);
        Ok(Self {
            matrix: matrix.with_trailing_block(symbolic, control)?,
            factor: factor?,
            low_rank: LowRank::default(),
            most_updates: 0,
            is_factored: false,
            full_regularization: pivoting.regularization,
        })
    }

    pub fn system(
        matrices: Matrices,
        analysis: &Analysis,
        pivoting: Pivoting,
        rank_one_updates: bool,
        control: &Control,
    ) -> Result<Direct<Self>, Halt> {
        let Analysis { kept, symbolic, .. } = analysis;
        let (factor_cost, solve_cost) = costs(matrices, analysis);
        // An update is half a solve.
        let update_cost =
            cost::ENTRY_TO_SOLVE / 2.0 * symbolic.stored() as f64 + cost::UPDATE_ROW * symbolic.size() as f64 + 1.0;
        let most_updates =
            if rank_one_updates && kept.is_empty() { (factor_cost / update_cost) as usize + 1 } else { 0 };
        let cholesky = Self { most_updates, ..Self::new(matrices, analysis, pivoting, control)? };
        let solver = if forms::is_augmented(matrices, kept) { LinearSolver::Augmented } else { LinearSolver::Cholesky };
        let extension_cost =
            extension_cost(symbolic.flops, forms::dense_savings(matrices, kept), (factor_cost, solve_cost));
        let report = Report { extension_cost, ..Report::direct(solver, analysis, factor_cost / solve_cost) };
        Ok(Direct::new(matrices, kept.clone(), cholesky, report))
    }

    /// Reaches the new weights by a rank-one update for each that differs, if they are few.
    fn try_updates(&mut self, Matrices { a, .. }: Matrices, weights: &[f64], control: &Control) -> Result<bool, Halt> {
        let room = self.most_updates.saturating_sub(self.low_rank.rank());
        let mut moved: Vec<usize> =
            (0..weights.len()).filter(|&j| weights[j] != self.matrix.weights[j]).take(room + 1).collect();
        if moved.len() > room {
            return Ok(false);
        }
        // Gains come before losses, which keeps the matrix well inside the definite ones.
        moved.sort_by_key(|&j| weights[j] < self.matrix.weights[j]);
        for j in moved {
            let mut column = vec![0.0; a.rows];
            a.add_column(j, 1.0, &mut column);
            match self.low_rank.add(&mut self.factor, &column, weights[j] - self.matrix.weights[j], control) {
                Err(Halt::Breakdown) => return Ok(false),
                added => added?,
            }
        }
        Ok(true)
    }
}

impl Factorizer for Cholesky {
    fn factor(
        &mut self,
        matrices: Matrices,
        weights: &[f64],
        diagonal: &[f64],
        control: &Control,
        report: &mut Report,
    ) -> Result<(), Halt> {
        let updated = self.most_updates > 0 && self.is_factored && self.try_updates(matrices, weights, control)?;
        control.pool.copy(weights, &mut self.matrix.weights);
        if updated {
            return Ok(());
        }
        self.matrix
            .diagonal
            .iter_mut()
            .zip(&self.factor.symbolic.order)
            .for_each(|(out, &node)| *out = diagonal[node as usize]);
        self.low_rank.clear();
        report.timings.assembly += self.factor.compute(&self.matrix, control)?;
        report.factor_flops += self.factor.symbolic.flops;
        let Factor { d, replaced, pivoting, .. } = &mut self.factor;
        regularization::adapt_pivots(pivoting, d, replaced, self.full_regularization, !self.is_factored);
        (report.replaced_pivots, self.is_factored) = (self.factor.replaced.len(), true);
        Ok(())
    }

    fn solve(&mut self, vector: &mut [f64], control: &Control) -> Result<(), Halt> {
        self.low_rank.solve(&mut self.factor, vector, &control.pool);
        Ok(())
    }

    fn normal_factor(&self) -> Option<&Factor> {
        (self.low_rank.rank() == 0).then_some(&self.factor)
    }

    fn reload(&mut self, a: &Csc, kept: &[u32], pool: &ThreadPool) {
        self.matrix.reload(a, kept, &self.factor.symbolic.order, pool);
    }

    fn forget(&mut self) {
        (self.factor.pivoting.regularization, self.is_factored) = (self.full_regularization, false);
    }

    fn extended(
        &self,
        _: Matrices,
        kept: &[u32],
        report: &Report,
        control: &Control,
    ) -> Result<Option<Extended>, Halt> {
        let symbolic = &self.factor.symbolic;
        let factor = ExtendedFactor::new(symbolic.clone(), &self.factor.pivoting, control)?;
        Ok(Some(Extended::new(self.matrix.clone(), factor, kept.to_vec(), symbolic.step.clone(), report.clone())))
    }
}

/// The system with the pivoting and the updates that the options ask for.
pub fn build(
    matrices: Matrices,
    analysis: &Analysis,
    options: &Options,
    control: &Control,
) -> Result<Box<dyn NewtonSystem>, Halt> {
    let mut system = Cholesky::system(matrices, analysis, pivoting(options), options.rank_one_updates, control)?;
    if options.linear_solver != LinearSolver::Auto {
        system.report.solver = options.linear_solver;
    }
    Ok(Box::new(system))
}

/// The rule for tiny pivots, without its signs.
pub fn pivoting(options: &Options) -> Pivoting {
    match options.tiny_pivots {
        TinyPivots::Regularize => Pivoting {
            regularization: options.pivot_tolerance,
            tolerance: 0.1 * options.pivot_tolerance,
            ..Pivoting::exact(0)
        },
        TinyPivots::Drop => Pivoting { tolerance: options.pivot_tolerance, ..Pivoting::exact(0) },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::AnalysisCache;
    use crate::newton::{Priority, choose};

    /// With a column for each pair of 60 rows, which has this many entries.
    fn extension_cost(length: u32) -> f64 {
        const ROWS: u32 = 60;
        let pairs = (0..ROWS).flat_map(|first| (1..ROWS - first).map(move |gap| (first, gap)));
        let column = |(j, (first, gap)): (u32, (u32, u32))| {
            (0..length).map(move |k| ((first + k * if length == 2 { gap } else { 1 }) % ROWS, j, 1.0))
        };
        let entries: Vec<_> = (0..).zip(pairs).flat_map(column).collect();
        let a = Csc::from_triplets(ROWS as usize, entries.len() / length as usize, &entries);
        let matrices = Matrices { a: &a, by_row: &a.transposed(), q: &Csc::zero(a.columns(), a.columns()) };
        let (options, cache) = (Options::new(), AnalysisCache::default());
        choose(matrices, &options, &cache, None, Priority::Accuracy, &options.control())
            .unwrap()
            .report()
            .extension_cost
    }

    /// Both factors are full. But extended precision has no dense product, and sums long columns term by term.
    #[test]
    fn dense_columns_make_extended_precision_expensive() {
        let (short, long) = (extension_cost(2), extension_cost(60));
        assert!(long > 2.0 * short, "{short} and {long}");
    }
}
