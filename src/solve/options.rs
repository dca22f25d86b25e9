//! Options that contradict each other or the model, and options that can have no effect.

use crate::model::options::{Algorithm, FirstOrder, LinearSolver, Method, Preconditioner, VonNeumann};
use crate::model::{Error, Model, Options, Problem, Result};
use crate::newton;

/// Refuses what takes only linear constraints, if the model has others.
pub fn refuse_for_cones(model: &Model, options: &Options) -> Result<()> {
    let is_factored =
        matches!(options.named_solver(), LinearSolver::Auto | LinearSolver::Cholesky | LinearSolver::Augmented);
    let conflicts = [
        ("method", !options.method.is_predictor_corrector()),
        ("crossover", options.crossover),
        ("ranging", options.ranging),
        ("preconditioner", options.preconditioner != Preconditioner::Auto),
        ("linear_solver", !is_factored),
        ("first_order", options.first_order == FirstOrder::On),
        ("von_neumann", !matches!(options.von_neumann, VonNeumann::Auto | VonNeumann::Off)),
    ];
    let Some((name, _)) = conflicts.into_iter().find(|conflict| conflict.1 && !model.nonlinear.is_empty()) else {
        return Ok(());
    };
    let value = if name == "linear_solver" { options.named_solver().name().into() } else { options.get(name)? };
    model.check_linear_constraints(&format!("{name}={value}")).map_err(|error| Error::Option(error.to_string()))
}

pub fn refuse_conflicts(problem: &Problem, options: &Options) -> Result<()> {
    let solver = options.named_solver();
    let steps_named = !matches!(options.von_neumann, VonNeumann::Auto | VonNeumann::Off);
    let can_update = matches!(options.method, Method::PrimalAffine | Method::DualAffine)
        && matches!(solver, LinearSolver::Auto | LinearSolver::Cholesky);
    let conflict = if !problem.is_linear() && !options.method.is_predictor_corrector() {
        format!(
            "method={} solves linear programs only, and this model has a quadratic objective",
            options.method.name()
        )
    } else if !problem.is_linear() && options.crossover {
        "crossover=on needs a linear program, and this model has a quadratic objective".into()
    } else if options.ranging && !options.wants_basis() {
        "ranging=on needs a basis, which takes a linear program and crossover=on or method=simplex".into()
    } else if !problem.q.is_diagonal()
        && matches!(solver, LinearSolver::Cholesky | LinearSolver::Qr | LinearSolver::Pcg)
    {
        format!(
            "linear_solver={} solves the normal equations, which need a diagonal Q; use auto or augmented",
            solver.name()
        )
    } else if options.method == Method::Karmarkar && options.preconditioner == Preconditioner::SpanningTree {
        "method=karmarkar works on a form that is not a network, so it cannot use preconditioner=spanning_tree".into()
    } else if steps_named && (!options.method.is_predictor_corrector() || !problem.is_linear()) {
        format!(
            "von_neumann={} is for method=auto or predictor_corrector on a linear program",
            options.von_neumann.name()
        )
    } else if options.first_order == FirstOrder::On
        && !(problem.is_linear() && (options.method.is_predictor_corrector() || options.method == Method::FirstOrder))
    {
        "first_order=on is for method=auto or predictor_corrector on a linear program".into()
    } else if options.rank_one_updates && !can_update {
        "rank_one_updates=on is for the affine methods, with linear_solver=auto or cholesky".into()
    } else {
        return options.check_linear_solver(problem.is_linear() && newton::is_incidence(&problem.a));
    };
    Err(Error::Option(conflict))
}

/// Warns of each option that has been changed from its default, and that this solve will not consult.
pub fn warn_of_idle(model: &Model, options: &Options) {
    let (solver, preconditioner) = (options.named_solver(), options.preconditioner);
    let (is_interior, interior) =
        (!matches!(options.method, Method::FirstOrder | Method::Simplex), "an interior-point method");
    let is_network = || model.problem().is_linear() && newton::is_incidence(&model.problem().a);
    // `auto` factors, and takes PCG only where it finds that cheaper; the caller cannot count on that.
    let is_hybrid = solver == LinearSolver::Pcg
        && (preconditioner == Preconditioner::Hybrid || (preconditioner == Preconditioner::Auto && !is_network()));
    let is_controlled = is_hybrid || preconditioner == Preconditioner::ControlledCholesky;
    let factors =
        is_interior && matches!(solver, LinearSolver::Auto | LinearSolver::Cholesky | LinearSolver::Augmented);
    let takes_steps = !matches!(options.von_neumann, VonNeumann::Auto | VonNeumann::Off);
    let orders = is_interior && (is_controlled || !matches!(solver, LinearSolver::Pcg | LinearSolver::Custom));
    let splits = is_interior && matches!(solver, LinearSolver::Auto | LinearSolver::Cholesky | LinearSolver::Custom);
    let needs = [
        ("linear_solver", is_interior, interior),
        ("preconditioner", is_interior, interior),
        ("scaling", is_interior, "an interior-point method; the others always scale"),
        ("first_order", is_interior, "method=auto or predictor_corrector"),
        ("simplex_trial", options.method == Method::Auto, "method=auto"),
        ("cost_scaling", options.method == Method::Auto, "method=auto"),
        ("phase_rule", is_controlled, "preconditioner=hybrid or controlled_cholesky"),
        ("eta", is_controlled, "preconditioner=hybrid or controlled_cholesky"),
        ("ordering", orders, "a factor of Cerne's own, whole or controlled"),
        ("factorizations", orders, "a factor of Cerne's own, whole or controlled"),
        ("dense_columns", splits, "linear_solver=auto, cholesky or custom"),
        ("tiny_pivots", factors, "linear_solver=auto, cholesky or augmented"),
        ("pivot_tolerance", factors, "linear_solver=auto, cholesky or augmented"),
        ("correctors", options.method.is_predictor_corrector(), "method=auto or predictor_corrector"),
        ("algorithm", takes_steps, "von_neumann set to where the steps are taken"),
        (
            "coordinates",
            takes_steps && options.algorithm == Algorithm::OptimalAdjustment,
            "von_neumann steps with algorithm=optimal_adjustment",
        ),
        ("von_neumann", options.von_neumann != VonNeumann::PhaseChange || is_hybrid, "preconditioner=hybrid"),
        ("pivot_threshold", false, "a kernel with an indefinite matrix"),
        ("refinement", false, "a kernel; a solve always refines"),
    ];
    for (name, _, needed) in needs.into_iter().filter(|(name, acts, _)| !acts && !options.is_default(name)) {
        let value = options.get(name).unwrap_or_default();
        options.warn(format_args!("{name}={value} has no effect here: it is for {needed}"));
    }
}
