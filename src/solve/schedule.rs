//! Which attempt comes next: a pure function of the options, the attempts so far and what they have found.

use super::attempt::{Attempt, End};
use crate::model::options::Method;

/// What the options and the model allow.
#[derive(Clone, Copy)]
pub struct Plan {
    pub method: Method,
    /// What the caller's start offers.
    pub has_basis: bool,
    pub has_point: bool,
    /// The methods that may run besides the named one.
    pub may_sift: bool,
    pub may_scale_costs: bool,
    pub may_take_steps: bool,
    pub may_pivot_first: bool,
    pub may_pivot: bool,
    /// Whether it may ask what the last digits of the data do: by solving the model that its writer may have meant, or
    /// by seeking a conflict that is within the tolerances.
    pub may_doubt_data: bool,
    pub has_negligible_data: bool,
    pub wants_basis: bool,
    pub wants_ranges: bool,
}

/// How good the best point is.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub enum Quality {
    #[default]
    Poor,
    /// It passes only with the rounding terms.
    UpToRounding,
    Optimal,
    OptimalVertex,
}

/// The evidence, as far as the schedule needs it.
#[derive(Clone, Copy, Default)]
pub struct Known {
    pub best: Quality,
    /// Whether that point is so large that the twelfth digit of the data may be what put it there.
    pub is_far_out: bool,
    /// Whether it passes only if tiny data are taken for noise, which no ray has shown them to be.
    pub leans_on_noise: bool,
    pub is_feasible: bool,
    /// Whether the feasible point is so far out that only rounding lets it pass.
    pub is_feasible_far_out: bool,
    pub has_dual_ray: bool,
    /// Whether that ray's conflict is within the tolerances.
    pub is_slight: bool,
    pub has_primal_ray: bool,
    pub has_no_primal_ray: bool,
    pub is_cut_off: bool,
}

#[derive(Default)]
pub struct History(pub Vec<(Attempt, End)>);

impl History {
    pub fn end_of(&self, attempt: Attempt) -> Option<&End> {
        self.0.iter().find(|entry| entry.0 == attempt).map(|entry| &entry.1)
    }

    pub fn has_end(&self, end: &End) -> bool {
        self.0.iter().any(|entry| entry.1 == *end)
    }

    /// The named method, unless `auto` has found no room for a Newton system.
    pub fn method_in_use(&self, named: Method) -> Method {
        if self.end_of(Attempt::FirstOrder).is_some() { Method::FirstOrder } else { named }
    }

    /// No attempt is made twice, so every solve ends.
    fn first_new(&self, table: &[(Attempt, bool)]) -> Option<Attempt> {
        table.iter().find(|&&(attempt, is_due)| is_due && self.end_of(attempt).is_none()).map(|entry| entry.0)
    }
}

pub fn next(plan: Plan, history: &History, known: Known) -> Option<Attempt> {
    let is_stopped = matches!(history.0.last(), Some((_, End::Stopped(_))));
    if is_stopped || known.is_cut_off || (known.has_dual_ray && !known.is_slight) {
        None
    } else if known.has_primal_ray && known.is_feasible {
        history.first_new(&[(Attempt::Feasibility, known.is_feasible_far_out && plan.method != Method::Simplex)])
    } else if known.best >= Quality::Optimal {
        let doubted = Known { best: Quality::UpToRounding, ..known };
        let finer = toward_an_answer(Plan { has_negligible_data: false, ..plan }, history, doubted);
        let further = known.leans_on_noise.then(|| history.first_new(&finer));
        further.flatten().or_else(|| history.first_new(&after_an_optimum(plan, history, known)))
    } else if !matches!(history.end_of(Attempt::Main), Some(End::OutOfMemory(_))) {
        history.first_new(&toward_an_answer(plan, history, known))
    } else if history.end_of(Attempt::FirstOrder).is_none() {
        (plan.method == Method::Auto && plan.may_take_steps).then_some(Attempt::FirstOrder)
    } else {
        let plan = Plan {
            method: Method::FirstOrder,
            may_pivot_first: false,
            may_pivot: false,
            may_doubt_data: false,
            ..plan
        };
        history.first_new(&toward_an_answer(plan, history, known))
    }
}

