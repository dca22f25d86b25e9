//! Builds the Newton system that the options name, or under `auto` the cheapest.

use super::custom::Custom;
use super::dense::{self, Dense};
use super::handover::{self, Handover};
use super::network::{self, Laplacian};
use super::pcg::Pcg;
use super::qr::Qr;
use super::{Matrices, NewtonSystem, cholesky, plan};
use crate::linalg::{Analysis, AnalysisCache, Control, Halt, cost};
use crate::model::Options;
use crate::model::options::{LinearSolver, Preconditioner};

type Built = Result<Box<dyn NewtonSystem>, Halt>;

/// PCG goes first when an iteration by Cholesky costs as much as this many products with ADAᵀ.
const COSTLY_FACTOR: f64 = 3000.0;
/// A network with fewer nodes, or fewer independent cycles, is factored: even a dense factor of that size is cheap.
const LARGE_NETWORK: usize = 200;

/// What `auto` chooses for.
#[derive(Clone, Copy, PartialEq)]
pub enum Priority {
    Speed,
    /// Nearly exact solves, which PCG gives slowly: it is used only if no factor fits in memory.
    Accuracy,
}

/// `draft` is the beginning of the analysis, if that has been made.
pub fn choose(
    matrices: Matrices,
    options: &Options,
    cache: &AnalysisCache,
    draft: Option<plan::Draft>,
    priority: Priority,
    control: &Control,
) -> Built {
    if let Some(system) = without_own_factor(matrices, options, control) {
        return system;
    }
    if let Some(plan) = dense::plan(matrices, options) {
        let direct = Dense::system(matrices, plan, options, control).map(|system| Box::new(system) as _);
        return or_pcg(direct, matrices, options, control);
    }
    let may_iterate = options.linear_solver == LinearSolver::Auto && matrices.q.is_diagonal();
    let prefers_speed = may_iterate && priority == Priority::Speed;
    if prefers_speed && is_network(matrices) && is_large(matrices) {
        return Ok(Box::new(Handover::new(pcg(matrices, options, control)?, None, options)));
    }
    let draft = draft.map_or_else(|| plan::draft(matrices, options, None, cache, control, &mut |_| Ok(())), Ok);
    let direct = draft.and_then(|draft| draft.finish(matrices, options, cache, control)).and_then(|analysis| {
        let product = cost::SPARSE_OPERATION * super::pcg::product_work(matrices);
        let break_even = handover::break_even(matrices, &analysis);
        if !prefers_speed || break_even < COSTLY_FACTOR * product || is_network(matrices) {
            return direct(matrices, &analysis, options, control);
        }
        // Where a factor is this dense, so is the LU of a basis: phase II would cost more than Cholesky.
        control.memory.claim(8 * analysis.symbolic.stored(), "the Cholesky factor")?;

        let mut first = Pcg::new(matrices, Preconditioner::ControlledCholesky, options, control)?;
        first.budget = Some(break_even / cost::SPARSE_OPERATION);
        Ok(Box::new(Handover::new(Box::new(first), Some(analysis), options)))
    });
    or_pcg(direct, matrices, options, control)
}

/// PCG or the caller's factorization, if one of them is asked for.
pub fn without_own_factor(matrices: Matrices, options: &Options, control: &Control) -> Option<Built> {
    match (options.named_solver(), &options.hooks.factorization) {
        (LinearSolver::Custom, Some(theirs)) => {
            Some(Custom::system(matrices, theirs.clone(), options, control).map(|system| Box::new(system) as _))
        }
        (LinearSolver::Pcg, _) => Some(pcg(matrices, options, control)),
        _ => None,
    }
}

/// Under `auto`, a factor that does not fit in memory gives way to PCG.
pub fn or_pcg(direct: Built, matrices: Matrices, options: &Options, control: &Control) -> Built {
    match direct {
        Err(Halt::Resources(shortage)) if options.linear_solver == LinearSolver::Auto && matrices.q.is_diagonal() => {
            options.log(format_args!("Turning to PCG: {shortage}"));
            pcg(matrices, options, control)
        }
        built => built,
    }
}

fn is_network(matrices: Matrices) -> bool {
    matrices.q.entries() == 0 && network::is_incidence(matrices.a)
}

/// Arcs with only one end make no fill.
fn is_large(Matrices { a, .. }: Matrices) -> bool {
    let arcs = a.entries().saturating_sub(a.columns());
    a.rows.min(arcs.saturating_sub(a.rows)) >= LARGE_NETWORK
}

fn pcg(matrices: Matrices, options: &Options, control: &Control) -> Built {
    Ok(match options.preconditioner {
        Preconditioner::Auto | Preconditioner::SpanningTree if is_network(matrices) => {
            Box::new(Laplacian::new(matrices))
        }
        Preconditioner::SpanningTree => return Err(Halt::Breakdown),
        Preconditioner::Auto => Box::new(Pcg::new(matrices, Preconditioner::Hybrid, options, control)?),
        named => Box::new(Pcg::new(matrices, named, options, control)?),
    })
}

pub fn direct(matrices: Matrices, analysis: &Analysis, options: &Options, control: &Control) -> Built {
    if options.linear_solver == LinearSolver::Qr {
        return Ok(Box::new(Qr::system(matrices, analysis, control)?));
    }
    cholesky::build(matrices, analysis, options, control)
}
