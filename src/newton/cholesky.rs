//! Cerne's own factorization of the reduced matrix.

use super::direct::{Direct, Factorizer};
use super::reduced::Reduced;
use super::{Matrices, Report, plan};
use crate::linalg::ldl::{Assembly, Factor, LowRank, Pivoting};
use crate::linalg::{Analysis, Control, Halt};
use crate::model::options::LinearSolver;

/// After a solve that missed its accuracy by this factor, the pivots get this share of their lift.
const SHORTFALL: f64 = 10.0;
const SHARPER: f64 = 0.03;

pub struct Cholesky {
    matrix: Assembly,
    factor: Factor,
    low_rank: LowRank,
    /// The rank-one updates that together cost about one factorization; zero forbids them.
    most_updates: usize,
    is_factored: bool,
    /// Whether the lift of the pivots is lowered, and whether it may be.
    is_sharp: bool,
    may_sharpen: bool,
}

/// The predicted cost of one factorization and of one solve, in dense flops.
pub fn costs(matrices: Matrices, Analysis { kept, symbolic, .. }: &Analysis) -> (f64, f64) {
    let (entries, panels) = (symbolic.stored() as f64, symbolic.panels.len() as f64);
    let factor = symbolic.flops + 300.0 * entries + 2000.0 * panels + plan::assembly_cost(matrices, kept);
    (factor, 40.0 * entries + 600.0 * panels + matrices.product_cost() + 1.0)
}

impl Cholesky {
    /// The signs in `pivoting` are filled in here.
    pub fn system(
        matrices: Matrices,
        analysis: &Analysis,
        pivoting: Pivoting,
        rank_one_updates: bool,
        control: &Control,
    ) -> Result<Direct<Self>, Halt> {
        let Analysis { kept, symbolic, .. } = analysis;
        let signs =
            symbolic.order.iter().map(|&node| if (node as usize) < matrices.a.rows { 1.0 } else { -1.0 }).collect();
        let factor = Factor::new(symbolic.clone(), Pivoting { signs, ..pivoting }, control)?;
        let _claim = control.memory.claim(6 * matrices.a.bytes() + 3 * matrices.q.bytes(), "the Newton system")?;
        let reduced = Reduced::new(matrices, kept);
        let matrix = Assembly::new(&reduced.explicit, &reduced.by_row, &symbolic.order, &symbolic.step);

        let (factor_cost, solve_cost) = costs(matrices, analysis);
        // An update is half a solve, and adds two passes over the rows to each later solve.
        let update_cost = 20.0 * symbolic.stored() as f64 + 3000.0 * symbolic.size() as f64 + 1.0;
        let most_updates =
            if rank_one_updates && kept.is_empty() { (factor_cost / update_cost) as usize + 1 } else { 0 };
        let cholesky = Self {
            matrix,
            factor,
            low_rank: LowRank::default(),
            most_updates,
            is_factored: false,
            is_sharp: false,
            may_sharpen: true,
        };
        let solver = if plan::is_augmented(matrices, kept) { LinearSolver::Augmented } else { LinearSolver::Cholesky };
        let report = Report::direct(solver, analysis, factor_cost / solve_cost);
        Ok(Direct::new(matrices, kept.clone(), cholesky, report))
    }

    /// The lift of the pivots biases every solve a little. When a matrix is so ill-conditioned that
    /// refinement cannot undo that, less lift is tried, for as long as no further pivot fails.
    fn factor_anew(&mut self, control: &Control, report: &mut Report) -> Result<(), Halt> {
        self.is_sharp |= self.may_sharpen && report.shortfall > SHORTFALL && self.factor.pivoting.lift > 0.0;
        let (lift, tolerance) = (self.factor.pivoting.lift, self.factor.pivoting.tolerance);
        loop {
            let share = if self.is_sharp { SHARPER } else { 1.0 };
            (self.factor.pivoting.lift, self.factor.pivoting.tolerance) = (share * lift, share * tolerance);
            let assembly = self.factor.compute(&self.matrix, control);
            (self.factor.pivoting.lift, self.factor.pivoting.tolerance) = (lift, tolerance);
            report.timings.assembly += assembly?;
            report.factor_flops += self.factor.symbolic.flops;
            if !self.is_sharp || self.factor.replaced.len() <= report.replaced_pivots {
                return Ok(());
            }
            (self.is_sharp, self.may_sharpen) = (false, false);
        }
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
        self.matrix.weights.copy_from_slice(weights);
        if updated {
            return Ok(());
        }
        self.matrix
            .diagonal
            .iter_mut()
            .zip(&self.factor.symbolic.order)
            .for_each(|(out, &node)| *out = diagonal[node as usize]);
        self.low_rank.clear();
        self.factor_anew(control, report)?;
        (report.replaced_pivots, self.is_factored) = (self.factor.replaced.len(), true);
        Ok(())
    }

    fn solve(&mut self, vector: &mut [f64], control: &Control) -> Result<(), Halt> {
        self.low_rank.solve(&mut self.factor, vector, &control.team);
        Ok(())
    }
}
