//! The checks that every number and size passes on its way in.

use super::{Error, Result};
use crate::linalg::rounding::ASYMMETRY;
use crate::linalg::vector::larger;
use crate::linalg::{Csc, memory};
use sprs::{CsMatViewI, SpIndex};

/// A bound of this magnitude or more is infinite.
pub const INFINITE_FROM: f64 = 1e20;
/// The most rows, and the most columns. With slacks, every index still fits in 31 bits.
pub const MOST_ROWS_OR_COLUMNS: usize = 500_000_000;
/// The most entries of a matrix.
pub const MOST_ENTRIES: usize = 2_000_000_000;

fn is_coefficient(value: f64) -> bool {
    value.abs() < INFINITE_FROM
}

/// A coefficient: finite, and with one kind of zero. `place` names it in the error.
pub fn coefficient(value: f64, place: impl FnOnce() -> String) -> Result<f64> {
    if is_coefficient(value) {
        return Ok(value + 0.0);
    }
    Err(Error::Argument(format!("{} is {value:e}; it must be a number below 1e20 in magnitude", place())))
}

pub fn widen(bound: f64) -> f64 {
    if bound.abs() >= INFINITE_FROM { bound * f64::INFINITY } else { bound + 0.0 }
}

/// A pair of bounds. They may cross: that makes a model infeasible, not malformed.
pub fn bounds(lower: f64, upper: f64, place: impl FnOnce() -> String) -> Result<(f64, f64)> {
    let fault = match (widen(lower), widen(upper)) {
        (lower, upper) if lower.is_nan() || upper.is_nan() => "a bound that is NaN",
        (f64::INFINITY, _) => "a lower bound of +infinity",
        (_, f64::NEG_INFINITY) => "an upper bound of -infinity",
        pair => return Ok(pair),
    };
    Err(Error::Argument(format!("{} has {fault}", place())))
}

pub fn length(what: &str, given: usize, expected: usize) -> Result<()> {
    if given == expected {
        return Ok(());
    }
    Err(Error::Argument(format!("{what} has length {given}, but {expected} is needed")))
}

/// A vector of the given length without NaN or infinity. Its entries count from `base`.
pub fn finite_vector(what: &str, values: &[f64], expected: usize, base: usize) -> Result<()> {
    length(what, values.len(), expected)?;
    match values.iter().position(|value| !value.is_finite()) {
        Some(k) => Err(Error::Argument(format!("entry {} of {what} is {}", k + base, values[k]))),
        None => Ok(()),
    }
}

/// About the memory that a model of this size takes. Refuses sizes past the stated limits.
pub fn bytes(rows: usize, columns: usize, entries: usize) -> Result<usize> {
    for (count, what, most) in [
        (rows, "rows", MOST_ROWS_OR_COLUMNS),
        (columns, "columns", MOST_ROWS_OR_COLUMNS),
        (entries, "entries", MOST_ENTRIES),
    ] {
        if count > most {
            return Err(Error::Argument(format!("{count} {what} are past the limit of {most}")));
        }
    }
    Ok(64 * (rows + columns) + 40 * entries)
}

/// Refuses sizes past the stated limits, or past the memory that the system will give.
pub fn size(rows: usize, columns: usize, entries: usize) -> Result<()> {
    memory::probe(bytes(rows, columns, entries)?, "the model").map_err(Error::from_halt)
}

pub fn entry(row: usize, column: usize, value: f64, base: usize) -> Result<f64> {
    coefficient(value, || format!("the entry in row {} and column {}", row + base, column + base))
}

/// (row, column, value)
pub type Triplets = Vec<(u32, u32, f64)>;

/// A matrix from triplets within its shape: sorted and summed.
pub fn matrix(rows: usize, columns: usize, triplets: &[(u32, u32, f64)], base: usize) -> Result<Csc> {
    size(rows, columns, triplets.len())?;
    let matrix = Csc::from_triplets(rows, columns, triplets);
    if let Some((i, j, value)) = matrix.triplets().find(|entry| !is_coefficient(entry.2)) {
        entry(i, j, value, base)?;
    }
    Ok(matrix)
}

