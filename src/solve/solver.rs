//! One run, through presolve, a method and postsolve; and the accounts that the runs of a solve share.

use super::auxiliary;
use super::cache::WarmStartCache;
use super::referee::{Candidate, Finding, Referee};
use crate::check::Contract;
use crate::linalg::{Control, Halt};
use crate::model::options::{Method, Preconditioner};
use crate::model::{Model, Options, Point, Problem, Solution, Statistics};
use crate::prepare::{self, Presolved};
use crate::run::{End, Purpose};
use crate::vertex::IntegerNetwork;
use std::time::Instant;

/// Entries of A from which the threads repay their start.
const THREADED_ENTRIES: usize = 30_000;
/// If presolve leaves more than this share of the search for a feasible point, the model itself gives a ray sooner.
const MOST_LEFT: f64 = 0.6;

/// The state of one solve.
pub struct Solver<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    /// Its problem is the model as a minimization.
    pub contract: Contract<'a>,
    pub control: Control,
    /// The one that is named, unless `auto` finds no room for it.
    pub method: Method,
    pub may_presolve: bool,
    pub statistics: Statistics,
    pub began: Instant,
    /// The best point of the model so far.
    pub best: Option<Candidate>,
    /// For crossover: the last run's presolve, and its optimum before postsolve.
    pub reduced: Option<(Presolved, Point)>,
    /// Where the last run ended, if it was on an auxiliary problem and more could be made of it.
    pub auxiliary_point: Option<Point>,
    pub cg_fell_short: bool,
    /// The caller's, or one from first-order steps.
    pub has_used_start: bool,
    /// The caller's, if it has a point.
    pub start: Option<&'a Solution>,
    /// Whether the search for rays has shown that there is none.
    pub has_optimum: bool,
    /// Whether the last run has left every moderate optimum behind, or its presolve saw none.
    pub has_run_away: bool,
    /// Whether any run has [plunged](crate::run::Run::has_plunged).
    pub has_plunged: bool,
    /// Whether the last run set some numbers aside, and that may be why it failed.
    pub suspects_outliers: bool,
    /// That of the start, and then of this solve.
    pub cache: WarmStartCache,
}

impl<'a> Solver<'a> {
    pub fn new(
        model: &'a Model,
        contract: Contract<'a>,
        options: &'a Options,
        control: Control,
        began: Instant,
    ) -> Self {
        let statistics =
            Statistics { linear_solver: "none".into(), preconditioner: "none".into(), ..Statistics::default() };
        Self {
            model,
            options,
            contract,
            control,
            method: options.method,
            may_presolve: options.presolve,
            statistics,
            began,
            best: None,
            reduced: None,
            auxiliary_point: None,
            cg_fell_short: false,
            has_used_start: false,
            start: None,
            has_optimum: false,
            has_run_away: false,
            has_plunged: false,
            suspects_outliers: false,
            cache: WarmStartCache::default(),
        }
    }

    /// Only the runs that the options describe are presolved.
    pub fn run(&mut self, purpose: Purpose, start: Option<Point>) -> Result<Finding, Halt> {
        self.run_on(purpose, start, purpose.is_as_named() && !self.has_optimum)
    }

    pub fn run_presolved(&mut self, purpose: Purpose) -> Result<Finding, Halt> {
        self.run_on(purpose, None, true)
    }

