//! Cerne's own factorization of the reduced matrix.

use super::direct::{Direct, Factorizer};
use super::reduced::Reduced;
use super::{Matrices, Report, plan};
use crate::linalg::ldl::{Assembly, Factor, Pivoting};
use crate::linalg::{Analysis, Control, Halt};
use crate::model::options::LinearSolver;
use std::time::Instant;

pub struct Cholesky {
    matrix: Assembly,
    factor: Factor,
}

/// The predicted cost of one factorization and of one solve, in dense flops.
pub fn costs(matrices: Matrices, Analysis { kept, symbolic }: &Analysis) -> (f64, f64) {
    let (entries, panels) = (symbolic.stored() as f64, symbolic.panels.len() as f64);
    let factor = symbolic.flops + 300.0 * entries + 2000.0 * panels + plan::assembly_cost(matrices, kept);
    (factor, 40.0 * entries + 600.0 * panels + matrices.product_cost())
}

impl Cholesky {
    /// `pivots` gives the tolerance and the substitute of [`Pivoting`].
    pub fn system(
        matrices: Matrices,
        analysis: &Analysis,
        pivots: (f64, f64),
        control: &Control,
    ) -> Result<Direct<Self>, Halt> {
        let Analysis { kept, symbolic } = analysis;
        let signs =
            symbolic.order.iter().map(|&node| if (node as usize) < matrices.a.rows { 1.0 } else { -1.0 }).collect();
        let factor = Factor::new(
            symbolic.clone(),
            Pivoting { signs, tolerance: pivots.0, substitute: pivots.1, lift: crate::tune("LIFT", 1e-15) },
            control,
        )?;
        let _claim = control.memory.claim(6 * matrices.a.bytes() + 3 * matrices.q.bytes(), "the Newton system")?;
        let reduced = Reduced::new(matrices, kept);
        let matrix = Assembly::new(&reduced.explicit, &reduced.by_row, &symbolic.order, &symbolic.step);
        let eliminates = (0..matrices.a.columns())
            .filter(|&j| matrices.a.length(j) > 1)
            .any(|j| kept.binary_search(&(j as u32)).is_err());
        let solver = if kept.is_empty() || (eliminates && matrices.q.is_diagonal()) {
            LinearSolver::Cholesky
        } else {
            LinearSolver::Augmented
        };
        let (factor_cost, solve_cost) = costs(matrices, analysis);
        let report = Report {
            factor_nonzeros: symbolic.entries,
            factor_to_solve: factor_cost / solve_cost,
            ..Report::new(solver)
        };
        Ok(Direct::new(matrices, kept.clone(), Self { matrix, factor }, report))
    }
}

impl Factorizer for Cholesky {
    fn factor(
        &mut self,
        weights: &[f64],
        diagonal: &[f64],
        control: &Control,
        report: &mut Report,
    ) -> Result<(), Halt> {
        let (began, symbolic) = (Instant::now(), &self.factor.symbolic);
        self.matrix.weights.copy_from_slice(weights);
        self.matrix.diagonal.iter_mut().zip(&symbolic.order).for_each(|(out, &node)| *out = diagonal[node as usize]);
        report.factor_flops += symbolic.flops;
        self.factor.compute(&self.matrix, control)?;
        report.replaced_pivots = self.factor.replaced.len();
        report.timings.factor += began.elapsed().as_secs_f64();
        log::trace!("replaced {}", report.replaced_pivots);
        Ok(())
    }

    fn solve(&mut self, vector: &mut [f64], control: &Control) -> Result<(), Halt> {
        self.factor.solve(vector, &control.team);
        Ok(())
    }
}
