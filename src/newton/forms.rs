//! The forms that the [reduced matrix](super::reduced) can take, and what is known of each before it is ordered.

use super::Matrices;
use crate::linalg::{NONE, cost};
use crate::model::Options;
use crate::model::options::LinearSolver;

/// The rows from which the entries of a form are estimated.
const SAMPLE: usize = 128;
/// A form that keeps more columns nearly always wins if it has under this fraction of the entries.
const FAR_SPARSER: f64 = 0.6;

pub struct Form {
    pub kept: Vec<u32>,
    /// About the entries below the diagonal; zero if it has not been sampled.
    pub entries: f64,
}

impl Form {
    pub fn unsampled(kept: Vec<u32>) -> Self {
        Self { kept, entries: 0.0 }
    }

    fn sampled(matrices: Matrices, kept: Vec<u32>) -> Self {
        let Matrices { a, by_row, q } = matrices;
        let mut is_kept = vec![false; a.columns()];
        kept.iter().for_each(|&j| is_kept[j as usize] = true);
        let (mut seen_by, mut neighbours, count) = (vec![NONE; a.rows], 0, SAMPLE.min(a.rows / 8 + 1).min(a.rows));
        let mut random = crate::linalg::Random::new(0);
        for sample in 0..count as u32 {
            let eliminated = by_row.pattern(random.below(a.rows)).iter().filter(|&&j| !is_kept[j as usize]);
            let all = neighbours + a.rows;
            for &j in eliminated {
                for &other in a.pattern(j as usize) {
                    neighbours += usize::from(std::mem::replace(&mut seen_by[other as usize], sample) != sample);
                }
                if neighbours == all {
                    break;
                }
            }
        }
        let explicit: usize = kept.iter().map(|&j| a.length(j as usize) + q.length(j as usize) / 2).sum();
        Self { entries: explicit as f64 + 0.5 * neighbours as f64 * a.rows as f64 / count.max(1) as f64, kept }
    }

    /// What a factorization costs even without fill.
    pub fn least_cost(&self, matrices: Matrices) -> f64 {
        let longest = longest_eliminated(matrices, &self.kept);
        assembly_cost(matrices, &self.kept) + cost::of_clique(longest).max(cost::FACTOR_ENTRY * self.entries)
    }
}

/// The columns with more entries than this, and those that Q couples.
pub fn longer_than(Matrices { a, q, .. }: Matrices, length: usize) -> Vec<u32> {
    let coupled = |j: usize| q.pattern(j).iter().any(|&k| k as usize != j);
    (0..a.columns() as u32).filter(|&j| a.length(j as usize) > length || coupled(j as usize)).collect()
}

/// The sets of kept columns that are worth a thought.
pub fn choices(matrices: Matrices, options: &Options) -> Vec<Vec<u32>> {
    let Matrices { a, by_row, q } = matrices;
    let longer_than = |length: usize| longer_than(matrices, length);
    // A singleton adds only to the diagonal, so no form gains by keeping one.
    let (augmented, normal) = (longer_than(1), longer_than(usize::MAX));
    let mut choices = match options.linear_solver {
        LinearSolver::Augmented => return vec![augmented],
        LinearSolver::Qr => return vec![normal],
        _ if options.dense_columns => dense_lengths(matrices).into_iter().map(longer_than).chain([normal]).collect(),
        _ => vec![normal],
    };
    // When columns are many and short, or all shorter than nearly every row, any ordering of the augmented system takes
    // them first.
    let typical_length =
        eliminated_lengths(matrices, &[]).map(|length| length * length).sum::<f64>() / a.entries() as f64;
    let has_short_rows = || {
        let longest = longest_eliminated(matrices, &[]);
        10 * (0..a.rows).filter(|&i| by_row.length(i) as f64 <= longest).count() > a.rows
    };
    if options.named_solver() == LinearSolver::Auto
        && ((typical_length > 4.5 && has_short_rows()) || augmented.len() < a.rows * 3 / 2 || !q.is_diagonal())
    {
        choices.push(augmented);
    }
    choices.dedup();
    choices
}

/// Their forms, the likeliest first.
pub fn ranked(matrices: Matrices, choices: Vec<Vec<u32>>) -> Vec<Form> {
    if choices.len() == 1 {
        return choices.into_iter().map(Form::unsampled).collect();
    }
    // A rough guess, which keeps a hopeless pattern from being formed first.
    let guess = |form: &Form| {
        let in_kept: usize = form.kept.iter().map(|&j| matrices.a.length(j as usize)).sum();
        form.least_cost(matrices) + cost::ORDERING_ENTRY * in_kept as f64
    };
    let mut forms: Vec<Form> = choices.into_iter().map(|kept| Form::sampled(matrices, kept)).collect();
    forms.sort_by_cached_key(|form| guess(form) as u128);
    let is_far_sparser =
        |form: &Form| form.kept.len() > forms[0].kept.len() && form.entries < FAR_SPARSER * forms[0].entries;
    if let Some(place) = forms.iter().position(is_far_sparser) {
        forms[..=place].rotate_right(1);
    }
    forms
}

/// The set of kept columns to use when there is no ordering to price them by.
pub fn likeliest(matrices: Matrices, options: &Options) -> Vec<u32> {
    ranked(matrices, choices(matrices, options)).into_iter().next().map_or(Vec::new(), |form| form.kept)
}

/// Whether these kept columns make the augmented system, rather than repaired normal equations.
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

fn longest_eliminated(matrices: Matrices, kept: &[u32]) -> f64 {
    eliminated_lengths(matrices, kept).fold(0.0, f64::max)
}

/// The cost of forming the reduced matrix once.
pub fn assembly_cost(matrices: Matrices, kept: &[u32]) -> f64 {
    let densely = cost::of_dense_terms((matrices.a.rows + kept.len()) as f64);
    eliminated_lengths(matrices, kept).map(|length| cost::of_sparse_terms(length).min(densely)).sum()
}

/// What dense products save of that.
pub fn dense_savings(matrices: Matrices, kept: &[u32]) -> f64 {
    eliminated_lengths(matrices, kept).map(cost::of_sparse_terms).sum::<f64>() - assembly_cost(matrices, kept)
}
