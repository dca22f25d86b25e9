//! Solves many seeded models whose answers are known, by several routes.

use crate::planted::Random;
use crate::verify::{options, row_violation};
use cerne::{Model, Status};

pub type Route = &'static [(&'static str, &'static str)];

pub const DEFAULT: Route = &[];
pub const CHOLESKY: Route = &[("linear_solver", "cholesky")];
pub const NO_PRESOLVE: Route = &[("presolve", "off")];
pub const PREDICTOR_CORRECTOR: Route = &[("method", "predictor_corrector")];
pub const CROSSOVER: Route = &[("crossover", "on")];
pub const SIMPLEX: Route = &[("method", "simplex")];
pub const EVERY_ROUTE: [Route; 6] = [DEFAULT, CHOLESKY, NO_PRESOLVE, PREDICTOR_CORRECTOR, CROSSOVER, SIMPLEX];

pub struct Case {
    pub model: Model,
    pub status: Status,
    pub objective: f64,
    /// The objective must be right to 1e-6 of its own size plus this.
    pub unit: f64,
}

impl Case {
    pub fn optimal(model: Model, objective: f64) -> Self {
        Self { model, status: Status::Optimal, objective, unit: 0.0 }
    }
}

/// A model whose answer is known.
pub trait Judged {
    fn model(&self) -> &Model;

    /// Whether the route solves it, or `None` if the route is not for this kind of model. An error if it is wrong.
    fn judge(&self, route: Route) -> Result<Option<bool>, String>;
}

impl Judged for Case {
    fn model(&self) -> &Model {
        &self.model
    }

    fn judge(&self, route: Route) -> Result<Option<bool>, String> {
        let solution = match cerne::solve(&self.model, &options(route)) {
            Err(cerne::Error::Option(_)) if self.model.quadratic().nnz() > 0 => return Ok(None),
            solution => solution.map_err(|error| error.to_string())?,
        };
        let (miss, error) = (row_violation(&self.model, &solution.x), (solution.objective - self.objective).abs());
        let fault = match solution.status {
            status if !status.is_answer() => return Ok(Some(false)),
            status if status != self.status => format!("{status}, not {}", self.status),
            Status::Optimal if error > 1e-6 * (self.unit + self.objective.abs()) => {
                format!("the objective is {:e}, not {:e}", solution.objective, self.objective)
            }
            Status::Optimal | Status::Unbounded if miss > 1e-6 => format!("a row is missed by {miss:e}"),
            _ => return Ok(Some(true)),
        };
        Err(format!("{fault}, by {}", solution.statistics.attempts))
    }
}

/// No answer may be wrong, and each route may leave 3% unsolved. `CERNE_RANDOM_MODELS` changes the count from 200, and
/// `CERNE_FAILURES` names a folder for the models that fail.
#[track_caller]
pub fn sweep<J: Judged>(name: &str, routes: &[Route], family: impl Fn(&mut Random) -> J) {
    let count = std::env::var("CERNE_RANDOM_MODELS").map_or(200, |count| count.parse().unwrap());
    let (mut wrong, mut unsolved, mut tried) = (Vec::new(), vec![Vec::new(); routes.len()], vec![0; routes.len()]);
    for seed in 0..count {
        let case = family(&mut Random::new(seed));
        for (k, route) in routes.iter().enumerate() {
            let judged = case.judge(route);
            tried[k] += usize::from(judged != Ok(None));
            match judged {
                Ok(None | Some(true)) => continue,
                Ok(Some(false)) => unsolved[k].push(seed),
                Err(fault) => wrong.push(format!("{name} {seed} {route:?}: {fault}")),
            }
            if let Ok(folder) = std::env::var("CERNE_FAILURES") {
                case.model().write(format!("{folder}/{name}-{seed}.mps")).unwrap();
            }
        }
    }
    for ((route, unsolved), tried) in routes.iter().zip(&unsolved).zip(&tried) {
        println!("{name} {route:?}: {} of {tried} unsolved {unsolved:?}", unsolved.len());
    }
    assert!(wrong.is_empty(), "{} wrong: {wrong:#?}", wrong.len());
    assert!(tried[0] > 0 && unsolved.iter().zip(tried).all(|(unsolved, tried)| 100 * unsolved.len() <= 3 * tried));
}
