//! The complete factor of a symmetric matrix: Cholesky's where that serves, and else one with pivoting.

use crate::linalg::ldl::{Assembly, BlockSolve, Factor, IndefiniteFactor, Inertia, LowRank, Pivoting, Symbolic};
use crate::linalg::ordering::{self, Graph, Ordering};
use crate::linalg::rounding::SUM_ROUNDING;
use crate::linalg::vector::{max_abs, scale, set_each};
use crate::linalg::{Control, Csc, Halt, NONE, Random, cost};
use crate::model::Options;
use crate::model::options::{LinearSolver, TinyPivots};
use crate::newton::{self, Report};
use std::sync::{Arc, OnceLock};

/// A Cholesky factor whose pivots all keep this fraction of their diagonal entries solves any system.
const HEALTHY_PIVOT: f64 = 1e-10;
/// The sign of an eigenvalue is unsure below this many times `pivot_tolerance` times the growth.
const UNSURE: f64 = 10.0;
/// What regularization and rounding amount to in a Cholesky factor, as a growth.
const CHOLESKY_GROWTH: f64 = 10.0;

/// Delayed pivots may raise the cost of a factorization by this factor before pairs are tried, and pairs by this.
const MOST_DELAY: f64 = 1.5;
const MOST_PAIRING: f64 = 4.0;

/// A factor in the order of the analysis, with a sign declared for each pivot.
struct Cholesky {
    assembly: Assembly,
    factor: Factor,
    low_rank: LowRank,
}

pub struct Direct {
    symbolic: Arc<Symbolic>,
    /// In the order of the analysis.
    diagonal_places: Vec<u32>,
    diagonal: Vec<f64>,
    options: Options,
    /// Whether the order may yet give way to one with matched pairs.
    may_reorder: bool,
    cholesky: Option<Cholesky>,
    indefinite: Option<IndefiniteFactor>,
    /// Which of the two holds the matrix.
    pub is_pivoted: bool,
    /// Whether it is a Cholesky factor with no pivot near zero.
    pub is_healthy: bool,
    inertia: OnceLock<Result<Option<Inertia>, Halt>>,
}

impl Direct {
    pub fn new(
        symbolic: Symbolic,
        is_own_order: bool,
        matrix: &Csc,
        options: &Options,
        control: &Control,
    ) -> Result<Self, Halt> {
        let mut diagonal_places = vec![NONE; matrix.rows];
        for (j, &k) in symbolic.step.iter().enumerate() {
            diagonal_places[k as usize] = matrix.place(j, j).map_or(NONE, |place| place as u32);
        }
        let mut direct = Self {
            diagonal_places,
            diagonal: Vec::new(),
            symbolic: Arc::new(symbolic),
            options: options.without_hooks(),
            may_reorder: is_own_order && options.ordering != Ordering::Natural,
            cholesky: None,
            indefinite: None,
            is_pivoted: false,
            is_healthy: false,
            inertia: OnceLock::new(),
        };
        // Paying for the memory now keeps the first factorization as quick as the later ones.
        if options.linear_solver == LinearSolver::Cholesky {
            direct.cholesky(matrix, control)?;
        }
        Ok(direct)
    }

    fn cholesky(&mut self, matrix: &Csc, control: &Control) -> Result<&mut Cholesky, Halt> {
        let (symbolic, size) = (&self.symbolic, matrix.rows);
        let made = self.cholesky.take().map(Ok).unwrap_or_else(|| {
            let assembly = Assembly::new(matrix, &Csc::zero(0, size), &symbolic.order, &symbolic.step);
            let pivoting = Pivoting { signs: vec![1.0; size], ..newton::pivoting(&self.options) };
            let factor = Factor::new(symbolic.clone(), pivoting, control)?;
            Ok(Cholesky { assembly, factor, low_rank: LowRank::default() })
        });
        Ok(self.cholesky.insert(made?))
    }

