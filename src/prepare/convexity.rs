//! Whether Q is positive semidefinite, or as nearly so as the rounding of its entries explains.
//!
//! Curvature is measured at a unit diagonal: the least σ for which Q + σ·diag(Q) has a Cholesky
//! factor is minus the lowest eigenvalue there.

use crate::linalg::ldl::{Assembly, DROPPED_PIVOT, Factor, FullFactor, Pivoting, Symbolic};
use crate::linalg::ordering::{self, Graph, Ordering};
use crate::linalg::rounding::SOLVE_ROUNDING;
use crate::linalg::vector::max_abs;
use crate::linalg::{Control, Csc, Halt, memory};
use std::sync::Arc;

/// Up to this σ, a matrix is semidefinite to working precision.
const EXACT: f64 = 1e-12;
/// The search for σ ends when it is known within this factor.
const RESOLUTION: f64 = 1.5;
/// From this σ on, the user is told.
pub const NOTICEABLE: f64 = 1e-7;
/// Any entry may have been printed to this many digits, as C's `%g` does, and scaled since.
const DIGITS: i32 = 6;

pub enum Curvature {
    /// Q + σ·diag(Q) is definite for this σ, which rounding explains. It is zero for most models.
    Convex(f64),
    /// It is not, at this column. With a positive diagonal, about the σ that it would take.
    Concave { column: usize, sigma: Option<f64> },
}

pub fn curvature(q: &Csc, control: &Control) -> Result<Curvature, Halt> {
    let size = q.columns();
    let diagonal: Vec<f64> = (0..size).map(|j| q.diagonal(j)).collect();
    if let Some(column) = (0..size).find(|&j| q.length(j) > 0 && diagonal[j] <= 0.0) {
        return Ok(Curvature::Concave { column, sigma: None });
    }
    let dominant = |j: usize| q.values(j).iter().map(|value| value.abs()).sum::<f64>() <= (2.0 + EXACT) * diagonal[j];
    if (0..size).all(dominant) || is_full_and_definite(q, control)? {
        return Ok(Curvature::Convex(0.0));
    }
    let mut cholesky = ShiftedCholesky::new(q, control)?;
    let mut failing_column = |sigma: f64| cholesky.failing_column(sigma);
    if failing_column(EXACT)?.is_none() {
        return Ok(Curvature::Convex(0.0));
    }
    // By Gershgorin's theorem, errors of these sizes move no eigenvalue by more than their largest row sum.
    let row_sums = |size_of: &dyn Fn(f64) -> f64| {
        let sum =
            |j: usize| q.column(j).map(|(k, value)| size_of(value) / diagonal[j].sqrt() / diagonal[k].sqrt()).sum();
        (0..size).map(sum).fold(0.0, f64::max)
    };
    let explained = row_sums(&rounding_of(&q.value));
    let column = failing_column(explained)?;
    let (mut low, mut high) =
        if column.is_some() { (explained, row_sums(&f64::abs).min(1e100)) } else { (EXACT, explained) };
    while high > RESOLUTION * low {
        let middle = (low * high).sqrt();
        *(if failing_column(middle)?.is_some() { &mut low } else { &mut high }) = middle;
    }
    Ok(column.map_or(Curvature::Convex(high), |column| Curvature::Concave { column, sigma: Some(high) }))
}

/// The quick test for a dense Q. It is false for one that is too sparse, or so large that the work must be able to stop.
fn is_full_and_definite(q: &Csc, control: &Control) -> Result<bool, Halt> {
    const LARGEST: usize = 1000;
    let size = q.columns();
    if 2 * q.entries() < size * size || size > LARGEST {
        return Ok(false);
    }
    let mut factor = FullFactor::new(size, 0, Pivoting::exact(size), control)?;
    for (j, column) in factor.values.chunks_exact_mut(size).enumerate() {
        column[j] = 1.0;
        q.column(j).for_each(|(i, value)| column[i] = value);
        column[j] *= 1.0 + EXACT;
    }
    factor.compute(&[], &[])?;
    Ok(factor.replaced.is_empty())
}

