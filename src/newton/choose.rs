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
    let (analysis, _reused) = plan::analyse(matrices, options, cache, control)?;
    Ok(Box::new(Cholesky::system(
        matrices,
        &analysis,
        (crate::tune("PTOL", 1e-15), crate::tune("PSUB", 1e-8)),
        control,
    )?))
}