    /// Under `auto` it pivots unless the matrix proves definite. `tiny_pivots=drop` declares it semidefinite.
    pub fn factor(&mut self, matrix: &Csc, report: &mut Report, control: &Control) -> Result<(), Halt> {
        let Options { linear_solver, tiny_pivots, .. } = self.options;
        let may_choose = linear_solver == LinearSolver::Auto && tiny_pivots == TinyPivots::Regularize;
        let entry = |&place: &u32| matrix.value.get(place as usize).copied().unwrap_or(0.0);
        self.diagonal.clear();
        self.diagonal.extend(self.diagonal_places.iter().map(entry));
        if !may_choose && linear_solver != LinearSolver::Indefinite {
            return self.factor_without_pivoting(matrix, report, control);
        } else if may_choose && self.diagonal.iter().all(|&entry| entry > 0.0) {
            self.factor_without_pivoting(matrix, report, control)?;
            if report.replaced_pivots == 0 {
                return Ok(());
            }
        }
        (self.is_pivoted, self.is_healthy, self.inertia) = (true, false, OnceLock::new());
        let factor = self.factor_with_pivoting(matrix, control)?;
        let (entries, flops) = factor.size();
        (report.solver, report.replaced_pivots) = (LinearSolver::Indefinite, factor.inertia().zero_eigenvalues);
        (report.factor_nonzeros, report.factor_flops) =
            (report.factor_nonzeros.max(entries), report.factor_flops + flops);
        Ok(())
    }

    /// The analysis has seen no values. If that costs many delayed pivots, it is made once more with matched pairs.
    fn factor_with_pivoting(&mut self, matrix: &Csc, control: &Control) -> Result<&IndefiniteFactor, Halt> {
        let (options, kept) = (&self.options, self.indefinite.take().map(Ok));
        let mut factor = kept.unwrap_or_else(|| IndefiniteFactor::new(self.symbolic.clone(), matrix, control))?;
        let most_cost =
            if self.may_reorder { MOST_DELAY * self.symbolic.cost() + cost::WORTH_SHARING } else { f64::INFINITY };
        if !factor.compute(matrix, options.pivot_threshold, most_cost, control)? {
            self.may_reorder = false;
            let (graph, count) = (Graph::of_symmetric(matrix, control)?, options.expected_factorizations());
            let paired = ordering::with_pairs(&graph, (matrix, &factor.scale), options.ordering, count, control)?;
            if paired.cost() < MOST_PAIRING * self.symbolic.cost() {
                drop(factor);
                factor = IndefiniteFactor::new(Arc::new(Symbolic::new(&graph, &paired, control)?), matrix, control)?;
            }
            factor.compute(matrix, options.pivot_threshold, f64::INFINITY, control)?;
        }
        Ok(self.indefinite.insert(factor))
    }

    fn factor_without_pivoting(&mut self, matrix: &Csc, report: &mut Report, control: &Control) -> Result<(), Halt> {
        (self.is_pivoted, self.inertia) = (false, OnceLock::new());
        self.cholesky(matrix, control)?;
        let (Some(Cholesky { assembly, factor, low_rank }), diagonal) = (&mut self.cholesky, &self.diagonal) else {
            return Err(Halt::Breakdown);
        };
        assembly.set_explicit(&matrix.value);
        // In a quasi-definite matrix, each pivot has the sign of its diagonal entry.
        set_each(&mut factor.pivoting.signs, |k| if diagonal[k] < 0.0 { -1.0 } else { 1.0 });
        low_rank.clear();
        factor.compute(assembly, control)?;
        report.factor_flops += factor.symbolic.flops;
        (report.solver, report.replaced_pivots) = (LinearSolver::Cholesky, factor.replaced.len());
        let is_healthy = |(&pivot, &entry): (&f64, &f64)| entry > 0.0 && pivot > HEALTHY_PIVOT * entry;
        self.is_healthy = factor.replaced.is_empty() && factor.d.iter().zip(diagonal).all(is_healthy);
        Ok(())
    }

    /// The product form that holds U diag(w) Uᵀ needs a factor without pivoting.
    pub fn set_low_rank(
        &mut self,
        matrix: &Csc,
        (columns, weights): (&Csc, &[f64]),
        report: &mut Report,
        control: &Control,
    ) -> Result<(), Halt> {
        if self.is_pivoted {
            self.factor_without_pivoting(matrix, report, control)?;
        }
        self.is_healthy = false;
        let Cholesky { factor, low_rank, .. } = self.cholesky(matrix, control)?;
        low_rank.clear();
        for (j, &weight) in weights.iter().enumerate().filter(|pair| *pair.1 > 0.0) {
            let mut column = vec![0.0; columns.rows];
            columns.add_column(j, 1.0, &mut column);
            control.check()?;
            low_rank.add(factor, &column, weight, control)?;
        }
        Ok(())
    }

