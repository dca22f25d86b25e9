//! Chooses which columns to keep in the [reduced matrix](super::reduced), by predicted cost.

use super::Matrices;
use super::forms::{Form, assembly_cost, choices, is_augmented, ranked};
use super::reduced;
use crate::linalg::ldl::Symbolic;
use crate::linalg::ordering::{self, Elimination, Graph, Listener};
use crate::linalg::{Analysis, AnalysisCache, Control, Halt, Remembered, cost};
use crate::model::Options;
use std::sync::Arc;

/// The normal equations are the more stable, so a rival must be this much cheaper.
const MARGIN: f64 = 1.5;
/// A rival that keeps fewer columns can win with up to this many times the entries, or this fraction of the factor's.
/// One that keeps more needs fewer.
const MORE_ENTRIES: f64 = 2.0;
const OF_FILLED: f64 = 0.25;
/// An order made for a smaller matrix serves until it has grown by this fraction of what a new one costs.
const ADAPTATION: f64 = 0.1;

struct Candidate {
    kept: Vec<u32>,
    graph: Graph,
    elimination: Elimination,
}

impl Candidate {
    /// Of assembling and factoring once.
    fn cost(&self, matrices: Matrices) -> f64 {
        self.elimination.cost() + assembly_cost(matrices, &self.kept)
    }

    /// The same, with its margin against the normal equations.
    fn price(&self, matrices: Matrices) -> f64 {
        self.cost(matrices) * if self.kept.is_empty() { 1.0 } else { MARGIN }
    }
}

/// An analysis as far as its first, quick ordering. That already tells about what a factorization will cost.
pub struct Draft {
    stage: Stage,
    /// The highest cost that was announced.
    cost: f64,
}

enum Stage {
    /// With the first cost of its order.
    Known(Analysis, f64),
    /// With its key; and with the first cost of its order, if that is not new.
    Ordered(Box<Candidate>, Vec<u32>, Option<f64>),
}

/// `given` is the caller's own order for the rows; kept columns then come last.
pub fn analyse(
    matrices: Matrices,
    options: &Options,
    given: Option<&[u32]>,
    cache: &AnalysisCache,
    control: &Control,
) -> Result<Analysis, Halt> {
    draft(matrices, options, given, cache, control, &mut |_| Ok(()))?.finish(matrices, options, cache, control)
}

/// The same, among the caller's own sets of kept columns.
pub fn analyse_among(
    matrices: Matrices,
    choices: Vec<Vec<u32>>,
    options: &Options,
    cache: &AnalysisCache,
    control: &Control,
) -> Result<Analysis, Halt> {
    draft_among(matrices, || choices, options, None, cache, control, &mut |_| Ok(()))?
        .finish(matrices, options, cache, control)
}

/// `hear` is told of the cost of a factorization as that comes to light, and the same at last if it is known already.
pub fn draft(
    matrices: Matrices,
    options: &Options,
    given: Option<&[u32]>,
    cache: &AnalysisCache,
    control: &Control,
    hear: Listener,
) -> Result<Draft, Halt> {
    draft_among(matrices, || choices(matrices, options), options, given, cache, control, hear)
}

fn draft_among(
    matrices: Matrices,
    choices: impl FnOnce() -> Vec<Vec<u32>>,
    options: &Options,
    given: Option<&[u32]>,
    cache: &AnalysisCache,
    control: &Control,
    hear: Listener,
) -> Result<Draft, Halt> {
    let (key, earlier) = (cache_key(matrices, options), cache.get());
    if let Some(same) = earlier.as_ref().filter(|earlier| earlier.key == key) {
        hear(same.draft_cost)?;
        return Ok(Draft { stage: Stage::Known(same.analysis.clone(), same.first_cost), cost: same.draft_cost });
    }
    let choices = choices();
    let is_adaptable = |earlier: &&Remembered| cache.may_adapt && earlier.key[..SETTINGS] == key[..SETTINGS];
    let adapted = earlier.as_deref().filter(is_adaptable).map(|earlier| adapt(matrices, &choices, earlier, control));
    let mut cost = 0.0;
    let mut announce = |known: f64| {
        cost = known.max(cost);
        hear(cost)
    };
    let (candidate, first_cost) = match adapted.transpose()?.flatten() {
        Some(adapted) => (adapted, earlier.map(|earlier| earlier.first_cost)),
        None => {
            (cheapest(matrices, ranked(matrices, choices), options, given, control, &mut announce)?, given.map(|_| 0.0))
        }
    };
    announce(candidate.cost(matrices))?;
    Ok(Draft { cost, stage: Stage::Ordered(Box::new(candidate), key, first_cost) })
}

