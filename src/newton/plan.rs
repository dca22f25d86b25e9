//! Chooses which columns to keep in the [reduced matrix](super::reduced), by predicted cost.

use super::Matrices;
use super::reduced::Reduced;
use crate::linalg::ldl::Symbolic;
use crate::linalg::ordering::{self, Elimination, Graph, Listener};
use crate::linalg::{Analysis, AnalysisCache, Control, Halt, Remembered};
use crate::model::Options;
use crate::model::options::LinearSolver;
use std::sync::Arc;

/// Costs are in dense flops. One term of ADAᵀ is a scattered addition.
const TERM_COST: f64 = 40.0;
/// What ordering costs for each entry of a matrix, spread over the iterations of a solve.
const ORDERING_COST: f64 = 2500.0;
/// The normal equations are the more stable, so a rival must be this much cheaper.
const MARGIN: f64 = 1.5;
/// An order made for a smaller matrix serves until it has grown by this share of what a new one costs.
const ADAPTATION: f64 = 0.1;

struct Candidate {
    kept: Vec<u32>,
    graph: Graph,
    elimination: Elimination,
    cost: f64,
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

/// `hear` is told of the cost of a factorization as that comes to light, and the same at last if it is known already.
pub fn draft(
    matrices: Matrices,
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
    let choices = choices(matrices, options);
    let is_adaptable = |earlier: &&Remembered| cache.may_adapt && earlier.key[..SETTINGS] == key[..SETTINGS];
    let adapted = earlier.as_deref().filter(is_adaptable).map(|earlier| adapt(matrices, &choices, earlier, control));
    let mut cost = 0.0;
    let mut announce = |known: f64| {
        cost = known.max(cost);
        hear(cost)
    };
    let (candidate, first_cost) = match adapted.transpose()?.flatten() {
        Some(adapted) => (adapted, earlier.map(|earlier| earlier.first_cost)),
        None => (cheapest(matrices, choices, options, given, control, &mut announce)?, given.map(|_| 0.0)),
    };
    announce(candidate.cost)?;
    Ok(Draft { cost, stage: Stage::Ordered(Box::new(candidate), key, first_cost) })
}

impl Draft {
    /// Tries to improve a new order, once. Returns the cost of a factorization, which may now be far lower.
    pub fn improve(self, matrices: Matrices, options: &Options, control: &Control) -> Result<(Self, f64), Halt> {
        match self.stage {
            Stage::Known(_, cost) | Stage::Ordered(_, _, Some(cost)) => Ok((self, cost)),
            Stage::Ordered(mut candidate, key, None) => {
                candidate.elimination =
                    ordering::improve(&candidate.graph, options.ordering, candidate.elimination, control)?;
                let cost = candidate.elimination.cost() + assembly_cost(matrices, &candidate.kept);
                Ok((Self { stage: Stage::Ordered(candidate, key, Some(cost)), ..self }, cost))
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
        let (Self { stage, cost: draft_cost }, first_cost) = self.improve(matrices, options, control)?;
        let (Candidate { kept, graph, elimination, .. }, key) = match stage {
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

/// The earlier order with any new rows after its last row, if that has not become much dearer than it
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
    let allowed = first_cost + ADAPTATION * ORDERING_COST * matrices.a.entries() as f64;
    if least_cost(matrices, kept) > MARGIN * allowed {
        return Ok(None);
    }
    let graph = Reduced::new(matrices, kept).graph(control)?;
    let elimination = Elimination::new(&graph, &order);
    let cost = elimination.cost() + assembly_cost(matrices, kept);
    Ok((cost <= allowed).then(|| Candidate { kept: kept.clone(), graph, elimination, cost }))
}

fn cheapest(
    matrices: Matrices,
    choices: Vec<Vec<u32>>,
    options: &Options,
    given: Option<&[u32]>,
    control: &Control,
    hear: Listener,
) -> Result<Candidate, Halt> {
    let mut choices = choices.into_iter();
    let first = choices.next().ok_or(Halt::Breakdown)?;
    // Keeping a few dense columns out may undo nearly all of the first one's cost, so that says nothing yet.
    let is_in_doubt = choices.as_slice().iter().any(|kept| kept.len() > first.len() && !is_augmented(matrices, kept));
    let hear: Listener = if is_in_doubt { &mut |_| Ok(()) } else { hear };
    let first = match candidate(matrices, first, options, given, control, hear) {
        Err(halt) if !matches!(halt, Halt::Resources(_)) => return Err(halt),
        first => first,
    };
    let price = |kept| candidate(matrices, kept, options, given, control, &mut |_| Ok(()));
    // A rival is priced only if it could win, and if winning could repay its ordering.
    let to_beat = first.as_ref().map_or(f64::INFINITY, |first| first.cost);
    let ordering_cost = ORDERING_COST * (matrices.a.entries() + matrices.q.entries()) as f64;
    let rivals =
        choices.filter(|kept| least_cost(matrices, kept) < to_beat && (kept.is_empty() || to_beat > ordering_cost));
    control.map(rivals.collect(), price).into_iter().fold(first, |best, rival| match (best, rival) {
        (Ok(best), Ok(rival)) => Ok(if rival.cost < best.cost { rival } else { best }),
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
    for matrix in [a, q] {
        key.extend(matrix.start.iter().map(|&start| start as u32));
        key.extend(&matrix.index);
    }
    key
}

/// The sets of kept columns worth pricing, the likeliest first.
fn choices(matrices: Matrices, options: &Options) -> Vec<Vec<u32>> {
    let Matrices { a, q, .. } = matrices;
    let coupled = |j: usize| q.pattern(j).iter().any(|&k| k as usize != j);
    let longer_than = |length: usize| {
        (0..a.columns() as u32).filter(|&j| a.length(j as usize) > length || coupled(j as usize)).collect::<Vec<_>>()
    };
    // A singleton adds only to the diagonal, so no form gains by keeping one.
    let (augmented, normal) = (longer_than(1), longer_than(usize::MAX));
    let mut choices = match options.linear_solver {
        LinearSolver::Augmented => return vec![augmented],
        LinearSolver::Qr => return vec![normal],
        _ if options.dense_columns => dense_lengths(matrices).into_iter().map(longer_than).chain([normal]).collect(),
        _ => vec![normal],
    };
    // When columns are many and short, any ordering of the augmented system takes them first.
    let typical_length =
        eliminated_lengths(matrices, &[]).map(|length| length * length).sum::<f64>() / a.entries() as f64;
    if options.named_solver() == LinearSolver::Auto
        && (typical_length > 4.5 || augmented.len() < a.rows * 3 / 2 || !q.is_diagonal())
    {
        choices.push(augmented);
    }
    choices.dedup();
    // A rough guess, which keeps a hopeless pattern from being formed first.
    let guess = |kept: &Vec<u32>| {
        least_cost(matrices, kept) + ORDERING_COST * kept.iter().map(|&j| a.length(j as usize) as f64).sum::<f64>()
    };
    choices.sort_by_cached_key(|kept| guess(kept) as u128);
    choices
}

/// The set of kept columns to use when there is no ordering to price them by.
pub fn likeliest(matrices: Matrices, options: &Options) -> Vec<u32> {
    choices(matrices, options).into_iter().next().unwrap_or_default()
}

/// Whether these kept columns make the augmented system, rather than mended normal equations.
pub fn is_augmented(Matrices { a, q, .. }: Matrices, kept: &[u32]) -> bool {
    !q.is_diagonal() || (!kept.is_empty() && kept.len() == (0..a.columns()).filter(|&j| a.length(j) > 1).count())
}

/// Every column that stands out as dense.
pub fn dense_columns(matrices: Matrices) -> Vec<u32> {
    let length = dense_lengths(matrices).pop().unwrap_or(usize::MAX);
    (0..matrices.a.columns() as u32).filter(|&j| matrices.a.length(j as usize) > length).collect()
}

/// Lengths above which columns stand out as dense: well above the mean, and few.
fn dense_lengths(Matrices { a, .. }: Matrices) -> Vec<usize> {
    const SHORTEST_DENSE: usize = 30;
    let mean = a.entries() / a.columns().max(1) + 1;
    let mut lengths: Vec<usize> =
        (0..a.columns()).map(|j| a.length(j)).filter(|&length| length > SHORTEST_DENSE.max(5 * mean)).collect();
    lengths.sort_unstable_by(|a, b| b.cmp(a));
    lengths.truncate(a.rows / 3);
    let Some(&shortest) = lengths.last() else { return Vec::new() };
    // Besides all of those, the ones above the widest gap in length.
    let gap = lengths.windows(2).filter(|pair| pair[0] >= 3 * pair[1]).max_by_key(|pair| 16 * pair[0] / pair[1]);
    gap.map(|pair| pair[1]).into_iter().chain([shortest - 1]).collect()
}

/// The lengths of the columns that are not kept.
fn eliminated_lengths<'a>(Matrices { a, .. }: Matrices<'a>, kept: &'a [u32]) -> impl Iterator<Item = f64> + 'a {
    let mut kept = kept.iter().peekable();
    (0..a.columns()).filter(move |&j| kept.next_if(|&&k| k as usize == j).is_none()).map(|j| a.length(j) as f64)
}

/// The cost of forming the reduced matrix once.
pub fn assembly_cost(matrices: Matrices, kept: &[u32]) -> f64 {
    TERM_COST * eliminated_lengths(matrices, kept).map(|length| length * (length + 1.0) / 2.0).sum::<f64>()
}

/// Assembly, and the dense block that the longest eliminated column leaves.
fn least_cost(matrices: Matrices, kept: &[u32]) -> f64 {
    let longest = eliminated_lengths(matrices, kept).fold(0.0, f64::max);
    assembly_cost(matrices, kept) + longest * longest * (longest / 3.0 + 300.0)
}

fn candidate(
    matrices: Matrices,
    kept: Vec<u32>,
    options: &Options,
    given: Option<&[u32]>,
    control: &Control,
    hear: Listener,
) -> Result<Candidate, Halt> {
    let graph = Reduced::new(matrices, &kept).graph(control)?;
    let elimination = match given {
        Some(rows) => Elimination::new(
            &graph,
            &rows.iter().copied().chain(rows.len() as u32..graph.nodes() as u32).collect::<Vec<_>>(),
        ),
        None => ordering::first_aloud(&graph, options.ordering, control, hear)?,
    };
    let cost = (elimination.cost() + assembly_cost(matrices, &kept)) * if kept.is_empty() { 1.0 } else { MARGIN };
    Ok(Candidate { kept, graph, elimination, cost })
}
