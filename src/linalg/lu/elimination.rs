//! Gaussian elimination of a sparse square matrix: singletons, then Markowitz's rule with
//! threshold pivoting, then dense elimination once little sparsity is left. A small nucleus goes to [`bitwise`].

use super::bitwise;
use super::steps::{PivotRule, Steps};
use crate::linalg::vector::larger;
use crate::linalg::{Buckets, Control, Csc, Halt, NONE, memory};

/// Rows or columns with an eligible pivot that one search examines.
const SEARCHED_VECTORS: usize = 4;
/// Room for this much fill is made in a row or column at first.
const SPARE: usize = 4;
/// The rest is treated as dense from this density, if it has at least this size.
const DENSE_FRACTION: f64 = 0.25;
const DENSE_SIZE: usize = 48;
/// A small nucleus with no more entries in a row or column than this, on average, will not get that far.
const FILLS_SLOWLY: usize = 8;

/// A singular matrix gets fewer steps than it has columns.
pub fn eliminate(matrix: &Csc, rule: PivotRule, control: &Control) -> Result<Steps, Halt> {
    let mut steps = Steps { work: 8 * (matrix.entries() + matrix.rows), ..Steps::default() };
    steps.reserve(matrix);
    let (row_open, column_open) = peel_singletons(matrix, rule.smallest, &mut steps);
    let open = |is_open: &[bool]| (0..matrix.rows).filter(|&k| is_open[k]).collect::<Vec<_>>();
    let size = matrix.rows - steps.row.len();
    let left = matrix.entries() - steps.row.len() - steps.lower.entries() - steps.upper.entries();
    if size == 0 {
        return Ok(steps);
    } else if size < DENSE_SIZE || (size <= bitwise::LARGEST && left <= FILLS_SLOWLY * size) {
        let _claim = control.memory.claim(32 * size * size, "the LU factorization")?;
        bitwise::eliminate(matrix, open(&row_open), open(&column_open), rule, &mut steps);
        return Ok(steps);
    }
    let mut nucleus = Nucleus::new(matrix, &row_open, &column_open, rule);
    let (mut pacer, mut may_go_dense, mut claimed) = (control.pacer(), true, 0);
    loop {
        let (size, before) = (matrix.rows - steps.row.len(), steps.work);
        if may_go_dense && size >= DENSE_SIZE && nucleus.entries as f64 >= DENSE_FRACTION * (size * size) as f64 {
            if nucleus.finish_densely(&mut steps, control)? {
                return Ok(steps);
            }
            may_go_dense = false;
        }
        let held = nucleus.entries + steps.lower.entries() + steps.upper.entries();
        if held > claimed {
            claimed = 2 * held;
            control.memory.claim(32 * claimed, "the LU factorization")?;
        }
        let Some((row, column)) = nucleus.search() else { return Ok(steps) };
        steps.make_room(nucleus.columns[column].len().max(nucleus.rows[row].len()))?;
        nucleus.pivot(row, column, &mut steps);
        pacer.spend(steps.work - before)?;
    }
}

/// Singletons change no other entry. Returns which rows and columns are left.
fn peel_singletons(matrix: &Csc, smallest: f64, steps: &mut Steps) -> (Vec<bool>, Vec<bool>) {
    let (size, by_row) = (matrix.rows, matrix.transposed());
    let (mut row_open, mut column_open) = (vec![true; size], vec![true; size]);
    // Most are columns of one entry. The rest of such a row goes into U as it is.
    for j in (0..size).filter(|&j| matrix.length(j) == 1) {
        let (i, pivot) = (matrix.pattern(j)[0] as usize, matrix.values(j)[0]);
        if row_open[i] && pivot.abs() >= smallest {
            (row_open[i], column_open[j]) = (false, false);
            let own = steps.upper.entries() + by_row.pattern(i).iter().filter(|&&k| (k as usize) < j).count();
            steps.upper.push_from(&by_row, by_row.span(i));
            steps.upper.index.swap_remove(own);
            steps.upper.value.swap_remove(own);
            steps.close(i, j, pivot);
        }
    }
    let mut ready = Vec::with_capacity(size);
    for columns_first in [true, false] {
        let (vectors, cross, open, cross_open) = if columns_first {
            (matrix, &by_row, &mut column_open, &mut row_open)
        } else {
            (&by_row, matrix, &mut row_open, &mut column_open)
        };
        let still_open = |k: usize| vectors.pattern(k).iter().filter(|&&other| cross_open[other as usize]).count();
        let mut count: Vec<usize> = (0..size).map(|k| if open[k] { still_open(k) } else { 0 }).collect();
        ready.extend((0..size).filter(|&k| count[k] == 1));
        while let Some(vector) = ready.pop() {
            let Some((other, pivot)) =
                vectors.column(vector).find(|entry| cross_open[entry.0] && entry.1.abs() >= smallest)
            else {
                continue;
            };
            (open[vector], cross_open[other]) = (false, false);
            for (k, value) in cross.column(other).filter(|entry| open[entry.0]) {
                if columns_first {
                    steps.upper.push(k, value)
                } else {
                    steps.lower.push(k, value / pivot)
                }
                count[k] -= 1;
                ready.extend((count[k] == 1).then_some(k));
            }
            if columns_first { steps.close(other, vector, pivot) } else { steps.close(vector, other, pivot) }
        }
    }
    (row_open, column_open)
}