/// Whether Q is clearly definite on the columns that it has entries in.
pub fn is_definite(q: &Csc, control: &Control) -> Result<bool, Halt> {
    Ok(ShiftedCholesky::new(q, control)?.failing_column(-EXACT)?.is_none())
}

/// Fᵀ with FᵀF = Q + σ·diag(Q), for a σ that [`curvature`] gave. It has a column for each pivot that is not zero.
pub fn square_root(q: &Csc, sigma: f64, control: &Control) -> Result<Csc, Halt> {
    let mut root = Csc::with_capacity(q.rows, q.entries());
    if q.is_diagonal() {
        q.triplets().for_each(|(_, j, value)| root.push_column([(j, value.sqrt())]));
        return Ok(root);
    }
    let mut cholesky = ShiftedCholesky::new(q, control)?;
    cholesky.factor.pivoting.tolerance = SOLVE_ROUNDING;
    cholesky.failing_column(sigma)?;
    let Factor { symbolic, d, .. } = &cholesky.factor;
    memory::probe(24 * symbolic.entries, "the factor of a quadratic constraint")?;
    for (k, below) in cholesky.factor.columns().filter(|&(k, _)| q.length(symbolic.order[k] as usize) > 0) {
        if d[k] != DROPPED_PIVOT {
            let entries = [(k, 1.0)].into_iter().chain(below.filter(|entry| entry.1 != 0.0));
            root.push_column(entries.map(|(row, value)| (symbolic.order[row] as usize, value * d[k].sqrt())));
        }
    }
    Ok(root)
}

struct ShiftedCholesky<'a> {
    q: &'a Csc,
    matrix: Assembly,
    factor: Factor,
    control: &'a Control,
    _claim: memory::Claim,
}

impl<'a> ShiftedCholesky<'a> {
    fn new(q: &'a Csc, control: &'a Control) -> Result<Self, Halt> {
        let claim = control.memory.claim(4 * q.bytes(), "the test of convexity")?;
        let graph = Graph::of_symmetric(q, control)?;
        let symbolic = Arc::new(Symbolic::new(&graph, &ordering::first(&graph, Ordering::Auto, control)?, control)?);
        let matrix = Assembly::new(q, &Csc::zero(0, q.rows), &symbolic.order, &symbolic.step);
        Ok(Self { q, matrix, factor: Factor::new(symbolic, Pivoting::exact(q.rows), control)?, control, _claim: claim })
    }

    /// The column at which the factor of Q + σ·diag(Q) fails.
    fn failing_column(&mut self, sigma: f64) -> Result<Option<usize>, Halt> {
        let Self { q, matrix, factor, control, .. } = self;
        let shift = |&j: &u32| if q.length(j as usize) > 0 { sigma * q.diagonal(j as usize) } else { 1.0 };
        matrix.diagonal = factor.symbolic.order.iter().map(shift).collect();
        factor.compute(matrix, control)?;
        Ok(factor.replaced.first().map(|&column| factor.symbolic.order[column as usize] as usize))
    }
}

/// How far printing can have moved each of these numbers.
fn rounding_of(values: &[f64]) -> impl Fn(f64) -> f64 + use<> {
    let last_place = |value: &f64| {
        let text = format!("{value:e}");
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        exponent.parse().unwrap_or(0) + 1 - mantissa.bytes().filter(u8::is_ascii_digit).count() as i32
    };
    // They may also have been cut at a fixed decimal place, if that is a fine one.
    let place = values.iter().map(last_place).min().unwrap_or(0);
    let is_fine = place <= -DIGITS && 10f64.powi(place) <= 1e-4 * max_abs(values);
    let fixed = if is_fine { 0.5 * 10f64.powi(place) } else { 0.0 };
    move |value: f64| (value.abs() * 5.0 * 10f64.powi(-DIGITS)).max(fixed)
}
