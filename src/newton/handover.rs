//! For `auto`: conjugate gradients for as long as they cost less than a factorization, then Cholesky.

use super::{Accuracy, Matrices, NewtonSystem, Report, cholesky, plan};
use crate::linalg::cost::SPARSE_OPERATION;
use crate::linalg::{Analysis, AnalysisCache, Control, Halt};
use crate::model::Options;

/// Ordering a matrix costs about as many products with it as this.
const ORDERING_PRODUCTS: f64 = 1000.0;
/// How far an iteration by PCG goes, against a direct one, which has correctors.
const PCG_PROGRESS: f64 = 0.7;
/// The most that PCG may have saved up, in direct iterations.
const MOST_SAVED: f64 = 2.0;

/// The cost in dense flops that an iteration of PCG must beat.
pub fn break_even(matrices: Matrices, analysis: &Analysis) -> f64 {
    let (factor, solve) = cholesky::costs(matrices, analysis);
    PCG_PROGRESS * (factor + 6.0 * solve)
}

pub struct Handover {
    system: Box<dyn NewtonSystem>,
    /// Made only once PCG has cost about as much as making it would.
    analysis: Option<Analysis>,
    /// False once the choice is final.
    may_change: bool,
    options: Options,
    h: Vec<f64>,
    /// What PCG has saved so far, which it may spend on one costly iteration.
    budget: f64,
    work_seen: f64,
    /// The report of PCG, once it has been left; and the report that adds both.
    earlier: Option<Report>,
    report: Report,
}

impl Handover {
    pub fn new(system: Box<dyn NewtonSystem>, analysis: Option<Analysis>, options: &Options) -> Self {
        Self {
            report: system.report().clone(),
            system,
            analysis,
            may_change: true,
            options: options.clone(),
            h: Vec::new(),
            budget: 0.0,
            work_seen: 0.0,
            earlier: None,
        }
    }

    /// Books the work since the last call. True if PCG has become the more expensive way.
    fn is_overdrawn(&mut self, matrices: Matrices, control: &Control) -> Result<bool, Halt> {
        let work = self.system.report().work;
        let spent = SPARSE_OPERATION * (work - std::mem::replace(&mut self.work_seen, work));
        if self.analysis.is_none() && spent < ORDERING_PRODUCTS * SPARSE_OPERATION * matrices.a.entries() as f64 {
            return Ok(false);
        }
        let Some(analysis) = self.analysis(matrices, control)? else { return Ok(false) };
        let allowed = break_even(matrices, &analysis);
        self.budget = self.budget.min(MOST_SAVED * allowed) + allowed - spent;
        Ok(self.budget < 0.0)
    }

    /// `None` if there is no memory for it.
    fn analysis(&mut self, matrices: Matrices, control: &Control) -> Result<Option<Analysis>, Halt> {
        if self.analysis.is_none() {
            let analysed = plan::analyse(matrices, &self.options, None, &AnalysisCache::default(), control);
            self.analysis = self.unless_short(analysed)?;
        }
        Ok(self.analysis.clone())
    }

    fn unless_short<T>(&mut self, result: Result<T, Halt>) -> Result<Option<T>, Halt> {
        if matches!(result, Err(Halt::Resources(_))) {
            self.may_change = false;
            return Ok(None);
        }
        result.map(Some)
    }

    /// False if the factor does not fit.
    fn change(&mut self, matrices: Matrices, control: &Control) -> Result<bool, Halt> {
        let Some(analysis) = self.analysis(matrices, control)? else { return Ok(false) };
        let built = cholesky::build(matrices, &analysis, &self.options, control);
        let Some(direct) = self.unless_short(built)? else { return Ok(false) };
        self.options.log(format_args!("{}, from here on", direct.report()));
        self.earlier = Some(std::mem::replace(&mut self.system, direct).report().clone());
        self.may_change = false;
        Ok(true)
    }

    fn refresh<T>(&mut self, result: T) -> T {
        self.report = self.system.report().clone();
        if let Some(earlier) = &self.earlier {
            self.report.include(earlier);
        }
        result
    }
}

impl NewtonSystem for Handover {
    fn update(&mut self, matrices: Matrices, h: &[f64], control: &Control) -> Result<(), Halt> {
        if self.may_change {
            h.clone_into(&mut self.h);
            if self.is_overdrawn(matrices, control)? {
                self.change(matrices, control)?;
            }
        }
        let updated = self.system.update(matrices, h, control);
        self.refresh(updated)
    }

    fn solve(
        &mut self,
        matrices: Matrices,
        f: &[f64],
        g: &[f64],
        accuracy: Accuracy,
        step: &mut [f64],
        control: &Control,
    ) -> Result<(), Halt> {
        let mut solved = self.system.solve(matrices, f, g, accuracy, step, control);
        let fell_short = matches!(solved, Err(Halt::Stalled | Halt::Breakdown))
            || (solved.is_ok() && self.system.report().shortfall > 1.0);
        if self.may_change && fell_short && self.change(matrices, control)? {
            solved = self
                .system
                .update(matrices, &self.h, control)
                .and_then(|()| self.system.solve(matrices, f, g, accuracy, step, control));
        }
        self.refresh(solved)
    }

    fn errors(&self) -> &[(u32, f64)] {
        self.system.errors()
    }

    fn set_dual_regularization(&mut self, delta: &[f64]) {
        self.system.set_dual_regularization(delta);
    }

    fn extended(&self, matrices: Matrices, control: &Control) -> Result<Option<Box<dyn NewtonSystem>>, Halt> {
        let handed_over = |system| {
            let (options, earlier, report) = (self.options.clone(), self.earlier.clone(), self.report.clone());
            let mut extended = Self { system, analysis: None, options, h: Vec::new(), earlier, report, ..*self };
            extended.refresh(());
            Box::new(extended) as _
        };
        Ok(self.system.extended(matrices, control)?.map(handed_over))
    }

    fn expect_predictor(&mut self) {
        self.system.expect_predictor();
    }

    fn note_gap(&mut self, gap: f64) {
        self.system.note_gap(gap);
    }

    fn is_in_critical_band(&self) -> bool {
        self.system.is_in_critical_band()
    }

    fn report(&self) -> &Report {
        &self.report
    }
}
