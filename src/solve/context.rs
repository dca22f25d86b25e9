//! What every attempt of a solve is given, and the work that one attempt leaves for the next.

use super::cache::WarmStartCache;
use crate::check::Criteria;
use crate::linalg::memory::Claim;
use crate::linalg::{AnalysisCache, Control};
use crate::model::{Model, Options, Point, Problem, Statistics};
use crate::newton::plan::Draft;
use crate::prepare::{ConicForm, Presolved, StandardForm};
use crate::vertex::IntegerNetwork;
use std::borrow::Cow;
use std::mem::take;
use std::rc::Rc;
use std::time::Instant;

pub struct Context<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    /// Its problem is the model as a minimization.
    pub criteria: &'a Criteria<'a>,
    /// What has made that problem of a model with cones or quadratic rows.
    pub conic: Option<&'a ConicForm>,
    pub control: &'a Control,
    pub began: Instant,
    pub statistics: Statistics,
    /// That of the start, and then of this solve.
    pub cache: WarmStartCache,
    pub reduced: Rc<Reduced>,
    /// What a trial has prepared of the predictor-corrector.
    pub prepared: Option<Box<Prepared>>,
    /// For crossover: the optimum of the reduced problem, before postsolve.
    pub reduced_optimum: Option<Point>,
}

/// The problem that the first attempts work on. By default it is the model as given.
#[derive(Default)]
pub struct Reduced {
    /// The model without its numerical zeros, if it has some and is not presolved.
    pub cleaned: Option<Problem>,
    pub presolved: Option<Presolved>,
    /// If the model is one, its points are finished to exact integers.
    pub network: Option<IntegerNetwork>,
}

/// The set-up of an interior-point run.
pub struct Prepared {
    pub form: StandardForm,
    pub analysis: AnalysisCache,
    /// The beginning of the analysis, if a trial was weighed against it.
    pub draft: Option<Draft>,
    /// The point of the first-order trial, if it is a better start than Mehrotra's.
    pub rough_start: Option<Point>,
    pub _claim: Claim,
}

impl Reduced {
    pub fn problem<'a>(&'a self, model: &'a Problem) -> &'a Problem {
        self.presolved.as_ref().map(|presolved| &presolved.problem).or(self.cleaned.as_ref()).unwrap_or(model)
    }

    pub fn reduce<'a>(&self, point: &'a Point) -> Cow<'a, Point> {
        self.presolved.as_ref().map_or(Cow::Borrowed(point), |presolved| Cow::Owned(presolved.reduce(point.clone())))
    }

    pub fn postsolve(&self, point: Point) -> Point {
        self.presolved.iter().fold(point, |point, presolved| presolved.postsolve(point))
    }
}

impl<'a> Context<'a> {
    pub fn new(
        model: &'a Model,
        options: &'a Options,
        criteria: &'a Criteria,
        control: &'a Control,
        began: Instant,
    ) -> Self {
        let statistics =
            Statistics { linear_solver: "none".into(), preconditioner: "none".into(), ..Statistics::default() };
        let (conic, cache, reduced, prepared, reduced_optimum) = Default::default();
        Self { model, options, criteria, conic, control, began, statistics, cache, reduced, prepared, reduced_optimum }
    }

    /// Runs `work` on another problem that stands for the model, with the same limits and statistics.
    pub fn on_variant<T>(&mut self, criteria: &Criteria, work: impl FnOnce(&mut Context) -> T) -> T {
        let (statistics, cache) = (take(&mut self.statistics), take(&mut self.cache));
        let mut variant =
            Context { statistics, cache, ..Context::new(self.model, self.options, criteria, self.control, self.began) };
        let result = work(&mut variant);
        (self.statistics, self.cache) = (variant.statistics, variant.cache);
        result
    }

    /// The name of variable k of the problem, with the columns before the rows.
    pub fn name(&self, k: usize) -> Cow<'a, str> {
        self.model.variable_name(self.conic.map_or(k, |conic| conic.owner(k)))
    }

    pub fn log_size(&self, what: &str, problem: &Problem) {
        let (rows, columns, entries) = (problem.rows(), problem.columns(), problem.a.entries());
        let size = format_args!("{what}: {rows} rows, {columns} columns, {entries} nonzeros");
        let more =
            [(problem.q.entries(), "in Q"), (problem.cones.len(), "cones")].into_iter().filter(|part| part.0 > 0);
        self.options
            .log(format_args!("{size}{}", String::from_iter(more.map(|(count, what)| format!(", {count} {what}")))));
    }
}
