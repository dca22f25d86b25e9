//! Dense vector operations. Sums run in eight fixed lanes, so they vectorise and still give the
//! same bits on every processor.

pub const LANES: usize = 8;

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_blocks, a_rest) = a.as_chunks::<LANES>();
    let (b_blocks, b_rest) = b[..a.len()].as_chunks::<LANES>();
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    if a_blocks.is_empty() {
        return rest;
    }
    let mut sums = [0.0; LANES];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + rest
}

#[inline(always)]
pub fn sum_of_lanes([a, b, c, d, e, f, g, h]: [f64; LANES]) -> f64 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// y ← y + αx
#[inline(always)]
pub fn axpy(alpha: f64, x: &[f64], y: &mut [f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += alpha * x);
}

#[inline(always)]
pub fn scale(alpha: f64, x: &mut [f64]) {
    x.iter_mut().for_each(|x| *x *= alpha);
}

pub fn norm(x: &[f64]) -> f64 {
    dot(x, x).sqrt()
}

/// The larger of two numbers, ignoring a NaN in `b`. Unlike `f64::max` it is one instruction.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The largest of zero and `term(aᵢ, bᵢ)`.
#[inline(always)]
pub fn largest_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a_blocks, a_rest) = a.as_chunks::<LANES>();
    let (b_blocks, b_rest) = b[..a.len()].as_chunks::<LANES>();
    let mut best = [0.0; LANES];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..LANES {
            best[lane] = larger(best[lane], term(a[lane], b[lane]));
        }
    }
    let mut largest = 0.0;
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        largest = larger(largest, term(a, b));
    }
    for best in best {
        largest = larger(largest, best);
    }
    largest
}

/// ‖a∘b‖∞
#[inline(always)]
pub fn largest_product(a: &[f64], b: &[f64]) -> f64 {
    largest_of(a, b, |a, b| (a * b).abs())
}

/// outₖ ← entry(k)
#[inline(always)]
pub fn set_each(out: &mut [f64], entry: impl Fn(usize) -> f64) {
    change_each(
        out,
        #[inline(always)]
        |k, _| entry(k),
    );
}

/// outₖ ← entry(k, outₖ)
#[inline(always)]
pub fn change_each(out: &mut [f64], entry: impl Fn(usize, f64) -> f64) {
    #[expect(clippy::needless_range_loop, reason = "a counted loop leaves nothing to the inliner")]
    for k in 0..out.len() {
        out[k] = entry(k, out[k]);
    }
}

/// ‖x‖∞; a NaN is passed over, so pair it with [`all_finite`] where one can occur.
#[inline(always)]
pub fn max_abs(x: &[f64]) -> f64 {
    largest_of(x, x, |x, _| x.abs())
}

/// The magnitude that one in `parts` of the nonzeros lie below; infinite if there are none.
pub fn low_quantile(values: impl Iterator<Item = f64>, parts: usize) -> f64 {
    let mut sizes: Vec<f64> = values.map(f64::abs).collect();
    sizes.retain(|&size| size > 0.0);
    let place = sizes.len() / parts;
    if sizes.is_empty() { f64::INFINITY } else { *sizes.select_nth_unstable_by(place, f64::total_cmp).1 }
}

#[inline(always)]
pub fn all_finite(x: &[f64]) -> bool {
    x.iter().fold(true, |finite, x| finite & x.is_finite())
}

/// Runs `work` compiled for the widest vector instructions of this processor. Only what is
/// inlined into it gains.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// The permutation that undoes `permutation`.
pub fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    for (new, &old) in permutation.iter().enumerate() {
        inverse[old as usize] = new as u32;
    }
    inverse
}

/// The list may be shorter than the marks, or longer.
pub fn delete_marked<T>(list: &mut Vec<T>, is_deleted: &[bool]) {
    let mut marks = is_deleted.iter();
    list.retain(|_| marks.next() != Some(&true));
}

/// A copy without the marked entries.
pub fn unmarked(values: &[f64], is_deleted: &[bool]) -> Vec<f64> {
    let mut kept = values.to_vec();
    delete_marked(&mut kept, is_deleted);
    kept
}

/// The power of two nearest to a positive number.
pub fn power_of_two(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits((value * std::f64::consts::SQRT_2).to_bits() & EXPONENT)
}
