//! The answer to a small LP in exact rational arithmetic, by the textbook's simplex method.

use cerne::{Model, Sense, Status};
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

type Row = Vec<BigRational>;

pub fn rational(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

/// Each basic variable is its row's last entry plus a combination of the nonbasic ones, all of
/// which are at least zero. The last two rows are the objective, and that of phase one.
struct Dictionary {
    rows: Vec<Row>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
}

impl Dictionary {
    fn pivot(&mut self, i: usize, j: usize) {
        let inverse = self.rows[i][j].recip();
        let mut solved: Row = self.rows[i].iter().map(|entry| -entry * &inverse).collect();
        solved[j] = inverse;
        for row in &mut self.rows {
            let multiple = std::mem::take(&mut row[j]);
            for (entry, term) in row.iter_mut().zip(&solved).filter(|pair| !multiple.is_zero() && !pair.1.is_zero()) {
                *entry += &multiple * term;
            }
        }
        self.rows[i] = solved;
        std::mem::swap(&mut self.basic[i], &mut self.nonbasic[j]);
    }

    /// Minimizes a row by Bland's rule, and keeps the variable `barred` out. `None` if it is unbounded.
    fn minimize(&mut self, objective: usize, barred: Option<usize>) -> Option<BigRational> {
        let last = self.nonbasic.len();
        loop {
            let improves = |&j: &usize| self.rows[objective][j].is_negative() && Some(self.nonbasic[j]) != barred;
            let Some(j) = (0..last).filter(improves).min_by_key(|&j| self.nonbasic[j]) else {
                return Some(self.rows[objective][last].clone());
            };
            let blocking = (0..self.basic.len()).filter(|&i| self.rows[i][j].is_negative());
            let i = blocking.min_by_key(|&i| (-&self.rows[i][last] / &self.rows[i][j], self.basic[i]))?;
            self.pivot(i, j);
        }
    }
}

/// The status, and for an optimum the objective.
pub fn solve(model: &Model) -> (Status, f64) {
    // Variable 0 eases every constraint in phase one. The others measure x from a bound, or split it.
    let ((lower, upper), a) = (model.column_bounds(), model.matrix());
    let origin = |j: usize| [lower[j], upper[j], 0.0].into_iter().find(|bound| bound.is_finite()).unwrap();
    let moves = |j: usize| {
        [(j, 1.0), (j, -1.0)].into_iter().filter(move |way| origin(j) != if way.1 > 0.0 { upper[j] } else { lower[j] })
    };
    let variables: Vec<(usize, f64)> = (0..model.columns()).flat_map(moves).collect();
    let linear = |first: i32, entry: &dyn Fn(usize) -> f64, constant: f64| -> Row {
        let at_origin =
            (0..model.columns()).fold(rational(constant), |sum, j| sum + rational(entry(j)) * rational(origin(j)));
        let slopes = variables.iter().map(|&(j, sign)| rational(sign * entry(j)));
        [rational(first.into())].into_iter().chain(slopes).chain([at_origin]).collect()
    };

    let mut rows: Vec<Row> = Vec::new();
    for j in (0..model.columns()).filter(|&j| (upper[j] - lower[j]).is_finite() && lower[j] < upper[j]) {
        rows.push(linear(1, &|k| -f64::from(k == j), upper[j]));
    }
    for (i, (&low, &high)) in model.row_bounds().0.iter().zip(model.row_bounds().1).enumerate() {
        for (sign, bound) in [(1.0, low), (-1.0, high)].into_iter().filter(|side| side.1.is_finite()) {
            rows.push(linear(1, &|j| sign * a.get(i, j).unwrap_or(&0.0), -sign * bound));
        }
    }
    let (m, n, sign) = (rows.len(), variables.len() + 1, if model.sense() == Sense::Minimize { 1.0 } else { -1.0 });
    rows.extend([linear(0, &|j| sign * model.costs()[j], sign * model.constant()), linear(1, &|_| 0.0, 0.0)]);
    let mut dictionary = Dictionary { rows, basic: (n..n + m).collect(), nonbasic: (0..n).collect() };

    if let Some(i) =
        (0..m).min_by_key(|&i| dictionary.rows[i][n].clone()).filter(|&i| dictionary.rows[i][n].is_negative())
    {
        dictionary.pivot(i, 0);
        if dictionary.minimize(m + 1, None).unwrap().is_positive() {
            return (Status::Infeasible, 0.0);
        }
        // Bland's rule lets variable 0 leave as soon as it reaches zero.
        assert!(dictionary.nonbasic.contains(&0) && dictionary.rows[m + 1].iter().any(One::is_one));
    }
    match dictionary.minimize(m, Some(0)) {
        Some(least) => (Status::Optimal, sign * least.to_f64().unwrap()),
        None => (Status::Unbounded, 0.0),
    }
}

/// The least ‖x‖² with Ax = b, which is bᵀ(AAᵀ)⁻¹b. The rows must be independent.
pub fn least_squared_norm(a: &[Vec<f64>], b: &[f64]) -> f64 {
    let product = |u: &[f64], v: &[f64]| u.iter().zip(v).map(|(&u, &v)| rational(u) * rational(v)).sum();
    let mut rows: Vec<Row> =
        a.iter().zip(b).map(|(u, &b)| a.iter().map(|v| product(u, v)).chain([rational(b)]).collect()).collect();
    let mut total = BigRational::zero();
    for k in 0..b.len() {
        let pivot = rows[k].clone();
        total += &pivot[b.len()] * &pivot[b.len()] / &pivot[k];
        for row in &mut rows[k + 1..] {
            let multiple = &row[k] / &pivot[k];
            row.iter_mut().zip(&pivot).skip(k).for_each(|(entry, pivot)| *entry -= &multiple * pivot);
        }
    }
    total.to_f64().unwrap()
}