    fn run_on(&mut self, purpose: Purpose, start: Option<Point>, is_for_presolve: bool) -> Result<Finding, Halt> {
        let (mut began, model, control) = (Instant::now(), self.contract.problem, self.control.clone());
        control.check()?;
        if model.a.entries() + model.q.entries() >= THREADED_ENTRIES {
            control.pool.start()?;
        }
        let _claim = purpose.is_self_dual().then(|| auxiliary::claim(model, &control)).transpose()?;
        let auxiliary = match purpose {
            Purpose::FeasiblePoint => Some(auxiliary::least_violation(model)),
            Purpose::PrimalRay | Purpose::HiddenRay => Some(auxiliary::steepest_ray(model)),
            _ => None,
        };
        let contract = auxiliary.as_ref().map_or(self.contract, Contract::exact);
        let network = purpose.seeks_optimum().then(|| IntegerNetwork::of(model)).flatten();
        if let Some(network) = network.as_ref().filter(|_| purpose == Purpose::Optimum) {
            self.statistics.timings.presolve += began.elapsed().as_secs_f64();
            if let Some(ray) = self.imbalance() {
                return Ok(Finding::DualRay(ray, model.origin()));
            } else if let Some(optimum) = self.try_cost_scaling(network)? {
                return Ok(Finding::Optimum(optimum));
            }
            began = Instant::now();
        }

        // Presolve finds little in a network, and could leave something that is not one.
        let is_network = network.is_some() || self.options.preconditioner == Preconditioner::SpanningTree;
        let may_pay = || if purpose == Purpose::Optimum { self.presolve_may_pay() } else { self.may_presolve };
        let is_presolved = is_for_presolve && !is_network && may_pay();
        let presolved = if is_presolved { self.presolve(auxiliary.as_ref())? } else { None };
        (self.has_run_away, self.suspects_outliers) = (is_presolved && presolved.is_none(), false);
        let is_in_vain = |smaller: &Presolved| {
            purpose == Purpose::FeasiblePoint
                && smaller.problem.size() as f64 > MOST_LEFT * contract.problem.size() as f64
        };
        if self.has_run_away || presolved.as_ref().is_some_and(is_in_vain) {
            return Ok(Finding::Nothing);
        }
        let start = start.map(|start| reduce(presolved.as_ref(), start));
        self.statistics.timings.presolve += began.elapsed().as_secs_f64();

        let mut referee = Referee {
            purpose,
            model: self.contract,
            contract,
            presolved: presolved.as_ref(),
            network: network.as_ref(),
            finishes_early: network.is_some() && self.method == Method::PredictorCorrector,
            control: &control,
            best: None,
            is_blurred: false,
            keeps_reduced: self.options.wants_basis() && presolved.as_ref().is_some_and(Presolved::keeps_vertices),
            reduced_optimum: None,
            auxiliary_point: None,
            finding: Finding::Nothing,
        };
        let end = match self.method {
            Method::FirstOrder => self.run_first_order(&mut referee, start),
            _ => self.run_interior(&mut referee, start, is_network),
        };
        if let Some(candidate) = referee.best.filter(|_| purpose.seeks_optimum()) {
            candidate.challenge(&mut self.best);
        }
        let Referee { finding, reduced_optimum, auxiliary_point, .. } = referee;
        (self.reduced, self.auxiliary_point) = (presolved.zip(reduced_optimum), auxiliary_point);
        match (finding, end?) {
            (Finding::Nothing, End::Halt(halt)) if !matches!(halt, Halt::Stalled | Halt::Breakdown) => Err(halt),
            (finding, _) => Ok(finding),
        }
    }

    /// Of the model, or of an auxiliary problem. `None` if presolve sees no optimum.
    pub fn presolve(&mut self, auxiliary: Option<&Problem>) -> Result<Option<Presolved>, Halt> {
        let problem = auxiliary.unwrap_or(self.contract.problem);
        let presolved = prepare::presolve(problem, self.method != Method::Simplex, &self.control)?;
        match &presolved {
            Some(smaller) => {
                if auxiliary.is_none() {
                    self.cache.note_presolve(problem, &smaller.problem);
                }
                self.log_size("Presolved", &smaller.problem);
            }
            None => self.options.log(format_args!("Presolve sees no optimum")),
        }
        Ok(presolved)
    }

    pub fn presolve_may_pay(&self) -> bool {
        let is_idle = self.may_presolve && self.cache.spares_presolve(self.contract.problem);
        if is_idle {
            self.options.log(format_args!("Presolve found little in the start's solve, and is left out"));
        }
        self.may_presolve && !is_idle
    }

    pub fn log_size(&self, what: &str, problem: &Problem) {
        let (rows, columns, entries) = (problem.rows(), problem.columns(), problem.a.entries());
        let size = format_args!("{what}: {rows} rows, {columns} columns, {entries} nonzeros");
        match problem.q.entries() {
            0 => self.options.log(size),
            in_q => self.options.log(format_args!("{size}, {in_q} in Q")),
        }
    }
}

fn reduce(presolved: Option<&Presolved>, point: Point) -> Point {
    match presolved {
        Some(presolved) => presolved.reduce(point),
        None => point,
    }
}