/// The same as triplets by column and without zeros, in a time that does not depend on the shape.
pub fn sorted(mut triplets: Triplets, base: usize) -> Result<Triplets> {
    triplets.sort_by_key(|&(i, j, _)| u64::from(j) << 32 | u64::from(i));
    triplets.dedup_by(|next, kept| {
        let is_same = (next.0, next.1) == (kept.0, kept.1);
        kept.2 += if is_same { next.2 } else { 0.0 };
        is_same
    });
    if let Some(&(i, j, value)) = triplets.iter().find(|entry| !is_coefficient(entry.2)) {
        entry(i as usize, j as usize, value, base)?;
    }
    triplets.retain(|triplet| triplet.2 != 0.0);
    Ok(triplets)
}

pub fn triplets<I: SpIndex, P: SpIndex>(view: CsMatViewI<'_, f64, I, P>) -> Result<Triplets> {
    bytes(view.rows(), view.cols(), 0).and_then(|_| size(0, 0, view.nnz()))?;
    Ok(view.iter().map(|(&value, (i, j))| (i.index() as u32, j.index() as u32, value)).collect())
}

pub fn from_sprs<I: SpIndex, P: SpIndex>(view: CsMatViewI<'_, f64, I, P>) -> Result<Csc> {
    matrix(view.rows(), view.cols(), &triplets(view)?, 0)
}

/// Both triangles of a symmetric matrix that was given by either one, or whole.
pub fn symmetric(given: &Csc, describe: impl Fn(usize) -> String) -> Result<Csc> {
    let is_whole = given.triplets().any(|(i, j, _)| i > j) && given.triplets().any(|(i, j, _)| i < j);
    if is_whole { symmetric_part(given, describe) } else { Ok(mirrored(given)) }
}

/// Each entry off the diagonal stands for its mirror image too.
pub fn mirrored(given: &Csc) -> Csc {
    given.combined(
        &given.transposed(),
        |i, j, value, mirror| {
            if i == j { value } else { Some(value.unwrap_or(0.0) + mirror.unwrap_or(0.0)) }
        },
    )
}

/// (Q + Qᵀ)/2, which has the same xᵀQx. Halves that differ by more than rounding are a mistake in the input.
pub fn symmetric_part(given: &Csc, describe: impl Fn(usize) -> String) -> Result<Csc> {
    let transposed = given.transposed();
    if transposed == *given && !given.value.contains(&0.0) {
        return Ok(transposed);
    }
    let roots: Vec<f64> = (0..given.rows).map(|j| given.diagonal(j).abs().sqrt()).collect();
    let mut fault = None;
    let mean = given.combined(&transposed, |i, j, value, mirror| {
        let (value, mirror) = (value.unwrap_or(0.0), mirror.unwrap_or(0.0));
        if value != 0.0 && (value - mirror).abs() > ASYMMETRY * larger(value.abs(), roots[i] * roots[j]) {
            fault.get_or_insert((i, j, value, mirror));
        }
        Some(value.midpoint(mirror)).filter(|&mean| mean != 0.0)
    });
    fault.map_or(Ok(mean), |(i, j, value, mirror)| {
        let (i, j) = (describe(i), describe(j));
        Err(Error::Argument(format!("the matrix is not symmetric: ({i}, {j}) is {value} and ({j}, {i}) is {mirror}")))
    })
}

/// An index from zero among `count` things, which the caller numbers from `base`.
pub fn index(kind: &str, index: usize, count: usize, base: usize) -> Result<()> {
    if index < count {
        return Ok(());
    }
    let given = index.wrapping_add(base) as isize;
    Err(Error::Argument(format!("{kind} {given} is out of range: there are {count}, numbered from {base}")))
}
