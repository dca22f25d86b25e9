//! The caller's own factorization of the reduced matrix.

use super::direct::{Direct, Factorizer};
use super::reduced::Reduced;
use super::{Matrices, Report, plan};
use crate::linalg::ldl::Assembly;
use crate::linalg::memory::Claim;
use crate::linalg::vector::all_finite;
use crate::linalg::{Control, Csc, Halt};
use crate::model::options::LinearSolver;
use crate::model::{Factorization, Options, validate};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

/// The caller's code may not survive a zero pivot, so each diagonal entry grows by this share of
/// itself. Refinement takes it out again.
const LIFT: f64 = 1e-14;
/// Someone who brings a factorization has a costly one; this buys the correctors to match.
const FACTOR_TO_SOLVE: f64 = 8.0;

pub struct Custom {
    factorization: Arc<Mutex<dyn Factorization>>,
    matrix: Assembly,
    lower: Csc,
    place: Vec<u32>,
    _claim: Claim,
}

impl Custom {
    pub fn system(
        matrices: Matrices,
        factorization: Arc<Mutex<dyn Factorization>>,
        options: &Options,
        control: &Control,
    ) -> Result<Direct<Self>, Halt> {
        let kept = plan::likeliest(matrices, options);
        let _claim = control.memory.claim(6 * matrices.a.bytes() + 3 * matrices.q.bytes(), "the Newton system")?;
        let reduced = Reduced::new(matrices, &kept);
        let graph = reduced.graph(control)?;
        let (size, entries) = (graph.nodes(), graph.nodes() + graph.adjacent.len() / 2);
        if entries > validate::MOST_ENTRIES {
            return Err(Halt::Resources(format!(
                "the matrix for the caller's factorization has {entries} entries, past the limit of {}",
                validate::MOST_ENTRIES
            )));
        }
        let claim = control.memory.claim(20 * entries, "the matrix for the caller's factorization")?;
        let mut lower = Csc::with_capacity(size, entries);
        for k in 0..size {
            lower.push_column(
                graph.neighbours(k).iter().map(|&i| i as usize).chain([k]).filter(|&i| i >= k).map(|i| (i, 0.0)),
            );
        }
        lower.sort_and_merge();
        let natural: Vec<u32> = (0..size as u32).collect();
        let matrix = Assembly::new(&reduced.explicit, &reduced.by_row, &natural, &natural);
        let custom = Self { factorization, matrix, lower, place: natural, _claim: claim };
        custom.call("analyse", |theirs| theirs.analyse(matrices.a.rows, &custom.lower.start, &custom.lower.index))?;
        Ok(Direct::new(
            matrices,
            kept,
            custom,
            Report { factor_to_solve: FACTOR_TO_SOLVE, ..Report::new(LinearSolver::Custom) },
        ))
    }

    fn call(&self, name: &str, call: impl FnOnce(&mut dyn Factorization) -> Result<(), String>) -> Result<(), Halt> {
        let mut theirs = self.factorization.lock().unwrap_or_else(PoisonError::into_inner);
        call(&mut *theirs).map_err(|cause| Halt::Callback(format!("the {name} callback failed: {cause}")))
    }
}

impl Factorizer for Custom {
    fn factor(
        &mut self,
        _: Matrices,
        weights: &[f64],
        diagonal: &[f64],
        _: &Control,
        report: &mut Report,
    ) -> Result<(), Halt> {
        let began = Instant::now();
        self.matrix.weights.copy_from_slice(weights);
        self.matrix.diagonal.copy_from_slice(diagonal);
        for k in 0..self.lower.columns() {
            (0u32..).zip(self.lower.pattern(k)).for_each(|(place, &i)| self.place[i as usize] = place);
            let span = self.lower.span(k);
            let column = &mut self.lower.value[span];
            column.fill(0.0);
            self.matrix.add_column(k, &self.place, column);
            column[0] = if column[0] == 0.0 { 1.0 } else { column[0] * (1.0 + LIFT) };
        }
        report.timings.assembly += began.elapsed().as_secs_f64();
        self.call("factor", |theirs| theirs.factor(&self.lower.value))
    }

    fn solve(&mut self, vector: &mut [f64], _: &Control) -> Result<(), Halt> {
        if !all_finite(vector) {
            return Err(Halt::Breakdown);
        }
        self.call("solve", |theirs| theirs.solve(vector))
    }
}
