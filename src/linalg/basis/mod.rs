//! A basis B of [A I] with its LU factors, for the splitting preconditioner and for the simplex method.
//!
//! Columns 0..n are those of A; column n + i is the unit column of row i.

mod refined;
mod select;
mod volume;

pub use super::lu::Density;
use super::lu::{Lu, PivotRule};
use super::{CompensatedSum, Control, Csc, Halt, NONE, Scattered};
use crate::linalg::rounding::SOLVE_ROUNDING;

/// The smallest pivot of an exchange, against the largest entry beside it.
pub const STABLE_PIVOT: f64 = 1e-7;
/// A pivot below this fraction is taken only from fresh factors, as it may be the updates' error.
const SUSPECT_PIVOT: f64 = 1e-4;

#[derive(Default)]
pub struct Basis {
    /// The column at each place, and the place of each column.
    pub columns: Vec<u32>,
    place: Vec<u32>,
    pub lu: Lu,
    /// Whether the columns and rows keep their [tiniest](refined) entries, which may then be pivots. Each swap factors
    /// afresh.
    pub refines_solves: bool,
    /// B⁻¹Aⱼ from [`Basis::load_column`].
    pub column: Scattered,
    /// A row of B⁻¹ and of B⁻¹[A I] outside the basis, from [`Basis::load_row`].
    pub multipliers: Scattered,
    pub row: Vec<(u32, f64)>,
    sums: Scattered,
    pub exchanges: usize,
    /// How often a factorization had to replace dependent columns.
    pub repairs: usize,
    pub peak_entries: usize,
    /// A rough count of the operations done with the factors, for whoever wants to take it; and of those in rows.
    pub work: usize,
    pub pricing_work: usize,
    /// How full the recent columns, and rows, have been.
    densities: [Density; 2],
}

/// The entries of column j of [A I].
pub fn entries(a: &Csc, j: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
    let unit = j.checked_sub(a.columns());
    let span = if unit.is_some() { 0..0 } else { a.span(j) };
    span.map(|p| (a.index[p] as usize, a.value[p])).chain(unit.map(|i| (i, 1.0)))
}

/// Its product with y.
#[inline(always)]
pub fn compensated_dot(a: &Csc, j: usize, y: &[f64]) -> CompensatedSum {
    let mut sum = CompensatedSum::default();
    match j.checked_sub(a.columns()) {
        Some(i) => sum.add(1.0, y[i]),
        None => sum = a.compensated_dot(j, y),
    }
    sum
}

impl Basis {
    /// A [heavy](Basis::heavy) basis that has no column of zero weight unless the rows are dependent.
    pub fn heaviest(a: &Csc, by_row: &Csc, weights: &[f64], control: &Control) -> Result<Self, Halt> {
        let mut basis = Self::heavy(a, by_row, weights, control)?;
        basis.drive_out_weightless(a, by_row, weights, control).map(|()| basis)
    }

    /// A basis that prefers the columns of largest weight times norm. Unit columns fill what those leave.
    pub fn heavy(a: &Csc, by_row: &Csc, weights: &[f64], control: &Control) -> Result<Self, Halt> {
        let all = a.rows + a.columns();
        let _claim = control.memory.claim(2 * a.bytes() + 60 * all, "the choice of a basis")?;
        // Only the rough size counts, and then the shorter column goes first. That keeps the fill
        // down, and swaps repair the rest more cheaply than fill would cost.
        let rank = |&j: &u32| {
            let (length, squares) =
                entries(a, j as usize).fold((0, 0.0), |(length, sum), entry| (length + 1, sum + entry.1 * entry.1));
            (std::cmp::Reverse((weights[j as usize] * squares.sqrt()).to_bits() >> 56), length)
        };
        let mut candidates: Vec<u32> = (0..all as u32).filter(|&j| weights[j as usize] > 0.0).collect();
        candidates.sort_by_cached_key(rank);
        Self::new(a, select::independent_columns(a, by_row, &candidates, control)?, false, control)
    }

    /// The basis of these columns, one for each row. Unit columns replace any that are dependent.
    pub fn new(a: &Csc, columns: Vec<u32>, refines_solves: bool, control: &Control) -> Result<Self, Halt> {
        let (m, all) = (a.rows, a.rows + a.columns());
        let mut basis = Self {
            columns,
            refines_solves,
            place: vec![NONE; all],
            column: Scattered::new(m),
            multipliers: Scattered::new(m),
            sums: Scattered::new(a.columns()),
            ..Self::default()
        };
        basis.refactor(a, control).map(|()| basis)
    }

    #[inline]
    pub fn contains(&self, j: usize) -> bool {
        self.place[j] != NONE
    }

