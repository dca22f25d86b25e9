//! Loops over a long sparse column. Where its rows are consecutive, as in dense data, they need no gathering.
//!
//! Sums run in fixed lanes, so they give the same bits on every processor.

use super::double_double::{CompensatedLanes, CompensatedSum};
use super::vector::{LANES, larger, sum_of_lanes, vectorised};
use std::hint::black_box;

/// Entries from which a column is long.
pub const LONG: usize = 20;

/// If a long column has consecutive rows but for its last few, such as a slack's, calls `work(first row, values)` on
/// that *dense run*. Returns the length of the run too, which is a whole number of lanes.
#[inline(always)]
fn on_dense_run<R>(index: &[u32], value: &[f64], work: impl FnOnce(usize, &[f64]) -> R) -> Option<(usize, R)> {
    let run = (index.len() - 1) / LANES * LANES;
    if index[run - 1].wrapping_sub(index[0]) as usize != run - 1 {
        return None;
    }
    vectorised(
        #[inline(always)]
        move || {
            let mut strays = 0;
            for (k, &i) in index[..run].iter().enumerate() {
                strays |= i.wrapping_sub(k as u32) ^ index[0];
            }
            if strays == 0 { Some((run, work(index[0] as usize, &value[..run]))) } else { None }
        },
    )
}

/// Calls `add(lanes, lane, valueₚ, yₚ)` for each entry of a dense run.
#[inline(always)]
fn in_lanes<T>(value: &[f64], y: &[f64], mut lanes: T, add: impl Fn(&mut T, usize, f64, f64)) -> T {
    for (value, y) in value.as_chunks::<LANES>().0.iter().zip(y.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            add(&mut lanes, lane, value[lane], y[lane]);
        }
    }
    // Hidden, the lanes stay whole vectors whatever is done with them next.
    black_box(lanes)
}

/// Σ valueₚ · y[indexₚ], and if asked the sum of the magnitudes of those terms.
#[inline(never)]
pub fn sums<const WITH_SIZE: bool>(index: &[u32], value: &[f64], y: &[f64]) -> (f64, f64) {
    #[inline(always)]
    fn add<const WITH_SIZE: bool>([sums, sizes]: &mut [[f64; LANES]; 2], lane: usize, value: f64, y: f64) {
        sums[lane] += value * y;
        if WITH_SIZE {
            sizes[lane] += (value * y).abs();
        }
    }
    const HALF: usize = LANES / 2;
    let of_run = on_dense_run(
        index,
        value,
        #[inline(always)]
        |first, value| {
            let [sums, sizes] = in_lanes(value, &y[first..], [[0.0; LANES]; 2], add::<WITH_SIZE>);
            (sum_of_lanes(sums), if WITH_SIZE { sum_of_lanes(sizes) } else { 0.0 })
        },
    );
    let ((run, (sum, size)), mut lanes) = (of_run.unwrap_or_default(), [[0.0; LANES]; 2]);
    let ((index_blocks, index_rest), (value_blocks, value_rest)) =
        (index[run..].as_chunks::<HALF>(), value[run..].as_chunks::<HALF>());
    for (index, value) in index_blocks.iter().zip(value_blocks) {
        (0..HALF).for_each(|lane| add::<WITH_SIZE>(&mut lanes, lane, value[lane], y[index[lane] as usize]));
    }
    index_rest.iter().zip(value_rest).for_each(|(&i, &value)| add::<WITH_SIZE>(&mut lanes, HALF, value, y[i as usize]));
    (sum + sum_of_lanes(lanes[0]), size + sum_of_lanes(lanes[1]))
}

/// The length of the dense run, and its products with y summed without rounding.
#[inline(never)]
pub fn compensated_run(index: &[u32], value: &[f64], y: &[f64]) -> Option<(usize, CompensatedSum)> {
    on_dense_run(
        index,
        value,
        #[inline(always)]
        |first, value| in_lanes(value, &y[first..], Default::default(), CompensatedLanes::add).total(),
    )
}

/// The length of the dense run, and the largest of `term(valueₚ, y[indexₚ])` in it, for each of its K parts.
#[inline(never)]
pub fn peaks_of_run<const K: usize>(
    index: &[u32],
    value: &[f64],
    y: &[f64],
    term: impl Fn(f64, f64) -> [f64; K],
) -> Option<(usize, [f64; K])> {
    on_dense_run(
        index,
        value,
        #[inline(always)]
        |first, value| {
            let peaks = in_lanes(
                value,
                &y[first..],
                [[f64::NEG_INFINITY; LANES]; K],
                #[inline(always)]
                |peaks, lane, value, y| {
                    for (peaks, part) in peaks.iter_mut().zip(term(value, y)) {
                        peaks[lane] = larger(peaks[lane], part);
                    }
                },
            );
            peaks.map(|lanes| lanes.into_iter().fold(f64::NEG_INFINITY, larger))
        },
    )
}

/// Calls `change(out[indexₚ], valueₚ)` for each entry of the dense run, and returns its length.
#[inline(never)]
pub fn scatter_run<T>(index: &[u32], value: &[f64], out: &mut [T], change: impl Fn(&mut T, f64)) -> usize {
    let of_run = on_dense_run(
        index,
        value,
        #[inline(always)]
        move |first, value| {
            for (out, &value) in out[first..].iter_mut().zip(value) {
                change(out, value);
            }
        },
    );
    of_run.map_or(0, |(run, ())| run)
}

#[cfg(test)]
mod tests {
    use crate::linalg::{Csc, Random};

    /// With whole numbers, every order of summing is exact.
    #[test]
    fn dense_runs_and_their_lookalikes_agree_with_plain_loops() {
        let mut random = Random::new(1);
        let y: Vec<f64> = (0..100).map(|_| random.below(2000) as f64 - 1000.0).collect();
        for length in 17..60 {
            let dense: Vec<usize> = (5..5 + length).collect();
            let (mut with_slack, mut shuffled) = (dense.clone(), dense.clone());
            with_slack[length - 1] = 99;
            shuffled.swap(3, 4);
            for rows in [dense, with_slack, shuffled, (0..length).map(|k| 3 * k / 2).collect()] {
                let mut a = Csc::with_capacity(y.len(), length);
                a.push_column(rows.iter().map(|&i| (i, random.below(200) as f64 - 100.0)));
                let terms = || a.column(0).map(|(i, value)| value * y[i]);
                let (sum, size) = (terms().sum::<f64>(), terms().map(f64::abs).sum::<f64>());
                let (exact, mut column) = (a.compensated_dot(0, &y), vec![0.0; y.len()]);
                assert_eq!(
                    [super::sums::<true>(&a.index, &a.value, &y), (exact.value(), exact.terms)],
                    [(sum, size); 2]
                );
                assert_eq!(a.peaks(0, &y, |value, y| [value * y]), [terms().fold(f64::MIN, f64::max)]);
                a.add_column(0, 3.0, &mut column);
                assert_eq!(a.times(&[3.0]), column);
            }
        }
    }

    #[test]
    fn the_lanes_of_a_compensated_sum_lose_nothing_when_they_meet() {
        let mut a = Csc::with_capacity(33, 33);
        a.push_column((0..33).map(|i| (i, [1e20, 1.0, -1e20][i % 3])));
        assert_eq!(a.compensated_dot(0, &[1.0; 33]).value(), 11.0);
    }
}