    /// x ← M⁻¹x, with the low-rank term if `whole`.
    pub fn solve(&mut self, x: &mut [f64], whole: bool, control: &Control) {
        match (&mut self.indefinite, &mut self.cholesky) {
            (Some(factor), _) if self.is_pivoted => factor.solve(x),
            (_, Some(Cholesky { factor, low_rank, .. })) if whole => low_rank.solve(factor, x, &control.pool),
            (_, cholesky) => cholesky.iter_mut().for_each(|cholesky| cholesky.factor.solve(x, &control.pool)),
        }
    }

    /// The same for vectors that lie end to end, without any low-rank term.
    pub fn solve_many(&self, vectors: &mut [f64]) -> Result<(), Halt> {
        match (&self.indefinite, &self.cholesky) {
            (Some(factor), _) if self.is_pivoted => factor.solve_many(vectors),
            (_, cholesky) => cholesky.iter().try_for_each(|cholesky| cholesky.factor.solve_many(vectors)),
        }
    }

    /// `None` if it is unsure. The factor is exact for a nearby matrix, so its inertia is right unless an eigenvalue
    /// is so small that the difference could change its sign.
    pub fn inertia(&self, matrix: &Csc) -> Result<Option<Inertia>, Halt> {
        let find = || {
            let (inertia, scale, growth) = match (&self.indefinite, &self.cholesky) {
                (Some(factor), _) if self.is_pivoted => (factor.inertia(), factor.scale.clone(), factor.growth()),
                (_, Some(Cholesky { factor, .. }))
                    if factor.replaced.is_empty() && factor.d.iter().all(|&d| d > 0.0) =>
                {
                    let inertia =
                        Inertia { log_determinant: factor.d.iter().map(|d| d.ln()).sum(), ..Inertia::default() };
                    (inertia, (0..matrix.rows).map(|j| 1.0 / matrix.diagonal(j).sqrt()).collect(), CHOLESKY_GROWTH)
                }
                _ => return Ok(None),
            };
            let unsure = UNSURE * self.options.pivot_tolerance * growth;
            if unsure > 0.0 && inertia.zero_eigenvalues > 0 && has_tiny_entries(matrix, &scale) {
                return Ok(None);
            }
            Ok((growth.is_finite() && (unsure == 0.0 || self.least_eigenvalue(&scale)? > unsure)).then_some(inertia))
        };
        self.inertia.get_or_init(find).clone()
    }

    /// An estimate of the least magnitude among the nonzero eigenvalues of the scaled matrix, by inverse iteration.
    fn least_eigenvalue(&self, scaling: &[f64]) -> Result<f64, Halt> {
        let (mut random, mut norm) = (Random::new(0), 0.0);
        let mut x: Vec<f64> = scaling.iter().map(|_| 2.0 * random.unit() - 1.0).collect();
        let unscale = |x: &mut [f64]| x.iter_mut().zip(scaling).for_each(|(x, scale)| *x /= scale);
        for _ in 0..2 {
            unscale(&mut x);
            self.solve_many(&mut x)?;
            unscale(&mut x);
            norm = max_abs(&x);
            scale(if norm > 0.0 { 1.0 / norm } else { 0.0 }, &mut x);
        }
        Ok(1.0 / norm)
    }
}

/// Whether the scaling has left entries that add to a pivot like rounding error. A zero pivot may then be a small one.
fn has_tiny_entries(matrix: &Csc, scale: &[f64]) -> bool {
    let in_pivot = |(i, j, value): (usize, usize, f64)| (value * scale[i] * scale[j]).abs().powi(1 + i32::from(i != j));
    matrix.triplets().filter(|entry| entry.2 != 0.0).any(|entry| in_pivot(entry) < SUM_ROUNDING)
}
