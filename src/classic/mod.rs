//! The classic interior-point methods, each as its paper gives it, for teaching and comparison.

mod affine;
mod barrier;
mod dual_affine;
mod karmarkar;
mod long_step;
mod primal;
mod primal_affine;
mod primal_dual;
mod short_step;
#[cfg(test)]
mod tests;

use crate::ipm::{self, Ending, Run};
use crate::model::options::Method;
use crate::prepare::Iterate;

/// Runs a method until it ends. Only the predictor-corrector can use a warm start.
pub fn run(method: Method, run: &mut Run, warm: Option<Iterate>) -> Ending {
    if !matches!(method, Method::PredictorCorrector | Method::PrimalDual) {
        // These improve one side at a time, and the short step takes about √n iterations to show.
        run.patience = 60 + 4 * run.form.pairs().len().isqrt();
    }
    match method {
        Method::PredictorCorrector => ipm::predictor_corrector(run, warm),
        Method::PrimalDual => primal_dual::primal_dual(run),
        Method::PrimalAffine => primal_affine::primal_affine(run),
        Method::DualAffine => dual_affine::dual_affine(run),
        Method::ShortStep => short_step::short_step(run),
        Method::LongStep => long_step::long_step(run),
        Method::ModifiedLongStep => long_step::modified_long_step(run),
        Method::Karmarkar => karmarkar::karmarkar(run),
    }
}

/// Several times what each method takes on the models that it suits.
pub fn iteration_limit(method: Method) -> usize {
    match method {
        Method::PredictorCorrector => 1000,
        Method::PrimalDual => 1500,
        Method::PrimalAffine | Method::DualAffine | Method::ModifiedLongStep | Method::Karmarkar => 3000,
        Method::LongStep => 10_000,
        Method::ShortStep => 200_000,
    }
}
