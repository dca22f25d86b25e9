//! From a point that is far along a ray to the ray itself.
//!
//! An interior point leaves noise where a ray has zeros, and no threshold tells noise from a small
//! entry. But a sum of noise misses its interval by about its own terms.

use crate::check::excess;
use crate::linalg::rounding::{DATA_ERROR, UNDERFLOW};
use crate::linalg::vector::{all_finite, max_abs};
use crate::linalg::{Csc, Distinct};

/// The work that a sweep may take, in passes over the matrix. So it needs no clock.
const MOST_PASSES: usize = 30;
/// A sum waits while others are pending that are this many times shorter. Or a row across a long chain would be
/// summed again at every link.
const LONGER: usize = 30;

/// Each column of `sums` whose product with the ray misses the `allowed` interval loses the entries that push it out;
/// or, if it misses by little, has them all changed by that share. The result has a largest entry of one.
pub fn without_zeros(
    mut ray: Vec<f64>,
    sums: &Csc,
    crossing: &Csc,
    allowed: impl Fn(usize) -> (f64, f64),
) -> Option<Vec<f64>> {
    let (mut pending, mut changed) = (Distinct::empty(sums.columns()), Distinct::empty(ray.len()));
    (0..sums.columns()).filter(|&k| sums.length(k) > 0).for_each(|k| pending.insert(k));
    let (mut work, faded) = (0, UNDERFLOW * max_abs(&ray));
    while work < MOST_PASSES * sums.entries() {
        let round = pending.take();
        let Some(shortest) = round.iter().map(|&k| sums.length(k as usize)).min() else { break };
        for k in round.into_iter().map(|k| k as usize) {
            work += 1;
            if sums.length(k) > LONGER * shortest {
                pending.insert(k);
                continue;
            }
            work += sums.length(k);
            let sum = sums.compensated_dot(k, &ray);
            let miss = excess(sum, allowed(k));
            let fraction = if miss.abs() < faded { 0.0 } else { miss / sum.terms };
            for (entry, value) in sums.column(k).filter(|_| fraction.abs() > DATA_ERROR / 2.0) {
                let corrected = corrected(ray[entry], value, fraction);
                if std::mem::replace(&mut ray[entry], corrected) != corrected {
                    changed.insert(entry);
                }
            }
        }
        changed
            .take()
            .into_iter()
            .flat_map(|entry| crossing.column(entry as usize))
            .for_each(|(k, _)| pending.insert(k));
    }
    let size = max_abs(&ray);
    (size > 0.0 && all_finite(&ray)).then(|| ray.iter().map(|entry| entry / size + 0.0).collect())
}

/// An entry with this coefficient in a sum that is too high by a fraction of its terms.
fn corrected(entry: f64, coefficient: f64, fraction: f64) -> f64 {
    const LITTLE: f64 = 1e-6;
    match fraction * (coefficient * entry).signum() {
        push if push.abs() < LITTLE => entry * (1.0 - push),
        push if push > 0.0 => 0.0,
        _ => entry,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::Cell;

    /// The ray after a sweep of these sums, which must all be zero, and how often each was looked at.
    fn sweep(ray: Vec<f64>, sums: &Csc) -> (Option<Vec<f64>>, Vec<usize>) {
        let visits = vec![Cell::new(0); sums.columns()];
        let allowed = |k: usize| {
            visits[k].set(visits[k].get() + 1);
            (0.0, 0.0)
        };
        (without_zeros(ray, sums, &sums.transposed(), allowed), visits.iter().map(Cell::get).collect())
    }

    /// No change of the ray meets both long sums, and the many short ones earn them no more visits.
    #[test]
    fn long_sums_that_never_settle_are_given_up() {
        let mut entries = vec![(0, 0, 1.0), (1, 0, -1.0), (0, 1, 1.0), (1, 1, -1.0 - 1e-9)];
        entries.extend((2..1000).flat_map(|i| [(i, 0, 1.0), (i, 1, 1.0), (i, i, 1.0)]));
        let ray = (0..1000).map(|i| f64::from(i < 2)).collect();
        let (_, visits) = sweep(ray, &Csc::from_triplets(1000, 1000, &entries));
        assert!((MOST_PASSES..2 * MOST_PASSES).contains(&visits[0]), "{} visits", visits[0]);
    }

    /// Each link holds an entry to the next, and the last must be zero. So the noise goes one link in a round.
    #[test]
    fn a_chain_of_numerical_zeros_goes_though_a_long_sum_crosses_it() {
        const LINKS: u32 = 1000;
        let mut entries: Vec<_> = (1..LINKS).flat_map(|i| [(i, i, 1.0), (i + 1, i, -1.0)]).collect();
        entries.push((LINKS, LINKS, 1.0));
        entries.extend((1..=LINKS).map(|i| (i, 0, if i % 2 == 0 { 1e-3 } else { -1e-3 })));
        let size = LINKS as usize + 1;
        let ray = (0..size).map(|i| if i == 0 { 1.0 } else { 1e-9 }).collect();
        let (ray, visits) = sweep(ray, &Csc::from_triplets(size, size, &entries));
        assert_eq!((max_abs(&ray.unwrap()[1..]), visits[0]), (0.0, 1));
    }
}