impl Draft {
    /// The cost of a factorization. It may be far lower once the order has been improved.
    pub fn cost(&self) -> f64 {
        match self.stage {
            Stage::Known(_, cost) | Stage::Ordered(_, _, Some(cost)) => cost,
            Stage::Ordered(_, _, None) => self.cost,
        }
    }

    /// Tries to improve a new order, once.
    pub fn improve(self, matrices: Matrices, options: &Options, control: &Control) -> Result<Self, Halt> {
        match self.stage {
            Stage::Known(..) | Stage::Ordered(_, _, Some(_)) => Ok(self),
            Stage::Ordered(mut candidate, key, None) => {
                candidate.elimination = ordering::improve(
                    &candidate.graph,
                    options.ordering,
                    candidate.elimination,
                    options.expected_factorizations(),
                    control,
                )?;
                let cost = candidate.cost(matrices);
                Ok(Self { stage: Stage::Ordered(candidate, key, Some(cost)), ..self })
            }
        }
    }

    /// Finds the structure of the factor.
    pub fn finish(
        self,
        matrices: Matrices,
        options: &Options,
        cache: &AnalysisCache,
        control: &Control,
    ) -> Result<Analysis, Halt> {
        let improved = self.improve(matrices, options, control)?;
        let (first_cost, Self { stage, cost: draft_cost }) = (improved.cost(), improved);
        let (Candidate { kept, graph, elimination }, key) = match stage {
            Stage::Ordered(candidate, key, _) => (*candidate, key),
            Stage::Known(analysis, _) => {
                options.log(format_args!("The pattern is unchanged, so its analysis is used again"));
                return Ok(Analysis { is_reused: true, ..analysis });
            }
        };
        let analysis =
            Analysis { kept, is_reused: false, symbolic: Arc::new(Symbolic::new(&graph, &elimination, control)?) };
        cache.set(Some(Arc::new(Remembered { key, analysis: analysis.clone(), draft_cost, first_cost })));
        Ok(analysis)
    }
}

/// The earlier order with any new rows after its last row, if that has not become much more expensive than it
/// first was.
fn adapt(
    matrices: Matrices,
    choices: &[Vec<u32>],
    Remembered { analysis, first_cost, .. }: &Remembered,
    control: &Control,
) -> Result<Option<Candidate>, Halt> {
    let (old, rows) = (&analysis.symbolic.order, matrices.a.rows as u32);
    let old_rows = (old.len() - analysis.kept.len()) as u32;
    let Some(kept) = choices.iter().find(|kept| kept.len() == analysis.kept.len() && old_rows <= rows) else {
        return Ok(None);
    };
    let mut order: Vec<u32> =
        old.iter().map(|&node| if node < old_rows { node } else { node + rows - old_rows }).collect();
    let place = old.iter().rposition(|&node| node < old_rows).map_or(0, |last| last + 1);
    order.splice(place..place, old_rows..rows);
    let allowed = first_cost + ADAPTATION * cost::ORDERING_ENTRY * matrices.a.entries() as f64;
    let form = Form::unsampled(kept.clone());
    if form.least_cost(matrices) > MARGIN * allowed {
        return Ok(None);
    }
    let graph = reduced::graph(matrices, kept, control)?;
    let (kept, elimination) = (form.kept, Elimination::new(&graph, &order));
    Ok(Some(Candidate { kept, graph, elimination }).filter(|candidate| candidate.cost(matrices) <= allowed))
}