fn after_an_optimum(plan: Plan, history: &History, known: Known) -> [(Attempt, bool); 5] {
    let lacks_basis = plan.wants_basis && known.best < Quality::OptimalVertex;
    let is_short_of_memory = matches!(history.end_of(Attempt::Crossover), Some(End::OutOfMemory(_)));
    let has_failed_to_cross = lacks_basis && !is_short_of_memory && history.end_of(Attempt::Crossover).is_some();
    [
        (Attempt::DependentColumns, plan.may_doubt_data && (known.is_far_out || has_failed_to_cross)),
        (Attempt::Crossover, lacks_basis),
        // A degenerate vertex has many bases. Among big-M entries, some are too near singular to pass.
        (Attempt::Simplex, lacks_basis && !is_short_of_memory),
        (Attempt::RaySearch, !known.has_no_primal_ray),
        (Attempt::Ranging, plan.wants_ranges && !lacks_basis),
    ]
}

fn toward_an_answer(plan: Plan, history: &History, known: Known) -> [(Attempt, bool); 19] {
    let ended = |attempt: Attempt, end: End| history.end_of(attempt) == Some(&end);
    let (is_auto, is_simplex) = (plan.method == Method::Auto, plan.method == Method::Simplex);
    let is_predictor_corrector = plan.method.is_predictor_corrector();
    let expects_optimum = !ended(Attempt::Presolve, End::NoOptimum);
    let has_start = plan.has_point || ended(Attempt::FirstOrderTrial, End::Inaccurate);
    let has_run = history.end_of(Attempt::Main).is_some();
    let has_converged = history.0.iter().any(|entry| entry.1 == End::Inaccurate && entry.0 != Attempt::FirstOrderTrial);
    // Refinement only verifies the point of a classic method, which must have found the optimum by itself.
    let is_near = !known.has_primal_ray
        && match plan.method {
            Method::Simplex | Method::FirstOrder => false,
            _ => known.best == Quality::UpToRounding || (is_predictor_corrector && has_converged),
        };
    // A point that passes may still miss its rows by a real conflict, which a vertex can show.
    let may_be_infeasible = !known.is_feasible || (plan.may_doubt_data && !known.leans_on_noise);
    let may_be_feasible = known.is_feasible || !known.has_dual_ray;
    let may_drop_noise = plan.may_doubt_data && plan.has_negligible_data && !is_simplex;
    let was_misled = !expects_optimum || history.has_end(&End::Diverged) || is_predictor_corrector || is_simplex;
    [
        (Attempt::Reoptimize, plan.has_basis),
        (Attempt::Sifting, plan.has_point && plan.may_sift && is_predictor_corrector),
        (Attempt::Presolve, true),
        (Attempt::CostScaling, expects_optimum && plan.may_scale_costs),
        (Attempt::FirstOrderTrial, expects_optimum && plan.may_take_steps),
        (Attempt::SimplexTrial, expects_optimum && plan.may_pivot_first && !has_start),
        (Attempt::Main, expects_optimum || is_simplex),
        (Attempt::WithoutNoise, may_drop_noise && known.has_dual_ray),
        (Attempt::Restart, ended(Attempt::Main, End::BigMActive)),
        (Attempt::DependentColumns, plan.may_doubt_data && has_run && !known.has_primal_ray),
        (Attempt::Refinement, has_run && is_near),
        (Attempt::ColdStart, has_run && is_predictor_corrector && has_start && !known.has_primal_ray),
        (Attempt::Crossover, is_near && (plan.may_pivot || plan.wants_basis)),
        (Attempt::Simplex, plan.may_pivot && !known.has_dual_ray),
        (Attempt::SelfDual, is_auto && !known.has_primal_ray),
        (Attempt::WithoutNoise, may_drop_noise && has_run),
        (Attempt::Feasibility, !is_simplex && !known.has_dual_ray && may_be_infeasible),
        (Attempt::RaySearch, !is_simplex && known.is_feasible && !known.has_primal_ray && !known.has_no_primal_ray),
        (Attempt::Resume, !is_auto && was_misled && may_be_feasible && !known.has_primal_ray),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Halt;
    use Attempt::*;

    const AUTO: Plan = Plan {
        method: Method::Auto,
        has_basis: false,
        has_point: false,
        may_sift: true,
        may_scale_costs: false,
        may_take_steps: true,
        may_pivot_first: true,
        may_pivot: true,
        may_doubt_data: false,
        has_negligible_data: false,
        wants_basis: false,
        wants_ranges: false,
    };

    fn named(method: Method) -> Plan {
        Plan { method, may_take_steps: false, may_pivot_first: false, may_pivot: false, ..AUTO }
    }

    /// The attempts from `Main` on. `Main` ends so and leaves this known, and all others find nothing.
    fn after_main(plan: Plan, end: End, known: Known) -> Vec<Attempt> {
        let mut history = History::default();
        while let Some(attempt) = next(plan, &history, history.end_of(Main).map_or(Known::default(), |_| known)) {
            history.0.push((attempt, if attempt == Main { end.clone() } else { End::Passed }));
        }
        history.0.iter().map(|entry| entry.0).skip_while(|&attempt| attempt != Main).skip(1).collect()
    }

    #[test]
    fn each_diagnosis_leads_to_its_attempts() {
        let (nothing, no_room) = (Known::default(), End::OutOfMemory(String::new()));
        let optimal = Known { best: Quality::Optimal, is_feasible: true, has_no_primal_ray: true, ..nothing };
        let rounded = Known { best: Quality::UpToRounding, ..nothing };
        let (predictor_corrector, vertex) = (named(Method::PredictorCorrector), Plan { wants_basis: true, ..AUTO });
        let noisy = Plan { may_doubt_data: true, has_negligible_data: true, ..AUTO };
        let table: [(Plan, End, Known, &[Attempt]); 25] = [
            (AUTO, End::Solved, optimal, &[]),
            (vertex, End::Solved, Known { is_cut_off: true, ..optimal }, &[]),
            (AUTO, End::Solved, Known { has_no_primal_ray: false, ..optimal }, &[RaySearch]),
            (
                Plan { may_doubt_data: true, ..AUTO },
                End::Solved,
                Known { is_far_out: true, ..optimal },
                &[DependentColumns],
            ),
            (
                AUTO,
                End::Inaccurate,
                Known { leans_on_noise: true, ..optimal },
                &[Refinement, Crossover, Simplex, SelfDual],
            ),
            (predictor_corrector, End::Inaccurate, Known { leans_on_noise: true, ..optimal }, &[Refinement, Resume]),
            (vertex, End::Solved, optimal, &[Crossover, Simplex]),
            (
                Plan { wants_ranges: true, ..vertex },
                End::Solved,
                Known { best: Quality::OptimalVertex, ..optimal },
                &[Ranging],
            ),
            (AUTO, End::Solved, Known { has_dual_ray: true, ..nothing }, &[]),
            (AUTO, End::Solved, Known { has_dual_ray: true, is_slight: true, ..nothing }, &[SelfDual]),
            (
                noisy,
                End::Solved,
                Known { has_dual_ray: true, is_slight: true, ..nothing },
                &[WithoutNoise, DependentColumns, SelfDual],
            ),
            (
                noisy,
                End::Stalled,
                Known { is_feasible: true, ..nothing },
                &[DependentColumns, Simplex, SelfDual, WithoutNoise, Feasibility, RaySearch],
            ),
            (
                predictor_corrector,
                End::Solved,
                Known { has_dual_ray: true, is_slight: true, is_feasible: true, ..nothing },
                &[RaySearch, Resume],
            ),
            (AUTO, End::Solved, Known { has_primal_ray: true, ..nothing }, &[Simplex, Feasibility]),
            (AUTO, End::Solved, Known { has_primal_ray: true, is_feasible_far_out: true, ..optimal }, &[Feasibility]),
            (AUTO, End::Stopped(Halt::TimeLimit), rounded, &[]),
            (AUTO, End::Inaccurate, rounded, &[Refinement, Crossover, Simplex, SelfDual, Feasibility]),
            (AUTO, End::BigMActive, nothing, &[Restart, Simplex, SelfDual, Feasibility]),
            (Plan { has_point: true, ..AUTO }, End::Stalled, nothing, &[ColdStart, Simplex, SelfDual, Feasibility]),
            (AUTO, no_room.clone(), nothing, &[FirstOrder, Feasibility]),
            (predictor_corrector, no_room, nothing, &[]),
            (predictor_corrector, End::Inaccurate, nothing, &[Refinement, Feasibility, Resume]),
            (named(Method::DualAffine), End::Inaccurate, nothing, &[Feasibility]),
            (named(Method::DualAffine), End::Inaccurate, rounded, &[Refinement, Feasibility]),
            (named(Method::FirstOrder), End::Diverged, Known { is_feasible: true, ..rounded }, &[RaySearch, Resume]),
        ];
        for (row, (plan, end, known, expected)) in table.into_iter().enumerate() {
            assert_eq!(after_main(plan, end, known), expected, "row {row}");
        }
    }
}
