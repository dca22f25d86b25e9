//! Picks independent columns by a rectangular LU that takes one column at a time.

use crate::linalg::rounding::SOLVE_ROUNDING;
use crate::linalg::{Control, Csc, Halt, Scattered};

/// A column that keeps less than this fraction of its size is passed over as dependent. That is far
/// above rounding, so the basis is well conditioned too.
const INDEPENDENT: f64 = 1e-4;
/// Among entries within this fraction of the largest, the pivot is the one in the sparsest row.
const THRESHOLD: f64 = 0.1;
/// The limits on L and on the work, in multiples of the entries of A.
const MOST_FILL: usize = 8;
const MOST_WORK: usize = 2000;

/// Takes the `candidates` of [A I] in order, and skips those that depend on earlier ones. Returns a
/// column for each row. On too much fill it stops, and the rows left get their unit columns.
pub fn independent_columns(a: &Csc, by_row: &Csc, candidates: &[u32], control: &Control) -> Result<Vec<u32>, Halt> {
    let (m, n) = (a.rows, a.columns());
    let _claim = control.memory.claim(24 * MOST_FILL * (a.entries() + m), "the choice of a basis")?;
    let mut chosen: Vec<u32> = (n as u32..(n + m) as u32).collect();
    // The vector in hand is indexed by step for the rows that have pivoted, and m + i for the others.
    let mut slot: Vec<u32> = (m as u32..2 * m as u32).collect();
    let (mut lower, mut column) = (Csc::with_capacity(m, a.entries()), Scattered::new(2 * m));
    let (mut remainder, mut work, mut pacer) = (Vec::new(), 0, control.pacer());
    for j in candidates.iter().map(|&j| j as usize) {
        if lower.columns() == m
            || lower.entries() > MOST_FILL * (a.entries() + m)
            || work > MOST_WORK * (a.entries() + m)
        {
            break;
        }
        super::entries(a, j).for_each(|(i, value)| column.set(slot[i] as usize, value));
        let (size, before, mut from) =
            (super::entries(a, j).fold(0.0, |size: f64, entry| size.max(entry.1.abs())), work, 0);
        while let Some(step) = column.next_from(from).filter(|&step| step < m) {
            let value = column.values()[step];
            if value.abs() > SOLVE_ROUNDING * size {
                lower.column(step).for_each(|(i, multiplier)| column.add(slot[i] as usize, -multiplier * value));
                work += lower.length(step);
            }
            from = step + 1;
        }
        remainder.clear();
        column.drain(|k, value| {
            remainder.extend((k >= m && value.abs() > SOLVE_ROUNDING * size).then(|| (k - m, value)))
        });
        pacer.spend(work - before + m / 16)?;

        let largest = remainder.iter().fold(0.0, |largest: f64, entry| largest.max(entry.1.abs()));
        let eligible = remainder.iter().filter(|entry| entry.1.abs() >= (THRESHOLD * largest).max(INDEPENDENT * size));
        if let Some(&(row, pivot)) = eligible.min_by_key(|entry| by_row.length(entry.0)) {
            (chosen[row], slot[row]) = (j as u32, lower.columns() as u32);
            lower.push_column(remainder.iter().filter(|entry| entry.0 != row).map(|&(i, value)| (i, value / pivot)));
        }
    }
    Ok(chosen)
}
