//! The caller's own factorization of the reduced matrix.

use super::direct::{Direct, Factorizer};
use super::reduced::{self, Reduced};
use super::regularization::OF_CALLERS_PIVOTS;
use super::{Matrices, Report, forms};
use crate::linalg::ldl::Assembly;
use crate::linalg::memory::Claim;
use crate::linalg::vector::all_finite;
use crate::linalg::{Control, Csc, Halt};
use crate::model::options::LinearSolver;
use crate::model::{Borrowed, Options, validate};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// Someone who brings a factorization has a costly one; this buys the correctors to match.
const FACTOR_TO_SOLVE: f64 = 8.0;

pub struct Custom {
    factorization: Arc<Mutex<Borrowed>>,
    user: u64,
    positive: usize,
    matrix: Assembly,
    lower: Csc,
    place: Vec<u32>,
    _claim: Claim,
}

impl Custom {
    pub fn system(
        matrices: Matrices,
        factorization: Arc<Mutex<Borrowed>>,
        options: &Options,
        control: &Control,
    ) -> Result<Direct<Self>, Halt> {
        let kept = forms::likeliest(matrices, options);
        let _claim = control.memory.claim(6 * matrices.a.bytes() + 3 * matrices.q.bytes(), "the Newton system")?;
        let reduced = Reduced::new(matrices, &kept);
        let graph = reduced::graph(matrices, &kept, control)?;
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
        let user = {
            let mut borrowed = factorization.lock().unwrap_or_else(PoisonError::into_inner);
            borrowed.users += 1;
            borrowed.users
        };
        let custom =
            Self { factorization, user, positive: matrices.a.rows, matrix, lower, place: natural, _claim: claim };
        drop(custom.borrow()?);
        Ok(Direct::new(
            matrices,
            kept,
            custom,
            Report { factor_to_solve: FACTOR_TO_SOLVE, ..Report::new(LinearSolver::Custom) },
        ))
    }

    /// The factorization with this pattern in it, and whether it had to be analysed for that.
    fn borrow(&self) -> Result<(MutexGuard<'_, Borrowed>, bool), Halt> {
        let mut borrowed = self.factorization.lock().unwrap_or_else(PoisonError::into_inner);
        let is_new = borrowed.holder != self.user;
        if is_new {
            borrowed.holder = 0;
            blame("analyse", borrowed.theirs.analyse(self.positive, &self.lower.start, &self.lower.index))?;
            borrowed.holder = self.user;
        }
        Ok((borrowed, is_new))
    }
}

fn blame(callback: &str, outcome: Result<(), String>) -> Result<(), Halt> {
    outcome.map_err(|cause| Halt::Callback(format!("the {callback} callback failed: {cause}")))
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
            column[0] = if column[0] == 0.0 { 1.0 } else { column[0] * (1.0 + OF_CALLERS_PIVOTS) };
        }
        report.timings.assembly += began.elapsed().as_secs_f64();
        blame("factor", self.borrow()?.0.theirs.factor(&self.lower.value))
    }

    fn solve(&mut self, vector: &mut [f64], _: &Control) -> Result<(), Halt> {
        if !all_finite(vector) {
            return Err(Halt::Breakdown);
        }
        let (mut borrowed, is_new) = self.borrow()?;
        if is_new {
            blame("factor", borrowed.theirs.factor(&self.lower.value)).inspect_err(|_| borrowed.holder = 0)?;
        }
        blame("solve", borrowed.theirs.solve(vector))
    }
}
