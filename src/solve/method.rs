//! Which method a run uses, and what that method needs.

use crate::model::Model;
use crate::model::options::Method;
use crate::newton::Priority;
use crate::run::{Ending, Run, Start};
use crate::{classic, ipm};

/// Runs the named interior-point method until it ends. Only the predictor-corrector can use a start.
pub fn run(run: &mut Run, start: Start) -> Ending {
    let is_refinement = matches!(start, Start::Accurate(_));
    let method = if is_refinement { Method::PredictorCorrector } else { run.setting.options.method };
    if !method.is_predictor_corrector() && method != Method::PrimalDual {
        // These improve one side at a time, and the short step takes about √n iterations to show.
        run.watch.patience = 60 + 4 * run.form.pairs().len().isqrt();
    }
    match method {
        // The first-order and the simplex method have no `Run`, and never come here.
        Method::Auto | Method::PredictorCorrector | Method::FirstOrder | Method::Simplex => {
            ipm::predictor_corrector(run, start)
        }
        Method::PrimalDual => classic::primal_dual(run),
        Method::PrimalAffine => classic::primal_affine(run),
        Method::DualAffine => classic::dual_affine(run),
        Method::ShortStep => classic::short_step(run),
        Method::LongStep => classic::long_step(run),
        Method::ModifiedLongStep => classic::modified_long_step(run),
        Method::Karmarkar => classic::karmarkar(run),
    }
}

/// Only the predictor-corrector is content with inexact solves.
pub fn priority(method: Method) -> Priority {
    if method.is_predictor_corrector() { Priority::Speed } else { Priority::Accuracy }
}

/// Several times what each method takes on the models that it suits.
pub fn iteration_limit(method: Method, model: &Model) -> usize {
    match method {
        Method::Auto | Method::PredictorCorrector => 1000,
        Method::PrimalDual => 1500,
        Method::PrimalAffine | Method::DualAffine | Method::ModifiedLongStep | Method::Karmarkar => 3000,
        Method::LongStep => 10_000,
        Method::ShortStep => 200_000,
        Method::FirstOrder => 1_000_000,
        Method::Simplex => 10_000 + 100 * (model.rows() + model.columns()),
    }
}
