//! A basis B of [A I] with its LU factors, for the splitting preconditioner and for crossover.
//!
//! Columns 0..n are those of A; column n + i is the unit column of row i.

mod select;
mod volume;

use super::lu::Lu;
use super::{Control, Csc, Halt, NONE, Scattered};

/// The smallest pivot of an exchange, against the largest entry beside it.
pub const STABLE_PIVOT: f64 = 1e-7;
/// A pivot below this share is taken only from fresh factors, as it may be the updates' error.
const DOUBTFUL_PIVOT: f64 = 1e-4;
/// Markowitz thresholds: the first keeps the factors sparse, the second follows any trouble.
const THRESHOLDS: [f64; 2] = [0.1, 0.6];

pub struct Basis {
    /// The column at each place, and the place of each column.
    pub columns: Vec<u32>,
    place: Vec<u32>,
    pub lu: Lu,
    /// B⁻¹Aⱼ from [`Basis::load_column`].
    pub column: Scattered,
    /// A row of B⁻¹ and of B⁻¹[A I] outside the basis, from [`Basis::load_row`].
    pub multipliers: Scattered,
    pub row: Scattered,
    pub exchanges: usize,
    /// How often a factorization had to replace dependent columns.
    pub repairs: usize,
    pub peak_entries: usize,
    /// A rough count of the operations done, for whoever wants to take it.
    pub work: usize,
    /// How full the recent columns, and rows, have been.
    densities: [f64; 2],
}

/// The entries of column j of [A I].
pub fn entries(a: &Csc, j: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
    let unit = j.checked_sub(a.columns());
    let span = if unit.is_some() { 0..0 } else { a.span(j) };
    span.map(|p| (a.index[p] as usize, a.value[p])).chain(unit.map(|i| (i, 1.0)))
}

impl Basis {
    /// A basis that prefers the columns of largest weight times norm, and has none of zero weight
    /// unless the rows are dependent.
    pub fn heaviest(a: &Csc, by_row: &Csc, weights: &[f64], control: &Control) -> Result<Self, Halt> {
        let (m, all) = (a.rows, a.rows + a.columns());
        let _claim = control.memory.claim(2 * a.bytes() + 60 * all, "the choice of a basis")?;
        // Only the rough size counts, and then the shorter column goes first. That keeps the fill
        // down, and swaps mend the rest more cheaply than fill would cost.
        let rank = |&j: &u32| {
            let (length, squares) =
                entries(a, j as usize).fold((0, 0.0), |(length, sum), entry| (length + 1, sum + entry.1 * entry.1));
            (std::cmp::Reverse((weights[j as usize] * squares.sqrt()).to_bits() >> 56), length)
        };
        let mut candidates: Vec<u32> = (0..all as u32).filter(|&j| weights[j as usize] > 0.0).collect();
        candidates.sort_by_cached_key(rank);
        let mut basis = Self {
            columns: select::independent_columns(a, by_row, &candidates, control)?,
            place: vec![NONE; all],
            lu: Lu::new(&Csc::default(), 1.0, control)?.0,
            column: Scattered::new(m),
            multipliers: Scattered::new(m),
            row: Scattered::new(all),
            exchanges: 0,
            repairs: 0,
            peak_entries: 0,
            work: 0,
            densities: [0.0; 2],
        };
        basis.refactor(a, control)?;
        basis.drive_out_weightless(a, by_row, weights, control)?;
        Ok(basis)
    }

    #[inline]
    pub fn contains(&self, j: usize) -> bool {
        self.place[j] != NONE
    }

    pub fn refactor(&mut self, a: &Csc, control: &Control) -> Result<(), Halt> {
        let mut matrix = Csc::zero(a.rows, 0);
        self.columns.iter().for_each(|&j| matrix.push_column(entries(a, j as usize)));
        let (lu, stand_ins) = Lu::new(&matrix, THRESHOLDS[self.repairs.min(1)], control)?;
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
        self.column.clear();
        entries(a, j).for_each(|(i, value)| self.column.set(i, value));
        self.work += self.lu.solve_scattered(&mut self.column, false, &mut self.densities[0]);
    }

    pub fn load_row(&mut self, by_row: &Csc, place: usize) {
        self.multipliers.clear();
        self.multipliers.set(place, 1.0);
        self.work += 2 * self.lu.solve_scattered(&mut self.multipliers, true, &mut self.densities[1]);
        self.row.clear();
        for (i, multiplier) in self.multipliers.entries() {
            for (j, value) in by_row.column(i).chain([(by_row.rows + i, 1.0)]) {
                if self.place[j] == NONE {
                    self.row.add(j, multiplier * value);
                }
            }
        }
    }

    /// Puts column j, which [`Basis::load_column`] has just loaded, at `place`. Declines, and
    /// refactors, if the pivot is doubtful; the caller may then load again and retry.
    pub fn exchange(&mut self, a: &Csc, place: usize, j: usize, control: &Control) -> Result<bool, Halt> {
        let pivot = self.column.values()[place].abs();
        if !self.lu.is_fresh() && pivot < DOUBTFUL_PIVOT * self.column.largest().max(1.0) {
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
        self.lu.replace(place, &self.column);
        self.place[self.columns[place] as usize] = NONE;
        (self.columns[place], self.place[j]) = (j as u32, place as u32);
        self.exchanges += 1;
        self.peak_entries = self.peak_entries.max(self.lu.entries());
        if self.lu.is_worn(0) {
            self.refactor(a, control)?;
        }
        Ok(true)
    }
}