/// The part that is still to be eliminated: values by column, and patterns by row.
struct Nucleus {
    columns: Vec<Vec<(u32, f64)>>,
    rows: Vec<Vec<u32>>,
    largest: Vec<f64>,
    columns_by_count: Buckets,
    rows_by_count: Buckets,
    entries: usize,
    rule: PivotRule,
    /// For each row of the pivot column, its place in that column.
    place: Vec<u32>,
    updated: Vec<bool>,
}

impl Nucleus {
    fn new(matrix: &Csc, row_open: &[bool], column_open: &[bool], rule: PivotRule) -> Self {
        let size = matrix.rows;
        let mut nucleus = Self {
            columns: vec![Vec::new(); size],
            rows: row_open.iter().map(|&is_open| Vec::with_capacity(if is_open { 3 * SPARE } else { 0 })).collect(),
            largest: vec![0.0; size],
            columns_by_count: Buckets::new(size, size),
            rows_by_count: Buckets::new(size, size),
            entries: 0,
            rule,
            place: vec![NONE; size],
            updated: Vec::new(),
        };
        for j in (0..size).filter(|&j| column_open[j]) {
            nucleus.columns[j].reserve(matrix.length(j) + SPARE);
            for (i, value) in matrix.column(j).filter(|entry| row_open[entry.0]) {
                nucleus.columns[j].push((i as u32, value));
                nucleus.rows[i].push(j as u32);
            }
            nucleus.file_column(j);
        }
        (0..size).filter(|&i| row_open[i]).for_each(|i| nucleus.rows_by_count.insert(i, nucleus.rows[i].len()));
        nucleus
    }

    fn file_column(&mut self, j: usize) {
        self.largest[j] = self.columns[j].iter().fold(0.0, |largest, entry| larger(largest, entry.1.abs()));
        self.entries += self.columns[j].len();
        // A column with nothing but noise waits at the back.
        self.columns_by_count.insert(j, if self.largest[j] < self.rule.smallest { 0 } else { self.columns[j].len() });
    }

    /// The eligible entry with the least (r − 1)(c − 1) in the first few of the shortest rows or columns.
    fn search(&self) -> Option<(usize, usize)> {
        let (mut best, mut least, mut searched) = (None, usize::MAX, 0);
        let eligible = |j: usize, value: f64| value.abs() >= self.rule.least(self.largest[j]);
        for count in 1..=self.rows.len() {
            for j in self.columns_by_count.items(count) {
                for &(i, value) in &self.columns[j] {
                    let cost = (count - 1) * (self.rows[i as usize].len() - 1);
                    if cost < least && eligible(j, value) {
                        (best, least) = (Some((i as usize, j)), cost);
                    }
                }
                searched += 1;
                if searched >= SEARCHED_VECTORS || least <= (count - 1) * (count - 1) {
                    return best;
                }
            }
            for i in self.rows_by_count.items(count).take(2 * SEARCHED_VECTORS) {
                for j in self.rows[i].iter().map(|&j| j as usize) {
                    let cost = (count - 1) * (self.columns[j].len() - 1);
                    if cost < least && self.columns[j].iter().any(|entry| entry.0 as usize == i && eligible(j, entry.1))
                    {
                        (best, least) = (Some((i, j)), cost);
                    }
                }
                searched += usize::from(best.is_some());
                if searched >= SEARCHED_VECTORS || least <= count * (count - 1) {
                    return best;
                }
            }
        }
        best
    }

