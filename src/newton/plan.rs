//! Chooses which columns to keep in the [reduced matrix](super::reduced), by predicted cost.

use super::Matrices;
use super::reduced::Reduced;
use crate::linalg::ldl::Symbolic;
use crate::linalg::ordering::{self, Elimination, Graph};
use crate::linalg::{Analysis, AnalysisCache, Control, Halt};
use crate::model::Options;
use crate::model::options::LinearSolver;
use std::sync::Arc;

/// Costs are in dense flops. One term of ADAᵀ is a scattered addition.
const TERM_COST: f64 = 40.0;
/// What ordering costs for each entry of a matrix, spread over the iterations of a solve.
const ORDERING_COST: f64 = 2500.0;
/// The normal equations are the more stable, so a rival must be this much cheaper.
const MARGIN: f64 = 1.5;

struct Candidate {
    kept: Vec<u32>,
    graph: Graph,
    elimination: Elimination,
    cost: f64,
}

/// `given` is the caller's own order for the rows; kept columns then come last.
pub fn analyse(
    matrices: Matrices,
    options: &Options,
    given: Option<&[u32]>,
    cache: &AnalysisCache,
    control: &Control,
) -> Result<Analysis, Halt> {
    let key = cache_key(matrices, options);
    if let Some(analysis) = cache.find(&key) {
        options.log(format_args!("The pattern is unchanged, so its analysis is used again"));
        return Ok(analysis);
    }
    let mut choices = choices(matrices, options).into_iter();
    let price = |kept| candidate(matrices, kept, options, given, control);
    let first = choices.next().map_or(Err(Halt::Breakdown), price);
    // A rival is priced only if it could win, and if winning could repay its ordering.
    let to_beat = first.as_ref().map_or(f64::INFINITY, |first| first.cost);
    let ordering_cost = ORDERING_COST * (matrices.a.entries() + matrices.q.entries()) as f64;
    let rivals =
        choices.filter(|kept| least_cost(matrices, kept) < to_beat && (kept.is_empty() || to_beat > ordering_cost));
    let best = control.map(rivals.collect(), price).into_iter().fold(first, |best, rival| match (best, rival) {
        (Ok(best), Ok(rival)) => Ok(if rival.cost < best.cost { rival } else { best }),
        (Err(Halt::Resources(_)), other) | (other, Err(Halt::Resources(_))) => other,
        (Err(halt), _) | (_, Err(halt)) => Err(halt),
    });
    let Candidate { kept, graph, elimination, .. } = best?;
    let elimination =
        if given.is_some() { elimination } else { ordering::improve(&graph, options.ordering, elimination, control)? };
    let analysis =
        Analysis { kept, is_reused: false, symbolic: Arc::new(Symbolic::new(&graph, &elimination, control)?) };
    cache.store(key, analysis.clone());
    Ok(analysis)
}

fn cache_key(Matrices { a, q, .. }: Matrices, options: &Options) -> Vec<u32> {
    let settings = [
        options.linear_solver as u32,
        options.ordering as u32,
        options.dense_columns.into(),
        a.rows as u32,
        a.columns() as u32,
    ];
    let mut key = settings.to_vec();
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
) -> Result<Candidate, Halt> {
    let graph = Reduced::new(matrices, &kept).graph(control)?;
    let elimination = match given {
        Some(rows) => Elimination::new(
            &graph,
            &rows.iter().copied().chain(rows.len() as u32..graph.nodes() as u32).collect::<Vec<_>>(),
        ),
        None => ordering::first(&graph, options.ordering, control)?,
    };
    let cost = (elimination.cost() + assembly_cost(matrices, &kept)) * if kept.is_empty() { 1.0 } else { MARGIN };
    Ok(Candidate { kept, graph, elimination, cost })
}
