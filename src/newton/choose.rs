//! Builds the Newton system that the options name, or under `auto` the cheapest.

use super::cholesky::Cholesky;
use super::{Matrices, NewtonSystem, plan};
use crate::linalg::{AnalysisCache, Control, Halt};
use crate::model::Options;

pub fn choose(
    matrices: Matrices,
    options: &Options,
    cache: &AnalysisCache,
    control: &Control,
) -> Result<Box<dyn NewtonSystem>, Halt> {
    if options.linear_solver == crate::model::options::LinearSolver::Pcg {
        use crate::model::options::Preconditioner;
        let kind = if options.preconditioner == Preconditioner::Auto {
            Preconditioner::Hybrid
        } else {
            options.preconditioner
        };
        return Ok(Box::new(super::pcg::Pcg::new(matrices, kind, options, control)?));
    }
    let (analysis, _reused) = plan::analyse(matrices, options, cache, control)?;
    Ok(Box::new(Cholesky::system(
        matrices,
        &analysis,
        (crate::tune("PTOL", 1e-16), crate::tune("PSUB", f64::INFINITY)),
        control,
    )?))
}