    fn pivot(&mut self, row: usize, column: usize, steps: &mut Steps) {
        let mut multipliers = std::mem::take(&mut self.columns[column]);
        self.entries -= multipliers.len();
        let pivot = take_entry(&mut multipliers, row);
        self.columns_by_count.remove(column);
        self.rows_by_count.remove(row);
        for (place, (i, value)) in (0u32..).zip(&mut multipliers) {
            *value /= pivot;
            self.place[*i as usize] = place;
            forget(&mut self.rows[*i as usize], column);
            steps.lower.push(*i as usize, *value);
        }
        for j in std::mem::take(&mut self.rows[row]).into_iter().map(|j| j as usize).filter(|&j| j != column) {
            self.entries -= self.columns[j].len();
            self.columns_by_count.remove(j);
            let factor = take_entry(&mut self.columns[j], row);
            steps.upper.push(j, factor);
            self.subtract(j, factor, &multipliers);
            self.file_column(j);
            steps.work += 3 * (self.columns[j].len() + multipliers.len()) + 20;
        }
        for i in multipliers.iter().map(|entry| entry.0 as usize) {
            self.place[i] = NONE;
            self.rows_by_count.remove(i);
            self.rows_by_count.insert(i, self.rows[i].len());
        }
        steps.close(row, column, pivot);
    }

    /// Column j ← column j − factor · multipliers.
    fn subtract(&mut self, j: usize, factor: f64, multipliers: &[(u32, f64)]) {
        if multipliers.is_empty() {
            return;
        }
        self.updated.clear();
        self.updated.resize(multipliers.len(), false);
        self.columns[j].retain_mut(|(i, value)| {
            let place = self.place[*i as usize] as usize;
            let Some(multiplier) = multipliers.get(place) else { return true };
            *value -= factor * multiplier.1;
            self.updated[place] = true;
            if value.abs() <= self.rule.negligible {
                forget(&mut self.rows[*i as usize], j);
            }
            value.abs() > self.rule.negligible
        });
        for (&(i, multiplier), _) in multipliers.iter().zip(&self.updated).filter(|pair| !pair.1) {
            self.columns[j].push((i, -factor * multiplier));
            self.rows[i as usize].push(j as u32);
        }
    }

    /// False, with nothing changed, if the rest is singular: the sparse steps deal with that.
    fn finish_densely(&self, steps: &mut Steps, control: &Control) -> Result<bool, Halt> {
        let mut rows: Vec<usize> = (0..self.rows.len()).filter(|&i| !self.rows[i].is_empty()).collect();
        let mut columns: Vec<usize> = (0..self.rows.len()).filter(|&j| !self.columns[j].is_empty()).collect();
        let size = rows.len();
        if size != columns.len() {
            return Ok(false);
        }
        let _claim = control.memory.claim(32 * size * size, "the LU factorization")?;

        columns.sort_by_key(|&j| self.columns[j].len());
        let (mut place, mut dense) =
            (vec![0; self.rows.len()], memory::filled(0.0, size * size, "the LU factorization")?);
        rows.iter().enumerate().for_each(|(k, &i)| place[i] = k);
        for (out, &j) in dense.chunks_exact_mut(size).zip(&columns) {
            self.columns[j].iter().for_each(|&(i, value)| out[place[i as usize]] = value);
        }
        super::dense::factor(&mut dense, &mut rows, control)?;
        if !dense.iter().step_by(size + 1).all(|pivot| pivot.abs() >= self.rule.smallest) {
            return Ok(false);
        }
        steps.make_room(size * size / 2)?;
        for k in 0..size {
            control.check()?;
            for other in k + 1..size {
                let (below, beside) = (dense[k * size + other], dense[other * size + k]);
                if below.abs() > self.rule.negligible {
                    steps.lower.push(rows[other], below);
                }
                if beside.abs() > self.rule.negligible {
                    steps.upper.push(columns[other], beside);
                }
            }
            steps.close(rows[k], columns[k], dense[k * (size + 1)]);
        }
        steps.work += size * size * (10 + size / 60);
        Ok(true)
    }
}

fn take_entry(column: &mut Vec<(u32, f64)>, row: usize) -> f64 {
    column.iter().position(|entry| entry.0 as usize == row).map_or(0.0, |p| column.swap_remove(p).1)
}

fn forget(pattern: &mut Vec<u32>, column: usize) {
    if let Some(p) = pattern.iter().position(|&j| j as usize == column) {
        pattern.swap_remove(p);
    }
}