    pub fn refactor(&mut self, a: &Csc, control: &Control) -> Result<(), Halt> {
        let mut matrix =
            Csc::with_capacity(a.rows, self.columns.iter().map(|&j| entries(a, j as usize).size_hint().0).sum());
        matrix.start.reserve(a.rows);
        for j in self.columns.iter().map(|&j| j as usize) {
            match j.checked_sub(a.columns()) {
                Some(i) => matrix.push(i, 1.0),
                None => matrix.push_from(a, a.span(j)),
            }
            matrix.end_column();
        }
        let rule = match self.repairs {
            _ if self.refines_solves => PivotRule::TRUSTING,
            0 => PivotRule::SPARSE,
            _ => PivotRule::STABLE,
        };
        let (lu, stand_ins) = Lu::new(&matrix, rule, control)?;
        self.work += lu.factor_work;
        self.lu = lu;
        self.repairs += usize::from(!stand_ins.is_empty());
        self.columns.iter().for_each(|&j| self.place[j as usize] = NONE);
        stand_ins.into_iter().for_each(|(place, row)| self.columns[place] = (a.columns() + row) as u32);
        (0u32..).zip(&self.columns).for_each(|(place, &j)| self.place[j as usize] = place);
        self.peak_entries = self.peak_entries.max(self.lu.entries());
        Ok(())
    }

    pub fn load_column(&mut self, a: &Csc, j: usize) {
        if self.refines_solves {
            let column = self.refined_column(a, j);
            return refined::load(&column, &mut self.column);
        }
        self.column.clear();
        entries(a, j).for_each(|(i, value)| self.column.set(i, value));
        self.work += self.lu.solve_scattered(&mut self.column, true, &mut self.densities[0]);
    }

    pub fn load_row(&mut self, a: &Csc, by_row: &Csc, place: usize) {
        self.load_multipliers(a, place);
        self.price(a, by_row);
    }

    pub fn load_multipliers(&mut self, a: &Csc, place: usize) {
        if self.refines_solves {
            let multipliers = self.refined_multipliers(a, place);
            return refined::load(&multipliers, &mut self.multipliers);
        }
        self.work += 2 * self.lu.inverse_row(place, &mut self.multipliers, &mut self.densities[1]);
    }

    /// Makes the row from its multipliers: by the rows of A that they meet, or if those are many by its columns.
    pub fn price(&mut self, a: &Csc, by_row: &Csc) {
        if self.refines_solves {
            return self.price_exactly(a);
        }
        let Self { multipliers, row, sums, place, .. } = self;
        let (n, mut met) = (a.columns(), 0);
        let is_wanted = |j: usize, value: f64| (value.abs() > SOLVE_ROUNDING) & (place[j] == NONE);
        let meets_most = multipliers.entries().any(|(i, _)| {
            met += by_row.length(i);
            3 * met > a.entries() + n
        });
        self.pricing_work += 3 * met + 4 * row.len();
        if meets_most {
            // Each entry is written, and kept only if it is wanted: a branch here could not be predicted.
            row.resize(place.len() + 1, (0, 0.0));
            let mut count = 0;
            let mut offer = |j: usize, value: f64| {
                row[count] = (j as u32, value);
                count += usize::from(is_wanted(j, value));
            };
            for j in (0..n).filter(|&j| place[j] == NONE) {
                offer(j, a.dot_column(j, multipliers.values()));
            }
            multipliers.values().iter().enumerate().for_each(|(i, &multiplier)| offer(n + i, multiplier));
            return row.truncate(count);
        }
        row.clear();
        for (i, multiplier) in multipliers.entries() {
            by_row.column(i).for_each(|(j, value)| sums.add(j, multiplier * value));
            row.extend(is_wanted(n + i, multiplier).then_some(((n + i) as u32, multiplier)));
        }
        sums.drain(|j, value| row.extend(is_wanted(j, value).then_some((j as u32, value))));
    }

    /// The entries of the row, by column.
    #[inline(always)]
    pub fn row_entries(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        self.row.iter().map(|&(j, value)| (j as usize, value))
    }

    /// Puts column j, which [`Basis::load_column`] has just loaded, at `place`. Declines, and
    /// refactors, if the pivot is suspect; the caller may then load again and retry.
    pub fn exchange(&mut self, a: &Csc, place: usize, j: usize, control: &Control) -> Result<bool, Halt> {
        let pivot = self.column.values()[place].abs();
        if !self.lu.is_fresh() && pivot < SUSPECT_PIVOT * self.column.largest().max(1.0) {
            let estimate = self.column.values()[place];
            let repairs = self.repairs;
            self.refactor(a, control)?;
            self.load_column(a, j);
            if self.repairs > repairs || (self.column.values()[place] - estimate).abs() > 1e-3 * pivot {
                return Ok(false);
            }
        }
        if pivot == 0.0 {
            return Ok(false);
        }
        self.swap(a, place, j, control).map(|()| true)
    }

    /// Like [`Basis::exchange`], for a caller that has checked the pivot.
    pub fn swap(&mut self, a: &Csc, place: usize, j: usize, control: &Control) -> Result<(), Halt> {
        if !self.refines_solves {
            self.lu.replace(place, self.column.values()[place]);
        }
        self.place[self.columns[place] as usize] = NONE;
        (self.columns[place], self.place[j]) = (j as u32, place as u32);
        self.exchanges += 1;
        self.peak_entries = self.peak_entries.max(self.lu.entries());
        if self.refines_solves || self.lu.is_worn(0) { self.refactor(a, control) } else { Ok(()) }
    }
}