fn cheapest(
    matrices: Matrices,
    choices: Vec<Form>,
    options: &Options,
    given: Option<&[u32]>,
    control: &Control,
    hear: Listener,
) -> Result<Candidate, Halt> {
    let mut choices = choices.into_iter();
    let Form { kept: first, entries } = choices.next().ok_or(Halt::Breakdown)?;
    // Keeping a few dense columns out may undo nearly all of the first one's cost, so that says nothing yet.
    let is_provisional =
        choices.as_slice().iter().any(|Form { kept, .. }| kept.len() > first.len() && !is_augmented(matrices, kept));
    let hear: Listener = if is_provisional { &mut |_| Ok(()) } else { hear };
    let first_kept = first.len();
    let first = match candidate(matrices, first, options, given, control, hear) {
        Err(halt) if !matches!(halt, Halt::Resources(_)) => return Err(halt),
        first => first,
    };
    // A rival is priced only if it could win, and if winning could repay its ordering.
    let to_beat = first.as_ref().map_or(f64::INFINITY, |first| first.price(matrices));
    let ordering_cost = cost::ORDERING_ENTRY * (matrices.a.entries() + matrices.q.entries()) as f64;
    let filled = first.as_ref().map_or(0.0, |first| first.elimination.entries() as f64);
    let could_win = |rival: &Form| {
        let most_entries =
            if rival.kept.len() < first_kept { (MORE_ENTRIES * entries).max(OF_FILLED * filled) } else { entries };
        let could_repay = rival.kept.is_empty() || to_beat > ordering_cost;
        first.is_err() || (could_repay && rival.entries < most_entries && rival.least_cost(matrices) < to_beat)
    };
    let price = |rival: Form| {
        // A rival that proves too expensive is dropped like one that does not fit.
        let mut give_up =
            |cost| if cost > to_beat { Err(Halt::Resources("a rival form costs more".into())) } else { Ok(()) };
        candidate(matrices, rival.kept, options, given, control, &mut give_up)
    };
    let rivals = choices.filter(could_win);
    control.map(rivals.collect(), price).into_iter().fold(first, |best, rival| match (best, rival) {
        (Ok(best), Ok(rival)) => Ok(if rival.price(matrices) < best.price(matrices) { rival } else { best }),
        (Err(Halt::Resources(_)), other) | (other, Err(Halt::Resources(_))) => other,
        (Err(halt), _) | (_, Err(halt)) => Err(halt),
    })
}

/// The entries at the head of a key that come from the options.
const SETTINGS: usize = 3;

fn cache_key(Matrices { a, q, .. }: Matrices, options: &Options) -> Vec<u32> {
    let settings = [
        options.linear_solver as u32,
        options.ordering as u32,
        options.dense_columns.into(),
        a.rows as u32,
        a.columns() as u32,
    ];
    let mut key = Vec::with_capacity(settings.len() + 2 * a.columns() + 2 + a.entries() + q.entries());
    key.extend(settings);
    for matrix in std::iter::once(a).chain((q.entries() > 0).then_some(q)) {
        key.extend(matrix.start.iter().map(|&start| start as u32));
        key.extend(&matrix.index);
    }
    key
}

fn candidate(
    matrices: Matrices,
    kept: Vec<u32>,
    options: &Options,
    given: Option<&[u32]>,
    control: &Control,
    hear: Listener,
) -> Result<Candidate, Halt> {
    let graph = reduced::graph(matrices, &kept, control)?;
    let elimination = match given {
        Some(rows) => Elimination::new(
            &graph,
            &rows.iter().copied().chain(rows.len() as u32..graph.nodes() as u32).collect::<Vec<_>>(),
        ),
        None => ordering::first_aloud(&graph, options.ordering, control, hear)?,
    };
    Ok(Candidate { kept, graph, elimination })
}
