//! Karmarkar's projective method, for minimize λ with Pv = 0, eᵀv = N and v ≥ 0.
//!
//! A general linear program takes that form through its [optimality conditions](Embedding), with
//! one more column λ that makes v = e feasible. The least λ is zero, as the method requires.
//!
//! Each step maps v to the centre of the simplex, moves against the projected cost, and maps back.
//! It lowers the potential N·log λ − Σ log vⱼ by at least a constant. The pipeline then rounds the
//! last point to a vertex.

use super::barrier::bisect;
use crate::linalg::vector::{axpy, max_abs, scale};
use crate::linalg::{AnalysisCache, Csc, Halt};
use crate::model::options::LinearSolver;
use crate::newton::{self, Accuracy, Matrices, Priority};
use crate::run::{Ending, Run};
use crate::von_neumann::{Columns, Embedding};

/// Theory gives a fall of 1 − log 2 ≈ 0.3 in the potential. Far less means that the least λ is not
/// zero, or that rounding has taken over: that is the potential test.
pub const LEAST_FALL: f64 = 0.1;

pub struct Projective {
    p: Csc,
    by_row: Csc,
    no_q: Csc,
    /// The embedding's columns, and then λ.
    pub v: Vec<f64>,
}

pub fn karmarkar(run: &mut Run) -> Ending {
    let embedding = Embedding::new(run.form);
    let mut projective = Projective::new(run, &embedding)?;
    loop {
        run.observe(&embedding.iterate(&projective.v))?;
        let before = projective.potential();
        projective.step(run)?;
        if projective.potential() > before - LEAST_FALL {
            return Err(Halt::Breakdown.into());
        }
    }
}

impl Projective {
    /// Also replaces the run's Newton system by one for P.
    pub fn new(run: &mut Run, embedding: &Embedding) -> Result<Self, Halt> {
        let _claim = run.setting.control.memory.claim(12 * run.form.a.bytes(), "Karmarkar's form")?;
        let mut p = Csc::zero(embedding.rows(), 0);
        for j in 0..embedding.count() {
            embedding.for_each_entry(j, |i, value| p.push(i, value));
            p.end_column();
        }
        p.push_column(p.times(&vec![-1.0; p.columns()]).into_iter().enumerate());
        p.drop_zeros();
        let projective =
            Self { by_row: p.transposed(), no_q: Csc::zero(p.columns(), p.columns()), v: vec![1.0; p.columns()], p };
        // The rows of P become dependent as λ vanishes; ADAᵀ, which squares that, gives out half way.
        let mut options = run.setting.options.clone();
        if options.named_solver() == LinearSolver::Auto {
            options.linear_solver = LinearSolver::Qr;
        }
        run.system = newton::choose(
            projective.matrices(),
            &options,
            &AnalysisCache::default(),
            None,
            Priority::Accuracy,
            run.setting.control,
        )?;
        run.log(format_args!("{}, for the projective form", run.system.report()));
        Ok(projective)
    }

    fn matrices(&self) -> Matrices<'_> {
        Matrices { a: &self.p, by_row: &self.by_row, q: &self.no_q }
    }

    pub fn potential(&self) -> f64 {
        self.v.len() as f64 * self.v[self.v.len() - 1].ln() - self.v.iter().map(|v| v.ln()).sum::<f64>()
    }

    pub fn step(&mut self, run: &mut Run) -> Result<(), Halt> {
        let (count, lambda, control) = (self.v.len(), self.v[self.v.len() - 1], run.setting.control);
        let h: Vec<f64> = self.v.iter().map(|v| v.powi(-2)).collect();
        run.system.update(self.matrices(), &h, control)?;
        let mut project = |f: &[f64], g: &[f64]| {
            let mut step = vec![0.0; count + g.len()];
            run.system.solve(self.matrices(), f, g, Accuracy::exact(1e-6 * lambda), &mut step, control)?;
            Ok(step.iter().zip(&self.v).map(|(change, v)| change / v).collect::<Vec<f64>>())
        };
        // At the centre the cost is the unit vector of λ; −d is its projection on PVd = 0, eᵀd = 0.
        let cost: Vec<f64> = (0..count).map(|j| f64::from(j == count - 1) / lambda).collect();
        let d: Vec<f64> = project(&cost, &vec![0.0; self.p.rows])?.iter().map(|d| d + 1.0 / count as f64).collect();
        let slope = |length: f64| {
            count as f64 * d[count - 1] / (1.0 + length * d[count - 1])
                - d.iter().map(|d| d / (1.0 + length * d)).sum::<f64>()
        };
        // λ can reach the boundary first, and the potential then has no minimum.
        let length = bisect(0.0, 0.99 / d.iter().fold(f64::MIN_POSITIVE, |fastest, d| fastest.max(-d)), |length| {
            slope(length) < 0.0
        });
        let mut moved: Vec<f64> = d.iter().map(|d| 1.0 + length * d).collect();

        // Rounding drifts off Pv = 0; this takes it back, as far as that is a small change.
        let drift: Vec<f64> = self.p.times(&self.v).iter().map(|residual| -residual).collect();
        let back = project(&vec![0.0; count], &drift)?;
        let relative: Vec<f64> = back.iter().zip(&moved).map(|(back, moved)| back / moved).collect();
        axpy((0.01 / max_abs(&relative)).min(1.0), &back, &mut moved);

        self.v.iter_mut().zip(moved).for_each(|(v, moved)| *v *= moved);
        scale(count as f64 / self.v.iter().sum::<f64>(), &mut self.v);
        Ok(())
    }
}
