//! Row and column factors that bring the entries of A, and of Q, near one.

use crate::linalg::Csc;
use crate::linalg::rounding::DATA_ERROR;
use crate::linalg::vector::{change_each, larger, max_abs, power_of_two};
use crate::model::Problem;

/// Of each kind. More change the count of iterations no further.
const PASSES: usize = 2;
/// No factor goes beyond this or its inverse: tolerances would lose their meaning.
const EXTREME: f64 = 1e7;
/// Entries within this factor of one can do without scaling.
const EVEN: f64 = 32.0;
/// An entry is tiny below this fraction of another.
const TINY: f64 = 1e-7;

/// Powers of two, so that scaling loses no digits.
pub struct Scaling {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
}

impl Scaling {
    pub fn none(problem: &Problem) -> Self {
        Self { rows: vec![1.0; problem.rows()], columns: vec![1.0; problem.columns()] }
    }

    /// Geometric means first, which narrow the spread within each row or column; then Ruiz's passes, which
    /// bring each vector's largest entry to one.
    pub fn of(problem: &Problem) -> Self {
        Self::in_passes(problem, PASSES)
    }

    /// For work that is too short to repay more.
    pub fn rough(problem: &Problem) -> Self {
        let is_even = problem.a.value.iter().all(|value| (1.0 / EVEN..=EVEN).contains(&value.abs()));
        if is_even { Self::none(problem) } else { Self::in_passes(problem, 1) }
    }

    fn in_passes(problem: &Problem, passes: usize) -> Self {
        let mut scaling = Self::none(problem);
        if !problem.is_quadratic() && problem.a.value.iter().all(|value| value.abs() == 1.0) {
            return scaling;
        }
        let swept = without_tiny_entries(&problem.a);
        let entries = swept.as_ref().map_or([&problem.a; 2], |swept| swept.each_ref());
        for pass in 0..2 * passes {
            if pass < passes {
                scaling.geometric_pass(entries)
            } else {
                scaling.ruiz_pass(&problem.a)
            }
            // A cone's columns must share one factor.
            problem.cones.change(&mut scaling.columns, |_, columns, factors| {
                let used = || factors.iter().zip(columns).filter(|pair| problem.a.length(*pair.1 as usize) > 0);
                let mean = used().map(|pair| pair.0.ln()).sum::<f64>() / used().count().max(1) as f64;
                factors.fill(mean.exp());
            });
        }
        scaling
            .rows
            .iter_mut()
            .chain(&mut scaling.columns)
            .for_each(|factor| *factor = power_of_two(factor.clamp(1.0 / EXTREME, EXTREME)));
        scaling
    }

    fn geometric_pass(&mut self, [for_rows, for_columns]: [&Csc; 2]) {
        // An entry far below the largest of its row or column says little about the vector's units.
        let factor = |[minus_least, most]: [f64; 2]| {
            if most > 0.0 { 1.0 / ((-minus_least).max(1e-6 * most) * most).sqrt() } else { 1.0 }
        };
        let both_ways = |value: f64, scale: f64| [-value.abs() * scale, value.abs() * scale];
        let mut spread = vec![[f64::NEG_INFINITY; 2]; for_rows.rows];
        for (j, &scale) in self.columns.iter().enumerate() {
            for_rows.scatter(j, &mut spread, move |peaks, value| {
                change_each(peaks, |k, peak| larger(peak, both_ways(value, scale)[k]))
            });
        }
        self.rows = spread.into_iter().map(factor).collect();
        for (j, scale) in self.columns.iter_mut().enumerate() {
            *scale = factor(for_columns.peaks(j, &self.rows, both_ways));
        }
    }

    fn ruiz_pass(&mut self, a: &Csc) {
        let mut row_largest = vec![0.0; a.rows];
        let shrink = |scale: &mut f64, largest: f64| *scale /= if largest > 0.0 { largest.sqrt() } else { 1.0 };
        for (j, scale) in self.columns.iter_mut().enumerate() {
            let (own, [largest]) = (*scale, a.peaks(j, &self.rows, |value, row| [value.abs() * row]));
            a.scatter(j, &mut row_largest, move |largest, value| *largest = larger(*largest, value.abs() * own));
            shrink(scale, largest * own);
        }
        self.rows.iter_mut().zip(row_largest).for_each(|(scale, largest)| shrink(scale, largest * *scale));
    }
}

/// The entries that have a say in the units of the rows, and of the columns; `None` if all have.
///
/// What rounding has left of a zero, as in computed transfer factors, would pull the units of its rows or columns
/// apart. So a row ignores an entry that is tiny both in its row and in its column. A column ignores only one that is
/// tiny beside most of its own: it may be in odd units itself, but for a one in some budget.
fn without_tiny_entries(a: &Csc) -> Option<[Csc; 2]> {
    let least = TINY * max_abs(&a.value);
    if a.value.iter().all(|value| value.abs() >= least) {
        return None;
    }
    let (in_row, mut sizes) = (a.largest_in_rows(), Vec::new());
    let [mut for_rows, mut for_columns] = [(); 2].map(|()| Csc::with_capacity(a.rows, a.entries()));
    for j in 0..a.columns() {
        sizes.clear();
        sizes.extend(a.values(j).iter().map(|value| value.abs()));
        let (largest, middle) = (max_abs(&sizes), sizes.len().saturating_sub(1) / 2);
        let has_tiny = sizes.iter().any(|&size| size < TINY * largest);
        let median = if has_tiny { *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 } else { 0.0 };
        for_rows.push_column(a.column(j).filter(|&(i, value)| value.abs() >= TINY * largest.min(in_row[i])));
        for_columns.push_column(a.column(j).filter(|entry| entry.1.abs() >= TINY * median));
    }
    Some([for_rows, for_columns])
}

/// About the geometric mean of the entries that are not negligible, as a power of two; or one.
pub fn typical_size(values: &[f64]) -> f64 {
    let negligible = DATA_ERROR * max_abs(values);
    let exponents = values
        .iter()
        .map(|value| value.abs())
        .filter(|&size| size > negligible)
        .map(|size| (size.to_bits() >> 52) as i64 - 1023);
    let (count, sum) = exponents.fold((0, 0), |(count, sum), exponent| (count + 1, sum + exponent));
    (sum as f64 / f64::from(count.max(1))).clamp(-200.0, 200.0).round().exp2()
}
